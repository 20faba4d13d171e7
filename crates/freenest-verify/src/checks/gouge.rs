//! No cut enters a part, except to make one of its features. No through cut enters the remnant.

use super::coverage::CutAt;
use crate::drawn::{DrawnPart, Drillable, Groove, Lie, Pocket, Surface, Target};
use crate::read::Move;
use crate::simulation::{GOUGE_TOLERANCE, Kerf, POWER_TOLERANCE, Removal, Simulation, Z_TOLERANCE};
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Point, Rect, Segment, Shape, Solid};
use freenest_machine::ProgramFault;
use freenest_machine::process::Process;
use rayon::prelude::*;
use std::f64::consts::PI;

/// The spacing of the points at which a move is held against a groove, in mm.
const SAMPLE_SPACING: f64 = 0.5;
/// The most such points on one move.
const MAX_SAMPLES: f64 = 2000.0;
/// How much further a cut may enter the remnant than a part, in mm.
const REMNANT_TOLERANCE: f64 = 0.05;

/// A place where a part may be cut.
enum Recess<'a> {
    /// With the one tool that may go straight down there.
    Plunge(Point, Target),
    Pocket(&'a Pocket),
    /// With the boxes of its curve's segments.
    Groove(&'a Groove, BoxIndex),
}

/// Those of one part.
struct Recesses<'a> {
    part: usize,
    drawn: &'a DrawnPart,
    all: Vec<Recess<'a>>,
    index: BoxIndex,
}

/// Which side of its edges a solid's material is on.
#[derive(Clone, Copy, PartialEq)]
enum Material {
    Inside,
    Outside,
}

pub fn check(simulation: &Simulation, parts: &[DrawnPart]) -> Result<(), ProgramFault> {
    let setup = simulation.setup;
    let recesses: Vec<Recesses> =
        parts.par_iter().enumerate().map(|(part, drawn)| Recesses::new(part, drawn)).collect();
    let gouges = simulation.kerfs.par_iter().flat_map_iter(|kerf| {
        let near = setup.index.meeting(kerf.path.bbox().grown(kerf.radius)).filter(|&part| part < parts.len());
        near.filter_map(|part| {
            let at = cuts_into(&setup.solids[part], Material::Inside, &kerf.path, kerf.radius)?;
            Some(CutAt { line: recesses[part].first_pass_outside(simulation, kerf)?.line, at })
        })
    });
    if let Some(first) = gouges.min_by(|a, b| a.line.cmp(&b.line).then(a.at.x.total_cmp(&b.at.x))) {
        return Err(simulation.fault(first.line, "the cut enters a part", first.at));
    }

    let Some(remnant) = setup.sheet.remnant.as_ref().map(Solid::new) else { return Ok(()) };
    for kerf in &simulation.kerfs {
        if kerf.passes.iter().any(|step| simulation.removal(step) == Removal::Through)
            && let Some(at) = cuts_into(&remnant, Material::Inside, &kerf.path, kerf.radius - REMNANT_TOLERANCE)
        {
            return Err(simulation.fault(kerf.passes[0].line, "the cut enters the remnant", at));
        }
    }
    Ok(())
}

impl<'a> Recesses<'a> {
    fn new(part: usize, drawn: &'a DrawnPart) -> Recesses<'a> {
        let mut all = Vec::new();
        let mut boxes = Vec::new();
        let mut add_plunge = |center: Point, target: Target| {
            all.push(Recess::Plunge(center, target));
            boxes.push(Rect::around([center]));
        };
        for plunge in &drawn.plunges {
            add_plunge(plunge.center, plunge.target);
        }
        // A drill may be a little wider than its hole.
        let through = drawn.edges.iter().map(|edge| (edge.drillable, edge.target));
        for (drillable, target) in through.chain(drawn.pockets.iter().map(|pocket| (pocket.drillable, pocket.target))) {
            if let Some(Drillable { center, drill, .. }) = drillable {
                add_plunge(center, Target { tool: drill, ..target });
            }
        }
        for pocket in &drawn.pockets {
            all.push(Recess::Pocket(pocket));
            boxes.push(pocket.area.bbox());
        }
        for groove in &drawn.grooves {
            all.push(Recess::Groove(groove, groove.path.segments().map(|segment| segment.bbox()).collect()));
            boxes.push(groove.path.bbox());
        }
        Recesses { part, drawn, all, index: BoxIndex::new(boxes) }
    }

    /// The first pass along a kerf in the part that no feature asks for.
    fn first_pass_outside<'k>(&self, simulation: &Simulation, kerf: &Kerf<'k>) -> Option<&'k Move> {
        if is_corner_relief(simulation, kerf, &simulation.setup.shapes[self.part], Material::Inside) {
            return None;
        }
        let near = self.index.meeting(kerf.path.bbox().grown(kerf.radius + GOUGE_TOLERANCE));
        let allowed: Vec<Target> = near.filter_map(|recess| self.allows(simulation, &self.all[recess], kerf)).collect();
        let tool = &simulation.machine.tools[kerf.tool];
        let is_within = |step: &Move, target: &Target| match simulation.machine.process {
            Process::Mill(_) => step.lowest() >= -target.depth_for(tool) - Z_TOLERANCE,
            Process::Beam(_) => {
                step.speed <= target.power + POWER_TOLERANCE
                    && step.feed >= Some(0.95 * target.feed.unwrap_or(tool.feed))
            }
        };
        kerf.passes.iter().copied().find(|step| !allowed.iter().any(|target| is_within(step, target)))
    }

    /// The deepest or strongest cut that a recess allows along a kerf, if the kerf lies in it.
    fn allows(&self, simulation: &Simulation, recess: &Recess, kerf: &Kerf) -> Option<Target> {
        let Simulation { machine, setup, .. } = simulation;
        match recess {
            Recess::Plunge(center, target) => {
                let is_centered = || samples(&kerf.path).all(|at| at.distance(*center) <= GOUGE_TOLERANCE);
                (target.tool == kerf.tool && is_centered()).then_some(*target)
            }
            Recess::Pocket(pocket) => {
                (pocket.target.allows(kerf.tool) && is_in_pocket(simulation, pocket, kerf)).then_some(pocket.target)
            }
            Recess::Groove(groove, segments) => {
                let mut target = groove.target;
                if !target.allows(kerf.tool) || !is_in_groove(groove, segments, kerf) {
                    return None;
                }
                if groove.lie == Lie::Engraved && !self.drawn.pockets.is_empty() {
                    let floor_at = |at: Point| self.drawn.deepest_floor(machine, setup, at, kerf.radius, None);
                    let floor = samples(&kerf.path).map(floor_at).fold(f64::INFINITY, f64::min);
                    target.depth = Surface::engraved_depth(floor, target.depth, setup.thickness);
                }
                Some(target)
            }
        }
    }
}

