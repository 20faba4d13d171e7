//! Workers with different goals, which take time slices on the threads and share one best packing.

use super::cargo::{Cargo, Packed};
use super::cut_tree::CutTree;
use super::open_space::OpenSpace;
use super::record::Record;
use super::settings::Settings;
use super::worker::{Climber, Goal, Worker};
use fastrand::Rng;
use rayon::prelude::*;

/// With more parts than this on a sheet, only trees are quick enough to be worth their time.
const MOST_FOR_FREE_CUTS: usize = 14;

struct Member<'a> {
    climber: Box<dyn Climber + 'a>,
    /// Its share of the slices, and the slices that it has had over that.
    share: f64,
    served: f64,
}

pub struct Team<'a> {
    members: Vec<Member<'a>>,
    record: Record,
}

impl<'a> Team<'a> {
    pub fn new(cargo: &'a Cargo, start: Vec<Packed>, rng: &mut Rng) -> Team<'a> {
        let record = Record::new(cargo, start);
        let is_sawn = cargo.stages.is_some();
        let has_trees = is_sawn || cargo.blanks.iter().all(|blank| blank.blocked.is_empty());
        let is_sparse = record.sheets.iter().all(|sheet| sheet.parts.len() <= 3 * MOST_FOR_FREE_CUTS)
            && (record.sheets.len() == 1 || cargo.pieces() <= MOST_FOR_FREE_CUTS * record.sheets.len());
        let has_free_cuts = !is_sawn && (is_sparse || !has_trees);
        let roles = [
            (Goal::Shorter, Settings::STEADY, 0.5),
            (Goal::Cheaper, Settings::STEADY, 1.0),
            (Goal::Cheaper, Settings::RESTLESS, 0.7),
        ];
        let mut members = Vec::new();
        for (goal, settings, share) in roles.repeat(rayon::current_num_threads().div_ceil(2)) {
            let mut add = |climber, share| members.push(Member { climber, share, served: 0.0 });
            if has_trees {
                add(Box::new(Worker::<CutTree>::new(cargo, settings, goal, rng.fork())) as Box<dyn Climber>, share);
            }
            if has_free_cuts {
                add(Box::new(Worker::<OpenSpace>::new(cargo, settings, goal, rng.fork())), 0.4 * share);
            }
        }
        Team { members, record }
    }

    /// The best packing so far.
    pub fn best(&self) -> &[Packed] {
        &self.record.sheets
    }

    /// One slice on each thread. Returns the work of the busiest, and whether the best packing improved.
    pub fn turn(&mut self, is_over: &(dyn Fn(u64) -> bool + Sync)) -> (u64, bool) {
        self.members.sort_by(|a, b| a.served.total_cmp(&b.served));
        let count = rayon::current_num_threads().min(self.members.len());
        let climb = |member: &mut Member| {
            member.served += 1.0 / member.share;
            member.climber.climb(&self.record, is_over)
        };
        let results: Vec<(u64, Option<Record>)> = self.members[..count].par_iter_mut().map(climb).collect();
        let work = results.iter().map(|(work, _)| *work).max().unwrap_or(0);
        let before = self.record.score;
        for (_, found) in results {
            if let Some(found) = found
                && found.score < self.record.score
            {
                self.record = found;
            }
        }
        (work, self.record.score < before)
    }
}
