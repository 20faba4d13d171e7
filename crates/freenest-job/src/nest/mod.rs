//! `nest.json`: what was nested, where each part lies, and what the operator must know.

mod band;
pub(crate) mod feature;
pub(crate) mod layer;
mod price;
mod summary;

pub use crate::notice::Notice;
use crate::{Grain, Units};
pub use band::{Band, BandTotal, Side};
pub use feature::{Feature, Made};
use freenest_geometry::Pose;
pub use layer::{Depth, Layer};
pub use price::Price;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
#[doc(hidden)]
pub use summary::SummaryLine;

/// A finished nest, exactly as `nest.json` holds it. Lengths and areas are in [`Nest::units`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Nest {
    /// The version of this format.
    pub format: u32,
    /// The job's name.
    pub job: String,
    /// The job's units.
    pub units: Units,
    /// The profile that the programs were written for.
    pub machine: Option<String>,
    /// The stock used, with each material's last sheet counted by the share of its length that is used.
    pub sheets_used: f64,
    /// What `sheets_used` would be with no waste at all. Rolls have none.
    pub lower_bound: Option<f64>,
    /// Part area over stock area, from 0 to 1, with sheets counted as in `sheets_used`.
    pub density: f64,
    /// The price of the stock, if all of it has one.
    pub cost: Option<f64>,
    /// What the job costs, as far as the stock and the profile give rates.
    #[serde(default)]
    pub price: Price,
    /// How much of each edge band the placed parts take.
    #[serde(default)]
    pub banding: Vec<BandTotal>,
    /// The estimated cycle time of all sheets.
    pub seconds: Option<f64>,
    /// Whether the search was stopped before its budget was spent.
    pub interrupted: bool,
    /// Each different part.
    pub parts: Vec<Part>,
    /// Each different sheet. The partly used one of each material comes last of its kind.
    pub sheets: Vec<Sheet>,
    /// The required parts that are on no sheet, each with the reason. An outline that does not close is one.
    pub unplaced: Vec<Notice>,
    /// Repairs and problems that did not stop the job, the worst first.
    pub warnings: Vec<Notice>,
    /// What each layer of each drawing was read as.
    #[serde(default)]
    pub layers: Vec<Layer>,
    /// The files of the output folder that freenest wrote.
    pub files: Vec<String>,
    /// A digest of the inputs, by which a batch knows that the job is finished.
    pub fingerprint: Option<String>,
}

/// One different part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Part {
    /// Unique in the job.
    pub name: String,
    /// What its programs, labels and pictures call it. A recut keeps it.
    #[serde(default)]
    pub number: usize,
    /// Which `[[part]]` it came from, counted from 0.
    pub entry: usize,
    /// Its drawing, as the job spells it. A plain rectangle has none.
    pub file: Option<String>,
    /// Its box in the drawing's own coordinates.
    pub bbox: [f64; 4],
    /// Net of holes.
    pub area: f64,
    /// How many were ordered: none of a filler.
    pub required: usize,
    /// How many are on the sheets, repeats included.
    pub placed: usize,
    /// What it is cut from.
    pub material: Option<String>,
    /// The thickness of what it is cut from.
    pub thickness: Option<f64>,
    /// The axis of its drawing that follows the stock's grain.
    pub grain: Option<Grain>,
    /// The cabinet or assembly that it belongs to.
    pub assembly: Option<String>,
    /// The banding of its edges.
    #[serde(default)]
    pub banding: Vec<Band>,
    /// What is to be machined, and whether the programs make it. A part that is in no program has none.
    #[serde(default)]
    pub features: Vec<Feature>,
    /// One copy's share, by area, of the price of the sheets that it is on.
    pub cost: Option<f64>,
    /// One copy's share of the price of all its material, whichever sheet it fell on.
    #[serde(default)]
    pub price: Price,
}

/// One arrangement of parts on one kind of stock.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sheet {
    /// Which `[[stock]]` it is, counted from 0.
    pub stock: usize,
    /// The number of the offcut, if that entry is a rack.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offcut: Option<u32>,
    /// The number in its files' names, where it keeps one from an earlier run that is not its place in the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<usize>,
    /// The stock in words, such as `birch, 2440 x 1220 mm, 18 thick`.
    pub description: String,
    /// The stock's thickness.
    pub thickness: Option<f64>,
    /// The axis of the stock's grain, if the job states it or a part here follows it.
    pub grain: Option<Grain>,
    /// How many pieces of stock are cut like this.
    pub repeat: usize,
    /// Whether it is the last sheet of its material.
    pub partial: bool,
    /// The largest X of any part.
    pub used_length: f64,
    /// Part area over stock area, from 0 to 1. A partial sheet counts up to its used length.
    pub utilization: f64,
    /// The price of one piece.
    pub cost: Option<f64>,
    /// The name of its drawing.
    pub dxf: String,
    /// The name of its picture.
    pub svg: String,
    /// The name of the program that frees its parts.
    #[deprecated(note = "use `programs`: a sheet may have others, which must run before this one")]
    pub program: Option<String>,
    /// All its programs, in running order.
    #[serde(default)]
    pub programs: Vec<ProgramFile>,
    /// How it is turned over, between the programs for its back and those for its top.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flip: Option<Flip>,
    /// The length that is fed at full depth.
    pub cut_length: Option<f64>,
    /// How often the tool enters the stock.
    pub pierces: Option<usize>,
    /// With common lines, what they save against cutting each of these parts all round.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saved: Option<Saved>,
    /// The program's estimated cycle time.
    pub seconds: Option<f64>,
    /// The program's tools, in words.
    pub tools: Vec<String>,
    /// Where the program's zero is, in words.
    pub zero: Option<String>,
    /// If the job is for a saw, its cuts in order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saw_cuts: Option<Vec<SawCut>>,
    /// The usable offcut.
    pub remnant: Option<Remnant>,
    /// The parts.
    pub placements: Vec<Placement>,
}

