//! The one error type: what is wrong, where, and what to do about it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Longer lines are cut short when they are quoted.
const MAX_QUOTED: usize = 160;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a command failed. It displays as a message, the line at fault and a remedy.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

/// What kind of thing went wrong, for a program to match on. The wording of a message may change; its kind does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a folder, a built-in profile or post, or an offcut that was named does not exist.
    NotFound,
    /// A file exists but cannot be read, or cannot be written.
    Io,
    /// A key of the job, or an option of the call, is wrong or contradicts another.
    InvalidJob,
    /// A drawing or a mesh cannot be read, or holds no part.
    InvalidDrawing,
    /// A part list cannot be read, or is ambiguous.
    InvalidPartList,
    /// A machine profile or a post is wrong, or does not suit the job.
    InvalidMachine,
    /// A layout that was edited or pinned breaks a rule of the job.
    InvalidLayout,
    /// A file that freenest stored, in an output folder or a rack, is damaged.
    Damaged,
    /// A file is in a format that only a later release reads.
    NewerFormat,
    /// A size or a count is over one of freenest's limits.
    OverLimit,
    /// The run is strict, and an input is open to doubt or a feature is not made.
    Strict,
    /// Another file or another job has the name, the folder or the offcut that this one needs.
    Conflict,
    /// The machine cannot cut a sheet as it is nested.
    Machining,
    /// A program, a DXF or a count does not agree with the nested parts.
    Verification,
    /// The work was stopped before it began.
    Cancelled,
    /// A bug in freenest, or a failure of the system that it runs on.
    Internal,
}

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<PathBuf>,
    quote: Option<Quote>,
    help: Option<Help>,
    is_transient: bool,
}

#[derive(Clone, Debug)]
enum Help {
    Text(String),
    /// Made from the error's file, so that it follows [`Error::with_file_named`].
    AboutFile(fn(&Path) -> String),
}

#[derive(Clone, Debug)]
struct Quote {
    line: usize,
    text: String,
    /// The characters at fault.
    columns: Range<usize>,
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.quote.as_ref().map(|quote| quote.line)
    }

    /// The place, the message and the remedy on one line, for logs and tables.
    pub fn brief(&self) -> String {
        let help = self.help_text().map_or(String::new(), |help| format!(" ({help})"));
        format!("{}{}{help}", self.place(), self.0.message)
    }

    /// Calls the file at fault `name`, if it is the one at `path`, which may be a copy of the user's.
    #[doc(hidden)]
    pub fn with_file_named(mut self, path: &Path, name: &str) -> Error {
        if self.file() == Some(path) {
            self.0.file = Some(name.into());
        }
        self
    }

    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Error {
        let message = message.to_string();
        Error(Box::new(Details { kind, message, file: None, quote: None, help: None, is_transient: false }))
    }

    /// A mistake at `span` of a TOML `text`. It is of this `kind`, unless the text is in a newer format.
    pub(crate) fn in_toml(kind: ErrorKind, message: &str, text: &str, span: Option<Range<usize>>) -> Error {
        // The readers of jobs, profiles, posts and racks all refuse a newer format first, at its key.
        let is_newer = span.is_some() && span == freenest_toml::span_of(text, "format") && message.contains("newer");
        let error = Error::new(if is_newer { ErrorKind::NewerFormat } else { kind }, message);
        match span {
            Some(span) => error.quoting(text, span),
            None => error,
        }
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Error {
        self.0.kind = kind;
        self
    }

    pub(crate) fn on_sheet(mut self, number: usize) -> Error {
        self.0.message = format!("sheet {number}: {}", self.0.message);
        self
    }

    /// A failure to `act` on `path`.
    pub(crate) fn io(act: &str, path: &Path, cause: &std::io::Error) -> Error {
        let kind = if cause.kind() == std::io::ErrorKind::NotFound { ErrorKind::NotFound } else { ErrorKind::Io };
        Error::new(kind, format!("cannot {act} {}: {cause}", path.display()))
    }

    /// A failure to write in `folder`, which may be transient, as when a disk is full.
    pub(crate) fn write(folder: &Path, cause: &std::io::Error) -> Error {
        Error::io("write to", folder, cause).transient()
    }

    pub(crate) fn transient(mut self) -> Error {
        self.0.is_transient = true;
        self
    }

    /// Whether the same inputs may succeed later.
    pub(crate) fn is_transient(&self) -> bool {
        self.0.is_transient
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Error {
        self.0.help = Some(Help::Text(help.into()));
        self
    }

    pub(crate) fn help_about_file(mut self, help: fn(&Path) -> String) -> Error {
        self.0.help = Some(Help::AboutFile(help));
        self
    }

    /// Names the file, unless the error already has one.
    pub(crate) fn in_file(mut self, path: &Path) -> Error {
        self.0.file.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Quotes the line of `text` on which the byte range `span` starts.
    pub(crate) fn quoting(mut self, text: &str, span: Range<usize>) -> Error {
        let Some(before) = text.get(..span.start) else { return self };
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = text[start..].lines().next().unwrap_or("");
        let excerpt: String = line.chars().take(MAX_QUOTED).map(|c| if c.is_control() { ' ' } else { c }).collect();
        let first = before[start..].chars().count().min(MAX_QUOTED);
        let end = (first + text.get(span).map_or(0, |marked| marked.chars().count())).min(excerpt.chars().count());
        self.0.quote = Some(Quote { line: before.matches('\n').count() + 1, text: excerpt, columns: first..end });
        self
    }

    /// Quotes line `number` of `text`, counted from 1.
    pub(crate) fn quoting_line(self, text: &str, number: usize) -> Error {
        let start = text.split_inclusive('\n').take(number.saturating_sub(1)).map(str::len).sum();
        self.quoting(text, start..start)
    }

    fn help_text(&self) -> Option<String> {
        match self.0.help.as_ref()? {
            Help::Text(text) => Some(text.clone()),
            Help::AboutFile(help) => self.file().map(help),
        }
    }

    fn place(&self) -> String {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => format!("{}:{line}: ", file.display()),
            (Some(file), None) => format!("{}: ", file.display()),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", self.place(), self.0.message)?;
        if let Some(Quote { line, text, columns }) = &self.0.quote {
            write!(out, "\n  line {line} | {text}")?;
            if !columns.is_empty() {
                let gutter = " ".repeat(format!("  line {line}").len());
                write!(out, "\n{gutter} | {}{}", " ".repeat(columns.start), "^".repeat(columns.len()))?;
            }
        }
        if let Some(help) = self.help_text() {
            write!(out, "\n  help: {help}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
