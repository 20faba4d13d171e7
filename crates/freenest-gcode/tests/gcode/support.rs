//! Small profiles, parts and sheets.

use freenest_gcode::{Machine, MachiningError, Move, PlacedPart, Program, ProgramFault, SheetJob, SheetWork, Verified};
use freenest_geometry::{Contour, Mark, MarkKind, Part, Point, Pose, Rect, Shape, Style};
use std::sync::Arc;

pub const MILL_POSTS: [&str; 7] = ["linuxcnc", "grbl", "mach3", "fanuc", "haas", "siemens", "heidenhain"];
pub const CUTTER: &str = "[[tool]]\nnumber = 1\ndiameter = 6\nrpm = 18000\nfeed = 4000\nplunge = 1000\nstep_down = 4\n";
pub const DRILL: &str = "[[tool]]\nnumber = 2\nkind = 'drill'\ndiameter = 5\nrpm = 3000\nfeed = 300\npeck = 4\n";

pub fn mill_text(post: &str, more: &str) -> String {
    format!("process = 'mill'\npost = '{post}'\n{more}\n{CUTTER}")
}

pub fn mill(post: &str, more: &str) -> Machine {
    Machine::from_toml(&mill_text(post, more)).unwrap()
}

pub fn built_in(name: &str) -> Machine {
    Machine::from_toml(Machine::built_in_text(name).unwrap()).unwrap()
}

pub fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Contour {
    Contour::rectangle(Rect::new(x0, y0, x1, y1))
}

pub fn circle(x: f64, y: f64, diameter: f64) -> Contour {
    Contour::circle(Point::new(x, y), diameter / 2.0)
}

pub fn polygon<const N: usize>(points: [[f64; 2]; N]) -> Contour {
    Contour::polygon(points.map(Point::from))
}

pub fn part(outer: Contour, holes: impl Into<Vec<Contour>>) -> Part {
    Shape::new(outer, holes.into()).into()
}

pub fn marked(mut part: Part, layer: &str, curve: Contour) -> Part {
    part.marks.push(Mark { kind: MarkKind::Curve(curve), style: Style { layer: layer.into(), color: 7 } });
    part
}

/// A sheet 600 by 400 by 12, with the parts where they are drawn.
pub fn sheet(parts: impl IntoIterator<Item = Part>) -> SheetWork {
    let placed = |part| PlacedPart { part: Arc::new(part), pose: Pose::default(), label: None };
    SheetWork {
        name: "sheet-01".into(),
        parts: parts.into_iter().map(placed).collect(),
        stock: Shape::rectangle(600.0, 400.0),
        thickness: Some(12.0),
        keep_out: Vec::new(),
        inch: false,
    }
}

pub fn program(machine: &Machine, sheet: &SheetWork) -> Result<Program, MachiningError> {
    SheetJob::of_plain(sheet, machine).program(machine)
}

pub fn verify(machine: &Machine, sheet: &SheetWork, text: &str) -> Result<Verified, ProgramFault> {
    SheetJob::of_plain(sheet, machine).verify(machine, text)
}

pub fn run(machine: &Machine, sheet: &SheetWork) -> (Program, Vec<Move>) {
    let program = program(machine, sheet).unwrap_or_else(|error| panic!("{}: {error}", machine.summary()));
    let moves = freenest_gcode::moves(machine, &program.text).unwrap();
    (program, moves)
}

/// The feeds across that stay at or below `z`.
pub fn below(moves: &[Move], z: f64) -> impl Iterator<Item = &Move> + Clone {
    moves
        .iter()
        .filter(move |step| step.feed.is_some() && !step.is_vertical() && step.z.iter().all(|&at| at <= z + 1e-3))
}

/// Whether a cutter of `radius` removes the material at `point` down to `z`.
pub fn removes(moves: &[Move], radius: f64, point: Point, z: f64) -> bool {
    let reaches = |step: &&Move| step.feed.is_some() && step.path.distance_to(point) <= radius;
    moves.iter().filter(reaches).any(|step| step.lowest() <= z + 1e-3)
}

pub fn warned<'a>(program: &'a Program, code: &'a str) -> impl Iterator<Item = Point> + 'a {
    program.warnings.iter().filter(move |warning| warning.code == code).filter_map(|warning| warning.at)
}

pub fn edited(text: &str, edit: impl Fn(usize, &str) -> String) -> String {
    (1..).zip(text.lines()).map(|(number, line)| edit(number, line) + "\n").collect()
}

pub fn with_words(line: &str, edit: impl Fn(&str) -> String) -> String {
    line.split(' ').map(edit).collect::<Vec<_>>().join(" ")
}

pub fn machine(text: &str) -> Machine {
    Machine::from_toml(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Every dialect that a beam can have, and the keys that give it a height.
pub const BEAM_POSTS: [&str; 6] = ["linuxcnc", "grbl", "mach3", "fanuc", "haas", "siemens"];