/// A straight cut from edge to edge of a piece that earlier cuts have made. It is the gap wide.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SawCut {
    /// One end of its middle line.
    pub from: [f64; 2],
    /// The other.
    pub to: [f64; 2],
    /// The round of parallel cuts that it belongs to, counted from 1.
    pub stage: usize,
    /// Whether it only takes waste off one part.
    pub trim: bool,
}

impl SawCut {
    pub(crate) fn new(cut: &freenest_nest::SawCut, units: Units) -> SawCut {
        SawCut { from: units.point(cut.from), to: units.point(cut.to), stage: cut.stage, trim: cut.is_trim }
    }
}

/// What shared cuts save. A figure may be below zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Saved {
    /// Of the length that is fed at full depth.
    pub cut_length: f64,
    /// Of the entries of the tool.
    pub pierces: i64,
    /// Of the cycle time.
    pub seconds: f64,
}

/// One of the programs of a sheet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProgramFile {
    /// Its name.
    pub file: String,
    /// The face that is up while it runs.
    pub face: freenest_drawing::Face,
}

/// How a sheet is turned over.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flip {
    /// The axis of the sheet's picture that it is turned about.
    pub axis: freenest_gcode::FlipAxis,
    /// The centres of the register holes.
    pub holes: Vec<[f64; 2]>,
    /// Their diameter.
    pub diameter: f64,
    /// What the operator does.
    pub instruction: String,
}

/// The usable offcut of a sheet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remnant {
    /// The name of its drawing.
    pub dxf: String,
    /// Its box on the sheet.
    pub bbox: [f64; 4],
    /// Net of holes.
    pub area: f64,
    /// What one is credited with, if its stock has a price.
    pub value: Option<f64>,
    /// If the job has a rack, the number to write on it, for each piece of stock that is cut like this.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub numbers: Vec<u32>,
}

/// Takes a point of the drawing, negates its Y if `mirror`, turns it about the origin, then adds `x`, `y`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The part's name.
    pub part: String,
    /// Whether it lies face down.
    pub mirror: bool,
    /// Degrees anticlockwise.
    pub rotation: f64,
    /// The shift in X.
    pub x: f64,
    /// The shift in Y.
    pub y: f64,
    /// Whether a search that starts from this nest may not move it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pinned: bool,
}

/// The copies of one part on one piece of a sheet.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct OnSheet {
    /// Its number, and its place in the list.
    pub sheet: usize,
    pub index: usize,
    pub count: usize,
}

impl Nest {
    /// How many parts are on the sheets, fillers included.
    pub fn placed(&self) -> usize {
        self.parts.iter().map(|part| part.placed).sum()
    }

    /// How many required parts are on no sheet.
    pub fn missing(&self) -> usize {
        self.parts.iter().map(|part| part.required.saturating_sub(part.placed)).sum()
    }

    /// How many pieces of stock are cut.
    pub fn pieces(&self) -> usize {
        self.sheets.iter().map(|sheet| sheet.repeat).sum()
    }

    /// The sum of a figure over every piece of stock, if every sheet has it.
    pub(crate) fn total(&self, figure: fn(&Sheet) -> Option<f64>) -> Option<f64> {
        if self.sheets.is_empty() {
            return None;
        }
        self.sheets.iter().map(|sheet| Some(figure(sheet)? * sheet.repeat as f64)).sum()
    }

    /// The number of the sheet at `index`.
    pub fn number_of(&self, index: usize) -> usize {
        self.sheets[index].number.unwrap_or(index + 1)
    }

    /// For each part, the sheets that it is on.
    pub(crate) fn sheets_of_parts(&self) -> Vec<Vec<OnSheet>> {
        let indexes: HashMap<&String, usize> = self.parts.iter().map(|part| &part.name).zip(0..).collect();
        let mut found = vec![Vec::<OnSheet>::new(); self.parts.len()];
        for (index, sheet) in self.sheets.iter().enumerate() {
            let number = self.number_of(index);
            for &part in sheet.placements.iter().filter_map(|placed| indexes.get(&placed.part)) {
                match found[part].last_mut() {
                    Some(on) if on.sheet == number => on.count += 1,
                    _ => found[part].push(OnSheet { sheet: number, index, count: 1 }),
                }
            }
        }
        found
    }

    /// Each kind of stock in words, and how many pieces of it are cut.
    pub fn stock_to_pull(&self) -> Vec<(&str, usize)> {
        let mut kinds: Vec<(&str, usize)> = Vec::new();
        for sheet in &self.sheets {
            match kinds.iter_mut().find(|kind| kind.0 == sheet.description) {
                Some(kind) => kind.1 += sheet.repeat,
                None => kinds.push((&sheet.description, sheet.repeat)),
            }
        }
        kinds
    }
}

impl Placement {
    pub(crate) fn new(part: &str, placed: &freenest_nest::Placement, units: Units) -> Placement {
        let pose = placed.pose;
        let x = pose.x / units.mm();
        let y = pose.y / units.mm();
        Placement { part: part.into(), mirror: pose.mirror, rotation: pose.rotation, x, y, pinned: placed.pinned }
    }

    /// As a placement of part number `item`.
    pub(crate) fn of_item(&self, item: usize, units: Units) -> freenest_nest::Placement {
        let mut placed = freenest_nest::Placement::new(item, self.pose(units));
        placed.pinned = self.pinned;
        placed
    }

    pub(crate) fn pose(&self, units: Units) -> Pose {
        Pose { mirror: self.mirror, rotation: self.rotation, x: self.x * units.mm(), y: self.y * units.mm() }
    }
}
