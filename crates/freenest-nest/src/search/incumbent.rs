//! The best layouts so far, and whether the best is optimal.

use super::bound::LengthBound;
use super::clock::Clock;
use super::instance::Instance;
use super::model::Model;
use super::objective::Objective;
use super::solution::Solution;
use crate::layout::piece_count;
use crate::solve::Listener;
use crate::{Layout, Progress};

/// Layouts kept in case the best fails the exact check.
const KEPT: usize = 8;

/// The original parts that one item stands for.
#[derive(Clone, Copy)]
pub struct Contents {
    pub parts: usize,
    pub area: f64,
}

struct Entry {
    objective: Objective,
    layout: Layout,
}

pub struct Incumbent<'a> {
    instance: &'a Instance<'a>,
    clock: &'a Clock,
    listener: Listener<'a>,
    /// For each item.
    contents: Vec<Contents>,
    /// The best first. The first that was offered always stays.
    entries: Vec<Entry>,
    /// The solution behind the best layout.
    solution: Solution,
    improvements: usize,
    progress: Progress,
    pub bound: Option<LengthBound>,
}

impl<'a> Incumbent<'a> {
    pub fn new(instance: &'a Instance<'a>, clock: &'a Clock, contents: Vec<Contents>, listener: Listener<'a>) -> Self {
        Incumbent {
            instance,
            clock,
            listener,
            contents,
            entries: Vec::new(),
            solution: Solution::new(instance.required()),
            improvements: 0,
            progress: Progress { spent: 0.0, placed: 0, sheets: 0, density: 0.0 },
            bound: None,
        }
    }

    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Keeps a solution if none so far is better, and returns whether it has. One for only a share of the order is
    /// ignored.
    pub fn offer(&mut self, solution: &Solution, model: Option<&Model>) -> bool {
        if solution.allotted.is_some() {
            return false;
        }
        let layout = solution.layout(self.instance, model);
        let objective = Objective::of(self.instance, &layout);
        let is_best = self.entries.partition_point(|known| known.objective < objective) == 0;
        if is_best {
            self.record_progress(&layout);
            self.solution = solution.clone();
            self.entries.insert(0, Entry { objective, layout });
            // Each place keeps its layout twice as long as the place before, so that those kept differ.
            self.improvements += 1;
            if self.entries.len() > KEPT {
                self.entries.remove((1 + self.improvements.trailing_zeros() as usize).min(KEPT - 1));
            }
        }
        self.report();
        is_best
    }

    fn record_progress(&mut self, layout: &Layout) {
        let mut area = 0.0;
        self.progress.placed = 0;
        for sheet in &layout.sheets {
            for placed in &sheet.placements {
                self.progress.placed += sheet.repeat * self.contents[placed.item].parts;
                area += sheet.repeat as f64 * self.contents[placed.item].area;
            }
        }
        self.progress.sheets = piece_count(&layout.sheets);
        self.progress.density = if area > 0.0 { area / layout.usage(self.instance.problem).stock_area } else { 0.0 };
    }

    /// Tells the listener of the best layout.
    pub fn report(&mut self) {
        self.progress.spent = self.clock.progress();
        (self.listener)(self.progress, &|| self.entries.first().map(|best| best.layout.clone()).unwrap_or_default());
    }

    /// Whether all is placed on the only stock, as short as area and the longest part allow.
    pub fn is_optimal(&self) -> bool {
        let Some(Entry { objective, layout }) = self.entries.first() else { return false };
        if layout.unplaced.iter().any(|unplaced| self.instance.fits_somewhere(unplaced.item)) {
            return false;
        }
        let min_length = match piece_count(&layout.sheets) {
            0 => Some(0.0),
            sheets => self.bound.as_ref().and_then(|bound| bound.last_length(self.instance, sheets)),
        };
        min_length.is_some_and(|min_length| objective.length <= min_length + 0.01)
    }

    /// The best first.
    pub fn into_layouts(self) -> Vec<Layout> {
        self.entries.into_iter().map(|entry| entry.layout).collect()
    }
}
