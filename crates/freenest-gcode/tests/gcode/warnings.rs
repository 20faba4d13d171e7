//! What warnings and comments say of parts and layers.

use crate::support::*;
use freenest_gcode::{PartWarning, Program, SheetJob};
use freenest_geometry::{Contour, Point, Pose};

fn with_code<'a>(program: &'a Program, code: &str) -> Vec<&'a PartWarning> {
    program.part_warnings.iter().filter(|own| own.warning.code == code).collect()
}

#[test]
fn a_warning_knows_its_part_its_layer_and_its_count() {
    let mut plate =
        marked(part(rectangle(20.0, 20.0, 120.0, 90.0), []), "POCKET_3MM", rectangle(30.0, 30.0, 60.0, 60.0));
    for x in [80.0, 100.0] {
        plate = marked(plate, "POCKET_4MM", circle(x, 50.0, 3.0));
    }
    let mut work = sheet([part(rectangle(20.0, 200.0, 120.0, 290.0), []), plate]);
    work.parts.push(work.parts[1].clone());
    work.parts[2].pose = Pose::shift(Point::new(200.0, 0.0));
    let (program, _) = run(&mill("linuxcnc", ""), &work);
    for (code, layer, count) in [("corner-radius", "POCKET_3MM", 4), ("unreachable", "POCKET_4MM", 2)] {
        let found = with_code(&program, code);
        let subjects: Vec<_> = found.iter().map(|own| (own.part, own.layer.as_deref(), own.count)).collect();
        assert_eq!(subjects, [(Some(1), Some(layer), count), (Some(2), Some(layer), count)]);
        assert!(!found[0].warning.message.contains(layer) && found[1].warning.at.unwrap().x > 220.0);
        let plain: Vec<_> = program.warnings.iter().filter(|warning| warning.code == code).collect();
        assert!(matches!(plain[..], [only] if only.message.contains(layer)), "{plain:?}");
    }
}

#[test]
fn a_corner_radius_is_told_from_a_detail_that_is_not_cut() {
    let edge = |points: &[[f64; 2]]| {
        let corners = [[20.0, 100.0], [20.0, 20.0], [220.0, 20.0], [220.0, 100.0]];
        Contour::polygon(corners.iter().chain(points).map(|&at| Point::from(at)))
    };
    for (name, outline, is_missing) in [
        ("square bay", edge(&[[150.0, 100.0], [150.0, 60.0], [100.0, 60.0], [100.0, 100.0]]), false),
        ("wide vee", edge(&[[150.0, 100.0], [130.0, 50.0], [110.0, 100.0]]), false),
        ("low step", edge(&[[150.0, 100.0], [150.0, 99.0], [100.0, 99.0], [100.0, 100.0]]), false),
        ("slot", edge(&[[104.0, 100.0], [104.0, 80.0], [100.0, 80.0], [100.0, 100.0]]), true),
        ("shallow slot", edge(&[[103.0, 100.0], [103.0, 99.0], [100.0, 99.0], [100.0, 100.0]]), true),
        ("small vee", edge(&[[103.0, 100.0], [101.5, 98.0], [100.0, 100.0]]), true),
    ] {
        let (program, _) = run(&mill("linuxcnc", ""), &sheet([part(outline, [])]));
        assert_eq!(with_code(&program, "unreachable").is_empty(), !is_missing, "{name}");
        assert_eq!(with_code(&program, "corner-radius").is_empty(), is_missing, "{name}");
    }
}

#[test]
fn comments_call_a_part_by_its_number_in_the_job() {
    let work = sheet([20.0, 200.0].map(|x| part(rectangle(x, 20.0, x + 100.0, 120.0), [])));
    for post in MILL_POSTS.into_iter().chain(["shopbot", "iso"]) {
        let machine = mill(post, "tabs = { width = 5, height = 3, count = 4 }");
        let mut job = SheetJob::of_plain(&work, &machine);
        for placed in &mut job.parts {
            placed.name = Some("Rail".into());
            placed.number = Some(7);
        }
        let text = job.program(&machine).unwrap().text;
        assert_eq!((text.matches("PART ").count(), text.matches("PART 7 RAIL").count()), (2, 2), "{post}");
        assert!(text.contains("TABS 4 ON PIECE 1") && text.contains("TABS 4 ON PIECE 2"), "{post}");
    }
}

#[test]
fn a_lead_that_shrinks_below_half_or_is_dropped_is_named() {
    let laser =
        machine("process = 'laser'\npost = 'grbl'\nbeam = { kerf = 0.2, feed = 900, power = 9 }\nleads.length = 8");
    let router = mill("grbl", "leads.length = 8");
    for (machine, diameter, code) in [
        (&laser, 40.0, None),
        (&laser, 5.0, Some("short-lead")),
        (&router, 40.0, None),
        (&router, 13.0, Some("short-lead")),
        (&router, 7.0, Some("no-lead")),
    ] {
        let (program, _) =
            run(machine, &sheet([part(rectangle(50.0, 50.0, 150.0, 150.0), [circle(100.0, 100.0, diameter)])]));
        let found: Vec<_> = program.part_warnings.iter().filter(|own| own.warning.code.ends_with("-lead")).collect();
        assert_eq!(found.iter().map(|own| own.warning.code).next(), code, "{diameter}");
        assert!(found.iter().all(|own| own.part == Some(0) && own.layer.as_deref() == Some("0")));
    }
}
