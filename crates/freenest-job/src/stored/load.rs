//! Reading an output folder back.

use super::folder::Folder;
use super::geometry::{self, Geometry, MAX_COORDINATE, StoredPart};
use super::json::{self, NEST_FORMAT, damaged};
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::{GEOMETRY, NEST};
use crate::legacy::{self, Release};
use crate::limits;
use crate::nest::{self, Nest};
use crate::nesting::kept::ProgramOrigin;
use crate::nesting::stock::{Racked, Stock};
use crate::nesting::{NestedSheet, Nesting, PartType};
use crate::read::drawing::Context;
use crate::read::machine::Profile;
use freenest_drawing::FeaturedPart;
use std::collections::HashMap;
use std::sync::Arc;

/// The code of a warning about the profile, which does not outlive its programs.
pub(crate) const NO_CHART: &str = "no-chart";

/// What an output folder holds.
pub(crate) struct StoredNest {
    pub nesting: Nesting,
    /// As it stands in the file, with counts that an edit may have left stale.
    pub nest: Nest,
    /// The one that its programs were written for.
    pub profile: Option<Profile>,
    /// The one that wrote the folder.
    pub release: Release,
    /// One for each sheet that has programs.
    pub origins: Vec<Option<ProgramOrigin>>,
}

pub(crate) fn nest(folder: &Folder) -> Result<Nest> {
    let path = folder.path().join(NEST);
    if !path.exists() {
        let error = Error::new(
            ErrorKind::NotFound,
            format!("{} is not an output folder: it has no {NEST}", folder.path().display()),
        );
        return Err(error.help("name the folder that `freenest run` wrote, such as out/stool"));
    }
    let mut nest = json::read(&path, NEST_FORMAT)?;
    legacy::fill_programs(&mut nest);
    legacy::fill_part_numbers(&mut nest);
    Ok(nest)
}

pub(crate) fn all(folder: &Folder) -> Result<StoredNest> {
    let nest = nest(folder)?;
    let path = folder.path().join(GEOMETRY);
    let geometry: Geometry = json::read(&path, geometry::FORMAT)?;
    if !geometry.is_valid() {
        return Err(damaged(&path, "a contour or a size is invalid"));
    }
    let parse = |text: String, post: Option<String>| {
        Profile::parse(nest.machine.clone().unwrap_or_default(), text, post)
            .map_err(|error| Error::new(ErrorKind::Damaged, error.message()).in_file(&path))
    };
    let profile = geometry.profile.map(|text| parse(text, geometry.post)).transpose()?;
    let release = Release::of_geometry(geometry.format, geometry.simulates_stock);
    let mut origins = vec![profile.clone().map(|profile| ProgramOrigin { profile, release }); nest.sheets.len()];
    for kept in geometry.kept {
        let origin = ProgramOrigin { profile: parse(kept.profile, kept.post)?, release: kept.release };
        if let Some(index) = (0..origins.len()).find(|&index| nest.number_of(index) == kept.number) {
            origins[index] = Some(origin);
        }
    }
    let sheets = if nest.parts.len() == geometry.parts.len() { sheets(&nest, &geometry.stocks) } else { None };
    let sheets = sheets.ok_or_else(|| {
        let error = Error::new(ErrorKind::Damaged, "nest.json does not fit the parts and stock of geometry.json");
        error.in_file(&folder.path().join(NEST)).help("run the job again")
    })?;
    let mut nesting = Nesting {
        job: nest.job.clone(),
        units: nest.units,
        gap: geometry.gap,
        part_in_part: geometry.part_in_part,
        saw: geometry.saw,
        r12: geometry.r12,
        cut_lines: geometry.cut_lines,
        dxf_layers: geometry.dxf_layers,
        label_paper: geometry.label_paper,
        is_two_sided: geometry.is_two_sided,
        rack: geometry.rack,
        parts: Vec::new(),
        stocks: geometry.stocks,
        sheets,
        lower_bound: nest.lower_bound,
        layers: nest.layers.clone(),
        unplaced: nest.unplaced.clone(),
        warnings: nest
            .warnings
            .iter()
            .filter(|warning| warning.sheet.is_none() && warning.code != NO_CHART)
            .cloned()
            .collect(),
        interrupted: nest.interrupted,
        fingerprint: nest.fingerprint.clone(),
    };
    let thicknesses = nesting.thicknesses(nest.parts.iter().map(|part| part.thickness));
    for ((stored, record), thickness) in geometry.parts.into_iter().zip(&nest.parts).zip(thicknesses) {
        let context = Context { units: nest.units, profile: profile.as_ref(), thickness };
        let part =
            part(stored, record, context).ok_or_else(|| damaged(&path, "a part's features do not match its curves"))?;
        nesting.parts.push(part);
    }
    Ok(StoredNest { nesting, nest, profile, release, origins })
}

fn part(stored: StoredPart, record: &nest::Part, context: Context) -> Option<PartType> {
    let drawn = match stored.features {
        Some(features) => FeaturedPart::new(stored.geometry, features)?,
        None => legacy::featured_part(&stored.geometry, &context.settings()),
    };
    Some(PartType {
        name: record.name.clone(),
        number: record.number,
        entry: record.entry,
        file: record.file.clone(),
        required: record.required,
        material: record.material.clone(),
        thickness: record.thickness,
        rotations: stored.rotations,
        mirror: stored.mirror,
        face_down: stored.face_down,
        turns_over: stored.turns_over,
        grain: stored.grain,
        run_out: stored.run_out,
        kerf: stored.kerf,
        assembly: record.assembly.clone(),
        banding: record.banding.clone(),
        label: stored.label,
        drawn: Arc::new(drawn),
    })
}

/// The sheets, if they name only parts and stock that there are.
fn sheets(nest: &Nest, stocks: &[Stock]) -> Option<Vec<NestedSheet>> {
    let indexes: HashMap<&str, usize> = nest.parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
    let placement = |placed: &nest::Placement| {
        let pose = placed.pose(nest.units);
        let item = *indexes.get(placed.part.as_str())?;
        if pose.x.abs().max(pose.y.abs()) < MAX_COORDINATE { Some(placed.of_item(item, nest.units)) } else { None }
    };
    let sheet = |(index, record): (usize, &nest::Sheet)| {
        let racked =
            |number: u32| stocks.iter().position(|stock| stock.racked == Some(Racked { entry: record.stock, number }));
        let stock = record.offcut.map_or(Some(record.stock), racked)?;
        let number = nest.number_of(index);
        let placements = record.placements.iter().map(placement).collect::<Option<_>>()?;
        let mut arrangement = freenest_nest::Sheet::new(stock, placements);
        arrangement.repeat = record.repeat;
        let is_thick = record.thickness.is_none_or(|thickness| thickness > 0.0 && thickness <= limits::MAX_LENGTH);
        let is_valid = is_thick
            && stock < stocks.len()
            && (1..=limits::MAX_PARTS).contains(&number)
            && (1..=limits::MAX_PARTS).contains(&record.repeat);
        let nest::Sheet { description, thickness, partial, .. } = record;
        if !is_valid {
            return None;
        }
        Some(NestedSheet {
            arrangement,
            description: description.clone(),
            thickness: *thickness,
            partial: *partial,
            number,
            kept: None,
        })
    };
    let has_unique_names = indexes.len() == nest.parts.len();
    if !has_unique_names {
        return None;
    }
    nest.sheets.iter().enumerate().map(sheet).collect()
}
