//! Hub and spoke, and the trial baseline. Every layout is held to the exact check.

use crate::shapes::{blob, bored_plate, disc, jigsaw, polygon, random_pose};
use fastrand::Rng;
use freenest_geometry::{Contour, Point, Pose, Rect, Shape};
use freenest_nest::{
    Budget, Item, Layout, Margin, Method, Options, Problem, Quantity, Reason, Rotation, Stock, StockForm,
};
use std::sync::atomic::Ordering;

const TRIAL: Method = Method::Trial { step: 15.0 };

fn nest_with(problem: &Problem, method: Method, mut options: Options) -> Layout {
    options.method = method;
    let layout = freenest_nest::nest(problem, &options, &|_| {}).unwrap();
    freenest_nest::check(problem, &layout).unwrap();
    layout
}

fn nest(problem: &Problem, method: Method) -> Layout {
    nest_with(problem, method, Options::default())
}

fn both(problem: &Problem) -> [Layout; 2] {
    [Method::CodeMatch, TRIAL].map(|method| nest(problem, method))
}

fn sheets(length: f64, width: f64, quantity: Option<usize>) -> Stock {
    let mut stock = Stock::new(StockForm::Sheet { length, width });
    stock.quantity = quantity;
    stock
}

fn panels(length: f64, width: f64, count: usize) -> Item {
    Item::new(Shape::rectangle(length, width), count)
}

fn blobs(rng: &mut Rng, types: usize, copies: usize) -> Vec<Item> {
    let mut item = || {
        let radius = 15.0 + 45.0 * rng.f64().powi(2);
        Item::new(blob(rng, radius), copies)
    };
    (0..types).map(|_| item()).collect()
}

fn pieces(layout: &Layout) -> usize {
    layout.sheets.iter().map(|sheet| sheet.repeat).sum()
}

fn unplaced(layout: &Layout) -> Vec<(usize, usize, Reason)> {
    layout.unplaced.iter().map(|it| (it.item, it.count, it.reason)).collect()
}

#[test]
fn code_match_is_denser_than_trial_on_pieces_that_fit_together() {
    let mut rng = Rng::with_seed(1);
    let halves: Vec<Shape> = (0..8).flat_map(|_| jigsaw(&mut rng, 0.0)).collect();
    let items = halves.iter().map(|half| Item::new(half.placed(&random_pose(&mut rng)), 2)).collect();
    let problem = Problem::new(items, vec![sheets(700.0, 500.0, Some(1))]);
    let [matched, tried] = both(&problem).map(|layout| layout.sheets[0].part_area(&problem));
    assert!(matched > tried, "{matched} against {tried}");
}

#[test]
fn trial_takes_only_its_steps_and_lies_as_low_as_it_can() {
    let problem = Problem::new(vec![panels(100.0, 30.0, 1)], vec![sheets(500.0, 500.0, None)]);
    assert!((nest(&problem, TRIAL).sheets[0].used_length(&problem) - 30.0).abs() < 0.01);
    let problem = Problem::new(blobs(&mut Rng::with_seed(2), 10, 1), problem.stocks);
    let steps = Rotation::Listed((0..8).map(|k| f64::from(k) * 45.0).collect());
    let layout = nest(&problem, Method::Trial { step: 45.0 });
    assert!(layout.sheets[0].placements.iter().all(|placed| steps.allows(placed.pose.rotation)));
}

#[test]
fn a_cluster_is_turned_as_a_whole_to_stay_on_a_round_blank() {
    // Two halves of a disc. With either against the rim at random, the other fits only if they meet exactly.
    let mut rng = Rng::with_seed(3);
    let half = Shape::from(Contour { vertices: vec![[50.0, 0.0, 1.0].into(), [-50.0, 0.0, 0.0].into()], closed: true });
    let items = (0..2).map(|_| Item::new(half.placed(&random_pose(&mut rng)), 1)).collect();
    assert_eq!(pieces(&nest(&Problem::new(items, vec![Stock::new(StockForm::disc(100.5))]), Method::CodeMatch)), 1);
}

