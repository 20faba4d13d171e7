//! A layout with its collisions kept up to date, and the sweep of guided local search over them.

use super::last_scan::LastScans;
use super::newton::{Descent, MovingPart, PAIR_WORK, Sample};
use super::scan::{Scanner, Window};
use super::weights::{Entry, Sparse, Weights};
use super::working_layout::{VERIFY_WORK, WorkingLayout};
use super::{moves, relax};
use crate::collision::RIGHT;
use crate::search::model::Model;
use crate::search::pose::BodyPose;
use crate::search::solution::Bin;

use fastrand::Rng;

/// The work of one pair's rough cost.
const ROUGH_WORK: u64 = 50;

/// In a debug build, about one sweep in so many is checked, for collisions that are this many skins deep.
const CHECK_EVERY: usize = 64;
const DEEP: f32 = 12.0;

pub struct Separator<'a> {
    pub layout: WorkingLayout<'a>,
    pub rng: Rng,
    /// The work done since this was last reset.
    pub work: u64,
    pub moves: usize,
    /// Relaxation goes on while the energy falls to this share in a few steps.
    pub relax_progress: f32,
    pub(super) weights: Weights,
    pub(super) last_scans: Vec<LastScans>,
    pub(super) descent: Descent,
    scanner: Scanner,
    /// For each part, what it collides with and the loss.
    collisions: Sparse,
    // Buffers that would otherwise be allocated in every move.
    near: Vec<u32>,
    pub(super) candidates: Vec<Sample>,
}

fn link(collisions: &mut Sparse, slot: usize, other: usize, loss: f32) {
    collisions[slot].push(Entry { other: other as u32, value: loss });
    if other != slot {
        collisions[other].push(Entry { other: slot as u32, value: loss });
    }
}

