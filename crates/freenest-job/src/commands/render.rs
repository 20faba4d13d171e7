//! Makes and verifies every file of an output folder.

use super::sheet_files::{self, SheetFiles};
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::{GEOMETRY, LABELS, NEST, PARTS, REPORT};
use crate::nesting::checked::{self, CheckedSheet};
use crate::nesting::{Nesting, results};
use crate::picture::sheet::PartPicture;
use crate::read::machine::Profile;
use crate::report::{html, parts_csv};
use crate::shop::{banding, labels, price};
use crate::stored::folder::File;
use crate::stored::geometry::Geometry;
use crate::stored::load::NO_CHART;
use crate::stored::record;
use crate::{Nest, Notice, nest};
use freenest_geometry::Shape;
use rayon::prelude::*;

/// The share of its stock's price by area that a kept offcut is worth, unless the stock says.
const OFFCUT_CREDIT: f64 = 0.5;

pub(super) struct Rendered {
    pub nest: Nest,
    pub files: Vec<File>,
}

pub(super) fn render(nesting: &Nesting, profile: Option<&Profile>) -> Result<Rendered> {
    let sheets = checked::sheets(nesting)?;
    let parts = PartPicture::all(nesting, &sheets);
    let mut rendered = Rendered { nest: record::of(nesting, &sheets), files: Vec::new() };
    let records = sheets.par_iter().zip(&mut rendered.nest.sheets);
    let output: Vec<Result<SheetFiles>> =
        records.map(|(sheet, record)| sheet_files::make(sheet, record, &parts, profile)).collect();

    let mut pictures = Vec::new();
    let mut contents = Vec::new();
    let mut kept = Vec::new();
    let mut found = Vec::new();
    for (index, (sheet, output)) in sheets.iter().zip(output).enumerate() {
        let output = output?;
        rendered.files.extend(output.files);
        rendered.nest.warnings.extend(output.warnings);
        if let Some(shape) = &output.remnant {
            rendered.add_remnant(index, sheet, shape.clone());
        }
        pictures.push(output.svg_element);
        contents.push(labels::SheetContents { cutting_order: output.cutting_order, remnant: output.remnant });
        kept.extend(output.kept);
        found.extend(output.results);
    }

    let Rendered { mut nest, mut files } = rendered;
    if let Some(profile) = profile {
        nest.warnings.extend(missing_chart_warning(nesting, profile));
    }
    nest.warnings.sort_by_key(Notice::severity);
    for (item, features) in results::features(&found, nesting.units) {
        nest.parts[item].features = features;
    }
    nest.machine = profile.map(|profile| profile.name.clone());
    nest.seconds = nest.total(|sheet| sheet.seconds);
    nest.banding = banding::totals(&nest.parts);
    price::add(&mut nest, nesting, &sheets, profile.map(|profile| &profile.machine));
    let geometry = serde_json::to_vec(&Geometry::of(nesting, profile, kept))
        .map_err(|cause| Error::new(ErrorKind::Internal, cause))?;
    files.push(File { name: PARTS.into(), bytes: parts_csv::table(&nest) });
    files.push(File { name: REPORT.into(), bytes: html::page(&nest, &pictures)?.into_bytes() });
    files.push(File { name: LABELS.into(), bytes: labels::html(&nest, nesting, &contents)?.into_bytes() });
    files.push(File { name: GEOMETRY.into(), bytes: geometry });
    nest.files = files.iter().map(|file| file.name.clone()).chain([NEST.into()]).collect();
    files.push(File {
        name: NEST.into(),
        bytes: serde_json::to_vec_pretty(&nest).map_err(|cause| Error::new(ErrorKind::Internal, cause))?,
    });
    Ok(Rendered { nest, files })
}

fn missing_chart_warning(nesting: &Nesting, profile: &Profile) -> Option<Notice> {
    let mut thicknesses = nesting.sheets.iter().filter_map(|sheet| sheet.thickness);
    let first = thicknesses.next()?;
    if profile.machine.has_chart() || thicknesses.all(|other| other == first) {
        return None;
    }
    let message =
        format!("{} has no [[chart]], so every thickness in this job is cut with the same settings", profile.name);
    Some(Notice::new(NO_CHART, message))
}

impl Rendered {
    fn add_remnant(&mut self, index: usize, sheet: &CheckedSheet, shape: Shape) {
        let Rendered { nest, files } = self;
        let earlier: Vec<&nest::Remnant> = nest.sheets.iter().filter_map(|earlier| earlier.remnant.as_ref()).collect();
        let dxf = format!("remnant-{:02}.dxf", earlier.len() + 1);
        let numbered: usize = earlier.iter().map(|remnant| remnant.numbers.len()).sum();
        let numbers = sheet.nesting.rack.iter().flat_map(|link| link.first_number.saturating_add(numbered as u32)..);
        let record = &mut nest.sheets[index];
        let share = sheet.stock.offcut_credit.unwrap_or(OFFCUT_CREDIT) * shape.area() / sheet.outline.area();
        record.remnant = Some(nest::Remnant {
            dxf: dxf.clone(),
            bbox: nest.units.bbox(shape.bbox()),
            area: nest.units.area(shape.area()),
            value: record.cost.map(|cost| cost * share),
            numbers: numbers.take(record.repeat).collect(),
        });
        files.push(File { name: dxf, bytes: sheet.remnant_dxf(shape) });
    }
}
