//! Fillers: as many as fit in the room that the required parts leave on their sheets.

use super::Context;
use super::rectangles::ruin_and_recreate;
use crate::rectangles;
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::sheet_filler::{SheetFiller, profits};
use crate::search::solution::{Bin, Solution};
use crate::search::start::greedy::Greedy;
use crate::search::start::lattice::Lattices;
use fastrand::Rng;

/// The share of the time in which fillers are searched as boxes, where true shapes follow.
const BOX_SHARE: f64 = 0.15;

/// Adds fillers to the best solution. With no required parts, that is one piece of the first sheet that takes any.
pub fn add_fillers(cx: Context, model: Option<&Model>, incumbent: &mut Incumbent, rng: &mut Rng) {
    let Context { instance, clock, .. } = cx;
    let mut solution = incumbent.solution().clone();
    if solution.bins.is_empty() {
        let takes_any =
            |&stock: &usize| !instance.is_roll(stock) && instance.fillers(stock, 0.0).iter().any(|&count| count > 0);
        if let Some(stock) = (0..instance.bounds.len()).find(takes_any) {
            solution.bins.push(Bin::empty(stock));
        }
    }
    // Fillers do not make a roll longer.
    let mut lengths = vec![f64::MAX; instance.bounds.len()];
    for bin in &solution.bins {
        let own = if instance.is_roll(bin.stock) {
            bin.sheet(model).used_length(instance.problem)
        } else {
            instance.bounds[bin.stock].usable.max.x
        };
        lengths[bin.stock] = lengths[bin.stock].min(own);
    }
    let mut lattices = None;
    if let (Some(model), Some(bin)) = (model, solution.bins.first()) {
        lattices = Lattices::find(model, &instance.fillers(bin.stock, lengths[bin.stock]));
    }

    let boxes_end = clock.part_way(if model.is_some() { BOX_SHARE } else { 1.0 }, 1.0);
    for (bins_left, bin) in (1..=solution.bins.len()).rev().zip(&mut solution.bins) {
        let length = lengths[bin.stock];
        let until = clock.part_way(1.0 / bins_left as f64, boxes_end);
        let exact = Bin { exact: bin.sheet(model).placements, poses: Vec::new(), ..bin.clone() };
        let mut fullest = with_boxes(cx, exact, length, until, incumbent, rng);
        if let Some(model) = model {
            let greedy = Greedy::new(model, clock);
            fullest = with_shapes(&greedy, bin, length, fullest, rng);
            if let Some(lattices) = &lattices {
                fullest = with_shapes(&Greedy { lattices: Some(lattices), ..greedy }, bin, length, fullest, rng);
            }
        }
        *bin = fullest;
    }
    incumbent.offer(&solution, model);

    if let Some(model) = model
        && !solution.bins.is_empty()
    {
        exchange_fillers(cx, model, solution, &lengths, incumbent, rng);
    }
}

/// The bin with fillers as boxes, searched until the share `until` of the budget.
fn with_boxes(cx: Context, mut bin: Bin, length: f64, until: f64, incumbent: &mut Incumbent, rng: &mut Rng) -> Bin {
    let pool = cx.instance.fillers(bin.stock, length);
    let rects = cx.boxes.rects_beside(&bin, &pool, length);
    let (first, work) = rectangles::pack(&rects, 0, &pool, &cx.instance.ranked(&pool, true));
    cx.clock.charge(work);
    let until = if first.parts.is_empty() { 0.0 } else { until };
    for packed in ruin_and_recreate(cx, &rects, vec![first], until, incumbent, rng, |_, _| {}) {
        bin.exact.extend(cx.boxes.placements(bin.stock, &packed.parts));
    }
    bin
}

/// The bin with fillers as true shapes, unless `fullest` holds more.
fn with_shapes(greedy: &Greedy, bin: &Bin, length: f64, fullest: Bin, rng: &mut Rng) -> Bin {
    let instance = greedy.model.instance;
    let pool = instance.fillers(bin.stock, length);
    match greedy.pack(bin.clone(), &pool, &instance.ranked(&pool, true), (length / greedy.model.unit) as f32, rng) {
        Some(packed) if packed.area(instance) >= fullest.area(instance) => packed,
        _ => fullest,
    }
}

/// Exchanges with an endless pool of fillers, for the rest of the budget. `lengths` ends the room on each stock.
fn exchange_fillers(
    cx: Context,
    model: &Model,
    mut solution: Solution,
    lengths: &[f64],
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let unplaced = solution.pool.clone();
    let mut profit = profits(model, true);
    for (item, count) in solution.pool.iter_mut().enumerate() {
        if cx.instance.is_filler(item) {
            *count = usize::MAX / 4;
        } else {
            *count = 0;
            profit[item] = 0.0;
        }
    }
    let mut sheet_filler = SheetFiller::new(model, profit);
    while !cx.clock.is_over() {
        sheet_filler.run_slice(&mut solution, |bin| (lengths[bin.stock] / model.unit) as f32, cx.clock, 1.0, rng);
        incumbent.offer(&Solution { bins: solution.bins.clone(), pool: unplaced.clone(), allotted: None }, Some(model));
    }
}
