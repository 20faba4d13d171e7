//! The scalar twin of each vector routine: the same results, one value at a time. Tests compare them all, and
//! benchmarks the first.

use super::{Contact, Placed};
use crate::collision::Corners;
use crate::collision::surrogate::Weighted;
#[cfg(test)]
pub(super) use test_only::*;

pub fn contact(moving: Placed, other: Placed, skin: f32) -> Option<Contact> {
    let mut sum = Contact::default();
    for (probing, solid, sign) in [(moving, other, 1.0), (other, moving, -1.0)] {
        let field = &solid.body.field;
        let local = field.in_cells(probing.frame.seen_from(solid.frame));
        let [pivot_u, pivot_v] = if sign > 0.0 { [local.x, local.y] } else { field.origin() };
        let bounds = probing.body.probe_bounds.iter().flat_map(|bounds| bounds.points());
        for (probes, Weighted { at: center, weight: radius }) in probing.body.probes.iter().zip(bounds) {
            if field.rough_distance(local.apply(center)) >= (radius + skin) * field.per_cell + Corners::ROUGHNESS {
                continue;
            }
            for Weighted { at: point, weight } in probes.points() {
                let [u, v] = local.apply(point);
                let (distance, [nx, ny]) = field.corner_at([u, v]).slope([u, v]);
                let depth = skin - distance * field.cell;
                if depth > 0.0 {
                    let cos = solid.frame.cos;
                    let sin = solid.frame.sin;
                    let turn = ((u - pivot_u) * ny - (v - pivot_v) * nx) * field.cell;
                    sum.touch(depth, weight, [cos * nx - sin * ny, sin * nx + cos * ny, turn].map(|v| v * sign));
                }
            }
        }
    }
    if sum.deepest > 0.0 { Some(sum) } else { None }
}

#[cfg(test)]
mod test_only {
    use super::*;
    use crate::collision::kernel::raster::TILE;
    use crate::collision::kernel::{BoxBlock, Canvas, Cells, FULL, INWARD, Sprite, Sweep};
    use crate::collision::{Bounds, Frame, Octet};

    pub fn overhang(placed: Placed, walls: Bounds, sides: u32) -> Option<Contact> {
        let mut sum = Contact::default();
        for side in 0..4 {
            if sides >> side & 1 == 1 {
                let [nx, ny] = INWARD[side];
                for point in placed.body.hull.iter().flat_map(Octet::points) {
                    let [x, y] = placed.frame.apply(point.at);
                    let depth = (walls[side] - x) * nx + (walls[side] - y) * ny;
                    if depth > 0.0 {
                        sum.touch(depth, point.weight, [nx, ny, (x - placed.frame.x) * ny - (y - placed.frame.y) * nx]);
                    }
                }
            }
        }
        if sum.deepest > 0.0 { Some(sum) } else { None }
    }

    pub fn rough_energy(moving: Placed, other: Placed) -> f32 {
        let field = &other.body.field;
        let local = field.in_cells(moving.frame.seen_from(other.frame));
        let mut energy = 0.0;
        for Weighted { at: center, weight: radius } in moving.body.discs.iter().flat_map(Octet::points) {
            let depth = (radius - field.rough_distance(local.apply(center)) * field.cell).max(0.0);
            energy += depth * depth * radius;
        }
        energy
    }

    pub fn extent(hull: &[Octet], cos: f32, sin: f32) -> Bounds {
        let mut bounds = [f32::MAX, f32::MAX, f32::MIN, f32::MIN];
        for point in hull.iter().flat_map(Octet::points) {
            let [x, y] = Frame { x: 0.0, y: 0.0, cos, sin }.apply(point.at);
            bounds = [bounds[0].min(x), bounds[1].min(y), bounds[2].max(x), bounds[3].max(y)];
        }
        bounds
    }

    pub fn overlapping(blocks: &[BoxBlock], query: Bounds, found: &mut Vec<u32>) {
        for block in blocks {
            for lane in 0..8 {
                let own = block.sides.map(|side| side[lane]);
                if (0..2).all(|axis| own[axis] < query[axis + 2] && query[axis] < own[axis + 2]) {
                    found.push(block.ids[lane]);
                }
            }
        }
    }

    pub fn draw(sprite: &mut Sprite, placed: Placed, cells: Cells, cell: f32) {
        let field = &placed.body.field;
        let full = f32::from(FULL);
        sprite.clear(cells);
        for (y, row) in (cells[1]..cells[3]).enumerate() {
            for (x, column) in (cells[0]..cells[2]).enumerate() {
                let center =
                    Frame { x: (column as f32 + 0.5) * cell, y: (row as f32 + 0.5) * cell, cos: 1.0, sin: 0.0 };
                let local = field.in_cells(center.seen_from(placed.frame));
                let distance = field.rough_distance([local.x, local.y]) * field.cell / cell;
                sprite.cover[y * sprite.stride + x] = (full * (0.5 - distance) + 0.5).clamp(0.0, full) as u16;
            }
        }
    }

    pub fn paint(canvas: &mut Canvas, sprite: &Sprite, weight: u16) {
        for row in sprite.cells[1].max(canvas.cells[1])..sprite.cells[3].min(canvas.cells[3]) {
            for column in sprite.cells[0].max(canvas.cells[0])..sprite.cells[2].min(canvas.cells[2]) {
                let at = canvas.offset(column, row + 1);
                canvas.sums[at] = canvas.sums[at].wrapping_add(sprite.at(column, row).wrapping_mul(weight));
            }
        }
    }

    pub fn accumulate(canvas: &mut Canvas) {
        for row in canvas.cells[1]..canvas.cells[3] {
            for column in canvas.cells[0]..canvas.cells[2] {
                let [below, at] = [row, row + 1].map(|row| canvas.offset(column, row));
                canvas.sums[at] = canvas.sums[at].wrapping_add(canvas.sums[below]);
            }
        }
    }

    pub fn sweep(canvas: &Canvas, sweep: &Sweep, mut limit: u16, offer: &mut dyn FnMut(u16, usize, usize) -> u16) {
        let cost = |column: usize, row: usize| {
            let at = canvas.offset(canvas.cells[0] + column as i32, canvas.cells[1] + row as i32);
            let mut cost = sweep.bias[0].saturating_add(sweep.bias[1].saturating_mul(column as u16));
            for &[foot, head] in sweep.runs {
                cost = cost.saturating_add(canvas.sums[at + head].wrapping_sub(canvas.sums[at + foot]));
            }
            cost & !7
        };
        // Tiles are visited two abreast, as a vector holds them.
        for pair in (0..sweep.columns).step_by(2 * TILE) {
            for bottom in (0..sweep.rows).step_by(TILE) {
                for left in [pair, pair + TILE] {
                    let mut positions = Vec::new();
                    for row in bottom..sweep.rows.min(bottom + TILE) {
                        for column in left..sweep.columns.min(left + TILE) {
                            positions.push((cost(column, row), row, column));
                        }
                    }
                    if let Some(&(cost, row, column)) = positions.iter().min()
                        && cost | 7 < limit
                    {
                        limit = offer(cost, column, row);
                    }
                }
            }
        }
    }
}