#[test]
fn random_problems_keep_every_rule_and_repeat_exactly() {
    let mut rng = Rng::with_seed(4);
    for round in 0..16 {
        let remnant = Contour::polygon(
            [[0.0, 0.0], [500.0, 0.0], [500.0, 200.0], [250.0, 230.0], [220.0, 400.0], [0.0, 400.0]].map(Point::from),
        );
        let mut stock = Stock::new(match round % 4 {
            0 => StockForm::Sheet { length: 400.0, width: 300.0 },
            1 => StockForm::Roll { width: 250.0 },
            2 => StockForm::disc(400.0),
            _ => StockForm::Irregular(Shape::new(remnant, vec![Contour::circle(Point::new(120.0, 250.0), 25.0)])),
        });
        stock.margin =
            if rng.bool() { Margin::Uniform(12.0 * rng.f64()) } else { Margin::Sides([20.0, 0.0, 3.0, 9.0]) };
        stock.keep_out = vec![Rect::new(0.0, 0.0, 60.0, 40.0), Rect::new(200.0, 100.0, 203.0, 102.0)];
        let mut problem = Problem::new(blobs(&mut rng, 6, 3), vec![stock]);
        problem.items.push(Item::new(bored_plate(100.0), 1));
        problem.gap = [0.0, 3.0, 8.0][round % 3];
        problem.part_in_part = rng.bool();
        for item in &mut problem.items {
            let rules = [Rotation::Free, Rotation::Listed(vec![0.0]), Rotation::Listed(vec![10.0, 190.0, -90.0])];
            item.rotation = rules[rng.usize(..3)].clone();
            item.mirror = rng.bool();
            item.allowance = if rng.bool() { 0.0 } else { 0.5 };
        }
        let layouts = both(&problem);
        assert!(layouts.iter().all(|layout| layout.placed() == 19), "round {round}");
        assert_eq!(layouts[0], nest(&problem, Method::CodeMatch));
    }
}

#[test]
fn hundreds_of_parts_fill_several_sheets() {
    let mut problem = Problem::new(blobs(&mut Rng::with_seed(5), 30, 10), vec![sheets(700.0, 500.0, None)]);
    problem.gap = 2.0;
    let layout = nest(&problem, Method::CodeMatch);
    assert!(layout.unplaced.is_empty() && pieces(&layout) > 2);
    assert!(layout.density(&problem) > 0.65, "{}", layout.density(&problem));
}

#[test]
fn spikes_keep_their_clearance() {
    let star =
        Contour::polygon((0..14).map(|k| Point::from_angle(f64::from(k) * 0.4488) * [60.0, 6.0][k as usize % 2]));
    for gap in [0.0, 3.0] {
        let mut problem = Problem::new(vec![Item::new(star.clone().into(), 4)], vec![sheets(300.0, 200.0, None)]);
        problem.gap = gap;
        assert_eq!(both(&problem).map(|layout| (pieces(&layout), layout.placed())), [(1, 4); 2]);
    }
}

#[test]
fn four_panels_fill_one_sheet_exactly() {
    let problem = Problem::new(vec![panels(610.0, 1220.0, 4)], vec![sheets(2440.0, 1220.0, None)]);
    assert_eq!(both(&problem).map(|layout| pieces(&layout)), [1, 1]);
}

#[test]
fn only_the_smaller_disc_goes_in_the_bore() {
    for (diameter, part_in_part, sheets_needed) in [(87.0, true, 1), (89.0, true, 2), (87.0, false, 2)] {
        let items = vec![Item::new(bored_plate(100.0), 1), Item::new(disc(diameter), 1)];
        let mut problem = Problem::new(items, vec![sheets(150.0, 150.0, None)]);
        problem.gap = 6.0;
        problem.part_in_part = part_in_part;
        assert_eq!(both(&problem).map(|layout| pieces(&layout)), [sheets_needed; 2]);
    }
}

