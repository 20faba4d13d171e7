//! How a problem is to be searched.

use crate::{Cuts, Problem};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// The method, and what it may spend.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// When the search stops.
    pub budget: Budget,
    /// The seed of its random choices.
    pub seed: u64,
    /// How many threads it uses: 0 for one on each core.
    pub threads: usize,
    /// The algorithm.
    pub method: Method,
    /// Whether [`Method::Auto`] may use code matches.
    pub matches: bool,
    /// Set this from any thread to stop early with the best layout so far.
    pub cancel: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            budget: Budget::Time(Duration::from_secs(10)),
            seed: 1,
            threads: 0,
            method: Method::Auto,
            matches: true,
            cancel: Arc::default(),
        }
    }
}

impl Options {
    /// With a part of the budget, from 0 to 1.
    pub fn share(&self, share: f64) -> Options {
        Options { budget: self.budget.share(share), ..self.clone() }
    }

    pub(crate) fn validate(&self, problem: &Problem) -> Result<(), &'static str> {
        let is_amount = |value: f64| value.is_finite() && value >= 0.0;
        if matches!(self.budget, Budget::Effort(effort) if !is_amount(effort)) {
            return Err("the effort must be a number, 0 or more");
        }
        if matches!(self.method, Method::Trial { step } if !is_amount(step)) {
            return Err("the trial's step must be a number, 0 or more");
        }
        if problem.cuts == (Cuts::Guillotine { stages: Some(0) }) {
            return Err("a saw needs at least one stage");
        }
        if problem.cuts != Cuts::Free && self.method != Method::Auto {
            return Err("only the method `auto` makes layouts for a saw");
        }
        Ok(())
    }
}

/// When the search stops, unless it has by then found an optimal layout.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// After this much wall time.
    Time(Duration),
    /// After this much work, 1 being about a second. The same problem, seed and thread count give the same layout.
    Effort(f64),
}

impl Budget {
    /// Its seconds, or the work that takes about as long.
    pub(crate) fn seconds(self) -> f64 {
        match self {
            Budget::Time(time) => time.as_secs_f64(),
            Budget::Effort(effort) => effort,
        }
    }

    /// A part of it, from 0 to 1.
    pub(crate) fn share(self, share: f64) -> Budget {
        match self {
            Budget::Time(time) => Budget::Time(time.mul_f64(share)),
            Budget::Effort(effort) => Budget::Effort(effort * share),
        }
    }
}

/// The algorithm.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Overlap search, which improves its layout until the budget is spent.
    Auto,
    /// The hub and spoke of Guo et al. It stops when it is done.
    CodeMatch,
    /// Their baseline: each part at every step of angle, as low as it goes. It stops when it is done.
    Trial {
        /// Degrees between the angles tried.
        step: f64,
    },
}

/// The best layout so far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the budget that is spent, from 0 to 1.
    pub spent: f64,
    /// How many parts it places.
    pub placed: usize,
    /// How many sheets it uses.
    pub sheets: usize,
    /// Part area over stock area, from 0 to 1, with the last sheet counted up to its used length.
    pub density: f64,
}
