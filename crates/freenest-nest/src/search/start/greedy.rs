//! Packs true shapes one at a time, largest first, each as far left as the raster scan finds room.

use super::lattice::Lattices;
use crate::collision::{BOTTOM, LEFT, RIGHT, TOP};
use crate::search::clock::Clock;
use crate::search::model::Model;
use crate::search::overlap::{Separator, Window};
use crate::search::pose::BodyPose;
use crate::search::solution::Bin;

use fastrand::Rng;

/// About how many positions one window holds.
const WINDOW_POSITIONS: f32 = 4000.0;
/// Angles tried, and poses refined, in each scan.
const ANGLES: usize = 12;
const POSES: usize = 8;
/// Nudges to the left that a placed part is given.
const NUDGES: usize = 7;
/// The most parts that are moved left at the end, and the most work that goes on it.
const MAX_MOVED_LEFT: usize = 40;
const MOVE_LEFT_WORK: u64 = 20_000_000;

#[derive(Clone, Copy)]
pub struct Greedy<'a> {
    pub model: &'a Model<'a>,
    pub clock: &'a Clock,
    /// Whether it gives up when the clock runs out.
    pub may_give_up: bool,
    /// Where copies go before any part is placed by scanning.
    pub lattices: Option<&'a Lattices<'a>>,
}

