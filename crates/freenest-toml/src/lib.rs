//! Reads TOML files that people write. Each mistake has its place in the text, and a message without serde's terms.

use serde::de::DeserializeOwned;
use std::ops::Range;
use toml::de::{DeTable, DeValue};

/// How alike two words must be for one to be offered in place of the other.
const MIN_SIMILARITY: f64 = 0.75;

/// serde's words, and the user's.
const REWORDINGS: [(&str, &str); 10] = [
    ("unknown field", "unknown key"),
    ("missing field", "missing key"),
    ("unknown variant", "unknown value"),
    ("expected f64", "expected a number"),
    ("expected usize", "expected a whole number from 0"),
    ("expected u64", "expected a whole number from 0"),
    ("expected u32", "expected a whole number from 0"),
    ("expected i32", "expected a whole number"),
    ("expected a sequence", "expected a list"),
    ("expected a boolean", "expected true or false"),
];

/// Why a text cannot be read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mistake {
    /// What is wrong.
    pub message: String,
    /// What to write instead, where that can be told.
    pub remedy: Option<String>,
    /// The bytes at fault.
    pub span: Option<Range<usize>>,
    /// The key, if the mistake is one that is not known.
    pub unknown_key: Option<String>,
    /// For a key or value that is not known, those that could stand there.
    pub choices: Vec<String>,
}

/// Reads `text`, whose `format` key may be `newest` at most.
pub fn parse<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T, Box<Mistake>> {
    let explain = |error: toml::de::Error| Box::new(explained(&error, text));
    // The version comes first: a newer file may well have keys that are unknown here.
    let table: toml::Table = toml::from_str(text).map_err(explain)?;
    let format = table.get("format").and_then(toml::Value::as_integer).unwrap_or(1);
    if format > i64::from(newest) {
        return Err(Box::new(Mistake {
            message: format!("this file is in format {format}, which is newer than this freenest reads ({newest})"),
            remedy: Some("upgrade freenest".into()),
            span: span_of(text, "format"),
            unknown_key: None,
            choices: Vec::new(),
        }));
    }
    toml::from_str(text).map_err(explain)
}

/// Where the value at a path such as `part.3.quantity` stands, or else the nearest table that should hold it.
pub fn span_of(text: &str, path: &str) -> Option<Range<usize>> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let mut value = &root;
    let mut span = None;
    for step in path.split('.') {
        let inner = match step.parse::<usize>() {
            Ok(index) => value.get(index),
            Err(_) => value.get(step),
        };
        let Some(inner) = inner else { break };
        value = inner.get_ref();
        span = Some(inner.span());
    }
    span
}

/// The one of `choices` that `typed` most likely misspells.
pub fn closest<'a>(typed: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let scored = choices.into_iter().map(|choice| (strsim::jaro_winkler(&typed, &choice.to_lowercase()), choice));
    scored
        .filter(|(score, _)| *score >= MIN_SIMILARITY)
        .max_by(|(a, _), (b, _)| a.total_cmp(b))
        .map(|(_, choice)| choice)
}

fn explained(error: &toml::de::Error, text: &str) -> Mistake {
    let mut message = error.message().trim().to_owned();
    for (from, to) in REWORDINGS {
        message = message.replace(from, to);
    }
    let span = error.span();
    let mut quoted = message.split('`').skip(1).step_by(2).map(String::from);
    let Some(typed) = quoted.next().filter(|_| message.starts_with("unknown ")) else {
        let marked = span.clone().and_then(|span| text.get(span)).unwrap_or("");
        let remedy = remedy(&message, marked).map(String::from);
        return Mistake { message, remedy, span, unknown_key: None, choices: Vec::new() };
    };
    let choices: Vec<String> = quoted.collect();
    let remedy = match closest(&typed, choices.iter().map(String::as_str)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use one of: {}", choices.join(", ")),
    };
    Mistake {
        unknown_key: message.starts_with("unknown key").then_some(typed),
        message: message.split(", expected").next().unwrap_or_default().to_owned(),
        remedy: Some(remedy),
        span,
        choices,
    }
}

fn remedy(message: &str, marked: &str) -> Option<&'static str> {
    if message.contains("escape") || message.contains("unicode value") {
        Some("write paths with / or in single quotes")
    } else if message.starts_with("invalid type: map, expected a list") {
        Some("write a table that may repeat with two pairs of brackets, as in [[part]] or [[tool]]")
    } else if message.starts_with("invalid type: string") && marked.contains(char::is_numeric) {
        Some("write numbers without quotes or units, and a size as [2440, 1220]")
    } else {
        None
    }
}
