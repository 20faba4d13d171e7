//! Finds numbered boxes by place.

use freenest_geometry::{Point, Rect};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

pub struct BoxIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl BoxIndex {
    pub fn new(boxes: Vec<Rect>) -> BoxIndex {
        let entry = |(index, rect): (usize, Rect)| GeomWithData::new(Rectangle::from_aabb(rect.envelope()), index);
        BoxIndex(RTree::bulk_load(boxes.into_iter().enumerate().map(entry).collect()))
    }

    pub fn meeting(&self, window: Rect) -> impl Iterator<Item = usize> + '_ {
        self.0.locate_in_envelope_intersecting(&window.envelope()).map(|entry| entry.data)
    }

    pub fn around(&self, point: Point, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.meeting(Rect::around([point]).grown(reach))
    }
}

impl FromIterator<Rect> for BoxIndex {
    fn from_iter<Boxes: IntoIterator<Item = Rect>>(boxes: Boxes) -> BoxIndex {
        BoxIndex::new(boxes.into_iter().collect())
    }
}
