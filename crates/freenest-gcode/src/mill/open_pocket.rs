//! Pockets that reach an edge of their part. There the tool runs out into the waste, so that no fillet stays in the mouth
//! of a dado and a rebate may be narrower than the cutter. Waste that is cut out anyway is not cleared.

use freenest_geometry::{Contour, EdgeIndex, Segment, Shape, fit};
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Area, BooleanOps, Buffer, MultiPolygon};

/// How closely polygons follow arcs here, and arcs those polygons again, in mm.
const CHORD_ERROR: f64 = 0.002;
const REFIT_ERROR: f64 = 0.004;
/// A wall that would be left thinner than this, in mm, is a slip of the drawing, and the pocket is open there.
const MIN_WALL: f64 = 0.04;
/// Radians for each chord of a rounded corner in the waste.
const CORNER_CHORD_ANGLE: f64 = 0.15;
/// How much more than its radius the tool needs to run out, in mm.
const CLEARANCE: f64 = 0.1;
/// A hole within a pocket that is no wider than this many radii is simply milled over.
const MAX_MILLED_OVER_RADII: f64 = 6.0;

/// Whether `region` comes to one of the `edges` of `part`, or goes round its outline or a wide hole.
pub fn is_open(region: &Shape, part: &Shape, edges: &EdgeIndex, radius: f64) -> bool {
    let is_wide = |hole: &&Contour| hole.bbox().width().min(hole.bbox().height()) > MAX_MILLED_OVER_RADII * radius;
    region.segments().any(|side| edges.edge_within(&side, MIN_WALL).is_some())
        || part.holes.iter().filter(is_wide).chain([&part.outer]).any(|edge| region.contains(edge.vertices[0].at))
}

fn grown(polygons: &MultiPolygon, by: f64) -> MultiPolygon {
    polygons.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Round(CORNER_CHORD_ANGLE)))
}

/// Where a tool may go to clear `region`: in it, and as little into the waste as will do.
pub fn with_run_out(region: &Shape, part: &Shape, radius: f64) -> Vec<Shape> {
    let material = part.to_polygon(CHORD_ERROR);
    let drawn = region.to_polygon(CHORD_ERROR);
    let mitred = |by: f64| BufferStyle::new(by).line_join(LineJoin::Miter(0.05));
    let left = material.difference(&drawn);
    let kept = left
        .buffer_with_style(mitred(-MIN_WALL / 2.0))
        .buffer_with_style(mitred(MIN_WALL / 2.0 + CHORD_ERROR))
        .intersection(&left);
    let removed = material.intersection(&drawn);
    let room = |run_out: f64| grown(&removed, run_out).difference(&kept);
    let missed = |room: &MultiPolygon| removed.difference(&grown(&grown(room, -radius), radius + 0.03)).unsigned_area();
    // The widest run-out is as wide as the cut round the part, for which every nest has room.
    let widest = room(2.0 * radius - 0.02);
    let min_missed = missed(&widest);
    let mut narrower = [radius + CLEARANCE, 1.5 * radius].into_iter().map(room);
    let chosen = narrower.find(|room| missed(room) <= min_missed + 0.01).unwrap_or(widest);
    let is_used = |piece: &&geo::Polygon| piece.intersection(&removed).unsigned_area() > MIN_WALL * radius;
    chosen.iter().filter(is_used).map(Shape::from_polygon).map(|shape| with_arcs(&shape, radius)).collect()
}

fn with_arcs(shape: &Shape, radius: f64) -> Shape {
    let refitted = |edge: &Contour| {
        let sides: Vec<Segment> = edge.segments().filter(|side| side.length() > CHORD_ERROR / 4.0).collect();
        Contour::from_segments(fit::thinned(&sides, REFIT_ERROR).0, true)
    };
    let islands = shape.holes.iter().filter(|hole| hole.signed_area().abs() > MIN_WALL * radius);
    Shape::new(refitted(&shape.outer), islands.map(refitted).collect())
}
