//! Starts that overlap at first, and are given more length until they come clear.

use crate::search::clock::Clock;
use crate::search::model::Model;
use crate::search::overlap::{Attempt, Outcome, Separator};
use crate::search::plan::Bin;
use crate::search::tuning::TUNING;
use fastrand::Rng;

/// Idle sweeps before more length is given, and how often it is.
const PATIENCE: f32 = 12.0;
const STRETCHES: usize = 8;

pub struct Loosener<'a> {
    pub model: &'a Model<'a>,
    pub clock: &'a Clock,
    /// The share of the budget at which it gives up.
    pub until: f64,
}

impl Loosener<'_> {
    /// The same parts, dropped at random, largest first. Greedy packing sorts parts by size along the sheet, and
    /// the search is slow to mix them again so that small ones fill the gaps between large ones.
    pub fn scattered(&self, bin: &Bin, rng: &mut Rng) -> Option<Bin> {
        let (model, emptied) = (self.model, Bin { spots: Vec::new(), ..bin.clone() });
        let mut separator =
            Separator::new(model, &emptied, bin.reach(model) * TUNING.scatter, bin.spots.len(), rng.fork());
        let mut items: Vec<usize> = bin.spots.iter().map(|spot| spot.item()).collect();
        items.sort_by(|&a, &b| model.order.parts[b].footprint.total_cmp(&model.order.parts[a].footprint));
        for item in items {
            (0..20).find_map(|_| separator.drop_in(item, None))?;
            self.clock.charge(std::mem::take(&mut separator.work));
            if self.clock.spent() >= self.until {
                return None;
            }
        }
        Some(Bin { spots: self.clear(separator, 1.04)?, ..emptied })
    }

    /// A bin of parts that touch, as one in which the search may move them. It may come out longer.
    pub fn loosened(&self, bin: &Bin, rng: &mut Rng) -> Option<Bin> {
        let spots = bin.exact.iter().map(|placed| self.model.spot_of(placed)).collect();
        let bin = Bin { exact: Vec::new(), spots, ..bin.clone() };
        let mut separator = Separator::new(self.model, &bin, bin.reach(self.model), 0, rng.fork());
        separator.stretch_to(separator.board.walls[2] * 1.005);
        Some(Bin { spots: self.clear(separator, 1.005)?, ..bin })
    }

    fn clear(&self, mut separator: Separator, stretch: f32) -> Option<Vec<crate::search::spot::Spot>> {
        for _ in 0..STRETCHES {
            let outcome =
                Attempt::new(&mut separator, PATIENCE).advance(&mut separator, &self.clock.slice(f64::MAX, self.until));
            self.clock.charge(std::mem::take(&mut separator.work));
            match outcome {
                Outcome::Clear => return Some(separator.board.movable_spots()),
                Outcome::Paused => return None,
                Outcome::Stuck => separator.stretch_to(separator.board.walls[2] * stretch),
            }
        }
        None
    }
}
