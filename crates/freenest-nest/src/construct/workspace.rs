//! One empty piece of stock, as obstacles: its edge is one more contour to collide and mate with.

use crate::Problem;
use crate::check::StockBounds;
use crate::collision::Isometry;
use crate::collision::{Bilinear, Field};
use crate::collision::{Body, Curves};
use crate::collision::{Obstacle, Region, obstacles};
use freenest_geometry::{Contour, Point, Pose, Rect, Shape};

/// How many cells from material the field reaches. More lets a scan skip further, and makes each part slower to add.
const REACH: f64 = 12.0;

/// The most nodes in a field, in all and along its two sides. Past either, its cells grow.
const MAX_NODES: f64 = 4e6;
const MAX_ACROSS: f64 = 1e5;

/// The fewest cells across the stock, however large the parts or the gap.
const MIN_CELLS_ACROSS: f64 = 8.0;

/// Cells of field beyond the usable stock.
const BORDER: f64 = 3.0;

pub(super) struct Workspace {
    /// The box that parts stay in.
    pub(super) window: Rect,
    pub(super) obstacles: Vec<(Body<Curves>, Isometry)>,
    pub(super) field: Field<Bilinear>,
    /// What the layout's check will hold parts to, unless this is open space.
    pub(super) bounds: Option<StockBounds>,
}

impl Workspace {
    /// Stock number `stock`, with parts reaching no further in X than `length`. None if the margins leave nothing.
    pub(super) fn of(problem: &Problem, stock: usize, length: f64, cell: f64) -> Option<Workspace> {
        let bounds = StockBounds::of(problem, stock);
        let window = Rect { max: Point::new(bounds.usable.max.x.min(length), bounds.usable.max.y), ..bounds.usable };
        if window.width() <= 0.0 || window.height() <= 0.0 {
            return None;
        }
        // Each part brings half of the gap with it, which an edge does not ask for.
        let half_gap = problem.gap / 2.0;
        let Point { x, y } = window.max - window.min + Point::new(problem.gap, problem.gap);
        let finest = (x * y / MAX_NODES).sqrt().max((x + y) / MAX_ACROSS);
        let cell = cell.min(window.width().min(window.height()) / MIN_CELLS_ACROSS).max(finest);
        let reach = reach(problem, cell);
        let surround = |inside: &Contour| {
            let thickness = 3.0 * reach;
            Shape::new(Contour::rectangle(inside.bbox().grown(thickness)), vec![inside.clone()])
        };
        let mut shapes = vec![(surround(&Contour::rectangle(window)), -half_gap)];
        for Obstacle { region, clearance } in obstacles(problem, stock) {
            let inflation = clearance - half_gap;
            match region {
                Region::KeepOut(zone) => shapes.push((Contour::rectangle(zone).into(), inflation)),
                Region::PinnedPart(shape) => shapes.push((shape.clone(), inflation)),
                Region::Outside(outline) => {
                    shapes.push((surround(&outline.outer), inflation));
                    for hole in &outline.holes {
                        shapes.push((hole.clone().into(), inflation));
                    }
                }
            }
        }
        let mut workspace =
            Workspace { window, bounds: Some(bounds), ..Workspace::open(window.grown(half_gap), cell, reach) };
        for (shape, inflation) in shapes {
            let body = Body::with_curves(&shape, false, inflation, cell);
            let frame = body.frame(&Pose::default());
            body.add_to_field(frame, &mut workspace.field);
            workspace.obstacles.push((body, frame));
        }
        Some(workspace)
    }

    /// Space with no edge, where a hub and its first spokes can float. No part is longer than `span`.
    pub(super) fn round_hub(&self, span: f64) -> Workspace {
        let half = Point::new(self.window.width(), self.window.height()) * 0.6;
        let half = Point::new(half.x.min(1.5 * span), half.y.min(1.5 * span));
        Workspace::open(Rect { min: -half, max: half }, self.field.cell, self.field.reach())
    }

    /// Space with no edge, out to `half` on each side of the origin.
    pub(super) fn for_jigsaw(problem: &Problem, half: f64, cell: f64) -> Workspace {
        let cell = cell.max(2.0 * half / MAX_NODES.sqrt());
        Workspace::open(Rect::new(-half, -half, half, half), cell, reach(problem, cell))
    }

    fn open(window: Rect, cell: f64, reach: f64) -> Workspace {
        let field = Field::empty(window.grown(BORDER * cell), cell, reach);
        Workspace { window, obstacles: Vec::new(), field, bounds: None }
    }
}

fn reach(problem: &Problem, cell: f64) -> f64 {
    REACH * cell + problem.gap + 2.0 * problem.items.iter().map(|item| item.allowance).fold(0.0, f64::max)
}
