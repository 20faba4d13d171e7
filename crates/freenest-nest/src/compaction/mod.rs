//! Compacts a layout on the true lines and arcs. The search's polygons are oversize; here parts come into exact
//! contact, and straight edges that may share a cut are brought to exactly one kerf apart.
//!
//! Each round moves all parts a little at once, by a quadratic program in the moves (after Li and
//! Milenkovic, 1995). A sheet that then fails the exact check stays as it was.

mod common_edge;
mod program;
mod scene;
mod separation;

use crate::check::StockBounds;
use crate::{Cuts, Layout, Method, Options, Problem, Sheet, TOLERANCE, check_sheet};
use common_edge::CommonEdge;
use program::{Constraint, FREEDOMS, QuadraticProgram};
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
/// How far a part may move in each round, as a share of the median part's radius. Small rounds correct the
/// error that large ones make by linearising rotation.
const COMPACTING_STEPS: [f64; 6] = [0.02, 0.02, 0.015, 0.01, 0.005, 0.002];
const SHARING_STEPS: [f64; 12] = [0.06, 0.06, 0.06, 0.06, 0.05, 0.04, 0.03, 0.02, 0.012, 0.006, 0.003, 0.002];
const REPAIR_STEP: f64 = 0.0006;
const MAX_REPAIRS: usize = 3;
/// The slack, in steps, beyond which a constraint cannot matter.
const RANGE: f64 = 3.0;
/// Edges further than this many steps from being one cut do not attract each other.
const REACH: f64 = 4.0;
/// The share of its length that the last sheet may gain for the sake of shared cuts, and what length then weighs.
const LENGTH_FOR_SHARING: f64 = 0.01;
const LENGTH_WEIGHT: f64 = 0.3;
/// The compliance of two edges that share no cut, as they are eased apart to the whole gap.
const EASING_COMPLIANCE: f64 = 300.0;
/// Edges within this many millimetres of one kerf apart are one cut.
const SHARED: f64 = 0.01;

pub(crate) fn compact(problem: &Problem, mut layout: Layout, options: &Options) -> Layout {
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
        let is_open_ended = index + 1 == count || StockBounds::of(problem, sheet.stock).usable.max.x.is_infinite();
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
    let pass = Pass { is_open_ended: true, longest: length, shares: false };
    pass.run(problem, sheet, &COMPACTING_STEPS, work)
        .filter(|done| done.used_length(problem) < length - 5.0 * TOLERANCE)
}

fn with_shared_cuts(problem: &Problem, sheet: &Sheet, is_open_ended: bool, work: f64) -> Option<Sheet> {
    let longest = if is_open_ended { sheet.used_length(problem) * (1.0 + LENGTH_FOR_SHARING) } else { f64::INFINITY };
    let pass = Pass { is_open_ended, longest, shares: true };
    // If long steps jam the parts, short ones still close what is nearly closed.
    for steps in [&SHARING_STEPS[..], &SHARING_STEPS[SHARING_STEPS.len() - 4..]] {
        if let Some(done) = pass.run(problem, sheet, steps, work)
            && done.shared_length(problem) >= sheet.shared_length(problem)
        {
            return Some(done);
        }
    }
    None
}

/// See [`Sheet::shared_length`].
pub(crate) fn common_line_length(problem: &Problem, sheet: &Sheet) -> f64 {
    common_edges(&Scene::new(problem, sheet), SHARED).iter().map(|common_edge| common_edge.length).sum()
}

fn common_edges(scene: &Scene, reach: f64) -> Vec<CommonEdge> {
    scene.near(reach).into_iter().flat_map(|near| common_edge::between(scene, near, reach)).collect()
}

struct Pass {
    /// Whether the sheet's length counts.
    is_open_ended: bool,
    longest: f64,
    shares: bool,
}

