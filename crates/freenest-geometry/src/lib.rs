//! The one true geometry of freenest: lines and circular arcs in `f64` millimetres.
//!
//! ```
//! use freenest_geometry::{Contour, Point, Pose, Shape, Solid};
//!
//! let washer = Shape::new(Contour::circle(Point::ZERO, 20.0), vec![Contour::circle(Point::ZERO, 8.0)]);
//! let beside = washer.placed(&Pose::shift(Point::new(45.0, 0.0)));
//! let (a, b) = (Solid::new(&washer), Solid::new(&beside));
//! assert!(a.conflict(&b, 5.0, 0.001).is_none());
//! assert!(a.conflict(&b, 5.1, 0.001).is_some());
//! ```

mod clearance;
mod contour;
mod edge_index;
#[doc(hidden)]
pub mod fit;
mod offset;
mod part;
mod point;
mod polygon;
mod pose;
mod proximity;
mod rect;
mod segment;
mod shape;
mod warning;

pub use clearance::Solid;
pub use contour::{Contour, Vertex};
pub use edge_index::EdgeIndex;
pub use part::{Mark, MarkKind, Part, Style, Text};
pub use point::Point;
pub use pose::Pose;
#[doc(hidden)]
pub use proximity::Nearest;
pub use rect::Rect;
pub use segment::{Arc, Segment};
pub use shape::Shape;
pub use warning::Warning;

/// Millimetres in an inch.
pub const MM_PER_INCH: f64 = 25.4;
