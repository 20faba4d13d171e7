//! Tabs, skins and slugs.

use crate::support::*;
use freenest_gcode::{Machine, Move};
use freenest_geometry::{Contour, Point, Rect};

const TABS: &str = "tabs = { width = 5, height = 3, count = 4, slugs = true }";

/// The two ends of each stretch that the last pass takes at a tab's height.
fn lifts(moves: &[Move]) -> Vec<[Point; 2]> {
    let runs = moves.chunk_by(|a, b| a.z == b.z).filter(|run| run[0].z == [-9.0; 2]);
    runs.map(|run| [run[0].path.start, run[run.len() - 1].path.end]).collect()
}

/// Whether each point is joined to the sheet's edge by material at the bed, found by flooding a grid.
fn held(moves: &[Move], size: Point, points: &[Point]) -> Vec<bool> {
    let (columns, rows) = ((size.x * 2.0) as usize, (size.y * 2.0) as usize);
    let cell = |at: Point| (at.y * 2.0) as usize * columns + (at.x * 2.0) as usize;
    let mut is_left = vec![true; columns * rows];
    for at in below(moves, -12.0)
        .flat_map(|step| step.path.divided(1 + (4.0 * step.path.length()) as usize))
        .map(|piece| piece.start)
    {
        let disc = (0..169)
            .map(|k| Point::new(f64::from(k % 13 - 6), f64::from(k / 13 - 6)) / 2.0)
            .filter(|by| by.length() <= 3.0);
        for at in disc.map(|by| at + by).filter(|&at| Rect::new(0.0, 0.0, size.x - 0.01, size.y - 0.01).contains(at)) {
            is_left[cell(at)] = false;
        }
    }
    let (mut is_held, mut front) = (vec![false; is_left.len()], vec![0]);
    while let Some(here) = front.pop() {
        if here < is_left.len() && is_left[here] && !std::mem::replace(&mut is_held[here], true) {
            front.extend([here + 1, here.wrapping_sub(1), here + columns, here.wrapping_sub(columns)]);
        }
    }
    points.iter().map(|&at| is_held[cell(at)]).collect()
}

#[test]
fn tabs_leave_their_width_and_avoid_corners() {
    let machine = mill("linuxcnc", &format!("{TABS}\ncut.breakthrough = 0.5"));
    let plate = rectangle(50.0, 50.0, 150.0, 110.0);
    for outline in [plate.clone(), circle(100.0, 100.0, 25.0)] {
        let (_, moves) = run(&machine, &sheet([part(outline, [])]));
        // Of the four passes, the last two are below the tabs' tops.
        assert_eq!(lifts(&moves).len(), 2 * 4);
        for [from, to] in lifts(&moves) {
            assert!((from.distance(to) - 6.0 - 5.0).abs() < 0.11);
            assert!(plate.vertices.iter().all(|corner| corner.at.distance(from.lerp(to, 0.5)) > 8.0));
        }
        assert!(below(&moves, -12.5).map(|step| step.path.length()).sum::<f64>() > 48.0);
    }
}

#[test]
fn every_part_of_a_tight_grid_stays_joined_to_the_sheet() {
    for gap in [6.0, 8.0, 12.5, 15.0] {
        let corners: Vec<Point> = (0..16)
            .map(|k| Point::new(f64::from(k % 4), f64::from(k / 4)) * (60.0 + gap) + Point::new(20.0, 20.0))
            .collect();
        let work = sheet(corners.iter().map(|at| part(rectangle(at.x, at.y, at.x + 60.0, at.y + 60.0), [])));
        let middles: Vec<Point> = corners.iter().map(|&at| at + Point::new(30.0, 30.0)).collect();
        let (program, moves) = run(&mill("linuxcnc", TABS), &work);
        assert_eq!(held(&moves, Point::new(340.0, 340.0), &middles), [true; 16], "gap {gap}");
        assert_eq!(warned(&program, "not-held").count(), 0);
        let (program, moves) = run(&mill("linuxcnc", ""), &work);
        assert_eq!(held(&moves, Point::new(340.0, 340.0), &middles), [false; 16]);
        assert_eq!(warned(&program, "not-held").count(), 1);
    }
}

#[test]
fn slugs_are_tabbed_or_cleared_and_hold_the_parts_in_them() {
    let holes = [rectangle(40.0, 40.0, 140.0, 140.0), circle(200.0, 60.0, 60.0), circle(200.0, 130.0, 24.0)];
    let work = sheet([part(rectangle(20.0, 20.0, 260.0, 160.0), holes), part(circle(90.0, 90.0, 50.0), [])]);
    let (_, moves) = run(&mill("linuxcnc", &format!("{TABS}\ncut.clear_slugs = 25")), &work);
    let points = [[90.0, 90.0], [50.0, 50.0], [200.0, 60.0]].map(Point::from);
    assert_eq!(held(&moves, Point::new(300.0, 200.0), &points), [true; 3]);
    assert!((0..12).all(|x| removes(&moves, 3.0, Point::new(200.0 + f64::from(x), 130.0), -12.0)));
}

#[test]
fn a_part_that_fills_its_sheet_is_a_warning() {
    let (program, _) = run(&mill("linuxcnc", TABS), &sheet([part(rectangle(0.0, 0.0, 600.0, 400.0), [])]));
    assert_eq!(warned(&program, "not-held").count(), 1);
}

