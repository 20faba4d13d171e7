//! A nest as it is worked on, in millimetres. It holds each fact once: counts and figures are worked out from it
//! when it is stored.

pub(crate) mod checked;
pub(crate) mod kept;
pub(crate) mod label;
pub(crate) mod layer_names;
pub(crate) mod programs;
pub(crate) mod remnant;
pub(crate) mod reread;
pub(crate) mod results;
pub(crate) mod sheet_dxf;
mod state;
pub(crate) mod stock;
pub(crate) mod warnings;

pub(crate) use state::{NestedSheet, Nesting, PartType, RackLink, Saw};
