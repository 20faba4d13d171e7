//! Dogbones and T-bones, which let a square part fit a milled inside corner.

use freenest_geometry::{Contour, Point, Vertex};
use freenest_machine::process::{Mill, ReliefStyle};
use std::f64::consts::PI;

/// The narrowest corner that takes a T-bone. In a narrower one it would cut deep into the other wall.
const MIN_T_BONE_ANGLE: f64 = 80.0 * PI / 180.0;

struct NearestVertex {
    distance: f64,
    path: usize,
    index: usize,
}

/// Adds to `paths` a move into and out of each sharp inside corner of `wall` that `is_drawn`. Returns whether there
/// was one.
pub fn add(mill: &Mill, wall: &Contour, radius: f64, paths: &mut [Contour], is_drawn: &dyn Fn(Point) -> bool) -> bool {
    let Some(relief) = mill.corner_relief else { return false };
    let mut has_any = false;
    for (before, after) in wall.segments().zip(wall.segments().cycle().skip(1)) {
        let corner = before.end;
        let back = -before.tangent_at(1.0);
        let onward = after.tangent_at(0.0);
        let angle = PI + (-back).angle_to(onward);
        let depth = radius / (angle / 2.0).sin();
        if angle > relief.max_angle || !(radius..=19.0 * radius).contains(&depth) || !is_drawn(corner) {
            continue;
        }
        // The cutter stops here, between the two walls, unless the corner is too small for it to get near.
        let stop = corner + (back + onward).unit() * depth;
        let Some(nearest) = nearest_vertex(paths, stop).filter(|nearest| nearest.distance < 0.4 * radius) else {
            continue;
        };
        let vertices = &mut paths[nearest.path].vertices;
        let at = vertices[nearest.index].at;
        let tip = if relief.style == ReliefStyle::TBone && angle >= MIN_T_BONE_ANGLE && nearest.distance < 0.01 {
            // Along the shorter wall, so that the relief goes into the longer one.
            let shorter = if before.length() <= after.length() { -back } else { onward };
            corner - shorter.left() * radius
        } else {
            corner + (at - corner).unit() * radius
        };
        vertices.splice(nearest.index..nearest.index, [at, tip].map(|at| Vertex { at, bulge: 0.0 }));
        has_any = true;
    }
    has_any
}

fn nearest_vertex(paths: &[Contour], point: Point) -> Option<NearestVertex> {
    let mut nearest: Option<NearestVertex> = None;
    for (path, contour) in paths.iter().enumerate() {
        for (index, vertex) in contour.vertices.iter().enumerate() {
            let distance = vertex.at.distance(point);
            if nearest.as_ref().is_none_or(|nearest| distance < nearest.distance) {
                nearest = Some(NearestVertex { distance, path, index });
            }
        }
    }
    nearest
}
