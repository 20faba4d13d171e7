//! The paper's two constructive methods, over as many sheets as it takes.
//!
//! `hub` is the paper's own, and `trial` its baseline. They share the order of parts (here), the filling of a sheet
//! (`packer`) and how a part comes to rest (`partial_layout`).

mod boundary;
mod hub;
mod jigsaw;
mod packer;
mod part;
mod partial_layout;
mod spoke;
mod trial;
mod workspace;

use crate::problem::Demand;
use crate::sequence::{self, Filled};
use crate::{Item, Layout, Method, Options, Placement, Problem, Quantity, Reason, Sheet, Unplaced};
use packer::Packer;
use std::collections::HashMap;

/// Nests by [`Method::Trial`] if `options` say so, and otherwise by code matching.
pub(crate) fn nest(problem: &Problem, options: &Options) -> Layout {
    let mut planner = Planner { problem, packer: Packer::new(problem, options), filled: HashMap::new() };
    // Step 1 takes the largest and most complex contour first. The hull's area grows with both.
    let mut order: Vec<usize> = (0..problem.items.len()).collect();
    order.sort_by(|&a, &b| planner.packer.hull_area(b).total_cmp(&planner.packer.hull_area(a)));
    if options.method == Method::Auto && options.matches {
        planner.packer.find_jigsaw(&order);
    }
    let mut ranked = order.clone();
    ranked.sort_by_key(|&item| std::cmp::Reverse(problem.items[item].priority));

    let mut layout = planner.plan(&order);
    // Priority costs density, so it decides the order only when stock runs short.
    if ranked != order && layout.unplaced.iter().any(|unplaced| unplaced.reason == Reason::OutOfStock) {
        let by_priority = planner.plan(&ranked);
        if !planner.packer.is_cancelled() {
            layout = by_priority;
        }
    }
    ranked.retain(|&item| problem.items[item].quantity == Quantity::Fill);
    if !ranked.is_empty() {
        planner.add_fillers(&mut layout, &ranked);
    }
    layout
}

struct Planner<'a> {
    problem: &'a Problem,
    packer: Packer<'a>,
    /// Every sheet filled so far, since different plans meet the same ones.
    filled: HashMap<(usize, Vec<Demand>), Vec<Placement>>,
}

impl Planner<'_> {
    /// Fills sheet after sheet, with the items in `order`.
    fn plan(&mut self, order: &[usize]) -> Layout {
        let problem = self.problem;
        let required = problem.items.iter().map(Item::required).collect();
        let available = problem.stocks.iter().map(|stock| stock.quantity.unwrap_or(usize::MAX)).collect();
        let sequence =
            sequence::choose_stock(problem, required, available, |stock, pool| Some(self.fill(stock, order, pool)));
        let missing = order.iter().filter(|&&item| sequence.pool[item] > 0);
        let unplaced =
            missing.map(|&item| Unplaced { item, count: sequence.pool[item], reason: self.reason(item) }).collect();
        let sheets =
            sequence.sheets.into_iter().map(|filled| Sheet { repeat: filled.repeat, ..filled.sheet }).collect();
        Layout { sheets, unplaced, rejected: 0 }
    }

    fn fill(&mut self, stock: usize, order: &[usize], pool: &[usize]) -> Filled<Sheet> {
        let wanted: Vec<Demand> =
            order.iter().map(|&item| Demand { item, count: pool[item] }).filter(|demand| demand.count > 0).collect();
        let placements = self.filled.entry((stock, wanted.clone())).or_insert_with(|| self.packer.fill(stock, &wanted));
        let sheet = Sheet::new(stock, placements.clone());
        let items = placements.iter().map(|placed| placed.item).collect();
        Filled { length: sheet.used_length(self.problem), sheet, stock, items, repeat: usize::MAX }
    }

    fn reason(&self, item: usize) -> Reason {
        let fits = (0..self.problem.stocks.len()).any(|stock| self.packer.fits_alone(stock, item));
        if self.packer.is_cancelled() {
            Reason::Stopped
        } else if fits {
            Reason::OutOfStock
        } else {
            Reason::TooLarge
        }
    }

    /// Tops up every sheet. A job of nothing but fillers gets one sheet: the first kind that takes any.
    fn add_fillers(&self, layout: &mut Layout, fillers: &[usize]) {
        for sheet in &mut layout.sheets {
            self.packer.top_up(sheet, fillers);
        }
        if self.problem.items.iter().any(|item| item.required() > 0) {
            return;
        }
        for (index, stock) in self.problem.stocks.iter().enumerate() {
            if stock.quantity == Some(0) || stock.is_roll() {
                continue;
            }
            let mut sheet = Sheet::new(index, Vec::new());
            self.packer.top_up(&mut sheet, fillers);
            if !sheet.placements.is_empty() {
                layout.sheets.push(sheet);
                return;
            }
        }
    }
}
