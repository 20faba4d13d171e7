//! The paths of a tool's centre beside drawn curves, which have the material on their left.

use super::center::is_corner_arc;
use crate::toolpath::Side;
use freenest_geometry::{Contour, Point, Pose, Segment, Vertex};
use freenest_machine::Machine;
use freenest_machine::settings::Direction;

/// How much less a tool's radius is taken to be, so that it enters a slot or hole of just its own width.
const UNDERSIZE: f64 = 0.002;
/// How far an arc round a slight corner may bulge when it is straightened. That halves the moves on a polygon.
const MITRE_ERROR: f64 = 0.003;
/// Segments shorter than this are dropped.
const MIN_SEGMENT: f64 = 2e-4;

/// The closed paths that `offset` gives for a tool of `radius`, with those that it only just fits.
pub fn tool_paths(radius: f64, offset: impl Fn(f64) -> Vec<Contour>) -> Vec<Contour> {
    let mut paths = offset(radius);
    if radius >= 10.0 * UNDERSIZE {
        let undersized = offset(radius - UNDERSIZE);
        let length = |paths: &[Contour]| paths.iter().map(Contour::length).sum::<f64>();
        let is_same = paths.len() == undersized.len() && (length(&paths) - length(&undersized)).abs() < 0.5;
        // A slot of no width would have both its sides on one line, which no later step could tell apart.
        let has_width = |path: &Contour| path.signed_area().abs() > UNDERSIZE * path.length();
        if !(is_same && paths.iter().all(has_width)) {
            paths = undersized;
        }
    }
    for path in &mut paths {
        *path = Contour::from_segments(path.segments().filter(|segment| segment.length() > MIN_SEGMENT), true);
    }
    paths.retain(|path| path.vertices.len() > 1);
    paths
}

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
