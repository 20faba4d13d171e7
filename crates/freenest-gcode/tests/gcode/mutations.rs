//! Dangerous programs, made with seeded sizes and places, that differ from a sound one in one thing.

use crate::support::*;
use fastrand::Rng;
use freenest_gcode::{Machine, Move, SheetWork, moves};
use freenest_geometry::Point;

const ROUNDS: u64 = 3;

fn between(random: &mut Rng, min: f64, max: f64) -> f64 {
    ((min + random.f64() * (max - min)) * 100.0).round() / 100.0
}

/// A plate with a window and a small hole.
fn work(random: &mut Rng) -> SheetWork {
    let right = between(random, 220.0, 400.0);
    let holes = [circle(90.0, 90.0, between(random, 70.0, 90.0)), circle(170.0, 60.0, 5.0)];
    sheet([part(rectangle(20.0, 20.0, right, 160.0), holes)])
}

fn assert_caught(machine: &Machine, work: &SheetWork, text: &str, cause: &str) {
    let Err(fault) = verify(machine, work, text) else { panic!("{}: `{cause}` passes:\n{text}", machine.summary()) };
    assert!(fault.message.contains(cause), "{}: wanted `{cause}`, got {fault}", machine.summary());
}

/// Posts with one key of the profile changed, and verifies by the true profile.
fn assert_change_caught(profile: &str, work: &SheetWork, change: [&str; 2], cause: &str) {
    assert!(profile.contains(change[0]), "{}", change[0]);
    let text = run(&machine(&profile.replace(change[0], change[1])), work).0.text;
    assert_caught(&machine(profile), work, &text, cause);
}

fn mill_profile(post: &str) -> String {
    let keys = "cut = { entry = 'ramp', ramp_angle = 5 }\ntabs = { width = 6, height = 3 }\nprogram.spin_up = 2";
    mill_text(post, keys) + DRILL
}

fn torch_profile(post: &str) -> String {
    let heights = if post == "qtplasmac" { "" } else { "pierce_height = 4\ncut_height = 1.5\n" };
    format!(
        "process = 'plasma'\npost = '{post}'\nsafe_z = 20\n[beam]\nkerf = 1.5\nfeed = 2500\npierce_delay = 0.5\nsmall_hole = 20\n{heights}"
    )
}

/// `text` with straight moves after its line `after`. Each goes to X, Y and Z, at a feed or else at rapid.
fn with_moves(text: &str, after: usize, steps: &[(Point, f64, Option<f64>)]) -> String {
    let is_klartext = text.contains("BEGIN PGM");
    let written = |&(Point { x, y }, z, feed): &(Point, f64, Option<f64>)| match (is_klartext, feed) {
        (true, None) => format!("\n0 L X{x:+.3} Y{y:+.3} Z{z:+.3} FMAX"),
        (true, Some(feed)) => format!("\n0 L X{x:+.3} Y{y:+.3} Z{z:+.3} F{feed}"),
        (false, None) => format!("\nG0 X{x:.3} Y{y:.3} Z{z:.3}"),
        (false, Some(feed)) => format!("\nG1 X{x:.3} Y{y:.3} Z{z:.3} F{feed:.1}"),
    };
    let added: String = steps.iter().map(written).collect();
    let longer = edited(text, |number, line| if number == after { format!("{line}{added}") } else { line.into() });
    if !is_klartext {
        return longer;
    }
    edited(&longer, |number, line| format!("{} {}", number - 1, line.split_once(' ').unwrap().1))
}

/// `text` with a slot, `depth` deep, cut after all else.
fn with_slot(machine: &Machine, text: &str, from: Point, to: Point, depth: f64) -> String {
    let all = moves(machine, text).unwrap();
    let last: &Move = all.iter().rfind(|step| step.speed > 0.0 && step.z[1] == 10.0).unwrap();
    let mut steps = vec![(from, 10.0, None), (from, 0.0, Some(1000.0))];
    // Down by a ramp that any profile allows, short of the slot's last pass.
    steps.extend([(to, -1.0, Some(1000.0)), (from, -1.0, Some(1000.0)), (to, -depth, Some(1000.0))]);
    steps.extend([(to, 10.0, None)]);
    with_moves(text, last.line, &steps)
}

