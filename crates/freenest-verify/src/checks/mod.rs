//! The checks, each in its own file.

mod coverage;
mod enclosure;
mod gouge;
mod holding;
mod load;
mod motion;
mod samples;
mod settings;

use crate::drawn::DrawnPart;
use crate::entries;
use crate::read::Trace;
use crate::simulation::Simulation;
use freenest_machine::setup::Setup;
use freenest_machine::{Machine, ProgramFault};
use rayon::prelude::*;

/// The error is a fault that no program may have. The others are those that the first release did not know of.
pub fn all(machine: &Machine, setup: &Setup, trace: &Trace) -> Result<Vec<ProgramFault>, ProgramFault> {
    motion::check(machine, setup, trace)?;
    let parts: Vec<_> =
        (0..setup.shapes.len()).into_par_iter().map(|part| DrawnPart::new(machine, setup, part)).collect();
    let parts: Vec<DrawnPart> = parts.into_iter().collect::<Result<_, _>>()?;
    let simulation = &Simulation::new(machine, setup, trace);
    gouge::check(simulation, &parts)?;
    let progress = coverage::check(simulation, &parts)?;

    let entries = entries::of(simulation);
    let mut faults = trace.lapses.clone();
    faults.extend(settings::check(simulation, &parts, &entries));
    faults.extend(load::check(simulation, &parts, &entries));
    faults.extend(holding::check(simulation, &entries, &progress));
    if setup.sheet.shares_cuts {
        faults.extend(enclosure::check(simulation, &progress));
    }
    Ok(faults)
}

/// A fault that a move may have.
struct Rule {
    is_broken: bool,
    message: &'static str,
}

/// The message of the first rule that is broken.
fn first_broken<const COUNT: usize>(rules: [Rule; COUNT]) -> Option<&'static str> {
    rules.into_iter().find(|rule| rule.is_broken).map(|rule| rule.message)
}

fn fault_if(is_broken: bool, message: &'static str) -> Rule {
    Rule { is_broken, message }
}
