//! Pockets that reach an edge of their part. There the tool runs out into the waste, so that no fillet stays in the mouth
//! of a dado and a rebate may be narrower than the cutter. Waste that is cut out anyway is not cleared.

use freenest_geometry::{Contour, Point, Segment, Shape, Solid, fit};
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Area, BooleanOps, Buffer, MultiPolygon};
use std::sync::OnceLock;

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
/// What an open pocket leaves standing within this many mm of the part's edge is waste.
const WASTE_DISTANCE: f64 = 0.05;

/// The material of a part, in which pockets lie. It is indexed only if it is asked about.
pub struct Material<'a> {
    shape: &'a Shape,
    solid: OnceLock<Solid>,
}

impl<'a> Material<'a> {
    pub fn new(shape: &'a Shape) -> Material<'a> {
        Material { shape, solid: OnceLock::new() }
    }

    fn solid(&self) -> &Solid {
        self.solid.get_or_init(|| Solid::new(self.shape))
    }

    /// Whether `at` is in it, and not at its edge.
    pub fn contains(&self, at: Point) -> bool {
        self.solid().contains(at) && !self.solid().edges().passes_within(at, WASTE_DISTANCE)
    }

    /// Whether `region` comes to an edge, or goes round the outline or a hole that is wide for a tool of `radius`.
    pub fn is_open(&self, region: &Shape, radius: f64) -> bool {
        let solid = self.solid();
        if region.segments().any(|side| solid.edge_within(&side, MIN_WALL).is_some()) {
            return true;
        }
        let bbox = region.bbox();
        if solid.edges_in(bbox).next().is_none() {
            return false;
        }
        let surrounds = |edge: &Contour| bbox.contains(edge.vertices[0].at) && region.contains(edge.vertices[0].at);
        let is_wide = |hole: &Contour| hole.bbox().width().min(hole.bbox().height()) > MAX_MILLED_OVER_RADII * radius;
        surrounds(&self.shape.outer) || self.shape.holes.iter().any(|hole| surrounds(hole) && is_wide(hole))
    }

    /// Where a tool of `radius` may go to clear `region`.
    pub fn room_to_clear(&self, region: &Shape, radius: f64) -> Vec<Shape> {
        if self.is_open(region, radius) { with_run_out(region, self.shape, radius) } else { vec![region.clone()] }
    }
}

fn grown(polygons: &MultiPolygon, by: f64) -> MultiPolygon {
    polygons.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Round(CORNER_CHORD_ANGLE)))
}

/// `region`, and as little of the waste as will do.
fn with_run_out(region: &Shape, part: &Shape, radius: f64) -> Vec<Shape> {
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
