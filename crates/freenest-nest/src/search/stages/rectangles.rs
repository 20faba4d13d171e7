//! The parts as bounding boxes: a valid layout at once, and then the search for rectangles, where the order has them.

use super::Context;
use super::construct::divided;
use crate::StockForm;
use crate::rectangles::{PackedBin, Portfolio, Rectangles};
use crate::search::incumbent::Incumbent;
use crate::search::objective::PANEL_RECTANGULARITY;
use crate::search::solution::{Bin, Pool, Solution};
use fastrand::Rng;

/// Where boxes waste less than this share, nothing is gained by true shapes.
const NEGLIGIBLE_WASTE: f64 = 0.005;
/// The share of the time for an order of near rectangles, and at most for the rectangles among other parts.
const NEAR_RECTANGLES_SHARE: f64 = 0.6;
const MIXED_SHARE: f64 = 0.4;
/// A sheet that boxes fill to this share is kept as it is.
const TILED: f64 = 0.9;
/// The same among mostly other parts, whose gaps the rectangles would help to fill.
const TILED_AMONG_OTHERS: f64 = 0.98;
/// Seconds in a time slice of the workers, and the share of the time that may go on offering what they find.
const SLICE_SECONDS: f64 = 0.01;
const OFFER_EVERY: f64 = 0.01;
/// An order of more parts than this is cut in repeated patterns, each chosen from about as many as the second.
const MAX_UNREPEATED: usize = 1000;
const PATTERN_PARTS: usize = 400;
/// The fewest sheets that patterns are chosen for at once. The last of them is not repeated.
const PATTERN_SHEETS: f64 = 5.0;

/// Adds sheets of boxes until the pool is empty or the stock runs out. It takes next to no time.
pub fn complete_with_boxes(cx: Context, solution: Solution) -> Solution {
    let Context { instance, boxes, .. } = cx;
    let ranked = instance.ranked(&solution.pool, true);
    let pack = |stock: usize, pool: &[usize]| {
        let (packed, work) = boxes.pack(stock, pool, &ranked);
        cx.clock.charge(work);
        let bin = boxes.bin(&packed);
        let length = if instance.is_roll(stock) { bin.sheet(None).used_length(instance.problem) } else { 0.0 };
        Some((Bin { repeat: usize::MAX, ..bin }, length))
    };
    solution.completed(instance, pack).unwrap_or_else(|partial| partial)
}

/// Whether true shapes could gain nothing for the required parts.
pub fn boxes_suffice(cx: Context) -> bool {
    let required = cx.instance.required();
    let is_square_stock = cx.instance.problem.stocks.iter().all(|stock| !matches!(stock.form, StockForm::Irregular(_)));
    let all_fit = (0..required.len()).all(|item| required[item] == 0 || cx.boxes.takes(item));
    cx.boxes.is_for_a_saw() || (box_waste(cx, &required) < NEGLIGIBLE_WASTE && is_square_stock && all_fit)
}

/// Packs all required parts as boxes by the share `until` of the budget, and offers the results.
pub fn pack_all(cx: Context, until: f64, incumbent: &mut Incumbent, rng: &mut Rng) {
    let mut fixed = Solution::new(cx.instance.required());
    while let repeat @ 2.. = pattern_repeat(cx, &fixed) {
        let pieces = |stock: usize| fixed.stock_left(cx.instance, stock) / repeat;
        let patterns_end = cx.clock.part_way(0.5, until);
        let rects = cx.boxes.rects(&divided(&fixed.pool, repeat), pieces, false);
        let mut patterns = ruin_and_recreate(cx, &rects, Vec::new(), patterns_end, incumbent, rng, |_, _| {});
        patterns.pop();
        if patterns.is_empty() {
            break;
        }
        for packed in &patterns {
            fixed.push(Bin { repeat, ..cx.boxes.bin(packed) });
        }
    }
    pack_pool(cx, fixed, until, true, incumbent, rng);
}

