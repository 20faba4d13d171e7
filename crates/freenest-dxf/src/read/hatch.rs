//! The boundary of a HATCH, an entity that the `dxf` crate lacks.

use super::entity::Plane;
use super::pairs::Pair;
use super::record::{Record, number};
use super::{Curve, Geometry, Item, Properties};
use crate::ImportError;
use freenest_drawing::curves::{Affine, Ellipse, Spline, arc_path, sweep_between};
use freenest_geometry::{Contour, Point, Vertex};
use std::f64::consts::TAU;

// Bits of a path's type.
const POLYLINE: i64 = 2;
const TEXT_BOX: i64 = 8;

pub(super) fn item(record: &Record, properties: Properties) -> Result<Item, ImportError> {
    // The hatch style ends the boundary. The pattern and seed points after it reuse its codes.
    let boundary = record.pairs.split(|pair| matches!(pair.code, 75 | 76 | 98)).next().unwrap_or_default();
    let mut paths = Vec::new();
    for path in runs_from(boundary, 92) {
        let kind = path[0].number()? as i64;
        if kind & TEXT_BOX != 0 {
            continue;
        }
        if kind & POLYLINE != 0 {
            let vertex = |run| Ok(Vertex { at: point(run, 10)?, bulge: value(run, 42)? });
            let vertices = runs_from(path, 10).map(vertex).collect::<Result<_, ImportError>>()?;
            paths.push(vec![Curve::Path(Contour { vertices, closed: true })]);
        } else {
            paths.push(runs_from(path, 72).map(edge).collect::<Result<_, _>>()?);
        }
    }
    let Point { x, y } = point(&record.pairs, 210)?;
    let plane = Plane::new(&dxf::Vector::new(x, y, value(&record.pairs, 230)?), value(&record.pairs, 30)?);
    Ok(Item { geometry: Geometry::Hatch(paths), frame: plane.frame, tilted: plane.tilted, properties })
}

fn edge(pairs: &[Pair]) -> Result<Curve, ImportError> {
    let start = point(pairs, 10)?;
    Ok(match pairs[0].number()? {
        1.0 => Curve::Path(Contour::polyline([start, point(pairs, 11)?])),
        2.0 => {
            let Angles { from, sweep } = angles(pairs, 1.0)?;
            Curve::Path(arc_path(start, value(pairs, 40)?.abs(), from, sweep))
        }
        3.0 => {
            let major = point(pairs, 11)?;
            let ratio = value(pairs, 40)?;
            let minor = major.left() * ratio;
            let Angles { from, sweep } = angles(pairs, ratio)?;
            let frame = Affine::new(major.x, major.y, minor.x, minor.y, start.x, start.y);
            Curve::Ellipse(Ellipse::new(frame, from, sweep))
        }
        4.0 => {
            let all = |code| runs_from(pairs, code).map(|run| run[0].number()).collect::<Result<Vec<_>, _>>();
            let points = |code| runs_from(pairs, code).map(|run| point(run, code)).collect::<Result<Vec<_>, _>>();
            let mut spline = Spline::of_degree(value(pairs, 94)? as usize);
            spline.closed = value(pairs, 74)? != 0.0;
            spline.knots = all(40)?;
            spline.controls = points(10)?;
            spline.weights = all(42)?;
            spline.fit_points = points(11)?;
            spline.end_tangents = [point(pairs, 12)?, point(pairs, 13)?];
            Curve::Spline(Box::new(spline))
        }
        kind => return Err(pairs[0].place.damaged(format!("a hatch has an edge of the unknown type {kind}"))),
    })
}

/// The start and anticlockwise sweep of an edge, in radians.
struct Angles {
    from: f64,
    sweep: f64,
}

/// As parameters of an ellipse with axes in `ratio`.
fn angles(pairs: &[Pair], ratio: f64) -> Result<Angles, ImportError> {
    let first = value(pairs, 50)?.to_radians();
    let second = value(pairs, 51)?.to_radians();
    // A clockwise edge measures its angles clockwise too.
    let (from, to) = if number(pairs, 73)? == Some(0.0) { (-second, -first) } else { (first, second) };
    let parameter = |angle: f64| angle.sin().atan2(angle.cos() * ratio);
    let whole = sweep_between(from, to) == TAU;
    let sweep = if whole { TAU } else { sweep_between(parameter(from), parameter(to)) };
    Ok(Angles { from: parameter(from), sweep })
}

/// The stretches that each start with `code`.
fn runs_from<'p, 'a>(pairs: &'p [Pair<'a>], code: i32) -> impl Iterator<Item = &'p [Pair<'a>]> {
    pairs.chunk_by(move |_, next| next.code != code).filter(move |run| run[0].code == code)
}

fn value(pairs: &[Pair], code: i32) -> Result<f64, ImportError> {
    Ok(number(pairs, code)?.unwrap_or(0.0))
}

fn point(pairs: &[Pair], code: i32) -> Result<Point, ImportError> {
    Ok(Point::new(value(pairs, code)?, value(pairs, code + 10)?))
}
