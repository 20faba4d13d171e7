//! One line of search, which always aims just below the best packing so far.

use super::bin_layout::BinLayout;
use super::block::X;
use super::packing::{Packing, Score};
use super::rects::{PackedBin, Rectangles};
use super::ruin_recreate::{OpenBin, RuinRecreate};
use super::selection;
use super::settings::Settings;
use fastrand::Rng;

/// The work after which a choice among several kinds of stock is made again.
const RESELECT_WORK: u64 = 150_000_000;
/// The steps between two looks at the clock.
const STEPS_PER_CHECK: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// All parts on stock that costs less.
    Cheaper,
    /// A shorter last sheet.
    Shorter,
    /// More parts, where the stock has run out.
    Fuller,
}

/// A worker, whatever its kind of layout.
pub trait Search: Send {
    /// Searches until `is_over` with the work done, and returns that work and anything that beats the best packing.
    fn run(&mut self, best_packing: &Packing, is_over: &(dyn Fn(u64) -> bool + Sync)) -> (u64, Option<Packing>);
}

pub struct Worker<'a, S> {
    state: RuinRecreate<'a, S>,
    preferred: Goal,
    goal: Goal,
    /// The score that it aims below.
    to_beat: Option<Score>,
    /// The least that has been left out since it last restarted, and the packing then, if that is yet to be completed.
    min_shortfall: f64,
    nearest: Option<Vec<PackedBin>>,
    work_since_restart: u64,
}

