//! Checks the files of an output folder, as they now stand, against its parts.

use super::folder::is_output_name;
use super::sheet::{Layouts, PlacedSheet, SheetDrawing};
use super::{Folder, GEOMETRY, NEST, figures, stored};
use crate::error::{Error, Result};
use crate::machine::Profile;
use crate::picture::curves;
use crate::{Nest, Output, files, nest, words};
use freenest_geometry::{Contour, Point, Rect, Shape, Solid};
use rayon::prelude::*;
use std::path::Path;

/// How far a curve in a DXF may lie from its part's, in millimetres.
const DXF_TOLERANCE: f64 = 0.005;

/// Checks the layout on the true curves, then reads back each sheet's DXF and G-code. The error is the first fault.
pub fn verify(folder: impl AsRef<Path>) -> Result<Output> {
    let folder = Folder::open(folder.as_ref())?;
    let (basis, nest) = stored::read(&folder)?;
    let in_nest = |error: Error| error.in_file(&folder.path().join(NEST));
    let layouts = Layouts::checked(&basis, &nest).map_err(in_nest)?;
    counts(&nest).map_err(in_nest)?;
    let profile = basis.profile.clone().map(|text| Profile::parse(nest.machine.clone().unwrap_or_default(), text));
    let profile =
        profile.transpose().map_err(|error| Error::new(error.message()).in_file(&folder.path().join(GEOMETRY)))?;
    let sheets: Vec<PlacedSheet> = layouts.sheets(&nest).collect();
    let check = |(sheet, record)| sheet_files(folder.path(), sheet, record, profile.as_ref()).err();
    match sheets.par_iter().zip(&nest.sheets).find_map_first(check) {
        Some(fault) => Err(in_nest(fault)),
        None => Ok(folder.output(nest)),
    }
}

fn counts(nest: &Nest) -> Result<()> {
    for (part, sheets) in nest.parts.iter().zip(figures::whereabouts(nest)) {
        let found: usize = sheets.iter().map(|(sheet, count)| count * nest.sheets[sheet - 1].repeat).sum();
        if found != part.placed {
            return Err(Error::new(format!("`{}` is on the sheets {found} times, not {}", part.name, part.placed)));
        }
    }
    Ok(())
}

fn sheet_files(folder: &Path, sheet: &PlacedSheet, record: &nest::Sheet, profile: Option<&Profile>) -> Result<()> {
    let read = |name: &str| match folder.join(name) {
        path if is_output_name(name) => files::read(&path).map(|bytes| (path, bytes)),
        _ => Err(Error::new(format!("`{name}` is not the name of a sheet's file"))),
    };
    let (path, dxf) = read(&record.dxf)?;
    drawing(&sheet.drawing(), &dxf).map_err(|error| error.in_file(&path))?;
    let (name, profile) = match (&record.program, profile) {
        (Some(name), Some(profile)) => (name, profile),
        (None, None) => return Ok(()),
        _ => {
            return Err(Error::new(format!(
                "sheet {} must have both a program and a profile, or neither",
                sheet.number
            )));
        }
    };
    let (path, bytes) = read(name)?;
    let text = files::decode(&bytes);
    freenest_gcode::verify(&profile.machine, &sheet.work(), &text).map(drop).map_err(|fault| {
        let error = Error::new(&fault.message).quoting_line(&text, fault.line).in_file(&path);
        error.help("do not run this program; `freenest post` writes it afresh")
    })
}

/// Proves that the curves in the file `dxf` are those of `wanted`: none lacking, none added and none twice.
pub(super) fn drawing(wanted: &SheetDrawing, dxf: &[u8]) -> Result<()> {
    let marks = freenest_dxf::read_marks(dxf, wanted.options.units).map_err(Error::new)?;
    let found: Vec<Contour> = curves(&marks).cloned().collect();
    let of_parts = wanted.parts.iter().flat_map(|part| part.shape.contours().chain(curves(&part.marks)));
    let expected: Vec<Contour> = of_parts.chain(curves(&wanted.extras)).cloned().collect();
    let place = |at: Point| [at.x, at.y].map(|mm| words::number(mm / wanted.options.units.mm(), 3)).join(", ");
    let length = |all: &[Contour]| all.iter().map(Contour::length).sum::<f64>();
    let slack = DXF_TOLERANCE * (expected.len() as f64).sqrt() + 1e-7 * length(&expected);
    match rayon::join(|| uncovered(&expected, &found), || uncovered(&found, &expected)) {
        (Some(at), _) => Err(Error::new(format!("the DXF lacks the curve at ({})", place(at)))),
        (_, Some(at)) => Err(Error::new(format!("the DXF has a curve at ({}) that is on no part", place(at)))),
        _ if (length(&found) - length(&expected)).abs() > slack => {
            Err(Error::new("the DXF has a curve twice, or a piece lacking"))
        }
        _ => Ok(()),
    }
}

/// A point of `these` that is on none of `those`.
fn uncovered(these: &[Contour], those: &[Contour]) -> Option<Point> {
    let edges = Solid::new(&Shape { outer: Contour::default(), holes: those.to_vec() });
    let is_covered = |point: Point| {
        edges.edges_in(Rect::around([point]).grown(DXF_TOLERANCE)).any(|edge| edge.distance_to(point) <= DXF_TOLERANCE)
    };
    let segments = these.iter().flat_map(Contour::segments).filter(|segment| segment.length() > DXF_TOLERANCE);
    segments.flat_map(|segment| [0.0, 0.5].map(|share| segment.point_at(share))).find(|&point| !is_covered(point))
}
