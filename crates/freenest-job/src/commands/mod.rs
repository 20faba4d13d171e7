//! One module for each command, and `render`, which makes the files of both `run` and `post`.

pub mod batch;
pub(crate) mod done;
pub(crate) mod init;
pub(crate) mod inspect;
pub(crate) mod mates;
pub(crate) mod post;
pub(crate) mod recut;
mod render;
pub(crate) mod run;
mod sheet_files;
pub(crate) mod verify;
pub(crate) mod write;
