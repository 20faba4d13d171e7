//! Knapsack by local search: fills one sheet fuller, by exchanging some of its parts for others from the pool.
//!
//! An exchange leaves parts overlapping. If separation cannot clear them, the worst are replaced by smaller ones or go
//! back to the pool, and what remains is kept if its profit is nearly what it was.

use super::clock::Slice;
use super::model::Model;
use super::overlap::{self, Attempt, Outcome, Separator};
use super::pose::BodyPose;
use super::settings::Settings;
use super::solution::{Bin, Pool};
use fastrand::Rng;

/// Random swaps from which the most suitable is taken.
const PROPOSALS: usize = 12;
const MIN_STALL_LIMIT: f32 = 8.0;

/// A sheet under construction, with what it remembers between its time slices.
#[derive(Clone)]
pub struct Filling {
    pub bin: Bin,
    /// The gain that an exchange aims for, in mean parts.
    pub target_gain: f64,
}

pub struct Exchanger<'a> {
    separator: Separator<'a>,
    settings: Settings,
    /// For each item. One with no profit never leaves the sheet.
    profit: &'a [f64],
    pool: Pool,
    target_gain: f64,
    /// The share of the usual stall limits, and of the usual accepted losses, that there is time for.
    time_factor: f32,
}

/// Items that come from the pool, and the slots of parts that go there.
#[derive(Default)]
struct Swap {
    incoming: Vec<usize>,
    outgoing: Vec<usize>,
}

