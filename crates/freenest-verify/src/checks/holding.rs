//! What the profile says is held stays held, and nothing is cut after it is loose.

use super::coverage::PartProgress;
use super::enclosure::Enclosures;
use super::samples::{self, MoveSample};
use super::tabs;
use crate::entries::{self, Entry};
use crate::read::Move;
use crate::simulation::Simulation;
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Contour, Point};
use freenest_machine::ProgramFault;
use freenest_machine::process::Process;
use rayon::prelude::*;

/// How far a cut must go below what is left, in mm, to count as cutting it.
const MIN_CUT: f64 = 0.05;
const CUT_WHILE_LOOSE: &str = "it cuts a piece that is already loose";

/// A part or a slug that nothing holds.
struct LoosePiece<'a> {
    edge: &'a Contour,
    /// The last line of the cut that freed it.
    since: usize,
    /// The part, if it is one and not a slug.
    part: Option<usize>,
}

pub fn check(simulation: &Simulation, entries: &[Entry], progress: &[PartProgress]) -> Vec<ProgramFault> {
    let check_part = |(part, progress)| loose_pieces(simulation, entries, part, progress);
    let by_part: Vec<_> = progress.par_iter().enumerate().map(check_part).collect();
    let mut faults = Vec::new();
    let mut loose = Vec::new();
    for found in by_part {
        match found {
            Ok(pieces) => loose.extend(pieces),
            Err(fault) if faults.is_empty() => faults.push(fault),
            Err(_) => {}
        }
    }
    faults.extend(late_work(simulation, &loose, progress).or_else(|| cut_in_a_slug(simulation, entries, &loose)));
    faults
}

/// The pieces that come loose, if the part is held as it should be.
fn loose_pieces<'a>(
    simulation: &'a Simulation,
    entries: &[Entry],
    part: usize,
    progress: &PartProgress,
) -> Result<Vec<LoosePiece<'a>>, ProgramFault> {
    let Simulation { machine, setup, trace, .. } = simulation;
    let shape = &setup.shapes[part];
    let has_skin = machine.process.mill().is_some_and(|mill| mill.skin.is_some());
    let mut loose = Vec::new();
    for (index, edge) in shape.contours().enumerate() {
        let Some(cut) = progress.edges.get(&index) else { continue };
        let is_outline = index == 0;
        if is_outline && setup.is_held_by_table[part] {
            continue;
        }
        let tabs = machine.tabs.map_or(0, |tabs| tabs::count(simulation, tabs, edge));
        let line = cut.finished.line;
        let at = edge.vertices[0].at;
        if let Some(settings) = machine.tabs
            && is_outline
        {
            // A comment cannot excuse a missing tab, but one that promises more than there are is a fault too.
            let mut wanted = trace.stated_tabs.get(&part).copied().unwrap_or(1);
            if tabs < settings.min_count && !setup.sheet.is_earlier_release() {
                wanted = wanted.max(tabs::firm_places(simulation, settings, part));
            }
            if tabs < wanted {
                let what = format!("a part is left with {tabs} of its {wanted} tabs; are they gone, or too low?");
                return Err(simulation.fault(line, &what, at));
            }
        }
        if is_outline && has_skin && tabs == 0 && entries::last_line(entries, cut.last_started) >= line {
            return Err(simulation.fault(line, "a part is freed in one go, without its skin", at));
        }
        if tabs == 0 && cut.is_whole {
            loose.push(LoosePiece { edge, since: entries::last_line(entries, line), part: is_outline.then_some(part) });
        }
    }
    Ok(loose)
}

/// The parts that should be held by tabs, and are left loose. The error is one that had a firm place for a tab.
pub fn loose_despite_tabs(simulation: &Simulation, enclosures: &Enclosures) -> Result<Vec<usize>, ProgramFault> {
    let Simulation { machine, setup, .. } = simulation;
    let Some(tabs) = machine.tabs else { return Ok(Vec::new()) };
    let mut loose = Vec::new();
    for (part, shape) in setup.shapes.iter().enumerate() {
        let Some(line) = enclosures.freeing_line(part) else { continue };
        if tabs::firm_places(simulation, tabs, part) > 0 {
            let what = "it cuts free the scrap that a part's tabs end in";
            return Err(simulation.fault(line, what, shape.outer.vertices[0].at));
        }
        loose.push(part);
    }
    Ok(loose)
}

/// Work on a loose part, or on the parts within a loose piece.
fn late_work(simulation: &Simulation, loose: &[LoosePiece], progress: &[PartProgress]) -> Option<ProgramFault> {
    let setup = simulation.setup;
    loose.par_iter().find_map_first(|piece| {
        let is_loose_too = |&inner: &usize| !setup.is_held_by_table[inner];
        let parts = setup.parts_inside(piece.edge, piece.part).filter(is_loose_too).chain(piece.part);
        let last = parts.filter_map(|part| progress[part].last_cut).max_by_key(|cut| cut.line)?;
        (last.line > piece.since).then(|| simulation.fault(last.line, CUT_WHILE_LOOSE, last.at))
    })
}

/// Any other cut in a loose slug.
fn cut_in_a_slug(simulation: &Simulation, entries: &[Entry], loose: &[LoosePiece]) -> Option<ProgramFault> {
    let Simulation { machine, setup, .. } = simulation;
    let index: BoxIndex = loose.iter().map(|piece| piece.edge.bbox()).collect();
    let cut_reach = machine.cut_reach();
    let check_move = |step: &Move| {
        let is_in_slug = |piece: &LoosePiece, at: Point| {
            piece.part.is_none()
                && piece.since < step.line
                && piece.edge.contains(at)
                && piece.edge.distance_to(at) > cut_reach
        };
        let cuts_a_slug = |&MoveSample { at, z }: &MoveSample| {
            let least_height = match machine.process {
                Process::Mill(_) => z.max(-setup.thickness) + MIN_CUT,
                Process::Beam(_) => -0.5,
            };
            index.around(at, 0.0).any(|piece| is_in_slug(&loose[piece], at))
                && !simulation.is_down_to(at, step.line, least_height)
        };
        let radius = machine.tools[machine.tool_index(step.tool).unwrap_or(0)].radius;
        let sample = samples::along_move(step, 0.5 * radius, radius).find(cuts_a_slug)?;
        Some(simulation.fault(step.line, CUT_WHILE_LOOSE, sample.at))
    };
    entries.par_iter().find_map_first(|entry| entry.moves.iter().find_map(check_move))
}
