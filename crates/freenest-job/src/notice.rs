//! Warnings, with their places.

use crate::Units;
use freenest_drawing::Remark;
use freenest_geometry::Warning;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::fmt;

/// Something that the user should know, and where it is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Notice {
    /// A fixed name for the kind, such as `gap-closed`.
    pub code: String,
    /// What happened, and what to do about it.
    pub message: String,
    /// The file that it concerns.
    pub file: Option<String>,
    /// The place in that file's drawing, or on the sheet.
    pub at: Option<[f64; 2]>,
    /// The sheet that it concerns, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<usize>,
    /// The part that it concerns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// Whether an input may mean something else than it was read as. A strict run fails on it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub doubt: bool,
}

impl Notice {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Notice {
        Notice { code: code.into(), message: message.into(), ..Notice::default() }
    }

    pub(crate) fn from_warning(warning: &Warning, units: Units) -> Notice {
        Notice { at: warning.at.map(|at| units.point(at)), ..Notice::new(warning.code, &warning.message) }
    }

    pub(crate) fn doubt(code: &str, message: impl Into<String>) -> Notice {
        Notice { doubt: true, ..Notice::new(code, message) }
    }

    pub(crate) fn from_remark(remark: &Remark, units: Units) -> Notice {
        Notice { doubt: remark.is_doubt, ..Notice::from_warning(&remark.warning, units) }
    }

    pub(crate) fn of_part(self, name: &str) -> Notice {
        Notice { part: Some(name.into()), ..self }
    }

    pub(crate) fn in_file(self, file: &str) -> Notice {
        Notice { file: Some(file.into()), ..self }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let source = self.file.clone().or(self.sheet.map(|sheet| format!("sheet {sheet}")));
        let at = self.at.map(|at| format!("at {}", crate::wording::place(at)));
        let place = source.into_iter().chain(at).collect::<Vec<_>>().join(" ");
        let separator = if place.is_empty() { "" } else { ": " };
        out.write_str(&crate::wording::sanitize(&format!("{place}{separator}{}", self.message)))
    }
}

/// Notices that differ only in their place, together, in the order of the first of each.
pub fn alike(notices: &[Notice]) -> Vec<Vec<&Notice>> {
    let mut groups = Vec::<Vec<&Notice>>::new();
    let mut indexes = HashMap::new();
    for notice in notices {
        let index = *indexes.entry((&notice.file, notice.sheet, &notice.message)).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Vec::new());
        }
        groups[index].push(notice);
    }
    groups
}
