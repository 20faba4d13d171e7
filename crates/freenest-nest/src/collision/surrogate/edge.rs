//! The edges of a body's polygon.

use crate::collision::ring::Ring;
use crate::collision::{Frame, distance};

/// An edge with the material on its left.
#[derive(Clone, Copy)]
pub struct Edge {
    pub start: [f32; 2],
    pub end: [f32; 2],
    pub length: f32,
    /// The outward normal, and the offset that makes `x * line[0] + y * line[1] + line[2]` the signed distance.
    pub line: [f32; 3],
    /// The indexes of its neighbours in the ring.
    pub previous: usize,
    pub next: usize,
}

impl Edge {
    /// The edges of all rings, in order.
    pub fn of_rings(rings: &[Ring]) -> Vec<Edge> {
        let mut edges = Vec::new();
        for ring in rings {
            let mut points: Vec<[f32; 2]> = ring.iter().map(|point| [point.x as f32, point.y as f32]).collect();
            points.dedup();
            if points.first() == points.last() {
                points.pop();
            }
            let base = edges.len();
            let count = points.len();
            edges.extend((0..count).map(|i| {
                let start = points[i];
                let end = points[(i + 1) % count];
                let length = distance(start, end);
                let nx = (end[1] - start[1]) / length;
                let ny = (start[0] - end[0]) / length;
                let line = [nx, ny, -nx * start[0] - ny * start[1]];
                Edge {
                    start,
                    end,
                    length,
                    line,
                    previous: base + (i + count - 1) % count,
                    next: base + (i + 1) % count,
                }
            }));
        }
        edges
    }

    /// Scaled and shifted by a frame that does not turn.
    pub fn mapped(&self, frame: &Frame) -> Edge {
        let start = frame.apply(self.start);
        let [nx, ny, _] = self.line;
        let line = [nx, ny, -nx * start[0] - ny * start[1]];
        Edge { start, end: frame.apply(self.end), length: self.length * frame.cos, line, ..*self }
    }

    pub fn point_at(&self, share: f32) -> [f32; 2] {
        [0, 1].map(|axis| self.start[axis] + share * (self.end[axis] - self.start[axis]))
    }

    #[inline]
    pub fn nearest(&self, [x, y]: [f32; 2]) -> Foot {
        let dx = x - self.start[0];
        let dy = y - self.start[1];
        let [nx, ny, _] = self.line;
        let along = nx * dy - ny * dx;
        let aside = nx * dx + ny * dy;
        let within = along.max(0.0).min(self.length);
        Foot { distance_squared: aside * aside + (along - within) * (along - within), share: within / self.length }
    }

    pub fn is_convex_after(&self, before: &Edge) -> bool {
        before.line[0] * self.line[1] - before.line[1] * self.line[0] > 0.0
    }
}

/// The point of an edge that is nearest to another.
pub struct Foot {
    pub distance_squared: f32,
    /// How far along the edge it is, from 0 to 1.
    pub share: f32,
}
