//! Fits one part into an irregular room on the true curves, even with almost nothing to spare.

use super::fit::{true_box, turn};
use crate::check::StockBounds;
use crate::collision::NormalEquations;
use crate::{Item, Rotation};
use freenest_geometry::{Point, Pose, Rect, Segment, Shape, Solid};

/// Positions along each side of the grid that starts are drawn from.
const GRID: usize = 11;
/// Points of the outline that rank the starts, and that settle them.
const RANKING_POINTS: usize = 10;
const SETTLING_POINTS: usize = 90;
/// How many of the best starts are settled, and in how many steps at the most.
const STARTS: usize = 16;
const STEPS: usize = 60;

/// A pose for the item that keeps within `bounds`, which must be finite.
pub fn place(item: &Item, bounds: &StockBounds) -> Option<Pose> {
    let fitter = Fitter { item, bounds, center: item.shape.bbox().center() };
    let few = outline_points(item, RANKING_POINTS);
    let many = outline_points(item, SETTLING_POINTS);
    let mut poses = starts(item, bounds);
    fastrand::Rng::with_seed(0).shuffle(&mut poses);
    // Most parts fit easily, and are done after a few random starts.
    let mut starts = Vec::new();
    let mut clear = 0;
    for pose in poses {
        let energy = fitter.shortfall(&few, &pose).energy;
        starts.push((energy, pose));
        clear += usize::from(energy == 0.0);
        if clear == STARTS / 2 {
            break;
        }
    }
    starts.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    starts.into_iter().take(STARTS).find_map(|(_, start)| fitter.settle(many.clone(), start))
}

/// About `count` points along the outline, its corners among them if they are few.
fn outline_points(item: &Item, count: usize) -> Vec<Point> {
    let step = item.shape.outer.length() / count as f64;
    let steps = item.shape.outer.segments().flat_map(|edge| edge.divided((edge.length() / step).ceil() as usize));
    let points: Vec<Point> = steps.map(|step| step.start).collect();
    points.iter().copied().step_by((points.len() / (2 * count)).max(1)).collect()
}

fn starts(item: &Item, bounds: &StockBounds) -> Vec<Pose> {
    let room = bounds.usable;
    let side = |play: f64, size: f64| ((play / size * 8.0).ceil().max(0.0) as usize * 2 + 1).min(GRID);
    let share = |index: usize, count: usize| (index as f64 + 0.5) / count as f64;
    let mut starts = Vec::new();
    for mirror in item.mirror_options() {
        for angle in angles(item, bounds, mirror) {
            let turn = turn(angle, mirror);
            let bbox = true_box(item, &turn);
            let play = Point::new(room.width() - bbox.width(), room.height() - bbox.height());
            // A pose that is a few degrees off may stick out a little, and still settle.
            if play.x.min(play.y) < -0.15 * bbox.width().max(bbox.height()) {
                continue;
            }
            let columns = side(play.x, bbox.width());
            let rows = side(play.y, bbox.height());
            for column in 0..columns {
                for row in 0..rows {
                    let offset = Point::new(play.x * share(column, columns), play.y * share(row, rows));
                    starts.push(turn.then(&Pose::shift(room.min + offset - bbox.min)));
                }
            }
        }
    }
    starts
}

/// The listed angles, or an even spread and those that lay the longest edge along the room's longest.
fn angles(item: &Item, bounds: &StockBounds, mirror: bool) -> Vec<f64> {
    if let Rotation::Listed(angles) = &item.rotation {
        return angles.iter().copied().step_by(angles.len().div_ceil(72).max(1)).collect();
    }
    let by_length = |a: &Segment, b: &Segment| b.length().total_cmp(&a.length());
    let heading = |edge: &Segment| (edge.end - edge.start).angle().to_degrees();
    let own =
        item.shape.outer.placed(&turn(0.0, mirror)).segments().min_by(by_length).map_or(0.0, |edge| heading(&edge));
    let mut theirs: Vec<Segment> =
        bounds.barriers.iter().flat_map(|barrier| barrier.solid.edges_in(barrier.solid.bbox())).copied().collect();
    theirs.sort_by(by_length);
    let aligned = theirs.iter().take(4).flat_map(|edge| [0.0, 180.0].map(|half| heading(edge) - own + half));
    aligned.chain((0..24).map(|k| f64::from(k) * 15.0)).collect()
}

