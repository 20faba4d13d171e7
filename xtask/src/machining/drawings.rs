//! The planner and the verifier on folders of real drawings.

use super::rs274;
use super::samples::{self, Profile};
use anyhow::{Result, ensure};
use freenest_gcode::{PlacedPart, Program, SheetWork};
use freenest_geometry::{Part, Point, Pose, Rect, Shape};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

/// The pairs in a row, and the rows on a sheet: when checking, and when timing 200 parts.
const CHECKED_ROW: usize = 5;
const TIMED_ROW: usize = 10;
/// How much more each pair is turned than the last, in degrees.
const TURN: f64 = 37.0;
const CLAMP: f64 = 40.0;
/// With LinuxCNC's, the profiles that plan or round in a way of their own.
const DISTINCT: [&str; 7] = [
    "grbl-router",
    "grbl-laser",
    "mach3-plasma",
    "qtplasmac-plasma",
    "haas-mill",
    "heidenhain-mill",
    "fanuc-controller",
];
const TIMED_RUNS: usize = 3;

/// Each part of each drawing that can be read, with its file's name.
fn parts_of(folder: &Path) -> Result<Vec<(String, Arc<Part>)>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("dxf")));
    paths.sort();
    let mut parts = Vec::new();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match crate::drawings::dxf_parts(&fs::read(&path)?) {
            Ok(drawn) => parts.extend(drawn.into_iter().map(|part| (name.clone(), Arc::new(part)))),
            Err(error) => println!("{name} is left out: {error}"),
        }
    }
    Ok(parts)
}

fn sheet_of(parts: Vec<PlacedPart>, keep_out: &[Rect], size: [f64; 2]) -> SheetWork {
    let stock = Shape::rectangle(size[0], size[1]);
    SheetWork { name: "sheet-01".into(), parts, stock, thickness: Some(18.0), keep_out: keep_out.into(), inch: false }
}

/// Rows of turned parts, each `gap` from its mirror image. A clamp stands `gap` before the first of each row.
fn paired(parts: &[Arc<Part>], row: usize, gap: f64, margin: f64) -> Vec<SheetWork> {
    let sheet = |parts: &[Arc<Part>]| {
        let mut placed = Vec::new();
        let mut clamps = Vec::new();
        let mut at = Point::new(0.0, margin);
        let mut size = Point::ZERO;
        for (index, part) in parts.iter().enumerate() {
            let turn = Pose { rotation: TURN * index as f64, ..Pose::default() };
            let bbox = part.shape.outer.placed(&turn).bbox();
            if index % row == 0 {
                at = Point::new(CLAMP + gap, if index == 0 { margin } else { size.y + gap });
                clamps.push(Rect::new(0.0, at.y, CLAMP, at.y + bbox.height()));
            }
            let pose = turn.then(&Pose::shift(at - bbox.min));
            let mirror = Pose { mirror: true, rotation: 180.0, x: 2.0 * (at.x + bbox.width()) + gap, y: 0.0 };
            placed.extend([pose, pose.then(&mirror)].map(|pose| PlacedPart { part: part.clone(), pose, label: None }));
            at.x += 2.0 * (bbox.width() + gap);
            size = Point::new(size.x.max(at.x - gap), size.y.max(at.y + bbox.height()));
        }
        sheet_of(placed, &clamps, [size.x + margin, size.y + margin])
    };
    parts.chunks(row * row).map(sheet).collect()
}

pub fn speed(folders: &[PathBuf]) -> Result<()> {
    let mut parts: Vec<Part> = Vec::new();
    for folder in folders {
        parts.extend(parts_of(folder)?.into_iter().map(|(_, part)| Part::clone(&part)));
    }
    ensure!(folders.is_empty() || !parts.is_empty(), "the folders hold no parts");
    let pick = |index: usize| {
        Arc::new(if parts.is_empty() { samples::wheel(index) } else { parts[index % parts.len()].clone() })
    };
    let pairs: Vec<_> = (0..TIMED_ROW * TIMED_ROW).map(pick).collect();
    let mut sheet = paired(&pairs, TIMED_ROW, 15.0, 15.0).remove(0);
    // No two share a plan, which is the slow case.
    for placed in &mut sheet.parts {
        placed.part = Arc::new(Part::clone(&placed.part));
    }
    println!("{} parts on one sheet and one core, best of {TIMED_RUNS}", sheet.parts.len());
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    for profile in samples::built_in()? {
        let (mut best, mut lines) = (f64::INFINITY, 0);
        for _ in 0..TIMED_RUNS {
            let start = Instant::now();
            lines = one_core.install(|| profile.program(&sheet))?.text.lines().count();
            best = best.min(start.elapsed().as_secs_f64());
        }
        println!("{:<20} {best:.3} s  {lines:>8} lines", profile.name);
    }
    Ok(())
}

