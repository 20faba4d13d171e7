//! Works out the counts and figures of `nest.json` from the sheets.

use super::json::NEST_FORMAT;
use crate::Units;
use crate::nest::{self, Nest};
use crate::nesting::checked::CheckedSheet;
use crate::nesting::{Nesting, PartType};
use freenest_nest::Usage;

/// The record of a nesting, without its files, programs, prices and banding.
pub(crate) fn of(nesting: &Nesting, sheets: &[CheckedSheet]) -> Nest {
    let units = nesting.units;
    let usage: Usage = sheets.iter().map(|sheet| sheet.usage).sum();
    Nest {
        format: NEST_FORMAT,
        job: nesting.job.clone(),
        units,
        sheets_used: usage.pieces,
        density: usage.density(),
        lower_bound: nesting.lower_bound,
        interrupted: nesting.interrupted,
        parts: nesting
            .parts
            .iter()
            .zip(nesting.placed())
            .map(|(part, placed)| part_record(part, placed, units))
            .collect(),
        sheets: sheets.iter().enumerate().map(|(index, sheet)| sheet_record(index, sheet)).collect(),
        unplaced: nesting.unplaced.clone(),
        warnings: nesting.warnings.clone(),
        layers: nesting.layers.clone(),
        fingerprint: nesting.fingerprint.clone(),
        ..Nest::default()
    }
}

fn part_record(part: &PartType, placed: usize, units: Units) -> nest::Part {
    nest::Part {
        name: part.name.clone(),
        number: part.number,
        entry: part.entry,
        file: part.file.clone(),
        bbox: units.bbox(part.shape().bbox()),
        area: units.area(part.shape().area()),
        required: part.required,
        placed,
        material: part.material.clone(),
        thickness: part.thickness,
        grain: part.grain,
        assembly: part.assembly.clone(),
        banding: part.banding.clone(),
        ..nest::Part::default()
    }
}

fn sheet_record(index: usize, placed: &CheckedSheet) -> nest::Sheet {
    let CheckedSheet { nesting, sheet, stock, .. } = placed;
    let placement =
        |at: &freenest_nest::Placement| nest::Placement::new(&nesting.parts[at.item].name, at, nesting.units);
    nest::Sheet {
        stock: stock.racked.map_or(sheet.arrangement.stock, |racked| racked.entry),
        offcut: stock.racked.map(|racked| racked.number),
        number: Some(sheet.number).filter(|&number| number != index + 1),
        description: sheet.description.clone(),
        thickness: sheet.thickness,
        grain: placed.relevant_grain(),
        repeat: sheet.arrangement.repeat,
        partial: sheet.partial,
        used_length: placed.used_length / nesting.units.mm(),
        utilization: placed.last_usage.density(),
        saw_cuts: nesting
            .saw
            .map(|_| placed.saw_cuts.iter().map(|cut| nest::SawCut::new(cut, nesting.units)).collect()),
        cost: stock.cost.map(|cost| if stock.is_roll() { cost * placed.outline.bbox().max.x } else { cost }),
        placements: placed.placements().iter().map(placement).collect(),
        ..nest::Sheet::default()
    }
}
