//! The paths of a tool's centre beside drawn curves, which have the material on their left.

use super::center::is_corner_arc;
use crate::toolpath::Side;
use freenest_geometry::{Contour, Point, Pose, Segment, Vertex};
use freenest_machine::Machine;
use freenest_machine::settings::Direction;

pub use freenest_machine::reach::tool_paths;

/// How far an arc round a slight corner may bulge when it is straightened. That halves the moves on a polygon.
const MITRE_ERROR: f64 = 0.003;

/// With each slight corner arc between two lines replaced by the lines' own meeting.
pub fn with_slight_corners_mitred(path: &Contour, radius: f64) -> Contour {
    let segments: Vec<Segment> = path.segments().collect();
    let count = segments.len();
    let is_smooth = |a: Segment, b: Segment| a.tangent_at(1.0).angle_to(b.tangent_at(0.0)).abs() < 1e-3;
    let mitre = |index: usize| {
        let [before, arc, after] = [count - 1, 0, 1].map(|ahead| segments[(index + ahead) % count]);
        let half = arc.sweep() / 2.0;
        let is_slight =
            is_corner_arc(&arc, Side::Right, radius) && half < 0.5 && radius * (1.0 / half.cos() - 1.0) < MITRE_ERROR;
        if !(is_slight && before.is_line() && after.is_line() && is_smooth(before, arc) && is_smooth(arc, after)) {
            return None;
        }
        Some(arc.start + arc.tangent_at(0.0) * (arc.start.distance(arc.end) / 2.0 / half.cos()))
    };
    let mitres: Vec<Option<Point>> = (0..count).map(mitre).collect();
    let mut vertices = Vec::new();
    for index in 0..count {
        if mitres[(index + count - 1) % count].is_none() {
            vertices.push(mitres[index].map_or(path.vertices[index], |at| Vertex { at, bulge: 0.0 }));
        }
    }
    Contour { vertices, closed: true }
}

/// A path that has the material on its left, placed and turned to run in the profile's direction.
pub fn in_cutting_direction(machine: &Machine, path: &Contour, pose: &Pose) -> Contour {
    let placed = path.placed(pose);
    if pose.mirror == (machine.direction == Direction::Climb) { placed } else { placed.reversed() }
}

/// Of a path that runs in the profile's direction.
pub fn waste_side(machine: &Machine) -> Side {
    match machine.direction {
        Direction::Climb => Side::Left,
        Direction::Conventional => Side::Right,
    }
}
