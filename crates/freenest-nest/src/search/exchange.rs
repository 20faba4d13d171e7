//! Knapsack by local search: fills one sheet fuller, by exchanging some of its parts for others from the pool.
//!
//! An exchange leaves parts overlapping. If separation cannot clear them, the worst are replaced by smaller ones or go
//! back to the pool, and what remains is kept if its profit is nearly what it was.

use super::clock::Slice;
use super::model::Model;
use super::overlap::{self, Attempt, Outcome, Separator};
use super::plan::{Bin, Pool};
use super::settings::Settings;
use super::spot::Spot;
use fastrand::Rng;

/// Random swaps from which the most suitable is taken.
const PROPOSALS: usize = 12;
const LEAST_PATIENCE: f32 = 8.0;

/// A sheet in the making, with what it remembers between its time slices.
#[derive(Clone)]
pub struct Filling {
    pub bin: Bin,
    /// The gain that an exchange aims for, in mean parts.
    pub ambition: f64,
}

pub struct Exchanger<'a> {
    separator: Separator<'a>,
    settings: Settings,
    /// For each item. One with no profit never leaves the sheet.
    worth: &'a [f64],
    pool: Pool,
    ambition: f64,
    /// The share of the usual stall limits, and of the usual accepted losses, that there is time for.
    leisure: f32,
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
        worth: &'a [f64],
        rng: Rng,
    ) -> Exchanger<'a> {
        let mut separator = Separator::new(model, &filling.bin, right, 0, rng);
        separator.board.set_skin(model.settings.full_sheet_skin);
        Exchanger { separator, settings: model.settings, worth, pool, ambition: filling.ambition, leisure: 1.0 }
    }

    pub fn with_leisure(self, leisure: f32) -> Exchanger<'a> {
        Exchanger { leisure, ..self }
    }

    /// Exchanges until the slice is over, and returns the work done and the latest sheet that was within `wander` mean
    /// parts of the most profitable.
    pub fn run(mut self, bin: &Bin, wander: f64, slice: &Slice) -> (Filling, u64) {
        let mut best_worth = self.total_worth();
        let mut kept = bin.spots.clone();
        let allowed = wander * f64::from(self.leisure) * self.mean_size();
        while !slice.is_over(self.separator.work) && self.pool.iter().any(|&count| count > 0) {
            self.exchange(slice);
            if self.total_worth() >= best_worth * (1.0 - 1e-12) - allowed {
                best_worth = self.total_worth().max(best_worth);
                kept = self.separator.board.movable_spots();
            }
        }
        (Filling { bin: Bin { spots: kept, ..bin.clone() }, ambition: self.ambition }, self.separator.work)
    }

    fn worth_at(&self, slot: usize) -> f64 {
        self.worth[self.separator.board.spots()[slot].item()]
    }

    fn total_worth(&self) -> f64 {
        self.separator.board.movable().map(|slot| self.worth_at(slot)).sum()
    }

    /// The mean worth, priorities aside, of the parts that may leave the sheet, or else of those that wait.
    fn mean_size(&self) -> f64 {
        let board = &self.separator.board;
        let mut items: Vec<usize> =
            board.movable().map(|slot| board.spots()[slot].item()).filter(|&item| self.worth[item] > 0.0).collect();
        if items.is_empty() {
            items.extend((0..self.pool.len()).filter(|&item| self.pool[item] > 0));
        }
        items.iter().map(|&item| board.model.worth[item]).sum::<f64>() / items.len().max(1) as f64
    }

    fn exchange(&mut self, slice: &Slice) {
        let spots = self.separator.board.spots().to_vec();
        let pool = self.pool.clone();
        let before = self.total_worth();
        let mut slots: Vec<usize> = self.separator.board.movable().filter(|&slot| self.worth_at(slot) > 0.0).collect();
        let mut waiting: Vec<usize> = (0..pool.len()).filter(|&item| pool[item] > 0).collect();
        let mean = self.mean_size();
        let aim = mean * self.ambition * (2.0 * self.separator.rng.f64() - 1.0).exp();
        self.separator.board.forgive();
        self.separator.work += 2000 + 5 * pool.len() as u64;

        let mut gained = 0.0;
        while gained < 0.5 * aim && !waiting.is_empty() {
            let (swap, gain) = self.choose(&waiting, &slots, (aim - gained).min(mean), mean);
            self.apply(&swap);
            slots.retain(|slot| !swap.outgoing.contains(slot));
            waiting.retain(|&item| self.pool[item] > 0);
            gained += gain.max(0.2 * aim.min(mean));
        }
        let min_worth = before - self.settings.setback * f64::from(self.leisure) * mean;
        let mut outcome = self.separate(self.settings.exchange_patience, slice);
        for _ in 0..self.settings.reliefs {
            if outcome != Outcome::Stuck || !self.relieve(min_worth) {
                break;
            }
            outcome = self.separate(self.settings.relief_patience, slice);
        }
        let is_clear = outcome == Outcome::Clear || self.eject(min_worth);
        if !is_clear {
            self.separator.restore_clear(&spots);
            self.pool = pool;
        }
        let max_gain = 1.0 + spots.len() as f64 / 30.0;
        let factor = if self.total_worth() > before + 0.3 * aim { 1.4 } else { 0.8 };
        self.ambition = (self.ambition * factor).clamp(self.settings.least_gain, max_gain);
    }

    /// Leaves the board at the least overlap that was seen.
    fn separate(&mut self, patience: f32, slice: &Slice) -> Outcome {
        let mut attempt = Attempt::new(&mut self.separator, (patience * self.leisure).max(LEAST_PATIENCE) as usize);
        let outcome = attempt.advance(&mut self.separator, slice);
        if outcome == Outcome::Paused {
            attempt.return_to_best(&mut self.separator);
        }
        outcome
    }

    /// Gives up some of the gain: a colliding part goes to the pool, and the smallest part that keeps the sheet's worth
    /// above `min_worth` takes its place. Returns whether there was such a part.
    fn relieve(&mut self, min_worth: f64) -> bool {
        let slack = self.total_worth() - min_worth;
        let swap_for = |slot: usize| {
            let own = self.worth_at(slot);
            if own <= 0.0 {
                return None;
            }
            let mut swap = Swap { incoming: Vec::new(), outgoing: vec![slot] };
            if own > slack {
                let smaller = (0..self.pool.len())
                    .filter(|&item| self.pool[item] > 0 && (own - slack..own).contains(&self.worth[item]));
                swap.incoming.push(smaller.min_by(|&a, &b| self.worth[a].total_cmp(&self.worth[b]))?);
            }
            Some(swap)
        };
        let blame = |swap: &Swap| f64::from(self.separator.loss_of(swap.outgoing[0])) / self.worth_at(swap.outgoing[0]);
        let worst = self.separator.colliding().filter_map(swap_for).max_by(|a, b| blame(a).total_cmp(&blame(b)));
        let Some(swap) = worst else { return false };
        self.apply(&swap);
        true
    }

    /// Of some random swaps, the one that gains nearest to `aim` and moves least, with its gain.
    fn choose(&mut self, waiting: &[usize], slots: &[usize], aim: f64, mean: f64) -> (Swap, f64) {
        let board = &self.separator.board;
        let rng = &mut self.separator.rng;
        let worth = self.worth;
        let size = &board.model.worth;
        let mut best = Swap::default();
        let mut best_misfit = f64::MAX;
        let mut best_growth = 0.0;
        for _ in 0..PROPOSALS {
            let mut swap = Swap { incoming: vec![waiting[rng.usize(..waiting.len())]], outgoing: Vec::new() };
            let second = waiting[rng.usize(..waiting.len())];
            if rng.u8(..4) == 0 && self.pool[second] > usize::from(second == swap.incoming[0]) {
                swap.incoming.push(second);
            }
            let mut gain: f64 = swap.incoming.iter().map(|&item| worth[item]).sum();
            let mut moved: f64 = swap.incoming.iter().map(|&item| size[item]).sum();
            let mut growth = moved;
            for slot in (0..slots.len().min(8)).map(|_| slots[rng.usize(..slots.len())]) {
                let item = board.spots()[slot].item();
                if growth > aim
                    && worth[item] < gain
                    && !swap.outgoing.contains(&slot)
                    && !swap.incoming.contains(&item)
                {
                    gain -= worth[item];
                    growth -= size[item];
                    moved += size[item];
                    swap.outgoing.push(slot);
                }
            }
            let priority_bonus = (gain / growth.max(1e-3 * aim)).max(1.0).ln().min(2.0);
            let misfit =
                (growth.max(1e-3 * aim) / aim).ln().abs() + self.settings.upheaval * moved / mean - priority_bonus;
            if misfit < best_misfit {
                best = swap;
                best_misfit = misfit;
                best_growth = growth;
            }
        }
        (best, best_growth)
    }

    fn apply(&mut self, swap: &Swap) {
        let hint = swap.outgoing.first().map(|&slot| self.separator.board.spots()[slot].position());
        for &slot in &swap.outgoing {
            self.send_to_pool(slot);
        }
        for &item in &swap.incoming {
            self.pool[item] -= usize::from(overlap::insert(&mut self.separator, item, hint).is_some());
        }
    }

    fn send_to_pool(&mut self, slot: usize) {
        self.pool[self.separator.board.spots()[slot].item()] += 1;
        self.separator.put(slot, Spot::VACANT);
    }

    /// Removes the parts with most loss for their worth until none overlap, unless that leaves less than `min_worth`.
    fn eject(&mut self, min_worth: f64) -> bool {
        let mut left = self.total_worth();
        while self.separator.colliding().next().is_some() {
            let blame = |slot: &usize| f64::from(self.separator.loss_of(*slot)) / self.worth_at(*slot);
            let affordable = |slot: &usize| self.worth_at(*slot) > 0.0 && left - self.worth_at(*slot) >= min_worth;
            let worst = self.separator.colliding().filter(affordable).max_by(|a, b| blame(a).total_cmp(&blame(b)));
            let Some(worst) = worst else { return false };
            left -= self.worth_at(worst);
            self.send_to_pool(worst);
        }
        left >= min_worth && self.separator.prove()
    }
}
