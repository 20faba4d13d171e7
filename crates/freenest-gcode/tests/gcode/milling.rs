//! Operations, depths, entries and order.

use crate::support::*;
use freenest_gcode::{Machine, Move};
use freenest_geometry::{Contour, Point, Pose, Rect, Shape, Text};

/// The index of the last move that cuts through beside `point`.
fn last_cut(moves: &[Move], x: f64, y: f64) -> usize {
    moves.iter().rposition(|step| step.lowest() <= -12.0 && step.path.distance_to(Point::new(x, y)) < 3.01).unwrap()
}

#[test]
fn inner_contours_come_before_those_round_them() {
    let frame = part(rectangle(20.0, 20.0, 220.0, 220.0), [rectangle(60.0, 60.0, 180.0, 180.0)]);
    let washer = part(circle(120.0, 120.0, 70.0), [circle(120.0, 120.0, 30.0)]);
    for more in ["", "skin.thickness = 0.5"] {
        let (_, moves) = run(&mill("linuxcnc", more), &sheet([frame.clone(), washer.clone()]));
        assert!([135.0, 155.0, 180.0, 220.0].map(|x| last_cut(&moves, x, 120.0)).is_sorted(), "{more}");
    }
}

#[test]
fn mirroring_keeps_the_direction() {
    let ring = part(circle(0.0, 0.0, 80.0), [circle(0.0, 0.0, 40.0)]);
    let mut work = sheet([ring.clone(), ring]);
    work.parts[0].pose = Pose::shift(Point::new(100.0, 100.0));
    work.parts[1].pose = Pose { mirror: true, rotation: 20.0, x: 300.0, y: 100.0 };
    for (direction, outside) in [("climb", -1.0), ("conventional", 1.0)] {
        let (program, moves) = run(&mill("linuxcnc", &format!("cut.direction = '{direction}'")), &work);
        assert!(program.text.contains("M3\n") && below(&moves, -12.0).count() >= 8);
        for arc in below(&moves, -1.0).map(|step| step.path.arc().unwrap()) {
            assert_eq!(arc.sweep.signum(), if arc.radius > 40.0 { outside } else { -outside });
        }
    }
}

#[test]
fn each_tool_is_loaded_once_and_travel_is_short() {
    let mut corners: Vec<Point> = (0..12).map(|k| Point::new(f64::from(k % 4), f64::from(k / 4)) * 110.0).collect();
    fastrand::Rng::with_seed(26).shuffle(&mut corners);
    let tile = part(rectangle(20.0, 20.0, 60.0, 60.0), [circle(40.0, 40.0, 5.0)]);
    let work = sheet(corners.iter().map(|&at| tile.placed(&Pose::shift(at))));
    let (program, moves) = run(&mill("linuxcnc", DRILL), &work);
    assert_eq!(program.text.lines().filter(|line| line.ends_with("M6")).collect::<Vec<_>>(), ["T2 M6", "T1 M6"]);
    let travel: f64 = moves.iter().filter(|step| step.feed.is_none()).map(|step| step.path.length()).sum();
    // A snake through the grid has eleven legs of 110 for each tool.
    assert!(travel < 1.1 * 2.0 * 11.0 * 110.0, "{travel}");
}

