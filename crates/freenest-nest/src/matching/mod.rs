//! Chain codes, and the mates that matching them finds.
//!
//! This is section III of Guo, Ji, Hu, Wu and Peng, "Efficient Free-Form Contour Packing Based on Code Matching
//! Strategy", IEEE Access, 2019.
//!
//! ```
//! use freenest_nest::{Contour, Item, Point, matching::mates};
//!
//! let corners = [[0.0, 0.0], [80.0, 0.0], [0.0, 60.0]].map(Point::from);
//! let triangle = Item::new(Contour::polygon(corners).into(), 2);
//! let best = &mates(&triangle, &triangle, 0.0, 1)[0];
//! // Two copies meet along their longest sides, and make a rectangle.
//! assert!((best.pose.rotation - 180.0).abs() < 0.01 && best.waste < 20.0);
//! ```

pub(crate) mod angles;
pub(crate) mod encoded;
mod freeman;
mod pair;
mod runs;
pub(crate) mod turning;

pub(crate) use encoded::EncodedItem;
pub use freeman::FreemanCode;
pub use runs::{Run, common_runs};
pub use turning::TurningCode;

use crate::Item;
use freenest_geometry::{Point, Pose};
use pair::Pair;

/// One way that part B lies against part A.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mate {
    /// The pose of B in A's drawing coordinates.
    pub pose: Pose,
    /// The length of contour in contact.
    pub contact: f64,
    /// The area within the convex hull of the pair that is neither part.
    pub waste: f64,
    /// The contact over the length of A's outline, from 0 to 1: a measure of similarity.
    pub share_a: f64,
    /// The same for B.
    pub share_b: f64,
    /// The longest unbroken contact along A, in A's drawing coordinates.
    pub run_a: Vec<Point>,
    /// The same along B as it is placed, also in A's drawing coordinates.
    pub run_b: Vec<Point>,
}

/// Up to `count` ways that `b` mates with `a`, best first: by long contact, and then by little waste.
///
/// Each keeps `gap` on the true curves, and can be laid on a sheet within the rotation and mirror rules of both
/// parts. Holes are contours to mate with too.
pub fn mates(a: &Item, b: &Item, gap: f64, count: usize) -> Vec<Mate> {
    let is_solid = |item: &Item| item.shape.area().is_normal() && item.shape.area() > 0.0 && item.allowance.is_finite();
    if !(is_solid(a) && is_solid(b) && gap.is_finite() && gap >= 0.0) {
        return Vec::new();
    }
    // One pair can afford codes twice as fine as a whole job's.
    let step = EncodedItem::step_for([a, b], gap + 2.0 * a.allowance.max(b.allowance)) / 2.0;
    Pair { a: &EncodedItem::new(a, gap, step), b: &EncodedItem::new(b, gap, step) }.exact_mates(count)
}

/// Like [`mates`], but not backed off on the true curves: a pose may overlap by a quarter of a step.
pub(crate) fn quick_mates(a: &EncodedItem, b: &EncodedItem, count: usize) -> Vec<Mate> {
    Pair { a, b }.rough_mates(count)
}
