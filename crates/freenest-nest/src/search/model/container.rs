//! One kind of stock: its walls, and its keep-out zones, pinned parts and irregular edge as bodies that never move.

use super::variant::Variant;
use super::{Scale, bounds_of, frame_of};
use crate::collision::Aabb;
use crate::collision::enclose;
use crate::collision::ring::Ring;
use crate::collision::{Obstacle, Region};
use crate::search::instance::Instance;
use crate::search::pose::BodyPose;
use crate::search::start::fit::FIT_TOLERANCE;

use freenest_geometry::{Contour, Pose, Rect};

/// The largest cell of an obstacle's field. Every part may meet it, so it is worth a fine one.
const MAX_CELL: f64 = 0.03;

/// Where parts may lie on one stock.
pub struct Container {
    /// A roll's right wall is at infinity.
    pub walls: Aabb,
    pub obstacles: Vec<BodyPose>,
}

impl Container {
    /// The obstacles' bodies are added to `variants`.
    pub(super) fn new(
        instance: &Instance,
        stock: usize,
        scale: &Scale,
        variants: &mut Vec<Option<Variant>>,
    ) -> Container {
        let mut obstacles = Vec::new();
        for obstacle in crate::collision::obstacles(instance.problem, stock) {
            let rings = rings_of(obstacle, scale);
            if rings.is_empty() {
                continue;
            }
            let bbox = Rect::around(rings.iter().flatten().copied());
            let variant = Variant::new(&rings, &bbox.corners(), Pose::shift(-bbox.center()), scale, MAX_CELL);
            let extent = bounds_of(Rect { min: bbox.min - bbox.center(), max: bbox.max - bbox.center() }, scale.unit);
            obstacles.push(BodyPose {
                frame: frame_of(0.0, bbox.center() / scale.unit),
                extent,
                body: variants.len() as u32,
            });
            // However large it is, it weighs as a wall does.
            variants.push(Some(Variant { loss_factor: scale.settings.wall_loss, energy_factor: 1.0, ..variant }));
        }
        Container { walls: bounds_of(instance.bounds[stock].usable, scale.unit), obstacles }
    }
}

/// The polygon that parts' bodies must stay out of. They carry half the gap, so it lacks that much of its clearance.
fn rings_of(Obstacle { region, clearance }: Obstacle, scale: &Scale) -> Vec<Ring> {
    let half_gap = scale.half_gap;
    let tolerance = scale.settings.polygon_tolerance * scale.unit / 4.0;
    match region {
        Region::KeepOut(zone) => {
            enclose::grown_rings(&Contour::rectangle(zone.grown(FIT_TOLERANCE)).into(), clearance - half_gap, tolerance)
        }
        Region::PinnedPart(shape) => enclose::grown_rings(shape, clearance - half_gap + FIT_TOLERANCE, tolerance),
        Region::Outside(shape) => {
            let mut rings = enclose::room(shape, half_gap - clearance, tolerance / 16.0);
            for ring in &mut rings {
                ring.reverse();
                *ring = enclose::coarsen(ring, tolerance);
            }
            rings.push(shape.bbox().grown(2.0 * half_gap + scale.unit / 2.0).corners().to_vec());
            rings
        }
    }
}
