//! Constructive heuristics for true shapes: greedy packing, lattices, and hub and spoke.

use super::{Context, MAX_DENSITY};
use crate::search::incumbent::Incumbent;
use crate::search::instance::Instance;
use crate::search::model::Model;
use crate::search::objective::better_of;
use crate::search::solution::{Bin, Pool, Solution};
use crate::search::start::feasible::FeasibleStarts;
use crate::search::start::greedy::Greedy;
use crate::search::start::lattice::Lattices;
use crate::{Options, Quantity, Stock, construct};
use fastrand::Rng;

/// About how many parts one sheet's pattern is chosen from, in an order that is large enough to repeat sheets.
const PATTERN_PARTS: usize = 160;
/// The work of hub and spoke for each part.
const HUB_WORK: f64 = 1.5e6;
/// Looking for a jigsaw takes time, so only a sheet this dense is followed by another look.
const JIGSAW_DENSITY: f64 = 0.88;

/// The best way to complete the `fixed` sheets that the heuristics find, unless time runs out first.
pub fn best_start(
    cx: Context,
    model: &Model,
    fixed: &Solution,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    let greedy = Greedy::new(model, cx.clock);
    let mut best = complete(cx, &greedy, fixed.clone(), rng)?;
    incumbent.offer(&best, Some(model));

    let mut others = Vec::new();
    if let Some(lattices) = Lattices::find(model, &fixed.pool) {
        cx.clock.charge(lattices.work());
        others.extend(complete(cx, &Greedy { lattices: Some(&lattices), ..greedy }, fixed.clone(), rng));
    }
    let parts_per_sheet = best.bins.iter().map(|bin| bin.poses.len()).max()?;
    others.extend(hub_and_spoke(cx, model, fixed, parts_per_sheet, incumbent, rng));
    for other in others {
        best = better_of(model, Some(best), other);
    }
    incumbent.offer(&best, Some(model));
    Some(best)
}

/// Adds greedily packed sheets until the pool is empty or the stock runs out.
pub fn complete(cx: Context, greedy: &Greedy, solution: Solution, rng: &mut Rng) -> Option<Solution> {
    in_patterns(greedy.model, solution, cx.by_priority, |stock, pool| {
        greedy.pack_sheet(stock, pool, cx.by_priority, rng)
    })
}

/// Completes a solution and offers it, even if time is up, or the work on it would have been for nothing.
pub fn complete_and_offer(
    cx: Context,
    model: &Model,
    solution: Solution,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    let whole = complete(cx, &Greedy { may_give_up: false, ..Greedy::new(model, cx.clock) }, solution, rng)?;
    incumbent.offer(&whole, Some(model));
    Some(whole)
}

/// The layout of hub and spoke, with greedy packing for the sheets that there is no time for. It is offered as it is,
/// and returned with its parts moved apart, so that the search can move them.
fn hub_and_spoke(
    cx: Context,
    model: &Model,
    fixed: &Solution,
    parts_per_sheet: usize,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    let Context { instance, clock, by_priority, .. } = cx;
    let greedy = Greedy::new(model, clock);
    let until = cx.after(model.settings.hub_share);
    if !cx.options.matches || parts_per_sheet as f64 * HUB_WORK > (until - clock.spent()) * clock.seconds() * 1e9 {
        return None;
    }
    let mut problem = instance.problem.clone();
    let mut options = cx.options.clone();
    let exact = in_patterns(model, fixed.clone(), by_priority, |stock, pool| {
        problem.stocks = vec![Stock { quantity: Some(1), ..instance.problem.stocks[stock].clone() }];
        for (index, item) in problem.items.iter_mut().enumerate() {
            item.quantity = Quantity::Exactly(pool[index]);
            item.priority = if by_priority { instance.problem.items[index].priority } else { 0 };
        }
        let built = clock.within(until, |cancel| construct::nest(&problem, &Options { cancel, ..options.clone() }));
        let Some(mut layout) = built else {
            return greedy.pack_sheet(stock, pool, by_priority, rng);
        };
        clock.charge((layout.placed() as f64 * HUB_WORK) as u64);
        options.matches &= layout.density(&problem) > JIGSAW_DENSITY;
        Some(Bin { exact: layout.sheets.pop().map_or(Vec::new(), |sheet| sheet.placements), ..Bin::empty(stock) })
    })?;
    incumbent.offer(&exact, Some(model));

    let feasible_starts = FeasibleStarts { model, clock, until: cx.after(0.15) };
    let mut movable = fixed.clone();
    for bin in &exact.bins[fixed.bins.len()..] {
        movable.push(if bin.poses.is_empty() { feasible_starts.made_movable(bin, rng) } else { bin.clone() });
    }
    // The parts that had to leave go with those of the last sheet.
    if movable.pool != exact.pool && exact.is_complete() {
        movable.release(movable.bins.len().checked_sub(1)?);
    }
    complete(cx, &greedy, movable, rng)
}

/// Completes a solution with sheets that `pack` fills from a stock and a share of the pool, each repeated if the order
/// is large.
fn in_patterns(
    model: &Model,
    solution: Solution,
    by_priority: bool,
    mut pack: impl FnMut(usize, &[usize]) -> Option<Bin>,
) -> Option<Solution> {
    let completed = solution.completed(model.instance, |stock: usize, pool: &[usize]| {
        let repeat = pattern_repeat(model.instance, stock, pool, by_priority);
        let bin = pack(stock, &divided(pool, repeat))?;
        let length = f64::from(bin.reach(model)) * model.unit;
        Some((Bin { repeat, ..bin }, length))
    });
    completed.ok()
}

/// How often the next sheet's pattern should be repeated.
pub fn pattern_repeat(instance: &Instance, stock: usize, pool: &[usize], by_priority: bool) -> usize {
    let area = instance.area_of(pool);
    let room = instance.bounds[stock].usable.area();
    let max_repeat = (pool.iter().sum::<usize>() / PATTERN_PARTS).min((area / room / MAX_DENSITY) as usize);
    let mut repeat = if by_priority { 1 } else { max_repeat.max(1) };
    while repeat > 1 && instance.area_of(&divided(pool, repeat)) < (0.7 * area / repeat as f64).max(0.85 * room) {
        repeat = repeat * 3 / 4;
    }
    repeat
}

/// The share of a pool from which a pattern that is cut `repeat` times is chosen.
pub fn divided(pool: &[usize], repeat: usize) -> Pool {
    pool.iter().map(|count| count / repeat).collect()
}
