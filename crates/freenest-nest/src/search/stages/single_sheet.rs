//! Tries to save stock, by packing the parts of several sheets as one strip and shortening that until it fits on one.

use super::construct::complete_and_offer;
use super::shorten::{LastSheet, shorten};
use super::{Context, MAX_DENSITY};
use crate::StockForm;
use crate::search::bound;
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::objective::better_of;
use crate::search::order::Order;
use crate::search::plan::{Bin, Plan};
use crate::search::start::greedy::Greedy;
use fastrand::Rng;

/// How much denser than its first packing a sheet is expected to become.
const EXPECTED_GAIN: f64 = 1.12;

/// A plan whose whole pool is to go on one piece of `stock`.
struct Merge {
    plan: Plan,
    stock: usize,
    /// The share of the time left after which the try is given up.
    time_share: f64,
}

/// Whether one sheet that costs less may hold the parts of all the searched sheets.
pub fn has_cheaper(order: &Order, plan: &Plan) -> bool {
    merge_of_all(order, plan).is_some()
}

/// Tries all of a plan's parts on one sheet that costs less, and returns the better plan.
pub fn try_all_parts(
    cx: Context,
    model: &Model,
    plan: Plan,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Plan {
    let Some(merge) = merge_of_all(cx.order, &plan) else { return plan };
    better_of(model, try_merge(cx, model, merge, elites, incumbent, rng), plan)
}

/// The same for the parts that `whole` adds to the sheets of `full`.
pub fn try_remaining_parts(
    cx: Context,
    model: &Model,
    full: &Plan,
    whole: Plan,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Plan {
    let cost = |bin: &Bin| {
        bin.repeat as f64 * cx.order.problem.stocks[bin.stock].cost_at(f64::from(bin.reach(model)) * model.unit)
    };
    let paid = if whole.is_complete() { whole.bins[full.bins.len()..].iter().map(cost).sum() } else { f64::MAX };
    let Some(stock) = cheapest_for_pool(cx.order, full, paid) else { return whole };
    let merge = Merge { plan: full.clone(), stock, time_share: 0.7 };
    better_of(model, try_merge(cx, model, merge, elites, incumbent, rng), whole)
}

/// A small piece of stock that is paid for saves nothing if the last sheet has room for its parts too.
pub fn try_without_small_stock(
    cx: Context,
    model: &Model,
    full: &Plan,
    whole: &Plan,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let order = cx.order;
    if !whole.is_complete() || whole.pieces() != full.pieces() + 1 {
        return;
    }
    let Some(last) = whole.bins.last() else { return };
    let cost = |bin: &Bin| order.problem.stocks[bin.stock].cost_at(0.0);
    let room = |bin: &Bin| order.bounds[bin.stock].room.area();
    let density =
        last.area(order) / (f64::from(last.reach(model)) * model.unit * order.bounds[last.stock].room.height());
    let would_fit = |bin: &Bin| last.area(order) + bin.area(order) < EXPECTED_GAIN * density * room(last);
    let small =
        full.bins.iter().enumerate().filter(|(_, bin)| room(bin) < room(last) && cost(bin) > 0.0 && would_fit(bin));
    let Some((dearest, _)) = small.max_by(|(_, a), (_, b)| cost(a).total_cmp(&cost(b))) else { return };
    let mut plan = full.clone();
    plan.release(dearest);
    try_merge(cx, model, Merge { plan, stock: last.stock, time_share: 0.4 }, elites, incumbent, rng);
}

/// If the strip comes to fit, it is shortened until the deadline, and only offered. Otherwise what sticks out goes on
/// further sheets, and that plan is returned.
fn try_merge(
    cx: Context,
    model: &Model,
    Merge { mut plan, stock, time_share }: Merge,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Plan> {
    let bin = Greedy::new(model, cx.clock).pack_strip(stock, &plan.pool, rng)?;
    let last = LastSheet { others: &plan, bin, must_fit_by: cx.after(time_share) };
    let trimmed = shorten(cx, model, last, elites, incumbent, rng)?;
    plan.push(trimmed);
    complete_and_offer(cx, model, plan, incumbent, rng)
}

/// The plan without its searched sheets, if one piece of stock costs less than they do and may hold their parts.
fn merge_of_all(order: &Order, plan: &Plan) -> Option<Merge> {
    let mut plan = plan.clone();
    let mut paid = if plan.is_complete() { 0.0 } else { f64::MAX };
    while plan.bins.last().is_some_and(|bin| !bin.spots.is_empty() && !order.is_roll(bin.stock)) {
        paid += order.problem.stocks[plan.release(plan.bins.len() - 1).stock].cost_at(0.0);
    }
    Some(Merge { stock: cheapest_for_pool(order, &plan, paid)?, plan, time_share: 0.5 })
}

/// The cheapest sheet, costing less than `paid`, that has the area for all of the pool.
fn cheapest_for_pool(order: &Order, plan: &Plan, paid: f64) -> Option<usize> {
    if plan.is_complete() {
        return None;
    }
    let area =
        std::cell::LazyCell::new(|| bound::claimed_total(order.problem, &plan.pool).max(order.area_of(&plan.pool)));
    let cost = |stock: usize| order.problem.stocks[stock].cost_at(0.0);
    let may_hold = |&stock: &usize| {
        cost(stock) < paid * (1.0 - 1e-9)
            && matches!(order.problem.stocks[stock].form, StockForm::Sheet { .. })
            && plan.stock_left(order, stock) > 0
            && (0..plan.pool.len()).all(|item| plan.pool[item] == 0 || order.fits[item][stock].is_some())
            && *area < MAX_DENSITY * bound::capacity(order, stock)
    };
    (0..order.bounds.len()).filter(may_hold).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
}
