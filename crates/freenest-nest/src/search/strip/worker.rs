//! One thread's loop of shrinking and separating: how large the next shrink is, and what follows one that fails.

use crate::collision::{LEFT, RIGHT};
use crate::search::clock::Slice;
use crate::search::model::Model;
use crate::search::overlap::{Attempt, Outcome, Separator};
use crate::search::pose::BodyPose;
use crate::search::settings::Settings;
use crate::search::solution::Bin;
use fastrand::Rng;

/// The first and the smallest share of the length that compression takes off.
const FIRST_COMPRESS_SHRINK: f32 = 0.001;
const MIN_COMPRESS_SHRINK: f32 = 2e-5;
/// Parts for each line along which the layout is closed up at once.
const PARTS_PER_LINE: usize = 1500;

/// A layout that is free of overlap.
#[derive(Clone)]
pub struct Snapshot {
    poses: Vec<BodyPose>,
    /// Where the right wall stands.
    pub right: f32,
}

pub struct Worker<'a> {
    separator: Separator<'a>,
    settings: Settings,
    pub best: Snapshot,
    attempt: Option<Attempt>,
    /// The share of the length that the next shrink takes.
    pub shrink: f32,
    moves_at_shrink: usize,
    is_compressing: bool,
    /// A failed layout and its wall, while a looser copy of it is tried.
    failed: Option<Snapshot>,
    /// The wall can go no further left than this.
    min_right: f32,
}

