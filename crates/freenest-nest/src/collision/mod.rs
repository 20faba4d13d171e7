//! The collision engine: all that the nesting methods know of whether, and how deeply, shapes overlap.
//!
//! A part or an [`Obstacle`] becomes a [`Body`]. Two bodies are measured by looking up probe points of one in a signed
//! distance [`Field`]. The methods ask different questions, so the body and the field each take a parameter:
//!
//! | | Overlap search | Code matching, and the constructive methods |
//! |---|---|---|
//! | Asks | How deep, for millions of pairs that all move | How near, for one part against all that are fixed |
//! | Body | [`Surrogate`]: an enclosing `f32` polygon | [`Curves`]: the true lines and arcs |
//! | Field | [`Corners`]: of one body, exact at its boundary | [`Bilinear`]: of many bodies, smooth far from them |
//! | Query | [`kernel`], eight probes at a time | [`Body::find_contacts`] |
//! | Exact test | [`Surrogate::crosses`] | [`contacts_between`] |

mod back_off;
mod body;
mod box_grid;
mod curves;
pub mod enclose;
mod field;
mod frame;
mod isometry;
pub mod kernel;
mod normal_equations;
mod obstacle;
pub mod ring;
mod surrogate;

pub use back_off::{ContactPoint, ContactSolver, contact_share, deepest};
pub use body::Body;
pub use box_grid::BoxGrid;
pub use curves::{BodyAt, Curves, Probe, contacts_between, probes_along, simplified};
pub use field::{Bilinear, Corners, Field};
pub use frame::{Aabb, BOTTOM, Frame, LEFT, RIGHT, TOP, distance, x_at};
pub use isometry::{Isometry, wrapped};
pub use normal_equations::NormalEquations;
pub use obstacle::{Obstacle, Region, obstacles};
pub use surrogate::{PointBlock, Resolution, Surrogate};
