//! Finds the parts near a box, in a time that does not grow with the number on the sheet.

use crate::collision::Aabb;
use crate::collision::kernel::{BoxBlock, Kernel};

const NO_BOXES: BoxBlock = BoxBlock { sides: [[f32::MAX; 8]; 4], ids: [u32::MAX; 8] };
/// Parts for each bucket. A vector test of many boxes is cheaper than visiting more buckets.
const BUCKET: f32 = 48.0;
/// Up to this many parts share one bucket.
const ONE_BUCKET: usize = 200;

/// Each box is in every bucket that it touches. The outer buckets reach on for ever.
pub struct BoxGrid {
    per_side: f32,
    size: [usize; 2],
    buckets: Vec<Vec<BoxBlock>>,
    /// For each id.
    entries: Vec<Entry>,
    /// For each bucket, its slots that are free.
    vacancies: Vec<Vec<u32>>,
}

#[derive(Clone)]
struct Entry {
    bounds: Aabb,
    /// One in each bucket that it touches.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy)]
struct Slot {
    bucket: u32,
    index: u32,
}

impl BoxGrid {
    /// A grid for about `count` parts, between the origin and `corner`.
    pub fn new(corner: [f32; 2], count: usize) -> BoxGrid {
        let side = if count <= ONE_BUCKET { f32::MAX } else { (corner[0] * corner[1] * BUCKET / count as f32).sqrt() };
        let size = corner.map(|length| ((length / side).round() as usize).clamp(1, count.max(1)));
        let buckets = size[0] * size[1];
        BoxGrid {
            per_side: 1.0 / side,
            size,
            buckets: vec![Vec::new(); buckets],
            entries: Vec::new(),
            vacancies: vec![Vec::new(); buckets],
        }
    }

    #[inline]
    fn span(&self, bounds: Aabb) -> [usize; 4] {
        std::array::from_fn(|side| ((bounds[side] * self.per_side) as usize).min(self.size[side % 2] - 1))
    }

    pub fn put(&mut self, id: usize, bounds: Aabb) {
        if id >= self.entries.len() {
            self.entries.resize(id + 1, Entry { bounds, slots: Vec::new() });
        }
        if self.entries[id].slots.is_empty()
            || (self.buckets.len() > 1 && self.span(bounds) != self.span(self.entries[id].bounds))
        {
            self.remove(id);
            let [left, bottom, right, top] = self.span(bounds);
            for row in bottom..=top {
                for column in left..=right {
                    let bucket = row * self.size[0] + column;
                    let index = self.vacancy(bucket);
                    self.entries[id].slots.push(Slot { bucket: bucket as u32, index });
                }
            }
        }
        self.entries[id].bounds = bounds;
        for &Slot { bucket, index: slot } in &self.entries[id].slots {
            write(&mut self.buckets[bucket as usize], slot, id as u32, bounds);
        }
    }

    fn vacancy(&mut self, bucket: usize) -> u32 {
        self.vacancies[bucket].pop().unwrap_or_else(|| {
            let first = 8 * self.buckets[bucket].len() as u32;
            self.buckets[bucket].push(NO_BOXES);
            self.vacancies[bucket].extend((first + 1..first + 8).rev());
            first
        })
    }

    pub fn remove(&mut self, id: usize) {
        let Some(entry) = self.entries.get_mut(id) else { return };
        for Slot { bucket, index } in entry.slots.drain(..) {
            write(&mut self.buckets[bucket as usize], index, u32::MAX, [f32::MAX; 4]);
            self.vacancies[bucket as usize].push(index);
        }
    }

    /// Replaces `found` with the ids whose boxes overlap `query`.
    #[inline]
    pub fn find(&self, kernel: Kernel, query: Aabb, found: &mut Vec<u32>) {
        found.clear();
        if let [only] = self.buckets.as_slice() {
            return kernel.overlapping(only, query, found);
        }
        let [left, bottom, right, top] = self.span(query);
        for row in bottom..=top {
            for column in left..=right {
                let before = found.len();
                kernel.overlapping(&self.buckets[row * self.size[0] + column], query, found);
                if column == left && row == bottom {
                    continue;
                }
                // A box that began in an earlier bucket of the query was found there.
                for at in (before..found.len()).rev() {
                    let [first_column, first_row, ..] = self.span(self.entries[found[at] as usize].bounds);
                    if first_column.max(left) != column || first_row.max(bottom) != row {
                        found.swap_remove(at);
                    }
                }
            }
        }
    }
}

fn write(blocks: &mut [BoxBlock], slot: u32, id: u32, bounds: Aabb) {
    let block = &mut blocks[slot as usize / 8];
    let lane = slot as usize % 8;
    block.ids[lane] = id;
    for (side, value) in block.sides.iter_mut().zip(bounds) {
        side[lane] = value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_plain_scan_finds() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut random_box = |max_side: f32| {
            let x = rng.f32() * 110.0 - 10.0;
            let y = rng.f32() * 60.0 - 10.0;
            [x, y, x + rng.f32() * max_side, y + rng.f32() * max_side]
        };
        let mut grid = BoxGrid::new([100.0, 40.0], 900);
        let mut boxes = vec![None; 900];
        let mut found = Vec::new();
        for step in 0..3000 {
            let id = step * 7 % 900;
            let bounds = random_box(20.0);
            let query = random_box(40.0);
            boxes[id] = if step % 11 == 0 { None } else { Some(bounds) };
            if boxes[id].is_some() {
                grid.put(id, bounds)
            } else {
                grid.remove(id)
            }
            grid.find(Kernel::fastest(), query, &mut found);
            found.sort_unstable();
            let overlaps = |b: Aabb| (0..2).all(|k| b[k] < query[k + 2] && query[k] < b[k + 2]);
            assert_eq!(found, (0..900).filter(|&id| boxes[id as usize].is_some_and(overlaps)).collect::<Vec<u32>>());
        }
    }
}
