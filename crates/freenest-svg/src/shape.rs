//! One shape that is shown.

use crate::names::Naming;
use freenest_drawing::Color;
use freenest_drawing::curves::Fitted;
use freenest_geometry::Rect;

pub(crate) struct SvgShape<'a> {
    /// Its subpaths, in millimetres. It has one at least.
    pub paths: Vec<Fitted>,
    pub bbox: Rect,
    pub fill: Option<Color>,
    pub stroke: Option<Color>,
    pub is_dashed: bool,
    pub naming: Naming,
    pub shaper: ShaperAttributes<'a>,
}

/// Shaper's attributes, which a group passes on.
#[derive(Clone, Copy, Default)]
pub(crate) struct ShaperAttributes<'a> {
    pub cut_type: Option<&'a str>,
    pub depth: Option<&'a str>,
}

impl SvgShape<'_> {
    /// That of its line, or else of its fill.
    pub fn color(&self) -> Color {
        self.stroke.or(self.fill).unwrap_or_default()
    }
}
