//! Stored JSON files, each of which states its format.

use crate::error::{Error, ErrorKind, Result};
use crate::file_names::NEST;
use crate::files;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::path::Path;

/// The version of `nest.json`.
pub(crate) const NEST_FORMAT: u32 = 1;

/// What every version of a stored file is sure to hold, if it holds it at all.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Envelope {
    format: u64,
    files: Vec<String>,
}

/// Reads a file of any format up to `newest`.
pub(crate) fn read<T: DeserializeOwned>(path: &Path, newest: u32) -> Result<T> {
    let text = files::decode(&files::read(path)?);
    let envelope: Envelope = serde_json::from_str(&text).map_err(|cause| damaged(path, cause))?;
    require_format(envelope.format, newest).map_err(|error| error.in_file(path))?;
    serde_json::from_str(&text).map_err(|cause| damaged(path, cause))
}

/// The files that the folder's `nest.json` lists. One that cannot be read lists none.
pub(super) fn own_files(folder: &Path) -> Result<Vec<String>> {
    let path = folder.join(NEST);
    let envelope = files::read(&path).ok().and_then(|bytes| serde_json::from_slice::<Envelope>(&bytes).ok());
    let Envelope { format, files } = envelope.unwrap_or_default();
    require_format(format, NEST_FORMAT).map(|()| files).map_err(|error| error.in_file(&path))
}

pub(super) fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Damaged, format!("the file is damaged: {cause}"))
        .in_file(path)
        .help("run the job again, into an empty folder")
}

/// Refuses a stored file whose format is newer than `known`.
fn require_format(found: u64, known: u32) -> Result<()> {
    if found <= u64::from(known) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::NewerFormat,
        format!("this file is in format {found}, which is newer than this freenest reads ({known})"),
    )
    .help("upgrade freenest"))
}
