//! What the shapes show that names cannot: `BOARD_18` may be a sheet or a part, and `CUT_6MM` a pocket or an outline.

use super::attempt::Attempt;
use crate::LOST_PART;
use crate::assemble::AssembledPart;
use crate::feature::{Kind, Side};
use crate::meaning::{Certainty, Corrections, Meaning, Role};
use crate::settings::{Border, Settings};
use crate::sketch::Sketch;
use freenest_geometry::Segment;

/// How far off an axis the side of a sheet may run, in mm.
const AXIS_TOLERANCE: f64 = 0.1;
/// How closely a part must follow a circle to be a plain disc, in mm.
const CIRCLE_TOLERANCE: f64 = 0.02;

/// Sheets are upright rectangles. A pen with a word for one that draws anything else is judged by its shapes.
pub(super) fn initial(sketch: &Sketch, meanings: &[Meaning], settings: &Settings) -> Corrections {
    let is_upright = |side: Segment| {
        side.is_line() && (side.end.x - side.start.x).abs().min((side.end.y - side.start.y).abs()) <= AXIS_TOLERANCE
    };
    let names_outsides = meanings.iter().any(|meaning| meaning.cuts_on(Side::Outside));
    let on_sheets = sketch.strokes.iter().filter(|stroke| meanings[stroke.pen].role == Role::Sheet);
    let mut parts_not_sheets: Vec<usize> = on_sheets
        .filter(|stroke| {
            settings.border == Border::Keep || !(names_outsides || stroke.contour.segments().all(is_upright))
        })
        .map(|stroke| stroke.pen)
        .collect();
    parts_not_sheets.sort_unstable();
    parts_not_sheets.dedup();
    Corrections { parts_not_sheets, ..Corrections::default() }
}

/// The findings for another attempt, if this one shows a name to have been misread.
pub(super) fn next(attempt: &Attempt) -> Option<Corrections> {
    let mut corrections = attempt.corrections.clone();
    let sheets = sheets_of(attempt);
    if let Some(pen) = stray_outlines(attempt) {
        corrections.outlines.push(pen);
    } else if !sheets.is_empty() && sheets_are_parts(attempt) {
        corrections.parts_not_sheets.extend(sheets);
    } else if attempt.assembly.parts.is_empty() && !attempt.report.has(LOST_PART) && !corrections.ignores_hints {
        // Letters to be cut out are often drawn on a layer called TEXT.
        corrections.ignores_hints = true;
    } else {
        return None;
    }
    Some(corrections)
}

/// Reports the choices that the last attempt rests on.
pub(super) fn report_choices(sketch: &Sketch, attempt: &mut Attempt, settings: &Settings) {
    let Some(first) = attempt.assembly.parts.first() else { return };
    if attempt.corrections.ignores_hints {
        let message = "the layer name or line type suggests marks, but there are no other closed contours, so these \
                       are cut through; name their layer in `cut_layers` to confirm it";
        attempt.report.doubt("marks-cut", message, first.shape.bbox().center());
    }
    let is_surely_a_part = |part: &AssembledPart| {
        let meaning = &attempt.meanings[part.pens[0]];
        meaning.cuts_on(Side::Outside) || meaning.names_part || !part.shape.holes.is_empty() || !part.marks.is_empty()
    };
    let is_sure = settings.border == Border::Drop || attempt.assembly.parts.iter().any(is_surely_a_part);
    let places = sketch.first_points();
    for pen in sheets_of(attempt) {
        let layer = &sketch.pens[pen].style.layer;
        let message = format!("layer \"{layer}\" is read as the edge of a sheet; to cut it, set border = \"keep\"");
        if is_sure {
            attempt.report.inform("border-dropped", message, places[pen]);
        } else {
            attempt.report.doubt("border-dropped", message, places[pen]);
        }
    }
}

/// The pens that drew curves which were left out as sheets.
fn sheets_of(attempt: &Attempt) -> Vec<usize> {
    let mut pens: Vec<usize> =
        attempt.assembly.strays.iter().filter(|stray| stray.is_curve()).map(|stray| stray.pen).collect();
    pens.retain(|&pen| attempt.meanings[pen].role == Role::Sheet);
    pens.sort_unstable();
    pens.dedup();
    pens
}

/// Without them there is nothing but drilled holes, or there is work that lies on no part.
fn sheets_are_parts(attempt: &Attempt) -> bool {
    let parts = &attempt.assembly.parts;
    let meanings = &attempt.meanings;
    if parts.iter().any(|part| meanings[part.pens[0]].cuts_on(Side::Outside) || meanings[part.pens[0]].names_part) {
        return false;
    }
    let is_disc =
        |part: &AssembledPart| part.shape.holes.is_empty() && part.shape.outer.as_circle(CIRCLE_TOLERANCE).is_some();
    let is_work = |meaning: &Meaning| {
        meaning.cuts_on(Side::Inside) || matches!(meaning.role, Role::Mark(Kind::Pocket | Kind::Bore | Kind::Groove))
    };
    let has_stray_work = attempt.assembly.strays.iter().any(|stray| stray.is_closed() && is_work(&meanings[stray.pen]));
    !attempt.report.has(LOST_PART) && (parts.iter().all(is_disc) || has_stray_work)
}

/// The deepest pen that was read as blind work only for its depth, but whose closed curves lie on no part.
fn stray_outlines(attempt: &Attempt) -> Option<usize> {
    let meanings = &attempt.meanings;
    let mut is_on_a_part = vec![false; meanings.len()];
    let marks = attempt.assembly.parts.iter().flat_map(|part| &part.marks);
    for mark in marks {
        is_on_a_part[mark.drawn.pen] |= mark.drawn.is_closed();
    }
    let is_outline = |&pen: &usize| {
        let meaning = &meanings[pen];
        let says_outside = meaning.side == Some(Side::Outside);
        meaning.may_be_outline && meaning.certainty < Certainty::Setting && (says_outside || !is_on_a_part[pen])
    };
    let strays = attempt.assembly.strays.iter().filter(|stray| stray.is_closed()).map(|stray| stray.pen);
    let rank = |pen: usize| (meanings[pen].side == Some(Side::Outside), meanings[pen].depth.blind().unwrap_or(0.0));
    let best = strays
        .filter(is_outline)
        .max_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))?;
    // Work on a part that is drawn as a sheet lies on no part either.
    let is_named_outline =
        meanings[best].side == Some(Side::Outside) || meanings[best].names_part || meanings[best].names_cut;
    let is_on_a_board = !is_named_outline && !sheets_of(attempt).is_empty();
    (!is_on_a_board).then_some(best)
}