struct Fitter<'a> {
    item: &'a Item,
    bounds: &'a StockBounds,
    center: Point,
}

/// The squared shortfalls of clearance, and the normal equations that lessen them in x, y and angle.
#[derive(Default)]
struct Shortfall {
    energy: f64,
    deepest: f64,
    equations: NormalEquations,
}

impl Shortfall {
    fn add(&mut self, depth: f64, normal: Point, arm: Point) {
        self.energy += depth * depth;
        self.deepest = self.deepest.max(depth);
        self.equations.add([normal.x, normal.y, arm.cross(normal)], -depth, 1.0);
    }
}

/// How much nearer than `limit` a point is to a solid, if it is, and the direction away from the solid.
fn repulsion(solid: &Solid, point: Point, limit: f64) -> Option<(f64, Point)> {
    const NUDGE: f64 = 1e-5;
    if solid.edges_in(Rect::around([point]).grown(limit)).next().is_none() && !solid.contains(point) {
        return None;
    }
    let distance = solid.signed_distance(point);
    let rise = |by: Point| solid.signed_distance(point + by * NUDGE) - distance;
    if distance < limit {
        Some((limit - distance, Point::new(rise(Point::new(1.0, 0.0)), rise(Point::new(0.0, 1.0))).unit()))
    } else {
        None
    }
}

impl Fitter<'_> {
    fn pivot(&self, pose: &Pose) -> Point {
        pose.apply(self.center)
    }

    fn shortfall(&self, points: &[Point], pose: &Pose) -> Shortfall {
        let mut shortfall = Shortfall::default();
        let pivot = self.pivot(pose);
        let allowance = self.item.allowance;
        let room = self.bounds.usable.grown(-allowance);
        for point in points.iter().copied().map(pose.transform()) {
            let inward =
                Point::new(point.x.min(room.max.x).max(room.min.x), point.y.min(room.max.y).max(room.min.y)) - point;
            for barrier in &self.bounds.barriers {
                if let Some((depth, normal)) = repulsion(&barrier.solid, point, barrier.clearance + allowance) {
                    shortfall.add(depth, normal, point - pivot);
                }
            }
            if inward != Point::ZERO {
                shortfall.add(inward.length(), inward.unit(), point - pivot);
            }
        }
        shortfall
    }

    /// Steps until the sampled points are clear. Where the exact test then finds a place between them, the
    /// outline's nearest point joins them.
    fn settle(&self, mut points: Vec<Point>, mut pose: Pose) -> Option<Pose> {
        let unknowns = if self.item.rotation == Rotation::Free { 3 } else { 2 };
        let mut shortfall = self.shortfall(&points, &pose);
        let mut damping = 0.01;
        for _ in 0..STEPS {
            if shortfall.deepest < crate::TOLERANCE / 4.0 {
                let placed = Shape::from(self.item.shape.outer.placed(&pose));
                let Some(at) = self.bounds.breach(&Solid::new(&placed), self.item.allowance) else { return Some(pose) };
                let near = placed.outer.segments().map(|edge| edge.nearest_point(at));
                if let Some(point) = near.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))) {
                    points.push(pose.inverse().apply(point));
                }
                shortfall = self.shortfall(&points, &pose);
                if shortfall.energy == 0.0 {
                    return None;
                }
            }
            let [x, y, radians] = shortfall.equations.damped_step(unknowns, damping);
            let pivot = self.pivot(&pose);
            let about_pivot = Pose { mirror: false, rotation: radians.to_degrees(), x: pivot.x + x, y: pivot.y + y };
            let tried = pose.then(&Pose::shift(-pivot)).then(&about_pivot);
            let after = self.shortfall(&points, &tried);
            if after.energy < shortfall.energy * 0.995 {
                pose = tried;
                shortfall = after;
                damping *= 0.5;
            } else if damping > 3.0 {
                return None;
            } else {
                damping = (damping * 8.0).max(0.05);
            }
        }
        None
    }
}
