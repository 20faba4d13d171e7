//! Compares the stock that is left with each feature.
//!
//! Edges and floors are sampled. A sample is cut if some move brings the tool's rim to it. One that is not is a fault if
//! the feature's tool fits against it, and otherwise makes the feature less than made. Neither test needs an offset
//! curve, so a fault in the planner's offsets shows here.

mod corner;
mod edge;
mod sample;

use super::samples::{MAX_SAMPLES, Stations};
use crate::drawn::{DrawnPart, Drillable, Groove, Lie, Plunge, Pocket, Target, ThroughEdge};
use crate::made::Finding;
use crate::simulation::Simulation;
use edge::{CheckedEdge, Edge, EdgeKind};
use freenest_geometry::{Contour, EdgeIndex, Point, Rect, Segment};
use freenest_machine::ProgramFault;
use rayon::prelude::*;
use sample::{Sample, TOLERANCE};
use std::collections::{BTreeMap, HashMap};

/// The greatest spacing of samples on an edge, in mm. Closer finds shorter faults, and takes longer.
const SAMPLE_SPACING: f64 = 2.0;
/// The room that a mark needs from other parts before it must be cut there, in mm.
const MARK_CLEARANCE: f64 = 1.0;
const NOT_DRILLED: &str = "a hole is not drilled to depth";

/// A line of the program, and a place that it cuts.
#[derive(Clone, Copy)]
pub struct CutAt {
    pub line: usize,
    pub at: Point,
}

/// When an edge was cut.
#[derive(Clone, Copy)]
pub struct EdgeProgress {
    /// The cut that finishes the last of it.
    pub finished: CutAt,
    /// The last line that is the first to reach some of it.
    pub last_started: usize,
    /// Whether it has no tabs: nothing is left of it but what the tool cannot reach.
    pub is_whole: bool,
}

/// What was done to a part, and when.
#[derive(Default)]
pub struct PartProgress {
    /// By the index of each contour that is cut along its edge.
    pub edges: HashMap<usize, EdgeProgress>,
    pub last_cut: Option<CutAt>,
    /// By the index of each feature's curve.
    pub findings: BTreeMap<usize, Finding>,
}

impl PartProgress {
    fn add_cut(&mut self, cut: CutAt) {
        if self.last_cut.is_none_or(|last| last.line < cut.line) {
            self.last_cut = Some(cut);
        }
    }

    fn add_finding(&mut self, curve: Option<usize>, finding: Finding) {
        if let Some(curve) = curve {
            self.findings.entry(curve).or_default().add(finding);
        }
    }
}

pub fn check(simulation: &Simulation, parts: &[DrawnPart]) -> Result<Vec<PartProgress>, ProgramFault> {
    let check_part = |(part, drawn)| PartCheck { simulation, part, drawn }.all();
    let checked: Vec<_> = parts.par_iter().enumerate().map(check_part).collect();
    checked.into_iter().collect()
}

struct PartCheck<'a> {
    simulation: &'a Simulation<'a>,
    part: usize,
    drawn: &'a DrawnPart,
}