impl<'a, S: BinLayout> Worker<'a, S> {
    pub fn new(rects: &'a Rectangles, settings: Settings, preferred: Goal, rng: Rng) -> Worker<'a, S> {
        let state = RuinRecreate::new(rects, settings, rng);
        Worker {
            state,
            preferred,
            goal: preferred,
            to_beat: None,
            min_shortfall: f64::MAX,
            nearest: None,
            work_since_restart: 0,
        }
    }

    fn is_behind(&self, best_packing: &Packing) -> bool {
        let Some(to_beat) = self.to_beat else { return true };
        match self.goal {
            Goal::Cheaper => {
                best_packing.score.cost < to_beat.cost
                    || (self.state.rects.bin_types.len() > 1 && self.work_since_restart > RESELECT_WORK)
            }
            Goal::Shorter | Goal::Fuller => best_packing.score < to_beat,
        }
    }

    fn restart_below(&mut self, best_packing: &Packing) {
        let rects = self.state.rects;
        self.state.restore(&best_packing.sheets);
        self.to_beat = Some(best_packing.score);
        self.min_shortfall = f64::MAX;
        self.nearest = None;
        self.work_since_restart = 0;
        if !best_packing.is_whole() {
            self.goal = Goal::Fuller;
            return complete(&mut self.state);
        }
        let now = selection::count(rects, best_packing.sheets.iter().map(|sheet| sheet.bin_type));
        let has_roll = best_packing.sheets.iter().any(|sheet| rects.bin_types[sheet.bin_type].is_roll);
        let rim = 0.5 * self.state.rng.f64() * self.state.mean_side();
        let wants_cheaper = self.preferred == Goal::Cheaper && !has_roll;
        if wants_cheaper && let Some(wanted) = selection::cheaper(rects, &now, rim, &mut self.state.rng) {
            self.change_stock(&now, &wanted);
        } else {
            self.shorten(best_packing, &now);
        }
        self.state.fill(|_, _| None);
    }

    fn change_stock(&mut self, now: &[usize], wanted: &[usize]) {
        self.goal = Goal::Cheaper;
        for (bin_type, (&now, &wanted)) in now.iter().zip(wanted).enumerate() {
            for _ in wanted..now {
                let sheets = &self.state.sheets;
                let alike = (0..sheets.len()).filter(|&index| sheets[index].bin_type == bin_type);
                if let Some(emptiest) = alike.min_by(|&a, &b| sheets[a].used.total_cmp(&sheets[b].used)) {
                    self.state.close(emptiest);
                }
            }
            self.state.sheets.extend((now..wanted).map(|_| OpenBin::new(self.state.rects, bin_type)));
        }
    }

    fn shorten(&mut self, best_packing: &Packing, now: &[usize]) {
        let rects = self.state.rects;
        self.goal = Goal::Shorter;
        let Some(last) = best_packing.sheets.last() else { return };
        let step = (last.length() / 1000).min(self.state.mean_side() as i64 / 50).max(1);
        self.state.set_length(best_packing.sheets.len() - 1, last.length() - step);
        // Free stock costs nothing to try, and may take some of what is on the sheet that is paid for.
        if rects.bin_types[last.bin_type].cost > 0.0 {
            for (index, bin_type) in rects.bin_types.iter().enumerate() {
                if !bin_type.is_roll && bin_type.cost == 0.0 && now[index] < bin_type.quantity {
                    self.state.sheets.push(OpenBin::new(rects, index));
                }
            }
        }
    }

    /// The packing that the state makes, if it has reached its goal.
    fn reached_goal(&mut self, best_packing: &Packing) -> Option<Packing> {
        let shortfall = self.state.shortfall();
        if shortfall >= self.min_shortfall && shortfall > 0.0 {
            return None;
        }
        self.min_shortfall = shortfall;
        let is_enough =
            shortfall == 0.0 || (self.goal == Goal::Fuller && (shortfall as f32) < best_packing.score.shortfall);
        if !is_enough && self.goal != Goal::Cheaper {
            return None;
        }
        self.state.work += 60 * self.state.sheets.iter().map(|sheet| sheet.layout.len() as u64).sum::<u64>();
        let packing = self.state.packing();
        if is_enough {
            return Some(Packing::new(self.state.rects, packing));
        }
        self.nearest = Some(packing);
        None
    }

    /// A near miss leaves little for one more sheet.
    fn nearest_completed(&mut self) -> Option<Packing> {
        let mut state = RuinRecreate::<S>::new(self.state.rects, Settings::SLOW_WEIGHTS, self.state.rng.fork());
        state.restore(&self.nearest.take()?);
        complete(&mut state);
        self.state.work += state.work;
        Some(Packing::new(state.rects, state.packing()))
    }
}

fn complete<S: BinLayout>(state: &mut RuinRecreate<S>) {
    let rects = state.rects;
    state.fill(|sheets, item| {
        let bin_type =
            selection::best_value(rects, &selection::count(rects, sheets.iter().map(|sheet| sheet.bin_type)), item)?;
        // A region that is empty and still takes nothing would be opened for ever.
        let has_empty = sheets.iter().any(|sheet| sheet.bin_type == bin_type && sheet.layout.len() == 0);
        if !has_empty && rects.bin_types[bin_type].room[X] > 0 { Some(bin_type) } else { None }
    });
}

impl<S: BinLayout> Search for Worker<'_, S> {
    fn run(&mut self, best_packing: &Packing, is_over: &(dyn Fn(u64) -> bool + Sync)) -> (u64, Option<Packing>) {
        let mut best: Option<Packing> = None;
        self.state.work = 0;
        if self.is_behind(best_packing) {
            self.restart_below(best_packing);
        }
        while !is_over(self.state.work) && !self.state.sheets.is_empty() {
            for _ in 0..STEPS_PER_CHECK {
                let standing = best.as_ref().unwrap_or(best_packing);
                match self.reached_goal(standing) {
                    Some(found) => {
                        if found.score < standing.score {
                            best = Some(found);
                        }
                        self.restart_below(best.as_ref().unwrap_or(best_packing));
                    }
                    None => self.state.step(),
                }
            }
        }
        self.work_since_restart += self.state.work;
        let completed =
            self.nearest_completed().filter(|found| found.score < best.as_ref().unwrap_or(best_packing).score);
        (self.state.work, completed.or(best))
    }
}
