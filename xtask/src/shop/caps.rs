//! Each bad input must be refused quickly, in little memory, by name, and with no output.

use super::root;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const TIME_CAP: Duration = Duration::from_secs(5);
const MEMORY_CAP_KIB: u64 = 4_000_000_000 / 1024;

pub fn test(binary: &Path) -> Result<()> {
    let mut jobs: Vec<_> = fs::read_dir(root().join("fixtures/bad"))?.flatten().map(|entry| entry.path()).collect();
    jobs.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    jobs.sort();
    ensure!(!jobs.is_empty(), "there are no bad inputs: run `cargo xtask fixtures`");
    let mut failures = 0;
    for job in &jobs {
        let outcome = refuse(binary, job);
        failures += usize::from(outcome.is_err());
        let verdict =
            outcome.map_or_else(|error| format!("FAILED: {error}"), |took| format!("{:.2} s", took.as_secs_f64()));
        println!("{:<20} {verdict}", job.file_stem().unwrap_or_default().display());
    }
    ensure!(failures == 0, "{failures} of {} bad inputs were not refused as they should be", jobs.len());
    Ok(())
}

fn refuse(binary: &Path, job: &Path) -> Result<Duration> {
    let text = fs::read_to_string(job)?;
    let words =
        text.lines().next().and_then(|line| line.strip_prefix("# Refused with: ")).context("no words are given")?;
    let scratch = tempfile::tempdir()?;
    let log = scratch.path().join("log");
    let out = scratch.path().join("out");
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("ulimit -v {MEMORY_CAP_KIB} && exec \"$@\"")).arg("sh");
    command.arg(binary).arg("run").arg(job).arg("--out").arg(&out).stderr(fs::File::create(&log)?);
    let started = Instant::now();
    let mut child = command.spawn()?;
    while child.try_wait()?.is_none() && started.elapsed() < TIME_CAP {
        std::thread::sleep(Duration::from_millis(5));
    }
    let took = started.elapsed();
    child.kill()?;
    let status = child.wait()?;
    let stderr = fs::read_to_string(log)?;
    ensure!(took < TIME_CAP, "it ran past {TIME_CAP:?}");
    ensure!(status.code() == Some(1) && stderr.contains(words) && !stderr.contains("panicked"), "{status}: {stderr}");
    ensure!(!out.exists(), "it left an output folder");
    Ok(took)
}
