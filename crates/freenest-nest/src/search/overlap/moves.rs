//! The moves of one part: to the least weighted overlap that a few well-aimed tries can find.

use super::last_scan::{LastScan, LastScans};
use super::newton::Sample;
use super::scan::Window;
use super::separator::Separator;
use super::swap;
use crate::collision::distance;
use crate::search::objective::PANEL_RECTANGULARITY;

/// Random places that are scanned for a part that is added.
const INSERTION_SCANS: usize = 5;

/// Moves a part to a better pose, nearby or far away, if it finds one.
pub(super) fn relocate(separator: &mut Separator, slot: usize) {
    let model = separator.layout.model;
    let settings = &model.settings;
    separator.weights.focus_on(slot);
    let here = separator.layout.poses()[slot];
    let slid = separator.refine(slot, here, f32::MAX);
    // A jump would tilt a panel that has been squared.
    let may_leave = !separator.layout.keeps_square
        || !here.frame.is_square()
        || model.instance.parts[here.item()].rectangularity <= PANEL_RECTANGULARITY;
    let mut best = slid;
    if may_leave && slid.cost > 0.0 && separator.last_scans[slot].jump.should_scan(slid.cost, settings) {
        let center =
            if separator.rng.f32() < settings.nearby_chance { here.position() } else { random_position(separator) };
        best = jump(separator, slot, here.item(), &[center], slid);
    }
    if best.pose != here {
        separator.put_chosen(slot, best.pose);
    }
    if best.cost < slid.cost {
        // It has left a hole, which may suit those that it now lies on.
        for collision in &separator.descent.chosen {
            separator.last_scans[collision.other as usize].jump = LastScan::default();
        }
        separator.last_scans[slot] = LastScans::default();
    } else if may_leave
        && best.cost > 0.0
        && separator.rng.f32() < settings.swap_chance
        && separator.last_scans[slot].swap.should_scan(best.cost, settings)
    {
        swap::swap(separator, slot, best.cost);
    }
}

/// Adds a part where it overlaps least, looking round `hint` and in a few other places. Returns its slot, unless no
/// angle that was tried fits between the walls.
pub fn insert(separator: &mut Separator, item: usize, hint: Option<[f32; 2]>) -> Option<usize> {
    let slot = separator.vacant_slot();
    let mut centers = Vec::from_iter(hint);
    for _ in 0..INSERTION_SCANS {
        centers.push(random_position(separator));
    }
    let best = jump(separator, slot, item, &centers, Sample::NOTHING);
    separator.put(slot, best.pose);
    if best.pose.is_vacant() { None } else { Some(slot) }
}

fn random_position(separator: &mut Separator) -> [f32; 2] {
    let walls = separator.layout.walls;
    [0, 1].map(|axis| walls[axis] + separator.rng.f32() * (walls[axis + 2] - walls[axis]))
}

/// The better of `best` and the poses that scans round `centers` lead to.
fn jump(separator: &mut Separator, slot: usize, item: usize, centers: &[[f32; 2]], mut best: Sample) -> Sample {
    let model = separator.layout.model;
    let settings = &model.settings;
    let variant = model.variant(2 * item as u32);
    let walls = separator.layout.walls;
    let side = settings.window_cells * model.cell(variant.level);
    let radius = variant.body.radius;
    let angles = if variant.turns { settings.free_angles } else { settings.listed_angles };
    let mut found = std::mem::take(&mut separator.candidates);
    for center in centers {
        let [left, bottom] =
            [0, 1].map(|k| (center[k] - side / 2.0).min(walls[k + 2] - radius / 2.0 - side).max(walls[k]));
        let origins = [left, bottom, left + side + radius / 2.0, bottom + side + radius / 2.0];
        separator.scan(slot, item, &Window { origins, gravity: 0.0, angles, count: settings.scan_poses }, &mut found);
    }
    if model.mates.has(item) {
        add_mates(separator, slot, item, &mut found);
    }
    separator.rank_roughly(slot, &mut found);
    separator.last_scans[slot].jump = LastScan::at(found.first().map_or(0.0, |candidate| candidate.cost));
    for candidate in found.drain(..).take(settings.refined_poses + centers.len() - 1) {
        best = separator.refine_if_promising(slot, candidate, best.cost).unwrap_or(best);
        if best.cost == 0.0 {
            break;
        }
    }
    separator.candidates = found;
    best
}

/// Appends the poses in which `item` mates with a few random parts.
fn add_mates(separator: &mut Separator, slot: usize, item: usize, found: &mut Vec<Sample>) {
    let Separator { layout, rng, .. } = separator;
    let model = layout.model;
    for _ in 0..model.settings.mate_partners {
        let partner = rng.usize(..layout.poses().len());
        if partner != slot
            && let Some(pose) = model.mates.beside(model, item, &layout.poses()[partner], rng)
        {
            let inside = pose.within(layout.walls);
            if distance(inside.position(), pose.position()) < 0.1 * model.variant(pose.body).body.size {
                found.push(Sample { cost: 0.0, pose: inside });
            }
        }
    }
}
