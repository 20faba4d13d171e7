//! Finds which of a list of boxes meet a window, or each other.
//!
//! The order of its answers breaks ties in assembly. `rstar` answers in another order, and so would move warnings and
//! change some parts. It is also slower.

use freenest_geometry::{Point, Rect};
use static_aabb2d_index::{Control, StaticAABB2DIndex, StaticAABB2DIndexBuilder};

/// Boxes, by their index in the list.
pub struct BoxIndex {
    tree: StaticAABB2DIndex<f64>,
    /// The index in the list of each box of the tree, which can hold no empty one.
    indexes: Vec<usize>,
}

impl BoxIndex {
    /// An empty box is never found.
    pub fn new(boxes: impl IntoIterator<Item = Rect>) -> BoxIndex {
        let has_points = |(_, Rect { min, max }): &(usize, Rect)| min.x <= max.x && min.y <= max.y;
        let (indexes, boxes): (Vec<usize>, Vec<Rect>) = boxes.into_iter().enumerate().filter(has_points).unzip();
        let mut builder = StaticAABB2DIndexBuilder::new_with_node_size(boxes.len(), 8);
        for Rect { min, max } in boxes {
            builder.add(min.x, min.y, max.x, max.y);
        }
        BoxIndex { tree: builder.build().expect("as many boxes were added as promised"), indexes }
    }

    /// Those that meet a window.
    pub fn meeting(&self, Rect { min, max }: Rect) -> impl Iterator<Item = usize> {
        self.tree.query_iter(min.x, min.y, max.x, max.y).map(|found| self.indexes[found])
    }

    /// Those within `reach` of a point, in X and in Y.
    pub fn around(&self, point: Point, reach: f64) -> impl Iterator<Item = usize> {
        self.meeting(Rect::around([point]).grown(reach))
    }

    /// The `count` nearest to `point`.
    pub(crate) fn nearest(&self, point: Point, count: usize) -> Vec<usize> {
        let mut found = Vec::with_capacity(count);
        let _: Control<()> = self.tree.visit_neighbors(point.x, point.y, &mut |k, _| {
            found.push(self.indexes[k]);
            if found.len() < count { Control::Continue } else { Control::Break(()) }
        });
        found
    }

    /// Visits each pair that meets, once, with the lower index first.
    pub(crate) fn visit_pairs<E>(&self, mut visit: impl FnMut(usize, usize) -> Result<(), E>) -> Result<(), E> {
        let mut stack = Vec::new();
        let mut later = Vec::new();
        for (own, &a) in self.tree.item_boxes().iter().zip(self.tree.item_indices()) {
            let mut collect = |b: usize| {
                if a < b {
                    later.push(b);
                }
            };
            self.tree.visit_query_with_stack(own.min_x, own.min_y, own.max_x, own.max_y, &mut collect, &mut stack);
            for b in later.drain(..) {
                visit(self.indexes[a], self.indexes[b])?;
            }
        }
        Ok(())
    }
}

impl FromIterator<Rect> for BoxIndex {
    fn from_iter<Boxes: IntoIterator<Item = Rect>>(boxes: Boxes) -> BoxIndex {
        BoxIndex::new(boxes)
    }
}
