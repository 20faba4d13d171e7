//! A closed curve that may bound material.

use super::edge::{Edge, Origin, Path, SAME_CURVE, sample_points};
use freenest_geometry::{Point, Rect, Segment, Shape, Solid};
use std::cell::OnceCell;

/// Above this many segments, an index answers questions about a ring sooner than a scan.
const MIN_INDEXED_SEGMENTS: usize = 48;
/// How many points stand for a ring when it is compared with another.
const SAMPLE_COUNT: usize = 24;

pub(super) struct Ring {
    /// It runs anticlockwise.
    pub path: Path,
    pub area: f64,
    pub bbox: Rect,
    /// The boxes of the cells into which other curves, joined to it, divide its inside.
    pub cells: Vec<Rect>,
    /// Whether it closes only because curves were split or bridged.
    pub repaired: bool,
    /// The bridges in it.
    pub gaps: Vec<Segment>,
    /// Whether the gaps are too wide to close, so that it only shows what was meant.
    pub broken: bool,
    index: OnceCell<Solid>,
}

impl Ring {
    pub fn new(edges: Vec<Edge>) -> Ring {
        let gaps = edges.iter().filter(|edge| edge.origin == Origin::Bridge).map(|edge| edge.segment).collect();
        let repaired = edges.iter().any(|edge| edge.origin != Origin::DrawnMark);
        let mut path = Path::new(edges, true);
        let area = path.contour.signed_area();
        if area < 0.0 {
            path.contour = path.contour.reversed();
        }
        let bbox = path.contour.bbox();
        Ring { path, area: area.abs(), bbox, cells: Vec::new(), repaired, gaps, broken: false, index: OnceCell::new() }
    }

    /// With the history of the ring that it was cut from.
    pub fn with_repairs(self, repaired: bool, gaps: Vec<Segment>) -> Ring {
        Ring { repaired, gaps, ..self }
    }

    fn index(&self) -> Option<&Solid> {
        let contour = &self.path.contour;
        if contour.segment_count() < MIN_INDEXED_SEGMENTS {
            return None;
        }
        Some(self.index.get_or_init(|| Solid::new(&Shape::from(contour.clone()))))
    }

    pub fn contains(&self, point: Point) -> bool {
        self.bbox.contains(point)
            && match self.index() {
                Some(index) => index.contains(point),
                None => self.path.contour.contains(point),
            }
    }

    pub fn passes_within(&self, point: Point, distance: f64) -> bool {
        let near = |segment: &Segment| segment.distance_to(point) <= distance;
        self.bbox.grown(distance).contains(point)
            && match self.index() {
                Some(index) => index.edges_in(Rect::around([point]).grown(distance)).any(near),
                None => self.path.contour.segments().any(|segment| near(&segment)),
            }
    }

    /// Whether `segment` crosses it, or ends within `distance` of it.
    pub fn meets(&self, segment: &Segment, distance: f64) -> bool {
        let crosses = |own: &Segment| !own.intersections(segment).is_empty();
        [segment.start, segment.end].into_iter().any(|end| self.passes_within(end, distance))
            || match self.index() {
                Some(index) => index.edges_in(segment.bbox()).any(crosses),
                None => self.path.contour.segments().any(|own| crosses(&own)),
            }
    }

    pub fn start(&self) -> Point {
        self.path.contour.vertices[0].at
    }

    /// Points at equal steps along it.
    pub fn sample_points(&self) -> Vec<Point> {
        sample_points(&self.path.contour, SAMPLE_COUNT)
    }

    /// Whether all of it lies within `distance` of `other`, going by its sample points and corners.
    pub fn follows(&self, other: &Ring, distance: f64) -> bool {
        let near = |point: Point| other.passes_within(point, distance);
        other.bbox.grown(distance).contains_rect(self.bbox)
            && self.path.contour.vertices.iter().all(|vertex| near(vertex.at))
            && self.sample_points().into_iter().all(near)
    }

    /// The share of it that is inside `other`, not counting where the two run together.
    pub fn share_inside(&self, other: &Ring) -> f64 {
        let mut sample_points = self.sample_points();
        sample_points.retain(|&point| !other.passes_within(point, SAME_CURVE));
        sample_points.iter().filter(|&&point| other.contains(point)).count() as f64 / sample_points.len().max(1) as f64
    }

    /// Whether it is a rectangle with sharp corners that stands square to the axes.
    pub fn is_upright_rectangle(&self) -> bool {
        self.area >= self.bbox.area() * 0.999 && self.path.contour.segments().all(|segment| segment.is_line())
    }

    pub fn is_circle(&self) -> bool {
        self.path.contour.as_circle(SAME_CURVE).is_some()
    }

    /// The share of its length that is gaps.
    pub fn gap_share(&self) -> f64 {
        self.gaps.iter().map(Segment::length).sum::<f64>() / self.path.contour.length()
    }
}
