//! Whether and where one part fits on an empty piece of stock, on its true curves.

use super::exact_fit;
use crate::check::StockBounds;
use crate::search::instance::{Metrics, turned_box};
use crate::{Item, Rotation};
use freenest_geometry::{Point, Pose, Rect, Solid};

/// How far a part may pass the room's edge in an exact fit, in millimetres: rounding in drawings and in units.
pub const FIT_TOLERANCE: f64 = crate::TOLERANCE / 2.0;

/// A place for a part alone.
#[derive(Clone, Copy)]
pub struct Fit {
    pub pose: Pose,
    /// The room that it is known to have to spare, across the tighter of X and Y.
    pub spare: f64,
}

pub fn turn(rotation: f64, mirror: bool) -> Pose {
    Pose { mirror, rotation: rotation.rem_euclid(360.0), x: 0.0, y: 0.0 }
}

/// The orientations of an item that are worth trying for its box: all listed ones, or else those that square it.
pub fn box_turns(item: &Item, metrics: &Metrics) -> Vec<Pose> {
    match &item.rotation {
        Rotation::Free => [0.0, 90.0].map(|quarter| turn(metrics.min_box_angle + quarter, false)).to_vec(),
        Rotation::Listed(angles) => {
            item.mirror_options().flat_map(|mirror| angles.iter().map(move |&angle| turn(angle, mirror))).collect()
        }
    }
}

/// The box round an item in a pose, with its allowance.
pub fn true_box(item: &Item, pose: &Pose) -> Rect {
    item.shape.outer.placed(pose).bbox().grown(item.allowance)
}

/// The leftmost, shortest place that was found for the item.
pub fn alone(item: &Item, metrics: &Metrics, bounds: &StockBounds) -> Option<Fit> {
    let room = bounds.usable;
    let spare = |bbox: Rect| (room.width() - bbox.width()).min(room.height() - bbox.height());
    let mut turns = box_turns(item, metrics);
    if item.rotation == Rotation::Free {
        turns.extend([0.0, 90.0].map(|quarter| turn(metrics.narrowest_angle + quarter, false)));
    }
    let mut boxes: Vec<(Pose, Rect)> = turns.into_iter().map(|turn| (turn, true_box(item, &turn))).collect();
    if item.rotation == Rotation::Free && boxes.iter().all(|(_, bbox)| spare(*bbox) < 0.0) {
        let diagonal = turn(best_angle(|degrees| spare(turned_box(&metrics.hull, degrees, false))), false);
        boxes.push((diagonal, true_box(item, &diagonal)));
    }
    boxes.retain(|(_, bbox)| spare(*bbox) >= -FIT_TOLERANCE);
    boxes.sort_by(|(_, a), (_, b)| a.width().total_cmp(&b.width()));
    let spare = boxes.iter().map(|(_, bbox)| spare(*bbox)).reduce(f64::max)?;

    let is_feasible = |pose: &Pose| {
        bounds.barriers.is_empty()
            || bounds.breach(&Solid::new(&item.shape.outer.placed(pose).into()), item.allowance).is_none()
    };
    // On a roll there is always room beyond the last keep-out zone.
    let mut corners = vec![room.min];
    if room.max.x.is_infinite() {
        let ends = bounds.barriers.iter().map(|barrier| barrier.solid.bbox().max.x + barrier.clearance);
        corners.push(Point::new(ends.fold(room.min.x, f64::max), room.min.y));
    }
    for corner in corners {
        for (turn, bbox) in &boxes {
            let pose = turn.then(&Pose::shift(corner - bbox.min));
            if is_feasible(&pose) {
                return Some(Fit { pose, spare });
            }
        }
    }
    Some(Fit { pose: exact_fit::place(item, bounds)?, spare })
}

/// The angle from 0 to 180 degrees with the highest score: a scan, then each of its best peaks narrowed down.
fn best_angle(score: impl Fn(f64) -> f64) -> f64 {
    const STEP: f64 = 0.5;
    let scan: Vec<f64> = (0..360).map(|k| score(f64::from(k) * STEP)).collect();
    let mut peaks: Vec<usize> =
        (0..360).filter(|&k| scan[k] >= scan[(k + 1) % 360].max(scan[(k + 359) % 360])).collect();
    peaks.sort_by(|&a, &b| scan[b].total_cmp(&scan[a]));
    let narrow = |&peak: &usize| {
        let mut best = scan[peak];
        let mut best_angle = peak as f64 * STEP;
        for halvings in 1..30 {
            for angle in [-1.0, 1.0].map(|way| best_angle + way * STEP / 2f64.powi(halvings)) {
                let own = score(angle);
                if own > best {
                    best = own;
                    best_angle = angle;
                }
            }
        }
        (best, best_angle)
    };
    peaks.iter().take(4).map(narrow).max_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(0.0, |(_, angle)| angle)
}
