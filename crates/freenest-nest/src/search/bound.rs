//! Lower bounds on the stock that an order needs.

use super::instance::{Instance, solid_shape};
use super::start::fit::{box_turns, true_box};
use crate::collision::enclose;
use crate::collision::ring::{self};
use crate::problem::smallest_outline_area;
use crate::{Item, Problem, Rotation, StockForm};
use freenest_geometry::Contour;
use rayon::prelude::*;

/// The area that a part takes from others: itself, half the gap round it, and the holes that nothing can use.
fn claimed_area(problem: &Problem, item: &Item, min_area: f64) -> f64 {
    let shape = solid_shape(problem, item, min_area);
    // Holes beyond those that the search would use may still be used by a better one.
    let others: f64 = problem.usable_holes(item, min_area).map(Contour::signed_area).sum::<f64>()
        - shape.holes.iter().map(Contour::signed_area).sum::<f64>();
    let grown =
        || enclose::buffered(&shape, problem.gap / 2.0, 0.02).iter().map(|ring| ring::ring_area(ring)).sum::<f64>();
    others + if problem.gap > 0.0 { grown().max(shape.area()) } else { shape.area() }
}

/// The area that `counts` of each part take.
pub fn claimed_total(problem: &Problem, counts: &[usize]) -> f64 {
    let wanted = || problem.items.iter().zip(counts).filter(|(_, count)| **count > 0);
    let min_area = smallest_outline_area(wanted().map(|(item, _)| item));
    let areas: Vec<f64> = wanted()
        .collect::<Vec<_>>()
        .par_iter()
        .map(|(item, count)| **count as f64 * claimed_area(problem, item, min_area))
        .collect();
    areas.iter().sum()
}

/// The most area that parts, with half the gap round them, can take on one piece of a stock. A roll has no limit.
pub fn capacity(instance: &Instance, stock: usize) -> f64 {
    let rules = &instance.problem.stocks[stock];
    let half_gap = instance.problem.gap / 2.0;
    let boxed = instance.bounds[stock].usable.grown(half_gap).area();
    let StockForm::Irregular(shape) = &rules.form else { return boxed };
    let rings = enclose::buffered(shape, half_gap - rules.margin.at_irregular_edge() + 0.02, 0.02);
    boxed.min(rings.iter().map(|ring| ring::ring_area(ring)).sum())
}

/// See [`super::lower_bound`].
pub fn sheets_used(instance: &Instance) -> Option<f64> {
    let problem = instance.problem;
    let largest = (0..problem.stocks.len()).map(|stock| capacity(instance, stock)).reduce(f64::max)?;
    if !(largest.is_finite() && largest > 0.0) {
        return None;
    }
    let claimed = claimed_total(problem, &instance.required());
    let full = (claimed / largest - 1e-9).floor().max(0.0);
    let rest = claimed - full * largest;
    // The last piece counts as it does in a layout: by how far along it the parts reach.
    let share_of = |stock: usize| {
        let room = instance.bounds[stock].usable;
        let length = room.min.x + rest / (room.height() + problem.gap) - problem.gap;
        (length / problem.stocks[stock].form.outline(0.0).bbox().max.x).clamp(0.0, 1.0)
    };
    Some(if rest > 0.0 { full + (0..problem.stocks.len()).map(share_of).fold(1.0, f64::min) } else { full })
}

/// What no layout on the only kind of stock can beat.
pub struct LengthBound {
    /// The length of room that the parts' area takes, and the length of the longest part.
    by_area: f64,
    longest: f64,
}

impl LengthBound {
    /// `None` unless there is one kind of stock.
    pub fn of(instance: &Instance) -> Option<LengthBound> {
        let [bounds] = instance.bounds.as_slice() else { return None };
        let required = instance.required();
        let shortest = |index: usize| {
            let item = &instance.problem.items[index];
            let metrics = &instance.parts[index];
            let lengths = box_turns(item, metrics).into_iter().map(|turn| true_box(item, &turn));
            match item.rotation {
                Rotation::Free => metrics.min_length,
                _ => lengths
                    .filter(|bbox| bbox.height() <= bounds.usable.height() + 0.01)
                    .map(|bbox| bbox.width())
                    .fold(f64::MAX, f64::min),
            }
        };
        let longest = (0..required.len()).filter(|&item| required[item] > 0).map(shortest).fold(0.0, f64::max);
        Some(LengthBound {
            by_area: claimed_total(instance.problem, &required) / (bounds.usable.height() + instance.problem.gap),
            longest,
        })
    }

    /// The least used length of the last of `sheets`, unless fewer sheets might do.
    pub fn last_length(&self, instance: &Instance, sheets: usize) -> Option<f64> {
        let room = instance.bounds[0].usable;
        let gap = instance.problem.gap;
        if sheets <= 1 {
            return Some(room.min.x + self.longest.max(self.by_area - gap));
        }
        let rest = self.by_area - (sheets - 1) as f64 * (room.width() + gap);
        if rest > 0.0 { Some(room.min.x + rest - gap) } else { None }
    }
}
