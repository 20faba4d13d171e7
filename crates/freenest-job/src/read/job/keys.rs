//! The keys of a job file, as typed. The comments here are the JSON Schema's descriptions.
//!
//! A batch knows a finished job by a digest of these. A new key must be left out of it unless it is set
//! (`skip_serializing_if`), so that an upgrade does not nest finished jobs again.

use crate::Units;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What `dxf_layers` may name.
pub(crate) const LAYER_PLACEHOLDERS: [&str; 5] = ["{kind}", "{depth}", "{tool}", "{face}", "{layer}"];

/// A freenest job: the parts, the stock, and the rules between them. Paths are relative to this file.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "freenest job")]
pub(crate) struct JobKeys {
    /// The version of the job file's format. Default: 1.
    pub format: Option<u32>,
    /// The job's name. Default: the file's stem, or its folder's name for job.toml.
    pub name: Option<String>,
    /// The unit of every length here and in the outputs.
    pub units: Units,
    /// A built-in profile or the path of a .toml profile. Without it, no G-code is written.
    pub machine: Option<String>,
    pub nest: NestKeys,
    pub import: ImportKeys,
    pub output: OutputKeys,
    /// The kinds of stock.
    pub stock: Vec<StockKeys>,
    /// The parts.
    pub part: Vec<PartKeys>,
    /// The kinds of edge banding.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub band: Vec<BandKeys>,
}

/// The rules and the search.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct NestKeys {
    /// The least distance between parts. Default: room for the cutter or kerf, else 0.
    pub gap: Option<f64>,
    /// The least distance to the stock's edge. Default: 0.
    pub margin: Option<Margin>,
    /// "free", a step in degrees, or a list of angles. Default: "free".
    pub rotation: Option<Rotation>,
    /// Whether parts may lie face down.
    pub mirror: bool,
    /// Whether parts may lie in the holes of others. Default: true.
    pub part_in_part: Option<bool>,
    /// Seconds of search, counted from the start of the run. Default: 10.
    pub time: Option<f64>,
    /// A budget of work instead of time, 1 being about a second. It makes a run repeatable.
    pub effort: Option<f64>,
    /// The seed of the search's random choices. Default: 1.
    pub seed: Option<u64>,
    /// Threads for the search. Default: one for each core.
    pub threads: Option<usize>,
    /// The algorithm.
    pub method: Method,
    /// Degrees between the angles that the "trial" method tries. Default: 15.
    pub trial_step: Option<f64>,
    /// Whether the "auto" method uses code matches. Default: true.
    pub matches: Option<bool>,
    /// "guillotine" makes every sheet one that a saw can cut, from edge to edge. Default: "free".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cuts: Option<Cuts>,
    /// With guillotine cuts, the most rounds of parallel cuts, trimming aside. Default: no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stages: Option<usize>,
    /// Whether parts may stand one kerf apart, so that one cut serves both.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub common_line: bool,
    /// Whether a mill does the work on the back of parts too. Default: true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub back_face: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Cuts {
    Free,
    Guillotine,
}

/// How drawings are read, unless a part says otherwise.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ImportKeys {
    /// The layers to read. Default: all that are visible.
    pub layers: Option<Vec<String>>,
    /// Layers whose closed curves are drawn on a part, and are not holes in it.
    pub mark_layers: Option<Vec<String>>,
    /// Layers that are cut through, whatever their names and line types suggest.
    pub cut_layers: Option<Vec<String>>,
    /// What to make of a contour round all the others. Default: "auto".
    pub border: Option<Border>,
    /// The widest gap between two curves that is closed.
    pub join_gap: Option<f64>,
    /// Pixels to the inch in an SVG. Default: 96, or what the program that wrote it means.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dpi: Option<f64>,
    /// Whether the job fails on any doubt about what an input means, and on any feature that is not made.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
}

/// What is written.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OutputKeys {
    /// Write DXF as R12, for old CAM programs.
    pub r12: bool,
    /// Whether each part gets its name on the LABEL layer. Default: true.
    pub labels: Option<bool>,
    /// The tallest that a label may be. Default: 12 mm.
    pub label_height: Option<f64>,
    /// Whether usable offcuts are written as DXF. Default: true.
    pub remnants: Option<bool>,
    /// The narrowest strip that counts as usable. Default: a tenth of the stock's shorter side.
    pub remnant_width: Option<f64>,
    /// With common lines, the nested DXF gives the middle of each through cut, and each shared one once.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cut_lines: bool,
    /// Names the nested DXF's layers from {kind}, {depth}, {tool}, {face} and {layer}. Default: as they were drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dxf_layers: Option<String>,
    /// What labels.html is printed on. Default: "a4-21", or "letter-30" in inches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_paper: Option<Paper>,
}

