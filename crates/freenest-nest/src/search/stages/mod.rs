//! The stages of the search, in order. Each is a function in a file of its own.
//!
//! A stage reads a [`Context`], which it cannot change. All that it may change is among its arguments.

mod batches;
mod construct;
mod context;
mod fill_sheets;
mod fillers;
mod overfill;
mod patterns;
mod rectangles;
mod shorten;
mod single_sheet;
mod warm_start;

use super::bound::LengthBound;
use super::boxes::Boxes;
use super::clock::Clock;
use super::incumbent::Incumbent;
use super::instance::Instance;
use super::mates::Mates;
use super::model::Model;
use super::settings::Settings;
use super::solution::{Bin, Solution};
use super::square;
use crate::Options;
use context::Context;
use fastrand::Rng;

/// The share of the budget for the required parts, when fillers follow.
const BEFORE_FILLERS: f64 = 0.6;
/// The seconds of the first round, and how many more each part adds to that. Later rounds double the time so far, so
/// a long search is as good as a short one when it is stopped early.
const FIRST_ROUND_SECONDS: f64 = 10.0;
const SECONDS_PER_PART: f64 = 0.02;
/// Parts that take more than this share of a sheet's area are not expected to fit on it.
const MAX_DENSITY: f64 = 0.93;

/// Runs every stage, offering what it finds to `incumbent`.
pub fn run(instance: &Instance, options: &Options, clock: &Clock, incumbent: &mut Incumbent) {
    let rng = &mut Rng::with_seed(options.seed);
    let boxes = &Boxes::new(instance);
    let deadline = if instance.has_fillers() { BEFORE_FILLERS } else { 1.0 };
    let mut cx = Context { instance, boxes, options, clock, deadline, by_priority: false };

    // A valid layout at once.
    let first = rectangles::complete_with_boxes(cx, Solution::new(instance.required()));
    incumbent.offer(&first, None);
    incumbent.bound = LengthBound::of(instance);
    cx.by_priority = instance.has_priorities() && !first.is_complete();

    // Rectangles. `tiled` holds the sheets that they fill, if that leaves anything for true shapes.
    let mut tiled = None;
    if rectangles::boxes_suffice(cx) {
        rectangles::pack_all(cx, deadline, incumbent, rng);
    } else {
        start_first_round(cx);
        let solution = rectangles::tile_sheets(cx, incumbent, rng);
        if !cx.is_done(incumbent) && !solution.is_complete() {
            tiled = Some(solution);
        }
    }

    // True shapes.
    let needs_shapes = !boxes.is_for_a_saw() && (tiled.is_some() || instance.has_fillers());
    let model = if needs_shapes { build_model(cx) } else { None };
    if let (Some(model), Some(tiled)) = (&model, &tiled) {
        nest_shapes(cx, model, tiled, incumbent, rng);
    }

    if instance.has_fillers() {
        fillers::add_fillers(cx, model.as_ref(), incumbent, rng);
    }
}

/// Nests all that the `tiled` sheets leave, round after round.
fn nest_shapes(cx: Context, model: &Model, tiled: &Solution, incumbent: &mut Incumbent, rng: &mut Rng) {
    // The best arrangements of the last sheet, which each round hands to the next.
    let elites = &mut Vec::new();
    let mut has_start = false;
    if let Some(start) = warm_start::load(cx, model) {
        has_start = incumbent.offer(&start, Some(model));
    }
    loop {
        let full_sheets_done = if has_start && has_movable_last_sheet(incumbent.solution()) {
            improve_incumbent(cx, model, elites, incumbent, rng)
        } else {
            build_from_scratch(cx, model, tiled.clone(), elites, incumbent, rng)
        };
        if let Some(solution) = full_sheets_done {
            shorten::shorten_last_sheet(cx, model, solution, elites, incumbent, rng);
        }
        square_up(cx, model, incumbent);
        if incumbent.is_optimal() || !cx.clock.next_round() {
            return;
        }
        has_start = true;
    }
}

