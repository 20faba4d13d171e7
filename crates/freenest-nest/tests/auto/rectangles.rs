//! Orders of rectangles, layouts for a saw, and large orders.

use super::*;
use fastrand::Rng;
use freenest_geometry::Rect;
use freenest_nest::{Cuts, Fault, Method, Quantity, SawCut, lower_bound};

fn panel(length: f64, width: f64, count: usize) -> Item {
    listed(Item::new(Shape::rectangle(length, width), count), &[0.0, 90.0])
}

/// Sheets of 1200 by 800, each cut into `pieces` at random, less a kerf of 4.
fn cut_up(sheets: usize, pieces: usize, rng: &mut Rng) -> Vec<Item> {
    let mut sizes = vec![[1204.0, 804.0]; sheets];
    while sizes.len() < sheets * pieces {
        sizes.sort_by(|a: &[f64; 2], b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])));
        let [a, b] = sizes.pop().unwrap();
        let part = (a.max(b) * (0.3 + 0.4 * rng.f64())).round();
        sizes.extend([[part, a.min(b)], [a.max(b) - part, a.min(b)]]);
    }
    sizes.into_iter().map(|[a, b]| panel(a - 4.0, b - 4.0, 1)).collect()
}

/// Makes the cuts on paper. Each must divide one whole piece, and every part must end as a piece of its own size.
fn assert_sawn(problem: &Problem, sheet: &freenest_nest::Sheet, cuts: &[SawCut]) {
    let mut pieces = vec![problem.stocks[sheet.stock].form.outline(sheet.used_length(problem)).bbox()];
    for cut in cuts {
        let kerf = Rect::around([cut.from, cut.to]).grown(problem.gap / 2.0);
        let is_across = cut.from.x == cut.to.x;
        let spans = |piece: &Rect| {
            let misfit = if is_across {
                (piece.min.y - cut.from.y).abs() + (piece.max.y - cut.to.y).abs()
            } else {
                (piece.min.x - cut.from.x).abs() + (piece.max.x - cut.to.x).abs()
            };
            misfit < 0.05 && piece.intersects(kerf.grown(-0.005))
        };
        let Rect { min, max } = pieces.swap_remove(pieces.iter().position(spans).expect("a cut from edge to edge"));
        let halves = if is_across {
            [Rect::new(min.x, min.y, kerf.min.x, max.y), Rect::new(kerf.max.x, min.y, max.x, max.y)]
        } else {
            [Rect::new(min.x, min.y, max.x, kerf.min.y), Rect::new(min.x, kerf.max.y, max.x, max.y)]
        };
        pieces.extend(halves.into_iter().filter(|half| half.width().min(half.height()) > 0.0));
    }
    for placed in &sheet.placements {
        let bbox = problem.items[placed.item].shape.placed(&placed.pose).bbox();
        assert!(
            pieces.iter().any(|piece| piece.min.distance(bbox.min) + piece.max.distance(bbox.max) < 0.05),
            "{bbox:?}"
        );
    }
}

#[test]
fn sheets_that_were_cut_up_are_put_together_again() {
    for seed in 0..3 {
        let problem = problem(cut_up(3, 5, &mut Rng::with_seed(seed)), sheet(1200.0, 800.0), 4.0);
        assert_eq!(pieces(&solve(&problem, 1.0)), 3, "seed {seed}");
    }
}

#[test]
fn a_pinwheel_needs_free_cuts() {
    let mut problem = problem(vec![panel(300.0, 200.0, 4), panel(100.0, 100.0, 1)], sheet(500.0, 500.0), 0.0);
    let free = solve(&problem, 0.2);
    assert_eq!(pieces(&free), 1);
    problem.cuts = Cuts::Guillotine { stages: None };
    assert_eq!(check(&problem, &free), Err(Fault::NotSawable { sheet: 0 }));
    assert_eq!(pieces(&solve(&problem, 0.05)), 2);
    let mut options = options(0.1);
    options.method = Method::CodeMatch;
    assert!(nest(&problem, &options, &|_| {}).is_err());
}

#[test]
fn a_saw_frees_every_part_within_its_stages() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let mut items: Vec<Item> =
            (0..8).map(|_| panel(f64::from(rng.u32(60..700)), f64::from(rng.u32(40..400)), rng.usize(1..5))).collect();
        items.push(Item::new(star(5, 120.0, 50.0), 2));
        if seed % 3 == 0 {
            items[0].quantity = Quantity::Fill;
        }
        let mut stock = if seed % 5 == 0 { roll(900.0) } else { sheet(1500.0, 900.0) };
        if seed % 7 < 2 {
            stock.keep_out.push(Rect::new(700.0, 0.0, 760.0, 50.0));
        }
        let mut problem = problem(items, stock, 3.2);
        let stages = [None, Some(1), Some(2), Some(3)][seed as usize % 4];
        problem.cuts = Cuts::Guillotine { stages };
        let layout = solve(&problem, 0.03);
        assert!(layout.unplaced.is_empty());
        for sheet in &layout.sheets {
            let cuts = sheet.saw_cuts(&problem).unwrap();
            assert!(cuts.iter().all(|cut| cut.is_trim || cut.stage <= stages.unwrap_or(usize::MAX)));
            assert_sawn(&problem, sheet, &cuts);
        }
    }
}

