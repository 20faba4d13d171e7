//! A part list's file, read by `freenest-cutlist`, in the job's own types.

use super::job::keys::{Fill, Free, Grain, PartKeys, Quantity, Rotation};
use crate::error::{Error, ErrorKind, Result};
use crate::{Notice, Units, files, limits, wording};
use freenest_cutlist::{self as cutlist, Row};
use std::path::Path;
use std::sync::Arc;

/// What the job says about a list. Each field is the one of [`cutlist::Options`].
#[derive(Default)]
pub(crate) struct ListOptions<'a> {
    pub units: Units,
    pub worksheet: Option<&'a str>,
    pub stock_materials: Vec<&'a str>,
    pub has_default_material: bool,
    pub has_default_thickness: bool,
}

pub(crate) struct PartList {
    pub rows: Vec<Row>,
    pub warnings: Vec<Notice>,
    /// A line for each row of the file, for errors to quote.
    pub text: Arc<str>,
}

pub(crate) fn read(path: &Path, options: ListOptions) -> Result<PartList> {
    let bytes = files::read_at_most(path, limits::MAX_TEXT_BYTES)?;
    let folder = files::parent(path);
    let options = cutlist::Options {
        units: options.units.unit(),
        worksheet: options.worksheet,
        stock_materials: options.stock_materials,
        has_default_material: options.has_default_material,
        has_default_thickness: options.has_default_thickness,
        max_parts: limits::MAX_PART_TYPES,
        is_drawing_name: |name| files::is_drawing(name.as_ref()),
        drawing_exists: &|name| files::drawing_named(&folder, name).is_file(),
    };
    // By content, not by extension: programs write text to files called `.xls`.
    let list = if files::is_office_document(&bytes) {
        cutlist::read_workbook(&bytes, &options)
    } else {
        cutlist::read_text(&files::decode(&bytes), &options)
    };
    let list = list.map_err(|error| convert_error(error).in_file(path))?;
    let notice = |warning: cutlist::Warning| Notice {
        doubt: warning.is_doubt,
        ..Notice::new(warning.code, wording::sanitize(&warning.message))
    };
    Ok(PartList { rows: list.rows, warnings: list.warnings.into_iter().map(notice).collect(), text: list.text })
}

fn convert_error(cause: cutlist::Error) -> Error {
    let kind = if cause.is_over_limit { ErrorKind::OverLimit } else { ErrorKind::InvalidPartList };
    let mut error = Error::new(kind, cause.message);
    if let Some(help) = cause.help {
        error = error.help(wording::sanitize(&help));
    }
    if let Some(line) = cause.line {
        error = error.quoting_line(&cause.text, line);
    }
    error
}

/// The keys of a row, over the `defaults` of its `[[part]]`, whose quantity counts sets. `file` is the row's drawing.
pub(crate) fn keys_of(row: Row, file: Option<String>, defaults: PartKeys) -> PartKeys {
    let quantity = match (row.quantity, defaults.quantity) {
        (Some(cutlist::Quantity::Fill), _) | (_, Some(Quantity::Fill(_))) => Some(Quantity::Fill(Fill::Fill)),
        (Some(cutlist::Quantity::Count(each)), Some(Quantity::Count(sets))) => Some(Quantity::Count(each * sets)),
        (Some(cutlist::Quantity::Count(each)), None) => Some(Quantity::Count(each)),
        (None, sets) => sets,
    };
    let rotation = row.rotation.map(|rule| match rule {
        cutlist::Rotation::Free => Rotation::Free(Free::Free),
        cutlist::Rotation::Step(step) => Rotation::Step(step),
        cutlist::Rotation::Listed(angles) => Rotation::Listed(angles),
    });
    let grain = row.grain.map(|grain| match grain {
        cutlist::Grain::X => Grain::X,
        cutlist::Grain::Y => Grain::Y,
        cutlist::Grain::None => Grain::None,
    });
    PartKeys {
        size: if file.is_some() { None } else { row.size },
        name: if file.is_some() { row.name } else { row.name.or(row.file) },
        units: if file.is_some() { row.units.or(defaults.units) } else { None },
        file,
        quantity,
        rotation: rotation.or(defaults.rotation),
        grain: grain.or(defaults.grain),
        assembly: row.assembly.or(defaults.assembly),
        mirror: row.mirror.or(defaults.mirror),
        priority: row.priority.unwrap_or(defaults.priority),
        material: row.material.or(defaults.material),
        thickness: row.thickness.or(defaults.thickness),
        ..defaults
    }
}
