//! The stages of the search, in order, and the share of the budget that each gets.

use super::bound::{self, Bound};
use super::clock::Clock;
use super::fill::Filler;
use super::incumbent::Incumbent;
use super::model::Model;
use super::order::Order;
use super::plan::{Bin, Plan, Pool};
use super::spot::Spot;
use super::start::boxes::BoxPacker;
use super::start::greedy::Greedy;
use super::start::lattice::Lattices;
use super::start::sequence;
use super::strip::Strip;
use super::tuning::TUNING;
use crate::{Layout, Options, Quantity};
use fastrand::Rng;

/// Parts that fill this share of their boxes are packed as boxes first, for this share of the budget.
const SQUARE: f64 = 0.97;
const BOX_SHARE: f64 = 0.2;
/// A sheet that boxes fill to this share is kept as it is.
const TILED: f64 = 0.96;
/// The share of the budget for the required parts, when fillers follow.
const BEFORE_FILLERS: f64 = 0.6;
/// Parts with more than this share of a sheet's area are not tried on it alone.
const HOPELESS: f64 = 0.93;
/// About how many parts one sheet's pattern is chosen from, in an order that is large enough to repeat sheets.
const PATTERN_PARTS: usize = 160;
/// How often the strip search reports its best, as a share of the budget.
const REPORT_EVERY: f64 = 0.01;

struct Stages<'a, 'b> {
    order: &'a Order<'a>,
    clock: &'a Clock,
    incumbent: &'a mut Incumbent<'b>,
    rng: Rng,
    bound: Option<Bound>,
    /// Whether the stock may run out, so that priorities matter.
    is_short: bool,
    /// The plan behind the incumbent.
    best: Plan,
}

/// Runs every stage, offering what it finds to `incumbent`.
pub fn run(order: &Order, options: &Options, clock: &Clock, incumbent: &mut Incumbent) {
    let (boxes, best) = (BoxPacker::new(order), Plan::new(order.required()));
    let mut stages =
        Stages { order, clock, incumbent, rng: Rng::with_seed(options.seed), bound: None, is_short: false, best };
    let until = if order.has_fillers() { BEFORE_FILLERS } else { 1.0 };
    let tiled = stages.pack_boxes(&boxes, until);
    if stages.is_done() && !order.has_fillers() {
        return;
    }
    let model = Model::new(order, clock);
    if let Some(model) = model.as_ref().filter(|_| !stages.is_done()) {
        stages.nest_required(model, tiled, until);
    }
    if order.has_fillers() {
        stages.add_fillers(&boxes, model.as_ref());
    }
}

