//! Turns parts square to the sheet, and copies alike, where their tilt saves nothing.

use super::model::Model;
use super::objective::PANEL_RECTANGULARITY;
use super::overlap::Separator;
use super::pose::BodyPose;
use super::solution::{Bin, Solution};
use crate::collision::{Frame, RIGHT};
use crate::{Item, Problem, Rotation, TOLERANCE};
use fastrand::Rng;
use freenest_geometry::Contour;
use rayon::prelude::*;
use std::borrow::Cow;

/// The work that it may take on each thread, for each second of the budget, and at least.
const WORK_PER_SECOND: f64 = 7e6;
const MIN_WORK: f64 = 4e7;
/// About what one try at moving a sheet's parts together takes. With less, only panels are worth it.
const ONE_TRY: u64 = 10_000_000;
/// The sine of the greatest tilt that neighbours are moved to take out.
const MAX_SLIGHT_TILT: f32 = 0.12;
/// The share of its length that a sheet may gain if it has tilted panels.
pub const PANEL_EXTRA_LENGTH: f32 = 0.004;
/// How many places are tried for a panel that cannot be turned square where it lies.
const PLACES: usize = 120;
/// The most sweeps in which its neighbours may then make way.
const SWEEPS: usize = 60;
const QUARTERS: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];

/// A disc gains nothing by turning, unless it has a hole off its centre that could hold a part.
pub fn with_discs_fixed(problem: &Problem) -> Cow<'_, Problem> {
    let min_area = problem.smallest_outline_area();
    let is_disc = |item: &Item| {
        let Some((center, _)) = item.shape.outer.as_circle(TOLERANCE) else { return false };
        let is_centred =
            |hole: &Contour| hole.as_circle(TOLERANCE).is_some_and(|(own, _)| own.distance(center) < TOLERANCE);
        item.shape.holes.iter().all(|hole| hole.signed_area().abs() < min_area || is_centred(hole))
    };
    let mut fixed = Cow::Borrowed(problem);
    // A start may have them at any angle.
    if !problem.start.is_empty() {
        return fixed;
    }
    for (index, item) in problem.items.iter().enumerate() {
        if item.rotation == Rotation::Free && is_disc(item) {
            fixed.to_mut().items[index].rotation = Rotation::Listed(vec![0.0]);
        }
    }
    fixed
}

/// The last sheet may gain the share `room` of its length.
pub fn square_up(model: &Model, solution: &mut Solution, room: f32, seconds: f64) {
    let threads = rayon::current_num_threads().min(solution.bins.len()) as f64;
    let work = (WORK_PER_SECOND * seconds).clamp(MIN_WORK, 20.0 * MIN_WORK) * threads / solution.bins.len() as f64;
    let last = solution.bins.len().saturating_sub(1);
    solution
        .bins
        .par_iter_mut()
        .enumerate()
        .for_each(|(index, bin)| square_bin(model, bin, index == last, room, work as u64));
}

pub fn is_tilted_panel(model: &Model, pose: &BodyPose) -> bool {
    model.variant(pose.body).turns
        && tilt(pose) > 0.0
        && model.instance.parts[pose.item()].rectangularity > PANEL_RECTANGULARITY
}

fn tilt(pose: &BodyPose) -> f32 {
    pose.frame.cos.abs().min(pose.frame.sin.abs())
}

fn at_quarter(model: &Model, pose: &BodyPose, [cos, sin]: [f32; 2]) -> BodyPose {
    model.pose(pose.body, Frame { cos, sin, ..pose.frame })
}

fn nearest_quarter(pose: &BodyPose) -> [f32; 2] {
    let nearness = |[cos, sin]: &[f32; 2]| cos * pose.frame.cos + sin * pose.frame.sin;
    QUARTERS.into_iter().max_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(QUARTERS[0])
}

