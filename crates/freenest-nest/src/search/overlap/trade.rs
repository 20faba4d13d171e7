//! Two parts of a like size change places. Jumps alone would first have to lay one right on top of the other.

use super::newton::Priced;
use super::prospect::Prospect;
use super::scan::Window;
use super::separator::Separator;
use crate::search::spot::Spot;

/// Random parts among which a partner is sought.
const DRAWS: usize = 12;
/// How far from the other's place a part may land, as a share of its size.
const REACH: f32 = 0.4;
/// Angles tried there, and poses ranked.
const ANGLES: usize = 10;
const POSES: usize = 3;

/// Swaps with a random part, if that lowers their weighted loss. The part in `slot` has `cost` now.
pub(super) fn trade(separator: &mut Separator, slot: usize, cost: f32) {
    let Some(other) = partner_for(separator, slot) else { return };
    let here = separator.board.spots()[slot];
    let there = separator.board.spots()[other];
    separator.weights.focus_on(other);
    let budget = cost + separator.weighted_loss_apart_from(other, slot);
    let traded = traded_poses(separator, slot, other, budget);
    separator.board.put(slot, here);
    separator.board.put(other, there);
    if let Some([ours, theirs]) = traded {
        separator.put(slot, ours);
        separator.put(other, theirs);
        separator.prospects[slot].trade = Prospect::default();
    }
}

fn partner_for(separator: &mut Separator, slot: usize) -> Option<usize> {
    let board = &separator.board;
    let spots = separator.board.spots();
    let size = |slot: usize| board.model.variant(spots[slot].body).body.size;
    (0..DRAWS).map(|_| separator.rng.usize(board.fixed..spots.len())).find(|&other| {
        !spots[other].is_vacant()
            && spots[other].item() != spots[slot].item()
            && size(other).max(size(slot)) < separator.board.settings.trade_ratio * size(other).min(size(slot))
    })
}

/// The poses of the two in each other's places, if they cost less than `budget`. The board is left changed.
fn traded_poses(separator: &mut Separator, slot: usize, other: usize, budget: f32) -> Option<[Spot; 2]> {
    let here = separator.board.spots()[slot];
    let there = separator.board.spots()[other];
    separator.board.put(other, Spot::VACANT);
    let rough = roughly_in_place_of(separator, slot, here.item(), &there)?;
    separator.prospects[slot].trade = Prospect::at(rough.cost);
    let ours = separator.refine_if_hopeful(slot, rough, budget)?;
    separator.board.put(slot, ours.spot);
    let rough = roughly_in_place_of(separator, other, there.item(), &here)?;
    Some([ours.spot, separator.refine_if_hopeful(other, rough, budget - ours.cost)?.spot])
}

/// The best pose of `item` about where `gone` lay, at its rough cost. It puts `slot` in focus.
fn roughly_in_place_of(separator: &mut Separator, slot: usize, item: usize, gone: &Spot) -> Option<Priced> {
    separator.weights.focus_on(slot);
    let [x, y] = gone.position();
    let reach = REACH * separator.board.model.variant(gone.body).body.size;
    let origins = [x - reach, y - reach, x + reach, y + reach];
    let mut found = std::mem::take(&mut separator.candidates);
    separator.scan(slot, item, &Window { origins, gravity: 0.0, angles: ANGLES, count: POSES }, &mut found);
    separator.rank_roughly(slot, &mut found);
    let best = found.drain(..).next();
    separator.candidates = found;
    best
}
