//! Gaps, duplicates, spurs, junctions and crossings.

use crate::draw::*;
use freenest_dxf::ImportOptions;
use freenest_geometry::{Point, Solid};
use std::f64::consts::PI;

const ROUNDED_AREA: f64 = 6000.0 - (4.0 - PI) * 100.0 - 50.0 * PI;

/// A 100 by 60 rounded rectangle with two holes, shuffled, whose bottom and top stop `gap` short.
fn rounded(gap: f64, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let sides = [
        [[10.0, 0.0], [90.0 - gap, 0.0]],
        [[100.0, 10.0], [100.0, 50.0]],
        [[90.0, 60.0], [10.0 + gap, 60.0]],
        [[0.0, 50.0], [0.0, 10.0]],
    ];
    let mut entities = sides.map(|[a, b]| if random.bool() { line(a, b) } else { line(b, a) }).to_vec();
    let corners = [[90.0, 50.0, 0.0], [10.0, 50.0, 90.0], [10.0, 10.0, 180.0], [90.0, 10.0, 270.0]];
    entities.extend(corners.map(|[x, y, from]| arc(x, y, 10.0, from, from + 90.0)));
    entities.extend([circle(30.0, 30.0, 5.0), circle(70.0, 30.0, 5.0)]);
    random.shuffle(&mut entities);
    entities.concat()
}

#[test]
fn gaps_join_silently_then_with_a_warning_then_not_at_all() {
    for seed in 0..20 {
        let tight = read(&rounded(0.001, seed));
        assert_parts(&tight, &[(ROUNDED_AREA, 2)]);
        assert!(tight.warnings.is_empty() && tight.parts[0].fit_error < 0.002);

        let loose = read(&rounded(0.05, seed));
        assert_parts(&loose, &[(ROUNDED_AREA, 2)]);
        assert_eq!(codes(&loose), ["gap-closed"]);
        assert_warned_at(&loose, "gap-closed", [89.975, 0.0], 1e-6);

        let open = read(&rounded(0.5, seed));
        assert_eq!((open.parts.len(), open.strays.len(), codes(&open)), (0, 4, vec!["open-outline"]));
        assert_warned_at(&open, "open-outline", [89.75, 0.0], 1e-6);
        assert_warned_at(&open, "open-outline", [10.25, 60.0], 1e-6);
    }
    let generous = ImportOptions { join_gap: Some(0.6), ..Default::default() };
    assert_parts(&read_with(&rounded(0.5, 0), &generous), &[(ROUNDED_AREA, 2)]);
}

#[test]
fn the_holes_of_an_outline_with_a_side_missing_are_no_parts() {
    let drawing = read(
        &(lines(&[[0.0, 0.0], [90.0, 0.0], [90.0, 50.0], [0.0, 50.0]])
            + &circle(40.0, 25.0, 9.0)
            + &circle(200.0, 0.0, 10.0)),
    );
    assert_parts(&drawing, &[(100.0 * PI, 0)]);
    assert_warned_at(&drawing, "open-outline", [0.0, 25.0], 1e-6);
}

#[test]
fn an_open_hole_is_a_mark_with_a_warning() {
    let drawing = read(&(rectangle(0.0, 0.0, 60.0, 50.0) + &arc(30.0, 25.0, 10.0, 5.0, 355.0)));
    assert_parts(&drawing, &[(3000.0, 0)]);
    assert_eq!(codes(&drawing), ["open-hole"]);
    assert!(!curves_on(&drawing.parts[0])[0].closed);
}

#[test]
fn two_lines_side_by_side_are_not_joined_into_a_slot() {
    let pair = line([10.0, 20.0], [50.0, 20.0]) + &line([10.0, 20.2], [50.0, 20.2]);
    let drawing = read(&(rectangle(0.0, 0.0, 60.0, 50.0) + &pair));
    assert_parts(&drawing, &[(3000.0, 0)]);
    assert_eq!((drawing.parts[0].marks.len(), codes(&drawing)), (2, vec!["open-path"]));
}

