//! A field that interpolates between its nodes. Bodies can be added to it, so one field serves a whole sheet.

use super::{Field, Sampling};
use crate::collision::ring::edges;
use freenest_geometry::{Point, Rect};

#[derive(Clone, Debug)]
pub struct Bilinear {
    /// Where the first node lies.
    origin: Point,
    /// Distances are known up to this.
    reach: f64,
    /// The greatest column and row, in cells, that still have a node beyond them.
    last: [f32; 2],
}

impl Sampling for Bilinear {
    type Real = f64;
    type Distance = f32;
}

impl Field<Bilinear> {
    /// A field over `window` with no material in it.
    pub fn empty(window: Rect, cell: f64, reach: f64) -> Self {
        let size = [window.width(), window.height()].map(|extent| (extent / cell) as usize + 2);
        let sampling = Bilinear { origin: window.min, reach, last: size.map(|nodes| (nodes as f32 - 1.0).next_down()) };
        Field::on_grid(cell, 1.0 / cell as f32, size, vec![reach as f32; size[0] * size[1]], sampling)
    }

    /// Where the first node lies.
    #[inline(always)]
    pub fn origin(&self) -> Point {
        self.sampling.origin
    }

    /// Distances are known up to this.
    pub fn reach(&self) -> f64 {
        self.sampling.reach
    }

    /// The place and depth of each node that is inside the material.
    pub fn interior(&self) -> impl Iterator<Item = (Point, f64)> {
        self.inside().map(|([column, row], distance)| {
            (self.origin() + Point::new(column as f64, row as f64) * self.cell, -f64::from(distance))
        })
    }

    /// Adds the material inside `rings`, grown by `inflation`.
    pub fn add(&mut self, rings: &[Vec<Point>], inflation: f64) {
        let reach = (self.reach() + inflation.abs()) / self.cell;
        let in_cells = |point: Point| (point - self.origin()) / self.cell;
        let sides = || rings.iter().flat_map(|ring| edges(ring)).map(|(from, to)| (in_cells(from), in_cells(to)));
        let span = |low: f64, high: f64, count: usize| {
            (low.ceil() as usize).min(count)..((high + 1.0).floor() as usize).min(count)
        };
        let nodes_near = |bbox: Rect| {
            let Rect { min, max } = bbox.grown(reach);
            (span(min.x, max.x, self.columns()), span(min.y, max.y, self.rows()))
        };
        let (columns, rows) = nodes_near(Rect::around(sides().map(|(from, _)| from)));
        let width = columns.len();
        if width == 0 {
            return;
        }
        let mut squares = vec![(reach * reach) as f32; width * rows.len()];
        // Whether an edge passes just left of each node.
        let mut crossed = vec![false; squares.len()];
        for (from, to) in sides() {
            let (near_columns, near_rows) = nodes_near(Rect::around([from, to]));
            let along_x = (to.x - from.x) as f32;
            let along_y = (to.y - from.y) as f32;
            let per_square = 1.0 / (along_x * along_x + along_y * along_y).max(1e-12);
            for row in near_rows {
                let level = row as f64;
                let first = (row - rows.start) * width;
                let left = (near_columns.start as f64 - from.x) as f32;
                let y = (level - from.y) as f32;
                let line = &mut squares[first + near_columns.start - columns.start..][..near_columns.len()];
                for (square, column) in line.iter_mut().zip(0i32..) {
                    let x = left + column as f32;
                    let share = ((x * along_x + y * along_y) * per_square).clamp(0.0, 1.0);
                    let found = (x - share * along_x).powi(2) + (y - share * along_y).powi(2);
                    *square = if found < *square { found } else { *square };
                }
                if (from.y > level) != (to.y > level) {
                    let x = from.x + (level - from.y) / (to.y - from.y) * (to.x - from.x);
                    let column = (x.ceil() as usize).saturating_sub(columns.start);
                    if column < width {
                        crossed[first + column] ^= true;
                    }
                }
            }
        }
        for (row, (squares, crossed)) in rows.zip(squares.chunks(width).zip(crossed.chunks(width))) {
            let mut scale = self.cell as f32;
            let first = row * self.columns() + columns.start;
            let values = &mut self.distances[first..];
            for ((value, square), &crossed) in values.iter_mut().zip(squares).zip(crossed) {
                scale = if crossed { -scale } else { scale };
                *value = value.min(square.sqrt() * scale - inflation as f32);
            }
        }
    }

    /// The distance at `point`, and its gradient. Beyond the grid, they are those at its border.
    #[inline(always)]
    pub fn slope(&self, point: Point) -> (f64, Point) {
        let split = |along: f64, last: f32| {
            // Not `clamp`, whose handling of NaN is slow.
            let cells = along as f32 * self.per_cell;
            let cells = if cells > 0.0 { cells } else { 0.0 };
            let cells = if cells < last { cells } else { last };
            (cells as i32 as usize, cells - cells as i32 as f32)
        };
        let (column, u) = split(point.x - self.origin().x, self.sampling.last[0]);
        let (row, v) = split(point.y - self.origin().y, self.sampling.last[1]);
        let nodes = &self.distances[row * self.columns() + column..][..self.columns() + 2];
        let a = nodes[0];
        let b = nodes[1];
        let c = nodes[self.columns()];
        let d = nodes[self.columns() + 1];
        let low = a + (b - a) * u;
        let high = c + (d - c) * u;
        let along_x = (b - a + (d - c - b + a) * v) * self.per_cell;
        let along_y = (high - low) * self.per_cell;
        (f64::from(low + (high - low) * v), Point { x: along_x.into(), y: along_y.into() })
    }

    /// The distance at `point`.
    #[inline(always)]
    pub fn distance(&self, point: Point) -> f64 {
        let (distance, _) = self.slope(point);
        distance
    }
}