fn is_in_pocket(simulation: &Simulation, pocket: &Pocket, kerf: &Kerf) -> bool {
    let Kerf { path, radius, .. } = kerf;
    let cuts_a_wall = match &pocket.standing {
        Some(standing) => {
            standing.pieces.iter().any(|piece| cuts_into(piece, Material::Inside, path, *radius).is_some())
        }
        None => cuts_into(&pocket.area, Material::Outside, path, *radius).is_some(),
    };
    !cuts_a_wall || is_corner_relief(simulation, kerf, &pocket.region, Material::Outside)
}

fn is_in_groove(groove: &Groove, segments: &BoxIndex, kerf: &Kerf) -> bool {
    let curve = &groove.path;
    let is_beside = groove.lie == Lie::OnTheRight;
    let offset = if is_beside { kerf.radius } else { 0.0 };
    samples(&kerf.path).all(|at| {
        let near = segments.around(at, offset + GOUGE_TOLERANCE);
        let distance = near.map(|segment| curve.segment(segment).distance_to(at)).fold(f64::INFINITY, f64::min);
        let is_on_the_right = || curve.contains(at) != (curve.signed_area() > 0.0);
        (distance - offset).abs() <= GOUGE_TOLERANCE && (!is_beside || is_on_the_right())
    })
}

/// Where a tool on `path` cuts into the material that `solid` bounds.
fn cuts_into(solid: &Solid, material: Material, path: &Segment, radius: f64) -> Option<Point> {
    let is_in_material = |at: Point| solid.contains(at) == (material == Material::Inside);
    if radius <= 2.0 * GOUGE_TOLERANCE {
        // A beam with next to no kerf runs on the edge itself.
        let is_off_the_edge = |at: Point| solid.edge_within(&Segment::line(at, at), GOUGE_TOLERANCE).is_none();
        return samples(path).find(|&at| is_in_material(at) && is_off_the_edge(at));
    }
    match solid.edge_within(path, radius - GOUGE_TOLERANCE) {
        Some((_, at)) => Some(at),
        None => is_in_material(path.start).then_some(path.start),
    }
}

fn samples(path: &Segment) -> impl Iterator<Item = Point> {
    let count = (path.length() / SAMPLE_SPACING).ceil().clamp(2.0, MAX_SAMPLES);
    (0..=count as usize).map(move |done| path.point_at(done as f64 / count))
}

/// Whether a kerf is the relief of a sharp inside corner: straight, within the corner's reach, and never past it.
fn is_corner_relief(simulation: &Simulation, kerf: &Kerf, shape: &Shape, material: Material) -> bool {
    let Kerf { path, radius, .. } = kerf;
    let Some(relief) = simulation.machine.process.mill().and_then(|mill| mill.corner_relief) else { return false };
    if !path.is_line() {
        return false;
    }
    let sense = if material == Material::Inside { 1.0 } else { -1.0 };
    let mut corners = shape.contours().flat_map(|contour| contour.segments().zip(contour.segments().cycle().skip(1)));
    corners.any(|(before, after)| {
        let corner = before.end;
        let farthest = corner.distance(path.start).max(corner.distance(path.end));
        if farthest > 20.0 * radius {
            return false;
        }
        let back = -before.tangent_at(1.0);
        let onward = after.tangent_at(0.0);
        let angle = PI + sense * (-back).angle_to(onward);
        let is_inside = |at: Point| (at - corner).dot((back + onward).unit()) > 0.0;
        angle <= relief.max_angle + 1e-6
            && farthest <= radius / (angle / 2.0).sin() + radius / 2.0
            && path.distance_to(corner) >= radius - GOUGE_TOLERANCE
            && is_inside(path.start)
            && is_inside(path.end)
    })
}
