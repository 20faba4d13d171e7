//! Machine profiles and posts. A profile's keys end here: the planner and the verifier get typed values, in mm.
//!
//! ```
//! use freenest_machine::Machine;
//!
//! let machine = Machine::from_toml(Machine::built_in_text("grbl-router").unwrap())?;
//! let for_plywood = machine.for_stock(Some("plywood"), Some(18.0))?;
//! assert_eq!((for_plywood.least_gap(), for_plywood.extension()), (6.0, "nc"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `freenest-gcode` re-exports all of this. The hidden modules are what the planner and the verifier both start from:
//! the machine, and the sheet as it is set up on it. None of them makes a toolpath.

mod error;
mod gaps;
mod machine;
mod profile;
mod tool_choice;

#[doc(hidden)]
pub mod dialect;
#[doc(hidden)]
pub mod font;
#[doc(hidden)]
pub mod open_pocket;
#[doc(hidden)]
pub mod pockets;
#[doc(hidden)]
pub mod process;
#[doc(hidden)]
pub mod reach;
#[doc(hidden)]
pub mod rules;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod setup;
#[doc(hidden)]
pub mod tool;
#[doc(hidden)]
pub mod wording;

pub use dialect::Post;
pub use error::{MachiningError, ProfileError, ProgramFault};
pub use machine::Machine;
pub use rules::MarkLayers;
pub use settings::FlipAxis;
pub use setup::JobPart;
