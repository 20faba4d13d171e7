//! Short stock, fillers, remnants, large orders and the budget.

use super::*;
use freenest_geometry::Rect;
use freenest_nest::{Margin, NestError, Quantity, Reason};
use std::sync::atomic::Ordering;

#[test]
fn the_higher_priority_is_placed_when_stock_runs_short() {
    let mut items = vec![Item::new(Shape::rectangle(190.0, 190.0), 2), Item::new(disc(90.0), 4)];
    items[1].priority = 1;
    let layout = solve(&problem(items, only(1, sheet(400.0, 200.0)), 2.0), 0.1);
    assert_eq!((count(&layout, 0), count(&layout, 1)), (1, 4));
    assert_eq!((layout.unplaced[0].item, layout.unplaced[0].reason), (0, Reason::OutOfStock));
}

#[test]
fn fillers_take_the_room_left_and_no_new_sheet() {
    let mut items = vec![Item::new(Shape::rectangle(300.0, 300.0), 3), Item::new(disc(98.0), 0)];
    items[1].quantity = Quantity::Fill;
    let mut problem = problem(items, sheet(700.0, 300.0), 0.0);
    let layout = solve(&problem, 0.2);
    assert_eq!((pieces(&layout), count(&layout, 0)), (2, 3));
    assert!(count(&layout, 1) >= 3 + 12, "{}", count(&layout, 1));

    problem.items.remove(0);
    let alone = solve(&problem, 0.1);
    assert!(pieces(&alone) == 1 && alone.placed() >= 21, "{}", alone.placed());
}

#[test]
fn parts_go_round_the_holes_and_knots_of_a_remnant() {
    use geo::{Contains, Distance, Euclidean};
    let outline =
        polygon(&[[0.0, 0.0], [900.0, 0.0], [900.0, 600.0], [500.0, 600.0], [420.0, 260.0], [0.0, 200.0]]).outer;
    let remnant = Shape::new(outline, vec![Contour::circle(Point::new(700.0, 400.0), 70.0)]);
    let mut stock = only(1, Stock::new(StockForm::Irregular(remnant.clone())));
    stock.margin = Margin::Uniform(8.0);
    stock.keep_out = vec![Rect::new(200.0, 80.0, 240.0, 120.0)];
    let problem =
        problem(vec![Item::new(star(4, 70.0, 45.0), 12), Item::new(Shape::rectangle(520.0, 60.0), 1)], stock, 5.0);
    let layout = solve(&problem, 0.2);
    let remnant = remnant.to_polygon(0.002);
    assert_eq!(layout.placed(), 13);
    for part in polygons(&problem, &layout.sheets[0]) {
        let mut edges = remnant.interiors().iter().chain([remnant.exterior()]);
        assert!(remnant.contains(&part) && edges.all(|edge| Euclidean.distance(edge, part.exterior()) > 7.99));
    }
}

#[test]
fn many_copies_lie_in_a_lattice_on_repeated_sheets() {
    let problem = problem(
        vec![Item::new(polygon(&[[0.0, 0.0], [100.0, 0.0], [30.0, 60.0]]), 20_000)],
        sheet(2000.0, 1000.0),
        0.0,
    );
    let layout = solve(&problem, 0.5);
    assert!(
        layout.sheets.len() <= 6 && layout.density(&problem) > 0.9,
        "{} at {}",
        layout.sheets.len(),
        layout.density(&problem)
    );
}

#[test]
fn the_same_effort_gives_the_same_layout_and_another_seed_does_not() {
    let problem = problem(
        vec![Item::new(star(5, 80.0, 45.0), 13), Item::new(ring(150.0, 110.0), 5), Item::new(disc(60.0), 9)],
        sheet(500.0, 400.0),
        3.0,
    );
    let first = solve(&problem, 0.15);
    let mut reseeded = options(0.15);
    reseeded.seed = 2;
    assert_eq!(first, solve(&problem, 0.15));
    assert_ne!(first, nest(&problem, &reseeded, &|_| {}).unwrap());
}

#[test]
fn cancelling_gives_the_best_layout_so_far() {
    let problem = problem(vec![Item::new(star(5, 80.0, 45.0), 30)], sheet(500.0, 400.0), 3.0);
    let options = options(1e6);
    let reports = std::sync::Mutex::new(Vec::new());
    let on_progress = |progress| {
        reports.lock().unwrap().push(progress);
        options.cancel.store(reports.lock().unwrap().len() >= 2, Ordering::Relaxed);
    };
    let layout = nest(&problem, &options, &on_progress).unwrap();
    let reports = reports.lock().unwrap();
    assert!(reports.iter().all(|progress| progress.placed == 30) && layout.placed() == 30);
    // Exact contact comes after the last report, and can only gain.
    assert!((-1e-9..0.01).contains(&(layout.density(&problem) - reports[reports.len() - 1].density)));
}

#[test]
fn nonsense_is_refused_and_an_empty_order_is_not() {
    let square = || vec![Item::new(Shape::rectangle(10.0, 10.0), 1)];
    let flat = vec![Item::new(Shape::rectangle(10.0, 0.0), 1)];
    for bad in
        [problem(square(), roll(f64::NAN), 0.0), problem(square(), roll(50.0), -1.0), problem(flat, roll(50.0), 0.0)]
    {
        assert!(matches!(nest(&bad, &options(0.0), &|_| {}), Err(NestError::Invalid(_))));
    }
    assert_eq!(solve(&problem(Vec::new(), roll(50.0), 0.0), 1e6), Layout::default());
    assert_eq!(solve(&Problem::new(square(), Vec::new()), 1e6).unplaced.len(), 1);
}
