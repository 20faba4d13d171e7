//! A first layout for large orders of very many part types.
//!
//! Each thread packs sheet after sheet from a batch, which is what its last sheet left and a random draw of more.

use super::Context;
use super::construct::complete;
use super::patterns::{MIN_SHEETS, main_stock, sheet_loads};
use super::rectangles::complete_with_boxes;
use crate::search::incumbent::Incumbent;
use crate::search::model::Model;
use crate::search::solution::{Bin, Solution};
use crate::search::start::greedy::Greedy;
use fastrand::Rng;
use rayon::prelude::*;

/// With more types than this, trying all of them on each sheet takes too long.
const MAX_TYPES: usize = 200;
/// How much a batch holds, as a share of the sheet.
const BATCH_LOAD: f64 = 1.12;

/// Completes the `fixed` sheets. `None` if the order is not of this kind.
pub fn pack_in_batches(
    cx: Context,
    model: &Model,
    fixed: &Solution,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Option<Solution> {
    let instance = cx.instance;
    if fixed.pool.iter().filter(|&&count| count > 0).count() <= MAX_TYPES {
        return None;
    }
    let stock = main_stock(cx, fixed, 1)?;
    let loads = sheet_loads(model, stock);
    let mut queue: Vec<usize> = (0..loads.len()).flat_map(|item| std::iter::repeat_n(item, fixed.pool[item])).collect();
    queue.retain(|&item| instance.fits[item][stock].is_some());
    rng.shuffle(&mut queue);
    let load_of = |items: &[usize]| items.iter().map(|&item| loads[item]).sum::<f64>();
    if load_of(&queue) < MIN_SHEETS {
        return None;
    }
    let mut solution = fixed.clone();
    let mut batches = vec![Vec::new(); rayon::current_num_threads()];
    let greedy = Greedy { may_give_up: false, ..Greedy::new(model, cx.clock) };
    while !queue.is_empty() && !cx.is_done(incumbent) && solution.stock_left(instance, stock) > 0 {
        batches.truncate(solution.stock_left(instance, stock));
        let mut tasks = Vec::new();
        for batch in &mut batches {
            let mut load = load_of(batch);
            while load < BATCH_LOAD
                && let Some(item) = queue.pop()
            {
                load += loads[item];
                batch.push(item);
            }
            if load_of(batch) >= BATCH_LOAD {
                tasks.push((batch, rng.fork()));
            }
        }
        let bins: Vec<Bin> =
            tasks.into_par_iter().filter_map(|(batch, mut rng)| pack_batch(&greedy, stock, batch, &mut rng)).collect();
        if bins.is_empty() {
            break;
        }
        for bin in bins {
            solution.push(bin);
        }
        incumbent.report();
    }
    let solution =
        if cx.is_done(incumbent) { complete_with_boxes(cx, solution) } else { complete(cx, &greedy, solution, rng)? };
    incumbent.offer(&solution, Some(model));
    Some(solution)
}

/// Takes what goes on the sheet out of the batch.
fn pack_batch(greedy: &Greedy, stock: usize, batch: &mut Vec<usize>, rng: &mut Rng) -> Option<Bin> {
    let mut pool = vec![0; greedy.model.instance.parts.len()];
    for &item in batch.iter() {
        pool[item] += 1;
    }
    let bin = greedy.pack_sheet(stock, &pool, false, rng).filter(|bin| !bin.is_empty())?;
    for item in bin.items() {
        if let Some(index) = batch.iter().position(|&held| held == item) {
            batch.swap_remove(index);
        }
    }
    Some(bin)
}
