//! Compacts a layout on the true lines and arcs. The search's polygons are oversize; here parts come into exact
//! contact, and straight edges that may share a cut are brought to exactly one kerf apart.
//!
//! Each round moves all parts a little at once, by a quadratic program in the moves (after Li and
//! Milenkovic, 1995). A sheet that then fails the exact check stays as it was.

mod apart;
mod facing;
mod program;
mod scene;

use crate::check::Bounds;
use crate::{Cuts, Layout, Method, Options, Problem, Sheet, TOLERANCE, check_sheet};
use facing::Facing;
use program::{FREEDOMS, Program, Row};
use rayon::prelude::*;
use scene::Scene;

/// The time that a pass may take beyond the budget.
struct TimeLimit {
    share_of_budget: f64,
    min_seconds: f64,
    max_seconds: f64,
}

const COMPACTING: TimeLimit = TimeLimit { share_of_budget: 0.015, min_seconds: 0.03, max_seconds: 2.0 };
const SHARING: TimeLimit = TimeLimit { share_of_budget: 0.1, min_seconds: 1.0, max_seconds: 10.0 };
/// How far a part may move in each round, as a share of the middling part's radius. Small rounds correct the
/// error that large ones make by linearising rotation.
const COMPACTING_STRIDES: [f64; 6] = [0.02, 0.02, 0.015, 0.01, 0.005, 0.002];
const SHARING_STRIDES: [f64; 12] = [0.06, 0.06, 0.06, 0.06, 0.05, 0.04, 0.03, 0.02, 0.012, 0.006, 0.003, 0.002];
const MENDING_STRIDE: f64 = 0.0006;
const MOST_MENDING: usize = 3;
/// The slack, in strides, beyond which a row cannot matter.
const RANGE: f64 = 3.0;
/// Edges further than this many strides from being one cut do not attract each other.
const REACH: f64 = 4.0;
/// The share of its length that the last sheet may gain for the sake of shared cuts, and what length then weighs.
const LENGTH_FOR_SHARING: f64 = 0.01;
const LENGTH_WEIGHT: f64 = 0.3;
/// The compliance of two edges that share no cut, as they are eased apart to the whole gap.
const EASING_GIVE: f64 = 300.0;
/// Edges within this many millimetres of one kerf apart are one cut.
const SHARED: f64 = 0.01;

pub(crate) fn finished(problem: &Problem, mut layout: Layout, options: &Options) -> Layout {
    if options.method != Method::Auto && problem.items.iter().all(|item| item.kerf.is_none())
        || problem.cuts != Cuts::Free
    {
        return layout;
    }
    let count = layout.sheets.len();
    let threads = rayon::current_num_threads().min(count) as f64;
    let work = |limit: TimeLimit| {
        1e9 * (limit.share_of_budget * options.budget.seconds()).clamp(limit.min_seconds, limit.max_seconds)
    };
    layout.sheets.par_iter_mut().enumerate().for_each(|(index, sheet)| {
        let is_open_ended = index + 1 == count || Bounds::of(problem, sheet.stock).room.max.x.is_infinite();
        let shares = sheet.placements.iter().filter(|placed| problem.items[placed.item].kerf.is_some()).count() > 1;
        let better = if shares {
            with_shared_cuts(problem, sheet, is_open_ended, work(SHARING) * threads / count as f64)
        } else if is_open_ended {
            compacted(problem, sheet, work(COMPACTING))
        } else {
            None
        };
        if let Some(better) = better {
            *sheet = better;
        }
    });
    layout
}

fn compacted(problem: &Problem, sheet: &Sheet, work: f64) -> Option<Sheet> {
    let length = sheet.used_length(problem);
    let finish = Finish { is_open_ended: true, longest: length, shares: false };
    finish
        .run(problem, sheet, &COMPACTING_STRIDES, work)
        .filter(|done| done.used_length(problem) < length - 5.0 * TOLERANCE)
}

fn with_shared_cuts(problem: &Problem, sheet: &Sheet, is_open_ended: bool, work: f64) -> Option<Sheet> {
    let longest = if is_open_ended { sheet.used_length(problem) * (1.0 + LENGTH_FOR_SHARING) } else { f64::INFINITY };
    let finish = Finish { is_open_ended, longest, shares: true };
    // If long strides jam the parts, short ones still close what is nearly closed.
    for strides in [&SHARING_STRIDES[..], &SHARING_STRIDES[SHARING_STRIDES.len() - 4..]] {
        if let Some(done) = finish.run(problem, sheet, strides, work)
            && done.shared_length(problem) >= sheet.shared_length(problem)
        {
            return Some(done);
        }
    }
    None
}

/// See [`Sheet::shared_length`].
pub(crate) fn common_line_length(problem: &Problem, sheet: &Sheet) -> f64 {
    facings(&Scene::new(problem, sheet), SHARED).iter().map(|facing| facing.length).sum()
}

