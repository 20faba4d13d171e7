//! Where a round tool can go beside a wall, and what it leaves there. A wall has the material on its left.

use crate::process::Process;
use freenest_geometry::{Contour, EdgeIndex, Point, Rect, Segment, Shape};

/// How much less a tool's radius is taken to be, so that it enters a slot or hole of just its own width.
const UNDERSIZE: f64 = 0.002;
/// Segments shorter than this are dropped.
const MIN_SEGMENT: f64 = 2e-4;
/// The least material left standing that counts, in mm.
const MIN_LEFT: f64 = 0.1;
/// A wall that turns inwards by more than this many degrees, out of the tool's reach, ends a slot and not a corner.
const MAX_CORNER_TURN: f64 = 160.0;
/// The most that a corner's walls may turn outwards there. A drawn dogbone turns by more.
const MAX_OUTWARD_TURN: f64 = 30.0;
/// The most that a fillet, drawn as short lines, turns at one point, in degrees.
const MAX_FILLET_STEP: f64 = 31.0;

/// A stretch of wall that a tool leaves standing.
#[derive(Clone, Copy)]
pub struct Remainder {
    /// Where the most is left.
    pub at: Point,
    /// How far the tool's rim stays from the wall there.
    pub thickness: f64,
    pub length: f64,
    /// Whether it is only the radius that a round tool must leave in an inside corner.
    pub is_corner: bool,
    /// Whether the wall is drawn round there, with no sharp corner.
    pub is_fillet: bool,
}

/// A short piece of a wall.
struct Sample {
    piece: Segment,
    /// The wall's turn at the piece's start, in radians. An inside corner is negative.
    turn: f64,
    /// Whether the tool does not come to that start.
    is_left: bool,
}

/// The closed paths that `offset` gives for a tool of `radius`, with those that it only just fits.
pub fn tool_paths(radius: f64, offset: impl Fn(f64) -> Vec<Contour>) -> Vec<Contour> {
    let mut paths = offset(radius);
    if radius >= 10.0 * UNDERSIZE {
        let undersized = offset(radius - UNDERSIZE);
        let length = |paths: &[Contour]| paths.iter().map(Contour::length).sum::<f64>();
        let is_same = paths.len() == undersized.len() && (length(&paths) - length(&undersized)).abs() < 0.5;
        // A slot of no width would have both its sides on one line, which no later step could tell apart.
        let has_width = |path: &Contour| path.signed_area().abs() > UNDERSIZE * path.length();
        if !(is_same && paths.iter().all(has_width)) {
            paths = undersized;
        }
    }
    for path in &mut paths {
        *path = Contour::from_segments(path.segments().filter(|segment| segment.length() > MIN_SEGMENT), true);
    }
    paths.retain(|path| path.vertices.len() > 1);
    paths
}

/// The paths at `inset` from a region's walls, with the walls on their left.
pub fn inset_paths(region: &Shape, inset: f64) -> Vec<Contour> {
    let shapes = region.offset(-inset);
    shapes.iter().flat_map(Shape::contours).filter(|path| path.length() > 1e-3).map(Contour::reversed).collect()
}

/// What a tool on `paths` leaves of `walls`, among the points that matter.
pub fn remainders(
    process: &Process,
    walls: &[Contour],
    paths: &[Contour],
    radius: f64,
    matters: &dyn Fn(Point) -> bool,
) -> Vec<Remainder> {
    let reach = match process {
        Process::Mill(_) => radius + MIN_LEFT,
        // Every square inside corner keeps 0.41 of a beam's radius, which nobody needs telling.
        Process::Beam(_) => radius + MIN_LEFT.max(radius / 2.0),
    };
    let paths = EdgeIndex::new(paths);
    let mut found = Vec::new();
    for wall in walls {
        let mut samples = samples(wall, 2.0 * radius, &|at| !paths.passes_within(at, reach) && matters(at));
        let first_reached = samples.iter().position(|sample| !sample.is_left).unwrap_or(0);
        samples.rotate_left(first_reached);
        for stretch in samples.chunk_by(|_, next| next.is_left) {
            found.extend(remainder(stretch, &paths, radius));
        }
    }
    found
}

fn samples(wall: &Contour, tool_width: f64, is_left: &dyn Fn(Point) -> bool) -> Vec<Sample> {
    let edges = wall.segments().filter(|edge| edge.length() > MIN_SEGMENT);
    let Some(mut heading) = edges.clone().next_back().map(|last| last.tangent_at(1.0)) else { return Vec::new() };
    let mut samples = Vec::new();
    for edge in edges {
        let count = (edge.length() / tool_width.max(2.0)).ceil().clamp(2.0, 1e4) as usize;
        for piece in edge.divided(count) {
            samples.push(Sample {
                piece,
                turn: heading.angle_to(piece.tangent_at(0.0)),
                is_left: is_left(piece.start),
            });
            heading = piece.tangent_at(1.0);
        }
    }
    samples
}

/// Only the first sample of `stretch` may be one that the tool reaches.
fn remainder(stretch: &[Sample], paths: &EdgeIndex, radius: f64) -> Option<Remainder> {
    let mut worst: Option<Point> = None;
    let mut distance = 0.0;
    let mut length = 0.0;
    let mut inward_turn = 0.0;
    let mut outward_turn = 0.0;
    for (index, &Sample { piece, turn, is_left }) in stretch.iter().enumerate() {
        inward_turn += (-piece.sweep()).max(0.0);
        if !is_left {
            continue;
        }
        length += piece.length();
        inward_turn += (-turn).max(0.0);
        outward_turn += turn.max(0.0);
        if index + 1 < stretch.len() {
            outward_turn += piece.sweep().max(0.0);
        }
        let own_distance = paths.distance_to(piece.start);
        if own_distance > distance {
            distance = own_distance;
            worst = Some(piece.start);
        }
    }
    let at = worst?;
    let is_corner = (1.0..=MAX_CORNER_TURN).contains(&f64::to_degrees(inward_turn))
        && f64::to_degrees(outward_turn) <= MAX_OUTWARD_TURN
        && !stops_at_a_mouth(paths, at, distance, radius);
    let is_fillet = stretch.iter().all(|sample| !sample.is_left || -sample.turn.to_degrees() <= MAX_FILLET_STEP);
    Some(Remainder { at, thickness: distance - radius, length, is_corner, is_fillet })
}

/// Whether the tool, at its nearest to `at`, rests on two outside corners: those of a notch that it cannot enter.
fn stops_at_a_mouth(paths: &EdgeIndex, at: Point, distance: f64, radius: f64) -> bool {
    let reach = distance + MIN_SEGMENT;
    let mut nearest = paths.edges_in(Rect::around([at]).grown(reach)).filter(|edge| edge.distance_to(at) <= reach);
    nearest.all(|edge| edge.arc().is_some_and(|arc| arc.sweep > 0.0 && arc.radius < radius + 0.01))
}
