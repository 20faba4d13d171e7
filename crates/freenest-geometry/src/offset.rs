//! Parallel curves that keep arcs as arcs. Joins are round.
//!
//! Offsetting arcs is fragile where curves just touch, so each answer is measured against its source. One that fails
//! is tried again at a slightly different distance, and at last on polygons, which lose the arcs but do not fail.

use crate::{Contour, EdgeIndex, Point, Segment, Shape, Vertex};
use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use geo::algorithm::buffer::{Buffer, BufferStyle, LineJoin};
use std::f64::consts::PI;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `cavalier_contours` takes closer points for one, and must not be given both.
const SAME_POINT: f64 = 1e-4;
/// How far an offset may stray from its distance, in mm.
const TOLERANCE: f64 = 0.002;
/// What is added to the distance on each try, to step past a tangency.
const PERTURBATIONS: [f64; 3] = [0.0, 3e-4, 8e-4];

impl Contour {
    /// The curves at `distance` to the right of the direction of travel, running the same way. For a contour of a
    /// [`Shape`], a positive distance is away from the material.
    ///
    /// There may be several, or none: a narrow hole vanishes, and a bay with a narrow mouth becomes a loop that runs
    /// against the outline.
    pub fn offset(&self, distance: f64) -> Vec<Contour> {
        if distance == 0.0 {
            return vec![self.clone()];
        }
        let polyline = to_polyline(self);
        let with_arcs = |by: f64| polyline.parallel_offset(-by).iter().map(from_polyline).collect();
        if !self.closed {
            return with_arcs(distance);
        }
        if let Some(rings) = checked_offset(&[self], distance, with_arcs) {
            return rings;
        }
        let anticlockwise = self.signed_area() > 0.0;
        let shapes = polygon_offset(&self.clone().into(), if anticlockwise { distance } else { -distance });
        let rings = shapes.iter().flat_map(Shape::contours);
        rings.map(|ring| if anticlockwise { ring.clone() } else { ring.reversed() }).collect()
    }
}

impl Shape {
    /// The region grown by `distance`, or shrunk if that is negative. Outlines and holes that meet are merged.
    pub fn offset(&self, distance: f64) -> Vec<Shape> {
        if distance == 0.0 {
            return vec![self.clone()];
        }
        let region = cavalier_contours::shape_algorithms::Shape::from_plines(self.contours().map(to_polyline));
        let with_arcs = |by: f64| {
            let moved = region.parallel_offset(-by, &Default::default());
            moved.ccw_plines.iter().chain(&moved.cw_plines).map(|ring| from_polyline(&ring.polyline)).collect()
        };
        let contours: Vec<&Contour> = self.contours().collect();
        match checked_offset(&contours, distance, with_arcs) {
            Some(rings) => into_shapes(rings),
            None => polygon_offset(self, distance),
        }
    }
}

fn into_shapes(rings: Vec<Contour>) -> Vec<Shape> {
    let (outlines, holes): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| ring.signed_area() > 0.0);
    let mut shapes: Vec<Shape> = outlines.into_iter().map(Shape::from).collect();
    shapes.sort_by(|a, b| a.area().total_cmp(&b.area()));
    for hole in holes {
        let on_hole = hole.segment(0).point_at(0.5);
        if let Some(owner) = shapes.iter_mut().find(|shape| shape.outer.contains(on_hole)) {
            owner.holes.push(hole);
        }
    }
    shapes
}

/// The first answer of `offset` that is closed, never too near the source, and lacks no stretch.
fn checked_offset(source: &[&Contour], distance: f64, offset: impl Fn(f64) -> Vec<Contour>) -> Option<Vec<Contour>> {
    let edges = EdgeIndex::new(source.iter().copied());
    let reach = distance.abs();
    let beyond = distance + TOLERANCE.copysign(distance);
    let must_pass: Vec<Point> = source
        .iter()
        .flat_map(|contour| offset_samples(contour, beyond))
        .filter(|&point| !edges.passes_within(point, beyond.abs() - 1e-7))
        .collect();
    let keeps_distance = |edge: Segment| {
        [edge.start, edge.point_at(0.5)].iter().all(|&at| at.is_finite() && !edges.passes_within(at, reach - TOLERANCE))
    };
    for perturbation in PERTURBATIONS {
        // The library asserts on some touching curves. That counts as a failed try.
        let Ok(rings) = catch_unwind(AssertUnwindSafe(|| offset(distance + perturbation.copysign(distance)))) else {
            continue;
        };
        if !rings.iter().all(|ring| ring.closed && ring.vertices.len() > 1 && ring.segments().all(keeps_distance)) {
            continue;
        }
        let found = EdgeIndex::new(&rings);
        if must_pass.iter().all(|&point| found.passes_within(point, 3.0 * TOLERANCE)) {
            return Some(rings);
        }
    }
    None
}

/// A point at `distance` to the right of each segment and each corner.
fn offset_samples(contour: &Contour, distance: f64) -> impl Iterator<Item = Point> {
    let segments = contour.segments().filter(|segment| segment.start.distance(segment.end) > SAME_POINT);
    segments.clone().zip(segments.cycle().skip(1)).flat_map(move |(segment, next)| {
        let through_corner = (segment.tangent_at(1.0) + next.tangent_at(0.0)).unit();
        let middle = segment.point_at(0.5) - segment.tangent_at(0.5).left() * distance;
        [middle, segment.end - through_corner.left() * distance]
    })
}

fn polygon_offset(shape: &Shape, distance: f64) -> Vec<Shape> {
    let join = LineJoin::Round((4.0 * TOLERANCE / distance.abs()).sqrt());
    let grown = shape.to_polygon(TOLERANCE / 2.0).buffer_with_style(BufferStyle::new(distance).line_join(join));
    grown.iter().map(Shape::from_polygon).collect()
}

fn to_polyline(contour: &Contour) -> Polyline {
    let mut polyline = if contour.closed { Polyline::new_closed() } else { Polyline::new() };
    for vertex in contour.with_sweep_at_most(PI).vertices {
        polyline.add(vertex.at.x, vertex.at.y, vertex.bulge.clamp(-1.0, 1.0));
    }
    polyline.remove_repeat_pos(SAME_POINT).unwrap_or(polyline)
}

fn from_polyline(polyline: &Polyline) -> Contour {
    let vertices = polyline.iter_vertexes().map(|vertex| Vertex::from([vertex.x, vertex.y, vertex.bulge]));
    Contour { vertices: vertices.collect(), closed: polyline.is_closed() }
}
