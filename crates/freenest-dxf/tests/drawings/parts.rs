//! Parts, holes, borders and marks.

use crate::draw::*;
use freenest_dxf::{Border, ImportOptions};
use freenest_geometry::Point;
use std::f64::consts::PI;

const DRILLED: (f64, usize) = (2400.0 - 25.0 * PI, 1);

fn drilled(x: f64) -> String {
    rectangle(x, 50.0, x + 60.0, 90.0) + &circle(x + 20.0, 70.0, 5.0)
}

fn border(border: Border) -> ImportOptions {
    ImportOptions { border, ..Default::default() }
}

#[test]
fn an_island_in_a_hole_is_a_part() {
    let rings: String = [100.0, 80.0, 40.0, 20.0].map(|radius| circle(0.0, 0.0, radius)).concat();
    let drawing = read(&rings);
    assert_parts(&drawing, &[(3600.0 * PI, 1), (1200.0 * PI, 1)]);
    assert!(drawing.warnings.is_empty());
}

#[test]
fn parts_in_a_border_are_parts() {
    let plain = rectangle(20.0, 50.0, 80.0, 90.0) + &rectangle(120.0, 50.0, 180.0, 90.0);
    let title = lines(&[[200.0, 0.0], [200.0, 30.0], [300.0, 30.0]])
        + &line([250.0, 0.0], [250.0, 30.0])
        + &text(205.0, 10.0, "Rev A");
    let (frame, two_plain) = (rectangle(0.0, 0.0, 300.0, 200.0), [(2400.0, 0); 2]);
    let drawings = [
        (frame.clone() + &drilled(20.0) + &drilled(120.0), &[DRILLED; 2][..]),
        (frame.clone() + &drilled(20.0) + &rectangle(120.0, 50.0, 180.0, 90.0), &[DRILLED, (2400.0, 0)]),
        (on("Border", &frame) + &plain, &two_plain),
        (four_lines(0.0, 0.0, 300.0, 200.0) + &title + &plain, &two_plain),
        (frame.clone() + &title + &plain, &two_plain),
        (
            rectangle(-9.0, -9.0, 309.0, 209.0)
                + &frame
                + &rectangle(200.0, 0.0, 300.0, 30.0)
                + &text(205.0, 10.0, "Lid")
                + &plain,
            &two_plain,
        ),
        (rectangle(0.0, 0.0, 297.0, 210.0) + &drilled(20.0), &[DRILLED]),
        (rectangle(0.0, 0.0, 2440.0, 1220.0) + &plain, &two_plain),
    ];
    for (entities, wanted) in drawings {
        let drawing = read(&entities);
        assert_parts(&drawing, wanted);
        assert!(
            drawing.warnings[0].code == "border-dropped" && drawing.warnings[0].message.contains("border = \"keep\"")
        );
    }
}

#[test]
fn a_plate_with_large_windows_is_a_plate_until_told_otherwise() {
    let windows =
        rectangle(0.0, 0.0, 200.0, 100.0) + &rectangle(10.0, 10.0, 95.0, 90.0) + &rectangle(105.0, 10.0, 190.0, 90.0);
    let drawing = read(&windows);
    assert_parts(&drawing, &[(6400.0, 2)]);
    assert!(drawing.warnings[0].code == "border-unclear" && drawing.warnings[0].message.contains("border = \"drop\""));
    assert!(read_with(&windows, &border(Border::Keep)).warnings.is_empty());
    assert_parts(&read_with(&windows, &border(Border::Drop)), &[(6800.0, 0); 2]);

    let washer_in_a_frame = rectangle(0.0, 0.0, 200.0, 100.0)
        + &rectangle(10.0, 10.0, 190.0, 90.0)
        + &circle(50.0, 50.0, 20.0)
        + &circle(50.0, 50.0, 5.0);
    assert_parts(&read(&washer_in_a_frame), &[(5600.0, 1), (375.0 * PI, 1)]);
    let sheet_metal = on("Sheet", &rectangle(0.0, 0.0, 60.0, 40.0)) + &on("Holes", &circle(20.0, 20.0, 5.0));
    assert_parts(&read(&sheet_metal), &[DRILLED]);
    let tray = four_lines(0.0, 0.0, 200.0, 100.0)
        + &line([20.0, 0.0], [20.0, 100.0])
        + &text(5.0, 50.0, "UP")
        + &circle(90.0, 50.0, 5.0);
    assert_parts(&read(&tray), &[(20_000.0 - 25.0 * PI, 1)]);
}

