//! The parts on one sheet, and what it costs that they overlap.

use crate::collision::BoxGrid;
use crate::collision::distance;
use crate::collision::kernel::{Bits, INWARD, Overlap};
use crate::collision::{Aabb, BOTTOM, LEFT, RIGHT, TOP};
use crate::search::model::Model;
use crate::search::pose::BodyPose;
use crate::search::settings::Settings;
use crate::search::solution::Bin;

/// The work of testing two polygons for crossing edges.
pub const VERIFY_WORK: u64 = 1500;

/// A part is named by its slot in `poses`. A part's overlap with itself stands for that with the walls.
pub struct WorkingLayout<'a> {
    pub model: &'a Model<'a>,
    pub settings: Settings,
    poses: Vec<BodyPose>,
    /// The first slots hold obstacles and exact placements, which never move.
    pub fixed: usize,
    pub walls: Aabb,
    /// Whether a part that lies exactly square stays so.
    pub keeps_square: bool,
    /// How far apart parts are pushed.
    skin: f32,
    /// How deep into the skin two parts may be and still be clear.
    tolerated: f32,
    grid: BoxGrid,
    /// The pairs that the field let cross, with the extra skin that now holds each apart.
    extra_skins: Vec<ExtraSkin>,
    /// Where each part lay when its edges were last found to cross nothing.
    verified: Vec<BodyPose>,
}

struct ExtraSkin {
    /// Two slots, the lower first.
    pair: [usize; 2],
    thickness: f32,
}

/// The loss of a pair, and the rate at which it grows with their energy.
pub struct Loss {
    pub value: f32,
    pub slope: f32,
}

/// `value` to a power, to within a few percent: the bits of a float are nearly its logarithm.
#[inline]
fn rough_power(value: f32, power: f32) -> f32 {
    const ONE: i32 = 1f32.to_bits() as i32;
    f32::from_bits((((value.to_bits() as i32 - ONE) as f32 * power) as i32 + ONE) as u32)
}

