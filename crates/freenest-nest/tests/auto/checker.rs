//! The exact check, on planted faults.

use super::*;
use freenest_geometry::{Pose, Rect};
use freenest_nest::{Fault, Margin, Placement, Sheet};

#[test]
fn each_planted_fault_is_found() {
    let mut stock = only(1, sheet(400.0, 200.0));
    stock.margin = Margin::Uniform(10.0);
    stock.keep_out = vec![Rect::new(300.0, 0.0, 400.0, 50.0)];
    let mut problem =
        problem(vec![Item::new(ring(180.0, 100.0), 1), listed(Item::new(disc(80.0), 1), &[0.0])], stock, 5.0);
    let judge = |problem: &Problem, insert: Pose, repeat: usize| {
        let mut layout = Layout::default();
        layout.sheets.push(Sheet::new(
            0,
            vec![Placement::new(0, Pose::shift(Point::new(100.0, 100.0))), Placement::new(1, insert)],
        ));
        layout.sheets[0].repeat = repeat;
        check(problem, &layout)
    };
    let at = |x: f64, y: f64| Pose::shift(Point::new(x, y));
    for good in [at(105.0, 100.0), at(235.0, 100.0), at(350.0, 95.0)] {
        assert_eq!(judge(&problem, good, 1), Ok(()));
    }
    for close in [at(105.004, 100.0), at(234.996, 100.0)] {
        assert!(matches!(judge(&problem, close, 1), Err(Fault::TooClose { .. })));
    }
    for off in [at(350.004, 100.0), at(350.0, 94.996)] {
        assert!(matches!(judge(&problem, off, 1), Err(Fault::OffStock { .. })));
    }
    for turned in [Pose { rotation: 1.0, ..at(240.0, 100.0) }, Pose { mirror: true, ..at(240.0, 100.0) }] {
        assert!(matches!(judge(&problem, turned, 1), Err(Fault::ForbiddenPose { .. })));
    }
    assert!(matches!(judge(&problem, at(f64::NAN, 0.0), 1), Err(Fault::Malformed { .. })));
    assert!(matches!(judge(&problem, at(240.0, 100.0), 2), Err(Fault::WrongCount { .. })));
    for item in &mut problem.items {
        item.quantity = freenest_nest::Quantity::Exactly(2);
    }
    assert!(matches!(judge(&problem, at(240.0, 100.0), 2), Err(Fault::StockOverdrawn { .. })));
    problem.part_in_part = false;
    assert!(matches!(judge(&problem, at(100.0, 100.0), 2), Err(Fault::TooClose { .. })));
}
