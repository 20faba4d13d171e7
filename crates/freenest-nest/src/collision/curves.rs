//! A body on its true lines and arcs. It is measured roughly against a [`Field`], and exactly against another body.

use super::body::{Body, View};
use super::ring::{Ring, edges, hull};
use super::{Bilinear, ContactPoint, Field, Isometry};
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
    pub inflation: f64,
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
    pub frame: Isometry,
}

impl Body<Curves> {
    /// Features smaller than about `detail` matter only to the exact tests, and holes that small to none.
    pub fn with_curves(shape: &Shape, mirror: bool, inflation: f64, detail: f64) -> Self {
        let flip = Pose { mirror, ..Pose::default() };
        let from_drawing = flip.then(&Pose::shift(-flip.apply(centroid(&shape.outer.flatten(detail / 10.0)))));
        let mut shape = shape.placed(&from_drawing);
        shape.holes.retain(|hole| -hole.signed_area() > (detail + 2.0 * inflation.max(0.0)).powi(2));
        let rings: Vec<_> = shape.contours().map(|ring| simplified(ring, detail / 10.0)).collect();
        let hull = hull(rings[0].iter().copied());
        let radius = hull.iter().map(|point| point.length()).fold(f64::MIN_POSITIVE, f64::max);
        let perimeter = shape.outer.length();
        let size = shape.outer.signed_area().sqrt();
        let inflation =
            if shape.segments().all(|segment| segment.is_line()) { inflation } else { inflation + ARC_ERROR };
        Body {
            from_drawing,
            perimeter,
            size,
            radius,
            view: Curves { shape, inflation, rings, hull, exact: OnceLock::new() },
        }
    }

    /// The pose of the drawing that puts the body at `frame`.
    pub fn pose(&self, frame: Isometry) -> Pose {
        // Listed angles come back from radians as they were typed.
        let rotation = (frame.angle.to_degrees() * 1e10).round() / 1e10;
        self.drawing_pose(&Pose { mirror: false, rotation, x: frame.at.x, y: frame.at.y })
    }

    /// The frame that has `pose`, which must show the same face.
    pub fn frame(&self, pose: &Pose) -> Isometry {
        let Pose { rotation, x, y, .. } = self.body_pose(pose);
        Isometry { at: Point::new(x, y), angle: rotation.to_radians() }
    }

    /// Adds the body at `frame` to the material of `field`, inflation included.
    pub fn add_to_field(&self, frame: Isometry, field: &mut Field<Bilinear>) {
        let placed = |ring: &Vec<Point>| ring.iter().copied().map(frame.transform()).collect();
        field.add(&self.view.rings.iter().map(placed).collect::<Vec<_>>(), self.view.inflation);
    }

    /// Probes on the corners of the outline, and at most `spacing` apart between them.
    pub fn probes(&self, spacing: f64) -> Vec<Probe> {
        let corners = simplified(&Contour::polygon(self.view.rings[0].iter().copied()), spacing / 12.0);
        probes_along(&corners, spacing, self.perimeter)
    }

    /// Its own distance field, inflation included, good to `reach` beyond that.
    pub fn field(&self, cell: f64, reach: f64) -> Field<Bilinear> {
        let mut field = Field::empty(self.view.shape.bbox().grown(self.view.inflation + reach), cell, reach);
        self.add_to_field(Isometry::default(), &mut field);
        field
    }

    pub fn exact(&self) -> &Exact {
        self.view.exact.get_or_init(|| {
            // Between the vertices too, or two rectangles could slide into each other along their edges.
            let along = |ring: &Contour| probes_along(&ring.flatten(ARC_ERROR), self.perimeter / 32.0, self.perimeter);
            Exact { solid: Solid::new(&self.view.shape), probes: self.view.shape.contours().flat_map(along).collect() }
        })
    }

    /// Adds to `contacts` each of `probes` that is nearer than `range` to the material of `field`.
    pub fn find_contacts(
        &self,
        probes: &[Probe],
        frame: Isometry,
        field: &Field<Bilinear>,
        range: f64,
        contacts: &mut Vec<ContactPoint>,
    ) {
        let transform = frame.transform();
        for probe in probes {
            let at = transform(probe.at);
            let (distance, normal) = field.slope(at);
            if distance - self.view.inflation < range {
                contacts.push(ContactPoint {
                    at,
                    normal,
                    clearance: distance - self.view.inflation,
                    share: probe.share,
                });
            }
        }
    }
}

/// The contact of a probe at `at` on the true edges of `solid`, if one is within `range` of being `gap` away.
fn contact_on(solid: &Solid, at: Point, share: f64, gap: f64, range: f64) -> Option<ContactPoint> {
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
    if distance <= gap + range { Some(ContactPoint { at, normal, clearance: signed - gap, share }) } else { None }
}

/// Adds the exact contacts of `probes`, which are those of `moving`, on `fixed`, and the contacts of `fixed` on it.
pub fn contacts_between(moving: BodyAt, probes: &[Probe], fixed: BodyAt, range: f64, contacts: &mut Vec<ContactPoint>) {
    let gap = moving.body.view.inflation + fixed.body.view.inflation;
    let their_probes = fixed.body.exact().probes.as_slice();
    for (source, probes, target, is_ours) in [(moving, probes, fixed, true), (fixed, their_probes, moving, false)] {
        let solid = &target.body.exact().solid;
        let window = solid.bbox().grown(gap + range);
        let inward = source.frame.then(target.frame.inverse()).transform();
        let outward = target.frame.transform();
        let turn = Point::from_angle(target.frame.angle) * if is_ours { 1.0 } else { -1.0 };
        for probe in probes {
            let local = inward(probe.at);
            if window.contains(local)
                && let Some(contact_point) =
                    contact_on(solid, local, if is_ours { probe.share } else { 0.0 }, gap, range)
            {
                contacts.push(ContactPoint {
                    at: outward(local),
                    normal: contact_point.normal.turned_by(turn),
                    ..contact_point
                });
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
