//! The scalar twin of each vector routine: the same results, one value at a time. Tests compare them all, and
//! benchmarks the first.

use super::{Overlap, Placed};
use crate::collision::Corners;
use crate::collision::surrogate::Weighted;
#[cfg(test)]
pub(super) use test_only::*;

pub fn overlap(moving: Placed, other: Placed, skin: f32) -> Option<Overlap> {
    let mut sum = Overlap::default();
    for (source, target, sign) in [(moving, other, 1.0), (other, moving, -1.0)] {
        let field = &target.body.field;
        let local = field.in_cells(source.frame.seen_from(target.frame));
        let [pivot_u, pivot_v] = if sign > 0.0 { [local.x, local.y] } else { field.origin() };
        let bounds = source.body.probe_bounds.iter().flat_map(|bounds| bounds.points());
        for (probes, Weighted { at: center, weight: radius }) in source.body.probes.iter().zip(bounds) {
            if field.rough_distance(local.apply(center)) >= (radius + skin) * field.per_cell + Corners::ROUGHNESS {
                continue;
            }
            for Weighted { at: point, weight } in probes.points() {
                let [u, v] = local.apply(point);
                let (distance, [nx, ny]) = field.corner_at([u, v]).slope([u, v]);
                let depth = skin - distance * field.cell;
                if depth > 0.0 {
                    let cos = target.frame.cos;
                    let sin = target.frame.sin;
                    let turn = ((u - pivot_u) * ny - (v - pivot_v) * nx) * field.cell;
                    sum.add_point(depth, weight, [cos * nx - sin * ny, sin * nx + cos * ny, turn].map(|v| v * sign));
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
    use crate::collision::kernel::{BoxBlock, Cells, CostMap, Coverage, FULL, INWARD, Slide};
    use crate::collision::{Aabb, Frame, PointBlock};

    pub fn overhang(placed: Placed, walls: Aabb, sides: u32) -> Option<Overlap> {
        let mut sum = Overlap::default();
        for side in 0..4 {
            if sides >> side & 1 == 1 {
                let [nx, ny] = INWARD[side];
                for point in placed.body.hull.iter().flat_map(PointBlock::points) {
                    let [x, y] = placed.frame.apply(point.at);
                    let depth = (walls[side] - x) * nx + (walls[side] - y) * ny;
                    if depth > 0.0 {
                        sum.add_point(
                            depth,
                            point.weight,
                            [nx, ny, (x - placed.frame.x) * ny - (y - placed.frame.y) * nx],
                        );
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
        for Weighted { at: center, weight: radius } in moving.body.discs.iter().flat_map(PointBlock::points) {
            let depth = (radius - field.rough_distance(local.apply(center)) * field.cell).max(0.0);
            energy += depth * depth * radius;
        }
        energy
    }

    pub fn extent(hull: &[PointBlock], cos: f32, sin: f32) -> Aabb {
        let mut bounds = [f32::MAX, f32::MAX, f32::MIN, f32::MIN];
        for point in hull.iter().flat_map(PointBlock::points) {
            let [x, y] = Frame { x: 0.0, y: 0.0, cos, sin }.apply(point.at);
            bounds = [bounds[0].min(x), bounds[1].min(y), bounds[2].max(x), bounds[3].max(y)];
        }
        bounds
    }

    pub fn overlapping(blocks: &[BoxBlock], query: Aabb, found: &mut Vec<u32>) {
        for block in blocks {
            for lane in 0..8 {
                let own = block.sides.map(|side| side[lane]);
                if (0..2).all(|axis| own[axis] < query[axis + 2] && query[axis] < own[axis + 2]) {
                    found.push(block.ids[lane]);
                }
            }
        }
    }

    pub fn draw(coverage: &mut Coverage, placed: Placed, cells: Cells, cell: f32) {
        let field = &placed.body.field;
        let full = f32::from(FULL);
        coverage.clear(cells);
        for (y, row) in (cells[1]..cells[3]).enumerate() {
            for (x, column) in (cells[0]..cells[2]).enumerate() {
                let center =
                    Frame { x: (column as f32 + 0.5) * cell, y: (row as f32 + 0.5) * cell, cos: 1.0, sin: 0.0 };
                let local = field.in_cells(center.seen_from(placed.frame));
                let distance = field.rough_distance([local.x, local.y]) * field.cell / cell;
                coverage.cover[y * coverage.stride + x] = (full * (0.5 - distance) + 0.5).clamp(0.0, full) as u16;
            }
        }
    }

    pub fn add_coverage(cost_map: &mut CostMap, coverage: &Coverage, weight: u16) {
        for row in coverage.cells[1].max(cost_map.cells[1])..coverage.cells[3].min(cost_map.cells[3]) {
            for column in coverage.cells[0].max(cost_map.cells[0])..coverage.cells[2].min(cost_map.cells[2]) {
                let at = cost_map.offset(column, row + 1);
                cost_map.sums[at] = cost_map.sums[at].wrapping_add(coverage.at(column, row).wrapping_mul(weight));
            }
        }
    }

    pub fn accumulate(cost_map: &mut CostMap) {
        for row in cost_map.cells[1]..cost_map.cells[3] {
            for column in cost_map.cells[0]..cost_map.cells[2] {
                let [below, at] = [row, row + 1].map(|row| cost_map.offset(column, row));
                cost_map.sums[at] = cost_map.sums[at].wrapping_add(cost_map.sums[below]);
            }
        }
    }

    pub fn slide(cost_map: &CostMap, slide: &Slide, mut limit: u16, offer: &mut dyn FnMut(u16, usize, usize) -> u16) {
        let cost = |column: usize, row: usize| {
            let at = cost_map.offset(cost_map.cells[0] + column as i32, cost_map.cells[1] + row as i32);
            let mut cost = slide.bias[0].saturating_add(slide.bias[1].saturating_mul(column as u16));
            for &[run_start, run_end] in slide.runs {
                cost = cost.saturating_add(cost_map.sums[at + run_end].wrapping_sub(cost_map.sums[at + run_start]));
            }
            cost & !7
        };
        // Tiles are visited two abreast, as a vector holds them.
        for pair in (0..slide.columns).step_by(2 * TILE) {
            for bottom in (0..slide.rows).step_by(TILE) {
                for left in [pair, pair + TILE] {
                    let mut positions = Vec::new();
                    for row in bottom..slide.rows.min(bottom + TILE) {
                        for column in left..slide.columns.min(left + TILE) {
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
