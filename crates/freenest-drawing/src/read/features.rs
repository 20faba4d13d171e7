//! Gives each curve of an assembled part its feature.

use crate::assemble::{AssembledPart, PartMark};
use crate::feature::{FeaturedPart, Features};
use crate::meaning::{Meaning, Usage};
use crate::sketch::Pen;
use crate::unit::Unit;
use freenest_geometry::{Mark, MarkKind, Part};

pub(super) fn assign_features(
    assembled: AssembledPart,
    pens: &[Pen],
    meanings: &[Meaning],
    unit: Unit,
) -> FeaturedPart {
    let mut known: Vec<(usize, Usage)> = Vec::new();
    let mut index_of = |key: (usize, Usage)| {
        if let Some(index) = known.iter().rposition(|other| *other == key) {
            return index;
        }
        known.push(key);
        known.len() - 1
    };
    let usages = std::iter::once(Usage::Outline).chain(std::iter::repeat(Usage::Hole));
    let of_contours = assembled.pens.iter().copied().zip(usages).map(&mut index_of).collect();
    let of_marks = assembled.marks.iter().map(|mark| index_of((mark.drawn.pen, mark.usage))).collect();
    let distinct = known.into_iter().map(|(pen, usage)| meanings[pen].feature(&pens[pen], usage)).collect();
    let widths = assembled.marks.iter().enumerate().filter_map(|(index, mark)| Some((index, mark.drawn.text_width?)));
    let text_widths = widths.collect();
    let mark = |kind: MarkKind, pen: usize| Mark { kind, style: pens[pen].style.clone() };
    let geometry = Part {
        styles: assembled.pens.iter().map(|&pen| pens[pen].style.clone()).collect(),
        marks: assembled.marks.into_iter().map(|PartMark { drawn, .. }| mark(drawn.kind, drawn.pen)).collect(),
        shape: assembled.shape,
        fit_error: assembled.fit_error,
    };
    FeaturedPart { geometry, features: Features { distinct, of_contours, of_marks, unit, text_widths } }
}
