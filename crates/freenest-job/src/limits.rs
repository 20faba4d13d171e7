//! Bounds on a job, set well above real use so that a typing error is refused at once. docs/limits.md lists them.
//! Those of a part list are in `freenest-cutlist`.

/// Bytes in a job file, a profile or a part list.
pub(crate) const MAX_TEXT_BYTES: u64 = 16 << 20;
/// Bytes in any other file that is read whole. Drawings and meshes have their readers' limits.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;
/// Copies of all parts in one job.
pub(crate) const MAX_PARTS: usize = 200_000;
/// Different parts in one job.
pub(crate) const MAX_PART_TYPES: usize = 20_000;
/// Pieces of stock that a job needs, by area.
pub(crate) const MAX_SHEETS: f64 = 10_000.0;
/// `[[stock]]` entries in one job, and keep-out zones on one of them.
pub(crate) const MAX_STOCKS: usize = 1_000;
/// The longest size, gap or margin, in millimetres.
pub(crate) const MAX_LENGTH: f64 = 1e6;
/// A length of roll that no job reaches, in millimetres.
pub(crate) const ENDLESS_ROLL: f64 = 1e12;
/// The shortest size, in millimetres.
pub(crate) const MIN_LENGTH: f64 = 0.01;
/// The finest step of rotation, in degrees.
pub(crate) const MIN_ROTATION_STEP: f64 = 0.1;
/// Seconds of search, or units of effort: a week.
pub(crate) const MAX_SECONDS: f64 = 604_800.0;
/// Threads for one search.
pub(crate) const MAX_THREADS: usize = 1_024;
