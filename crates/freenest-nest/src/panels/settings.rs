//! The settings of ruin and recreate. Areas are shares of the mean part's.

use super::block::{Size, X, Y, area};
use super::space::Opening;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The most parts that a ruin takes from one sheet, and the most sheets that it visits.
    pub ruined_parts: usize,
    pub ruined_sheets: usize,
    /// The chance that the emptier of two sheets is the one to be ruined.
    pub bias: f64,
    /// How far the order of recreation strays from the largest first, and how much it may favour slender parts.
    pub disorder: f64,
    pub slenderness: f64,
    /// The chance that the best opening so far is overlooked.
    pub blink: f64,
    /// The loss that annealing accepts one time in e.
    pub temperature: f64,
    /// The most that gathered room is expected to compensate. A recreation that is worse is given up.
    pub hope: f64,
    /// What it is worth that the spare room is on few sheets.
    pub gathering: f64,
    /// The share of its area that a kind gains in weight at each update while it is out, and the share of its
    /// gains that it loses. Quick rises solve tight puzzles, and slow ones leave least out of an order that cannot fit.
    pub rise: f64,
    pub fading: f64,
    /// What the area of an opening, and the step between a part and its neighbour, count in the cost of a place.
    pub best_fit: f64,
    pub mismatch: f64,
}

impl Settings {
    pub const STEADY: Settings = Settings {
        ruined_parts: 13,
        ruined_sheets: 4,
        bias: 0.5,
        disorder: 0.12,
        slenderness: 0.08,
        blink: 0.05,
        temperature: 0.008,
        hope: 0.17,
        gathering: 0.07,
        rise: 0.007,
        fading: 0.044,
        best_fit: 0.24,
        mismatch: 0.16,
    };
    pub const RESTLESS: Settings = Settings { rise: 0.015, fading: 0.012, ..Settings::STEADY };

    /// How much a part of `size` spoils an opening.
    #[inline]
    pub fn cost_of(&self, opening: &Opening, size: Size) -> f64 {
        let spare = [opening.size[X] - size[X], opening.size[Y] - size[Y]];
        // Of the two strips beside the part, the smaller is the more likely to be wasted.
        let strip = area([spare[X], size[Y]]).min(area([size[X], spare[Y]]));
        let step = size[1 - opening.axis] - opening.neighbour[1 - opening.axis];
        let beside = if step > 0 { opening.neighbour[opening.axis] } else { size[opening.axis] };
        strip + self.best_fit * area(opening.size) + self.mismatch * area([step.abs(), beside])
    }
}
