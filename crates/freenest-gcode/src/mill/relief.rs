//! Dogbones and T-bones, which let a square part fit a milled inside corner.

use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Contour, Point, Rect, Vertex};
use freenest_machine::process::{Mill, ReliefStyle};
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// The narrowest corner that takes a T-bone. In a narrower one it would cut deep into the other wall.
const MIN_T_BONE_ANGLE: f64 = 80.0 * PI / 180.0;
/// How far from its ideal place the cutter may stop before a corner that gets relief, in radii.
const MAX_STOP_DISTANCE: f64 = 0.4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PathVertex {
    path: usize,
    index: usize,
}

/// Adds to `paths` a move into and out of each sharp inside corner of `walls` that `is_drawn`. Returns whether there
/// was one.
pub fn add(
    mill: &Mill,
    walls: &[Contour],
    radius: f64,
    paths: &mut [Contour],
    is_drawn: &dyn Fn(Point) -> bool,
) -> bool {
    let Some(relief) = mill.corner_relief else { return false };
    let mut vertices = Vec::new();
    for (path, contour) in paths.iter().enumerate() {
        vertices.extend((0..contour.vertices.len()).map(|index| PathVertex { path, index }));
    }
    let place = |vertex: PathVertex| paths[vertex.path].vertices[vertex.index].at;
    let index: BoxIndex = vertices.iter().map(|&vertex| Rect::around([place(vertex)])).collect();

    let mut tips: BTreeMap<PathVertex, Vec<Point>> = BTreeMap::new();
    for (before, after) in walls.iter().flat_map(|wall| wall.segments().zip(wall.segments().cycle().skip(1))) {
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
        let distance = |vertex: PathVertex| place(vertex).distance(stop);
        let near = index.around(stop, MAX_STOP_DISTANCE * radius).map(|found| vertices[found]);
        let nearest = near.min_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
        let Some(nearest) = nearest.filter(|&nearest| distance(nearest) < MAX_STOP_DISTANCE * radius) else { continue };
        let at = place(nearest);
        let tip = if relief.style == ReliefStyle::TBone && angle >= MIN_T_BONE_ANGLE && distance(nearest) < 0.01 {
            // Along the shorter wall, so that the relief goes into the longer one.
            let shorter = if before.length() <= after.length() { -back } else { onward };
            corner - shorter.left() * radius
        } else {
            corner + (at - corner).unit() * radius
        };
        tips.entry(nearest).or_default().push(tip);
    }

    for (path, contour) in paths.iter_mut().enumerate() {
        for (index, vertex) in std::mem::take(&mut contour.vertices).into_iter().enumerate() {
            for &tip in tips.get(&PathVertex { path, index }).into_iter().flatten() {
                contour.vertices.extend([vertex.at, tip].map(|at| Vertex { at, bulge: 0.0 }));
            }
            contour.vertices.push(vertex);
        }
    }
    !tips.is_empty()
}
