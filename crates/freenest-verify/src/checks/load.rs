//! No move asks more of its tool than it can take, wherever it is. The stock is simulated at points along each move,
//! from all the moves before it.

use super::samples::{self, MoveSample};
use super::{fault_if, first_broken};
use crate::drawn::DrawnPart;
use crate::entries::Entry;
use crate::read::Move;
use crate::simulation::Simulation;
use freenest_machine::ProgramFault;
use freenest_machine::process::Mill;
use freenest_machine::tool::{Tool, ToolShape};
use rayon::prelude::*;

/// How much deeper than allowed a pass may be, in mm.
const DEPTH_TOLERANCE: f64 = 0.05;
/// How much steeper or faster than the profile's a descent may be, as a factor.
const DESCENT_TOLERANCE: f64 = 1.25;
/// A cut that spans no more than this many mm, or the tool's radius, has no room for a ramp.
const MIN_RAMP_ROOM: f64 = 3.0;
/// What roughing leaves under a finishing pass, which goes straight down through it, in mm.
const FINISH_FLOOR: f64 = 0.55;

pub fn check(simulation: &Simulation, parts: &[DrawnPart], entries: &[Entry]) -> Option<ProgramFault> {
    let Simulation { machine, setup, .. } = simulation;
    entries.par_iter().find_map_first(|entry| {
        let tool = &machine.tools[machine.tool_index(entry.moves[0].tool).unwrap_or(0)];
        entry.moves.par_iter().find_map_first(|step| {
            for at in [step.path.end, step.path.point_at(0.5)] {
                if !setup.is_near_stock(at, tool.radius) {
                    return Some(simulation.fault(step.line, "it cuts off the sheet", at));
                }
            }
            let cut = MillCut { simulation, mill: machine.process.mill()?, tool, step };
            cut.check_descent(parts, entry).or_else(|| cut.check_depth())
        })
    })
}

/// The most that one pass may take, where the stock is gone to `depth`. The ramp of a deep first pass leaves a wedge,
/// which the second takes.
pub fn max_depth_of_cut(tool: &Tool, depth: f64) -> f64 {
    if depth < tool.first_pass - 0.01 { tool.step_down.max(tool.first_pass) } else { tool.step_down }
}

struct MillCut<'a> {
    simulation: &'a Simulation<'a>,
    mill: &'a Mill,
    tool: &'a Tool,
    step: &'a Move,
}

impl MillCut<'_> {
    /// The most stock that it may take, where the top of that is at `height`.
    fn max_depth(&self, height: f64) -> f64 {
        DEPTH_TOLERANCE + max_depth_of_cut(self.tool, -height)
    }

    fn check_descent(&self, parts: &[DrawnPart], entry: &Entry) -> Option<ProgramFault> {
        let MillCut { simulation, mill, tool, step } = *self;
        let setup = simulation.setup;
        let at = step.path.end;
        let drop = step.z[0] - step.z[1];
        let descent_rate = step.feed? * drop / drop.hypot(step.path.length());
        let max_drop = DESCENT_TOLERANCE * tool.ramp_slope.unwrap_or(0.0) * step.path.length();
        let is_steep = drop > max_drop + DEPTH_TOLERANCE / 5.0;
        let is_fast = descent_rate > DESCENT_TOLERANCE * tool.plunge_feed;
        if drop <= 0.0 || !(is_steep || is_fast) {
            return None;
        }
        // A drill's peck counts from where it was last lifted.
        let is_drill = tool.shape == ToolShape::Drill;
        let mut height = simulation.height(at, if is_drill { entry.moves[0].line } else { step.line });
        if step.line == entry.moves[0].line {
            height = height.min(self.reached_by_cycle());
        }
        let removed = height - step.z[1].max(-setup.thickness);
        if removed <= DEPTH_TOLERANCE || !setup.stock.contains(at) {
            return None;
        }
        let has_a_drilling_feed = || {
            let mut feeds = parts.iter().flat_map(DrawnPart::plunge_feeds);
            feeds.any(|feed| descent_rate <= DESCENT_TOLERANCE * feed && feed != tool.feed)
        };
        let must_plunge = entry.extent <= tool.radius.max(MIN_RAMP_ROOM)
            || step.offset != 0.0
            || (mill.finish_allowance > 0.0 && removed <= FINISH_FLOOR);
        let is_too_deep = is_steep && removed > self.max_depth(height);
        let what = first_broken([
            fault_if(is_too_deep && is_drill, "a peck is longer than the drill's"),
            fault_if(is_too_deep, "a plunge takes more than the tool's step_down"),
            fault_if(
                is_steep && tool.ramp_slope.is_some() && !must_plunge,
                "it enters the stock more steeply than the ramp_angle",
            ),
            fault_if(is_fast && !has_a_drilling_feed(), "it enters the stock far faster than the tool's plunge feed"),
        ])?;
        Some(simulation.fault(step.line, what, at))
    }

    /// How deep the earlier pecks of a canned cycle went. They share its line.
    fn reached_by_cycle(&self) -> f64 {
        let moves = &self.simulation.trace.moves;
        let on_its_line = &moves[moves.partition_point(|other| other.line < self.step.line)..];
        let earlier = on_its_line.iter().take_while(|other| !std::ptr::eq(*other, self.step));
        earlier.filter(|other| other.feed.is_some()).map(Move::lowest).fold(0.0, f64::min)
    }

    fn check_depth(&self) -> Option<ProgramFault> {
        let MillCut { simulation, mill, tool, step } = *self;
        let setup = simulation.setup;
        // A finishing pass takes the whole height of a thin wall, which is thicker in corners and beside leads.
        let may_be_finishing = mill.finish_allowance > 0.0 && step.path.length() < 1.5 * tool.radius;
        if step.is_vertical() || may_be_finishing || -step.lowest() <= self.max_depth(0.0) {
            return None;
        }
        let ahead = (0.9 * tool.radius - 4.0 * mill.finish_allowance).max(0.0);
        let is_too_deep = |&MoveSample { at, z }: &MoveSample| {
            let z = z.max(-setup.thickness);
            if simulation.is_down_to(at, step.line, z + tool.step_down + DEPTH_TOLERANCE) {
                return false;
            }
            let height = simulation.height(at, step.line);
            height - z > self.max_depth(height) && setup.stock.contains(at)
        };
        let sample = samples::along_move(step, ahead, tool.radius).find(is_too_deep)?;
        Some(simulation.fault(step.line, "a pass takes more than the tool's step_down", sample.at))
    }
}
