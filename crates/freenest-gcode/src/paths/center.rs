//! A closed path of the tool's centre. A place on it is a station: the distance along it from its start.

use crate::toolpath::Side;
use freenest_geometry::{Contour, Point, Rect, Segment};

/// How far from a segment's ends a compensated path may be split, as a share of the cutter's radius.
const COMPENSATED_SPLIT_MARGIN: f64 = 0.2;
/// The same for any other path, in mm.
const SPLIT_MARGIN: f64 = 0.05;

pub struct CenterPath {
    pub segments: Vec<Segment>,
    /// The station at which each segment starts, then the length.
    starts: Vec<f64>,
    pub bbox: Rect,
    pub waste_side: Side,
    radius: f64,
    /// Whether splits must keep clear of corners, as a compensating controller needs.
    is_compensated: bool,
    /// Where it passes over tabs. One may end beyond the length.
    pub tabs: Vec<Span>,
}

/// From one station to another. It runs backwards if `to` is the lesser.
#[derive(Clone, Copy)]
pub struct Span {
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Copy)]
pub struct PathSegment {
    pub segment: Segment,
    pub is_over_tab: bool,
}

/// A segment's index, and the share of it that lies behind.
struct Position {
    index: usize,
    share: f64,
}

impl Span {
    pub fn length(self) -> f64 {
        (self.to - self.from).abs()
    }

    pub fn middle(self) -> f64 {
        (self.from + self.to) / 2.0
    }

    pub fn reversed(self) -> Span {
        Span { from: self.to, to: self.from }
    }
}

pub fn reversed(segments: &[PathSegment]) -> Vec<PathSegment> {
    segments.iter().rev().map(|own| PathSegment { segment: own.segment.reversed(), ..*own }).collect()
}

/// Whether `segment` only rolls the tool round a sharp corner of the material.
pub fn is_corner_arc(segment: &Segment, waste_side: Side, radius: f64) -> bool {
    segment.arc().is_some_and(|arc| arc.sweep * waste_side.sign() < 0.0 && arc.radius < radius + 0.01)
}

/// The segments of `path` from its end nearest to `from`, or for a closed path from its nearest point.
pub fn from_nearest(path: &Contour, from: Point) -> Vec<Segment> {
    if path.closed && path.length() > 1e-6 {
        let path = CenterPath::beside_no_wall(path);
        let start = path.split_ahead(path.nearest(from));
        return path.between(start, start + path.length());
    }
    let to_start = path.vertices[0].at.distance(from);
    let to_end = path.vertices[path.vertices.len() - 1].at.distance(from);
    if to_end < to_start { path.reversed().segments().collect() } else { path.segments().collect() }
}

impl CenterPath {
    pub fn new(path: &Contour, waste_side: Side, radius: f64, is_compensated: bool) -> CenterPath {
        let segments: Vec<Segment> = path.segments().collect();
        let mut starts = vec![0.0];
        for segment in &segments {
            starts.push(starts[starts.len() - 1] + segment.length());
        }
        CenterPath { segments, starts, bbox: path.bbox(), waste_side, radius, is_compensated, tabs: Vec::new() }
    }

    pub fn beside_no_wall(path: &Contour) -> CenterPath {
        CenterPath::new(path, Side::Left, 0.0, false)
    }

    pub fn contour(&self) -> Contour {
        Contour::from_segments(self.segments.iter().copied(), true)
    }

    pub fn length(&self) -> f64 {
        self.starts[self.segments.len()]
    }

    /// The longer side of its box.
    pub fn extent(&self) -> f64 {
        self.bbox.width().max(self.bbox.height())
    }

    fn locate(&self, station: f64) -> Position {
        let station = station.rem_euclid(self.length());
        let index = self.starts.partition_point(|&start| start <= station).clamp(1, self.segments.len()) - 1;
        Position { index, share: ((station - self.starts[index]) / self.segment_length(index).max(1e-12)).min(1.0) }
    }

    fn segment_length(&self, index: usize) -> f64 {
        self.starts[index + 1] - self.starts[index]
    }

    pub fn station(&self, index: usize, share: f64) -> f64 {
        self.starts[index] + share * self.segment_length(index)
    }

    pub fn point(&self, station: f64) -> Point {
        let Position { index, share } = self.locate(station);
        self.segments[index].point_at(share)
    }

    pub fn heading(&self, station: f64) -> Point {
        let Position { index, share } = self.locate(station);
        self.segments[index].tangent_at(share)
    }

    /// The unit vector into the waste.
    pub fn outward(&self, station: f64) -> Point {
        self.heading(station).left() * self.waste_side.sign()
    }

