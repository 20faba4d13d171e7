//! The budget, as wall time or as counted work.

use crate::{Budget, Options};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Work is counted in rough nanoseconds of one core, so that an effort of 1 takes about a second.
const WORK_PER_SECOND: f64 = 1e9;

/// A round takes all the rest if the budget is less than this many times the time so far.
const MIN_GROWTH: f64 = 1.5;

pub struct Clock {
    start: Instant,
    budget: Budget,
    cancel: Arc<AtomicBool>,
    /// The work of the busiest thread in each slice so far.
    work: AtomicU64,
    /// The seconds at which the present round starts and ends. Shares of the budget are shares of that.
    round: Mutex<Range<f64>>,
}

/// A stretch of the budget for one thread.
#[derive(Clone, Copy)]
pub struct Slice<'a> {
    end: End,
    cancel: &'a AtomicBool,
}

#[derive(Clone, Copy)]
enum End {
    Time(Instant),
    Work(u64),
}

impl Clock {
    pub fn start(options: &Options) -> Clock {
        Clock {
            start: Instant::now(),
            budget: options.budget,
            cancel: options.cancel.clone(),
            work: AtomicU64::new(0),
            round: Mutex::new(0.0..options.budget.seconds()),
        }
    }

    fn round(&self) -> Range<f64> {
        self.round.lock().expect("nothing panics while it holds the round").clone()
    }

    fn elapsed(&self) -> f64 {
        if self.cancel.load(Relaxed) {
            return f64::INFINITY;
        }
        match self.budget {
            Budget::Time(_) => self.start.elapsed().as_secs_f64(),
            Budget::Effort(_) => self.work.load(Relaxed) as f64 / WORK_PER_SECOND,
        }
    }

    /// Ends the present round after `seconds` from the very start, unless that would leave too little for another.
    pub fn end_round_at(&self, seconds: f64) {
        let whole = self.budget.seconds();
        let end = if whole < MIN_GROWTH * seconds { whole } else { seconds };
        self.round.lock().expect("nothing panics while it holds the round").end = end;
    }

    /// Starts a round that is as long as all before it, if the budget has any left.
    pub fn next_round(&self) -> bool {
        let Range { end, .. } = self.round();
        let now = self.elapsed();
        if end.max(now) >= self.budget.seconds() {
            return false;
        }
        *self.round.lock().expect("nothing panics while it holds the round") = now..now;
        self.end_round_at(2.0 * end.max(now));
        true
    }

    /// The length of the round.
    pub fn seconds(&self) -> f64 {
        let round = self.round();
        round.end - round.start
    }

    /// The share of the round that is gone, from 0 to 1.
    pub fn spent(&self) -> f64 {
        let round = self.round();
        ((self.elapsed() - round.start) / (round.end - round.start)).min(1.0)
    }

    /// The same of the whole budget.
    pub fn progress(&self) -> f64 {
        (self.elapsed() / self.budget.seconds()).min(1.0)
    }

    pub fn is_over(&self) -> bool {
        self.spent() >= 1.0
    }

    /// The point at `share` of the way from now to `until`.
    pub fn part_way(&self, share: f64, until: f64) -> f64 {
        let spent = self.spent();
        spent + (until - spent) * share
    }

    /// Counts work that has been done.
    pub fn charge(&self, work: u64) {
        self.work.fetch_add(work, Relaxed);
    }

    /// Runs a task that knows only a flag for stopping, and raises that at the share `until` of the budget. `None` if
    /// it came to that.
    pub fn within<T>(&self, until: f64, task: impl FnOnce(Arc<AtomicBool>) -> T) -> Option<T> {
        if self.spent() >= until {
            return None;
        }
        let stop = Arc::new(AtomicBool::new(false));
        let (running, watched) = std::sync::mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            let flag = stop.clone();
            let _running = running;
            scope.spawn(move || {
                while watched.recv_timeout(Duration::from_millis(5)) == Err(RecvTimeoutError::Timeout) {
                    flag.store(self.spent() >= until, Relaxed);
                }
            });
            task(stop.clone())
        });
        if stop.load(Relaxed) { None } else { Some(result) }
    }

    /// The next `seconds`, or less if the share `until` of the budget comes sooner.
    pub fn slice(&self, seconds: f64, until: f64) -> Slice<'_> {
        let seconds = seconds.min((until - self.spent()) * self.seconds()).clamp(1e-5, 3600.0);
        let end = match self.budget {
            Budget::Time(_) => End::Time(Instant::now() + Duration::from_secs_f64(seconds)),
            Budget::Effort(_) => End::Work((seconds * WORK_PER_SECOND) as u64),
        };
        Slice { end, cancel: &self.cancel }
    }
}

impl Slice<'_> {
    /// What is left of it after some work.
    pub fn after(&self, work: u64) -> Self {
        let end = match self.end {
            End::Work(end) => End::Work(end.saturating_sub(work)),
            time => time,
        };
        Slice { end, ..*self }
    }

    /// Whether it is used up, for a thread that has done `work` in it.
    pub fn is_over(&self, work: u64) -> bool {
        self.cancel.load(Relaxed)
            || match self.end {
                End::Time(end) => Instant::now() >= end,
                End::Work(end) => work >= end,
            }
    }
}