pub fn sweep(folders: &[PathBuf], only: &str, replay: bool, out: Option<&Path>) -> Result<()> {
    let mut profiles = samples::profiles()?;
    let is_distinct = |profile: &Profile| DISTINCT.contains(&profile.name.as_str()) || profile.post() == "linuxcnc";
    profiles.retain(|profile| profile.name.contains(only) && is_distinct(profile));
    let (mut programs, mut failures) = (0, 0);
    for folder in folders {
        let (names, parts): (Vec<String>, Vec<Arc<Part>>) = parts_of(folder)?.into_iter().unzip();
        let job = folder.file_name().unwrap_or_default().to_string_lossy();
        for profile in &profiles {
            let mut warnings: BTreeMap<&str, usize> = BTreeMap::new();
            for (gap, margin) in [(profile.machine.least_gap(), 0.0), (profile.machine.default_gap(), 15.0)] {
                let key = format!("gap-{gap:.1}-margin-{margin}");
                for (index, sheet) in paired(&parts, CHECKED_ROW, gap, margin).iter().enumerate() {
                    let sheet = SheetWork { inch: programs % 2 == 1, ..sheet.clone() };
                    let name = format!("{job}-{}-{key}-{}", profile.name, index + 1);
                    programs += 1;
                    match checked(profile, &sheet, replay, out.map(|out| out.join(&name))) {
                        Ok(program) => {
                            for found in &program.warnings {
                                *warnings.entry(found.code).or_default() += 1;
                            }
                        }
                        Err(error) => {
                            failures += 1;
                            let at = error.downcast_ref().and_then(freenest_gcode::MachiningError::at);
                            let nearest = at.and_then(|at| nearest_part(&sheet, at));
                            let file = nearest.and_then(|part| parts.iter().position(|own| Arc::ptr_eq(own, part)));
                            println!("FAILED {name} ({}): {error:#}", file.map_or("no part", |file| &names[file]));
                        }
                    }
                }
            }
            println!("{job} with {}: {warnings:?}", profile.name);
        }
    }
    ensure!(failures == 0, "{failures} of {programs} programs failed");
    println!("all {programs} programs verify");
    Ok(())
}

fn nearest_part(sheet: &SheetWork, at: Point) -> Option<&Arc<Part>> {
    let distance = |placed: &PlacedPart| {
        let own = placed.pose.inverse().apply(at);
        placed.part.shape.contours().map(|contour| contour.distance_to(own)).fold(f64::INFINITY, f64::min)
    };
    sheet.parts.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|placed| &placed.part)
}

fn checked(profile: &Profile, sheet: &SheetWork, replay: bool, stem: Option<PathBuf>) -> Result<Program> {
    let program = profile.program(sheet)?;
    if let Some(stem) = stem {
        fs::create_dir_all(stem.parent().unwrap_or(&stem))?;
        fs::write(format!("{}.{}", stem.display(), profile.machine.extension()), &program.text)?;
        fs::write(format!("{}.svg", stem.display()), picture(sheet, &program))?;
    }
    if replay && profile.post() == "linuxcnc" {
        rs274::compare(profile, &program.text)?;
    }
    Ok(program)
}

fn picture(sheet: &SheetWork, program: &Program) -> String {
    let ring = |points: Vec<Point>| {
        format!("M{}Z", points.iter().map(|at| format!(" {:.2} {:.2}", at.x, at.y)).collect::<String>())
    };
    let shapes: Vec<Shape> = sheet.parts.iter().map(|placed| placed.part.shape.placed(&placed.pose)).collect();
    let parts: String = shapes.iter().flat_map(Shape::contours).map(|contour| ring(contour.flatten(0.05))).collect();
    let clamps: String = sheet.keep_out.iter().map(|zone| ring(zone.corners().into())).collect();
    let moves = program.backplot.svg_paths().into_iter().zip(["#e9a", "red", "navy"]);
    let moves: String =
        moves.map(|((_, data), color)| format!(r#"<path d="{data}" stroke="{color}" fill="none"/>"#)).collect();
    let Point { x, y } = sheet.stock.bbox().max;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 -{y} {x} {y}" stroke-width="0.8"><g transform="scale(1 -1)">
<rect width="{x}" height="{y}" fill="white"/><path d="{parts}" fill="wheat" fill-rule="evenodd"/>
<path d="{clamps}" fill="gray"/>{moves}</g></svg>"#
    )
}
