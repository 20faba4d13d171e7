//! Bounds on the time and memory that a file can ask for. All are far above real use.

use crate::ImportError;
use std::cell::Cell;

/// The largest DXF file that is read.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

const SPLIT: &str = "split it, or delete what is not to be cut";

pub(crate) const FILE_SIZE: Limit = Limit { most: MAX_FILE_BYTES >> 20, what: "MiB in a file", remedy: SPLIT };
pub(crate) const ENTITIES: Limit = Limit { most: 1_000_000, what: "entities", remedy: SPLIT };
pub(crate) const EXPANSION: Limit = Limit {
    most: 1_000_000,
    what: "entities once its blocks are expanded",
    remedy: "check the rows and columns of its inserts, and give copies as a `quantity`",
};
pub(crate) const ARRAY: Limit =
    Limit { most: i16::MAX as u64, what: "rows or columns when a block is expanded", ..EXPANSION };
pub(crate) const DEPTH: Limit = Limit { most: 64, what: "levels of blocks within blocks", remedy: "explode them" };
pub(crate) const VERTICES: Limit = Limit { most: 2_000_000, what: "vertices", remedy: SPLIT };
pub(crate) const CHARACTERS: Limit = Limit { most: 10_000_000, what: "bytes of text", remedy: SPLIT };
pub(crate) const LAYERS: Limit = Limit { most: 10_000, what: "layers", remedy: "purge those that are not used" };
pub(crate) const COORDINATE: Limit =
    Limit { most: 1_000_000_000, what: "mm from the origin", remedy: "move it nearer, or check its `units`" };
pub(crate) const SAMPLES: Limit = Limit {
    most: 10_000_000,
    what: "points to follow its splines and ellipses",
    remedy: "check its `units`, or split it",
};
pub(crate) const COMPARISONS: Limit = Limit {
    most: 10_000_000,
    what: "comparisons between curves that lie over each other",
    remedy: "choose what is to be cut with `layers`, or split it",
};

/// The most that there may be of something.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub most: u64,
    what: &'static str,
    remedy: &'static str,
}

impl Limit {
    pub fn check(self, count: u64) -> Result<(), ImportError> {
        if count > self.most { Err(self.exceeded()) } else { Ok(()) }
    }

    pub fn exceeded(self) -> ImportError {
        ImportError::Limit { what: self.what, limit: self.most, remedy: self.remedy }
    }
}

/// A running count against a limit.
pub(crate) struct Budget {
    limit: Limit,
    spent: Cell<u64>,
}

impl Budget {
    pub fn new(limit: Limit) -> Budget {
        Budget { limit, spent: Cell::new(0) }
    }

    pub fn spend(&self, count: usize) -> Result<(), ImportError> {
        self.spent.set(self.spent.get().saturating_add(count as u64));
        self.limit.check(self.spent.get())
    }
}
