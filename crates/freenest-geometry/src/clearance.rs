//! Exact clearance between regions, on their true lines and arcs.

use crate::{EdgeIndex, Point, Rect, Segment, Shape};

/// A region with its edges indexed, for many questions about distance.
#[derive(Clone, Debug)]
pub struct Solid {
    edges: EdgeIndex,
    bbox: Rect,
    /// A point on each contour.
    contour_points: Vec<Point>,
    /// Whether the material is all that lies outside the shape.
    inverted: bool,
}

impl Solid {
    /// The material of `shape`.
    pub fn new(shape: &Shape) -> Solid {
        Solid {
            edges: EdgeIndex::new(shape.contours()),
            bbox: shape.bbox(),
            contour_points: shape.contours().filter_map(|contour| Some(contour.vertices.first()?.at)).collect(),
            inverted: false,
        }
    }

    /// Everything but the material of `shape`: what a part on that stock must stay out of.
    pub fn outside(shape: &Shape) -> Solid {
        Solid { inverted: true, ..Solid::new(shape) }
    }

    /// The bounding box of its edges.
    pub fn bbox(&self) -> Rect {
        self.bbox
    }

    /// Its edges, without the material.
    pub fn edges(&self) -> &EdgeIndex {
        &self.edges
    }

    /// The edges whose boxes meet `window`.
    pub fn edges_in(&self, window: Rect) -> impl Iterator<Item = &Segment> {
        self.edges.edges_in(window)
    }

    /// Whether `point` is in the material. On an edge, either answer may come.
    pub fn contains(&self, point: Point) -> bool {
        let ray = Rect::new(point.x, point.y, self.bbox.max.x, point.y).grown(1e-9);
        let crossings = || self.edges_in(ray).map(|edge| edge.ray_crossings(point)).sum::<usize>();
        (self.bbox.contains(point) && crossings() % 2 == 1) != self.inverted
    }

    /// The distance from `point` to the nearest edge: negative inside the material.
    pub fn signed_distance(&self, point: Point) -> f64 {
        let distance = self.edges.distance_to(point);
        if self.contains(point) { -distance } else { distance }
    }

    /// The minimum distance from an edge to `segment`, and the point of `segment` there, if that is below `limit`.
    pub fn edge_within(&self, segment: &Segment, limit: f64) -> Option<(f64, Point)> {
        self.edges.edge_within(segment, limit)
    }

    /// A place where the two are closer than `gap` by more than `tolerance`. At a gap of 0 they may touch, and
    /// overlap by `tolerance`.
    pub fn conflict(&self, other: &Solid, gap: f64, tolerance: f64) -> Option<Point> {
        let min_distance = gap - tolerance;
        if min_distance <= tolerance / 10.0 {
            let depth = (-min_distance).max(tolerance / 10.0);
            let entry = self.edge_inside(other, depth).or_else(|| other.edge_inside(self, depth));
            return entry
                .or_else(|| self.interior_overlap(other, depth))
                .or_else(|| other.interior_overlap(self, depth));
        }
        let near = self.edges_in(other.bbox.grown(min_distance)).find_map(|edge| other.edge_within(edge, min_distance));
        // With the edges apart, each contour is wholly inside the other region or wholly outside it.
        let within = |a: &Solid, b: &Solid| a.contour_points.iter().copied().find(|&point| b.contains(point));
        near.map(|(_, point)| point).or_else(|| within(self, other)).or_else(|| within(other, self))
    }

    fn is_deeper_than(&self, point: Point, depth: f64) -> bool {
        self.contains(point) && !self.edges.passes_within(point, depth)
    }

    /// A point of an edge that lies deeper than `depth` in `other`. Between two crossings an edge is wholly in or
    /// out, so a few points of each such stretch tell.
    fn edge_inside(&self, other: &Solid, depth: f64) -> Option<Point> {
        let window = if other.inverted { self.bbox } else { other.bbox };
        for edge in self.edges_in(window) {
            let crossings = other.edges_in(edge.bbox()).flat_map(|theirs| edge.intersections(theirs));
            let mut stops: Vec<f64> = crossings.map(|point| edge.nearest_share(point)).chain([0.0, 1.0]).collect();
            stops.sort_by(f64::total_cmp);
            for pair in stops.windows(2) {
                for t in [0.0, 0.25, 0.5, 0.75] {
                    let point = edge.point_at(pair[0] + t * (pair[1] - pair[0]));
                    if other.is_deeper_than(point, depth) {
                        return Some(point);
                    }
                }
            }
        }
        None
    }

    /// A point just behind an edge that is deep in both. It tells coincident shapes from ones that touch.
    fn interior_overlap(&self, other: &Solid, depth: f64) -> Option<Point> {
        let behind = |edge: &Segment| edge.point_at(0.5) + edge.tangent_at(0.5).left() * (4.0 * depth);
        let mut points = self.edges_in(other.bbox).map(behind);
        points.find(|&point| other.is_deeper_than(point, depth) && self.is_deeper_than(point, depth))
    }
}
