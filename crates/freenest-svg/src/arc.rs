//! The `A` command of a path, from its end points to its centre, as in SVG 1.1, appendices F.6.5 and F.6.6.
//!
//! `lyon_geom` has this conversion too, but with an approximate `atan2`, which misplaces the ends of large arcs.

use freenest_drawing::curves::{Affine, Ellipse};
use freenest_geometry::Point;
use std::f64::consts::TAU;

/// An arc with a radius of no more than this, in user units, is a line.
const ZERO_RADIUS: f64 = 1e-5;

/// An elliptical arc as a path states it, in user units.
pub(crate) struct EndpointArc {
    pub from: Point,
    pub to: Point,
    pub radii: Point,
    /// Radians from +X to the ellipse's first axis.
    pub rotation: f64,
    pub large_arc: bool,
    /// Whether it runs towards greater angles.
    pub sweep: bool,
}

impl EndpointArc {
    /// `None` if it is to be drawn as a line.
    pub fn to_ellipse(&self) -> Option<Ellipse> {
        let mut radii = Point::new(self.radii.x.abs(), self.radii.y.abs());
        if radii.x <= ZERO_RADIUS || radii.y <= ZERO_RADIUS || self.from == self.to {
            return None;
        }
        // The work is done along the ellipse's axes, from the middle of the chord.
        let turn = Point::from_angle(self.rotation % TAU);
        let start = ((self.from - self.to) * 0.5).turned_by(Point::new(turn.x, -turn.y));
        // Radii that are too small to span the chord grow until they do.
        let excess = start.x * start.x / (radii.x * radii.x) + start.y * start.y / (radii.y * radii.y);
        if excess > 1.0 {
            radii = radii * excess.sqrt();
        }
        let normal = Point::new(radii.x * start.y, -radii.y * start.x);
        let squared = normal.dot(normal);
        let product = radii.x * radii.y;
        let side = if self.large_arc == self.sweep { -1.0 } else { 1.0 };
        let scaled = normal * (side * ((product * product - squared) / squared).abs().sqrt());
        let center = Point::new(scaled.x / radii.y, scaled.y / radii.x);

        let angle_at = |end: Point| Point::new((end.x - center.x) / radii.x, (end.y - center.y) / radii.y).angle();
        let start_angle = angle_at(start);
        let mut sweep_angle = (angle_at(-start) - start_angle) % TAU;
        if self.sweep && sweep_angle < 0.0 {
            sweep_angle += TAU;
        } else if !self.sweep && sweep_angle > 0.0 {
            sweep_angle -= TAU;
        }

        let center = center.turned_by(turn) + (self.from + self.to) * 0.5;
        if !(center.x + center.y + start_angle + sweep_angle).is_finite() {
            return None;
        }
        let axis = Point::from_angle(self.rotation);
        let major = axis * radii.x;
        let minor = axis.left() * radii.y;
        let frame = Affine::new(major.x, major.y, minor.x, minor.y, center.x, center.y);
        Some(Ellipse::new(frame, start_angle, sweep_angle))
    }
}
