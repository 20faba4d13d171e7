//! The fuzz target for post files.

use super::mutate::Grammar;
use super::targets::{Target, lines};
use anyhow::Result;
use freenest_gcode::{Machine, PlacedPart, Post, SheetJob, SheetWork};
use freenest_geometry::{Contour, Point, Pose, Shape};
use std::sync::Arc;

const PROFILES: [&str; 2] = [
    "process = 'mill'\npost = 'own.toml'\ntool = [{ number = 1, diameter = 6, rpm = 18000, feed = 3000, step_down = 4 }]",
    "process = 'plasma'\npost = 'own.toml'\nbeam = { kerf = 1.5, feed = 2500, pierce_delay = 0.5, small_hole = 30 }",
];

/// A post that is accepted writes programs, which may be refused, but must not panic.
pub fn target() -> Result<Target> {
    let plate = Shape::new(Shape::rectangle(80.0, 60.0).outer, vec![Contour::circle(Point::new(30.0, 30.0), 10.0)]);
    let sheet = SheetWork {
        name: "sheet-01".into(),
        parts: vec![PlacedPart {
            part: Arc::new(plate.into()),
            pose: Pose::shift(Point::new(20.0, 20.0)),
            label: None,
        }],
        stock: Shape::rectangle(200.0, 120.0),
        thickness: Some(3.0),
        keep_out: Vec::new(),
        inch: false,
    };
    let parse = move |bytes: &[u8]| {
        let Ok(post) = Post::from_toml(&String::from_utf8_lossy(bytes)) else { return false };
        for machine in PROFILES.iter().filter_map(|profile| Machine::with_post(profile, &post).ok()) {
            assert!(freenest_gcode::is_program_stem(&machine.file_stem(1)));
            let _ = SheetJob::of_plain(&sheet, &machine).program(&machine);
        }
        true
    };
    let seeds = Post::built_in_names().filter_map(Post::built_in_text).map(|text| lines(text.as_bytes())).collect();
    let words =
        &["{x}", "{z:9}", "{title}", "{", "}", "?mm", "?!", "(", ")", ";", "G91", "M98", "%", "true", "[blocks]"];
    Ok(Target { seeds, grammar: Grammar { words, paired_lines: false }, parse: Box::new(parse) })
}
