//! `rack.toml`: the list of a rack's offcuts.

use crate::error::{Error, ErrorKind, Result};
use crate::{Grain, Units, files, limits, wording};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::{Path, PathBuf};

const NAME: &str = "rack.toml";
const FORMAT: u32 = 1;
const MAX_NUMBER: u32 = 1 << 30;
const HEAD: &str = "# The offcuts in this rack, in millimetres. freenest rewrites this file.\n";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Index {
    format: u32,
    /// The first number that no offcut has been given.
    pub next: u32,
    /// The nests that have been booked.
    #[serde(default)]
    pub booked: Vec<String>,
    #[serde(default, rename = "offcut")]
    pub offcuts: Vec<Offcut>,
}

/// One piece in a rack. Lengths are in millimetres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Offcut {
    /// What is written on it.
    pub number: u32,
    /// Its drawing, in the rack's folder.
    pub file: String,
    /// What it is.
    pub material: Option<String>,
    /// How thick it is.
    pub thickness: Option<f64>,
    /// The axis of its drawing that its grain runs along.
    pub grain: Option<Grain>,
    /// What using it costs a job.
    pub value: Option<f64>,
    /// The sides of its box.
    pub size: Option<[f64; 2]>,
    /// The job that left it.
    pub from: Option<String>,
    /// The output folder of the job that has planned on it.
    pub held_for: Option<PathBuf>,
    /// Whether that job has yet to write its nest.
    #[serde(default, rename = "pending", skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_pending: bool,
}

impl Index {
    pub fn read(folder: &Path) -> Result<Index> {
        let path = folder.join(NAME);
        if !path.exists() {
            return Ok(Index { format: FORMAT, next: 1, booked: Vec::new(), offcuts: Vec::new() });
        }
        let text = files::read_text(&path, ErrorKind::Damaged)?;
        let at_fault = |message: &str, span| Error::in_toml(ErrorKind::Damaged, message, &text, span).in_file(&path);
        let mut index: Index = freenest_toml::parse(&text, FORMAT).map_err(|mistake| {
            let error = at_fault(&mistake.message, mistake.span);
            match mistake.remedy {
                Some(remedy) => error.help(remedy),
                None => error,
            }
        })?;
        for (place, offcut) in index.offcuts.iter().enumerate() {
            let refuse = |key: &str, fault: &str| {
                let span = freenest_toml::span_of(&text, &format!("offcut.{place}.{key}"));
                Err(at_fault(&format!("this `{key}` {fault}"), span))
            };
            let earlier = &index.offcuts[..place];
            if earlier.iter().any(|other| other.number == offcut.number) || offcut.number > MAX_NUMBER {
                return refuse("number", "is another offcut's, or is too large");
            }
            if earlier.iter().any(|other| other.file == offcut.file) {
                return refuse("file", "is another offcut's");
            }
            if files::name(offcut.file.as_ref()) != offcut.file || !files::is_drawing(offcut.file.as_ref()) {
                return refuse("file", "must be a drawing in the rack's own folder");
            }
            if offcut.thickness.is_some_and(|mm| !(limits::MIN_LENGTH..=limits::MAX_LENGTH).contains(&mm)) {
                return refuse("thickness", "must be above 0");
            }
            if offcut.value.is_some_and(|value| !(0.0..=1e15).contains(&value)) {
                return refuse("value", "must be 0 or more");
            }
        }
        index.next = index.offcuts.iter().map(|offcut| offcut.number + 1).fold(index.next.min(MAX_NUMBER), u32::max);
        Ok(index)
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let text = toml::to_string_pretty(self).map_err(|cause| Error::new(ErrorKind::Internal, cause))?;
        files::replace(&folder.join(NAME), format!("{HEAD}{text}").as_bytes())
    }
}

impl fmt::Display for Offcut {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let facts = [
            self.material.clone(),
            self.thickness.map(|mm| format!("{} mm thick", Units::Mm.format(mm))),
            self.size.map(|size| format!("within {}", Units::Mm.format_size(size))),
            self.grain.filter(|grain| grain.axis().is_some()).map(|grain| format!("grain along {grain:?}")),
            self.value.map(|value| format!("worth {value:.2}")),
            self.from.as_ref().map(|job| format!("from {job}")),
            self.held_for.as_ref().map(|folder| format!("held for {}", folder.display())),
        ];
        let facts: Vec<String> = facts.into_iter().flatten().collect();
        write!(out, "{:>4}  {}", self.number, wording::sanitize(&facts.join(", ")))
    }
}
