//! Irregular nesting: a [`Problem`] in, a checked [`Layout`] out. It knows no files and prints nothing.
//!
//! ```
//! use freenest_nest::{Budget, Contour, Item, Options, Point, Problem, Shape, Stock, StockForm, nest};
//!
//! let wedge = Contour::polygon([Point::ZERO, Point::new(300.0, 0.0), Point::new(0.0, 200.0)]);
//! let sheet = Stock::new(StockForm::Sheet { length: 1000.0, width: 500.0 });
//! let mut problem = Problem::new(vec![Item::new(Shape::from(wedge), 10)], vec![sheet]);
//! problem.gap = 5.0;
//! let mut options = Options::default();
//! options.budget = Budget::Effort(0.1);
//!
//! let layout = nest(&problem, &options, &|_| {})?;
//! assert_eq!((layout.placed(), layout.sheets.len()), (10, 1));
//! # Ok::<(), freenest_nest::NestError>(())
//! ```
//!
//! The geometry types that it takes and gives are re-exported, so it needs no second dependency.

mod check;
mod collision;
mod compaction;
mod construct;
mod grain;
mod kerf;
mod layout;
pub mod matching;
mod numeric;
mod options;
mod problem;
mod rectangles;
mod resume;
mod saw;
mod search;
mod sequence;
mod solve;

pub use check::{Fault, Flaw, TOLERANCE, check, check_sheet, faults};
pub use freenest_geometry::{Arc, Contour, Point, Pose, Rect, Segment, Shape, Vertex};
pub use layout::{Layout, Placement, Reason, Sheet, Unplaced, Usage};
pub use options::{Budget, Method, Options, Progress};
pub use problem::{Axis, Cuts, Item, Margin, Problem, Quantity, Rotation, Stock, StockForm};
pub use resume::settle;
pub use saw::SawCut;
#[doc(hidden)]
pub use search::kernel_timings;
pub use search::lower_bound;
pub use solve::{Listener, NestError, nest, nest_from};
