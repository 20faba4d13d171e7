//! Replaces runs of tiny segments by a few lines and arcs, within a measured error.

use crate::{Contour, Point, Rect, Segment};

/// The most that a fit may stray, in mm. The promise is 0.01; the rest is left for rounding and joining.
const MAX_TOLERANCE: f64 = 0.008;
/// A small shape is held to this share of its size instead, which keeps its area.
const RELATIVE_TOLERANCE: f64 = 5e-4;
/// But never to less than this, in mm, as no machine could tell.
const MIN_TOLERANCE: f64 = 5e-4;
/// Segments longer than this, in mm, do not slow a machine, and stay exactly as drawn.
const MAX_STEP_LENGTH: f64 = 2.5;
/// Nor is a run of fewer than this worth the error.
const MIN_RUN: usize = 3;
/// An arc with a greater bulge is a feature, not one of many steps along a curve.
const MAX_STEP_BULGE: f64 = 0.1;

/// How far, in mm, a fit may stray from a shape that fills `bbox`.
pub fn tolerance_for(bbox: Rect) -> f64 {
    (bbox.min.distance(bbox.max) * RELATIVE_TOLERANCE).clamp(MIN_TOLERANCE, MAX_TOLERANCE)
}

/// The whole line or circle on which a segment lies, in a form that stays precise when it is nearly straight.
pub struct SupportingCurve {
    start: Point,
    heading: Point,
    /// Positive where it turns left.
    pub curvature: f64,
}

impl SupportingCurve {
    /// That of a segment that has some length.
    pub fn along(segment: &Segment) -> SupportingCurve {
        let chord = segment.end - segment.start;
        let b = segment.bulge;
        let heading = chord.unit().turned_by(Point::new(1.0 - b * b, -2.0 * b) / (1.0 + b * b));
        SupportingCurve { start: segment.start, heading, curvature: 4.0 * b / (chord.length() * (1.0 + b * b)) }
    }

    /// How far `point` lies to its right.
    pub fn offset(&self, point: Point) -> f64 {
        let from_start = point - self.start;
        let power = self.curvature * from_start.dot(from_start) - 2.0 * self.heading.cross(from_start);
        power / (1.0 + (1.0 + self.curvature * power).max(0.0).sqrt())
    }

    /// Its direction nearest to `point`, of about unit length.
    pub fn direction(&self, point: Point) -> Point {
        self.heading + (point - self.start).left() * self.curvature
    }
}

/// A large `end` from `min` to `max` for which `fit` succeeds, with the result: found by doubling, then halving
/// until no more than the share `slack` could be gained.
pub fn longest_fit<T>(min: usize, max: usize, slack: f64, fit: impl Fn(usize) -> Option<T>) -> Option<(usize, T)> {
    if min > max {
        return None;
    }
    let mut best = fit(min)?;
    let mut reached = min;
    let mut failed = max + 1;
    while reached + 1 < failed && (failed > max || (failed - reached) as f64 > slack * reached as f64) {
        let end = if failed > max { (2 * reached).min(max) } else { reached.midpoint(failed) };
        if let Some(found) = fit(end) {
            best = found;
            reached = end;
        } else {
            failed = end;
        }
    }
    Some((reached, best))
}

/// The chain with its runs of short segments refitted, and how far that moved it.
pub fn thinned(chain: &[Segment], tolerance: f64) -> (Vec<Segment>, f64) {
    let is_step = |segment: &Segment| {
        segment.start.distance(segment.end) < MAX_STEP_LENGTH && segment.bulge.abs() < MAX_STEP_BULGE
    };
    let mut fewer = Vec::new();
    let mut error = 0.0_f64;
    for mut run in chain.chunk_by(|a, b| is_step(a) && is_step(b)) {
        while let Some(&first) = run.first() {
            let found = longest_fit(MIN_RUN, run.len(), 0.0, |count| fit_segment(&run[..count], tolerance));
            let (count, fitted) = found.unwrap_or((1, FittedSegment { segment: first, error: 0.0 }));
            fewer.push(fitted.segment);
            error = error.max(fitted.error);
            run = &run[count..];
        }
    }
    (fewer, error)
}

