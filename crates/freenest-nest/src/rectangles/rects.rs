//! An order of rectangles, and a packing of it.

use super::bin_type::BinType;
use super::block::{Block, MinSize, Size, X, Y, area};

/// One part type.
#[derive(Clone, Debug)]
pub struct ItemType {
    /// Its size in each orientation that it may take.
    pub sizes: Vec<Size>,
    /// What leaving it out costs, as a multiple of its area.
    pub priority_weight: f64,
}

impl ItemType {
    pub fn area(&self) -> f64 {
        self.sizes.first().map_or(0.0, |&size| area(size))
    }
}

#[derive(Clone, Debug)]
pub struct Rectangles {
    pub items: Vec<ItemType>,
    /// How many of each item are wanted.
    pub counts: Vec<usize>,
    pub bin_types: Vec<BinType>,
    /// With a limit, even one that is never met, every sheet can be sawn.
    pub stages: Option<usize>,
    pub min_size: MinSize,
}

impl Rectangles {
    pub fn new(items: Vec<ItemType>, counts: Vec<usize>, bin_types: Vec<BinType>, stages: Option<usize>) -> Rectangles {
        let sizes = || items.iter().zip(&counts).filter(|(_, count)| **count > 0).flat_map(|(item, _)| &item.sizes);
        let size = [X, Y].map(|axis| sizes().map(|size| size[axis]).min().unwrap_or(1));
        let min_size = MinSize { size, area: sizes().map(|&size| area(size)).fold(f64::MAX, f64::min) };
        Rectangles { items, counts, bin_types, stages, min_size }
    }

    pub fn area(&self) -> f64 {
        self.items.iter().zip(&self.counts).map(|(item, &count)| item.area() * count as f64).sum()
    }

    pub fn part_count(&self) -> usize {
        self.counts.iter().sum()
    }
}

/// A part in one of its orientations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OrientedItem {
    pub item: u32,
    pub orientation: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedRect {
    pub oriented: OrientedItem,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub struct PackedBin {
    pub bin_type: usize,
    pub parts: Vec<PlacedRect>,
}

impl PackedBin {
    pub fn length(&self) -> i64 {
        self.parts.iter().map(|placed_rect| placed_rect.block.max[X]).max().unwrap_or(0)
    }
}
