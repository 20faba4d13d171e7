//! A sheet as it fills, and how a part comes to rest on it. Both methods share it.

use super::part::{Face, PreparedPart};
use super::workspace::Workspace;
use crate::check::solid_of;
use crate::collision::{Bilinear, Field};
use crate::collision::{BodyAt, Probe, contacts_between};
use crate::collision::{ContactPoint, ContactSolver, Isometry, deepest};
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

/// One face of a part, somewhere on a sheet.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub(super) part: &'a PreparedPart,
    pub(super) face: &'a Face,
    pub(super) frame: Isometry,
}

impl<'a> Position<'a> {
    /// `pose` must show a face that the part has.
    pub(super) fn at(part: &'a PreparedPart, pose: &Pose) -> Position<'a> {
        let face = &part.faces[usize::from(pose.mirror)];
        Position { part, face, frame: face.body.frame(pose) }
    }

    /// Whether the two are one face of one part, with no point moved by much more than `distance`.
    pub(super) fn is_near(&self, other: &Position, distance: f64) -> bool {
        (self.frame.at.x - other.frame.at.x).abs() < distance
            && std::ptr::eq(self.face, other.face)
            && self.frame.distance(other.frame, self.face.body.radius) < distance
    }
}

/// A part that is clear of everything on a layout.
pub(super) struct PlacedPart<'a> {
    pub(super) position: Position<'a>,
    solid: Solid,
}

pub(super) struct PartialLayout<'a> {
    pub(super) problem: &'a Problem,
    pub(super) workspace: &'a Workspace,
    /// The distance to the stock's edge and to every part, each grown by its inflation.
    pub(super) field: Field<Bilinear>,
    /// The largest X of any part.
    pub(super) used_length: f64,
    placed: Vec<PlacedPart<'a>>,
}

/// What pulls a part as it settles: whatever is within about `attraction`, and `gravity` where it is free to move.
#[derive(Clone, Copy, Default)]
pub(super) struct Forces {
    pub(super) attraction: f64,
    pub(super) gravity: Point,
    pub(super) turns: bool,
    /// The room that it leaves beyond the gap where it can.
    pub(super) standoff: f64,
}

