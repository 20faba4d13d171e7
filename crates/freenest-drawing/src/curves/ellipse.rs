//! Ellipses, as images of the unit circle.

use super::biarc::{self, CUBIC_TOLERANCE, Cubics};
use super::{Affine, Fitted, arc_path, is_similarity, mapped_path};
use crate::limits::{Budget, PastLimit};
use freenest_geometry::Point;
use lyon_geom::{Angle, Arc, point};
use std::f64::consts::FRAC_PI_4;

/// lyon's cubic for a unit arc of θ radians, up to a quarter turn, strays less than this times θ⁶.
const CUBIC_ARC_ERROR: f64 = 2e-4;

/// An arc of an ellipse.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ellipse {
    /// Takes the unit circle to the ellipse.
    pub frame: Affine,
    /// Radians on the unit circle.
    pub start: f64,
    /// Likewise, anticlockwise.
    pub sweep: f64,
}

impl Ellipse {
    /// The image under `frame` of the unit circle's arc from `start`.
    pub fn new(frame: Affine, start: f64, sweep: f64) -> Ellipse {
        Ellipse { frame, start, sweep }
    }

    /// The arc under `map`.
    pub fn mapped(&self, map: &Affine, samples: &Budget) -> Result<Fitted, PastLimit> {
        let frame = self.frame.then(map);
        if is_similarity(&frame) {
            return mapped_path(&arc_path(Point::ZERO, 1.0, self.start, self.sweep), &frame, samples);
        }
        let stretch = frame.m11.hypot(frame.m12).hypot(frame.m21.hypot(frame.m22));
        let max_step = (CUBIC_TOLERANCE / (CUBIC_ARC_ERROR * stretch)).powf(1.0 / 6.0).min(FRAC_PI_4);
        let count = (self.sweep.abs() / max_step).ceil().max(1.0);
        samples.spend(count as usize)?;
        let step = self.sweep / count;
        let mut cubics = Cubics { pieces: Vec::new(), error: CUBIC_ARC_ERROR * stretch * step.powi(6) };
        for k in 0..count as usize {
            let start_angle = Angle::radians(self.start + step * k as f64);
            let sweep_angle = Angle::radians(step);
            let arc = Arc { start_angle, sweep_angle, ..Arc::circle(point(0.0, 0.0), 1.0) };
            arc.for_each_cubic_bezier(&mut |cubic| cubics.pieces.push(cubic.transformed(&frame)));
        }
        biarc::fitted(&cubics, samples)
    }
}
