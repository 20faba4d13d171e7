//! A job, and the file that it came from.

use super::keys::JobKeys;
use super::syntax;
use super::validate::{self, KeyError};
use crate::error::{Error, ErrorKind, Result};
use crate::{files, wording};
use std::path::{Path, PathBuf};

/// A job whose keys are known to be valid. Its drawings are read when it is [run](Job::run).
#[derive(Clone, Debug)]
pub struct Job {
    pub(crate) keys: JobKeys,
    /// What its paths are relative to.
    pub(crate) folder: PathBuf,
    pub(super) default_name: String,
    pub(super) path: Option<PathBuf>,
    pub(super) text: Option<String>,
}

impl Job {
    /// Reads a job file.
    pub fn load(path: impl AsRef<Path>) -> Result<Job> {
        Job::from_toml_at(&Job::text_of(path.as_ref())?, path.as_ref())
    }

    /// The text of a file, however it is encoded.
    #[doc(hidden)]
    pub fn text_of(path: &Path) -> Result<String> {
        files::read_text(path, ErrorKind::InvalidJob)
    }

    /// Reads `text` as if it were the file at `path`.
    #[doc(hidden)]
    pub fn from_toml_at(text: &str, path: &Path) -> Result<Job> {
        let job = Job::from_toml(text, files::parent(path)).map_err(|error| error.in_file(path))?;
        Ok(Job { default_name: default_name(path), path: Some(path.to_owned()), ..job })
    }

    /// Reads the text of a job file, whose paths are relative to `folder`.
    pub fn from_toml(text: &str, folder: impl Into<PathBuf>) -> Result<Job> {
        let keys = syntax::parse(text)?;
        Job { keys, folder: folder.into(), default_name: "job".into(), path: None, text: Some(text.into()) }.validated()
    }

    /// A job that no file holds.
    pub(crate) fn of_keys(keys: JobKeys, name: String) -> Result<Job> {
        Job { keys, default_name: name, folder: PathBuf::new(), path: None, text: None }.validated()
    }

    /// The JSON Schema of a job file, for editors.
    pub fn json_schema() -> String {
        format!("{:#}", schemars::schema_for!(JobKeys).as_value())
    }

    /// The job's name.
    pub fn name(&self) -> String {
        wording::sanitize(self.keys.name.as_ref().filter(|name| !name.trim().is_empty()).unwrap_or(&self.default_name))
    }

    pub(crate) fn rack_path(&self) -> Option<PathBuf> {
        self.keys.stock.iter().find_map(|stock| Some(files::resolve(&self.folder, stock.rack.as_ref()?)))
    }

    /// `error` as the fault of `key`, such as `part.3.quantity`. One that already names a file is left as it is.
    pub(crate) fn error_at(&self, key: &str, mut error: Error) -> Error {
        let (Some(text), None) = (&self.text, error.file()) else { return error };
        if let Some(span) = freenest_toml::span_of(text, key) {
            error = error.quoting(text, span);
        }
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }

    pub(super) fn validated(self) -> Result<Job> {
        validate::job(&self.keys).map_err(|KeyError { key, error }| self.error_at(&key, error))?;
        Ok(self)
    }
}

/// The name of the job in the file at `path`, unless it gives one.
pub(crate) fn default_name(path: &Path) -> String {
    let stem = files::stem(path);
    if stem.eq_ignore_ascii_case("job") { files::stem(&files::parent(path)) } else { stem }
}