impl<'a> PartialLayout<'a> {
    pub(super) fn new(problem: &'a Problem, workspace: &'a Workspace) -> PartialLayout<'a> {
        PartialLayout { problem, workspace, field: workspace.field.clone(), used_length: 0.0, placed: Vec::new() }
    }

    pub(super) fn positions(&self) -> impl ExactSizeIterator<Item = Position<'a>> {
        self.placed.iter().map(|placed| placed.position)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.placed.is_empty()
    }

    pub(super) fn placements(&self) -> Vec<Placement> {
        self.positions()
            .map(|position| Placement::new(position.part.item, position.face.body.pose(position.frame)))
            .collect()
    }

    /// Where `probes` are near anything, as the field sees it.
    pub(super) fn find_contacts(&self, position: &Position, probes: &[Probe], contacts: &mut Vec<ContactPoint>) {
        contacts.clear();
        let range = 0.95 * self.field.reach() - position.face.body.view.inflation;
        position.face.body.find_contacts(probes, position.frame, &self.field, range, contacts);
    }

    /// One rough move of at most `max_step`.
    pub(super) fn rough_step(&self, position: &mut Position, contacts: &[ContactPoint], forces: Forces, max_step: f64) {
        let solver = ContactSolver {
            radius: position.face.body.radius,
            turns: forces.turns,
            max_step,
            stiffness: ROUGH_STIFFNESS,
            standoff: forces.standoff,
        };
        position.frame = solver.step(position.frame, contacts, forces.attraction, forces.gravity);
    }

    /// Backs off with the fine probes, and tells whether the field then finds the part clear. Leaves its `contacts`.
    pub(super) fn back_off(&self, position: &mut Position, turns: bool, contacts: &mut Vec<ContactPoint>) -> bool {
        let cell = self.field.cell;
        let face = position.face;
        for done in 0..3 {
            if done > 0 {
                self.rough_step(position, contacts, Forces { turns, ..Forces::default() }, 2.0 * cell);
            }
            self.find_contacts(position, &face.fine, contacts);
            if deepest(contacts) < FIELD_ERROR * cell {
                return face.depth(position.frame.transform(), &self.field, cell) <= cell;
            }
        }
        false
    }

    /// Settles the part on the true curves, unless it cannot be freed.
    pub(super) fn fit(&self, position: Position<'a>, forces: Forces) -> Option<PlacedPart<'a>> {
        let position = self.settle_exactly(position, forces)?;
        let item = position.part.item;
        let solid = solid_of(self.problem, &Placement::new(item, position.face.body.pose(position.frame)));
        let allowance = |item: usize| self.problem.items[item].allowance;
        let clashes = |other: &PlacedPart| {
            let gap = self.problem.gap + allowance(item) + allowance(other.position.part.item);
            solid.bbox().grown(gap).intersects(other.solid.bbox())
                && solid.conflict(&other.solid, gap, 0.9 * TOLERANCE).is_some()
        };
        let breach = self.workspace.bounds.as_ref().and_then(|bounds| bounds.breach(&solid, allowance(item)));
        if breach.is_none() && !self.placed.iter().any(clashes) { Some(PlacedPart { position, solid }) } else { None }
    }

    /// Adds a part just where an earlier layout had it.
    pub(super) fn restore(&mut self, part: &'a PreparedPart, pose: &Pose) {
        let solid = solid_of(self.problem, &Placement::new(part.item, *pose));
        self.add(PlacedPart { position: Position::at(part, pose), solid });
    }

    pub(super) fn add(&mut self, placed: PlacedPart<'a>) {
        placed.position.face.body.add_to_field(placed.position.frame, &mut self.field);
        self.used_length = self.used_length.max(placed.solid.bbox().max.x);
        self.placed.push(placed);
    }

    /// The position moved to rest on the true curves, unless it still overlaps there.
    pub(super) fn settle_exactly<'b>(&self, mut position: Position<'b>, forces: Forces) -> Option<Position<'b>> {
        let body = &position.face.body;
        let max_step = self.field.cell.min(body.radius) / 2.0;
        let around = Rect::around(body.view.hull.iter().copied().map(position.frame.transform()));
        let near = self.placed.iter().filter(|placed| {
            placed.solid.bbox().intersects(
                around.grown(body.view.inflation + placed.position.face.body.view.inflation + 6.0 * max_step),
            )
        });
        let obstacles = self.workspace.obstacles.iter().map(|(body, frame)| BodyAt { body, frame: *frame });
        let others: Vec<_> = near
            .map(|placed| BodyAt { body: &placed.position.face.body, frame: placed.position.frame })
            .chain(obstacles)
            .collect();
        let solver = ContactSolver {
            radius: body.radius,
            turns: forces.turns,
            max_step,
            stiffness: EXACT_STIFFNESS,
            standoff: forces.standoff,
        };
        let mut contacts = Vec::new();
        let mut is_settling = true;
        for done in 0..RESTING_MOVES + BACK_OFF_MOVES {
            contacts.clear();
            // The field never overstates a distance by a whole cell.
            let transform = position.frame.transform();
            let far = body.view.inflation + 1.5 * max_step + self.field.cell;
            let is_near = |probe: &Probe| self.field.distance(transform(probe.at)) < far;
            let probes: Vec<Probe> = body.exact().probes.iter().copied().filter(is_near).collect();
            for &other in &others {
                contacts_between(BodyAt { body, frame: position.frame }, &probes, other, 1.5 * max_step, &mut contacts);
            }
            if !is_settling && deepest(&contacts) < TOLERANCE / 10.0 {
                return Some(position);
            }
            let before = position.frame;
            let forces = if is_settling { forces } else { Forces::default() };
            position.frame = solver.step(position.frame, &contacts, forces.attraction, forces.gravity);
            is_settling &= done + 1 < RESTING_MOVES && position.frame.distance(before, body.radius) > max_step / 8.0;
        }
        if deepest(&contacts) < TOLERANCE { Some(position) } else { None }
    }
}
