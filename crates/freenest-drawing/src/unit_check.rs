//! Whether a drawing was read in the units that it was drawn in.

use crate::feature::FeaturedPart;
use crate::report::Report;
use crate::sketch::UnitSource;
use crate::unit::Unit;
use freenest_geometry::{Contour, Rect};
use std::ops::RangeInclusive;

/// The length of a drawing's largest part, in mm: from a washer to the longest common sheet.
const LIKELY_LENGTHS: RangeInclusive<f64> = 5.0..=6100.0;
/// With no units stated, a largest part shorter than this is as likely to be in inches as in mm...
const MIN_LENGTH_IN_MM: f64 = 10.0;
/// ...and one up to this long is, if its holes are too fine to cut or its sizes go in eighths.
const MAX_LENGTH_IN_INCHES: f64 = 144.0;
const MIN_HOLE: f64 = 0.9;

fn length(bbox: Rect) -> f64 {
    bbox.width().max(bbox.height())
}

/// Doubts the units if the parts would be of a likelier size in others.
pub(crate) fn check_units(parts: &[FeaturedPart], unit: Unit, source: UnitSource, report: &mut Report) {
    let boxes = parts.iter().map(|part| part.geometry.shape.bbox());
    let Some(largest) = boxes.max_by(|a, b| length(*a).total_cmp(&length(*b))) else { return };
    let size = length(largest);
    let size_in = |other: Unit| size / unit.mm() * other.mm();
    let origin = match source {
        UnitSource::Given => return,
        UnitSource::File => "as the header says",
        UnitSource::Assumed => "since the drawing states no units",
    };
    let better = if !LIKELY_LENGTHS.contains(&size) {
        [Unit::Mm, Unit::Inch, Unit::Metre].into_iter().find(|&other| LIKELY_LENGTHS.contains(&size_in(other)))
    } else if source == UnitSource::Assumed && unit == Unit::Mm && looks_like_inches(parts, size) {
        Some(Unit::Inch)
    } else {
        None
    };
    let Some(better) = better else { return };
    let message = format!(
        "read in {unit}, {origin}, the largest part is {size:.1} mm long; if it should be {:.1} mm, set units = \
         \"{better}\", and if it is right, units = \"{unit}\"",
        size_in(better)
    );
    report.insert_first_doubt("units-suspect", message, largest.center());
}

fn looks_like_inches(parts: &[FeaturedPart], size: f64) -> bool {
    let shapes = || parts.iter().map(|part| &part.geometry.shape);
    let has_fine_holes = || shapes().flat_map(|shape| &shape.holes).any(|hole| length(hole.bbox()) < MIN_HOLE);
    let sides = || shapes().flat_map(|shape| shape.contours().map(Contour::bbox)).flat_map(|b| [b.width(), b.height()]);
    let is_multiple = |side: f64, steps: f64| (side * steps - (side * steps).round()).abs() < 1e-3 * steps;
    let is_in_eighths = || sides().all(|side| is_multiple(side, 16.0)) && !sides().all(|side| is_multiple(side, 2.0));
    size < MIN_LENGTH_IN_MM || (size <= MAX_LENGTH_IN_INCHES && (has_fine_holes() || is_in_eighths()))
}
