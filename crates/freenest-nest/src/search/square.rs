//! Turns parts square to the sheet, and copies alike, where their tilt saves nothing.

use super::model::Model;
use super::objective::PANEL;
use super::overlap::Separator;
use super::plan::{Bin, Plan};
use super::spot::Spot;
use crate::collision::{Frame, RIGHT};
use crate::{Item, Problem, Rotation, TOLERANCE};
use fastrand::Rng;
use freenest_geometry::Contour;
use rayon::prelude::*;
use std::borrow::Cow;

/// The work that it may take on each thread, for each second of the budget, and at least.
const WORK_A_SECOND: f64 = 7e6;
const LEAST_WORK: f64 = 4e7;
/// About what one try at moving a sheet's parts together takes. With less, only panels are worth it.
const ONE_TRY: u64 = 10_000_000;
/// The sine of the greatest tilt that neighbours are moved to take out.
const SLIGHT: f32 = 0.12;
/// The share of its length that a sheet may gain if it has tilted panels.
pub const PANEL_ROOM: f32 = 0.004;
/// How many places are tried for a panel that cannot be turned square where it lies.
const PLACES: usize = 120;
/// The most sweeps in which its neighbours may then make way.
const SWEEPS: usize = 60;
const QUARTERS: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];

/// A disc gains nothing by turning, unless it has a hole off its centre that could hold a part.
pub fn with_discs_still(problem: &Problem) -> Cow<'_, Problem> {
    let least_area = problem.smallest_outline_area();
    let is_disc = |item: &Item| {
        let Some((center, _)) = item.shape.outer.as_circle(TOLERANCE) else { return false };
        let is_centred =
            |hole: &Contour| hole.as_circle(TOLERANCE).is_some_and(|(own, _)| own.distance(center) < TOLERANCE);
        item.shape.holes.iter().all(|hole| hole.signed_area().abs() < least_area || is_centred(hole))
    };
    let mut still = Cow::Borrowed(problem);
    // A start may have them at any angle.
    if !problem.start.is_empty() {
        return still;
    }
    for (index, item) in problem.items.iter().enumerate() {
        if item.rotation == Rotation::Free && is_disc(item) {
            still.to_mut().items[index].rotation = Rotation::Listed(vec![0.0]);
        }
    }
    still
}

/// The last sheet may gain the share `room` of its length.
pub fn square_up(model: &Model, plan: &mut Plan, room: f32, seconds: f64) {
    let threads = rayon::current_num_threads().min(plan.bins.len()) as f64;
    let work = (WORK_A_SECOND * seconds).clamp(LEAST_WORK, 20.0 * LEAST_WORK) * threads / plan.bins.len() as f64;
    let last = plan.bins.len().saturating_sub(1);
    plan.bins
        .par_iter_mut()
        .enumerate()
        .for_each(|(index, bin)| square_bin(model, bin, index == last, room, work as u64));
}

pub fn is_tilted_panel(model: &Model, spot: &Spot) -> bool {
    model.variant(spot.body).turns && tilt(spot) > 0.0 && model.order.parts[spot.item()].squareness > PANEL
}

fn tilt(spot: &Spot) -> f32 {
    spot.frame.cos.abs().min(spot.frame.sin.abs())
}

fn at_quarter(model: &Model, spot: &Spot, [cos, sin]: [f32; 2]) -> Spot {
    model.spot(spot.body, Frame { cos, sin, ..spot.frame })
}

fn nearest_quarter(spot: &Spot) -> [f32; 2] {
    let nearness = |[cos, sin]: &[f32; 2]| cos * spot.frame.cos + sin * spot.frame.sin;
    QUARTERS.into_iter().max_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(QUARTERS[0])
}

