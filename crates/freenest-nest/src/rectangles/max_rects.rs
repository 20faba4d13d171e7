//! A sheet for free cuts: parts lie anywhere, and the free space is kept as maximal rectangles.

use super::bin_layout::{BinLayout, FreeRect};
use super::block::{Block, X, Y, subtract};
use super::rects::{OrientedItem, PlacedRect, Rectangles};
use fastrand::Rng;

/// More parts than this are not closed up after a ruin, as that takes the square of their number.
const MAX_SLID: usize = 120;

#[derive(Clone, Default)]
pub struct MaxRects {
    bin_type: usize,
    room: Block,
    parts: Vec<PlacedRect>,
    free: Vec<Block>,
    free_rects: Vec<FreeRect>,
}

impl MaxRects {
    fn rebuild(&mut self, rects: &Rectangles) {
        self.free.clear();
        self.free.push(self.room);
        for taken in
            rects.bin_types[self.bin_type].blocked.iter().chain(self.parts.iter().map(|placed_rect| &placed_rect.block))
        {
            subtract(&mut self.free, taken, &rects.min_size);
        }
        self.list_free_rects();
    }

    fn list_free_rects(&mut self) {
        let free_rect = |(handle, free): (usize, &Block)| FreeRect {
            size: free.size(),
            left: free.min[X],
            neighbour: [0, 0],
            axis: X,
            handle,
        };
        self.free_rects.clear();
        self.free_rects.extend(self.free.iter().enumerate().map(free_rect));
    }

    fn mirror(&mut self, axis: usize) {
        for PlacedRect { block, .. } in &mut self.parts {
            let start = self.room.max[axis] - block.max[axis];
            block.max[axis] = self.room.max[axis] - block.min[axis];
            block.min[axis] = start;
        }
    }

    /// Slides every part back along an axis as far as it goes.
    fn slide_back(&mut self, axis: usize, blocked: &[Block]) {
        self.parts.sort_unstable_by_key(|placed_rect| placed_rect.block.min[axis]);
        for index in 0..self.parts.len() {
            let block = self.parts[index].block;
            let behind = blocked.iter().filter(|zone| zone.max[axis] <= block.min[axis]);
            let others = self.parts[..index].iter().map(|placed_rect| &placed_rect.block).chain(behind);
            let stop = |other: &Block| if other.overlaps_along(&block, 1 - axis) { other.max[axis] } else { 0 };
            let slide = block.min[axis] - others.map(stop).fold(0, i64::max);
            self.parts[index].block.min[axis] -= slide;
            self.parts[index].block.max[axis] -= slide;
        }
    }
}

impl BinLayout for MaxRects {
    fn reset(&mut self, rects: &Rectangles, bin_type: usize) {
        self.bin_type = bin_type;
        self.room = Block::at([0, 0], rects.bin_types[bin_type].room);
        self.parts.clear();
        self.rebuild(rects);
    }

    fn copy(&mut self, from: &MaxRects) {
        self.bin_type = from.bin_type;
        self.room = from.room;
        self.parts.clone_from(&from.parts);
        self.free.clone_from(&from.free);
        self.free_rects.clone_from(&from.free_rects);
    }

    fn restore(&mut self, rects: &Rectangles, parts: &[PlacedRect]) {
        self.parts.extend(parts);
        self.rebuild(rects);
    }

    fn free_rects(&self) -> &[FreeRect] {
        &self.free_rects
    }

    fn put(&mut self, rects: &Rectangles, free_rect: &FreeRect, oriented: OrientedItem) {
        let size = rects.items[oriented.item as usize].sizes[oriented.orientation as usize];
        let block = Block::at(self.free[free_rect.handle].min, size);
        self.parts.push(PlacedRect { oriented, block });
        subtract(&mut self.free, &block, &rects.min_size);
        self.list_free_rects();
    }

    fn ruin(&mut self, rects: &Rectangles, count: usize, rng: &mut Rng, freed: &mut Vec<OrientedItem>) {
        let kept = self.parts.len().saturating_sub(count);
        if kept > 0 {
            // Unequal weights make the hole a stripe as often as a patch.
            let seed = self.parts[rng.usize(..self.parts.len())].block;
            let weight = [rng.i64(1..8), rng.i64(1..8)];
            let apart = |block: &Block, axis: usize| {
                (block.min[axis] + block.max[axis] - seed.min[axis] - seed.max[axis]).abs() * weight[axis]
            };
            self.parts.select_nth_unstable_by_key(kept, |placed_rect| {
                -apart(&placed_rect.block, X).max(apart(&placed_rect.block, Y))
            });
        }
        freed.extend(self.parts.drain(kept..).map(|placed_rect| placed_rect.oriented));
        let blocked = &rects.bin_types[self.bin_type].blocked;
        if self.parts.len() <= MAX_SLID {
            let first = rng.usize(..2);
            for axis in [first, 1 - first] {
                if blocked.is_empty() && rng.bool() {
                    self.mirror(axis);
                }
                self.slide_back(axis, blocked);
            }
        } else {
            self.parts.sort_unstable_by_key(|placed_rect| placed_rect.block.min[X]);
        }
        self.rebuild(rects);
    }

    fn set_length(&mut self, rects: &Rectangles, length: i64, freed: &mut Vec<OrientedItem>) {
        self.room.max[X] = length;
        if self.parts.len() <= MAX_SLID {
            self.slide_back(X, &rects.bin_types[self.bin_type].blocked);
        }
        freed.extend(
            self.parts
                .extract_if(.., |placed_rect| placed_rect.block.max[X] > length)
                .map(|placed_rect| placed_rect.oriented),
        );
        self.rebuild(rects);
    }

    fn len(&self) -> usize {
        self.parts.len()
    }

    fn rects(&self) -> Vec<PlacedRect> {
        self.parts.clone()
    }

    fn work(&self) -> u64 {
        100 + 35 * self.parts.len() as u64 + 10 * self.free.len() as u64
    }
}
