//! Peak memory, which only Linux tells.

use anyhow::{Result, ensure};
use std::process::Command;
use std::time::{Duration, Instant};

/// The most that a running process has held in memory so far.
pub fn peak_kib(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok())
}

/// Runs a command to its end, and gives its wall time and peak memory in words.
pub fn run_measured(command: &mut Command) -> Result<String> {
    let started = Instant::now();
    let mut child = command.spawn()?;
    let mut peak = None;
    while child.try_wait()?.is_none() {
        peak = peak.max(peak_kib(child.id()));
        std::thread::sleep(Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "{command:?} failed");
    let peak = peak.map_or("is read on Linux only".into(), |kib| format!("{} MiB", kib / 1024));
    Ok(format!("{:.2} s, peak memory {peak}", started.elapsed().as_secs_f64()))
}
