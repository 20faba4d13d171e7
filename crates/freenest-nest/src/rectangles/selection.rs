//! Which pieces of stock to try an order on.

use super::bin_type::BinType;
use super::block::{X, Y};
use super::rects::Rectangles;
use fastrand::Rng;

const TRIALS: usize = 200;
/// The most pieces that a trial gives up, beyond those that it must.
const MAX_DROPPED: usize = 3;
/// Stock for this many times the order's area is ample.
const AMPLE: f64 = 1.6;

/// How many pieces of each bin type.
pub type Selection = Vec<usize>;

pub fn count(rects: &Rectangles, bin_types: impl Iterator<Item = usize>) -> Selection {
    let mut selection = vec![0; rects.bin_types.len()];
    for bin_type in bin_types {
        selection[bin_type] += 1;
    }
    selection
}

fn total(rects: &Rectangles, selection: &Selection, measure: impl Fn(&BinType) -> f64) -> f64 {
    rects.bin_types.iter().zip(selection).map(|(bin_type, &count)| measure(bin_type) * count as f64).sum()
}

/// The roomiest selection found that costs less than `now` and has the area for the order. `rim` of each side of a
/// piece is expected to be wasted.
pub fn cheaper(rects: &Rectangles, now: &Selection, rim: f64, rng: &mut Rng) -> Option<Selection> {
    let cost = |selection: &Selection| total(rects, selection, |bin_type| bin_type.cost);
    let capacity = |selection: &Selection| total(rects, selection, |bin_type| bin_type.capacity);
    let useful = |bin_type: &BinType| {
        [X, Y].iter().fold(bin_type.capacity, |left, &axis| left * (1.0 - rim / bin_type.room[axis] as f64).max(0.1))
    };
    let limit = cost(now) * (1.0 - 1e-6);
    let needed = rects.area();
    let takes_all = |selection: &Selection| {
        let chosen = || rects.bin_types.iter().zip(selection).filter(|(_, count)| **count > 0);
        rects
            .items
            .iter()
            .zip(&rects.counts)
            .all(|(item, &count)| count == 0 || chosen().any(|(bin_type, _)| bin_type.takes(item)))
    };
    let mut best: Option<(f64, Selection)> = None;
    for _ in 0..if rects.bin_types.len() > 1 { TRIALS } else { 1 } {
        let mut selection = match &best {
            Some((_, best)) if rng.bool() => best.clone(),
            _ => now.clone(),
        };
        let mut drops = rng.usize(..=MAX_DROPPED);
        while drops > 0 || cost(&selection) >= limit {
            let paid: Vec<usize> = (0..selection.len())
                .filter(|&bin_type| selection[bin_type] > 0 && rects.bin_types[bin_type].cost > 0.0)
                .collect();
            let Some(&bin_type) = rng.choice(&paid) else { break };
            selection[bin_type] -= 1;
            drops = drops.saturating_sub(1);
        }
        while capacity(&selection) < AMPLE * needed {
            let spare = limit - cost(&selection);
            let is_on_offer = |&index: &usize| {
                let bin_type = &rects.bin_types[index];
                selection[index] < bin_type.quantity
                    && bin_type.cost < spare
                    && !bin_type.is_roll
                    && bin_type.capacity > 0.0
            };
            let on_offer: Vec<usize> = (0..selection.len()).filter(is_on_offer).collect();
            let Some(&bin_type) = rng.choice(&on_offer) else { break };
            selection[bin_type] += 1;
        }
        let merit = total(rects, &selection, useful);
        let is_better = best.as_ref().is_none_or(|(max, _)| merit > *max);
        if is_better && cost(&selection) < limit && capacity(&selection) >= needed && takes_all(&selection) {
            best = Some((merit, selection));
        }
    }
    best.map(|(_, selection)| selection)
}

/// The bin type that gives most room for its price, of those that are left and take an item.
pub fn best_value(rects: &Rectangles, used: &Selection, item: usize) -> Option<usize> {
    let is_left = |&index: &usize| {
        used[index] < rects.bin_types[index].quantity && rects.bin_types[index].takes(&rects.items[item])
    };
    let price = |index: usize| rects.bin_types[index].cost / rects.bin_types[index].capacity;
    (0..used.len()).filter(is_left).min_by(|&a, &b| price(a).total_cmp(&price(b)))
}
