//! Reads cut lists, as cabinet programs export them and as people type them. It serves `freenest-job`, and has no
//! stable API of its own.
//!
//! `delimited` and `workbook` turn a file into a `table`. `parser` goes down it: `row_kind` classifies each row, and
//! `part_row` reads those that are parts.

mod across_rows;
mod columns;
mod delimited;
mod error;
mod grain;
mod heading;
mod numbers;
mod options;
mod parser;
mod part_row;
mod row;
mod row_kind;
mod section;
mod table;
mod totals;
mod vocabulary;
mod workbook;

#[doc(hidden)]
pub use {
    error::{Error, Warning},
    options::Options,
    parser::{CutList, read_text, read_workbook},
    row::{EdgeCell, Grain, Quantity, Rotation, Row},
};
