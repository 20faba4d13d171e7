//! What the job says about a list.

use freenest_drawing::Unit;

/// Whether a cell's text has the extension of a drawing.
pub(crate) type IsDrawingName = fn(&str) -> bool;

#[doc(hidden)]
#[derive(Clone)]
pub struct Options<'a> {
    /// The job's: of numbers that state no unit, and of every length returned.
    pub units: Unit,
    pub worksheet: Option<&'a str>,
    /// The materials that the job's stock names.
    pub stock_materials: Vec<&'a str>,
    /// Whether the job gives a meaning to a row with no material, or with no thickness.
    pub has_default_material: bool,
    pub has_default_thickness: bool,
    /// The most different parts that a list may order.
    pub max_parts: usize,
    pub is_drawing_name: IsDrawingName,
    /// Whether a name, with or without its extension, is that of a drawing beside the list.
    pub drawing_exists: &'a dyn Fn(&str) -> bool,
}
