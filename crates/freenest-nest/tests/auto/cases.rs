//! Nests that users of other programs report as going wrong.

use super::*;
use freenest_geometry::{Pose, Rect};
use freenest_nest::{Margin, Reason, Unplaced};

#[test]
fn thin_spikes_keep_their_clearance() {
    for gap in [0.0, 3.0] {
        let problem =
            problem(vec![Item::new(star(5, 100.0, 9.0), 8), Item::new(star(3, 140.0, 4.0), 6)], roll(420.0), gap);
        let layout = solve(&problem, 0.2);
        assert_apart(&problem, &layout);
        assert!(layout.sheets[0].used_length(&problem) < 800.0, "their boxes alone would take 1300");
    }
}

#[test]
fn a_comb_nests_at_every_gap() {
    let tooth = |x: f64| [[x, 60.0], [x - 10.0, 60.0], [x - 10.0, 15.0], [x - 14.0, 15.0]];
    let teeth = [80.0, 66.0, 52.0, 38.0, 24.0].into_iter().flat_map(tooth);
    let comb = polygon(
        &[[0.0, 0.0], [80.0, 0.0]].into_iter().chain(teeth).chain([[10.0, 60.0], [0.0, 60.0]]).collect::<Vec<_>>(),
    );
    for gap in [0.0, 1.0, 2.0, 3.999, 4.0, 4.001, 8.0, 12.0] {
        let items = vec![Item::new(comb.clone(), 5), Item::new(Shape::rectangle(40.0, 3.0), 4)];
        let problem = problem(items, sheet(400.0, 200.0), gap);
        let layout = solve(&problem, 0.04);
        assert_apart(&problem, &layout);
        assert_eq!((layout.placed(), pieces(&layout)), (9, 1), "gap {gap}");
    }
}

#[test]
fn panels_that_tile_a_sheet_take_one_and_the_search_stops() {
    let problem = problem(vec![Item::new(Shape::rectangle(610.0, 1220.0), 4)], sheet(2440.0, 1220.0), 0.0);
    assert_eq!(pieces(&solve(&problem, 1e6)), 1);
}

#[test]
fn unequal_rectangles_tile_a_sheet_as_a_pinwheel() {
    let sizes = [[700.0, 250.0], [300.0, 420.0], [640.0, 180.0], [360.0, 350.0], [340.0, 170.0]];
    let problem = problem(sizes.map(|[x, y]| Item::new(Shape::rectangle(x, y), 1)).to_vec(), sheet(1000.0, 600.0), 0.0);
    assert_eq!(pieces(&solve(&problem, 0.5)), 1);
}

#[test]
fn a_tiled_sheet_and_a_full_width_part_survive_among_curved_parts() {
    let items = vec![
        Item::new(Shape::rectangle(500.0, 300.0), 4),
        Item::new(polygon(&[[0.0, 0.0], [500.0, 0.0], [100.0, 600.0], [0.0, 600.0]]), 2),
        Item::new(disc(150.0), 6),
    ];
    assert_eq!(pieces(&solve(&problem(items, sheet(1000.0, 600.0), 0.0), 0.3)), 2);
}

#[test]
fn discs_fill_their_circle_and_slats_pair_up() {
    let blank = only(1, Stock::new(StockForm::disc(50.0 * 4.864 * 1.01)));
    assert_eq!(solve(&problem(vec![Item::new(disc(50.0), 19)], blank, 0.0), 1.0).placed(), 19);

    let slat = polygon(&[[0.0, 0.0], [80.0, 0.0], [50.0, 600.0], [30.0, 600.0]]);
    let problem = problem(vec![listed(Item::new(slat, 20), &[0.0, 180.0])], roll(610.0), 0.0);
    assert!(solve(&problem, 0.2).sheets[0].used_length(&problem) < 1060.0, "head to tail takes 1030, in a row 1600");
}

