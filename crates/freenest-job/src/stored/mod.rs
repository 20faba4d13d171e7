//! The output folder, and the formats of what is kept in it.

pub(crate) mod folder;
pub(crate) mod geometry;
pub(crate) mod json;
pub(crate) mod load;
pub(crate) mod record;
