//! The shop's work around a nest: edge banding, prices, labels and the offcut rack.

pub(crate) mod banding;
pub(crate) mod labels;
pub(crate) mod price;
pub(crate) mod rack;
