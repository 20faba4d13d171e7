//! From a profile's text to a machine, with each error placed in the text.

use super::{Machine, validate};
use crate::ProfileError;
use std::ops::Range;
use toml::de::{DeTable, DeValue};

/// The newest version of the format that this release reads.
const FORMAT: i64 = 1;
/// The longest profile, in bytes.
const MOST_BYTES: usize = 1 << 20;
/// How alike two words must be for one to be offered in place of the other.
const LEAST_LIKENESS: f64 = 0.75;

pub fn parse(text: &str) -> Result<Machine, ProfileError> {
    if text.len() > MOST_BYTES {
        return Err(ProfileError { message: "a profile may be 1 MiB at most; is this one?".into(), span: None });
    }
    let from_toml = |error: toml::de::Error| ProfileError { message: with_hint(error.message()), span: error.span() };
    // A newer profile may have keys that are unknown here, so its version is read first.
    let table: toml::Table = toml::from_str(text).map_err(from_toml)?;
    if let Some(format) = table.get("format").and_then(toml::Value::as_integer).filter(|&format| format > FORMAT) {
        let message = format!("the profile has format {format}, but this freenest reads up to {FORMAT}; upgrade it");
        return Err(ProfileError { message, span: span_of(text, "format") });
    }
    validate::machine(toml::from_str(text).map_err(from_toml)?).map_err(|(key, problem)| {
        let name: Vec<&str> = key.split('.').filter(|step| step.parse::<usize>().is_err()).collect();
        ProfileError { message: format!("`{}` {problem}", name.join(".")), span: span_of(text, &key) }
    })
}

/// Rewords serde's "unknown field `a`, expected one of `b`, `c`" to name the word that was meant.
fn with_hint(message: &str) -> String {
    let message = message.replace("unknown field", "unknown key").replace("missing field", "missing key");
    let message = message.replace("unknown variant", "unknown value").replace("f64", "a number");
    let mut words = message.split('`').skip(1).step_by(2);
    let Some(given) = words.next().filter(|_| message.starts_with("unknown")) else { return message };
    let scored = words.map(|word| (strsim::jaro_winkler(&given.to_lowercase(), word), word));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 >= LEAST_LIKENESS) {
        Some((_, meant)) => format!("{}; did you mean `{meant}`?", message.split(", expected").next().unwrap_or("")),
        None => message,
    }
}

/// Where the value at a path such as `tool.0.feed` stands, or else the nearest table that should hold it.
fn span_of(text: &str, path: &str) -> Option<Range<usize>> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let (mut value, mut span) = (&root, None);
    for step in path.split('.') {
        let Some(inner) = step.parse::<usize>().map_or_else(|_| value.get(step), |index| value.get(index)) else {
            break;
        };
        (value, span) = (inner.get_ref(), Some(inner.span()));
    }
    span
}
