//! How much of each feature is made, and what a vacuum holds.

use crate::support::*;
use freenest_gcode::{Machine, Made};
use freenest_geometry::{Contour, Part};

fn results(machine: &Machine, part: Part) -> Vec<Made> {
    run(machine, &sheet([part])).0.features.iter().map(|feature| feature.made).collect()
}

fn plate(holes: impl Into<Vec<Contour>>) -> Part {
    part(rectangle(20.0, 20.0, 220.0, 160.0), holes)
}

/// A plate with a slot 30 deep in its top edge.
fn slotted(width: f64) -> Part {
    let right = 100.0 + width;
    let corners = [
        [20.0, 20.0],
        [220.0, 20.0],
        [220.0, 160.0],
        [right, 160.0],
        [right, 130.0],
        [100.0, 130.0],
        [100.0, 160.0],
        [20.0, 160.0],
    ];
    part(polygon(corners), [])
}

#[test]
fn the_radius_in_an_inside_corner_is_not_missing() {
    let machine = mill("linuxcnc", "");
    let triangle = polygon([[130.0, 50.0], [200.0, 50.0], [130.0, 90.0]]);
    assert_eq!(results(&machine, plate([rectangle(50.0, 50.0, 100.0, 100.0), triangle])), [Made::Yes; 3]);
    assert_eq!(results(&machine, slotted(8.0)), [Made::Yes]);
}

#[test]
fn a_slot_or_a_hole_that_is_narrower_than_the_cutter_is_missing() {
    let machine = mill("linuxcnc", "");
    assert_eq!(results(&machine, slotted(5.0)), [Made::Partly]);
    assert_eq!(results(&machine, plate([circle(60.0, 60.0, 4.0)])), [Made::Yes, Made::No]);
    assert_eq!(results(&built_in("grbl-laser"), slotted(5.0)), [Made::Yes]);
}

#[test]
fn a_hole_is_made_once_the_profile_has_its_drill() {
    let drilled = machine(&(mill_text("linuxcnc", "") + DRILL));
    assert_eq!(results(&drilled, plate([circle(60.0, 60.0, 5.0)])), [Made::Yes; 2]);
}

#[test]
fn tabs_are_not_missing() {
    assert_eq!(results(&mill("linuxcnc", "tabs = { width = 6, height = 3 }"), slotted(20.0)), [Made::Yes]);
}

#[test]
fn a_vacuum_does_not_hold_a_narrow_strip_whatever_its_area() {
    let machine = mill("linuxcnc", "cut = { held_area = 10000, held_width = 50 }");
    let not_held = |outline| warned(&run(&machine, &sheet([part(outline, [])])).0, "not-held").count();
    assert_eq!(not_held(rectangle(20.0, 20.0, 220.0, 80.0)), 0);
    assert_eq!(not_held(rectangle(20.0, 20.0, 520.0, 60.0)), 1);
}
