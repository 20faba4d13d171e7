//! Tasks for toolpaths, posts and the verifier.

mod drawings;
mod large_svg;
mod rs274;
mod samples;

use anyhow::{Result, ensure};
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Task {
    /// Puts programs that use every operation through LinuxCNC's rs274, and compares its moves with the verifier's.
    Replay,
    /// Times planning, posting and verifying a sheet of 200 parts on one core, with each built-in profile.
    MachiningSpeed {
        /// Folders of DXF files to take the parts from. Without any, the parts are generated.
        folders: Vec<PathBuf>,
    },
    /// Times a router job on an SVG of 100,000 segments, and gives its peak memory.
    LargeSvg {
        #[arg(long, default_value = "target/release/freenest")]
        binary: PathBuf,
    },
    /// Lays drawings out turned and mirrored at the least gap, beside clamps, and makes their programs with many profiles. Each must verify.
    MachineDrawings {
        /// Folders of DXF files. Each is one job.
        #[arg(required = true)]
        folders: Vec<PathBuf>,
        /// Only the profiles whose names hold this.
        #[arg(long, default_value = "")]
        only: String,
        /// Also replay the LinuxCNC programs through rs274.
        #[arg(long)]
        replay: bool,
        /// A folder for the programs and their backplots.
        #[arg(long)]
        out: Option<PathBuf>,
    },
}

impl Task {
    pub fn run(self) -> Result<()> {
        match self {
            Task::Replay => replay(),
            Task::LargeSvg { binary } => large_svg::measure(&binary),
            Task::MachiningSpeed { folders } => drawings::speed(&folders),
            Task::MachineDrawings { folders, only, replay, out } => {
                drawings::sweep(&folders, &only, replay, out.as_deref())
            }
        }
    }
}

fn replay() -> Result<()> {
    let mut failures = 0;
    for profile in samples::profiles()?.iter().filter(|profile| profile.suits_rs274()) {
        for inch in [false, true] {
            let program = profile.program(&samples::sheet(inch))?;
            let name = format!("{} in {}", profile.name, if inch { "inch" } else { "mm" });
            match rs274::compare(profile, &program.text) {
                Ok((moves, worst)) => println!("{name:<44} {moves:>6} moves agree to {worst:.4} mm"),
                Err(error) => {
                    failures += 1;
                    println!("{name:<44} FAILED: {error:#}");
                }
            }
        }
    }
    ensure!(failures == 0, "{failures} programs failed");
    Ok(())
}
