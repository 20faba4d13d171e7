//! Closed polygons as lists of points.

use freenest_geometry::Point;
use geo::{ConvexHull, LineString};

/// A closed polygon with the material on its left.
pub type Ring = Vec<Point>;

/// The edges of a closed ring.
pub fn edges(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> + '_ {
    ring.iter().copied().zip(ring.iter().skip(1).chain(ring.first()).copied())
}

/// The convex hull, anticlockwise.
pub fn hull(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    LineString::from_iter(points).convex_hull().exterior().lines().map(|edge| edge.start.into()).collect()
}

/// The area of a ring: positive if it runs anticlockwise.
pub fn ring_area(ring: &[Point]) -> f64 {
    edges(ring).map(|(from, to)| (from - ring[0]).cross(to - ring[0])).sum::<f64>() / 2.0
}
