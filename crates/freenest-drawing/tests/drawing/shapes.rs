//! What the curves themselves say.

use crate::support::*;
use freenest_drawing::Kind;

#[test]
fn panels_with_one_line_between_them_are_separate_parts() {
    let frame = rect("CUT", [0.0, 0.0, 300.0, 200.0]);
    let lines = [path("CUT", &[[100.0, 0.0], [100.0, 200.0]]), path("CUT", &[[100.0, 50.0], [300.0, 50.0]])];
    assert_eq!(areas(&read([frame].into_iter().chain(lines))), [20_000.0, 10_000.0, 30_000.0]);
}

#[test]
fn a_line_across_a_part_on_another_layer_does_not_divide_it() {
    assert_eq!(areas(&read([plate(), path("BEND", &[[100.0, 0.0], [100.0, 200.0]])])), [60_000.0]);
}

#[test]
fn open_lines_on_a_cut_layer_are_slits() {
    let hinge = (0..5).map(|k| 100.0 + 4.0 * f64::from(k)).map(|x| path("CUT", &[[x, 20.0], [x, 180.0]]));
    let drawing = read(hinge.chain([rect("CUT", [0.0, 0.0, 300.0, 200.0])]));
    assert_eq!(drawing.parts[0].marks().filter(|(_, feature)| feature.kind == Kind::Slit).count(), 5);
}

#[test]
fn loose_lines_never_make_closed_parts_vanish() {
    let sides = [
        [[-50.0, 240.0], [-50.0, -40.0]],
        [[0.0, -50.0], [500.0, -50.0]],
        [[550.0, 0.0], [550.0, 200.0]],
        [[0.0, 250.0], [500.0, 250.0]],
    ];
    let parts = [plate(), rect("0", [400.0, 0.0, 500.0, 100.0])];
    assert_eq!(areas(&read(sides.iter().map(|side| path("0", side)).chain(parts))), [60_000.0, 10_000.0]);
}

#[test]
fn a_contour_on_a_layer_for_outsides_is_a_part_within_another() {
    let drawing = read([
        rect("OUTSIDE", [0.0, 0.0, 300.0, 200.0]),
        rect("OUTSIDE", [50.0, 50.0, 150.0, 150.0]),
        rect("INSIDE", [200.0, 50.0, 210.0, 60.0]),
    ]);
    assert_eq!(areas(&drawing), [49_900.0, 10_000.0]);
}

#[test]
fn a_tiny_loop_in_a_corner_leaves_no_mark() {
    let looped =
        [[0.0, 0.0], [60.0, 0.0], [60.0, 20.0], [29.9, 20.0], [29.9, 19.9], [30.0, 19.9], [30.0, 40.0], [0.0, 40.0]];
    let drawing = read([polygon("CUT", &looped)]);
    assert_eq!(areas(&drawing), [1800.0]);
    assert!(drawing.parts[0].marks().count() == 0 && drawing.remarks.len() <= 1);
}

#[test]
fn a_pocket_that_crosses_itself_is_split_into_simple_ones() {
    let drawing = read([plate(), polygon("POCKET_4", &[[20.0, 20.0], [120.0, 80.0], [120.0, 20.0], [20.0, 80.0]])]);
    let area = |(mark, _): (&freenest_geometry::Mark, _)| match &mark.kind {
        freenest_geometry::MarkKind::Curve(curve) => curve.signed_area().abs().round(),
        _ => 0.0,
    };
    assert_eq!(drawing.parts[0].marks().map(area).collect::<Vec<_>>(), [1500.0, 1500.0]);
}
