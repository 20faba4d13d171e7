//! One edge of a feature: all of it that its tool fits against is cut, but for tabs, and the rest is a finding.

use super::corner::end_of_corner;
use super::sample::{Outcome, Sample, TOLERANCE};
use super::{CutAt, EdgeProgress, PartCheck, SAMPLE_SPACING};
use crate::checks::samples::{EdgeSample, Stations};
use crate::drawn::{Groove, Lie, Pocket, Surface, Target};
use crate::made::Finding;
use crate::simulation::Simulation;
use freenest_geometry::{Contour, EdgeIndex, Segment};
use freenest_machine::ProgramFault;
use freenest_machine::process::Process;
use freenest_machine::settings::Tabs;
use std::f64::consts::TAU;

/// How near engraving must come where it steps between a pocket's floor and the surface above, in mm.
const STEP_TOLERANCE: f64 = 0.18;
/// Less than this left on an edge that the tool does not fit against is not missing, in mm.
const MIN_MISSING: f64 = 0.1;
/// How many times its own span a tab may leave uncut, as one that meets an edge aslant does.
const MAX_TAB_SPANS: f64 = 2.0;
/// The share of the tool's way round a contour that tabs may take.
const MAX_TABBED_SHARE: f64 = 0.6;
/// The share of a contour that must show too deep a pass. Below it, a neighbour's entry may be the cause.
const MIN_OVERLOADED_SHARE: f64 = 0.2;
/// How much of an open pocket's wall, at the edge of its part, may keep a trace of the cutter's radius, in mm.
const OPEN_END: f64 = 0.5;

/// An edge to be cut, with the waste on its right.
pub struct Edge<'a> {
    pub check: &'a PartCheck<'a>,
    pub curve: &'a Contour,
    pub target: &'a Target,
    pub kind: EdgeKind<'a>,
}

