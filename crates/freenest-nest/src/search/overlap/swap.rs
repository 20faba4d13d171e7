//! Two parts of a like size change places. Jumps alone would first have to lay one right on top of the other.

use super::last_scan::LastScan;
use super::newton::Sample;
use super::scan::Window;
use super::separator::Separator;
use crate::search::pose::BodyPose;

/// Random parts among which a partner is sought.
const DRAWS: usize = 12;
/// How far from the other's place a part may land, as a share of its size.
const REACH: f32 = 0.4;
/// Angles tried there, and poses ranked.
const ANGLES: usize = 10;
const POSES: usize = 3;

/// Swaps with a random part, if that lowers their weighted loss. The part in `slot` has `cost` now.
pub(super) fn swap(separator: &mut Separator, slot: usize, cost: f32) {
    let Some(other) = partner_for(separator, slot) else { return };
    let here = separator.layout.poses()[slot];
    let there = separator.layout.poses()[other];
    separator.weights.focus_on(other);
    let budget = cost + separator.weighted_loss_apart_from(other, slot);
    let swapped = swapped_poses(separator, slot, other, budget);
    separator.layout.put(slot, here);
    separator.layout.put(other, there);
    if let Some([ours, theirs]) = swapped {
        separator.put(slot, ours);
        separator.put(other, theirs);
        separator.last_scans[slot].swap = LastScan::default();
    }
}

fn partner_for(separator: &mut Separator, slot: usize) -> Option<usize> {
    let layout = &separator.layout;
    let poses = separator.layout.poses();
    let size = |slot: usize| layout.model.variant(poses[slot].body).body.size;
    (0..DRAWS).map(|_| separator.rng.usize(layout.fixed..poses.len())).find(|&other| {
        !poses[other].is_vacant()
            && poses[other].item() != poses[slot].item()
            && size(other).max(size(slot)) < separator.layout.settings.swap_size_ratio * size(other).min(size(slot))
    })
}

/// The poses of the two in each other's places, if they cost less than `budget`. The layout is left changed.
fn swapped_poses(separator: &mut Separator, slot: usize, other: usize, budget: f32) -> Option<[BodyPose; 2]> {
    let here = separator.layout.poses()[slot];
    let there = separator.layout.poses()[other];
    separator.layout.put(other, BodyPose::VACANT);
    let rough = roughly_in_place_of(separator, slot, here.item(), &there)?;
    separator.last_scans[slot].swap = LastScan::at(rough.cost);
    let ours = separator.refine_if_promising(slot, rough, budget)?;
    separator.layout.put(slot, ours.pose);
    let rough = roughly_in_place_of(separator, other, there.item(), &here)?;
    Some([ours.pose, separator.refine_if_promising(other, rough, budget - ours.cost)?.pose])
}

/// The best pose of `item` about where `vacated` lay, at its rough cost. It puts `slot` in focus.
fn roughly_in_place_of(separator: &mut Separator, slot: usize, item: usize, vacated: &BodyPose) -> Option<Sample> {
    separator.weights.focus_on(slot);
    let [x, y] = vacated.position();
    let reach = REACH * separator.layout.model.variant(vacated.body).body.size;
    let origins = [x - reach, y - reach, x + reach, y + reach];
    let mut found = std::mem::take(&mut separator.candidates);
    separator.scan(slot, item, &Window { origins, gravity: 0.0, angles: ANGLES, count: POSES }, &mut found);
    separator.rank_roughly(slot, &mut found);
    let best = found.drain(..).next();
    separator.candidates = found;
    best
}
