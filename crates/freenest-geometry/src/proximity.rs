//! Exact distances and crossings between points, lines and arcs.

use crate::{Arc, Point, Segment};
use std::f64::consts::FRAC_PI_2;

/// Where a curve comes nearest to a point.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    /// The share of the curve's length.
    pub share: f64,
    /// From the point to the curve.
    pub distance: f64,
}

impl Arc {
    /// Where this arc of `segment` comes nearest to `point`, for callers that keep the result of [`Segment::arc`].
    #[doc(hidden)]
    #[inline]
    pub fn nearest(&self, segment: &Segment, point: Point) -> Nearest {
        let share = self.share_at((point - self.center).angle());
        if share <= 1.0 {
            return Nearest { share, distance: (point.distance(self.center) - self.radius).abs() };
        }
        let to_start = point.distance(segment.start);
        let to_end = point.distance(segment.end);
        if to_start <= to_end {
            Nearest { share: 0.0, distance: to_start }
        } else {
            Nearest { share: 1.0, distance: to_end }
        }
    }
}

impl Segment {
    /// The share of its length at which it comes nearest to `point`.
    pub fn nearest_share(&self, point: Point) -> f64 {
        let Some(arc) = self.arc() else {
            let along = self.end - self.start;
            let squared = along.dot(along);
            return if squared > 0.0 { ((point - self.start).dot(along) / squared).clamp(0.0, 1.0) } else { 0.0 };
        };
        arc.nearest(self, point).share
    }

    /// Its nearest point to `point`.
    pub fn nearest_point(&self, point: Point) -> Point {
        self.point_at(self.nearest_share(point))
    }

    /// The minimum distance to `point`.
    pub fn distance_to(&self, point: Point) -> f64 {
        self.nearest_point(point).distance(point)
    }

    /// Where the two cross. Stretches that lie on each other give no point.
    pub fn intersections(&self, other: &Segment) -> Vec<Point> {
        let ours = self.arc();
        let theirs = other.arc();
        let mut points = match (&ours, &theirs) {
            (None, None) => return line_line_intersection(self, other).into_iter().collect(),
            (None, Some(arc)) => line_circle_intersections(self, arc),
            (Some(arc), None) => line_circle_intersections(other, arc),
            (Some(a), Some(b)) => circle_circle_intersections(a, b),
        };
        points.retain(|&point| ours.iter().chain(&theirs).all(|arc| arc.faces(point)));
        points
    }

    /// The minimum distance to `other`, and a point of `self` at that distance.
    pub fn distance_to_segment(&self, other: &Segment) -> (f64, Point) {
        if let Some(&point) = self.intersections(other).first() {
            return (0.0, point);
        }
        let ours = critical_points(self, other).map(|point| (other.distance_to(point), point));
        let theirs = critical_points(other, self).map(|point| {
            let nearest = self.nearest_point(point);
            (nearest.distance(point), nearest)
        });
        let mut min_distance = f64::INFINITY;
        let mut nearest = self.start;
        for (distance, point) in ours.chain(theirs) {
            if distance < min_distance {
                min_distance = distance;
                nearest = point;
            }
        }
        (min_distance, nearest)
    }

    /// The shares of its length between which it runs within `tolerance` of `other`, if both are lines.
    pub fn stretch_along(&self, other: &Segment, tolerance: f64) -> Option<[f64; 2]> {
        let [a, b] = [other.start, other.end].map(|end| self.nearest_share(end));
        let shares = [a.min(b), a.max(b)];
        let is_beside = |share: &f64| other.distance_to(self.point_at(*share)) <= tolerance;
        let is_long = (shares[1] - shares[0]) * self.length() > 2.0 * tolerance;
        (self.is_line() && other.is_line() && is_long && shares.iter().all(is_beside)).then_some(shares)
    }

