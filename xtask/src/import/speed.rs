//! How fast drawings and meshes are read.

use crate::drawings::dxf_parts;
use anyhow::{Context, Result, ensure};
use freenest_dxf::{ExportOptions, export};
use freenest_geometry::{Contour, Point, Shape};
use std::f64::consts::TAU;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Each figure is the best of this many runs.
const RUNS: usize = 7;
/// How many times as fast as ezdxf import must be.
const TARGET_RATIO: f64 = 10.0;

/// Prints the seconds to load a file, and to load it and flatten its curves. Starting Python is not counted.
const EZDXF_TIMER: &str = "
import sys, timeit, ezdxf
from ezdxf import disassemble
def load():
    return ezdxf.readfile(sys.argv[1])
def flatten():
    doc = load()
    space = doc.modelspace() if len(doc.modelspace()) else doc.paperspace()
    curves = ('LINE', 'ARC', 'CIRCLE', 'ELLIPSE', 'SPLINE', 'LWPOLYLINE', 'POLYLINE')
    entities = (e for e in disassemble.recursive_decompose(space) if e.dxftype() in curves)
    return list(disassemble.to_vertices(disassemble.to_primitives(entities, 0.01)))
print(*(min(timeit.repeat(step, number=1, repeat=int(sys.argv[2]))) for step in (load, flatten)))
";

struct Timed<T> {
    seconds: f64,
    result: T,
}

/// The fastest of `runs` runs of `work`.
fn best_of<T>(runs: usize, work: impl Fn() -> Result<T>) -> Result<Timed<T>> {
    let mut all = Vec::new();
    for _ in 0..runs {
        let start = Instant::now();
        let result = work()?;
        all.push(Timed { seconds: start.elapsed().as_secs_f64(), result });
    }
    all.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("no runs")
}

pub fn beside_ezdxf(folder: &Path, python: &Path, count: usize) -> Result<()> {
    let mut drawings = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dxf")) {
            drawings.push((path.metadata()?.len(), path));
        }
    }
    ensure!(!drawings.is_empty(), "{} holds no DXF files", folder.display());
    drawings.sort();
    println!("| Drawing | kB | freenest to parts, ms | ezdxf load, ms | Ratio | ezdxf load and flatten, ms | Ratio |");
    println!("|---|---|---|---|---|---|---|");
    let mut slowest = f64::INFINITY;
    for (size, path) in drawings.iter().rev().take(count) {
        let ours = best_of(RUNS, || dxf_parts(&fs::read(path)?))?.seconds;
        let run = Command::new(python).args(["-c", EZDXF_TIMER]).arg(path).arg(RUNS.to_string()).output();
        let output = run.with_context(|| format!("running {}", python.display()))?;
        ensure!(output.status.success(), "ezdxf failed: {}", String::from_utf8_lossy(&output.stderr));
        let printed = String::from_utf8(output.stdout)?;
        let (load, flatten) = printed.trim().split_once(' ').context("ezdxf printed no times")?;
        let load: f64 = load.parse()?;
        let flatten: f64 = flatten.parse()?;
        let beside = |theirs: f64| format!("{:.0} | {:.1}", theirs * 1e3, theirs / ours);
        let name = path.file_name().unwrap_or_default().display();
        println!("| {name} | {} | {:.1} | {} | {} |", size / 1000, ours * 1e3, beside(load), beside(flatten));
        slowest = slowest.min(load / ours);
    }
    ensure!(slowest >= TARGET_RATIO, "import is only {slowest:.1} times as fast as ezdxf's load on one drawing");
    Ok(())
}

pub fn at_scale() -> Result<()> {
    println!("| Work | Seconds | Segments |\n|---|---|---|");
    let whole = tilted_torus(0.0);
    let cracked = tilted_torus(0.005);
    for (form, bytes) in
        [("binary", binary_stl(&whole)), ("text", text_stl(&whole)), ("binary, no two joined", binary_stl(&cracked))]
    {
        let Timed { seconds, result: outline } = best_of(1, || Ok(freenest_mesh::outline(&bytes, 1.0)?))?;
        ensure!(outline.parts.len() == 1 && outline.parts[0].shape.holes.len() == 1, "the torus ({form}) is no ring");
        let segments = outline.parts[0].shape.segments().count();
        println!("| Outline of {} triangles, {form} | {seconds:.3} | {segments} |", whole.len());
    }
    let hole = |k: i32| Contour::circle(Point::new(f64::from(k % 100 + 1), f64::from(k / 100 + 1)) * 10.0, 3.0);
    let plate = [Shape::new(Shape::rectangle(1010.0, 510.0).outer, (0..5000).map(hole).collect()).into()];
    let Timed { seconds: writing, result: bytes } =
        best_of(RUNS, || Ok(export(&plate, &[], &ExportOptions::default())))?;
    let Timed { seconds: reading, result: parts } = best_of(RUNS, || dxf_parts(&bytes))?;
    ensure!(parts.len() == 1 && parts[0].shape.holes.len() == 5000, "the plate lost holes");
    let segments = parts[0].shape.segments().count();
    println!("| Import of a plate with 5000 holes | {reading:.3} | {segments} |");
    println!("| Export of that plate | {writing:.3} | {segments} |");
    Ok(())
}

type Triangle = [[f32; 3]; 3];

/// Each triangle's corners are moved by up to `noise` mm, apart from its neighbours'.
fn tilted_torus(noise: f64) -> Vec<Triangle> {
    const STEPS: [u32; 2] = [500, 200];
    let mut random = fastrand::Rng::with_seed(1);
    let mut node = |[i, j]: [u32; 2]| {
        let turn = |k: u32, steps: u32| Point::from_angle(TAU * f64::from(k % steps) / f64::from(steps));
        let tube = turn(j, STEPS[1]) * 15.0;
        let at = turn(i, STEPS[0]) * (60.0 + tube.x);
        let leaning = Point::new(at.y, tube.y).rotated(0.6);
        [at.x, leaning.x, leaning.y].map(|along| (along + noise * random.f64()) as f32)
    };
    let quad = |(i, j)| [[[i, j], [i + 1, j], [i + 1, j + 1]], [[i, j], [i + 1, j + 1], [i, j + 1]]];
    let cells = (0..STEPS[0] * STEPS[1]).map(|k| (k / STEPS[1], k % STEPS[1]));
    cells.flat_map(quad).map(|corners| corners.map(&mut node)).collect()
}

fn binary_stl(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = [&[0; 80][..], &(triangles.len() as u32).to_le_bytes()].concat();
    for triangle in triangles {
        bytes.extend([0.0; 3].iter().chain(triangle.as_flattened()).flat_map(|number| number.to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

fn text_stl(triangles: &[Triangle]) -> Vec<u8> {
    let mut text = String::from("solid torus\n");
    for triangle in triangles {
        let corners = triangle.map(|[x, y, z]| format!("vertex {x:e} {y:e} {z:e}\n")).concat();
        _ = write!(text, "facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n");
    }
    (text + "endsolid torus\n").into_bytes()
}
