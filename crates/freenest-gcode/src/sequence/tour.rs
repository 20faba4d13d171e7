//! A short open tour through points.

use freenest_geometry::Point;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// The longest stretch that 2-opt reverses or that a stop is moved by. More finds shorter tours of large sheets, slowly.
const WINDOW: usize = 150;
const MAX_SWEEPS: usize = 8;
/// The least saving that counts, in mm.
const MIN_GAIN: f64 = 1e-6;

struct Stop {
    at: Point,
    index: usize,
}

/// The order in which to visit `points` from `start`: nearest neighbour, improved by 2-opt and by moving single stops.
pub fn tour(start: Point, points: &[Point]) -> Vec<usize> {
    let entries = points.iter().enumerate().map(|(index, &at)| GeomWithData::new(<[f64; 2]>::from(at), index));
    let mut unvisited = RTree::bulk_load(entries.collect());
    let mut stops = vec![Stop { at: start, index: usize::MAX }];
    while let Some(next) = unvisited.pop_nearest_neighbor(&stops[stops.len() - 1].at.into()) {
        stops.push(Stop { at: points[next.data], index: next.data });
    }
    for _ in 0..MAX_SWEEPS {
        if !improve(&mut stops) {
            break;
        }
    }
    stops[1..].iter().map(|stop| stop.index).collect()
}

fn improve(stops: &mut [Stop]) -> bool {
    let mut is_better = false;
    for first in 1..stops.len() {
        for last in first + 1..stops.len().min(first + WINDOW) {
            // The tour is open, so a leg to beyond its end is free.
            let leg = |a: usize, b: usize| stops.get(b).map_or(0.0, |to| stops[a].at.distance(to.at));
            let before = first - 1;
            let after = last + 1;
            let ends = leg(before, first) + leg(last, after);
            let reversed = ends - leg(before, last) - leg(first, after);
            let first_to_end =
                ends + leg(first, first + 1) - leg(before, first + 1) - leg(last, first) - leg(first, after);
            let last_to_front =
                ends + leg(last - 1, last) - leg(before, last) - leg(last, first) - leg(last - 1, after);
            let stretch = &mut stops[first..=last];
            if reversed > MIN_GAIN {
                stretch.reverse();
            } else if first_to_end > MIN_GAIN {
                stretch.rotate_left(1);
            } else if last_to_front > MIN_GAIN {
                stretch.rotate_right(1);
            } else {
                continue;
            }
            is_better = true;
        }
    }
    is_better
}