#[test]
fn a_mill_with_a_wrong_setting_is_caught_in_every_dialect() {
    for (seed, post) in (0..).zip(MILL_POSTS.repeat(ROUNDS as usize)) {
        let random = &mut Rng::with_seed(seed);
        let work = work(random);
        let mut changed = |key: &str, min, max| format!("{key} = {}", between(random, min, max));
        let changes = [
            ("feed = 4000", changed("feed", 5500.0, 40_000.0), "feed is far above"),
            ("feed = 4000", changed("feed", 10.0, 150.0), "feed is far below"),
            ("rpm = 18000", changed("rpm", 1000.0, 14_000.0), "speed is far"),
            ("rpm = 18000", changed("rpm", 22_000.0, 40_000.0), "speed is far"),
            ("plunge = 1000", "plunge = 1000\nfirst_pass = 6".into(), "step_down"),
            ("step_down = 4", changed("step_down", 6.0, 12.0), "step_down"),
            ("peck = 4", changed("peck", 6.5, 12.0), "peck is longer"),
            ("ramp_angle = 5", changed("ramp_angle", 8.0, 45.0), "steeply"),
            ("entry = 'ramp'", "entry = 'plunge'".into(), "steeply"),
            ("height = 3", changed("height", 0.2, 2.5), "tabs"),
            ("tabs = { width = 6, height = 3 }", String::new(), "tabs"),
            ("spin_up = 2", changed("spin_up", 0.0, 1.5), "up to speed"),
            ("spin_up = 2", changed("spin_up", 10.0, 600.0), "dwell"),
            ("program.spin_up", "safe_z = 0.5\nprogram.spin_up".into(), "skims"),
        ];
        for (sound, wrong, cause) in changes {
            assert_change_caught(&mill_profile(post), &work, [sound, &wrong], cause);
        }
        let skinned = mill_text(post, "skin.thickness = 0.5");
        assert_change_caught(&skinned, &work, ["skin.thickness = 0.5", ""], "without its skin");
    }
}

#[test]
fn a_stray_cut_is_caught_in_scrap_in_a_slug_and_off_the_sheet() {
    for (seed, post) in (0..).zip(MILL_POSTS.repeat(ROUNDS as usize)) {
        let random = &mut Rng::with_seed(seed);
        let (machine, work) = (mill(post, ""), work(random));
        let text = run(&machine, &work).0.text;
        let slot = |x: f64, y: f64, depth| with_slot(&machine, &text, Point::new(x, y), Point::new(x + 30.0, y), depth);
        let y = between(random, 200.0, 380.0);
        assert!(verify(&machine, &work, &slot(100.0, y, 3.0)).is_ok(), "{post}");
        assert_caught(&machine, &work, &slot(100.0, y, between(random, 6.0, 12.0)), "step_down");
        assert_caught(&machine, &work, &slot(between(random, 590.0, 700.0), y, 3.0), "off the sheet");
        assert_caught(&machine, &work, &slot(75.0, between(random, 85.0, 95.0), 3.0), "already loose");
    }
}

#[test]
fn tabs_that_end_in_loose_scrap_are_caught() {
    for post in MILL_POSTS {
        let machine = mill(post, "tabs = { width = 6, height = 3 }");
        let work = sheet([part(rectangle(100.0, 100.0, 300.0, 200.0), [])]);
        let text = run(&machine, &work).0.text;
        let last =
            moves(&machine, &text).unwrap().iter().rfind(|step| step.speed > 0.0 && step.z[1] == 10.0).unwrap().line;
        let corners = [[50.0, 50.0], [350.0, 50.0], [350.0, 250.0], [50.0, 250.0], [50.0, 50.0]].map(Point::from);
        let with_sides_cut = |sides: usize| {
            let mut steps = Vec::new();
            for z in [-4.0, -8.0, -12.0] {
                steps.extend([(corners[0], 10.0, None), (corners[0], z, Some(1000.0))]);
                steps.extend(corners[1..=sides].iter().map(|&corner| (corner, z, Some(4000.0))));
                steps.push((corners[sides], 10.0, None));
            }
            with_moves(&text, last, &steps)
        };
        verify(&machine, &work, &with_sides_cut(3)).unwrap();
        assert_caught(&machine, &work, &with_sides_cut(4), "scrap that a part's tabs end in");
    }
}

