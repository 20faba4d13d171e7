//! From a job to its order: every drawing read, and every part matched with its stock. Then the search.

mod gather;
mod materials;
mod names;
mod offcuts;
mod orientation;
mod parts;
pub(crate) mod previous;
pub(crate) mod requests;
pub(crate) mod solve;
mod stocks;
mod stored;
mod two_sided;
pub(crate) mod warm_start;

pub(crate) use gather::Order;
pub(crate) use materials::Material;
