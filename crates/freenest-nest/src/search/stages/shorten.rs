//! Shortens the last sheet, as a strip-packing problem: exploration by a population, then compression of its best.

use super::Context;
use crate::collision::RIGHT;
use crate::search::clock::Clock;
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::solution::{Bin, Solution};
use crate::search::start::feasible::FeasibleStarts;
use crate::search::start::greedy::{Greedy, move_left};
use crate::search::start::staged::add_staged;
use crate::search::strip::{Population, StripSearch};
use fastrand::Rng;

/// How often the strip search offers its best, as a share of the budget.
const OFFER_EVERY: f64 = 0.01;
const MAX_STARTS: usize = 16;
/// The most of the population's time that its random starts may take.
const RANDOM_STARTS_SHARE: f64 = 0.15;
/// More parts than this get no staged starts: stages sort them by size, and so many are slow to mix again.
const MAX_STAGED: usize = 300;

/// A bin that completes a solution, and that may yet be longer than its stock.
pub struct LastSheet<'a> {
    pub others: &'a Solution,
    pub bin: Bin,
    /// The share of the budget at which it is given up, if it is still too long.
    pub must_fit_by: f64,
}

/// Shortens the last sheet of a solution for all the time that is left, and offers the results.
pub fn shorten_last_sheet(
    cx: Context,
    model: &Model,
    mut solution: Solution,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    if let Some(last) = solution.bins.len().checked_sub(1) {
        let bin = solution.release(last);
        shorten(cx, model, LastSheet { others: &solution, bin, must_fit_by: cx.deadline }, elites, incumbent, rng);
    }
}

/// Shortens a sheet and offers the results. If it does not come to fit, returns the parts that are on the stock.
pub fn shorten(
    cx: Context,
    model: &Model,
    LastSheet { others, bin, must_fit_by }: LastSheet,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Bin> {
    let clock = cx.clock;
    let wall = model.containers[bin.stock].walls[RIGHT] + model.fit_tolerance;
    let population_end = if bin.reach(model) <= wall {
        cx.after(1.0 - model.settings.compress_share - model.settings.leader_share)
    } else {
        clock.part_way(0.6, must_fit_by)
    };
    let compress_from = cx.after(1.0 - model.settings.compress_share);

    let mut offered = f32::MAX;
    let mut strip = explore(model, clock, bin, population_end, elites, rng, |leader| {
        let right = leader.reach(model);
        if right < offered && right <= wall {
            incumbent.offer(&others.with(leader), Some(model));
            offered = right;
        } else {
            incumbent.report();
        }
    });

    let mut offered = f32::MAX;
    loop {
        if strip.right() <= wall && strip.right() < offered {
            incumbent.offer(&others.with(strip.best()), Some(model));
            offered = strip.right();
        }
        incumbent.report();
        if strip.is_shortest() || cx.is_done(incumbent) || (strip.right() > wall && clock.spent() >= must_fit_by) {
            break;
        }
        if clock.spent() >= compress_from {
            strip.compress();
        }
        strip.run(clock, (clock.spent() + OFFER_EVERY).min(cx.deadline));
    }

    let mut bin = strip.best();
    if strip.right() > wall {
        bin.trim(model);
        return Some(bin);
    }
    incumbent.offer(&others.with(move_left(model, &bin, rng)), Some(model));
    None
}

/// Evolves a population of `bin`, other starts of its parts, and those `elites` that have the same parts, up to the
/// share `until` of the budget. Its members become the elites, and the search that is returned goes on from the best.
pub fn explore<'a>(
    model: &'a Model<'a>,
    clock: &Clock,
    bin: Bin,
    until: f64,
    elites: &mut Vec<Bin>,
    rng: &mut Rng,
    mut on_leader: impl FnMut(Bin),
) -> StripSearch<'a> {
    let mut rng = rng.fork();
    let parts = bin.counts(model.instance.parts.len());
    elites.retain(|elite| elite.stock == bin.stock && elite.exact == bin.exact && elite.counts(parts.len()) == parts);

    // A few parts soon converge on one arrangement, so they get more starts.
    let thread_seconds = (until - clock.spent()).max(0.0) * clock.seconds() * rayon::current_num_threads() as f64;
    let affordable = model.settings.starts * thread_seconds / (bin.poses.len() as f64).powf(1.5);
    let extra_starts = (affordable as usize).clamp(2, MAX_STARTS) - 1;
    let is_mixed = bin.poses.iter().any(|pose| pose.item() != bin.poses[0].item());
    let can_stage = is_mixed && bin.poses.len() <= MAX_STAGED;
    let staged = if can_stage { extra_starts - (extra_starts + 1) / 4 } else { 0 };

    let staging_end = clock.part_way(if can_stage { model.settings.staging_share } else { 0.0 }, until);
    let feasible_starts = FeasibleStarts { model, clock, until: clock.part_way(RANDOM_STARTS_SHARE, until) };
    let mut starts: Vec<Bin> = (staged..extra_starts).filter_map(|_| feasible_starts.random(&bin, &mut rng)).collect();
    starts.insert(0, bin);
    add_staged(&Greedy::new(model, clock), &mut starts, staged, staging_end, &mut rng, &mut on_leader);

    let mut population = Population::new(model, &starts, elites, rng.fork());
    population.evolve(clock, until, on_leader);
    *elites = population.bins();
    StripSearch::new(model, population, &mut rng)
}