#[test]
fn only_the_disc_that_keeps_its_gap_goes_in_the_bore() {
    let is_inside = |diameter: f64, part_in_part: bool| {
        let mut problem =
            problem(vec![Item::new(ring(160.0, 100.0), 1), Item::new(disc(diameter), 1)], roll(170.0), 6.0);
        problem.part_in_part = part_in_part;
        solve(&problem, 0.05).sheets[0].used_length(&problem) < 161.0
    };
    assert!(is_inside(87.0, true) && is_inside(87.99, true) && is_inside(40.0, true));
    assert!(!is_inside(89.0, true) && !is_inside(88.02, true) && !is_inside(40.0, false));
}

#[test]
fn a_turned_square_goes_in_a_window_with_almost_nothing_to_spare() {
    let turned = Pose { rotation: 31.0, x: 90.0, y: 30.0, ..Pose::default() };
    let frame =
        Shape::new(Shape::rectangle(220.0, 220.0).outer, vec![Shape::rectangle(110.02, 90.02).outer.placed(&turned)]);
    let items = vec![Item::new(frame, 3), Item::new(Shape::rectangle(80.0, 100.0), 3)];
    let problem = problem(items, sheet(220.0, 220.0), 5.0);
    let layout = solve(&problem, 0.05);
    assert_eq!((layout.sheets.len(), layout.sheets[0].repeat, layout.placed()), (1, 3, 6));
}

#[test]
fn a_diagonal_part_is_placed_and_one_too_long_is_named() {
    // A bar w wide fits the diagonal of a square of side s if its length is at most s * sqrt(2) - w.
    let longest = 1000.0 * 2f64.sqrt() - 40.0;
    let bars = [longest - 0.01, longest + 0.05].map(|length| Item::new(Shape::rectangle(length, 40.0), 1));
    let layout =
        solve(&problem([bars.to_vec(), vec![Item::new(disc(200.0), 6)]].concat(), sheet(1000.0, 1000.0), 4.0), 0.1);
    assert_eq!((count(&layout, 0), count(&layout, 2), pieces(&layout)), (1, 6, 1));
    assert!(matches!(layout.unplaced[..], [Unplaced { item: 1, count: 1, reason: Reason::TooLarge, .. }]));
}

#[test]
fn twenty_squares_take_three_sheets() {
    let problem = problem(vec![Item::new(Shape::rectangle(584.2, 584.2), 20)], sheet(2438.4, 1219.2), 6.35);
    let layout = solve(&problem, 0.1);
    assert_eq!(
        layout.sheets.iter().map(|sheet| (sheet.repeat, sheet.placements.len())).collect::<Vec<_>>(),
        [(2, 8), (1, 4)]
    );
    let last_length = 20.0 * 590.55f64.powi(2) / 1225.55 - 2.0 * 2444.75 - 6.35;
    assert!((freenest_nest::lower_bound(&problem).unwrap() - 2.0 - last_length / 2438.4).abs() < 1e-3);
}

#[test]
fn each_part_keeps_its_own_rules() {
    let handed = polygon(&[[0.0, 0.0], [200.0, 0.0], [0.0, 120.0]]);
    let mut items = vec![
        listed(Item::new(Shape::rectangle(300.0, 110.0), 3), &[0.0, 180.0]),
        Item::new(polygon(&[[0.0, 0.0], [90.0, 0.0], [20.0, 40.0]]), 8),
        listed(Item::new(handed.clone(), 6), &[0.0]),
        listed(Item::new(handed, 6), &[0.0]),
    ];
    items[2].mirror = true;
    let layout = solve(&problem(items, roll(370.0), 2.0), 0.3);
    let poses = |item: usize| layout.sheets[0].placements.iter().filter(move |p| p.item == item).map(|p| p.pose);
    assert!(poses(0).all(|pose| [0.0, 180.0].contains(&pose.rotation) && !pose.mirror));
    assert!(poses(1).any(|pose| pose.rotation % 90.0 != 0.0));
    assert!(poses(2).any(|pose| pose.mirror) && poses(2).chain(poses(3)).all(|pose| pose.rotation == 0.0));
    assert!(poses(3).all(|pose| !pose.mirror));
}

