//! The inputs that every step of assembly shares, and the results.

use crate::limits::Budget;
use crate::meaning::{Meaning, Usage};
use crate::report::Report;
use crate::settings::Settings;
use crate::sketch::Sketch;
use freenest_geometry::{Contour, MarkKind, Shape};
use std::collections::HashMap;

/// The widest gap that is closed by default, in mm. Wider ones may be tabs that were drawn on purpose.
pub(super) const JOIN_GAP: f64 = 0.25;
/// What comparing two rings costs, counted in comparisons of two segments.
pub(super) const RING_COST: usize = 100;

pub(super) struct Assembler<'a> {
    pub sketch: &'a Sketch,
    /// By pen.
    pub meanings: &'a [Meaning],
    /// By pen: tells layers apart without comparing names.
    pub layers: &'a [usize],
    pub settings: &'a Settings,
    pub join_gap: f64,
    pub comparisons: &'a Budget,
    pub report: &'a mut Report,
}

#[derive(Default)]
pub(crate) struct Assembly {
    pub parts: Vec<AssembledPart>,
    pub strays: Vec<DrawnMark>,
}

/// A part, with the pen of each of its curves.
pub(crate) struct AssembledPart {
    pub shape: Shape,
    /// For each contour of the shape.
    pub pens: Vec<usize>,
    pub marks: Vec<PartMark>,
    pub fit_error: f64,
}

/// A mark on a part, and what it is used as there.
pub(crate) struct PartMark {
    pub drawn: DrawnMark,
    pub usage: Usage,
}

/// A curve or text that bounds no material.
pub(crate) struct DrawnMark {
    pub kind: MarkKind,
    pub pen: usize,
    pub text_width: Option<f64>,
}

impl DrawnMark {
    pub fn curve(contour: Contour, pen: usize) -> DrawnMark {
        DrawnMark { kind: MarkKind::Curve(contour), pen, text_width: None }
    }

    pub fn is_curve(&self) -> bool {
        matches!(self.kind, MarkKind::Curve(_))
    }

    pub fn is_closed(&self) -> bool {
        matches!(&self.kind, MarkKind::Curve(contour) if contour.closed)
    }
}

impl Assembler<'_> {
    pub fn layer_of(&self, pen: usize) -> usize {
        self.layers[pen]
    }
}

/// For each pen, the first that has its layer.
pub(super) fn layer_numbers(sketch: &Sketch) -> Vec<usize> {
    let mut firsts = HashMap::new();
    sketch.pens.iter().enumerate().map(|(index, pen)| *firsts.entry(&pen.style.layer).or_insert(index)).collect()
}
