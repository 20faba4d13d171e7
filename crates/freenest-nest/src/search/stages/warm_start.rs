//! The layout that the problem starts with, as a solution that the search can move.

use super::{Context, has_movable_last_sheet};
use crate::collision::RIGHT;
use crate::search::model::Model;
use crate::search::separate::separated;
use crate::search::solution::{Bin, Solution};

/// The shares of its length that the last sheet may gain, as its parts are moved apart by the skin.
const EXTRA_LENGTHS: [f32; 3] = [0.002, 0.01, 0.03];

/// `None` unless the start holds every required part, and those on its last sheet can be moved.
pub fn load(cx: Context, model: &Model) -> Option<Solution> {
    let problem = cx.instance.problem;
    let mut solution = Solution::new(cx.instance.required());
    for (sheet, number) in problem.start.iter().zip(1..) {
        let required = sheet.placements.iter().filter(|placed| problem.items[placed.item].required() > 0);
        let exact = Bin { exact: required.copied().collect(), repeat: sheet.repeat, ..Bin::empty(sheet.stock) };
        let is_ordered = |(&count, &left): (&usize, &usize)| count * sheet.repeat <= left;
        let has_stock = solution.stock_left(cx.instance, sheet.stock) >= sheet.repeat;
        if has_stock
            && !exact.is_empty()
            && exact.counts(solution.pool.len()).iter().zip(&solution.pool).all(is_ordered)
        {
            solution.push(made_movable(cx, model, &exact, number == problem.start.len()).unwrap_or(exact));
        }
    }
    if solution.is_complete() && has_movable_last_sheet(&solution) { Some(solution) } else { None }
}

fn made_movable(cx: Context, model: &Model, exact: &Bin, is_last: bool) -> Option<Bin> {
    let bin = exact.with_all_movable(model);
    let edge = model.containers[bin.stock].walls[RIGHT];
    let walls = EXTRA_LENGTHS.map(|share| (bin.reach(model) * (1.0 + share)).min(edge));
    let walls = if is_last || edge.is_infinite() { &walls[..] } else { &[edge] };
    walls.iter().find_map(|&right| separated(model, &bin, right, 0.0, cx.clock))
}
