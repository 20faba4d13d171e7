//! The `auto` method, through the public interface. Budgets are efforts, so results do not depend on the machine's load.

mod cases;
mod checker;
mod random;
mod rectangles;
mod resume;
mod stock;

use freenest_geometry::{Contour, Point, Shape};
use freenest_nest::{Budget, Item, Layout, Options, Problem, Rotation, Stock, StockForm, check, nest};

fn options(effort: f64) -> Options {
    let mut options = Options::default();
    options.budget = Budget::Effort(effort);
    options.threads = 2;
    options
}

fn solve(problem: &Problem, effort: f64) -> Layout {
    let layout = nest(problem, &options(effort), &|_| {}).unwrap();
    check(problem, &layout).unwrap();
    layout
}

fn problem(items: Vec<Item>, stock: Stock, gap: f64) -> Problem {
    let mut problem = Problem::new(items, vec![stock]);
    problem.gap = gap;
    problem
}

fn sheet(length: f64, width: f64) -> Stock {
    Stock::new(StockForm::Sheet { length, width })
}

fn roll(width: f64) -> Stock {
    Stock::new(StockForm::Roll { width })
}

fn only(count: usize, mut stock: Stock) -> Stock {
    stock.quantity = Some(count);
    stock
}

fn polygon(points: &[[f64; 2]]) -> Shape {
    Contour::polygon(points.iter().map(|&point| Point::from(point))).into()
}

fn disc(diameter: f64) -> Shape {
    Contour::circle(Point::ZERO, diameter / 2.0).into()
}

fn ring(outside: f64, inside: f64) -> Shape {
    Shape::new(disc(outside).outer, vec![disc(inside).outer])
}

fn star(points: usize, outer: f64, inner: f64) -> Shape {
    let corner = |k: usize| Point::from_angle(k as f64 * std::f64::consts::PI / points as f64) * [outer, inner][k % 2];
    Contour::polygon((0..2 * points).map(corner)).into()
}

fn listed(mut item: Item, angles: &[f64]) -> Item {
    item.rotation = Rotation::Listed(angles.to_vec());
    item
}

fn pieces(layout: &Layout) -> usize {
    layout.sheets.iter().map(|sheet| sheet.repeat).sum()
}

fn count(layout: &Layout, item: usize) -> usize {
    layout.sheets.iter().map(|sheet| sheet.repeat * sheet.placements.iter().filter(|p| p.item == item).count()).sum()
}

/// The parts on a sheet as finely flattened `geo` polygons, for judging without the crate's own check.
fn polygons(problem: &Problem, sheet: &freenest_nest::Sheet) -> Vec<geo::Polygon> {
    sheet
        .placements
        .iter()
        .map(|placed| problem.items[placed.item].shape.placed(&placed.pose).to_polygon(0.002))
        .collect()
}

/// Asserts by `geo` that parts keep their gap, or at gap 0 share no area.
fn assert_apart(problem: &Problem, layout: &Layout) {
    use geo::{Area, BooleanOps, BoundingRect, Distance, Euclidean};
    for parts in layout.sheets.iter().map(|sheet| polygons(problem, sheet)) {
        for (index, a) in parts.iter().enumerate() {
            let near = |b: &&geo::Polygon| {
                Euclidean.distance(&a.bounding_rect().unwrap(), &b.bounding_rect().unwrap()) <= problem.gap
            };
            for b in parts[..index].iter().filter(near) {
                assert!(a.intersection(b).unsigned_area() < 0.5, "parts overlap");
                let rings = |p: &geo::Polygon| p.interiors().iter().chain([p.exterior()]).cloned().collect::<Vec<_>>();
                for (ours, theirs) in
                    rings(a).iter().flat_map(|ours| rings(b).into_iter().map(move |theirs| (ours, theirs)))
                {
                    assert!(
                        problem.gap == 0.0 || Euclidean.distance(ours, &theirs) > problem.gap - 0.007,
                        "parts are too close"
                    );
                }
            }
        }
    }
}
