//! Benchmarks of the search.

mod column;
mod compare;
mod esicup;
mod plot;
mod scale;
mod sheets;
mod sparrow;
mod variety;

use crate::jobs::{name_of, problem_of};
use anyhow::Result;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Task {
    /// Runs freenest, and sparrow if asked, on each job in turn. Checks every layout, prints a table and plots it.
    Bench(compare::Comparison),
    /// Turns strip-packing instances in the JSON of ESICUP or sparrow into jobs.
    Esicup {
        instances: Vec<PathBuf>,
        #[arg(long, default_value = "target/esicup")]
        out: PathBuf,
    },
    /// Times the overlap kernel on the parts of some jobs: scalar, and at each vector width.
    Kernel { jobs: Vec<PathBuf> },
    /// Time to the first layouts, and peak memory, for a job at multiples of its quantities.
    Scale(scale::Scale),
    /// The sheets that each job takes, beside a rival's.
    Sheets(sheets::Sheets),
    /// Writes a job of so many parts, no two alike.
    Variety {
        parts: usize,
        #[arg(long, default_value = "target/variety")]
        out: PathBuf,
    },
}

impl Task {
    pub fn run(self) -> Result<()> {
        match self {
            Task::Bench(comparison) => comparison.run(),
            Task::Esicup { instances, out } => {
                for instance in &instances {
                    esicup::convert(instance, &out)?;
                }
                Ok(())
            }
            Task::Kernel { jobs } => {
                for job in &jobs {
                    time_kernel(job)?;
                }
                Ok(())
            }
            Task::Scale(scale) => scale.run(),
            Task::Sheets(sheets) => sheets.run(),
            Task::Variety { parts, out } => variety::write(parts, &out),
        }
    }
}

fn time_kernel(job: &Path) -> Result<()> {
    let timings = freenest_nest::kernel_timings(&problem_of(job)?);
    let scalar = timings.first().map_or(0.0, |&(_, time)| time);
    let describe = |(name, time): &(&str, f64)| format!("{name} {time:.0} ns ({:.1}x)", scalar / time);
    println!("{}: {}", name_of(job), timings.iter().map(describe).collect::<Vec<_>>().join(", "));
    Ok(())
}
