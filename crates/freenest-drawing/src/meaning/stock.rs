//! Whether a depth goes through.

use crate::feature::Depth;

/// Depths that differ by less than this many mm are the same, so that 0.709 inch is 18 mm.
const SAME_DEPTH: f64 = 0.05;
/// How far past the stock, in mm, people draw a cut that is to go through.
const MAX_BREAKTHROUGH: f64 = 2.0;
/// How far the stock may differ from the drawing's thickness, in mm, before that is doubted.
const THICKNESS_TOLERANCE: f64 = 1.0;

/// The thickness of what is cut, as far as it is known.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thickness {
    pub stock: Option<f64>,
    /// The depth of the drawing's outlines.
    pub drawn: Option<f64>,
}

pub(super) fn is_same_depth(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME_DEPTH
}

impl Thickness {
    /// Of the depths of several outline layers, the one that suits the stock, or else the greatest.
    pub fn new(stock: Option<f64>, outline_depths: &[f64]) -> Thickness {
        let suits = |depth: &f64| {
            stock.is_some_and(|stock| (stock - THICKNESS_TOLERANCE..=stock + MAX_BREAKTHROUGH).contains(depth))
        };
        let suiting = outline_depths.iter().copied().filter(suits).reduce(f64::max);
        Thickness { stock, drawn: suiting.or(outline_depths.iter().copied().reduce(f64::max)) }
    }

    /// What a stated depth comes to. `clears` says that it is a pocket's, which is seldom meant to go through. A
    /// blind depth may be more than the stock has: that is for the planner to refuse.
    pub fn classify(self, depth: f64, clears: bool) -> Depth {
        let reaches = |thickness: f64| depth >= thickness - SAME_DEPTH;
        let is_through = match (self.stock, self.drawn) {
            (None, None) => false,
            (None, Some(drawn)) => reaches(drawn),
            (Some(stock), Some(drawn)) if drawn > stock + MAX_BREAKTHROUGH => reaches(drawn),
            (Some(stock), _) if reaches(stock) => !clears || depth <= stock + MAX_BREAKTHROUGH,
            (Some(stock), Some(drawn)) if drawn >= stock - THICKNESS_TOLERANCE => reaches(drawn),
            (Some(_), Some(drawn)) => !clears && is_same_depth(depth, drawn),
            (Some(_), None) => false,
        };
        if is_through { Depth::Through } else { Depth::Blind(depth) }
    }

    /// Whether `depth` is the stock's nominal thickness, or more.
    pub fn is_nearly_reached(self, depth: f64) -> bool {
        self.stock.is_some_and(|stock| depth >= stock - THICKNESS_TOLERANCE)
    }

    /// The stock's thickness, if a cut through that is drawn `depth` deep was drawn for another.
    pub fn mismatched_stock(self, depth: f64) -> Option<f64> {
        self.stock.filter(|stock| !(stock - THICKNESS_TOLERANCE..=stock + MAX_BREAKTHROUGH).contains(&depth))
    }
}
