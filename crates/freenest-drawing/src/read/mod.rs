//! From a sketch to parts with their features.

mod attempt;
mod corrections;
mod features;
mod reread;

use crate::assemble;
use crate::drawing::{Drawing, LayerReadings};
use crate::feature::FeaturedPart;
use crate::limits::{Budget, COMPARISONS, PastLimit};
use crate::meaning::{Corrections, Meaning, PenInterpreter, Role};
use crate::report::Report;
use crate::settings::Settings;
use crate::sketch::{LayerOverride, Sketch};
use crate::unit_check;
use attempt::Attempt;
use features::assign_features;
use freenest_geometry::Point;

/// How closely circles must agree to be of one size, in mm.
const SAME_CIRCLE: f64 = 0.02;
/// How often parts are made again with what the last attempt showed.
const MAX_RETRIES: usize = 6;

impl Sketch {
    /// Decides what each pen stands for, and makes the parts.
    pub fn read(mut self, settings: &Settings) -> Result<Drawing, PastLimit> {
        for pen in &mut self.pens {
            let is_in = |patterns: &[String]| patterns.iter().any(|pattern| pen.is_named_by(pattern));
            if is_in(&settings.cut_layers) {
                pen.given = Some(LayerOverride::Cut);
            } else if is_in(&settings.mark_layers) {
                pen.given = Some(LayerOverride::Mark);
            }
        }
        let diameters = self.diameters();
        let interpreter = PenInterpreter::new(&self.pens, settings, self.unit, |pen| diameters[pen]);
        let comparisons = Budget::new(COMPARISONS);
        let attempt_with = |corrections: Corrections| {
            let meanings = interpreter.meanings(&corrections);
            let mut report = self.report.clone();
            let assembly = assemble::parts(&self, &meanings, settings, &comparisons, &mut report)?;
            Ok(Attempt { corrections, meanings, assembly, report })
        };
        let first = corrections::initial(&self, &interpreter.meanings(&Corrections::default()), settings);
        let mut attempt = attempt_with(first)?;
        for _ in 0..MAX_RETRIES {
            let Some(corrections) = corrections::next(&attempt) else { break };
            let next = attempt_with(corrections)?;
            if next.corrections.ignores_hints && next.assembly.parts.is_empty() {
                break;
            }
            attempt = next;
        }
        corrections::report_choices(&self, &mut attempt, settings);
        Ok(self.drawing(attempt))
    }

    /// For each pen, the size of its curves, if they are all circles of one size.
    fn diameters(&self) -> Vec<Option<f64>> {
        let mut sizes: Vec<Option<f64>> = vec![None; self.pens.len()];
        let mut is_mixed: Vec<bool> = self.pens.iter().map(|pen| !pen.style.layer.contains(char::is_numeric)).collect();
        for stroke in &self.strokes {
            if is_mixed[stroke.pen] {
                continue;
            }
            let size = stroke.contour.as_circle(SAME_CIRCLE).map(|(_, radius)| 2.0 * radius);
            let first = sizes[stroke.pen].or(size);
            is_mixed[stroke.pen] = !size.zip(first).is_some_and(|(size, first)| (size - first).abs() <= SAME_CIRCLE);
            sizes[stroke.pen] = if is_mixed[stroke.pen] { None } else { first };
        }
        sizes
    }

    fn drawing(&self, Attempt { meanings, assembly, mut report, .. }: Attempt) -> Drawing {
        self.report_doubts(&meanings, &mut report);
        let parts: Vec<FeaturedPart> =
            assembly.parts.into_iter().map(|part| assign_features(part, &self.pens, &meanings, self.unit)).collect();
        unit_check::check_units(&parts, self.unit, self.unit_source, &mut report);

        let mut readings = LayerReadings::default();
        for part in &parts {
            readings.add_part(part);
        }
        let mut strays_by_pen = vec![0; self.pens.len()];
        for stray in &assembly.strays {
            strays_by_pen[stray.pen] += 1;
        }
        for (pen, count) in strays_by_pen.into_iter().enumerate().filter(|(_, count)| *count > 0) {
            let is_meant = matches!(meanings[pen].role, Role::Note | Role::Sheet);
            let reason = if is_meant { &meanings[pen].reason } else { "it is on no part" };
            readings.add_ignored(&self.pens[pen].style.layer, reason, count);
        }
        for layer in &self.layers {
            if !readings.has(layer) {
                readings.add_ignored(layer, "it is hidden, not in `layers`, or has no curve of its own", 0);
            }
        }
        Drawing {
            parts,
            unit: self.unit,
            layers: readings.into_sorted(),
            remarks: report.into_remarks(),
            strays: assembly.strays.into_iter().map(|stray| self.mark(stray.kind, stray.pen)).collect(),
        }
    }

    /// Gives the doubt of each pen that draws a curve, once for a layer.
    fn report_doubts(&self, meanings: &[Meaning], report: &mut Report) {
        let mut reported = std::collections::HashSet::new();
        for (pen, at) in self.first_points().into_iter().enumerate() {
            let Some((doubt, at)) = meanings[pen].doubt.as_ref().zip(at) else { continue };
            let message = format!("layer \"{}\": {doubt}", self.pens[pen].style.layer);
            if reported.insert(message.clone()) {
                report.doubt("layer-unclear", message, at);
            }
        }
    }

    /// For each pen, where its first curve starts.
    fn first_points(&self) -> Vec<Option<Point>> {
        let mut places = vec![None; self.pens.len()];
        for stroke in self.strokes.iter().rev() {
            places[stroke.pen] = Some(stroke.contour.vertices[0].at);
        }
        places
    }
}
