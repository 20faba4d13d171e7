//! Coarse rasters of the parts, and one part's mask slid over every cell of them, sixteen at a time.
#![allow(unsafe_code)]

use super::Placed;
use super::overlap::{Transform, rough_distance};
use super::simd::{Floats, Simd, Words};
use crate::collision::{Aabb, Frame};

/// The cover of a cell that is full.
pub const FULL: u16 = 16;
/// Cells in a vector.
const LANES: usize = 16;
/// Rows and columns of a tile, from which a slide takes one position.
pub(super) const TILE: usize = 8;

/// The first column and row of a block of cells, then those after its last.
pub type Cells = [i32; 4];

/// How much of each cell a placed part covers.
#[derive(Clone, Default)]
pub struct Coverage {
    pub cells: Cells,
    /// Each row ends in enough zeros for a whole vector to be loaded from any of its cells.
    pub(super) stride: usize,
    pub(super) cover: Vec<u16>,
}

impl Coverage {
    /// Becomes an empty block of cells.
    #[inline(always)]
    pub(super) fn clear(&mut self, cells: Cells) {
        let [columns, rows] = block_size(cells);
        self.cells = cells;
        self.stride = columns.next_multiple_of(8) + LANES;
        self.cover.clear();
        self.cover.resize(self.stride.checked_mul(rows).expect("a raster's size fits in memory"), 0);
    }

    pub fn at(&self, column: i32, row: i32) -> u16 {
        self.cover[(row - self.cells[1]) as usize * self.stride + (column - self.cells[0]) as usize]
    }
}

/// The weighted cover of a window, summed up each column, so that a run of cells costs two loads. The sums wrap,
/// which their differences do not mind.
#[derive(Clone, Default)]
pub struct CostMap {
    pub cells: Cells,
    stride: usize,
    pub(super) sums: Vec<u16>,
}

impl CostMap {
    pub fn clear(&mut self, cells: Cells) {
        let [columns, rows] = block_size(cells);
        self.cells = cells;
        self.stride = columns.next_multiple_of(LANES) + LANES;
        self.sums.clear();
        self.sums.resize(self.stride.checked_mul(rows + 1 + TILE).expect("a raster's size fits in memory"), 0);
    }

    /// Where the sum of all that lies below a cell is kept.
    pub fn offset(&self, column: i32, row: i32) -> usize {
        (row - self.cells[1]) as usize * self.stride + (column - self.cells[0]) as usize
    }
}

/// A mask to be tried at a block of positions.
pub struct Slide<'a> {
    /// For the first position, the offsets of the first cell of each run of the mask, and of the cell above its last.
    pub runs: &'a [[usize; 2]],
    pub columns: usize,
    pub rows: usize,
    /// The cost of the first column, and what each further one adds.
    pub bias: [u16; 2],
}

impl Slide<'_> {
    /// One past the last sum that whole tiles read, on rows `stride` apart. `None` if that overflows, or no row is
    /// read.
    #[inline(always)]
    fn end_of_reads(&self, stride: usize) -> Option<usize> {
        let furthest = self.runs.iter().flatten().max().copied().unwrap_or(0);
        let last_row = self.rows.checked_next_multiple_of(TILE)?.checked_sub(1)?;
        let columns = self.columns.checked_next_multiple_of(LANES)?;
        last_row.checked_mul(stride)?.checked_add(columns)?.checked_add(furthest)
    }
}

/// The columns and rows of a block of cells.
#[inline(always)]
fn block_size([left, bottom, right, top]: Cells) -> [usize; 2] {
    let side = |first: i32, end: i32| usize::try_from(end.checked_sub(first)?).ok();
    [side(left, right), side(bottom, top)].map(|side| side.expect("a block of cells ends after it starts"))
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[u16], at: usize) -> S::Words {
    let mut words = [0; LANES];
    words.copy_from_slice(&values[at..at + LANES]);
    simd.words(words)
}

