//! The geometric invariant description (section III.A): equal steps, and the angle turned between them.

use crate::collision::ring::edges;
use freenest_geometry::{Contour, Point};
use std::f64::consts::{PI, TAU};

/// The fewest and the most steps in a code.
const MIN_STEPS: usize = 4;
const MAX_STEPS: usize = 1 << 16;

/// A closed contour as steps of equal length. Its turns are the same at any rotation.
#[derive(Clone, Debug)]
pub struct TurningCode {
    /// Where each step starts.
    pub(crate) points: Vec<Point>,
    /// The direction of each step, in 65,536ths of a turn, so that differences wrap as eq. 10's do.
    pub(crate) headings: Vec<i16>,
    pub(crate) step: f64,
}

/// Radians in one unit of a heading.
pub(super) const HEADING_UNIT: f64 = TAU / 65536.0;

impl TurningCode {
    /// Resamples a closed contour from its first vertex, at the step nearest to `step` that divides its length.
    pub fn new(contour: &Contour, step: f64) -> TurningCode {
        let step = step.max(contour.length() / MAX_STEPS as f64);
        TurningCode::of_ring(&contour.flatten(step / 200.0), step)
    }

    pub(crate) fn of_ring(ring: &[Point], step: f64) -> TurningCode {
        let length: f64 = edges(ring).map(|(from, to)| from.distance(to)).sum();
        let count = ((length / step).round() as usize).clamp(MIN_STEPS, MAX_STEPS);
        let step = length / count as f64;
        let mut points = Vec::with_capacity(count);
        let mut walked = 0.0;
        for (from, to) in edges(ring) {
            let edge = from.distance(to);
            while points.len() < count && (points.len() as f64) * step < walked + edge {
                points.push(from.lerp(to, (points.len() as f64 * step - walked) / edge));
            }
            walked += edge;
        }
        points.resize(count, ring.first().copied().unwrap_or_default());
        let headings = edges(&points).map(|(from, to)| ((to - from).angle() / HEADING_UNIT).round() as i32 as i16);
        TurningCode { headings: headings.collect(), points, step }
    }

    /// The length of each step.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// The radians turned anticlockwise into each step: the θ of eq. 7.
    pub fn turns(&self) -> impl Iterator<Item = f64> + '_ {
        (0..self.len()).map(|index| self.turn_between(index + self.len() - 1, index))
    }

    /// The same steps, walked the other way. Two contours mate where one reads as the other does reversed.
    pub fn reversed(&self) -> TurningCode {
        let points = self.points[..1].iter().chain(self.points[1..].iter().rev()).copied().collect();
        let half_turn = (PI / HEADING_UNIT) as i32 as i16;
        let headings = self.headings.iter().rev().map(|heading| heading.wrapping_add(half_turn)).collect();
        TurningCode { points, headings, step: self.step }
    }

    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }

    /// The radians from one step's direction to another's. The indices wrap.
    pub(crate) fn turn_between(&self, from: usize, to: usize) -> f64 {
        f64::from(self.headings[to % self.len()].wrapping_sub(self.headings[from % self.len()])) * HEADING_UNIT
    }
}
