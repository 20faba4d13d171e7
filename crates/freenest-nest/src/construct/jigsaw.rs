//! Parts that were cut from one piece, put back together.
//!
//! Hub and spoke takes parts in a fixed order, so a part's true neighbour is seldom there to meet it. Here the
//! cluster grows free of the stock, by whichever part fits it best. Only the default search starts from this.

use super::board::{Board, Pull, Spot};
use super::piece::Piece;
use super::room::Room;
use crate::collision::{Place, Touch, contact};
use crate::matching::{Encoded, Mate, quick_mates};
use crate::{Placement, Problem};
use freenest_geometry::{Point, Segment};
use std::collections::HashMap;

/// How many of the largest part types may join, and how many parts. The time is quadratic in each.
const MOST_TYPES: usize = 64;
const MOST_PARTS: usize = 128;

/// How many of the largest types are tried as the hub. A job with no jigsaw in it pays for this many rows of mates.
const HUBS: usize = 2;

/// How much finer than a sheet's the field is here, where it must tell a true fit from a near one.
const FINER: f64 = 4.0;

const MATES_FOR_A_PAIR: usize = 3;

/// How far a run must stray from its chord, as a share of the chord. Straight edges fit anything, so tell nothing.
const CURVED: f64 = 0.015;

/// The clearance at which contact is no longer tight, as a share of a part's size.
const TIGHT: f64 = 0.01;

/// The share of its outline that a part must have in tight contact to join.
const INTERLOCKED: f64 = 0.14;

/// The play left in each joint, as a share of a part's size. With none, a part would jam between two others.
const PLAY: f64 = 0.001;

/// How far, in radians, a mate may be turned to reach a listed angle.
const SNAP: f64 = 0.02;

struct Jigsaw<'a> {
    problem: &'a Problem,
    pieces: &'a HashMap<usize, Piece>,
    /// The types that may join, and the codes of each.
    types: &'a [usize],
    codes: Vec<Encoded>,
    /// The curved mates of each type that has joined, with their types.
    mates: HashMap<usize, Vec<(usize, Mate)>>,
    left: Vec<usize>,
}

/// The parts that interlock round one of the first of `order`, as they joined. Empty if none do.
pub(super) fn assemble(
    problem: &Problem,
    order: &[usize],
    cell: f64,
    is_cancelled: impl Fn() -> bool,
) -> Vec<Placement> {
    let types: Vec<usize> =
        order.iter().copied().filter(|&item| problem.items[item].required() > 0).take(MOST_TYPES).collect();
    let step = Encoded::step_for(types.iter().map(|&item| &problem.items[item]), problem.gap);
    let codes = types.iter().map(|&item| Encoded::new(&problem.items[item], problem.gap, step)).collect();
    let area =
        |&item: &usize| problem.items[item].shape.bbox().area() * problem.items[item].required().min(MOST_PARTS) as f64;
    let room = Room::for_jigsaw(problem, 1.5 * types.iter().map(area).sum::<f64>().sqrt(), cell / FINER);
    let piece = |&item: &usize| {
        (item, Piece::new(item, &problem.items[item], problem.gap, problem.part_in_part, room.field.cell))
    };
    let pieces = &types.iter().map(piece).collect();
    let mut jigsaw = Jigsaw { problem, pieces, types: &types, codes, mates: HashMap::new(), left: Vec::new() };
    let mut clusters = types.iter().take(HUBS).map(|&hub| jigsaw.grow(hub, &room, &is_cancelled));
    clusters.find(|cluster| cluster.len() > 1).unwrap_or_default()
}

impl<'a> Jigsaw<'a> {
    fn grow(&mut self, hub: usize, room: &'a Room, is_cancelled: impl Fn() -> bool) -> Vec<Placement> {
        self.left = self.problem.items.iter().map(|item| item.required()).collect();
        let mut board = Board::new(self.problem, room);
        let piece = &self.pieces[&hub];
        let angle = piece.angles.listed().and_then(<[f64]>::first).copied().unwrap_or(0.0);
        let mut newest = Spot { piece, face: &piece.faces[0], place: Place { at: Point::ZERO, angle } };
        board.restore(piece, &newest.face.body.pose(newest.place));
        let mut candidates = Vec::new();
        let mut touches = Vec::new();
        while board.spots().len() < MOST_PARTS && !is_cancelled() {
            self.left[newest.piece.item] -= 1;
            candidates.extend(self.candidates_round(&newest).into_iter().map(|spot| (spot, 0.0)));
            candidates.retain_mut(|(spot, length)| {
                let share = if self.left[spot.piece.item] > 0 { tight_share(&board, spot, &mut touches) } else { 0.0 };
                *length = share * spot.face.body.perimeter;
                share >= INTERLOCKED
            });
            candidates.sort_by(|(_, a), (_, b)| a.total_cmp(b));
            let mut best_first = std::iter::from_fn(|| candidates.pop());
            let Some(laid) = best_first.find_map(|(spot, _)| board.fit(spot, joining_forces(&spot))) else { break };
            newest = laid.spot;
            board.add(laid);
        }
        board.placements()
    }

    /// Where the curved mates of a part that has joined would lie.
    fn candidates_round(&mut self, member: &Spot) -> Vec<Spot<'a>> {
        let item = member.piece.item;
        let pose = member.face.body.pose(member.place);
        let mates = self.mates.entry(item).or_insert_with(|| {
            let mut curved = Vec::new();
            let Some(own) = self.types.iter().position(|&other| other == item) else { return curved };
            for (&other, code) in self.types.iter().zip(&self.codes) {
                if self.left[other] > 0 {
                    for mate in quick_mates(&self.codes[own], code, MATES_FOR_A_PAIR) {
                        if is_curved(&mate.run_b) {
                            curved.push((other, mate));
                        }
                    }
                }
            }
            curved
        });
        let pieces = self.pieces;
        let position_of = |(item, mate): &(usize, Mate)| {
            let piece = &pieces[item];
            let pose = mate.pose.then(&pose);
            let face = piece.faces.get(usize::from(pose.mirror))?;
            let Place { at, angle } = face.body.place(&pose);
            Some(Spot { piece, face, place: Place { at, angle: piece.angles.snap(angle, SNAP)? } })
        };
        mates.iter().filter_map(position_of).collect()
    }
}

/// Judged on the middle of the run, since its ends may have turned a corner.
fn is_curved(run: &[Point]) -> bool {
    let middle @ &[first, .., last] = &run[run.len() / 8..run.len() - run.len() / 8] else { return false };
    let chord = Segment::line(first, last);
    middle.iter().any(|&point| chord.distance_to(point) > CURVED * chord.length())
}

fn joining_forces(spot: &Spot) -> Pull {
    let size = spot.face.body.size;
    Pull { cling: 2.0 * TIGHT * size, fall: Point::ZERO, turns: spot.piece.turns(), standoff: PLAY * size }
}

/// Settles a candidate, and gives the share of its outline that is then in tight contact: 0 if it is not clear.
fn tight_share(board: &Board, spot: &mut Spot, touches: &mut Vec<Touch>) -> f64 {
    let curable = FINER * board.field.cell;
    if spot.face.depth(spot.place.transform(), &board.field, curable) > curable {
        return 0.0;
    }
    let pull = joining_forces(spot);
    for _ in 0..2 {
        board.feel(spot, &spot.face.fine, touches);
        board.nudge(spot, touches, pull, curable);
    }
    if board.back_off(spot, pull.turns, touches) { contact(touches, TIGHT * spot.face.body.size) } else { 0.0 }
}
