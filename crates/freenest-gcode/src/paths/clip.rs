//! Picks out parts of a path.

use freenest_geometry::{Contour, Segment};

/// How finely a path is cut back where it nears another part, in mm.
pub const CLIP_STEP: f64 = 0.25;

/// The parts of `path` that `keep` accepts, judged in segments about `step` long. If that is all, it is `path`.
pub fn keep_where(path: &Contour, step: f64, keep: impl Fn(&Segment) -> bool) -> Vec<Contour> {
    let mut found = Vec::new();
    let mut current = Vec::new();
    let mut is_whole = true;
    for segment in path.segments() {
        if keep(&segment) {
            current.push(segment);
            continue;
        }
        is_whole = false;
        let count = (segment.length() / step).ceil().clamp(1.0, 10_000.0) as usize;
        let kept: Vec<bool> = segment.divided(count).map(|short| keep(&short)).collect();
        let mut done = 0;
        for alike in kept.chunk_by(|a, b| a == b) {
            if alike[0] {
                current.push(segment.slice(done as f64 / count as f64, (done + alike.len()) as f64 / count as f64));
            } else if !current.is_empty() {
                found.push(Contour::from_segments(current.drain(..), false));
            }
            done += alike.len();
        }
    }
    if is_whole {
        return vec![path.clone()];
    }
    if !current.is_empty() {
        // A closed path is not broken at its own start.
        if path.closed && found.first().is_some_and(|first| first.vertices[0].at.distance(path.vertices[0].at) < 1e-9) {
            current.extend(found.remove(0).segments());
        }
        found.push(Contour::from_segments(current, false));
    }
    found
}
