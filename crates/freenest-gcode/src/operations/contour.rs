//! Cutting through along an outline or a hole, and clearing the onion skin that may be left.

use super::part::{PartContext, PartPlan};
use super::pocket::Pocket;
use super::{Context, CutSettings, Moves, Operation, Stage};
use crate::builder::Builder;
use crate::common_lines::{self, Remaining};
use crate::paths::center::CenterPath;
use crate::paths::offset::{self, in_cutting_direction, waste_side};
use crate::paths::unreached::{self, Unreached};
use crate::toolpath::Step;
use crate::{beam, mill};
use freenest_geometry::{Contour, Shape};
use freenest_machine::process::Process;
use freenest_machine::setup::Setup;
use freenest_machine::{Machine, MachiningError};
use rayon::prelude::*;
use std::sync::Arc;

/// A contour of a part that is to be cut through.
pub struct PartContour {
    /// Among the part's contours. The outline is 0.
    pub index: usize,
    pub settings: CutSettings,
}

/// A closed path of the tool's centre, in the part's own frame.
pub struct ContourPath {
    pub path: Contour,
    /// That of the roughing passes, if there is a finishing pass.
    pub roughing: Option<Contour>,
    pub settings: CutSettings,
    pub is_outline: bool,
    /// Whether it is a hole whose slug is milled away.
    pub is_cleared: bool,
    /// Whether the controller is to offset it.
    pub is_compensated: bool,
}

/// The paths for one contour, and what they cannot reach.
pub struct ContourPaths {
    pub paths: Vec<ContourPath>,
    pub unreached: Vec<Unreached>,
}

pub struct PlannedContours {
    pub paths: Vec<ContourPath>,
    /// What clears small holes, so that they leave no slug.
    pub slug_pockets: Vec<Pocket>,
}

/// A [`ContourPath`] on the sheet, in its direction of travel.
pub struct ContourCut {
    pub part: usize,
    pub path: CenterPath,
    pub roughing: Option<CenterPath>,
    pub settings: CutSettings,
    pub radius: f64,
    pub is_outline: bool,
    /// Whether it is a hole with other parts in it.
    pub has_parts_inside: bool,
    pub is_cleared: bool,
    pub is_compensated: bool,
    /// The Z down to which it is cut before the last pass, if it gets an onion skin.
    pub skin_top: Option<f64>,
    /// For an outline on a sheet whose parts share cuts.
    pub remaining: Option<Remaining>,
}

pub fn plan(
    part: &mut PartContext,
    mut contours: Vec<PartContour>,
    occupied_holes: &[usize],
) -> Result<PlannedContours, MachiningError> {
    let PartContext { machine, shape, .. } = *part;
    let wall = |contour: &PartContour| if contour.index == 0 { &shape.outer } else { &shape.holes[contour.index - 1] };
    for hole in contours.iter_mut().filter(|contour| contour.index > 0) {
        let radius = machine.tools[hole.settings.tool].radius;
        part.floors.start_area(&Shape::from(wall(hole).clone()), radius, &mut hole.settings);
    }
    let paths_of = |contour: &PartContour| match &machine.process {
        Process::Mill(mill) => mill::contour::paths(machine, mill, wall(contour), contour.settings),
        Process::Beam(_) => plain_paths(machine, wall(contour), contour.settings),
    };
    let all: Vec<ContourPaths> = contours.par_iter().map(paths_of).collect();

    let mut planned = PlannedContours { paths: Vec::new(), slug_pockets: Vec::new() };
    for (ContourPaths { mut paths, unreached }, contour) in all.into_iter().zip(&contours) {
        let size = wall(contour).bbox();
        if contour.index == 0 {
            // An outline's other paths run round bays whose mouths are too narrow for the cutter.
            if let Some(largest) = paths.iter_mut().max_by(|a, b| a.path.signed_area().total_cmp(&b.path.signed_area()))
            {
                largest.is_outline = true;
            }
        } else if let (Some(mill), Some(first)) = (machine.process.mill(), paths.first())
            && size.width().max(size.height()) <= mill.max_cleared_hole
            && !occupied_holes.contains(&contour.index)
        {
            let settings = first.settings;
            let region = Shape::from(wall(contour).clone());
            if let Some(rings) = mill::pocket::slug_rings(mill, &region, machine.tools[settings.tool].radius)? {
                planned.slug_pockets.push(Pocket { region, settings, rings });
            }
            for path in &mut paths {
                path.is_cleared = true;
            }
        }
        planned.paths.extend(paths);
        part.warn_of_unreached(unreached, &contour.settings);
    }
    Ok(planned)
}

/// The wall offset by the tool's radius, and no more.
fn plain_paths(machine: &Machine, wall: &Contour, settings: CutSettings) -> ContourPaths {
    let radius = machine.tools[settings.tool].radius;
    let paths = offset::tool_paths(radius, |by| wall.offset(by));
    ContourPaths {
        unreached: unreached::along(&machine.process, wall, &paths, radius),
        paths: paths
            .iter()
            .map(|path| ContourPath::new(offset::with_slight_corners_mitred(path, radius), settings))
            .collect(),
    }
}

