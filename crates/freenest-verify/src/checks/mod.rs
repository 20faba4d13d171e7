//! The checks, each in its own file.

mod coverage;
mod enclosure;
mod gouge;
mod holding;
mod load;
mod motion;
mod samples;
mod settings;
mod tabs;

use crate::drawn::DrawnPart;
use crate::entries;
use crate::made::FeatureResult;
use crate::read::Trace;
use crate::simulation::Simulation;
use enclosure::Enclosures;
use freenest_machine::setup::Setup;
use freenest_machine::{Machine, ProgramFault};
use rayon::prelude::*;

pub struct Checked {
    /// The faults that the first release did not know of.
    pub lapses: Vec<ProgramFault>,
    pub features: Vec<FeatureResult>,
    /// The parts that the profile's tabs do not hold.
    pub loose_parts: Vec<usize>,
}

/// The error is a fault that no program may have.
pub fn all(machine: &Machine, setup: &Setup, trace: &Trace) -> Result<Checked, ProgramFault> {
    motion::check(machine, setup, trace)?;
    let parts: Vec<_> =
        (0..setup.shapes.len()).into_par_iter().map(|part| DrawnPart::new(machine, setup, part)).collect();
    let parts: Vec<DrawnPart> = parts.into_iter().collect::<Result<_, _>>()?;
    let simulation = &Simulation::new(machine, setup, trace);
    gouge::check(simulation, &parts)?;
    let progress = coverage::check(simulation, &parts)?;

    let entries = entries::of(simulation);
    let mut lapses = trace.lapses.clone();
    lapses.extend(settings::check(simulation, &parts, &entries));
    lapses.extend(load::check(simulation, &parts, &entries));
    lapses.extend(holding::check(simulation, &entries, &progress));
    let enclosures = Enclosures::new(simulation);
    lapses.extend(enclosures.check(&progress));
    let loose_parts = holding::loose_despite_tabs(simulation, &enclosures).unwrap_or_else(|fault| {
        lapses.push(fault);
        Vec::new()
    });

    let mut features = Vec::new();
    for (part, progress) in progress.iter().enumerate() {
        for (&curve, finding) in &progress.findings {
            let at = finding.missing.map(|at| setup.zero.on_sheet(at));
            features.push(FeatureResult { part, curve, made: finding.made(), at });
        }
    }
    Ok(Checked { lapses, features, loose_parts })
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