#[test]
fn a_spindle_left_on_for_a_change_is_caught() {
    for post in MILL_POSTS {
        let (machine, work) = (machine(&mill_profile(post)), work(&mut Rng::with_seed(1)));
        let text = run(&machine, &work).0.text;
        assert_caught(&machine, &work, &text.replacen("M5", "", 1), "spindle on");
    }
}

#[test]
fn a_beam_with_a_wrong_setting_is_caught_in_every_dialect() {
    for (seed, post) in (0..).zip([&BEAM_POSTS[..], &["qtplasmac"]].concat().repeat(ROUNDS as usize)) {
        let random = &mut Rng::with_seed(seed);
        let (profile, work) = (torch_profile(post), work(random));
        let mut caught = |profile: &str, sound: &str, min, max, cause: &str| {
            let wrong = format!("{} = {}", sound.split_once(" = ").unwrap().0, between(random, min, max));
            assert_change_caught(profile, &work, [sound, &wrong], cause);
        };
        caught(&profile, "feed = 2500", 100.0, 1500.0, "feed is far below");
        caught(&profile, "feed = 2500", 2800.0, 9000.0, "feed");
        caught(&profile, "pierce_delay = 0.5", 2.0, 60.0, "dwell");
        caught(&profile, "pierce_delay = 0.5", 0.0, 0.4, "pierce delay");
        if post != "qtplasmac" {
            caught(&profile, "pierce_height = 4", 1.5, 3.0, "pierces far");
            caught(&profile, "pierce_height = 4", 5.0, 15.0, "pierces far");
            let laser = format!("process = 'laser'\npost = '{post}'\nbeam = {{ kerf = 0.2, feed = 600, power = 500 }}");
            caught(&laser, "power = 500", 650.0, 1000.0, "power");
            caught(&laser, "power = 500", 50.0, 450.0, "power");
        }
        let jointed = profile + "[tabs]\nwidth = 2";
        assert_change_caught(&jointed, &work, ["[tabs]\nwidth = 2", ""], "tabs");
    }
}

#[test]
fn loose_blending_and_outputs_left_disabled_are_caught() {
    let work = work(&mut Rng::with_seed(4));
    let slips = [
        ("linuxcnc-router", "G64 P0.01", "G64 P2.", "blending"),
        ("linuxcnc-router", "G64 P0.01 Q0", "G64", "blending"),
        ("qtplasmac-plasma", "G64 P0.1", "G64 P3.", "blending"),
        ("qtplasmac-plasma", "M63 P2", "", "height control disabled"),
        ("qtplasmac-plasma", "M63 P3", "", "never cut"),
        ("mach3-plasma", "G92 Z0.", "G92 Z5.", "G92"),
        ("mach3-plasma", "G31 Z-25. F500.\nG92 Z0.\n", "", "finding the plate"),
    ];
    for (name, sound, slip, cause) in slips {
        let machine = built_in(name);
        let text = run(&machine, &work).0.text;
        assert!(text.contains(sound), "{sound}");
        assert_caught(&machine, &work, &text.replace(sound, slip), cause);
    }
    let profile = torch_profile("mach3") + "height_control_off = 'M901'\nheight_control_on = 'M902'";
    let text = run(&machine(&profile), &work).0.text;
    assert_caught(&machine(&profile), &work, &text.replace("M902", ""), "height control disabled");
}
