//! What every stage may read.

use crate::Options;
use crate::search::boxes::Boxes;
use crate::search::clock::Clock;
use crate::search::incumbent::Incumbent;
use crate::search::instance::Instance;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub instance: &'a Instance<'a>,
    pub boxes: &'a Boxes<'a>,
    pub options: &'a Options,
    pub clock: &'a Clock,
    /// The share of the budget by which the required parts must be nested.
    pub deadline: f64,
    /// Whether parts differ in priority and the stock may run out. Otherwise priorities would only cost density.
    pub by_priority: bool,
}

impl Context<'_> {
    /// Whether the deadline has passed, or the best layout is optimal.
    pub fn is_done(&self, incumbent: &Incumbent) -> bool {
        self.clock.spent() >= self.deadline || incumbent.is_optimal()
    }

    /// The point at `share` of the time from now to the deadline.
    pub fn after(&self, share: f64) -> f64 {
        self.clock.part_way(share, self.deadline)
    }
}
