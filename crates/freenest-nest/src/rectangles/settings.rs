//! The settings of ruin and recreate. Areas are shares of the mean part's.

use super::bin_layout::FreeRect;
use super::block::{Size, X, Y, area};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most parts that a ruin takes from one sheet, and the most sheets that it visits.
    pub ruined_parts: usize,
    pub ruined_sheets: usize,
    /// The chance that the emptier of two sheets is the one to be ruined.
    pub emptier_bias: f64,
    /// How far the order of recreation strays from the largest first, and how much it may favour slender parts.
    pub order_noise: f64,
    pub slenderness: f64,
    /// The chance that the best free rectangle so far is overlooked.
    pub blink: f64,
    /// The loss that annealing accepts one time in e.
    pub temperature: f64,
    /// The most that concentrating the spare room is expected to make up for. A recreation that is worse is given up.
    pub max_excess: f64,
    /// What it is worth that the spare room is on few sheets.
    pub concentration: f64,
    /// The share of its area that an item gains in weight at each update while it is out, and the share of its
    /// gains that it loses. Quick rises solve tight puzzles, and slow ones leave least out of an order that cannot fit.
    pub weight_rise: f64,
    pub weight_decay: f64,
    /// What the area of a free rectangle, and the step between a part and its neighbour, count in the cost of a place.
    pub best_fit: f64,
    pub mismatch: f64,
}

impl Settings {
    pub const SLOW_WEIGHTS: Settings = Settings {
        ruined_parts: 13,
        ruined_sheets: 4,
        emptier_bias: 0.5,
        order_noise: 0.12,
        slenderness: 0.08,
        blink: 0.05,
        temperature: 0.008,
        max_excess: 0.17,
        concentration: 0.07,
        weight_rise: 0.007,
        weight_decay: 0.044,
        best_fit: 0.24,
        mismatch: 0.16,
    };
    pub const FAST_WEIGHTS: Settings = Settings { weight_rise: 0.015, weight_decay: 0.012, ..Settings::SLOW_WEIGHTS };

    /// How much a part of `size` spoils a free rectangle.
    #[inline]
    pub fn cost_of(&self, free_rect: &FreeRect, size: Size) -> f64 {
        let spare = [free_rect.size[X] - size[X], free_rect.size[Y] - size[Y]];
        // Of the two strips beside the part, the smaller is the more likely to be wasted.
        let strip = area([spare[X], size[Y]]).min(area([size[X], spare[Y]]));
        let step = size[1 - free_rect.axis] - free_rect.neighbour[1 - free_rect.axis];
        let beside = if step > 0 { free_rect.neighbour[free_rect.axis] } else { size[free_rect.axis] };
        strip + self.best_fit * area(free_rect.size) + self.mismatch * area([step.abs(), beside])
    }
}
