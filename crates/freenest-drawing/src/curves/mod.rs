//! Every kind of drawn curve, under any affine map, as lines and arcs.
//!
//! What is not already lines and arcs becomes cubic Béziers, which are sampled and then fitted with tangent arcs.
//! Each step bounds its own error, and the bounds add up.

mod biarc;
mod ellipse;
mod spline;

pub use ellipse::Ellipse;
pub use spline::Spline;

use crate::limits::{Budget, COORDINATE, PastLimit};
use freenest_geometry::{Arc, Contour, Point, Rect, Segment, Vertex};
use std::f64::consts::{PI, TAU};

/// A map of the plane.
pub type Affine = lyon_geom::euclid::default::Transform2D<f64>;

/// Radians within which the ends of an arc are taken to make a full turn. Files round 2π to as few as five decimals.
const FULL_TURN_SLACK: f64 = 1e-5;

/// Lines and arcs, and how far they may stray from the curve that they stand for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The lines and arcs.
    pub contour: Contour,
    /// In millimetres.
    pub error: f64,
}

impl Fitted {
    /// Lines and arcs that stray by at most `error`.
    pub fn new(contour: Contour, error: f64) -> Fitted {
        Fitted { contour, error }
    }

    /// Lines and arcs as they were drawn.
    pub fn exact(contour: Contour) -> Fitted {
        Fitted::new(contour, 0.0)
    }
}

/// Where `map` takes `point`.
pub fn apply(map: &Affine, point: Point) -> Point {
    map.transform_point(to_lyon(point)).to_array().into()
}

fn to_lyon(point: Point) -> lyon_geom::Point<f64> {
    lyon_geom::point(point.x, point.y)
}

/// The anticlockwise turn from `start` to `end`. It is 0 only if they are equal, or nearly.
pub fn sweep_between(start: f64, end: f64) -> f64 {
    let sweep = (end - start).rem_euclid(TAU);
    let ends_meet = sweep.min(TAU - sweep) < FULL_TURN_SLACK;
    if ends_meet && ((end - start).abs() > PI || sweep > PI) { TAU } else { sweep }
}

/// An arc, or the whole circle if `sweep` is a full turn. Angles are in radians.
pub fn arc_path(center: Point, radius: f64, start_angle: f64, sweep: f64) -> Contour {
    if sweep == TAU {
        Contour::circle(center, radius)
    } else {
        Contour::from_segments(Arc { center, radius, start_angle, sweep }.segments(), false)
    }
}

/// A chain of cubic Béziers, each given by its four control points, under `map`.
pub fn mapped_cubics(cubics: &[[Point; 4]], map: &Affine, samples: &Budget) -> Result<Fitted, PastLimit> {
    let piece = |controls: &[Point; 4]| {
        let [from, ctrl1, ctrl2, to] = controls.map(to_lyon);
        biarc::Cubic { from, ctrl1, ctrl2, to }.transformed(map)
    };
    biarc::fitted(&biarc::Cubics { pieces: cubics.iter().map(piece).collect(), error: 0.0 }, samples)
}

/// Refuses points that are too far out to compute with, and those that are no numbers at all.
pub fn check_range(points: impl IntoIterator<Item = Point>) -> Result<(), PastLimit> {
    let allowed = Rect::around([Point::ZERO]).grown(COORDINATE.most as f64);
    let within = |point: Point| point.is_finite() && allowed.contains(point);
    if points.into_iter().all(within) { Ok(()) } else { Err(PastLimit(COORDINATE)) }
}

/// Whether the map keeps circles round.
fn is_similarity(map: &Affine) -> bool {
    let x = Point::new(map.m11, map.m12);
    let y = Point::new(map.m21, map.m22);
    (x.left() * map.determinant().signum()).distance(y) <= 1e-9 * x.length()
}

/// Lines and arcs under `map`. An uneven scale turns the arcs into ellipses.
pub fn mapped_path(path: &Contour, map: &Affine, samples: &Budget) -> Result<Fitted, PastLimit> {
    let side = map.determinant().signum();
    let moved = |vertex: &Vertex| Vertex { at: apply(map, vertex.at), bulge: vertex.bulge * side };
    let mut contour = Contour { vertices: path.vertices.iter().map(moved).collect(), closed: path.closed };
    check_range(contour.vertices.iter().map(|vertex| vertex.at))?;
    if contour.vertices.iter().any(|vertex| vertex.bulge.abs() > 1.0) {
        let apex = |arc: Segment| arc.start + (arc.end - arc.start).left() * (-arc.bulge / 2.0);
        check_range(contour.segments().map(apex))?;
    }
    if is_similarity(map) || path.segments().all(|segment| segment.is_line()) {
        if contour.vertices.len() > 1 && contour.vertices.iter().any(|vertex| vertex.bulge.abs() > 1.0) {
            contour = contour.with_sweep_at_most(PI);
        }
        return Ok(Fitted { contour, error: 0.0 });
    }
    let mut segments = Vec::new();
    let mut error = 0.0_f64;
    for (drawn, placed) in path.segments().zip(contour.segments()) {
        let Some(arc) = drawn.arc() else {
            segments.push(Segment::line(placed.start, placed.end));
            continue;
        };
        let frame = Affine::new(arc.radius, 0.0, 0.0, arc.radius, arc.center.x, arc.center.y);
        let fitted = Ellipse { frame, start: arc.start_angle, sweep: arc.sweep }.mapped(map, samples)?;
        segments.extend(fitted.contour.segments());
        error = error.max(fitted.error);
    }
    Ok(Fitted { contour: Contour::from_segments(segments, path.closed), error })
}
