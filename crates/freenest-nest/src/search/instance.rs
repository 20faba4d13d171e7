//! The problem, with what every stage needs to know of each part and each stock.

use super::start::fit::{self, Fit};
use crate::check::StockBounds;
use crate::collision::enclose;
use crate::collision::ring::{self, Ring};
use crate::{Item, Placement, Problem, Quantity};
use freenest_geometry::{Point, Rect, Shape};
use rayon::prelude::*;

const NOMINAL_PRICE: f64 = 1e-18;

pub struct Instance<'a> {
    pub problem: &'a Problem,
    pub parts: Vec<Metrics>,
    /// For each part, its area with the holes that no other could use.
    pub solid_areas: Vec<f64>,
    pub bounds: Vec<StockBounds>,
    /// For each part and each stock, a place for it alone there.
    pub fits: Vec<Vec<Option<Fit>>>,
}

/// The size of one part type.
pub struct Metrics {
    pub hull: Ring,
    /// The turn, in degrees, that gives it the smallest box.
    pub min_box_angle: f64,
    /// The share of that box which its outline fills.
    pub rectangularity: f64,
    /// The turn that makes it shortest in X, and its length then.
    pub narrowest_angle: f64,
    pub min_length: f64,
    /// Its area.
    pub area: f64,
    /// The area of its hull, with half the gap round it.
    pub footprint: f64,
}

impl Metrics {
    fn new(item: &Item, gap: f64) -> Metrics {
        let hull = enclose::hull(&item.shape);
        let hull_area = ring::ring_area(&hull);
        let perimeter = ring::edges(&hull).map(|(a, b)| a.distance(b)).sum::<f64>();
        // Both extremes have an edge of the hull flat against the box.
        let mut edges: Vec<Point> = ring::edges(&hull).map(|(a, b)| b - a).collect();
        edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let stride = edges.len().div_ceil(100).max(1);
        let tried = edges.iter().enumerate().filter(|(rank, _)| *rank < 60 || rank % stride == 0);
        let boxes: Vec<(f64, Rect)> = tried
            .map(|(_, edge)| -edge.angle().to_degrees())
            .map(|degrees| (degrees, turned_box(&hull, degrees, false)))
            .collect();
        // The small margin lets the longest edge win a tie, and keeps a part that is drawn square as it is.
        let minimise = |measure: fn(Rect) -> f64| {
            let mut best_angle = 0.0;
            let mut best = measure(Rect::around(hull.iter().copied()));
            for &(degrees, bbox) in &boxes {
                if measure(bbox) < best * (1.0 - 1e-7) {
                    best_angle = degrees;
                    best = measure(bbox);
                }
            }
            (best_angle, best)
        };
        let (flattest, height) = minimise(Rect::height);
        let (min_box_angle, box_area) = minimise(Rect::area);
        Metrics {
            min_box_angle,
            rectangularity: item.shape.outer.signed_area() / box_area,
            narrowest_angle: flattest + 90.0,
            min_length: height,
            area: item.shape.area(),
            footprint: hull_area + perimeter * gap / 2.0 + gap * gap * std::f64::consts::FRAC_PI_4,
            hull,
        }
    }
}

/// The box round points that are mirrored and turned.
pub fn turned_box(points: &[Point], degrees: f64, mirror: bool) -> Rect {
    Rect::around(points.iter().copied().map(fit::turn(degrees, mirror).transform()))
}

