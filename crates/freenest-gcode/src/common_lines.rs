//! Outlines that share their cuts: which spans each still has to cut, and in what order.
//!
//! Kerfs that meet form one graph, which could close round parts that are yet to be cut. So outlines are cut in the
//! order of their rightmost points. No earlier kerf then reaches beyond the next part's, which stays joined there to
//! the bulk of the sheet until its own cut ends there.

use crate::builder::Builder;
use crate::leads;
use crate::operations::Operation;
use crate::operations::contour::ContourCut;
use crate::paths::center::{CenterPath, Span};
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Point, Segment};
use freenest_machine::Machine;
use freenest_machine::process::Process;
use rayon::prelude::*;

/// Two paths within this many mm are one cut. The later part is then larger by as much.
const SAME_CUT: f64 = 0.03;
/// A span that is cut already is gone over again, to save an entry, if it is shorter than this.
const MIN_MILL_SKIP_KERFS: f64 = 4.0;
const MIN_BEAM_SKIP: f64 = 20.0;
/// The longest move to the next cut that is fed and not lifted over, in kerfs, and what a beam may add in mm. A longer
/// one could run through scrap that is loose.
const MAX_LINK_KERFS: f64 = 4.0;
const EXTRA_BEAM_LINK: f64 = 12.0;
/// The places on a path that are tried for its end.
const END_CANDIDATES: usize = 48;
/// In radii: how far from all other kerfs a cut may end, and how far out and how clear of them the stock that joins
/// it to the bulk of the sheet is.
const END_CLEARANCE: f64 = 2.1;
const BRIDGE_OFFSET: f64 = 2.2;
const BRIDGE_CLEARANCE: f64 = 1.5;
/// The least radius that those are counted in, in mm.
const MIN_RADIUS: f64 = 0.05;

/// What is left to cut of one outline.
pub struct Remaining {
    /// Each starts in an earlier kerf. There are none if all of the outline is left.
    pub spans: Vec<Span>,
    /// The stations at which the part would stay held to the end of its cut. There is one at least.
    pub safe_ends: Vec<f64>,
    /// The lines that earlier parts have cut for it.
    pub shared: Vec<Segment>,
}

impl Remaining {
    pub fn whole(safe_ends: Vec<f64>) -> Remaining {
        Remaining { spans: Vec::new(), safe_ends, shared: Vec::new() }
    }
}

/// Where an outline comes in the order of cutting.
pub fn order_key(path: &CenterPath) -> [i64; 2] {
    [(path.bbox.max.x * 100.0).round() as i64, (path.bbox.min.y * 100.0).round() as i64]
}

/// Gives each outline what is left of it when it is cut free. `operations` are in order.
pub fn share(machine: &Machine, contours: &mut [ContourCut], operations: &[Operation], hosts: &[Option<usize>]) {
    let mut outline_of = vec![0; hosts.len()];
    for (index, cut) in contours.iter().enumerate().filter(|(_, cut)| cut.is_outline) {
        outline_of[cut.part] = index;
    }
    let freeing = operations.iter().filter(|operation| operation.frees_part);
    let order: Vec<usize> = freeing.map(|operation| outline_of[operation.part]).collect();
    let outlines = Outlines::new(machine, order.iter().map(|&index| &contours[index]).collect(), hosts);
    let remaining: Vec<Remaining> =
        (0..order.len()).into_par_iter().map(|outline| outlines.remaining(outline)).collect();
    for (index, remaining) in order.into_iter().zip(remaining) {
        contours[index].remaining = Some(remaining);
    }
}

/// The move to `to`, if the tool can stay in the cut along it.
pub fn link(out: &Builder, cut: &ContourCut, to: Point) -> Option<Segment> {
    let link = Segment::line(out.at, to);
    let max_length = match out.machine.process {
        Process::Mill(_) => MAX_LINK_KERFS * 2.0 * cut.radius,
        Process::Beam(_) => MAX_LINK_KERFS * 2.0 * cut.radius + EXTRA_BEAM_LINK,
    };
    // It joins earlier kerfs, so near the end of this cut it could sever what holds the part.
    let end = cut.path.point(cut.remaining.as_ref()?.spans.last()?.to);
    let is_safe = out.is_in_common_line
        && link.length() <= max_length
        && (link.distance_to(end) > max_length || link.length() < cut.radius)
        && out.is_clear(&link, (cut.radius - leads::TOLERANCE).max(0.0))
        && out.setup.stock.contains(to);
    is_safe.then_some(link)
}

