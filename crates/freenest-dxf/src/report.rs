//! Collects warnings, so that a fault repeated a thousand times does not bury the rest.

use freenest_geometry::{Point, Warning};
use std::collections::BTreeMap;

/// Past this many warnings with one code, the rest are only counted.
const MOST_LISTED: usize = 50;

#[derive(Clone, Default)]
pub(crate) struct Report {
    warnings: Vec<Warning>,
    counts: BTreeMap<&'static str, usize>,
    /// By code and description: how many, and where the first is.
    tallies: BTreeMap<(&'static str, String), (usize, Option<Point>)>,
}

impl Report {
    /// A repair or problem that the user may want to visit.
    pub fn warn(&mut self, code: &'static str, message: impl Into<String>, at: impl Into<Option<Point>>) {
        let count = self.counts.entry(code).or_default();
        *count += 1;
        if *count <= MOST_LISTED {
            self.warnings.push(Warning::new(code, message, at));
        }
    }

    /// Something for which a count and the first place are enough. The count takes the place of `#` in `what`.
    pub fn tally(&mut self, code: &'static str, what: &str, count: usize, at: impl Into<Option<Point>>) {
        self.tallies.entry((code, what.to_owned())).or_insert((0, at.into())).0 += count;
    }

    pub fn has(&self, code: &str) -> bool {
        self.counts.contains_key(code)
    }

    pub fn duplicate(&mut self, at: Point) {
        self.tally("duplicate", "curves that repeat or lie on another are cut only once (# dropped)", 1, at);
    }

    pub fn speck(&mut self, at: Point) {
        self.tally("speck", "curves too small to cut were left out (#)", 1, at);
    }

    pub fn into_warnings(mut self) -> Vec<Warning> {
        for ((code, what), (count, at)) in std::mem::take(&mut self.tallies) {
            self.warn(code, what.replacen('#', &count.to_string(), 1), at);
        }
        for (code, count) in self.counts.into_iter().filter(|(_, count)| *count > MOST_LISTED) {
            self.warnings.push(Warning::new(code, format!("and {} more of this kind", count - MOST_LISTED), None));
        }
        self.warnings
    }
}
