//! Finds where a part might go, by trying its masks at every cell of a coarse raster of the other parts.

use super::newton::{MovingPart, Sample};
use crate::collision::kernel::{Cells, CostMap, Coverage, FULL, Slide, cells_under, floor};
use crate::collision::{Aabb, BOTTOM, LEFT, RIGHT, TOP};
use crate::search::model::{LEVELS, Mask};
use crate::search::pose::BodyPose;
use fastrand::Rng;

/// What a weight of 1 is added as, and the most that any is.
const UNIT_WEIGHT: f32 = 4.0;
const MAX_WEIGHT: f32 = 120.0;

/// Where to look.
#[derive(Clone, Copy)]
pub struct Window {
    /// The positions that the part's origin may take.
    pub origins: Aabb,
    /// What each column further right costs, in the raster's units.
    pub gravity: f32,
    /// How many angles to try, and how many poses to return.
    pub angles: usize,
    pub count: usize,
}

/// The rasters that scans share.
#[derive(Default)]
pub struct Scanner {
    /// For each slot and level.
    coverages: Vec<[Option<Drawn>; LEVELS]>,
    near: Vec<u32>,
    cost_map: CostMap,
    runs: Vec<[usize; 2]>,
}

/// A part's coverage, and where the part lay when it was drawn.
struct Drawn {
    pose: BodyPose,
    coverage: Coverage,
}

impl Scanner {
    /// Appends the poses of `item` that cover least of the other parts, cheapest first.
    pub fn scan(
        &mut self,
        moving: MovingPart,
        item: usize,
        window: &Window,
        found: &mut Vec<Sample>,
        rng: &mut Rng,
        work: &mut u64,
    ) {
        let layout = moving.layout;
        let model = layout.model;
        let front = model.variant(2 * item as u32);
        let back = model.faces(item).nth(1);
        let cell = model.cell(front.level);
        let walls = layout.walls;
        let reach = front.body.radius + model.half_gap + 2.0 * cell;
        let beyond = model.half_gap + 2.0 * cell;
        let side =
            |k: usize, outward: f32| outward * (outward * window.origins[k] + reach).min(outward * walls[k] + beyond);
        let cells = cells_under([side(0, -1.0), side(1, -1.0), side(2, 1.0), side(3, 1.0)], cell);
        if cells[0] >= cells[2] || cells[1] >= cells[3] {
            return;
        }
        self.add_coverage(moving, front.level, cells, work);

        let first = found.len();
        let all = front.masks.len() + back.map_or(0, |face| face.masks.len());
        found.resize(first + window.count, Sample::NOTHING);
        let start = rng.usize(..all);
        for k in 0..window.angles.min(all) {
            let pick = if window.angles >= all { (start + k) % all } else { rng.usize(..all) };
            let face = if pick >= front.masks.len() { back.unwrap_or(front) } else { front };
            self.slide_mask(moving, &face.masks[pick % face.masks.len()], cell, window, &mut found[first..], work);
        }
        found.retain(|sample| !sample.pose.is_vacant());
    }

    fn add_coverage(&mut self, moving: MovingPart, level: usize, cells: Cells, work: &mut u64) {
        let MovingPart { layout, weights, slot } = moving;
        let model = layout.model;
        let cell = layout.model.cell(level);
        self.coverages.resize_with(layout.poses().len().max(self.coverages.len()), Default::default);
        self.cost_map.clear(cells);
        layout.parts_in(cells.map(|side| side as f32 * cell), &mut self.near);
        for other in self.near.iter().map(|&other| other as usize) {
            if other == slot {
                continue;
            }
            let pose = &layout.poses()[other];
            let Drawn { pose: drawn, coverage } = self.coverages[other][level]
                .get_or_insert_with(|| Drawn { pose: BodyPose::VACANT, coverage: Coverage::default() });
            if drawn.body != pose.body || drift(drawn, pose) > layout.settings.drift * cell {
                let under = cells_under(pose.bounds(model.half_gap), cell);
                model.kernel.draw(coverage, model.placed(pose), under, cell);
                *drawn = *pose;
                *work += 50 + ((under[2] - under[0] + 4) * (under[3] - under[1])) as u64;
            }
            let weight = (UNIT_WEIGHT * weights.against(other) + 0.5).min(MAX_WEIGHT);
            model.kernel.add_coverage(&mut self.cost_map, coverage, weight as u16);
        }
        model.kernel.accumulate(&mut self.cost_map);
        *work += 55 * self.near.len() as u64 + ((cells[2] - cells[0]) * (cells[3] - cells[1])) as u64 / 8;
    }

