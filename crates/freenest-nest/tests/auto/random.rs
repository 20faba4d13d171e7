//! Random parts, stock, gaps and rules: no overlap, no part off the stock and no part lost.

use super::*;
use fastrand::Rng;
use freenest_geometry::{Pose, Rect};
use freenest_nest::{Margin, Quantity};

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + rng.f64() * (high - low)
}

/// A star-shaped outline, some of whose edges are arcs.
fn blob(rng: &mut Rng, radius: f64) -> Contour {
    let corners = rng.usize(5..12);
    let corner = |k: usize| {
        Point::from_angle(k as f64 * std::f64::consts::TAU / corners as f64) * between(rng, 0.55, 1.0) * radius
    };
    let mut contour = Contour::polygon((0..corners).map(corner).collect::<Vec<_>>());
    for vertex in &mut contour.vertices {
        vertex.bulge = if rng.bool() { 0.0 } else { between(rng, -0.1, 0.2) };
    }
    contour
}

fn item(rng: &mut Rng) -> Item {
    let size = between(rng, 4.0, 14.0).powi(2);
    let shape = match rng.u8(..6) {
        0 => Shape::rectangle((2.0 * size).round(), between(rng, 2.0, 100.0).round()),
        1 => ring(2.0 * size, between(rng, 0.2, 1.9) * size),
        2 => star(rng.usize(3..7), size, between(rng, 0.05, 0.6) * size),
        3 => Shape::new(blob(rng, size), vec![Contour::circle(Point::ZERO, 0.3 * size)]),
        _ => blob(rng, size).into(),
    };
    let drawn = Pose {
        mirror: false,
        rotation: [0.0, 33.0][rng.usize(..2)],
        x: between(rng, -5e3, 5e3),
        y: between(rng, -5e3, 5e3),
    };
    let mut item = Item::new(shape.placed(&drawn), rng.usize(..10));
    item.rotation = [Rotation::Free, Rotation::Listed(vec![0.0]), Rotation::Listed(vec![-90.0, 17.5, 180.0])]
        [rng.usize(..3)]
    .clone();
    item.mirror = rng.bool();
    item.priority = rng.i32(-1..2);
    item.allowance = [0.0, 0.01][rng.usize(..2)];
    if size > 50.0 && rng.u8(..8) == 0 {
        item.quantity = Quantity::Fill;
    }
    item
}

fn stock(rng: &mut Rng) -> Stock {
    let width = between(rng, 200.0, 600.0);
    let mut stock = match rng.u8(..5) {
        0 => roll(width),
        1 => Stock::new(StockForm::disc(width)),
        2 => {
            let shape = Shape::new(blob(rng, width), vec![Contour::circle(Point::ZERO, 0.1 * width)]);
            Stock::new(StockForm::Irregular(shape.placed(&Pose::shift(-shape.bbox().min))))
        }
        _ => sheet(between(rng, 300.0, 1000.0), width),
    };
    stock.margin = [Margin::Uniform(0.0), Margin::Uniform(12.0), Margin::Sides([20.0, 0.0, 3.0, 9.0])][rng.usize(..3)];
    let zone = |_| {
        let x = between(rng, -20.0, 300.0);
        let y = between(rng, -20.0, 200.0);
        Rect::new(x, y, x + between(rng, 1.0, 90.0), y + between(rng, 1.0, 90.0))
    };
    stock.keep_out = (0..width as usize % 3).map(zone).collect();
    stock.quantity = if rng.bool() { Some(rng.usize(..3)) } else { None };
    stock.cost = if rng.bool() { Some(between(rng, 1.0, 1e5)) } else { None };
    stock
}

#[test]
fn random_problems_give_valid_layouts() {
    use geo::{Area, BooleanOps};
    let seeds = std::env::var("FREENEST_SEEDS").map_or(60, |count| count.parse().unwrap());
    let mut placed = 0;
    for seed in 0..seeds {
        eprintln!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let items = (0..rng.usize(1..6)).map(|_| item(rng)).collect();
        let mut problem = Problem::new(items, (0..rng.usize(1..4)).map(|_| stock(rng)).collect());
        problem.gap = [0.0, 0.2, 3.0, 11.0][rng.usize(..4)];
        problem.part_in_part = rng.bool();
        let layout = solve(&problem, [0.01, 0.03, 0.08][rng.usize(..3)]);

        assert_apart(&problem, &layout);
        // Whatever is left out must have a reason that holds.
        for missing in &layout.unplaced {
            let item = &problem.items[missing.item];
            let span = item.shape.bbox().min.distance(item.shape.bbox().max);
            let has_room = |stock: &Stock| {
                let room = stock.form.outline(1e5).bbox();
                let is_plain = stock.keep_out.is_empty() && !matches!(stock.form, StockForm::Irregular(_));
                stock.quantity.is_none() && is_plain && room.width().min(room.height()) > span + 25.0
            };
            assert!(!problem.stocks.iter().any(has_room), "{missing:?}");
        }
        placed += layout.placed();
        for sheet in &layout.sheets {
            let stock = problem.stocks[sheet.stock].form.outline(1e5).to_polygon(0.002);
            assert!(polygons(&problem, sheet).iter().all(|part| part.difference(&stock).unsigned_area() < 0.5));
        }
        for (index, item) in problem.items.iter().enumerate().filter(|(_, item)| item.quantity != Quantity::Fill) {
            let unplaced: usize =
                layout.unplaced.iter().filter(|missing| missing.item == index).map(|missing| missing.count).sum();
            assert_eq!(count(&layout, index) + unplaced, item.required());
        }
    }
    assert!(placed > 5 * seeds as usize, "{placed}");
}
