//! Finds where a tool cannot reach what was drawn.

use freenest_geometry::{Contour, EdgeIndex, Point, Warning};
use freenest_machine::process::Process;
use freenest_machine::wording::length;

/// The least material left standing that is worth a warning, in mm.
const MIN_LEFT: f64 = 0.1;
/// The most warnings of this kind for one part. The rest are counted in one more.
const MAX_WARNINGS: usize = 24;

/// A place that a tool cannot reach.
#[derive(Clone, Copy)]
pub struct Unreached {
    at: Point,
    /// How far its rim stays from the drawn edge. It is infinite for a feature that it cannot enter at all.
    left: f64,
    tool_width: f64,
}

/// For a hole or a pocket that the tool cannot enter.
pub fn whole(wall: &Contour, radius: f64) -> Unreached {
    Unreached { at: wall.bbox().center(), left: f64::INFINITY, tool_width: 2.0 * radius }
}

/// The worst point of each stretch of `wall` that a tool on `paths` leaves standing, among the points that matter.
pub fn along(
    process: &Process,
    wall: &Contour,
    paths: &[Contour],
    radius: f64,
    matters: &dyn Fn(Point) -> bool,
) -> Vec<Unreached> {
    if paths.is_empty() {
        return vec![whole(wall, radius)];
    }
    let tool_width = 2.0 * radius;
    let reach = match process {
        Process::Mill(_) => radius + MIN_LEFT,
        // Every square inside corner keeps 0.41 of a beam's radius, which nobody needs telling.
        Process::Beam(_) => radius + MIN_LEFT.max(radius / 2.0),
    };
    let edges = EdgeIndex::new(paths);
    let mut samples = Vec::new();
    for edge in wall.segments() {
        let count = (edge.length() / tool_width.max(2.0)).ceil().clamp(2.0, 1e4) as usize;
        for at in edge.divided(count).map(|short| short.start) {
            let is_left = !edges.passes_within(at, reach) && matters(at);
            samples.push(is_left.then(|| Unreached { at, left: edges.distance_to(at) - radius, tool_width }));
        }
    }
    let first_reached = samples.iter().position(Option::is_none).unwrap_or(0);
    samples.rotate_left(first_reached);
    let worst =
        |stretch: &[Option<Unreached>]| stretch.iter().flatten().copied().max_by(|a, b| a.left.total_cmp(&b.left));
    samples.split(Option::is_none).filter_map(worst).collect()
}

/// The warnings for one part, the worst first.
pub fn warnings(process: &Process, mut places: Vec<Unreached>, inch: bool) -> Vec<Warning> {
    places.sort_by(|a, b| b.left.total_cmp(&a.left));
    let (tool, remedy) = match process {
        Process::Mill(_) => ("cutter", "use a smaller one"),
        Process::Beam(_) => ("kerf", "redraw it larger"),
    };
    let mut warnings = Vec::new();
    for (index, &Unreached { at, left, tool_width }) in places.iter().enumerate().take(MAX_WARNINGS + 1) {
        let width = length(tool_width, inch);
        let short = length((left * 100.0).round() / 100.0, inch);
        let more = places.len() - index - 1;
        let stands_alone = index < MAX_WARNINGS || more == 0;
        let message = match (stands_alone, left.is_finite()) {
            (true, false) => format!("a hole or pocket is narrower than the {width} {tool}, and is not cut; {remedy}"),
            (true, true) => format!("the {width} {tool} cannot reach into a corner or slot, and stops {short} short"),
            (false, false) => format!("the {width} {tool} cannot cut this hole, nor reach {more} more places"),
            (false, true) => format!("the {width} {tool} stops up to {short} short here and at {more} more places"),
        };
        warnings.push(Warning::new("unreachable", message, at));
    }
    warnings
}
