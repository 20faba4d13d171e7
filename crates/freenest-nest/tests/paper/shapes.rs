//! Shapes for the tests.

use fastrand::Rng;
use freenest_geometry::{Contour, Point, Pose, Rect, Shape};
use std::f64::consts::TAU;

pub fn polygon(points: &[[f64; 2]]) -> Shape {
    Contour::polygon(points.iter().map(|&point| point.into())).into()
}

pub fn disc(diameter: f64) -> Shape {
    Contour::circle(Point::ZERO, diameter / 2.0).into()
}

/// A plate of 140 by 140 with a round hole.
pub fn bored_plate(bore: f64) -> Shape {
    Shape::new(Contour::rectangle(Rect::new(-70.0, -70.0, 70.0, 70.0)), vec![Contour::circle(Point::ZERO, bore / 2.0)])
}

/// A free-form outline with no symmetry.
pub fn blob(rng: &mut Rng, radius: f64) -> Shape {
    let waves: Vec<_> =
        (2..6).map(|lobes| (f64::from(lobes), 0.5 * rng.f64() / f64::from(lobes), TAU * rng.f64())).collect();
    let point = |k: u32| {
        let angle = f64::from(k) * TAU / 90.0;
        let swell: f64 = waves.iter().map(|(lobes, height, phase)| height * (lobes * angle + phase).sin()).sum();
        Point::from_angle(angle) * (radius * (1.0 + swell))
    };
    Contour::polygon((0..90).map(point)).into()
}

/// Two pieces on either side of a wavy cut `gap` wide. Their backs are pointed, so the cut is their longest match.
pub fn jigsaw(rng: &mut Rng, gap: f64) -> [Shape; 2] {
    let low = 8.0 + 8.0 * rng.f64();
    let high = 4.0 + 4.0 * rng.f64();
    let phase = TAU * rng.f64();
    let height = |x: f64| low * (x / 30.0 + phase).sin() + high * (x / 17.0).sin();
    let side = |sense: f64| {
        let point = |k: u32| {
            let x = 2.0 * f64::from(k);
            let along = Point::new(0.02, height(x + 0.01) - height(x - 0.01)).unit();
            Point::new(x, height(x)) + along.left() * (sense * gap / 2.0)
        };
        Shape::from(Contour::polygon((0..=100).map(point).chain([Point::new(100.0 + 15.0 * sense, 90.0 * sense)])))
    };
    [side(1.0), side(-1.0)]
}

pub fn random_pose(rng: &mut Rng) -> Pose {
    Pose { mirror: false, rotation: 360.0 * rng.f64(), x: 400.0 * rng.f64() - 200.0, y: 400.0 * rng.f64() - 200.0 }
}

/// The same shape at `pose`, starting from another vertex.
pub fn redrawn(shape: &Shape, pose: &Pose, rng: &mut Rng) -> Shape {
    let mut shape = shape.placed(pose);
    let start = rng.usize(..shape.outer.vertices.len());
    shape.outer.vertices.rotate_left(start);
    shape
}

/// The furthest that a vertex of `shape` lies between the two poses.
pub fn apart(shape: &Shape, a: &Pose, b: &Pose) -> f64 {
    shape.outer.vertices.iter().map(|vertex| a.apply(vertex.at).distance(b.apply(vertex.at))).fold(0.0, f64::max)
}