#[test]
fn more_stock_on_offer_is_never_dearer() {
    let priced = |mut stock: Stock, cost: f64| {
        stock.cost = Some(cost);
        stock
    };
    let wedge = polygon(&[[0.0, 0.0], [300.0, 0.0], [40.0, 200.0], [0.0, 200.0]]);
    for items in [vec![panel(400.0, 250.0, 9), panel(210.0, 130.0, 9)], vec![Item::new(wedge, 34)]] {
        let mut problem = problem(items, priced(sheet(1200.0, 800.0), 100.0), 4.0);
        let paid = |problem: &Problem| {
            let layout = solve(problem, 0.5);
            let cost: f64 =
                layout.sheets.iter().map(|sheet| sheet.repeat as f64 * problem.stocks[sheet.stock].cost.unwrap()).sum();
            let last = layout.sheets.last().unwrap();
            (cost, if last.stock == 0 { last.used_length(problem) } else { 1200.0 })
        };
        let (cost_alone, length_alone) = paid(&problem);
        for cost in [0.0, 5.0] {
            problem.stocks.truncate(1);
            problem.stocks.push(only(1, priced(sheet(500.0, 320.0), cost)));
            let (total, length) = paid(&problem);
            assert!(total <= cost_alone, "{total} for {cost_alone}");
            assert!(cost > 0.0 || length < length_alone, "{length} for {length_alone}");
        }
    }
}

#[test]
fn parts_with_room_to_spare_lie_square_and_discs_alike() {
    // This sets the length, so that no tilt can save any.
    let mut bar = Item::new(Shape::rectangle(850.0, 20.0), 1);
    bar.rotation = freenest_nest::Rotation::Listed(vec![0.0]);
    let items = vec![
        Item::new(Shape::rectangle(300.0, 110.0), 3),
        Item::new(disc(210.0), 4),
        Item::new(star(3, 90.0, 30.0), 3),
        bar,
    ];
    let problem = problem(items, sheet(1500.0, 500.0), 5.0);
    for seed in 1..=12 {
        let mut options = options(0.1);
        options.seed = seed;
        let layout = freenest_nest::nest(&problem, &options, &|_| {}).unwrap();
        let turns = |item: usize| {
            layout.sheets[0]
                .placements
                .iter()
                .filter(move |placed| placed.item == item)
                .map(|placed| placed.pose.rotation)
        };
        assert!(turns(0).all(|degrees| degrees % 90.0 == 0.0), "{:?}", turns(0).collect::<Vec<_>>());
        assert!(turns(1).all(|degrees| Some(degrees) == turns(1).next()));
    }
}

#[test]
fn a_large_order_repeats_its_sheets() {
    let blob = polygon(&[[0.0, 0.0], [300.0, 0.0], [200.0, 180.0], [0.0, 120.0]]);
    for items in [
        vec![panel(410.0, 260.0, 3000), panel(330.0, 120.0, 5000)],
        vec![Item::new(blob, 900), Item::new(disc(150.0), 700)],
    ] {
        let layout = solve(&problem(items, sheet(1200.0, 800.0), 4.0), 0.4);
        assert!(layout.unplaced.is_empty() && layout.sheets.len() * 3 < pieces(&layout), "{}", layout.sheets.len());
    }
}

#[test]
fn many_different_parts_nest_closer_than_their_boxes() {
    let wedge =
        |k: usize| Item::new(polygon(&[[0.0, 0.0], [200.0 + k as f64 / 2.0, 0.0], [0.0, 250.0 - k as f64 / 4.0]]), 1);
    let problem = problem((0..260).map(wedge).collect(), sheet(1200.0, 800.0), 2.0);
    assert!(solve(&problem, 1.0).density(&problem) > 0.7);
}

#[test]
fn the_bound_and_the_density_count_the_last_sheet_as_the_layout_does() {
    let mut stock = sheet(1000.0, 500.0);
    stock.margin = freenest_nest::Margin::Uniform(50.0);
    let full = problem(vec![panel(450.0, 400.0, 2)], stock, 0.0);
    assert_eq!(solve(&full, 0.05).sheets_used(&full), 0.95);
    assert!((lower_bound(&full).unwrap() - 0.95).abs() < 1e-6);
    let triangle = Stock::new(StockForm::Irregular(polygon(&[[0.0, 0.0], [1000.0, 0.0], [0.0, 1000.0]])));
    let one = problem(vec![panel(100.0, 800.0, 1)], triangle, 0.0);
    let layout = solve(&one, 0.05);
    let length = layout.sheets[0].used_length(&one);
    assert!((layout.density(&one) - 80_000.0 / (length * (1000.0 - length / 2.0))).abs() < 1e-4);
}
