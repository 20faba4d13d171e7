//! Lines and arcs, found by place.

use crate::{Contour, Point, Rect, Segment};
use rstar::{AABB, PointDistance, RTree, RTreeObject, SelectionFunction};

#[derive(Clone, Debug)]
struct IndexedSegment {
    segment: Segment,
    bbox: Rect,
}

impl RTreeObject for IndexedSegment {
    type Envelope = AABB<[f64; 2]>;
    fn envelope(&self) -> Self::Envelope {
        self.bbox.envelope()
    }
}

impl PointDistance for IndexedSegment {
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        self.segment.distance_to((*point).into()).powi(2)
    }
}

/// Selects the edges whose boxes meet it. `rstar`'s own test works in any dimension, and is far slower.
struct Window(Rect);

impl SelectionFunction<IndexedSegment> for Window {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        self.0.intersects(Rect { min: envelope.lower().into(), max: envelope.upper().into() })
    }

    fn should_unpack_leaf(&self, edge: &IndexedSegment) -> bool {
        self.0.intersects(edge.bbox)
    }
}

/// No two points of the boxes are nearer than this.
fn distance_between(a: Rect, b: Rect) -> f64 {
    let across = (a.min.x - b.max.x).max(b.min.x - a.max.x).max(0.0);
    let along = (a.min.y - b.max.y).max(b.min.y - a.max.y).max(0.0);
    (across * across + along * along).sqrt()
}

/// Curves indexed for many questions about distance. They need not be closed, nor bound anything.
#[derive(Clone, Debug)]
pub struct EdgeIndex(RTree<IndexedSegment>);

impl EdgeIndex {
    /// The segments of `contours`.
    pub fn new<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> EdgeIndex {
        let segments = contours.into_iter().flat_map(Contour::segments);
        EdgeIndex(RTree::bulk_load(segments.map(|segment| IndexedSegment { segment, bbox: segment.bbox() }).collect()))
    }

    /// The edges whose boxes meet `window`.
    pub fn edges_in(&self, window: Rect) -> impl Iterator<Item = &Segment> {
        self.0.locate_with_selection_function(Window(window)).map(|edge| &edge.segment)
    }

    /// The distance from `point` to the nearest edge. It is infinite if there is none.
    pub fn distance_to(&self, point: Point) -> f64 {
        self.0.nearest_neighbor(&point.into()).map_or(f64::INFINITY, |edge| edge.segment.distance_to(point))
    }

    /// Whether an edge comes within `reach` of `point`.
    pub fn passes_within(&self, point: Point, reach: f64) -> bool {
        self.edges_in(Rect::around([point]).grown(reach.max(0.0))).any(|edge| edge.distance_to(point) <= reach)
    }

    /// The minimum distance from an edge to `segment`, and the point of `segment` there, if that is below `limit`.
    pub fn edge_within(&self, segment: &Segment, limit: f64) -> Option<(f64, Point)> {
        let bbox = segment.bbox();
        let near = self.0.locate_with_selection_function(Window(bbox.grown(limit)));
        let distances = near
            .filter(|edge| distance_between(bbox, edge.bbox) <= limit)
            .map(|edge| segment.distance_to_segment(&edge.segment));
        distances.filter(|(distance, _)| *distance < limit).min_by(|(a, _), (b, _)| a.total_cmp(b))
    }
}