impl<'a> Worker<'a> {
    pub fn new(model: &'a Model<'a>, bin: &Bin, rng: Rng) -> Worker<'a> {
        let left = model.containers[bin.stock].walls[LEFT];
        let exact = bin.exact.iter().map(|placed| model.pose_of(placed).right());
        let narrowest = bin.poses.iter().map(|pose| {
            let masks = model.faces(pose.item()).flat_map(|face| &face.masks);
            left + masks.map(|mask| mask.pose.extent[RIGHT] - mask.pose.extent[LEFT]).fold(f32::MAX, f32::min)
        });
        let min_right = exact.chain(narrowest).fold(left, f32::max);
        let right = bin.poses.iter().map(BodyPose::right).fold(left, f32::max);
        let mut separator = Separator::new(model, bin, right, 0, rng);
        separator.relax_progress = model.settings.strip_progress;
        let best = Snapshot { poses: separator.layout.poses().to_vec(), right };
        Worker {
            separator,
            best,
            attempt: None,
            settings: model.settings,
            shrink: model.settings.max_shrink,
            moves_at_shrink: 0,
            is_compressing: false,
            failed: None,
            min_right,
        }
    }

    /// The same worker, whose next shrink takes this share of the length.
    pub fn with_shrink(self, shrink: f32) -> Worker<'a> {
        Worker { shrink, ..self }
    }

    /// The work done in the last run.
    pub fn work(&self) -> u64 {
        self.separator.work
    }

    pub fn is_shortest(&self) -> bool {
        self.best.right <= self.min_right + self.settings.skin * self.settings.compress_skin * 2.0
    }

    /// Takes over another worker's layout if that is shorter. An attempt that would still gain something goes on.
    pub fn adopt(&mut self, best: &Snapshot, shrink: f32) {
        if best.right < self.best.right {
            self.best = best.clone();
            let [left, _, aim, _] = self.separator.layout.walls;
            if aim >= best.right - 0.25 * (best.right - left).min(self.settings.shrink_span) * shrink {
                self.attempt = None;
                self.shrink = shrink;
            }
        }
    }

    pub fn compress(&mut self) {
        if !self.is_compressing {
            self.is_compressing = true;
            self.attempt = None;
            self.shrink = FIRST_COMPRESS_SHRINK;
            self.separator.layout.set_skin(self.settings.compress_skin);
            self.separator.relax_progress = self.settings.compress_progress;
        }
    }

    /// Its best layout, on the stock and beside the exact parts of `bin`.
    pub fn best_like(&self, bin: &Bin) -> Bin {
        Bin { poses: self.best_poses().to_vec(), ..bin.clone() }
    }

    pub fn best_poses(&self) -> &[BodyPose] {
        &self.best.poses[self.separator.layout.fixed..]
    }

    pub fn run(&mut self, slice: &Slice) {
        self.separator.work = 0;
        while !slice.is_over(self.separator.work) && self.best.right > self.min_right {
            let mut attempt = self.attempt.take().unwrap_or_else(|| self.shorten());
            match attempt.advance(&mut self.separator, slice) {
                Outcome::Paused => self.attempt = Some(attempt),
                Outcome::Feasible => self.succeed(),
                Outcome::Stalled => self.fail(),
            }
        }
    }

    /// Starts from the best layout, and closes it up along random lines.
    fn shorten(&mut self) -> Attempt {
        let left = self.separator.layout.walls[LEFT];
        let separator = &mut self.separator;
        self.failed = None;
        let length = self.best.right - left;
        let count = self.best.poses.len().div_ceil(PARTS_PER_LINE) as f32;
        let shrink =
            (self.shrink * length.min(self.settings.shrink_span * count)).min(self.best.right - self.min_right);
        let phase = separator.rng.f32();
        separator.layout.restore(&self.best.poses);
        separator.layout.walls[RIGHT] = self.best.right - shrink;
        separator.layout.drop_extra_skins();

        for (slot, pose) in self.best.poses.iter().enumerate().skip(separator.layout.fixed) {
            let lines_passed = ((pose.frame.x - left) / length * count + phase).floor();
            separator.layout.put(slot, pose.shifted(-shrink * lines_passed / count, 0.0));
        }
        separator.recount();
        self.moves_at_shrink = separator.moves;
        let stall_limit = if self.is_compressing {
            self.settings.compress_stall_limit
        } else if self.shrink > self.settings.min_shrink {
            self.settings.short_stall_limit
        } else {
            self.settings.stall_limit
        };
        Attempt::new(separator, stall_limit)
    }

    fn succeed(&mut self) {
        let layout = &self.separator.layout;
        let right = layout
            .movable()
            .map(|slot| layout.poses()[slot].right())
            .fold(layout.walls[LEFT], f32::max)
            .min(layout.walls[RIGHT]);
        self.best = Snapshot { poses: layout.poses().to_vec(), right };
        let was_easy = ((self.separator.moves - self.moves_at_shrink) as f32)
            < self.settings.easy_moves * layout.poses().len() as f32;
        if self.is_compressing {
            self.shrink *= 1.3;
        } else {
            self.shrink = (self.shrink * if was_easy { 1.3 } else { 0.8 }).max(self.settings.min_shrink);
        }
        self.shrink = self.shrink.min(self.settings.max_shrink);
    }

    fn fail(&mut self) {
        if self.is_compressing {
            self.shrink = (self.shrink * 0.6).max(MIN_COMPRESS_SHRINK);
        } else if self.shrink > self.settings.min_shrink {
            self.shrink = (self.shrink * 0.5).max(self.settings.min_shrink);
        } else if self.failed.is_none() {
            self.recover();
        } else if let Some(failed) = self.failed.take()
            && self.separator.rng.f32() >= self.settings.restart_chance
        {
            self.separator.layout.restore(&failed.poses);
            self.separator.layout.walls[RIGHT] = failed.right;
            self.separator.recount();
            self.swap_large_parts();
            self.attempt = Some(Attempt::new(&mut self.separator, self.settings.stall_limit));
        }
    }

    fn current(&self) -> Snapshot {
        Snapshot { poses: self.separator.layout.poses().to_vec(), right: self.separator.layout.walls[RIGHT] }
    }

    /// Gives a failed layout most of its length back. It is often a better arrangement than the best so far.
    fn recover(&mut self) {
        let failed = self.current();
        self.separator.stretch_to(failed.right + self.settings.recovery_share * (self.best.right - failed.right));
        self.failed = Some(failed);
        self.attempt = Some(Attempt::new(&mut self.separator, self.settings.recovery_stall_limit));
    }

    /// Disrupts a layout, so that the search leaves its arrangement.
    fn swap_large_parts(&mut self) {
        let Separator { layout, rng, .. } = &mut self.separator;
        let size = |slot: &usize| layout.model.variant(layout.poses()[*slot].body).body.size;
        let mut large = || {
            let drawn = (0..3).map(|_| rng.usize(layout.fixed..layout.poses().len()));
            drawn.max_by(|a, b| size(a).total_cmp(&size(b)))
        };
        for _ in 0..20 {
            let (Some(a), Some(b)) = (large(), large()) else { continue };
            let first = layout.poses()[a];
            let second = layout.poses()[b];
            if first.item() != second.item() {
                self.separator.put(a, first.at(second.position()));
                self.separator.put(b, second.at(first.position()));
                return;
            }
        }
    }
}
