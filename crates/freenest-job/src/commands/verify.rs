//! Checks the files of an output folder, as they now stand, against its parts.

use super::post::SURPLUS;
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::{NEST, is_output_name};
use crate::nesting::checked::{self, CheckedSheet};
use crate::nesting::kept::{ProgramOrigin, ProgramText};
use crate::nesting::programs::ProgramContext;
use crate::nesting::results::{self, CurveResult};
use crate::read::drawing::Context;
use crate::stored::folder::Folder;
use crate::stored::load::{self, StoredNest};
use crate::{Nest, Notice, Output, Units, files, legacy, nest};
use freenest_gcode::ProgramFault;
use freenest_geometry::{Shape, Solid};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// How far a remnant's edge may lie from where it should, in millimetres.
const REMNANT_TOLERANCE: f64 = 0.02;
const POST_AGAIN: &str = "`freenest post` writes it again";

/// Checks the layout on the true curves and its counts, then reads back each sheet's DXF, remnant and G-code. The
/// error is the first fault. The parts of the result have the features that the programs make now, and it is a fault
/// if one is less made than was recorded.
pub fn verify(folder: impl AsRef<Path>) -> Result<Output> {
    let folder = Folder::open(folder.as_ref())?;
    let StoredNest { nesting, mut nest, profile, release, origins } = load::all(&folder)?;
    let in_nest = |error: Error| error.in_file(&folder.path().join(NEST));
    let sheets = checked::sheets(&nesting).map_err(in_nest)?;
    check_counts(&nest, &nesting.placed()).map_err(|error| in_nest(error.help(POST_AGAIN)))?;
    let records = sheets.par_iter().zip(&nest.sheets).zip(&origins);
    let checked: Vec<Result<SheetFindings>> =
        records.map(|((sheet, record), origin)| check_sheet(folder.path(), sheet, record, origin.as_ref())).collect();
    let mut found = Vec::new();
    for (sheet, findings) in sheets.iter().zip(checked) {
        let SheetFindings { results, tolerated } = findings.map_err(in_nest)?;
        if !release.records_features() {
            nest.warnings.extend(sheet.warnings(&results, &[]));
            nest.warnings.extend(sheet.mirror_warnings());
        }
        nest.warnings.extend(tolerated);
        found.extend(results);
    }
    let mut features = results::features(&found, nesting.units);
    for (item, part) in nest.parts.iter_mut().enumerate() {
        let recorded = std::mem::replace(&mut part.features, features.remove(&item).unwrap_or_default());
        if release.records_features()
            && let Some(feature) = results::less_made(&part.features, &recorded)
        {
            return Err(in_nest(unrecorded_loss(&part.name, feature, nesting.units)));
        }
    }
    if profile.is_some() && !release.reads_layer_names() {
        let thicknesses = nesting.thicknesses(nesting.parts.iter().map(|part| part.thickness));
        for (part, thickness) in nesting.parts.iter().zip(thicknesses) {
            let settings = Context { units: nesting.units, profile: profile.as_ref(), thickness }.settings();
            nest.warnings.extend(legacy::misread_layers(&part.name, &part.drawn, &settings));
        }
    }
    nest.warnings.sort_by_key(Notice::severity);
    Ok(folder.output(nest))
}

fn unrecorded_loss(part: &str, feature: &nest::Feature, units: Units) -> Error {
    let message = format!(
        "`{part}`, layer {}: {}: {}; the programs make less of it than nest.json records",
        feature.layer,
        feature.result_in_words(),
        feature.in_words(units)
    );
    Error::new(ErrorKind::Verification, message).help(format!("do not run these programs; {POST_AGAIN}"))
}

fn check_counts(nest: &Nest, on_sheets: &[usize]) -> Result<()> {
    for (nest::Part { name, placed, required, .. }, found) in nest.parts.iter().zip(on_sheets) {
        let is_about_part = |notice: &Notice| notice.part.as_ref() == Some(name);
        let is_reported_short = nest.unplaced.iter().any(is_about_part);
        let is_reported_surplus = nest.warnings.iter().any(|notice| notice.code == SURPLUS && is_about_part(notice));
        let fault = if found != placed {
            format!("`{name}` is on the sheets {found} times, not {placed}")
        } else if found < required && !is_reported_short {
            format!("`{name}` is on the sheets {found} times of {required}, and is not listed as unplaced")
        } else if found >= required && is_reported_short {
            format!("`{name}` is listed as unplaced, but none is missing")
        } else if found > required && *required > 0 && !is_reported_surplus {
            format!("`{name}` is on the sheets {found} times, where {required} were ordered")
        } else {
            continue;
        };
        return Err(Error::new(ErrorKind::Verification, fault));
    }
    Ok(())
}

/// A file of the folder.
struct StoredFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

/// What a sheet's programs do.
#[derive(Default)]
struct SheetFindings<'a> {
    results: Vec<CurveResult<'a>>,
    /// A warning for each fault that is tolerated in an earlier release's programs.
    tolerated: Vec<Notice>,
}