#[test]
fn a_diagonal_part_is_placed_and_a_large_one_named() {
    let items = vec![panels(470.0, 20.0, 1), panels(600.0, 20.0, 2), panels(50.0, 50.0, 3)];
    for stock in [sheets(400.0, 300.0, None), sheets(400.0, 300.0, Some(1))] {
        for layout in both(&Problem::new(items.clone(), vec![stock])) {
            assert_eq!((layout.placed(), unplaced(&layout)), (4, vec![(1, 2, Reason::TooLarge)]));
        }
    }
    let roll = Problem::new(
        vec![panels(200.0, 200.0, 1), panels(90.0, 700.0, 5)],
        vec![Stock::new(StockForm::Roll { width: 100.0 })],
    );
    assert!(both(&roll).iter().all(|layout| unplaced(layout) == [(0, 1, Reason::TooLarge)] && pieces(layout) == 1));
}

#[test]
fn squares_take_three_sheets() {
    let mut problem = Problem::new(vec![panels(584.2, 584.2, 20)], vec![sheets(2438.4, 1219.2, None)]);
    problem.gap = 6.0;
    assert_eq!(both(&problem).map(|layout| pieces(&layout)), [3, 3]);
}

#[test]
fn the_cheaper_total_wins() {
    let mut large = sheets(410.0, 210.0, None);
    let mut small = sheets(210.0, 210.0, None);
    // Eight parts on a large sheet, or four on a small one.
    large.cost = Some(10.0);
    small.cost = Some(6.0);
    for (count, least) in [(4, 6.0), (8, 10.0), (11, 16.0), (15, 20.0)] {
        let problem = Problem::new(vec![panels(100.0, 100.0, count)], vec![large.clone(), small.clone()]);
        for layout in both(&problem) {
            let cost = |sheet: &freenest_nest::Sheet| problem.stocks[sheet.stock].cost_at(0.0) * sheet.repeat as f64;
            assert_eq!(layout.sheets.iter().map(cost).sum::<f64>(), least);
        }
    }
}

#[test]
fn priority_decides_when_stock_runs_short() {
    let mut items = vec![panels(190.0, 190.0, 1), panels(90.0, 90.0, 3)];
    let stocks = vec![sheets(200.0, 200.0, Some(1))];
    assert!(
        both(&Problem::new(items.clone(), stocks.clone()))
            .iter()
            .all(|it| unplaced(it) == [(1, 3, Reason::OutOfStock)])
    );
    items[1].priority = 1;
    assert!(both(&Problem::new(items, stocks)).iter().all(|layout| unplaced(layout) == [(0, 1, Reason::OutOfStock)]));
}

#[test]
fn fillers_take_the_room_left_and_no_more_stock() {
    let mut filler = panels(48.0, 48.0, 0);
    filler.quantity = Quantity::Fill;
    let ell = polygon(&[[0.0, 0.0], [200.0, 0.0], [200.0, 100.0], [100.0, 100.0], [100.0, 200.0], [0.0, 200.0]]);
    for stock in [sheets(200.0, 200.0, None), Stock::new(StockForm::Roll { width: 200.0 })] {
        let mut problem = Problem::new(vec![Item::new(ell.clone(), 1), filler.clone()], vec![stock]);
        problem.items[0].rotation = Rotation::Listed(vec![0.0]);
        assert_eq!(both(&problem).map(|layout| (pieces(&layout), layout.placed())), [(1, 5); 2]);
    }
    let alone = Problem::new(vec![filler], vec![sheets(200.0, 200.0, None)]);
    assert_eq!(both(&alone).map(|layout| layout.placed()), [16; 2]);
}

#[test]
fn a_cancelled_nest_accounts_for_every_part() {
    let problem = Problem::new(vec![panels(50.0, 50.0, 7)], vec![sheets(200.0, 200.0, None)]);
    for method in [Method::CodeMatch, TRIAL] {
        let options = Options::default();
        options.cancel.store(true, Ordering::Relaxed);
        assert_eq!(unplaced(&nest_with(&problem, method, options)), [(0, 7, Reason::Stopped)]);
    }
}

#[test]
fn parts_of_very_different_sizes_share_one_sheet() {
    let items = vec![panels(150.0, 90.0, 1), panels(100.0, 0.2, 3), Item::new(disc(2.0), 10), panels(0.5, 0.5, 5)];
    let problem = Problem::new(items, vec![sheets(200.0, 100.0, None)]);
    let layouts = [Method::CodeMatch, Method::Trial { step: 90.0 }].map(|method| nest(&problem, method));
    assert_eq!(layouts.map(|layout| (pieces(&layout), layout.placed())), [(1, 19); 2]);
}