/// One kind of stock. Give one of size, roll, diameter, file and rack.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct StockKeys {
    /// What the report calls it, such as a rack or an article number.
    pub name: Option<String>,
    /// A sheet's X length and Y width.
    pub size: Option<[f64; 2]>,
    /// The Y width of a roll that is endless in X.
    pub roll: Option<f64>,
    /// The diameter of a round blank.
    pub diameter: Option<f64>,
    /// A drawing of an irregular piece, such as a remnant.
    pub file: Option<String>,
    /// The drawing's units, whatever its header says.
    pub units: Option<String>,
    /// Required for milling.
    pub thickness: Option<f64>,
    /// How many there are. Default: unlimited, or 1 for a file.
    pub quantity: Option<usize>,
    /// The price of one piece, or of one unit of a roll's length. Default: its area.
    pub cost: Option<f64>,
    /// Parts go on the stock of their own material.
    pub material: Option<String>,
    /// Overrides the margin of `[nest]`.
    pub margin: Option<Margin>,
    /// The axis that its grain runs along. Default: its longer side, or what a remnant's file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grain: Option<Grain>,
    /// Clamps and knots as x0, y0, x1, y1. Parts stay a gap away.
    pub keep_out: Vec<[f64; 4]>,
    /// A folder of offcuts. Each that suits a part may be used, and `done` puts this job's there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rack: Option<String>,
    /// Kilograms in a cubic metre, for weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// In place of `cost`, the price of a kilogram.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_per_kg: Option<f64>,
    /// The percentage of its share of the price that a kept offcut is worth. Default: 50.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offcut_credit: Option<f64>,
}

/// Parts from a file, or one rectangle. Give one of file and size.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PartKeys {
    /// A DXF or SVG drawing, an STL mesh, a folder of them, or a part list as text or a workbook.
    pub file: Option<String>,
    /// A rectangle's X and Y sides.
    pub size: Option<[f64; 2]>,
    /// Default: the drawing's stem.
    pub name: Option<String>,
    /// How many of each part, or "fill". For a part list, how many sets. Default: 1.
    pub quantity: Option<Quantity>,
    /// Overrides the rotation of `[nest]`.
    pub rotation: Option<Rotation>,
    /// Overrides the mirror of `[nest]`.
    pub mirror: Option<bool>,
    /// Higher is placed first when stock runs short.
    pub priority: i32,
    /// The material of the stock that it is cut from.
    pub material: Option<String>,
    /// The thickness of the stock that it is cut from.
    pub thickness: Option<f64>,
    /// The drawing's units, whatever its header says.
    pub units: Option<String>,
    /// Overrides the layers of `[import]`.
    pub layers: Option<Vec<String>>,
    /// Overrides the mark_layers of `[import]`.
    pub mark_layers: Option<Vec<String>>,
    /// Overrides the cut_layers of `[import]`.
    pub cut_layers: Option<Vec<String>>,
    /// Overrides the border of `[import]`.
    pub border: Option<Border>,
    /// Overrides the join_gap of `[import]`.
    pub join_gap: Option<f64>,
    /// Overrides the dpi of `[import]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dpi: Option<f64>,
    /// The axis of its drawing that must follow the stock's grain. Default: "none".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grain: Option<Grain>,
    /// The name of the sheet to read in a workbook. Default: the only one that lists parts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worksheet: Option<String>,
    /// The cabinet or assembly that it belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assembly: Option<String>,
    /// With false, this part keeps the whole gap in a job of common lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub common_line: Option<bool>,
    /// The band on each edge, as the part is drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub banding: Option<Edges>,
    /// Whether its size includes the banding, so that it is cut that much smaller. Default: what a list's headings say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finished: Option<bool>,
}

/// The name of the band on each edge.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Edges {
    pub left: Option<String>,
    pub right: Option<String>,
    pub top: Option<String>,
    pub bottom: Option<String>,
}

/// One kind of edge banding.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct BandKeys {
    /// What parts call it. Without it, this is every band that has no entry of its own.
    pub name: Option<String>,
    /// What it adds to a part. Default: what its name says, as in "ABS 2 mm".
    pub thickness: Option<f64>,
    /// What is trimmed off each edge's length of it. Default: 30 mm.
    pub overlength: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) enum Paper {
    #[serde(rename = "a4-21")]
    A4Of21,
    #[serde(rename = "a4-14")]
    A4Of14,
    #[serde(rename = "letter-30")]
    LetterOf30,
    #[serde(rename = "letter-10")]
    LetterOf10,
    #[serde(rename = "roll-100x50")]
    WideRoll,
    #[serde(rename = "roll-62x29")]
    NarrowRoll,
}

/// The direction of a grain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grain {
    /// Along X.
    #[serde(alias = "X")]
    X,
    /// Along Y.
    #[serde(alias = "Y")]
    Y,
    /// There is none, or it does not matter.
    None,
}

impl Grain {
    pub(crate) fn axis(self) -> Option<freenest_nest::Axis> {
        match self {
            Grain::X => Some(freenest_nest::Axis::X),
            Grain::Y => Some(freenest_nest::Axis::Y),
            Grain::None => None,
        }
    }
}

/// What to make of a contour round all the others in a drawing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Border {
    /// Judge from the drawing.
    #[default]
    Auto,
    /// It is a sheet border, and what it holds are parts.
    Drop,
    /// It is a part, and what it holds are holes.
    Keep,
}

/// The nesting algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Overlap search, which improves its layout until the budget is spent.
    #[default]
    Auto,
    /// Hub and spoke by code matching. It stops when it is done.
    CodeMatch,
    /// Each part at every step of angle, as low as it goes. It stops when it is done.
    Trial,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a margin is a number, or a table with the keys left, right, top and bottom")]
pub(crate) enum Margin {
    All(f64),
    Sides(Sides),
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Sides {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "rotation is \"free\", a step in degrees such as 90, or a list such as [0, 180]")]
pub(crate) enum Rotation {
    Free(Free),
    Step(f64),
    Listed(Vec<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Free {
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a quantity is a whole number without quotes, or \"fill\"")]
pub(crate) enum Quantity {
    Count(#[schemars(with = "u32")] f64),
    Fill(Fill),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fill {
    Fill,
}