#[test]
fn what_the_cutter_cannot_reach_is_reported() {
    let sizes = [(50.0, 5.0), (100.0, 6.0), (150.0, 6.02)];
    let slot = |x: f64, width: f64| Contour {
        vertices: [[0.5, 80.0, 0.0], [0.5, 120.0, 1.0], [-0.5, 120.0, 0.0], [-0.5, 80.0, 1.0]]
            .map(|[side, y, bulge]| [x + side * width, y, bulge].into())
            .into(),
        closed: true,
    };
    let holes: Vec<Contour> = sizes.iter().flat_map(|&(x, size)| [circle(x, 50.0, size), slot(x, size)]).collect();
    let fillet = [[202.0, 100.0, -(std::f64::consts::PI / 8.0).tan()], [200.0, 102.0, 0.0]];
    let corners = [[20.0, 20.0], [260.0, 20.0], [260.0, 100.0]].map(|[x, y]| [x, y, 0.0]).into_iter().chain(fillet);
    let vertices = corners.chain([[200.0, 150.0, 0.0], [20.0, 150.0, 0.0]]).map(Into::into).collect();
    let mut work = sheet([part(Contour { vertices, closed: true }, holes)]);
    for rotation in [0.0, 13.0] {
        let pose = Pose { rotation, x: 60.0, ..Pose::default() };
        work.parts[0].pose = pose;
        let (program, moves) = run(&mill("linuxcnc", ""), &work);
        let unreachable: Vec<_> =
            program.part_warnings.iter().filter(|own| own.warning.code == "unreachable").collect();
        assert!(matches!(unreachable[..], [both] if both.count == 2), "{unreachable:?}");
        assert!(unreachable[0].warning.message.contains("an end mill of 5 mm or less"), "{unreachable:?}");
        assert!(warned(&program, "corner-radius").any(|at| at.distance(pose.apply([200.6, 100.6].into())) < 0.5));
        for at in [[50.0, 50.0], [50.0, 100.0], [200.6, 100.6]].map(|at| pose.apply(at.into())) {
            assert!(!removes(&moves, 3.0, at, -1.0));
        }
        for at in [[100.0, 50.0], [150.0, 50.0], [100.0, 81.0], [100.0, 119.0], [150.0, 100.0]] {
            assert!(removes(&moves, 0.02, pose.apply(at.into()), -12.0), "{at:?}");
        }
    }
}

#[test]
fn no_move_is_steeper_than_the_ramp() {
    let plate =
        marked(part(rectangle(20.0, 20.0, 120.0, 90.0), [circle(50.0, 50.0, 9.0)]), "P", circle(90.0, 55.0, 30.0));
    for (entry, inch) in [("ramp", false), ("ramp", true), ("helix", false), ("helix", true)] {
        let rule = "layer = [{ match = 'P', operation = 'pocket', depth = 7 }]";
        let machine = mill("linuxcnc", &format!("cut = {{ entry = '{entry}', ramp_angle = 3 }}\n{rule}"));
        let (_, moves) = run(&machine, &freenest_gcode::SheetWork { inch, ..sheet([plate.clone()]) });
        for step in moves.iter().filter(|step| step.z[1] < -0.002) {
            let angle = (step.z[0] - step.z[1]).atan2(step.path.length()).to_degrees();
            assert!(angle <= 3.0, "{entry}, line {}: {angle}", step.line);
        }
        assert!(removes(&moves, 3.0, Point::new(50.0, 50.0), -11.998));
    }
}

#[test]
fn an_exact_number_of_steps_takes_no_extra_pass() {
    let text = "units = 'inch'\nprocess = 'mill'\npost = 'linuxcnc'\n\
                tool = [{ number = 1, diameter = 0.25, rpm = 18000, feed = 150, step_down = 0.130 }]";
    let mut work = sheet([part(rectangle(20.0, 20.0, 120.0, 90.0), [])]);
    (work.thickness, work.inch) = (Some(0.390 * 25.4), true);
    let (program, _) = run(&Machine::from_toml(text).unwrap(), &work);
    let depths: Vec<&str> = program.text.split_whitespace().filter(|word| word.starts_with("Z-")).collect();
    assert_eq!(depths, ["Z-0.13", "Z-0.26", "Z-0.39"]);
    assert!(Machine::from_toml(&text.replace("0.130", "0")).unwrap_err().message.contains("step_down"));
}

