//! Irregular nesting: a [`Problem`] in, a checked [`Layout`] out.

mod check;
mod construct;
mod layout;
pub mod matching;
mod options;
mod problem;
mod search;
mod solve;

pub use check::{Fault, TOLERANCE, check, check_sheet};
pub use layout::{Layout, Placement, Reason, Sheet, Unplaced};
pub use options::{Budget, Method, Options, Progress};
pub use problem::{Item, Margin, Problem, Quantity, Rotation, Stock, StockForm};
pub use search::lower_bound;
pub use solve::{NestError, nest};