#[inline(always)]
pub(super) fn draw<S: Simd>(simd: S, coverage: &mut Coverage, placed: Placed, cells: Cells, cell: f32) {
    let field = &placed.body.field;
    let [width, _] = block_size(cells);
    coverage.clear(cells);
    let first = Frame { x: (cells[0] as f32 + 0.5) * cell, y: (cells[1] as f32 + 0.5) * cell, cos: cell, sin: 0.0 };
    let transform = Transform::new(simd, field.in_cells(first.seen_from(placed.frame)));
    let full = f32::from(FULL);
    let lanes = simd.floats([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let fade = simd.splat(-full * field.cell / cell);
    let half = simd.splat(full / 2.0 + 0.5);
    for (row, cover) in coverage.cover.chunks_exact_mut(coverage.stride).enumerate() {
        for (block, cover) in cover[..width.next_multiple_of(8)].chunks_exact_mut(8).enumerate() {
            let (u, v) = transform.apply(lanes + simd.splat(8.0 * block as f32), simd.splat(row as f32));
            let share =
                rough_distance(simd, field, u, v).mul_add(fade, half).max(simd.splat(0.0)).min(simd.splat(full));
            for (cover, share) in cover.iter_mut().zip(share.truncate()) {
                *cover = share as u16;
            }
        }
    }
}

#[inline(always)]
pub(super) fn add_coverage<S: Simd>(simd: S, cost_map: &mut CostMap, coverage: &Coverage, weight: u16) {
    let [left, bottom, right, top] = coverage.cells;
    let window = cost_map.cells;
    let first = left.max(window[0]);
    let lowest = bottom.max(window[1]);
    let weight = simd.words([weight; LANES]);
    for column in (first..right.min(window[2])).step_by(LANES) {
        let mut from = (lowest - bottom) as usize * coverage.stride + (column - left) as usize;
        let mut to = cost_map.offset(column, lowest + 1);
        for _ in lowest..top.min(window[3]) {
            let sum =
                load(simd, &cost_map.sums, to).wrapping_add(load(simd, &coverage.cover, from).wrapping_mul(weight));
            cost_map.sums[to..to + LANES].copy_from_slice(&sum.to_array());
            from += coverage.stride;
            to += cost_map.stride;
        }
    }
}

#[inline(always)]
pub(super) fn accumulate<S: Simd>(simd: S, cost_map: &mut CostMap) {
    let rows = (cost_map.cells[3] - cost_map.cells[1]) as usize;
    for column in (0..cost_map.stride - LANES).step_by(LANES) {
        let mut sum = simd.words([0; LANES]);
        for row in 1..=rows {
            let at = row * cost_map.stride + column;
            sum = sum.wrapping_add(load(simd, &cost_map.sums, at));
            cost_map.sums[at..at + LANES].copy_from_slice(&sum.to_array());
        }
    }
}

#[inline(always)]
pub(super) fn slide<S: Simd>(
    simd: S,
    cost_map: &CostMap,
    slide: &Slide,
    mut limit: u16,
    offer: &mut dyn FnMut(u16, usize, usize) -> u16,
) {
    let stride = cost_map.stride;
    let sums = cost_map.sums.as_slice();
    assert!(slide.end_of_reads(stride).is_some_and(|end| end <= sums.len()), "a mask leaves its cost map");

    for column in (0..slide.columns).step_by(LANES) {
        let mut start = [u16::MAX; LANES];
        for (lane, cost) in start.iter_mut().enumerate().take(slide.columns - column) {
            *cost = slide.bias[0].saturating_add(slide.bias[1].saturating_mul((column + lane) as u16));
        }
        for row in (0..slide.rows).step_by(TILE) {
            let mut costs = [simd.words(start); TILE];
            for &[run_start, run_end] in slide.runs {
                for (above, cost) in costs.iter_mut().enumerate() {
                    let at = (row + above) * stride + column;
                    // SAFETY: the assertion above covers the furthest run in the last row and column of the last tile,
                    // and shows that none of these sums overflows.
                    let (run_start, run_end) = unsafe {
                        let run_start = sums.as_ptr().add(at + run_start);
                        let run_end = sums.as_ptr().add(at + run_end);
                        (run_start.cast::<[u16; LANES]>().read(), run_end.cast::<[u16; LANES]>().read())
                    };
                    *cost = cost.saturating_add(simd.words(run_end).wrapping_sub(simd.words(run_start)));
                }
            }
            // The low three bits of a cost give way to its row, so that the least carries its own position.
            let mut min = simd.words([u16::MAX; LANES]);
            for (above, cost) in costs.into_iter().enumerate() {
                let keyed = cost.or(simd.words([7; LANES])).wrapping_sub(simd.words([7 - above as u16; LANES]));
                min = if row + above < slide.rows { min.min(keyed) } else { min };
            }
            for (half, (keyed, lane)) in min.min_of_halves().into_iter().enumerate() {
                if keyed | 7 < limit {
                    limit = offer(keyed & !7, column + TILE * half + lane, row + usize::from(keyed & 7));
                }
            }
        }
    }
}

/// The block of cells that a box touches.
pub fn cells_under(bounds: Aabb, cell: f32) -> Cells {
    let [left, bottom, right, top] = bounds.map(|side| floor(side / cell));
    [left, bottom, right + 1, top + 1]
}

/// `f32::floor` is a library call on the baseline x86-64 target.
#[inline]
pub fn floor(value: f32) -> i32 {
    let truncated = value as i32;
    truncated - i32::from(value < truncated as f32)
}
