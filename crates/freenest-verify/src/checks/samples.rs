//! The points at which edges and moves are tested.

use crate::read::Move;
use freenest_geometry::{Contour, Point};

const MIN_EDGE_SAMPLES: f64 = 16.0;
/// The most samples on one edge or floor.
pub const MAX_SAMPLES: f64 = 200_000.0;
/// The least spacing of the samples on a move, in mm, and the most of them.
const MIN_MOVE_SPACING: f64 = 4.0;
const MAX_MOVE_SAMPLES: f64 = 48.0;

#[derive(Clone, Copy)]
pub struct EdgeSample {
    pub at: Point,
    /// The unit vector to the right of the edge.
    pub outward: Point,
}

#[derive(Clone, Copy)]
pub struct MoveSample {
    pub at: Point,
    /// The tool's height.
    pub z: f64,
}

/// Evenly spaced, and no more than `spacing` apart.
pub fn along_edge(curve: &Contour, spacing: f64) -> Vec<EdgeSample> {
    let length = curve.length();
    let pitch = length / (length / spacing).ceil().clamp(MIN_EDGE_SAMPLES, MAX_SAMPLES);
    let mut samples = Vec::new();
    let mut ahead = pitch / 2.0;
    for segment in curve.segments() {
        let length = segment.length();
        while ahead < length {
            let share = ahead / length;
            samples.push(EdgeSample { at: segment.point_at(share), outward: -segment.tangent_at(share).left() });
            ahead += pitch;
        }
        ahead -= length;
    }
    samples
}

/// A little ahead of the tool's centre, but within its rim.
pub fn along_move(step: &Move, ahead: f64, radius: f64) -> impl Iterator<Item = MoveSample> {
    let count = (step.path.length() / (3.0 * radius).max(MIN_MOVE_SPACING)).ceil().clamp(1.0, MAX_MOVE_SAMPLES);
    (1..=count as usize).map(move |done| {
        let share = done as f64 / count;
        let offset = if step.is_vertical() { Point::ZERO } else { step.path.tangent_at(share) * ahead };
        MoveSample { at: step.path.point_at(share) + offset, z: step.z[0] + (step.z[1] - step.z[0]) * share }
    })
}
