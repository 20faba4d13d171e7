//! The wall time and peak memory of a router job on an SVG of 100,000 segments.

use crate::memory::run_measured;
use anyhow::Result;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const SHAPES: u32 = 1000;
const SEGMENTS: u32 = 100;
const COLUMNS: u32 = 32;
const PITCH: f64 = 32.0;

/// A plate with rows of seven-lobed shapes on `layer`. Their curves are too coarse to be fitted with arcs.
fn plate(layer: &str) -> Result<String> {
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='1100mm' height='1100mm' viewBox='0 0 1100 1100'>\
         <g fill='none' stroke='black'><rect width='1050' height='1050'/><g id='{layer}'>"
    );
    for shape in 0..SHAPES {
        let [x, y] = [shape % COLUMNS, shape / COLUMNS].map(|place| 30.0 + PITCH * f64::from(place));
        svg += "<polygon points='";
        for segment in 0..SEGMENTS {
            let angle = TAU * f64::from(segment) / f64::from(SEGMENTS);
            let radius = 10.0 + (7.0 * angle).sin();
            write!(svg, "{:.4},{:.4} ", x + radius * angle.cos(), y + radius * angle.sin())?;
        }
        svg += "'/>";
    }
    Ok(svg + "</g></g></svg>")
}

pub fn measure(binary: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    for layer in ["CUT", "POCKET_3MM"] {
        let drawing = scratch.path().join("plate.svg");
        let out = scratch.path().join(layer);
        std::fs::write(&drawing, plate(layer)?)?;
        let mut command = Command::new(binary);
        command.arg("run").arg(&drawing).arg("--out").arg(&out).stdout(Stdio::null()).stderr(Stdio::null());
        command.args("--sheet 1300x1300 --thickness 12 --machine linuxcnc-router --effort 0.01".split(' '));
        let figures = run_measured(&mut command)?;
        let lines = std::fs::read_to_string(out.join("sheet-01.ngc"))?.lines().count();
        println!("{layer}: {figures}, {lines} lines");
    }
    Ok(())
}