    /// How often the ray from `point` towards +X crosses it. An end on the ray counts as below it.
    pub(crate) fn ray_crossings(&self, point: Point) -> usize {
        let spans = |a: Point, b: Point| (a.y > point.y) != (b.y > point.y);
        let start = self.start;
        let end = self.end;
        let Some(arc) = self.arc() else {
            let x = || start.x + (point.y - start.y) / (end.y - start.y) * (end.x - start.x);
            return usize::from(spans(start, end) && x() > point.x);
        };
        // Cut at its top and bottom, each piece only rises or only falls, and lies to one side of the centre.
        let mut stops = [FRAC_PI_2, -FRAC_PI_2].map(|angle| arc.share_at(angle).min(1.0));
        stops.sort_by(f64::total_cmp);
        let ends = [start, self.point_at(stops[0]), self.point_at(stops[1]), end];
        let rise = point.y - arc.center.y;
        let reach = ((arc.radius - rise) * (arc.radius + rise)).max(0.0).sqrt();
        let crosses = |piece: &&[Point]| {
            let on_the_right = (piece[1].y > piece[0].y) == (arc.sweep > 0.0);
            spans(piece[0], piece[1]) && arc.center.x + if on_the_right { reach } else { -reach } > point.x
        };
        ends.windows(2).filter(crosses).count()
    }
}

/// The points of `segment` that can be nearest to `other`, short of a crossing: its ends, and for an arc those
/// whose radius is square to `other`.
fn critical_points(segment: &Segment, other: &Segment) -> impl Iterator<Item = Point> {
    let facing = segment.arc().into_iter().flat_map(|arc| {
        let axis = other.arc().map_or((other.end - other.start).left(), |theirs| theirs.center - arc.center);
        [axis, -axis].map(|way| arc.share_at(way.angle()))
    });
    [segment.start, segment.end].into_iter().chain(facing.filter(|&share| share < 1.0).map(|s| segment.point_at(s)))
}

fn line_line_intersection(a: &Segment, b: &Segment) -> Option<Point> {
    let u = a.end - a.start;
    let v = b.end - b.start;
    let between = b.start - a.start;
    let turn = u.cross(v);
    // Between lines this close to parallel the quotients are rounding noise.
    if turn * turn <= 1e-24 * u.dot(u) * v.dot(v) {
        return None;
    }
    let s = between.cross(v) / turn;
    let t = between.cross(u) / turn;
    ((0.0..=1.0).contains(&s) && (0.0..=1.0).contains(&t)).then(|| a.start + u * s)
}

fn line_circle_intersections(line: &Segment, circle: &Arc) -> Vec<Point> {
    let along = (line.end - line.start).unit();
    let to_center = circle.center - line.start;
    let foot = to_center.dot(along);
    let aside = to_center.cross(along).abs();
    if aside > circle.radius || line.start == line.end {
        return Vec::new();
    }
    let half_chord = ((circle.radius - aside) * (circle.radius + aside)).sqrt();
    let length = line.length();
    let stops = [foot - half_chord, foot + half_chord].into_iter();
    stops.filter(|at| (0.0..=length).contains(at)).map(|at| line.start + along * at).collect()
}

fn circle_circle_intersections(a: &Arc, b: &Arc) -> Vec<Point> {
    // Measured from the smaller circle, which keeps the precision when the other is nearly a line.
    let (a, b) = if a.radius <= b.radius { (a, b) } else { (b, a) };
    let apart = a.center.distance(b.center);
    if apart < 1e-9 || apart > a.radius + b.radius || apart < b.radius - a.radius {
        return Vec::new();
    }
    let along = (b.center - a.center) / apart;
    let foot = ((apart - b.radius) * (apart + b.radius) + a.radius * a.radius) / (2.0 * apart);
    let aside = along.left() * ((a.radius - foot) * (a.radius + foot)).max(0.0).sqrt();
    vec![a.center + along * foot + aside, a.center + along * foot - aside]
}
