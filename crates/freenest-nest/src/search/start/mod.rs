//! Ways to a first layout, from which the overlap search starts.

mod exact_fit;
pub mod feasible;
pub mod fit;
pub mod greedy;
pub mod hole_fit;
pub mod lattice;
pub mod staged;
