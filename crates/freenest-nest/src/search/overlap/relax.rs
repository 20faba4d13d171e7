//! Moves all parts at once, by L-BFGS on the unweighted energy. Single moves pass a squeeze along a row only slowly.

use super::newton::PAIR_WORK;
use super::working_layout::WorkingLayout;
use crate::numeric::dot;
use crate::search::pose::BodyPose;

use std::collections::VecDeque;

/// How many past steps shape the next.
const MEMORY: usize = 8;
/// The steps within which the energy must fall.
const PROGRESS_STEPS: usize = 6;
/// The furthest that any part moves in one step.
const MAX_STEP: f32 = 0.1;

/// The energy of a layout, and the force on each part's x, y and scaled angle.
struct Forces {
    energy: f32,
    force: Vec<f32>,
    collides: bool,
}

/// The parts that move, and for each slot its index among them.
struct ActiveSet {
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
    force_drop: Vec<f32>,
    product: f32,
}

#[derive(Default)]
struct History(VecDeque<Correction>);

impl History {
    /// The two-loop recursion: the force times the inverse of the curvature seen so far.
    fn direction(&self, force: &[f32]) -> Vec<f32> {
        let mut direction = force.to_vec();
        let mut shares = [0.0; MEMORY];
        for (index, Correction { step, force_drop, product }) in self.0.iter().enumerate().rev() {
            shares[index] = dot(step, &direction) / product;
            add_scaled(&mut direction, force_drop, -shares[index]);
        }
        let scale = self.0.back().map_or(0.3, |last| last.product / dot(&last.force_drop, &last.force_drop));
        for value in &mut direction {
            *value *= scale;
        }
        for (Correction { step, force_drop, product }, share) in self.0.iter().zip(shares) {
            let correction = share - dot(force_drop, &direction) / product;
            add_scaled(&mut direction, step, correction);
        }
        direction
    }

    fn record(&mut self, step: Vec<f32>, mut force_drop: Vec<f32>, new_force: &[f32]) {
        add_scaled(&mut force_drop, new_force, -1.0);
        let product = dot(&step, &force_drop);
        if product > 1e-4 * dot(&step, &step).sqrt() * dot(&force_drop, &force_drop).sqrt() {
            if self.0.len() == MEMORY {
                self.0.pop_front();
            }
            self.0.push_back(Correction { step, force_drop, product });
        }
    }
}

/// Moves parts while any collide, and the energy falls to the share `progress` in a few steps.
pub fn relax(layout: &mut WorkingLayout, colliding: Vec<usize>, progress: f32, work: &mut u64) {
    let mut active = ActiveSet::new(layout, colliding);
    let mut forces = active.forces(layout, work);
    let mut history = History::default();
    let mut energies = Vec::<f32>::new();
    let is_falling = |energies: &[f32], now: f32| {
        energies.iter().nth_back(PROGRESS_STEPS - 1).is_none_or(|then| now < progress * then)
    };
    while forces.collides && is_falling(&energies, forces.energy) {
        energies.push(forces.energy);
        let start: Vec<BodyPose> = active.slots.iter().map(|&slot| layout.poses()[slot]).collect();
        let mut step = history.direction(&forces.force);

        // A backtracking line search.
        let mut scale = (MAX_STEP / step.iter().fold(0.0, |max, value| value.abs().max(max))).min(1.0);
        let mut accepted = None;
        for _ in 0..5 {
            for value in &mut step {
                *value = if value.is_finite() { *value * scale } else { 0.0 };
            }
            scale = 0.3;
            active.displace(layout, &start, &step);
            let after = active.forces(layout, work);
            if after.energy < forces.energy || !after.collides {
                accepted = Some(after);
                break;
            }
        }
        let Some(after) = accepted else {
            step.fill(0.0);
            active.displace(layout, &start, &step);
            return;
        };
        history.record(step, forces.force, &after.force);
        forces = after;
    }
}

/// Radians in one unit of a part's third variable, chosen so that all three are about as stiff.
fn turn_scale(layout: &WorkingLayout, pose: &BodyPose) -> f32 {
    if layout.turns(pose) { 2.0 / layout.model.variant(pose.body).body.radius } else { 0.0 }
}

impl ActiveSet {
    /// All parts, or on a sheet of very many those nearest to the collisions.
    fn new(layout: &WorkingLayout, colliding: Vec<usize>) -> ActiveSet {
        let poses = layout.poses();
        let has_many = poses.len() > layout.settings.relax_parts;
        let mut slots = if has_many { colliding } else { layout.movable().collect() };
        let mut indexes = vec![None; poses.len()];
        for (index, &slot) in slots.iter().enumerate() {
            indexes[slot] = Some(index);
        }
        let mut near = Vec::new();
        let limit = if has_many { slots.len() + layout.settings.relax_parts } else { 0 };
        let mut next = 0;
        while next < slots.len() && slots.len() < limit {
            layout.neighbours(slots[next], &poses[slots[next]], &mut near);
            for other in near.iter().map(|&other| other as usize) {
                if other >= layout.fixed && indexes[other].is_none() {
                    indexes[other] = Some(slots.len());
                    slots.push(other);
                }
            }
            next += 1;
        }
        ActiveSet { slots, indexes, near }
    }

    fn forces(&mut self, layout: &WorkingLayout, work: &mut u64) -> Forces {
        let poses = layout.poses();
        let mut forces = Forces { energy: 0.0, force: vec![0.0; 3 * self.slots.len()], collides: false };
        for (index, &slot) in self.slots.iter().enumerate() {
            layout.neighbours(slot, &poses[slot], &mut self.near);
            *work += PAIR_WORK;
            for other in self.near.iter().map(|&other| other as usize) {
                if self.indexes[other].is_some_and(|theirs| theirs < index) {
                    continue;
                }
                *work += PAIR_WORK;
                let Some(overlap) = layout.overlap(slot, &poses[slot], other) else { continue };
                let [x, y, turn] = overlap.force;
                let ours = poses[slot].frame;
                let theirs = poses[other].frame;
                forces.energy += overlap.energy / 2.0;
                forces.collides |= layout.collides(&overlap);
                add_scaled(&mut forces.force[3 * index..], &[x, y, turn * turn_scale(layout, &poses[slot])], 1.0);
                if other != slot
                    && let Some(their_index) = self.indexes[other]
                {
                    let turn = turn + (ours.x - theirs.x) * y - (ours.y - theirs.y) * x;
                    let reaction = [x, y, turn * turn_scale(layout, &poses[other])];
                    add_scaled(&mut forces.force[3 * their_index..], &reaction, -1.0);
                }
            }
        }
        forces
    }

    fn displace(&self, layout: &mut WorkingLayout, start: &[BodyPose], step: &[f32]) {
        let (steps, _) = step.as_chunks::<3>();
        for ((&slot, pose), step) in self.slots.iter().zip(start).zip(steps) {
            let moved = layout.model.moved(pose, [step[0], step[1], step[2] * turn_scale(layout, pose)]);
            layout.put(slot, if *step == [0.0; 3] { *pose } else { layout.centered_if_tight(moved) });
        }
    }
}
