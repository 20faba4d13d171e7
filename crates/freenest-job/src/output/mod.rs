//! The output folder: what goes in it, and how it gets there.

mod figures;
mod folder;
mod report;
mod sheet;
mod stored;
mod verify;

pub(crate) use folder::Folder;
pub(crate) use stored::read_nest;
pub use stored::{PostOptions, post};
pub use verify::verify;

use crate::basis::Basis;
use crate::error::{Error, Result};
use crate::label::Label;
use crate::machine::Profile;
use crate::picture::sheet::{CAPTION_SHARE, Figure, SheetPicture};
use crate::{Nest, Notice, nest};
use freenest_geometry::Shape;
use rayon::prelude::*;
use sheet::{Layouts, PlacedSheet};

/// The version of `nest.json` and `geometry.json`.
pub(crate) const FORMAT: u32 = 1;
const NEST: &str = "nest.json";
const GEOMETRY: &str = "geometry.json";
const PARTS: &str = "parts.csv";
const REPORT: &str = "report.html";

/// A file's name and contents.
pub(crate) type File = (String, Vec<u8>);

/// All that is made for one sheet.
struct Made {
    dxf: Vec<u8>,
    program: Option<freenest_gcode::Program>,
    remnant: Option<Shape>,
    /// As a file of its own, and for the report.
    svg: [String; 2],
}

/// Every file of the output, verified. Completes `nest` with their names and figures.
pub(crate) fn render(basis: &mut Basis, nest: &mut Nest, profile: Option<&Profile>) -> Result<Vec<File>> {
    (basis.profile, nest.machine) = profile.map(|profile| (profile.text.clone(), profile.name.clone())).unzip();
    let layouts = Layouts::checked(basis, nest)?;
    let sheets: Vec<PlacedSheet> = layouts.sheets(nest).collect();
    let longest =
        sheets.iter().map(|sheet| sheet.outline.bbox()).map(|b| b.width().max(b.height())).fold(0.0, f64::max);
    let figure = |(index, name): (usize, &String)| {
        let part = &basis.parts[index].geometry;
        Figure { name: name.clone(), part, caption: Label::find(part, name, index + 1, CAPTION_SHARE * longest) }
    };
    let figures: Vec<Figure> = nest.parts.par_iter().map(|part| &part.name).enumerate().map(figure).collect();
    let made: Vec<Result<Made>> = sheets.par_iter().map(|sheet| make(sheet, &figures, profile)).collect();

    nest.warnings.retain(|warning| warning.sheet.is_none());
    let (mut files, mut pictures) = (Vec::new(), Vec::new());
    for (sheet, made) in sheets.iter().zip(made) {
        let mut made = made?;
        pictures.push(std::mem::take(&mut made.svg[1]));
        file_sheet(nest, sheet, made, profile, &mut files);
    }
    figures::complete(nest, &sheets);
    files.push((PARTS.into(), figures::parts_csv(nest)));
    files.push((REPORT.into(), report::html(nest, &pictures)?.into_bytes()));
    files.push((GEOMETRY.into(), serde_json::to_vec(basis).map_err(Error::new)?));
    nest.files = files.iter().map(|file| file.0.clone()).chain([NEST.into()]).collect();
    files.push((NEST.into(), serde_json::to_vec_pretty(nest).map_err(Error::new)?));
    Ok(files)
}

fn make(sheet: &PlacedSheet, figures: &[Figure], profile: Option<&Profile>) -> Result<Made> {
    let machine = profile.map(|profile| &profile.machine);
    let on_sheet = |error: &dyn std::fmt::Display| Error::new(format!("sheet {}: {error}", sheet.number));
    let plan = || machine.map(|machine| freenest_gcode::program(machine, &sheet.work())).transpose();
    let draw = || {
        let drawing = sheet.drawing();
        let dxf = drawing.export();
        verify::drawing(&drawing, &dxf).map(|()| dxf)
    };
    let (program, (dxf, remnant)) = rayon::join(plan, || rayon::join(draw, || sheet.remnant(machine)));
    let (program, dxf) = (program.map_err(|error| on_sheet(&error))?, dxf.map_err(|error| on_sheet(&error))?);
    let picture = SheetPicture {
        number: sheet.number,
        stock: &sheet.outline,
        keep_out: &sheet.stock.keep_out,
        remnant: remnant.as_ref(),
        figures,
        placements: &sheet.arrangement.placements,
        toolpaths: &program.as_ref().map(|program| program.backplot.svg_paths()).unwrap_or_default(),
        warnings: program.as_ref().map_or(&[], |program| &program.warnings),
    };
    let canvas = picture.draw();
    let svg = [true, false].map(|standalone| canvas.finish(&format!("Sheet {}", sheet.number), standalone));
    Ok(Made { dxf, program, remnant, svg })
}

/// Names a sheet's files, and notes them in `nest`.
fn file_sheet(nest: &mut Nest, sheet: &PlacedSheet, made: Made, profile: Option<&Profile>, files: &mut Vec<File>) {
    let (units, number) = (nest.units, sheet.number);
    let remnants = nest.sheets[..number - 1].iter().filter(|earlier| earlier.remnant.is_some()).count();
    let mut add = |stem: &str, number: usize, extension: &str, bytes: Vec<u8>| {
        let name = format!("{stem}-{number:02}.{extension}");
        files.push((name.clone(), bytes));
        name
    };
    let (record, [svg, _]) = (&mut nest.sheets[number - 1], made.svg);
    record.dxf = add("sheet", number, "dxf", made.dxf);
    record.svg = add("sheet", number, "svg", svg.into_bytes());
    record.remnant = made.remnant.map(|shape| nest::Remnant {
        bbox: units.bbox(shape.bbox()),
        area: units.area(shape.area()),
        dxf: add("remnant", remnants + 1, "dxf", sheet.remnant_dxf(shape)),
    });
    (record.program, record.seconds, record.zero, record.tools) = (None, None, None, Vec::new());
    if let Some((program, profile)) = made.program.zip(profile) {
        record.program = Some(add("sheet", number, profile.machine.extension(), program.text.into_bytes()));
        (record.seconds, record.zero, record.tools) = (Some(program.seconds), Some(program.zero), program.tools);
        let notices = program.warnings.iter().map(|warning| Notice::from_warning(warning, units));
        nest.warnings.extend(notices.map(|notice| Notice { sheet: Some(number), ..notice }));
    }
}
