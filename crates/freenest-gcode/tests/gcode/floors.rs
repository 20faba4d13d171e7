//! Milling that starts from what is already gone: open pockets, floors, and the cutter's limits.

use crate::support::*;
use freenest_gcode::Move;
use freenest_geometry::{Part, Point};

fn panel() -> Part {
    part(rectangle(50.0, 50.0, 350.0, 250.0), [])
}

fn fed(moves: &[Move], keep: impl Fn(&Move) -> bool) -> f64 {
    moves.iter().filter(|step| step.feed.is_some() && keep(step)).map(|step| step.path.length()).sum()
}

#[test]
fn a_dado_has_square_mouths_and_a_narrow_rebate_is_cut() {
    let dado = marked(panel(), "POCKET_5MM", rectangle(100.0, 50.0, 118.0, 250.0));
    let drawn = marked(dado, "POCKET_3MM", rectangle(347.0, 50.0, 350.0, 250.0));
    let (program, moves) = run(&mill("linuxcnc", ""), &sheet([drawn]));
    for corner in [[100.05, 50.05], [117.95, 50.05], [100.05, 249.95], [117.95, 249.95]] {
        assert!(removes(&moves, 3.0, corner.into(), -5.0), "{corner:?}");
    }
    assert!(removes(&moves, 3.0, Point::new(347.05, 150.0), -3.0));
    assert!(!removes(&moves, 3.0, Point::new(346.9, 150.0), -0.1));
    assert_eq!(warned(&program, "unreachable").chain(warned(&program, "corner-radius")).count(), 0);
}

#[test]
fn corner_relief_does_not_notch_the_edge_beside_an_open_pocket() {
    // The dado meets the disc's edge aslant, so the cutter needs a wide run-out, whose corners lie on that edge.
    let disc = circle(200.0, 200.0, 120.0);
    let drawn = marked(part(disc, []), "POCKET_5MM", rectangle(230.0, 100.0, 245.0, 300.0));
    for corners in ["dogbone", "t-bone"] {
        let moves = run(&mill("linuxcnc", &format!("cut.corners = '{corners}'")), &sheet([drawn.clone()])).1;
        let rim = (0..720).map(|half_degrees| {
            Point::new(200.0, 200.0) + Point::from_angle(f64::from(half_degrees).to_radians() / 2.0) * 59.95
        });
        for at in rim.filter(|at| !(229.9..245.1).contains(&at.x)) {
            assert!(!removes(&moves, 3.0, at, -0.1), "{corners}: {at:?}");
        }
    }
}

#[test]
fn the_verifier_judges_pockets_and_floors_by_the_drawing() {
    let machine = mill("linuxcnc", "engraving.depth = 0.5");
    let dado = |right: f64, top: f64| marked(panel(), "POCKET_5MM", rectangle(100.0, 50.0, right, top));
    let engraved = |part: Part| marked(part, "ENGRAVE", circle(130.0, 150.0, 20.0));
    // Each program is sound for the first part, and is verified against the second.
    let cases = [
        (dado(160.2, 250.0), dado(160.0, 250.0), "enters a part"),
        (dado(159.8, 250.0), dado(160.0, 250.0), "never cut"),
        (dado(160.0, 249.0), dado(160.0, 250.0), "never cut"),
        (engraved(dado(160.0, 250.0)), engraved(dado(110.0, 250.0)), "enters a part"),
    ];
    for (index, (posted, drawn, cause)) in cases.into_iter().enumerate() {
        let text = run(&machine, &sheet([posted])).0.text;
        let fault = verify(&machine, &sheet([drawn]), &text).unwrap_err();
        assert!(fault.message.contains(cause), "{index}: {fault}");
    }
    let work = sheet([engraved(dado(160.0, 250.0))]);
    let text = run(&machine, &work).0.text;
    assert!(verify(&machine, &work, &text.replace("Z-5.5", "Z-5.7")).unwrap_err().message.contains("enters a part"));
    assert!(verify(&machine, &work, &text.replace("Z-5.5", "Z-0.5")).unwrap_err().message.contains("full depth"));
}

