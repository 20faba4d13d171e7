//! Paths for a controller that offsets by the cutter's radius itself.
//!
//! A controller looks only a move ahead, so it cannot be given a drawn contour with details finer than the cutter.
//! It is given the cutter's own path moved back onto the wall, which is the drawn contour wherever the cutter fits.

use crate::paths::center::{CenterPath, is_corner_arc};
use crate::toolpath::{Side, Step};
use freenest_geometry::{Contour, EdgeIndex, Point, Segment};
use std::f64::consts::FRAC_PI_2;

/// An inside corner that turns by more than this many radians must lie between two lines.
const MAX_SMOOTH_TURN: f64 = 0.03;
/// The sharpest inside corner, in radians of turn. Beyond it, rounding moves the corner too far along its slot.
const MAX_INSIDE_TURN: f64 = 2.95;
/// The line that ends an arc at a corner, as a share of the cutter's radius. Longer strays from the arc.
const END_LINE: f64 = 0.08;
/// The shortest line, as a share of the radius. Rounding gives a shorter one no sure direction.
const MIN_LINE: f64 = 0.03;
/// How far a changed path may cut into the wall, how much it may leave, and how far the wall programmed for it may
/// stray, in mm.
const MAX_OVERCUT: f64 = 0.008;
const MAX_UNDERCUT: f64 = 0.04;
const MAX_WALL_ERROR: f64 = 0.005;
/// The length of the moves that turn compensation on and off, in radii. Controllers ask for over a diameter.
const APPROACH_RADII: f64 = 2.2;

/// A cutter's path, with the material on its left, changed within tolerance into one that a controller can find again.
pub fn prepared(path: &Contour, wall: &Contour, radius: f64) -> Option<Contour> {
    let mut segments: Vec<Segment> = path.segments().collect();
    // Lines in place of an arc make new corners with its neighbours.
    for _ in 0..4 {
        let turns = turns(&segments);
        let is_corner =
            |index: usize| !(-MAX_SMOOTH_TURN..=2.0 * MAX_SMOOTH_TURN).contains(&turns[index % turns.len()]);
        let lined =
            |(index, segment): (usize, &Segment)| with_lines(segment, [is_corner(index), is_corner(index + 1)], radius);
        segments = without_short_lines(segments.iter().enumerate().flat_map(lined).collect(), radius);
    }
    let changed = Contour::from_segments(segments, true);
    let [wall, edges] = [wall, &changed].map(|curve| EdgeIndex::new([curve]));
    let keeps_off = changed.segments().all(|segment| wall.edge_within(&segment, radius - MAX_OVERCUT).is_none());
    (keeps_off && path.vertices.iter().all(|vertex| edges.passes_within(vertex.at, MAX_UNDERCUT))).then_some(changed)
}

/// The turn at the start of each segment.
fn turns(segments: &[Segment]) -> Vec<f64> {
    let before = segments.iter().cycle().skip(segments.len() - 1);
    before.zip(segments).map(|(before, segment)| before.tangent_at(1.0).angle_to(segment.tangent_at(0.0))).collect()
}

/// An arc with a line at each end that is a corner, or all in lines if it is small.
fn with_lines(segment: &Segment, corners: [bool; 2], radius: f64) -> Vec<Segment> {
    let Some(arc) = segment.arc() else { return vec![*segment] };
    let length = segment.length();
    let end_line = END_LINE * radius;
    let chords = |count: usize| segment.divided(count).map(|part| Segment::line(part.start, part.end)).collect();
    let count = corners.iter().filter(|&&is_corner| is_corner).count();
    if count == 0 && (length > 1.25 * end_line || is_corner_arc(segment, Side::Right, radius)) {
        return vec![*segment];
    }
    if arc.sweep < 0.0 && end_line / arc.radius > 1.8 * MAX_SMOOTH_TURN {
        return chords(segment.chords_needed(0.005).min((length / end_line) as usize).max(1));
    }
    if length < (count as f64 + 1.25) * end_line {
        return chords((length / end_line).round().max(1.0) as usize);
    }
    let [head, tail] = corners.map(|is_corner| if is_corner { end_line / length } else { 0.0 });
    let middle = segment.slice(head, 1.0 - tail);
    let all = [Segment::line(segment.start, middle.start), middle, Segment::line(middle.end, segment.end)];
    all.into_iter().filter(|part| part.start != part.end).collect()
}

/// Joins each short line to a line beside it, across the slighter of its corners.
fn without_short_lines(mut segments: Vec<Segment>, radius: f64) -> Vec<Segment> {
    let mut index = 0;
    while index < segments.len() && segments.len() > 3 {
        let count = segments.len();
        let segment = segments[index];
        let is_short = segment.is_line() && segment.length() < MIN_LINE * radius;
        let turn = |other: &usize| segments[*other].tangent_at(0.5).angle_to(segment.tangent_at(0.5)).abs();
        let lines = [(index + count - 1) % count, (index + 1) % count]
            .into_iter()
            .filter(|&i| is_short && segments[i].is_line());
        // Across a sharp corner, joining would swing the longer line off its wall.
        match lines
            .filter(|other| turn(other).sin() * segment.length() < 0.008)
            .min_by(|a, b| turn(a).total_cmp(&turn(b)))
        {
            Some(next) if next == (index + 1) % count => segments[next].start = segment.start,
            Some(before) => segments[before].end = segment.end,
            None => {
                index += 1;
                continue;
            }
        }
        segments.remove(index);
    }
    segments
}

/// A cut as it is programmed under compensation.
pub struct Programmed {
    /// The move in the air that turns compensation on.
    pub approach: Segment,
    pub steps: Vec<Step>,
    /// The one that turns it off.
    pub departure: Segment,
    /// The lines that a controller which mitres outside corners would take round them.
    pub mitres: Vec<Segment>,
}

