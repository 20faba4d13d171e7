//! A tab as a strip of material that no cut may touch, whichever part's cut it is.

use crate::paths::center::{CenterPath, Span};
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Contour, Point, Segment};

/// How finely the end of a lift is found, in mm.
const PRECISION: f64 = 0.001;

pub struct Tab {
    /// The middle of its end on the part.
    root: Point,
    outward: Point,
    length: f64,
    width: f64,
    pub outline: Contour,
}

impl Tab {
    pub fn new(root: Point, outward: Point, length: f64, width: f64) -> Tab {
        let aside = outward.left() * (width / 2.0);
        let tip = root + outward * length;
        Tab {
            root,
            outward,
            length,
            width,
            outline: Contour::polygon([root - aside, tip - aside, tip + aside, root + aside]),
        }
    }

    fn distance_to(&self, point: Point) -> f64 {
        let along = (point - self.root).dot(self.outward);
        let aside = (point - self.root).cross(self.outward);
        (-along).max(along - self.length).max(0.0).hypot((aside.abs() - self.width / 2.0).max(0.0))
    }

    /// The point of `path` that comes nearest, if that is within `reach`.
    pub fn nearest_within(&self, path: &Segment, reach: f64) -> Option<Point> {
        if self.distance_to(path.start) == 0.0 {
            return (reach > 0.0).then_some(path.start);
        }
        let to_sides = self.outline.segments().map(|side| path.distance_to_segment(&side));
        let (distance, at) = to_sides.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
        (distance < reach).then_some(at)
    }

    /// The span of `path` about `station` on which a tool of `radius` would cut it, unless that is over `max_length`.
    pub fn span_on(&self, path: &CenterPath, station: f64, radius: f64, max_length: f64) -> Option<Span> {
        let cuts = |station: f64| self.distance_to(path.point(station)) <= radius.max(PRECISION);
        // Steps out until the tool is clear, and then bisects.
        let first_clear = |direction: f64| {
            let mut step = max_length / 32.0;
            let mut clear =
                (1..=32).map(|count| station + direction * step * f64::from(count)).find(|&at| !cuts(at))?;
            while step > PRECISION / 2.0 {
                step /= 2.0;
                if !cuts(clear - direction * step) {
                    clear -= direction * step;
                }
            }
            Some(clear)
        };
        let span = Span { from: path.split_behind(first_clear(-1.0)?), to: path.split_ahead(first_clear(1.0)?) };
        (span.length() <= max_length).then_some(span)
    }
}

/// A sheet's tabs, for leads to keep clear of.
pub struct SheetTabs {
    tabs: Vec<Tab>,
    index: BoxIndex,
    /// For each part, whether tabs join it to stock that stays put.
    held_parts: Vec<bool>,
}

impl SheetTabs {
    pub fn new(tabs: Vec<Tab>, held_parts: Vec<bool>) -> SheetTabs {
        SheetTabs { index: tabs.iter().map(|tab| tab.outline.bbox()).collect(), tabs, held_parts }
    }

    pub fn none() -> SheetTabs {
        SheetTabs::new(Vec::new(), Vec::new())
    }

    pub fn holds(&self, part: usize) -> bool {
        self.held_parts.get(part) == Some(&true)
    }

    /// Whether a tool of `radius` on `path` leaves them all whole.
    pub fn is_clear(&self, path: &Segment, radius: f64) -> bool {
        self.index
            .meeting(path.bbox().grown(radius.max(0.0)))
            .all(|tab| self.tabs[tab].nearest_within(path, radius).is_none())
    }
}
