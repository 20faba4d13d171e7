//! The freenest pipeline: a job in, and out come nested sheets, verified G-code and a report.
//!
//! ```
//! use freenest_job::{ErrorKind, Job, RunOptions};
//!
//! let job = Job::from_toml(
//!     r#"
//!     machine = "grbl-router"
//!
//!     [[stock]]
//!     size = [600, 400]
//!     thickness = 12
//!
//!     [[part]]
//!     name = "shelf"
//!     size = [250, 120]
//!     quantity = 4
//!     "#,
//!     ".",
//! )?;
//! let folder = tempfile::tempdir()?;
//! let mut options = RunOptions::default();
//! options.out = Some(folder.path().into());
//! options.effort = Some(0.1);
//!
//! let nest = job.run(&options, &|_event| {})?.nest;
//! assert_eq!((nest.placed(), nest.pieces()), (4, 1));
//! assert_eq!(nest.sheets[0].programs[0].file, "sheet-01.nc");
//! freenest_job::verify(folder.path())?;
//!
//! let error = Job::load("no-such-job.toml").unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::NotFound);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Command | Call |
//! |---|---|
//! | `run` | [`Job::load`] or [`ShortForm::job`], then [`Job::run`] |
//! | `batch` | [`batch::Batch`] |
//! | `post`, `verify`, `init` | [`post`], [`verify`], [`init()`] |
//! | `inspect`, `match` | [`Inspection`], [`Mates`] |
//! | `recut` | [`recut()`] |
//! | `rack`, `done` | [`rack`] |
//! | `machines`, `posts` | [`machine`] |
//!
//! The modules follow the data. What is `read` becomes an `order`, whose `nesting` is searched, `stored` as a `nest`,
//! and given a `picture`, a `report` and the `shop`'s paperwork. The `commands` join those steps. No two modules import
//! each other: `tests/job/modules.rs` gives their order.

mod commands;
#[doc(hidden)]
pub mod draft;
mod error;
mod event;
mod file_names;
mod files;
mod legacy;
mod limits;
pub mod nest;
mod nesting;
mod notice;
mod order;
mod picture;
mod read;
mod report;
mod shop;
mod stored;
mod units;
mod wording;

pub use commands::batch;
pub use commands::init::init;
pub use commands::inspect::Inspection;
pub use commands::mates::{MatchOptions, Mates};
pub use commands::post::{PostOptions, post};
pub use commands::recut::{RecutOptions, recut};
pub use commands::run::RunOptions;
pub use commands::verify::verify;
pub use error::{Error, ErrorKind};
pub use event::{Event, Progress};
pub use nest::Nest;
pub use notice::Notice;
#[doc(hidden)]
pub use picture::sheet::sheet_svg;
pub use read::drawing::ReadOptions;
pub use read::job::{Border, Grain, Job, Method, ShortForm};
pub use read::machine;
pub use stored::folder::Output;
pub use units::Units;

/// A rack of offcuts: a folder with a drawing of each, and one list of them all.
pub mod rack {
    pub use crate::commands::done::done;
    pub use crate::shop::rack::{Booking, Offcut, list, release};
}

/// The wording that the command shares with the report.
#[doc(hidden)]
pub mod words {
    pub use crate::files::is_own_picture;
    pub use crate::notice::{Cause, causes};
    pub use crate::wording::{count, duration, number, percent};
}
