//! One line or circular arc.

use crate::{Point, Rect};
use std::f64::consts::{FRAC_PI_2, TAU};

/// Below this bulge the centre is too far away to compute with, and the arc strays 5 nm in a metre from its chord.
const STRAIGHT_BULGE: f64 = 1e-8;

/// A line, or an arc of less than a full turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// Where it begins.
    pub start: Point,
    /// Where it ends.
    pub end: Point,
    /// The tangent of a quarter of the sweep, as in DXF: 0 is a line, 1 an anticlockwise half circle.
    pub bulge: f64,
}

/// An arc by its circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    /// The circle's centre.
    pub center: Point,
    /// The circle's radius.
    pub radius: f64,
    /// Radians from +X to the start.
    pub start_angle: f64,
    /// Radians from start to end, positive anticlockwise.
    pub sweep: f64,
}

impl Arc {
    /// The point of the circle at `radians` from +X.
    pub fn at_angle(&self, radians: f64) -> Point {
        self.center + Point::from_angle(radians) * self.radius
    }

    /// The share of the sweep at which the arc faces `radians`. Above 1 it never does.
    pub fn share_at(&self, radians: f64) -> f64 {
        ((radians - self.start_angle) * self.sweep.signum()).rem_euclid(TAU) / self.sweep.abs()
    }

    /// Whether the ray from the centre through `point` meets the arc.
    pub fn faces(&self, point: Point) -> bool {
        self.share_at((point - self.center).angle()) <= 1.0
    }

    /// The arc as segments of at most half a turn each, so a full circle is two.
    pub fn segments(&self) -> Vec<Segment> {
        let pieces = (self.sweep.abs() / (TAU / 2.0) - 1e-9).ceil().max(1.0);
        let at = |k: f64| self.at_angle(self.start_angle + self.sweep * k / pieces);
        let bulge = (self.sweep / pieces / 4.0).tan();
        (0..pieces as usize).map(|k| Segment { start: at(k as f64), end: at(k as f64 + 1.0), bulge }).collect()
    }
}

impl Segment {
    /// A straight segment.
    pub fn line(start: Point, end: Point) -> Segment {
        Segment { start, end, bulge: 0.0 }
    }

    /// Whether it is straight, or has no length.
    pub fn is_line(&self) -> bool {
        self.bulge.abs() < STRAIGHT_BULGE || self.start == self.end
    }

    /// Radians that the direction of travel turns, positive anticlockwise.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// Its circle, unless it is straight.
    pub fn arc(&self) -> Option<Arc> {
        if self.is_line() {
            return None;
        }
        let chord = self.end - self.start;
        let b = self.bulge;
        let center = self.start + chord * 0.5 + chord.left() * ((1.0 - b * b) / (4.0 * b));
        let radius = chord.length() * (1.0 + b * b) / (4.0 * b.abs());
        Some(Arc { center, radius, start_angle: (self.start - center).angle(), sweep: self.sweep() })
    }

    /// The length along it.
    pub fn length(&self) -> f64 {
        let chord = self.start.distance(self.end);
        let b = self.bulge;
        if self.is_line() { chord } else { chord * (1.0 + b * b) * b.atan() / b }
    }

    /// The point at `share` of its length. The ends are exact.
    pub fn point_at(&self, share: f64) -> Point {
        if share == 1.0 {
            return self.end;
        }
        if self.is_line() {
            return self.start.lerp(self.end, share);
        }
        // Worked from the chord, which stays precise when the centre is far away.
        let half = self.sweep() / 2.0;
        self.start + (self.end - self.start).rotated(half * (share - 1.0)) * ((half * share).sin() / half.sin())
    }

    /// The unit direction of travel at `share` of its length.
    pub fn tangent_at(&self, share: f64) -> Point {
        (self.end - self.start).unit().rotated(self.sweep() * (share - 0.5))
    }

    /// The same curve, walked the other way.
    pub fn reversed(&self) -> Segment {
        Segment { start: self.end, end: self.start, bulge: -self.bulge }
    }

    /// The stretch between two shares of its length.
    pub fn slice(&self, from: f64, to: f64) -> Segment {
        Segment { start: self.point_at(from), end: self.point_at(to), bulge: (self.bulge.atan() * (to - from)).tan() }
    }

    /// Cut into `pieces` of equal length.
    pub fn divided(&self, pieces: usize) -> impl Iterator<Item = Segment> + use<> {
        let whole = *self;
        let count = pieces as f64;
        (0..pieces).map(move |k| whole.slice(k as f64 / count, (k + 1) as f64 / count))
    }

    /// Its bounding box.
    pub fn bbox(&self) -> Rect {
        let ends = [self.start, self.end];
        // A short arc that heads into one quadrant all the way has no extreme between its ends.
        let chord = self.end - self.start;
        let [along, aside] = [1.0 - self.bulge * self.bulge, 2.0 * self.bulge.abs() + 1e-6];
        if along * chord.x.abs().min(chord.y.abs()) > aside * chord.x.abs().max(chord.y.abs()) {
            return Rect::around(ends);
        }
        let Some(arc) = self.arc() else { return Rect::around(ends) };
        let axes = (0..4).map(|k| f64::from(k) * FRAC_PI_2).filter(|&angle| arc.share_at(angle) < 1.0);
        Rect::around(axes.map(|angle| arc.at_angle(angle)).chain(ends))
    }

    /// The signed area that it sweeps as seen from `origin`.
    pub fn area_from(&self, origin: Point) -> f64 {
        let cap = self.arc().map_or(0.0, |arc| arc.radius * arc.radius * (arc.sweep - arc.sweep.sin()));
        ((self.start - origin).cross(self.end - origin) + cap) / 2.0
    }

    /// How many equal chords follow it to within `tolerance`.
    pub fn chords_needed(&self, tolerance: f64) -> usize {
        self.arc().map_or(1, |arc| {
            let step = (8.0 * tolerance / arc.radius).sqrt().min(FRAC_PI_2);
            (arc.sweep.abs() / step).ceil().max(1.0) as usize
        })
    }

    /// Points on it whose chords stray at most `tolerance`: the start, but not the end.
    pub fn flatten(&self, tolerance: f64) -> impl Iterator<Item = Point> + use<> {
        let segment = *self;
        let count = self.chords_needed(tolerance);
        (0..count).map(move |k| segment.point_at(k as f64 / count as f64))
    }
}