#[test]
fn what_is_drawn_twice_is_cut_once() {
    let plate = four_lines(0.0, 0.0, 100.0, 50.0) + &circle(50.0, 25.0, 10.0);
    let repeats = [
        circle(50.0, 25.0, 10.0),
        on("OTHER", &circle(50.0, 25.004, 10.0)),
        arc(50.0, 25.0, 10.0, 30.0, 200.0),
        arc(50.0, 25.0, 10.0, 30.0, 200.0) + &arc(50.0, 25.0, 10.0, 200.0, 30.0),
        line([20.0, 0.0], [60.0, 0.0]),
        line([60.0, 0.0], [0.0, 0.0]),
        lines(&[[0.0, 0.0], [30.0, 0.0], [100.0, 0.0]]),
        rectangle(0.0, 0.0, 100.0, 50.0),
        plate.clone(),
    ];
    for repeat in repeats {
        let drawing = read(&(plate.clone() + &repeat));
        assert_parts(&drawing, &[(5000.0 - 100.0 * PI, 1)]);
        let part = &drawing.parts[0];
        assert_eq!((part.shape.segments().count(), part.marks.len(), drawing.strays.len()), (6, 0, 0), "{repeat}");
        assert_eq!(codes(&drawing), ["duplicate"]);
    }
    let lapped = lines(&[[60.0, 0.0], [0.0, 0.0], [0.0, 50.0], [100.0, 50.0], [100.0, 0.0], [40.0, 0.0]]);
    assert_eq!(read(&lapped).parts[0].shape.outer.segment_count(), 4);
    let engraved_twice = read(&(plate + &on("ENGRAVE", &circle(20.0, 20.0, 5.0).repeat(2))));
    assert_eq!(engraved_twice.parts[0].marks.len(), 1);
}

#[test]
fn spurs_and_overshoots_are_trimmed() {
    let spur = read(&(four_lines(0.0, 0.0, 80.0, 50.0) + &line([80.0, 50.0], [90.0, 60.0])));
    assert_parts(&spur, &[(4000.0, 0)]);
    assert_warned_at(&spur, "spur", [80.0, 50.0], 1e-9);

    let sides = [
        [[-1.0, 0.0], [81.0, 0.0]],
        [[80.0, -1.0], [80.0, 50.0]],
        [[95.0, 50.0], [-0.5, 50.0]],
        [[0.0, 52.0], [0.0, -1.0]],
    ];
    let sketched = read(&sides.map(|[a, b]| line(a, b)).concat());
    assert_parts(&sketched, &[(4000.0, 0)]);
    assert_eq!(codes(&sketched), ["spur"]);
}

#[test]
fn lines_across_a_part_neither_divide_it_nor_make_a_hole() {
    let grid: String =
        [20.0, 60.0].iter().map(|&at| line([at, 0.0], [at, 80.0]) + &line([0.0, at], [80.0, at])).collect();
    let drawing = read(&(four_lines(0.0, 0.0, 80.0, 80.0) + &grid));
    assert_parts(&drawing, &[(6400.0, 0)]);
    assert_eq!((curves_on(&drawing.parts[0]).len(), codes(&drawing)), (4, vec!["junction"]));

    // The flat pattern of a tray, whose fold lines meet the outline at its inner corners.
    let arm = |k: i32| {
        [[20.0, -20.0], [30.0, -20.0], [30.0, 20.0]].map(|at| Point::from(at).rotated(f64::from(k) * PI / 2.0).into())
    };
    let cross: Vec<[f64; 2]> = (0..4).flat_map(arm).chain([[20.0, -20.0]]).collect();
    let tray = read(&(lines(&cross) + &four_lines(-20.0, -20.0, 20.0, 20.0)));
    assert_parts(&tray, &[(3200.0, 0)]);
    assert_near(curves_on(&tray.parts[0]).iter().map(|fold| fold.length()).sum(), 160.0, 1e-6);
}

#[test]
fn shapes_that_share_an_edge_are_two_parts() {
    for shape in [rectangle, four_lines] {
        assert_parts(
            &read(&(shape(0.0, 0.0, 40.0, 30.0) + &shape(40.0, 0.0, 90.0, 30.0))),
            &[(1200.0, 0), (1500.0, 0)],
        );
    }
    let overlapping = read(&(rectangle(0.0, 0.0, 40.0, 30.0) + &rectangle(30.0, 10.0, 80.0, 40.0)));
    assert_parts(&overlapping, &[(1200.0, 0), (1500.0, 0)]);
    assert_eq!(codes(&overlapping), ["overlap"]);
}

