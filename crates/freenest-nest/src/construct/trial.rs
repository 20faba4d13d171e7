//! The trial solution algorithm (TSA), the paper's baseline: every step of angle, and the lowest centre wins.
//!
//! "Lowest" is the least X, since the offcut is wanted at the right.

use super::board::{Board, Pull, Spot};
use super::piece::{Face, Piece};
use crate::collision::Probe;
use crate::collision::ring::edges;
use crate::collision::{Place, Touch};
use freenest_geometry::{Point, Rect};
use std::f64::consts::FRAC_PI_2;

/// The overlap, in cells, within which a point of the scan may be next to a free pose.
const NEARLY_FREE: f64 = 0.75;

/// How many times a scan is repeated after the poses that it found have all failed on the true curves.
const RESCANS: usize = 4;

/// Places the part as low as it goes at any multiple of `step` degrees, or at any angle of its list.
pub(super) fn lay_lowest<'a>(board: &mut Board<'a>, piece: &'a Piece, step: f64) -> bool {
    let multiples = || (0..(360.0 / step - 1e-9).ceil() as usize).map(|k| (k as f64 * step).to_radians()).collect();
    let angles: Vec<f64> = piece.angles.listed().map_or_else(multiples, <[f64]>::to_vec);
    scan(board, piece, |_| angles.clone(), false)
}

/// The last resort for a piece that nothing else could put on an empty sheet, so that "too large" is true: every
/// degree, and every side of its hull square to the sheet.
pub(super) fn lay_alone<'a>(board: &mut Board<'a>, piece: &'a Piece) -> bool {
    let angles = |face: &Face| match piece.angles.listed() {
        Some(listed) => listed.to_vec(),
        None => {
            let sides = edges(&face.body.view.hull).map(|(from, to)| -(to - from).angle());
            let square = sides.flat_map(|angle| (0..4).map(move |k| angle + f64::from(k) * FRAC_PI_2));
            square.chain((0..360).map(|degrees| f64::from(degrees).to_radians())).collect()
        }
    };
    scan(board, piece, angles, piece.turns())
}

fn scan<'a>(board: &mut Board<'a>, piece: &'a Piece, angles: impl Fn(&Face) -> Vec<f64>, turns: bool) -> bool {
    let cell = board.field.cell;
    let pull = Pull { cling: 0.0, fall: Point::new(-cell, -cell / 4.0), turns, standoff: 0.0 };
    let mut failed: Vec<Spot> = Vec::new();
    for round in 0..=RESCANS {
        // Thin parts can cross unseen by the field, so the last scan holds every pose to the true curves.
        let is_usable = |spot: &Spot<'a>| {
            if round == RESCANS {
                board.fit(*spot, pull).is_some()
            } else {
                !failed.iter().any(|other| other.is_near(spot, cell))
            }
        };
        let mut found = Vec::new();
        for face in &piece.faces {
            for angle in angles(face) {
                let start = Spot { piece, face, place: Place { at: Point::ZERO, angle } };
                scan_angle(board, start, pull, is_usable, &mut found);
            }
        }
        let Some(lowest) = found.last().map(|spot| spot.place.at.x) else { break };
        for spot in found.into_iter().rev().take_while(|spot| spot.place.at.x <= lowest + cell) {
            if let Some(laid) = board.fit(spot, pull) {
                board.add(laid);
                return true;
            }
            failed.push(spot);
        }
    }
    false
}

/// Walks each row from the left, skipping as far as the overlap is deep, and adds to `found` each usable pose that
/// is lower than its last.
fn scan_angle<'a>(
    board: &Board,
    start: Spot<'a>,
    pull: Pull,
    is_usable: impl Fn(&Spot<'a>) -> bool,
    found: &mut Vec<Spot<'a>>,
) {
    let cell = board.field.cell;
    let window = board.room.window;
    let face = start.face;
    let turn = Point::from_angle(start.place.angle);
    let extent = Rect::around(face.body.view.hull.iter().map(|point| point.turned_by(turn)));
    let first = window.min - extent.min;
    let last = window.max - extent.max;
    let limit = NEARLY_FREE * cell;
    let mut touches = Vec::new();
    for row in 0..((last.y - first.y + limit) / cell + 1.0) as usize {
        let mut at = first + Point::new(0.0, row as f64 * cell);
        // Of two poses as low as each other, the first found stays, so that parts stack from one side.
        let to_beat = found.last().map_or(last.x + limit, |best| best.place.at.x - cell / 20.0);
        while at.x <= to_beat {
            let depth = face.depth(|point| point.turned_by(turn) + at, &board.field, limit);
            let sinks =
                |probe: &Probe| face.body.view.halo - board.field.distance(probe.at.turned_by(turn) + at) > limit;
            if depth <= limit && !face.fine.iter().any(sinks) {
                let mut spot = Spot { place: Place { at, ..start.place }, ..start };
                if drop_down(board, &mut spot, pull, &mut touches) && spot.place.at.x <= to_beat && is_usable(&spot) {
                    found.push(spot);
                    break;
                }
                // Dropping down has explored this far.
                at.x += 2.0 * cell;
            }
            at.x += (depth - limit).max(cell);
        }
    }
}

/// Slides the part down to rest. Tells whether it is clear there.
fn drop_down(board: &Board, spot: &mut Spot, pull: Pull, touches: &mut Vec<Touch>) -> bool {
    for _ in 0..2 {
        board.feel(spot, &spot.face.coarse, touches);
        board.nudge(spot, touches, pull, board.field.cell);
    }
    board.back_off(spot, pull.turns, touches)
}