impl<'a> Separator<'a> {
    /// See [`WorkingLayout::new`]. The bin is taken to be free of collisions.
    pub fn new(model: &'a Model<'a>, bin: &Bin, right: f32, more: usize, rng: Rng) -> Separator<'a> {
        let mut separator = Separator {
            layout: WorkingLayout::new(model, bin, right, more),
            rng,
            work: 0,
            moves: 0,
            relax_progress: model.settings.relax_progress,
            weights: Weights::default(),
            last_scans: Vec::new(),
            descent: Descent::default(),
            scanner: Scanner::default(),
            collisions: Vec::new(),
            near: Vec::new(),
            candidates: Vec::new(),
        };
        separator.make_room();
        separator
    }

    fn make_room(&mut self) {
        self.collisions.resize(self.layout.poses().len(), Vec::new());
        self.last_scans.resize(self.layout.poses().len(), LastScans::default());
        self.weights.make_room(self.layout.poses().len());
    }

    /// An empty slot, which is in focus and has no weights.
    pub fn vacant_slot(&mut self) -> usize {
        let slot = self.layout.poses().iter().rposition(BodyPose::is_vacant).unwrap_or(self.layout.poses().len());
        self.layout.put(slot, BodyPose::VACANT);
        self.make_room();
        self.last_scans[slot] = LastScans::default();
        self.weights.forget(slot);
        self.weights.focus_on(slot);
        slot
    }

    /// Moves, adds or removes one part.
    pub fn put(&mut self, slot: usize, pose: BodyPose) {
        self.layout.put(slot, pose);
        self.forget_collisions(slot);
        if !pose.is_vacant() {
            self.record_collisions(slot, |_| true);
        }
    }

    /// Moves the part in focus to the pose that was last refined to less than the cost to beat.
    pub(super) fn put_chosen(&mut self, slot: usize, pose: BodyPose) {
        self.layout.put(slot, pose);
        self.forget_collisions(slot);
        for collision in &self.descent.chosen {
            link(&mut self.collisions, slot, collision.other as usize, collision.value);
        }
    }

    fn forget_collisions(&mut self, slot: usize) {
        let mut own = std::mem::take(&mut self.collisions[slot]);
        for Entry { other, .. } in own.drain(..) {
            self.collisions[other as usize].retain(|known| known.other as usize != slot)
        }
        self.collisions[slot] = own;
    }

    /// Finds all collisions afresh, after the layout was changed directly.
    pub fn recount(&mut self) {
        self.make_room();
        for own in &mut self.collisions {
            own.clear();
        }
        let fixed = self.layout.fixed;
        for slot in fixed..self.collisions.len() {
            if !self.layout.poses()[slot].is_vacant() {
                self.record_collisions(slot, |other| other >= slot || other < fixed);
            }
        }
    }

    /// Moves the right wall, and spreads the parts evenly after it.
    pub fn stretch_to(&mut self, right: f32) {
        let [left, _, before, _] = self.layout.walls;
        self.layout.walls[RIGHT] = right;
        for slot in self.layout.movable().collect::<Vec<_>>() {
            let pose = self.layout.poses()[slot];
            self.layout.put(slot, pose.shifted((right - before) * (pose.frame.x - left) / (before - left), 0.0));
        }
        self.recount();
    }

    /// Returns to an earlier state of [`WorkingLayout::poses`], at a cost that grows only with what has changed.
    pub fn restore(&mut self, poses: &[BodyPose]) {
        let before = self.layout.poses().to_vec();
        self.layout.restore(poses);
        self.recount_since(&before);
    }

    /// Updates the collisions of the parts that have moved since they were recorded at `before`.
    fn recount_since(&mut self, before: &[BodyPose]) {
        let moved: Vec<usize> = (0..before.len()).filter(|&slot| before[slot] != self.layout.poses()[slot]).collect();
        if 2 * moved.len() > before.len() {
            return self.recount();
        }
        for slot in moved {
            self.put(slot, self.layout.poses()[slot]);
        }
    }

    /// Returns to an earlier state that was free of collisions.
    pub fn restore_feasible(&mut self, poses: &[BodyPose]) {
        self.layout.restore(poses);
        for own in &mut self.collisions {
            own.clear();
        }
    }

    fn record_collisions(&mut self, slot: usize, wanted: impl Fn(usize) -> bool) {
        let layout = &self.layout;
        let pose = &self.layout.poses()[slot];
        layout.neighbours(slot, pose, &mut self.near);
        for other in self.near.iter().map(|&other| other as usize) {
            if !wanted(other) {
                continue;
            }
            self.work += PAIR_WORK;
            if let Some(overlap) = layout.overlap(slot, pose, other)
                && layout.collides(&overlap)
            {
                link(&mut self.collisions, slot, other, layout.loss(slot, pose, other, overlap.energy).value);
            }
        }
    }

    /// The weighted loss of the part in focus, but for its collision with `ignored`.
    pub(super) fn weighted_loss_apart_from(&self, slot: usize, ignored: usize) -> f32 {
        let counted = self.collisions[slot].iter().filter(|collision| collision.other as usize != ignored);
        counted.map(|collision| collision.value * self.weights.against(collision.other as usize)).sum()
    }

    /// The unweighted loss of one part's collisions.
    pub fn loss_of(&self, slot: usize) -> f32 {
        self.collisions[slot].iter().map(|collision| collision.value).sum()
    }

    pub fn total_loss(&self) -> f32 {
        self.collisions.iter().flatten().map(|collision| collision.value).sum()
    }

    /// The movable parts that collide.
    pub fn colliding(&self) -> impl Iterator<Item = usize> + '_ {
        (self.layout.fixed..self.collisions.len()).filter(|&slot| !self.collisions[slot].is_empty())
    }

    /// See [`Descent::refine`]. `slot` must be in focus.
    pub fn refine(&mut self, slot: usize, pose: BodyPose, to_beat: f32) -> Sample {
        let moving = MovingPart { layout: &self.layout, weights: &self.weights, slot };
        self.descent.refine(moving, pose, to_beat, &mut self.work)
    }

    /// A pose that costs less than `to_beat`, from one whose cost is rough.
    pub(super) fn refine_if_promising(&mut self, slot: usize, rough: Sample, to_beat: f32) -> Option<Sample> {
        if rough.cost <= self.layout.settings.rough_cutoff * to_beat {
            let refined = self.refine(slot, rough.pose, to_beat);
            if refined.cost < to_beat {
                return Some(refined);
            }
        }
        None
    }

    /// See [`Scanner::scan`]. `slot` must be in focus.
    pub fn scan(&mut self, slot: usize, item: usize, window: &Window, found: &mut Vec<Sample>) {
        let moving = MovingPart { layout: &self.layout, weights: &self.weights, slot };
        self.scanner.scan(moving, item, window, found, &mut self.rng, &mut self.work);
    }

    /// Gives poses of the part in focus their rough costs, judged by its inscribed discs alone, and sorts them by
    /// those.
    pub(super) fn rank_roughly(&mut self, slot: usize, found: &mut [Sample]) {
        let layout = &self.layout;
        let model = layout.model;
        for Sample { cost, pose } in &mut *found {
            layout.parts_in(pose.bounds(model.half_gap), &mut self.near);
            self.work += ROUGH_WORK * (1 + self.near.len() as u64);
            let losses = self.near.iter().map(|&other| other as usize).filter(|&other| other != slot).map(|other| {
                let energy = model.kernel.rough_energy(model.placed(pose), model.placed(&layout.poses()[other]));
                if energy > 0.0 {
                    layout.loss(slot, pose, other, energy).value * self.weights.against(other)
                } else {
                    0.0
                }
            });
            *cost = losses.sum();
        }
        found.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
    }

    /// Moves all parts at once, and returns whether nothing then collides.
    pub fn relax(&mut self) -> bool {
        let before = self.layout.poses().to_vec();
        let colliding = self.colliding().collect();
        relax::relax(&mut self.layout, colliding, self.relax_progress, &mut self.work);
        self.recount_since(&before);
        self.total_loss() == 0.0
    }

    /// Moves each colliding part once, then updates the weights.
    pub fn sweep(&mut self) {
        let mut slots: Vec<usize> = self.colliding().collect();
        self.rng.shuffle(&mut slots);
        for slot in slots {
            if !self.collisions[slot].is_empty() {
                self.moves += 1;
                moves::relocate(self, slot);
            }
        }
        self.weights.update(&self.collisions, &self.layout.settings);
        self.work += 200 + 20 * self.collisions.len() as u64;
        debug_assert!(!self.moves.is_multiple_of(CHECK_EVERY) || self.agrees_with_a_rebuild());
    }

    /// Whether the grid and the collisions, which each move updates, are what they would be if found afresh. Pairs at
    /// the very edge of colliding may go either way, as each was measured from one of its sides.
    fn agrees_with_a_rebuild(&self) -> bool {
        let layout = &self.layout;
        let poses = layout.poses();
        let mut near = Vec::new();
        layout.movable().all(|slot| {
            layout.neighbours(slot, &poses[slot], &mut near);
            let own = poses[slot].bounds(layout.model.half_gap);
            let overlaps = |other: &usize| {
                let theirs = poses[*other].bounds(layout.model.half_gap);
                *other != slot
                    && !poses[*other].is_vacant()
                    && (0..2).all(|axis| own[axis] < theirs[axis + 2] && theirs[axis] < own[axis + 2])
            };
            let is_known = |other: usize| self.collisions[slot].iter().any(|known| known.other as usize == other);
            let is_deep = |other: usize| {
                layout.overlap(slot, &poses[slot], other).is_some_and(|overlap| overlap.deepest > DEEP * layout.skin())
            };
            let is_mutual = |&Entry { other, .. }: &Entry| {
                self.collisions[other as usize].iter().any(|known| known.other as usize == slot)
            };
            (0..poses.len())
                .filter(overlaps)
                .all(|other| near.contains(&(other as u32)) && (is_known(other) || !is_deep(other)))
                && self.collisions[slot].iter().all(is_mutual)
        })
    }

    /// See [`WorkingLayout::verify`]. A pair that crosses then counts as colliding.
    pub fn verify(&mut self) -> bool {
        let is_feasible = self.layout.verify(&mut self.work);
        if !is_feasible {
            self.recount();
        }
        is_feasible
    }

    /// Whether a part at `pose` would cross none of the others' polygons.
    pub fn crosses_nothing(&mut self, slot: usize, pose: &BodyPose) -> bool {
        self.layout.parts_in(pose.bounds(self.layout.model.half_gap), &mut self.near);
        self.work += VERIFY_WORK * self.near.len() as u64;
        !self.near.iter().any(|&other| other as usize != slot && self.layout.crosses(pose, other as usize))
    }
}
