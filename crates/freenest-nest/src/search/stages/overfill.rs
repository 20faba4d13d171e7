//! Sheets of very many parts, each packed as a strip that is a little too long, shortened, and trimmed to the sheet.

use super::construct::{complete, pattern_repeat};
use super::shorten::explore;
use super::{Context, MAX_DENSITY};
use crate::StockForm;
use crate::collision::RIGHT;
use crate::search::bound;
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::objective::better_of;
use crate::search::solution::{Bin, Solution};
use crate::search::start::greedy::Greedy;
use fastrand::Rng;

/// A sheet of more parts than this gains faster by being shortened than by exchanges of a few parts at a time.
pub const MANY_PARTS: usize = 150;
/// The share of the time that such sheets get before the exchanges.
const TIME_SHARE: f64 = 0.65;

/// Gives each sheet after the `fixed` ones an even mix of the order. Returns that solution, or `solution` if it is
/// better.
pub fn overfill_and_trim(
    cx: Context,
    model: &Model,
    fixed: &Solution,
    solution: Solution,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Solution {
    let Context { instance, clock, .. } = cx;
    let end = cx.after(TIME_SHARE);
    let Some(&Bin { stock, .. }) = solution.bins.get(fixed.bins.len()) else { return solution };
    let parts: usize = solution.bins.iter().map(|bin| bin.repeat * bin.poses.len()).sum();
    if cx.by_priority
        || cx.is_done(incumbent)
        || !matches!(instance.problem.stocks[stock].form, StockForm::Sheet { .. })
        || parts < MANY_PARTS * (solution.pieces() - fixed.pieces())
    {
        return solution;
    }
    let greedy = Greedy::new(model, clock);
    let mut mixed = fixed.clone();
    let mut area_per_sheet = MAX_DENSITY * bound::capacity(instance, stock);
    while mixed.stock_left(instance, stock) > 0 && clock.spent() < end {
        let sheets = bound::claimed_total(instance.problem, &mixed.pool) / area_per_sheet;
        if sheets < 1.0 {
            break;
        }
        let can_repeat = pattern_repeat(instance, stock, &mixed.pool, false) > 1;
        let repeat = if can_repeat { (sheets as usize).min(mixed.stock_left(instance, stock)) } else { 1 };
        let mut pool = Vec::new();
        for (item, &count) in mixed.pool.iter().enumerate() {
            let wanted = if instance.fits[item][stock].is_some() { count } else { 0 };
            pool.push(((wanted as f64 / sheets + rng.f64()) as usize).min(wanted / repeat));
        }
        let Some(bin) = greedy.pack_strip(stock, &pool, rng).filter(|bin| !bin.is_empty()) else { break };

        let until = clock.part_way(repeat as f64 / sheets.floor(), end);
        let mut strip = explore(model, clock, bin, clock.part_way(0.2, until), elites, rng, |_| incumbent.report());
        while strip.right() > model.containers[stock].walls[RIGHT] && !strip.is_shortest() && clock.spent() < until {
            strip.run(clock, (clock.spent() + 0.01).min(until));
            incumbent.report();
        }

        let mut bin = Bin { repeat, ..strip.best() };
        bin.trim(model);
        area_per_sheet = area_per_sheet.min(1.04 * bound::claimed_total(instance.problem, &bin.counts(pool.len())));
        if bin.is_empty() {
            break;
        }
        mixed.push(bin);
    }
    let best = better_of(model, complete(cx, &greedy, mixed, rng), solution);
    incumbent.offer(&best, Some(model));
    best
}
