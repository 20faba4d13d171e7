//! What ruin and recreate asks of one sheet.

use super::block::Size;
use super::rects::{OrientedItem, PlacedRect, Rectangles};
use fastrand::Rng;

/// Room for a part. Free rectangles may overlap.
#[derive(Clone, Copy, Debug)]
pub struct FreeRect {
    pub size: Size,
    /// The least X of a part in it.
    pub left: i64,
    /// The box that a part would be joined to, if any, and along which axis.
    pub neighbour: Size,
    pub axis: usize,
    /// What its layout knows it by.
    pub handle: usize,
}

pub trait BinLayout: Default + Send {
    /// Becomes an empty piece of `bin_type`.
    fn reset(&mut self, rects: &Rectangles, bin_type: usize);
    /// As `clone_from`, which must not allocate.
    fn copy(&mut self, from: &Self);
    /// Takes parts as they lie, or as near to that as it can, on an empty sheet. Some may be left out.
    fn restore(&mut self, rects: &Rectangles, parts: &[PlacedRect]);
    fn free_rects(&self) -> &[FreeRect];
    fn put(&mut self, rects: &Rectangles, free_rect: &FreeRect, oriented: OrientedItem);
    /// Takes out about `count` parts that lie together, and closes up the rest.
    fn ruin(&mut self, rects: &Rectangles, count: usize, rng: &mut Rng, freed: &mut Vec<OrientedItem>);
    /// Makes the room end at `length`, and takes out what then sticks out.
    fn set_length(&mut self, rects: &Rectangles, length: i64, freed: &mut Vec<OrientedItem>);
    fn len(&self) -> usize;
    fn rects(&self) -> Vec<PlacedRect>;
    /// The rough nanoseconds that a change takes.
    fn work(&self) -> u64;
}