impl Pass {
    /// The sheet after a round at each step, if it passes the check. Early rounds are left out if they would take more
    /// than `work` nanoseconds.
    fn run(&self, problem: &Problem, sheet: &Sheet, steps: &[f64], work: f64) -> Option<Sheet> {
        let edges: usize =
            sheet.placements.iter().map(|placed| problem.items[placed.item].shape.outer.vertices.len()).sum();
        if 1500.0 * edges as f64 > work {
            return None;
        }
        let mut scene = Scene::new(problem, sheet);
        let mut radii: Vec<f64> = scene.outlines[..scene.parts].iter().map(|outline| outline.radius()).collect();
        radii.sort_by(f64::total_cmp);
        let size = radii[radii.len() / 2];
        let mut room = StockBounds::of(problem, sheet.stock).usable;
        room.max.x =
            room.max.x.min(self.longest + (0..scene.parts).map(|part| scene.allowance(part)).fold(0.0, f64::max));
        let round = self.program(&scene, room, steps[steps.len() - 1] * size, false).work() + 1500.0 * edges as f64;
        let affordable = ((work / round) as usize).checked_sub(1)?.min(steps.len());
        for (left, step) in (0..affordable).rev().zip(&steps[steps.len() - affordable..]) {
            scene.shift(&self.program(&scene, room, step * size, left < 3).solve(step * size));
        }
        for repair in 0..=MAX_REPAIRS {
            let done = scene.sheet(sheet);
            if (repair > 0 || !self.shares) && affordable > 0 && check_sheet(problem, &done, 0).is_ok() {
                return Some(done);
            }
            let step = REPAIR_STEP * size * (1 + repair) as f64;
            scene.shift(&self.program(&scene, room, step, false).solve(step));
        }
        None
    }

    /// One round. If it `eases`, edges that will not share a cut are moved apart where there is room.
    fn program(&self, scene: &Scene, mut room: freenest_geometry::Rect, step: f64, eases: bool) -> QuadraticProgram {
        let range = RANGE * step;
        let mut costs = vec![0.0; FREEDOMS * (scene.parts + 1)];
        let mut constraints: Vec<Constraint> =
            scene.near(range).into_par_iter().flat_map_iter(|near| separation::between(scene, near, range)).collect();

        // One more outline is the right wall, which presses on the parts.
        let end_wall = if self.is_open_ended { Some(scene.parts) } else { None };
        if let Some(end_wall) = end_wall {
            let reach = (0..scene.parts)
                .map(|part| scene.outlines[part].bbox.max.x + scene.allowance(part))
                .fold(0.0, f64::max);
            constraints.push(Constraint::on_one(end_wall, [-1.0, 0.0, 0.0], (room.max.x - reach).min(step)));
            constraints.push(Constraint::on_one(end_wall, [1.0, 0.0, 0.0], step));
            room.max.x = reach;
            costs[FREEDOMS * end_wall] = if self.shares { LENGTH_WEIGHT } else { 1.0 };
        }
        for part in 0..scene.parts {
            constraints.extend(separation::within(scene, part, room, end_wall, range));
            for freedom in 0..FREEDOMS - usize::from(!scene.outlines[part].turns) {
                for sign in [1.0, -1.0] {
                    let mut rates = [0.0; FREEDOMS];
                    rates[freedom] = sign;
                    constraints.push(Constraint::on_one(part, rates, step));
                }
            }
        }

        // The nearer two edges are, the harder they attract, so that some close fully and not all of them nearly.
        let spare = |common_edge: &CommonEdge| {
            let [a, b] = common_edge.ends[0].terms.map(|term| scene.outlines[term.outline].item.unwrap_or(0));
            scene.problem.gap - scene.problem.gap_between([a, b])
        };
        let reach = if eases { scene.problem.gap } else { 0.0 }.max(REACH * step);
        for common_edge in if self.shares { common_edges(scene, reach) } else { Vec::new() } {
            let excess = common_edge.excess().max(0.0);
            if excess < REACH * step {
                let nearness = 0.5 * step / (excess + 0.5 * step);
                for end in &common_edge.ends {
                    end.add_to(&mut costs, common_edge.length / 100.0 * nearness);
                }
            } else {
                constraints.extend(common_edge.ends.map(|end| Constraint {
                    slack: end.slack - spare(&common_edge),
                    compliance: EASING_COMPLIANCE,
                    ..end
                }));
            }
        }
        QuadraticProgram {
            costs,
            regularisation: 1e-3 / step / if self.shares { 1.0 } else { scene.parts as f64 },
            constraints,
        }
    }
}
