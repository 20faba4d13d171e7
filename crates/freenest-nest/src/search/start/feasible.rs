//! Starts that overlap at first, and are given more length or fewer parts until they are feasible.

use crate::collision::RIGHT;
use crate::search::clock::Clock;
use crate::search::model::Model;
use crate::search::overlap::{self, Attempt, Outcome, Separator};
use crate::search::pose::BodyPose;
use crate::search::solution::Bin;

use fastrand::Rng;

/// Stalled sweeps before more length is given, and how often it is.
const STALL_LIMIT: usize = 12;
const STRETCHES: usize = 8;

pub struct FeasibleStarts<'a> {
    pub model: &'a Model<'a>,
    pub clock: &'a Clock,
    /// The share of the budget at which it gives up.
    pub until: f64,
}

impl FeasibleStarts<'_> {
    /// The same parts, inserted at random, largest first. Greedy packing sorts parts by size along the sheet, and
    /// the search is slow to mix them again so that small ones fill the gaps between large ones.
    pub fn random(&self, bin: &Bin, rng: &mut Rng) -> Option<Bin> {
        if bin.poses.is_empty() {
            return None;
        }
        let model = self.model;
        let emptied = Bin { poses: Vec::new(), ..bin.clone() };
        let mut separator = Separator::new(
            model,
            &emptied,
            bin.reach(model) * self.model.settings.random_start_length,
            bin.poses.len(),
            rng.fork(),
        );
        let mut items: Vec<usize> = bin.poses.iter().map(|pose| pose.item()).collect();
        items.sort_by(|&a, &b| model.instance.parts[b].footprint.total_cmp(&model.instance.parts[a].footprint));
        for item in items {
            (0..20).find_map(|_| overlap::insert(&mut separator, item, None))?;
            self.clock.charge(std::mem::take(&mut separator.work));
            if self.clock.spent() >= self.until {
                return None;
            }
        }
        for _ in 0..STRETCHES {
            match self.separate(&mut separator) {
                Outcome::Feasible => return Some(Bin { poses: separator.layout.movable_poses(), ..emptied }),
                Outcome::Paused => break,
                Outcome::Stalled => separator.stretch_to(separator.layout.walls[RIGHT] * 1.04),
            }
        }
        None
    }

    /// A bin of parts that touch, as one in which the search may move them. Those that there is no room to move
    /// apart are left out.
    pub fn made_movable(&self, bin: &Bin, rng: &mut Rng) -> Bin {
        let bin = bin.with_all_movable(self.model);
        let mut separator = Separator::new(self.model, &bin, bin.reach(self.model), 0, rng.fork());
        separator.layout.set_skin(self.model.settings.full_sheet_skin);
        separator.stretch_to((separator.layout.walls[RIGHT] * 1.01).min(self.model.containers[bin.stock].walls[RIGHT]));
        separator.relax();
        while self.separate(&mut separator) != Outcome::Feasible {
            let loss_per_profit = |slot: &usize| {
                separator.loss_of(*slot) / self.model.profit[separator.layout.poses()[*slot].item()] as f32
            };
            let worst = separator.colliding().max_by(|a, b| loss_per_profit(a).total_cmp(&loss_per_profit(b)));
            if let Some(worst) = worst {
                separator.put(worst, BodyPose::VACANT);
            }
        }
        Bin { poses: separator.layout.movable_poses(), ..bin }
    }

    fn separate(&self, separator: &mut Separator) -> Outcome {
        let outcome = Attempt::new(separator, STALL_LIMIT).advance(separator, &self.clock.slice(f64::MAX, self.until));
        self.clock.charge(std::mem::take(&mut separator.work));
        outcome
    }
}
