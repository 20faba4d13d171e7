//! The paper's two constructive methods, over as many sheets as it takes.
//!
//! `hub` is the paper's own, and `trial` its baseline. They share the order of parts (here), the filling of a sheet
//! (`sheet`) and the collision code (`board`).

mod board;
mod frontier;
mod hub;
mod jigsaw;
mod piece;
mod room;
mod sheet;
mod spoke;
mod trial;

use crate::{Layout, Method, Options, Placement, Problem, Quantity, Reason, Sheet, StockForm, Unplaced};
use sheet::Packer;
use std::collections::HashMap;

/// Besides taking the best value sheet by sheet, a plan is tried that starts with each of this many kinds of stock.
const FAVOURITES: usize = 4;

/// Items and how many of each, in the order that they are placed.
type Wanted = Vec<(usize, usize)>;

/// Nests by [`Method::Trial`](crate::Method::Trial) if `options` say so, and otherwise by code matching.
pub(crate) fn nest(problem: &Problem, options: &Options) -> Layout {
    let mut planner = Planner { problem, packer: Packer::new(problem, options), filled: HashMap::new() };
    // Step 1 takes the largest and most complex contour first. The hull's area grows with both.
    let mut order: Vec<usize> = (0..problem.items.len()).collect();
    order.sort_by(|&a, &b| planner.packer.bulk(b).total_cmp(&planner.packer.bulk(a)));
    if options.method == Method::Auto && options.matches {
        planner.packer.find_jigsaw(&order);
    }
    let mut ranked = order.clone();
    ranked.sort_by_key(|&item| std::cmp::Reverse(problem.items[item].priority));

    let mut layout = planner.cheapest(&order);
    // Priority costs density, so it decides the order only when stock runs short.
    if ranked != order && layout.unplaced.iter().any(|unplaced| unplaced.reason == Reason::OutOfStock) {
        let by_priority = planner.cheapest(&ranked);
        layout = if planner.packer.is_cancelled() { layout } else { by_priority };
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
    filled: HashMap<(usize, Wanted), Vec<Placement>>,
}

impl Planner<'_> {
    /// The plan that places the most, by priority, and then costs the least.
    fn cheapest(&mut self, order: &[usize]) -> Layout {
        let problem = self.problem;
        let kinds = if problem.stocks.len() > 1 { problem.stocks.len().min(FAVOURITES) } else { 0 };
        let favourites = [None].into_iter().chain((0..kinds).map(Some));
        let plans = favourites.map(|favourite| {
            let layout = self.plan(order, favourite);
            let missing = |item: &usize| layout.unplaced.iter().find(|it| it.item == *item).map_or(0, |it| it.count);
            let cost: f64 = layout.sheets.iter().map(|sheet| cost(problem, sheet) * sheet.repeat as f64).sum();
            (order.iter().map(missing).collect::<Vec<_>>(), cost, layout)
        });
        plans.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|plan| plan.2).unwrap_or_default()
    }

    /// Fills sheet after sheet: of the `favourite` stock while it takes anything, else of the best value.
    fn plan(&mut self, order: &[usize], favourite: Option<usize>) -> Layout {
        let problem = self.problem;
        let mut wanted: Wanted = order.iter().map(|&item| (item, problem.items[item].required())).collect();
        let mut in_store: Vec<usize> = problem.stocks.iter().map(|kind| kind.quantity.unwrap_or(usize::MAX)).collect();
        let mut sheets = Vec::new();
        loop {
            wanted.retain(|entry| entry.1 > 0);
            let available = (0..in_store.len()).filter(|&stock| in_store[stock] > 0 && !wanted.is_empty());
            let offers: Vec<Sheet> = available.filter_map(|stock| self.fill(stock, &wanted)).collect();
            let price = |sheet: &Sheet| cost(problem, sheet) / sheet.part_area(problem);
            // A plan may leave its favourite for a sheet that ends the job for less.
            let is_last = |sheet: &Sheet| sheet.placements.len() == wanted.iter().map(|entry| entry.1).sum::<usize>();
            let is_wanted = |sheet: &Sheet| favourite.is_some() && (Some(sheet.stock) == favourite || is_last(sheet));
            let best =
                offers.into_iter().min_by(|a, b| is_wanted(b).cmp(&is_wanted(a)).then(price(a).total_cmp(&price(b))));
            let Some(mut sheet) = best else { break };
            let mut copies = vec![0; problem.items.len()];
            sheet.placements.iter().for_each(|placed| copies[placed.item] += 1);
            let repeats = wanted.iter().filter_map(|&(item, count)| count.checked_div(copies[item]));
            sheet.repeat = repeats.fold(in_store[sheet.stock], usize::min);
            wanted.iter_mut().for_each(|(item, count)| *count -= copies[*item] * sheet.repeat);
            in_store[sheet.stock] -= sheet.repeat;
            sheets.push(sheet);
        }
        let unplaced =
            wanted.iter().map(|&(item, count)| Unplaced { item, count, reason: self.reason(item) }).collect();
        Layout { sheets, unplaced }
    }

    fn fill(&mut self, stock: usize, wanted: &Wanted) -> Option<Sheet> {
        let placements = self.filled.entry((stock, wanted.clone())).or_insert_with(|| self.packer.fill(stock, wanted));
        (!placements.is_empty()).then(|| Sheet::new(stock, placements.clone()))
    }

    fn reason(&self, item: usize) -> Reason {
        let fits = (0..self.problem.stocks.len()).any(|stock| self.packer.fits_alone(stock, item));
        match fits {
            _ if self.packer.is_cancelled() => Reason::Stopped,
            true => Reason::OutOfStock,
            false => Reason::TooLarge,
        }
    }

    /// Tops up every sheet. A job of nothing but fillers gets one sheet: the first kind that takes any.
    fn add_fillers(&self, layout: &mut Layout, fillers: &[usize]) {
        layout.sheets.iter_mut().for_each(|sheet| self.packer.top_up(sheet, fillers));
        if self.problem.items.iter().all(|item| item.required() == 0) {
            let kinds = self.problem.stocks.iter().enumerate();
            let finite =
                kinds.filter(|(_, kind)| kind.quantity != Some(0) && !matches!(kind.form, StockForm::Roll { .. }));
            let filled = finite.map(|(stock, _)| {
                let mut sheet = Sheet::new(stock, Vec::new());
                self.packer.top_up(&mut sheet, fillers);
                sheet
            });
            layout.sheets.extend(filled.filter(|sheet| !sheet.placements.is_empty()).take(1));
        }
    }
}

fn cost(problem: &Problem, sheet: &Sheet) -> f64 {
    problem.stocks[sheet.stock].cost_at(sheet.used_length(problem))
}
