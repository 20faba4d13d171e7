//! A body on its true lines and arcs. It is measured roughly against a [`Field`], and exactly against another body.

use super::body::{Body, View};
use super::ring::{Ring, edges, hull};
use super::{Bilinear, Field, Place, Touch};
use freenest_geometry::{Contour, Point, Pose, Rect, Segment, Shape, Solid};
use geo::{LineString, Simplify};
use std::sync::OnceLock;

/// How far the exact probes may cut the corner of an arc, in millimetres. Curved parts keep that much further apart.
const ARC_ERROR: f64 = 0.005;

/// A point of an outline, and the share of the outline that it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub at: Point,
    pub share: f64,
}

/// The origin is at the centroid.
#[derive(Debug)]
pub struct Curves {
    /// Without the holes that are too small to take a part.
    pub shape: Shape,
    /// The room that it keeps round itself: half of the gap, and its allowance.
    pub halo: f64,
    /// The outline and then the holes, simplified.
    pub rings: Vec<Ring>,
    pub hull: Ring,
    exact: OnceLock<Exact>,
}

impl View for Curves {
    type Real = f64;
}

/// The true edges, and probes on every vertex of them.
#[derive(Debug)]
pub struct Exact {
    solid: Solid,
    pub probes: Vec<Probe>,
}

#[derive(Clone, Copy)]
pub struct BodyAt<'a> {
    pub body: &'a Body<Curves>,
    pub place: Place,
}

impl Body<Curves> {
    /// Features smaller than about `detail` matter only to the exact tests, and holes that small to none.
    pub fn with_curves(shape: &Shape, mirror: bool, halo: f64, detail: f64) -> Self {
        let flip = Pose { mirror, ..Pose::default() };
        let from_drawing = flip.then(&Pose::shift(-flip.apply(centroid(&shape.outer.flatten(detail / 10.0)))));
        let mut shape = shape.placed(&from_drawing);
        shape.holes.retain(|hole| -hole.signed_area() > (detail + 2.0 * halo.max(0.0)).powi(2));
        let rings: Vec<_> = shape.contours().map(|ring| simplified(ring, detail / 10.0)).collect();
        let hull = hull(rings[0].iter().copied());
        let radius = hull.iter().map(|point| point.length()).fold(f64::MIN_POSITIVE, f64::max);
        let perimeter = shape.outer.length();
        let size = shape.outer.signed_area().sqrt();
        let halo = if shape.segments().all(|segment| segment.is_line()) { halo } else { halo + ARC_ERROR };
        Body {
            from_drawing,
            perimeter,
            size,
            radius,
            view: Curves { shape, halo, rings, hull, exact: OnceLock::new() },
        }
    }

    /// The pose of the drawing that puts the body at `place`.
    pub fn pose(&self, place: Place) -> Pose {
        // Listed angles come back from radians as they were typed.
        let rotation = (place.angle.to_degrees() * 1e10).round() / 1e10;
        self.drawing_pose(&Pose { mirror: false, rotation, x: place.at.x, y: place.at.y })
    }

    /// The place that has `pose`, which must show the same face.
    pub fn place(&self, pose: &Pose) -> Place {
        let Pose { rotation, x, y, .. } = self.body_pose(pose);
        Place { at: Point::new(x, y), angle: rotation.to_radians() }
    }

    /// Adds the body at `place` to the material of `field`, halo included.
    pub fn stamp(&self, place: Place, field: &mut Field<Bilinear>) {
        let placed = |ring: &Vec<Point>| ring.iter().copied().map(place.transform()).collect();
        field.add(&self.view.rings.iter().map(placed).collect::<Vec<_>>(), self.view.halo);
    }

    /// Probes on the corners of the outline, and at most `spacing` apart between them.
    pub fn probes(&self, spacing: f64) -> Vec<Probe> {
        let corners = simplified(&Contour::polygon(self.view.rings[0].iter().copied()), spacing / 12.0);
        probes_along(&corners, spacing, self.perimeter)
    }

    /// Its own distance field, halo included, good to `reach` beyond that.
    pub fn field(&self, cell: f64, reach: f64) -> Field<Bilinear> {
        let mut field = Field::empty(self.view.shape.bbox().grown(self.view.halo + reach), cell, reach);
        self.stamp(Place::default(), &mut field);
        field
    }

