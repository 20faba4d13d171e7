//! One attempt to clear a layout of overlap. It can pause, so that threads can compare their progress.

use super::separator::Separator;
use crate::search::clock::Slice;
use crate::search::pose::BodyPose;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// Nothing overlaps, and no edges of the polygons cross.
    Feasible,
    /// The loss has stopped falling. The layout is back at the least that was seen.
    Stalled,
    /// The slice ran out.
    Paused,
}

#[derive(Clone)]
pub struct Attempt {
    /// The sweeps without improvement after which it gives up, and those so far.
    stall_limit: usize,
    stalled: usize,
    pub min_loss: f32,
    best: Vec<BodyPose>,
    /// The least loss when all parts were last relaxed together.
    relaxed_at: f32,
}

impl Attempt {
    /// The separator's collisions must be up to date.
    pub fn new(separator: &mut Separator, stall_limit: usize) -> Attempt {
        separator.weights.carry_over(&separator.layout.settings);
        let best = separator.layout.poses().to_vec();
        Attempt { stall_limit, stalled: 0, min_loss: f32::MAX, best, relaxed_at: f32::MAX }
    }

    pub fn advance(&mut self, separator: &mut Separator, slice: &Slice) -> Outcome {
        while self.stalled < self.stall_limit {
            let loss = separator.total_loss();
            if loss == 0.0 {
                if separator.verify() {
                    return Outcome::Feasible;
                }
            } else if loss < self.min_loss {
                self.stalled = if loss < 0.98 * self.min_loss { 0 } else { self.stalled };
                self.min_loss = loss;
                self.best.clear();
                self.best.extend(separator.layout.poses());
            } else if self.wants_relaxing(separator) && self.relax_best(separator) {
                return Outcome::Feasible;
            }
            if slice.is_over(separator.work) {
                return Outcome::Paused;
            }
            self.stalled += 1;
            separator.sweep();
        }
        self.return_to_best(separator);
        Outcome::Stalled
    }

    pub fn return_to_best(&self, separator: &mut Separator) {
        separator.restore(&self.best);
    }

    fn wants_relaxing(&self, separator: &Separator) -> bool {
        self.stalled >= separator.layout.settings.relax_after
            && self.min_loss < separator.layout.settings.relax_again * self.relaxed_at
    }

    /// Relaxes the best layout seen, and returns whether that cleared it.
    fn relax_best(&mut self, separator: &mut Separator) -> bool {
        self.relaxed_at = self.min_loss;
        let current = separator.layout.poses().to_vec();
        separator.restore(&self.best);
        for _ in 0..4 {
            if !separator.relax() {
                break;
            }
            if separator.verify() {
                return true;
            }
        }
        if separator.rng.f32() >= separator.layout.settings.keep_relaxed_chance {
            separator.restore(&current);
        }
        false
    }
}