#[test]
fn extreme_sizes_still_place_a_part_that_fits() {
    let plain = Problem::new(vec![panels(40.0, 30.0, 2), Item::new(disc(25.0), 1)], vec![sheets(200.0, 150.0, None)]);
    let changes: [fn(&mut Problem); 8] = [
        |problem| problem.gap = 1e3,
        |problem| problem.items[0].allowance = 50.0,
        |problem| problem.stocks[0].keep_out = vec![Rect::new(9.0, 9.0, 9.0, 9.0), Rect::new(100.0, -1e7, 1e7, 1e7)],
        |problem| problem.stocks[0] = sheets(1e5, 1e5, None),
        |problem| problem.stocks[0] = sheets(1e5, 31.0, None),
        |problem| problem.stocks[0] = Stock::new(StockForm::Roll { width: 1e5 }),
        |problem| problem.stocks[0] = sheets(40.0, 30.0, None),
        |problem| problem.items[1].shape = disc(0.01).placed(&Pose::shift(Point::new(1e7, -1e7))),
    ];
    for (index, change) in changes.iter().enumerate() {
        let mut problem = plain.clone();
        change(&mut problem);
        let placed = [Method::CodeMatch, Method::Trial { step: 90.0 }].map(|method| nest(&problem, method).placed());
        assert_eq!(placed, [3, 3], "change {index}");
    }
}

#[test]
fn a_margin_that_leaves_no_room_places_nothing() {
    let mut problem = Problem::new(vec![panels(5.0, 5.0, 2)], vec![sheets(100.0, 100.0, None)]);
    problem.stocks[0].margin = Margin::Uniform(60.0);
    assert!(both(&problem).iter().all(|layout| unplaced(layout) == [(0, 2, Reason::TooLarge)]));
}

#[test]
fn plates_of_5000_holes_nest() {
    let hole = |k: u32| Contour::circle(Point::new(f64::from(k % 100 + 1), f64::from(k / 100 + 1)) * 10.0, 2.0);
    let plate = Shape::new(Shape::rectangle(1010.0, 510.0).outer, (0..5000).map(hole).collect());
    let mut problem = Problem::new(vec![Item::new(plate, 2)], vec![sheets(1100.0, 1100.0, None)]);
    problem.gap = 3.0;
    assert_eq!(both(&problem).map(|layout| (pieces(&layout), layout.placed())), [(1, 2); 2]);
}

#[test]
fn auto_puts_a_cut_up_plate_back_together() {
    // A plate of 600 by 400, cut along wavy lines that die away at its edges.
    let warp = |at: Point| {
        let fade = |along: f64, extent: f64| (along * std::f64::consts::PI / extent).sin();
        let across = 14.0 * (at.y / 21.0 + at.x / 90.0).sin() * fade(at.x, 600.0);
        at + Point::new(across, 14.0 * (at.x / 17.0 + at.y / 70.0).sin() * fade(at.y, 400.0))
    };
    let mut rng = Rng::with_seed(6);
    let tile = |k: u32| {
        let origin = Point::new(f64::from(k % 4) * 150.0, f64::from(k / 4) * 400.0 / 3.0);
        let corners = Rect { min: origin, max: origin + Point::new(150.0, 400.0 / 3.0) }.corners();
        let point = |k: usize| warp(corners[k / 50].lerp(corners[(k / 50 + 1) % 4], (k % 50) as f64 / 50.0));
        let piece = Shape::from(Contour::polygon((0..200).map(point))).offset(-1.0).swap_remove(0);
        Item::new(piece.placed(&random_pose(&mut rng)), 1)
    };
    let mut problem = Problem::new((0..12).map(tile).collect(), vec![sheets(606.0, 406.0, None)]);
    problem.gap = 2.0;
    let mut options = Options::default();
    options.budget = Budget::Effort(1.0);
    options.threads = 1;
    assert_eq!(pieces(&nest_with(&problem, Method::Auto, options)), 1);
    assert_eq!(pieces(&nest(&problem, TRIAL)), 2);
}