impl<'a> Greedy<'a> {
    pub fn new(model: &'a Model<'a>, clock: &'a Clock) -> Greedy<'a> {
        Greedy { model, clock, may_give_up: true, lattices: None }
    }

    /// Packs all of the pool on one piece of stock that is made as long as it needs to be.
    pub fn pack_strip(&self, stock: usize, pool: &[usize], rng: &mut Rng) -> Option<Bin> {
        let ranked = self.model.instance.ranked(pool, false);
        let bin = self.pack(Bin::empty(stock), pool, &ranked, self.model.endless_wall(stock, pool), rng)?;
        if bin.counts(pool.len()) == pool { Some(bin) } else { None }
    }

    /// Packs parts of the pool on an empty piece of stock.
    pub fn pack_sheet(&self, stock: usize, pool: &[usize], by_priority: bool, rng: &mut Rng) -> Option<Bin> {
        let model = self.model;
        let instance = self.model.instance;
        let right = if instance.is_roll(stock) {
            model.endless_wall(stock, pool)
        } else {
            model.containers[stock].walls[RIGHT]
        };
        self.pack(Bin::empty(stock), pool, &instance.ranked(pool, by_priority), right, rng)
    }

    /// Adds parts of the pool to `bin`, in the order of `ranked`, left of the wall at `right`.
    pub fn pack(&self, mut bin: Bin, pool: &[usize], ranked: &[usize], right: f32, rng: &mut Rng) -> Option<Bin> {
        let model = self.model;
        let mut pool = pool.to_vec();
        let mut separator = Separator::new(model, &bin, right, pool.iter().sum(), rng.fork());
        if let Some(lattices) = self.lattices {
            lattices.lay(&mut separator, &mut pool, ranked);
        }
        let walls = separator.layout.walls;
        let half_gap = model.half_gap;
        let body_area = |item: usize| model.variant(2 * item as u32).body.view.area;
        let taken: f32 = separator.layout.movable().map(|slot| body_area(separator.layout.poses()[slot].item())).sum();
        let mut free =
            (walls[RIGHT] - walls[LEFT] + 2.0 * half_gap) * (walls[TOP] - walls[BOTTOM] + 2.0 * half_gap) * 1.01
                - taken;
        // Where the last part of about this size found its place. No earlier window would have room for this one.
        let mut frontier = walls[LEFT];
        let mut frontier_area = f32::MAX;
        for &item in ranked {
            let area = body_area(item);
            if !(area > 0.9 * frontier_area && area <= frontier_area && ranked.len() > 200) {
                frontier = walls[LEFT];
                frontier_area = area;
            }
            while pool[item] > 0 && area <= free {
                self.clock.charge(std::mem::take(&mut separator.work));
                if self.may_give_up && self.clock.is_over() {
                    return None;
                }
                if !place_leftmost(&mut separator, item, &mut frontier) {
                    break;
                }
                pool[item] -= 1;
                free -= area;
            }
            // The largest part has the sheet to itself, so if the scan fails it, it fits only exactly.
            if pool[item] > 0 && bin.is_empty() && separator.layout.movable().next().is_none() {
                bin.exact.extend(model.instance.alone(item, bin.stock));
                if !bin.is_empty() {
                    pool[item] -= 1;
                    return self.pack(bin, &pool, ranked, right, rng);
                }
            }
        }
        self.clock.charge(separator.work);
        Some(Bin { poses: separator.layout.movable_poses(), ..bin })
    }
}

/// Moves the rightmost parts into any room further left. The sheet gets no shorter, but its offcut gets larger.
pub fn move_left(model: &Model, bin: &Bin, rng: &mut Rng) -> Bin {
    let mut separator = Separator::new(model, bin, bin.reach(model), 0, rng.fork());
    let mut slots: Vec<usize> = separator.layout.movable().collect();
    slots.sort_by(|&a, &b| separator.layout.poses()[b].right().total_cmp(&separator.layout.poses()[a].right()));
    for slot in slots.into_iter().take(MAX_MOVED_LEFT) {
        if separator.work > MOVE_LEFT_WORK {
            break;
        }
        let pose = separator.layout.poses()[slot];
        let mut frontier = separator.layout.walls[LEFT];
        separator.layout.put(slot, BodyPose::VACANT);
        separator.layout.walls[RIGHT] = pose.right() - model.fit_tolerance;
        if !place_leftmost(&mut separator, pose.item(), &mut frontier) {
            separator.layout.put(slot, pose);
        }
    }
    Bin { poses: separator.layout.movable_poses(), ..bin.clone() }
}

/// Scans window after window from `frontier`, which is left at the one that had room.
fn place_leftmost(separator: &mut Separator, item: usize, frontier: &mut f32) -> bool {
    let model = separator.layout.model;
    let walls = separator.layout.walls;
    let slot = separator.vacant_slot();
    let variant = model.variant(2 * item as u32);
    let cell = model.cell(variant.level);
    let span = cell * (WINDOW_POSITIONS * cell / (walls[TOP] - walls[BOTTOM])).clamp(15.0, 47.0);
    let mut found = Vec::new();
    let mut empty_windows = 0;
    while *frontier < walls[RIGHT] {
        let origins = [*frontier, walls[BOTTOM], *frontier + span, walls[TOP]];
        // Gravity can fill the list with places that are too tight, so a plain scan follows.
        for gravity in [model.settings.gravity, model.settings.gravity / 8.0] {
            let angles = if empty_windows > 0 { usize::MAX } else { ANGLES };
            separator.scan(slot, item, &Window { origins, gravity, angles, count: POSES }, &mut found);
            empty_windows = if found.is_empty() { empty_windows + 1 } else { 0 };
            found.sort_by(|a, b| height(model, &a.pose).total_cmp(&height(model, &b.pose)));
            if let Some(pose) = found.drain(..).find_map(|candidate| settle(separator, slot, candidate.pose)) {
                separator.layout.put(slot, pose);
                return true;
            }
        }
        // An endless roll has no wall to stop the search for a part that is too wide for it.
        if empty_windows as f32 * span > 8.0 * (variant.body.radius + span) {
            return false;
        }
        *frontier += span;
    }
    false
}

/// How high a part lies, with gravity pulling left and a little down.
fn height(model: &Model, pose: &BodyPose) -> f32 {
    pose.frame.x + model.settings.right_edge_weight * pose.extent[RIGHT] + 0.05 * pose.frame.y
}

/// Refines a pose until it is clear, then nudges it left and down.
fn settle(separator: &mut Separator, slot: usize, start: BodyPose) -> Option<BodyPose> {
    let refined = separator.refine(slot, start, f32::MAX);
    if refined.cost != 0.0 {
        return None;
    }
    let first = refined.pose;
    let model = separator.layout.model;
    let mut pose = first;
    let mut step = model.cell(model.variant(start.body).level);

    for _ in 0..NUDGES {
        let tried = separator.refine(slot, pose.shifted(-step, -0.4 * step), f32::MAX);
        let gain = if tried.cost == 0.0 { height(model, &pose) - height(model, &tried.pose) } else { 0.0 };
        if gain > 0.0 {
            pose = tried.pose;
        }
        step *= if gain > 0.5 * step { 1.0 } else { 0.45 };
    }
    [pose, first].into_iter().find(|pose| separator.crosses_nothing(slot, pose))
}
