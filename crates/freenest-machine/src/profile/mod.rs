//! From a profile's text to a [`Machine`](crate::Machine): parse the keys, scale them to mm, resolve, and validate.

pub mod built_in;
pub mod chart;
pub mod keys;
pub mod parse;
mod resolve;
mod scale;
mod validate;

/// A key whose value cannot be used.
struct KeyError {
    /// Its path, such as `tool.0.diameter`.
    key: String,
    /// The rest of a sentence that starts with its name.
    problem: String,
}

impl KeyError {
    fn new(key: &str, problem: impl Into<String>) -> KeyError {
        KeyError { key: key.into(), problem: problem.into() }
    }
}

fn require(holds: bool, key: &str, problem: &str) -> Result<(), KeyError> {
    if holds { Ok(()) } else { Err(KeyError::new(key, problem)) }
}
