//! Chooses the stock for each sheet in turn, so that the whole order costs least.

use crate::Placement;
use crate::search::order::Order;
use crate::search::plan::{Bin, Plan};

/// With this many sheets or fewer to go, other stock than the best value is tried too.
const LOOK_AHEAD: f64 = 3.0;
/// The most sheets that are packed only to be compared.
const MOST_DETOURS: usize = 24;

/// Packs parts from a pool on one piece of a stock. The bin's `repeat` is the most that the packer wants of it.
/// `None` gives up on the whole sequence.
pub trait Packer: FnMut(usize, &[usize]) -> Option<(Bin, f64)> {}
impl<F: FnMut(usize, &[usize]) -> Option<(Bin, f64)>> Packer for F {}

/// Adds bins until the pool is empty or the stock runs out. The packer also returns the length that a bin uses.
pub fn complete(order: &Order, plan: Plan, mut pack: impl Packer) -> Option<Plan> {
    extend(order, plan, &mut pack, &mut { MOST_DETOURS }).map(|(plan, _)| plan)
}

/// A possible next sheet.
struct Choice {
    bin: Bin,
    cost: f64,
    area: f64,
}

/// The plan, and the cost of what was added.
fn extend(order: &Order, mut plan: Plan, pack: &mut impl Packer, detours: &mut usize) -> Option<(Plan, f64)> {
    let (mut cost, mut best): (f64, Option<(Plan, f64)>) = (0.0, None);
    let rank = |(plan, cost): &(Plan, f64)| (order.area_of(&plan.pool), *cost);
    let mut consider =
        |found: (Plan, f64)| best = best.take().filter(|best| rank(best) <= rank(&found)).or(Some(found));
    while !plan.is_complete() {
        let mut choices = choices(order, &plan, pack)?.into_iter();
        let Some(mut first) = choices.next() else { break };
        let waiting = order.area_of(&plan.pool);
        let has_rivals = choices.len() > 0;
        for Choice { bin, cost: price, area } in choices {
            // Stock that takes all the rest is always worth a look, as it needs no more packing.
            let finishes = area >= waiting * (1.0 - 1e-9);
            if finishes || (*detours > 0 && waiting <= LOOK_AHEAD * area.max(first.area)) {
                *detours -= usize::from(!finishes);
                let (detour, rest) = extend(order, plan.with(Bin { repeat: 1, ..bin }), pack, detours)?;
                consider((detour, cost + price + rest));
            }
        }
        if has_rivals {
            first.bin.repeat = first.bin.repeat.min((waiting / first.area - LOOK_AHEAD).max(1.0) as usize);
        }
        cost += first.cost * first.bin.repeat as f64;
        plan.push(first.bin);
    }
    consider((plan, cost));
    best
}

/// One packed sheet of each stock that is left, the best value first.
fn choices(order: &Order, plan: &Plan, pack: &mut impl Packer) -> Option<Vec<Choice>> {
    let mut choices = Vec::new();
    for stock in 0..order.bounds.len() {
        let fitting = |item: usize| if order.fits[item][stock].is_some() { plan.pool[item] } else { 0 };
        let (pool, left): (Vec<usize>, usize) =
            ((0..plan.pool.len()).map(fitting).collect(), plan.stock_left(order, stock));
        if left == 0 || pool.iter().all(|&count| count == 0) {
            continue;
        }
        let (mut bin, mut length) = pack(stock, &pool)?;
        if bin.is_empty() {
            bin.exact.extend(order.ranked(&pool, true).first().and_then(|&item| alone(order, item, stock)));
            length = bin.sheet(None).used_length(order.problem);
        }
        let supplied =
            bin.counts(pool.len()).iter().zip(&pool).filter_map(|(used, there)| there.checked_div(*used)).min();
        bin.repeat = bin.repeat.min(left).min(supplied.unwrap_or(1));
        choices.push(Choice { cost: order.problem.stocks[stock].cost_at(length), area: bin.area(order), bin });
    }
    // Stock that takes an urgent part comes before stock that would be used up without it.
    let urgency = |choice: &Choice| choice.bin.items().map(|item| order.problem.items[item].priority).max();
    choices.sort_by(|a, b| urgency(b).cmp(&urgency(a)).then((a.cost / a.area).total_cmp(&(b.cost / b.area))));
    Some(choices)
}

/// The item where it is known to fit on an empty piece of the stock.
pub fn alone(order: &Order, item: usize, stock: usize) -> Option<Placement> {
    order.fits[item][stock].map(|fit| Placement::new(item, fit.pose))
}
