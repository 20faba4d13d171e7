//! Tasks that measure the paper's method.

mod ablation;
mod mates;
mod pictures;
mod table;

use crate::jobs::{name_of, problem_of};
use anyhow::{Context, Result};
use freenest_nest::{Item, Layout, Options, Problem};
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(clap::Subcommand)]
pub enum Task {
    /// Print our Table 2 beside the paper's, and draw the layouts
    Paper(table::Args),
    /// Count the true poses that code matching finds
    Mates(mates::Args),
    /// Run the default search with and without code matches
    Ablation(ablation::Args),
    /// Draw the pictures of docs/method.md
    MethodPictures(pictures::Args),
}

impl Task {
    pub fn run(self) -> Result<()> {
        match self {
            Task::Paper(args) => table::run(&args),
            Task::Mates(args) => mates::run(&args),
            Task::Ablation(args) => ablation::run(&args),
            Task::MethodPictures(args) => pictures::run(&args),
        }
    }
}

struct Timed {
    layout: Layout,
    seconds: f64,
}

fn timed_nest(problem: &Problem, options: &Options) -> Result<Timed> {
    let start = Instant::now();
    let layout = freenest_nest::nest(problem, options, &|_| {})?;
    Ok(Timed { layout, seconds: start.elapsed().as_secs_f64() })
}

/// One copy of the first part in a drawing.
fn item_of(drawing: &Path) -> Result<Item> {
    let bytes = std::fs::read(drawing).with_context(|| format!("reading {}", drawing.display()))?;
    let parts = crate::drawings::dxf_parts(&bytes)?;
    let part = parts.into_iter().next().with_context(|| format!("{} has no part", drawing.display()))?;
    Ok(Item::new(part.shape, 1))
}

/// The files of a folder that have an extension, by name.
fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("reading {}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    anyhow::ensure!(!files.is_empty(), "{} has no .{extension} file", folder.display());
    Ok(files)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
