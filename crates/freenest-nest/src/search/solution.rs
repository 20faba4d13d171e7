//! A layout as the search holds it: sheets under construction, and the parts still to be placed.

use super::instance::Instance;
use super::model::Model;
use super::pose::BodyPose;
use crate::collision::{LEFT, RIGHT};
use crate::sequence::{self, Filled};
use crate::{Layout, Placement, Reason, Sheet, Unplaced};

/// How many of each item are waiting.
pub type Pool = Vec<usize>;

/// One arrangement on one kind of stock.
#[derive(Clone)]
pub struct Bin {
    pub stock: usize,
    pub repeat: usize,
    /// Parts placed in exact arithmetic, perhaps touching. The search goes round them.
    pub exact: Vec<Placement>,
    /// Parts that the search may move.
    pub poses: Vec<BodyPose>,
}

impl Bin {
    pub fn empty(stock: usize) -> Bin {
        Bin { stock, repeat: 1, exact: Vec::new(), poses: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.exact.is_empty() && self.poses.is_empty()
    }

    /// The item of each part on one piece.
    pub fn items(&self) -> impl Iterator<Item = usize> + '_ {
        self.exact.iter().map(|placed| placed.item).chain(self.poses.iter().map(BodyPose::item))
    }

    /// How many of each of `items` types are on one piece.
    pub fn counts(&self, items: usize) -> Pool {
        let mut counts = vec![0; items];
        for item in self.items() {
            counts[item] += 1;
        }
        counts
    }

    pub fn area(&self, instance: &Instance) -> f64 {
        self.items().map(|item| instance.parts[item].area).sum()
    }

    /// Where its parts end.
    pub fn reach(&self, model: &Model) -> f32 {
        let exact = self.exact.iter().map(|placed| model.pose_of(placed).right());
        exact.chain(self.poses.iter().map(BodyPose::right)).fold(model.containers[self.stock].walls[LEFT], f32::max)
    }

    /// The bin with its exact placements as parts that the search may move. They may then overlap by the skin.
    pub fn with_all_movable(&self, model: &Model) -> Bin {
        Bin { poses: self.exact.iter().map(|placed| model.pose_of(placed)).collect(), exact: Vec::new(), ..*self }
    }

    /// Drops the parts that pass the stock's real right edge.
    pub fn trim(&mut self, model: &Model) {
        self.poses.retain(|pose| pose.right() <= model.containers[self.stock].walls[RIGHT] + model.fit_tolerance);
    }

    /// The sheet in millimetres. Only a bin without poses can do without the model.
    pub fn sheet(&self, model: Option<&Model>) -> Sheet {
        let mut placements = self.exact.clone();
        if let Some(model) = model {
            placements.extend(self.poses.iter().map(|pose| model.placement(pose, self.stock)));
        }
        Sheet { stock: self.stock, repeat: self.repeat, placements }
    }
}

#[derive(Clone)]
pub struct Solution {
    pub bins: Vec<Bin>,
    pub pool: Pool,
    /// For each stock, the pieces that it may use, if it is a solution for only a share of the order.
    pub allotted: Option<Vec<usize>>,
}

impl Solution {
    pub fn new(pool: Pool) -> Solution {
        Solution { bins: Vec::new(), pool, allotted: None }
    }

    pub fn is_complete(&self) -> bool {
        self.pool.iter().all(|&count| count == 0)
    }

    /// How many pieces of stock it uses.
    pub fn pieces(&self) -> usize {
        self.bins.iter().map(|bin| bin.repeat).sum()
    }

    /// Adds a bin, and takes its parts from the pool.
    pub fn push(&mut self, bin: Bin) {
        for item in bin.items() {
            self.pool[item] -= bin.repeat;
        }
        self.bins.push(bin);
    }

    /// A copy with one more bin.
    pub fn with(&self, bin: Bin) -> Solution {
        let mut solution = self.clone();
        solution.push(bin);
        solution
    }

