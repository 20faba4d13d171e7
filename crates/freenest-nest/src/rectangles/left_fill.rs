//! One sheet, packed at once from the left.

use super::bin_layout::{BinLayout, FreeRect};
use super::block::{Size, X, Y, fits};
use super::guillotine_tree::GuillotineTree;
use super::max_rects::MaxRects;
use super::rects::{OrientedItem, PackedBin, Rectangles};

/// As many of `counts` as fit on a piece of `bin_type`, in the order of `ranked`, and the work that took.
pub fn pack(rects: &Rectangles, bin_type: usize, counts: &[usize], ranked: &[usize]) -> (PackedBin, u64) {
    match rects.stages {
        Some(_) => pack_in(GuillotineTree::default(), rects, bin_type, counts, ranked),
        None => pack_in(MaxRects::default(), rects, bin_type, counts, ranked),
    }
}

fn pack_in(
    mut layout: impl BinLayout,
    rects: &Rectangles,
    bin_type: usize,
    counts: &[usize],
    ranked: &[usize],
) -> (PackedBin, u64) {
    layout.reset(rects, bin_type);
    let mut work = 0;
    for &item in ranked {
        for left in (1..=counts[item]).rev() {
            work += 50 + 30 * layout.free_rects().len() as u64;
            let turns = rects.items[item].sizes.iter().zip(0..);
            let places = turns.flat_map(|(&size, orientation)| {
                let free_rects = layout.free_rects().iter().filter(move |free_rect| fits(size, free_rect.size));
                free_rects.map(move |free_rect| (cost_of(free_rect, size, left), *free_rect, orientation))
            });
            let Some((_, free_rect, orientation)) = places.min_by_key(|(cost, ..)| *cost) else { break };
            layout.put(rects, &free_rect, OrientedItem { item: item as u32, orientation });
        }
    }
    (PackedBin { bin_type, parts: layout.rects() }, work)
}

/// The leftmost place, and there the orientation in which a column of the `left` copies takes least length for each.
fn cost_of(free_rect: &FreeRect, size: Size, left: usize) -> [i64; 3] {
    let in_column = (free_rect.size[Y] / size[Y]).min(left as i64);
    [free_rect.left, size[X] / in_column, free_rect.size[Y]]
}
