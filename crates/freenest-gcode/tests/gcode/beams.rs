//! Lasers and plasma torches.

use crate::support::*;
use freenest_gcode::{Machine, Move};
use freenest_geometry::{Point, Solid};

fn laser(more: &str) -> Machine {
    Machine::from_toml(&format!(
        "process = 'laser'\npost = 'grbl'\n{more}\n[beam]\nkerf = 0.2\nfeed = 600\npower = 900\npasses = 2"
    ))
    .unwrap()
}

/// The first move of each cut.
fn pierces(moves: &[Move]) -> Vec<Move> {
    moves.windows(2).filter(|pair| pair[0].speed == 0.0 && pair[1].speed > 0.0).map(|pair| pair[1]).collect()
}

#[test]
fn leads_shorten_or_move_and_touch_no_part() {
    let slotted = part(rectangle(23.0, 23.0, 83.0, 63.0), [rectangle(35.0, 40.0, 70.0, 44.0)]);
    let work = sheet([slotted, part(rectangle(2.0, 2.0, 120.0, 100.0), [rectangle(20.0, 20.0, 86.0, 90.0)])]);
    for style in ["line", "arc"] {
        let (program, moves) = run(&laser(&format!("leads = {{ length = 5, style = '{style}' }}")), &work);
        let solids: Vec<Solid> = work.parts.iter().map(|placed| Solid::new(&placed.part.shape)).collect();
        let room = |at: Point| solids.iter().map(|solid| solid.signed_distance(at)).fold(f64::INFINITY, f64::min);
        let burnt = moves.iter().filter(|step| step.speed > 0.0).flat_map(|step| step.path.divided(40));
        assert!(burnt.into_iter().all(|piece| room(piece.start) > 0.098));
        let rooms: Vec<f64> = pierces(&moves).iter().map(|step| room(step.path.start)).collect();
        assert!((0.5..=2.0).contains(&rooms[0]) && (rooms[1] - 5.1).abs() < 0.01, "{style}: {rooms:?}");
        assert!(program.warnings.is_empty());
    }
}

#[test]
fn plasma_pierces_and_slows_in_small_holes() {
    let work = sheet([part(rectangle(20.0, 20.0, 220.0, 140.0), [circle(50.0, 80.0, 8.0), circle(150.0, 80.0, 60.0)])]);
    for name in ["qtplasmac-plasma", "mach3-plasma"] {
        let (_, moves) = run(&built_in(name), &work);
        assert_eq!(pierces(&moves).iter().filter(|step| step.dwell >= 0.3).count(), 3);
        for step in moves.iter().filter(|step| step.speed > 0.0 && !step.is_vertical()) {
            assert_eq!(
                step.feed,
                Some(if step.path.end.distance(Point::new(50.0, 80.0)) < 4.0 { 1500.0 } else { 2500.0 })
            );
        }
    }
    let (program, moves) = run(&built_in("qtplasmac-plasma"), &work);
    let line_of = |code: &str| {
        (1..).zip(program.text.lines()).filter(|line| line.1 == code).map(|line| line.0).collect::<Vec<usize>>()
    };
    let ([off], [on]) = (&line_of("M62 P2")[..], &line_of("M63 P2")[..]) else { panic!("{}", program.text) };
    assert!(moves.iter().all(|step| (*off..*on).contains(&step.line) == (step.feed == Some(1500.0))));
    assert!(!program.text.contains(" Z"));
}

#[test]
fn micro_joints_leave_their_width_on_every_pass() {
    let (_, moves) =
        run(&laser("tabs = { width = 0.5, count = 4 }"), &sheet([part(rectangle(20.0, 20.0, 120.0, 80.0), [])]));
    let burnt: f64 = moves.iter().filter(|step| step.speed > 0.0).map(|step| step.path.length()).sum();
    assert!((burnt - 2.0 * (320.0 + 0.2 * std::f64::consts::PI - 4.0 * 0.7)).abs() < 0.05, "{burnt}");
}

#[test]
fn engraving_is_weaker_and_comes_first() {
    let work = sheet([marked(part(rectangle(20.0, 20.0, 120.0, 80.0), []), "Engrave", circle(60.0, 50.0, 20.0))]);
    let machine = built_in("grbl-laser");
    let (program, moves) = run(&machine, &work);
    assert_eq!(pierces(&moves).iter().map(|step| step.speed).collect::<Vec<_>>(), [200.0, 1000.0]);
    assert!(verify(&machine, &work, &program.text.replace("S200", "S1000")).is_err());
}

#[test]
fn a_builders_own_codes_switch_the_beam() {
    let text = "process = 'plasma'\npost = 'fanuc'\nbeam = { kerf = 1, feed = 2000, on = 'M21', off = 'M20' }";
    let (program, moves) = run(&Machine::from_toml(text).unwrap(), &sheet([part(circle(60.0, 60.0, 50.0), [])]));
    assert!(program.text.contains("\nM21\n") && pierces(&moves).len() == 1);
}
