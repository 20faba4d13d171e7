//! The sheets before the last: getting as much on to them as will go.

use super::Context;
use super::construct::complete;
use crate::collision::RIGHT;
use crate::search::fill::{Filler, worths};
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::plan::{Bin, Plan};
use crate::search::start::greedy::Greedy;
use fastrand::Rng;

/// With more sheets than this, the pool is kept at a sheet or more. They take all that is useful long before it is empty.
const MANY_SHEETS: usize = 12;
/// How often a plan is completed and offered during the exchanges, as a share of the budget.
const OFFER_EVERY: f64 = 0.1;

/// Exchanges parts between the sheets and the pool, until only the time for the last sheet is left. Whenever the pool
/// is empty, the least profitable sheet is emptied into it. The first `fixed` bins stay as they are.
pub fn fill_sheets(
    cx: Context,
    model: &Model,
    mut plan: Plan,
    fixed: usize,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Plan {
    let Context { order, clock, .. } = cx;
    let mut filler = Filler::new(model, worths(model, cx.by_priority));
    // Tiled sheets and rolls gain nothing from exchanges.
    let is_frozen = |bin: &mut Bin| order.is_roll(bin.stock) || (bin.spots.is_empty() && bin.exact.len() > 1);
    let mut frozen: Vec<Bin> = plan.bins.drain(..fixed.min(plan.bins.len())).collect();
    frozen.extend(plan.bins.extract_if(.., is_frozen));
    let with_frozen = |plan: &Plan| Plan {
        bins: [frozen.as_slice(), &plan.bins].concat(),
        pool: plan.pool.clone(),
        allotted: plan.allotted.clone(),
    };
    let start = clock.spent();
    let mut offered_at = clock.spent();
    let mut fullest = plan.clone();
    while !plan.bins.is_empty() && !cx.is_done(incumbent) {
        let end = cx.deadline - last_sheet_share(model, &with_frozen(&plan)) * (cx.deadline - start);
        if clock.spent() >= end {
            break;
        }
        filler.turn(&mut plan, |bin| model.rooms[bin.stock].walls[RIGHT], clock, end, rng);
        filler.copy_best(&mut plan);
        let is_pool_low = plan.bins.len() > MANY_SHEETS && order.area_of(&plan.pool) < plan.bins[0].area(order);
        if plan.is_complete() || is_pool_low {
            if plan.is_complete() {
                incumbent.offer(&with_frozen(&plan), Some(model));
            }
            let value = |index: &usize| {
                filler.worth_of(&plan.bins[*index]) / order.problem.stocks[plan.bins[*index].stock].cost_at(0.0)
            };
            plan.release((0..plan.bins.len()).min_by(|a, b| value(a).total_cmp(&value(b))).unwrap_or(0));
        } else if clock.spent() > offered_at + OFFER_EVERY {
            if let Some(whole) = complete(cx, &Greedy::new(model, clock), with_frozen(&plan), rng) {
                incumbent.offer(&whole, Some(model));
            }
            offered_at = clock.spent();
        }
        if plan.pieces() < fullest.pieces() || filler.worth_waiting(&plan) <= filler.worth_waiting(&fullest) {
            fullest = plan.clone();
        }
        incumbent.report();
    }
    with_frozen(&fullest)
}

/// The share of the time that is kept for the pool's own sheet, if there is stock for one.
fn last_sheet_share(model: &Model, plan: &Plan) -> f64 {
    let order = model.order;
    if plan.allotted.is_some() || (0..order.bounds.len()).all(|stock| plan.stock_left(order, stock) == 0) {
        return 0.0;
    }
    let waiting = order.area_of(&plan.pool);
    let placed: f64 = plan.bins.iter().map(|bin| bin.area(order) * (bin.repeat as f64).sqrt()).sum();
    (model.settings.last_sheet_time * waiting / (waiting + placed)).clamp(0.03, 0.5)
}