#[test]
fn rapids_clear_the_stock_and_go_round_clamps() {
    let mut work = sheet([20.0, 400.0].map(|x| part(rectangle(x, 20.0, x + 100.0, 120.0), [])));
    let clamp = Rect::new(200.0, 0.0, 260.0, 300.0);
    work.keep_out = vec![clamp];
    for post in MILL_POSTS {
        let (_, moves) = run(&mill(post, "z_zero = 'bed'\nsafe_z = 3"), &work);
        assert_eq!(moves.iter().map(Move::lowest).fold(99.0, f64::min), 0.0);
        for step in moves.iter().filter(|step| !step.is_vertical()) {
            assert!(step.feed.is_some() || step.lowest() >= 15.0, "{post}");
            assert!((0..=200).all(|k| !clamp.grown(3.0).contains(step.path.point_at(f64::from(k) / 200.0))), "{post}");
        }
    }
    work.keep_out[0].max.y = 400.0;
    let barred = program(&mill("grbl", "motion.travel = [600, 400]"), &work).unwrap_err();
    assert!(barred.to_string().contains("clamp_height"));
    run(&mill("grbl", "safe_z = 30\nmotion = { travel = [600, 400], clamp_height = 25 }"), &work);
}

#[test]
fn relief_reaches_each_corner_and_no_farther() {
    let half = 40.0 * 15f64.to_radians().tan();
    let notched =
        [[20.0, 20.0], [220.0, 20.0], [220.0, 140.0], [170.0 + half, 140.0], [170.0, 100.0], [170.0 - half, 140.0]];
    let outer = Contour::polygon(notched.into_iter().chain([[20.0, 140.0]]).map(Point::from));
    let work = sheet([part(outer, [rectangle(50.0, 50.0, 100.0, 68.0)])]);
    for corners in ["dogbone", "t-bone"] {
        let (program, moves) = run(&mill("linuxcnc", &format!("cut.corners = '{corners}'")), &work);
        for corner in [[50.0, 50.0], [100.0, 50.0], [100.0, 68.0], [50.0, 68.0], [170.0, 100.0]].map(Point::from) {
            assert!(
                removes(&moves, 3.002, corner, -12.0) && !removes(&moves, 2.99, corner, -1.0),
                "{corners} {corner:?}"
            );
        }
        assert_eq!(warned(&program, "unreachable").chain(warned(&program, "corner-radius")).count(), 0);
        assert_eq!(removes(&moves, 3.0, Point::new(49.7, 52.0), -1.0), corners == "dogbone");
    }
}

#[test]
fn a_pocket_leaves_only_its_island() {
    let (wedge, island) = (polygon([[40.0, 70.0], [200.0, 35.0], [200.0, 125.0]]), circle(160.0, 78.0, 24.0));
    let plate = marked(part(rectangle(20.0, 20.0, 220.0, 140.0), []), "POCKET_5", wedge.clone());
    let work = sheet([marked(plate, "POCKET_5", island.clone())]);
    let rule = "cut.stepover = 95\nlayer = [{ match = 'pocket_{depth}', operation = 'pocket' }]";
    let (_, moves) = run(&mill("linuxcnc", rule), &work);
    let region = Shape::new(wedge, vec![island]);
    for at in (0..250 * 130).map(|k| Point::new(35.0 + 0.7 * f64::from(k % 250), 32.0 + 0.75 * f64::from(k / 250))) {
        let in_corner =
            region.outer.vertices.iter().zip([10.5, 4.0, 5.0]).any(|(corner, reach)| corner.at.distance(at) < reach);
        if !region.contains(at) {
            assert!(!removes(&moves, 2.99, at, -0.01), "{at:?}");
        } else if !in_corner {
            assert!(removes(&moves, 3.01, at, -5.0) && !removes(&moves, 3.0, at, -5.01), "{at:?}");
        }
    }
}

#[test]
fn a_finishing_pass_takes_what_roughing_left() {
    let work = sheet([part(circle(100.0, 100.0, 80.0), [])]);
    let (_, moves) = run(&mill("linuxcnc", "cut = { finish = 0.4, finish_feed = 2000 }"), &work);
    let arcs =
        below(&moves, -1.0).filter_map(|step| Some(((step.path.arc()?.radius * 10.0).round(), step.z[1], step.feed?)));
    let mut passes: Vec<_> = arcs.collect();
    passes.dedup();
    assert_eq!(passes[2..], [(434.0, -11.5, 4000.0), (430.0, -12.0, 2000.0)]);
}

