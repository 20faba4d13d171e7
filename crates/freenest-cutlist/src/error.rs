//! Why a list is refused, and what is worth a warning.

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a list cannot be read.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Error {
    pub message: String,
    pub help: Option<String>,
    /// The line at fault, counted from 1, in `text`.
    pub line: Option<usize>,
    /// A line for each row of the file.
    pub text: std::sync::Arc<str>,
    /// Whether the list is refused only for its size.
    pub is_over_limit: bool,
}

/// A row or column that is skipped, or that may have been misread.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Warning {
    pub code: &'static str,
    pub message: String,
    /// Whether the list may mean something else than it was read as.
    pub is_doubt: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), ..Error::default() }
    }

    pub(crate) fn over_limit(message: String) -> Error {
        Error { is_over_limit: true, ..Error::new(message) }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Error {
        Error { help: Some(help.into()), ..self }
    }

    pub(crate) fn at_line(self, text: &std::sync::Arc<str>, line: usize) -> Error {
        Error { line: Some(line), text: text.clone(), ..self }
    }
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Warning {
        Warning { code, message: message.into(), is_doubt: false }
    }

    pub(crate) fn doubt(code: &'static str, message: impl Into<String>) -> Warning {
        Warning { is_doubt: true, ..Warning::new(code, message) }
    }
}
