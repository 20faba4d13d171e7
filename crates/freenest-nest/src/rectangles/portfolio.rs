//! Workers with different goals, which take time slices on the threads and share one best packing.

use super::guillotine_tree::GuillotineTree;
use super::max_rects::MaxRects;
use super::packing::Packing;
use super::rects::{PackedBin, Rectangles};
use super::settings::Settings;
use super::worker::{Goal, Search, Worker};
use fastrand::Rng;
use rayon::prelude::*;

/// With more parts than this on a sheet, only trees are quick enough to be worth their time.
const MAX_FOR_FREE_CUTS: usize = 14;

struct Member<'a> {
    search: Box<dyn Search + 'a>,
    /// Its share of the slices, and the slices that it has had over that.
    share: f64,
    served: f64,
}

pub struct Portfolio<'a> {
    members: Vec<Member<'a>>,
    best_packing: Packing,
}

impl<'a> Portfolio<'a> {
    pub fn new(rects: &'a Rectangles, start: Vec<PackedBin>, rng: &mut Rng) -> Portfolio<'a> {
        let best_packing = Packing::new(rects, start);
        let is_sawn = rects.stages.is_some();
        let has_trees = is_sawn || rects.bin_types.iter().all(|bin_type| bin_type.blocked.is_empty());
        let is_sparse = best_packing.sheets.iter().all(|sheet| sheet.parts.len() <= 3 * MAX_FOR_FREE_CUTS)
            && (best_packing.sheets.len() == 1 || rects.part_count() <= MAX_FOR_FREE_CUTS * best_packing.sheets.len());
        let has_free_cuts = !is_sawn && (is_sparse || !has_trees);
        let roles = [
            (Goal::Shorter, Settings::SLOW_WEIGHTS, 0.5),
            (Goal::Cheaper, Settings::SLOW_WEIGHTS, 1.0),
            (Goal::Cheaper, Settings::FAST_WEIGHTS, 0.7),
        ];
        let mut members = Vec::new();
        for (goal, settings, share) in roles.repeat(rayon::current_num_threads().div_ceil(2)) {
            let mut add = |search, share| members.push(Member { search, share, served: 0.0 });
            if has_trees {
                add(
                    Box::new(Worker::<GuillotineTree>::new(rects, settings, goal, rng.fork())) as Box<dyn Search>,
                    share,
                );
            }
            if has_free_cuts {
                add(Box::new(Worker::<MaxRects>::new(rects, settings, goal, rng.fork())), 0.4 * share);
            }
        }
        Portfolio { members, best_packing }
    }

    /// The best packing so far.
    pub fn best(&self) -> &[PackedBin] {
        &self.best_packing.sheets
    }

    /// One slice on each thread. Returns the work of the busiest, and whether the best packing improved.
    pub fn run_slice(&mut self, is_over: &(dyn Fn(u64) -> bool + Sync)) -> (u64, bool) {
        self.members.sort_by(|a, b| a.served.total_cmp(&b.served));
        let count = rayon::current_num_threads().min(self.members.len());
        let run = |member: &mut Member| {
            member.served += 1.0 / member.share;
            member.search.run(&self.best_packing, is_over)
        };
        let results: Vec<(u64, Option<Packing>)> = self.members[..count].par_iter_mut().map(run).collect();
        let work = results.iter().map(|(work, _)| *work).max().unwrap_or(0);
        let before = self.best_packing.score;
        for (_, found) in results {
            if let Some(found) = found
                && found.score < self.best_packing.score
            {
                self.best_packing = found;
            }
        }
        (work, self.best_packing.score < before)
    }
}
