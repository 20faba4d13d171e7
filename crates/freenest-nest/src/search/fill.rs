//! The search across sheets: the threads fill different sheets from shares of one pool, a time slice at once.
//! What one sheet gives up, another may take in its next slice.

use super::clock::Clock;
use super::exchange::{Exchanger, Filling};
use super::model::Model;
use super::plan::{Bin, Plan, Pool};

use fastrand::Rng;
use rayon::prelude::*;

/// The last share of the budget, in which no sheet may end a slice with less profit than it had.
const SETTLING: f64 = 0.15;
const MIN_SLICE_SECONDS: f64 = 0.02;
const MAX_SLICE_SECONDS: f64 = 2.0;

/// With less time than this for each part, exchanges are given up sooner.
const AMPLE_SECONDS: f64 = 0.04;

#[derive(Clone)]
struct BinState {
    /// The gain that its exchanges aim for.
    ambition: f64,
    /// The slices that it has had. Those of a repeated bin count for less.
    slices: f64,
}

struct SliceResult {
    index: usize,
    filling: Filling,
    work: u64,
}

pub struct Filler<'a> {
    model: &'a Model<'a>,
    /// For each item. One with no profit never leaves its sheet.
    worth: Vec<f64>,
    /// For each bin.
    states: Vec<BinState>,
}

impl<'a> Filler<'a> {
    pub fn new(model: &'a Model<'a>, worth: Vec<f64>) -> Filler<'a> {
        Filler { model, worth, states: Vec::new() }
    }

    pub fn worth_waiting(&self, plan: &Plan) -> f64 {
        plan.pool.iter().zip(&self.worth).map(|(&count, worth)| count as f64 * worth).sum()
    }

    pub fn worth_of(&self, bin: &Bin) -> f64 {
        bin.items().map(|item| self.worth[item]).sum()
    }

    /// One slice on every thread, ending by the share `until` of the budget. `right` gives each bin's right wall.
    pub fn turn(
        &mut self,
        plan: &mut Plan,
        right: impl Fn(&Bin) -> f32 + Sync,
        clock: &Clock,
        until: f64,
        rng: &mut Rng,
    ) {
        if self.states.len() != plan.bins.len() {
            self.states = vec![BinState { ambition: 0.5, slices: 0.0 }; plan.bins.len()];
        }
        let threads = rayon::current_num_threads();
        let mut chosen: Vec<usize> = (0..plan.bins.len()).collect();
        rng.shuffle(&mut chosen);
        chosen.sort_by(|&a, &b| self.states[a].slices.total_cmp(&self.states[b].slices));
        chosen.truncate(threads);
        let shares = share_out(plan, &chosen, rng);
        let seconds = clock.seconds() * chosen.len() as f64 / plan.bins.len() as f64 / self.model.settings.turns;
        let slice = clock.slice(seconds.clamp(MIN_SLICE_SECONDS, MAX_SLICE_SECONDS), until);

        let wander = self.model.settings.wander * (until - clock.spent() - SETTLING).max(0.0);
        let parts: usize = plan.bins.iter().map(|bin| bin.spots.len()).sum();
        let leisure = (clock.seconds() * threads as f64 / (AMPLE_SECONDS * parts as f64)).min(1.0) as f32;
        // With more threads than sheets, several try the same sheet and the best of them counts.
        let tasks: Vec<(usize, Rng)> = (0..threads).map(|task| (task % chosen.len(), rng.fork())).collect();
        let run = |(which, rng): (usize, Rng)| {
            let filling =
                Filling { bin: plan.bins[chosen[which]].clone(), ambition: self.states[chosen[which]].ambition };
            let exchanger =
                Exchanger::new(self.model, &filling, right(&filling.bin), shares[which].clone(), &self.worth, rng);
            let (filling, work) = exchanger.with_leisure(leisure).run(&filling.bin, wander, &slice);
            SliceResult { index: chosen[which], filling, work }
        };
        let mut results: Vec<SliceResult> = tasks.into_par_iter().map(run).collect();
        clock.charge(results.iter().map(|result| result.work).max().unwrap_or(0) + 10_000);
        results.sort_by(|a, b| self.worth_of(&a.filling.bin).total_cmp(&self.worth_of(&b.filling.bin)));
        for SliceResult { index, filling: Filling { bin, ambition }, .. } in results {
            self.states[index].ambition = ambition;
            self.states[index].slices += 1.0 / (bin.repeat as f64).powf(0.8);
            replace(plan, index, bin);
        }
    }

    /// Cuts one more piece like the most profitable sheet in place of a worse one, where the parts for it can be had.
    pub fn copy_best(&self, plan: &mut Plan) {
        let worths: Vec<f64> = plan.bins.iter().map(|bin| self.worth_of(bin)).collect();
        let Some(best) = (0..worths.len()).max_by(|&a, &b| worths[a].total_cmp(&worths[b])) else { return };
        let source = plan.bins[best].clone();
        let items = plan.pool.len();
        let needed = source.counts(items);
        let can_become_best = |index: &usize| {
            let bin = &plan.bins[*index];
            let own = plan.bins[*index].counts(items);
            bin.stock == source.stock
                && (0..items).all(|item| bin.repeat * needed[item] <= plan.pool[item] + bin.repeat * own[item])
        };
        if let Some(worse) =
            (0..worths.len()).filter(|&index| worths[index] < 0.999 * worths[best]).find(can_become_best)
        {
            let repeat = plan.bins[worse].repeat;
            replace(plan, worse, Bin { repeat, ..source });
        }
    }
}

/// The profit of each part on a full sheet. Where priorities count, each outweighs any number of the next.
pub fn worths(model: &Model, by_priority: bool) -> Vec<f64> {
    let urgencies = model.order.urgencies(if by_priority { 1e12 } else { 1.0 });
    model.worth.iter().zip(urgencies).map(|(worth, urgency)| worth * urgency).collect()
}

fn replace(plan: &mut Plan, index: usize, bin: Bin) {
    for item in plan.bins[index].items() {
        plan.pool[item] += bin.repeat;
    }
    for item in bin.items() {
        plan.pool[item] -= bin.repeat;
    }
    plan.bins[index] = bin;
}

/// Divides the pool among the chosen bins. A bin that is repeated takes as many of a part at once.
fn share_out(plan: &Plan, chosen: &[usize], rng: &mut Rng) -> Vec<Pool> {
    let mut shares = vec![vec![0; plan.pool.len()]; chosen.len()];
    for (item, &count) in plan.pool.iter().enumerate() {
        if count == 0 {
            continue;
        }
        let mut left = count;
        let first = rng.usize(..chosen.len());
        for served in 0..chosen.len() {
            let which = (first + served) % chosen.len();
            let repeat = plan.bins[chosen[which]].repeat;
            shares[which][item] = (left / repeat).div_ceil(chosen.len() - served);
            left -= shares[which][item] * repeat;
        }
    }
    shares
}
