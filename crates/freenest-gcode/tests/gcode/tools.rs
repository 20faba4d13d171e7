//! Which tool makes each feature, and how it enters a tight bore.

use crate::support::*;
use freenest_gcode::{Machine, Move, SheetJob};
use freenest_geometry::{Contour, MarkKind, Part, Point};

/// Beside the main 6 mm cutter, whose number is 1. Each has its diameter for its number.
fn with_end_mills(more: &str) -> Machine {
    let end_mill = |diameter: u32, flutes: u32| {
        format!(
            "[[tool]]\nnumber = {diameter}\ndiameter = {diameter}\nrpm = 18000\nfeed = 2000\nstep_down = 3\n\
             flute_length = {flutes}\n"
        )
    };
    mill("linuxcnc", &format!("cut.tool = 1\n{more}\n{}{}{}", end_mill(3, 20), end_mill(12, 20), end_mill(4, 6)))
}

fn panel(holes: impl Into<Vec<Contour>>) -> Part {
    part(rectangle(20.0, 20.0, 220.0, 140.0), holes)
}

/// The numbers of the tools that cut within the panel, away from its edge.
fn tools_within(moves: &[Move]) -> Vec<u32> {
    let inside = rectangle(25.0, 25.0, 215.0, 135.0);
    let cuts = moves.iter().filter(|step| step.lowest() < 0.0 && inside.contains(step.path.point_at(0.5)));
    let mut tools: Vec<u32> = cuts.map(|step| step.tool).collect();
    tools.dedup();
    tools
}

#[test]
fn a_pocket_takes_the_largest_tool_that_leaves_only_corners() {
    let machine = with_end_mills("");
    let with_tail = polygon([
        [50.0, 50.0],
        [90.0, 50.0],
        [90.0, 60.0],
        [130.0, 60.0],
        [130.0, 67.0],
        [90.0, 67.0],
        [90.0, 90.0],
        [50.0, 90.0],
    ]);
    for (layer, curve, tool) in [
        ("POCKET_5MM", rectangle(50.0, 50.0, 90.0, 90.0), 12),
        ("POCKET_5MM", rectangle(50.0, 50.0, 150.0, 62.0), 12),
        ("POCKET_5MM", rectangle(50.0, 50.0, 150.0, 61.0), 1),
        ("POCKET_5MM", with_tail, 1),
        ("POCKET_5MM", rectangle(50.0, 50.0, 150.0, 54.5), 4),
        ("POCKET_8MM", rectangle(50.0, 50.0, 150.0, 54.5), 3),
        ("DRILL_5MM", circle(50.0, 50.0, 5.0), 4),
    ] {
        let work = sheet([marked(panel([]), layer, curve.clone())]);
        let (program, moves) = run(&machine, &work);
        assert_eq!(tools_within(&moves), [tool], "{layer} {:?}", curve.bbox());
        assert_eq!(warned(&program, "unreachable").count(), 0);
        let job = SheetJob::of_plain(&work, &machine);
        let (mark, feature) = job.parts[0].part.marks().next().unwrap();
        assert!(matches!(&mark.kind, MarkKind::Curve(curve) if machine.tool_for(feature, curve) == Some(tool)));
    }
}

#[test]
fn a_large_tool_does_not_widen_a_drawn_fillet() {
    for (radius, tool) in [(3.0, 1), (6.0, 12)] {
        let filleted = rectangle(60.0, 60.0, 100.0, 100.0).offset(radius).remove(0);
        let work = sheet([marked(panel([]), "POCKET_5MM", filleted)]);
        assert_eq!(tools_within(&run(&with_end_mills(""), &work).1), [tool]);
    }
}

#[test]
fn an_island_or_an_open_side_changes_the_tool() {
    let machine = with_end_mills("");
    let moat = marked(panel([]), "POCKET_5MM", circle(100.0, 80.0, 60.0));
    let moat = marked(moat, "POCKET_5MM", circle(100.0, 80.0, 50.0));
    assert_eq!(tools_within(&run(&machine, &sheet([moat])).1), [4]);

    // The neighbour is only as far off as the main cutter needs.
    let dado = marked(panel([]), "POCKET_5MM", rectangle(100.0, 20.0, 130.0, 140.0));
    let (_, moves) = run(&machine, &sheet([dado, part(rectangle(20.0, 146.0, 220.0, 200.0), [])]));
    assert_eq!(tools_within(&moves), [1]);
    assert!(removes(&moves, 3.0, Point::new(100.05, 139.95), -5.0));
}