#[test]
fn a_pocket_within_a_pocket_starts_from_its_floor() {
    let outer = marked(panel(), "POCKET_8MM", rectangle(100.0, 100.0, 300.0, 200.0));
    let both = marked(outer.clone(), "POCKET_10MM", rectangle(150.0, 120.0, 250.0, 180.0));
    let [alone, nested] = [outer, both].map(|drawn| run(&mill("linuxcnc", ""), &sheet([drawn])).1);
    let above_the_floor = |step: &Move| step.lowest() > -8.01;
    assert!((fed(&nested, above_the_floor) - fed(&alone, above_the_floor)).abs() < 1.0);
    assert!(removes(&nested, 3.0, Point::new(200.0, 150.0), -10.0));
}

#[test]
fn engraving_in_a_pocket_is_as_deep_below_its_floor() {
    let pocket = marked(panel(), "POCKET_4MM", rectangle(100.0, 100.0, 300.0, 200.0));
    let drawn = marked(pocket, "ENGRAVE", circle(200.0, 150.0, 40.0));
    let moves = run(&mill("linuxcnc", "engraving.depth = 0.5"), &sheet([drawn])).1;
    assert!(removes(&moves, 0.01, Point::new(220.0, 150.0), -4.5));
    assert!(!removes(&moves, 3.0, Point::new(220.0, 150.0), -4.6));
}

#[test]
fn a_window_within_a_pocket_is_not_cleared() {
    let framed = part(rectangle(50.0, 50.0, 350.0, 250.0), [rectangle(110.0, 110.0, 290.0, 190.0)]);
    let drawn = marked(framed, "POCKET_4MM", rectangle(100.0, 100.0, 300.0, 200.0));
    let moves = run(&mill("linuxcnc", ""), &sheet([drawn])).1;
    assert!(removes(&moves, 3.0, Point::new(109.9, 150.0), -4.0));
    assert!(!removes(&moves, 3.0, Point::new(200.0, 150.0), -0.1));
}

#[test]
fn the_cutter_ramps_down_behind_tabs() {
    let machine = mill("linuxcnc", "cut.entry = 'ramp'\ntabs = { width = 6, height = 3 }");
    let moves = run(&machine, &sheet([panel()])).1;
    let off_a_tab = moves.iter().filter(|step| step.z[0] == -9.0 && step.z[1] < -9.01);
    let is_gentle = |step: &&Move| -9.0 - step.z[1] <= 5f64.to_radians().tan() * step.path.length();
    // Of the four tabs, the first lies where the pass has its own ramp.
    assert!(off_a_tab.filter(is_gentle).count() >= 3);
}

#[test]
fn a_tight_inside_arc_is_cut_slower() {
    let drawn = part(rectangle(50.0, 50.0, 350.0, 250.0), [circle(100.0, 100.0, 10.0), circle(200.0, 150.0, 100.0)]);
    let moves = run(&mill("linuxcnc", ""), &sheet([drawn])).1;
    let feed_about = |center: Point| {
        below(&moves, -12.0).find(|step| step.center.is_some_and(|at| at.distance(center) < 0.01)).unwrap().feed
    };
    assert_eq!(feed_about(Point::new(100.0, 100.0)), Some(2000.0));
    assert_eq!(feed_about(Point::new(200.0, 150.0)), Some(4000.0));
}

#[test]
fn the_first_pass_of_a_compression_cutter_is_deep_and_short_flutes_are_refused() {
    let moves = run(&machine(&(mill_text("linuxcnc", "") + "first_pass = 7")), &sheet([panel()])).1;
    assert_eq!(below(&moves, -0.1).next().unwrap().z, [-7.0; 2]);
    let short = machine(&(mill_text("linuxcnc", "") + "flute_length = 10"));
    assert!(program(&short, &sheet([panel()])).unwrap_err().to_string().contains("flutes of tool 1 are 10 mm"));
}
