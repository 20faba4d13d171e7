//! The first layouts: boxes, greedy packing, lattices and code matching.

use super::{HOPELESS, Stages};
use crate::search::bound::Bound;
use crate::search::model::Model;
use crate::search::order::Order;
use crate::search::plan::{Bin, Plan, Pool};
use crate::search::start::boxes::BoxPacker;
use crate::search::start::greedy::Greedy;
use crate::search::start::lattice::Lattices;
use crate::search::start::loose::Loosener;
use crate::search::start::sequence;
use crate::{Problem, Quantity, construct};

/// Parts that fill this share of their boxes are packed as boxes first, for this share of the budget.
const SQUARE: f64 = 0.97;
const BOX_SHARE: f64 = 0.2;
/// A sheet that boxes fill to this share is kept as it is.
const TILED: f64 = 0.96;
/// About how many parts one sheet's pattern is chosen from, in an order that is large enough to repeat sheets.
const PATTERN_PARTS: usize = 160;
/// The work of hub and spoke for each part, and the share of the budget that it may take.
const HUB_WORK: f64 = 2e6;
const HUB_SHARE: f64 = 0.025;

impl<'a> Stages<'a, '_> {
    /// Offers the first layout, and better ones if the parts are rectangles. Returns the sheets that they tile.
    pub(super) fn pack_boxes(&mut self, boxes: &BoxPacker) -> Plan {
        let required = self.order.required();
        self.box_pass(boxes, 1, 1.0);
        (self.bound, self.is_short) = (Bound::of(self.order), !self.best.is_complete());
        let (until, mut tries) = (self.after(BOX_SHARE), 4);
        while boxes.squareness(&required) > SQUARE && !self.is_done() && self.clock.spent() < until {
            let before = self.clock.spent();
            self.box_pass(boxes, tries, until);
            // Longer climbs, while a pass is short enough to be sure of several more.
            tries *= if (self.clock.spent() - before) * 12.0 < until - before && tries < 2000 { 2 } else { 1 };
        }
        let mut tiled = Plan::new(required);
        let is_tiled = |bin: &&Bin| !self.is_short && boxes.fullness(bin) > TILED;
        self.best.bins.iter().filter(is_tiled).for_each(|bin| tiled.push(bin.clone()));
        tiled
    }

    /// Packs the whole order as boxes, with `tries` for each sheet, unless the share `until` of the budget passes.
    fn box_pass(&mut self, boxes: &BoxPacker, tries: usize, until: f64) {
        let (order, required) = (self.order, self.order.required());
        let ranked = order.ranked(&required, true);
        let pack = |stock: usize, pool: &[usize]| {
            let length = if order.is_roll(stock) { order.ample_length(stock, pool) } else { 0.0 };
            let (bin, work) = boxes.pack(Bin::empty(stock), pool, &ranked, length, tries, &mut self.rng);
            self.clock.charge(work);
            let length = if order.is_roll(stock) { bin.sheet(None).used_length(order.problem) } else { 0.0 };
            (self.clock.spent() <= until).then_some((Bin { repeat: usize::MAX, ..bin }, length))
        };
        if let Some(plan) = sequence::complete(order, Plan::new(required.clone()), pack) {
            self.offer(&plan, None);
        }
    }

    /// Adds greedily packed sheets until the pool is empty or the stock runs out.
    pub(super) fn complete(&mut self, plan: Plan, greedy: &Greedy) -> Option<Plan> {
        let (order, model) = (self.order, greedy.model);
        let pack = |stock: usize, pool: &[usize]| {
            let (repeat, pool) = pattern_pool(order, stock, pool, self.is_short);
            let right =
                if order.is_roll(stock) { model.endless_wall(stock, &pool) } else { model.rooms[stock].walls[2] };
            let bin =
                greedy.pack(Bin::empty(stock), &pool, &order.ranked(&pool, self.is_short), right, &mut self.rng)?;
            let length = f64::from(bin.reach(model)) * model.unit;
            Some((Bin { repeat, ..bin }, length))
        };
        sequence::complete(order, plan, pack)
    }

    /// The best of the layouts that the search can go on from.
    pub(super) fn start(&mut self, model: &'a Model<'a>, tiled: &Plan) -> Option<Plan> {
        let mut plans = vec![self.complete(tiled.clone(), &self.greedy(model))?];
        self.offer(&plans[0], Some(model));
        if let Some(lattices) = Lattices::find(model, &tiled.pool) {
            self.clock.charge(lattices.work());
            plans.extend(self.complete(tiled.clone(), &Greedy { lattices: Some(&lattices), ..self.greedy(model) }));
        }
        plans.extend(self.clusters(model, tiled));
        let best = self.better_of(model, plans)?;
        self.offer(&best, Some(model));
        Some(best)
    }

    pub(super) fn better_of(&self, model: &Model, plans: impl IntoIterator<Item = Plan>) -> Option<Plan> {
        let judged =
            plans.into_iter().map(|plan| (self.incumbent.demerits(&plan.layout(self.order, Some(model))), plan));
        judged.reduce(|best, other| if other.0 < best.0 { other } else { best }).map(|(_, plan)| plan)
    }

    /// The layout of hub and spoke, where parts have long matches and are few enough. It is offered as it is, and
    /// returned loosened.
    fn clusters(&mut self, model: &'a Model<'a>, tiled: &Plan) -> Option<Plan> {
        let work = tiled.pool.iter().sum::<usize>() as f64 * HUB_WORK;
        let has_mates = (0..tiled.pool.len()).any(|item| model.mates.has(item));
        if !has_mates || !tiled.bins.is_empty() || work > HUB_SHARE * self.clock.seconds() * 1e9 {
            return None;
        }
        let mut problem: Problem = self.order.problem.clone();
        problem.items.iter_mut().zip(&tiled.pool).for_each(|(item, &count)| item.quantity = Quantity::Exactly(count));
        let (mut exact, mut loose) = (tiled.clone(), tiled.clone());
        for sheet in construct::nest(&problem, self.options).sheets {
            exact.push(Bin { repeat: sheet.repeat, exact: sheet.placements, ..Bin::empty(sheet.stock) });
        }
        self.clock.charge(work as u64);
        if !self.offer(&exact, None) {
            return None;
        }
        let loosener = Loosener { model, clock: self.clock, until: self.after(0.1) };
        for bin in &exact.bins {
            let mut bin = loosener.loosened(bin, &mut self.rng)?;
            bin.trim(model);
            loose.push(bin);
        }
        self.complete(loose, &self.greedy(model))
    }
}

/// How often the next sheet's pattern should be repeated, and the share of the pool that it is chosen from.
pub(super) fn pattern_pool(order: &Order, stock: usize, pool: &[usize], by_priority: bool) -> (usize, Pool) {
    let (area, room) = (order.area_of(pool), order.bounds[stock].room.area());
    let most = (pool.iter().sum::<usize>() / PATTERN_PARTS).min((area / room / HOPELESS) as usize);
    let mut repeat = if by_priority { 1 } else { most.max(1) };
    loop {
        let share: Pool = pool.iter().map(|count| count / repeat).collect();
        if repeat == 1 || order.area_of(&share) >= (0.7 * area / repeat as f64).max(0.85 * room) {
            return (repeat, share);
        }
        repeat = repeat * 3 / 4;
    }
}
