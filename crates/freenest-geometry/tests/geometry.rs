//! The geometry against closed forms and against dense sampling.

use fastrand::Rng;
use freenest_geometry::{Contour, Point, Pose, Rect, Segment, Shape, Solid};
use std::f64::consts::PI;

fn point(rng: &mut Rng) -> Point {
    Point::new(rng.f64() * 100.0, rng.f64() * 100.0)
}

fn segment(rng: &mut Rng) -> Segment {
    Segment { start: point(rng), end: point(rng), bulge: if rng.u8(..3) == 0 { 0.0 } else { rng.f64() * 3.0 - 1.5 } }
}

fn washer() -> Shape {
    Shape::new(Contour::circle(Point::ZERO, 50.0), vec![Contour::circle(Point::ZERO, 30.0)])
}

fn at(shape: &Shape, x: f64, y: f64) -> Solid {
    Solid::new(&shape.placed(&Pose::shift(Point::new(x, y))))
}

#[test]
fn a_washer_has_its_closed_form_measures_in_any_pose() {
    let placed = washer().placed(&Pose { mirror: true, rotation: 37.0, x: 5.0, y: -7.0 });
    assert!((placed.area() - PI * 1600.0).abs() < 1e-8);
    assert!((placed.outer.length() - PI * 100.0).abs() < 1e-9);
    assert!(placed.bbox().min.distance(Point::new(-45.0, -57.0)) < 1e-9);
    let (center, radius) = placed.holes[0].as_circle(1e-6).unwrap();
    assert!(center.distance(Point::new(5.0, -7.0)) < 1e-9 && (radius - 30.0).abs() < 1e-9);
}

#[test]
fn containment_holds_on_the_chords_and_tangents_of_arcs() {
    let (shape, solid) = (washer(), Solid::new(&washer()));
    for x in -6..=6 {
        for y in -6..=6 {
            let p = Point::new(f64::from(x) * 10.0, f64::from(y) * 10.0);
            let expected = (p.length() - 40.0).abs() - 10.0;
            assert!((solid.signed_distance(p) - expected).abs() < 1e-9, "{p:?}");
            assert!(expected.abs() < 1e-9 || shape.contains(p) == (expected < 0.0), "{p:?}");
        }
    }
}

#[test]
fn distances_and_boxes_agree_with_dense_sampling() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (a, b) = (segment(&mut rng), segment(&mut rng));
        let samples = |s: Segment| (0..=400).map(move |k| s.point_at(f64::from(k) / 400.0));
        let theirs: Vec<Point> = samples(b).collect();
        let sampled = samples(a).flat_map(|p| theirs.iter().map(move |&q| p.distance(q))).fold(f64::MAX, f64::min);
        let exact = a.distance_to_segment(&b).0;
        assert!(exact <= sampled + 1e-9 && sampled - exact < (a.length() + b.length()) / 800.0, "{a:?} {b:?}");
        let sampled_box = Rect::around(samples(a));
        assert!(a.bbox().grown(1e-9).contains_rect(sampled_box) && sampled_box.grown(0.01).contains_rect(a.bbox()));
    }
}

#[test]
fn poses_compose_and_invert() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let mut pose = || Pose { mirror: rng.bool(), rotation: rng.f64() * 360.0, x: rng.f64(), y: rng.f64() };
        let (a, b, p) = (pose(), pose(), Point::new(3.0, 4.0));
        assert!(a.then(&b).apply(p).distance(b.apply(a.apply(p))) < 1e-9);
        assert!(a.inverse().apply(a.apply(p)).distance(p) < 1e-9);
    }
}

#[test]
fn offsets_have_steiner_areas() {
    let grown = Shape::rectangle(40.0, 20.0).offset(3.0);
    assert!((grown[0].area() - (800.0 + 120.0 * 3.0 + PI * 9.0)).abs() < 1e-6);
    assert!((washer().offset(-4.0)[0].area() - PI * (46.0 * 46.0 - 34.0 * 34.0)).abs() < 1e-6);
    assert!(washer().holes[0].offset(31.0).is_empty());
}

#[test]
fn at_gap_zero_parts_may_touch_but_not_overlap() {
    let square = Shape::rectangle(10.0, 10.0);
    let conflicts = |other: Solid| at(&square, 0.0, 0.0).conflict(&other, 0.0, 0.002).is_some();
    assert!(!conflicts(at(&square, 10.0, 0.0)) && !conflicts(at(&square, 9.999, 3.0)));
    assert!(conflicts(at(&square, 9.99, 0.0)), "edges in line");
    assert!(conflicts(at(&square, 0.0, 0.0)), "coincident");
    assert!(conflicts(at(&Shape::rectangle(2.0, 2.0), 4.0, 4.0)), "inside");
    assert!(conflicts(at(&Shape::rectangle(1000.0, 0.1), -100.0, 4.0)), "a thin bar across");
    let disc = Contour::circle(Point::ZERO, 30.0).into();
    assert!(at(&washer(), 0.0, 0.0).conflict(&at(&disc, 0.0, 0.0), 0.0, 0.002).is_none());
    assert!(at(&washer(), 0.0, 0.0).conflict(&at(&disc, 0.0, 0.01), 0.0, 0.002).is_some());
}

#[test]
fn a_gap_holds_in_holes_and_against_the_stock() {
    let disc: Shape = Contour::circle(Point::ZERO, 24.0).into();
    assert!(at(&washer(), 0.0, 0.0).conflict(&at(&disc, 0.0, 0.0), 6.0, 0.002).is_none());
    assert!(at(&washer(), 0.0, 0.0).conflict(&at(&disc, 0.01, 0.0), 6.0, 0.002).is_some());
    let stock = Solid::outside(&Shape::rectangle(100.0, 100.0));
    for gap in [0.0, 5.0] {
        assert!(at(&disc, 24.0 + gap, 50.0).conflict(&stock, gap, 0.002).is_none());
        assert!(at(&disc, 23.99 + gap, 50.0).conflict(&stock, gap, 0.002).is_some());
        assert!(at(&disc, 500.0, 50.0).conflict(&stock, gap, 0.002).is_some());
    }
}
