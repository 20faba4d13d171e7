//! Expresses common-line cutting as a gap and allowances, which is all that the methods know.

use crate::Problem;

/// The gap becomes the least kerf. A part that shares no cut carries the rest of the old gap round itself.
pub(crate) fn narrowed(mut problem: Problem) -> Problem {
    let whole = problem.gap;
    problem.gap = problem.items.iter().filter_map(|item| item.kerf).fold(whole, f64::min);
    for item in &mut problem.items {
        item.allowance += item.kerf.map_or(whole - problem.gap, |kerf| kerf.min(whole) - problem.gap);
    }
    for zone in problem.stocks.iter_mut().flat_map(|stock| &mut stock.keep_out) {
        *zone = zone.grown(whole - problem.gap);
    }
    problem
}
