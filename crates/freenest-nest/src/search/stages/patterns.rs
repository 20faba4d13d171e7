//! Repeated cutting patterns, for large orders whose parts have many copies.

use super::Context;
use super::construct::{best_start, complete_and_offer, divided};
use super::fill_sheets::fill_sheets;
use super::overfill::MANY_PARTS;
use crate::search::bound;
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::solution::{Bin, Solution};
use fastrand::Rng;

/// An order is large while it has this many sheets and parts to go.
pub const MIN_SHEETS: f64 = 6.0;
const MIN_PARTS: usize = 300;
/// The most different sheets that are searched together, and the part of one more that their pool should be at least.
const MAX_PATTERNS: f64 = 4.0;
const MIN_POOL: f64 = 0.15;
/// What each further pattern is taken to lose, by having less time.
const PATTERN_PENALTY: f64 = 0.07;
/// The share of a sheet's room that the parts, with their gaps and half of their concavities, are expected to take.
const EXPECTED_DENSITY: f64 = 0.88;

/// A fraction of the order, whose full sheets are to be cut several times.
struct Subproblem {
    repeat: usize,
    /// The share of the order that those sheets are expected to hold.
    coverage: f64,
}

/// Searches fractions of the order as small orders are searched, and adds their full sheets to `fixed`.
pub fn add_patterns(
    cx: Context,
    model: &Model,
    mut fixed: Solution,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Solution {
    while let Some(Subproblem { repeat, coverage }) = next_subproblem(cx, model, &fixed)
        && !cx.is_done(incumbent)
    {
        // Nothing of a subproblem is offered, so the best so far must be good enough to be stopped at.
        complete_and_offer(cx, model, fixed.clone(), incumbent, rng);

        let allotted =
            (0..cx.instance.bounds.len()).map(|stock| fixed.stock_left(cx.instance, stock) / repeat).collect();
        let empty = Solution { allotted: Some(allotted), ..Solution::new(divided(&fixed.pool, repeat)) };
        let cx = Context { deadline: cx.after(0.8 * coverage.powf(1.5).max(0.3)), ..cx };
        let Some(mut solution) = best_start(cx, model, &empty, incumbent, rng) else { break };
        if solution.is_complete() {
            solution.release(solution.bins.len() - 1);
        }
        let patterns = fill_sheets(cx, model, solution, 0, incumbent, rng).bins;
        if patterns.is_empty() {
            break;
        }
        for bin in patterns {
            fixed.push(Bin { repeat: bin.repeat * repeat, ..bin });
        }
    }
    fixed
}

fn next_subproblem(cx: Context, model: &Model, solution: &Solution) -> Option<Subproblem> {
    let loads = sheet_loads(model, main_stock(cx, solution, MIN_SHEETS as usize)?);
    let sheets_for = |repeat: usize| -> f64 {
        solution.pool.iter().zip(&loads).map(|(count, load)| (count / repeat) as f64 * load).sum()
    };
    let sheets = sheets_for(1);
    let parts: usize = solution.pool.iter().sum();
    if sheets < MIN_SHEETS || parts < MIN_PARTS || parts as f64 > MANY_PARTS as f64 * sheets {
        return None;
    }
    let patterns = |repeat: usize| (sheets_for(repeat) - MIN_POOL).floor();
    let coverage = |repeat: usize| patterns(repeat) * repeat as f64 / sheets;
    let score = |repeat: usize| coverage(repeat) - PATTERN_PENALTY * patterns(repeat);
    let min_repeat = ((sheets / (MAX_PATTERNS + 1.0)) as usize).max(2);
    let tried = (min_repeat..=sheets as usize).step_by((sheets / 400.0) as usize + 1);
    let repeat = tried.max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
    if coverage(repeat) > 0.4 { Some(Subproblem { repeat, coverage: coverage(repeat) }) } else { None }
}

/// The sheet that is the best value, of those of which a solution has `pieces` left. Priorities and rolls rule out any.
pub fn main_stock(cx: Context, solution: &Solution, pieces: usize) -> Option<usize> {
    let instance = cx.instance;
    let stocks = 0..instance.bounds.len();
    if cx.by_priority || stocks.clone().any(|stock| instance.is_roll(stock)) {
        return None;
    }
    let price = |stock: &usize| instance.problem.stocks[*stock].cost_at(0.0) / instance.bounds[*stock].usable.area();
    stocks.filter(|&stock| solution.stock_left(instance, stock) >= pieces).min_by(|a, b| price(a).total_cmp(&price(b)))
}

/// For each item, the share of a sheet that one copy is expected to take.
pub fn sheet_loads(model: &Model, stock: usize) -> Vec<f64> {
    let capacity = EXPECTED_DENSITY * bound::capacity(model.instance, stock) / model.unit.powi(2);
    let load = |item: usize| match model.faces(item).next() {
        Some(face) => f64::from(face.body.view.area + face.body.size.powi(2)) / 2.0 / capacity,
        None => 0.0,
    };
    (0..model.instance.parts.len()).map(load).collect()
}