#[test]
fn a_contour_that_crosses_itself_gives_its_outside() {
    let bow_tie = read(&polygon(&[[0.0, 0.0], [40.0, 20.0], [40.0, 0.0], [0.0, 20.0]]));
    assert_parts(&bow_tie, &[(200.0, 0), (200.0, 0)]);
    assert_warned_at(&bow_tie, "self-crossing", [20.0, 10.0], 1e-9);

    let curled = read(&polygon(&[[0.0, 0.0], [51.0, 0.0], [50.0, -1.0], [50.0, 50.0], [0.0, 50.0]]));
    assert_parts(&curled, &[(2500.0, 0)]);
    let spiked = read(&polygon(&[[0.0, 0.0], [60.0, 0.0], [50.0, 0.0], [50.0, 50.0], [0.0, 50.0]]));
    assert_eq!(spiked.parts[0].shape.bbox().max, Point::new(50.0, 50.0));
    let keyhole = [[0, 0], [50, 0], [50, 50], [0, 50], [0, 0], [20, 20], [20, 30], [30, 30], [30, 20], [20, 20]];
    assert_parts(&read(&polygon(&keyhole.map(|at| at.map(f64::from)))), &[(2400.0, 1)]);
}

#[test]
fn holes_that_cross_are_cut_as_one() {
    let plate = rectangle(0.0, 0.0, 100.0, 60.0);
    let dogbone = read(&(plate.clone() + &rectangle(20.0, 20.0, 60.0, 40.0) + &circle(60.0, 40.0, 4.0)));
    assert_parts(&dogbone, &[(5200.0 - 12.0 * PI, 1)]);
    assert_eq!(codes(&dogbone), ["contours-merged"]);
    assert_parts(&read(&(plate.clone() + &circle(50.0, 0.0, 10.0))), &[(6000.0 - 50.0 * PI, 0)]);
    let severed = read(&(plate + &rectangle(80.0, -1.0, 85.0, 61.0)));
    assert_parts(&severed, &[(4800.0, 0)]);
    assert!(codes(&severed).contains(&"piece-severed"));
}

#[test]
fn an_open_path_across_a_hole_does_not_turn_the_part_in_it_into_a_hole() {
    let outline = polygon(&[[0.0, 0.0], [200.0, 0.0], [200.0, 100.0], [-20.0, 100.0]]);
    let plate = outline + &rectangle(20.0, 20.0, 120.0, 80.0) + &circle(100.0, 50.0, 5.0);
    let drawing = read(&(plate + &lines(&[[130.0, 35.0], [85.0, 35.0], [85.0, 65.0], [130.0, 65.0]])));
    assert_parts(&drawing, &[(15000.0, 1), (25.0 * PI, 0)]);
}

/// However the curves cross, a part must be a region that the later stages can trust.
#[test]
fn random_crossing_curves_give_only_simple_parts() {
    let mut random = fastrand::Rng::with_seed(11);
    for round in 0..600 {
        let mut at = || if round % 2 == 0 { f64::from(random.u8(..8)) * 10.0 } else { random.f64() * 80.0 };
        let mut shape = |k: i32| match (round + k) % 5 {
            0 => circle(at(), at(), 5.0 + at() / 4.0),
            1 => polygon(&[(); 5].map(|()| [at(), at()])),
            2 => four_lines(at(), at(), at(), at()),
            3 => bulged(&[0.0, 0.5, -1.0].map(|bulge| [at(), at(), bulge])),
            _ => lines(&[(); 4].map(|()| [at(), at()])),
        };
        let entities = (0..4).map(&mut shape).collect::<String>()
            + &rectangle(0.0, 0.0, 200.0, 200.0).repeat(usize::from(round % 3 == 0));
        for part in read(&entities).parts {
            assert!(part.shape.area() > 0.0, "round {round}");
            let solid = Solid::new(&part.shape);
            for edge in part.shape.segments().filter(|edge| edge.length() > 0.5) {
                let beside = |side: f64| solid.contains(edge.point_at(0.437) + edge.tangent_at(0.437).left() * side);
                assert!(beside(1e-6) && !beside(-1e-6), "round {round}: {edge:?}");
            }
        }
    }
}
