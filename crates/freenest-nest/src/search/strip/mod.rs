//! Shortens one sheet: cut some length off, separate the parts, and keep each layout that comes clear.
//!
//! Every thread tries on its own, and they share their best layout between rounds of a few milliseconds.

mod worker;

use super::clock::Clock;
use super::model::Model;
use super::plan::Bin;
use fastrand::Rng;
use rayon::prelude::*;
use worker::Worker;

/// Seconds in a round: long enough that waking the threads costs little.
const ROUND: f64 = 0.004;
/// How often the leader is shown in a heat of the race.
const LAPS: u32 = 8;

pub struct Strip<'a> {
    bin: Bin,
    workers: Vec<Worker<'a>>,
}

impl<'a> Strip<'a> {
    /// Races some starts with the same parts, each on its own, and goes on from the winner. Each heat halves the
    /// field, and the last ends at the share `until` of the budget. `on_lap` is shown the leader now and then.
    pub fn race(
        model: &'a Model<'a>,
        starts: &[Bin],
        clock: &Clock,
        until: f64,
        rng: &mut Rng,
        mut on_lap: impl FnMut(Bin),
    ) -> Strip<'a> {
        let threads = rayon::current_num_threads();
        let mut field: Vec<Worker> = starts.iter().map(|bin| Worker::new(model, bin, rng.fork())).collect();
        while field.len() > 1 {
            let heat_end = clock.part_way(1.0 / f64::from(field.len().next_power_of_two().ilog2()), until);
            for laps_left in (1..=LAPS).rev() {
                run_in_turns(&mut field, clock, clock.part_way(1.0 / f64::from(laps_left), heat_end));
                field.sort_by(|a, b| a.best.right.total_cmp(&b.best.right));
                on_lap(field[0].best_like(&starts[0]));
            }
            field.truncate(field.len().div_ceil(2));
        }
        let mut strip = Strip { bin: starts[0].clone(), workers: field };
        let (winner, cut) = (strip.best(), strip.workers[0].cut);
        strip.workers.extend((1..threads).map(|_| Worker::new(model, &winner, rng.fork()).cutting(cut)));
        strip
    }

    /// Where the best layout ends.
    pub fn right(&self) -> f32 {
        self.workers[0].best.right
    }

    pub fn best(&self) -> Bin {
        self.workers[0].best_like(&self.bin)
    }

    pub fn is_shortest(&self) -> bool {
        self.workers[0].is_shortest()
    }

    /// Searches until the share `until` of the budget is spent.
    pub fn run(&mut self, clock: &Clock, until: f64) {
        while clock.spent() < until && !self.is_shortest() {
            run_round(&mut self.workers, clock, ROUND, until);
            let Some(leader) = self.workers.iter().min_by(|a, b| a.best.right.total_cmp(&b.best.right)) else { return };
            let (best, cut) = (leader.best.clone(), leader.cut);
            self.workers.iter_mut().for_each(|worker| worker.follow(&best, cut));
        }
    }

    /// From now on, takes tiny cuts with a thinner skin.
    pub fn polish(&mut self) {
        self.workers.iter_mut().for_each(Worker::polish);
    }
}

/// Shortens each bin on its own, until the share `until` of the budget is spent.
pub fn shorten_each(model: &Model, mut bins: Vec<&mut Bin>, clock: &Clock, until: f64, rng: &mut Rng) {
    bins.retain(|bin| !bin.spots.is_empty());
    let mut field: Vec<Worker> = bins.iter().map(|bin| Worker::new(model, bin, rng.fork())).collect();
    run_in_turns(&mut field, clock, until);
    bins.into_iter().zip(field).for_each(|(bin, worker)| *bin = worker.best_like(bin));
}

/// Gives the workers equal time, though there may be more of them than threads.
fn run_in_turns(field: &mut [Worker], clock: &Clock, until: f64) {
    let threads = rayon::current_num_threads();
    let seconds = (until - clock.spent()) * clock.seconds() / field.len().div_ceil(threads) as f64;
    field.chunks_mut(threads).for_each(|runners| run_round(runners, clock, seconds, until));
}

fn run_round(workers: &mut [Worker], clock: &Clock, seconds: f64, until: f64) {
    let slice = clock.slice(seconds, until);
    workers.par_iter_mut().for_each(|worker| worker.run(&slice));
    clock.charge(workers.iter().map(|worker| worker.work()).max().unwrap_or(0));
}
