//! The report and the table of parts.

pub(crate) mod html;
pub(crate) mod parts_csv;
