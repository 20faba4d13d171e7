//! A region with holes.

use crate::{Contour, Point, Pose, Rect, Segment};
use serde::{Deserialize, Serialize};

/// One piece of material. The material is on the left of every contour: the outline runs anticlockwise, and the
/// holes clockwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    /// The outline.
    pub outer: Contour,
    /// The holes.
    pub holes: Vec<Contour>,
}

impl Shape {
    /// A shape from closed contours that run either way.
    pub fn new(outer: Contour, holes: Vec<Contour>) -> Shape {
        Shape { outer: outer.oriented(true), holes: holes.into_iter().map(|hole| hole.oriented(false)).collect() }
    }

    /// A rectangle from the origin to `width`, `height`.
    pub fn rectangle(width: f64, height: f64) -> Shape {
        Contour::rectangle(Rect::new(0.0, 0.0, width, height)).into()
    }

    /// The outline, then the holes.
    pub fn contours(&self) -> impl Iterator<Item = &Contour> {
        std::iter::once(&self.outer).chain(&self.holes)
    }

    /// The segments of every contour.
    pub fn segments(&self) -> impl Iterator<Item = Segment> + '_ {
        self.contours().flat_map(Contour::segments)
    }

    /// The area, net of holes.
    pub fn area(&self) -> f64 {
        self.contours().map(Contour::signed_area).sum()
    }

    /// Its bounding box.
    pub fn bbox(&self) -> Rect {
        self.outer.bbox()
    }

    /// Whether `point` is in the material. On a contour, either answer may come.
    pub fn contains(&self, point: Point) -> bool {
        self.outer.contains(point) && !self.holes.iter().any(|hole| hole.contains(point))
    }

    /// Moved by `pose`, with the material still on the left and the holes in the same order.
    pub fn placed(&self, pose: &Pose) -> Shape {
        self.mapped(|contour| if pose.mirror { contour.placed(pose).reversed() } else { contour.placed(pose) })
    }

    /// Scaled about the origin by a positive `factor`.
    pub fn scaled(&self, factor: f64) -> Shape {
        self.mapped(|contour| contour.scaled(factor))
    }

    fn mapped(&self, transform: impl Fn(&Contour) -> Contour) -> Shape {
        Shape { outer: transform(&self.outer), holes: self.holes.iter().map(transform).collect() }
    }
}

impl From<Contour> for Shape {
    fn from(outer: Contour) -> Shape {
        Shape::new(outer, Vec::new())
    }
}
