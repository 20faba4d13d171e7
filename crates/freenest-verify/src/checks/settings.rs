//! Feeds, speeds, powers, heights and dwells are near the profile's.

use super::{fault_if, first_broken};
use crate::drawn::DrawnPart;
use crate::entries::Entry;
use crate::read::Move;
use crate::simulation::{Removal, Simulation, Z_TOLERANCE};
use freenest_machine::process::{Beam, Mill, Process};
use freenest_machine::settings::Custom;
use freenest_machine::{Machine, ProgramFault};
use std::ops::RangeInclusive;

/// How far a feed may lie above the most that the profile gives its tool, and below the least, as shares of those. A
/// mill slows down to as little as a quarter on tight arcs.
const MAX_FEED_SHARE: f64 = 1.25;
const MIN_MILL_FEED_SHARE: f64 = 0.2;
const MIN_BEAM_FEED_SHARE: f64 = 0.7;
/// The share of the profile's speed, power or pierce height that is near it.
const NEAR: RangeInclusive<f64> = 0.8..=1.2;
/// The longest that a tool may rest in the stock, in seconds.
const MAX_DWELL_IN_CUT: f64 = 0.2;

/// The least and the most feed that anything asks of a tool.
#[derive(Clone, Copy)]
struct FeedRange {
    min: f64,
    max: f64,
}

impl FeedRange {
    fn include(&mut self, feed: f64) {
        self.min = self.min.min(feed);
        self.max = self.max.max(feed);
    }
}

pub fn check(simulation: &Simulation, parts: &[DrawnPart], entries: &[Entry]) -> Vec<ProgramFault> {
    let feeds = feed_ranges(simulation.machine, parts);
    let check_entry = |entry: &Entry| {
        entry.moves.iter().find_map(|step| {
            let what = match &simulation.machine.process {
                Process::Mill(mill) => of_mill(simulation, mill, &feeds, step),
                Process::Beam(beam) => of_beam(simulation, beam, entry, step),
            };
            Some(simulation.fault(step.line, what?, step.path.end))
        })
    };
    [entries.iter().find_map(check_entry), low_rapid(simulation), long_dwell(simulation)]
        .into_iter()
        .flatten()
        .collect()
}

fn feed_ranges(machine: &Machine, parts: &[DrawnPart]) -> Vec<FeedRange> {
    let mut ranges = Vec::new();
    for tool in &machine.tools {
        let mut range = FeedRange { min: tool.feed, max: tool.feed };
        range.include(tool.plunge_feed);
        if let Some(feed) = tool.finish_feed {
            range.include(feed);
        }
        ranges.push(range);
    }
    for target in parts.iter().flat_map(DrawnPart::targets) {
        for (tool, range) in ranges.iter_mut().enumerate() {
            if let Some(feed) = target.feed
                && target.allows(tool)
            {
                range.include(feed);
            }
        }
    }
    ranges
}

fn of_mill(simulation: &Simulation, mill: &Mill, feeds: &[FeedRange], step: &Move) -> Option<&'static str> {
    let machine = simulation.machine;
    let tool = machine.tool_index(step.tool)?;
    let feed = step.feed?;
    // A drill returns quickly to the bottom of its hole.
    let is_returning = || step.is_vertical() && simulation.height(step.path.end, step.line) <= step.z[1] + Z_TOLERANCE;
    first_broken([
        fault_if(feed > MAX_FEED_SHARE * feeds[tool].max && !is_returning(), "its feed is far above the profile's"),
        fault_if(feed < MIN_MILL_FEED_SHARE * feeds[tool].min, "its feed is far below the profile's"),
        fault_if(
            !NEAR.contains(&(step.speed / machine.tools[tool].speed)),
            "the spindle's speed is far from the profile's",
        ),
        fault_if(step.dwell < mill.spin_up - 1e-3, "it cuts before the spindle has come up to speed"),
    ])
}

fn of_beam(simulation: &Simulation, beam: &Beam, entry: &Entry, step: &Move) -> Option<&'static str> {
    if simulation.removal(step) != Removal::Through {
        return None;
    }
    let Simulation { machine, trace, .. } = simulation;
    let tool = &machine.tools[machine.main_tool];
    let is_small_hole = entry.extent < beam.small_hole;
    let min_feed = MIN_BEAM_FEED_SHARE * tool.feed * if is_small_hole { beam.small_hole_feed_share } else { 1.0 };
    let pierced_at = entry.moves[0].z[0];
    let is_off_height = |height: f64| !NEAR.contains(&(pierced_at / height)) && (pierced_at - height).abs() > 0.1;
    // The profile's own lines may set the height as they turn the beam on.
    let pierces_off_height = !machine.program.custom.has(Custom::BeamOn)
        && beam.pierce_height.or(beam.cut_height).is_some_and(is_off_height);
    let is_unregulated = trace.without_height_control.contains(&step.line);
    first_broken([
        fault_if(step.feed? < min_feed, "its feed is far below the profile's"),
        fault_if(beam.has_power && step.speed > NEAR.end() * tool.speed, "its power is far above the profile's"),
        fault_if(pierces_off_height, "it pierces far from the profile's height"),
        fault_if(is_unregulated && !is_small_hole, "it cuts with height control disabled"),
    ])
}

fn low_rapid(simulation: &Simulation) -> Option<ProgramFault> {
    let Simulation { machine, trace, .. } = simulation;
    let clearance = match &machine.process {
        Process::Mill(_) => machine.motion.approach_z,
        Process::Beam(beam) => beam.pierce_height.unwrap_or(0.0),
    };
    let step = trace.moves.iter().find(|step| {
        step.feed.is_none()
            && !step.is_vertical()
            && step.lowest() < clearance - Z_TOLERANCE
            && !trace.custom_lines.contains(&step.line)
    })?;
    Some(simulation.fault(step.line, "a rapid skims the stock", step.path.end))
}

fn long_dwell(simulation: &Simulation) -> Option<ProgramFault> {
    let Simulation { machine, trace, .. } = simulation;
    let usual = match &machine.process {
        Process::Mill(mill) => mill.spin_up,
        Process::Beam(beam) => beam.pierce_delay,
    };
    let ends_in_the_stock = |step: &Move| match machine.process {
        Process::Mill(_) => simulation.removal(step) != Removal::None && step.z[1] < 0.0,
        Process::Beam(_) => simulation.removal(step) != Removal::None,
    };
    let is_in_the_stock = |line: usize| {
        trace.moves[..trace.moves.partition_point(|step| step.line < line)].last().is_some_and(ends_in_the_stock)
    };
    if let Some(&line) = trace.stops.iter().find(|&&line| is_in_the_stock(line)) {
        return Some(ProgramFault::new(line, "it stops the program with the tool turning in the cut", None));
    }
    for dwell in trace.dwells.iter().filter(|dwell| dwell.is_on && !trace.custom_lines.contains(&dwell.line)) {
        if dwell.seconds > MAX_DWELL_IN_CUT && is_in_the_stock(dwell.line) {
            return Some(ProgramFault::new(dwell.line, "it dwells in the cut, which burns the edge", None));
        }
        if dwell.seconds > (2.0 * usual).max(usual + 1.0) {
            return Some(ProgramFault::new(dwell.line, "its dwell is far longer than the profile's", None));
        }
    }
    None
}
