//! Straight edges of two parts that face each other, and so could be one cut.

use super::program::{FIRM, Row};
use super::scene::{Near, Scene};
use freenest_geometry::Segment;

/// The sine of the widest angle between two such edges, if either part can turn.
const WIDEST_WEDGE: f64 = 0.2;
const PARALLEL: f64 = 1e-5;
/// The shortest stretch that is worth sharing, in gaps and in millimetres.
const LEAST_GAPS: f64 = 2.0;
const LEAST_LENGTH: f64 = 8.0;

pub struct Facing {
    /// How far they run side by side.
    pub length: f64,
    /// At each end of that, how much further apart they are than one cut.
    pub ends: [Row; 2],
}

impl Facing {
    pub fn excess(&self) -> f64 {
        self.ends[0].slack.max(self.ends[1].slack)
    }
}

/// Those between two parts that are within `reach` of being one cut.
pub fn between(scene: &Scene, Near { bodies, gap }: Near, reach: f64) -> Vec<Facing> {
    let [ours, theirs] = bodies.map(|index| &scene.bodies[index]);
    let may_share =
        [ours, theirs].iter().all(|body| body.item.is_some_and(|item| scene.problem.items[item].kerf.is_some()));
    let widest = if ours.turns || theirs.turns { WIDEST_WEDGE } else { PARALLEL };
    let min_length = LEAST_LENGTH.max(LEAST_GAPS * gap);
    let is_long = |edge: &Segment| may_share && edge.is_line() && edge.length() >= min_length;
    let facing = |own: &Segment, other: &Segment| {
        let along = other.tangent_at(0.5);
        let heading = own.tangent_at(0.5);
        let [first, last] = [own.end, own.start].map(|end| (end - other.start).dot(along));
        let overlap = [first.max(0.0), last.min(other.length())];
        let length = overlap[1] - overlap[0];
        if length < min_length || heading.cross(along).abs() > widest {
            return None;
        }
        let outward = -along.left();
        let ends = overlap.map(|station| {
            let at = own.end.lerp(own.start, (station - first) / (last - first));
            Row {
                terms: scene.terms(bodies[0], bodies[1], at, outward),
                slack: (at - other.start).dot(outward) - gap,
                give: FIRM,
            }
        });
        let facing = Facing { length, ends };
        if ends.iter().all(|end| end.slack > -1.0) && facing.excess() < reach { Some(facing) } else { None }
    };
    let others: Vec<Segment> = theirs.rings[0].segments().filter(is_long).collect();
    let mut found = Vec::new();
    for own in ours.rings[0].segments().filter(is_long) {
        found.extend(others.iter().filter_map(|other| facing(&own, other)));
    }
    found
}