    pub fn nearest(&self, point: Point) -> f64 {
        let distances = self.segments.iter().map(|segment| segment.distance_to(point)).enumerate();
        let index = distances.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(index, _)| index);
        self.station(index, self.segments[index].nearest_share(point))
    }

    /// The station with the greatest X.
    pub fn rightmost(&self) -> f64 {
        let far_right = self.bbox.max.x + 1e4 * (1.0 + self.bbox.height());
        let mut max_x = f64::NEG_INFINITY;
        let mut station = 0.0;
        for (index, segment) in self.segments.iter().enumerate() {
            let share = segment.nearest_share(Point::new(far_right, segment.point_at(0.5).y));
            // A line wins over the corner arcs at its ends.
            let x = segment.point_at(share).x + if segment.is_line() { 1e-6 } else { 0.0 };
            if x >= max_x {
                max_x = x;
                station = self.station(index, share);
            }
        }
        station
    }

    /// The distance between two stations, the shorter way round.
    pub fn distance(&self, a: f64, b: f64) -> f64 {
        let ahead = (a - b).rem_euclid(self.length());
        ahead.min(self.length() - ahead)
    }

    pub fn is_near_tab(&self, station: f64, margin: f64) -> bool {
        self.tabs.iter().any(|tab| self.distance(station, tab.middle()) < tab.length() / 2.0 + margin)
    }

    pub fn is_corner_arc(&self, segment: &Segment) -> bool {
        is_corner_arc(segment, self.waste_side, self.radius)
    }

    /// Whether the controller will make a segment itself, so that it can have no slope.
    pub fn is_made_by_controller(&self, segment: &Segment) -> bool {
        self.is_compensated && self.is_corner_arc(segment)
    }

    /// How far from its ends a segment may be split.
    pub fn split_margin(&self) -> f64 {
        if self.is_compensated { COMPENSATED_SPLIT_MARGIN * self.radius } else { SPLIT_MARGIN }
    }

    fn can_split(&self, index: usize) -> bool {
        !self.is_made_by_controller(&self.segments[index]) && self.segment_length(index) >= 2.0 * self.split_margin()
    }

    /// The nearest station ahead at which the path may be split.
    pub fn split_ahead(&self, station: f64) -> f64 {
        let Position { index, share } = self.locate(station);
        let ahead = (1.0 - share) * self.segment_length(index);
        if !self.can_split(index) || ahead < self.split_margin() {
            return station + ahead;
        }
        station + (self.split_margin() - share * self.segment_length(index)).max(0.0)
    }

    /// The nearest such station behind.
    pub fn split_behind(&self, station: f64) -> f64 {
        let Position { index, share } = self.locate(station);
        let behind = share * self.segment_length(index);
        if !self.can_split(index) || behind < self.split_margin() {
            return station - behind;
        }
        station - (self.split_margin() - (1.0 - share) * self.segment_length(index)).max(0.0)
    }

    /// `count` stations, evenly spaced.
    pub fn even_stations(&self, count: usize) -> Vec<f64> {
        (0..count).map(|done| self.length() * (done as f64 + 0.5) / count as f64).collect()
    }

    /// The middle of the longest segment, then stations near `wanted` that lie well inside a segment. None is on a tab.
    pub fn start_stations(&self, wanted: &[f64]) -> Vec<f64> {
        let margin = self.split_margin().max(self.radius / 3.0).max(0.25);
        let is_plain = |index: &usize| !self.is_corner_arc(&self.segments[*index]);
        let plain = (0..self.segments.len()).filter(is_plain);
        let longest = plain.max_by(|&a, &b| self.segment_length(a).total_cmp(&self.segment_length(b)));
        let mut stations = vec![self.station(longest.unwrap_or(0), 0.5)];
        for &station in wanted {
            let Position { index, share } = self.locate(station);
            if is_plain(&index) && self.can_split(index) {
                let least_share = (margin / self.segment_length(index)).min(0.5);
                stations.push(self.station(index, share.clamp(least_share, 1.0 - least_share)));
            }
        }
        stations.retain(|&station| !self.is_near_tab(station, margin));
        if stations.is_empty() { vec![self.tabs[0].to] } else { stations }
    }

    /// The segments from one station to a later one, which may be a lap ahead.
    pub fn between(&self, from: f64, to: f64) -> Vec<Segment> {
        let Position { mut index, mut share } = self.locate(from);
        let mut remaining = to - from;
        let mut found = Vec::new();
        while remaining > 1e-7 {
            let length = self.segment_length(index);
            let end = if (1.0 - share) * length <= remaining + 1e-7 { 1.0 } else { share + remaining / length };
            if (end - share) * length > 1e-7 {
                let segment = self.segments[index];
                found.push(if share == 0.0 && end == 1.0 { segment } else { segment.slice(share, end) });
            }
            remaining -= (end - share) * length;
            index = (index + 1) % self.segments.len();
            share = 0.0;
        }
        found
    }

    /// The tabs as they come on a lap from `start`, which is not inside one.
    pub fn tabs_from(&self, start: f64) -> Vec<Span> {
        let mut tabs = Vec::new();
        for &Span { from, to } in &self.tabs {
            let first = start + (from - start).rem_euclid(self.length());
            tabs.push(Span { from: first, to: first + to - from });
        }
        tabs.sort_by(|a, b| a.from.total_cmp(&b.from));
        tabs
    }

    pub fn lap(&self, start: f64) -> Vec<PathSegment> {
        self.along(Span { from: start, to: start + self.length() })
    }

    /// The segments of a span in the order of travel, split at the ends of tabs.
    pub fn along(&self, span: Span) -> Vec<PathSegment> {
        if span.from > span.to {
            return reversed(&self.along(span.reversed()));
        }
        let mut tabs = self.tabs_from(span.from);
        // The last may have begun on the lap before.
        if let Some(&last) = tabs.last() {
            tabs.insert(0, Span { from: last.from - self.length(), to: last.to - self.length() });
        }
        tabs.push(Span { from: span.to, to: span.to });
        let mut segments = Vec::new();
        let mut at = span.from;
        for tab in tabs {
            for segment in self.between(at, tab.from.min(span.to)) {
                segments.push(PathSegment { segment, is_over_tab: false });
            }
            for segment in self.between(tab.from.max(at), tab.to.min(span.to)) {
                segments.push(PathSegment { segment, is_over_tab: true });
            }
            at = tab.to.max(at);
        }
        segments
    }
}
