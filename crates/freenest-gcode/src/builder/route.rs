//! Rapids that go round clamps.

use freenest_geometry::{Contour, Point, Rect, Segment};
use freenest_machine::Machine;
use freenest_machine::setup::Setup;

/// The room that a rapid leaves beside a clamp, beyond the tool's radius, in mm.
const WANTED_CLEARANCE: f64 = 10.0;
const MIN_CLEARANCE: f64 = 0.2;
/// How much nearer than its radius a tool may stand to a clamp, since parts keep their gap only so exactly.
const TOLERANCE: f64 = 0.012;
/// What a waypoint off the sheet costs, in mm of travel. The machine may not reach there.
const OFF_SHEET_PENALTY: f64 = 10_000.0;

/// The zones that the tool must go round at the safe height.
pub fn obstacles<'a>(machine: &Machine, setup: &'a Setup) -> &'a [Rect] {
    let clears_them = machine.process.moves_z()
        && machine.motion.clamp_height.is_some_and(|height| machine.motion.safe_z > height + TOLERANCE);
    if clears_them { &[] } else { &setup.sheet.keep_out }
}

fn distance(zone: Rect, path: &Segment) -> f64 {
    if zone.contains(path.start) {
        return 0.0;
    }
    Contour::rectangle(zone).segments().map(|side| side.distance_to_segment(path).0).fold(f64::INFINITY, f64::min)
}

/// Whether a tool on `path` keeps `clearance` from every zone, or as much of it as the path's ends do.
pub fn is_clear(zones: &[Rect], path: &Segment, radius: f64, clearance: f64) -> bool {
    zones.iter().filter(|zone| zone.grown(radius + clearance).intersects(path.bbox())).all(|&zone| {
        if radius <= TOLERANCE {
            return distance(zone.grown(radius - TOLERANCE), path) > 0.0;
        }
        let [start, end] = [path.start, path.end].map(|at| distance(zone, &Segment::line(at, at)));
        distance(zone, path) >= ((radius + clearance).min(start).min(end) - 1e-6).max(radius - TOLERANCE)
    })
}

/// The waypoints of a short route from `from` to `to`, ending with `to`.
pub fn round_clamps(machine: &Machine, setup: &Setup, from: Point, to: Point, radius: f64) -> Option<Vec<Point>> {
    let zones = obstacles(machine, setup);
    if is_clear(zones, &Segment::line(from, to), radius, WANTED_CLEARANCE) {
        return Some(vec![to]);
    }
    let sheet = setup.sheet.stock.bbox().grown(radius);
    let travel = setup.zero.travel.map(|travel| travel.grown(radius));
    let penalty = |at: Point| if sheet.contains(at) || at == to { 0.0 } else { OFF_SHEET_PENALTY };
    let mut routes = Vec::new();
    for clearance in [WANTED_CLEARANCE, MIN_CLEARANCE] {
        let corners = zones.iter().flat_map(|zone| zone.grown(radius + clearance).corners());
        let mut waypoints = vec![from, to];
        waypoints.extend(corners.filter(|&at| travel.is_none_or(|travel| travel.contains(at))));
        routes.extend(shortest(&waypoints, &|leg| is_clear(zones, leg, radius, clearance), &penalty));
    }
    routes.into_iter().min_by_key(|route| route.iter().filter(|&&at| !sheet.contains(at)).count())
}

/// A* from the first of `waypoints` to the second.
pub fn shortest(
    waypoints: &[Point],
    is_clear: &dyn Fn(&Segment) -> bool,
    penalty: &dyn Fn(Point) -> f64,
) -> Option<Vec<Point>> {
    const START: usize = 0;
    const GOAL: usize = 1;
    let count = waypoints.len();
    let mut costs = vec![f64::INFINITY; count];
    let mut came_from = vec![START; count];
    let mut is_done = vec![false; count];
    costs[START] = 0.0;
    while !is_done[GOAL] {
        let estimate = |index: usize| costs[index] + waypoints[index].distance(waypoints[GOAL]);
        let open = (0..count).filter(|&index| !is_done[index] && costs[index].is_finite());
        let here = open.min_by(|&a, &b| estimate(a).total_cmp(&estimate(b)))?;
        is_done[here] = true;
        for next in (0..count).filter(|&next| !is_done[next]) {
            let cost = costs[here] + waypoints[here].distance(waypoints[next]) + penalty(waypoints[next]);
            if cost < costs[next] && is_clear(&Segment::line(waypoints[here], waypoints[next])) {
                costs[next] = cost;
                came_from[next] = here;
            }
        }
    }
    let mut route = Vec::new();
    let mut index = GOAL;
    while index != START {
        route.push(waypoints[index]);
        index = came_from[index];
    }
    route.reverse();
    Some(route)
}