#[derive(Clone, Copy)]
pub enum EdgeKind<'a> {
    /// An outline or a hole, which may have tabs and a finishing pass.
    Through,
    PocketWall(&'a Pocket),
    /// The tool runs beside it, and must fit between these edges.
    GrooveSide(&'a EdgeIndex),
    /// The tool's centre follows it.
    GrooveCenter(&'a Groove),
}

pub struct CheckedEdge {
    /// If the tool reaches any of it.
    pub progress: Option<EdgeProgress>,
    pub finding: Finding,
    /// The tool that cuts most of it, or else its usual one.
    pub tool: usize,
}

struct Tested {
    point: EdgeSample,
    sample: Sample,
    outcome: Outcome,
}

impl Edge<'_> {
    pub fn check(&self) -> Result<CheckedEdge, ProgramFault> {
        let simulation = self.check.simulation;
        let stations = Stations::new(self.curve);
        let mut tested = Vec::new();
        for point in stations.evenly(SAMPLE_SPACING).filter(|&point| self.must_be_cut(point)) {
            let sample = self.sample(point);
            tested.push(Tested { point, sample, outcome: sample.outcome(simulation, self.target) });
        }
        let tool = self.tool_used(&tested);
        let radius = simulation.machine.tools[tool].radius;
        let has_tabs = self.check_uncut(&tested, radius)?;
        self.check_steps(&tested, radius)?;
        let progress = self.progress(&tested, radius).map(|progress| EdgeProgress { is_whole: !has_tabs, ..progress });
        Ok(CheckedEdge { progress, finding: self.finding(&stations, &tested, radius), tool })
    }

    fn tool_used(&self, tested: &[Tested]) -> usize {
        let mut counts = vec![0; self.check.simulation.machine.tools.len()];
        for tool in tested.iter().filter_map(|tested| tested.outcome.tangent_tool) {
            counts[tool] += 1;
        }
        let used = (0..counts.len()).filter(|&tool| counts[tool] > 0 && self.target.allows(tool));
        used.max_by_key(|&tool| counts[tool]).unwrap_or(self.target.tool)
    }

    fn tabs(&self) -> Option<Tabs> {
        if matches!(self.kind, EdgeKind::Through) { self.check.simulation.machine.tabs } else { None }
    }

    /// All that is left where the tool fits must be tabs. Returns whether there are any.
    fn check_uncut(&self, tested: &[Tested], radius: f64) -> Result<bool, ProgramFault> {
        let simulation = self.check.simulation;
        let mut under_tabs = Vec::new();
        let mut tab_start = None;
        for &Tested { point, sample, outcome } in tested {
            if outcome.last_line.is_some()
                || !self.tool_fits(point, radius + TOLERANCE)
                || sample.is_above_a_floor(simulation)
            {
                tab_start = None;
                continue;
            }
            let center = point.at + point.outward * radius;
            let is_tab_length = self.tabs().is_some_and(|tabs| {
                tab_start.get_or_insert(center).distance(center) <= MAX_TAB_SPANS * (tabs.width + 2.0 * radius)
            });
            let (is_tab_height, too_little) = match simulation.machine.process {
                Process::Mill(_) => (outcome.is_cut_to_tab, "an edge is not cut to its full depth"),
                Process::Beam(_) => (true, "an edge gets too few passes at the profile's power and feed"),
            };
            if !(is_tab_length && is_tab_height) {
                let what = if outcome.first_line.is_some() { too_little } else { "an edge is never cut" };
                return Err(self.check.uncut(what, point.at));
            }
            under_tabs.push(point.at);
        }
        // The tool's way round a tiny part is mostly arcs at its corners, which have no samples.
        let length = self.curve.length();
        if under_tabs.len() as f64 / tested.len() as f64 * length / (length + TAU * radius) > MAX_TABBED_SHARE {
            return Err(self.check.uncut("more of a contour is left standing than tabs account for", under_tabs[0]));
        }
        Ok(!under_tabs.is_empty())
    }

    fn check_steps(&self, tested: &[Tested], radius: f64) -> Result<(), ProgramFault> {
        let mut overloads = Vec::new();
        for &Tested { point, sample, outcome } in tested {
            if let Some(line) = outcome.overload
                && self.tool_fits(point, radius + sample.allowance + TOLERANCE)
            {
                overloads.push(CutAt { line, at: point.at });
            }
        }
        if overloads.len() as f64 > MIN_OVERLOADED_SHARE * tested.len() as f64
            && let Some(first) = overloads.iter().min_by_key(|overload| overload.line)
        {
            let what = "a pass takes more than the tool's step_down; is one missing?";
            return Err(self.check.simulation.fault(first.line, what, first.at));
        }
        Ok(())
    }

    fn progress(&self, tested: &[Tested], radius: f64) -> Option<EdgeProgress> {
        let mut cuts = Vec::new();
        let mut last_started = 0;
        for &Tested { point, outcome, .. } in tested {
            if let (Some(line), Some(first_line)) = (outcome.last_line, outcome.first_line) {
                last_started = last_started.max(first_line);
                cuts.push((line, point));
            }
        }
        // What a neighbour's cut happens to reach later, where this tool does not fit, is no work on this part.
        cuts.sort_by_key(|&(line, _)| std::cmp::Reverse(line));
        let own = cuts.iter().find(|&&(_, point)| self.tool_fits(point, radius - TOLERANCE / 20.0));
        let &(line, point) = own.or(cuts.last())?;
        Some(EdgeProgress { finished: CutAt { line, at: point.at }, last_started, is_whole: true })
    }

    fn finding(&self, stations: &Stations, tested: &[Tested], radius: f64) -> Finding {
        let simulation = self.check.simulation;
        let material = &simulation.setup.solids[self.check.part];
        let mut finding = Finding { has_cut: tested.iter().any(|tested| tested.outcome.is_cut_to_tab), missing: None };
        let mut corner_end = f64::NEG_INFINITY;
        for &Tested { point, sample, outcome } in tested {
            let is_missing = match self.kind {
                EdgeKind::GrooveCenter(Groove { is_lettering: true, .. }) if !material.contains(point.at) => true,
                _ if outcome.is_cut_to_tab || point.station < corner_end || sample.is_above_a_floor(simulation) => {
                    false
                }
                EdgeKind::GrooveCenter(_) => material.signed_distance(point.at) < radius - MIN_MISSING,
                EdgeKind::GrooveSide(_) if !material.contains(point.at + point.outward * MIN_MISSING) => false,
                // `check_uncut` has found that it is a tab.
                EdgeKind::Through if self.tool_fits(point, radius + TOLERANCE) => false,
                _ if self.is_nearly_cut(sample, radius) => false,
                _ => match self.end_of_corner(stations, point, radius) {
                    Some(end) => {
                        corner_end = end;
                        false
                    }
                    None => true,
                },
            };
            if is_missing {
                finding.missing = Some(point.at);
                break;
            }
        }
        finding
    }

    fn is_nearly_cut(&self, sample: Sample, radius: f64) -> bool {
        let simulation = self.check.simulation;
        let tolerance = match simulation.machine.process {
            Process::Mill(_) => MIN_MISSING,
            // A kerf's own width varies by as much.
            Process::Beam(_) => MIN_MISSING.max(radius / 2.0),
        };
        Sample { tolerance, ..sample }.outcome(simulation, self.target).is_cut_to_tab
    }

    fn end_of_corner(&self, stations: &Stations, point: EdgeSample, radius: f64) -> Option<f64> {
        let simulation = self.check.simulation;
        let joint = match (&simulation.machine.process, self.tabs()) {
            (Process::Beam(_), Some(tabs)) => tabs.width + 2.0 * radius,
            _ => 0.0,
        };
        let outcome_at =
            |point: EdgeSample| self.must_be_cut(point).then(|| self.sample(point).outcome(simulation, self.target));
        end_of_corner(simulation.machine, stations, point.station, radius, joint, &outcome_at)
    }

    /// A pocket has walls only where it lies on its part.
    fn must_be_cut(&self, point: EdgeSample) -> bool {
        let EdgeKind::PocketWall(pocket) = self.kind else { return true };
        let EdgeSample { at, outward, .. } = point;
        let material = &self.check.simulation.setup.solids[self.check.part];
        let is_at_open_end = || {
            material.edges().passes_within(at, TOLERANCE)
                || [-OPEN_END, OPEN_END].iter().any(|&along| !material.contains(at + outward.left() * along))
        };
        material.contains(at) && !(pocket.standing.is_some() && is_at_open_end())
    }

    fn sample(&self, point: EdgeSample) -> Sample {
        let PartCheck { simulation, part, drawn } = *self.check;
        let Simulation { machine, setup, .. } = simulation;
        let mut sample = self.check.sample(point.at, Some(point.outward), self.target);
        match self.kind {
            EdgeKind::Through => {
                sample.allowance = machine.process.finish_allowance();
                if machine.tabs.is_some() {
                    sample.tab_depth = -machine.tab_top(setup.thickness);
                }
            }
            EdgeKind::PocketWall(_) | EdgeKind::GrooveSide(_) => {}
            EdgeKind::GrooveCenter(groove) => {
                sample.outward = None;
                if groove.lie == Lie::Engraved {
                    let radius = machine.tools[self.target.tool].radius;
                    let Surface { shallowest, deepest } = drawn.surface(machine, setup, part, point.at, radius);
                    sample.tolerance = if shallowest < deepest { STEP_TOLERANCE } else { TOLERANCE };
                    sample.depth = Surface::engraved_depth(shallowest, self.target.depth, setup.thickness);
                    sample.tab_depth = sample.depth;
                    sample.floor = deepest;
                }
            }
        }
        sample
    }

    /// Whether a tool of `radius` can stand against a point of the edge.
    fn tool_fits(&self, point: EdgeSample, radius: f64) -> bool {
        let PartCheck { simulation, part, .. } = *self.check;
        let walls = match self.kind {
            EdgeKind::Through => simulation.setup.solids[part].edges(),
            EdgeKind::PocketWall(pocket) => pocket.walls(),
            EdgeKind::GrooveSide(sides) => sides,
            EdgeKind::GrooveCenter(_) => return self.check.has_room(point.at, radius),
        };
        let center = point.at + point.outward * radius;
        walls.edge_within(&Segment::line(center, center), radius - TOLERANCE / 10.0).is_none()
            && (matches!(self.kind, EdgeKind::Through) || self.check.has_room(center, radius))
    }
}
