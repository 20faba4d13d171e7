//! The points at which edges and moves are tested.

use crate::read::Move;
use freenest_geometry::{Contour, Point, Segment};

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
    /// The distance along the edge.
    pub station: f64,
}

#[derive(Clone, Copy)]
pub struct MoveSample {
    pub at: Point,
    /// The tool's height.
    pub z: f64,
}

/// Finds the points of an edge by their distance along it.
pub struct Stations {
    segments: Vec<Segment>,
    /// The station at which each segment starts, then the length.
    starts: Vec<f64>,
}

impl Stations {
    pub fn new(curve: &Contour) -> Stations {
        let segments: Vec<Segment> = curve.segments().collect();
        let mut starts = vec![0.0];
        for segment in &segments {
            starts.push(starts[starts.len() - 1] + segment.length());
        }
        Stations { segments, starts }
    }

    pub fn length(&self) -> f64 {
        self.starts[self.segments.len()]
    }

    /// A station beyond either end goes round again.
    pub fn at(&self, station: f64) -> EdgeSample {
        let within = station.rem_euclid(self.length());
        let index = self.starts.partition_point(|&start| start <= within).clamp(1, self.segments.len()) - 1;
        let share = (within - self.starts[index]) / (self.starts[index + 1] - self.starts[index]);
        let segment = &self.segments[index];
        EdgeSample { at: segment.point_at(share), outward: -segment.tangent_at(share).left(), station }
    }

    /// No more than `spacing` apart. An edge with no length has none.
    pub fn evenly(&self, spacing: f64) -> impl Iterator<Item = EdgeSample> {
        let count = if self.length() > 0.0 {
            (self.length() / spacing).ceil().clamp(MIN_EDGE_SAMPLES, MAX_SAMPLES)
        } else {
            0.0
        };
        (0..count as usize).map(move |done| self.at((done as f64 + 0.5) * self.length() / count))
    }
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
