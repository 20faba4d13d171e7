//! A draft as the workbench's page draws it. Lengths are in millimetres, and each `path` is SVG path data.

use super::Draft;
use crate::nest::SummaryLine;
use crate::nesting::{PartType, label};
use crate::notice::{Cause, Severity, causes};
use crate::order::solve::describe;
use crate::picture::canvas::{contours, shape};
use crate::picture::colours;
use crate::picture::features::FeatureDrawing;
use crate::{Nest, Notice, units, wording};
use freenest_drawing::Face;
use schemars::JsonSchema;
use serde::Serialize;

/// How long a roll is drawn, in its widths.
const ROLL_WIDTHS: f64 = 3.0;

/// A job's parts, stock, layers and warnings.
#[derive(Serialize, JsonSchema)]
pub struct DraftView {
    name: String,
    machine: Option<String>,
    parts: Vec<PartView>,
    stocks: Vec<StockView>,
    layers: Vec<LayerView>,
    warnings: Vec<WarningView>,
    /// The same warnings, grouped and worst first.
    causes: Vec<CauseView>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct CauseView {
    text: String,
    is_serious: bool,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct PartView {
    name: String,
    /// Which `[[part]]` it came from.
    entry: usize,
    file: Option<String>,
    required: usize,
    /// Its size, material, assembly and banding, in words.
    facts: String,
    path: String,
    bbox: [f64; 4],
    area: f64,
    /// Where its name goes. The middle of its box may be in a neighbour.
    label_at: [f64; 2],
    marks: Vec<MarkView>,
    colour: String,
    face_down: bool,
    /// The stocks that it may be cut from.
    stocks: Vec<usize>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct MarkView {
    path: String,
    colour: String,
    is_filled: bool,
    is_dashed: bool,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct StockView {
    /// Null if no part can use it.
    description: Option<String>,
    path: String,
    bbox: [f64; 4],
    area: f64,
    is_roll: bool,
    keep_out: Vec<[f64; 4]>,
}

#[derive(Serialize, JsonSchema)]
struct LayerView {
    name: String,
    /// What is made of it.
    words: String,
    reason: String,
    colour: String,
}

#[derive(Serialize, JsonSchema)]
struct WarningView {
    text: String,
    file: Option<String>,
    part: Option<String>,
    at: Option<[f64; 2]>,
}

impl Draft {
    /// Its parts, stock, layers and warnings.
    pub fn view(&self) -> DraftView {
        let nesting = &self.order.nesting;
        let units = nesting.units;
        let layer = |layer: &crate::nest::Layer| LayerView {
            name: layer.name.clone(),
            words: layer.in_words(units),
            reason: layer.reason.clone(),
            colour: colours::of_feature(layer.kind, layer.face, layer.blind_mm(units)),
        };
        let warning = |notice: &Notice| WarningView {
            text: notice.to_string(),
            file: notice.file.clone(),
            part: notice.part.clone(),
            at: notice.at.map(|at| at.map(|value| value * units.mm())),
        };
        let cause =
            |cause: &Cause| CauseView { text: cause.to_string(), is_serious: cause.severity() <= Severity::Doubt };
        DraftView {
            name: nesting.job.clone(),
            machine: self.order.profile.as_ref().map(|profile| profile.name.clone()),
            parts: nesting.parts.iter().enumerate().map(|(index, part)| self.part_view(index, part)).collect(),
            stocks: (0..nesting.stocks.len()).map(|index| self.stock_view(index)).collect(),
            layers: nesting.layers.iter().map(layer).collect(),
            warnings: nesting.unplaced.iter().chain(&nesting.warnings).map(warning).collect(),
            causes: causes(nesting.unplaced.iter().chain(&nesting.warnings)).iter().map(cause).collect(),
        }
    }

    fn stock_view(&self, index: usize) -> StockView {
        let stock = &self.order.nesting.stocks[index];
        let is_user =
            |material: &&crate::order::Material| stock.quantity != Some(0) && material.stocks.contains(&index);
        let material = self.order.materials.iter().find(is_user);
        let length = ROLL_WIDTHS * stock.outline(1.0).bbox().height();
        let outline = stock.outline(length);
        StockView {
            description: material.map(|material| describe(stock, material, length, self.order.nesting.units)),
            path: shape(&outline),
            bbox: outline.bbox().into(),
            area: outline.area(),
            is_roll: stock.is_roll(),
            keep_out: stock.all_keep_out().into_iter().map(Into::into).collect(),
        }
    }

    fn part_view(&self, index: usize, part: &PartType) -> PartView {
        let units = self.order.nesting.units;
        let laid = if part.face_down { &part.drawn.turned_over() } else { &*part.drawn };
        let mut marks = Vec::new();
        for feature in laid.distinct() {
            let FeatureDrawing { curves, colour, is_filled, is_dashed } = FeatureDrawing::of(laid, feature);
            if !curves.is_empty() {
                marks.push(MarkView { path: contours(curves), colour, is_filled, is_dashed });
            }
        }
        let mut facts = vec![units.format_size(units::extent(units.bbox(part.shape().bbox())))];
        facts.extend(part.material.clone());
        facts.extend(part.assembly.clone());
        if part.drawn.distinct().iter().any(|feature| feature.face == Face::Back && feature.is_one_sided()) {
            facts.push("work on its back".into());
        }
        facts.extend(part.banding.iter().map(ToString::to_string));
        let label_at = match &part.label {
            Some(label) => label.center,
            None => label::deepest_point(part.shape()),
        };
        PartView {
            name: part.name.clone(),
            entry: part.entry,
            file: part.file.clone(),
            required: part.required,
            facts: facts.join(", "),
            path: shape(part.shape()),
            bbox: part.shape().bbox().into(),
            area: part.shape().area(),
            label_at: label_at.into(),
            marks,
            colour: colours::of_part(index),
            face_down: part.face_down,
            stocks: self.order.material_of(index).stocks.clone(),
        }
    }

    /// What the written programs do not make, and why.
    pub fn not_made(nest: &Nest) -> Vec<String> {
        causes(nest.warnings.iter().filter(|notice| notice.not_made)).iter().map(ToString::to_string).collect()
    }

    /// What else has been written.
    pub fn summary(nest: &Nest) -> Vec<SummaryLine> {
        let line = |heading, text| SummaryLine { heading, text };
        let mut lines = Vec::new();
        for (stock, pieces) in nest.stock_to_pull() {
            lines.push(line("Stock", format!("{pieces} of {stock}")));
        }
        if let Some(seconds) = nest.seconds {
            lines.push(line("Time", format!("about {}", wording::duration(seconds))));
        }
        lines.extend(nest.shop_lines());
        lines.extend(nest.unplaced.iter().map(|notice| line("Not placed", notice.to_string())));
        let warnings = causes(nest.warnings.iter().filter(|notice| !notice.not_made));
        lines.extend(warnings.iter().map(|cause| line("Warning", cause.to_string())));
        lines
    }
}