/// A new solution whose last sheet is ready to be shortened, unless time runs out first.
fn build_from_scratch(
    cx: Context,
    model: &Model,
    tiled: Solution,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    let fixed = patterns::add_patterns(cx, model, tiled, incumbent, rng);
    let has_patterns = fixed.bins.iter().any(|bin| !bin.poses.is_empty());
    let solution = if let Some(solution) = batches::pack_in_batches(cx, model, &fixed, incumbent, rng) {
        solution
    } else if has_patterns && cx.is_done(incumbent) {
        construct::complete_and_offer(cx, model, fixed, incumbent, rng);
        return None;
    } else {
        construct::best_start(cx, model, &fixed, incumbent, rng)?
    };
    if solution.pieces() == fixed.pieces() + 1
        && solution.is_complete()
        && !single_sheet::has_cheaper(cx.instance, &solution)
    {
        return Some(solution);
    }
    let solution = single_sheet::try_all_parts(cx, model, solution, elites, incumbent, rng);
    let solution = overfill::overfill_and_trim(cx, model, &fixed, solution, elites, incumbent, rng);
    empty_last_sheet(cx, model, solution, fixed.bins.len(), elites, incumbent, rng)
}

/// The same from the best solution so far.
fn improve_incumbent(
    cx: Context,
    model: &Model,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    let solution = incumbent.solution().clone();
    let searched: usize = solution.bins.iter().filter(|bin| !bin.poses.is_empty()).map(|bin| bin.repeat).sum();
    if solution.is_complete() && searched == 1 && !single_sheet::has_cheaper(cx.instance, &solution) {
        return Some(solution);
    }
    let solution = single_sheet::try_all_parts(cx, model, solution, elites, incumbent, rng);
    empty_last_sheet(cx, model, solution, 0, elites, incumbent, rng)
}

/// Moves as much as it can from the last sheet to the others, and puts the rest on the cheapest stock. The first
/// `fixed` sheets stay as they are.
fn empty_last_sheet(
    cx: Context,
    model: &Model,
    mut solution: Solution,
    fixed: usize,
    elites: &mut Vec<Bin>,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    if cx.is_done(incumbent) || solution.bins.is_empty() {
        return None;
    }
    if solution.is_complete() {
        solution.release(solution.bins.len() - 1);
    }
    let full = fill_sheets::fill_sheets(cx, model, solution, fixed, incumbent, rng);
    let whole = construct::complete_and_offer(cx, model, full.clone(), incumbent, rng)?;
    single_sheet::try_without_small_stock(cx, model, &full, &whole, elites, incumbent, rng);
    if cx.is_done(incumbent) {
        return None;
    }
    let whole = single_sheet::try_remaining_parts(cx, model, &full, whole, elites, incumbent, rng);
    if cx.is_done(incumbent) { None } else { Some(whole) }
}

/// Takes out tilts that save nothing, even if time is up.
fn square_up(cx: Context, model: &Model, incumbent: &mut Incumbent) {
    for extra_length in [0.0, square::PANEL_EXTRA_LENGTH] {
        let mut solution = incumbent.solution().clone();
        square::square_up(model, &mut solution, extra_length, cx.clock.seconds());
        incumbent.offer(&solution, Some(model));
        if !incumbent.solution().bins.iter().flat_map(|bin| &bin.poses).any(|pose| square::is_tilted_panel(model, pose))
        {
            break;
        }
    }
}

/// Makes the first round short, unless the fillers need their share of the whole time.
fn start_first_round(cx: Context) {
    if !cx.instance.has_fillers() {
        let parts: usize = cx.instance.required().iter().sum();
        cx.clock.end_round_at(FIRST_ROUND_SECONDS.max(SECONDS_PER_PART * parts as f64));
    }
}

fn build_model(cx: Context) -> Option<Model> {
    let mut model = Model::new(cx.instance, Settings::default(), cx.clock)?;
    if cx.options.matches {
        model.mates = Mates::find(&model, cx.clock);
    }
    Some(model)
}

fn has_movable_last_sheet(solution: &Solution) -> bool {
    solution.bins.last().is_some_and(|last| !last.poses.is_empty())
}
