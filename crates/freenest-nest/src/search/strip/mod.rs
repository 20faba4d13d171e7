//! Shortens one sheet: shrink the strip, separate the parts, and keep each layout that becomes feasible.
//!
//! A population of layouts finds the arrangement. Then every thread tries on the best of them, and they share what they
//! gain every few milliseconds.

mod crossover;
mod population;
mod worker;

pub use population::Population;

use super::clock::Clock;
use super::model::Model;
use super::solution::Bin;
use fastrand::Rng;
use rayon::prelude::*;
use worker::Worker;

/// Seconds between two exchanges of the best layout: long enough that waking the threads costs little.
const SYNC_SECONDS: f64 = 0.004;

pub struct StripSearch<'a> {
    bin: Bin,
    workers: Vec<Worker<'a>>,
}

impl<'a> StripSearch<'a> {
    /// Goes on from a population's leader.
    pub fn new(model: &'a Model<'a>, population: Population<'a>, rng: &mut Rng) -> StripSearch<'a> {
        let (bin, leader) = population.into_leader();
        let others =
            (1..rayon::current_num_threads()).map(|_| Worker::new(model, &bin, rng.fork()).with_shrink(leader.shrink));
        let mut workers: Vec<Worker> = others.collect();
        workers.insert(0, leader);
        StripSearch { bin, workers }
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
            run_together(&mut self.workers, clock, SYNC_SECONDS, until);
            let Some(leader) = self.workers.iter().min_by(|a, b| a.best.right.total_cmp(&b.best.right)) else { return };
            let best = leader.best.clone();
            let shrink = leader.shrink;
            for worker in &mut self.workers {
                worker.adopt(&best, shrink);
            }
        }
    }

    /// From now on, shrinks in tiny steps with a thinner skin.
    pub fn compress(&mut self) {
        for worker in &mut self.workers {
            worker.compress();
        }
    }
}

/// Shortens each bin on its own, until the share `until` of the budget is spent.
pub fn shorten_each(model: &Model, mut bins: Vec<&mut Bin>, clock: &Clock, until: f64, rng: &mut Rng) {
    bins.retain(|bin| !bin.poses.is_empty());
    let mut workers: Vec<Worker> = bins.iter().map(|bin| Worker::new(model, bin, rng.fork())).collect();
    run_in_groups(&mut workers, clock, until);
    for (bin, worker) in bins.into_iter().zip(workers) {
        *bin = worker.best_like(bin);
    }
}

/// Gives the workers equal time, though there may be more of them than threads.
fn run_in_groups(workers: &mut [Worker], clock: &Clock, until: f64) {
    let threads = rayon::current_num_threads();
    let seconds = (until - clock.spent()) * clock.seconds() / workers.len().div_ceil(threads) as f64;
    for group in workers.chunks_mut(threads) {
        run_together(group, clock, seconds, until);
    }
}

fn run_together(workers: &mut [Worker], clock: &Clock, seconds: f64, until: f64) {
    let slice = clock.slice(seconds, until);
    workers.par_iter_mut().for_each(|worker| worker.run(&slice));
    clock.charge(workers.iter().map(|worker| worker.work()).max().unwrap_or(0));
}
