//! What the operator sets up by: charts, the zero, files, comments, and a torch's way of working.

use crate::support::*;
use freenest_gcode::{Machine, SheetJob, SheetWork, moves};
use freenest_geometry::{Contour, Point, Rect, Shape, Text};

fn plate() -> SheetWork {
    sheet([part(rectangle(20.0, 30.0, 220.0, 130.0), [circle(80.0, 80.0, 5.0), circle(150.0, 80.0, 16.0)])])
}

fn cut_box(machine: &Machine, work: &SheetWork) -> Rect {
    below(&run(machine, work).1, -12.0).map(|step| step.path.bbox()).fold(Rect::EMPTY, Rect::union)
}

#[test]
fn a_chart_sets_the_cut_by_material_and_thickness() {
    let torch = machine(
        "process = 'plasma'\npost = 'linuxcnc'\nbeam = { kerf = 1, feed = 1000 }
        [[chart]]\nmaterial = '*steel'\nthickness = [10, 14]\nfeed = 700\nkerf = 2
        [[chart]]\nmaterial = '*steel'\nthickness = 3\nfeed = 4000",
    );
    let mut job = SheetJob::of_plain(&plate(), &torch);
    job.material = Some("Mild steel".into());
    let text = job.program(&torch).unwrap().text;
    assert!(text.contains("F700.") && text.contains("X19.") && text.contains("MATERIAL MILD STEEL"), "{text}");
    assert!(text.contains("BY 12 MM"));
    job.thickness = Some(6.0);
    assert!(job.program(&torch).unwrap_err().to_string().contains("nothing for 6 mm Mild steel"));
}

#[test]
fn the_zero_can_be_any_corner_and_the_axes_swapped() {
    let cases = [
        ("zero = 'lower-right'", Rect::new(-583.0, 27.0, -377.0, 133.0)),
        ("zero = 'upper-left'", Rect::new(17.0, -373.0, 223.0, -267.0)),
        ("zero = 'upper-right'", Rect::new(-583.0, -373.0, -377.0, -267.0)),
        ("swap_axes = true", Rect::new(267.0, 17.0, 373.0, 223.0)),
    ];
    for (keys, wanted) in cases {
        let found = cut_box(&mill("linuxcnc", keys), &plate());
        assert!(found.min.distance(wanted.min) + found.max.distance(wanted.max) < 0.01, "{keys}: {found:?}");
    }
}

#[test]
fn a_remnant_with_no_corner_at_the_zero_is_set_by_a_tip() {
    let stock = polygon([[0.0, 200.0], [100.0, 200.0], [100.0, 0.0], [600.0, 0.0], [600.0, 400.0], [0.0, 400.0]]);
    let work = SheetWork { stock: Shape::from(stock), ..sheet([part(rectangle(200.0, 50.0, 300.0, 150.0), [])]) };
    let machine = mill("linuxcnc", "");
    assert_eq!(run(&machine, &work).0.origin, Point::new(100.0, 0.0));
    assert!(cut_box(&machine, &work).min.distance(Point::new(97.0, 47.0)) < 0.01);
}

#[test]
fn each_tool_can_have_a_file_and_all_are_needed() {
    let machine = machine(&(mill_text("grbl", "program.split_tools = true") + DRILL));
    let job = SheetJob::of_plain(&plate(), &machine);
    let program = job.program(&machine).unwrap();
    let [drilling] = &program.earlier[..] else { panic!("{}", program.earlier.len()) };
    assert!(drilling.tool == 2 && !drilling.text.contains("M0\n") && !program.text.contains("M0\n"));
    assert!(job.verify_files(&machine, &[&drilling.text, &program.text]).is_ok());
    assert!(job.verify(&machine, &program.text).is_err());
    assert!(job.verify_files(&machine, &[&program.text, &drilling.text]).is_err());
}

