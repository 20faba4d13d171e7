//! Segments that remember where they came from, and chains of them.

use crate::sketch::Stroke;
use freenest_geometry::fit;
use freenest_geometry::{Contour, Point, Rect, Segment};
use std::f64::consts::PI;

/// Points this close, in mm, differ only by the rounding of the file.
pub(super) const ROUNDING_ERROR: f64 = 1e-4;
/// Ends this close meet, and a point this close to a curve is on it.
pub(super) const WELD_TOLERANCE: f64 = 0.01;
/// Curves this close are the same curve, fitted twice.
pub(super) const SAME_CURVE: f64 = 0.02;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    DrawnMark,
    /// A piece of a drawn segment, cut where another meets it.
    Split,
    /// A line across a gap.
    Bridge,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub segment: Segment,
    pub pen: usize,
    /// How far it may stray from the drawn curve.
    pub error: f64,
    /// Whether it is the result of a fit, and so is not to be fitted again.
    pub fitted: bool,
    /// How many times it was drawn.
    pub copies: u32,
    pub origin: Origin,
}

impl Edge {
    pub fn along(contour: &Contour, pen: usize, error: f64) -> impl Iterator<Item = Edge> {
        let edge =
            move |segment| Edge { segment, pen, error, fitted: error > 0.0, copies: 1, origin: Origin::DrawnMark };
        contour.segments().map(edge)
    }

    pub fn of_stroke(stroke: &Stroke) -> impl Iterator<Item = Edge> {
        Edge::along(&stroke.contour, stroke.pen, stroke.error)
    }

    /// With its ends moved, and that added to its error.
    pub fn between(self, start: Point, end: Point) -> Edge {
        let shift = start.distance(self.segment.start).max(end.distance(self.segment.end));
        let added = if shift > ROUNDING_ERROR { shift * self.segment.bulge.hypot(1.0) } else { 0.0 };
        Edge { segment: Segment { start, end, ..self.segment }, error: self.error + added, ..self }
    }
}

/// The middle of a segment, without trigonometry.
pub(super) fn midpoint(segment: &Segment) -> Point {
    segment.start.lerp(segment.end, 0.5) - (segment.end - segment.start).left() * (segment.bulge / 2.0)
}

/// A box round a segment of at most half a turn. It is quicker to find than the tight one.
pub(super) fn loose_bbox(segment: &Segment) -> Rect {
    let rise = (segment.end - segment.start).left() * (-segment.bulge / 2.0);
    Rect::around([segment.start, segment.end, segment.start + rise, segment.end + rise])
}

/// A chain of edges as one curve, with as few segments as will do.
#[derive(Clone)]
pub(super) struct Path {
    pub contour: Contour,
    pub pen: usize,
    pub error: f64,
}

impl Path {
    /// `edges` must not be empty, and each must start where the last ends.
    pub fn new(mut edges: Vec<Edge>, closed: bool) -> Path {
        let chord = |edge: &Edge| edge.segment.start.distance(edge.segment.end);
        let longest = (0..edges.len()).max_by(|&a, &b| chord(&edges[a]).total_cmp(&chord(&edges[b]))).unwrap_or(0);
        let pen = edges[longest].pen;
        let drawn_error = edges.iter().map(|edge| edge.error).fold(0.0, f64::max);
        let path = |contour, error| Path { contour, pen, error };
        let tolerance = fit::tolerance_for(Rect::around(edges.iter().map(|edge| edge.segment.start)));
        if closed {
            if let [a, b] = edges[..]
                && a.segment.bulge == 1.0
                && b.segment.bulge == 1.0
            {
                return path(Contour::from_segments([a.segment, b.segment], true), drawn_error);
            }
            let drawn = Contour::from_segments(edges.iter().map(|edge| edge.segment), true);
            let stepped = edges.iter().any(|edge| edge.fitted) || fit::is_dense(&drawn);
            let allowed = if stepped { tolerance.min(WELD_TOLERANCE - drawn_error) } else { ROUNDING_ERROR };
            let may_be_round = stepped || drawn.segments().all(|segment| !segment.is_line());
            if may_be_round && let Some(circle) = fit::as_circle(&drawn, allowed) {
                return path(circle.contour, drawn_error + if stepped { circle.error } else { 0.0 });
            }
            // Start at a corner, so that no run that could be one segment is cut in two.
            let count = edges.len();
            let joins = |k: usize| merged(&edges[(k + count - 1) % count].segment, &edges[k].segment).is_some();
            let corner = (0..count).map(|k| (longest + k) % count).find(|&k| !joins(k));
            edges.rotate_left(corner.unwrap_or(0));
        }
        edges.dedup_by(|next, kept| {
            let Some(segment) = merged(&kept.segment, &next.segment) else { return false };
            *kept = Edge { segment, error: kept.error.max(next.error), ..*kept };
            true
        });
        let mut segments = Vec::with_capacity(edges.len());
        let mut error = drawn_error;
        for run in edges.chunk_by(|a, b| a.fitted == b.fitted) {
            let drawn: Vec<Segment> = run.iter().map(|edge| edge.segment).collect();
            let (fewer, moved) = if run[0].fitted { (drawn, 0.0) } else { fit::thinned(&drawn, tolerance) };
            error = error.max(moved + run.iter().map(|edge| edge.error).fold(0.0, f64::max));
            segments.extend(fewer);
        }
        path(Contour::from_segments(segments, closed), error)
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        Edge::along(&self.contour, self.pen, self.error)
    }
}

/// One segment for two that follow each other on the same line or circle.
fn merged(a: &Segment, b: &Segment) -> Option<Segment> {
    let first = a.end - a.start;
    let second = b.end - b.start;
    if a.is_line() != b.is_line() || a.bulge * b.bulge < 0.0 || first.dot(second) <= 0.0 {
        return None;
    }
    // Bulges are tangents of quarter sweeps, and add as tangents do.
    let both = Segment { start: a.start, end: b.end, bulge: (a.bulge + b.bulge) / (1.0 - a.bulge * b.bulge) };
    let support = fit::SupportingCurve::along(&both);
    let on_it = [a.end, midpoint(a), midpoint(b)].into_iter().all(|point| support.offset(point).abs() < 1e-8);
    (on_it && (a.sweep() + b.sweep()).abs() <= PI + 1e-9).then_some(both)
}

/// `count` points at equal steps along a contour.
pub(super) fn sample_points(contour: &Contour, count: usize) -> Vec<Point> {
    let step = contour.length() / count as f64;
    let mut points = Vec::with_capacity(count);
    let mut ahead = step / 2.0;
    for segment in contour.segments() {
        let length = segment.length();
        while ahead < length && points.len() < count {
            points.push(segment.point_at(ahead / length));
            ahead += step;
        }
        ahead -= length;
    }
    points
}