impl<'a> Stages<'a, '_> {
    fn offer(&mut self, plan: &Plan, model: Option<&Model>) -> bool {
        let is_best = self.incumbent.offer(plan.layout(self.order, model), self.clock);
        if is_best {
            self.best = plan.clone();
        }
        is_best
    }

    fn is_done(&self) -> bool {
        let least_length = |layout: &Layout| {
            let sheets = layout.sheets.iter().map(|sheet| sheet.repeat).sum();
            if sheets == 0 { Some(0.0) } else { self.bound.as_ref()?.last_length(self.order, sheets) }
        };
        self.clock.is_over() || self.incumbent.is_optimal(self.order, least_length)
    }

    /// Offers the first layout, and better ones if the parts are rectangles. Returns the sheets that they tile.
    fn pack_boxes(&mut self, boxes: &BoxPacker, until: f64) -> Plan {
        let (order, clock, required) = (self.order, self.clock, self.order.required());
        let pass = |stages: &mut Self, tries: usize, until: f64| {
            let ranked = order.ranked(&required, true);
            let pack = |stock: usize, pool: &[usize]| {
                let length = if order.is_roll(stock) { order.ample_length(stock, pool) } else { 0.0 };
                let (bin, work) = boxes.pack(Bin::empty(stock), pool, &ranked, length, tries, &mut stages.rng);
                clock.charge(work);
                let length = if order.is_roll(stock) { bin.sheet(None).used_length(order.problem) } else { 0.0 };
                (clock.spent() <= until).then_some((Bin { repeat: usize::MAX, ..bin }, length))
            };
            sequence::complete(order, Plan::new(required.clone()), pack).map(|plan| stages.offer(&plan, None))
        };
        pass(self, 1, 1.0);
        (self.bound, self.is_short) = (Bound::of(order), !self.best.is_complete());
        if boxes.squareness(&required) > SQUARE {
            let (until, mut tries) = (clock.part_way(BOX_SHARE, until), 4);
            while !self.is_done() && clock.spent() < until {
                // Longer climbs, while a pass is short enough to be sure of several more.
                let before = clock.spent();
                pass(self, tries, until);
                tries *= if (clock.spent() - before) * 12.0 < until - before && tries < 2000 { 2 } else { 1 };
            }
        }
        let mut tiled = Plan::new(required.clone());
        self.best
            .bins
            .iter()
            .filter(|bin| !self.is_short && boxes.fullness(bin) > TILED)
            .for_each(|bin| tiled.push(bin.clone()));
        tiled
    }

    /// The right wall of a sheet, or one that leaves room for the whole pool on a roll.
    fn right_wall(&self, model: &Model, stock: usize, pool: &[usize]) -> f32 {
        if self.order.is_roll(stock) { endless_wall(model, stock, pool) } else { model.rooms[stock].walls[2] }
    }

    /// Adds greedily packed sheets until the pool is empty.
    fn complete(&mut self, model: &Model, plan: Plan, greedy: &Greedy) -> Option<Plan> {
        let (order, mut rng) = (self.order, self.rng.fork());
        let pack = |stock: usize, pool: &[usize]| {
            let (repeat, pool) = pattern_pool(order, stock, pool, self.is_short);
            let ranked = order.ranked(&pool, self.is_short);
            let bin = greedy.pack(Bin::empty(stock), &pool, &ranked, self.right_wall(model, stock, &pool), &mut rng)?;
            let length = f64::from(reach(model, &bin)) * model.unit;
            Some((Bin { repeat, ..bin }, length))
        };
        sequence::complete(order, plan, pack)
    }

    fn nest_required(&mut self, model: &'a Model<'a>, tiled: Plan, until: f64) {
        let greedy = Greedy { model, clock: self.clock, may_give_up: true, lattices: None };
        let kept = tiled.bins.len();
        let Some(mut plan) = self.complete(model, tiled.clone(), &greedy) else { return };
        self.offer(&plan, Some(model));
        if let Some(lattices) = Lattices::find(model, &tiled.pool) {
            self.clock.charge(lattices.work());
            let laid = self.complete(model, tiled, &Greedy { lattices: Some(&lattices), ..greedy });
            plan = laid.filter(|laid| self.offer(laid, Some(model))).unwrap_or(plan);
        }
        if plan.bins.len() > kept {
            self.improve(model, plan, until);
        }
    }

    /// Moves as much as it can off the last sheet, then shortens that.
    fn improve(&mut self, model: &'a Model<'a>, mut plan: Plan, until: f64) {
        let greedy = Greedy { model, clock: self.clock, may_give_up: false, lattices: None };
        if let Some((stock, alone)) = self.hope_of_one_sheet(&plan) {
            let halfway = self.clock.part_way(0.5, until);
            if let Some(last) = self.shorten(model, &alone, stock, halfway, until) {
                let mut cut_down = alone;
                cut_down.push(last);
                let Some(whole) = self.complete(model, cut_down, &greedy) else { return };
                self.offer(&whole, Some(model));
                plan = whole;
            }
        }
        if self.is_done() || self.clock.spent() >= until {
            return;
        }
        let mut last = plan.is_complete().then(|| plan.release(plan.bins.len() - 1));
        if !plan.bins.is_empty() {
            (plan, last) = (self.fill(model, plan, until), None);
        }
        let Some(mut whole) = last.map_or_else(
            || self.complete(model, plan.clone(), &greedy),
            |bin| {
                let mut whole = plan.clone();
                whole.push(bin);
                Some(whole)
            },
        ) else {
            return;
        };
        self.offer(&whole, Some(model));
        if whole.bins.len() > plan.bins.len() {
            self.finish_last(model, plan, &mut whole, until);
        }
    }

    /// Shortens the last sheet of `whole`, after trying whether all that `plan` lacks goes on one cheaper sheet.
    fn finish_last(&mut self, model: &'a Model<'a>, plan: Plan, whole: &mut Plan, until: f64) {
        let cost = |bin: &Bin| {
            bin.repeat as f64 * self.order.problem.stocks[bin.stock].cost_at(f64::from(reach(model, bin)) * model.unit)
        };
        let paid = if whole.is_complete() { whole.bins[plan.bins.len()..].iter().map(cost).sum() } else { f64::MAX };
        if let Some(stock) = self.cheapest_for_pool(&plan, paid) {
            let halfway = self.clock.part_way(0.6, until);
            self.shorten(model, &plan, stock, halfway, until);
        }
        if self.clock.spent() < until && !self.is_done() {
            let last = whole.release(whole.bins.len() - 1);
            self.shorten_bin(model, whole, last, until, until);
        }
    }

    /// A plan without its last few sheets, and one piece of stock that costs less than them and may hold their parts.
    fn hope_of_one_sheet(&self, plan: &Plan) -> Option<(usize, Plan)> {
        let mut emptied = plan.clone();
        let mut paid = if plan.is_complete() { 0.0 } else { f64::MAX };
        while emptied.bins.last().is_some_and(|bin| !bin.spots.is_empty() && !self.order.is_roll(bin.stock)) {
            paid += self.order.problem.stocks[emptied.release(emptied.bins.len() - 1).stock].cost_at(0.0);
        }
        Some((self.cheapest_for_pool(&emptied, paid)?, emptied))
    }

    /// The cheapest sheet, costing less than `paid`, that has the area for all of the pool.
    fn cheapest_for_pool(&self, plan: &Plan, paid: f64) -> Option<usize> {
        let (order, area) = (self.order, bound::claimed_total(self.order.problem, &plan.pool));
        let cost = |stock: &usize| order.problem.stocks[*stock].cost_at(0.0);
        let may_hold = |stock: &usize| {
            let all_fit = (0..plan.pool.len()).all(|item| plan.pool[item] == 0 || order.fits[item][*stock].is_some());
            !order.is_roll(*stock)
                && plan.stock_left(order, *stock) > 0
                && all_fit
                && area < HOPELESS * bound::capacity(order, *stock)
        };
        (0..order.bounds.len())
            .filter(|stock| cost(stock) < paid * (1.0 - 1e-9))
            .filter(may_hold)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// Packs the whole pool on one piece of stock that is made as long as it needs, and shortens that. If it is still
    /// too long at `deadline`, returns the parts that are on the real stock.
    fn shorten(&mut self, model: &'a Model<'a>, plan: &Plan, stock: usize, deadline: f64, until: f64) -> Option<Bin> {
        let greedy = Greedy { model, clock: self.clock, may_give_up: true, lattices: None };
        let (ranked, right) = (self.order.ranked(&plan.pool, false), endless_wall(model, stock, &plan.pool));
        let bin = greedy.pack(Bin::empty(stock), &plan.pool, &ranked, right, &mut self.rng)?;
        (bin.counts(plan.pool.len()) == plan.pool).then(|| self.shorten_bin(model, plan, bin, deadline, until))?
    }

    fn shorten_bin(&mut self, model: &'a Model<'a>, plan: &Plan, bin: Bin, deadline: f64, until: f64) -> Option<Bin> {
        let wall = model.rooms[bin.stock].walls[2] + model.hair;
        let polish_from = self.clock.part_way(1.0 - f64::from(TUNING.polish), until);
        let (mut strip, mut offered, mut is_polishing) = (Strip::new(model, bin, 0.0, &mut self.rng), f32::MAX, false);
        while !strip.is_shortest()
            && !self.is_done()
            && self.clock.spent() < if strip.right() > wall { deadline } else { until }
        {
            if !is_polishing && self.clock.spent() >= polish_from {
                strip.polish();
                is_polishing = true;
            }
            strip.run(self.clock, (self.clock.spent() + REPORT_EVERY).min(until));
            if strip.right() <= wall && strip.right() < offered {
                offered = strip.right();
                let mut whole = plan.clone();
                whole.push(strip.best());
                self.offer(&whole, Some(model));
            }
            self.incumbent.report(self.clock);
        }
        let mut bin = strip.best();
        bin.spots.retain(|spot| spot.right() <= wall);
        (strip.right() > wall).then_some(bin)
    }

    /// Exchanges parts between the sheets and the pool, until only the time for the last sheet is left.
    fn fill(&mut self, model: &'a Model<'a>, mut plan: Plan, until: f64) -> Plan {
        let order = self.order;
        let mut filler = Filler::new(model, worths(model, self.is_short));
        // Tiled sheets and rolls gain nothing from exchanges.
        let is_set = |bin: &Bin| order.is_roll(bin.stock) || (bin.spots.is_empty() && bin.exact.len() > 1);
        let mut set: Vec<Bin> = plan.bins.extract_if(.., |bin| is_set(bin)).collect();
        let join = |set: &[Bin], plan: &Plan| Plan { bins: [set, &plan.bins].concat(), pool: plan.pool.clone() };
        let (start, mut reported) = (self.clock.spent(), self.clock.spent());
        while !plan.bins.is_empty() && !self.is_done() {
            let whole = join(&set, &plan);
            let has_last = (0..order.bounds.len()).any(|stock| whole.stock_left(order, stock) > 0);
            let (waiting, placed) = (
                order.area_of(&plan.pool),
                plan.bins.iter().map(|bin| bin.area(order) * (bin.repeat as f64).sqrt()).sum::<f64>(),
            );
            let last_share = if has_last {
                (f64::from(TUNING.last_sheet_time) * waiting / (waiting + placed)).clamp(0.03, 0.5)
            } else {
                0.0
            };
            let end = until - last_share * (until - start);
            if self.clock.spent() >= end {
                break;
            }
            filler.turn(&mut plan, |bin| model.rooms[bin.stock].walls[2], self.clock, end, &mut self.rng);
            filler.copy_best(&mut plan);
            if plan.is_complete() {
                self.offer(&join(&set, &plan), Some(model));
                let worth_for_money = |index: &usize| {
                    let bin = &plan.bins[*index];
                    filler.worth_of(bin) / order.problem.stocks[bin.stock].cost_at(0.0)
                };
                let poorest = (0..plan.bins.len()).min_by(|a, b| worth_for_money(a).total_cmp(&worth_for_money(b)));
                plan.release(poorest.unwrap_or(0));
            } else if self.clock.spent() > reported + 0.1
                || waiting > 1.3 * plan.bins.iter().map(|bin| bin.area(order)).fold(0.0, f64::max)
            {
                reported = self.clock.spent();
                let greedy = Greedy { model, clock: self.clock, may_give_up: true, lattices: None };
                if let Some(whole) = self.complete(model, join(&set, &plan), &greedy) {
                    self.offer(&whole, Some(model));
                }
            }
            self.incumbent.report(self.clock);
        }
        set.append(&mut plan.bins);
        Plan { bins: set, pool: plan.pool }
    }

    /// Adds fillers to the sheets of the best plan: as boxes, as true shapes, and then by exchange.
    fn add_fillers(&mut self, boxes: &BoxPacker, model: Option<&'a Model<'a>>) {
        let (order, mut base) = (self.order, self.best.clone());
        let offered = |stock: usize| order.fillers(stock, 1.0).iter().any(|&count| count > 0);
        if base.bins.is_empty() {
            base.bins
                .extend((0..order.bounds.len()).find(|&stock| !order.is_roll(stock) && offered(stock)).map(Bin::empty));
        }
        let length = |bin: &Bin| bin.sheet(model).used_length(order.problem);
        let lengths: Vec<f64> = base.bins.iter().map(length).collect();
        let mut plan = base.clone();
        for (bin, &length) in plan.bins.iter_mut().zip(&lengths) {
            let pool = order.fillers(bin.stock, length);
            let ranked = order.ranked(&pool, true);
            let exact = Bin { exact: bin.sheet(model).placements, spots: Vec::new(), ..bin.clone() };
            let mut options = vec![boxes.pack(exact, &pool, &ranked, length, 8, &mut self.rng).0];
            if let Some(model) = model {
                let right = if order.is_roll(bin.stock) {
                    (length / model.unit) as f32
                } else {
                    model.rooms[bin.stock].walls[2]
                };
                let lattices = Lattices::find(model, &pool);
                for lattices in [None].into_iter().chain(lattices.as_ref().map(Some)) {
                    let greedy = Greedy { model, clock: self.clock, may_give_up: true, lattices };
                    options.extend(greedy.pack(bin.clone(), &pool, &ranked, right, &mut self.rng));
                }
            }
            *bin = options.into_iter().max_by(|a, b| a.area(order).total_cmp(&b.area(order))).unwrap_or(bin.clone());
        }
        self.offer(&plan, model);
        let Some(model) = model.filter(|_| !plan.bins.is_empty()) else { return };
        let is_filler =
            |item: usize| order.problem.items[item].quantity == Quantity::Fill && order.fits_somewhere(item);
        let worth =
            worths(model, true).into_iter().enumerate().map(|(item, worth)| if is_filler(item) { worth } else { 0.0 });
        let (mut filler, unplaced) = (Filler::new(model, worth.collect()), plan.pool.clone());
        plan.pool = (0..unplaced.len()).map(|item| if is_filler(item) { usize::MAX / 4 } else { 0 }).collect();
        let roll_end =
            (lengths.iter().zip(&base.bins).filter(|(_, bin)| order.is_roll(bin.stock)).map(|(length, _)| *length))
                .fold(f64::MAX, f64::min);
        let right = |bin: &Bin| {
            if order.is_roll(bin.stock) { (roll_end / model.unit) as f32 } else { model.rooms[bin.stock].walls[2] }
        };
        while !self.clock.is_over() {
            filler.turn(&mut plan, right, self.clock, 1.0, &mut self.rng);
            self.offer(&Plan { bins: plan.bins.clone(), pool: unplaced.clone() }, Some(model));
        }
    }
}

