//! Random parts, pockets and profiles. The verifier judges each program, and none may be refused.

use crate::support::*;
use fastrand::Rng;
use freenest_geometry::{Contour, Part, Point, Pose};

fn between(random: &mut Rng, min: f64, max: f64) -> f64 {
    min + random.f64() * (max - min)
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// A polygon whose corners lie between two circles.
fn star(random: &mut Rng, center: Point, radii: [f64; 2]) -> Contour {
    let corners = random.usize(5..11);
    let corner = |index: usize| {
        let angle = std::f64::consts::TAU * (index as f64 + 0.4 * random.f64()) / corners as f64;
        center + Point::new(between(random, radii[0], radii[1]), 0.0).rotated(angle)
    };
    Contour::polygon((0..corners).map(corner))
}

/// A part within 75 of the origin.
fn random_part(random: &mut Rng) -> Part {
    let outer = match random.u8(..3) {
        0 => rectangle(-50.0, -50.0, 50.0, 50.0),
        1 => circle(0.0, 0.0, between(random, 100.0, 150.0)),
        _ => star(random, Point::ZERO, [60.0, 75.0]),
    };
    let hole = match random.u8(..3) {
        0 => circle(-20.0, 0.0, 5.0),
        1 => circle(-20.0, 0.0, between(random, 2.0, 28.0)),
        _ => star(random, Point::new(-20.0, 0.0), [6.0, 14.0]),
    };
    let mut drawn = part(outer, [hole]);
    for _ in 0..random.u8(..4) {
        let x = between(random, -40.0, 40.0);
        let y = between(random, -40.0, 40.0);
        let size = between(random, 4.0, 30.0);
        let region = match random.u8(..4) {
            0 => rectangle(x, -80.0, x + size, 80.0),
            1 => rectangle(x, y, x + size, y + between(random, 4.0, 40.0)),
            2 => circle(x, y, size),
            _ => star(random, Point::new(x, y), [size / 2.0, size]),
        };
        drawn = marked(drawn, pick(random, &["POCKET_3MM", "POCKET_5MM", "POCKET_8MM", "ENGRAVE"]), region);
    }
    drawn
}

fn random_profile(random: &mut Rng) -> String {
    let zero = pick(random, &["lower-left", "lower-right", "upper-left", "upper-right"]);
    let frame = format!("zero = '{zero}'\nswap_axes = {}\n", random.bool());
    if random.u8(..4) == 0 {
        let post = pick(random, &["qtplasmac", "mach3", "linuxcnc", "grbl"]);
        let more = pick(random, &["", "leads.length = 4", "tabs.width = 2", "leads.length = 3\ntabs.width = 1"]);
        let beam = format!("kerf = {:.2}, feed = 2000, small_hole = 20, overcut = 2", between(random, 0.1, 2.0));
        return format!("process = 'plasma'\npost = '{post}'\n{frame}{more}\nbeam = {{ {beam} }}");
    }
    let post = pick(random, &MILL_POSTS);
    let keys = [
        pick(random, &["", "z_zero = 'bed'"]),
        pick(random, &["", "cut.entry = 'ramp'", "cut.entry = 'helix'"]),
        pick(random, &["", "cut.direction = 'conventional'"]),
        pick(random, &["", "", "cut.finish = 0.3"]),
        pick(random, &["", "", "cut.corners = 'dogbone'", "cut.corners = 't-bone'"]),
        pick(random, &["", "cut.stepover = 80"]),
        pick(random, &["", "cut.clear_slugs = 30"]),
        pick(random, &["", "", if post == "grbl" { "" } else { "cut.compensation = 'controller'" }]),
        pick(random, &["", "", "leads.length = 3"]),
        pick(random, &["", "tabs = { width = 5, height = 3, slugs = true }", "skin.thickness = 0.5"]),
        pick(random, &["", "engraving.depth = 0.5"]),
        pick(random, &["", "program.split_tools = true"]),
    ];
    let diameter = pick(random, &["diameter = 3", "diameter = 6", "diameter = 9.525"]);
    let step = pick(random, &["step_down = 3", "step_down = 13", "step_down = 5\nfirst_pass = 7"]);
    let text = mill_text(post, &(frame + &keys.join("\n"))) + DRILL;
    text.replace("diameter = 6", diameter).replace("step_down = 4", step)
}

#[test]
fn random_work_is_never_refused() {
    let count = std::env::var("FREENEST_ROUNDS").map_or(120, |rounds| rounds.parse().unwrap());
    let refusal = |seed: u64| {
        let random = &mut Rng::with_seed(seed);
        let profile = random_profile(random);
        let mut work = sheet([random_part(random), random_part(random)]);
        work.inch = random.u8(..4) == 0;
        for (placed, x) in work.parts.iter_mut().zip([100.0, 280.0]) {
            let turn = Pose { rotation: between(random, 0.0, 360.0), mirror: random.bool(), ..Pose::default() };
            placed.pose = turn.then(&Pose::shift(Point::new(x, 100.0)));
        }
        program(&machine(&profile), &work).err().map(|error| format!("seed {seed}: {error}\n{profile:?}"))
    };
    let refusals: Vec<String> = (0..count).filter_map(refusal).collect();
    assert!(refusals.is_empty(), "{}", refusals.join("\n"));
}