    pub fn exact(&self) -> &Exact {
        self.view.exact.get_or_init(|| {
            // Between the vertices too, or two rectangles could slide into each other along their edges.
            let along = |ring: &Contour| probes_along(&ring.flatten(ARC_ERROR), self.perimeter / 32.0, self.perimeter);
            Exact { solid: Solid::new(&self.view.shape), probes: self.view.shape.contours().flat_map(along).collect() }
        })
    }

    /// Adds to `touches` each of `probes` that is nearer than `range` to the material of `field`.
    pub fn feel(&self, probes: &[Probe], place: Place, field: &Field<Bilinear>, range: f64, touches: &mut Vec<Touch>) {
        let transform = place.transform();
        for probe in probes {
            let at = transform(probe.at);
            let (distance, normal) = field.slope(at);
            if distance - self.view.halo < range {
                touches.push(Touch { at, normal, clearance: distance - self.view.halo, share: probe.share });
            }
        }
    }
}

/// The touch of a probe at `at` on the true edges of `solid`, if one is within `range` of being `gap` away.
fn touch_on(solid: &Solid, at: Point, share: f64, gap: f64, range: f64) -> Option<Touch> {
    let measure = |edge: &Segment| {
        let along = edge.nearest_share(at);
        let away = at - edge.point_at(along);
        let tangent = if edge.is_line() { (edge.end - edge.start).unit() } else { edge.tangent_at(along) };
        (away.length(), away, -tangent.left())
    };
    // Of two edges that meet at the nearest point, the one that faces the probe more squarely knows its side.
    let rank = |(distance, away, outward): &(f64, Point, Point)| distance - 1e-6 * away.dot(*outward).abs();
    let near = solid.edges_in(Rect { min: at, max: at }.grown(gap + range)).map(measure);
    let (distance, away, outward) = near.min_by(|a, b| rank(a).total_cmp(&rank(b)))?;
    let signed = distance.copysign(away.dot(outward));
    let normal = if distance > 1e-7 { away / signed } else { outward };
    if distance <= gap + range { Some(Touch { at, normal, clearance: signed - gap, share }) } else { None }
}

/// Adds the exact touches of `probes`, which are those of `moving`, on `fixed`, and the touches of `fixed` on it.
pub fn touches_between(moving: BodyAt, probes: &[Probe], fixed: BodyAt, range: f64, touches: &mut Vec<Touch>) {
    let gap = moving.body.view.halo + fixed.body.view.halo;
    let their_probes = fixed.body.exact().probes.as_slice();
    for (source, probes, target, is_ours) in [(moving, probes, fixed, true), (fixed, their_probes, moving, false)] {
        let solid = &target.body.exact().solid;
        let window = solid.bbox().grown(gap + range);
        let inward = source.place.then(target.place.inverse()).transform();
        let outward = target.place.transform();
        let turn = Point::from_angle(target.place.angle) * if is_ours { 1.0 } else { -1.0 };
        for probe in probes {
            let local = inward(probe.at);
            if window.contains(local)
                && let Some(touch) = touch_on(solid, local, if is_ours { probe.share } else { 0.0 }, gap, range)
            {
                touches.push(Touch { at: outward(local), normal: touch.normal.turned_by(turn), ..touch });
            }
        }
    }
}

/// Probes on each vertex of a ring and at most `spacing` apart, with their shares of `perimeter`.
pub fn probes_along(ring: &[Point], spacing: f64, perimeter: f64) -> Vec<Probe> {
    let mut points = Vec::new();
    for (from, to) in edges(ring) {
        let steps = (from.distance(to) / spacing).ceil();
        for step in 0..steps as usize {
            points.push(from.lerp(to, step as f64 / steps));
        }
    }
    let probe = |index: usize| {
        let ahead = |by: usize| points[(index + by) % points.len()];
        let before = ahead(points.len() - 1);
        let at = points[index];
        let after = ahead(1);
        Probe { at, share: (at.distance(before) + at.distance(after)) / (2.0 * perimeter) }
    };
    (0..points.len()).map(probe).collect()
}

/// A ring of few points that strays about `tolerance` from a closed contour.
pub fn simplified(contour: &Contour, tolerance: f64) -> Vec<Point> {
    let points = contour.flatten(tolerance / 2.0);
    let mut line = LineString::from(points.clone());
    line.close();
    let kept: Vec<Point> = line.simplify(tolerance).lines().map(|edge| edge.start.into()).collect();
    if kept.len() < 3 { points } else { kept }
}

fn centroid(ring: &[Point]) -> Point {
    use geo::Centroid;
    geo::Polygon::new(ring.to_vec().into(), Vec::new()).centroid().map_or(Point::ZERO, |geo::Point(coord)| coord.into())
}
