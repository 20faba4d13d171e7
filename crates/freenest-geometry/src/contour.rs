//! Open and closed chains of lines and arcs.

use crate::{Arc, Point, Pose, Rect, Segment};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// A corner of a contour. It is stored as `[x, y, bulge]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 3]", into = "[f64; 3]")]
pub struct Vertex {
    /// Where it is.
    pub at: Point,
    /// The bulge of the segment that starts here.
    pub bulge: f64,
}

impl From<[f64; 3]> for Vertex {
    fn from([x, y, bulge]: [f64; 3]) -> Vertex {
        Vertex { at: Point::new(x, y), bulge }
    }
}

impl From<Vertex> for [f64; 3] {
    fn from(vertex: Vertex) -> [f64; 3] {
        [vertex.at.x, vertex.at.y, vertex.bulge]
    }
}

/// A chain of lines and arcs. A closed one does not repeat its first vertex.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Contour {
    /// The corners, in order of travel.
    pub vertices: Vec<Vertex>,
    /// Whether a last segment returns to the first vertex.
    pub closed: bool,
}

impl Contour {
    /// The closed contour of straight lines through `points`.
    pub fn polygon(points: impl IntoIterator<Item = Point>) -> Contour {
        Contour { closed: true, ..Contour::polyline(points) }
    }

    /// The open contour of straight lines through `points`.
    pub fn polyline(points: impl IntoIterator<Item = Point>) -> Contour {
        Contour { vertices: points.into_iter().map(|at| Vertex { at, bulge: 0.0 }).collect(), closed: false }
    }

    /// An anticlockwise rectangle.
    pub fn rectangle(rect: Rect) -> Contour {
        Contour::polygon(rect.corners())
    }

    /// An anticlockwise circle, as two halves.
    pub fn circle(center: Point, radius: f64) -> Contour {
        let vertex = |side: f64| Vertex { at: center + Point::new(side * radius, 0.0), bulge: 1.0 };
        Contour { vertices: vec![vertex(1.0), vertex(-1.0)], closed: true }
    }

    /// Joins segments, each of which is taken to end where the next starts.
    pub fn from_segments(segments: impl IntoIterator<Item = Segment>, closed: bool) -> Contour {
        let mut vertices = Vec::new();
        let mut end = None;
        for segment in segments {
            vertices.push(Vertex { at: segment.start, bulge: segment.bulge });
            end = Some(segment.end);
        }
        if !closed && let Some(at) = end {
            vertices.push(Vertex { at, bulge: 0.0 });
        }
        Contour { vertices, closed }
    }

    /// How many segments it has.
    pub fn segment_count(&self) -> usize {
        self.vertices.len().saturating_sub(usize::from(!self.closed))
    }

    /// The segment that starts at vertex `index`.
    pub fn segment(&self, index: usize) -> Segment {
        let from = self.vertices[index];
        let to = self.vertices[(index + 1) % self.vertices.len()];
        Segment { start: from.at, end: to.at, bulge: from.bulge }
    }

    /// Its segments, in order of travel.
    pub fn segments(&self) -> impl DoubleEndedIterator<Item = Segment> + ExactSizeIterator + Clone + '_ {
        (0..self.segment_count()).map(|index| self.segment(index))
    }

    /// The length along it.
    pub fn length(&self) -> f64 {
        self.segments().map(|segment| segment.length()).sum()
    }

    /// The area that a closed contour encloses: positive if it runs anticlockwise.
    pub fn signed_area(&self) -> f64 {
        self.segments().map(|segment| segment.area_from(self.vertices[0].at)).sum()
    }

    /// Its bounding box.
    pub fn bbox(&self) -> Rect {
        let corners = Rect::around(self.vertices.iter().map(|vertex| vertex.at));
        self.segments().filter(|segment| !segment.is_line()).fold(corners, |all, arc| all.union(arc.bbox()))
    }

    /// Whether `point` is inside a closed contour. On the contour, either answer may come.
    pub fn contains(&self, point: Point) -> bool {
        self.segments().map(|segment| segment.ray_crossings(point)).sum::<usize>() % 2 == 1
    }

    /// The minimum distance from the curve to `point`.
    pub fn distance_to(&self, point: Point) -> f64 {
        self.segments().map(|segment| segment.distance_to(point)).fold(f64::INFINITY, f64::min)
    }

    /// The same curve, walked the other way. A closed one keeps its first vertex.
    pub fn reversed(&self) -> Contour {
        Contour::from_segments(self.segments().rev().map(|segment| segment.reversed()), self.closed)
    }

    /// A closed contour, running anticlockwise or else clockwise.
    pub fn oriented(self, anticlockwise: bool) -> Contour {
        if (self.signed_area() > 0.0) == anticlockwise { self } else { self.reversed() }
    }

    /// Moved by `pose`. Mirroring swaps clockwise and anticlockwise.
    pub fn placed(&self, pose: &Pose) -> Contour {
        self.mapped(pose.transform(), if pose.mirror { -1.0 } else { 1.0 })
    }

    /// Scaled about the origin by a positive `factor`.
    pub fn scaled(&self, factor: f64) -> Contour {
        self.mapped(|point| point * factor, 1.0)
    }

    fn mapped(&self, transform: impl Fn(Point) -> Point, bulge_sign: f64) -> Contour {
        let vertices = self.vertices.iter().map(|v| Vertex { at: transform(v.at), bulge: v.bulge * bulge_sign });
        Contour { vertices: vertices.collect(), closed: self.closed }
    }

    /// With arcs divided so that none turns by more than `radians`.
    pub fn with_sweep_at_most(&self, radians: f64) -> Contour {
        let pieces = |segment: &Segment| (segment.sweep().abs() / radians - 1e-9).ceil().max(1.0) as usize;
        Contour::from_segments(self.segments().flat_map(|segment| segment.divided(pieces(&segment))), self.closed)
    }

    /// Points on it whose chords stray at most `tolerance`. A closed contour does not repeat its first.
    pub fn flatten(&self, tolerance: f64) -> Vec<Point> {
        let mut points: Vec<Point> = self.segments().flat_map(|segment| segment.flatten(tolerance)).collect();
        if !self.closed
            && let Some(last) = self.vertices.last()
        {
            points.push(last.at);
        }
        points
    }

    /// The centre and radius, if the contour is arcs that all lie within `tolerance` of one whole circle.
    pub fn as_circle(&self, tolerance: f64) -> Option<(Point, f64)> {
        let arcs: Vec<Arc> = self.segments().map(|segment| segment.arc()).collect::<Option<_>>()?;
        let Arc { center, radius, .. } = *arcs.iter().max_by(|a, b| a.sweep.abs().total_cmp(&b.sweep.abs()))?;
        let same = |arc: &Arc| arc.center.distance(center) + (arc.radius - radius).abs() <= tolerance;
        let turn: f64 = arcs.iter().map(|arc| arc.sweep).sum();
        (self.closed && arcs.iter().all(same) && (turn.abs() - TAU).abs() < 0.1).then_some((center, radius))
    }
}
