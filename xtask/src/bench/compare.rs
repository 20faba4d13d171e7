//! freenest beside sparrow, on the same jobs, threads and seeds.

use super::{name_of, plot, problem_of, sparrow};
use anyhow::{Result, ensure};
use freenest_nest::{Budget, Options, Problem, nest};
use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Comparison {
    #[arg(required = true)]
    jobs: Vec<PathBuf>,
    /// Seconds for freenest. Each value is one run.
    #[arg(long, value_delimiter = ',', default_value = "10")]
    time: Vec<f64>,
    /// Seconds for sparrow, which nests only on a roll. Leads are measured against the last value.
    #[arg(long, value_delimiter = ',')]
    sparrow: Vec<u32>,
    /// Threads. freenest runs once with each value, and sparrow with the last.
    #[arg(long, value_delimiter = ',', default_value = "2")]
    threads: Vec<usize>,
    /// How many seeds to average over.
    #[arg(long, default_value_t = 1)]
    seeds: u64,
    /// A Python that has spyrrow.
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Where the plot and freenest's layouts are drawn.
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
}

/// Seconds and density in percent, at each improvement. The last entry is the result.
pub type Trace = Vec<(f64, f64)>;

/// One program at one setting, and for each job its trace with each seed.
pub struct Column {
    pub title: String,
    pub traces: Vec<Vec<Trace>>,
}

impl Column {
    pub fn density(&self, job: usize) -> f64 {
        self.density_at(job, f64::MAX)
    }

    pub fn density_at(&self, job: usize, seconds: f64) -> f64 {
        let reached = |trace: &Trace| trace.iter().rfind(|point| point.0 <= seconds).map_or(0.0, |point| point.1);
        self.traces[job].iter().map(reached).sum::<f64>() / self.traces[job].len() as f64
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[values.len() / 2] + values[(values.len() - 1) / 2]) / 2.0
}

impl Comparison {
    pub fn run(self) -> Result<()> {
        fs::create_dir_all(&self.out)?;
        let ours: Vec<(f64, usize)> =
            self.time.iter().flat_map(|&time| self.threads.iter().map(move |&n| (time, n))).collect();
        let titles = ours.iter().map(|(time, threads)| format!("freenest {time} s x{threads}"));
        let titles = titles.chain(self.sparrow.iter().map(|time| format!("sparrow {time} s")));
        let mut columns: Vec<Column> = titles.map(|title| Column { title, traces: Vec::new() }).collect();
        println!("| Job | {} |", columns.iter().map(|column| column.title.as_str()).collect::<Vec<_>>().join(" | "));
        println!("|---|{}", "---|".repeat(columns.len()));

        for (index, job) in self.jobs.iter().enumerate() {
            let (problem, name, threads) = (problem_of(job)?, name_of(job), self.threads[self.threads.len() - 1]);
            for (at, column) in columns.iter_mut().enumerate() {
                let run = |seed: u64| match ours.get(at) {
                    Some(&(time, threads)) => self.freenest(&problem, &name, time, threads, seed),
                    None => sparrow::run(&self.python, &problem, self.sparrow[at - ours.len()], threads, seed),
                };
                column.traces.push((1..=self.seeds).map(run).collect::<Result<_>>()?);
            }
            let cells: Vec<String> = columns.iter().map(|column| format!("{:.2}", column.density(index))).collect();
            println!("| {name} | {} |", cells.join(" | "));
        }
        self.summarise(&columns);
        Ok(fs::write(self.out.join("density.svg"), plot::leads(&columns))?)
    }

    fn freenest(&self, problem: &Problem, name: &str, time: f64, threads: usize, seed: u64) -> Result<Trace> {
        let (mut options, trace, start) = (Options::default(), Mutex::new(Trace::new()), Instant::now());
        (options.budget, options.threads, options.seed) = (Budget::Time(Duration::from_secs_f64(time)), threads, seed);
        let record = |density: f64| {
            trace.lock().expect("no reporter panics").push((start.elapsed().as_secs_f64(), 100.0 * density))
        };
        // `nest` returns only a layout that has passed the exact check.
        let layout = nest(problem, &options, &|progress| record(progress.density))?;
        ensure!(layout.unplaced.is_empty(), "{name}: some parts were not placed");
        record(layout.density(problem));
        fs::write(self.out.join(format!("{name}.svg")), freenest_job::sheet_svg(problem, &layout.sheets[0]))?;
        Ok(trace.into_inner()?)
    }

    /// Each column against the last.
    fn summarise(&self, columns: &[Column]) {
        let (Some((rival, others)), jobs) = (columns.split_last(), 0..self.jobs.len()) else { return };
        for column in others {
            let leads: Vec<f64> = jobs.clone().map(|job| column.density(job) - rival.density(job)).collect();
            let time_ratio = |job: usize| {
                let times = column.traces[job].iter().flatten().map(|point| point.0);
                let caught_up = times
                    .filter(|&time| column.density_at(job, time) >= rival.density(job))
                    .fold(f64::INFINITY, f64::min);
                caught_up / rival.traces[job][0].last().map_or(1.0, |end| end.0)
            };
            println!(
                "\n{} against {}: median lead {:+.2}, worst {:+.2}, ahead on {} of {}; reaches it in a median {:.3} of its time",
                column.title,
                rival.title,
                median(leads.clone()),
                leads.iter().copied().fold(f64::MAX, f64::min),
                leads.iter().filter(|&&lead| lead > 0.0).count(),
                leads.len(),
                median(jobs.clone().map(time_ratio).collect()),
            );
        }
    }
}
