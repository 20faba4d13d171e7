//! How deeply placed bodies overlap: one's probes looked up in the other's distance field, eight at a time.
//!
//! Nothing here uses a closure, which would be compiled without the instruction set of its caller.
#![allow(unsafe_code)]

use super::simd::{Bits, Floats, Simd};
use super::{Overlap, Placed};
use crate::collision::{Aabb, Frame};
use crate::collision::{Corners, Field, PointBlock, Surrogate};

/// A [`Frame`] in every lane.
#[derive(Clone, Copy)]
pub(super) struct Transform<F> {
    x: F,
    y: F,
    cos: F,
    sin: F,
}

impl<F: Floats> Transform<F> {
    #[inline(always)]
    pub(super) fn new<S: Simd<Floats = F>>(simd: S, frame: Frame) -> Self {
        let Frame { x, y, cos, sin } = frame;
        Transform { x: simd.splat(x), y: simd.splat(y), cos: simd.splat(cos), sin: simd.splat(sin) }
    }

    #[inline(always)]
    pub(super) fn apply(&self, x: F, y: F) -> (F, F) {
        (x.mul_add(self.cos, self.x) - y * self.sin, x.mul_add(self.sin, y.mul_add(self.cos, self.y)))
    }

    #[inline(always)]
    fn place<S: Simd<Floats = F>>(&self, simd: S, points: &PointBlock) -> (F, F) {
        self.apply(simd.floats(points.x), simd.floats(points.y))
    }
}

/// The nearest points on the field's grid, and the indexes of their cells. NaN goes to the first row or column.
#[inline(always)]
fn locate<S: Simd>(simd: S, field: &Field<Corners>, u: S::Floats, v: S::Floats) -> (S::Floats, S::Floats, [u32; 8]) {
    let [width, height] = field.size_i32();
    let zero = simd.splat(0.0);
    let i = u.max(zero).min(simd.splat(width as f32 - 0.5));
    let j = v.max(zero).min(simd.splat(height as f32 - 0.5));
    (i, j, i.index(j, width))
}

/// The signed distance in cells at points given in cells, to within [`Corners::ROUGHNESS`]. Far off, it is too low.
#[inline(always)]
pub(super) fn rough_distance<S: Simd>(simd: S, field: &Field<Corners>, u: S::Floats, v: S::Floats) -> S::Floats {
    let (i, j, cells) = locate(simd, field, u, v);
    let mut steps = [0; 8];
    for (step, cell) in steps.iter_mut().zip(cells) {
        // SAFETY: `locate` clamps to the grid, and a field has a distance for each of its cells.
        *step = i32::from(unsafe { *field.distances().get_unchecked(cell as usize) });
    }
    let distance = simd.convert(steps) * simd.splat(Corners::DISTANCE_STEP);
    let beyond = (u - i).max(i - u).max((v - j).max(j - v));
    distance.by_sign(distance, distance.max(beyond))
}

/// The running sums of an [`Overlap`], lane by lane.
struct Sums<F> {
    energy: F,
    deepest: F,
    force: [F; 3],
    stiffness: [F; 6],
}

impl<F: Floats> Sums<F> {
    #[inline(always)]
    fn new(zero: F) -> Self {
        Sums { energy: zero, deepest: zero, force: [zero; 3], stiffness: [zero; 6] }
    }

    /// Adds the lanes whose depth is positive. `x`, `y` and `turn` are the slopes of their distance.
    #[inline(always)]
    fn add_point(&mut self, zero: F, depth: F, weight: F, [x, y, turn]: [F; 3]) {
        let weight = depth.by_sign(zero, weight);
        let load = weight * depth;
        let wx = weight * x;
        let wy = weight * y;
        let [px, py, pt] = self.force;
        let [xx, xy, yy, xt, yt, tt] = self.stiffness;
        self.energy = load.mul_add(depth, self.energy);
        self.deepest = depth.max(self.deepest);
        self.force = [load.mul_add(x, px), load.mul_add(y, py), load.mul_add(turn, pt)];
        self.stiffness = [
            wx.mul_add(x, xx),
            wx.mul_add(y, xy),
            wy.mul_add(y, yy),
            wx.mul_add(turn, xt),
            wy.mul_add(turn, yt),
            (weight * turn).mul_add(turn, tt),
        ];
    }

