//! The trial solution algorithm (TSA), the paper's baseline: every step of angle, and the lowest centre wins.
//!
//! "Lowest" is the least X, since the offcut is wanted at the right.

use super::part::{Face, PreparedPart};
use super::partial_layout::{Forces, PartialLayout, Position};
use crate::collision::Probe;
use crate::collision::ring::edges;
use crate::collision::{ContactPoint, Isometry};
use freenest_geometry::{Point, Rect};
use std::f64::consts::FRAC_PI_2;

/// The overlap, in cells, within which a point of the scan may be next to a free pose.
const NEARLY_FREE: f64 = 0.75;

/// How many times a scan is repeated after the poses that it found have all failed on the true curves.
const RESCANS: usize = 4;

/// Places the part as low as it goes at any multiple of `step` degrees, or at any angle of its list.
pub(super) fn place_lowest<'a>(layout: &mut PartialLayout<'a>, part: &'a PreparedPart, step: f64) -> bool {
    let multiples = || (0..(360.0 / step - 1e-9).ceil() as usize).map(|k| (k as f64 * step).to_radians()).collect();
    let angles: Vec<f64> = part.angles.listed().map_or_else(multiples, <[f64]>::to_vec);
    scan(layout, part, |_| angles.clone(), false)
}

/// The last resort for a part that nothing else could put on an empty sheet, so that "too large" is true: every
/// degree, and every side of its hull square to the sheet.
pub(super) fn place_alone<'a>(layout: &mut PartialLayout<'a>, part: &'a PreparedPart) -> bool {
    let angles = |face: &Face| match part.angles.listed() {
        Some(listed) => listed.to_vec(),
        None => {
            let sides = edges(&face.body.view.hull).map(|(from, to)| -(to - from).angle());
            let square = sides.flat_map(|angle| (0..4).map(move |k| angle + f64::from(k) * FRAC_PI_2));
            square.chain((0..360).map(|degrees| f64::from(degrees).to_radians())).collect()
        }
    };
    scan(layout, part, angles, part.turns())
}

fn scan<'a>(
    layout: &mut PartialLayout<'a>,
    part: &'a PreparedPart,
    angles: impl Fn(&Face) -> Vec<f64>,
    turns: bool,
) -> bool {
    let cell = layout.field.cell;
    let forces = Forces { attraction: 0.0, gravity: Point::new(-cell, -cell / 4.0), turns, standoff: 0.0 };
    let mut failed: Vec<Position> = Vec::new();
    for round in 0..=RESCANS {
        // Thin parts can cross unseen by the field, so the last scan holds every pose to the true curves.
        let is_usable = |position: &Position<'a>| {
            if round == RESCANS {
                layout.fit(*position, forces).is_some()
            } else {
                !failed.iter().any(|other| other.is_near(position, cell))
            }
        };
        let mut found = Vec::new();
        for face in &part.faces {
            for angle in angles(face) {
                let start = Position { part, face, frame: Isometry { at: Point::ZERO, angle } };
                scan_angle(layout, start, forces, is_usable, &mut found);
            }
        }
        let Some(lowest) = found.last().map(|position| position.frame.at.x) else { break };
        for position in found.into_iter().rev().take_while(|position| position.frame.at.x <= lowest + cell) {
            if let Some(placed) = layout.fit(position, forces) {
                layout.add(placed);
                return true;
            }
            failed.push(position);
        }
    }
    false
}

/// Walks each row from the left, skipping as far as the overlap is deep, and adds to `found` each usable pose that
/// is lower than its last.
fn scan_angle<'a>(
    layout: &PartialLayout,
    start: Position<'a>,
    forces: Forces,
    is_usable: impl Fn(&Position<'a>) -> bool,
    found: &mut Vec<Position<'a>>,
) {
    let cell = layout.field.cell;
    let window = layout.workspace.window;
    let face = start.face;
    let turn = Point::from_angle(start.frame.angle);
    let extent = Rect::around(face.body.view.hull.iter().map(|point| point.turned_by(turn)));
    let first = window.min - extent.min;
    let last = window.max - extent.max;
    let limit = NEARLY_FREE * cell;
    let mut contacts = Vec::new();
    for row in 0..((last.y - first.y + limit) / cell + 1.0) as usize {
        let mut at = first + Point::new(0.0, row as f64 * cell);
        // Of two poses as low as each other, the first found stays, so that parts stack from one side.
        let to_beat = found.last().map_or(last.x + limit, |best| best.frame.at.x - cell / 20.0);
        while at.x <= to_beat {
            let depth = face.depth(|point| point.turned_by(turn) + at, &layout.field, limit);
            let penetrates =
                |probe: &Probe| face.body.view.inflation - layout.field.distance(probe.at.turned_by(turn) + at) > limit;
            if depth <= limit && !face.fine.iter().any(penetrates) {
                let mut position = Position { frame: Isometry { at, ..start.frame }, ..start };
                if slide_to_rest(layout, &mut position, forces, &mut contacts)
                    && position.frame.at.x <= to_beat
                    && is_usable(&position)
                {
                    found.push(position);
                    break;
                }
                // Sliding has explored this far.
                at.x += 2.0 * cell;
            }
            at.x += (depth - limit).max(cell);
        }
    }
}

/// Slides the part down to rest. Tells whether it is clear there.
fn slide_to_rest(
    layout: &PartialLayout,
    position: &mut Position,
    forces: Forces,
    contacts: &mut Vec<ContactPoint>,
) -> bool {
    for _ in 0..2 {
        layout.find_contacts(position, &position.face.coarse, contacts);
        layout.rough_step(position, contacts, forces, layout.field.cell);
    }
    layout.back_off(position, forces.turns, contacts)
}
