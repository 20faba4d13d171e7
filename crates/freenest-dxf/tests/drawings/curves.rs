//! Arcs, ellipses and splines, and the truth of `fit_error`.

use crate::draw::*;
use freenest_dxf::Drawing;
use freenest_geometry::{Contour, Point, Rect};
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

/// Holds the one part's outline against points on the drawn curve, both ways.
#[track_caller]
fn assert_follows(drawing: &Drawing, drawn: &[Point]) {
    let [part] = &drawing.parts[..] else { panic!("{} parts: {:?}", drawing.parts.len(), drawing.warnings) };
    let dense = freenest_geometry::Solid::new(&Contour::polygon(drawn.iter().copied()).into());
    let fitted = freenest_geometry::Solid::new(&part.shape);
    let out = drawn.iter().step_by(7).map(|&point| fitted.signed_distance(point).abs());
    let back = part.shape.outer.flatten(2e-4).into_iter().map(|point| dense.signed_distance(point).abs());
    let worst = out.chain(back).fold(0.0, f64::max);
    assert!(worst <= part.fit_error + 1e-5 && part.fit_error <= 0.01, "strays {worst}, claims {}", part.fit_error);
}

fn sampled(curve: impl Fn(f64) -> Point) -> Vec<Point> {
    (0..20_000).map(|k| curve(f64::from(k) / 20_000.0)).collect()
}

fn sharpest_turn(contour: &Contour) -> f64 {
    let next = contour.segments().cycle().skip(1);
    contour.segments().zip(next).map(|(a, b)| a.tangent_at(1.0).angle_to(b.tangent_at(0.0)).abs()).fold(0.0, f64::max)
}

fn spline(flags: f64, degree: usize, knots: &[f64], controls: &[[f64; 3]]) -> String {
    let mut groups = vec![(70, flags), (71, degree as f64)];
    groups.extend(knots.iter().map(|&knot| (40, knot)));
    groups.extend(controls.iter().flat_map(|&[x, y, weight]| [(10, x), (20, y), (41, weight)]));
    entity("SPLINE", &groups)
}

/// The Cox-de Boor recursion, as in the textbook.
fn basis(knots: &[f64], k: usize, degree: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(knots[k] <= t && t < knots[k + 1]);
    }
    let ramp =
        |j: usize| if knots[j + degree] > knots[j] { (t - knots[j]) / (knots[j + degree] - knots[j]) } else { 0.0 };
    ramp(k) * basis(knots, k, degree - 1, t) + (1.0 - ramp(k + 1)) * basis(knots, k + 1, degree - 1, t)
}

#[test]
fn arcs_keep_their_side_under_extrusion_and_mirroring() {
    // A half disc on the top of a square, and a bite from its right side.
    let from_below = |entities: &str| with(230, "-1", entities);
    let drawn = [
        lines(&[[10.0, 40.0], [10.0, 0.0], [50.0, 0.0]])
            + &from_below(&(arc(-30.0, 40.0, 20.0, 0.0, 180.0) + &arc(-50.0, 20.0, 20.0, 270.0, 90.0))),
        bulged(&[[10.0, 0.0, 0.0], [10.0, 40.0, -1.0], [50.0, 40.0, 1.0], [50.0, 0.0, 0.0]]),
        from_below(&bulged(&[[-10.0, 0.0, 0.0], [-10.0, 40.0, 1.0], [-50.0, 40.0, -1.0], [-50.0, 0.0, 0.0]])),
    ];
    for entities in drawn {
        let blocks = section("BLOCKS", &block("B", &entities));
        let placings = [
            (entities.clone(), 1.0),
            (insert("B", &[(41, -1.0)]), -1.0),
            (from_below(&insert("B", &[(41, -1.0)])), 1.0),
        ];
        for (placed, side) in placings {
            let drawing = read_file(&file(&blocks, &placed));
            assert_parts(&drawing, &[(1600.0, 0)]);
            let shape = &drawing.parts[0].shape;
            assert!(shape.contains(Point::new(30.0 * side, 55.0)) && !shape.contains(Point::new(40.0 * side, 20.0)));
            assert_eq!(drawing.parts[0].fit_error, 0.0);
        }
    }
}

#[test]
fn round_curves_in_a_nested_unevenly_scaled_block() {
    let corner = |k: i32| {
        let (at, odd) = (Point::from_angle(f64::from(k) * PI / 4.0) * 20.0, k % 2 == 1);
        if odd { [at.x / FRAC_1_SQRT_2, at.y / FRAC_1_SQRT_2, FRAC_1_SQRT_2] } else { [at.x, at.y, 1.0] }
    };
    let weighted =
        spline(4.0, 2, &[0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.], &(0..9).map(corner).collect::<Vec<_>>());
    let on_circle = (0..90).map(|k| Point::from_angle(f64::from(k) * TAU / 90.0) * 20.0);
    let through = entity(
        "SPLINE",
        &[(70, 3.0), (71, 3.0)]
            .into_iter()
            .chain(on_circle.flat_map(|at| [(11, at.x), (21, at.y)]))
            .collect::<Vec<_>>(),
    );
    let ellipse = entity("ELLIPSE", &[(11, 0.0), (21, 20.0), (40, 0.4), (41, 0.0), (42, TAU)]);
    for (entities, width) in [(&weighted, 20.0), (&through, 20.0), (&circle(0.0, 0.0, 20.0), 20.0), (&ellipse, 8.0)] {
        let blocks = block("IN", entities) + &block("OUT", &insert("IN", &[(10, 7.0), (41, 2.0), (50, 30.0)]));
        let drawing = read_file(&file(&section("BLOCKS", &blocks), &insert("OUT", &[(20, 5.0), (42, -1.5)])));
        assert_follows(
            &drawing,
            &sampled(|t| {
                let inner = Point::new(2.0 * width * (t * TAU).cos(), 20.0 * (t * TAU).sin()).rotated(PI / 6.0);
                Point::new(inner.x + 7.0, 5.0 - 1.5 * inner.y)
            }),
        );
        let outer = &drawing.parts[0].shape.outer;
        assert!(outer.segment_count() < 60 && sharpest_turn(outer) < 1e-3, "{} arcs", outer.segment_count());
    }
    let (center, radius) = read(&weighted).parts[0].shape.outer.as_circle(1e-9).expect("a circle");
    assert_near(center.length() + radius, 20.0, 1e-3);
}

