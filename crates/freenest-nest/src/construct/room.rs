//! One empty piece of stock, as obstacles: its edge is one more contour to collide and mate with.

use crate::Problem;
use crate::check::Bounds;
use crate::collision::Place;
use crate::collision::{Bilinear, Field};
use crate::collision::{Body, Curves};
use crate::collision::{Obstacle, Region, obstacles};
use freenest_geometry::{Contour, Point, Pose, Rect, Shape};

/// How many cells from material the field reaches. More lets a scan skip further, and makes each part slower to add.
const REACH: f64 = 12.0;

/// The most nodes in a field, in all and along its two sides. Past either, its cells grow.
const MOST_NODES: f64 = 4e6;
const MOST_ACROSS: f64 = 1e5;

/// The fewest cells across the stock, however large the parts or the gap.
const FEWEST_ACROSS: f64 = 8.0;

/// Cells of field beyond the usable stock.
const BORDER: f64 = 3.0;

pub(super) struct Room {
    /// The box that parts stay in.
    pub(super) window: Rect,
    pub(super) obstacles: Vec<(Body<Curves>, Place)>,
    pub(super) field: Field<Bilinear>,
    /// What the layout's check will hold parts to, unless this is open space.
    pub(super) bounds: Option<Bounds>,
}

impl Room {
    /// Stock number `stock`, with parts reaching no further in X than `length`. None if the margins leave nothing.
    pub(super) fn of(problem: &Problem, stock: usize, length: f64, cell: f64) -> Option<Room> {
        let bounds = Bounds::of(problem, stock);
        let window = Rect { max: Point::new(bounds.room.max.x.min(length), bounds.room.max.y), ..bounds.room };
        if window.width() <= 0.0 || window.height() <= 0.0 {
            return None;
        }
        // Each part brings half of the gap with it, which an edge does not ask for.
        let half_gap = problem.gap / 2.0;
        let Point { x, y } = window.max - window.min + Point::new(problem.gap, problem.gap);
        let finest = (x * y / MOST_NODES).sqrt().max((x + y) / MOST_ACROSS);
        let cell = cell.min(window.width().min(window.height()) / FEWEST_ACROSS).max(finest);
        let reach = reach(problem, cell);
        let surround = |inside: &Contour| {
            let thickness = 3.0 * reach;
            Shape::new(Contour::rectangle(inside.bbox().grown(thickness)), vec![inside.clone()])
        };
        let mut shapes = vec![(surround(&Contour::rectangle(window)), -half_gap)];
        for Obstacle { region, clearance } in obstacles(problem, stock) {
            let halo = clearance - half_gap;
            match region {
                Region::KeepOut(zone) => shapes.push((Contour::rectangle(zone).into(), halo)),
                Region::PinnedPart(shape) => shapes.push((shape.clone(), halo)),
                Region::Outside(outline) => {
                    shapes.push((surround(&outline.outer), halo));
                    for hole in &outline.holes {
                        shapes.push((hole.clone().into(), halo));
                    }
                }
            }
        }
        let mut room = Room { window, bounds: Some(bounds), ..Room::open(window.grown(half_gap), cell, reach) };
        for (shape, halo) in shapes {
            let body = Body::with_curves(&shape, false, halo, cell);
            let place = body.place(&Pose::default());
            body.stamp(place, &mut room.field);
            room.obstacles.push((body, place));
        }
        Some(room)
    }

    /// Space with no edge, where a hub and its first spokes can float. No part is longer than `span`.
    pub(super) fn round_hub(&self, span: f64) -> Room {
        let half = Point::new(self.window.width(), self.window.height()) * 0.6;
        let half = Point::new(half.x.min(1.5 * span), half.y.min(1.5 * span));
        Room::open(Rect { min: -half, max: half }, self.field.cell, self.field.reach())
    }

    /// Space with no edge, out to `half` on each side of the origin.
    pub(super) fn for_jigsaw(problem: &Problem, half: f64, cell: f64) -> Room {
        let cell = cell.max(2.0 * half / MOST_NODES.sqrt());
        Room::open(Rect::new(-half, -half, half, half), cell, reach(problem, cell))
    }

    fn open(window: Rect, cell: f64, reach: f64) -> Room {
        let field = Field::empty(window.grown(BORDER * cell), cell, reach);
        Room { window, obstacles: Vec::new(), field, bounds: None }
    }
}

fn reach(problem: &Problem, cell: f64) -> f64 {
    REACH * cell + problem.gap + 2.0 * problem.items.iter().map(|item| item.allowance).fold(0.0, f64::max)
}
