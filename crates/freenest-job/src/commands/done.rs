//! Books a nest as cut.

use super::verify::verify;
use crate::error::{Error, ErrorKind, Result};
use crate::shop::rack::{Booking, Rack};
use crate::stored::folder::Folder;
use crate::stored::load;
use std::path::Path;

/// Books the nest in `folder` as cut, once however often it is asked. `rack` is for a job that named none, or whose
/// rack has moved.
pub fn done(folder: impl AsRef<Path>, rack: Option<&Path>) -> Result<Booking> {
    let folder = folder.as_ref();
    let stored = || load::all(&Folder::open(folder)?);
    let linked = stored()?.nesting.rack.map(|link| link.path);
    let path = match (rack, linked) {
        (Some(given), _) => given.to_owned(),
        (None, Some(linked)) if linked.is_dir() => linked,
        (None, Some(linked)) => {
            let error = Error::new(ErrorKind::NotFound, format!("the job's rack is no longer at {}", linked.display()));
            return Err(error.help("add --rack DIR"));
        }
        (None, None) => {
            return Err(
                Error::new(ErrorKind::InvalidJob, "this job has no rack to book its offcuts in").help("add --rack DIR")
            );
        }
    };
    // The rack is locked before the folder, as in a run. No run of this job can then change the folder.
    let rack = Rack::open(&path)?;
    verify(folder)?;
    Ok(Booking { rack: path, ..rack.book(folder, stored()?)? })
}
