//! Moves all parts at once, by L-BFGS on the unweighted energy. Single moves pass a squeeze along a row only slowly.

use super::board::Board;
use super::newton::PAIR_WORK;
use crate::numeric::dot;
use crate::search::spot::Spot;

use std::collections::VecDeque;

/// How many past steps shape the next.
const MEMORY: usize = 8;
/// The steps within which the energy must fall.
const PATIENCE: usize = 6;
/// The furthest that any part moves in one step.
const LONGEST_STEP: f32 = 0.1;

/// The energy of a layout, and the push on each part's x, y and scaled angle.
struct Forces {
    energy: f32,
    push: Vec<f32>,
    collides: bool,
}

/// The parts that move, and for each slot its index among them.
struct Crew {
    slots: Vec<usize>,
    indexes: Vec<Option<usize>>,
    near: Vec<u32>,
}

fn add_scaled(sum: &mut [f32], values: &[f32], scale: f32) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += scale * value;
    }
}

/// One past step, the fall in force that it brought, and their product.
struct Correction {
    step: Vec<f32>,
    fall: Vec<f32>,
    product: f32,
}

#[derive(Default)]
struct History(VecDeque<Correction>);

impl History {
    /// The two-loop recursion: the force times the inverse of the curvature seen so far.
    fn direction(&self, push: &[f32]) -> Vec<f32> {
        let mut direction = push.to_vec();
        let mut shares = [0.0; MEMORY];
        for (index, Correction { step, fall, product }) in self.0.iter().enumerate().rev() {
            shares[index] = dot(step, &direction) / product;
            add_scaled(&mut direction, fall, -shares[index]);
        }
        let scale = self.0.back().map_or(0.3, |last| last.product / dot(&last.fall, &last.fall));
        for value in &mut direction {
            *value *= scale;
        }
        for (Correction { step, fall, product }, share) in self.0.iter().zip(shares) {
            let correction = share - dot(fall, &direction) / product;
            add_scaled(&mut direction, step, correction);
        }
        direction
    }

    fn record(&mut self, step: Vec<f32>, mut fall: Vec<f32>, new_push: &[f32]) {
        add_scaled(&mut fall, new_push, -1.0);
        let product = dot(&step, &fall);
        if product > 1e-4 * dot(&step, &step).sqrt() * dot(&fall, &fall).sqrt() {
            if self.0.len() == MEMORY {
                self.0.pop_front();
            }
            self.0.push_back(Correction { step, fall, product });
        }
    }
}

/// Moves parts while any collide, and the energy falls to the share `progress` in a few steps.
pub fn relax(board: &mut Board, colliding: Vec<usize>, progress: f32, work: &mut u64) {
    let mut crew = Crew::new(board, colliding);
    let mut forces = crew.forces(board, work);
    let mut history = History::default();
    let mut energies = Vec::<f32>::new();
    let is_falling =
        |energies: &[f32], now: f32| energies.iter().nth_back(PATIENCE - 1).is_none_or(|then| now < progress * then);
    while forces.collides && is_falling(&energies, forces.energy) {
        energies.push(forces.energy);
        let start: Vec<Spot> = crew.slots.iter().map(|&slot| board.spots()[slot]).collect();
        let mut step = history.direction(&forces.push);

        // A backtracking line search.
        let mut scale = (LONGEST_STEP / step.iter().fold(0.0, |most, value| value.abs().max(most))).min(1.0);
        let mut accepted = None;
        for _ in 0..5 {
            for value in &mut step {
                *value = if value.is_finite() { *value * scale } else { 0.0 };
            }
            scale = 0.3;
            crew.displace(board, &start, &step);
            let after = crew.forces(board, work);
            if after.energy < forces.energy || !after.collides {
                accepted = Some(after);
                break;
            }
        }
        let Some(after) = accepted else {
            step.fill(0.0);
            crew.displace(board, &start, &step);
            return;
        };
        history.record(step, forces.push, &after.push);
        forces = after;
    }
}

/// Radians in one unit of a part's third variable, chosen so that all three are about as stiff.
fn turn_scale(board: &Board, spot: &Spot) -> f32 {
    if board.turns(spot) { 2.0 / board.model.variant(spot.body).body.radius } else { 0.0 }
}

impl Crew {
    /// All parts, or on a sheet of very many those nearest to the collisions.
    fn new(board: &Board, colliding: Vec<usize>) -> Crew {
        let spots = board.spots();
        let has_many = spots.len() > board.settings.relax_parts;
        let mut slots = if has_many { colliding } else { board.movable().collect() };
        let mut indexes = vec![None; spots.len()];
        for (index, &slot) in slots.iter().enumerate() {
            indexes[slot] = Some(index);
        }
        let mut near = Vec::new();
        let limit = if has_many { slots.len() + board.settings.relax_parts } else { 0 };
        let mut next = 0;
        while next < slots.len() && slots.len() < limit {
            board.neighbours(slots[next], &spots[slots[next]], &mut near);
            for other in near.iter().map(|&other| other as usize) {
                if other >= board.fixed && indexes[other].is_none() {
                    indexes[other] = Some(slots.len());
                    slots.push(other);
                }
            }
            next += 1;
        }
        Crew { slots, indexes, near }
    }

    fn forces(&mut self, board: &Board, work: &mut u64) -> Forces {
        let spots = board.spots();
        let mut forces = Forces { energy: 0.0, push: vec![0.0; 3 * self.slots.len()], collides: false };
        for (index, &slot) in self.slots.iter().enumerate() {
            board.neighbours(slot, &spots[slot], &mut self.near);
            *work += PAIR_WORK;
            for other in self.near.iter().map(|&other| other as usize) {
                if self.indexes[other].is_some_and(|theirs| theirs < index) {
                    continue;
                }
                *work += PAIR_WORK;
                let Some(contact) = board.contact(slot, &spots[slot], other) else { continue };
                let [x, y, turn] = contact.push;
                let ours = spots[slot].frame;
                let theirs = spots[other].frame;
                forces.energy += contact.energy / 2.0;
                forces.collides |= board.collides(&contact);
                add_scaled(&mut forces.push[3 * index..], &[x, y, turn * turn_scale(board, &spots[slot])], 1.0);
                if other != slot
                    && let Some(their_index) = self.indexes[other]
                {
                    let turn = turn + (ours.x - theirs.x) * y - (ours.y - theirs.y) * x;
                    let reaction = [x, y, turn * turn_scale(board, &spots[other])];
                    add_scaled(&mut forces.push[3 * their_index..], &reaction, -1.0);
                }
            }
        }
        forces
    }

    fn displace(&self, board: &mut Board, start: &[Spot], step: &[f32]) {
        let (steps, _) = step.as_chunks::<3>();
        for ((&slot, spot), step) in self.slots.iter().zip(start).zip(steps) {
            let moved = board.model.moved(spot, [step[0], step[1], step[2] * turn_scale(board, spot)]);
            board.put(slot, if *step == [0.0; 3] { *spot } else { board.centered_if_tight(moved) });
        }
    }
}
