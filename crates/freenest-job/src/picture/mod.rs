//! SVG pictures.

pub(crate) mod canvas;
pub(crate) mod colours;
pub(crate) mod features;
pub(crate) mod sheet;