/// A span as two that start at its ends and meet at a station, the one that runs backwards first.
pub fn meeting_at(whole: Span, station: f64) -> Vec<Span> {
    let mut halves = vec![Span { from: whole.to, to: station }, Span { from: whole.from, to: station }];
    halves.retain(|half| half.length() > 1e-6);
    halves
}

/// The outlines of a sheet, in the order that they are cut.
struct Outlines<'a> {
    machine: &'a Machine,
    cuts: Vec<&'a ContourCut>,
    /// The part that each lies within.
    hosts: Vec<Option<usize>>,
    /// One for each box of `index`.
    segments: Vec<OutlineSegment>,
    index: BoxIndex,
}

struct OutlineSegment {
    outline: usize,
    segment: Segment,
}

/// A stretch of an outline that an earlier one has cut.
struct SharedLine {
    span: Span,
    line: Segment,
}

impl<'a> Outlines<'a> {
    fn new(machine: &'a Machine, cuts: Vec<&'a ContourCut>, hosts: &[Option<usize>]) -> Outlines<'a> {
        let mut segments = Vec::new();
        for (outline, cut) in cuts.iter().enumerate() {
            segments.extend(cut.path.segments.iter().map(|&segment| OutlineSegment { outline, segment }));
        }
        let index = segments.iter().map(|own| own.segment.bbox()).collect();
        Outlines { machine, hosts: cuts.iter().map(|cut| hosts[cut.part]).collect(), cuts, segments, index }
    }

    /// The segments near `path` of this outline and of those before it.
    fn cut_so_far(&self, outline: usize, path: &Segment, reach: f64) -> impl Iterator<Item = &OutlineSegment> {
        let near = self.index.meeting(path.bbox().grown(reach)).map(|index| &self.segments[index]);
        near.filter(move |other| other.outline <= outline && self.hosts[other.outline] == self.hosts[outline])
    }

    fn remaining(&self, outline: usize) -> Remaining {
        let path = &self.cuts[outline].path;
        let shared = self.shared_lines(outline);
        let mut spans = self.spans_between(outline, &merged(path, &shared));
        let mut safe_ends = path.start_stations(&path.even_stations(END_CANDIDATES));
        safe_ends.retain(|&station| {
            let is_uncut = shared.is_empty() || spans.iter().any(|&span| station_in(path, span, station).is_some());
            is_uncut && self.is_held_at(outline, station)
        });
        if safe_ends.is_empty() {
            // A lap starts where it ends, and has no room to ramp just before a tab.
            let rightmost = path.rightmost();
            let is_just_ahead =
                |tab: &&Span| (tab.from - rightmost).rem_euclid(path.length()) < self.cuts[outline].radius;
            safe_ends.push(path.tabs.iter().find(is_just_ahead).map_or(rightmost, |tab| tab.to));
        }
        if spans.is_empty() {
            return Remaining::whole(safe_ends);
        }
        self.end_where_held(outline, &mut spans, &safe_ends);
        Remaining { spans, safe_ends, shared: shared.iter().map(|own| own.line).collect() }
    }

    /// In order along the outline.
    fn shared_lines(&self, outline: usize) -> Vec<SharedLine> {
        let ContourCut { path, settings, .. } = self.cuts[outline];
        let mut found = Vec::new();
        for (index, segment) in path.segments.iter().enumerate() {
            for other in self.cut_so_far(outline, segment, SAME_CUT) {
                if other.outline < outline
                    && self.cuts[other.outline].settings.tool == settings.tool
                    && let Some([from, to]) = segment.stretch_along(&other.segment, SAME_CUT)
                {
                    let span = Span { from: path.station(index, from), to: path.station(index, to) };
                    found.push(SharedLine { span, line: segment.slice(from, to) });
                }
            }
        }
        found.sort_by(|a, b| a.span.from.total_cmp(&b.span.from));
        found
    }

    /// The spans from each one that is cut already, and worth skipping, to the next.
    fn spans_between(&self, outline: usize, cut_already: &[Span]) -> Vec<Span> {
        let ContourCut { path, radius, .. } = self.cuts[outline];
        let min_skip = match self.machine.process {
            Process::Mill(_) => MIN_MILL_SKIP_KERFS * 2.0 * radius,
            Process::Beam(_) => MIN_BEAM_SKIP,
        };
        let skipped: Vec<&Span> = cut_already.iter().filter(|span| span.to - span.from > min_skip).collect();
        let mut spans = Vec::new();
        for (index, before) in skipped.iter().enumerate() {
            let to = skipped.get(index + 1).map_or(skipped[0].from + path.length(), |next| next.from);
            // A span that is very short starts further back, to have room for a ramp.
            spans.push(Span { from: before.to.min(to - 2.0 * radius), to });
        }
        spans
    }

    /// Whether the stock beside a station is joined to the bulk of the sheet, past all that is cut by then.
    fn is_held_at(&self, outline: usize, station: f64) -> bool {
        let path = &self.cuts[outline].path;
        let radius = self.cuts[outline].radius.max(MIN_RADIUS);
        let is_clear = |line: Segment, clearance: f64, of_its_own_kerf: bool| {
            let mut near =
                self.cut_so_far(outline, &line, clearance).filter(|other| of_its_own_kerf || other.outline < outline);
            near.all(|other| other.segment.distance_to_segment(&line).0 >= clearance)
        };
        let at = path.point(station);
        let beside = at + path.outward(station) * (BRIDGE_OFFSET * radius);
        let beyond = Point::new(beside.x.max(path.bbox.max.x + BRIDGE_OFFSET * radius), beside.y);
        is_clear(Segment::line(at, beside), END_CLEARANCE * radius, false)
            && is_clear(Segment::line(beside, beyond), BRIDGE_CLEARANCE * radius, true)
    }

    /// Reorders the spans so that the last ends where the part is held, splitting one if none does.
    fn end_where_held(&self, outline: usize, spans: &mut Vec<Span>, safe_ends: &[f64]) {
        let ContourCut { path, radius, .. } = self.cuts[outline];
        let radius = radius.max(MIN_RADIUS);
        // The last few radii of a span run into an earlier kerf.
        let ends_held = |span: Span| {
            let back = (span.from - span.to).signum() * radius;
            [2.2, 3.0, 4.0]
                .iter()
                .any(|radii| radii * radius < span.length() && self.is_held_at(outline, span.to + radii * back))
        };
        if let Some(last) = spans.iter().position(|&span| ends_held(span)) {
            return spans.rotate_left(last + 1);
        }
        if let Some(last) = spans.iter().position(|span| ends_held(span.reversed())) {
            spans[last] = spans[last].reversed();
            return spans.rotate_left(last + 1);
        }

        // The less that is cut backwards, the better.
        let mut best = None;
        let mut least_backwards = f64::INFINITY;
        for (index, &span) in spans.iter().enumerate() {
            for station in safe_ends.iter().filter_map(|&end| station_in(path, span, end)) {
                if span.to - station < least_backwards {
                    least_backwards = span.to - station;
                    best = Some((index, meeting_at(span, station)));
                }
            }
        }
        if let Some((index, halves)) = best {
            spans.rotate_left(index + 1);
            spans.pop();
            spans.extend(halves);
        }
    }
}

/// The spans of shared lines, joined where nothing lies between them.
fn merged(path: &CenterPath, shared: &[SharedLine]) -> Vec<Span> {
    // Two stations meet, or only a corner arc lies between.
    let are_joined = |from: f64, to: f64| {
        path.between(from, to).iter().all(|segment| segment.length() < SAME_CUT || path.is_corner_arc(segment))
    };
    let mut spans: Vec<Span> = Vec::new();
    for &SharedLine { span, .. } in shared {
        match spans.last_mut() {
            Some(last) if are_joined(last.to, span.from) => last.to = last.to.max(span.to),
            _ => spans.push(span),
        }
    }
    if let [first, .., last] = &mut spans[..]
        && are_joined(last.to, first.from + path.length())
    {
        first.from = last.from - path.length();
        spans.pop();
    }
    spans
}

/// The station as it is counted within a span, if it lies in it.
fn station_in(path: &CenterPath, span: Span, station: f64) -> Option<f64> {
    let counted = span.from + (station - span.from).rem_euclid(path.length());
    (counted <= span.to).then_some(counted)
}
