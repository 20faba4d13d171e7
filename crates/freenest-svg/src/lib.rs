//! The curves of an SVG cutting file, as a sketch that `freenest-drawing` makes parts of.
//!
//! ```
//! let file = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 200 100">
//!   <rect width="120" height="80" fill="none" stroke="red"/>
//! </svg>"#;
//! let drawing = freenest_svg::sketch(file, &Default::default())?.read(&Default::default())?;
//! assert!((drawing.parts[0].geometry().shape.area() - 60.0 * 40.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `page` finds the scale, `walk` gathers what is shown as shapes in millimetres, and `pens` says what their names
//! and colours stand for. It opens no other file or address.

mod arc;
mod css;
mod error;
mod limits;
mod names;
mod options;
mod page;
mod paint;
mod path;
mod pens;
mod shape;
mod shaper;
mod viewport;
mod walk;
mod xml;

pub use error::SvgError;
pub use limits::MAX_FILE_BYTES;
pub use options::Options;

use freenest_drawing::Sketch;

/// The curves of an SVG file. Its coordinates start at the lower left corner of the page, with Y up.
pub fn sketch(text: &str, options: &Options) -> Result<Sketch, SvgError> {
    let document = xml::parse(text)?;
    let mut sketch = Sketch::default();
    let page = page::Page::of(&document, options, &mut sketch.report)?;
    sketch.unit = page.unit;
    let shapes = walk::shapes(&document, &page, &options.layers, &mut sketch.report)?;
    pens::draw(shapes, &page, &options.layers, &mut sketch)?;
    if !options.layers.review(&sketch.layers, &mut sketch.report) {
        return Err(SvgError::NoSuchLayers { wanted: options.layers.patterns().to_vec(), present: sketch.layers });
    }
    Ok(sketch)
}
