//! What code matches are worth to the default search.

use super::{files_in, item_of, mean, name_of, problem_of, timed_nest};
use anyhow::Result;
use freenest_nest::{Budget, Options, Problem, Stock, StockForm};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Args {
    /// Job files, or folders whose drawings are nested together on a roll
    #[arg(required = true)]
    jobs: Vec<PathBuf>,
    /// Seconds for each run
    #[arg(long, default_value_t = 10.0)]
    time: f64,
    /// Threads for each run; 0 for one on each core
    #[arg(long, default_value_t = 0)]
    threads: usize,
    /// How many seeds, counted from 1
    #[arg(long, default_value_t = 3)]
    seeds: u64,
    /// The width of the roll for a folder
    #[arg(long, default_value_t = 810.0)]
    roll: f64,
    /// The gap for a folder
    #[arg(long, default_value_t = 2.0)]
    gap: f64,
}

pub fn run(args: &Args) -> Result<()> {
    println!("| Job | Density % with matches | Mean | Without | Mean | Gain |");
    println!("|---|---|---|---|---|---|");
    let mut gains = Vec::new();
    for job in &args.jobs {
        let problem = if job.is_dir() { folder_on_roll(job, args)? } else { problem_of(job)? };
        let with = densities(&problem, true, args)?;
        let without = densities(&problem, false, args)?;
        let gain = with.mean - without.mean;
        println!(
            "| {} | {} | {:.2} | {} | {:.2} | {gain:+.2} |",
            name_of(job),
            with.listed,
            with.mean,
            without.listed,
            without.mean
        );
        gains.push(gain);
    }
    println!("\nmean gain: {:+.2} points", mean(&gains));
    Ok(())
}

struct Densities {
    /// Each seed's, as text.
    listed: String,
    mean: f64,
}

fn densities(problem: &Problem, matches: bool, args: &Args) -> Result<Densities> {
    let mut options = Options::default();
    options.budget = Budget::Time(Duration::try_from_secs_f64(args.time)?);
    options.matches = matches;
    options.threads = args.threads;
    let mut words = Vec::new();
    let mut figures = Vec::new();
    for seed in 1..=args.seeds {
        options.seed = seed;
        let layout = timed_nest(problem, &options)?.layout;
        let density = 100.0 * layout.density(problem);
        words.push(match layout.unplaced.iter().map(|unplaced| unplaced.count).sum::<usize>() {
            0 => format!("{density:.2}"),
            short => format!("{density:.2} ({short} short)"),
        });
        figures.push(density);
    }
    Ok(Densities { listed: words.join(", "), mean: mean(&figures) })
}

fn folder_on_roll(folder: &Path, args: &Args) -> Result<Problem> {
    let items = files_in(folder, "dxf")?.iter().map(|drawing| item_of(drawing)).collect::<Result<_>>()?;
    let mut problem = Problem::new(items, vec![Stock::new(StockForm::Roll { width: args.roll })]);
    problem.gap = args.gap;
    Ok(problem)
}