struct FittedSegment {
    segment: Segment,
    error: f64,
}

/// A line or else an arc between the ends of `run` that stays within `tolerance` of it.
fn fit_segment(run: &[Segment], tolerance: f64) -> Option<FittedSegment> {
    let line = Segment::line(run[0].start, run[run.len() - 1].end);
    let chord = line.length();
    if chord < 1e-9 {
        return None;
    }
    if let Some(error) = deviation(&line, run, tolerance) {
        return Some(FittedSegment { segment: line, error });
    }
    // The arc that cuts off the same area averages out noise, and the corners of a polygon.
    let area: f64 = run.iter().map(|segment| segment.area_from(line.start)).sum();
    let mut arc = Segment { bulge: (3.0 * area / (chord * chord)).clamp(-1.0, 1.0), ..line };
    // A segment of a circle has the area chord² · bulge · (1 + bulge² / 5) / 3, nearly: refine from there.
    let refinements = if arc.bulge.abs() < 1e-3 { 0 } else { 5 };
    for _ in 0..refinements {
        let slope = chord * chord * (1.0 + 0.6 * arc.bulge * arc.bulge) / 3.0;
        arc.bulge = (arc.bulge + (area - arc.area_from(line.start)) / slope).clamp(-1.0, 1.0);
    }
    Some(FittedSegment { segment: arc, error: deviation(&arc, run, tolerance)? })
}

/// How far `run` strays from `segment`, unless that passes `tolerance` or it doubles back.
fn deviation(segment: &Segment, run: &[Segment], tolerance: f64) -> Option<f64> {
    let support = SupportingCurve::along(segment);
    let mut worst = 0.0_f64;
    let mut before = 0.0;
    for step in run {
        let along = step.end - step.start;
        let after = support.offset(step.end);
        // Over one step the offset is a parabola, whose hump is the difference between the two sags.
        let hump =
            support.offset(step.start + along * 0.5 - along.left() * (step.bulge / 2.0)) - (before + after) / 2.0;
        let rise = after - before;
        let peak =
            if rise.abs() < 4.0 * hump.abs() { before + rise / 2.0 + hump + rise * rise / (16.0 * hump) } else { 0.0 };
        worst = worst.max(after.abs()).max(peak.abs() + 0.02 * hump.abs());
        if worst > tolerance || support.direction(step.start).dot(along) < 0.0 {
            return None;
        }
        before = after;
    }
    Some(worst)
}

/// A contour that stands for another.
pub struct FittedContour {
    /// Its lines and arcs.
    pub contour: Contour,
    /// How far it strays from the other, in mm.
    pub error: f64,
}

/// The circle that a closed contour follows to within `tolerance`, if there is one.
pub fn as_circle(contour: &Contour, tolerance: f64) -> Option<FittedContour> {
    let bbox = contour.bbox();
    if (bbox.width() - bbox.height()).abs() > 4.0 * tolerance {
        return None;
    }
    let center = bbox.center();
    let mut min_radius = f64::INFINITY;
    let mut max_radius = 0.0_f64;
    for segment in contour.segments() {
        let opposite = segment.arc().map_or(segment.start, |arc| segment.nearest_point(arc.center * 2.0 - center));
        min_radius = min_radius.min(segment.distance_to(center));
        max_radius = max_radius.max(opposite.distance(center)).max(segment.start.distance(center));
    }
    let radius = (max_radius + min_radius) / 2.0;
    let error = (max_radius - min_radius) / 2.0;
    let is_one_turn = (contour.signed_area().abs() / (radius * radius) - std::f64::consts::PI).abs() < 0.5;
    (error <= tolerance && is_one_turn).then(|| FittedContour { contour: Contour::circle(center, radius), error })
}

/// Whether a contour is made of enough short segments to be a curve that was drawn in steps.
pub fn is_dense(contour: &Contour) -> bool {
    contour.segment_count() >= 4 * MIN_RUN && contour.segments().all(|segment| segment.length() < MAX_STEP_LENGTH)
}
