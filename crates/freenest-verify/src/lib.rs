//! Reads a program's text as its controller would, runs it on the stock, and compares the result with the drawn parts.
//!
//! It knows the machine and the parts' features, and nothing of how a toolpath is planned or posted. Other programs
//! use it through `freenest-gcode`, which re-exports these types.

mod backplot;
mod checks;
mod drawn;
mod entries;
mod made;
mod read;
mod simulation;
mod timing;

pub use backplot::{Backplot, TimedMove};
pub use made::{FeatureResult, Made};
#[doc(hidden)]
pub use read::Move;

use checks::Checked;
use freenest_machine::setup::Setup;
use freenest_machine::{Machine, ProgramFault};
use read::Trace;
use simulation::Removal;

/// What verifying learns of a sound program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The estimated cycle time.
    pub seconds: f64,
    /// What would be faults, had the first release not written it. Each kind is given once.
    pub lapses: Vec<ProgramFault>,
    /// The codes and lines that were not checked, as the post lists them as harmless.
    pub harmless: Vec<String>,
    /// The length that is fed at full depth, in mm.
    pub cut_length: f64,
    /// How often the tool enters the stock.
    pub pierces: usize,
    /// How much of each feature it makes. With a flip, each face's program has only its own.
    pub features: Vec<FeatureResult>,
    /// The indexes of the parts that the profile's tabs do not hold.
    #[doc(hidden)]
    pub loose_parts: Vec<usize>,
    /// Its moves.
    pub backplot: Backplot,
}

/// Checks the files of one sheet's program, in running order. A fault's place is in the program's coordinates.
#[doc(hidden)]
pub fn verify(machine: &Machine, setup: &Setup, files: &[&str]) -> Result<Verified, ProgramFault> {
    let in_its_file = |fault| read::in_its_file(files, fault);
    let trace = read_from_top(machine, setup, files)?;
    let (checked, verified) = rayon::join(|| checks::all(machine, setup, &trace), || figures(machine, setup, &trace));
    let Checked { lapses, features, loose_parts } = checked.map_err(in_its_file)?;
    let mut lapses = lapses.into_iter().map(in_its_file);
    if !setup.sheet.is_first_release
        && let Some(fault) = lapses.next()
    {
        return Err(fault);
    }
    Ok(Verified { lapses: lapses.collect(), features, loose_parts, ..verified })
}

/// The time, length and pierces of a program, which is read but not checked.
#[doc(hidden)]
pub fn measure(machine: &Machine, setup: &Setup, files: &[&str]) -> Result<Verified, ProgramFault> {
    Ok(figures(machine, setup, &read_from_top(machine, setup, files)?))
}

/// The moves of the tool's centre that `text` commands, for tests and for comparison with other interpreters.
#[doc(hidden)]
pub fn moves(machine: &Machine, text: &str) -> Result<Vec<Move>, ProgramFault> {
    Ok(read::read(machine, &[text])?.moves)
}

/// With Z measured from the top of the stock.
fn read_from_top(machine: &Machine, setup: &Setup, files: &[&str]) -> Result<Trace, ProgramFault> {
    let mut trace = read::read(machine, files).map_err(|fault| read::in_its_file(files, fault))?;
    let top = machine.top_of_stock(setup.thickness);
    for step in &mut trace.moves {
        step.z = step.z.map(|z| z - top);
    }
    Ok(trace)
}

fn figures(machine: &Machine, setup: &Setup, trace: &Trace) -> Verified {
    let removal = |step: &Move| Removal::of(machine, setup, step);
    let through = trace.moves.iter().filter(|step| removal(step) == Removal::Through);
    let is_entry = |pair: &&[Move]| removal(&pair[0]) == Removal::None && removal(&pair[1]) != Removal::None;
    let move_times = timing::move_times(machine, trace);
    Verified {
        seconds: timing::cycle_time(machine, trace, &move_times),
        lapses: Vec::new(),
        features: Vec::new(),
        loose_parts: Vec::new(),
        harmless: trace.harmless.iter().cloned().collect(),
        cut_length: through.map(|step| step.path.length()).sum(),
        pierces: trace.moves.windows(2).filter(is_entry).count(),
        backplot: Backplot::new(machine, setup, trace, &move_times),
    }
}
