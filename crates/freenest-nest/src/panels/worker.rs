//! One line of search, which always aims just below the best packing so far.

use super::block::X;
use super::cargo::{Cargo, Packed};
use super::choice;
use super::record::{Record, Score};
use super::settings::Settings;
use super::space::Space;
use super::state::{Sheet, State};
use fastrand::Rng;

/// The work after which a choice among several kinds of stock is made again.
const PATIENCE: u64 = 150_000_000;
/// The steps between two looks at the clock.
const BURST: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// All parts on stock that costs less.
    Cheaper,
    /// A shorter last sheet.
    Shorter,
    /// More parts, where the stock has run out.
    Fuller,
}

/// A worker, whatever its kind of space.
pub trait Climber: Send {
    /// Searches until `is_over` with the work done, and returns that work and anything that beats the record.
    fn climb(&mut self, record: &Record, is_over: &(dyn Fn(u64) -> bool + Sync)) -> (u64, Option<Record>);
}

pub struct Worker<'a, S> {
    state: State<'a, S>,
    preferred: Goal,
    goal: Goal,
    /// The record that it aims below.
    rival: Option<Score>,
    /// The least that has been left out since it took aim, and the packing then, if that is yet to be completed.
    least_shortfall: f64,
    nearest: Option<Vec<Packed>>,
    work_since_aim: u64,
}

impl<'a, S: Space> Worker<'a, S> {
    pub fn new(cargo: &'a Cargo, settings: Settings, preferred: Goal, rng: Rng) -> Worker<'a, S> {
        let state = State::new(cargo, settings, rng);
        Worker {
            state,
            preferred,
            goal: preferred,
            rival: None,
            least_shortfall: f64::MAX,
            nearest: None,
            work_since_aim: 0,
        }
    }

    fn is_behind(&self, record: &Record) -> bool {
        let Some(rival) = self.rival else { return true };
        match self.goal {
            Goal::Cheaper => {
                record.score.cost < rival.cost || (self.state.cargo.blanks.len() > 1 && self.work_since_aim > PATIENCE)
            }
            Goal::Shorter | Goal::Fuller => record.score < rival,
        }
    }

    fn aim_below(&mut self, record: &Record) {
        let cargo = self.state.cargo;
        self.state.restore(&record.sheets);
        self.rival = Some(record.score);
        self.least_shortfall = f64::MAX;
        self.nearest = None;
        self.work_since_aim = 0;
        if !record.is_whole() {
            self.goal = Goal::Fuller;
            return complete(&mut self.state);
        }
        let now = choice::count(cargo, record.sheets.iter().map(|sheet| sheet.blank));
        let has_roll = record.sheets.iter().any(|sheet| cargo.blanks[sheet.blank].is_roll);
        let rim = 0.5 * self.state.rng.f64() * self.state.mean_side();
        let wants_cheaper = self.preferred == Goal::Cheaper && !has_roll;
        if wants_cheaper && let Some(wanted) = choice::cheaper(cargo, &now, rim, &mut self.state.rng) {
            self.change_stock(&now, &wanted);
        } else {
            self.shorten(record, &now);
        }
        self.state.fill(|_, _| None);
    }

    fn change_stock(&mut self, now: &[usize], wanted: &[usize]) {
        self.goal = Goal::Cheaper;
        for (blank, (&now, &wanted)) in now.iter().zip(wanted).enumerate() {
            for _ in wanted..now {
                let sheets = &self.state.sheets;
                let alike = (0..sheets.len()).filter(|&index| sheets[index].blank == blank);
                if let Some(emptiest) = alike.min_by(|&a, &b| sheets[a].used.total_cmp(&sheets[b].used)) {
                    self.state.close(emptiest);
                }
            }
            self.state.sheets.extend((now..wanted).map(|_| Sheet::new(self.state.cargo, blank)));
        }
    }

    fn shorten(&mut self, record: &Record, now: &[usize]) {
        let cargo = self.state.cargo;
        self.goal = Goal::Shorter;
        let Some(last) = record.sheets.last() else { return };
        let step = (last.length() / 1000).min(self.state.mean_side() as i64 / 50).max(1);
        self.state.set_length(record.sheets.len() - 1, last.length() - step);
        // Free stock costs nothing to try, and may take some of what is on the sheet that is paid for.
        if cargo.blanks[last.blank].cost > 0.0 {
            for (index, blank) in cargo.blanks.iter().enumerate() {
                if !blank.is_roll && blank.cost == 0.0 && now[index] < blank.quantity {
                    self.state.sheets.push(Sheet::new(cargo, index));
                }
            }
        }
    }

    /// The record that the state makes, if it has reached its goal.
    fn achievement(&mut self, record: &Record) -> Option<Record> {
        let shortfall = self.state.shortfall();
        if shortfall >= self.least_shortfall && shortfall > 0.0 {
            return None;
        }
        self.least_shortfall = shortfall;
        let is_enough = shortfall == 0.0 || (self.goal == Goal::Fuller && (shortfall as f32) < record.score.shortfall);
        if !is_enough && self.goal != Goal::Cheaper {
            return None;
        }
        self.state.work += 60 * self.state.sheets.iter().map(|sheet| sheet.space.len() as u64).sum::<u64>();
        let packing = self.state.packing();
        if is_enough {
            return Some(Record::new(self.state.cargo, packing));
        }
        self.nearest = Some(packing);
        None
    }

    /// A near miss leaves little for one more sheet.
    fn nearest_completed(&mut self) -> Option<Record> {
        let mut state = State::<S>::new(self.state.cargo, Settings::STEADY, self.state.rng.fork());
        state.restore(&self.nearest.take()?);
        complete(&mut state);
        self.state.work += state.work;
        Some(Record::new(state.cargo, state.packing()))
    }
}

fn complete<S: Space>(state: &mut State<S>) {
    let cargo = state.cargo;
    state.fill(|sheets, kind| {
        let blank = choice::best_value(cargo, &choice::count(cargo, sheets.iter().map(|sheet| sheet.blank)), kind)?;
        // A bay that is empty and still takes nothing would be opened for ever.
        let has_empty = sheets.iter().any(|sheet| sheet.blank == blank && sheet.space.len() == 0);
        if !has_empty && cargo.blanks[blank].room[X] > 0 { Some(blank) } else { None }
    });
}

impl<S: Space> Climber for Worker<'_, S> {
    fn climb(&mut self, record: &Record, is_over: &(dyn Fn(u64) -> bool + Sync)) -> (u64, Option<Record>) {
        let mut best: Option<Record> = None;
        self.state.work = 0;
        if self.is_behind(record) {
            self.aim_below(record);
        }
        while !is_over(self.state.work) && !self.state.sheets.is_empty() {
            for _ in 0..BURST {
                let standing = best.as_ref().unwrap_or(record);
                match self.achievement(standing) {
                    Some(found) => {
                        if found.score < standing.score {
                            best = Some(found);
                        }
                        self.aim_below(best.as_ref().unwrap_or(record));
                    }
                    None => self.state.step(),
                }
            }
        }
        self.work_since_aim += self.state.work;
        let completed = self.nearest_completed().filter(|found| found.score < best.as_ref().unwrap_or(record).score);
        (self.state.work, completed.or(best))
    }
}
