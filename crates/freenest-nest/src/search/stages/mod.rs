//! The stages of the search, in order, and the share of the budget that each gets.

mod fillers;
mod first;
mod full_sheets;
mod last_sheet;

use super::bound::Bound;
use super::clock::Clock;
use super::incumbent::Incumbent;
use super::mates::Mates;
use super::model::Model;
use super::order::Order;
use super::plan::Plan;
use super::start::boxes::BoxPacker;
use super::start::greedy::Greedy;
use crate::{Layout, Options};
use fastrand::Rng;

/// The share of the budget for the required parts, when fillers follow.
const BEFORE_FILLERS: f64 = 0.6;
/// Parts that claim more than this share of a sheet's area are not expected to fit on it.
const HOPELESS: f64 = 0.93;

struct Stages<'a, 'b> {
    order: &'a Order<'a>,
    options: &'a Options,
    clock: &'a Clock,
    incumbent: &'a mut Incumbent<'b>,
    rng: Rng,
    bound: Option<Bound>,
    /// The share of the budget by which the required parts must be nested.
    until: f64,
    /// Whether parts differ in priority and the stock may run out. Otherwise priorities would only cost density.
    by_priority: bool,
    /// The plan behind the incumbent.
    best: Plan,
}

/// Runs every stage, offering what it finds to `incumbent`.
pub fn run(order: &Order, options: &Options, clock: &Clock, incumbent: &mut Incumbent) {
    let (boxes, best, rng) = (BoxPacker::new(order), Plan::new(order.required()), Rng::with_seed(options.seed));
    let until = if order.has_fillers() { BEFORE_FILLERS } else { 1.0 };
    let mut stages = Stages { order, options, clock, incumbent, rng, bound: None, until, by_priority: false, best };
    let tiled = stages.pack_boxes(&boxes);
    if stages.is_done() && !order.has_fillers() {
        return;
    }
    let mut model = Model::new(order, clock);
    if let Some(model) = model.as_mut().filter(|_| options.matches) {
        model.mates = Mates::find(model, clock);
    }
    if let Some(model) = model.as_ref().filter(|_| !stages.is_done() && !tiled.is_complete()) {
        stages.nest_required(model, tiled);
    }
    if order.has_fillers() {
        stages.add_fillers(&boxes, model.as_ref());
    }
}

impl<'a> Stages<'a, '_> {
    /// Returns whether the plan is the best so far.
    fn offer(&mut self, plan: &Plan, model: Option<&Model>) -> bool {
        let is_best = self.incumbent.offer(plan.layout(self.order, model), self.clock);
        if is_best {
            self.best = plan.clone();
        }
        is_best
    }

    /// Whether the required parts' time is up, or their layout cannot be bettered.
    fn is_done(&self) -> bool {
        let least_length = |layout: &Layout| {
            let sheets = layout.sheets.iter().map(|sheet| sheet.repeat).sum();
            if sheets == 0 { Some(0.0) } else { self.bound.as_ref()?.last_length(self.order, sheets) }
        };
        self.clock.spent() >= self.until || self.incumbent.is_optimal(self.order, least_length)
    }

    /// The point at `share` of the time that is left.
    fn after(&self, share: f64) -> f64 {
        self.clock.part_way(share, self.until)
    }

    fn greedy(&self, model: &'a Model<'a>) -> Greedy<'a> {
        Greedy { model, clock: self.clock, may_give_up: true, lattices: None }
    }

    /// Nests all that the `tiled` sheets leave: full sheets first, so that least is left for the last, then that.
    fn nest_required(&mut self, model: &'a Model<'a>, tiled: Plan) -> Option<()> {
        let mut plan = self.start(model, &tiled)?;
        if plan.pieces() == tiled.pieces() + 1 && plan.is_complete() && !self.has_cheaper_sheet(&plan) {
            return self.shorten_last(model, plan);
        }
        plan = self.try_one_sheet(model, plan);
        plan = self.mix_crowded(model, &tiled, plan);
        if self.is_done() || plan.bins.is_empty() {
            return None;
        }
        if plan.is_complete() {
            plan.release(plan.bins.len() - 1);
        }
        let full = self.fill_sheets(model, plan);
        // This must finish even if time is up, or the filling would have been for nothing.
        let whole = self.complete(full.clone(), &Greedy { may_give_up: false, ..self.greedy(model) })?;
        self.offer(&whole, Some(model));
        let whole = self.try_last_on_one_sheet(model, &full, whole)?;
        self.shorten_last(model, whole)
    }
}
