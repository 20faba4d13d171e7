//! Writes a finished nest again, for another machine or after an edit.

use super::render::render;
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::NEST;
use crate::nesting::{Nesting, reread};
use crate::read::job::validate;
use crate::read::machine::Profile;
use crate::stored::folder::Folder;
use crate::stored::load::{self, StoredNest};
use crate::{Nest, Notice, Output};
use std::path::{Path, PathBuf};

/// The code of the warning that an edit has put more of a part on the sheets than was ordered.
pub(super) const SURPLUS: &str = "surplus";

/// The settings of [`post`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PostOptions {
    /// Where the whole new output goes. Without it, the old is replaced.
    pub out: Option<PathBuf>,
    /// The thickness of sheets that were nested without one, in the job's units.
    pub thickness: Option<f64>,
}

/// Writes a finished nest again for `machine`, a built-in profile or the path of one, without nesting again.
pub fn post(folder: impl AsRef<Path>, machine: &str, options: &PostOptions) -> Result<Output> {
    let from = folder.as_ref();
    let profile = Profile::find(machine, "".as_ref())?;
    let elsewhere = options.out.as_ref().filter(|out| out.canonicalize().ok() != from.canonicalize().ok());
    // In place, the lock is held from reading to writing, so that no newer run is written over.
    let source =
        if elsewhere.is_none() && from.join(NEST).exists() { Folder::create(from)? } else { Folder::open(from)? };
    let StoredNest { mut nesting, nest, .. } = load::all(&source)?;
    nesting.fingerprint = None;
    recount_after_edits(&mut nesting, &nest);
    if let Some(thickness) = options.thickness {
        set_thickness(&mut nesting, thickness)?;
    }
    if let Some(profile) = &profile {
        for sheet in &nesting.sheets {
            let material = nesting.parts[sheet.arrangement.placements[0].item].material.as_deref();
            let kerfs = sheet.arrangement.placements.iter().filter_map(|placed| nesting.parts[placed.item].kerf);
            profile
                .for_stock(material, sheet.thickness, nesting.units)?
                .require_gap(kerfs.fold(nesting.gap, f64::min), nesting.units)?;
        }
        if profile.machine.needs_thickness() && nesting.sheets.iter().any(|sheet| sheet.thickness.is_none()) {
            let error = Error::new(ErrorKind::InvalidJob, "milling needs the stock's thickness, and the job gave none");
            return Err(error.help("add --thickness"));
        }
        reread::for_profile(&mut nesting, profile)?;
    }
    let rendered = render(&nesting, profile.as_ref())?;
    let Some(out) = elsewhere else { return source.replace(&rendered.files, rendered.nest) };
    drop(source);
    Folder::create(out)?.replace(&rendered.files, rendered.nest)
}

/// Makes the warnings about each part agree with the sheets, from which parts may have been taken by hand.
fn recount_after_edits(nesting: &mut Nesting, before: &Nest) {
    nesting.sheets.retain(|sheet| !sheet.arrangement.placements.is_empty());
    let is_in_order = nesting.sheets.windows(2).all(|pair| pair[0].number < pair[1].number);
    if !is_in_order || before.sheets.iter().all(|sheet| sheet.number.is_none()) {
        for (sheet, number) in nesting.sheets.iter_mut().zip(1..) {
            sheet.number = number;
        }
    }
    for (record, placed) in before.parts.iter().zip(nesting.placed()) {
        let name = &record.name;
        let required = record.required;
        let is_about_part = |notice: &Notice| notice.part.as_ref() == Some(name);
        let is_reported_short = nesting.unplaced.iter().any(is_about_part);
        let is_reported_surplus = nesting.warnings.iter().any(|notice| notice.code == SURPLUS && is_about_part(notice));
        let is_short = placed < required;
        let is_over = placed > required && required > 0;
        if placed == record.placed && is_short == is_reported_short && is_over == is_reported_surplus {
            continue;
        }
        // It was the bound for other parts.
        nesting.lower_bound = None;
        nesting.unplaced.retain(|notice| !is_about_part(notice));
        nesting.warnings.retain(|notice| !(notice.code == SURPLUS && is_about_part(notice)));
        if is_short {
            let message = format!("{} of {required} `{name}`: nest.json was edited", required - placed);
            nesting.unplaced.push(Notice::new("removed", message).of_part(name));
        } else if is_over {
            let message = format!("nest.json was edited to cut {placed} `{name}`, where {required} were ordered");
            nesting.warnings.push(Notice::new(SURPLUS, message).of_part(name));
        }
    }
}

fn set_thickness(nesting: &mut Nesting, given: f64) -> Result<()> {
    validate::size("thickness", [given], nesting.units)?;
    for sheet in &mut nesting.sheets {
        match sheet.thickness.replace(given) {
            None => sheet.description += &format!(", {} thick", nesting.units.format(given)),
            Some(own) if own != given => {
                let error =
                    Error::new(ErrorKind::InvalidJob, format!("the nest was made for stock {own} thick, not {given}"));
                return Err(error.help("change the job and run it again"));
            }
            Some(_) => {}
        }
    }
    Ok(())
}
