//! What the search minimises.

use super::instance::Instance;
use super::model::Model;
use super::solution::Solution;
use crate::{Layout, Placement, Rotation};

/// A part that fills this share of its box is a panel.
pub const PANEL_RECTANGULARITY: f64 = 0.9;
/// The share of the last sheet's length that tilting all its parts must save: if they are panels, and otherwise.
const PANEL_TILT: f64 = 0.01;
const OTHER_TILT: f64 = 0.0003;

/// Less is better, in the order of the fields. Sums are rounded, so that their order cannot decide between equals.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Objective {
    /// The area of the unplaced parts of each priority, the highest first.
    missing: Vec<f64>,
    cost: f32,
    /// The area of the fillers, negated.
    unfilled: f64,
    /// The price of what is used up: all but the last sheet's offcut.
    spent: f32,
    /// The area of that, which decides where stock is free.
    consumed: f64,
    /// Where the parts on the last sheet end.
    pub length: f64,
}

impl Objective {
    pub fn of(instance: &Instance, layout: &Layout) -> Objective {
        let problem = instance.problem;
        let area = |item: usize| instance.parts[item].area;
        // An order of fillers alone is better served by one sheet than by none.
        let mut cost = if layout.sheets.is_empty() { f64::INFINITY } else { 0.0 };
        let mut spent = 0.0;
        let mut consumed = 0.0;
        let mut length = 0.0;
        let parts = layout.sheets.iter().map(|sheet| sheet.placements.len()).sum::<usize>() as f64;
        let tilts = layout.sheets.iter().flat_map(|sheet| &sheet.placements).map(|placed| tilt_of(instance, placed));
        let surcharge = 1.0 + tilts.sum::<f64>() / parts;
        for (sheet, number) in layout.sheets.iter().zip(1..) {
            let stock = &problem.stocks[sheet.stock];
            let repeat = sheet.repeat as f64;
            let is_last = number == layout.sheets.len();
            if is_last || instance.is_roll(sheet.stock) {
                length = sheet.used_length(problem);
            }
            let charged = if is_last { length * surcharge } else { length };
            let outline = stock.form.outline(charged);
            let pieces = if is_last { repeat - 1.0 + charged / outline.bbox().max.x } else { repeat };
            cost += repeat * stock.cost_at(charged);
            spent += pieces * stock.cost_at(charged);
            consumed += pieces * outline.area();
        }
        let missing = layout.unplaced_areas(problem, area).into_iter().map(f64::round).collect();
        let filled = layout.filler_area(problem, area);
        Objective { missing, cost: cost as f32, unfilled: -filled.round(), spent: spent as f32, consumed, length }
    }
}

fn tilt_of(instance: &Instance, placed: &Placement) -> f64 {
    let metrics = &instance.parts[placed.item];
    let min_box_angle = if placed.pose.mirror { -metrics.min_box_angle } else { metrics.min_box_angle };
    let off_square = ((placed.pose.rotation - min_box_angle + 45.0).rem_euclid(90.0) - 45.0).abs();
    if off_square < 1e-7 || instance.problem.items[placed.item].rotation != Rotation::Free {
        0.0
    } else if metrics.rectangularity > PANEL_RECTANGULARITY {
        PANEL_TILT
    } else {
        OTHER_TILT
    }
}

/// The better of two solutions. The first wins a tie.
pub fn better_of(model: &Model, first: Option<Solution>, second: Solution) -> Solution {
    let Some(first) = first else { return second };
    let objective = |solution: &Solution| Objective::of(model.instance, &solution.layout(model.instance, Some(model)));
    if objective(&second) < objective(&first) { second } else { first }
}
