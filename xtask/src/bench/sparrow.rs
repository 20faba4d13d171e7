//! Runs sparrow through its Python package, and judges its layout with freenest's exact check.

use super::column::Trace;
use anyhow::{Context, Result, bail, ensure};
use freenest_nest::{Item, Layout, Margin, Placement, Problem, Rotation, Sheet, StockForm, check};
use serde_json::{from_slice, json};
use std::path::Path;
use std::process::Command;

pub fn run(python: &Path, problem: &Problem, seconds: u32, threads: usize, seed: u64) -> Result<Trace> {
    let [stock] = problem.stocks.as_slice() else { bail!("sparrow takes one stock") };
    let StockForm::Roll { width } = stock.form else { bail!("sparrow nests only on a roll") };
    ensure!(problem.gap == 0.0 && stock.margin == Margin::Uniform(0.0), "sparrow is run only with no gap or margin");
    let describe = |item: &Item| {
        let angles = if let Rotation::Listed(angles) = &item.rotation { Some(angles) } else { None };
        json!({ "outline": item.shape.outer.flatten(0.001), "count": item.required(), "angles": angles })
    };
    let items: Vec<_> = problem.items.iter().map(describe).collect();
    // Its workers wait for each other in every sweep, and one more than the cores keeps those busy.
    let request = json!({ "width": width, "items": items, "seconds": seconds, "workers": threads + 1, "seed": seed });
    let file = tempfile::NamedTempFile::new()?;
    serde_json::to_writer(&file, &request)?;
    let mut command = Command::new(python);
    command.args(["-c", include_str!("sparrow.py")]).arg(file.path()).env("RAYON_NUM_THREADS", threads.to_string());
    let output = command.output().with_context(|| format!("cannot start {}", python.display()))?;
    ensure!(output.status.success(), "sparrow failed:\n{}", String::from_utf8_lossy(&output.stderr));

    let (mut trace, poses): (Trace, Vec<(usize, f64, f64, f64)>) = from_slice(&output.stdout)?;
    let place = |(item, rotation, x, y): (usize, f64, f64, f64)| {
        // It works in single precision, so its listed angles come back a little off.
        let is_near = |angle: &&f64| ((rotation - *angle + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-3;
        let listed = if let Rotation::Listed(angles) = &problem.items[item].rotation {
            angles.iter().find(is_near)
        } else {
            None
        };
        Placement::new(item, freenest_geometry::Pose { mirror: false, rotation: *listed.unwrap_or(&rotation), x, y })
    };
    let mut layout = Layout::default();
    layout.sheets.push(Sheet::new(0, poses.into_iter().map(place).collect()));
    if let Err(fault) = check(problem, &layout) {
        eprintln!("sparrow's layout fails the exact check, and is counted all the same: {fault}");
    }
    trace.push((trace.last().map_or(0.0, |&(time, _)| time).max(f64::from(seconds)), 100.0 * layout.density(problem)));
    Ok(trace)
}
