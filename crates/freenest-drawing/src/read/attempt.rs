//! One attempt at making parts.

use crate::assemble::Assembly;
use crate::meaning::{Corrections, Meaning};
use crate::report::Report;

pub(super) struct Attempt {
    /// What earlier attempts showed.
    pub corrections: Corrections,
    /// By pen.
    pub meanings: Vec<Meaning>,
    pub assembly: Assembly,
    pub report: Report,
}
