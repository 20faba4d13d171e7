//! Cubic Béziers as tangent arcs.

use super::{Fitted, check_range};
use crate::limits::{Budget, PastLimit};
use freenest_geometry::fit::{SupportingCurve, longest_fit, tolerance_for};
use freenest_geometry::{Contour, Point, Rect, Segment};
use std::f64::consts::FRAC_PI_2;

pub(super) type Cubic = lyon_geom::CubicBezierSegment<f64>;

/// How far, in mm, cubics may stray from a curve that they cannot match exactly.
pub(super) const CUBIC_TOLERANCE: f64 = 1e-4;
/// The share of the tolerance that is spent on the chords between samples. Less takes more samples, and fewer arcs.
const SAMPLING_SHARE: f64 = 0.1;
/// Arcs may stop this share short of how far they could reach. Less takes more trials, and gives fewer arcs.
const REACH_SLACK: f64 = 0.1;
/// Radians between directions that count as one.
const TANGENT_TOLERANCE: f64 = 1e-3;

/// A chain of cubics, and how far it may stray from the drawn curve.
pub(super) struct Cubics {
    pub pieces: Vec<Cubic>,
    pub error: f64,
}

#[derive(Clone, Copy)]
struct Sample {
    at: Point,
    direction: Point,
}

pub(super) fn fitted(cubics: &Cubics, budget: &Budget) -> Result<Fitted, PastLimit> {
    let controls = |cubic: &Cubic| [cubic.from, cubic.ctrl1, cubic.ctrl2, cubic.to].map(|p| Point::new(p.x, p.y));
    check_range(cubics.pieces.iter().flat_map(controls))?;
    let tolerance = tolerance_for(Rect::around(cubics.pieces.iter().flat_map(controls)));
    let mut fitter = ArcFitter { segments: Vec::new(), error: 0.0, chord_error: tolerance * SAMPLING_SHARE, tolerance };
    // The samples since the last corner or straight piece.
    let mut run: Vec<Sample> = Vec::new();
    for cubic in &cubics.pieces {
        let [a, b, c, d] = controls(cubic);
        let chord = Segment::line(a, d);
        let straight = chord.distance_to(b).max(chord.distance_to(c)) < 1e-7;
        let apart =
            |from: Point, others: [Point; 3]| others.map(|to| to - from).into_iter().find(|v| v.length() > 1e-9);
        let (Some(leaving), Some(back)) = (apart(a, [b, c, d]), apart(d, [c, b, a])) else { continue };
        let corner =
            |last: &Sample| last.direction.angle_to(leaving).abs() > TANGENT_TOLERANCE || last.at.distance(a) > 1e-6;
        if straight || run.last().is_some_and(corner) {
            fitter.fit_run(&std::mem::take(&mut run));
        }
        if straight {
            fitter.segments.push(chord);
            continue;
        }
        // Wang's formula: this many equal steps keep every chord within `chord_error`.
        let bend = (a - b * 2.0 + c).length().max((b - c * 2.0 + d).length());
        let steps = (0.75 * bend / fitter.chord_error).sqrt().ceil().max(2.0);
        budget.spend(steps as usize)?;
        if run.is_empty() {
            run.push(Sample { at: a, direction: leaving.unit() });
        }
        for step in 1..steps as usize {
            let t = step as f64 / steps;
            let direction = Point::from(cubic.derivative(t).to_array()).unit();
            run.push(Sample { at: cubic.sample(t).to_array().into(), direction });
        }
        run.push(Sample { at: d, direction: -back.unit() });
    }
    fitter.fit_run(&run);
    Ok(Fitted { contour: Contour::from_segments(fitter.segments, false), error: fitter.error + cubics.error })
}

struct ArcFitter {
    segments: Vec<Segment>,
    error: f64,
    /// How far the curve strays from the chord between two samples.
    chord_error: f64,
    tolerance: f64,
}

impl ArcFitter {
    /// Adds arcs along smooth samples, each pair reaching as far as it can.
    fn fit_run(&mut self, mut run: &[Sample]) {
        while run.len() > 1 {
            let fit = |end: usize| biarc(&run[..=end], self.tolerance - self.chord_error);
            // Only a cusp defeats every pair of arcs.
            let chord = || (1, Biarc { arcs: vec![Segment::line(run[0].at, run[1].at)], error: 0.0 });
            let (end, Biarc { arcs, error }) = longest_fit(1, run.len() - 1, REACH_SLACK, fit).unwrap_or_else(chord);
            self.segments.extend(arcs);
            self.error = self.error.max(error + self.chord_error);
            run = &run[end..];
        }
    }
}

/// One or two tangent arcs.
struct Biarc {
    arcs: Vec<Segment>,
    /// Their distance from the chords between the samples.
    error: f64,
}

/// The biarc that keeps both end directions of `samples`, if it is within `tolerance` of them.
fn biarc(samples: &[Sample], tolerance: f64) -> Option<Biarc> {
    let first = samples[0];
    let last = samples[samples.len() - 1];
    let chord = last.at - first.at;
    let leaving = chord.angle_to(first.direction);
    let arriving = chord.angle_to(last.direction);
    if leaving.abs().max(arriving.abs()) > FRAC_PI_2 + TANGENT_TOLERANCE || chord.length() < 1e-9 {
        return None;
    }
    let whole = Segment { start: first.at, end: last.at, bulge: ((arriving - leaving) / 4.0).tan() };
    let joint = whole.point_at(0.5);
    let arcs = if (leaving + arriving).abs() < TANGENT_TOLERANCE / 10.0 {
        vec![whole]
    } else {
        vec![
            Segment { start: first.at, end: joint, bulge: (first.direction.angle_to(joint - first.at) / 2.0).tan() },
            Segment { start: joint, end: last.at, bulge: ((last.at - joint).angle_to(last.direction) / 2.0).tan() },
        ]
    };
    let supports = [SupportingCurve::along(&arcs[0]), SupportingCurve::along(&arcs[arcs.len() - 1])];
    let onwards = arcs[arcs.len() - 1].tangent_at(0.0);
    let side = |at: Point| usize::from((at - joint).dot(onwards) > 0.0);
    let mut error = 0.0_f64;
    let mut previous = 0.0_f64;
    for pair in samples.windows(2) {
        let from = pair[0].at;
        let to = pair[1].at;
        let support = &supports[side(to)];
        let step = to - from;
        let offset = support.offset(to).abs();
        // Between two samples, their chord strays from an arc by no more than that arc's sag.
        let curvature = support.curvature.abs().max(supports[side(from)].curvature.abs());
        error = error.max(offset.max(previous) + curvature * step.dot(step) / 8.0);
        if error > tolerance || support.direction(to).dot(step) < 0.0 {
            return None;
        }
        previous = offset;
    }
    Some(Biarc { arcs, error })
}
