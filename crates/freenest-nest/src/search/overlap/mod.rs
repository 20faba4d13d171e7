//! Overlap search on one sheet: parts may overlap, and are moved until they do not.

mod attempt;
mod last_scan;
mod moves;
mod newton;
mod relax;
mod scan;
mod separator;
mod swap;
mod weights;
mod working_layout;

pub use attempt::{Attempt, Outcome};
pub use moves::insert;
pub use scan::Window;
pub use separator::Separator;
