//! The inner loops of overlap queries, vectorised for the processor that they run on. Each has a twin in [`scalar`].

#[cfg(target_arch = "x86_64")]
mod avx2;
mod overlap;
mod portable;
mod raster;
pub mod scalar;
mod simd;
#[cfg(test)]
mod tests;

pub use raster::{Cells, CostMap, Coverage, FULL, Slide, cells_under, floor};
pub use simd::Bits;

use super::{PointBlock, Surrogate};
use crate::collision::{Aabb, Frame};

/// The normal that points into the room from its left, bottom, right and top wall.
pub const INWARD: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];

/// A body where it lies.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub body: &'a Surrogate,
    pub frame: Frame,
}

/// A weighted sum of squared depths, with its Gauss-Newton model in the moving body's x, y and angle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overlap {
    pub energy: f32,
    pub deepest: f32,
    /// The direction in which the energy falls, at half its slope.
    pub force: [f32; 3],
    /// The upper triangle of the model's matrix: xx, xy, yy, x-turn, y-turn, turn-turn.
    pub stiffness: [f32; 6],
}

impl Overlap {
    /// Adds one point, whose depth falls at these rates as the body moves.
    pub fn add_point(&mut self, depth: f32, weight: f32, [x, y, turn]: [f32; 3]) {
        self.energy += weight * depth * depth;
        self.deepest = self.deepest.max(depth);
        let stiffness = [x * x, x * y, y * y, x * turn, y * turn, turn * turn];
        self.add_model(&Overlap { force: [x * depth, y * depth, turn * depth], stiffness, ..*self }, weight);
    }

    /// Adds a multiple of another overlap's force and stiffness.
    #[inline]
    pub fn add_model(&mut self, other: &Overlap, scale: f32) {
        for (sum, value) in self.force.iter_mut().zip(other.force) {
            *sum += scale * value;
        }
        for (sum, value) in self.stiffness.iter_mut().zip(other.stiffness) {
            *sum += scale * value;
        }
    }
}

/// Eight boxes, side by side, and whose they are.
#[derive(Clone, Copy)]
pub struct BoxBlock {
    pub sides: [[f32; 8]; 4],
    pub ids: [u32; 8],
}

/// One of the instruction sets that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
}

/// Defines methods that call the kernel of the same name, compiled for the chosen instruction set.
macro_rules! kernels {
    ($($(#[$doc:meta])* $module:ident::$name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        $(#[$doc])*
        #[inline]
        #[allow(unsafe_code)]
        pub fn $name(self, $($argument: $type),*) $(-> $result)? {
            #[inline(never)]
            fn portable($($argument: $type),*) $(-> $result)? {
                $module::$name(portable::Portable, $($argument),*)
            }
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma,bmi1")]
            fn avx2(simd: pulp::x86::V3, $($argument: $type),*) $(-> $result)? {
                $module::$name(simd, $($argument),*)
            }
            match self {
                Kernel::Portable => portable($($argument),*),
                // SAFETY: the token exists only on a processor with these features. `pulp`'s own `vectorize` is not
                // used, as its closure is not always inlined, and then each instruction becomes a call.
                #[cfg(target_arch = "x86_64")]
                Kernel::Avx2(simd) => unsafe { avx2(simd, $($argument),*) },
            }
        }
    )*};
}

impl Kernel {
    /// Every kernel that can run here, the fastest last.
    pub fn available() -> Vec<Kernel> {
        let kernels = [Kernel::Portable].into_iter();
        #[cfg(target_arch = "x86_64")]
        let kernels = kernels.chain(pulp::x86::V3::try_new().map(Kernel::Avx2));
        kernels.collect()
    }

    pub fn fastest() -> Kernel {
        Kernel::available().pop().unwrap_or(Kernel::Portable)
    }

    pub fn name(self) -> &'static str {
        match self {
            Kernel::Portable => "128-bit portable",
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2(_) => "256-bit AVX2",
        }
    }

    kernels! {
        /// How far the two come within `skin` of each other, if they do.
        overlap::overlap(moving: Placed, other: Placed, skin: f32) -> Option<Overlap>;
        /// How far a body's hull passes the walls that have their bits set in `sides`.
        overlap::overhang(placed: Placed, walls: Aabb, sides: u32) -> Option<Overlap>;
        /// A cheap stand-in for an overlap's energy, for ranking poses: the moving body's discs in the other's field.
        overlap::rough_energy(moving: Placed, other: Placed) -> f32;
        /// The box round a turned hull.
        overlap::extent(hull: &[PointBlock], cos: f32, sin: f32) -> Aabb;
        /// Appends the ids of the boxes that overlap `query`.
        overlap::overlapping(blocks: &[BoxBlock], query: Aabb, found: &mut Vec<u32>);
        /// Draws a body over a block of cells, each `cell` wide.
        raster::draw(coverage: &mut Coverage, placed: Placed, cells: Cells, cell: f32);
        /// Adds a multiple of a part's coverage to a cleared cost map.
        raster::add_coverage(cost_map: &mut CostMap, coverage: &Coverage, weight: u16);
        /// Turns a cost map into its column sums.
        raster::accumulate(cost_map: &mut CostMap);
        /// Offers the cost, column and row of the cheapest position in each tile, where that is below the limit.
        /// `offer` returns the limit from then on.
        raster::slide(cost_map: &CostMap, slide: &Slide, limit: u16, offer: &mut dyn FnMut(u16, usize, usize) -> u16);
    }
}
