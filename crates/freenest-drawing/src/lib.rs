//! Curves to parts, and what each curve means. It knows no file format.
//!
//! A file reader fills a [`Sketch`] with curves, each drawn with a [`Pen`]: a layer, colour and line type.
//! [`Sketch::read`] decides what each pen stands for, chains the curves into parts, and gives every curve of every
//! part one [`Feature`]. The nester, the planner, the verifier and the pictures all work from those features.
//!
//! ```
//! use freenest_drawing::{Depth, Kind, Pen, Settings, Sketch};
//! use freenest_geometry::{Contour, Point, Rect};
//!
//! let mut sketch = Sketch::default();
//! sketch.draw(Pen::on("OUTSIDE_18MM"), Contour::rectangle(Rect::new(0.0, 0.0, 300.0, 200.0)));
//! sketch.draw(Pen::on("DOWELS_12MM_DEEP"), Contour::circle(Point::new(40.0, 40.0), 4.0));
//!
//! let drawing = sketch.read(&Settings::default())?;
//! let (_, dowel) = drawing.parts[0].marks().next().unwrap();
//! assert_eq!((dowel.kind, dowel.depth), (Kind::Bore, Depth::Blind(12.0)));
//! # Ok::<(), freenest_drawing::PastLimit>(())
//! ```

mod assemble;
#[doc(hidden)]
pub mod box_index;
mod color;
pub mod curves;
mod drawing;
mod feature;
mod layer_filter;
pub mod limits;
mod meaning;
mod read;
mod report;
mod rule;
mod settings;
mod sketch;
mod text_width;
mod unit;
mod unit_check;
mod wildcard;

pub use color::{Color, ColorPattern};
pub use drawing::{Drawing, LayerReading};
pub use feature::{Depth, Face, Feature, FeaturedPart, Features, Kind, Side};
pub use layer_filter::LayerFilter;
pub use limits::PastLimit;
pub use meaning::names_work;
pub use report::{Remark, Report};
pub use rule::{Operation, Rule};
pub use settings::{Border, Settings};
pub use sketch::{Convention, Fill, Lettering, Pen, Sketch, Stroke, UnitSource};
pub use text_width::{TextWidth, text_width};
pub use unit::Unit;
pub use wildcard::matches as name_fits;

/// The code of the warning that an outline does not close, so that its part is not made.
pub const LOST_PART: &str = "open-outline";
