//! Mates between two parts.

use crate::shapes::{apart, blob, bored_plate, disc, jigsaw, polygon, random_pose, redrawn};
use fastrand::Rng;
use freenest_geometry::{Pose, Shape, Solid};
use freenest_nest::matching::mates;
use freenest_nest::{Item, Rotation, TOLERANCE};

fn item(shape: &Shape) -> Item {
    Item::new(shape.clone(), 1)
}

#[test]
fn a_cut_is_found_at_any_rotation_and_starting_point() {
    let mut rng = Rng::with_seed(1);
    for round in 0..30 {
        let gap = [0.0, 2.0, 6.0][round % 3];
        let [a, b] = jigsaw(&mut rng, gap);
        let pose_a = random_pose(&mut rng);
        let pose_b = random_pose(&mut rng);
        let a = redrawn(&a, &pose_a, &mut rng);
        let b = redrawn(&b, &pose_b, &mut rng);
        let best = &mates(&item(&a), &item(&b), gap, 1)[0];
        let error = apart(&b, &best.pose, &pose_b.inverse().then(&pose_a));
        assert!(error < 0.3, "round {round}: {error} from the true pose");
        assert!((200.0..260.0).contains(&best.contact), "round {round}: contact {}", best.contact);
        assert!((best.share_a * a.outer.length() - best.contact).abs() < 1e-6);
        assert!(best.run_a.len() > 50 && best.run_a.iter().all(|&point| a.outer.distance_to(point) < 0.02));
        assert!(best.run_b.iter().all(|&point| b.outer.placed(&best.pose).distance_to(point) < 0.02));
    }
}

#[test]
fn every_mate_of_unrelated_parts_touches_at_the_gap() {
    let mut rng = Rng::with_seed(2);
    for round in 0..20 {
        let gap = f64::from(round % 4) * 1.5;
        let a = blob(&mut rng, 50.0);
        let b = blob(&mut rng, 30.0);
        let found = mates(&item(&a), &item(&b), gap, 4);
        assert_eq!(found.len(), 4);
        for mate in found {
            let ours = Solid::new(&a);
            let theirs = Solid::new(&b.placed(&mate.pose));
            assert_eq!(ours.conflict(&theirs, gap, TOLERANCE), None);
            assert!(ours.conflict(&theirs, gap + 0.1, TOLERANCE).is_some());
        }
    }
}

#[test]
fn parts_with_nothing_in_common_still_touch() {
    for diameter in [0.5, 5.0, 60.0] {
        let found = mates(&item(&disc(60.0)), &item(&disc(diameter)), 1.0, 3);
        assert_eq!(found.len(), 3);
        for mate in found {
            assert!((mate.pose.x.hypot(mate.pose.y) - (31.0 + diameter / 2.0)).abs() < 0.05, "{mate:?}");
        }
    }
}

#[test]
fn waste_is_the_room_within_the_hull() {
    let ell = polygon(&[[0.0, 0.0], [100.0, 0.0], [100.0, 40.0], [40.0, 40.0], [40.0, 100.0], [0.0, 100.0]]);
    let best = &mates(&item(&ell), &item(&Shape::rectangle(50.0, 50.0)), 0.0, 1)[0];
    // The square sits in the corner, and leaves a triangle of 10 by 50 on each side.
    assert!((best.waste - 500.0).abs() < 2.0 && (best.contact - 100.0).abs() < 8.0, "{best:?}");
}

#[test]
fn rotation_rules_bind_only_when_both_parts_have_them() {
    let mut rng = Rng::with_seed(3);
    let [a, b] = jigsaw(&mut rng, 0.0);
    let mut a = item(&a);
    let mut b = item(&b.placed(&Pose { rotation: -30.0, ..Pose::default() }));
    b.rotation = Rotation::Listed(vec![0.0, 180.0]);
    assert!((mates(&a, &b, 0.0, 1)[0].pose.rotation - 30.0).abs() < 0.1);
    a.rotation = Rotation::Listed(vec![0.0]);
    assert!(mates(&a, &b, 0.0, 5).iter().all(|mate| b.rotation.allows(mate.pose.rotation)));
    a.rotation = Rotation::Listed(vec![0.0, 150.0]);
    assert_eq!(mates(&a, &b, 0.0, 1)[0].pose.rotation, 30.0);
}

#[test]
fn a_mirrored_mate_needs_either_part_to_allow_it() {
    let flip = Pose { mirror: true, rotation: 40.0, ..Pose::default() };
    let [a, b] = jigsaw(&mut Rng::with_seed(4), 0.0);
    for (mirror_a, mirror_b) in [(false, false), (true, false), (false, true)] {
        let mut a = item(&a);
        let mut b = item(&b.placed(&flip));
        a.mirror = mirror_a;
        b.mirror = mirror_b;
        let found = mates(&a, &b, 0.0, 3);
        if mirror_a || mirror_b {
            assert!(apart(&b.shape, &found[0].pose, &flip.inverse()) < 0.3)
        } else {
            assert!(found.iter().all(|mate| !mate.pose.mirror))
        }
    }
}

#[test]
fn a_hole_is_a_contour_to_mate_with() {
    let plate = item(&bored_plate(100.0));
    let is_centred = |pose: Pose| pose.x.hypot(pose.y) < 1.0;
    assert!(is_centred(mates(&plate, &item(&disc(87.0)), 6.0, 1)[0].pose));
    assert!(is_centred(mates(&item(&disc(87.0)), &plate, 6.0, 1)[0].pose));
    assert!(!mates(&plate, &item(&disc(89.0)), 6.0, 5).iter().any(|mate| is_centred(mate.pose)));
}

#[test]
fn odd_input_gives_no_mate_or_a_clear_one() {
    let square = item(&Shape::rectangle(10.0, 10.0));
    assert!(mates(&square, &item(&polygon(&[[0.0, 0.0], [5.0, 0.0]])), 0.0, 3).is_empty());
    assert!(mates(&square, &square, f64::NAN, 3).is_empty());
    assert!(mates(&square, &square, 0.0, 0).is_empty());
    for (other, gap) in [(Shape::rectangle(1e5, 0.1), 0.0), (disc(0.05), 0.0), (disc(1e5), 1.0), (disc(5.0), 1e4)] {
        for mate in mates(&square, &item(&other), gap, 3) {
            let placed = Solid::new(&other.placed(&mate.pose));
            assert_eq!(Solid::new(&square.shape).conflict(&placed, gap, TOLERANCE), None);
        }
    }
}
