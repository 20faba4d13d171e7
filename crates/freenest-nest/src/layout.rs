//! Where the parts go.

use crate::{Problem, StockForm};
use freenest_geometry::Pose;

/// A finished nest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// The sheets. The last is the partly used one.
    pub sheets: Vec<Sheet>,
    /// The required parts that are on none of them.
    pub unplaced: Vec<Unplaced>,
}

/// One arrangement of parts on one kind of stock.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sheet {
    /// An index into [`Problem::stocks`].
    pub stock: usize,
    /// How many pieces of stock are cut like this.
    pub repeat: usize,
    /// The parts.
    pub placements: Vec<Placement>,
}

/// One part on a sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// An index into [`Problem::items`].
    pub item: usize,
    /// From the drawing's coordinates to the sheet's.
    pub pose: Pose,
}

/// Copies of one part that were not placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unplaced {
    /// An index into [`Problem::items`].
    pub item: usize,
    /// How many copies.
    pub count: usize,
    /// Why.
    pub reason: Reason,
}

/// Why a part was not placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It fits on no stock, even alone.
    TooLarge,
    /// The stock that it fits on ran out.
    OutOfStock,
    /// A method that places parts one by one was cancelled before this one's turn.
    Stopped,
}

impl Placement {
    /// Part type `item` at `pose`.
    pub fn new(item: usize, pose: Pose) -> Placement {
        Placement { item, pose }
    }
}

impl Sheet {
    /// One piece of `stock` with these parts.
    pub fn new(stock: usize, placements: Vec<Placement>) -> Sheet {
        Sheet { stock, repeat: 1, placements }
    }

    /// The largest X of any part.
    pub fn used_length(&self, problem: &Problem) -> f64 {
        let reach = |placed: &Placement| problem.items[placed.item].shape.outer.placed(&placed.pose).bbox().max.x;
        self.placements.iter().map(reach).fold(0.0, f64::max)
    }

    /// The area of the parts on one piece.
    pub fn part_area(&self, problem: &Problem) -> f64 {
        self.placements.iter().map(|placed| problem.items[placed.item].shape.area()).sum()
    }
}

impl Layout {
    /// How many parts are placed, over all sheets and their repeats.
    pub fn placed(&self) -> usize {
        self.sheets.iter().map(|sheet| sheet.repeat * sheet.placements.len()).sum()
    }

    /// The pieces of stock used, with the last counted by the share of its length that is used.
    pub fn sheets_used(&self, problem: &Problem) -> f64 {
        self.usage(problem).map(|(pieces, _)| pieces).sum()
    }

    /// Part area over stock area, from 0 to 1, with the last sheet counted as in [`Layout::sheets_used`].
    pub fn density(&self, problem: &Problem) -> f64 {
        let parts: f64 = self.sheets.iter().map(|sheet| sheet.repeat as f64 * sheet.part_area(problem)).sum();
        if parts > 0.0 { parts / self.stock_area(problem) } else { 0.0 }
    }

    pub(crate) fn stock_area(&self, problem: &Problem) -> f64 {
        self.usage(problem).map(|(pieces, area)| pieces * area).sum()
    }

    /// For each sheet, how many pieces it counts as and the area of one.
    fn usage(&self, problem: &Problem) -> impl Iterator<Item = (f64, f64)> {
        self.sheets.iter().enumerate().map(|(index, sheet)| {
            let (form, is_last) = (&problem.stocks[sheet.stock].form, index + 1 == self.sheets.len());
            let length =
                if is_last || matches!(form, StockForm::Roll { .. }) { sheet.used_length(problem) } else { 0.0 };
            let outline = form.outline(length);
            let spare = if is_last { 1.0 - length / outline.bbox().max.x } else { 0.0 };
            (sheet.repeat as f64 - spare, outline.area())
        })
    }
}
