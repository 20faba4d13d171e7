//! Nesting from an earlier layout, and settling one that was changed by hand.

use crate::*;
use freenest_geometry::Pose;
use freenest_nest::{Cuts, Method, Placement, Sheet, faults, nest_from, settle};

fn from(problem: &Problem, start: &[Sheet], options: &Options) -> Layout {
    let layout = nest_from(problem, start, options, &|_, best| assert!(best().placed() > 0)).unwrap();
    check(problem, &layout).unwrap();
    layout
}

fn pin(item: usize, x: f64, y: f64) -> Placement {
    let mut placed = Placement::new(item, Pose::shift(Point::new(x, y)));
    placed.pinned = true;
    placed
}

fn mixed(stock: Stock) -> Problem {
    problem(
        vec![
            Item::new(star(5, 90.0, 45.0), 7),
            Item::new(Shape::rectangle(210.0, 120.0), 6),
            Item::new(ring(200.0, 120.0), 2),
        ],
        stock,
        5.0,
    )
}

#[test]
fn pins_stay_with_every_method_stock_and_kind_of_cut() {
    let stocks = [sheet(700.0, 500.0), roll(500.0), Stock::new(StockForm::disc(800.0))];
    for (round, stock) in stocks.iter().cycle().take(9).enumerate() {
        let mut problem = mixed(stock.clone());
        let mut options = options(0.15);
        match round / 3 {
            1 => options.method = Method::CodeMatch,
            2 if round == 6 => problem.cuts = Cuts::Guillotine { stages: None },
            2 => {
                for item in &mut problem.items {
                    item.kerf = Some(2.0);
                }
            }
            _ => {}
        }
        let pins = vec![pin(1, 250.0, 200.0)];
        let layout = from(&problem, &[Sheet::new(0, pins.clone())], &options);
        let first = &layout.sheets[0].placements;
        assert_eq!(first.iter().copied().filter(|placed| placed.pinned).collect::<Vec<_>>(), pins, "round {round}");
        assert!(first.len() > 2 && layout.placed() == 15, "round {round}: {}", first.len());
        if round < 7 {
            assert_apart(&problem, &layout);
        }
    }
}

#[test]
fn resuming_is_never_worse_and_improves_a_poor_start() {
    let problem = mixed(roll(500.0));
    let mut layout = solve(&problem, 0.0);
    let poor = layout.density(&problem);
    for effort in [0.3, 0.0, 0.05] {
        let next = from(&problem, &layout.sheets, &options(effort));
        assert!(next.density(&problem) >= layout.density(&problem));
        assert!(next.sheets[0].placements.iter().all(|placed| !placed.pinned));
        layout = next;
    }
    assert!(layout.density(&problem) > poor + 0.03);
}

#[test]
fn a_listener_sees_nothing_worse_than_the_start() {
    let problem = mixed(sheet(700.0, 500.0));
    let start = solve(&problem, 0.3);
    let densities = std::sync::Mutex::new(Vec::new());
    let listener = |_, best: &dyn Fn() -> Layout| densities.lock().unwrap().push(best().density(&problem));
    nest_from(&problem, &start.sheets, &options(0.1), &listener).unwrap();
    let densities = densities.into_inner().unwrap();
    assert!(!densities.is_empty() && densities.iter().all(|&density| density >= start.density(&problem)));
}

#[test]
fn a_new_part_takes_room_on_a_full_sheet_only_to_save_one() {
    let tile = |side: f64| Item::new(Shape::rectangle(side, 400.0), 1);
    let start = [0, 1].map(|item| Sheet::new(0, vec![pin(item, 0.0, 0.0)]));
    for (side, counts) in [(100.0, [1, 2]), (250.0, [2, 1])] {
        let problem = problem(vec![tile(700.0), tile(850.0), tile(side)], sheet(1000.0, 400.0), 0.0);
        assert_eq!(
            from(&problem, &start, &options(0.1)).sheets.iter().map(|sheet| sheet.placements.len()).collect::<Vec<_>>(),
            counts
        );
    }
}

#[test]
fn every_fault_is_listed_and_settling_moves_only_what_it_must() {
    let problem = problem(vec![Item::new(disc(100.0), 5)], sheet(1000.0, 400.0), 5.0);
    let loose = |x, y| Placement::new(0, Pose::shift(Point::new(x, y)));
    let sheet =
        Sheet::new(0, vec![pin(0, 100.0, 100.0), loose(170.0, 100.0), loose(980.0, 200.0), loose(600.0, 200.0)]);
    let listed: Vec<Vec<usize>> = faults(&problem, &sheet, 0).into_iter().map(|flaw| flaw.placements).collect();
    assert_eq!(listed, [vec![0, 1], vec![2]]);

    let settled = settle(&problem, &sheet);
    assert!(faults(&problem, &settled, 0).is_empty());
    let moved = |index: usize| {
        sheet.placements[index].pose.apply(Point::ZERO).distance(settled.placements[index].pose.apply(Point::ZERO))
    };
    assert_eq!([moved(0), moved(3)], [0.0; 2]);
    assert!((35.0..70.0).contains(&moved(1)) && (29.9..40.0).contains(&moved(2)), "{} {}", moved(1), moved(2));

    let crowded = Sheet::new(0, (0..60).map(|step| loose(60.0 + 10.0 * f64::from(step), 200.0)).collect());
    let settled = settle(&problem, &crowded);
    assert!(faults(&problem, &settled, 0).is_empty() && (18..40).contains(&settled.placements.len()));
}