    #[inline(always)]
    fn total(&self) -> Option<Overlap> {
        let deepest = self.deepest.largest();
        if deepest <= 0.0 {
            return None;
        }
        let [x, y, turn] = self.force;
        let [xx, xy, yy, xt, yt, tt] = self.stiffness;
        Some(Overlap {
            energy: self.energy.sum(),
            deepest,
            force: [x.sum(), y.sum(), turn.sum()],
            stiffness: [xx.sum(), xy.sum(), yy.sum(), xt.sum(), yt.sum(), tt.sum()],
        })
    }
}

/// One body's probes on their way into the other's field.
struct ProbePass<'a, F> {
    body: &'a Surrogate,
    target: Placed<'a>,
    local: Frame,
    transform: Transform<F>,
    skin: f32,
}

impl<'a, F: Floats> ProbePass<'a, F> {
    #[inline(always)]
    fn new<S: Simd<Floats = F>>(simd: S, source: Placed<'a>, target: Placed<'a>, skin: f32) -> Self {
        let local = target.body.field.in_cells(source.frame.seen_from(target.frame));
        ProbePass { body: source.body, target, local, transform: Transform::new(simd, local), skin }
    }

    /// A bit for each group of probes whose bounding disc comes within the skin, for 32 groups from `8 * first`.
    #[inline(always)]
    fn near_groups<S: Simd<Floats = F>>(&self, simd: S, first: usize) -> u32 {
        let field = &self.target.body.field;
        let mut groups = 0;
        let reach = simd.splat(self.skin * field.per_cell + Corners::ROUGHNESS);
        for (block, bounds) in self.body.probe_bounds[first..].iter().take(4).enumerate() {
            let (u, v) = self.transform.place(simd, bounds);
            let radius = simd.floats(bounds.weight).mul_add(simd.splat(field.per_cell), reach);
            groups |= rough_distance(simd, field, u, v).less(radius) << (8 * block);
        }
        groups
    }

    /// Adds all the probes, given the first [`ProbePass::near_groups`]. `MOVING` says whether they are the moving
    /// body's.
    #[inline(always)]
    fn add<S: Simd<Floats = F>, const MOVING: bool>(&self, simd: S, sums: &mut Sums<F>, mut groups: u32) {
        let field = &self.target.body.field;
        let frame = self.target.frame;
        let zero = simd.splat(0.0);
        let (sign, [pivot_u, pivot_v]) =
            if MOVING { (1.0, [self.local.x, self.local.y]) } else { (-1.0, field.origin()) };
        let cos = simd.splat(sign * frame.cos);
        let sin = simd.splat(sign * frame.sin);
        let mut first = 0;
        loop {
            // No branch on whether a group touches: it is unpredictable, and comes at the end of a long chain.
            for group in Bits(groups) {
                let probes = &self.body.probes[8 * first + group];
                let (u, v) = self.transform.place(simd, probes);
                let (_, _, cells) = locate(simd, field, u, v);
                let mut corners = [&[0.0; 8]; 8];
                for (corner, cell) in corners.iter_mut().zip(cells) {
                    // SAFETY: `locate` clamps to the grid, and each cell of a field names one of its corners.
                    *corner = unsafe {
                        &field.corners().get_unchecked(*field.corner_indexes().get_unchecked(cell as usize) as usize).0
                    };
                }
                let [ax, ay, ac, side, bx, by, bc, _] = simd.transpose(corners);
                let a = ax.mul_add(u, ay.mul_add(v, ac));
                let b = bx.mul_add(u, by.mul_add(v, bc));
                let second = (a - b) * side;
                let depth = second.by_sign(b, a).mul_add(simd.splat(-field.cell), simd.splat(self.skin));
                let nx = second.by_sign(bx, ax);
                let ny = second.by_sign(by, ay);
                let turn =
                    ((u - simd.splat(pivot_u)) * ny - (v - simd.splat(pivot_v)) * nx) * simd.splat(sign * field.cell);
                sums.add_point(
                    zero,
                    depth,
                    simd.floats(probes.weight),
                    [cos * nx - sin * ny, sin.mul_add(nx, cos * ny), turn],
                );
            }
            first += 4;
            if first >= self.body.probe_bounds.len() {
                return;
            }
            groups = self.near_groups(simd, first);
        }
    }
}

