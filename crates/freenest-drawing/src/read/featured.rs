//! Gives each curve of an assembled part its feature.

use crate::assemble::{Draft, PartMark};
use crate::feature::{FeaturedPart, Features};
use crate::meaning::{Fate, Meaning};
use crate::sketch::Pen;
use crate::unit::Unit;
use freenest_geometry::{Mark, MarkKind, Part};

pub(super) fn featured(draft: Draft, pens: &[Pen], meanings: &[Meaning], unit: Unit) -> FeaturedPart {
    let mut known: Vec<(usize, Fate)> = Vec::new();
    let mut index_of = |key: (usize, Fate)| {
        if let Some(index) = known.iter().rposition(|other| *other == key) {
            return index;
        }
        known.push(key);
        known.len() - 1
    };
    let fates = std::iter::once(Fate::Outline).chain(std::iter::repeat(Fate::Hole));
    let of_contours = draft.pens.iter().copied().zip(fates).map(&mut index_of).collect();
    let of_marks = draft.marks.iter().map(|mark| index_of((mark.drawn.pen, mark.fate))).collect();
    let distinct = known.into_iter().map(|(pen, fate)| meanings[pen].feature(&pens[pen], fate)).collect();
    let mark = |kind: MarkKind, pen: usize| Mark { kind, style: pens[pen].style.clone() };
    let geometry = Part {
        styles: draft.pens.iter().map(|&pen| pens[pen].style.clone()).collect(),
        marks: draft.marks.into_iter().map(|PartMark { drawn, .. }| mark(drawn.kind, drawn.pen)).collect(),
        shape: draft.shape,
        fit_error: draft.fit_error,
    };
    FeaturedPart { geometry, features: Features { distinct, of_contours, of_marks, unit } }
}