#[test]
fn marks_keep_their_layer_and_colour_and_are_never_holes() {
    let entities = [
        drilled(0.0) + &drilled(100.0),
        with(62, "3", &on("BEND_UP", &line([40.0, 45.0], [40.0, 95.0]))),
        with(62, "5", &on("Engraving", &(circle(145.0, 70.0, 6.0) + &arc(110.0, 60.0, 4.0, 1.0, 359.0)))),
        on("L7", &line([130.0, 50.0], [130.0, 90.0])),
        with(6, "HIDDEN", &circle(50.0, 60.0, 3.0)),
        on("Notes", &text(2.0, 52.0, "45%%d")),
    ];
    let drawing = read(&entities.concat());
    assert_parts(&drawing, &[DRILLED; 2]);
    let styles = |part: usize| {
        drawing.parts[part].marks.iter().map(|mark| (&*mark.style.layer, mark.style.color)).collect::<Vec<_>>()
    };
    assert_eq!(styles(0), [("0", 7), ("BEND_UP", 3), ("Notes", 7)]);
    assert_eq!(styles(1), [("Engraving", 5), ("Engraving", 5), ("L7", 7)]);
    assert_near(curves_on(&drawing.parts[0])[1].length(), 40.0, 1e-9);
    assert_eq!(curves_on(&drawing.parts[1]).iter().map(|curve| curve.closed).collect::<Vec<_>>(), [true, false, false]);
    assert_eq!(texts_on(&drawing.parts[0])[0].content, "45°");
    // Only the ends of the bend line, which stick out.
    assert_eq!((drawing.strays.len(), codes(&drawing)), (2, vec!["stray"]));
}

#[test]
fn options_overrule_what_layer_names_suggest() {
    let entities = rectangle(0.0, 0.0, 60.0, 40.0)
        + &on("TEXT", &circle(20.0, 20.0, 5.0))
        + &on("Sketch", &circle(40.0, 20.0, 2.0));
    assert_parts(&read(&entities), &[(2400.0 - 4.0 * PI, 1)]);
    let options =
        ImportOptions { cut_layers: vec!["text".into()], mark_layers: vec!["sk*".into()], ..Default::default() };
    assert_parts(&read_with(&entities, &options), &[DRILLED]);
    #[allow(deprecated)]
    let marked = freenest_dxf::import_marking(&file("", &entities), &Default::default(), |layer| layer == "Sketch");
    assert_parts(&marked.unwrap(), &[(2400.0, 0)]);

    let all_on_text = read(&on("TEXT", &drilled(0.0)));
    assert_parts(&all_on_text, &[DRILLED]);
    assert_eq!(codes(&all_on_text), ["marks-cut"]);
}

#[test]
fn an_outline_may_change_layer_on_its_way_round() {
    let entities = on("A", &lines(&[[0.0, 0.0], [60.0, 0.0], [60.0, 40.0]]))
        + &on("B", &lines(&[[0.0, 0.0], [0.0, 40.0], [60.0, 40.0]]));
    assert_parts(&read(&entities), &[(2400.0, 0)]);
}

#[test]
fn counterbores_and_doubled_strokes_make_no_parts() {
    let bored = read(&(drilled(0.0) + &circle(20.0, 70.0, 8.0)));
    assert_parts(&bored, &[DRILLED]);
    assert_eq!((curves_on(&bored.parts[0]).len(), codes(&bored)), (1, vec!["counterbore"]));
    let doubled = read(&(drilled(0.0) + &rectangle(0.1, 50.1, 59.9, 89.9) + &circle(20.0, 70.0, 4.9)));
    assert_parts(&doubled, &[DRILLED]);
    assert_eq!(codes(&doubled), ["doubled-contour"]);
}

#[test]
fn a_hatch_is_cut_only_where_it_is_the_only_outline() {
    let hatch = entity(
        "HATCH",
        &[
            (91, 1.0),
            (92, 2.0),
            (72, 1.0),
            (10, 15.0),
            (20, 70.0),
            (42, 1.0),
            (10, 25.0),
            (20, 70.0),
            (42, 1.0),
            (75, 0.0),
            (10, 9.0),
        ],
    );
    assert_parts(&read(&hatch), &[(25.0 * PI, 0)]);
    let filling = read(&(drilled(0.0) + &hatch));
    assert_parts(&filling, &[DRILLED]);
    assert_eq!((filling.parts[0].marks.len(), codes(&filling)), (0, vec!["left-out"]));
    let decorating = read(&(rectangle(0.0, 50.0, 60.0, 90.0) + &hatch));
    assert_parts(&decorating, &[(2400.0, 0)]);
    assert_eq!(decorating.parts[0].marks.len(), 1);
}

#[test]
fn text_follows_a_mirrored_block() {
    let blocks = section("BLOCKS", &block("B", &(drilled(0.0) + &text(30.0, 55.0, "L"))));
    let drawing = read_file(&file(&blocks, &insert("B", &[(41, -2.0), (42, 2.0)])));
    let text = texts_on(&drawing.parts[0])[0];
    assert_eq!((text.at, text.height, text.rotation, text.mirrored), (Point::new(-60.0, 110.0), 6.0, 180.0, true));
}

#[test]
fn the_graded_pieces_of_a_pattern_are_parts_of_their_own() {
    let piece = |size: f64| {
        on("1", &(rectangle(-size, -size, size, size) + &text(0.0, 0.0, "Piece Name: yoke")))
            + &on("8", &circle(0.0, 0.0, 1.0))
    };
    let blocks = section("BLOCKS", &(block("S", &piece(4.0)) + &block("L", &piece(5.0))));
    let drawing =
        read_file(&file(&blocks, &(insert("S", &[]) + &insert("L", &[]) + &text(0.0, 0.0, "Units: ENGLISH"))));
    assert_parts(&drawing, &[(100.0 * 25.4 * 25.4, 0), (64.0 * 25.4 * 25.4, 0)]);
}