impl ContourPath {
    pub fn new(path: Contour, settings: CutSettings) -> ContourPath {
        ContourPath { path, roughing: None, settings, is_outline: false, is_cleared: false, is_compensated: false }
    }
}

/// The contours of every part, on the sheet.
pub fn place(
    machine: &Machine,
    setup: &Setup,
    parts: &[Arc<PartPlan>],
    offset_in_program: &[usize],
) -> Vec<ContourCut> {
    let waste_side = waste_side(machine);
    let skin = machine.process.mill().and_then(|mill| mill.skin);
    let place = |part: usize, contour: &ContourPath| {
        let pose = &setup.sheet.parts[part].pose;
        let radius = machine.tools[contour.settings.tool].radius;
        let path = in_cutting_direction(machine, &contour.path, pose);
        let roughing = contour.roughing.as_ref().map(|roughing| in_cutting_direction(machine, roughing, pose));
        let has_parts_inside = !contour.is_outline && setup.parts_inside(&path, Some(part)).next().is_some();
        let needs_holding = has_parts_inside || (contour.is_outline && !setup.is_held_by_table[part]);
        ContourCut {
            part,
            path: CenterPath::new(&path, waste_side, radius, contour.is_compensated),
            roughing: roughing.map(|roughing| CenterPath::new(&roughing, waste_side, radius, false)),
            settings: contour.settings,
            radius,
            is_outline: contour.is_outline,
            has_parts_inside,
            is_cleared: contour.is_cleared,
            is_compensated: contour.is_compensated && !offset_in_program.contains(&part),
            skin_top: skin.filter(|_| needs_holding).map(|skin| skin.min(setup.thickness / 2.0) - setup.thickness),
            remaining: None,
        }
    };
    let of_part = |(part, plan): (usize, &Arc<PartPlan>)| -> Vec<ContourCut> {
        plan.contours.iter().map(|contour| place(part, contour)).collect()
    };
    parts.par_iter().enumerate().flat_map_iter(of_part).collect()
}

/// For each part, the smallest part that has a hole round it.
pub fn hosts(setup: &Setup, contours: &[ContourCut]) -> Vec<Option<usize>> {
    let mut hosts = vec![None; setup.shapes.len()];
    let mut holes: Vec<&ContourCut> = contours.iter().filter(|cut| cut.has_parts_inside).collect();
    holes.sort_by(|a, b| b.path.bbox.area().total_cmp(&a.path.bbox.area()));
    for hole in holes {
        for inner in setup.parts_inside(&hole.path.contour(), Some(hole.part)) {
            if setup.solids[inner].bbox().area() < setup.solids[hole.part].bbox().area() {
                hosts[inner] = Some(hole.part);
            }
        }
    }
    hosts
}

pub fn operations(machine: &Machine, setup: &Setup, contours: &[ContourCut]) -> Vec<Operation> {
    let mut operations = Vec::new();
    for (contour, cut) in contours.iter().enumerate() {
        let operation = |stage: Stage, pass: Pass| {
            let moves = ContourMoves { contour, pass };
            let mut operation = Operation::new(cut.part, cut.settings, stage, cut.path.bbox.center(), moves);
            operation.frees_part = cut.is_outline && stage == Stage::Free;
            if cut.is_outline && setup.sheet.shares_cuts {
                operation.fixed_order = Some(common_lines::order_key(&cut.path));
            }
            operation
        };
        let states_tabs = cut.is_outline && machine.tabs.is_some() && !setup.is_held_by_table[cut.part];
        let main = Pass::Main { states_tabs };
        if cut.skin_top.is_some() {
            operations.push(operation(Stage::AboveSkin, main));
            operations.push(operation(Stage::Free, Pass::Skin));
        } else if cut.is_outline || cut.has_parts_inside {
            operations.push(operation(Stage::Free, main));
        } else {
            operations.push(operation(Stage::Hole, main));
        }
    }
    operations
}

struct ContourMoves {
    /// Its index among the sheet's.
    contour: usize,
    pass: Pass,
}

enum Pass {
    /// Down to the skin, or else through. A comment may tell the operator how many tabs it leaves.
    Main {
        states_tabs: bool,
    },
    Skin,
}

impl Moves for ContourMoves {
    fn add_moves(&self, out: &mut Builder, context: &Context) -> Result<(), MachiningError> {
        let cut = &context.contours[self.contour];
        if let Pass::Main { states_tabs: true } = self.pass {
            out.steps.push(Step::Tabs { part: cut.part, count: cut.path.tabs.len() });
        }
        match (&out.machine.process, &self.pass) {
            (Process::Mill(mill), Pass::Main { .. }) => mill::contour::cut(out, mill, cut, context.next),
            (Process::Mill(mill), Pass::Skin) => mill::contour::clear_skin(out, mill, cut, context.next),
            (Process::Beam(beam), _) => beam::contour::cut(out, beam, cut, context.next),
        }
    }
}
