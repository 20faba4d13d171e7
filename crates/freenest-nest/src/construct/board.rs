//! A sheet as it fills, and how a part comes to rest on it. Both methods share it.

use super::piece::{Face, Piece};
use super::room::Room;
use crate::check::solid_of;
use crate::collision::{Bilinear, Field};
use crate::collision::{BodyAt, Probe, touches_between};
use crate::collision::{Motion, Place, Touch, deepest};
use crate::{Placement, Problem, TOLERANCE};
use freenest_geometry::{Point, Pose, Rect, Solid};

/// The overlap, in cells, that the field may show for a pose that is really clear. It is wrong by about this much
/// in a corner.
const FIELD_ERROR: f64 = 0.3;

/// How hard an overlap pushes. The field is too rough to be obeyed as closely as the true curves.
const ROUGH_STIFFNESS: f64 = 3.0;
const EXACT_STIFFNESS: f64 = 1e4;

/// How many exact moves a part gets to come to rest, and how many more to back off to the gap.
const RESTING_MOVES: usize = 5;
const BACK_OFF_MOVES: usize = 4;

/// A part at a place.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub(super) piece: &'a Piece,
    pub(super) face: &'a Face,
    pub(super) place: Place,
}

impl<'a> Spot<'a> {
    /// `pose` must show a face that the piece has.
    pub(super) fn at(piece: &'a Piece, pose: &Pose) -> Spot<'a> {
        let face = &piece.faces[usize::from(pose.mirror)];
        Spot { piece, face, place: face.body.place(pose) }
    }

    /// Whether the two are one face of one part, with no point moved by much more than `distance`.
    pub(super) fn is_near(&self, other: &Spot, distance: f64) -> bool {
        (self.place.at.x - other.place.at.x).abs() < distance
            && std::ptr::eq(self.face, other.face)
            && self.place.distance(other.place, self.face.body.radius) < distance
    }
}

/// A part that is clear of everything on a board.
pub(super) struct Laid<'a> {
    pub(super) spot: Spot<'a>,
    solid: Solid,
}

pub(super) struct Board<'a> {
    pub(super) problem: &'a Problem,
    pub(super) room: &'a Room,
    /// The distance to the stock's edge and to every part, each grown by its halo.
    pub(super) field: Field<Bilinear>,
    /// The largest X of any part.
    pub(super) used_length: f64,
    laid: Vec<Laid<'a>>,
}

/// What pulls a part as it settles: whatever is within about `cling`, and `fall` where it is free to move.
#[derive(Clone, Copy, Default)]
pub(super) struct Pull {
    pub(super) cling: f64,
    pub(super) fall: Point,
    pub(super) turns: bool,
    /// The room that it leaves beyond the gap where it can.
    pub(super) standoff: f64,
}

