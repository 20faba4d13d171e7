//! The library's own promises. The command's tests, in `crates/freenest/tests`, cover what it does.

mod error_kinds;
mod modules;
