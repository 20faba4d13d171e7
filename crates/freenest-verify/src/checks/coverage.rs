//! Everything that the cutter can reach is cut to depth, in passes that it can take, but for tabs.
//!
//! Each edge is sampled. A sample is cut if some move brings the tool's rim to it, and it is reachable if the tool
//! fits against it. Neither test needs an offset curve, so a fault in the planner's offsets shows here.

use super::load::max_depth_of_cut;
use super::samples::{self, EdgeSample, MAX_SAMPLES};
use crate::drawn::{DrawnPart, Lie, Pocket, Surface, Target};
use crate::read::Move;
use crate::simulation::{Kerf, POWER_TOLERANCE, Removal, Simulation, Z_TOLERANCE};
use freenest_geometry::{Contour, EdgeIndex, Nearest, Point, Rect, Segment};
use freenest_machine::ProgramFault;
use freenest_machine::process::{Beam, Process};
use rayon::prelude::*;
use std::collections::HashMap;
use std::f64::consts::TAU;

/// How near the tool's rim must come to an edge, and how much room it needs to count as fitting, in mm.
const TOLERANCE: f64 = 0.05;
/// The same for engraving where it steps between a pocket's floor and the surface above, which may leave a short gap.
const STEP_TOLERANCE: f64 = 0.18;
/// The greatest spacing of samples on an edge, in mm. Closer finds shorter faults, and takes longer.
const SAMPLE_SPACING: f64 = 2.0;
/// How many times its own span a tab may leave uncut, as one that meets an edge aslant does.
const MAX_TAB_SPANS: f64 = 2.0;
/// The share of the tool's way round a contour that tabs may take.
const MAX_TABBED_SHARE: f64 = 0.6;
/// The share of a contour that must show too deep a pass. Below it, a neighbour's entry may be the cause.
const MIN_OVERLOADED_SHARE: f64 = 0.2;
/// The room that a mark needs from other parts before it must be cut there, in mm.
const MARK_CLEARANCE: f64 = 1.0;
/// How much of an open pocket's wall, at the edge of its part, may keep a trace of the cutter's radius, in mm.
const OPEN_END: f64 = 0.5;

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

/// When the work on a part was done.
#[derive(Default)]
pub struct PartProgress {
    /// By the index of each contour that is cut through.
    pub edges: HashMap<usize, EdgeProgress>,
    pub last_cut: Option<CutAt>,
}

impl PartProgress {
    fn add(&mut self, cut: CutAt) {
        if self.last_cut.is_none_or(|last| last.line < cut.line) {
            self.last_cut = Some(cut);
        }
    }
}

/// An edge to be cut, with the waste on its right.
struct Edge<'a> {
    curve: &'a Contour,
    target: &'a Target,
    kind: EdgeKind<'a>,
}

