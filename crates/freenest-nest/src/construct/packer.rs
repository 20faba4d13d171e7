//! Filling one sheet, in the same order for both methods.

use super::hub::{HubAndSpoke, turn_onto_stock};
use super::part::PreparedPart;
use super::partial_layout::{PartialLayout, Position};
use super::spoke::Ranking;
use super::workspace::Workspace;
use super::{jigsaw, trial};
use crate::collision::ring::ring_area;
use crate::problem::Demand;
use crate::{Method, Options, Placement, Problem, Sheet};
use std::sync::atomic::Ordering;

/// Cells across a median part, and across the thickness of a thin one. More see tighter fits, and are slower.
const CELLS_ACROSS_PART: f64 = 16.0;
const CELLS_ACROSS_THICKNESS: f64 = 2.5;

/// The finest step of angle that the trial method takes, in degrees.
const FINEST_STEP: f64 = 0.1;

/// The density at which a roll is first assumed to fill. If that is too high, it is made twice as long.
const ROLL_DENSITY: f64 = 0.5;

/// The most fillers of one type on a sheet.
const MAX_FILLERS: usize = 100_000;

/// Parts that would cover less than this share of a sheet will all fit, so what counts is the length that they use.
const ALL_FIT_DENSITY: f64 = 0.7;

/// The problem's parts, prepared.
pub(super) struct Packer<'a> {
    problem: &'a Problem,
    options: &'a Options,
    parts: Vec<PreparedPart>,
    cell: f64,
    /// Parts that interlock, to be tried as one.
    jigsaw: Vec<Placement>,
}

/// Either method, part-way through a sheet.
enum Placer<'a> {
    Trial(PartialLayout<'a>, f64),
    CodeMatch(HubAndSpoke<'a>),
}

impl<'a> Placer<'a> {
    fn layout(&mut self) -> &mut PartialLayout<'a> {
        match self {
            Placer::Trial(layout, _) => layout,
            Placer::CodeMatch(method) => &mut method.anchored,
        }
    }

    fn add(&mut self, part: &'a PreparedPart) -> bool {
        match self {
            Placer::Trial(layout, step) => trial::place_lowest(layout, part, *step),
            Placer::CodeMatch(method) => method.connect(part),
        }
    }
}

