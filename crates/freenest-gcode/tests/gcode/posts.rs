//! The text of each dialect.

use crate::support::*;
use freenest_gcode::SheetWork;
use freenest_geometry::{Contour, Point, Pose};

#[test]
fn rounding_makes_no_full_circle_and_no_radius_error() {
    let vertices = [
        [0.0, 0.0, 1e-6],
        [100.0, 0.0, 0.0],
        [100.0, 30.0, 0.3],
        [100.0, 30.0004, -2e-4],
        [100.0, 60.0, 0.0],
        [0.0, 60.0, 0.0],
    ];
    let mut work =
        sheet([part(Contour { vertices: vertices.map(Into::into).into(), closed: true }, [circle(50.0, 30.0, 6.1)])]);
    let mut random = fastrand::Rng::with_seed(23);
    for (post, inch) in
        ["linuxcnc", "grbl", "fanuc", "siemens"].into_iter().flat_map(|post| [(post, false), (post, true)].repeat(4))
    {
        work.parts[0].pose = Pose { mirror: false, rotation: 37.0, x: 100.0 + random.f64(), y: 50.0 + random.f64() };
        work.inch = inch;
        let (text, mut at, mut arcs) = (run(&mill(post, ""), &work).0.text, Point::ZERO, 0);
        for line in text.lines().filter(|line| line.starts_with('G') && line.contains('X')) {
            let word = |letter: char| {
                Some(
                    line.split(' ').find_map(|word| word.strip_prefix(letter))?.parse::<f64>().unwrap()
                        * if inch { 25.4 } else { 1.0 },
                )
            };
            let to = Point::new(word('X').unwrap(), word('Y').unwrap());
            if let Some((i, j)) = word('I').zip(word('J')) {
                let center = at + Point::new(i, j);
                let sweep = (at - center).angle_to(to - center) * if line.starts_with("G2") { -1.0 } else { 1.0 };
                assert!(at.distance(to) > 0.01 && sweep > 0.0, "{post}: {line}");
                assert!((at.distance(center) - to.distance(center)).abs() < 0.004, "{post}: {line}");
                arcs += 1;
            }
            at = to;
        }
        assert!(arcs >= 18);
    }
}

#[test]
fn grbl_gets_none_of_the_codes_that_it_lacks() {
    let work = sheet([part(rectangle(20.0, 20.0, 120.0, 80.0), [circle(50.0, 50.0, 5.0)])]);
    let (program, moves) = run(&mill("grbl", DRILL), &work);
    let words: Vec<&str> = program.text.split_whitespace().collect();
    assert!(["M6", "G41", "G43", "G81", "G83", "G64", "%"].iter().all(|code| !words.contains(code)));
    assert_eq!(words.iter().filter(|&&word| word == "M0").count(), 1);
    let pecks: Vec<f64> = moves.iter().filter(|step| step.feed == Some(300.0)).map(|step| step.z[1]).collect();
    assert_eq!(pecks, [-4.0, -8.0, -12.0]);
    assert!(run(&mill("haas", DRILL), &work).0.text.contains("G98 G83 X50. Y50. Z-12. R2. Q4. F300."));
}

#[test]
fn every_dialect_moves_alike_in_mm_and_inch() {
    let work = sheet([part(rectangle(20.0, 20.0, 120.0, 80.0), [circle(50.0, 50.0, 20.0)])]);
    for more in ["cut.entry = 'helix'\ntabs = { width = 5, height = 2 }", "cut.compensation = 'controller'"] {
        let summary = |post: &str, inch: bool| {
            let (program, moves) =
                run(&mill(post, more), &SheetWork { inch, name: "Stühle (1)!".into(), ..work.clone() });
            assert!(program.text.is_ascii() && program.text.lines().all(|line| line.len() < 80));
            below(&moves, -0.01).map(|step| step.path.length() / step.feed.unwrap()).sum::<f64>()
        };
        let minutes = summary("linuxcnc", false);
        for post in MILL_POSTS.into_iter().filter(|&post| post != "grbl" || !more.contains("controller")) {
            // Four mitred corners are 5 mm longer than rounded ones.
            let tolerance = if more.contains("controller") { 0.015 } else { 0.001 };
            assert!(
                [false, true].iter().all(|&inch| (summary(post, inch) / minutes - 1.0).abs() < tolerance),
                "{post}"
            );
        }
    }
}

#[test]
fn each_dialect_has_its_own_frame_and_units() {
    let work = SheetWork { inch: true, ..sheet([part(rectangle(25.4, 25.4, 127.0, 76.2), [])]) };
    let expected = [
        ("fanuc", ["%\nO1001 ", "\nG20\n", "G43 Z0.3937 H1", "G4 P2000\n", "M30\n%\n"]),
        ("haas", ["%\nO01001 ", "T1 M6", "G28 G91 Z0.\nG90", "F157.48", "M30\n%\n"]),
        ("siemens", ["G700", "T1\nM6\nD1", "G4 F2.", "G0 SUPA Z0. D0", "M30\n"]),
        (
            "heidenhain",
            ["0 BEGIN PGM SHEET_01 INCH", "TOOL CALL 1 Z S18000", "F1574.8", "DWELL 2", "END PGM SHEET_01 INCH\n"],
        ),
    ];
    for (post, pieces) in expected {
        let text = run(&mill(post, "program.spin_up = 2"), &work).0.text;
        for piece in pieces {
            assert!(text.contains(piece), "{piece} is not in\n{text}");
        }
    }
}

#[test]
fn controller_compensation_programs_the_drawn_corners() {
    let ell = polygon([[20.0, 20.0], [120.0, 20.0], [120.0, 50.0], [60.0, 50.0], [60.0, 90.0], [20.0, 90.0]]);
    let (program, _) = run(&mill("linuxcnc", "cut.compensation = 'controller'"), &sheet([part(ell.clone(), [])]));
    assert!(program.text.contains("G41 D1"));
    assert!(
        ell.vertices.iter().all(|corner| program.text.contains(&format!("G1 X{}. Y{}.", corner.at.x, corner.at.y)))
    );
}

#[test]
fn the_users_own_text_is_written_and_still_checked() {
    let work = sheet([part(rectangle(20.0, 20.0, 120.0, 80.0), [circle(50.0, 50.0, 5.0)])]);
    let own = "program = { header = 'M101 ({name})', footer = 'G0 X0 Y300', tool_change = 'M98 P9000 T{tool}', \
               work_offset = 'G56', line_numbers = true }";
    let text = run(&mill("mach3", &format!("{own}\n{DRILL}")), &work).0.text;
    assert!(["M101 (SHEET_01)\n", "M98 P9000 T2\n", "G0 X0 Y300\n", "N3 G56\n"].iter().all(|line| text.contains(line)));
    assert!(program(&mill("mach3", "program.footer = 'G0 Z-3'"), &work).is_err());
}
