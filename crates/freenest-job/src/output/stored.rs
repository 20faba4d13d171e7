//! Reading an output folder back, and posting it again.

use super::{FORMAT, Folder, GEOMETRY, NEST, render};
use crate::basis::Basis;
use crate::error::{Error, Result, require_format};
use crate::job::validate;
use crate::machine::Profile;
use crate::{Nest, Output, files};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::path::{Path, PathBuf};

/// What every version of a stored file is sure to hold, if it holds it at all.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Envelope {
    format: u64,
    files: Vec<String>,
}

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
    let (from, profile) = (folder.as_ref(), Profile::find(machine, "".as_ref())?);
    let elsewhere = options.out.as_ref().filter(|out| out.canonicalize().ok() != from.canonicalize().ok());
    // In place, the lock is held from reading to writing, so that no newer run is written over.
    let source =
        if elsewhere.is_none() && from.join(NEST).exists() { Folder::create(from)? } else { Folder::open(from)? };
    let (mut basis, mut nest) = read(&source)?;
    validate::size("thickness", options.thickness, nest.units).map_err(|(_, error)| error)?;
    for sheet in &mut nest.sheets {
        match (sheet.thickness, options.thickness) {
            (None, Some(given)) => sheet.description += &format!(", {} thick", nest.units.show(given)),
            (Some(own), Some(given)) if own != given => {
                let error = Error::new(format!("the nest was made for stock {own} thick, not {given}"));
                return Err(error.help("change the job and run it again"));
            }
            _ => {}
        }
        sheet.thickness = sheet.thickness.or(options.thickness);
    }
    if let Some(profile) = &profile {
        profile.require_gap(basis.gap, nest.units)?;
        if profile.machine.needs_thickness() && nest.sheets.iter().any(|sheet| sheet.thickness.is_none()) {
            return Err(
                Error::new("milling needs the stock's thickness, and the job gave none").help("add --thickness")
            );
        }
        require_same_holes(&basis, &nest, profile)?;
    }
    nest.fingerprint = None;
    let files = render(&mut basis, &mut nest, profile.as_ref())?;
    let Some(out) = elsewhere else { return source.replace(&files, nest) };
    drop(source);
    Folder::create(out)?.replace(&files, nest)
}

/// Refuses a profile that would pocket or engrave what was nested as a hole, where other parts may now lie.
fn require_same_holes(basis: &Basis, nest: &Nest, profile: &Profile) -> Result<()> {
    let rules = profile.machine.mark_layers();
    for (stored, part) in basis.parts.iter().zip(&nest.parts) {
        if let Some(style) = stored.geometry.styles.iter().find(|style| rules.contains(&style.layer)) {
            let message = format!(
                "`{}` was nested with layer {} cut through, but not so in {}",
                part.name, style.layer, profile.name
            );
            return Err(Error::new(message).help("run the job again with this machine"));
        }
    }
    Ok(())
}

pub(super) fn read(folder: &Folder) -> Result<(Basis, Nest)> {
    let (nest, path) = (read_nest(folder)?, folder.path().join(GEOMETRY));
    let basis: Basis = read_json(&path)?;
    if basis.is_sound() { Ok((basis, nest)) } else { Err(damaged(&path, "a contour or a size makes no sense")) }
}

pub(crate) fn read_nest(folder: &Folder) -> Result<Nest> {
    let path = folder.path().join(NEST);
    if !path.exists() {
        let error = Error::new(format!("{} is not an output folder: it has no {NEST}", folder.path().display()));
        return Err(error.help("name the folder that `freenest run` wrote, such as out/stool"));
    }
    read_json(&path)
}

/// The files that the folder's `nest.json` lists. One that cannot be read lists none.
pub(super) fn own_files(folder: &Path) -> Result<Vec<String>> {
    let path = folder.join(NEST);
    let envelope = files::read(&path).ok().and_then(|bytes| serde_json::from_slice::<Envelope>(&bytes).ok());
    let Envelope { format, files } = envelope.unwrap_or_default();
    require_format(format, FORMAT).map(|()| files).map_err(|error| error.in_file(&path))
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = files::decode(&files::read(path)?);
    let envelope: Envelope = serde_json::from_str(&text).map_err(|cause| damaged(path, cause))?;
    require_format(envelope.format, FORMAT).map_err(|error| error.in_file(path))?;
    serde_json::from_str(&text).map_err(|cause| damaged(path, cause))
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the file is damaged: {cause}")).in_file(path).help("run the job again, into an empty folder")
}
