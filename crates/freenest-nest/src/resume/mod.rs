//! Nesting from a layout that is already there. Its pinned parts stay, and the rest move only if that saves stock.

mod settle;
mod unpinned;

pub use settle::settle;

use crate::layout::piece_count;
use crate::solve::Listener;
use crate::{Layout, NestError, Options, Placement, Problem, Sheet};
use unpinned::Unpinned;

/// The share of the budget for placing what is new, when the other parts may move afterwards.
const ADDING_SHARE: f64 = 0.3;
/// Moving parts must save this share of the stock.
const MIN_SAVING: f64 = 2e-4;
/// The most full sheets in which room is sought for new parts.
const MAX_REOPENED: usize = 12;

pub(crate) fn nest(
    problem: &Problem,
    start: &[Sheet],
    options: &Options,
    listener: Listener,
) -> Result<Layout, NestError> {
    let has_loose = start.iter().flat_map(|sheet| &sheet.placements).any(|placed| !placed.pinned);
    let has_new = Unpinned::new(problem, &all_pinned(start), &[]).has_work();
    let adding = if has_loose { ADDING_SHARE } else { 1.0 };
    let kept = with_new_parts(problem, start, &options.share(adding), listener)?;
    if !has_loose {
        return Ok(kept);
    }

    let all: Vec<usize> = (0..kept.sheets.len()).collect();
    let rest = options.share(if has_new { 1.0 - ADDING_SHARE } else { 1.0 });
    let to_beat = LayoutCost::of(problem, &kept);
    let or_kept = |moved: Layout| if LayoutCost::of(problem, &moved).beats(&to_beat) { moved } else { kept.clone() };
    let never_worse: Listener = &|progress, best| listener(progress, &|| or_kept(best()));
    let moved = Unpinned::new(problem, &kept.sheets, &all).nest(&rest, never_worse);
    Ok(moved.map_or_else(|_| kept.clone(), or_kept))
}

fn all_pinned(sheets: &[Sheet]) -> Vec<Sheet> {
    let mut sheets = sheets.to_vec();
    for sheet in &mut sheets {
        for placed in &mut sheet.placements {
            placed.pinned = true;
        }
    }
    sheets
}

/// Moves nothing. A full sheet may be on the machine, so it takes new parts only if that saves a piece of stock.
fn with_new_parts(
    problem: &Problem,
    start: &[Sheet],
    options: &Options,
    listener: Listener,
) -> Result<Layout, NestError> {
    let fixed = all_pinned(start);
    let last = start.len() - 1;
    let spare = |index: &usize| {
        let sheet = &start[*index];
        problem.stocks[sheet.stock].form.outline(0.0).area() - sheet.part_area(problem)
    };
    let mut roomiest: Vec<usize> = (0..last).collect();
    roomiest.sort_by(|a, b| spare(b).total_cmp(&spare(a)));
    roomiest.truncate(MAX_REOPENED);
    roomiest.push(last);

    let share = options.share(if last > 0 { 0.5 } else { 1.0 });
    let nest_in = |open: &[usize]| Unpinned::new(problem, &fixed, open).nest(&share, listener);
    // A saw may be unable to reach the room that a sheet has left.
    let mut best = nest_in(&[last]).or_else(|_| nest_in(&[]))?;
    if last > 0 && (piece_count(&best.sheets) > piece_count(start) || !best.unplaced.is_empty()) {
        let is_cheaper =
            |other: &Layout| piece_count(&other.sheets) < piece_count(&best.sheets) || other.placed() > best.placed();
        if let Ok(other) = nest_in(&roomiest)
            && is_cheaper(&other)
        {
            best = other;
        }
    }

    let is_loose = |placed: &Placement| {
        let loose = Placement { pinned: false, ..*placed };
        start.iter().any(|sheet| sheet.placements.contains(&loose))
    };
    let is_pinned_too = |placed: &Placement| start.iter().any(|sheet| sheet.placements.contains(placed));
    for placed in best.sheets.iter_mut().flat_map(|sheet| &mut sheet.placements) {
        placed.pinned &= is_pinned_too(placed) || !is_loose(placed);
    }
    Ok(best)
}

/// What a layout leaves out and takes. Less is better.
struct LayoutCost {
    /// The area of the unplaced parts of each priority, the highest first.
    missing: Vec<f64>,
    cost: f64,
    /// The area of the fillers, negated.
    unfilled: f64,
    stock_area: f64,
}

impl LayoutCost {
    fn of(problem: &Problem, layout: &Layout) -> LayoutCost {
        let area = |item: usize| problem.items[item].shape.area();
        let cost =
            |sheet: &Sheet| sheet.repeat as f64 * problem.stocks[sheet.stock].cost_at(sheet.used_length(problem));
        LayoutCost {
            missing: layout.unplaced_areas(problem, area),
            cost: layout.sheets.iter().map(cost).sum(),
            unfilled: -layout.filler_area(problem, area),
            stock_area: layout.usage(problem).stock_area,
        }
    }

    fn beats(&self, other: &LayoutCost) -> bool {
        let figures =
            |cost: &LayoutCost| [cost.missing.clone(), vec![cost.cost, cost.unfilled, cost.stock_area]].concat();
        for (ours, theirs) in figures(self).into_iter().zip(figures(other)) {
            if (ours - theirs).abs() > MIN_SAVING * theirs.abs() {
                return ours < theirs;
            }
        }
        false
    }
}