fn check_sheet<'a>(
    folder: &Path,
    sheet: &CheckedSheet<'a>,
    record: &nest::Sheet,
    origin: Option<&ProgramOrigin>,
) -> Result<SheetFindings<'a>> {
    let read = |name: &str| {
        if !is_output_name(name) {
            return Err(Error::new(ErrorKind::Damaged, format!("`{name}` is not the name of a sheet's file")));
        }
        let path = folder.join(name);
        files::read(&path).map(|bytes| StoredFile { path, bytes })
    };
    let cuts: Vec<nest::SawCut> =
        sheet.saw_cuts.iter().map(|cut| nest::SawCut::new(cut, sheet.nesting.units)).collect();
    let is_near =
        |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) * sheet.nesting.units.mm() < REMNANT_TOLERANCE;
    let recorded = record.saw_cuts.as_deref().unwrap_or_default();
    if recorded.len() != cuts.len()
        || !recorded.iter().zip(&cuts).all(|(a, b)| is_near(a.from, b.from) && is_near(a.to, b.to))
    {
        return Err(Error::new(
            ErrorKind::Verification,
            format!("the saw cuts of sheet {} do not match its layout", sheet.number),
        )
        .help(POST_AGAIN));
    }
    let dxf = read(&record.dxf)?;
    sheet.drawing(None).verify(&dxf.bytes).map_err(|error| error.in_file(&dxf.path))?;
    let mut offcut = None;
    if let Some(record) = &record.remnant {
        let dxf = read(&record.dxf).map_err(|error| error.help(POST_AGAIN))?;
        offcut =
            Some(check_remnant(sheet, record, &dxf.bytes).map_err(|error| error.in_file(&dxf.path).help(POST_AGAIN))?);
    }
    let (name, origin) = match (legacy::last_program(record), origin) {
        (Some(name), Some(origin)) => (name, origin),
        (None, None) => return Ok(SheetFindings::default()),
        _ => {
            let message = format!("sheet {} must have both a program and a profile, or neither", sheet.number);
            return Err(Error::new(ErrorKind::Verification, message));
        }
    };
    if record.programs.last().is_some_and(|last| last.file != *name) {
        return Err(Error::new(
            ErrorKind::Verification,
            format!("the `program` of sheet {} is not the last of its `programs`", sheet.number),
        ));
    }
    let mut programs = Vec::new();
    for program in &record.programs {
        let text = files::decode(&read(&program.file)?.bytes);
        programs.push(ProgramText { name: program.file.clone(), face: program.face, text });
    }
    let given = ProgramContext {
        machine: &origin.profile.machine,
        release: origin.release,
        remnant: offcut.as_ref(),
        flip: record.flip.as_ref(),
    };
    let verified = sheet.verify_programs(&given, &programs).map_err(|cause| {
        let error = match cause.downcast_ref::<ProgramFault>() {
            Some(fault) => Error::new(ErrorKind::Verification, &fault.message)
                .quoting_line(&programs[fault.file].text, fault.line)
                .in_file(&folder.join(&programs[fault.file].name)),
            None => Error::new(ErrorKind::Verification, &cause),
        };
        error.help(format!("do not run this program; {POST_AGAIN}"))
    })?;
    let warning = |fault: &ProgramFault| legacy::tolerated_fault(fault).in_file(&programs[fault.file].name);
    Ok(SheetFindings { results: verified.results, tolerated: verified.lapses.iter().map(warning).collect() })
}

/// Proves that `dxf` is one piece, as it is recorded, of what this sheet leaves.
fn check_remnant(sheet: &CheckedSheet, record: &nest::Remnant, dxf: &[u8]) -> Result<Shape> {
    let units = sheet.nesting.units;
    let marks = freenest_dxf::read_marks(dxf, units.unit().into())
        .map_err(|cause| Error::new(ErrorKind::Verification, cause))?;
    let mut rings: Vec<_> = crate::nesting::sheet_dxf::curves(&marks).cloned().collect();
    rings.sort_by(|a, b| a.signed_area().abs().total_cmp(&b.signed_area().abs()));
    let outer = rings.pop().filter(|outer| outer.closed && rings.iter().all(|hole| hole.closed));
    let shape = Shape::new(
        outer.ok_or_else(|| Error::new(ErrorKind::Verification, "the remnant is not a closed outline"))?,
        rings,
    );

    let perimeter: f64 = shape.contours().map(|edge| edge.length()).sum();
    let is_near = |(found, recorded): (f64, f64)| (found - recorded).abs() * units.mm() <= REMNANT_TOLERANCE;
    let has_its_box = units.bbox(shape.bbox()).into_iter().zip(record.bbox).all(is_near);
    let has_its_area = (units.area(shape.area()) - record.area).abs() <= units.area(perimeter * REMNANT_TOLERANCE);
    if !has_its_box || !has_its_area {
        return Err(Error::new(ErrorKind::Verification, "the remnant is not the size that nest.json records"));
    }
    let solid = Solid::new(&shape);
    let parts = sheet.outlines().into_iter().map(|outline| Solid::new(&outline.into()));
    let mut taken = parts.chain([Solid::outside(&sheet.outline)]);
    match taken.find_map(|other| solid.conflict(&other, 0.0, REMNANT_TOLERANCE)) {
        Some(at) => {
            let place = crate::wording::place(units.point(at));
            Err(Error::new(
                ErrorKind::Verification,
                format!("the remnant covers a part, or leaves the stock, at {place}"),
            ))
        }
        None => Ok(shape),
    }
}
