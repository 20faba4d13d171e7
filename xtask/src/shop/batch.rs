//! The wall time and peak memory of a batch of small jobs.

use super::root;
use crate::memory::peak_kib;
use anyhow::{Result, ensure};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

pub fn measure(binary: &Path, jobs: usize, time: f64) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let orders = scratch.path().join("orders");
    let out = scratch.path().join("out");
    fs::create_dir(&orders)?;
    for index in 0..jobs {
        let part = |(name, quantity): (&str, usize)| {
            let file = toml::Value::from(root().join(format!("fixtures/stool/{name}.dxf")).to_string_lossy().as_ref());
            format!("[[part]]\nfile = {file}\nquantity = {quantity}\n")
        };
        let stools = 1 + index % 3;
        let parts =
            [("seat", stools), ("leg-upper", stools), ("leg-lower", stools), ("coaster", 2 + index % 7)].map(part);
        let head = "machine = \"grbl-router\"\n[nest]\nmargin = 10\n[[stock]]\nsize = [2440, 1220]\nthickness = 18\n";
        fs::write(orders.join(format!("order-{index:03}.toml")), format!("{head}{}", parts.concat()))?;
    }
    let cores = std::thread::available_parallelism()?;
    println!("{jobs} jobs of 5 to 17 parts, {time} s of search each, with G-code and report, on {cores} cores");
    for pass in ["first run", "rerun, all skipped"] {
        let mut command = Command::new(binary);
        command.args(["batch", "--quiet", "--time", &time.to_string()]).arg(&orders).arg("--out").arg(&out);
        let started = Instant::now();
        let mut child = command.spawn()?;
        let mut peak = None;
        while child.try_wait()?.is_none() {
            peak = peak.max(peak_kib(child.id()));
            std::thread::sleep(Duration::from_millis(5));
        }
        ensure!(child.wait()?.success(), "the batch failed");
        let peak = peak.map_or("is read on Linux only".into(), |kib| format!("{} MiB", kib / 1024));
        println!("{pass}: {:.2} s, peak memory {peak}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