#[test]
fn a_through_hole_takes_the_largest_tool_too() {
    let bone = |x: f64, y: f64, bulge: f64| freenest_geometry::Vertex::from([x, y, bulge]);
    let leg = 3.0 * std::f64::consts::SQRT_2;
    let mut dogbones = Contour { vertices: Vec::new(), closed: true };
    for [x, y, dx, dy] in
        [[50.0, 50.0, 0.0, 1.0], [100.0, 50.0, -1.0, 0.0], [100.0, 80.0, 0.0, -1.0], [50.0, 80.0, 1.0, 0.0]]
    {
        dogbones.vertices.extend([bone(x + dx * leg, y + dy * leg, 1.0), bone(x + dy * leg, y - dx * leg, 0.0)]);
    }
    for (more, hole, tool) in [
        ("", circle(60.0, 60.0, 30.0), 12),
        ("", circle(60.0, 60.0, 8.0), 1),
        ("", dogbones, 1),
        // The flutes of the 4 mm cutter are too short.
        ("", circle(60.0, 60.0, 5.0), 3),
        ("layer = [{ match = '0', operation = 'cut', tool = 1 }]", circle(60.0, 60.0, 30.0), 1),
        ("layer = [{ match = '0', operation = 'cut', tool = 1 }]\ncut.small_tool = 3", circle(60.0, 60.0, 5.0), 3),
    ] {
        let (_, moves) = run(&with_end_mills(more), &sheet([panel([hole.clone()])]));
        assert_eq!(tools_within(&moves), [tool], "{more} {:?}", hole.bbox());
    }
    let mut thin = sheet([panel([circle(60.0, 60.0, 5.0)])]);
    thin.thickness = Some(5.0);
    assert_eq!(tools_within(&run(&with_end_mills(""), &thin).1), [4]);
    assert_eq!(tools_within(&run(&with_end_mills("cut.small_tool = 3"), &thin).1), [3]);
}

#[test]
fn a_side_groove_takes_a_smaller_tool_but_never_a_wider_one() {
    let machine = with_end_mills("layer = [{ match = 'G', operation = 'inside', depth = 5 }]");
    for (height, tool) in [(60.0, 1), (5.0, 4)] {
        let work = sheet([marked(panel([]), "G", rectangle(50.0, 50.0, 150.0, 50.0 + height))]);
        assert_eq!(tools_within(&run(&machine, &work).1), [tool]);
    }
}

#[test]
fn a_round_blind_hole_of_a_drills_size_is_drilled_and_its_point_stops_at_the_depth() {
    let rule = "layer = [{ match = 'G', operation = 'inside', depth = 11 }]";
    for layer in ["POCKET_11MM", "DRILL_11MM", "G"] {
        for tip in [0.0, 1.5] {
            let machine = mill("linuxcnc", &format!("{rule}\n{DRILL}tip = {tip}"));
            let (program, moves) = run(&machine, &sheet([marked(panel([]), layer, circle(60.0, 60.0, 5.0))]));
            assert_eq!(tools_within(&moves), [2], "{layer}");
            let drilling = moves.iter().filter(|step| step.tool == 2);
            assert_eq!(drilling.map(Move::lowest).fold(0.0, f64::min), -11.0);
            assert_eq!(warned(&program, "drill-point").count(), usize::from(tip > 0.0 && layer != "DRILL_11MM"));
        }
    }
}

#[test]
fn a_tight_bore_is_one_helix() {
    for more in ["cut.entry = 'helix'", "cut = { entry = 'ramp', stepover = 20 }\nleads.length = 1"] {
        for diameter in [6.5, 8.0, 11.5] {
            let bore = circle(60.0, 60.0, diameter);
            for (drawn, depth) in [(marked(panel([]), "POCKET_7MM", bore.clone()), 7.0), (panel([bore.clone()]), 12.0)]
            {
                let (_, moves) = run(&mill("linuxcnc", more), &sheet([drawn]));
                let cuts: Vec<&Move> =
                    moves.iter().filter(|step| step.z[1] < 0.0 && bore.contains(step.path.end)).collect();
                for step in &cuts {
                    let arc = step.path.arc().unwrap_or_else(|| panic!("{more}, {diameter}: line {}", step.line));
                    assert!(
                        arc.sweep > 0.0 && (arc.radius - (diameter / 2.0 - 3.0)).abs() < 0.01,
                        "{more}, {diameter}"
                    );
                }
                let level: f64 = cuts.iter().filter(|step| step.z == [-depth; 2]).map(|step| step.path.sweep()).sum();
                assert!((level / std::f64::consts::TAU - 1.0).abs() < 0.1, "{more}, {diameter}: {level}");
            }
        }
    }
}
