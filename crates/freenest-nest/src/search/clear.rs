//! Separates parts that were placed elsewhere: by hand, or in exact contact by an earlier run.

use super::clock::Clock;
use super::model::Model;
use super::order::Order;
use super::overlap::{Attempt, Outcome, Separator};
use super::plan::Bin;
use super::settings::Settings;
use super::spot::Spot;
use crate::collision::{BOTTOM, LEFT, RIGHT, TOP};
use crate::{Budget, Options, Problem, Sheet};
use fastrand::Rng;

/// Seconds of work in which parts may jump to other places, once pushing has failed.
const JUMPING: f64 = 0.2;

/// The bin with nothing overlapping, left of `right`. Parts are pushed, and then may jump for some `seconds`.
pub fn cleared(model: &Model, bin: &Bin, right: f32, seconds: f64, clock: &Clock) -> Option<Bin> {
    let mut separator = Separator::new(model, bin, right, 0, Rng::with_seed(0));
    let walls = separator.board.walls;
    let within_walls = |spot: Spot| {
        let own = spot.bounds(0.0);
        let shift = |low: usize, high: usize| (walls[high] - own[high]).min(0.0).max(walls[low] - own[low]);
        spot.shifted(shift(LEFT, RIGHT), shift(BOTTOM, TOP))
    };
    for slot in separator.board.movable().collect::<Vec<_>>() {
        separator.board.put(slot, within_walls(separator.board.spots()[slot]));
    }
    separator.recount();

    let mut is_clear = (0..6).any(|_| separator.relax() && separator.prove());
    if !is_clear && seconds > 0.0 {
        let mut attempt = Attempt::new(&mut separator, model.settings.patience);
        is_clear = attempt.advance(&mut separator, &clock.slice(seconds, 1.0)) == Outcome::Clear;
    }
    clock.charge(separator.work);
    if is_clear { Some(Bin { spots: separator.board.movable_spots(), ..bin.clone() }) } else { None }
}

/// The first sheet that `is_clear`, as each group of placements in turn is allowed to move.
pub fn push_clear(
    problem: &Problem,
    sheet: &Sheet,
    groups: &[&[usize]],
    is_clear: &dyn Fn(&Sheet) -> bool,
) -> Option<Sheet> {
    let clock = Clock::start(&Options { budget: Budget::Effort(60.0), ..Options::default() });
    let order = Order::new(problem);
    let is_known = |placed: &crate::Placement| {
        order.fits_somewhere(placed.item) && (!placed.pose.mirror || problem.items[placed.item].mirror)
    };
    if !sheet.placements.iter().all(is_known) {
        return None;
    }
    let model = Model::new(&order, Settings::default(), &clock)?;
    let beyond_all =
        (sheet.used_length(problem).max(0.0) / model.unit) as f32 + model.endless_wall(0, &order.required());
    let right = model.rooms[0].walls[RIGHT].min(beyond_all);

    let push = |group: &[usize], seconds: f64| {
        let still = (0..sheet.placements.len()).filter(|index| !group.contains(index));
        let bin = Bin {
            exact: still.map(|index| sheet.placements[index]).collect(),
            spots: group.iter().map(|&index| model.spot_of(&sheet.placements[index])).collect(),
            ..Bin::empty(0)
        };
        let mut pushed = sheet.clone();
        for (&index, spot) in group.iter().zip(cleared(&model, &bin, right, seconds, &clock)?.spots) {
            pushed.placements[index] = model.placement(&spot, 0);
        }
        Some(pushed)
    };
    for seconds in [0.0, JUMPING] {
        for group in groups {
            if let Some(pushed) = push(group, seconds)
                && is_clear(&pushed)
            {
                return Some(pushed);
            }
        }
    }
    None
}