/// Moves the feeds of `steps`, which follow `center_path`, back onto the wall. It gives up where a controller might not
/// find the same path again.
pub fn programmed(steps: &[Step], center_path: &CenterPath, radius: f64) -> Option<Programmed> {
    let across = |step: &Step| match step {
        Step::Feed { path, .. } if path.start != path.end => Some(*path),
        _ => None,
    };
    let paths: Vec<Segment> = steps.iter().filter_map(across).collect();
    let on_wall = |path: &Segment, share: f64| {
        path.point_at(share) - path.tangent_at(share).left() * (center_path.waste_side.sign() * radius)
    };
    let mut ends = Vec::with_capacity(paths.len());
    for (index, path) in paths.iter().enumerate() {
        let Some(next) = paths.get(index + 1) else {
            ends.push(on_wall(path, 1.0));
            break;
        };
        let from = path.tangent_at(1.0);
        let to = next.tangent_at(0.0);
        let turn = from.angle_to(to).abs();
        ends.push(match (path.is_line(), next.is_line()) {
            (true, true) if turn <= MAX_INSIDE_TURN => {
                path.end - (from + to).left() * (center_path.waste_side.sign() * radius / (1.0 + from.dot(to)))
            }
            _ if turn > 2.0 * MAX_SMOOTH_TURN => return None,
            (true, _) => on_wall(next, 0.0),
            (false, _) if center_path.is_corner_arc(path) && !next.is_line() => on_wall(next, 0.0),
            (false, _) => on_wall(path, 1.0),
        });
    }
    let start = on_wall(paths.first()?, 0.0);
    let mut ends = ends.into_iter();
    let mut at = start;
    let mut heading = paths[0].tangent_at(0.0);
    let approach = Segment::line(start - heading * (APPROACH_RADII * radius), start);
    let mut moved = Vec::new();
    let mut mitres = Vec::new();
    for step in steps {
        let (Some(path), &Step::Feed { z, feed, .. }) = (across(step), step) else {
            moved.push(match *step {
                Step::Feed { z, feed, .. } => Step::Feed { path: Segment::line(at, at), z, feed },
                _ => step.clone(),
            });
            continue;
        };
        let end = ends.next()?;
        if center_path.is_corner_arc(&path) || end.distance(at) < MIN_LINE * radius / 2.0 {
            continue;
        }
        let wall = on_arc(&path, at, end)?;
        let strays = |point: Point| ((point - on_wall(&path, 0.0)).cross(path.tangent_at(0.0))).abs() > MAX_WALL_ERROR;
        let is_askew = wall.tangent_at(0.5).angle_to(path.tangent_at(0.5)).abs() > 2.0 * MAX_SMOOTH_TURN;
        if path.is_line() && (is_askew || strays(at) || strays(end)) {
            return None;
        }
        mitres.extend(mitre(at, heading, wall.tangent_at(0.0), center_path.waste_side.sign() * radius));
        if heading.angle_to(wall.tangent_at(0.0)).abs() > MAX_SMOOTH_TURN {
            halve_last_arc(&mut moved);
        }
        moved.push(Step::Feed { path: wall, z, feed });
        at = end;
        heading = wall.tangent_at(1.0);
    }
    halve_last_arc(&mut moved);
    Some(Programmed {
        approach,
        steps: moved,
        departure: Segment::line(at, at + heading * (APPROACH_RADII * radius)),
        mitres,
    })
}

/// If the last move across is an arc, makes it two. LinuxCNC refuses an arc that has a slight kink at its start and
/// a corner at its end.
fn halve_last_arc(steps: &mut Vec<Step>) {
    let is_across = |step: &Step| matches!(step, Step::Feed { path, .. } if path.start != path.end);
    let Some(index) = steps.iter().rposition(is_across) else { return };
    let (Step::Feed { path, z, feed }, Some(&Step::Feed { z: from, .. })) =
        (steps[index].clone(), steps[..index].last())
    else {
        return;
    };
    if !path.is_line() {
        steps[index] = Step::Feed { path: path.slice(0.5, 1.0), z, feed };
        steps.insert(index, Step::Feed { path: path.slice(0.0, 0.5), z: (from + z) / 2.0, feed });
    }
}

/// The segment from `start` to `end` that shares the centre of `path`, if they lie on one circle about it.
fn on_arc(path: &Segment, start: Point, end: Point) -> Option<Segment> {
    let Some(arc) = path.arc() else { return Some(Segment::line(start, end)) };
    let shift = |ours: Point, theirs: Point| (theirs - arc.center).angle_to(ours - arc.center);
    let sweep = arc.sweep + shift(end, path.end) - shift(start, path.start);
    let is_round = (start.distance(arc.center) - end.distance(arc.center)).abs() < 0.005;
    if !(is_round && arc.radius > 0.05 && sweep * arc.sweep > 0.0) {
        return None;
    }
    Some(Segment { start, end, bulge: (sweep / 4.0).tan() })
}

/// The tool's lines round a corner of the wall at `at`, if it is an outside one. `offset` is to the left.
fn mitre(at: Point, from: Point, to: Point, offset: f64) -> Vec<Segment> {
    let turn = -from.angle_to(to) * offset.signum();
    if turn < 2.0 * MAX_SMOOTH_TURN {
        return Vec::new();
    }
    let overrun = offset.abs() * (turn.min(FRAC_PI_2) / 2.0).tan();
    let first = at + from.left() * offset;
    let last = at + to.left() * offset;
    [first, first + from * overrun, last - to * overrun, last]
        .windows(2)
        .map(|pair| Segment::line(pair[0], pair[1]))
        .collect()
}
