//! Gathers the parts that need their sheet turned over on few sheets.

use freenest_nest::{Layout, Listener, NestError, Options, Problem, Quantity, nest_from};

/// The shares of the budget for the plain nest, for those parts alone, and for the rest round them.
const PLAIN_SHARE: f64 = 0.45;
const ALONE_SHARE: f64 = 0.15;
const AROUND_SHARE: f64 = 0.4;

/// The gathered layout, unless it would take more stock than the plain one. `two_sided` marks items.
pub(super) fn nest(
    problem: &Problem,
    two_sided: &[bool],
    options: &Options,
    listener: Listener,
) -> Result<Layout, NestError> {
    let flipped_sheets = |layout: &Layout| -> usize {
        let sheets = layout.sheets.iter().filter(|sheet| sheet.placements.iter().any(|placed| two_sided[placed.item]));
        sheets.map(|sheet| sheet.repeat).sum()
    };
    let cost = |layout: &Layout| -> f64 {
        layout
            .sheets
            .iter()
            .map(|sheet| sheet.repeat as f64 * problem.stocks[sheet.stock].cost_at(sheet.used_length(problem)))
            .sum()
    };
    let plain = nest_from(problem, &[], &options.share(PLAIN_SHARE), listener)?;
    if flipped_sheets(&plain) <= 1 {
        let better = nest_from(problem, &plain.sheets, &options.share(1.0 - PLAIN_SHARE), listener)?;
        return Ok(if flipped_sheets(&better) <= 1 || cost(&better) < cost(&plain) { better } else { plain });
    }

    let mut alone = problem.clone();
    for (item, &is_two_sided) in alone.items.iter_mut().zip(two_sided) {
        if !is_two_sided {
            item.quantity = Quantity::Exactly(0);
        }
    }
    let mut start = nest_from(&alone, &[], &options.share(ALONE_SHARE), &|_, _| {})?.sheets;
    for placed in start.iter_mut().flat_map(|sheet| &mut sheet.placements) {
        placed.pinned = true;
    }
    let mut gathered = nest_from(problem, &start, &options.share(AROUND_SHARE), listener)?;
    for placed in gathered.sheets.iter_mut().flat_map(|sheet| &mut sheet.placements) {
        placed.pinned = false;
    }

    let is_better = flipped_sheets(&gathered) < flipped_sheets(&plain)
        && cost(&gathered) <= cost(&plain) * (1.0 + 1e-9)
        && gathered.placed() >= plain.placed();
    Ok(if is_better { gathered } else { plain })
}
