//! DXF drawings to parts, and nested sheets to DXF.
//!
//! ```
//! use freenest_drawing::{Kind, LayerFilter, Settings, Unit};
//! use freenest_dxf::{ExportOptions, Units, export, sketch};
//! use freenest_geometry::{Contour, Part, Point, Shape};
//!
//! let washer = Shape::new(Contour::circle(Point::ZERO, 20.0), vec![Contour::circle(Point::ZERO, 8.0)]);
//! let file = export(&[Part::from(washer.clone())], &[], &ExportOptions { units: Units::Inch, r12: false });
//!
//! // Millimetres are assumed only if the file states no units.
//! let drawing = sketch(&file, None, Unit::Mm, &LayerFilter::default())?.read(&Settings::default())?;
//! assert_eq!(drawing.unit, Unit::Inch);
//! let part = &drawing.parts[0];
//! assert!((part.geometry().shape.area() - washer.area()).abs() < 1e-4);
//! assert!(part.contours().map(|(_, feature)| feature.kind).eq([Kind::Outline, Kind::Hole]));
//! # Ok::<(), freenest_dxf::ImportError>(())
//! ```
//!
//! `read` turns bytes into blocks of entities, and `explode` places those in a sketch, in millimetres. Making parts of
//! the sketch is the work of `freenest-drawing`.

mod error;
mod explode;
mod export;
mod limits;
mod options;
mod precheck;
mod read;
mod units;

pub use error::ImportError;
pub use export::{ExportOptions, export};
pub use limits::MAX_FILE_BYTES;
pub use options::{Border, ImportOptions};
pub use units::Units;

use freenest_drawing::{LayerFilter, Sketch, Unit, UnitSource};
use freenest_geometry::{Mark, Part, Warning};

/// What a DXF file holds, in millimetres and in its own coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The parts, from left to right. There may be none.
    pub parts: Vec<Part>,
    /// What the file was read as.
    pub units: Units,
    /// Whether the header or the override gave the units, and not the default.
    pub units_stated: bool,
    /// The layers that hold anything, read or not, in order of name.
    pub layers: Vec<String>,
    /// Each repair and problem, and a count of all that was left out.
    pub warnings: Vec<Warning>,
    /// Geometry that is on no part.
    pub strays: Vec<Mark>,
}

/// Reads the parts of a DXF file, text or binary, without their features.
#[deprecated(note = "use `sketch` and `Sketch::read`, which keep each curve's feature")]
pub fn import(bytes: &[u8], options: &ImportOptions) -> Result<Drawing, ImportError> {
    read_parts(bytes, options, |_| false)
}

/// As [`import`], with each layer whose name passes `is_mark_layer` added to [`ImportOptions::mark_layers`].
#[deprecated(note = "use `sketch`, and `Sketch::read` with `Settings::mark_layers` chosen from `Sketch::layers`")]
pub fn import_marking(
    bytes: &[u8],
    options: &ImportOptions,
    is_mark_layer: impl Fn(&str) -> bool,
) -> Result<Drawing, ImportError> {
    read_parts(bytes, options, is_mark_layer)
}

fn read_parts(
    bytes: &[u8],
    options: &ImportOptions,
    is_mark_layer: impl Fn(&str) -> bool,
) -> Result<Drawing, ImportError> {
    let filter = LayerFilter::new(options.layers.clone());
    let sketch = sketch(bytes, options.units.map(Unit::from), options.default_units.into(), &filter)?;
    let mut settings = options.settings();
    settings.mark_layers.extend(sketch.layers.iter().filter(|name| is_mark_layer(name)).cloned());
    let units_stated = sketch.unit_source != UnitSource::Assumed;
    let layers = sketch.layers.clone();
    let drawing = sketch.read(&settings)?;
    Ok(Drawing {
        parts: drawing.parts.into_iter().map(|part| part.into_geometry()).collect(),
        units: drawing.unit.into(),
        units_stated,
        layers,
        warnings: drawing.remarks.into_iter().map(|remark| remark.warning).collect(),
        strays: drawing.strays,
    })
}

/// Every visible curve and text of a DXF file in millimetres, as drawn: nothing is joined or repaired.
pub fn read_marks(bytes: &[u8], default_units: Units) -> Result<Vec<Mark>, ImportError> {
    Ok(sketch(bytes, None, default_units.into(), &LayerFilter::default())?.marks())
}

/// The curves and text of a DXF file. `given` overrides the units of its header, and `default` serves if it has none.
pub fn sketch(bytes: &[u8], given: Option<Unit>, default: Unit, filter: &LayerFilter) -> Result<Sketch, ImportError> {
    let document = read::document(bytes)?;
    let mut sketch = Sketch::default();
    (sketch.unit, sketch.unit_source) = match (given, precheck::stated_units(&document)) {
        (Some(given), _) => (given, UnitSource::Given),
        (None, Some(stated)) => (stated.into(), UnitSource::File),
        (None, None) => (default, UnitSource::Assumed),
    };
    explode::fill_sketch(&mut sketch, &document, filter)?;
    Ok(sketch)
}
