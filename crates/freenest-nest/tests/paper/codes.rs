//! The Freeman code and the turning code.

use crate::shapes::{blob, polygon, random_pose, redrawn};
use fastrand::Rng;
use freenest_geometry::{Contour, Point, Pose, Shape};
use freenest_nest::matching::{FreemanCode, TurningCode, common_runs};
use std::f64::consts::TAU;

fn code(digits: &str) -> FreemanCode {
    FreemanCode::from_digits(digits).unwrap()
}

#[test]
fn table_1_of_the_paper() {
    for (chain, difference) in [("567701123543", "211011011277"), ("576570112334", "127721101101")] {
        assert_eq!(code(chain).difference().to_string(), difference);
        assert_eq!(code(chain).difference().normalized().to_string(), "011011277211");
    }
    assert_eq!(FreemanCode::from_digits("018"), None);
}

#[test]
fn the_normal_form_is_the_least_of_all_shifts() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let digits: String = (0..rng.usize(..12)).map(|_| rng.char('0'..='2')).collect();
        let least = (0..=digits.len()).map(|shift| format!("{}{}", &digits[shift..], &digits[..shift])).min().unwrap();
        assert_eq!(code(&digits).normalized().to_string(), least);
    }
}

#[test]
fn a_raster_follows_edges_and_diagonals() {
    let triangle = polygon(&[[0.0, 0.0], [6.0, 0.0], [6.0, 6.0]]).outer;
    let chain = FreemanCode::rasterize(&triangle, 2.0);
    assert_eq!(chain.to_string(), "000222555");
    assert_eq!(chain.reversed(), FreemanCode::rasterize(&triangle.reversed(), 2.0));
}

#[test]
fn a_pixel_code_holds_under_quarter_turns_only() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20 {
        let shape = blob(&mut rng, 40.0);
        let mut normal_form = |rotation: f64| {
            let turned = redrawn(&shape, &Pose { rotation, ..Pose::default() }, &mut rng);
            FreemanCode::rasterize(&turned.outer, 1.0).difference().normalized()
        };
        let upright = normal_form(0.0);
        assert!([90.0, 180.0, 270.0].into_iter().all(|rotation| normal_form(rotation) == upright));
        assert_ne!(normal_form(226.9), upright);
    }
}

#[test]
fn a_circle_turns_evenly() {
    let circle = TurningCode::new(&Contour::circle(Point::ZERO, 50.0), TAU * 50.0 / 36.0);
    assert_eq!(circle.turns().count(), 36);
    assert!(circle.turns().all(|turn| (turn.to_degrees() - 10.0).abs() < 0.5));
    assert!(circle.reversed().turns().all(|turn| (turn.to_degrees() + 10.0).abs() < 0.5));
}

#[test]
fn a_turning_code_holds_at_any_rotation() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..50 {
        let shape = blob(&mut rng, 40.0);
        let [a, b] = [&shape, &shape.placed(&random_pose(&mut rng))].map(|shape| TurningCode::new(&shape.outer, 3.0));
        assert!(a.turns().zip(b.turns()).all(|(ours, theirs)| (ours - theirs).abs() < 1e-3));
    }
}

#[test]
fn the_longest_run_with_a_copy_is_nearly_the_whole_code_from_any_start() {
    let mut rng = Rng::with_seed(4);
    let encode = |shape: &Shape| TurningCode::new(&shape.outer, 3.0);
    for _ in 0..50 {
        let shape = blob(&mut rng, 40.0);
        let a = encode(&shape);
        let b = encode(&redrawn(&shape, &random_pose(&mut rng), &mut rng));
        let steps = a.turns().count();
        let stranger = encode(&blob(&mut rng, 40.0));
        assert!(common_runs(&a, &b, 0.15)[0].steps >= steps * 95 / 100);
        assert!(common_runs(&a, &stranger, 0.15)[0].steps < steps * 3 / 4);
    }
}
