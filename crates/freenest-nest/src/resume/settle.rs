//! Clears a sheet on which parts were moved by hand, moving as few as will do.

use crate::grain::Aligned;
use crate::numeric::degrees_apart;
use crate::{Budget, Options, Placement, Problem, Quantity, Rotation, Sheet, faults, nest_from, search};
use freenest_geometry::Pose;

/// The work for finding room for the parts that pushing cannot clear.
const EFFORT: f64 = 0.3;

/// The sheet with its parts pushed clear of each other and of the edge. Pinned parts stay, even where they are at
/// fault. A part for which there is no room is left out.
pub fn settle(problem: &Problem, sheet: &Sheet) -> Sheet {
    let alone = of_one_sheet(problem, sheet);
    let mut own = Sheet::new(0, sheet.placements.clone());
    for placed in &mut own.placements {
        if !placed.pinned {
            turn_by_its_rule(&alone, placed);
        }
    }

    let faulty = faulty_loose_parts(&alone, &own);
    if !faulty.is_empty() {
        let loose: Vec<usize> = (0..own.placements.len()).filter(|&index| !own.placements[index].pinned).collect();
        let near: Vec<usize> = loose.iter().copied().filter(|&index| is_near(&alone, &own, index, &faulty)).collect();
        let aligned = Aligned::new(&alone);
        let is_clear = |pushed: &Sheet| faulty_loose_parts(&alone, &aligned.restored_sheet(pushed.clone())).is_empty();
        let pushed = search::separate_sheet(
            &aligned.problem,
            &aligned.aligned_sheet(own.clone()),
            &[&faulty, &near, &loose],
            &is_clear,
        );
        own = match pushed {
            Some(pushed) => aligned.restored_sheet(pushed),
            None => nested_again(&alone, own),
        };
    }
    Sheet { placements: own.placements, ..*sheet }
}

/// The problem of which this sheet is the whole.
fn of_one_sheet(problem: &Problem, sheet: &Sheet) -> Problem {
    let mut alone = problem.clone();
    alone.stocks = vec![problem.stocks[sheet.stock].clone()];
    alone.stocks[0].quantity = Some(1);
    for item in &mut alone.items {
        item.quantity = Quantity::Exactly(0);
    }
    for placed in &sheet.placements {
        alone.items[placed.item].quantity = Quantity::Exactly(alone.items[placed.item].required() + 1);
    }
    alone
}

fn turn_by_its_rule(problem: &Problem, placed: &mut Placement) {
    let item = &problem.items[placed.item];
    let center = placed.bbox(problem).center();
    let before = placed.pose;
    placed.pose.mirror = if item.mirror { before.mirror } else { item.face_down };
    if let Some(rule @ Rotation::Listed(angles)) = item.rotation_on(&problem.stocks[0]).as_ref()
        && !rule.allows(before.rotation)
    {
        let off = |angle: &f64| degrees_apart(before.rotation, *angle);
        placed.pose.rotation = angles.iter().copied().min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or_default();
    }
    if placed.pose != before {
        placed.pose = placed.pose.then(&Pose::shift(center - placed.bbox(problem).center()));
    }
}

fn faulty_loose_parts(problem: &Problem, sheet: &Sheet) -> Vec<usize> {
    let mut found: Vec<usize> = faults(problem, sheet, 0).into_iter().flat_map(|flaw| flaw.placements).collect();
    found.retain(|&index| !sheet.placements[index].pinned);
    found.sort_unstable();
    found.dedup();
    found
}

fn is_near(problem: &Problem, sheet: &Sheet, index: usize, others: &[usize]) -> bool {
    let own = sheet.placements[index].bbox(problem);
    let reach = own.grown(problem.gap + 0.5 * own.width().min(own.height()));
    others.iter().any(|&other| reach.intersects(sheet.placements[other].bbox(problem)))
}

/// Takes parts off, the last first, until the rest pass the check, and nests them in the room that is left.
fn nested_again(problem: &Problem, mut sheet: Sheet) -> Sheet {
    while let Some(&last) = faulty_loose_parts(problem, &sheet).last() {
        sheet.placements.remove(last);
    }
    let mut fixed = sheet.clone();
    for placed in &mut fixed.placements {
        placed.pinned = true;
    }
    let start = if fixed.placements.is_empty() { Vec::new() } else { vec![fixed] };
    let options = Options { budget: Budget::Effort(EFFORT), ..Options::default() };
    let found = nest_from(problem, &start, &options, &|_, _| {}).unwrap_or_default();
    sheet.placements.extend(found.sheets.iter().flat_map(|found| &found.placements).filter(|placed| !placed.pinned));
    sheet
}