impl<'a> WorkingLayout<'a> {
    /// The bin, with its right wall at `right`, and room to add about `more` parts.
    pub fn new(model: &'a Model<'a>, bin: &Bin, right: f32, more: usize) -> WorkingLayout<'a> {
        let room = &model.containers[bin.stock];
        let mut poses = model.containers[bin.stock].obstacles.clone();
        poses.extend(bin.exact.iter().map(|placed| model.pose_of(placed)));
        let walls = [room.walls[LEFT], room.walls[BOTTOM], right, room.walls[TOP]];
        let fixed = poses.len();
        poses.extend(&bin.poses);
        let count = poses.len() + more;
        // A roll's wall may be far beyond its parts, which measure 1 on average.
        let grid = BoxGrid::new(
            [right.min(2.0 * count as f32 / walls[TOP] + 1.0), walls[TOP]],
            count.min((2.0 * right * walls[TOP]) as usize).max(poses.len()),
        );
        let mut layout = WorkingLayout {
            model,
            settings: model.settings,
            poses: Vec::new(),
            fixed,
            walls,
            keeps_square: false,
            skin: 0.0,
            tolerated: 0.0,
            grid,
            extra_skins: Vec::new(),
            verified: Vec::new(),
        };
        layout.restore(&poses);
        layout.set_skin(1.0);
        layout
    }

    /// Sets the skin to a share of the usual one.
    pub fn set_skin(&mut self, share: f32) {
        // Enough for rounding, and for moving a part back that has passed a wall by the fit tolerance.
        let min_depth = 3.0 * self.model.fit_tolerance + 4.0 * f32::EPSILON * self.walls[TOP];
        self.skin = (self.settings.skin * share).max(2.0 * min_depth);
        self.tolerated = self.skin - (self.settings.clear_share * self.skin).max(min_depth);
    }

    /// Whether a part may turn from where it lies.
    #[inline]
    pub fn turns(&self, pose: &BodyPose) -> bool {
        self.model.variant(pose.body).turns && !(self.keeps_square && pose.frame.is_square())
    }

    pub fn skin(&self) -> f32 {
        self.skin
    }

    pub fn poses(&self) -> &[BodyPose] {
        &self.poses
    }

    /// The slots of the parts that may move.
    pub fn movable(&self) -> impl Iterator<Item = usize> + '_ {
        (self.fixed..self.poses.len()).filter(|&slot| !self.poses[slot].is_vacant())
    }

    pub fn movable_poses(&self) -> Vec<BodyPose> {
        self.movable().map(|slot| self.poses[slot]).collect()
    }

    /// Puts a part in a slot, or empties the slot. One past the last slot adds a new one.
    #[inline]
    pub fn put(&mut self, slot: usize, pose: BodyPose) {
        if slot == self.poses.len() {
            self.poses.push(pose);
        }
        self.poses[slot] = pose;
        if pose.is_vacant() { self.grid.remove(slot) } else { self.grid.put(slot, pose.bounds(self.model.half_gap)) }
    }

    /// Returns to an earlier state of [`WorkingLayout::poses`].
    pub fn restore(&mut self, poses: &[BodyPose]) {
        for slot in 0..poses.len().max(self.poses.len()) {
            let pose = poses.get(slot).unwrap_or(&BodyPose::VACANT);
            if self.poses.get(slot) != Some(pose) {
                self.put(slot, *pose);
            }
        }
    }

    /// Replaces `found` with the parts that have some of their body's box in `window`.
    #[inline]
    pub fn parts_in(&self, window: Aabb, found: &mut Vec<u32>) {
        self.grid.find(self.model.kernel, window, found);
    }

    /// Replaces `found` with all that `pose` may touch. If that includes a wall, `slot` is among them.
    #[inline]
    pub fn neighbours(&self, slot: usize, pose: &BodyPose, found: &mut Vec<u32>) {
        self.parts_in(pose.bounds(self.model.half_gap + self.skin), found);
        if let Some(own) = found.iter().position(|&other| other as usize == slot) {
            found.swap_remove(own);
        }
        if self.walls_met(pose) != 0 {
            found.push(slot as u32);
            let last = found.len() - 1;
            found.swap(0, last);
        }
    }

    /// A wall pushes a part as far past where it is clear as another part would.
    #[inline]
    fn wall_skin(&self) -> f32 {
        self.tolerated - self.model.fit_tolerance
    }

    /// A bit for each wall that the pose is within the skin of.
    #[inline]
    fn walls_met(&self, pose: &BodyPose) -> u32 {
        let [left, bottom, right, top] = pose.bounds(self.wall_skin());
        let walls = self.walls;
        u32::from(left < walls[LEFT])
            | u32::from(bottom < walls[BOTTOM]) << 1
            | u32::from(right > walls[RIGHT]) << 2
            | u32::from(top > walls[TOP]) << 3
    }

    /// The pose, centred between two walls that are too close for the skin.
    #[inline]
    pub fn centered_if_tight(&self, pose: BodyPose) -> BodyPose {
        let along = |axis: usize| {
            let low = self.walls[axis] - pose.extent[axis];
            let high = self.walls[axis + 2] - pose.extent[axis + 2];
            if high - low < 2.0 * self.skin { (low + high) / 2.0 } else { pose.position()[axis] }
        };
        pose.at([along(0), along(1)])
    }

    /// The part in `slot`, if it lay at `pose`, against the part in `other`.
    #[inline]
    pub fn overlap(&self, slot: usize, pose: &BodyPose, other: usize) -> Option<Overlap> {
        if slot == other {
            return self.overhang(pose);
        }
        let ours = self.model.placed(pose);
        let theirs = self.model.placed(&self.poses[other]);
        match self.extra_skins.iter().find(|extra| extra.pair == [slot.min(other), slot.max(other)]) {
            None => self.model.kernel.overlap(ours, theirs, self.skin),
            Some(extra) => self.overlap_with_extra_skin(pose, other, self.skin + extra.thickness),
        }
    }

    /// The overlap of a pair that has crossed unseen before. If it does so again, their centres push each other away.
    #[cold]
    fn overlap_with_extra_skin(&self, pose: &BodyPose, other: usize, skin: f32) -> Option<Overlap> {
        let ours = self.model.placed(pose);
        let theirs = self.model.placed(&self.poses[other]);
        let seen = self.model.kernel.overlap(ours, theirs, skin);
        if seen.is_some_and(|overlap| self.collides(&overlap)) || !self.crosses(pose, other) {
            return seen;
        }
        let mut overlap = seen.unwrap_or_default();
        let apart = distance(pose.position(), self.poses[other].position()).max(1e-6);
        overlap.add_point(
            4.0 * skin,
            0.1,
            [(ours.frame.x - theirs.frame.x) / apart, (ours.frame.y - theirs.frame.y) / apart, 0.0],
        );
        Some(overlap)
    }

    fn overhang(&self, pose: &BodyPose) -> Option<Overlap> {
        let variant = self.model.variant(pose.body);
        let skin = self.wall_skin();
        let [left, bottom, right, top] = self.walls;
        let walls = [left + skin, bottom + skin, right - skin, top - skin];
        let met = self.walls_met(pose);
        if variant.turns {
            return self.model.kernel.overhang(self.model.placed(pose), walls, met);
        }
        let mut overlap = Overlap::default();
        let bounds = pose.bounds(0.0);
        for side in Bits(met) {
            let [nx, ny] = INWARD[side];
            overlap.add_point(
                (walls[side] - bounds[side]) * (nx + ny),
                self.settings.wall_weight * variant.body.size,
                [nx, ny, 0.0],
            );
        }
        if met == 0 { None } else { Some(overlap) }
    }

    #[inline]
    pub fn collides(&self, overlap: &Overlap) -> bool {
        overlap.deepest > self.tolerated
    }

    #[inline]
    pub fn loss(&self, slot: usize, pose: &BodyPose, other: usize, energy: f32) -> Loss {
        let ours = self.model.variant(pose.body);
        let (theirs, factor) = if slot == other {
            (ours, self.settings.wall_loss)
        } else {
            (self.model.variant(self.poses[other].body), 1.0)
        };
        let energy = energy + self.settings.min_energy * ours.energy_factor * theirs.energy_factor;
        let loss = rough_power(energy, self.settings.loss_power) * ours.loss_factor * theirs.loss_factor * factor;
        Loss { value: loss, slope: loss / energy }
    }

    /// Whether the part in `slot`, if it lay at `pose`, would cross the polygon in `other`.
    pub fn crosses(&self, pose: &BodyPose, other: usize) -> bool {
        let ours = self.model.placed(pose);
        let theirs = self.model.placed(&self.poses[other]);
        ours.body.crosses(ours.frame, theirs.body, theirs.frame)
    }

    /// Tests the polygons of all parts that have moved, and holds each pair that crosses further apart. Returns
    /// whether none did.
    pub fn verify(&mut self, work: &mut u64) -> bool {
        self.verified.resize(self.poses.len(), BodyPose::VACANT);
        let has_moved = |slot: usize| slot >= self.fixed && self.verified[slot] != self.poses[slot];
        let mut crossing = Vec::new();
        let mut near = Vec::new();
        for slot in self.movable() {
            if !has_moved(slot) {
                continue;
            }
            self.parts_in(self.poses[slot].bounds(self.model.half_gap), &mut near);
            for other in near.iter().map(|&other| other as usize) {
                if other > slot || !has_moved(other) {
                    *work += VERIFY_WORK;
                    if self.crosses(&self.poses[slot], other) {
                        crossing.push([slot.min(other), slot.max(other)]);
                    }
                }
            }
        }
        for &pair in &crossing {
            match self.extra_skins.iter_mut().find(|extra| extra.pair == pair) {
                Some(extra) => extra.thickness = (2.0 * extra.thickness).min(8.0 * self.skin),
                None => self.extra_skins.push(ExtraSkin { pair, thickness: self.skin }),
            }
        }
        if crossing.is_empty() {
            self.verified.clone_from(&self.poses);
        }
        crossing.is_empty()
    }

    /// Drops the extra skins that [`WorkingLayout::verify`] has added.
    pub fn drop_extra_skins(&mut self) {
        self.extra_skins.clear();
    }
}
