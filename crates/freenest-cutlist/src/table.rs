//! The cells of a list, whatever file they came from.

use std::sync::Arc;

/// Rows of a list, parts or not.
pub(crate) const MAX_ROWS: usize = 100_000;

pub(crate) struct Table {
    /// The rows that hold anything.
    pub records: Vec<Record>,
    /// A line for each row of the file, for errors to quote.
    pub text: Arc<str>,
    /// Whether `1.200` is surely a decimal.
    pub has_decimal_points: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Record {
    /// Counted from 1.
    pub line: usize,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cell {
    /// Without padding.
    pub text: String,
    /// Its value, if a workbook holds it as a number.
    pub number: Option<f64>,
}

impl Record {
    /// The text of each cell that is not blank.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().filter(|cell| !cell.is_blank()).map(|cell| cell.text.as_str())
    }
}

impl Cell {
    /// Without padding, or the `="007"` and `'007` by which spreadsheets keep digits as text.
    pub fn of_text(typed: &str) -> Cell {
        let typed = typed.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        let quoted = typed.trim_start_matches('=').strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let unpadded = quoted.map(|quoted| quoted.replace("\"\"", "\""));
        Cell { text: unpadded.unwrap_or_else(|| typed.trim_start_matches('\'').to_owned()), number: None }
    }

    pub fn is_blank(&self) -> bool {
        ["", "-", "–", "—"].contains(&self.text.as_str())
    }
}
