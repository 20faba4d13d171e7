//! Collects warnings, so that a fault repeated a thousand times does not bury the rest.

use freenest_geometry::{Point, Warning};
use std::collections::BTreeMap;

/// Past this many warnings with one code, the rest are only counted.
const MAX_LISTED: usize = 50;

/// A warning about a drawing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remark {
    /// What happened, and where.
    pub warning: Warning,
    /// Whether the drawing may mean something else than it was read as.
    pub is_doubt: bool,
}

impl Remark {
    /// A warning that the drawing may have been misread.
    pub fn doubt(warning: Warning) -> Remark {
        Remark { warning, is_doubt: true }
    }
}

#[derive(Clone, Debug, Default)]
struct Tally {
    count: usize,
    first: Option<Point>,
    is_doubt: bool,
}

/// What is to be said about a drawing.
#[derive(Clone, Debug, Default)]
pub struct Report {
    remarks: Vec<Remark>,
    by_code: BTreeMap<&'static str, Tally>,
    /// By code and description.
    tallies: BTreeMap<(&'static str, String), Tally>,
}

impl Report {
    /// A place that may have been misread.
    pub fn doubt(&mut self, code: &'static str, message: impl Into<String>, at: impl Into<Option<Point>>) {
        self.add(Remark::doubt(Warning::new(code, message, at)));
    }

    /// A repair or a choice that is not in doubt.
    pub fn inform(&mut self, code: &'static str, message: impl Into<String>, at: impl Into<Option<Point>>) {
        self.add(Remark { warning: Warning::new(code, message, at), is_doubt: false });
    }

    /// As [`Report::inform`], for something of which a count and the first place are enough. The count takes the
    /// place of `#` in `what`.
    pub fn tally(&mut self, code: &'static str, what: &str, count: usize, at: impl Into<Option<Point>>) {
        self.count(code, what, count, at.into());
    }

    /// As [`Report::tally`], for a doubt.
    pub fn tally_doubt(&mut self, code: &'static str, what: &str, count: usize, at: impl Into<Option<Point>>) {
        self.count(code, what, count, at.into()).is_doubt = true;
    }

    /// Counts a curve that is too small to cut.
    pub fn speck(&mut self, at: Point) {
        self.tally("speck", "curves too small to cut were left out (#)", 1, at);
    }

    /// A doubt that bears on all the rest, and so is given before them.
    pub(crate) fn insert_first_doubt(&mut self, code: &'static str, message: String, at: Point) {
        self.remarks.insert(0, Remark::doubt(Warning::new(code, message, at)));
    }

    pub(crate) fn has(&self, code: &str) -> bool {
        self.by_code.contains_key(code)
    }

    pub(crate) fn duplicate(&mut self, at: Point) {
        self.tally("duplicate", "curves that repeat or lie on another are cut only once (# dropped)", 1, at);
    }

    pub(crate) fn into_remarks(mut self) -> Vec<Remark> {
        for ((code, what), Tally { count, first, is_doubt }) in std::mem::take(&mut self.tallies) {
            let warning = Warning::new(code, what.replacen('#', &count.to_string(), 1), first);
            self.add(Remark { warning, is_doubt });
        }
        for (code, tally) in self.by_code.into_iter().filter(|(_, tally)| tally.count > MAX_LISTED) {
            let warning = Warning::new(code, format!("and {} more of this kind", tally.count - MAX_LISTED), None);
            self.remarks.push(Remark { warning, is_doubt: tally.is_doubt });
        }
        self.remarks
    }

    fn count(&mut self, code: &'static str, what: &str, count: usize, first: Option<Point>) -> &mut Tally {
        let tally = self.tallies.entry((code, what.to_owned())).or_insert(Tally { first, ..Tally::default() });
        tally.count += count;
        tally
    }

    fn add(&mut self, remark: Remark) {
        let tally = self.by_code.entry(remark.warning.code).or_default();
        tally.count += 1;
        if tally.count <= MAX_LISTED {
            self.remarks.push(remark);
        } else {
            tally.is_doubt |= remark.is_doubt;
        }
    }
}
