//! Parts that were cut from one piece, put back together.
//!
//! Hub and spoke takes parts in a fixed order, so a part's true neighbour is seldom there to meet it. Here the
//! cluster grows free of the stock, by whichever part fits it best. Only the default search starts from this.

use super::part::PreparedPart;
use super::partial_layout::{Forces, PartialLayout, Position};
use super::workspace::Workspace;
use crate::collision::{ContactPoint, Isometry, contact_share};
use crate::matching::{EncodedItem, Mate, quick_mates};
use crate::{Placement, Problem};
use freenest_geometry::{Point, Segment};
use std::collections::HashMap;

/// How many of the largest part types may join, and how many parts. The time is quadratic in each.
const MAX_TYPES: usize = 64;
const MAX_PARTS: usize = 128;

/// How many of the largest types are tried as the hub. A job with no jigsaw in it pays for this many rows of mates.
const HUBS: usize = 2;

/// How much finer than a sheet's the field is here, where it must tell a true fit from a near one.
const FINER: f64 = 4.0;

const MATES_PER_PAIR: usize = 3;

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
    parts: &'a HashMap<usize, PreparedPart>,
    /// The types that may join, and the codes of each.
    types: &'a [usize],
    codes: Vec<EncodedItem>,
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
        order.iter().copied().filter(|&item| problem.items[item].required() > 0).take(MAX_TYPES).collect();
    let step = EncodedItem::step_for(types.iter().map(|&item| &problem.items[item]), problem.gap);
    let codes = types.iter().map(|&item| EncodedItem::new(&problem.items[item], problem.gap, step)).collect();
    let area =
        |&item: &usize| problem.items[item].shape.bbox().area() * problem.items[item].required().min(MAX_PARTS) as f64;
    let workspace = Workspace::for_jigsaw(problem, 1.5 * types.iter().map(area).sum::<f64>().sqrt(), cell / FINER);
    let part = |&item: &usize| {
        (item, PreparedPart::new(item, &problem.items[item], problem.gap, problem.part_in_part, workspace.field.cell))
    };
    let parts = &types.iter().map(part).collect();
    let mut jigsaw = Jigsaw { problem, parts, types: &types, codes, mates: HashMap::new(), left: Vec::new() };
    let mut clusters = types.iter().take(HUBS).map(|&hub| jigsaw.grow(hub, &workspace, &is_cancelled));
    clusters.find(|cluster| cluster.len() > 1).unwrap_or_default()
}

impl<'a> Jigsaw<'a> {
    fn grow(&mut self, hub: usize, workspace: &'a Workspace, is_cancelled: impl Fn() -> bool) -> Vec<Placement> {
        self.left = self.problem.items.iter().map(|item| item.required()).collect();
        let mut layout = PartialLayout::new(self.problem, workspace);
        let part = &self.parts[&hub];
        let angle = part.angles.listed().and_then(<[f64]>::first).copied().unwrap_or(0.0);
        let mut newest = Position { part, face: &part.faces[0], frame: Isometry { at: Point::ZERO, angle } };
        layout.restore(part, &newest.face.body.pose(newest.frame));
        let mut candidates = Vec::new();
        let mut contacts = Vec::new();
        while layout.positions().len() < MAX_PARTS && !is_cancelled() {
            self.left[newest.part.item] -= 1;
            candidates.extend(self.candidates_round(&newest).into_iter().map(|position| (position, 0.0)));
            candidates.retain_mut(|(position, length)| {
                let share =
                    if self.left[position.part.item] > 0 { tight_share(&layout, position, &mut contacts) } else { 0.0 };
                *length = share * position.face.body.perimeter;
                share >= INTERLOCKED
            });
            candidates.sort_by(|(_, a), (_, b)| a.total_cmp(b));
            let mut best_first = std::iter::from_fn(|| candidates.pop());
            let Some(placed) = best_first.find_map(|(position, _)| layout.fit(position, joining_forces(&position)))
            else {
                break;
            };
            newest = placed.position;
            layout.add(placed);
        }
        layout.placements()
    }

    /// Where the curved mates of a part that has joined would lie.
    fn candidates_round(&mut self, member: &Position) -> Vec<Position<'a>> {
        let item = member.part.item;
        let pose = member.face.body.pose(member.frame);
        let mates = self.mates.entry(item).or_insert_with(|| {
            let mut curved = Vec::new();
            let Some(own) = self.types.iter().position(|&other| other == item) else { return curved };
            for (&other, code) in self.types.iter().zip(&self.codes) {
                if self.left[other] > 0 {
                    for mate in quick_mates(&self.codes[own], code, MATES_PER_PAIR) {
                        if is_curved(&mate.run_b) {
                            curved.push((other, mate));
                        }
                    }
                }
            }
            curved
        });
        let parts = self.parts;
        let position_of = |(item, mate): &(usize, Mate)| {
            let part = &parts[item];
            let pose = mate.pose.then(&pose);
            let face = part.faces.get(usize::from(pose.mirror))?;
            let Isometry { at, angle } = face.body.frame(&pose);
            Some(Position { part, face, frame: Isometry { at, angle: part.angles.snap(angle, SNAP)? } })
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

fn joining_forces(position: &Position) -> Forces {
    let size = position.face.body.size;
    Forces { attraction: 2.0 * TIGHT * size, gravity: Point::ZERO, turns: position.part.turns(), standoff: PLAY * size }
}

/// Settles a candidate, and gives the share of its outline that is then in tight contact: 0 if it is not clear.
fn tight_share(layout: &PartialLayout, position: &mut Position, contacts: &mut Vec<ContactPoint>) -> f64 {
    let max_penetration = FINER * layout.field.cell;
    if position.face.depth(position.frame.transform(), &layout.field, max_penetration) > max_penetration {
        return 0.0;
    }
    let forces = joining_forces(position);
    for _ in 0..2 {
        layout.find_contacts(position, &position.face.fine, contacts);
        layout.rough_step(position, contacts, forces, max_penetration);
    }
    if layout.back_off(position, forces.turns, contacts) {
        contact_share(contacts, TIGHT * position.face.body.size)
    } else {
        0.0
    }
}
