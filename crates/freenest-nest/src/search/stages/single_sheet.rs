//! Tries to save stock, by packing the parts of several sheets as one strip and shortening that until it fits on one.

use super::construct::complete_and_offer;
use super::shorten::{LastSheet, shorten};
use super::{Context, MAX_DENSITY};
use crate::StockForm;
use crate::search::bound;
use crate::search::incumbent::Incumbent;
use crate::search::instance::Instance;
use crate::search::model::Model;
use crate::search::objective::better_of;
use crate::search::solution::{Bin, Solution};
use crate::search::start::greedy::Greedy;
use fastrand::Rng;

/// How much denser than its first packing a sheet is expected to become.
const EXPECTED_GAIN: f64 = 1.12;

/// A solution whose whole pool is to go on one piece of `stock`.
struct Merge {
    solution: Solution,
    stock: usize,
    /// The share of the time left after which the try is given up.
    time_share: f64,
}

/// Whether one sheet that costs less may hold the parts of all the searched sheets.
pub fn has_cheaper(instance: &Instance, solution: &Solution) -> bool {
    merge_of_all(instance, solution).is_some()
}

/// Tries all of a solution's parts on one sheet that costs less, and returns the better solution.
pub fn try_all_parts(
    cx: Context,
    model: &Model,
    solution: Solution,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Solution {
    let Some(merge) = merge_of_all(cx.instance, &solution) else { return solution };
    better_of(model, try_merge(cx, model, merge, elites, incumbent, rng), solution)
}

/// The same for the parts that `whole` adds to the sheets of `full`.
pub fn try_remaining_parts(
    cx: Context,
    model: &Model,
    full: &Solution,
    whole: Solution,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Solution {
    let cost = |bin: &Bin| {
        bin.repeat as f64 * cx.instance.problem.stocks[bin.stock].cost_at(f64::from(bin.reach(model)) * model.unit)
    };
    let paid = if whole.is_complete() { whole.bins[full.bins.len()..].iter().map(cost).sum() } else { f64::MAX };
    let Some(stock) = cheapest_for_pool(cx.instance, full, paid) else { return whole };
    let merge = Merge { solution: full.clone(), stock, time_share: 0.7 };
    better_of(model, try_merge(cx, model, merge, elites, incumbent, rng), whole)
}

/// A small piece of stock that is paid for saves nothing if the last sheet has room for its parts too.
pub fn try_without_small_stock(
    cx: Context,
    model: &Model,
    full: &Solution,
    whole: &Solution,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let instance = cx.instance;
    if !whole.is_complete() || whole.pieces() != full.pieces() + 1 {
        return;
    }
    let Some(last) = whole.bins.last() else { return };
    let cost = |bin: &Bin| instance.problem.stocks[bin.stock].cost_at(0.0);
    let room = |bin: &Bin| instance.bounds[bin.stock].usable.area();
    let density =
        last.area(instance) / (f64::from(last.reach(model)) * model.unit * instance.bounds[last.stock].usable.height());
    let would_fit = |bin: &Bin| last.area(instance) + bin.area(instance) < EXPECTED_GAIN * density * room(last);
    let small =
        full.bins.iter().enumerate().filter(|(_, bin)| room(bin) < room(last) && cost(bin) > 0.0 && would_fit(bin));
    let Some((dearest, _)) = small.max_by(|(_, a), (_, b)| cost(a).total_cmp(&cost(b))) else { return };
    let mut solution = full.clone();
    solution.release(dearest);
    try_merge(cx, model, Merge { solution, stock: last.stock, time_share: 0.4 }, elites, incumbent, rng);
}

/// If the strip comes to fit, it is shortened until the deadline, and only offered. Otherwise what sticks out goes on
/// further sheets, and that solution is returned.
fn try_merge(
    cx: Context,
    model: &Model,
    Merge { mut solution, stock, time_share }: Merge,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    let bin = Greedy::new(model, cx.clock).pack_strip(stock, &solution.pool, rng)?;
    let last = LastSheet { others: &solution, bin, must_fit_by: cx.after(time_share) };
    let trimmed = shorten(cx, model, last, elites, incumbent, rng)?;
    solution.push(trimmed);
    complete_and_offer(cx, model, solution, incumbent, rng)
}

/// The solution without its searched sheets, if one piece of stock costs less than they do and may hold their parts.
fn merge_of_all(instance: &Instance, solution: &Solution) -> Option<Merge> {
    let mut solution = solution.clone();
    let mut paid = if solution.is_complete() { 0.0 } else { f64::MAX };
    while solution.bins.last().is_some_and(|bin| !bin.poses.is_empty() && !instance.is_roll(bin.stock)) {
        paid += instance.problem.stocks[solution.release(solution.bins.len() - 1).stock].cost_at(0.0);
    }
    Some(Merge { stock: cheapest_for_pool(instance, &solution, paid)?, solution, time_share: 0.5 })
}

/// The cheapest sheet, costing less than `paid`, that has the area for all of the pool.
fn cheapest_for_pool(instance: &Instance, solution: &Solution, paid: f64) -> Option<usize> {
    if solution.is_complete() {
        return None;
    }
    let area = std::cell::LazyCell::new(|| {
        bound::claimed_total(instance.problem, &solution.pool).max(instance.area_of(&solution.pool))
    });
    let cost = |stock: usize| instance.problem.stocks[stock].cost_at(0.0);
    let may_hold = |&stock: &usize| {
        cost(stock) < paid * (1.0 - 1e-9)
            && matches!(instance.problem.stocks[stock].form, StockForm::Sheet { .. })
            && solution.stock_left(instance, stock) > 0
            && (0..solution.pool.len()).all(|item| solution.pool[item] == 0 || instance.fits[item][stock].is_some())
            && *area < MAX_DENSITY * bound::capacity(instance, stock)
    };
    (0..instance.bounds.len()).filter(may_hold).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
}