fn square_bin(model: &Model, bin: &mut Bin, is_last: bool, room: f32, work: u64) {
    let turns = |spot: &Spot| model.variant(spot.body).turns;
    if !bin.spots.iter().any(turns) {
        return;
    }
    let edge = model.rooms[bin.stock].walls[RIGHT];
    let right = if is_last || edge.is_infinite() { bin.reach(model) * (1.0 + room) } else { edge };
    let mut separator = Separator::new(model, bin, right.min(edge), 0, Rng::with_seed(0));
    separator.board.set_skin(0.0);
    separator.board.keeps_square = true;
    let mut slots: Vec<usize> =
        separator.board.movable().filter(|&slot| turns(&separator.board.spots()[slot])).collect();
    let rank = |slot: usize| {
        let spot = &separator.board.spots()[slot];
        tilt(spot) + f32::from(model.order.parts[spot.item()].squareness <= PANEL)
    };
    slots.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)));
    for &slot in &slots {
        turn_alone(&mut separator, slot);
    }
    slots.retain(|&slot| (f32::MIN_POSITIVE..SLIGHT).contains(&tilt(&separator.board.spots()[slot])));
    slots.retain(|&slot| work >= ONE_TRY || is_tilted_panel(model, &separator.board.spots()[slot]));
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
    let movable: Vec<usize> = separator.board.movable().filter(|&slot| turns(&separator.board.spots()[slot])).collect();
    let mut has_moved_others = false;
    for &slot in &movable {
        if separator.work < work && is_tilted_panel(model, &separator.board.spots()[slot]) {
            has_moved_others |= !move_square(&mut separator, slot)
                && QUARTERS.into_iter().any(|quarter| make_way(&mut separator, slot, quarter, work));
        }
    }
    if has_moved_others {
        for &slot in &movable {
            turn_alone(&mut separator, slot);
        }
    }
    bin.spots = separator.board.movable_spots();
}

/// Takes the first quarter turn at which a part is clear where it lies, so that those with a symmetry end up alike.
fn turn_alone(separator: &mut Separator, slot: usize) {
    let model = separator.board.model;
    let here = separator.board.spots()[slot];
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
        if refined.cost == 0.0 && separator.is_proven(slot, &refined.spot) {
            return separator.board.put(slot, refined.spot);
        }
    }
}

/// Seeks room where a part lies square, further and further from where it is.
fn move_square(separator: &mut Separator, slot: usize) -> bool {
    let here = separator.board.spots()[slot];
    let walls = separator.board.walls;
    for attempt in 0..PLACES {
        let share = (attempt as f32 / PLACES as f32).powi(2);
        let [x, y] = [0, 1].map(|axis| share * (2.0 * separator.rng.f32() - 1.0) * (walls[axis + 2] - walls[axis]));
        let moved = at_quarter(separator.board.model, &here, QUARTERS[attempt % 4]).shifted(x, y).within(walls);
        let refined = separator.refine(slot, moved, f32::MAX);
        if refined.cost == 0.0 && separator.is_proven(slot, &refined.spot) {
            separator.board.put(slot, refined.spot);
            return true;
        }
    }
    false
}

/// Turns a panel square where it lies, and has other parts find new places, if that leaves fewer panels tilted.
fn make_way(separator: &mut Separator, slot: usize, quarter: [f32; 2], work: u64) -> bool {
    let before = separator.board.spots().to_vec();
    let model = separator.board.model;
    let fixed = separator.board.fixed;
    let tilted =
        |spots: &[Spot]| spots[fixed..].iter().filter(|spot| !spot.is_vacant() && is_tilted_panel(model, spot)).count();
    let turned = at_quarter(model, &before[slot], quarter);
    separator.put(slot, turned.within(separator.board.walls));
    for _ in 0..SWEEPS {
        if separator.work >= work {
            break;
        }
        separator.sweep();
        if separator.total_loss() == 0.0 && separator.prove() && tilted(separator.board.spots()) < tilted(&before) {
            return true;
        }
    }
    separator.board.forgive();
    separator.restore_clear(&before);
    false
}

fn turn_together(separator: &mut Separator, slots: &[usize]) -> bool {
    let before = separator.board.spots().to_vec();
    for &slot in slots {
        separator.put(slot, at_quarter(separator.board.model, &before[slot], nearest_quarter(&before[slot])));
    }
    let is_clear = (0..3).any(|_| separator.relax() && separator.prove());
    if !is_clear {
        separator.board.forgive();
        separator.restore_clear(&before);
    }
    is_clear
}