#[derive(Clone, Copy)]
enum EdgeKind<'a> {
    /// An outline or a hole, which may have tabs and a finishing pass.
    Through,
    PocketWall(&'a Pocket),
    /// The tool runs beside it, and must fit between these edges.
    GrooveSide(&'a EdgeIndex),
    /// The tool's centre follows it.
    GrooveCenter,
    Engraving,
}

/// A point that must be cut.
struct Sample {
    at: Point,
    /// The way to the waste, if the tool's rim must reach it. Without one, the tool's centre must pass over it.
    outward: Option<Point>,
    /// How near that must come.
    tolerance: f64,
    /// Passes within this of the point are roughing, and count towards the steps.
    allowance: f64,
    /// How deep it must be cut, and how deep the floor that the cut starts from may be.
    depth: f64,
    floor: f64,
}

/// What the program does at a sample.
struct Outcome {
    /// How deep the tool comes to it, if it does.
    depth: Option<f64>,
    /// The line that first reaches it, and the one that finishes it.
    first_line: Option<usize>,
    last_line: Option<usize>,
    /// The line of a pass that takes more than its tool's step-down.
    overload: Option<usize>,
}

/// A move that comes near a sample.
struct Pass<'a> {
    step: &'a Move,
    kerf: &'a Kerf<'a>,
    depth: f64,
    touches: bool,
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
        let shape = &self.simulation.setup.shapes[self.part];
        let mut progress = PartProgress::default();
        let through = self.drawn.edges.par_iter().map(|edge| {
            let curve = if edge.contour == 0 { &shape.outer } else { &shape.holes[edge.contour - 1] };
            self.edge(&Edge { curve, target: &edge.target, kind: EdgeKind::Through })
        });
        for (edge, checked) in self.drawn.edges.iter().zip(through.collect::<Vec<_>>()) {
            if let Some(cut) = checked? {
                progress.add(cut.finished);
                progress.edges.insert(edge.contour, cut);
            }
        }
        for hole in &self.drawn.holes {
            let sample = self.sample(hole.center, None, &hole.target);
            if let Some(line) = self.outcome(&sample, &hole.target).last_line {
                progress.add(CutAt { line, at: hole.center });
            } else if self.has_room(hole.center, &hole.target, 1.0) && !self.is_above_a_floor(&sample) {
                return Err(self.uncut("a hole is not drilled to depth", hole.center));
            }
        }
        for pocket in &self.drawn.pockets {
            for curve in pocket.region.contours().map(Contour::reversed) {
                let wall = Edge { curve: &curve, target: &pocket.target, kind: EdgeKind::PocketWall(pocket) };
                if let Some(cut) = self.edge(&wall)? {
                    progress.add(cut.finished);
                }
            }
            self.floor(pocket)?;
        }
        for groove in &self.drawn.grooves {
            let sides;
            let kind = match groove.lie {
                Lie::Centered => EdgeKind::GrooveCenter,
                Lie::Engraved => EdgeKind::Engraving,
                Lie::OnTheRight => {
                    sides = EdgeIndex::new([&groove.curve]);
                    EdgeKind::GrooveSide(&sides)
                }
            };
            if let Some(cut) = self.edge(&Edge { curve: &groove.curve, target: &groove.target, kind })? {
                progress.add(cut.finished);
            }
        }
        Ok(progress)
    }

    /// When it was cut, if the tool reaches any of it.
    fn edge(&self, edge: &Edge) -> Result<Option<EdgeProgress>, ProgramFault> {
        let Simulation { machine, setup, .. } = self.simulation;
        let radius = machine.tools[edge.target.tool].radius;
        let tabs = if matches!(edge.kind, EdgeKind::Through) { machine.tabs } else { None };
        let mut points = samples::along_edge(edge.curve, SAMPLE_SPACING);
        if let EdgeKind::PocketWall(pocket) = edge.kind {
            let material = &setup.solids[self.part];
            let is_at_open_end = |&EdgeSample { at, outward }: &EdgeSample| {
                material.edges().passes_within(at, TOLERANCE)
                    || [-OPEN_END, OPEN_END].iter().any(|&along| !material.contains(at + outward.left() * along))
            };
            points.retain(|point| material.contains(point.at) && !(pocket.standing.is_some() && is_at_open_end(point)));
        }

        let mut under_tabs = Vec::new();
        let mut overloads = Vec::new();
        let mut tab_start = None;
        let mut progress: Option<EdgeProgress> = None;
        for &point in &points {
            let at = point.at;
            let sample = self.sample_of_edge(edge, point);
            let outcome = self.outcome(&sample, edge.target);
            if let Some(line) = outcome.overload
                && self.tool_fits(edge, point, sample.allowance + TOLERANCE)
            {
                overloads.push(CutAt { line, at });
            }
            if let (Some(line), Some(first_line)) = (outcome.last_line, outcome.first_line) {
                let finished = CutAt { line, at };
                let known = progress.get_or_insert(EdgeProgress { finished, last_started: first_line, is_whole: true });
                known.last_started = known.last_started.max(first_line);
                // What a neighbour's cut happens to reach later, where this tool does not fit, is no work on this part.
                if line > known.finished.line && self.tool_fits(edge, point, -TOLERANCE / 20.0) {
                    known.finished = finished;
                }
            }
            if outcome.last_line.is_some() || !self.tool_fits(edge, point, TOLERANCE) || self.is_above_a_floor(&sample)
            {
                tab_start = None;
                continue;
            }

            let center = at + point.outward * radius;
            let is_tab_length = tabs.is_some_and(|tabs| {
                tab_start.get_or_insert(center).distance(center) <= MAX_TAB_SPANS * (tabs.width + 2.0 * radius)
            });
            let (is_tab_height, too_little) = match machine.process {
                Process::Mill(_) => (
                    outcome.depth.is_some_and(|depth| depth >= -machine.tab_top(setup.thickness) - Z_TOLERANCE),
                    "an edge is not cut to its full depth",
                ),
                Process::Beam(_) => (true, "an edge gets too few passes at the profile's power and feed"),
            };
            if !(is_tab_length && is_tab_height) {
                return Err(self.uncut(if outcome.depth.is_some() { too_little } else { "an edge is never cut" }, at));
            }
            under_tabs.push(at);
        }

        let share = |count: usize| count as f64 / points.len() as f64;
        // The tool's way round a tiny part is mostly arcs at its corners, which have no samples.
        let length = edge.curve.length();
        if share(under_tabs.len()) * length / (length + TAU * radius) > MAX_TABBED_SHARE {
            return Err(self.uncut("more of a contour is left standing than tabs account for", under_tabs[0]));
        }
        if share(overloads.len()) > MIN_OVERLOADED_SHARE
            && let Some(first) = overloads.iter().min_by_key(|overload| overload.line)
        {
            let what = "a pass takes more than the tool's step_down; is one missing?";
            return Err(self.simulation.fault(first.line, what, first.at));
        }
        Ok(progress.map(|progress| EdgeProgress { is_whole: under_tabs.is_empty(), ..progress }))
    }

    /// Checks the part of a pocket's floor that the pass along its walls does not clear: on a grid, and along the
    /// edges of the part that cross it.
    fn floor(&self, pocket: &Pocket) -> Result<(), ProgramFault> {
        let Simulation { machine, setup, .. } = self.simulation;
        let target = &pocket.target;
        let bbox = pocket.area.bbox();
        let radius = machine.tools[target.tool].radius;
        let pitch = (radius / 2.0).max((bbox.area() / MAX_SAMPLES).sqrt());
        let [columns, rows] = [bbox.width(), bbox.height()].map(|size| (size / pitch) as usize + 1);
        let point = |cell: usize| bbox.min + Point::new((cell % columns) as f64, (cell / columns) as f64) * pitch;
        let is_standing = |&at: &Point| {
            let outward = Some(Point::ZERO);
            let sample = Sample { at, outward, tolerance: TOLERANCE, allowance: 0.0, depth: target.depth, floor: 0.0 };
            pocket.area.contains(at)
                && self.outcome(&sample, target).last_line.is_none()
                && setup.solids[self.part].signed_distance(at) < -TOLERANCE
                && pocket.clearance(at) > radius + TOLERANCE
                && self.has_room(at, target, 2.0)
        };
        let mut along_edges = Vec::new();
        let may_cross = |edge: &&Contour| pocket.standing.is_some() || bbox.contains_rect(edge.bbox());
        for edge in setup.shapes[self.part].contours().filter(may_cross) {
            let samples = samples::along_edge(edge, SAMPLE_SPACING);
            along_edges.extend(samples.iter().map(|sample| sample.at - sample.outward * (2.0 * TOLERANCE)));
        }
        match (0..columns * rows).into_par_iter().map(point).chain(along_edges).find_first(is_standing) {
            Some(at) => Err(self.uncut("a pocket's floor is left standing", at)),
            None => Ok(()),
        }
    }

    fn sample(&self, at: Point, outward: Option<Point>, target: &Target) -> Sample {
        let Simulation { machine, setup, .. } = self.simulation;
        let floor = self.drawn.deepest_floor(machine, setup, at, 0.0, Some(target.depth));
        Sample { at, outward, tolerance: TOLERANCE, allowance: 0.0, depth: target.depth, floor }
    }

    fn sample_of_edge(&self, edge: &Edge, point: EdgeSample) -> Sample {
        let Simulation { machine, setup, .. } = self.simulation;
        let EdgeSample { at, outward } = point;
        match edge.kind {
            EdgeKind::Through => {
                Sample { allowance: machine.process.finish_allowance(), ..self.sample(at, Some(outward), edge.target) }
            }
            EdgeKind::PocketWall(_) | EdgeKind::GrooveSide(_) => self.sample(at, Some(outward), edge.target),
            EdgeKind::GrooveCenter => self.sample(at, None, edge.target),
            EdgeKind::Engraving => {
                let radius = machine.tools[edge.target.tool].radius;
                let Surface { shallowest, deepest } = self.drawn.surface(machine, setup, self.part, at, radius);
                Sample {
                    at,
                    outward: None,
                    tolerance: if shallowest < deepest { STEP_TOLERANCE } else { TOLERANCE },
                    allowance: 0.0,
                    depth: Surface::engraved_depth(shallowest, edge.target.depth, setup.thickness),
                    floor: deepest,
                }
            }
        }
    }

    /// Whether the tool can stand against a point of an edge, with `room` to spare.
    fn tool_fits(&self, edge: &Edge, point: EdgeSample, room: f64) -> bool {
        let Simulation { machine, setup, .. } = self.simulation;
        let walls = match edge.kind {
            EdgeKind::Through => setup.solids[self.part].edges(),
            EdgeKind::PocketWall(pocket) => pocket.walls(),
            EdgeKind::GrooveSide(sides) => sides,
            EdgeKind::GrooveCenter | EdgeKind::Engraving => return self.has_room(point.at, edge.target, 1.0),
        };
        let radius = machine.tools[edge.target.tool].radius + room;
        let center = point.at + point.outward * radius;
        walls.edge_within(&Segment::line(center, center), radius - TOLERANCE / 10.0).is_none()
            && (matches!(edge.kind, EdgeKind::Through) || self.has_room(center, edge.target, 1.0))
    }

    /// Whether `radii` of the tool's radius about `at` are clear of other parts, at which marks stop short.
    fn has_room(&self, at: Point, target: &Target, radii: f64) -> bool {
        let Simulation { machine, setup, .. } = self.simulation;
        let reach = radii * machine.tools[target.tool].radius + MARK_CLEARANCE;
        setup.is_clear(&Segment::line(at, at), reach, Some(self.part)) && setup.is_near_stock(at, -MARK_CLEARANCE)
    }

    /// Whether a deeper pocket has taken all that was to be cut here.
    fn is_above_a_floor(&self, sample: &Sample) -> bool {
        sample.floor > sample.depth && self.simulation.height(sample.at, usize::MAX) <= -sample.floor + Z_TOLERANCE
    }

    fn outcome(&self, sample: &Sample, target: &Target) -> Outcome {
        let passes = self.passes(sample, target);
        match &self.simulation.machine.process {
            Process::Mill(_) => self.milled(sample, &passes),
            Process::Beam(beam) => self.burnt(beam, target, &passes),
        }
    }

    /// In the program's order.
    fn passes(&self, sample: &Sample, target: &Target) -> Vec<Pass<'_>> {
        let Simulation { kerfs, index, .. } = self.simulation;
        let is_centered = sample.outward.is_none();
        let margin = sample.allowance + sample.tolerance;
        let mut passes = Vec::new();
        for kerf in index.around(sample.at, margin).map(|kerf| &kerfs[kerf]) {
            if is_centered && kerf.tool != target.tool {
                continue;
            }
            let reach = if is_centered { 0.0 } else { kerf.radius };
            let Some(Nearest { share, distance }) = kerf.nearest_within(sample.at, reach + margin) else { continue };
            let touches = distance - reach <= sample.tolerance;
            for &step in &kerf.passes {
                passes.push(Pass { step, kerf, depth: -step.z_at(share), touches });
            }
        }
        passes.sort_by_key(|pass| pass.step.line);
        passes
    }

    fn milled(&self, sample: &Sample, passes: &[Pass]) -> Outcome {
        let Simulation { machine, setup, .. } = self.simulation;
        let mut outcome = Outcome { depth: None, first_line: None, last_line: None, overload: None };
        let mut reached = sample.floor;
        for &Pass { step, kerf, depth, touches } in passes {
            if touches {
                outcome.first_line.get_or_insert(step.line);
                outcome.depth = Some(outcome.depth.map_or(depth, |deepest| deepest.max(depth)));
                if depth >= sample.depth.min(setup.thickness) - Z_TOLERANCE {
                    outcome.last_line.get_or_insert(step.line);
                }
            }
            let is_too_deep = depth > reached + max_depth_of_cut(&machine.tools[kerf.tool], reached) + TOLERANCE;
            // A finishing pass behind a thin wall is near, though its roughing passes are not.
            let faces = |outward: Point| (kerf.path.nearest_point(sample.at) - sample.at).dot(outward) >= -TOLERANCE;
            if is_too_deep && !step.is_vertical() && sample.outward.is_none_or(faces) {
                outcome.overload.get_or_insert(step.line);
            }
            reached = depth.max(reached);
        }
        outcome
    }

    fn burnt(&self, beam: &Beam, target: &Target, passes: &[Pass]) -> Outcome {
        let mut touching = passes.iter().filter(|pass| pass.touches).map(|pass| pass.step);
        let first_line = touching.clone().next().map(|step| step.line);
        let last = if target.is_through {
            touching.filter(|step| self.simulation.removal(step) == Removal::Through).nth(beam.passes as usize - 1)
        } else {
            touching.find(|step| step.speed >= target.power - POWER_TOLERANCE)
        };
        Outcome { depth: first_line.map(|_| 0.0), first_line, last_line: last.map(|step| step.line), overload: None }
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
