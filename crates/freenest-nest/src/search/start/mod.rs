//! Ways to a first layout, from which the overlap search starts.

pub mod boxes;
pub mod fit;
pub mod greedy;
pub mod inlay;
pub mod lattice;
pub mod loose;
pub mod sequence;
mod snug;
pub mod staged;
