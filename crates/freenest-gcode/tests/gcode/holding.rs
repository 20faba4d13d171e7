//! Tabs, skins and slugs.

use crate::support::*;
use freenest_gcode::Move;
use freenest_geometry::{Point, Rect};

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
