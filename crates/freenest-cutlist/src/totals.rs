//! Rows that sum those above them.

use crate::row::{Quantity, Row};
use crate::table::Record;
use crate::vocabulary::{self, TOTALS, is_in};

/// Whether a row starts with a word for a total.
pub(crate) fn says_total(record: &Record) -> bool {
    record.filled().take(2).any(|cell| vocabulary::words(cell).iter().take(2).any(|word| is_in(word, TOTALS)))
}

fn is_only_a_total(name: &str) -> bool {
    let is_filler =
        |word: &String| is_in(word, TOTALS) || is_in(word, "grand sub of all parts panels pieces length area");
    vocabulary::has(name, TOTALS) && vocabulary::words(name).iter().all(is_filler)
}

#[derive(PartialEq)]
pub(crate) enum Certainty {
    Certain,
    Probable,
}

/// What the rows above add up to.
#[derive(Default)]
pub(crate) struct Totals {
    section: Sums,
    whole: Sums,
}

impl Totals {
    pub fn add(&mut self, row: &Row) {
        self.section.add(row);
        self.whole.add(row);
    }

    pub fn start_section(&mut self) {
        self.section = Sums::default();
    }

    /// How surely a row with a size is a total, if it seems to be one.
    pub fn recognise(&self, row: &Row, record: &Record) -> Option<Certainty> {
        let adds_up = |min_rows: usize| {
            [self.section, self.whole].iter().any(|sums| sums.rows >= min_rows && sums.are_given_by(row))
        };
        if row.file.is_some() && row.size.is_none() {
            None
        } else if says_total(record) && adds_up(1) {
            Some(Certainty::Certain)
        } else if row.name.as_deref().is_some_and(is_only_a_total) || (row.name.is_none() && says_total(record)) {
            Some(Certainty::Probable)
        } else if row.name.is_none() && adds_up(3) {
            Some(Certainty::Certain)
        } else if adds_up(if row.name.is_none() { 2 } else { 3 }) {
            Some(Certainty::Probable)
        } else {
            None
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Sums {
    rows: usize,
    quantity: f64,
    sides: [f64; 2],
    /// With each row counted as often as it is ordered.
    all_sides: [f64; 2],
}

impl Sums {
    fn add(&mut self, row: &Row) {
        let count = if let Some(Quantity::Count(count)) = row.quantity { count } else { 1.0 };
        self.rows += 1;
        self.quantity += count;
        for (axis, side) in row.size.unwrap_or_default().into_iter().enumerate() {
            self.sides[axis] += side;
            self.all_sides[axis] += count * side;
        }
    }

    fn are_given_by(&self, row: &Row) -> bool {
        let is_near = |sums: [f64; 2]| {
            row.size.is_some_and(|size| size.iter().zip(sums).all(|(side, sum)| (side - sum).abs() <= 1e-3 * sum))
        };
        row.quantity.is_none_or(|quantity| quantity == Quantity::Count(self.quantity))
            && (is_near(self.sides) || is_near(self.all_sides))
    }
}
