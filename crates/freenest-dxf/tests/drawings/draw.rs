//! Writes small DXF files, with no help from the code under test.

use freenest_dxf::{Drawing, ImportOptions, import};
use freenest_geometry::{Contour, MarkKind, Part, Point};
use std::fmt::Write;

pub const BRACKET: &[u8] = include_bytes!("../../../../fixtures/import/bracket-r2018.dxf");
pub const SAMPLER: &[u8] = include_bytes!("../../../../fixtures/import/sampler.dxf");

pub fn entity(kind: &str, groups: &[(u16, f64)]) -> String {
    groups.iter().fold(format!("0\n{kind}\n"), |text, (code, value)| text + &format!("{code}\n{value}\n"))
}

/// The entities, each with one more group.
pub fn with(code: u16, value: &str, entities: &str) -> String {
    let (lines, mut text) = (entities.lines().collect::<Vec<_>>(), String::new());
    for pair in lines.chunks(2) {
        writeln!(text, "{}\n{}", pair[0], pair[1]).unwrap();
        if pair[0] == "0" {
            writeln!(text, "{code}\n{value}").unwrap();
        }
    }
    text
}

pub fn on(layer: &str, entities: &str) -> String {
    with(8, layer, entities)
}

pub fn line(from: [f64; 2], to: [f64; 2]) -> String {
    entity("LINE", &[(10, from[0]), (20, from[1]), (11, to[0]), (21, to[1])])
}

pub fn lines(points: &[[f64; 2]]) -> String {
    points.windows(2).map(|pair| line(pair[0], pair[1])).collect()
}

pub fn circle(x: f64, y: f64, radius: f64) -> String {
    entity("CIRCLE", &[(10, x), (20, y), (40, radius)])
}

pub fn arc(x: f64, y: f64, radius: f64, from: f64, to: f64) -> String {
    entity("ARC", &[(10, x), (20, y), (40, radius), (50, from), (51, to)])
}

pub fn bulged(vertices: &[[f64; 3]]) -> String {
    let groups = vertices.iter().flat_map(|&[x, y, bulge]| [(10, x), (20, y), (42, bulge)]);
    entity("LWPOLYLINE", &[(70, 1.0)].into_iter().chain(groups).collect::<Vec<_>>())
}

pub fn polygon(points: &[[f64; 2]]) -> String {
    bulged(&points.iter().map(|&[x, y]| [x, y, 0.0]).collect::<Vec<_>>())
}

/// As one closed polyline.
pub fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> String {
    polygon(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
}

/// As four lines.
pub fn four_lines(x0: f64, y0: f64, x1: f64, y1: f64) -> String {
    lines(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]])
}

pub fn text(x: f64, y: f64, content: &str) -> String {
    with(1, content, &entity("TEXT", &[(10, x), (20, y), (40, 3.0)]))
}

pub fn insert(block: &str, groups: &[(u16, f64)]) -> String {
    with(2, block, &entity("INSERT", groups))
}

pub fn block(name: &str, entities: &str) -> String {
    format!("0\nBLOCK\n2\n{name}\n{entities}0\nENDBLK\n")
}

pub fn section(name: &str, body: &str) -> String {
    format!("0\nSECTION\n2\n{name}\n{body}0\nENDSEC\n")
}

pub fn header(units: u8) -> String {
    section("HEADER", &format!("9\n$INSUNITS\n70\n{units}\n"))
}

pub fn file(before: &str, entities: &str) -> Vec<u8> {
    format!("{before}{}0\nEOF\n", section("ENTITIES", entities)).into_bytes()
}

pub fn read(entities: &str) -> Drawing {
    read_with(entities, &ImportOptions::default())
}

pub fn read_with(entities: &str, options: &ImportOptions) -> Drawing {
    import(&file("", entities), options).unwrap()
}

pub fn read_file(bytes: &[u8]) -> Drawing {
    import(bytes, &ImportOptions::default()).unwrap()
}

/// The codes of the warnings, each once, in alphabetical order.
pub fn codes(drawing: &Drawing) -> Vec<&'static str> {
    let codes: std::collections::BTreeSet<_> = drawing.warnings.iter().map(|warning| warning.code).collect();
    codes.into_iter().collect()
}

#[track_caller]
pub fn assert_warned_at(drawing: &Drawing, code: &str, place: [f64; 2], within: f64) {
    let mut places = drawing.warnings.iter().filter(|warning| warning.code == code).filter_map(|warning| warning.at);
    assert!(places.any(|at| at.distance(Point::from(place)) <= within), "{code} at {place:?}: {:?}", drawing.warnings);
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, within: f64) {
    assert!((found - wanted).abs() <= within, "{found} is not within {within} of {wanted}");
}

/// Holds each part, from left to right, against its area and its number of holes.
#[track_caller]
pub fn assert_parts(drawing: &Drawing, wanted: &[(f64, usize)]) {
    let found: Vec<_> = drawing.parts.iter().map(|part| (part.shape.area(), part.shape.holes.len())).collect();
    let same = |(a, b): (&(f64, usize), &(f64, usize))| (a.0 / b.0 - 1.0).abs() < 2e-4 && a.1 == b.1;
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(same),
        "{found:?}, not {wanted:?}: {:?}",
        drawing.warnings
    );
}

pub fn curves_on(part: &Part) -> Vec<&Contour> {
    part.marks
        .iter()
        .filter_map(|mark| if let MarkKind::Curve(curve) = &mark.kind { Some(curve) } else { None })
        .collect()
}

pub fn texts_on(part: &Part) -> Vec<&freenest_geometry::Text> {
    part.marks.iter().filter_map(|mark| if let MarkKind::Text(text) = &mark.kind { Some(text) } else { None }).collect()
}
