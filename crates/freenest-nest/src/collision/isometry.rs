//! Rigid motions in millimetres and radians.

use freenest_geometry::Point;
use std::f64::consts::TAU;

/// A turn about a body's centre, and where that centre lies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Isometry {
    pub at: Point,
    /// Radians anticlockwise.
    pub angle: f64,
}

impl Isometry {
    /// From the body's frame to its surroundings.
    pub fn transform(self) -> impl Fn(Point) -> Point + Copy {
        let turn = Point::from_angle(self.angle);
        move |point| point.turned_by(turn) + self.at
    }

    pub fn inverse(self) -> Isometry {
        Isometry { at: -self.at.rotated(-self.angle), angle: -self.angle }
    }

    /// This motion followed by `next`.
    pub fn then(self, next: Isometry) -> Isometry {
        Isometry { at: next.transform()(self.at), angle: self.angle + next.angle }
    }

    /// About how far a point at `radius` from the centre moves between the two.
    pub fn distance(self, other: Isometry, radius: f64) -> f64 {
        self.at.distance(other.at) + radius * wrapped(self.angle - other.angle).abs()
    }
}

/// The same direction, from -π to π.
pub fn wrapped(radians: f64) -> f64 {
    radians - TAU * (radians / TAU).round()
}
