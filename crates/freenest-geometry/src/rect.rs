//! Axis-aligned boxes.

use crate::Point;
use serde::{Deserialize, Serialize};

/// An axis-aligned box. It is stored as `[x0, y0, x1, y1]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 4]", into = "[f64; 4]")]
pub struct Rect {
    /// The lower left corner.
    pub min: Point,
    /// The upper right corner.
    pub max: Point,
}

impl Rect {
    /// The box that holds nothing, and so leaves any union unchanged.
    pub const EMPTY: Rect = Rect::new(f64::INFINITY, f64::INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY);

    /// The box from its left, bottom, right and top.
    #[inline]
    pub const fn new(x0: f64, y0: f64, x1: f64, y1: f64) -> Rect {
        Rect { min: Point::new(x0, y0), max: Point::new(x1, y1) }
    }

    /// The bounding box of all of `points`.
    #[inline]
    pub fn around(points: impl IntoIterator<Item = Point>) -> Rect {
        points.into_iter().fold(Rect::EMPTY, |all, point| all.union(Rect { min: point, max: point }))
    }

    /// The bounding box of both.
    #[inline]
    pub fn union(self, other: Rect) -> Rect {
        let a = self;
        let b = other;
        Rect::new(a.min.x.min(b.min.x), a.min.y.min(b.min.y), a.max.x.max(b.max.x), a.max.y.max(b.max.y))
    }

    /// With `by` added on every side.
    #[inline]
    pub fn grown(self, by: f64) -> Rect {
        Rect::new(self.min.x - by, self.min.y - by, self.max.x + by, self.max.y + by)
    }

    /// The extent in X.
    #[inline]
    pub fn width(self) -> f64 {
        self.max.x - self.min.x
    }

    /// The extent in Y.
    #[inline]
    pub fn height(self) -> f64 {
        self.max.y - self.min.y
    }

    /// Width times height.
    #[inline]
    pub fn area(self) -> f64 {
        self.width() * self.height()
    }

    /// The middle.
    #[inline]
    pub fn center(self) -> Point {
        self.min.lerp(self.max, 0.5)
    }

    /// The four corners, anticlockwise from the lower left.
    #[inline]
    pub fn corners(self) -> [Point; 4] {
        [self.min, Point::new(self.max.x, self.min.y), self.max, Point::new(self.min.x, self.max.y)]
    }

    /// Whether `point` is inside or on the edge.
    #[inline]
    pub fn contains(self, point: Point) -> bool {
        self.intersects(Rect { min: point, max: point })
    }

    /// Whether all of `other` is inside or on the edge.
    #[inline]
    pub fn contains_rect(self, other: Rect) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// Whether the two share a point.
    #[inline]
    pub fn intersects(self, other: Rect) -> bool {
        self.min.x <= other.max.x && other.min.x <= self.max.x && self.min.y <= other.max.y && other.min.y <= self.max.y
    }

    /// The box as an `rstar` envelope.
    #[inline]
    pub fn envelope(self) -> rstar::AABB<[f64; 2]> {
        rstar::AABB::from_corners(self.min.into(), self.max.into())
    }
}

impl From<[f64; 4]> for Rect {
    #[inline]
    fn from([x0, y0, x1, y1]: [f64; 4]) -> Rect {
        Rect::new(x0, y0, x1, y1)
    }
}

impl From<Rect> for [f64; 4] {
    #[inline]
    fn from(rect: Rect) -> [f64; 4] {
        [rect.min.x, rect.min.y, rect.max.x, rect.max.y]
    }
}
