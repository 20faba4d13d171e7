//! freenest beside sparrow, on the same jobs, threads and seeds.

use super::column::{Column, Trace};
use super::{name_of, plot, problem_of, sparrow};
use anyhow::{Context, Result, ensure};
use freenest_job::{Event, Job, RunOptions};
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;

/// sparrow's published records, as densities in percent by the instance's name.
const BEST_KNOWN: &str = include_str!("best-known.toml");

#[derive(clap::Args)]
pub struct Comparison {
    #[arg(required = true)]
    jobs: Vec<PathBuf>,
    /// Seconds for freenest. Each value is one run.
    #[arg(long, value_delimiter = ',', default_value = "10")]
    time: Vec<f64>,
    /// Seconds for sparrow, which nests only on a roll. Each value is one run. The plot is against the last.
    #[arg(long, value_delimiter = ',')]
    sparrow: Vec<u32>,
    /// Threads. Every run uses the last value, and freenest's first time is run with the others too.
    #[arg(long, value_delimiter = ',', default_value = "2")]
    threads: Vec<usize>,
    /// How many seeds to average over.
    #[arg(long, default_value_t = 1)]
    seeds: u64,
    /// A Python that has spyrrow.
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Where the plot, each run's trace and freenest's output folders go.
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
    /// Takes the runs that are already there as they are, so that a long comparison can be stopped and taken up again.
    #[arg(long)]
    resume: bool,
}

#[derive(Clone, Copy)]
enum Solver {
    Freenest { seconds: f64, threads: usize },
    Sparrow { seconds: u32, threads: usize },
}

impl Solver {
    fn title(self) -> String {
        match self {
            Solver::Freenest { seconds, threads } => format!("freenest {seconds} s x{threads}"),
            Solver::Sparrow { seconds, threads } => format!("sparrow {seconds} s x{threads}"),
        }
    }
}

impl Comparison {
    pub fn run(self) -> Result<()> {
        let solvers = self.solvers()?;
        let best_known = toml::from_str::<HashMap<String, f64>>(BEST_KNOWN)?;
        let records: Vec<Option<f64>> = self.jobs.iter().map(|job| best_known.get(&name_of(job)).copied()).collect();
        let mut columns: Vec<Column> =
            solvers.iter().map(|solver| Column { title: solver.title(), traces: Vec::new() }).collect();
        let titles: Vec<&str> = columns.iter().map(|column| column.title.as_str()).collect();
        println!("| Job | {} | Best known |\n|---|---|{}", titles.join(" | "), "---|".repeat(titles.len()));

        for (index, job) in self.jobs.iter().enumerate() {
            for (column, &solver) in columns.iter_mut().zip(&solvers) {
                column.traces.push((1..=self.seeds).map(|seed| self.trace(solver, job, seed)).collect::<Result<_>>()?);
            }
            let densities = columns.iter().map(|column| Some(column.density(index))).chain([records[index]]);
            let cells: Vec<String> = densities.map(|cell| cell.map_or(String::new(), |d| format!("{d:.2}"))).collect();
            println!("| {} | {} |", name_of(job), cells.join(" | "));
        }
        println!();
        let (ours, rivals) = columns.split_at(columns.len() - self.sparrow.len().max(1));
        for rival in rivals.iter() {
            for column in ours.iter() {
                println!("{}", column.against(rival));
            }
        }
        for column in &columns {
            if let Some(line) = column.against_records(&records) {
                println!("{line}");
            }
        }
        Ok(fs::write(self.out.join("density.svg"), plot::leads(&columns))?)
    }

    fn solvers(&self) -> Result<Vec<Solver>> {
        let (&threads, others) = self.threads.split_last().context("no thread count is given")?;
        let first = others.iter().map(|&threads| Solver::Freenest { seconds: self.time[0], threads });
        let ours = self.time.iter().map(|&seconds| Solver::Freenest { seconds, threads });
        Ok(first.chain(ours).chain(self.sparrow.iter().map(|&seconds| Solver::Sparrow { seconds, threads })).collect())
    }

    fn trace(&self, solver: Solver, job: &Path, seed: u64) -> Result<Trace> {
        let folder = self.out.join(solver.title().replace(' ', "-"));
        let name = format!("{}-{seed}", name_of(job));
        let saved = folder.join(format!("{name}.json"));
        if self.resume && saved.exists() {
            return Ok(serde_json::from_slice(&fs::read(saved)?)?);
        }
        fs::create_dir_all(&folder)?;
        let trace = match solver {
            Solver::Freenest { seconds, threads } => freenest(job, seconds, threads, seed, folder.join(name))?,
            Solver::Sparrow { seconds, threads } => {
                sparrow::run(&self.python, &problem_of(job)?, seconds, threads, seed)?
            }
        };
        fs::write(saved, serde_json::to_vec(&trace)?)?;
        Ok(trace)
    }
}

/// A whole run as a user gets it, which writes only a layout that has passed the exact check.
fn freenest(job: &Path, seconds: f64, threads: usize, seed: u64, out: PathBuf) -> Result<Trace> {
    let mut options = RunOptions::default();
    let trace = Mutex::new(Trace::new());
    let start = Instant::now();
    options.time = Some(seconds);
    options.threads = Some(threads);
    options.seed = Some(seed);
    options.out = Some(out);
    let record =
        |density: f64| trace.lock().expect("no reporter panics").push((start.elapsed().as_secs_f64(), 100.0 * density));
    let output = Job::load(job)?.run(&options, &|event| {
        if let Event::Progress(progress) = event {
            record(progress.density);
        }
    })?;
    ensure!(output.nest.unplaced.is_empty(), "{}: some parts were not placed", job.display());
    record(output.nest.density);
    Ok(trace.into_inner()?)
}