impl<'a> Exchanger<'a> {
    pub fn new(
        model: &'a Model<'a>,
        filling: &Filling,
        right: f32,
        pool: Pool,
        profit: &'a [f64],
        rng: Rng,
    ) -> Exchanger<'a> {
        let mut separator = Separator::new(model, &filling.bin, right, 0, rng);
        separator.layout.set_skin(model.settings.full_sheet_skin);
        Exchanger {
            separator,
            settings: model.settings,
            profit,
            pool,
            target_gain: filling.target_gain,
            time_factor: 1.0,
        }
    }

    pub fn with_time_factor(self, time_factor: f32) -> Exchanger<'a> {
        Exchanger { time_factor, ..self }
    }

    /// Exchanges until the slice is over, and returns the work done and the latest sheet that was within
    /// `max_profit_drop` mean parts of the most profitable.
    pub fn run(mut self, bin: &Bin, max_profit_drop: f64, slice: &Slice) -> (Filling, u64) {
        let mut best_profit = self.total_profit();
        let mut kept = bin.poses.clone();
        let allowed = max_profit_drop * f64::from(self.time_factor) * self.mean_size();
        while !slice.is_over(self.separator.work) && self.pool.iter().any(|&count| count > 0) {
            self.exchange(slice);
            if self.total_profit() >= best_profit * (1.0 - 1e-12) - allowed {
                best_profit = self.total_profit().max(best_profit);
                kept = self.separator.layout.movable_poses();
            }
        }
        (Filling { bin: Bin { poses: kept, ..bin.clone() }, target_gain: self.target_gain }, self.separator.work)
    }

    fn profit_at(&self, slot: usize) -> f64 {
        self.profit[self.separator.layout.poses()[slot].item()]
    }

    fn total_profit(&self) -> f64 {
        self.separator.layout.movable().map(|slot| self.profit_at(slot)).sum()
    }

    /// The mean profit, priorities aside, of the parts that may leave the sheet, or else of those that wait.
    fn mean_size(&self) -> f64 {
        let layout = &self.separator.layout;
        let mut items: Vec<usize> =
            layout.movable().map(|slot| layout.poses()[slot].item()).filter(|&item| self.profit[item] > 0.0).collect();
        if items.is_empty() {
            items.extend((0..self.pool.len()).filter(|&item| self.pool[item] > 0));
        }
        items.iter().map(|&item| layout.model.profit[item]).sum::<f64>() / items.len().max(1) as f64
    }

    fn exchange(&mut self, slice: &Slice) {
        let poses = self.separator.layout.poses().to_vec();
        let pool = self.pool.clone();
        let before = self.total_profit();
        let mut slots: Vec<usize> =
            self.separator.layout.movable().filter(|&slot| self.profit_at(slot) > 0.0).collect();
        let mut waiting: Vec<usize> = (0..pool.len()).filter(|&item| pool[item] > 0).collect();
        let mean = self.mean_size();
        let aim = mean * self.target_gain * (2.0 * self.separator.rng.f64() - 1.0).exp();
        self.separator.layout.drop_extra_skins();
        self.separator.work += 2000 + 5 * pool.len() as u64;

        let mut gained = 0.0;
        while gained < 0.5 * aim && !waiting.is_empty() {
            let (swap, gain) = self.choose(&waiting, &slots, (aim - gained).min(mean), mean);
            self.apply(&swap);
            slots.retain(|slot| !swap.outgoing.contains(slot));
            waiting.retain(|&item| self.pool[item] > 0);
            gained += gain.max(0.2 * aim.min(mean));
        }
        let min_profit = before - self.settings.accepted_loss * f64::from(self.time_factor) * mean;
        let mut outcome = self.separate(self.settings.exchange_stall_limit, slice);
        for _ in 0..self.settings.repairs {
            if outcome != Outcome::Stalled || !self.repair(min_profit) {
                break;
            }
            outcome = self.separate(self.settings.repair_stall_limit, slice);
        }
        let is_feasible = outcome == Outcome::Feasible || self.eject_until_feasible(min_profit);
        if !is_feasible {
            self.separator.restore_feasible(&poses);
            self.pool = pool;
        }
        let max_gain = 1.0 + poses.len() as f64 / 30.0;
        let factor = if self.total_profit() > before + 0.3 * aim { 1.4 } else { 0.8 };
        self.target_gain = (self.target_gain * factor).clamp(self.settings.min_gain, max_gain);
    }

    /// Leaves the layout at the least overlap that was seen.
    fn separate(&mut self, stall_limit: f32, slice: &Slice) -> Outcome {
        let mut attempt =
            Attempt::new(&mut self.separator, (stall_limit * self.time_factor).max(MIN_STALL_LIMIT) as usize);
        let outcome = attempt.advance(&mut self.separator, slice);
        if outcome == Outcome::Paused {
            attempt.return_to_best(&mut self.separator);
        }
        outcome
    }

    /// Gives up some of the gain: a colliding part goes to the pool, and the smallest part that keeps the sheet's
    /// profit above `min_profit` takes its place. Returns whether there was such a part.
    fn repair(&mut self, min_profit: f64) -> bool {
        let slack = self.total_profit() - min_profit;
        let swap_for = |slot: usize| {
            let own = self.profit_at(slot);
            if own <= 0.0 {
                return None;
            }
            let mut swap = Swap { incoming: Vec::new(), outgoing: vec![slot] };
            if own > slack {
                let smaller = (0..self.pool.len())
                    .filter(|&item| self.pool[item] > 0 && (own - slack..own).contains(&self.profit[item]));
                swap.incoming.push(smaller.min_by(|&a, &b| self.profit[a].total_cmp(&self.profit[b]))?);
            }
            Some(swap)
        };
        let loss_per_profit =
            |swap: &Swap| f64::from(self.separator.loss_of(swap.outgoing[0])) / self.profit_at(swap.outgoing[0]);
        let worst = self
            .separator
            .colliding()
            .filter_map(swap_for)
            .max_by(|a, b| loss_per_profit(a).total_cmp(&loss_per_profit(b)));
        let Some(swap) = worst else { return false };
        self.apply(&swap);
        true
    }

    /// Of some random swaps, the one that gains nearest to `aim` and moves least, with its gain.
    fn choose(&mut self, waiting: &[usize], slots: &[usize], aim: f64, mean: f64) -> (Swap, f64) {
        let layout = &self.separator.layout;
        let rng = &mut self.separator.rng;
        let profit = self.profit;
        let size = &layout.model.profit;
        let mut best = Swap::default();
        let mut best_misfit = f64::MAX;
        let mut best_growth = 0.0;
        for _ in 0..PROPOSALS {
            let mut swap = Swap { incoming: vec![waiting[rng.usize(..waiting.len())]], outgoing: Vec::new() };
            let second = waiting[rng.usize(..waiting.len())];
            if rng.u8(..4) == 0 && self.pool[second] > usize::from(second == swap.incoming[0]) {
                swap.incoming.push(second);
            }
            let mut gain: f64 = swap.incoming.iter().map(|&item| profit[item]).sum();
            let mut moved: f64 = swap.incoming.iter().map(|&item| size[item]).sum();
            let mut growth = moved;
            for slot in (0..slots.len().min(8)).map(|_| slots[rng.usize(..slots.len())]) {
                let item = layout.poses()[slot].item();
                if growth > aim
                    && profit[item] < gain
                    && !swap.outgoing.contains(&slot)
                    && !swap.incoming.contains(&item)
                {
                    gain -= profit[item];
                    growth -= size[item];
                    moved += size[item];
                    swap.outgoing.push(slot);
                }
            }
            let priority_bonus = (gain / growth.max(1e-3 * aim)).max(1.0).ln().min(2.0);
            let misfit =
                (growth.max(1e-3 * aim) / aim).ln().abs() + self.settings.move_penalty * moved / mean - priority_bonus;
            if misfit < best_misfit {
                best = swap;
                best_misfit = misfit;
                best_growth = growth;
            }
        }
        (best, best_growth)
    }

    fn apply(&mut self, swap: &Swap) {
        let hint = swap.outgoing.first().map(|&slot| self.separator.layout.poses()[slot].position());
        for &slot in &swap.outgoing {
            self.send_to_pool(slot);
        }
        for &item in &swap.incoming {
            self.pool[item] -= usize::from(overlap::insert(&mut self.separator, item, hint).is_some());
        }
    }

    fn send_to_pool(&mut self, slot: usize) {
        self.pool[self.separator.layout.poses()[slot].item()] += 1;
        self.separator.put(slot, BodyPose::VACANT);
    }

    /// Removes the parts with most loss for their profit until none overlap, unless that leaves less than `min_profit`.
    fn eject_until_feasible(&mut self, min_profit: f64) -> bool {
        let mut left = self.total_profit();
        while self.separator.colliding().next().is_some() {
            let loss_per_profit = |slot: &usize| f64::from(self.separator.loss_of(*slot)) / self.profit_at(*slot);
            let affordable = |slot: &usize| self.profit_at(*slot) > 0.0 && left - self.profit_at(*slot) >= min_profit;
            let worst = self
                .separator
                .colliding()
                .filter(affordable)
                .max_by(|a, b| loss_per_profit(a).total_cmp(&loss_per_profit(b)));
            let Some(worst) = worst else { return false };
            left -= self.profit_at(worst);
            self.send_to_pool(worst);
        }
        left >= min_profit && self.separator.verify()
    }
}
