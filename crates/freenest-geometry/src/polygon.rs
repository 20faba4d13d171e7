//! Conversions to and from `geo`'s polygons, for hulls and booleans.

use crate::{Contour, Point, Shape};
use geo::{Coord, LineString, Polygon};

impl From<Point> for Coord {
    fn from(point: Point) -> Coord {
        Coord { x: point.x, y: point.y }
    }
}

impl From<Coord> for Point {
    fn from(coord: Coord) -> Point {
        Point::new(coord.x, coord.y)
    }
}

impl Shape {
    /// The shape with its arcs replaced by chords that stray at most `tolerance`.
    pub fn to_polygon(&self, tolerance: f64) -> Polygon {
        let ring = |contour: &Contour| LineString::from(contour.flatten(tolerance));
        Polygon::new(ring(&self.outer), self.holes.iter().map(ring).collect())
    }

    /// The polygon as a shape of straight lines.
    pub fn from_polygon(polygon: &Polygon) -> Shape {
        let contour = |ring: &LineString| Contour::polygon(ring.lines().map(|line| line.start.into()));
        Shape::new(contour(polygon.exterior()), polygon.interiors().iter().map(contour).collect())
    }
}