#[test]
fn margins_and_clamps_hold_whatever_the_gap() {
    use geo::{BoundingRect, Distance, Euclidean};
    let clamps = [Rect::new(0.0, 0.0, 120.0, 60.0), Rect::new(150.0, 330.0, 230.0, 400.0)];
    for (margin, gap) in
        [(Margin::Uniform(25.0), 4.0), (Margin::Uniform(2.0), 16.0), (Margin::Sides([30.0, 0.0, 5.0, 12.0]), 6.0)]
    {
        let mut stock = sheet(500.0, 400.0);
        stock.margin = margin;
        stock.keep_out = clamps.to_vec();
        let problem = problem(vec![Item::new(star(5, 60.0, 35.0), 14), Item::new(disc(70.0), 14)], stock, gap);
        let (layout, [left, bottom, right, top]) = (solve(&problem, 0.1), margin.sides());
        assert_apart(&problem, &layout);
        let parts: Vec<geo::Polygon> = layout.sheets.iter().flat_map(|sheet| polygons(&problem, sheet)).collect();
        let all = Rect::around(
            parts.iter().map(|p| p.bounding_rect().unwrap()).flat_map(|b| [b.min().into(), b.max().into()]),
        );
        assert!(Rect::new(left, bottom, 500.0 - right, 400.0 - top).grown(0.005).contains_rect(all));
        assert!(all.min.x < left + 1.0 && all.min.y < bottom + 1.0, "the gap is not added to the margin");
        for clamp in clamps.map(|clamp| geo::Rect::new(clamp.min, clamp.max)) {
            assert!(parts.iter().all(|part| Euclidean.distance(part, &clamp) > gap - 0.005));
        }
    }
}

#[test]
fn the_cheaper_total_wins() {
    let total = |parts: usize, prices: [f64; 2]| {
        let mut problem =
            Problem::new(vec![Item::new(disc(95.0), parts)], vec![sheet(300.0, 100.0), sheet(200.0, 100.0)]);
        (problem.stocks[0].cost, problem.stocks[1].cost) = (Some(prices[0]), Some(prices[1]));
        solve(&problem, 0.03).sheets.iter().map(|sheet| sheet.repeat as f64 * prices[sheet.stock]).sum::<f64>()
    };
    for (parts, prices) in
        [4, 7, 2, 31].into_iter().flat_map(|parts| [[90.0, 65.0], [90.0, 50.0], [60.0, 65.0]].map(|p| (parts, p)))
    {
        let mix = |large: usize| {
            large as f64 * prices[0] + usize::div_ceil(usize::saturating_sub(parts, 3 * large), 2) as f64 * prices[1]
        };
        assert_eq!(total(parts, prices), (0..=parts).map(mix).fold(f64::MAX, f64::min), "{parts} parts at {prices:?}");
    }
}

#[test]
fn fine_outlines_give_a_full_nest_on_any_budget() {
    let blob = |radius: f64, lobes: f64| {
        let angles = (0..2000).map(|k| f64::from(k) * std::f64::consts::TAU / 2000.0);
        Shape::from(Contour::polygon(angles.map(|a| Point::from_angle(a) * radius * (1.0 + 0.2 * (lobes * a).sin()))))
    };
    let items =
        vec![Item::new(blob(260.0, 3.0), 5), Item::new(blob(50.0, 5.0), 20), Item::new(star(4, 60.0, 30.0), 34)];
    let problem = problem(items, sheet(2440.0, 1220.0), 5.0);
    let at_once = solve(&problem, 0.0);
    let searched = solve(&problem, 0.3);
    assert_eq!((at_once.placed(), searched.placed()), (59, 59));
    assert!(searched.sheets_used(&problem) < 0.8 * at_once.sheets_used(&problem));
}