/// Searches as much of the order as is rectangles, and returns the sheets that they tile.
pub fn tile_sheets(cx: Context, incumbent: &mut Incumbent, rng: &mut Rng) -> Solution {
    let Context { instance, boxes, .. } = cx;
    let required = instance.required();
    let panel_pool: Pool = (0..required.len())
        .map(|item| if boxes.rectangularity(item) > PANEL_RECTANGULARITY { required[item] } else { 0 })
        .collect();
    let panel_area = box_area(cx, &panel_pool);
    let panel_share = panel_area / box_area(cx, &required);
    let smallest_room = instance.bounds.iter().map(|bounds| bounds.usable.area()).fold(f64::INFINITY, f64::min);
    let bins = if box_waste(cx, &required) < 1.0 - PANEL_RECTANGULARITY {
        pack_all(cx, cx.after(NEAR_RECTANGLES_SHARE), incumbent, rng);
        incumbent.solution().bins.clone()
    } else if panel_area > TILED * smallest_room {
        pack_pool(cx, Solution::new(panel_pool), cx.after(MIXED_SHARE * panel_share.powi(2)), false, incumbent, rng)
            .bins
    } else {
        Vec::new()
    };
    let min_fullness = TILED_AMONG_OTHERS + (TILED - TILED_AMONG_OTHERS) * panel_share;
    let mut tiled = Solution::new(required);
    for bin in bins {
        if !cx.by_priority && boxes.fullness(&bin) > min_fullness {
            tiled.push(bin);
        }
    }
    tiled
}

fn box_area(cx: Context, pool: &[usize]) -> f64 {
    pool.iter().enumerate().map(|(item, &count)| count as f64 * cx.boxes.area(item)).sum()
}

/// The share of the pool's boxes that its parts leave empty.
fn box_waste(cx: Context, pool: &[usize]) -> f64 {
    let filled = |(item, &count): (usize, &usize)| count as f64 * cx.boxes.area(item) * cx.boxes.rectangularity(item);
    1.0 - pool.iter().enumerate().map(filled).sum::<f64>() / box_area(cx, pool)
}

/// How often the next patterns are to be repeated.
fn pattern_repeat(cx: Context, solution: &Solution) -> usize {
    let parts: usize = solution.pool.iter().sum();
    if parts <= MAX_UNREPEATED || cx.by_priority {
        return 1;
    }
    let area =
        |repeat: usize| box_area(cx, &solution.pool.iter().map(|count| count / repeat * repeat).collect::<Pool>());
    let largest_room = cx.instance.bounds.iter().map(|bounds| bounds.usable.area()).fold(0.0, f64::max);
    let mut repeat = (parts / PATTERN_PARTS).min((area(1) / largest_room / PATTERN_SHEETS) as usize).max(1);
    while repeat > 1 && area(repeat) < 0.7 * area(1) {
        repeat = repeat * 3 / 4;
    }
    repeat
}

/// Completes a solution as well as it can by `until`. If that `is_whole_order`, it is offered as it goes.
fn pack_pool(
    cx: Context,
    mut fixed: Solution,
    until: f64,
    is_whole_order: bool,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Solution {
    let first = complete_with_boxes(cx, fixed.clone());
    let mut start = Vec::new();
    for bin in &first.bins[fixed.bins.len()..] {
        match cx.boxes.packed(bin) {
            Some(packed) => start.extend(std::iter::repeat_n(packed, bin.repeat)),
            None => fixed.push(bin.clone()),
        }
    }
    let rects = cx.boxes.rects(&fixed.pool, |stock| fixed.stock_left(cx.instance, stock), cx.by_priority);
    let solution_of = |sheets: &[PackedBin]| {
        let mut solution = fixed.clone();
        for packed in sheets {
            solution.push(cx.boxes.bin(packed));
        }
        solution
    };
    let offer = |incumbent: &mut Incumbent, sheets: &[PackedBin]| {
        if is_whole_order {
            incumbent.offer(&solution_of(sheets), None);
        }
    };
    solution_of(&ruin_and_recreate(cx, &rects, start, until, incumbent, rng, offer))
}

/// Searches from `start`. `on_best` is given the best packing now and then, and at the end.
pub fn ruin_and_recreate(
    cx: Context,
    rects: &Rectangles,
    start: Vec<PackedBin>,
    until: f64,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
    on_best: impl Fn(&mut Incumbent, &[PackedBin]),
) -> Vec<PackedBin> {
    let clock = cx.clock;
    let mut portfolio = Portfolio::new(rects, start, rng);
    let mut shown_at = f64::MIN;
    let mut has_improved = false;
    // Fillers come after the required parts are done.
    while clock.spent() < until && rects.part_count() > 0 && (until > cx.deadline || !cx.is_done(incumbent)) {
        let slice = clock.slice(SLICE_SECONDS, until);
        let (work, is_better) = portfolio.run_slice(&|work| slice.is_over(work));
        clock.charge(work + 10_000);
        has_improved |= is_better;
        if has_improved && clock.spent() > shown_at + OFFER_EVERY.min(0.1 / clock.seconds()) {
            on_best(incumbent, portfolio.best());
            shown_at = clock.spent();
            has_improved = false;
        }
        incumbent.report();
    }
    on_best(incumbent, portfolio.best());
    portfolio.best().to_vec()
}
