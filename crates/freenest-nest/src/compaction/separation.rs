//! The constraints that keep outlines apart and on the stock: for each two edges that are near, one separating line.

use super::program::{Constraint, HARD, Term};
use super::scene::{NearPair, Scene};
use freenest_geometry::{Point, Rect, Segment};

/// Constraints between two outlines are as good as one if their lines are within this many radians, and their points
/// within this share of the smaller outline's radius.
const SAME_ANGLE: f64 = 0.02;
const SAME_PLACE: f64 = 0.15;
/// Parts with no gap are kept this far apart, in millimetres, so that it is clear which side each is on.
const MIN_GAP: f64 = 2e-4;

/// The points of a convex edge that may lie furthest along `direction`.
fn extremes(edge: &Segment, direction: Point) -> impl Iterator<Item = Point> + use<> {
    let apex = edge.arc().map(|arc| (arc, arc.center + direction * arc.radius)).filter(|(arc, apex)| arc.faces(*apex));
    [edge.start, edge.end].into_iter().chain(apex.map(|(_, apex)| apex))
}

fn reach(edge: &Segment, direction: Point) -> f64 {
    extremes(edge, direction).map(|point| point.dot(direction)).fold(f64::MIN, f64::max)
}

/// A line that lies against one of two edges.
struct SeparatingLine {
    /// 0 or 1.
    owner: usize,
    /// Toward the other edge.
    direction: Point,
    width: f64,
}

fn widest_separation(edges: [&Segment; 2]) -> SeparatingLine {
    let line = |owner: usize, direction: Point| SeparatingLine {
        owner,
        direction,
        width: -reach(edges[1 - owner], -direction) - reach(edges[owner], direction),
    };
    let (_, ours) = edges[0].distance_to_segment(edges[1]);
    let across = edges[1].nearest_point(ours) - ours;
    let normals = [0, 1].map(|owner| line(owner, -edges[owner].tangent_at(0.5).left()));
    let [first, second] = normals;
    // A line along an edge turns with that edge, so it is truer than another that is as wide.
    const EDGE_BONUS: f64 = 1e-7;
    let best = if (first.width + EDGE_BONUS).total_cmp(&(second.width + EDGE_BONUS)).is_gt() { first } else { second };
    if across.length() > 1e-7 {
        let direct = line(0, across.unit());
        if direct.width.total_cmp(&(best.width + EDGE_BONUS)).is_ge() {
            return direct;
        }
    }
    best
}

/// Of constraints with one key, only the tightest.
fn tightest<K: Ord + Copy>(mut constraints: Vec<(K, Constraint)>) -> Vec<Constraint> {
    constraints.sort_by(|(a_key, a), (b_key, b)| a_key.cmp(b_key).then(a.slack.total_cmp(&b.slack)));
    constraints.dedup_by_key(|(key, _)| *key);
    constraints.into_iter().map(|(_, constraint)| constraint).collect()
}

fn cell(at: Point, size: f64) -> [i64; 2] {
    [at.x, at.y].map(|along| (along / size).floor() as i64)
}

/// The constraints between two outlines that have less slack than `range`.
pub fn between(scene: &Scene, NearPair { outlines, gap }: NearPair, range: f64) -> Vec<Constraint> {
    let [ours, theirs] = outlines.map(|index| &scene.outlines[index]);
    let gap = gap.max(MIN_GAP);
    let size = SAME_PLACE * ours.radius().min(theirs.radius());
    let mut constraints = Vec::new();
    for own in ours.edges.edges_in(theirs.bbox.grown(gap + range)) {
        for other in theirs.edges.edges_in(own.bbox().grown(gap + range)) {
            let edges = [own, other];
            let SeparatingLine { owner, direction, width } = widest_separation(edges);
            // An edge that faces away is behind others of its outline, which are nearer.
            let faces = |edge: &Segment, direction: Point| {
                [0.0, 1.0].iter().any(|&share| edge.tangent_at(share).left().dot(direction) < 1e-6)
            };
            if width > gap + range || !faces(edges[owner], direction) || !faces(edges[1 - owner], -direction) {
                continue;
            }
            let level = reach(edges[owner], direction);
            let heading = ((direction * if owner == 0 { 1.0 } else { -1.0 }).angle() / SAME_ANGLE).round() as i64;
            for at in extremes(edges[1 - owner], -direction) {
                let terms = scene.terms(outlines[1 - owner], outlines[owner], at, direction);
                let constraint = Constraint { terms, slack: at.dot(direction) - level - gap, compliance: HARD };
                if constraint.slack < range {
                    constraints.push(((heading, cell(at, size)), constraint));
                }
            }
        }
    }
    tightest(constraints)
}

/// The constraints that keep a part within `room`. Its right side moves with the outline `end_wall`, if there is one.
pub fn within(scene: &Scene, part: usize, room: Rect, end_wall: Option<usize>, range: f64) -> Vec<Constraint> {
    let outline = &scene.outlines[part];
    let room = room.grown(-scene.allowance(part));
    let mut constraints = Vec::new();
    for (side, outward) in [[-1.0, 0.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0]].map(Point::from).into_iter().enumerate() {
        let wall = if side < 2 { room.min } else { room.max }.dot(outward);
        for at in outline.rings[0].segments().flat_map(|edge| extremes(&edge, outward)) {
            let own = scene.term(part, at, -outward);
            let mut constraint = Constraint::on_one(part, own.rates, wall - at.dot(outward));
            if let Some(outline) = end_wall
                && outward.x > 0.0
            {
                constraint.terms[1] = Term { outline, rates: [1.0, 0.0, 0.0] };
            }
            if constraint.slack < range {
                constraints.push(((side, cell(at, SAME_PLACE * outline.radius())), constraint));
            }
        }
    }
    tightest(constraints)
}
