//! Bounds on the time and memory that a drawing can ask for. All are far above real use.

use std::cell::Cell;

/// The usual remedy for a drawing that holds too much.
pub const SPLIT: &str = "split it, or delete what is not to be cut";

/// Vertices in a drawing.
pub const VERTICES: Limit = Limit::new(2_000_000, "vertices", SPLIT);
/// Points that are taken to follow its curves.
pub const SAMPLES: Limit =
    Limit::new(10_000_000, "sample points on its splines and ellipses", "check its `units`, or split it");
/// Layers in a drawing.
pub const LAYERS: Limit = Limit::new(10_000, "layers", "purge those that are not used");
pub(crate) const COORDINATE: Limit =
    Limit::new(1_000_000_000, "mm from the origin", "move it nearer, or check its `units`");
pub(crate) const COMPARISONS: Limit = Limit::new(
    10_000_000,
    "comparisons between curves that overlap",
    "choose what is to be cut with `layers`, or split it",
);

/// The most that there may be of something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// The most that is allowed.
    pub most: u64,
    /// What is counted.
    pub what: &'static str,
    /// What to do about a drawing that has more.
    pub remedy: &'static str,
}

/// A drawing is past this limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the drawing is past the limit of {} {}; {}", .0.most, .0.what, .0.remedy)]
#[non_exhaustive]
pub struct PastLimit(pub Limit);

impl Limit {
    /// At `most` so many of `what`.
    pub const fn new(most: u64, what: &'static str, remedy: &'static str) -> Limit {
        Limit { most, what, remedy }
    }

    /// Refuses a `count` that is past it.
    pub fn check(self, count: u64) -> Result<(), PastLimit> {
        if count > self.most { Err(PastLimit(self)) } else { Ok(()) }
    }
}

/// A running count against a limit.
#[derive(Debug)]
pub struct Budget {
    limit: Limit,
    spent: Cell<u64>,
}

impl Budget {
    /// With nothing spent.
    pub fn new(limit: Limit) -> Budget {
        Budget { limit, spent: Cell::new(0) }
    }

    /// Adds `count`, and refuses a total that is past the limit.
    pub fn spend(&self, count: usize) -> Result<(), PastLimit> {
        self.spent.set(self.spent.get().saturating_add(count as u64));
        self.limit.check(self.spent.get())
    }
}
