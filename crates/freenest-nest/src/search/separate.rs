//! Separates parts that were placed elsewhere: by hand, or in exact contact by an earlier run.

use super::clock::Clock;
use super::instance::Instance;
use super::model::Model;
use super::overlap::{Attempt, Outcome, Separator};
use super::pose::BodyPose;
use super::settings::Settings;
use super::solution::Bin;
use crate::collision::{BOTTOM, LEFT, RIGHT, TOP};
use crate::{Budget, Options, Problem, Sheet};
use fastrand::Rng;

/// Seconds of work in which parts may jump to other places, once pushing has failed.
const JUMPING: f64 = 0.2;

/// The bin with nothing overlapping, left of `right`. Parts are pushed, and then may jump for some `seconds`.
pub fn separated(model: &Model, bin: &Bin, right: f32, seconds: f64, clock: &Clock) -> Option<Bin> {
    let mut separator = Separator::new(model, bin, right, 0, Rng::with_seed(0));
    let walls = separator.layout.walls;
    let within_walls = |pose: BodyPose| {
        let own = pose.bounds(0.0);
        let shift = |low: usize, high: usize| (walls[high] - own[high]).min(0.0).max(walls[low] - own[low]);
        pose.shifted(shift(LEFT, RIGHT), shift(BOTTOM, TOP))
    };
    for slot in separator.layout.movable().collect::<Vec<_>>() {
        separator.layout.put(slot, within_walls(separator.layout.poses()[slot]));
    }
    separator.recount();

    let mut is_feasible = (0..6).any(|_| separator.relax() && separator.verify());
    if !is_feasible && seconds > 0.0 {
        let mut attempt = Attempt::new(&mut separator, model.settings.stall_limit);
        is_feasible = attempt.advance(&mut separator, &clock.slice(seconds, 1.0)) == Outcome::Feasible;
    }
    clock.charge(separator.work);
    if is_feasible { Some(Bin { poses: separator.layout.movable_poses(), ..bin.clone() }) } else { None }
}

/// The first sheet that `is_feasible`, as each group of placements in turn is allowed to move.
pub fn separate_sheet(
    problem: &Problem,
    sheet: &Sheet,
    groups: &[&[usize]],
    is_feasible: &dyn Fn(&Sheet) -> bool,
) -> Option<Sheet> {
    let clock = Clock::start(&Options { budget: Budget::Effort(60.0), ..Options::default() });
    let instance = Instance::new(problem);
    let is_known = |placed: &crate::Placement| {
        instance.fits_somewhere(placed.item) && (!placed.pose.mirror || problem.items[placed.item].mirror)
    };
    if !sheet.placements.iter().all(is_known) {
        return None;
    }
    let model = Model::new(&instance, Settings::default(), &clock)?;
    let beyond_all =
        (sheet.used_length(problem).max(0.0) / model.unit) as f32 + model.endless_wall(0, &instance.required());
    let right = model.containers[0].walls[RIGHT].min(beyond_all);

    let push = |group: &[usize], seconds: f64| {
        let still = (0..sheet.placements.len()).filter(|index| !group.contains(index));
        let bin = Bin {
            exact: still.map(|index| sheet.placements[index]).collect(),
            poses: group.iter().map(|&index| model.pose_of(&sheet.placements[index])).collect(),
            ..Bin::empty(0)
        };
        let mut pushed = sheet.clone();
        for (&index, pose) in group.iter().zip(separated(&model, &bin, right, seconds, &clock)?.poses) {
            pushed.placements[index] = model.placement(&pose, 0);
        }
        Some(pushed)
    };
    for seconds in [0.0, JUMPING] {
        for group in groups {
            if let Some(pushed) = push(group, seconds)
                && is_feasible(&pushed)
            {
                return Some(pushed);
            }
        }
    }
    None
}
