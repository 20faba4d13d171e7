//! Overlap search on one sheet: parts may overlap, and are moved until they do not.

mod attempt;
mod board;
mod moves;
mod newton;
mod prospect;
mod relax;
mod scan;
mod separator;
mod trade;
mod weights;

pub use attempt::{Attempt, Outcome};
pub use moves::insert;
pub use scan::Window;
pub use separator::Separator;
