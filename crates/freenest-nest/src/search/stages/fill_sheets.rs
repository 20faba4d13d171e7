//! The sheets before the last: getting as much on to them as will go.

use super::Context;
use super::construct::complete;
use crate::collision::RIGHT;
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::sheet_filler::{SheetFiller, profits};
use crate::search::solution::{Bin, Solution};
use crate::search::start::greedy::Greedy;
use fastrand::Rng;

/// With more sheets than this, the pool is kept at a sheet or more. They take all that is useful long before it is
/// empty.
const MANY_SHEETS: usize = 12;
/// How often a solution is completed and offered during the exchanges, as a share of the budget.
const OFFER_EVERY: f64 = 0.1;

/// Exchanges parts between the sheets and the pool, until only the time for the last sheet is left. Whenever the pool
/// is empty, the least profitable sheet is emptied into it. The first `fixed` bins stay as they are.
pub fn fill_sheets(
    cx: Context,
    model: &Model,
    mut solution: Solution,
    fixed: usize,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Solution {
    let Context { instance, clock, .. } = cx;
    let mut sheet_filler = SheetFiller::new(model, profits(model, cx.by_priority));
    // Tiled sheets and rolls gain nothing from exchanges.
    let is_frozen = |bin: &mut Bin| instance.is_roll(bin.stock) || (bin.poses.is_empty() && bin.exact.len() > 1);
    let mut frozen: Vec<Bin> = solution.bins.drain(..fixed.min(solution.bins.len())).collect();
    frozen.extend(solution.bins.extract_if(.., is_frozen));
    let with_frozen = |solution: &Solution| Solution {
        bins: [frozen.as_slice(), &solution.bins].concat(),
        pool: solution.pool.clone(),
        allotted: solution.allotted.clone(),
    };
    let start = clock.spent();
    let mut offered_at = clock.spent();
    let mut fullest = solution.clone();
    while !solution.bins.is_empty() && !cx.is_done(incumbent) {
        let end = cx.deadline - last_sheet_share(model, &with_frozen(&solution)) * (cx.deadline - start);
        if clock.spent() >= end {
            break;
        }
        sheet_filler.run_slice(&mut solution, |bin| model.containers[bin.stock].walls[RIGHT], clock, end, rng);
        sheet_filler.copy_best(&mut solution);
        let is_pool_low =
            solution.bins.len() > MANY_SHEETS && instance.area_of(&solution.pool) < solution.bins[0].area(instance);
        if solution.is_complete() || is_pool_low {
            if solution.is_complete() {
                incumbent.offer(&with_frozen(&solution), Some(model));
            }
            let value = |index: &usize| {
                sheet_filler.profit_of(&solution.bins[*index])
                    / instance.problem.stocks[solution.bins[*index].stock].cost_at(0.0)
            };
            solution.release((0..solution.bins.len()).min_by(|a, b| value(a).total_cmp(&value(b))).unwrap_or(0));
        } else if clock.spent() > offered_at + OFFER_EVERY {
            if let Some(whole) = complete(cx, &Greedy::new(model, clock), with_frozen(&solution), rng) {
                incumbent.offer(&whole, Some(model));
            }
            offered_at = clock.spent();
        }
        if solution.pieces() < fullest.pieces()
            || sheet_filler.profit_waiting(&solution) <= sheet_filler.profit_waiting(&fullest)
        {
            fullest = solution.clone();
        }
        incumbent.report();
    }
    with_frozen(&fullest)
}

/// The share of the time that is kept for the pool's own sheet, if there is stock for one.
fn last_sheet_share(model: &Model, solution: &Solution) -> f64 {
    let instance = model.instance;
    if solution.allotted.is_some() || (0..instance.bounds.len()).all(|stock| solution.stock_left(instance, stock) == 0)
    {
        return 0.0;
    }
    let waiting = instance.area_of(&solution.pool);
    let placed: f64 = solution.bins.iter().map(|bin| bin.area(instance) * (bin.repeat as f64).sqrt()).sum();
    (model.settings.last_sheet_time * waiting / (waiting + placed)).clamp(0.03, 0.5)
}
