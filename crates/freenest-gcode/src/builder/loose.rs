//! Pieces that a beam has cut free, which may have tipped up into the way of the head.

use super::route;
use crate::paths::center::CenterPath;
use freenest_geometry::{Contour, Point, Rect, Segment, Shape, Solid};
use std::cell::OnceCell;

/// How closely a route follows a piece's kerf, in mm. A rapid may cut a corner by twice as much.
const CHORD_ERROR: f64 = 0.5;
/// The most waypoints that a route is sought among. More find routes past more pieces, far more slowly.
const MAX_WAYPOINTS: usize = 240;

#[derive(Default)]
pub struct LoosePieces(Vec<LoosePiece>);

struct LoosePiece {
    kerf: Contour,
    bbox: Rect,
    obstacle: OnceCell<Obstacle>,
}

struct Obstacle {
    /// What a rapid must not cross.
    cores: Vec<Solid>,
    /// Places in the kerf at which a route may bend.
    waypoints: Vec<Point>,
}

impl LoosePiece {
    fn obstacle(&self) -> &Obstacle {
        self.obstacle.get_or_init(|| {
            let points = self.kerf.flatten(CHORD_ERROR);
            let at = |index: usize| points[index % points.len()];
            let is_convex = |index: &usize| (at(index + 1) - at(*index)).cross(at(index + 2) - at(index + 1)) > 0.0;
            let mut waypoints: Vec<Point> = (0..points.len()).filter(is_convex).map(|index| at(index + 1)).collect();
            waypoints.dedup_by(|a, b| a.distance(*b) < CHORD_ERROR);
            let cores = Shape::from(self.kerf.clone()).offset(-2.0 * CHORD_ERROR);
            Obstacle { cores: cores.iter().map(Solid::new).collect(), waypoints }
        })
    }

    fn blocks(&self, leg: &Segment) -> bool {
        self.bbox.intersects(leg.bbox())
            && self.obstacle().cores.iter().any(|core| core.edge_within(leg, 1e-6).is_some())
    }

    fn contains(&self, at: Point) -> bool {
        self.bbox.contains(at) && self.obstacle().cores.iter().any(|core| core.contains(at))
    }
}

impl LoosePieces {
    pub fn add(&mut self, path: &CenterPath) {
        let kerf = path.contour().oriented(true);
        // The slugs of a part lie within it.
        self.0.retain(|piece| !(path.bbox.contains_rect(piece.bbox) && kerf.contains(piece.kerf.vertices[0].at)));
        self.0.push(LoosePiece { bbox: path.bbox, kerf, obstacle: OnceCell::new() });
    }

    /// The waypoints of a route that crosses none of them, if the straight one does and there is another.
    pub fn route(&self, clamps: &[Rect], from: Point, to: Point, radius: f64) -> Option<Vec<Point>> {
        let mut avoided: Vec<usize> = Vec::new();
        let mut route = vec![to];
        loop {
            let starts = [from].into_iter().chain(route.iter().copied());
            let legs: Vec<Segment> = starts.zip(&route).map(|(start, &end)| Segment::line(start, end)).collect();
            let known = avoided.len();
            for (index, piece) in self.0.iter().enumerate() {
                let is_crossed =
                    legs.iter().any(|leg| piece.blocks(leg)) && !piece.contains(from) && !piece.contains(to);
                if is_crossed && !avoided.contains(&index) {
                    avoided.push(index);
                }
            }
            if avoided.len() == known {
                return (known > 0).then_some(route);
            }

            let mut waypoints = vec![from, to];
            for &index in &avoided {
                waypoints.extend(&self.0[index].obstacle().waypoints);
            }
            if waypoints.len() > MAX_WAYPOINTS {
                return None;
            }
            let is_clear = |leg: &Segment| {
                !avoided.iter().any(|&index| self.0[index].blocks(leg)) && route::is_clear(clamps, leg, radius, 0.0)
            };
            route = route::shortest(&waypoints, &is_clear, &|_| 0.0)?;
        }
    }
}