#[test]
fn labels_are_engraved_and_marks_without_a_rule_are_reported() {
    let line = Contour::polyline([Point::new(30.0, 30.0), Point::new(30.0, 80.0)]);
    let mut work = sheet([marked(part(rectangle(20.0, 20.0, 220.0, 140.0), []), "L4", line)]);
    work.parts[0].label =
        Some(Text { content: "L".into(), at: Point::new(80.0, 60.0), height: 30.0, rotation: 0.0, mirrored: false });
    let (program, moves) = run(&mill("grbl", "labels.depth = 0.5"), &work);
    let strokes: f64 = moves.iter().filter(|step| step.z == [-0.5; 2]).map(|step| step.path.length()).sum();
    assert!((strokes - 50.0).abs() < 0.01);
    assert_eq!(warned(&program, "not-machined").collect::<Vec<_>>(), [Point::new(30.0, 30.0)]);
}

#[test]
fn a_groove_that_overruns_stops_short_of_the_neighbour() {
    let groove = Contour::polyline([Point::new(60.0, 60.0), Point::new(160.0, 60.0)]);
    let work = sheet([
        marked(part(rectangle(20.0, 20.0, 120.0, 90.0), []), "G", groove),
        part(rectangle(130.0, 20.0, 200.0, 90.0), []),
    ]);
    let (program, moves) = run(&mill("grbl", "layer = [{ match = 'G', operation = 'on-line', depth = 3 }]"), &work);
    assert!(
        removes(&moves, 0.01, Point::new(120.0, 60.0), -3.0) && !removes(&moves, 3.0, Point::new(130.1, 60.0), -0.1)
    );
    assert_eq!(warned(&program, "mark-stopped").count(), 1);
}

#[test]
fn work_that_cannot_be_done_is_refused() {
    let refusal = |more: &str, work: &_| program(&mill("grbl", more), work).unwrap_err().to_string();
    let pair = |gap: f64| sheet([20.0, 70.0 + gap].map(|x| part(rectangle(x, 20.0, x + 50.0, 70.0), [])));
    run(&mill("grbl", ""), &pair(5.995));
    assert!(refusal("", &pair(5.9)).contains("`gap` of 6 mm"));
    assert!(refusal("motion.travel = [500, 400]", &pair(8.0)).contains("travel"));
    let mut deep = sheet([marked(part(rectangle(20.0, 20.0, 120.0, 90.0), []), "POCKET_20", circle(60.0, 60.0, 30.0))]);
    assert!(refusal("layer = [{ match = 'POCKET_{depth}', operation = 'pocket' }]", &deep).contains("POCKET_20"));
    let fine = Machine::from_toml(&mill_text("grbl", "").replace("step_down = 4", "step_down = 0.01")).unwrap();
    assert!(program(&fine, &deep).unwrap_err().to_string().contains("1000 passes"));
    for thickness in [None, Some(f64::NAN), Some(-1.0), Some(1e9)] {
        deep.thickness = thickness;
        assert!(refusal("", &deep).contains("thickness"));
    }
}

#[test]
fn cycle_time_follows_the_closed_form() {
    let text =
        "process = 'laser'\npost = 'grbl'\nbeam = { kerf = 0, feed = 6000, power = 1 }\nmotion.acceleration = 100";
    let (program, _) = run(&Machine::from_toml(text).unwrap(), &sheet([part(circle(200.0, 200.0, 300.0), [])]));
    // One lap at 100 mm/s, and one second lost in starting and stopping.
    assert!((program.seconds - (3.0 * std::f64::consts::PI + 1.0)).abs() < 0.01, "{}", program.seconds);
}
