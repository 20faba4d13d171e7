//! Features for parts that are already made.

use super::features::assign_features;
use crate::assemble::{AssembledPart, DrawnMark, PartMark};
use crate::curves::Fitted;
use crate::feature::{Feature, FeaturedPart, Kind};
use crate::meaning::{Certainty, Corrections, Meaning, PenInterpreter, Role, Usage};
use crate::settings::{Border, Settings};
use crate::sketch::{LayerOverride, Lettering, Pen, Sketch, Stroke};
use crate::text_width::TextWidth;
use freenest_geometry::{Contour, MarkKind, Part, Style};

/// How far an outline may move, in mm, and still be the same.
const SAME_OUTLINE: f64 = 0.02;

impl FeaturedPart {
    /// The features of a part that comes without any, by the layers of its curves. Its shape stays as it is, so a
    /// hole may be read as a pocket, and a mark is never read as a hole.
    pub fn of_plain(part: &Part, settings: &Settings) -> FeaturedPart {
        with_fixed_shape(part, settings, |interpreter, _| interpreter.meanings(&Corrections::default()))
    }

    /// The features that the first release gave a part, which its stored programs follow: those of the rules alone.
    pub fn as_first_released(part: &Part, settings: &Settings) -> FeaturedPart {
        let mut read = with_fixed_shape(part, settings, |interpreter, pens| {
            (0..pens).map(|pen| interpreter.by_rules_alone(pen)).collect()
        });
        // That release did not store what the job said of layers, so a later reading must not make more holes.
        for feature in &mut read.features.distinct {
            if feature.rule.is_none() && feature.kind == Kind::Reference {
                feature.pen.given = Some(LayerOverride::Mark);
            }
        }
        read
    }

    /// The same curves, read for another machine or thickness. Holes may come and go, but there is no answer if
    /// the curves would no longer make this one part.
    pub fn read_again(&self, settings: &Settings) -> Option<FeaturedPart> {
        let mut sketch = Sketch { unit: self.features.unit, ..Sketch::default() };
        let pens: Vec<usize> = self.distinct().iter().map(|feature| sketch.index_of(pen_to_read(feature))).collect();
        let stroke = |contour: &Contour, pen| Stroke::new(Fitted::new(contour.clone(), self.geometry.fit_error), pen);
        for (contour, &feature) in self.geometry.shape.contours().zip(&self.features.of_contours) {
            sketch.strokes.push(stroke(contour, pens[feature]));
        }
        for (index, (mark, &feature)) in self.geometry.marks.iter().zip(&self.features.of_marks).enumerate() {
            match &mark.kind {
                MarkKind::Curve(contour) if contour.vertices.len() > 1 => {
                    sketch.strokes.push(stroke(contour, pens[feature]))
                }
                MarkKind::Curve(_) => {}
                MarkKind::Text(text) => {
                    let width = self.text_width(index).map(TextWidth::Stated);
                    sketch.texts.push(Lettering { width, ..Lettering::new(text.clone(), pens[feature]) });
                }
            }
        }
        let mut parts = sketch.read(&Settings { border: Border::Keep, ..settings.clone() }).ok()?.parts;
        let outline = &self.geometry.shape.outer;
        // A hole that a part of its own was cut from gives that part again.
        let is_known_hole = |part: &FeaturedPart| {
            self.geometry.shape.holes.iter().any(|hole| is_same(hole, &part.geometry.shape.outer))
        };
        parts.retain(|part| !is_known_hole(part));
        let mut reread = parts.pop()?;
        if !parts.is_empty() || !is_same(outline, &reread.geometry.shape.outer) {
            return None;
        }
        reread.geometry.shape.outer = outline.clone();
        reread.geometry.fit_error = self.geometry.fit_error;
        Some(reread)
    }
}

/// What the rest of its drawing showed to be an outline or a hole stays one, unless a rule or a depth says otherwise.
fn pen_to_read(feature: &Feature) -> Pen {
    let mut pen = feature.pen.clone();
    pen.was_cut |= matches!(feature.kind, Kind::Outline | Kind::Hole);
    pen
}

fn is_same(a: &Contour, b: &Contour) -> bool {
    let ours = a.bbox();
    let theirs = b.bbox();
    let is_in_place = ours.min.distance(theirs.min).max(ours.max.distance(theirs.max)) <= SAME_OUTLINE;
    is_in_place && (a.signed_area().abs() - b.signed_area().abs()).abs() <= SAME_OUTLINE * a.length()
}

/// `decide` gives the meanings of so many pens.
fn with_fixed_shape(
    part: &Part,
    settings: &Settings,
    decide: impl Fn(&PenInterpreter, usize) -> Vec<Meaning>,
) -> FeaturedPart {
    let mut sketch = Sketch::default();
    let plain = Style::default();
    let mut pen_of = |style: &Style| sketch.index_of(Pen::new(style.clone()));
    let pens = (0..=part.shape.holes.len()).map(|index| pen_of(part.styles.get(index).unwrap_or(&plain))).collect();
    let marks = part.marks.iter().map(|mark| {
        let usage = match &mark.kind {
            MarkKind::Curve(curve) if curve.closed => Usage::ClosedMark,
            MarkKind::Curve(_) => Usage::OpenMark,
            MarkKind::Text(_) => Usage::Text,
        };
        PartMark { drawn: DrawnMark { kind: mark.kind.clone(), pen: pen_of(&mark.style), text_width: None }, usage }
    });
    let assembled =
        AssembledPart { shape: part.shape.clone(), pens, marks: marks.collect(), fit_error: part.fit_error };
    let unit = settings.job_unit;
    let meanings = decide(&PenInterpreter::new(&sketch.pens, settings, unit, |_| None), sketch.pens.len());
    let mut read = assign_features(assembled, &sketch.pens, &meanings, unit);
    for feature in read.features.distinct.iter_mut().filter(|feature| feature.kind == Kind::Hole) {
        let meaning = &meanings[sketch.index_of(feature.pen.clone())];
        if matches!(meaning.role, Role::Mark(_)) && meaning.certainty > Certainty::Hint {
            *feature = meaning.feature(&feature.pen, Usage::ClosedMark);
        }
    }
    read
}
