//! Straight edges of two parts that face each other, and so could be one cut.

use super::program::{Constraint, HARD};
use super::scene::{NearPair, Scene};
use freenest_geometry::Segment;

/// The sine of the widest angle between two such edges, if either part can turn.
const MAX_SINE: f64 = 0.2;
const PARALLEL: f64 = 1e-5;
/// The shortest stretch that is worth sharing, in gaps and in millimetres.
const MIN_GAPS: f64 = 2.0;
const MIN_LENGTH: f64 = 8.0;

pub struct CommonEdge {
    /// How far they run side by side.
    pub length: f64,
    /// At each end of that, how much further apart they are than one cut.
    pub ends: [Constraint; 2],
}

impl CommonEdge {
    pub fn excess(&self) -> f64 {
        self.ends[0].slack.max(self.ends[1].slack)
    }
}

/// Those between two parts that are within `reach` of being one cut.
pub fn between(scene: &Scene, NearPair { outlines, gap }: NearPair, reach: f64) -> Vec<CommonEdge> {
    let [ours, theirs] = outlines.map(|index| &scene.outlines[index]);
    let may_share =
        [ours, theirs].iter().all(|outline| outline.item.is_some_and(|item| scene.problem.items[item].kerf.is_some()));
    let widest = if ours.turns || theirs.turns { MAX_SINE } else { PARALLEL };
    let min_length = MIN_LENGTH.max(MIN_GAPS * gap);
    let is_long = |edge: &Segment| may_share && edge.is_line() && edge.length() >= min_length;
    let common_edge = |own: &Segment, other: &Segment| {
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
            Constraint {
                terms: scene.terms(outlines[0], outlines[1], at, outward),
                slack: (at - other.start).dot(outward) - gap,
                compliance: HARD,
            }
        });
        let common_edge = CommonEdge { length, ends };
        if ends.iter().all(|end| end.slack > -1.0) && common_edge.excess() < reach { Some(common_edge) } else { None }
    };
    let others: Vec<Segment> = theirs.rings[0].segments().filter(is_long).collect();
    let mut found = Vec::new();
    for own in ours.rings[0].segments() {
        if is_long(&own) {
            found.extend(others.iter().filter_map(|other| common_edge(&own, other)));
        }
    }
    found
}
