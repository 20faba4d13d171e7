//! Shared cuts, and cuts in the scrap.

use crate::support::*;
use freenest_gcode::{Machine, Move, SheetJob, moves};
use freenest_geometry::{Contour, Point, Rect, Shape};

/// Panels of 100 by 80 in rows of three, `kerf` apart.
fn grid(machine: &Machine, kerf: f64, count: u32) -> SheetJob {
    let panel = |index: u32| {
        let x = 30.0 + f64::from(index % 3) * (100.0 + kerf);
        let y = 30.0 + f64::from(index / 3) * (80.0 + kerf);
        part(rectangle(x, y, x + 100.0, y + 80.0), [circle(x + 50.0, y + 40.0, 30.0)])
    };
    let mut job = SheetJob::of_plain(&sheet((0..count).map(panel)), machine);
    job.shares_cuts = true;
    job
}

fn through_at(all: &[Move], at: Point) -> usize {
    all.iter()
        .filter(|step| {
            step.speed > 0.0
                && step.feed.is_some()
                && step.path.distance_to(at) < 0.01
                && step.z.iter().all(|z| z.is_nan() || z.abs() > 11.9 || *z == 1.5)
        })
        .count()
}

/// A LinuxCNC program that cuts each of `paths` through in one pass.
fn by_hand(paths: &[Vec<[f64; 2]>]) -> String {
    let mut text = "G21\nG17 G90 G91.1 G94 G64 P0.01\nG54\nG53 G0 Z0\nT1 M6\nG43 H1\nS18000 M3\n".to_owned();
    for path in paths {
        text += &format!("G0 X{} Y{}\nG0 Z10\nG1 Z-12 F1000\n", path[0][0], path[0][1]);
        for [x, y] in &path[1..] {
            text += &format!("G1 X{x} Y{y} F4000\n");
        }
        text += "G0 Z10\n";
    }
    text + "M5\nM2\n"
}

#[test]
fn each_shared_edge_is_cut_once_on_every_machine() {
    let skinned = mill("linuxcnc", "skin.thickness = 0.5\ncut.entry = 'ramp'");
    for (machine, kerf) in [
        (mill("fanuc", "leads.length = 3"), 6.0),
        (skinned, 6.0),
        (built_in("grbl-laser"), 0.2),
        (built_in("mach3-plasma"), 1.5),
    ] {
        let program = grid(&machine, kerf, 9).program(&machine).unwrap();
        let all = moves(&machine, &program.text).unwrap();
        assert_eq!(through_at(&all, Point::new(130.0 + kerf / 2.0, 150.0)), 1, "{}", machine.summary());
        assert_eq!(through_at(&all, Point::new(190.0, 110.0 + kerf / 2.0)), 1);
        let shared: f64 = program.shared.iter().map(|cut| cut.length()).sum();
        assert!((shared - 6.0 * 180.0).abs() < 0.01, "{shared}");
        assert!(program.saved.unwrap().cut_length >= shared - 10.0 && program.saved.unwrap().seconds > 0.0);
        assert_eq!(warned(&program, "no-lead").count(), 0);
    }
}

#[test]
fn tabs_stand_in_shared_cuts() {
    for (machine, kerf) in [
        (built_in("grbl-router"), 6.0),
        (
            machine(
                "process = 'laser'\npost = 'grbl'\nbeam = { kerf = 0.2, feed = 600, power = 9, passes = 2 }\ntabs.width = 1",
            ),
            0.2,
        ),
    ] {
        let program = grid(&machine, kerf, 9).program(&machine).unwrap();
        assert!(program.shared.len() == 12 && warned(&program, "not-held").count() == 0);
    }
}

#[test]
fn a_shared_edge_left_out_or_off_centre_and_a_cluster_freed_early_are_caught() {
    let machine = machine(&mill_text("linuxcnc", "").replace("step_down = 4", "step_down = 12"));
    let mut job =
        SheetJob::of_plain(&sheet([30.0, 136.0].map(|x| part(rectangle(x, 30.0, x + 100.0, 110.0), []))), &machine);
    job.shares_cuts = true;
    let round = vec![[27.0, 27.0], [27.0, 113.0], [239.0, 113.0], [239.0, 27.0], [27.0, 27.0]];
    let between = |x: f64| vec![[x, 27.0], [x, 113.0]];
    let fault = |paths: &[Vec<[f64; 2]>]| {
        job.verify(&machine, &by_hand(paths)).err().map(|fault| fault.message).unwrap_or_default()
    };
    assert_eq!(fault(&[between(133.0), round.clone()]), "");
    assert!(fault(std::slice::from_ref(&round)).contains("never cut"));
    assert!(fault(&[between(133.1), round.clone()]).contains("enters a part"));
    assert!(fault(&[round, between(133.0)]).contains("loose piece"));
}

#[test]
fn compensation_by_the_controller_is_refused_with_the_reason() {
    let machine = mill("fanuc", "cut.compensation = 'controller'");
    assert!(grid(&machine, 6.0, 2).program(&machine).unwrap_err().to_string().contains("toward one of its two parts"));
}

#[test]
fn the_scrap_is_diced_and_the_remnant_freed_last() {
    let machine = mill("linuxcnc", "scrap = { dice = 100, free_remnant = true }");
    let frame = part(rectangle(30.0, 30.0, 330.0, 290.0), [rectangle(55.0, 55.0, 305.0, 265.0)]);
    let mut job = SheetJob::of_plain(&sheet([frame]), &machine);
    job.remnant = Some(Shape::from(Contour::rectangle(Rect::new(400.0, 0.0, 600.0, 400.0))));
    let text = job.program(&machine).unwrap().text;
    let all = moves(&machine, &text).unwrap();
    // In the slug, in the skeleton, and at both ends of the remnant's edge.
    for at in [[139.333, 100.0], [100.0, 126.0], [200.0, 350.0], [350.0, 200.0], [397.0, 0.1], [397.0, 399.9]] {
        assert!(removes(&all, 0.01, at.into(), -12.0), "{at:?}");
    }
    assert!((below(&all, -12.0).last().unwrap().path.end.x - 397.0).abs() < 0.5);
    job.remnant = Some(Shape::from(Contour::rectangle(Rect::new(380.0, 0.0, 600.0, 400.0))));
    assert!(job.verify(&machine, &text).unwrap_err().message.contains("remnant"));
}
