//! The parts, the stock and the sheets.

use super::kept::KeptPrograms;
use super::label::Label;
use super::stock::Stock;
use crate::nest::{Band, Layer};
use crate::read::job::keys::Paper;
use crate::{Grain, Notice, Units};
use freenest_drawing::{Face, Feature, FeaturedPart};
use freenest_gcode::Machine;
use freenest_geometry::Shape;
use freenest_nest::{Cuts, Item, Problem, Rotation};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Nesting {
    pub job: String,
    /// The unit of what is written and shown.
    pub units: Units,
    pub gap: f64,
    pub part_in_part: bool,
    pub saw: Option<Saw>,
    pub r12: bool,
    /// Whether a sheet's DXF gives the middles of its cuts, in place of the parts' edges.
    pub cut_lines: bool,
    /// The pattern that names the layers of a sheet's DXF.
    pub dxf_layers: Option<String>,
    pub label_paper: Option<Paper>,
    /// Whether sheets are turned over for the work on their backs.
    pub is_two_sided: bool,
    pub rack: Option<RackLink>,
    pub parts: Vec<PartType>,
    /// In the order of the job's `[[stock]]`, and then the offcuts of its rack.
    pub stocks: Vec<Stock>,
    pub sheets: Vec<NestedSheet>,
    pub lower_bound: Option<f64>,
    pub layers: Vec<Layer>,
    pub unplaced: Vec<Notice>,
    /// Those of the inputs. A sheet's own are made with its program.
    pub warnings: Vec<Notice>,
    pub interrupted: bool,
    pub fingerprint: Option<String>,
}

/// That every sheet must be one that a saw can cut.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Saw {
    pub stages: Option<usize>,
}

/// What ties a nest to its rack.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RackLink {
    pub path: PathBuf,
    /// The id by which the rack knows whether the nest is booked.
    pub run: String,
    /// The number of the nest's first offcut.
    pub first_number: u32,
}

/// One part type.
#[derive(Clone, Debug)]
pub(crate) struct PartType {
    pub name: String,
    /// What its program, label and picture call it, counted from 1.
    pub number: usize,
    /// Which `[[part]]` it came from.
    pub entry: usize,
    /// Its drawing, as the job spells it.
    pub file: Option<String>,
    /// None of a filler.
    pub required: usize,
    pub material: Option<String>,
    /// In the job's units, as it was typed.
    pub thickness: Option<f64>,
    /// Without a list, it turns freely.
    pub rotations: Option<Vec<f64>>,
    pub mirror: bool,
    /// Whether it is laid back up, as all its work is on that face.
    pub face_down: bool,
    /// Whether a mirrored copy has its work cut from the other face, and so is the same part turned over.
    pub turns_over: bool,
    /// The axis of its drawing that follows the stock's grain.
    pub grain: Option<Grain>,
    /// How much farther than the gap a cutter runs out of its pockets.
    pub run_out: f64,
    /// The width of a cut that it may share.
    pub kerf: Option<f64>,
    pub assembly: Option<String>,
    pub banding: Vec<Band>,
    pub label: Option<Label>,
    pub drawn: Arc<FeaturedPart>,
}

#[derive(Clone, Debug)]
pub(crate) struct NestedSheet {
    /// It indexes all the parts and stocks, whatever their material.
    pub arrangement: freenest_nest::Sheet,
    pub description: String,
    /// In the job's units, as it was typed.
    pub thickness: Option<f64>,
    /// Whether it is the last of its material.
    pub partial: bool,
    /// What its files are called by, counted from 1.
    pub number: usize,
    /// The programs of an earlier run, if it has not changed since.
    pub kept: Option<Arc<KeptPrograms>>,
}

impl PartType {
    pub fn shape(&self) -> &Shape {
        &self.drawn.geometry().shape
    }

    /// Changes its number, and its label too if that shows the number.
    pub fn renumber(&mut self, number: usize) {
        if let Some(label) = self.label.as_mut().filter(|label| label.text == format!("#{}", self.number)) {
            let text = format!("#{number}");
            label.height *= (label.text.len() as f64 / text.len() as f64).min(1.0);
            label.text = text;
        }
        self.number = number;
    }

    /// Whether its mirror image is another part, as it has work on one face.
    pub fn is_handed(&self) -> bool {
        self.drawn.distinct().iter().any(Feature::is_one_sided)
    }

    /// Whether `machine` would work on its back, in any way that it may lie.
    pub fn may_need_flip(&self, machine: &Machine) -> bool {
        let face = if self.face_down { Face::Top } else { Face::Back };
        self.turns_over || machine.works_on(&self.drawn, face)
    }

    /// One copy, as the nester takes it.
    pub fn item(&self) -> Item {
        let mut item = Item::new(self.shape().clone(), 1);
        item.rotation = self.rotations.clone().map_or(Rotation::Free, Rotation::Listed);
        item.mirror = self.mirror;
        item.face_down = self.face_down;
        item.kerf = self.kerf;
        item.grain = self.grain.and_then(Grain::axis);
        item.allowance = self.drawn.geometry().fit_error + self.run_out;
        item
    }
}

impl Nesting {
    /// Every part and stock, whatever its material.
    pub fn problem(&self) -> Problem {
        let items = self.parts.iter().map(PartType::item).collect();
        self.problem_of(items, self.stocks.iter().map(Stock::for_nester).collect())
    }

    pub fn problem_of(&self, items: Vec<Item>, stocks: Vec<freenest_nest::Stock>) -> Problem {
        let mut problem = Problem::new(items, stocks);
        problem.gap = self.gap;
        problem.part_in_part = self.part_in_part;
        problem.cuts = self.saw.map_or(Cuts::Free, |Saw { stages }| Cuts::Guillotine { stages });
        problem
    }

    /// Has mirrored copies turned over, where `machine` can cut their work from the back.
    pub fn turn_over_mirrored_parts(&mut self, machine: &Machine) {
        for part in &mut self.parts {
            let is_worked = [Face::Top, Face::Back].into_iter().any(|face| machine.works_on(&part.drawn, face));
            part.turns_over = self.is_two_sided && part.mirror && is_worked;
        }
    }

    /// For each part, how many are on the sheets.
    pub fn placed(&self) -> Vec<usize> {
        let mut counts = vec![0; self.parts.len()];
        for arrangement in self.sheets.iter().map(|sheet| &sheet.arrangement) {
            for placed in &arrangement.placements {
                counts[placed.item] += arrangement.repeat;
            }
        }
        counts
    }

    /// For each part, the thickness of the sheet that it is on, or else its `own`. They differ if `post` gave one.
    pub fn thicknesses(&self, own: impl Iterator<Item = Option<f64>>) -> Vec<Option<f64>> {
        let mut thicknesses: Vec<Option<f64>> = own.collect();
        for sheet in &self.sheets {
            for placed in &sheet.arrangement.placements {
                thicknesses[placed.item] = sheet.thickness.or(thicknesses[placed.item]);
            }
        }
        thicknesses
    }

    /// For each stock, how many pieces are cut.
    pub fn pieces(&self) -> Vec<usize> {
        let mut counts = vec![0; self.stocks.len()];
        for sheet in &self.sheets {
            counts[sheet.arrangement.stock] += sheet.arrangement.repeat;
        }
        counts
    }
}
