//! Points and vectors in the plane.

use serde::{Deserialize, Serialize};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A point or a vector. It is stored as `[x, y]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Upwards.
    pub y: f64,
}

impl Point {
    /// The origin.
    pub const ZERO: Point = Point::new(0.0, 0.0);

    /// The point at `x`, `y`.
    #[inline]
    pub const fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }

    /// The unit vector at `radians` anticlockwise from +X.
    #[inline]
    pub fn from_angle(radians: f64) -> Point {
        let (sin, cos) = radians.sin_cos();
        Point::new(cos, sin)
    }

    /// Radians anticlockwise from +X, from -π to π.
    #[inline]
    pub fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    /// Radians anticlockwise from this direction to `other`, from -π to π.
    #[inline]
    pub fn angle_to(self, other: Point) -> f64 {
        self.cross(other).atan2(self.dot(other))
    }

    /// The scalar product.
    #[inline]
    pub fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Positive where `other` points to the left of this vector.
    #[inline]
    pub fn cross(self, other: Point) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// The distance from the origin.
    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The distance to `other`.
    #[inline]
    pub fn distance(self, other: Point) -> f64 {
        (self - other).length()
    }

    /// The same direction at length 1. The zero vector stays as it is.
    #[inline]
    pub fn unit(self) -> Point {
        let length = self.length();
        if length > 0.0 { self / length } else { self }
    }

    /// A quarter turn anticlockwise.
    #[inline]
    pub fn left(self) -> Point {
        Point::new(-self.y, self.x)
    }

    /// Turned anticlockwise about the origin.
    #[inline]
    pub fn rotated(self, radians: f64) -> Point {
        self.turned_by(Point::from_angle(radians))
    }

    /// Turned about the origin by the angle of the unit vector `turn`.
    #[inline]
    pub fn turned_by(self, turn: Point) -> Point {
        Point::new(turn.x * self.x - turn.y * self.y, turn.y * self.x + turn.x * self.y)
    }

    /// The point at `share` of the way to `other`.
    #[inline]
    pub fn lerp(self, other: Point, share: f64) -> Point {
        self + (other - self) * share
    }

    /// Whether neither coordinate is NaN or infinite.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }
}

impl Add for Point {
    type Output = Point;
    #[inline]
    fn add(self, other: Point) -> Point {
        Point::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    #[inline]
    fn sub(self, other: Point) -> Point {
        Point::new(self.x - other.x, self.y - other.y)
    }
}

impl Neg for Point {
    type Output = Point;
    #[inline]
    fn neg(self) -> Point {
        Point::new(-self.x, -self.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    #[inline]
    fn mul(self, factor: f64) -> Point {
        Point::new(self.x * factor, self.y * factor)
    }
}

impl Div<f64> for Point {
    type Output = Point;
    #[inline]
    fn div(self, divisor: f64) -> Point {
        Point::new(self.x / divisor, self.y / divisor)
    }
}

impl From<[f64; 2]> for Point {
    #[inline]
    fn from([x, y]: [f64; 2]) -> Point {
        Point::new(x, y)
    }
}

impl From<Point> for [f64; 2] {
    #[inline]
    fn from(point: Point) -> [f64; 2] {
        [point.x, point.y]
    }
}