/// Where the parts of a bin end.
fn reach(model: &Model, bin: &Bin) -> f32 {
    bin.exact
        .iter()
        .map(|placed| model.spot_of(placed))
        .chain(bin.spots.iter().copied())
        .map(|spot: Spot| spot.right())
        .fold(0.0, f32::max)
}

/// A right wall beyond the stock's obstacles, with room for all of the pool.
fn endless_wall(model: &Model, stock: usize, pool: &[usize]) -> f32 {
    let obstacles = model.rooms[stock].obstacles.iter().map(Spot::right).fold(0.0, f32::max);
    obstacles + (model.order.ample_length(stock, pool) / model.unit) as f32
}

/// What each part is worth on a full sheet. Where priorities count, each is worth more than any number of the next.
fn worths(model: &Model, by_priority: bool) -> Vec<f64> {
    let items = &model.order.problem.items;
    let mut priorities: Vec<i32> =
        items.iter().map(|item| if by_priority { item.priority } else { i32::MAX }).collect();
    priorities.sort_unstable();
    priorities.dedup();
    let base = 1e12f64.powf(1.0 / priorities.len() as f64).min(1e4);
    let rank = |item: usize| priorities.partition_point(|&priority| priority < items[item].priority) as i32;
    (0..items.len()).map(|item| model.worth[item] * base.powi(rank(item))).collect()
}

/// How often the next sheet's pattern should be repeated, and the share of the pool that it is chosen from.
fn pattern_pool(order: &Order, stock: usize, pool: &[usize], by_priority: bool) -> (usize, Pool) {
    let (area, room) = (order.area_of(pool), order.bounds[stock].room.area());
    let mut repeat = if by_priority {
        1
    } else {
        (pool.iter().sum::<usize>() / PATTERN_PARTS).min((area / room / HOPELESS) as usize).max(1)
    };
    loop {
        let share: Pool = pool.iter().map(|count| count / repeat).collect();
        if repeat == 1 || order.area_of(&share) >= (0.7 * area / repeat as f64).max(0.85 * room) {
            return (repeat, share);
        }
        repeat = repeat * 3 / 4;
    }
}
