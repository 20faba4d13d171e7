//! The geometry of a tool's path, whatever the process.

pub mod center;
pub mod clip;
pub mod offset;
pub mod unreached;