    /// Merges one mask's best poses into `best`, leaving out any like the part's own or like a better one.
    fn slide_mask(
        &mut self,
        moving: MovingPart,
        mask: &Mask,
        cell: f32,
        window: &Window,
        best: &mut [Sample],
        work: &mut u64,
    ) {
        let layout = moving.layout;
        let here = layout.poses()[moving.slot];
        let settings = &layout.settings;
        let walls = layout.walls;
        let Scanner { cost_map, runs, .. } = self;
        let range = |axis: usize| {
            let low = walls[axis] - mask.pose.extent[axis];
            let high = walls[axis + 2] - mask.pose.extent[axis + 2];
            let first = floor(low.max(window.origins[axis]) / cell).max(cost_map.cells[axis] - mask.cells[axis]);
            let last = floor(high.max(low).min(window.origins[axis + 2]) / cell)
                .min(cost_map.cells[axis + 2] - mask.cells[axis + 2]);
            if high + 2.0 * layout.model.fit_tolerance >= low && first <= last {
                Some((first, (last - first + 1) as usize))
            } else {
                None
            }
        };
        let (Some((left, columns)), Some((bottom, rows))) = (range(0), range(1)) else { return };
        runs.clear();
        runs.extend(
            mask.runs
                .iter()
                .map(|&[column, foot, head]| [foot, head].map(|row| cost_map.offset(left + column, bottom + row))),
        );
        let lead = (left - cost_map.cells[0]) as f32 + settings.right_edge_weight * mask.pose.extent[RIGHT] / cell;
        let slide = Slide { runs, columns, rows, bias: [(window.gravity * lead) as u16, window.gravity as u16] };
        *work += 100 + (columns.next_multiple_of(16) * rows.next_multiple_of(8) * (runs.len() + 4)) as u64 / 26;

        // Costs are for each cell of the mask, so that angles compare fairly.
        let scale = if window.gravity > 0.0 { 1.0 } else { mask.area * f32::from(FULL) };
        let limit = |best: &[Sample]| (best[best.len() - 1].cost * scale) as u16;
        let is_like = |a: &BodyPose, b: &BodyPose| {
            (a.frame.x - b.frame.x).abs() + (a.frame.y - b.frame.y).abs() < settings.same_pose_cells * cell
                && a.frame.cos * b.frame.cos + a.frame.sin * b.frame.sin > 0.99
                && a.body == b.body
        };
        layout.model.kernel.slide(cost_map, &slide, limit(best), &mut |cost, column, row| {
            let at =
                [(left + column as i32) as f32 + 0.5, (bottom + row as i32) as f32 + 0.5].map(|index| index * cell);
            let offered = Sample { cost: f32::from(cost) / scale, pose: mask.pose.at(at).within(walls) };
            let replaced = best.iter().position(|known| is_like(&known.pose, &offered.pose)).unwrap_or(best.len() - 1);
            if offered.cost < best[replaced].cost && !is_like(&here, &offered.pose) {
                let mut place = replaced;
                while place > 0 && best[place - 1].cost > offered.cost {
                    best[place] = best[place - 1];
                    place -= 1;
                }
                best[place] = offered;
            }
            limit(best)
        });
    }
}

/// About how far any point of a part has moved.
fn drift(from: &BodyPose, to: &BodyPose) -> f32 {
    let a = from.frame;
    let b = to.frame;
    let radius = (to.extent[RIGHT] - to.extent[LEFT]).max(to.extent[TOP] - to.extent[BOTTOM]) / 2.0;
    (a.x - b.x).abs() + (a.y - b.y).abs() + ((a.cos - b.cos).abs() + (a.sin - b.sin).abs()) * radius
}
