//! Outlines of meshes, against closed forms.

use freenest_geometry::{Part, Point};
use freenest_mesh::{Outline, outline};
use std::f64::consts::{PI, TAU};

type Triangle = [[f64; 3]; 3];

const TUBE: &str = include_str!("../../../../fixtures/import/tube.stl");
const BINARY_TUBE: &[u8] = include_bytes!("../../../../fixtures/import/tube-binary.stl");

/// A surface over the unit square, in `steps` by `steps` quadrilaterals.
fn surface(steps: u32, at: impl Fn(f64, f64) -> [f64; 3]) -> Vec<Triangle> {
    let node = |i: u32, j: u32| at(f64::from(i) / f64::from(steps), f64::from(j) / f64::from(steps));
    let quad =
        |(i, j)| [[node(i, j), node(i + 1, j), node(i + 1, j + 1)], [node(i, j), node(i + 1, j + 1), node(i, j + 1)]];
    (0..steps * steps).map(|k| (k / steps, k % steps)).flat_map(quad).collect()
}

fn torus(steps: u32, major: f64, minor: f64) -> Vec<Triangle> {
    surface(steps, |u, v| {
        let at = Point::from_angle(u.fract() * TAU) * (major + minor * (v.fract() * TAU).cos());
        [at.x, at.y, minor * (v.fract() * TAU).sin()]
    })
}

fn sphere(steps: u32, radius: f64) -> Vec<Triangle> {
    surface(steps, |u, v| {
        let at = Point::from_angle(u.fract() * TAU) * (radius * (v * PI).sin());
        [at.x, at.y, radius * (v * PI).cos()]
    })
}

/// Turned about X and then about Y.
fn tilted([x, y, z]: [f64; 3]) -> [f64; 3] {
    let about_x = Point::new(y, z).rotated(0.5);
    let about_y = Point::new(about_x.y, x).rotated(0.8);
    [about_y.y, about_x.x, about_y.x]
}