#[inline(always)]
pub(super) fn overlap<S: Simd>(simd: S, moving: Placed, other: Placed, skin: f32) -> Option<Overlap> {
    let ours = ProbePass::new(simd, moving, other, skin);
    let theirs = ProbePass::new(simd, other, moving, skin);
    let our_groups = ours.near_groups(simd, 0);
    let their_groups = theirs.near_groups(simd, 0);

    if our_groups | their_groups == 0 && moving.body.probe_bounds.len().max(other.body.probe_bounds.len()) <= 4 {
        return None;
    }
    let mut sums = Sums::new(simd.splat(0.0));
    ours.add::<S, true>(simd, &mut sums, our_groups);
    theirs.add::<S, false>(simd, &mut sums, their_groups);
    sums.total()
}

#[inline(always)]
pub(super) fn overhang<S: Simd>(simd: S, placed: Placed, walls: Aabb, sides: u32) -> Option<Overlap> {
    let zero = simd.splat(0.0);
    let Frame { x, y, .. } = placed.frame;
    let mut sums = Sums::new(zero);
    let turned = Transform::new(simd, Frame { x: 0.0, y: 0.0, ..placed.frame });
    for side in Bits(sides) {
        let [nx, ny] = super::INWARD[side];
        let level = simd.splat((walls[side] - x) * nx + (walls[side] - y) * ny);
        let nx = simd.splat(nx);
        let ny = simd.splat(ny);
        for points in &placed.body.hull {
            let (x, y) = turned.place(simd, points);
            let depth = level - x.mul_add(nx, y * ny);
            if zero.less(depth) != 0 {
                sums.add_point(zero, depth, simd.floats(points.weight), [nx, ny, x * ny - y * nx]);
            }
        }
    }
    sums.total()
}

#[inline(always)]
pub(super) fn rough_energy<S: Simd>(simd: S, moving: Placed, other: Placed) -> f32 {
    let field = &other.body.field;
    let zero = simd.splat(0.0);
    let transform = Transform::new(simd, field.in_cells(moving.frame.seen_from(other.frame)));
    let mut energy = zero;
    for discs in &moving.body.discs {
        let (u, v) = transform.place(simd, discs);
        let radius = simd.floats(discs.weight);
        let depth = (radius - rough_distance(simd, field, u, v) * simd.splat(field.cell)).max(zero);
        energy = (depth * depth).mul_add(radius, energy);
    }
    energy.sum()
}

#[inline(always)]
pub(super) fn extent<S: Simd>(simd: S, hull: &[PointBlock], cos: f32, sin: f32) -> Aabb {
    let turned = Transform::new(simd, Frame { x: 0.0, y: 0.0, cos, sin });
    let zero = simd.splat(0.0);
    let [mut left, mut bottom, mut right, mut top] = [simd.splat(f32::MIN); 4];
    for points in hull {
        let (x, y) = turned.place(simd, points);
        left = left.max(zero - x);
        bottom = bottom.max(zero - y);
        right = right.max(x);
        top = top.max(y);
    }
    [-left.largest(), -bottom.largest(), right.largest(), top.largest()]
}

#[inline(always)]
pub(super) fn overlapping<S: Simd>(simd: S, blocks: &[super::BoxBlock], query: Aabb, found: &mut Vec<u32>) {
    let [x0, y0, x1, y1] = query;
    let x0 = simd.splat(x0);
    let y0 = simd.splat(y0);
    let x1 = simd.splat(x1);
    let y1 = simd.splat(y1);
    for chunk in blocks.chunks(4) {
        let mut hits = 0;
        for (index, block) in chunk.iter().enumerate() {
            let [left, bottom, right, top] = block.sides;
            let apart = (simd.floats(left) - x1).max(x0 - simd.floats(right));
            let apart = apart.max((simd.floats(bottom) - y1).max(y0 - simd.floats(top)));
            hits |= apart.less(simd.splat(0.0)) << (8 * index);
        }
        for hit in Bits(hits) {
            found.push(chunk[hit / 8].ids[hit % 8]);
        }
    }
}
