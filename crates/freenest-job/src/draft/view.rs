//! A draft as JSON, for drawing. Outlines are SVG path data.

use super::Draft;
use crate::nesting::Part;
use crate::nesting::placed::PlacedSheet;
use crate::nesting::programs::Planned;
use crate::order::solve::describe;
use crate::picture::canvas::{contours, shape};
use crate::picture::colours;
use crate::{Nest, Notice, units, wording};
use freenest_drawing::{Face, Kind};
use freenest_gcode::Program;
use freenest_geometry::{Contour, MarkKind, Pose};
use serde_json::{Value, json};

/// How long a roll is drawn, in its widths.
const ROLL_WIDTHS: f64 = 3.0;
/// How far the chords of a played arc may stray, in millimetres.
const PLAYED_SAG: f64 = 0.1;

impl Draft {
    /// Its parts, stock, layers and warnings.
    pub fn view(&self) -> Value {
        let nesting = &self.order.nesting;
        let units = nesting.units;
        let stock = |(index, stock): (usize, &crate::nesting::stock::Stock)| {
            let material = self
                .order
                .materials
                .iter()
                .find(|material| material.stocks.contains(&index))
                .filter(|_| stock.quantity != Some(0));
            let length = ROLL_WIDTHS * stock.outline(1.0).bbox().height();
            let outline = stock.outline(length);
            json!({
                "description": material.map(|material| describe(stock, material, length, units)),
                "path": shape(&outline),
                "bbox": outline.bbox(),
                "area": outline.area(),
                "isRoll": stock.is_roll(),
                "keepOut": stock.keep_out,
            })
        };
        let layer = |layer: &crate::nest::Layer| {
            let colour = colours::of_feature(layer.kind, layer.face, layer.blind_mm(units));
            json!({ "name": layer.name, "words": layer.in_words(units), "reason": layer.reason, "colour": colour })
        };
        let warning = |notice: &Notice| {
            let at = notice.at.map(|at| at.map(|value| value * units.mm()));
            json!({ "text": notice.to_string(), "file": notice.file, "part": notice.part, "at": at, "doubt": notice.doubt })
        };
        json!({
            "name": nesting.job,
            "units": units,
            "millimetres": units.mm(),
            "machine": self.order.profile.as_ref().map(|profile| &profile.name),
            "parts": nesting.parts.iter().enumerate().map(|(index, part)| self.part_view(index, part)).collect::<Vec<_>>(),
            "stocks": nesting.stocks.iter().enumerate().map(stock).collect::<Vec<_>>(),
            "layers": nesting.layers.iter().map(layer).collect::<Vec<_>>(),
            "warnings": nesting.unplaced.iter().chain(&nesting.warnings).map(warning).collect::<Vec<_>>(),
        })
    }

    fn part_view(&self, index: usize, part: &Part) -> Value {
        let units = self.order.nesting.units;
        let laid = part.as_laid();
        let marks = laid.distinct().iter().filter_map(|feature| {
            let own = laid.marks().filter(|(_, of_mark)| std::ptr::eq(*of_mark, feature));
            let curves: Vec<&Contour> = own
                .filter_map(|(mark, _)| if let MarkKind::Curve(curve) = &mark.kind { Some(curve) } else { None })
                .collect();
            let is_hidden = feature.face == Face::Back || matches!(feature.kind, Kind::Reference | Kind::Ignored);
            let is_filled = !is_hidden
                && matches!(feature.kind, Kind::Pocket | Kind::Bore)
                && curves.iter().all(|curve| curve.closed);
            let colour = colours::of_feature(feature.kind, feature.face, feature.depth.blind());
            (!curves.is_empty()).then(
                || json!({ "path": contours(curves), "colour": colour, "isFilled": is_filled, "isHidden": is_hidden }),
            )
        });
        let has_back = part.drawn.distinct().iter().any(|feature| feature.face == Face::Back && feature.is_one_sided());
        let facts = [
            Some(units.show_size(units::extent(units.bbox(part.shape().bbox())))),
            part.material.clone(),
            part.assembly.clone(),
            has_back.then(|| "work on its back".into()),
        ];
        json!({
            "name": part.name,
            "entry": part.entry,
            "file": part.file,
            "required": part.required,
            "facts": facts.into_iter().flatten().chain(part.banding.iter().map(ToString::to_string)).collect::<Vec<_>>().join(", "),
            "path": shape(part.shape()),
            "bbox": part.shape().bbox(),
            "area": part.shape().area(),
            "marks": marks.collect::<Vec<_>>(),
            "colour": colours::of_part(index),
            "faceDown": part.face_down,
            "stocks": self.order.material_of(index).stocks,
        })
    }

    /// What has been written, in headed lines.
    pub fn summary(nest: &Nest) -> Vec<[String; 2]> {
        let mut lines = Vec::new();
        let mut add = |heading: &str, text: String| lines.push([heading.to_owned(), text]);
        nest.stock_to_pull().into_iter().for_each(|(stock, pieces)| add("Stock", format!("{pieces} of {stock}")));
        nest.seconds.into_iter().for_each(|seconds| add("Time", format!("about {}", wording::duration(seconds))));
        nest.shop_lines().into_iter().for_each(|(heading, text)| add(heading, text));
        nest.unplaced.iter().for_each(|notice| add("Not placed", notice.to_string()));
        crate::notice::alike(&nest.warnings).iter().for_each(|alike| add("Warning", alike[0].to_string()));
        lines
    }
}

/// Each point is X, Y, the seconds by which it is reached, and whether the way to it cuts. All is seen from the top.
pub(super) fn toolpath(sheet: &PlacedSheet, planned: &Planned) -> Value {
    let mut points: Vec<[f64; 4]> = Vec::new();
    let mut elapsed = 0.0;
    let mut play = |program: &Program, seen: Pose| {
        let moves = program.backplot.timeline();
        // Dwells and tool changes are spread over the moves, so that the play ends at the cycle time.
        let stretch = program.seconds / moves.last().map_or(1.0, |last| last.until);
        let mut before = 0.0;
        points.extend(moves.first().map(|first| seen.apply(first.path.start)).map(|at| [at.x, at.y, elapsed, 0.0]));
        for step in moves {
            let count = step.path.chords_needed(PLAYED_SAG).max(1);
            for share in (1..=count).map(|done| done as f64 / count as f64) {
                let at = seen.apply(step.path.point_at(share));
                let seconds = elapsed + stretch * (before + (step.until - before) * share);
                points.push(
                    [at.x, at.y, seconds, f64::from(u8::from(step.cuts))].map(|value| (value * 100.0).round() / 100.0),
                );
            }
            before = step.until;
        }
        elapsed += program.seconds;
    };
    if let Some((back, flip)) = planned.back.as_ref().zip(planned.work.flip.as_ref()) {
        play(back, flip.pose(sheet.outline.bbox()));
    }
    play(&planned.top, Pose::default());
    json!({ "points": points, "seconds": elapsed, "backSeconds": planned.back.as_ref().map_or(0.0, |back| back.seconds) })
}
