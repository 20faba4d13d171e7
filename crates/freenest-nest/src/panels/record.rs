//! A packing, and how good it is.

use super::block::X;
use super::cargo::{Cargo, Packed};

/// What free stock is taken to cost for each unit of its area, so that less of it is still better.
const TOKEN_PRICE: f64 = 1e-24;

/// Less is better, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    /// The area that is left out, with each part's urgency.
    pub shortfall: f32,
    pub cost: f32,
    /// The price of the last sheet's offcut, negated.
    forgone: f64,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub score: Score,
    /// The last has the dearest offcut.
    pub sheets: Vec<Packed>,
}

impl Record {
    pub fn new(cargo: &Cargo, mut sheets: Vec<Packed>) -> Record {
        let mut left = cargo.counts.clone();
        for sheet in &sheets {
            for laid in &sheet.parts {
                left[laid.piece.kind as usize] -= 1;
            }
        }
        let shortfall: f64 =
            cargo.kinds.iter().zip(left).map(|(kind, count)| kind.area() * kind.urgency * count as f64).sum();
        let share = |sheet: &Packed| sheet.length() as f64 / cargo.blanks[sheet.blank].room[X] as f64;
        let paid = |sheet: &Packed| {
            let blank = &cargo.blanks[sheet.blank];
            blank.cost * if blank.is_roll { share(sheet) } else { 1.0 }
        };
        let offcut = |sheet: &Packed| {
            let blank = &cargo.blanks[sheet.blank];
            blank.cost.max(TOKEN_PRICE * blank.capacity) * (1.0 - share(sheet))
        };
        if let Some(last) = (0..sheets.len()).max_by(|&a, &b| offcut(&sheets[a]).total_cmp(&offcut(&sheets[b]))) {
            sheets[last..].rotate_left(1);
        }
        // Single precision, so that the order of a sum cannot decide between equals.
        let cost = sheets.iter().map(paid).sum::<f64>() as f32;
        let score = Score { shortfall: shortfall as f32, cost, forgone: -sheets.last().map_or(0.0, offcut) };
        Record { score, sheets }
    }

    pub fn is_whole(&self) -> bool {
        self.score.shortfall == 0.0
    }
}
