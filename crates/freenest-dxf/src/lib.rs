//! DXF drawings to parts, and nested sheets to DXF.
//!
//! ```
//! use freenest_dxf::{ExportOptions, ImportOptions, Units, export, import};
//! use freenest_geometry::{Contour, Part, Point, Shape};
//!
//! let washer = Shape::new(Contour::circle(Point::ZERO, 20.0), vec![Contour::circle(Point::ZERO, 8.0)]);
//! let file = export(&[Part::from(washer.clone())], &[], &ExportOptions { units: Units::Inch, r12: false });
//!
//! let drawing = import(&file, &ImportOptions::default())?;
//! assert_eq!(drawing.units, Units::Inch);
//! assert!((drawing.parts[0].shape.area() - washer.area()).abs() < 1e-4);
//! # Ok::<(), freenest_dxf::ImportError>(())
//! ```
//!
//! Import has three stages. `read` turns bytes into blocks of figures. `explode` places those figures in
//! millimetres, as lines and arcs. `assemble` joins the curves into parts.

mod assemble;
mod curves;
mod error;
mod explode;
mod export;
mod layers;
mod limits;
mod options;
mod read;
mod report;
mod sketch;
mod survey;
mod units;

pub use error::ImportError;
pub use export::{ExportOptions, export};
pub use limits::MAX_FILE_BYTES;
pub use options::{Border, ImportOptions};
pub use units::Units;

use freenest_geometry::{Mark, Part, Warning};
use report::Report;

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

/// Reads the parts of a DXF file, text or binary.
pub fn import(bytes: &[u8], options: &ImportOptions) -> Result<Drawing, ImportError> {
    import_marking(bytes, options, |_| false)
}

/// As [`import`], with each layer whose name passes `is_mark_layer` added to [`ImportOptions::mark_layers`].
pub fn import_marking(
    bytes: &[u8],
    options: &ImportOptions,
    is_mark_layer: impl Fn(&str) -> bool,
) -> Result<Drawing, ImportError> {
    let document = read::document(bytes)?;
    let marked = document.layers.names.iter().filter(|name| is_mark_layer(name));
    let mark_layers = options.mark_layers.iter().chain(marked).cloned().collect();
    let options = &ImportOptions { mark_layers, ..options.clone() };
    let stated = options.units.or_else(|| survey::stated_units(&document));
    let units = stated.unwrap_or(options.default_units);
    let mut report = Report::default();
    let sketch = explode::sketch(&document, units, options, &mut report)?;
    let assemble::Assembly { parts, strays } = assemble::parts(&sketch, options, &mut report)?;
    let mut warnings = report.into_warnings();
    if options.units.is_none() {
        warnings.splice(0..0, units::doubt(&parts, units, stated.is_some()));
    }
    Ok(Drawing { parts, units, units_stated: stated.is_some(), layers: sketch.layers, warnings, strays })
}

/// Every visible curve and text of a DXF file in millimetres, as drawn: nothing is joined or repaired.
pub fn read_marks(bytes: &[u8], default_units: Units) -> Result<Vec<Mark>, ImportError> {
    let document = read::document(bytes)?;
    let units = survey::stated_units(&document).unwrap_or(default_units);
    let sketch = explode::sketch(&document, units, &ImportOptions::default(), &mut Report::default())?;
    let curves = sketch.strokes.iter().map(|stroke| sketch.curve_mark(stroke.contour.clone(), stroke.style));
    Ok(curves.chain(sketch.texts.iter().map(|text| sketch.text_mark(text))).collect())
}