/// The shape whose room a part takes: without the holes that no part of `min_area` or more could use.
pub fn solid_shape(problem: &Problem, item: &Item, min_area: f64) -> Shape {
    /// More holes than this would slow every test of the part, and gain little.
    const MAX_HOLES: usize = 200;
    let mut holes: Vec<_> = problem.usable_holes(item, min_area).cloned().collect();
    holes.sort_by_cached_key(|hole| std::cmp::Reverse((-hole.signed_area()).to_bits()));
    holes.truncate(MAX_HOLES);
    Shape { outer: item.shape.outer.clone(), holes }
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem) -> Instance<'a> {
        let parts: Vec<Metrics> = problem.items.par_iter().map(|item| Metrics::new(item, problem.gap)).collect();
        let bounds: Vec<StockBounds> = (0..problem.stocks.len()).map(|stock| StockBounds::of(problem, stock)).collect();
        let fits_of = |(item, metrics): (&Item, &Metrics)| {
            let in_stock = |stock: usize| problem.stocks[stock].quantity != Some(0);
            let fit = |stock: usize| if in_stock(stock) { fit::alone(item, metrics, &bounds[stock]) } else { None };
            (0..bounds.len()).map(fit).collect()
        };
        let fits = problem.items.par_iter().zip(&parts).map(fits_of).collect();
        let min_area = problem.smallest_outline_area();
        let solid_areas = problem.items.iter().map(|item| solid_shape(problem, item, min_area).area()).collect();
        Instance { problem, parts, solid_areas, bounds, fits }
    }

    pub fn fits_somewhere(&self, item: usize) -> bool {
        self.fits[item].iter().any(Option::is_some)
    }

    /// How many of each part must and can be placed.
    pub fn required(&self) -> Vec<usize> {
        let count = |(index, item): (usize, &Item)| if self.fits_somewhere(index) { item.required() } else { 0 };
        self.problem.items.iter().enumerate().map(count).collect()
    }

    /// How many of each filler a piece of `stock` could hold at the most, if a roll ends at `length`.
    pub fn fillers(&self, stock: usize, length: f64) -> Vec<usize> {
        /// Keeps a tiny filler from making a sheet that no program could hold.
        const MAX_PER_SHEET: f64 = 200_000.0;
        let room = self.room(stock, length).area();
        let count = |item: usize| {
            let wanted = self.problem.items[item].quantity == Quantity::Fill && self.fits[item][stock].is_some();
            if wanted { (room / self.parts[item].area).ceil().min(MAX_PER_SHEET) as usize } else { 0 }
        };
        (0..self.parts.len()).map(count).collect()
    }

    pub fn is_filler(&self, item: usize) -> bool {
        self.problem.items[item].quantity == Quantity::Fill && self.fits_somewhere(item)
    }

    pub fn has_fillers(&self) -> bool {
        (0..self.parts.len()).any(|item| self.is_filler(item))
    }

    pub fn is_roll(&self, stock: usize) -> bool {
        self.problem.stocks[stock].is_roll()
    }

    /// The box that parts must stay in, with a roll cut off at `length`.
    pub fn room(&self, stock: usize, length: f64) -> Rect {
        let mut room = self.bounds[stock].usable;
        room.max.x = if self.is_roll(stock) { length } else { room.max.x };
        room
    }

    /// A length of roll that is sure to hold these parts.
    pub fn ample_length(&self, stock: usize, pool: &[usize]) -> f64 {
        let reach = |item: usize| {
            let bbox = Rect::around(self.parts[item].hull.iter().copied());
            bbox.min.distance(bbox.max) + 2.0 * self.problem.gap + 1.0
        };
        let parts: f64 =
            (0..pool.len()).filter(|&item| pool[item] > 0).map(|item| pool[item] as f64 * reach(item)).sum();
        self.problem.stocks[stock].clear_from(self.problem.gap) + parts
    }

    /// The item where it is known to fit on an empty piece of the stock.
    pub fn alone(&self, item: usize, stock: usize) -> Option<Placement> {
        self.fits[item][stock].map(|fit| Placement::new(item, fit.pose))
    }

    pub fn has_priorities(&self) -> bool {
        self.problem.items.windows(2).any(|pair| pair[0].priority != pair[1].priority)
    }

    /// For each part a factor from 1 to `max`, by which it outweighs many of the next lower priority.
    pub fn priority_weights(&self, max: f64) -> Vec<f64> {
        let priorities = self.problem.priorities();
        let base = max.powf(1.0 / priorities.len() as f64).min(1e4);
        let rank = |item: &Item| priorities.partition_point(|&priority| priority < item.priority) as i32;
        self.problem.items.iter().map(|item| base.powi(rank(item))).collect()
    }

    /// What the offcut of a sheet is worth, if its parts reach to `length`. Free stock gets a nominal price.
    pub fn offcut_value(&self, stock: usize, length: f64) -> f64 {
        let rules = &self.problem.stocks[stock];
        if self.is_roll(stock) {
            return f64::MAX;
        }
        let [_, _, margin, _] = rules.margin.sides();
        let share = length / (self.bounds[stock].usable.max.x + margin);
        rules.cost_at(0.0).max(NOMINAL_PRICE * self.bounds[stock].usable.area()) * (1.0 - share)
    }

    /// The area of a pool of parts.
    pub fn area_of(&self, pool: &[usize]) -> f64 {
        pool.iter().zip(&self.parts).map(|(&count, part)| count as f64 * part.area).sum()
    }

    /// The parts of a pool, largest first, or by priority before that.
    pub fn ranked(&self, pool: &[usize], by_priority: bool) -> Vec<usize> {
        let priority = |item: usize| if by_priority { self.problem.items[item].priority } else { 0 };
        let mut items: Vec<usize> = (0..pool.len()).filter(|&item| pool[item] > 0).collect();
        items.sort_by(|&a, &b| {
            priority(b).cmp(&priority(a)).then(self.parts[b].footprint.total_cmp(&self.parts[a].footprint))
        });
        items
    }
}