impl PartCheck<'_> {
    fn all(&self) -> Result<PartProgress, ProgramFault> {
        let mut progress = PartProgress::default();
        for edge in &self.drawn.edges {
            self.through(edge, &mut progress)?;
        }
        for plunge in &self.drawn.plunges {
            self.plunge(plunge, &mut progress)?;
        }
        for pocket in &self.drawn.pockets {
            let finding = self.pocket(pocket, &mut progress)?;
            for &curve in &pocket.curves {
                progress.add_finding(Some(curve), finding);
            }
        }
        for groove in &self.drawn.grooves {
            self.groove(groove, &mut progress)?;
        }
        for feature in &self.drawn.unmakeable {
            progress.add_finding(Some(feature.curve), Finding::not_made(feature.at));
        }
        Ok(progress)
    }

    fn edge(
        &self,
        curve: &Contour,
        target: &Target,
        kind: EdgeKind,
        progress: &mut PartProgress,
    ) -> Result<CheckedEdge, ProgramFault> {
        let checked = Edge { check: self, curve, target, kind }.check()?;
        if let Some(cut) = checked.progress {
            progress.add_cut(cut.finished);
        }
        Ok(checked)
    }

    fn through(&self, edge: &ThroughEdge, progress: &mut PartProgress) -> Result<(), ProgramFault> {
        let mut finding = Finding::MADE;
        if !self.is_drilled(edge.drillable, &edge.target, progress) {
            let shape = &self.simulation.setup.shapes[self.part];
            let curve = if edge.curve == 0 { &shape.outer } else { &shape.holes[edge.curve - 1] };
            let checked = self.edge(curve, &edge.target, EdgeKind::Through, progress)?;
            if let Some(cut) = checked.progress {
                progress.edges.insert(edge.curve, cut);
            }
            finding = checked.finding;
            self.require_drilling(edge.drillable, finding)?;
        }
        progress.add_finding(Some(edge.curve), finding);
        Ok(())
    }

    fn is_drilled(&self, drillable: Option<Drillable>, target: &Target, progress: &mut PartProgress) -> bool {
        drillable.is_some_and(|hole| self.is_plunged(hole.center, &Target { tool: hole.drill, ..*target }, progress))
    }

    /// A hole that a drill could have made must be made somehow.
    fn require_drilling(&self, drillable: Option<Drillable>, finding: Finding) -> Result<(), ProgramFault> {
        match drillable {
            Some(Drillable { center, drill, is_required: true })
                if finding.missing.is_some() && self.has_room(center, self.simulation.machine.tools[drill].radius) =>
            {
                Err(self.uncut(NOT_DRILLED, center))
            }
            _ => Ok(()),
        }
    }

    fn is_plunged(&self, at: Point, target: &Target, progress: &mut PartProgress) -> bool {
        let sample = self.sample(at, None, target);
        let Some(line) = sample.outcome(self.simulation, target).last_line else {
            return sample.is_above_a_floor(self.simulation);
        };
        progress.add_cut(CutAt { line, at });
        true
    }

    fn plunge(&self, plunge: &Plunge, progress: &mut PartProgress) -> Result<(), ProgramFault> {
        let Plunge { curve, center, ref target, is_spot } = *plunge;
        let has_cut = self.is_plunged(center, target, progress);
        if !has_cut && self.has_room(center, self.simulation.machine.tools[target.tool].radius) {
            return Err(self.uncut(NOT_DRILLED, center));
        }
        progress.add_finding(curve, Finding { has_cut, missing: (is_spot || !has_cut).then_some(center) });
        Ok(())
    }

    fn groove(&self, groove: &Groove, progress: &mut PartProgress) -> Result<(), ProgramFault> {
        let checked = match groove.lie {
            Lie::Centered | Lie::Engraved => {
                self.edge(&groove.path, &groove.target, EdgeKind::GrooveCenter(groove), progress)?
            }
            Lie::OnTheRight => {
                let sides = EdgeIndex::new([&groove.path]);
                self.edge(&groove.path, &groove.target, EdgeKind::GrooveSide(&sides), progress)?
            }
        };
        progress.add_finding(groove.curve, checked.finding);
        Ok(())
    }

    fn pocket(&self, pocket: &Pocket, progress: &mut PartProgress) -> Result<Finding, ProgramFault> {
        if self.is_drilled(pocket.drillable, &pocket.target, progress) {
            return Ok(Finding::MADE);
        }
        let mut finding = Finding::default();
        let mut radius: f64 = 0.0;
        for wall in pocket.region.contours().map(Contour::reversed) {
            let checked = self.edge(&wall, &pocket.target, EdgeKind::PocketWall(pocket), progress)?;
            finding.add(checked.finding);
            radius = radius.max(self.simulation.machine.tools[checked.tool].radius);
        }
        finding.add(self.floor(pocket, radius)?);
        self.require_drilling(pocket.drillable, finding)?;
        Ok(finding)
    }

    /// Checks the part of a pocket's floor that a pass along its walls does not clear: on a grid, and along the edges
    /// of the part that cross it.
    fn floor(&self, pocket: &Pocket, radius: f64) -> Result<Finding, ProgramFault> {
        let simulation = self.simulation;
        let setup = simulation.setup;
        let bbox = pocket.area.bbox();
        let pitch = (radius / 2.0).max((bbox.area() / MAX_SAMPLES).sqrt());
        let [columns, rows] = [bbox.width(), bbox.height()].map(|size| (size / pitch) as usize + 1);
        let mut points: Vec<Point> = Vec::with_capacity(columns * rows);
        for row in 0..rows {
            points.extend((0..columns).map(|column| bbox.min + Point::new(column as f64, row as f64) * pitch));
        }
        let may_cross = |edge: &&Contour| pocket.standing.is_some() || bbox.contains_rect(edge.bbox());
        for edge in setup.shapes[self.part].contours().filter(may_cross) {
            points.extend(
                Stations::new(edge).evenly(SAMPLE_SPACING).map(|point| point.at - point.outward * (2.0 * TOLERANCE)),
            );
        }

        let depth = pocket.target.depth.min(setup.thickness);
        let is_cut = |at: Point| simulation.is_cut_to(at, depth, TOLERANCE);
        let is_standing = |&at: &Point| {
            bbox.contains(at)
                && !is_cut(at)
                && pocket.area.contains(at)
                && setup.solids[self.part].signed_distance(at) < -TOLERANCE
                && pocket.clearance(at) > radius + TOLERANCE
        };
        let standing: Vec<Point> = points.par_iter().copied().filter(is_standing).collect();
        if let Some(&at) = standing.iter().find(|&&at| self.has_room(at, 2.0 * radius)) {
            return Err(self.uncut("a pocket's floor is left standing", at));
        }
        let missing = standing.first().copied();
        let has_cut = missing.is_some() && points.iter().any(|&at| is_cut(at) && pocket.area.contains(at));
        Ok(Finding { has_cut, missing })
    }

    fn sample(&self, at: Point, outward: Option<Point>, target: &Target) -> Sample {
        let Simulation { machine, setup, .. } = self.simulation;
        let floor = self.drawn.deepest_floor(machine, setup, at, 0.0, Some(target.depth));
        Sample { outward, floor, ..Sample::plain(at, target.depth) }
    }

    /// Whether all within `reach` of `at` is clear of other parts, at which marks stop short.
    fn has_room(&self, at: Point, reach: f64) -> bool {
        let setup = self.simulation.setup;
        setup.is_clear(&Segment::line(at, at), reach + MARK_CLEARANCE, Some(self.part))
            && setup.is_near_stock(at, -MARK_CLEARANCE)
    }

    /// A fault at the last line that cuts nearest to `at`.
    fn uncut(&self, what: &str, at: Point) -> ProgramFault {
        let Simulation { kerfs, index, trace, .. } = self.simulation;
        let near = index.meeting(Rect::around([at]).grown(25.0 * SAMPLE_SPACING)).map(|kerf| &kerfs[kerf]);
        let nearest = near.min_by(|a, b| a.path.distance_to(at).total_cmp(&b.path.distance_to(at)));
        let line = nearest.and_then(|kerf| kerf.passes.last()).map_or(trace.last_line, |step| step.line);
        self.simulation.fault(line, what, at)
    }
}
