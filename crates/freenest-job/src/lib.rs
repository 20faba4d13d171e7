//! The freenest pipeline: a job in, and out come nested sheets, verified G-code and a report.
//!
//! ```
//! use freenest_job::{Job, RunOptions};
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
//! assert_eq!(nest.sheets[0].program.as_deref(), Some("sheet-01.nc"));
//! freenest_job::verify(folder.path())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Command | Call |
//! |---|---|
//! | `run` | [`Job::load`] or [`ShortForm::job`], then [`Job::run`] |
//! | `batch` | [`batch::Batch`] |
//! | `post`, `verify`, `init` | [`post`], [`verify`], [`init()`] |
//! | `inspect`, `match` | [`Inspection`], [`Mates`] |
//! | `machines` | [`machine`] |

mod basis;
pub mod batch;
mod drawing;
mod error;
mod files;
mod init;
mod inspect;
mod job;
mod label;
mod limits;
pub mod machine;
mod mates;
pub mod nest;
mod order;
mod output;
mod part_list;
mod picture;
mod remnant;
mod run;
mod search;
mod units;
#[doc(hidden)]
pub mod words;

pub use drawing::ReadOptions;
pub use error::Error;
pub use init::init;
pub use inspect::Inspection;
pub use job::{Border, Job, Method, ShortForm};
pub use mates::{MatchOptions, Mates};
pub use nest::{Nest, Notice};
pub use output::{PostOptions, post, verify};
#[doc(hidden)]
pub use picture::sheet::sheet_svg;
pub use run::{Event, Output, Progress, RunOptions};
pub use units::Units;
