//! Parts that need their sheet turned over: they are kept clear of the clamps on both faces, and gathered on few sheets.

use super::gather::Order;
use freenest_gcode::{Flip, FlipAxis};
use freenest_geometry::Rect;
use freenest_nest::{Layout, Listener, NestError, Options, Problem, Quantity, nest_from};

/// The shares of the budget for the plain nest, for those parts alone, and for the rest round them.
const PLAIN_SHARE: f64 = 0.45;
const ALONE_SHARE: f64 = 0.15;
const AROUND_SHARE: f64 = 0.4;

impl Order {
    /// Decides which mirrored parts are turned over, and where the keep-out zones lie on a sheet that is back up.
    pub fn prepare_for_flips(&mut self) {
        for stock in &mut self.nesting.stocks {
            stock.back_keep_out.clear();
        }
        let Some(machine) = self.profile.as_ref().map(|profile| &profile.machine) else { return };
        let nesting = &mut self.nesting;
        nesting.turn_over_mirrored_parts(machine);
        for material in &self.materials {
            if !nesting.is_two_sided || !material.parts.iter().any(|&part| nesting.parts[part].may_need_flip(machine)) {
                continue;
            }
            for &index in &material.stocks {
                let stock = &mut nesting.stocks[index];
                // A roll has no far end until it is nested. Work under a clamp is then reported as not made.
                if !stock.can_be_flipped() || (stock.is_roll() && machine.flip_axis == FlipAxis::Y) {
                    continue;
                }
                let over = Flip::new(machine.flip_axis, Vec::new()).pose(stock.outline(1.0).bbox());
                let turned = stock.keep_out.iter().map(|zone| Rect::around(zone.corners().map(over.transform())));
                stock.back_keep_out = turned.filter(|zone| !stock.keep_out.contains(zone)).collect();
            }
        }
    }
}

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
