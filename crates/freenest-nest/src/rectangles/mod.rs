//! Packs rectangles, in exact arithmetic and over the whole order. It knows no shapes. `docs/search.md` explains it.

mod bin_layout;
mod bin_type;
mod block;
mod guillotine_tree;
mod left_fill;
mod max_rects;
mod packing;
mod portfolio;
mod rects;
mod ruin_recreate;
mod saw;
mod selection;
mod settings;
mod worker;

pub use bin_type::BinType;
pub use block::{Block, Size, X, Y};
pub use left_fill::pack;
pub use portfolio::Portfolio;
pub use rects::{ItemType, OrientedItem, PackedBin, PlacedRect, Rectangles};
pub use saw::Split;
