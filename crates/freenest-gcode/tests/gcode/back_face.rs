//! Work on the back of a sheet, and the clamps that stay where they are when it is turned.

use crate::support::*;
use freenest_gcode::SheetJob;
use freenest_geometry::{Contour, Point, Rect};

/// The sheet is 400 high, so this lies over what is drawn from Y 40 to 100 once the sheet is turned.
const CLAMP: [f64; 4] = [0.0, 300.0, 100.0, 360.0];

fn job(pockets: &[Contour]) -> SheetJob {
    let mut drawn = part(rectangle(20.0, 20.0, 220.0, 140.0), []);
    for pocket in pockets {
        drawn = marked(drawn, "BOTTOM_POCKET_3MM", pocket.clone());
    }
    let mut job = SheetJob::of_plain(&sheet([drawn]), &mill("linuxcnc", ""));
    job.keep_out = vec![Rect::new(CLAMP[0], CLAMP[1], CLAMP[2], CLAMP[3]), Rect::new(0.0, 190.0, 30.0, 210.0)];
    job
}

#[test]
fn the_back_and_its_register_holes_keep_clear_of_clamps() {
    let machine = mill("linuxcnc", "");
    let mut job = job(&[circle(60.0, 70.0, 30.0), circle(160.0, 70.0, 30.0)]);
    job.flip = job.plan_flip(&machine);
    assert!(job.flip.as_ref().unwrap().holes.len() >= 2);
    let program = job.back(&machine).unwrap().unwrap().program(&machine).unwrap();
    let moves = freenest_gcode::moves(&machine, &program.text).unwrap();
    assert!(removes(&moves, 3.0, Point::new(160.0, 330.0), -3.0));
    for step in moves.iter().filter(|step| step.lowest() < 0.0) {
        assert!(job.keep_out.iter().all(|zone| !zone.grown(2.99).intersects(step.path.bbox())), "line {}", step.line);
    }
    let says_why = |message: &str| message.contains("BOTTOM_POCKET_3MM") && message.contains("keep-out zone");
    assert!(program.warnings.iter().any(|warning| warning.code == "not-machined" && says_why(&warning.message)));
}

#[test]
fn a_sheet_is_not_turned_for_work_that_cannot_be_done() {
    let machine = mill("linuxcnc", "");
    for pocket in [circle(60.0, 70.0, 30.0), circle(160.0, 70.0, 4.0)] {
        let job = job(&[pocket]);
        assert_eq!(job.plan_flip(&machine), None);
        assert_eq!(warned(&job.program(&machine).unwrap(), "not-machined").count(), 1);
    }
}
