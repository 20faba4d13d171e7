//! The files that a workbench may touch.

use crate::refusal::{Result, refuse};
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

const ACCEPTED_EXTENSIONS: [&str; 10] = ["dxf", "svg", "stl", "csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"];

pub struct AllowedPaths {
    pub root: PathBuf,
    /// What the job named when it was opened.
    pub named: Vec<PathBuf>,
}

/// A dropped file, as it is stored.
pub struct Stored {
    pub name: String,
    /// Whether it was not there already.
    pub is_new: bool,
}

impl AllowedPaths {
    pub fn require(&self, paths: &[PathBuf]) -> Result<()> {
        let is_within = |path: &&PathBuf| {
            let existing = path.ancestors().find_map(|known| known.canonicalize().ok());
            self.named.contains(path) || existing.is_some_and(|real| real.starts_with(&self.root))
        };
        match paths.iter().find(|path| !is_within(path)) {
            Some(path) => refuse(format!(
                "{} is outside the folder that the workbench was opened in; copy it there",
                path.display()
            )),
            None => Ok(()),
        }
    }
}

/// Whether it names something in a folder itself, on every system, and nothing hidden.
pub fn is_plain_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or("").trim().to_ascii_uppercase();
    let is_a_device = ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str())
        || (stem.len() == 4
            && ["COM", "LPT"].iter().any(|port| stem.starts_with(port))
            && stem.ends_with(|c: char| c.is_ascii_digit()));
    let has_bad_character = name.contains(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c));
    (1..=200).contains(&name.len())
        && !name.starts_with(['.', '~'])
        && !name.ends_with(['.', ' '])
        && !has_bad_character
        && !is_a_device
}

/// Saves a dropped file. It never replaces another: a different file of the same name gets a number.
pub fn store(folder: &Path, name: &str, bytes: &[u8]) -> Result<Stored> {
    let known =
        name.rsplit_once('.').filter(|(_, extension)| ACCEPTED_EXTENSIONS.contains(&extension.to_lowercase().as_str()));
    let Some((stem, extension)) = known else {
        return refuse(format!(
            "{name} is not a drawing or a part list; drop DXF, SVG or STL files, or a list as CSV or a workbook"
        ));
    };
    if !is_plain_name(name) {
        return refuse(format!("`{name}` cannot be a file's name here; rename it"));
    }
    for name in [name.to_owned()].into_iter().chain((2..1000).map(|number| format!("{stem}-{number}.{extension}"))) {
        let path = folder.join(&name);
        let is_the_same = || {
            path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
                && fs::read(&path).is_ok_and(|old| old == bytes)
        };
        match fs::File::create_new(&path).and_then(|mut file| file.write_all(bytes)) {
            Ok(()) => return Ok(Stored { name, is_new: true }),
            Err(cause) if cause.kind() != ErrorKind::AlreadyExists => {
                return refuse(format!("cannot write {}: {cause}", path.display()));
            }
            Err(_) if is_the_same() => return Ok(Stored { name, is_new: false }),
            Err(_) => {}
        }
    }
    refuse(format!("the folder has too many files called {name}; rename it"))
}

/// Replaces a file in one step.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        draft.write_all(bytes)?;
        if let Ok(metadata) = fs::metadata(path) {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        draft.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().or_else(|cause: std::io::Error| refuse(format!("cannot write {}: {cause}", path.display())))
}
