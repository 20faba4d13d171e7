//! The search across sheets: the threads fill different sheets from shares of one pool, slice by slice.
//! What one sheet gives up, another may take in its next slice.

use super::clock::Clock;
use super::exchange::{Exchanger, Filling};
use super::model::Model;
use super::solution::{Bin, Pool, Solution};

use fastrand::Rng;
use rayon::prelude::*;

/// The last share of the budget, in which no sheet may end a slice with less profit than it had.
const FINAL_SHARE: f64 = 0.15;
const MIN_SLICE_SECONDS: f64 = 0.02;
const MAX_SLICE_SECONDS: f64 = 2.0;

/// With less time than this for each part, exchanges are given up sooner.
const AMPLE_SECONDS: f64 = 0.04;

#[derive(Clone)]
struct BinState {
    /// The gain that its exchanges aim for.
    target_gain: f64,
    /// The slices that it has had. Those of a repeated bin count for less.
    slices: f64,
}

struct SliceResult {
    index: usize,
    filling: Filling,
    work: u64,
}

pub struct SheetFiller<'a> {
    model: &'a Model<'a>,
    /// For each item. One with no profit never leaves its sheet.
    profit: Vec<f64>,
    /// For each bin.
    states: Vec<BinState>,
}

impl<'a> SheetFiller<'a> {
    pub fn new(model: &'a Model<'a>, profit: Vec<f64>) -> SheetFiller<'a> {
        SheetFiller { model, profit, states: Vec::new() }
    }

    pub fn profit_waiting(&self, solution: &Solution) -> f64 {
        solution.pool.iter().zip(&self.profit).map(|(&count, profit)| count as f64 * profit).sum()
    }

    pub fn profit_of(&self, bin: &Bin) -> f64 {
        bin.items().map(|item| self.profit[item]).sum()
    }

    /// One slice on every thread, ending by the share `until` of the budget. `right` gives each bin's right wall.
    pub fn run_slice(
        &mut self,
        solution: &mut Solution,
        right: impl Fn(&Bin) -> f32 + Sync,
        clock: &Clock,
        until: f64,
        rng: &mut Rng,
    ) {
        if self.states.len() != solution.bins.len() {
            self.states = vec![BinState { target_gain: 0.5, slices: 0.0 }; solution.bins.len()];
        }
        let threads = rayon::current_num_threads();
        let mut chosen: Vec<usize> = (0..solution.bins.len()).collect();
        rng.shuffle(&mut chosen);
        chosen.sort_by(|&a, &b| self.states[a].slices.total_cmp(&self.states[b].slices));
        chosen.truncate(threads);
        let shares = divide_pool(solution, &chosen, rng);
        let seconds =
            clock.seconds() * chosen.len() as f64 / solution.bins.len() as f64 / self.model.settings.slices_per_sheet;
        let slice = clock.slice(seconds.clamp(MIN_SLICE_SECONDS, MAX_SLICE_SECONDS), until);

        let max_profit_drop = self.model.settings.max_profit_drop * (until - clock.spent() - FINAL_SHARE).max(0.0);
        let parts: usize = solution.bins.iter().map(|bin| bin.poses.len()).sum();
        let time_factor = (clock.seconds() * threads as f64 / (AMPLE_SECONDS * parts as f64)).min(1.0) as f32;
        // With more threads than sheets, several try the same sheet and the best of them counts.
        let tasks: Vec<(usize, Rng)> = (0..threads).map(|task| (task % chosen.len(), rng.fork())).collect();
        let run = |(which, rng): (usize, Rng)| {
            let filling = Filling {
                bin: solution.bins[chosen[which]].clone(),
                target_gain: self.states[chosen[which]].target_gain,
            };
            let exchanger =
                Exchanger::new(self.model, &filling, right(&filling.bin), shares[which].clone(), &self.profit, rng);
            let (filling, work) = exchanger.with_time_factor(time_factor).run(&filling.bin, max_profit_drop, &slice);
            SliceResult { index: chosen[which], filling, work }
        };
        let mut results: Vec<SliceResult> = tasks.into_par_iter().map(run).collect();
        clock.charge(results.iter().map(|result| result.work).max().unwrap_or(0) + 10_000);
        results.sort_by(|a, b| self.profit_of(&a.filling.bin).total_cmp(&self.profit_of(&b.filling.bin)));
        for SliceResult { index, filling: Filling { bin, target_gain }, .. } in results {
            self.states[index].target_gain = target_gain;
            self.states[index].slices += 1.0 / (bin.repeat as f64).powf(0.8);
            replace(solution, index, bin);
        }
    }

    /// Cuts one more piece like the most profitable sheet in place of a worse one, where the parts for it can be had.
    pub fn copy_best(&self, solution: &mut Solution) {
        let profits: Vec<f64> = solution.bins.iter().map(|bin| self.profit_of(bin)).collect();
        let Some(best) = (0..profits.len()).max_by(|&a, &b| profits[a].total_cmp(&profits[b])) else { return };
        let source = solution.bins[best].clone();
        let items = solution.pool.len();
        let needed = source.counts(items);
        let can_become_best = |index: &usize| {
            let bin = &solution.bins[*index];
            let own = solution.bins[*index].counts(items);
            bin.stock == source.stock
                && (0..items).all(|item| bin.repeat * needed[item] <= solution.pool[item] + bin.repeat * own[item])
        };
        if let Some(worse) =
            (0..profits.len()).filter(|&index| profits[index] < 0.999 * profits[best]).find(can_become_best)
        {
            let repeat = solution.bins[worse].repeat;
            replace(solution, worse, Bin { repeat, ..source });
        }
    }
}

/// The profit of each part on a full sheet. Where priorities count, each outweighs any number of the next.
pub fn profits(model: &Model, by_priority: bool) -> Vec<f64> {
    let priority_weights = model.instance.priority_weights(if by_priority { 1e12 } else { 1.0 });
    model.profit.iter().zip(priority_weights).map(|(profit, priority_weight)| profit * priority_weight).collect()
}

fn replace(solution: &mut Solution, index: usize, bin: Bin) {
    for item in solution.bins[index].items() {
        solution.pool[item] += bin.repeat;
    }
    for item in bin.items() {
        solution.pool[item] -= bin.repeat;
    }
    solution.bins[index] = bin;
}

/// Divides the pool among the chosen bins. A bin that is repeated takes as many of a part at once.
fn divide_pool(solution: &Solution, chosen: &[usize], rng: &mut Rng) -> Vec<Pool> {
    let mut shares = vec![vec![0; solution.pool.len()]; chosen.len()];
    for (item, &count) in solution.pool.iter().enumerate() {
        if count == 0 {
            continue;
        }
        let mut left = count;
        let first = rng.usize(..chosen.len());
        for served in 0..chosen.len() {
            let which = (first + served) % chosen.len();
            let repeat = solution.bins[chosen[which]].repeat;
            shares[which][item] = (left / repeat).div_ceil(chosen.len() - served);
            left -= shares[which][item] * repeat;
        }
    }
    shares
}
