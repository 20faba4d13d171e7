//! From a sheet to a toolpath: features to operations, then tabs, then the order, then each operation's moves.

use crate::builder::Builder;
use crate::holding::{Holding, PartsToFree};
use crate::operations::contour::{self, ContourCut};
use crate::operations::part::{PartCopy, PartPlan};
use crate::operations::{Context, Moves, Operation, precedence, scrap};
use crate::sequence::{self, Strategy};
use crate::toolpath::{Step, Toolpath};
use crate::{common_lines, tabs};
use freenest_geometry::Point;
use freenest_machine::setup::{GAP_TOLERANCE, Setup};
use freenest_machine::{Machine, MachiningError};
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// `rejected` holds a part once for each plan of it that has failed verification. Such a part starts elsewhere, and gets
/// no controller compensation.
pub fn plan(machine: &Machine, setup: &Setup, rejected: &[usize]) -> Result<Toolpath, MachiningError> {
    let mut warnings = Vec::new();
    let parts = plan_parts(machine, setup)?;
    let mut contours = contour::place(machine, setup, &parts, rejected);
    let tabs = tabs::place(machine, setup, &parts, &mut contours, &mut warnings);

    let mut operations = contour::operations(machine, setup, &contours);
    for (part, plan) in parts.iter().enumerate() {
        plan.place(PartCopy::new(machine, setup, part, &mut operations, &mut warnings))?;
    }
    operations.extend(scrap::slug_operations(machine, setup, &contours, &tabs));
    let hosts = contour::hosts(setup, &contours);
    precedence::link(&mut operations, &hosts);
    let order = sequence::sequence(&operations, &hosts, &strategy(machine, setup));
    let freeing = order.iter().map(|&index| &operations[index]).filter(|operation| operation.frees_part);
    let wanted: Vec<usize> = freeing.map(|operation| operation.part).collect();
    let holding =
        Holding::new(&PartsToFree { machine, setup, contours: &contours, tabs: &tabs, hosts: &hosts, wanted: &wanted });
    let order = sequence::freeing_in_turn(&operations, &order, &holding.order);
    let operations = sequence::arranged(operations, order);
    if setup.sheet.shares_cuts {
        common_lines::share(machine, &mut contours, &operations, &hosts);
    }

    let mut out = Builder::new(machine, setup, &tabs, &holding);
    add_moves(&mut out, &operations, &contours, rejected)?;
    for cut in scrap::final_cuts(machine, setup, &parts, &contours, &tabs) {
        out.part = None;
        out.rejections = 0;
        out.start_operation(&cut.settings)?;
        cut.add_moves(&mut out, &Context { contours: &contours, next: None })?;
    }
    let steps = out.finish(&mut warnings);
    let shared = contours.into_iter().filter_map(|cut| cut.remaining).flat_map(|remaining| remaining.shared).collect();
    Ok(Toolpath { steps, warnings, shared })
}

/// A place where two parts, or a part and a keep-out zone, are nearer than `gap`.
pub fn closer_than(setup: &Setup, gap: f64) -> Option<Point> {
    let Setup { shapes, solids, index, .. } = setup;
    (0..shapes.len()).into_par_iter().find_map_first(|part| {
        let mut later = index.meeting(solids[part].bbox().grown(gap)).filter(|&other| other > part);
        later.find_map(|other| solids[part].conflict(&solids[other], gap, GAP_TOLERANCE))
    })
}

/// The plan of each part. Copies share one, unless other parts lie in different holes of them.
fn plan_parts(machine: &Machine, setup: &Setup) -> Result<Vec<Arc<PartPlan>>, MachiningError> {
    let mut first_copies = Vec::new();
    let mut types = Vec::new();
    let mut known = HashMap::new();
    for (part, placed) in setup.sheet.parts.iter().enumerate() {
        let key = (Arc::as_ptr(&placed.part), &setup.occupied_holes[part]);
        let part_type = *known.entry(key).or_insert(first_copies.len());
        if part_type == first_copies.len() {
            first_copies.push(part);
        }
        types.push(part_type);
    }

    let planned: Vec<_> = first_copies.par_iter().map(|&part| PartPlan::new(machine, setup, part)).collect();
    let mut plans = Vec::new();
    for plan in planned {
        plans.push(Arc::new(plan?));
    }
    Ok(types.into_iter().map(|part_type| plans[part_type].clone()).collect())
}

fn strategy(machine: &Machine, setup: &Setup) -> Strategy {
    let part_by_part = machine.process.beam().is_some() && !setup.sheet.shares_cuts;
    let part_areas = machine.small_first.then(|| setup.shapes.iter().map(|shape| shape.area()).collect());
    Strategy { part_by_part, part_areas }
}

fn add_moves(
    out: &mut Builder,
    operations: &[Operation],
    contours: &[ContourCut],
    rejected: &[usize],
) -> Result<(), MachiningError> {
    let mut before: Option<&Operation> = None;
    for (index, operation) in operations.iter().enumerate() {
        out.part = Some(operation.part);
        out.rejections = rejected.iter().filter(|&&part| part == operation.part).count();
        out.start_operation(&operation.settings)?;
        if before.is_none_or(|before| before.part != operation.part || before.settings.tool != operation.settings.tool)
        {
            out.steps.push(Step::Part(operation.part));
        }
        let next = operations.get(index + 1).filter(|_| out.rejections == 0).map(|next| next.at);
        operation.moves.add_moves(out, &Context { contours, next })?;
        before = Some(operation);
    }
    Ok(())
}
