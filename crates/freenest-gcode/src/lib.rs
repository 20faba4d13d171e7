//! Toolpaths and posts: from a sheet of parts to G-code that has been read back and verified.
//!
//! ```
//! use freenest_drawing::{FeaturedPart, Settings};
//! use freenest_gcode::{JobPart, Machine, SheetJob};
//! use freenest_geometry::{Point, Pose, Shape};
//! use std::sync::Arc;
//!
//! let machine = Machine::from_toml(Machine::built_in_text("grbl-router").unwrap())?;
//! let shelf = FeaturedPart::of_plain(&Shape::rectangle(300.0, 200.0).into(), &Settings::default());
//! let mut sheet = SheetJob::new("sheet-01", Shape::rectangle(600.0, 400.0));
//! sheet.thickness = Some(12.0);
//! sheet.parts.push(JobPart::new(Arc::new(shelf), Pose::shift(Point::new(30.0, 30.0))));
//!
//! let program = sheet.program(&machine)?;
//! assert!(sheet.verify(&machine, &program.text).is_ok());
//! assert!(sheet.verify(&machine, &program.text.replace("M3", "")).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `plan` turns features into `operations`, puts them in `sequence`, and has each add its moves by the rules of its
//! process, `mill` or `beam`. `post` writes those moves, knowing no geometry. `freenest-verify` then judges the text.

mod beam;
mod builder;
mod common_lines;
mod flip;
mod holding;
mod leads;
mod mill;
mod operations;
mod paths;
mod plain;
mod plan;
mod post;
mod program;
mod sequence;
mod sheet;
mod tabs;
mod toolpath;
mod warnings;

pub use flip::Flip;
pub use freenest_machine::{FlipAxis, JobPart, Machine, MachiningError, MarkLayers, Post, ProfileError, ProgramFault};
pub use freenest_verify::{Backplot, FeatureResult, Made, TimedMove, Verified};
#[allow(deprecated)]
pub use plain::{PlacedPart, SheetWork, program, verify};
pub use program::{Program, Saved, ToolFile};
pub use sheet::SheetJob;

#[doc(hidden)]
pub use freenest_machine::dialect::is_program_stem;
#[doc(hidden)]
pub use freenest_verify::{Move, moves};
#[doc(hidden)]
pub use warnings::PartWarning;
