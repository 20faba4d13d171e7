//! The best layouts so far, and whether the best can be bettered.

use super::clock::Clock;
use super::order::Order;
use crate::{Layout, Problem, Progress, Quantity};

/// Layouts kept in case the best fails the exact check.
const KEPT: usize = 8;

/// What makes a layout worse, the gravest first.
fn demerits(problem: &Problem, layout: &Layout) -> Vec<f64> {
    let mut priorities: Vec<i32> = problem.items.iter().map(|item| item.priority).collect();
    priorities.sort_unstable_by(|a, b| b.cmp(a));
    priorities.dedup();
    let area = |item: usize| problem.items[item].shape.area();
    let missing = |priority: &i32| {
        let unplaced = layout.unplaced.iter().filter(|unplaced| problem.items[unplaced.item].priority == *priority);
        unplaced.map(|unplaced| unplaced.count as f64 * area(unplaced.item)).sum::<f64>().round()
    };
    // An order of fillers alone is better served by one sheet than by none.
    let (mut cost, mut filled, mut length) = (if layout.sheets.is_empty() { f64::INFINITY } else { 0.0 }, 0.0, 0.0);
    for (index, sheet) in layout.sheets.iter().enumerate() {
        let stock = &problem.stocks[sheet.stock];
        if index + 1 == layout.sheets.len() || matches!(stock.form, crate::StockForm::Roll { .. }) {
            length = sheet.used_length(problem);
        }
        cost += sheet.repeat as f64 * stock.cost_at(length);
        let fillers = sheet.placements.iter().filter(|placed| problem.items[placed.item].quantity == Quantity::Fill);
        filled += sheet.repeat as f64 * fillers.map(|placed| area(placed.item)).sum::<f64>();
    }
    // Rounded, so that the order of a sum cannot decide between equal costs.
    priorities.iter().map(missing).chain([f64::from(cost as f32), -filled.round(), length]).collect()
}

pub struct Incumbent<'a> {
    problem: &'a Problem,
    /// The best first. The first that was offered always stays.
    layouts: Vec<(Vec<f64>, Layout)>,
    improvements: usize,
    progress: Progress,
    on_progress: &'a (dyn Fn(Progress) + Sync),
    /// How many parts each item stands for, and their area.
    contents: Vec<(usize, f64)>,
}

impl<'a> Incumbent<'a> {
    pub fn new(
        problem: &'a Problem,
        contents: Vec<(usize, f64)>,
        on_progress: &'a (dyn Fn(Progress) + Sync),
    ) -> Incumbent<'a> {
        let progress = Progress { spent: 0.0, placed: 0, sheets: 0, density: 0.0 };
        Incumbent { problem, layouts: Vec::new(), improvements: 0, progress, on_progress, contents }
    }

    /// What makes a layout worse than another. Less is better.
    pub fn demerits(&self, layout: &Layout) -> Vec<f64> {
        demerits(self.problem, layout)
    }

    /// Keeps a layout if none so far is better, and returns whether it is.
    pub fn offer(&mut self, layout: Layout, clock: &Clock) -> bool {
        let demerits = demerits(self.problem, &layout);
        let rank = self.layouts.partition_point(|known| known.0 < demerits);
        if rank == 0 {
            let parts = || {
                layout
                    .sheets
                    .iter()
                    .flat_map(|sheet| sheet.placements.iter().map(|placed| (sheet.repeat, self.contents[placed.item])))
            };
            self.progress.placed = parts().map(|(repeat, (count, _))| repeat * count).sum();
            self.progress.sheets = layout.sheets.iter().map(|sheet| sheet.repeat).sum();
            let area: f64 = parts().map(|(repeat, (_, area))| repeat as f64 * area).sum();
            self.progress.density = if area > 0.0 { area / layout.stock_area(self.problem) } else { 0.0 };
            self.layouts.insert(0, (demerits, layout));
            // Each place keeps its layout twice as long as the place before, so that those kept differ.
            self.improvements += 1;
            if self.layouts.len() > KEPT {
                self.layouts.remove((1 + self.improvements.trailing_zeros() as usize).min(KEPT - 1));
            }
        }
        self.report(clock);
        rank == 0
    }

    pub fn report(&mut self, clock: &Clock) {
        self.progress.spent = clock.spent();
        (self.on_progress)(self.progress);
    }

    /// Whether no layout could be better: all is placed on the only stock, as short as area and the longest part allow.
    pub fn is_optimal(&self, order: &Order, least_length: impl Fn(&Layout) -> Option<f64>) -> bool {
        self.layouts.first().is_some_and(|(demerits, layout)| {
            let is_whole = layout.unplaced.iter().all(|unplaced| !order.fits_somewhere(unplaced.item));
            is_whole && least_length(layout).is_some_and(|least| demerits[demerits.len() - 1] <= least + 0.01)
        })
    }

    /// The best first.
    pub fn into_layouts(self) -> Vec<Layout> {
        self.layouts.into_iter().map(|(_, layout)| layout).collect()
    }
}