#[test]
fn a_tool_is_changed_at_the_place_given() {
    let (program, moves) = run(&machine(&(mill_text("grbl", "program.change_at = [5, 390]") + DRILL)), &plate());
    assert_eq!(moves.iter().rfind(|step| step.tool == 2).unwrap().path.end, Point::new(5.0, 390.0));
    assert!(program.warnings.iter().any(|warning| warning.code == "tool-change"));
}

#[test]
fn comments_name_parts_and_a_name_that_the_font_lacks_is_its_number() {
    let machine = mill("linuxcnc", "labels.depth = 0.3");
    let mut job = SheetJob::of_plain(&plate(), &machine);
    job.parts[0].name = Some("left side".into());
    job.parts[0].number = Some(7);
    let mut program = |content: &str| {
        job.parts[0].label = Some(Text {
            content: content.into(),
            at: Point::new(30.0, 40.0),
            height: 8.0,
            rotation: 0.0,
            mirrored: false,
        });
        job.program(&machine).unwrap()
    };
    let foreign = program("侧板");
    assert!(foreign.text.contains("(PART 7 LEFT SIDE)"));
    assert_eq!(warned(&foreign, "label-number").count(), 1);
    assert_eq!(foreign.text, program("#7").text);
}

#[test]
fn a_torch_finds_the_plate_before_each_pierce_and_pierces_small_holes_in_the_middle() {
    let (program, moves) = run(&built_in("mach3-plasma"), &plate());
    assert_eq!(program.text.matches("G31").count(), 3);
    let in_hole =
        moves.iter().filter(|step| step.speed > 0.0 && step.path.start.distance(Point::new(150.0, 80.0)) < 8.0);
    let path: Vec<_> = in_hole.map(|step| step.path).collect();
    assert!(path[0].start.distance(Point::new(150.0, 80.0)) < 0.01);
    let on_the_wall = path.iter().filter(|piece| piece.start.distance(Point::new(150.0, 80.0)) > 7.2);
    let overcut = on_the_wall.map(|piece| piece.length()).sum::<f64>() - std::f64::consts::PI * 14.5;
    assert!((overcut - 2.0).abs() < 0.02, "{overcut}");
}

#[test]
fn a_plasma_table_scribes_and_spots() {
    let profile =
        "process = 'plasma'\npost = 'qtplasmac'\nengraving = {}\nbeam = { kerf = 1.5, feed = 2000, spot_holes = 6 }";
    let mut work = plate();
    let line = Contour::polyline([Point::new(30.0, 40.0), Point::new(200.0, 40.0)]);
    work.parts[0].part = marked((*work.parts[0].part).clone(), "ENGRAVE", line).into();
    let program = run(&machine(profile), &work).0;
    assert_eq!(["M3 $0", "M3 $1", "M3 $2"].map(|code| program.text.matches(code).count()), [2, 1, 1]);
    assert_eq!(warned(&program, "spotted").count(), 1);
}

#[test]
fn no_rapid_crosses_a_piece_that_is_cut_free() {
    let corners: Vec<Point> = (0..12)
        .map(|cell| Point::new(20.0 + 140.0 * f64::from(cell % 4), 20.0 + 120.0 * f64::from(cell / 4)))
        .collect();
    let tile =
        |at: &Point| part(rectangle(at.x, at.y, at.x + 120.0, at.y + 100.0), [circle(at.x + 60.0, at.y + 50.0, 50.0)]);
    let torch = built_in("qtplasmac-plasma");
    let all = moves(&torch, &run(&torch, &sheet(corners.iter().map(tile))).0.text).unwrap();
    for at in corners {
        let body = Rect::new(at.x, at.y, at.x + 120.0, at.y + 100.0);
        let freed = all.iter().rposition(|step| step.speed > 0.0 && body.grown(1.0).contains(step.path.end)).unwrap();
        let crosses = |step: &freenest_gcode::Move| {
            (0..=50).any(|n| body.grown(-1.0).contains(step.path.point_at(f64::from(n) / 50.0)))
        };
        assert!(!all[freed..].iter().any(crosses), "{at:?}");
    }
}
