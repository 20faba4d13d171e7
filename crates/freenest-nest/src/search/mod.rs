//! The `auto` method: a valid layout at once, then overlap search until the budget is spent.
//!
//! [`stages`] lists the stages in order, and `docs/search.md` explains them.

mod bound;
mod boxes;
mod clock;
mod exchange;
mod incumbent;
mod instance;
mod kernel_timings;
mod mates;
mod model;
mod objective;
mod overlap;
mod pose;
mod separate;
mod settings;
mod sheet_filler;
mod solution;
mod square;
mod stages;
mod start;
mod strip;

pub use kernel_timings::kernel_timings;
#[cfg(test)]
pub use kernel_timings::test_bodies;
pub use separate::separate_sheet;

use crate::solve::Listener;
use crate::{Layout, Options, Problem};
use clock::Clock;
use incumbent::{Contents, Incumbent};
use instance::Instance;
use start::hole_fit::Clustered;

/// The best layouts that were found, the best first. There is at least one, and none has had the exact check.
pub fn nest(problem: &Problem, options: &Options, listener: Listener) -> Vec<Layout> {
    let clock = Clock::start(options);
    let problem = &*square::with_discs_fixed(problem);
    let instance = Instance::new(problem);
    let search = |instance: &Instance, contents: Vec<Contents>, listener: Listener| {
        let mut incumbent = Incumbent::new(instance, &clock, contents, listener);
        stages::run(instance, options, &clock, &mut incumbent);
        incumbent.into_layouts()
    };
    match Clustered::of(problem, |item| instance.fits_somewhere(item), &clock) {
        None => search(
            &instance,
            instance.parts.iter().map(|part| Contents { parts: 1, area: part.area }).collect(),
            listener,
        ),
        Some(clustered) => {
            let expanding: Listener = &|progress, best| listener(progress, &|| clustered.expand(best()));
            let layouts = search(&Instance::new(&clustered.problem), clustered.contents(problem), expanding);
            layouts.into_iter().map(|layout| clustered.expand(layout)).collect()
        }
    }
}

/// The least that [`Layout::sheets_used`] could be for the required parts, by their area and gaps. Parts that fit
/// nowhere are left out. `None` if any stock is a roll.
pub fn lower_bound(problem: &Problem) -> Option<f64> {
    crate::solve::validate(problem).ok()?;
    bound::sheets_used(&Instance::new(&crate::kerf::narrowed(problem.clone())))
}