    /// Takes one piece of a bin away, and returns its parts to the pool.
    pub fn release(&mut self, index: usize) -> Bin {
        self.bins[index].repeat -= 1;
        let bin = if self.bins[index].repeat == 0 { self.bins.remove(index) } else { self.bins[index].clone() };
        for item in bin.items() {
            self.pool[item] += 1;
        }
        Bin { repeat: 1, ..bin }
    }

    /// How many more pieces of a stock there are.
    pub fn stock_left(&self, instance: &Instance, stock: usize) -> usize {
        let used: usize = self.bins.iter().filter(|bin| bin.stock == stock).map(|bin| bin.repeat).sum();
        let there = self.allotted.as_ref().map(|allotted| allotted[stock]).or(instance.problem.stocks[stock].quantity);
        there.map_or(usize::MAX, |there| there - used)
    }

    /// Adds bins until the pool is empty or the stock runs out. `pack` fills a piece of a stock from a pool, and gives
    /// the most repeats that it wants and the length that it uses. If it gives up, the solution so far is the error.
    pub fn completed(
        mut self,
        instance: &Instance,
        mut pack: impl FnMut(usize, &[usize]) -> Option<(Bin, f64)>,
    ) -> Result<Solution, Solution> {
        let fill = |stock: usize, pool: &[usize]| {
            let fitting: Pool =
                (0..pool.len()).map(|item| if instance.fits[item][stock].is_some() { pool[item] } else { 0 }).collect();
            let takes_any = fitting.iter().any(|&count| count > 0);
            let (mut bin, mut length) = if takes_any { pack(stock, &fitting)? } else { (Bin::empty(stock), 0.0) };
            if bin.is_empty() {
                if let Some(&item) = instance.ranked(&fitting, true).first() {
                    bin.exact.extend(instance.alone(item, stock));
                }
                length = bin.sheet(None).used_length(instance.problem);
            }
            Some(Filled { stock, items: bin.items().collect(), repeat: bin.repeat, length, sheet: bin })
        };
        let available = (0..instance.bounds.len()).map(|stock| self.stock_left(instance, stock)).collect();
        let sequence = sequence::choose_stock(instance.problem, self.pool.clone(), available, fill);
        for filled in sequence.sheets {
            self.push(Bin { repeat: filled.repeat, ..filled.sheet });
        }
        if sequence.was_stopped { Err(self) } else { Ok(self) }
    }

    /// The layout, with identical sheets grouped and the one with the dearest offcut last.
    pub fn layout(&self, instance: &Instance, model: Option<&Model>) -> Layout {
        let mut sheets: Vec<Sheet> = Vec::new();
        for bin in &self.bins {
            if bin.is_empty() {
                continue;
            }
            let sheet = bin.sheet(model);
            match sheets
                .iter_mut()
                .rev()
                .take(64)
                .find(|known| known.stock == sheet.stock && known.placements == sheet.placements)
            {
                Some(known) => known.repeat += sheet.repeat,
                None => sheets.push(sheet),
            }
        }
        let offcuts: Vec<f64> = sheets
            .iter()
            .map(|sheet| instance.offcut_value(sheet.stock, sheet.used_length(instance.problem)))
            .collect();
        if let Some(dearest) = (0..sheets.len()).max_by(|&a, &b| offcuts[a].total_cmp(&offcuts[b])) {
            sheets[dearest..].rotate_left(1);
        }
        let mut unplaced = Vec::new();
        for (item, rules) in instance.problem.items.iter().enumerate() {
            let missing = if instance.fits_somewhere(item) {
                Unplaced { item, count: self.pool[item].min(rules.required()), reason: Reason::OutOfStock }
            } else {
                Unplaced { item, count: rules.required(), reason: Reason::TooLarge }
            };
            if missing.count > 0 {
                unplaced.push(missing);
            }
        }
        Layout { sheets, unplaced, rejected: 0 }
    }
}