impl<'a> Packer<'a> {
    pub(super) fn new(problem: &'a Problem, options: &'a Options) -> Packer<'a> {
        let cell = cell_for(problem);
        let part = |(index, item)| PreparedPart::new(index, item, problem.gap, problem.part_in_part, cell);
        Packer {
            problem,
            options,
            parts: problem.items.iter().enumerate().map(part).collect(),
            cell,
            jigsaw: Vec::new(),
        }
    }

    /// Looks for parts that interlock, among the first of `order`.
    pub(super) fn find_jigsaw(&mut self, order: &[usize]) {
        self.jigsaw = jigsaw::assemble(self.problem, order, self.cell, || self.is_cancelled());
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.options.cancel.load(Ordering::Relaxed)
    }

    /// The area of an item's convex hull.
    pub(super) fn hull_area(&self, item: usize) -> f64 {
        ring_area(&self.parts[item].faces[0].body.view.hull)
    }

    /// Whether one copy of `item` fits on an empty piece of `stock`.
    pub(super) fn fits_alone(&self, stock: usize, item: usize) -> bool {
        let length = self.clear_from(stock).map_or(f64::INFINITY, |start| start + 2.0 * self.span(item));
        Workspace::of(self.problem, stock, length, self.cell).is_some_and(|workspace| {
            let mut layout = PartialLayout::new(self.problem, &workspace);
            let part = &self.parts[item];
            !self.is_cancelled()
                && (trial::place_lowest(&mut layout, part, 90.0) || trial::place_alone(&mut layout, part))
        })
    }

    /// As many of `wanted`, in order, as fit on one piece of `stock`.
    pub(super) fn fill(&self, stock: usize, wanted: &[Demand]) -> Vec<Placement> {
        let Some(start) = self.clear_from(stock) else { return self.fill_empty(stock, f64::INFINITY, wanted) };
        let width = self.problem.stocks[stock].form.outline(1.0).bbox().height();
        let mut length = self.area_of(wanted) / width / ROLL_DENSITY + 2.0 * self.longest(wanted);
        let mut wanted = wanted.to_vec();
        let total_span: f64 = wanted.iter().map(|&Demand { item, count }| self.span(item) * count as f64).sum();
        loop {
            let placed = self.fill_empty(stock, start + length, &wanted);
            let count = |item: usize| placed.iter().filter(|placement| placement.item == item).count();
            wanted.retain(|demand| count(demand.item) > 0 || self.fits_alone(stock, demand.item));
            let is_whole = placed.len() >= wanted.iter().map(|demand| demand.count).sum();
            if is_whole || length > 2.0 * total_span || self.is_cancelled() {
                return placed;
            }
            length *= 2.0;
        }
    }

    /// Adds as many of each of `fillers` as fit in the room left. A roll gets no longer.
    pub(super) fn top_up(&self, sheet: &mut Sheet, fillers: &[usize]) {
        let is_roll = self.problem.stocks[sheet.stock].is_roll();
        let length = if is_roll { sheet.used_length(self.problem) } else { f64::INFINITY };
        let wanted: Vec<_> = fillers.iter().map(|&item| Demand { item, count: MAX_FILLERS }).collect();
        sheet.placements = self.fill_within(sheet.stock, length, &sheet.placements, &wanted);
    }

    /// The better of the sheets with and without the jigsaw.
    fn fill_empty(&self, stock: usize, length: f64, wanted: &[Demand]) -> Vec<Placement> {
        let plain = Sheet::new(stock, self.fill_within(stock, length, &[], wanted));
        let mut rest = wanted.to_vec();
        let fixed = self.place_jigsaws(stock, length, &mut rest);
        if fixed.is_empty() {
            return plain.placements;
        }
        let problem = self.problem;
        let joined = Sheet::new(stock, self.fill_within(stock, length, &fixed, &rest));
        let is_whole =
            |sheet: &Sheet| sheet.placements.len() == wanted.iter().map(|demand| demand.count).sum::<usize>();
        let are_equals =
            wanted.iter().all(|demand| problem.items[demand.item].priority == problem.items[wanted[0].item].priority);
        let is_better = match (is_whole(&joined), is_whole(&plain)) {
            (true, true) => joined.used_length(problem) < plain.used_length(problem),
            (false, false) => are_equals && joined.part_area(problem) > plain.part_area(problem),
            (is_whole, _) => is_whole,
        };
        if is_better { joined.placements } else { plain.placements }
    }

    /// As much of the jigsaw as fits, as often as it does. Its parts are taken from `wanted`.
    fn place_jigsaws(&self, stock: usize, length: f64, wanted: &mut Vec<Demand>) -> Vec<Placement> {
        let mut anchored = Vec::new();
        let mut size = self.jigsaw.len();
        if size <= 1 {
            return anchored;
        }
        let Some(workspace) = Workspace::of(self.problem, stock, length, self.cell) else { return anchored };
        while size > 1 && !self.is_cancelled() {
            let mut rest = wanted.clone();
            let mut cluster = Vec::new();
            for placed in &self.jigsaw[..size] {
                if let Some(demand) = rest.iter_mut().find(|demand| demand.item == placed.item && demand.count > 0) {
                    demand.count -= 1;
                    cluster.push(Position::at(&self.parts[placed.item], &placed.pose));
                }
            }
            if cluster.len() > 1
                && let Some((layout, _)) =
                    turn_onto_stock(&cluster, self.layout_with(&workspace, &anchored), Ranking::SHORT)
            {
                anchored.extend(layout.placements().split_off(anchored.len()));
                *wanted = rest;
            } else {
                size = size * 4 / 5;
            }
        }
        anchored
    }

    fn layout_with<'b>(&'b self, workspace: &'b Workspace, fixed: &[Placement]) -> PartialLayout<'b> {
        let mut layout = PartialLayout::new(self.problem, workspace);
        for placed in fixed {
            layout.restore(&self.parts[placed.item], &placed.pose);
        }
        layout
    }

    fn fill_within(&self, stock: usize, length: f64, fixed: &[Placement], wanted: &[Demand]) -> Vec<Placement> {
        let Some(workspace) = Workspace::of(self.problem, stock, length, self.cell) else { return fixed.to_vec() };
        let open;
        let layout = self.layout_with(&workspace, fixed);
        let mut placer = match self.options.method {
            Method::Trial { step } => {
                Placer::Trial(layout, if step > FINEST_STEP { step.min(360.0) } else { FINEST_STEP })
            }
            _ => {
                let is_ample = length.is_finite() || self.area_of(wanted) < ALL_FIT_DENSITY * workspace.window.area();
                open = workspace.round_hub(self.longest(wanted));
                Placer::CodeMatch(HubAndSpoke::new(
                    layout,
                    &open,
                    if is_ample { Ranking::SHORT } else { Ranking::FULL },
                ))
            }
        };
        let mut is_empty = fixed.is_empty();
        for &Demand { item, count } in wanted {
            let part = &self.parts[item];
            for _ in 0..count {
                if self.is_cancelled() || !(placer.add(part) || (is_empty && trial::place_alone(placer.layout(), part)))
                {
                    break;
                }
                is_empty = false;
            }
        }
        fixed.iter().copied().chain(placer.layout().placements().into_iter().skip(fixed.len())).collect()
    }

    /// If `stock` is a roll, the X beyond which nothing is in the way.
    fn clear_from(&self, stock: usize) -> Option<f64> {
        let stock = &self.problem.stocks[stock];
        if stock.is_roll() { Some(stock.clear_from(0.0)) } else { None }
    }

    /// The most length that an item can take.
    fn span(&self, item: usize) -> f64 {
        let body = &self.parts[item].faces[0].body;
        2.0 * (body.radius + body.view.inflation)
    }

    fn longest(&self, wanted: &[Demand]) -> f64 {
        wanted.iter().map(|&Demand { item, .. }| self.span(item)).fold(0.0, f64::max)
    }

    /// The area that parts take with their share of the gap.
    fn area_of(&self, wanted: &[Demand]) -> f64 {
        let area = |item: usize| {
            let body = &self.parts[item].faces[0].body;
            body.size.powi(2) + body.view.inflation * (body.perimeter + 3.0 * body.view.inflation)
        };
        wanted.iter().map(|&Demand { item, count }| area(item) * count as f64).sum()
    }
}

/// A cell fine enough to see all but the thinnest tenth of the part types, and the shape of a median one.
fn cell_for(problem: &Problem) -> f64 {
    let quantile = |measure: fn(f64, f64) -> f64, share: f64| {
        let of = |item: &crate::Item| measure(item.shape.outer.signed_area(), item.shape.outer.length());
        let mut values: Vec<f64> = problem.items.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        values.get((values.len() as f64 * share) as usize).map_or(1.0, |value| value + problem.gap)
    };
    let size = quantile(|area, _| area.sqrt(), 0.49);
    let thickness = quantile(|area, length| 2.0 * area / length, 0.1);
    (size / CELLS_ACROSS_PART).min(thickness / CELLS_ACROSS_THICKNESS)
}
