//! The rows that keep bodies apart and on the stock: for each two edges that are near, one separating line.

use super::program::{FIRM, Row, Term};
use super::scene::{Near, Scene};
use freenest_geometry::{Point, Rect, Segment};

/// Rows between two bodies are as good as one if their lines are within this many radians, and their points within
/// this share of the smaller body's radius.
const SAME_ANGLE: f64 = 0.02;
const SAME_PLACE: f64 = 0.15;
/// Parts with no gap are kept this far apart, in millimetres, so that it is clear which side each is on.
const LEAST_GAP: f64 = 2e-4;

/// The points of a convex edge that may lie furthest along `way`.
fn extremes(edge: &Segment, way: Point) -> impl Iterator<Item = Point> + use<> {
    let crown = edge.arc().map(|arc| (arc, arc.center + way * arc.radius)).filter(|(arc, crown)| arc.faces(*crown));
    [edge.start, edge.end].into_iter().chain(crown.map(|(_, crown)| crown))
}

fn reach(edge: &Segment, way: Point) -> f64 {
    extremes(edge, way).map(|point| point.dot(way)).fold(f64::MIN, f64::max)
}

/// A line that lies against one of two edges.
struct Divide {
    /// 0 or 1.
    owner: usize,
    /// Toward the other edge.
    way: Point,
    width: f64,
}

fn widest_divide(edges: [&Segment; 2]) -> Divide {
    let divide = |owner: usize, way: Point| Divide {
        owner,
        way,
        width: -reach(edges[1 - owner], -way) - reach(edges[owner], way),
    };
    let (_, ours) = edges[0].distance_to_segment(edges[1]);
    let across = edges[1].nearest_point(ours) - ours;
    let normals = [0, 1].map(|owner| divide(owner, -edges[owner].tangent_at(0.5).left()));
    let [first, second] = normals;
    // A line along an edge turns with that edge, so it is truer than another that is as wide.
    const EDGE_BONUS: f64 = 1e-7;
    let best = if (first.width + EDGE_BONUS).total_cmp(&(second.width + EDGE_BONUS)).is_gt() { first } else { second };
    if across.length() > 1e-7 {
        let direct = divide(0, across.unit());
        if direct.width.total_cmp(&(best.width + EDGE_BONUS)).is_ge() {
            return direct;
        }
    }
    best
}

/// Of rows with one key, only the tightest.
fn thinned<K: Ord + Copy>(mut rows: Vec<(K, Row)>) -> Vec<Row> {
    rows.sort_by(|(a_key, a), (b_key, b)| a_key.cmp(b_key).then(a.slack.total_cmp(&b.slack)));
    rows.dedup_by_key(|(key, _)| *key);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn cell(at: Point, size: f64) -> [i64; 2] {
    [at.x, at.y].map(|along| (along / size).floor() as i64)
}

/// The rows between two bodies that have less slack than `range`.
pub fn between(scene: &Scene, Near { bodies, gap }: Near, range: f64) -> Vec<Row> {
    let [ours, theirs] = bodies.map(|index| &scene.bodies[index]);
    let gap = gap.max(LEAST_GAP);
    let size = SAME_PLACE * ours.radius().min(theirs.radius());
    let mut rows = Vec::new();
    for own in ours.edges.edges_in(theirs.bbox.grown(gap + range)) {
        for other in theirs.edges.edges_in(own.bbox().grown(gap + range)) {
            let edges = [own, other];
            let Divide { owner, way, width } = widest_divide(edges);
            // An edge that faces away is behind others of its body, which are nearer.
            let faces = |edge: &Segment, way: Point| {
                [0.0, 1.0].iter().any(|&share| edge.tangent_at(share).left().dot(way) < 1e-6)
            };
            if width > gap + range || !faces(edges[owner], way) || !faces(edges[1 - owner], -way) {
                continue;
            }
            let level = reach(edges[owner], way);
            let heading = ((way * if owner == 0 { 1.0 } else { -1.0 }).angle() / SAME_ANGLE).round() as i64;
            for at in extremes(edges[1 - owner], -way) {
                let terms = scene.terms(bodies[1 - owner], bodies[owner], at, way);
                let row = Row { terms, slack: at.dot(way) - level - gap, give: FIRM };
                if row.slack < range {
                    rows.push(((heading, cell(at, size)), row));
                }
            }
        }
    }
    thinned(rows)
}

/// The rows that keep a part within `room`. Its right side moves with the body `ram`, if there is one.
pub fn within(scene: &Scene, part: usize, room: Rect, ram: Option<usize>, range: f64) -> Vec<Row> {
    let body = &scene.bodies[part];
    let room = room.grown(-scene.allowance(part));
    let mut rows = Vec::new();
    for (side, outward) in [[-1.0, 0.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0]].map(Point::from).into_iter().enumerate() {
        let wall = if side < 2 { room.min } else { room.max }.dot(outward);
        for at in body.rings[0].segments().flat_map(|edge| extremes(&edge, outward)) {
            let own = scene.term(part, at, -outward);
            let mut row = Row::on_one(part, own.rates, wall - at.dot(outward));
            if let Some(body) = ram
                && outward.x > 0.0
            {
                row.terms[1] = Term { body, rates: [1.0, 0.0, 0.0] };
            }
            if row.slack < range {
                rows.push(((side, cell(at, SAME_PLACE * body.radius())), row));
            }
        }
    }
    thinned(rows)
}
