//! What a stage tells the user without failing.

use crate::Point;

/// A repair or a problem, and where it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    /// A fixed name for the kind, such as `gap-closed`.
    pub code: &'static str,
    /// What happened, and what to do about it.
    pub message: String,
    /// The place in millimetres, if it has one.
    pub at: Option<Point>,
}

impl Warning {
    /// A warning, with or without a place.
    pub fn new(code: &'static str, message: impl Into<String>, at: impl Into<Option<Point>>) -> Warning {
        Warning { code, message: message.into(), at: at.into() }
    }
}
