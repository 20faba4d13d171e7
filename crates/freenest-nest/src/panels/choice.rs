//! Which pieces of stock to try an order on.

use super::blank::Blank;
use super::block::{X, Y};
use super::cargo::Cargo;
use fastrand::Rng;

const TRIALS: usize = 200;
/// The most pieces that a trial gives up, beyond those that it must.
const MOST_DROPPED: usize = 3;
/// Stock for this many times the order's area is ample.
const AMPLE: f64 = 1.6;

/// How many pieces of each blank.
pub type Choice = Vec<usize>;

pub fn count(cargo: &Cargo, blanks: impl Iterator<Item = usize>) -> Choice {
    let mut choice = vec![0; cargo.blanks.len()];
    for blank in blanks {
        choice[blank] += 1;
    }
    choice
}

fn total(cargo: &Cargo, choice: &Choice, measure: impl Fn(&Blank) -> f64) -> f64 {
    cargo.blanks.iter().zip(choice).map(|(blank, &count)| measure(blank) * count as f64).sum()
}

/// The roomiest choice found that costs less than `now` and has the area for the order. `rim` of each side of a piece
/// is expected to be wasted.
pub fn cheaper(cargo: &Cargo, now: &Choice, rim: f64, rng: &mut Rng) -> Option<Choice> {
    let cost = |choice: &Choice| total(cargo, choice, |blank| blank.cost);
    let capacity = |choice: &Choice| total(cargo, choice, |blank| blank.capacity);
    let useful = |blank: &Blank| {
        [X, Y].iter().fold(blank.capacity, |left, &axis| left * (1.0 - rim / blank.room[axis] as f64).max(0.1))
    };
    let limit = cost(now) * (1.0 - 1e-6);
    let needed = cargo.area();
    let takes_all = |choice: &Choice| {
        let chosen = || cargo.blanks.iter().zip(choice).filter(|(_, count)| **count > 0);
        cargo
            .kinds
            .iter()
            .zip(&cargo.counts)
            .all(|(kind, &count)| count == 0 || chosen().any(|(blank, _)| blank.takes(kind)))
    };
    let mut best: Option<(f64, Choice)> = None;
    for _ in 0..if cargo.blanks.len() > 1 { TRIALS } else { 1 } {
        let mut choice = match &best {
            Some((_, best)) if rng.bool() => best.clone(),
            _ => now.clone(),
        };
        let mut drops = rng.usize(..=MOST_DROPPED);
        while drops > 0 || cost(&choice) >= limit {
            let paid: Vec<usize> =
                (0..choice.len()).filter(|&blank| choice[blank] > 0 && cargo.blanks[blank].cost > 0.0).collect();
            let Some(&blank) = rng.choice(&paid) else { break };
            choice[blank] -= 1;
            drops = drops.saturating_sub(1);
        }
        while capacity(&choice) < AMPLE * needed {
            let spare = limit - cost(&choice);
            let is_on_offer = |&index: &usize| {
                let blank = &cargo.blanks[index];
                choice[index] < blank.quantity && blank.cost < spare && !blank.is_roll && blank.capacity > 0.0
            };
            let on_offer: Vec<usize> = (0..choice.len()).filter(is_on_offer).collect();
            let Some(&blank) = rng.choice(&on_offer) else { break };
            choice[blank] += 1;
        }
        let merit = total(cargo, &choice, useful);
        let is_better = best.as_ref().is_none_or(|(most, _)| merit > *most);
        if is_better && cost(&choice) < limit && capacity(&choice) >= needed && takes_all(&choice) {
            best = Some((merit, choice));
        }
    }
    best.map(|(_, choice)| choice)
}

/// The blank that gives most room for its price, of those that are left and take a kind.
pub fn best_value(cargo: &Cargo, used: &Choice, kind: usize) -> Option<usize> {
    let is_left =
        |&index: &usize| used[index] < cargo.blanks[index].quantity && cargo.blanks[index].takes(&cargo.kinds[kind]);
    let price = |index: usize| cargo.blanks[index].cost / cargo.blanks[index].capacity;
    (0..used.len()).filter(is_left).min_by(|&a, &b| price(a).total_cmp(&price(b)))
}
