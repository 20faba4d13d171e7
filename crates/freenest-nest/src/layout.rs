//! Where the parts go.

use crate::{Problem, Quantity, SawCut, StockForm, TOLERANCE};
use freenest_geometry::{Contour, Pose, Rect, Shape};
use geo::{Area, BooleanOps};

/// A finished nest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// The sheets. The last is the partly used one.
    pub sheets: Vec<Sheet>,
    /// The required parts that are on none of them.
    pub unplaced: Vec<Unplaced>,
    /// How many better layouts failed the exact check, and were dropped. Any is a fault in freenest.
    pub rejected: usize,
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
    /// Whether a search that starts from here may not move it.
    pub pinned: bool,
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
    /// A method that places parts one by one was cancelled before it came to this one.
    Stopped,
}

impl Placement {
    /// Part type `item` at `pose`.
    pub fn new(item: usize, pose: Pose) -> Placement {
        Placement { item, pose, pinned: false }
    }

    pub(crate) fn bbox(&self, problem: &Problem) -> Rect {
        problem.items[self.item].shape.outer.placed(&self.pose).bbox()
    }
}

impl Sheet {
    /// One piece of `stock` with these parts.
    pub fn new(stock: usize, placements: Vec<Placement>) -> Sheet {
        Sheet { stock, repeat: 1, placements }
    }

    /// The largest X of any part.
    pub fn used_length(&self, problem: &Problem) -> f64 {
        self.placements.iter().map(|placed| placed.bbox(problem).max.x).fold(0.0, f64::max)
    }

    /// The stock that all its pieces take, and what they hold. If it `is_partial`, the last of them counts only up to
    /// its used length.
    pub fn usage(&self, problem: &Problem, is_partial: bool) -> Usage {
        let form = &problem.stocks[self.stock].form;
        let repeat = self.repeat as f64;
        let length = if is_partial || problem.stocks[self.stock].is_roll() { self.used_length(problem) } else { 0.0 };
        let outline = form.outline(length);
        let mut usage =
            Usage { pieces: repeat, stock_area: repeat * outline.area(), part_area: repeat * self.part_area(problem) };
        if is_partial {
            let share = length / outline.bbox().max.x;
            let used = if matches!(form, StockForm::Irregular(_)) {
                area_within(&outline, length)
            } else {
                share * outline.area()
            };
            usage.pieces -= 1.0 - share;
            usage.stock_area -= outline.area() - used;
        }
        usage
    }

    /// The cuts that free the box of each part, in order, if a saw can do so within the problem's stages.
    pub fn saw_cuts(&self, problem: &Problem) -> Option<Vec<SawCut>> {
        crate::saw::cuts(problem, self)
    }

    /// The length along which two parts stand one kerf apart, so that one cut serves both.
    pub fn shared_length(&self, problem: &Problem) -> f64 {
        crate::compaction::common_line_length(problem, self)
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
        self.usage(problem).pieces
    }

    /// Part area over stock area, from 0 to 1, with the last sheet counted up to its used length.
    pub fn density(&self, problem: &Problem) -> f64 {
        self.usage(problem).density()
    }

    pub(crate) fn usage(&self, problem: &Problem) -> Usage {
        self.sheets.iter().zip(1..).map(|(sheet, number)| sheet.usage(problem, number == self.sheets.len())).sum()
    }

    /// The area of the unplaced parts of each priority, the highest first. `area` gives that of an item.
    pub(crate) fn unplaced_areas(&self, problem: &Problem, area: impl Fn(usize) -> f64) -> Vec<f64> {
        let total = |priority: i32| {
            let own = self.unplaced.iter().filter(|unplaced| problem.items[unplaced.item].priority == priority);
            own.map(|unplaced| unplaced.count as f64 * area(unplaced.item)).sum()
        };
        problem.priorities().into_iter().rev().map(total).collect()
    }

    /// The area of the fillers. `area` gives that of an item.
    pub(crate) fn filler_area(&self, problem: &Problem, area: impl Fn(usize) -> f64) -> f64 {
        let mut total = 0.0;
        for sheet in &self.sheets {
            let fillers =
                sheet.placements.iter().filter(|placed| problem.items[placed.item].quantity == Quantity::Fill);
            total += sheet.repeat as f64 * fillers.map(|placed| area(placed.item)).sum::<f64>();
        }
        total
    }
}

/// What some sheets take and hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    /// The pieces of stock. One that is partly used counts by the share of its length.
    pub pieces: f64,
    /// Their area. Of one that is partly used, it is what lies within the used length.
    pub stock_area: f64,
    /// The area of the parts.
    pub part_area: f64,
}

impl Usage {
    /// Part area over stock area, from 0 to 1.
    pub fn density(&self) -> f64 {
        // Parts that touch may overlap within the tolerance.
        if self.stock_area > 0.0 { (self.part_area / self.stock_area).min(1.0) } else { 0.0 }
    }
}

impl std::iter::Sum for Usage {
    fn sum<I: Iterator<Item = Usage>>(all: I) -> Usage {
        all.fold(Usage::default(), |sum, more| Usage {
            pieces: sum.pieces + more.pieces,
            stock_area: sum.stock_area + more.stock_area,
            part_area: sum.part_area + more.part_area,
        })
    }
}

/// How many pieces of stock these sheets take.
pub(crate) fn piece_count(sheets: &[Sheet]) -> usize {
    sheets.iter().map(|sheet| sheet.repeat).sum()
}

fn area_within(outline: &Shape, length: f64) -> f64 {
    let bbox = outline.bbox();
    let window =
        Shape::from(Contour::rectangle(Rect::new(bbox.min.x - 1.0, bbox.min.y - 1.0, length, bbox.max.y + 1.0)));
    outline.to_polygon(TOLERANCE).intersection(&window.to_polygon(TOLERANCE)).unsigned_area()
}