fn binary(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = [&[0; 80][..], &(triangles.len() as u32).to_le_bytes()].concat();
    for triangle in triangles {
        bytes.extend([0.0; 3].iter().chain(triangle.as_flattened()).flat_map(|&number| (number as f32).to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

fn projected(triangles: &[Triangle]) -> Outline {
    outline(&binary(triangles), 1.0).unwrap()
}

#[track_caller]
fn only_part(outline: &Outline, area: f64, holes: usize, share: f64) -> &Part {
    let [part] = &outline.parts[..] else { panic!("{} parts", outline.parts.len()) };
    assert!((part.shape.area() / area - 1.0).abs() <= share, "{} is not {area}", part.shape.area());
    assert_eq!(part.shape.holes.len(), holes);
    assert!(part.fit_error <= 0.01 || codes(outline).contains(&"mesh-open"));
    part
}

fn codes(outline: &Outline) -> Vec<&str> {
    outline.warnings.iter().map(|warning| warning.code).collect()
}

#[test]
fn a_sphere_is_a_circle_from_any_side() {
    let upright = sphere(200, 20.0);
    for triangles in [upright.iter().map(|triangle| triangle.map(tilted)).collect(), upright] {
        let found = projected(&triangles);
        let (center, radius) = only_part(&found, 400.0 * PI, 0, 5e-4).shape.outer.as_circle(1e-9).expect("a circle");
        assert!(center.length() + (radius - 20.0).abs() < 0.005 && found.warnings.is_empty());
    }
}

#[test]
fn a_torus_of_200_000_triangles_is_two_circles() {
    let found = projected(&torus(318, 40.0, 10.0));
    assert_eq!(only_part(&found, 1600.0 * PI, 1, 2e-4).shape.segments().count(), 4);
}

#[test]
fn a_tilted_torus_is_the_band_round_an_ellipse_in_few_arcs() {
    let triangles: Vec<Triangle> = torus(300, 40.0, 6.0).iter().map(|triangle| triangle.map(tilted)).collect();
    let spine = |k: i32| Point::from_angle(f64::from(k) * TAU / 4000.0) * 40.0;
    let flat = |at: Point| Point::new(tilted([at.x, at.y, 0.0])[0], tilted([at.x, at.y, 0.0])[1]);
    let ellipse = freenest_geometry::Contour::polygon((0..4000).map(spine).map(flat));
    let found = projected(&triangles);
    let part = only_part(&found, 12.0 * ellipse.length(), 1, 5e-4);
    // The facets themselves lie up to 0.003 inside the true torus.
    for point in part.shape.contours().flat_map(|contour| contour.flatten(0.001)) {
        assert!((ellipse.distance_to(point) - 6.0).abs() <= part.fit_error + 0.003);
    }
    assert!(part.shape.segments().count() < 80, "{} segments", part.shape.segments().count());
}

#[test]
fn a_tilted_box_is_a_hexagon() {
    let sides = [60.0, 40.0, 25.0];
    let face = |k: usize| {
        surface(9, move |u, v| {
            let shares = [(k / 3) as f64, u, v];
            tilted([0, 1, 2].map(|axis| sides[axis] * shares[(axis + 3 - k % 3) % 3]))
        })
    };
    let normals = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(tilted);
    let area = (0..3).map(|axis| 60_000.0 / sides[axis] * normals[axis][2].abs()).sum();
    let found = projected(&(0..6).flat_map(face).collect::<Vec<_>>());
    let outer = &only_part(&found, area, 0, 1e-5).shape.outer;
    assert_eq!(outer.segment_count(), 6, "{outer:?}");
}

#[test]
fn flipped_and_missing_faces_leave_the_outline() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut triangles = torus(120, 40.0, 10.0);
    for triangle in triangles.iter_mut().filter(|_| random.bool()) {
        triangle.swap(0, 1);
    }
    assert!(projected(&triangles).warnings.is_empty());
    triangles.retain(|_| random.f64() > 0.05);
    let found = projected(&triangles);
    only_part(&found, 1600.0 * PI, 1, 1e-3);
    assert_eq!(codes(&found), ["mesh-open", "mesh-gap-filled"]);
}

#[test]
fn cracks_close_and_a_single_sheet_keeps_its_hole() {
    let mut random = fastrand::Rng::with_seed(4);
    let washer = surface(40, |u, v| {
        let at = Point::from_angle(u * TAU) * (10.0 + 20.0 * v);
        [at.x, at.y, v]
    });
    let shaken: Vec<Triangle> =
        washer.iter().map(|t| t.map(|corner| corner.map(|at| at + 0.01 * random.f64()))).collect();
    for triangles in [washer, shaken] {
        only_part(&projected(&triangles), 800.0 * 20.0 * (TAU / 40.0).sin(), 1, 1e-3);
    }
}

#[test]
fn a_large_mesh_with_no_two_facets_joined_still_gives_its_outline() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut triangles = torus(250, 40.0, 10.0);
    for at in triangles.as_flattened_mut().as_flattened_mut() {
        *at += 0.005 * random.f64();
    }
    assert!(only_part(&projected(&triangles), 1600.0 * PI, 1, 1e-3).fit_error < 0.02);
}

#[test]
fn every_spelling_gives_the_same_outline() {
    let wanted = outline(BINARY_TUBE, 1.0).unwrap();
    only_part(&wanted, 800.0, 1, 1e-6);
    only_part(&outline(BINARY_TUBE, 25.4).unwrap(), 800.0 * 25.4 * 25.4, 1, 1e-6);
    let texts = [
        TUBE.to_owned(),
        TUBE.to_uppercase().replace('\n', "\r\n"),
        TUBE.replace('\n', "\r").replace('.', ","),
        format!("\u{FEFF}{}", TUBE.replace(" tube", "")),
        TUBE.replacen("endfacet\n", "endfacet\nendsolid one\nsolid vertex two\n", 1),
    ];
    for text in &texts {
        assert_eq!(outline(text.as_bytes(), 1.0).unwrap(), wanted);
    }
    let wide: Vec<u8> = format!("\u{FEFF}{TUBE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(outline(&wide, 1.0).unwrap(), wanted);
    let uncounted = [&BINARY_TUBE[..80], &[0; 4], &BINARY_TUBE[84..]].concat();
    assert_eq!(outline(&uncounted, 1.0).unwrap(), wanted);
}

#[test]
fn bad_meshes_are_refused_with_their_cause() {
    let refused = |bytes: &[u8], cause: &str| {
        let message = outline(bytes, 1.0).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    };
    refused(b"", "empty");
    refused(b"solid a\nendsolid a\n", "empty");
    refused(b"name,quantity\n", "other kind of file");
    refused(&BINARY_TUBE[..900], "declares 32 triangles and holds 16");
    refused(&TUBE.as_bytes()[..TUBE.len() - 20], "truncated");
    refused(TUBE.replacen("30.0", "nan", 1).as_bytes(), "line 5");
    refused(&binary(&[[[0.0; 3], [1.0, 0.0, 0.0], [0.0, f64::NAN, 0.0]]]), "triangle 1");
    refused(&binary(&[[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1e30, 0.0]]]), "mm from the origin");
    refused(&binary(&[[[0.0; 3], [9.0, 0.0, 0.0], [0.0, 0.0, 9.0]]]), "no area");
    let mut random = fastrand::Rng::with_seed(1);
    let heap: Vec<Triangle> = (0..20_000).map(|_| [(); 3].map(|()| [(); 3].map(|()| 100.0 * random.f64()))).collect();
    refused(&binary(&heap), "crossings");
}