fn facings(scene: &Scene, reach: f64) -> Vec<Facing> {
    scene.near(reach).into_iter().flat_map(|near| facing::between(scene, near, reach)).collect()
}

struct Finish {
    /// Whether the sheet's length counts.
    is_open_ended: bool,
    longest: f64,
    shares: bool,
}

impl Finish {
    /// The sheet after a round at each stride, if it passes the check. Early rounds are left out if they would take more
    /// than `work` nanoseconds.
    fn run(&self, problem: &Problem, sheet: &Sheet, strides: &[f64], work: f64) -> Option<Sheet> {
        let edges: usize =
            sheet.placements.iter().map(|placed| problem.items[placed.item].shape.outer.vertices.len()).sum();
        if 1500.0 * edges as f64 > work {
            return None;
        }
        let mut scene = Scene::new(problem, sheet);
        let mut radii: Vec<f64> = scene.bodies[..scene.parts].iter().map(|body| body.radius()).collect();
        radii.sort_by(f64::total_cmp);
        let size = radii[radii.len() / 2];
        let mut room = Bounds::of(problem, sheet.stock).room;
        room.max.x =
            room.max.x.min(self.longest + (0..scene.parts).map(|part| scene.allowance(part)).fold(0.0, f64::max));
        let round = self.program(&scene, room, strides[strides.len() - 1] * size, false).work() + 1500.0 * edges as f64;
        let affordable = ((work / round) as usize).checked_sub(1)?.min(strides.len());
        for (left, stride) in (0..affordable).rev().zip(&strides[strides.len() - affordable..]) {
            scene.shift(&self.program(&scene, room, stride * size, left < 3).solve(stride * size));
        }
        for mending in 0..=MOST_MENDING {
            let done = scene.sheet(sheet);
            if (mending > 0 || !self.shares) && affordable > 0 && check_sheet(problem, &done, 0).is_ok() {
                return Some(done);
            }
            let stride = MENDING_STRIDE * size * (1 + mending) as f64;
            scene.shift(&self.program(&scene, room, stride, false).solve(stride));
        }
        None
    }

    /// One round. If it `eases`, edges that will not share a cut are moved apart where there is room.
    fn program(&self, scene: &Scene, mut room: freenest_geometry::Rect, stride: f64, eases: bool) -> Program {
        let range = RANGE * stride;
        let mut costs = vec![0.0; FREEDOMS * (scene.parts + 1)];
        let mut rows: Vec<Row> =
            scene.near(range).into_par_iter().flat_map_iter(|near| apart::between(scene, near, range)).collect();

        // One more body is the right wall, which presses on the parts.
        let ram = if self.is_open_ended { Some(scene.parts) } else { None };
        if let Some(ram) = ram {
            let reach =
                (0..scene.parts).map(|part| scene.bodies[part].bbox.max.x + scene.allowance(part)).fold(0.0, f64::max);
            rows.push(Row::on_one(ram, [-1.0, 0.0, 0.0], (room.max.x - reach).min(stride)));
            rows.push(Row::on_one(ram, [1.0, 0.0, 0.0], stride));
            room.max.x = reach;
            costs[FREEDOMS * ram] = if self.shares { LENGTH_WEIGHT } else { 1.0 };
        }
        for part in 0..scene.parts {
            rows.extend(apart::within(scene, part, room, ram, range));
            for freedom in 0..FREEDOMS - usize::from(!scene.bodies[part].turns) {
                for sign in [1.0, -1.0] {
                    let mut rates = [0.0; FREEDOMS];
                    rates[freedom] = sign;
                    rows.push(Row::on_one(part, rates, stride));
                }
            }
        }

        // The nearer two edges are, the harder they attract, so that some close fully and not all of them nearly.
        let spare = |facing: &Facing| {
            let [a, b] = facing.ends[0].terms.map(|term| scene.bodies[term.body].item.unwrap_or(0));
            scene.problem.gap - scene.problem.gap_between([a, b])
        };
        let reach = if eases { scene.problem.gap } else { 0.0 }.max(REACH * stride);
        for facing in if self.shares { facings(scene, reach) } else { Vec::new() } {
            let excess = facing.excess().max(0.0);
            if excess < REACH * stride {
                let nearness = 0.5 * stride / (excess + 0.5 * stride);
                for end in &facing.ends {
                    end.add_to(&mut costs, facing.length / 100.0 * nearness);
                }
            } else {
                rows.extend(facing.ends.map(|end| Row { slack: end.slack - spare(&facing), give: EASING_GIVE, ..end }));
            }
        }
        Program { costs, reluctance: 1e-3 / stride / if self.shares { 1.0 } else { scene.parts as f64 }, rows }
    }
}