#[test]
fn fit_error_bounds_random_splines() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..24 {
        let (degree, count, size) = (2 + round % 4, random.usize(7..12), [3.0, 40.0, 300.0][round % 3]);
        let mut control = |k: usize| {
            let at = Point::from_angle(TAU * k as f64 / count as f64) * (size * (1.0 + random.f64()));
            [at.x, at.y, if round % 5 < 2 { 1.0 } else { 0.5 + 2.0 * random.f64() }]
        };
        let mut controls: Vec<[f64; 3]> = (0..count).map(&mut control).collect();
        let one_period: Vec<f64> = (0..=count).map(|k| k as f64).collect();
        let unwrapped = spline(3.0, degree, &one_period, &controls);
        controls.extend_from_within(..degree);
        let knots: Vec<f64> = (0..=controls.len() + degree).map(|k| k as f64).collect();
        let drawn = sampled(|share| {
            let t = degree as f64 + share * count as f64;
            let active = t as usize - degree..=t as usize;
            let (sum, total) = active.fold((Point::ZERO, 0.0), |(sum, total), k| {
                let pull = basis(&knots, k, degree, t) * controls[k][2];
                (sum + Point::new(controls[k][0], controls[k][1]) * pull, total + pull)
            });
            sum / total
        });
        let drawing = read(&if round % 2 == 0 { unwrapped } else { spline(3.0, degree, &knots, &controls) });
        assert_follows(&drawing, &drawn);
        assert!(sharpest_turn(&drawing.parts[0].shape.outer) < 2e-3);
    }
}

#[test]
fn a_dense_polyline_becomes_a_few_arcs() {
    let wavy = |t: f64| Point::from_angle(t * TAU) * (60.0 + 12.0 * (5.0 * t * TAU).sin());
    for count in [1500, 20_000] {
        let points: Vec<Point> = (0..=count).map(|k| wavy(f64::from(k % count) / f64::from(count))).collect();
        let corners: Vec<[f64; 2]> = points.iter().map(|&point| point.into()).collect();
        for entities in [polygon(&corners), lines(&corners)] {
            let drawing = read(&entities);
            assert_follows(&drawing, &points[1..]);
            assert!(drawing.parts[0].shape.outer.segment_count() < 120);
        }
    }
}

#[test]
fn a_fine_polygon_is_a_circle_and_a_coarse_one_stays_as_drawn() {
    let regular = |sides: i32| {
        let corner = |k| (Point::from_angle(TAU * f64::from(k) / f64::from(sides)) * 4.0).into();
        read(&polygon(&(0..sides).map(corner).collect::<Vec<_>>())).parts.remove(0)
    };
    assert!(regular(90).shape.outer.as_circle(1e-9).is_some());
    assert_eq!((regular(16).shape.outer.segment_count(), regular(16).fit_error), (16, 0.0));
}

#[test]
fn arrays_step_along_the_turned_axes() {
    let array =
        insert("B", &[(10, 100.0), (41, 2.0), (42, 2.0), (50, 90.0), (70, 3.0), (71, 2.0), (44, 30.0), (45, 50.0)]);
    let drawing = read_file(&file(&section("BLOCKS", &block("B", &circle(1.0, 0.0, 5.0))), &array));
    assert_parts(&drawing, &[(100.0 * PI, 0); 6]);
    let all = drawing.parts.iter().map(|part| part.shape.bbox()).fold(Rect::EMPTY, Rect::union);
    assert_near(all.min.distance(Point::new(40.0, -8.0)) + all.max.distance(Point::new(110.0, 72.0)), 0.0, 1e-9);
}

#[test]
fn a_tilted_circle_is_seen_from_above_with_a_warning() {
    let drawing = read(&entity("CIRCLE", &[(40, 10.0), (220, 0.6), (230, 0.8)]));
    assert_near(drawing.parts[0].shape.area(), 80.0 * PI, 0.2);
    assert_eq!(codes(&drawing), ["not-flat"]);
}

#[test]
fn a_spline_with_the_wrong_knots_is_reported() {
    let drawing = read(&spline(0.0, 2, &[0.0, 1.0], &[[3.0, 4.0, 1.0], [9.0, 0.0, 1.0], [9.0, 9.0, 1.0]]));
    assert_warned_at(&drawing, "bad-spline", [3.0, 4.0], 0.0);
}