fn square_bin(model: &Model, bin: &mut Bin, is_last: bool, room: f32, work: u64) {
    let turns = |pose: &BodyPose| model.variant(pose.body).turns;
    if !bin.poses.iter().any(turns) {
        return;
    }
    let edge = model.containers[bin.stock].walls[RIGHT];
    let right = if is_last || edge.is_infinite() { bin.reach(model) * (1.0 + room) } else { edge };
    let mut separator = Separator::new(model, bin, right.min(edge), 0, Rng::with_seed(0));
    separator.layout.set_skin(0.0);
    separator.layout.keeps_square = true;
    let mut slots: Vec<usize> =
        separator.layout.movable().filter(|&slot| turns(&separator.layout.poses()[slot])).collect();
    let rank = |slot: usize| {
        let pose = &separator.layout.poses()[slot];
        tilt(pose) + f32::from(model.instance.parts[pose.item()].rectangularity <= PANEL_RECTANGULARITY)
    };
    slots.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)));
    for &slot in &slots {
        turn_alone(&mut separator, slot);
    }
    slots.retain(|&slot| (f32::MIN_POSITIVE..MAX_SLIGHT_TILT).contains(&tilt(&separator.layout.poses()[slot])));
    slots.retain(|&slot| work >= ONE_TRY || is_tilted_panel(model, &separator.layout.poses()[slot]));
    // All at once if that works, and else in halves.
    let mut groups = std::collections::VecDeque::from([slots]);
    while let Some(mut group) = groups.pop_front()
        && !group.is_empty()
        && separator.work < work
    {
        if !turn_together(&mut separator, &group) && group.len() > 1 {
            let second = group.split_off(group.len() / 2);
            groups.extend([group, second]);
        }
    }
    let movable: Vec<usize> =
        separator.layout.movable().filter(|&slot| turns(&separator.layout.poses()[slot])).collect();
    let mut has_moved_others = false;
    for &slot in &movable {
        if separator.work < work && is_tilted_panel(model, &separator.layout.poses()[slot]) {
            has_moved_others |= !move_square(&mut separator, slot)
                && QUARTERS.into_iter().any(|quarter| make_way(&mut separator, slot, quarter, work));
        }
    }
    if has_moved_others {
        for &slot in &movable {
            turn_alone(&mut separator, slot);
        }
    }
    bin.poses = separator.layout.movable_poses();
}

/// Takes the first quarter turn at which a part is clear where it lies, so that those with a symmetry end up alike.
fn turn_alone(separator: &mut Separator, slot: usize) {
    let model = separator.layout.model;
    let here = separator.layout.poses()[slot];
    for quarter in QUARTERS {
        let turned = at_quarter(model, &here, quarter);
        let has_its_box = (0..4)
            .all(|side| (turned.extent[side] - here.extent[side]).abs() < 0.1 * model.variant(here.body).body.size);
        if turned.frame == here.frame {
            return;
        }
        if !has_its_box {
            continue;
        }
        let refined = separator.refine(slot, turned, f32::MAX);
        if refined.cost == 0.0 && separator.crosses_nothing(slot, &refined.pose) {
            return separator.layout.put(slot, refined.pose);
        }
    }
}

/// Seeks room where a part lies square, further and further from where it is.
fn move_square(separator: &mut Separator, slot: usize) -> bool {
    let here = separator.layout.poses()[slot];
    let walls = separator.layout.walls;
    for attempt in 0..PLACES {
        let share = (attempt as f32 / PLACES as f32).powi(2);
        let [x, y] = [0, 1].map(|axis| share * (2.0 * separator.rng.f32() - 1.0) * (walls[axis + 2] - walls[axis]));
        let moved = at_quarter(separator.layout.model, &here, QUARTERS[attempt % 4]).shifted(x, y).within(walls);
        let refined = separator.refine(slot, moved, f32::MAX);
        if refined.cost == 0.0 && separator.crosses_nothing(slot, &refined.pose) {
            separator.layout.put(slot, refined.pose);
            return true;
        }
    }
    false
}

/// Turns a panel square where it lies, and has other parts find new places, if that leaves fewer panels tilted.
fn make_way(separator: &mut Separator, slot: usize, quarter: [f32; 2], work: u64) -> bool {
    let before = separator.layout.poses().to_vec();
    let model = separator.layout.model;
    let fixed = separator.layout.fixed;
    let tilted = |poses: &[BodyPose]| {
        poses[fixed..].iter().filter(|pose| !pose.is_vacant() && is_tilted_panel(model, pose)).count()
    };
    let turned = at_quarter(model, &before[slot], quarter);
    separator.put(slot, turned.within(separator.layout.walls));
    for _ in 0..SWEEPS {
        if separator.work >= work {
            break;
        }
        separator.sweep();
        if separator.total_loss() == 0.0 && separator.verify() && tilted(separator.layout.poses()) < tilted(&before) {
            return true;
        }
    }
    separator.layout.drop_extra_skins();
    separator.restore_feasible(&before);
    false
}

fn turn_together(separator: &mut Separator, slots: &[usize]) -> bool {
    let before = separator.layout.poses().to_vec();
    for &slot in slots {
        separator.put(slot, at_quarter(separator.layout.model, &before[slot], nearest_quarter(&before[slot])));
    }
    let is_feasible = (0..3).any(|_| separator.relax() && separator.verify());
    if !is_feasible {
        separator.layout.drop_extra_skins();
        separator.restore_feasible(&before);
    }
    is_feasible
}
