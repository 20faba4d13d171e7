//! The wall time and peak memory of a batch of small jobs.

use super::root;
use crate::memory::run_measured;
use anyhow::Result;
use std::fs;
use std::path::Path;
use std::process::Command;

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
        println!("{pass}: {}", run_measured(&mut command)?);
    }
    Ok(())
}
