//! TOML to keys, with errors that show the line and suggest what was meant.

use super::keys::JobKeys;
use crate::error::{Error, Result, closest, require_format};
use std::ops::Range;
use toml::de::{DeTable, DeValue};

/// The newest format of job file that is understood.
const FORMAT: u32 = 1;

/// Words that people try, and the keys that they mean.
const SYNONYMS: [(&str, &str); 12] = [
    ("qty", "quantity"),
    ("count", "quantity"),
    ("spacing", "gap"),
    ("kerf", "gap"),
    ("sheet", "stock"),
    ("sheets", "stock"),
    ("path", "file"),
    ("price", "cost"),
    ("width", "size"),
    ("height", "size"),
    ("length", "size"),
    ("seconds", "time"),
];

pub(super) fn parse(text: &str) -> Result<JobKeys> {
    let explain = |error: toml::de::Error| {
        let mut explained = Error::new(reworded(error.message()));
        if let Some(help) = remedy(error.message(), error.span().and_then(|span| text.get(span))) {
            explained = explained.help(help);
        }
        error.span().into_iter().fold(explained, |error, span| error.quoting(text, span))
    };
    // The version comes first: a newer file may well have keys that are unknown here.
    let table: toml::Table = toml::from_str(text).map_err(explain)?;
    require_format(table.get("format").and_then(toml::Value::as_integer).map_or(1, |n| n.max(0) as u64), FORMAT)?;
    toml::from_str(text).map_err(explain)
}

/// Where the value at `key`, such as `part.3.quantity`, stands; or else the nearest table round it.
pub(super) fn span_of(text: &str, key: &str) -> Option<Range<usize>> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let (mut value, mut span) = (&root, None);
    for step in key.split('.') {
        let Some(next) = step.parse::<usize>().map_or_else(|_| value.get(step), |index| value.get(index)) else {
            break;
        };
        (value, span) = (next.get_ref(), Some(next.span()));
    }
    span
}

/// serde's message in a user's words.
fn reworded(message: &str) -> String {
    let message = message.trim();
    let unknown = |kind: &str| Some(message.strip_prefix(kind)?.split(", expected").next()?.to_owned());
    let plain = [("f64", "a number"), ("usize", "a whole number from 0"), ("u64", "a whole number from 0")];
    let shapes = [("i32", "a whole number"), ("a sequence", "a list"), ("a boolean", "true or false")];
    (unknown("unknown field ").map(|key| format!("unknown key {key}")))
        .or_else(|| unknown("unknown variant ").map(|value| format!("unknown value {value}")))
        .unwrap_or_else(|| {
            let reword = |text: String, (from, to): (&str, &str)| {
                text.replace(&format!("expected {from}"), &format!("expected {to}"))
            };
            plain.into_iter().chain(shapes).fold(message.to_owned(), reword)
        })
}

fn remedy(message: &str, marked: Option<&str>) -> Option<String> {
    if message.contains("escape") || message.contains("unicode value") {
        return Some("write paths with / or in single quotes".into());
    }
    if message.starts_with("invalid type: map, expected a sequence") {
        return Some("write [[stock]] and [[part]] with two pairs of brackets".into());
    }
    if message.starts_with("invalid type: string") && marked.is_some_and(|text| text.contains(char::is_numeric)) {
        return Some("write numbers without quotes or units, and a size as [2440, 1220]".into());
    }
    let mut quoted = message.strip_prefix("unknown ")?.split('`').skip(1).step_by(2);
    let (typed, choices) = (quoted.next()?, quoted.collect::<Vec<_>>());
    if let Some(table) = home_of(typed).filter(|_| message.starts_with("unknown field")) {
        return Some(format!("`{typed}` belongs {table}"));
    }
    let synonym = SYNONYMS.iter().find(|(word, key)| typed.eq_ignore_ascii_case(word) && choices.contains(key));
    Some(match synonym.map(|pair| pair.1).or_else(|| closest(typed, choices.iter().copied())) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use one of: {}", choices.join(", ")),
    })
}

/// The tables that have `key`.
fn home_of(key: &str) -> Option<String> {
    let schema = schemars::schema_for!(JobKeys);
    let tables = [
        ("", "at the top, before the first table"),
        ("/$defs/NestKeys", "under [nest]"),
        ("/$defs/ImportKeys", "under [import]"),
        ("/$defs/OutputKeys", "under [output]"),
        ("/$defs/StockKeys", "under [[stock]]"),
        ("/$defs/PartKeys", "under [[part]]"),
    ];
    let has_key = |path: &str| schema.as_value().pointer(&format!("{path}/properties/{key}")).is_some();
    let homes: Vec<&str> = tables.iter().filter(|(path, _)| has_key(path)).map(|table| table.1).collect();
    (!homes.is_empty()).then(|| homes.join(" or "))
}
