//! How much of each feature a program makes.

use freenest_geometry::Point;

/// How much of a feature is made. The radius that a round cutter leaves in an inside corner does not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Made {
    /// All of it.
    Yes,
    /// Some of it.
    Partly,
    /// None of it.
    No,
}

/// What the simulated stock shows of one feature.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FeatureResult {
    /// The part's index on the sheet.
    pub part: usize,
    /// The feature's index among the part's contours and then its marks.
    pub curve: usize,
    /// How much of it is made.
    pub made: Made,
    /// A place on the sheet where some of it is missing.
    pub at: Option<Point>,
}

/// What the samples of a feature have shown so far.
#[derive(Clone, Copy, Default)]
pub struct Finding {
    pub has_cut: bool,
    /// The first place that is missing.
    pub missing: Option<Point>,
}

impl Finding {
    pub const MADE: Finding = Finding { has_cut: true, missing: None };

    pub fn not_made(at: Point) -> Finding {
        Finding { has_cut: false, missing: Some(at) }
    }

    pub fn add(&mut self, other: Finding) {
        self.has_cut |= other.has_cut;
        self.missing = self.missing.or(other.missing);
    }

    pub fn made(self) -> Made {
        match self.missing {
            None => Made::Yes,
            Some(_) if self.has_cut => Made::Partly,
            Some(_) => Made::No,
        }
    }
}