#[test]
fn the_skin_is_cleared_last_and_small_parts_first() {
    let sides = [(20.0, 150.0), (200.0, 30.0), (260.0, 80.0)];
    let work = sheet(sides.map(|(x, side)| part(rectangle(x, 20.0, x + side, 20.0 + side), [])));
    let (_, moves) = run(&mill("linuxcnc", "skin.thickness = 0.5"), &work);
    let cuts: Vec<&Move> = below(&moves, -1.0).collect();
    let first_through = cuts.iter().position(|step| step.z[1] < -11.5).unwrap();
    assert!(cuts[first_through..].iter().all(|step| step.z[1] == -12.0));
    let mut order: Vec<_> = cuts[first_through..]
        .iter()
        .map(|step| sides.iter().rposition(|side| step.path.end.x > side.0 - 4.0))
        .collect();
    order.dedup();
    assert_eq!(order, [Some(1), Some(2), Some(0)]);
}

#[test]
fn tabs_may_cover_most_of_the_edge_of_a_sliver() {
    let (_, moves) = run(&mill("linuxcnc", TABS), &sheet([part(rectangle(50.0, 50.0, 66.0, 51.0), [])]));
    assert_eq!(lifts(&moves).len(), 2);
}

/// Panels in five columns and four rows, `gap` apart. Those on the outside are `outer` wide, and the rest 40.
fn panels(gap: f64, outer: f64) -> Vec<Rect> {
    let mut panels = Vec::new();
    for row in 0..4 {
        let y = 40.0 + f64::from(row) * (45.0 + gap);
        let mut x = 40.0;
        for column in 0..5 {
            let width = if row % 3 == 0 || column % 4 == 0 { outer } else { 40.0 };
            panels.push(Rect::new(x, y, x + width, y + 45.0));
            x += width + gap;
        }
    }
    panels
}

/// Floods the stock as it is shortly before the cut of each small panel ends, and requires that it joins that panel to the sheet.
fn assert_held_to_the_end(machine: &Machine, panels: &[Rect], case: &str) {
    let (_, moves) = run(machine, &sheet(panels.iter().map(|&panel| part(Contour::rectangle(panel), []))));
    let mut short_moves = Vec::new();
    for step in below(&moves, -12.0) {
        let pieces = step.path.divided(step.path.length().ceil() as usize);
        short_moves.extend(pieces.map(|path| Move { path, ..*step }));
    }
    for &panel in panels.iter().filter(|panel| panel.area() < 2500.0) {
        let edge = Contour::rectangle(panel);
        let is_on_edge = |step: &Move| (edge.distance_to(step.path.end) - 3.0).abs() < 0.01;
        let mut end = 0;
        for run in short_moves.chunk_by(|a, b| is_on_edge(a) == is_on_edge(b)) {
            end += run.len();
            if is_on_edge(&run[0]) && run.len() as f64 > edge.length() {
                break;
            }
        }
        let is_held = held(&short_moves[..end - 16], Point::new(420.0, 340.0), &[panel.center()]);
        assert_eq!(is_held, [true], "{case}: {panel:?}");
    }
}

#[test]
fn no_part_of_a_dense_nest_is_loose_before_its_cut_ends() {
    let one_pass = |more: &str| machine(&mill_text("linuxcnc", more).replace("step_down = 4", "step_down = 12"));
    for (keys, gap, outer) in [
        ("cut.small_first = true", 8.0, 30.0),
        ("skin.thickness = 0.5\ncut = { entry = 'ramp', ramp_angle = 2, small_first = true }", 8.0, 30.0),
        ("cut = { entry = 'ramp', ramp_angle = 15 }", 11.0, 40.0),
        ("cut = { entry = 'helix', small_first = true }", 14.0, 30.0),
        ("leads.length = 4\ncut.small_first = true", 14.0, 30.0),
        ("cut = { finish = 0.4, small_first = true }", 12.3, 30.0),
        // The table holds the outer panels, whose kerfs make a ring.
        ("cut.held_area = 2500", 8.0, 60.0),
    ] {
        assert_held_to_the_end(&one_pass(keys), &panels(gap, outer), keys);
    }
}

#[test]
fn a_beam_does_not_close_a_ring_round_an_uncut_part() {
    for (name, gap) in [("grbl-laser", 0.3), ("qtplasmac-plasma", 2.5), ("mach3-plasma", 6.0)] {
        let text = Machine::built_in_text(name).unwrap();
        let machine = machine(&format!("{text}\n[cut]\nsmall_first = true"));
        let work = sheet(panels(gap, 30.0).into_iter().map(|panel| part(Contour::rectangle(panel), [])));
        let (program, _) = run(&machine, &work);
        let is_inner = |part: usize| (1..3).contains(&(part / 5)) && (1..4).contains(&(part % 5));
        assert!(!is_inner(program.order[19]), "{name}: {:?}", program.order);
    }
}

#[test]
fn a_cut_does_not_end_in_a_slot_whose_mouth_it_has_closed() {
    let slotted = polygon([
        [10.0, 10.0],
        [150.0, 10.0],
        [150.0, 90.0],
        [10.0, 90.0],
        [10.0, 54.0],
        [120.0, 54.0],
        [120.0, 46.0],
        [10.0, 46.0],
    ]);
    // The hole brings the cutter to the far end of the slot.
    let (_, moves) = run(&mill("linuxcnc", ""), &sheet([part(slotted, [circle(112.0, 64.0, 10.0)])]));
    let end = below(&moves, -12.0).last().unwrap().path.end;
    assert!(!Rect::new(10.0, 46.0, 120.0, 54.0).contains(end), "{end:?}");
}
