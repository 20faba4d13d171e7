//! TOML to keys, with errors that show the line and suggest what was meant.

use super::keys::JobKeys;
use crate::error::{Error, ErrorKind, Result};
use freenest_toml::Mistake;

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
    freenest_toml::parse(text, FORMAT).map_err(|mistake| {
        let error = Error::in_toml(ErrorKind::InvalidJob, &mistake.message, text, mistake.span.clone());
        match key_suggestion(&mistake).or(mistake.remedy) {
            Some(help) => error.help(help),
            None => error,
        }
    })
}

/// The remedy for a key that belongs in another table, or has another name here.
fn key_suggestion(mistake: &Mistake) -> Option<String> {
    let typed = mistake.unknown_key.as_ref()?;
    if let Some(table) = tables_with(typed) {
        return Some(format!("`{typed}` belongs {table}"));
    }
    let is_choice = |key: &str| mistake.choices.iter().any(|choice| choice == key);
    let (_, key) = SYNONYMS.iter().find(|(word, key)| typed.eq_ignore_ascii_case(word) && is_choice(key))?;
    Some(format!("did you mean `{key}`?"))
}

/// The tables that have `key`.
fn tables_with(key: &str) -> Option<String> {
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
    let found: Vec<&str> = tables.iter().filter(|(path, _)| has_key(path)).map(|table| table.1).collect();
    if found.is_empty() { None } else { Some(found.join(" or ")) }
}
