//! A packing, and how good it is.

use super::block::X;
use super::rects::{PackedBin, Rectangles};

/// What free stock is taken to cost for each unit of its area, so that less of it is still better.
const NOMINAL_PRICE: f64 = 1e-24;

/// Less is better, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    /// The area that is left out, with each part's priority weight.
    pub shortfall: f32,
    pub cost: f32,
    /// The price of the last sheet's offcut, negated.
    negated_offcut: f64,
}

#[derive(Clone, Debug)]
pub struct Packing {
    pub score: Score,
    /// The last has the dearest offcut.
    pub sheets: Vec<PackedBin>,
}

impl Packing {
    pub fn new(rects: &Rectangles, mut sheets: Vec<PackedBin>) -> Packing {
        let mut left = rects.counts.clone();
        for sheet in &sheets {
            for placed_rect in &sheet.parts {
                left[placed_rect.oriented.item as usize] -= 1;
            }
        }
        let shortfall: f64 =
            rects.items.iter().zip(left).map(|(item, count)| item.area() * item.priority_weight * count as f64).sum();
        let share = |sheet: &PackedBin| sheet.length() as f64 / rects.bin_types[sheet.bin_type].room[X] as f64;
        let paid = |sheet: &PackedBin| {
            let bin_type = &rects.bin_types[sheet.bin_type];
            bin_type.cost * if bin_type.is_roll { share(sheet) } else { 1.0 }
        };
        let offcut = |sheet: &PackedBin| {
            let bin_type = &rects.bin_types[sheet.bin_type];
            bin_type.cost.max(NOMINAL_PRICE * bin_type.capacity) * (1.0 - share(sheet))
        };
        if let Some(last) = (0..sheets.len()).max_by(|&a, &b| offcut(&sheets[a]).total_cmp(&offcut(&sheets[b]))) {
            sheets[last..].rotate_left(1);
        }
        // Single precision, so that the order of a sum cannot decide between equals.
        let cost = sheets.iter().map(paid).sum::<f64>() as f32;
        let score = Score { shortfall: shortfall as f32, cost, negated_offcut: -sheets.last().map_or(0.0, offcut) };
        Packing { score, sheets }
    }

    pub fn is_whole(&self) -> bool {
        self.score.shortfall == 0.0
    }
}
