//! How time and memory grow with the size of an order.

use super::problem_of;
use crate::memory::peak_kib;
use anyhow::{Result, ensure};
use freenest_nest::{Budget, Options, Quantity, nest};
use std::path::PathBuf;
use std::process::Command;
use std::sync::Mutex;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Scale {
    job: PathBuf,
    /// The multiples of the job's quantities.
    #[arg(long, value_delimiter = ',', default_value = "1,10,100")]
    times: Vec<usize>,
    #[arg(long, default_value_t = 10.0)]
    time: f64,
}

struct Report {
    seconds: f64,
    density: f64,
}

impl Scale {
    pub fn run(self) -> Result<()> {
        if let [times] = self.times[..] {
            return self.measure(times);
        }
        // A process for each, since peak memory never falls.
        for times in &self.times {
            let flags = [format!("--times={times}"), format!("--time={}", self.time)];
            ensure!(Command::new(std::env::current_exe()?).arg("scale").arg(&self.job).args(flags).status()?.success());
        }
        Ok(())
    }

    fn measure(&self, times: usize) -> Result<()> {
        let mut problem = problem_of(&self.job)?;
        let mut options = Options::default();
        for item in problem.items.iter_mut() {
            item.quantity = Quantity::Exactly(item.required() * times);
        }
        options.budget = Budget::Time(Duration::from_secs_f64(self.time));
        let start = Instant::now();
        let mut reports = Mutex::new(Vec::new());
        let record = |density: f64| {
            reports.lock().expect("no reporter panics").push(Report { seconds: start.elapsed().as_secs_f64(), density })
        };
        let layout = nest(&problem, &options, &|progress| record(progress.density))?;
        let wall = start.elapsed().as_secs_f64();
        let reports = reports.get_mut().expect("no reporter panics");
        let better = reports.iter().find(|report| report.density > reports[0].density).unwrap_or(&reports[0]);
        println!(
            "{} parts: first layout in {:.1} ms ({:.1}%), a better one in {:.0} ms ({:.1}%); {:.1}% on {:.2} sheets in {} patterns after {wall:.1} s; peak {} MiB",
            layout.placed(),
            1e3 * reports[0].seconds,
            100.0 * reports[0].density,
            1e3 * better.seconds,
            100.0 * better.density,
            100.0 * layout.density(&problem),
            layout.sheets_used(&problem),
            layout.sheets.len(),
            peak_kib(std::process::id()).map_or("unknown".into(), |kib| (kib / 1024).to_string()),
        );
        Ok(())
    }
}
