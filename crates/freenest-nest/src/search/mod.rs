//! The `auto` method: a valid layout at once, then overlap search until the budget is spent.
//!
//! [`stages`] lists the stages in order, and `docs/search.md` explains them.

mod bound;
mod boxes;
mod clear;
mod clock;
mod exchange;
mod fill;
mod incumbent;
mod kernel_timings;
mod mates;
mod model;
mod objective;
mod order;
mod overlap;
mod plan;
mod settings;
mod spot;
mod square;
mod stages;
mod start;
mod strip;

pub use clear::push_clear;
pub use kernel_timings::kernel_timings;
#[cfg(test)]
pub use kernel_timings::test_bodies;

use crate::solve::Listener;
use crate::{Layout, Options, Problem};
use clock::Clock;
use incumbent::{Contents, Incumbent};
use order::Order;
use start::inlay::Inlaid;

/// The best layouts that were found, the best first. There is at least one, and none has had the exact check.
pub fn nest(problem: &Problem, options: &Options, listener: Listener) -> Vec<Layout> {
    let clock = Clock::start(options);
    let problem = &*square::with_discs_still(problem);
    let order = Order::new(problem);
    let search = |order: &Order, contents: Vec<Contents>, listener: Listener| {
        let mut incumbent = Incumbent::new(order, &clock, contents, listener);
        stages::run(order, options, &clock, &mut incumbent);
        incumbent.into_layouts()
    };
    match Inlaid::of(problem, |item| order.fits_somewhere(item), &clock) {
        None => {
            search(&order, order.parts.iter().map(|part| Contents { parts: 1, area: part.area }).collect(), listener)
        }
        Some(inlaid) => {
            let expanding: Listener = &|progress, best| listener(progress, &|| inlaid.expand(best()));
            let layouts = search(&Order::new(&inlaid.problem), inlaid.contents(problem), expanding);
            layouts.into_iter().map(|layout| inlaid.expand(layout)).collect()
        }
    }
}

/// The least that [`Layout::sheets_used`] could be for the required parts, by their area and gaps. Parts that fit
/// nowhere are left out. `None` if any stock is a roll.
pub fn lower_bound(problem: &Problem) -> Option<f64> {
    crate::solve::validate(problem).ok()?;
    bound::sheets_used(&Order::new(&crate::kerf::narrowed(problem.clone())))
}
