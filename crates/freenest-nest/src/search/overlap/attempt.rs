//! One attempt to clear a board of overlap. It can pause, so that threads can compare their progress.

use super::separator::Separator;
use crate::search::clock::Slice;
use crate::search::spot::Spot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// Nothing overlaps, and the polygons prove it.
    Clear,
    /// The loss has stopped falling. The board is back at the least that was seen.
    Stuck,
    /// The slice ran out.
    Paused,
}

#[derive(Clone)]
pub struct Attempt {
    /// The sweeps without improvement after which it gives up, and those so far.
    patience: usize,
    idle: usize,
    pub least_loss: f32,
    best: Vec<Spot>,
    /// The least loss when all parts were last relaxed together.
    relaxed_at: f32,
}

impl Attempt {
    /// The separator's collisions must be up to date.
    pub fn new(separator: &mut Separator, patience: usize) -> Attempt {
        separator.weights.fade(&separator.board.settings);
        let best = separator.board.spots().to_vec();
        Attempt { patience, idle: 0, least_loss: f32::MAX, best, relaxed_at: f32::MAX }
    }

    pub fn advance(&mut self, separator: &mut Separator, slice: &Slice) -> Outcome {
        while self.idle < self.patience {
            let loss = separator.total_loss();
            if loss == 0.0 {
                if separator.prove() {
                    return Outcome::Clear;
                }
            } else if loss < self.least_loss {
                self.idle = if loss < 0.98 * self.least_loss { 0 } else { self.idle };
                self.least_loss = loss;
                self.best.clear();
                self.best.extend(separator.board.spots());
            } else if self.wants_relaxing(separator) && self.relax_best(separator) {
                return Outcome::Clear;
            }
            if slice.is_over(separator.work) {
                return Outcome::Paused;
            }
            self.idle += 1;
            separator.sweep();
        }
        self.return_to_best(separator);
        Outcome::Stuck
    }

    pub fn return_to_best(&self, separator: &mut Separator) {
        separator.restore(&self.best);
    }

    fn wants_relaxing(&self, separator: &Separator) -> bool {
        self.idle >= separator.board.settings.relax_after
            && self.least_loss < separator.board.settings.relax_again * self.relaxed_at
    }

    /// Relaxes the best layout seen, and returns whether that cleared it.
    fn relax_best(&mut self, separator: &mut Separator) -> bool {
        self.relaxed_at = self.least_loss;
        let current = separator.board.spots().to_vec();
        separator.restore(&self.best);
        for _ in 0..4 {
            if !separator.relax() {
                break;
            }
            if separator.prove() {
                return true;
            }
        }
        if separator.rng.f32() >= separator.board.settings.adopt {
            separator.restore(&current);
        }
        false
    }
}
