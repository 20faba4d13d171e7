//! The faults that show in one move: rapids, the spindle, depth, and clamps.

use super::{fault_if, first_broken};
use crate::read::{Move, Trace};
use crate::simulation::{GOUGE_TOLERANCE, Removal, Z_TOLERANCE, fault_at};
use freenest_geometry::{Contour, Rect, Segment};
use freenest_machine::process::{Beam, Mill, Process};
use freenest_machine::setup::Setup;
use freenest_machine::tool::ToolShape;
use freenest_machine::{Machine, ProgramFault};
use rayon::prelude::*;

/// How far outside the machine's travel a move may go, beyond the cut's own reach from a part at the sheet's edge.
const OVERTRAVEL: f64 = 25.0;

pub fn check(machine: &Machine, setup: &Setup, trace: &Trace) -> Result<(), ProgramFault> {
    let limits = setup.zero.travel.map(|travel| travel.grown(OVERTRAVEL + 2.0 * machine.cut_reach()));
    let fault = trace.moves.par_iter().enumerate().find_map_first(|(index, step)| {
        let before = index.checked_sub(1).map(|index| &trace.moves[index]);
        let what = match &machine.process {
            Process::Mill(mill) => of_mill(machine, mill, setup, step, before),
            Process::Beam(beam) => of_beam(machine, beam, setup, trace, step),
        };
        Some(fault_at(setup, step.line, what.or_else(|| collision(machine, setup, limits, step))?, step.path.end))
    });
    if let Some(fault) = fault {
        return Err(fault);
    }
    if let (Process::Mill(_), Some(last)) = (&machine.process, trace.moves.last())
        && last.z[1] <= Z_TOLERANCE
    {
        return Err(ProgramFault::new(trace.last_line, "the program ends with the tool in the stock", None));
    }
    Ok(())
}

fn of_mill(machine: &Machine, mill: &Mill, setup: &Setup, step: &Move, before: Option<&Move>) -> Option<&'static str> {
    let [from, to] = step.z;
    if before.is_none_or(|before| before.tool != step.tool) && from <= Z_TOLERANCE {
        return Some("the tool is changed or first placed while it is down in the stock");
    }
    if from.is_nan() && before.is_some_and(|before| before.z[1] <= Z_TOLERANCE) {
        return Some("the file before this one ends with the tool in the stock");
    }
    if step.feed.is_none() {
        return first_broken([
            fault_if(!step.is_vertical() && step.lowest() <= Z_TOLERANCE, "a rapid travels in the stock"),
            fault_if(to < -Z_TOLERANCE && to < from && !step.in_cycle, "a rapid plunges into the stock"),
        ]);
    }
    if Removal::of(machine, setup, step) == Removal::None {
        return None;
    }
    let Some(tool) = machine.tool_index(step.tool).map(|tool| &machine.tools[tool]) else {
        return Some("it cuts with no tool loaded");
    };
    let is_register = |part: usize| setup.sheet.parts.get(part).is_some_and(|part| part.is_register);
    let is_register_hole =
        setup.sheet.is_back && step.is_vertical() && setup.index.around(step.path.end, 0.0).any(is_register);
    let max_depth = if is_register_hole {
        machine.register_depth(setup.thickness)
    } else {
        setup.thickness + mill.breakthrough + tool.tip
    };
    // An engraver may work on a pocket's floor, where the stock above is gone.
    let is_too_short =
        -step.lowest() > tool.flute_length + Z_TOLERANCE && !is_register_hole && tool.shape != ToolShape::Engraver;
    first_broken([
        fault_if(step.speed <= 0.0, "it cuts with the spindle off"),
        fault_if(step.lowest() < -max_depth - Z_TOLERANCE, "it cuts deeper than the breakthrough, into the bed"),
        fault_if(is_too_short, "it cuts deeper than the tool's flutes"),
        fault_if(!from.is_finite() && !step.is_vertical(), "it feeds into the stock from an unknown height"),
        fault_if(tool.shape == ToolShape::Drill && !step.is_vertical(), "a drill moves sideways in the stock"),
    ])
}

fn of_beam(machine: &Machine, beam: &Beam, setup: &Setup, trace: &Trace, step: &Move) -> Option<&'static str> {
    let is_rapid = step.feed.is_none();
    let is_across = !step.is_vertical();
    let is_through = Removal::of(machine, setup, step) == Removal::Through;
    let is_off_height = beam.cut_height.is_some_and(|height| step.z.iter().any(|z| (z - height).abs() > Z_TOLERANCE));
    let is_low = step.lowest() <= beam.cut_height.unwrap_or(0.0) + Z_TOLERANCE;
    // Where rapids may leave the straight line, travel near a clamp is written as a feed.
    let must_be_on = !is_rapid && is_across && !machine.motion.rapids_dogleg && !trace.coasting.contains(&step.line);
    first_broken([
        fault_if(is_rapid && step.is_on(), "a rapid runs with the beam on"),
        fault_if(step.lowest() < -Z_TOLERANCE, "the head goes below the top of the stock"),
        fault_if(is_rapid && is_across && is_low, "a rapid travels at the cutting height"),
        fault_if(must_be_on && !step.is_on(), "it feeds with the beam off"),
        fault_if(is_through && step.dwell < beam.pierce_delay - 1e-3, "it moves off before the pierce delay is over"),
        fault_if(is_through && is_across && is_off_height, "it cuts away from the cutting height"),
    ])
}

/// With the ends of the machine's travel, or with a clamp.
fn collision(machine: &Machine, setup: &Setup, limits: Option<Rect>, step: &Move) -> Option<&'static str> {
    let bbox = step.path.bbox();
    if limits.is_some_and(|limits| !limits.contains_rect(bbox)) {
        return Some("it goes beyond the machine's travel");
    }
    // A clamp of unknown height is cleared only at the top of the travel.
    let clamp_top = machine.motion.clamp_height.unwrap_or(f64::MAX);
    if setup.sheet.keep_out.is_empty() || step.lowest() > clamp_top {
        return None;
    }
    let radius = machine.tool_index(step.tool).map_or(0.0, |tool| machine.tools[tool].radius) - GOUGE_TOLERANCE;
    let reach = radius.max(1e-9);
    let may_dogleg = step.feed.is_none() && machine.motion.rapids_dogleg;
    let hits = |zone: &Rect| {
        let body = zone.grown(radius.min(0.0));
        let touches = |path: Segment| {
            body.contains(path.start)
                || Contour::rectangle(body).segments().any(|side| side.distance_to_segment(&path).0 < reach)
        };
        if !bbox.intersects(body.grown(reach)) {
            false
        } else if may_dogleg {
            bbox.intersects(body) || Contour::rectangle(bbox).segments().any(touches)
        } else {
            touches(step.path)
        }
    };
    let what = if step.feed.is_none() { "a rapid crosses a keep-out zone" } else { "the tool enters a keep-out zone" };
    setup.sheet.keep_out.iter().any(hits).then_some(what)
}
