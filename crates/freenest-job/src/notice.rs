//! Warnings, with their places, and their order and grouping for a reader.

use crate::{Units, wording};
use freenest_drawing::Remark;
use freenest_geometry::Warning;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap, HashSet};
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
    /// The layer of that part's drawing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// How many places it stands for, if more than the one at `at`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    /// Whether a strict run fails on it, as a part may not be what its input means.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub doubt: bool,
    /// Whether it tells of a feature that the programs do not make in full. It is then a `doubt` too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub not_made: bool,
}

/// The code of the warning that a round tool leaves its radius in a corner.
const CORNER_RADIUS: &str = "corner-radius";
/// That a hole, a pocket or a slot is narrower than the tool.
pub(crate) const UNREACHABLE: &str = "unreachable";
/// That something drawn on a part gets no toolpath.
pub(crate) const NOT_MACHINED: &str = "not-machined";
/// That a part is cut as its mirror image.
pub(crate) const OTHER_HAND: &str = "other-hand";
/// The codes of warnings that may cost a part, a tool or a sheet if they are not heeded, the worst first.
const DANGERS: [&str; 13] = [
    NOT_MACHINED,
    UNREACHABLE,
    OTHER_HAND,
    "not-held",
    "outdated",
    "program-changed",
    "no-register",
    "two-sided",
    "tool-change",
    "no-touch-off",
    "declared-harmless",
    "no-lead",
    "plunged",
];
/// The most layers that the line of one cause names.
const MAX_LAYERS: usize = 4;

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Severity {
    NotMade,
    /// With its place among the dangers.
    Danger(usize),
    Doubt,
    Note,
    CornerRadius,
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

    /// Names the part and the layer, in their own fields and at the start of the message.
    pub(crate) fn about(self, part: &str, layer: Option<&str>) -> Notice {
        let mut notice = Notice { layer: layer.map(wording::sanitize), ..self.of_part(part) };
        notice.message = format!("{}: {}", notice.subject().unwrap_or_default(), notice.message);
        notice
    }

    pub(crate) fn on_sheet(self, number: usize) -> Notice {
        Notice { sheet: Some(number), ..self }
    }

    pub(crate) fn in_places(self, count: usize) -> Notice {
        Notice { count: Some(count).filter(|&count| count > 1), ..self }
    }

    pub(crate) fn places(&self) -> usize {
        self.count.unwrap_or(1)
    }

    fn subject(&self) -> Option<String> {
        let layer = self.layer.as_ref().map_or(String::new(), |layer| format!(", layer {layer}"));
        Some(format!("`{}`{layer}", self.part.as_ref()?))
    }

    /// The message, without the part and the layer at its start.
    fn cause(&self) -> &str {
        let rest = self.subject().and_then(|subject| self.message.strip_prefix(&subject));
        rest.map_or(&self.message, |rest| rest.trim_start_matches([':', ' ']))
    }

    pub(crate) fn severity(&self) -> Severity {
        if self.not_made {
            Severity::NotMade
        } else if let Some(rank) = DANGERS.iter().position(|code| *code == self.code) {
            Severity::Danger(rank)
        } else if self.doubt {
            Severity::Doubt
        } else if self.code == CORNER_RADIUS {
            Severity::CornerRadius
        } else {
            Severity::Note
        }
    }

    pub(crate) fn in_file(self, file: &str) -> Notice {
        Notice { file: Some(file.into()), ..self }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let source = self.file.clone().or(self.sheet.map(|sheet| format!("sheet {sheet}")));
        let at = self.at.map(|at| format!("at {}", wording::place(at)));
        let place = source.into_iter().chain(at).collect::<Vec<_>>().join(" ");
        let separator = if place.is_empty() { "" } else { ": " };
        let count = self.count.map_or(String::new(), |count| format!(" ({count} places)"));
        out.write_str(&wording::sanitize(&format!("{place}{separator}{}{count}", self.message)))
    }
}

/// The warnings that have one cause. It displays as one line.
pub struct Cause<'a> {
    /// At least one.
    pub notices: Vec<&'a Notice>,
}

/// Warnings grouped by cause, the worst first.
pub fn causes<'a>(notices: impl IntoIterator<Item = &'a Notice>) -> Vec<Cause<'a>> {
    let mut causes: Vec<Cause> = Vec::new();
    let mut indexes = HashMap::new();
    for notice in notices {
        let index = *indexes.entry((&notice.code, notice.severity(), notice.cause())).or_insert(causes.len());
        if index == causes.len() {
            causes.push(Cause { notices: Vec::new() });
        }
        causes[index].notices.push(notice);
    }
    causes.sort_by_key(Cause::severity);
    causes
}

impl Cause<'_> {
    /// The code that its warnings share.
    pub fn code(&self) -> &str {
        &self.notices[0].code
    }

    pub(crate) fn severity(&self) -> Severity {
        self.notices[0].severity()
    }

    /// The parts, or else the files or sheets, that it concerns. Those of one layer are together.
    fn subjects(&self) -> Vec<String> {
        let mut layers: BTreeMap<Option<&String>, Vec<String>> = BTreeMap::new();
        let mut seen = HashSet::new();
        for notice in &self.notices {
            let part = notice.part.as_ref().map(|part| format!("`{part}`"));
            let name = part.or(notice.file.clone()).or(notice.sheet.map(|sheet| format!("sheet {sheet}")));
            if let Some(name) = name
                && seen.insert((&notice.layer, name.clone()))
            {
                layers.entry(notice.layer.as_ref()).or_default().push(name);
            }
        }
        let in_words = |(layer, names): (Option<&String>, Vec<String>)| match layer {
            Some(layer) => format!("layer {layer} of {}", wording::first_few(&names)),
            None => wording::first_few(&names),
        };
        layers.into_iter().map(in_words).collect()
    }
}

impl fmt::Display for Cause<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let first = self.notices[0];
        let places = self.notices.iter().map(|notice| notice.places()).fold(0, usize::saturating_add);
        let is_like_first = |other: &&Notice| {
            other.message == first.message
                && other.file == first.file
                && other.sheet == first.sheet
                && other.part == first.part
        };
        if self.notices.iter().all(is_like_first) {
            return first.clone().in_places(places).fmt(out);
        }
        let has_places = self.notices.iter().any(|notice| notice.at.is_some());
        let count = if has_places { format!(" ({places} places)") } else { String::new() };
        let mut subjects = self.subjects();
        if subjects.len() > MAX_LAYERS {
            let more = wording::count(subjects.len() - MAX_LAYERS, "more layer");
            subjects.truncate(MAX_LAYERS);
            subjects.push(more);
        }
        out.write_str(&wording::sanitize(&format!("{}: {}{count}", subjects.join("; "), first.cause())))
    }
}