impl<'a> Board<'a> {
    pub(super) fn new(problem: &'a Problem, room: &'a Room) -> Board<'a> {
        Board { problem, room, field: room.field.clone(), used_length: 0.0, laid: Vec::new() }
    }

    pub(super) fn spots(&self) -> impl ExactSizeIterator<Item = Spot<'a>> {
        self.laid.iter().map(|laid| laid.spot)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.laid.is_empty()
    }

    pub(super) fn placements(&self) -> Vec<Placement> {
        self.spots().map(|spot| Placement::new(spot.piece.item, spot.face.body.pose(spot.place))).collect()
    }

    /// Where `probes` are near anything, as the field sees it.
    pub(super) fn feel(&self, spot: &Spot, probes: &[Probe], touches: &mut Vec<Touch>) {
        touches.clear();
        let range = 0.95 * self.field.reach() - spot.face.body.view.halo;
        spot.face.body.feel(probes, spot.place, &self.field, range, touches);
    }

    /// One rough move of at most `stride`.
    pub(super) fn nudge(&self, spot: &mut Spot, touches: &[Touch], pull: Pull, stride: f64) {
        let motion = Motion {
            radius: spot.face.body.radius,
            turns: pull.turns,
            stride,
            stiffness: ROUGH_STIFFNESS,
            standoff: pull.standoff,
        };
        spot.place = motion.step(spot.place, touches, pull.cling, pull.fall);
    }

    /// Backs off with the fine probes, and tells whether the field then finds the part clear. Leaves its `touches`.
    pub(super) fn back_off(&self, spot: &mut Spot, turns: bool, touches: &mut Vec<Touch>) -> bool {
        let cell = self.field.cell;
        let face = spot.face;
        for done in 0..3 {
            if done > 0 {
                self.nudge(spot, touches, Pull { turns, ..Pull::default() }, 2.0 * cell);
            }
            self.feel(spot, &face.fine, touches);
            if deepest(touches) < FIELD_ERROR * cell {
                return face.depth(spot.place.transform(), &self.field, cell) <= cell;
            }
        }
        false
    }

    /// Settles the part on the true curves, unless it cannot be freed.
    pub(super) fn fit(&self, spot: Spot<'a>, pull: Pull) -> Option<Laid<'a>> {
        let spot = self.settle_exactly(spot, pull)?;
        let item = spot.piece.item;
        let solid = solid_of(self.problem, &Placement::new(item, spot.face.body.pose(spot.place)));
        let allowance = |item: usize| self.problem.items[item].allowance;
        let clashes = |other: &Laid| {
            let gap = self.problem.gap + allowance(item) + allowance(other.spot.piece.item);
            solid.bbox().grown(gap).intersects(other.solid.bbox())
                && solid.conflict(&other.solid, gap, 0.9 * TOLERANCE).is_some()
        };
        let breach = self.room.bounds.as_ref().and_then(|bounds| bounds.breach(&solid, allowance(item)));
        if breach.is_none() && !self.laid.iter().any(clashes) { Some(Laid { spot, solid }) } else { None }
    }

    /// Adds a part just where an earlier board had it.
    pub(super) fn restore(&mut self, piece: &'a Piece, pose: &Pose) {
        let solid = solid_of(self.problem, &Placement::new(piece.item, *pose));
        self.add(Laid { spot: Spot::at(piece, pose), solid });
    }

    pub(super) fn add(&mut self, laid: Laid<'a>) {
        laid.spot.face.body.stamp(laid.spot.place, &mut self.field);
        self.used_length = self.used_length.max(laid.solid.bbox().max.x);
        self.laid.push(laid);
    }

    /// The spot moved to rest on the true curves, unless it still overlaps there.
    pub(super) fn settle_exactly<'b>(&self, mut spot: Spot<'b>, pull: Pull) -> Option<Spot<'b>> {
        let body = &spot.face.body;
        let stride = self.field.cell.min(body.radius) / 2.0;
        let around = Rect::around(body.view.hull.iter().copied().map(spot.place.transform()));
        let near = self.laid.iter().filter(|laid| {
            laid.solid.bbox().intersects(around.grown(body.view.halo + laid.spot.face.body.view.halo + 6.0 * stride))
        });
        let obstacles = self.room.obstacles.iter().map(|(body, place)| BodyAt { body, place: *place });
        let others: Vec<_> =
            near.map(|laid| BodyAt { body: &laid.spot.face.body, place: laid.spot.place }).chain(obstacles).collect();
        let motion = Motion {
            radius: body.radius,
            turns: pull.turns,
            stride,
            stiffness: EXACT_STIFFNESS,
            standoff: pull.standoff,
        };
        let mut touches = Vec::new();
        let mut is_falling = true;
        for done in 0..RESTING_MOVES + BACK_OFF_MOVES {
            touches.clear();
            // The field never overstates a distance by a whole cell.
            let transform = spot.place.transform();
            let far = body.view.halo + 1.5 * stride + self.field.cell;
            let is_near = |probe: &Probe| self.field.distance(transform(probe.at)) < far;
            let probes: Vec<Probe> = body.exact().probes.iter().copied().filter(is_near).collect();
            for &other in &others {
                touches_between(BodyAt { body, place: spot.place }, &probes, other, 1.5 * stride, &mut touches);
            }
            if !is_falling && deepest(&touches) < TOLERANCE / 10.0 {
                return Some(spot);
            }
            let before = spot.place;
            let pull = if is_falling { pull } else { Pull::default() };
            spot.place = motion.step(spot.place, &touches, pull.cling, pull.fall);
            is_falling &= done + 1 < RESTING_MOVES && spot.place.distance(before, body.radius) > stride / 8.0;
        }
        if deepest(&touches) < TOLERANCE { Some(spot) } else { None }
    }
}
