//! DXF drawings as the tasks take them.

use anyhow::Result;
use freenest_drawing::{FeaturedPart, LayerFilter, Settings, Unit};
use freenest_geometry::Part;

/// The parts of a DXF file, read with the default settings.
pub fn dxf_parts(bytes: &[u8]) -> Result<Vec<Part>> {
    let sketch = freenest_dxf::sketch(bytes, None, Unit::Mm, &LayerFilter::default())?;
    Ok(sketch.read(&Settings::default())?.parts.into_iter().map(FeaturedPart::into_geometry).collect())
}
