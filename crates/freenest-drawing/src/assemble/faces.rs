//! The faces into which a graph divides the plane.

use super::edge::midpoint;
use super::graph::{Graph, HalfEdge};
use freenest_geometry::{Point, Rect};
use rustc_hash::FxHashMap;
use std::f64::consts::TAU;

/// Edges that leave a node are ordered by where they are this far out, in mm, which separates tangent ones.
const LOOK_AHEAD: f64 = 0.5;

/// A closed walk with its face on the left: anticlockwise round a cell, or clockwise round the outside.
pub(super) struct GraphFace {
    pub walk: Vec<HalfEdge>,
    pub area: f64,
}

/// A half-edge, and the angle at which it leaves its node.
struct Departure {
    angle: f64,
    half: HalfEdge,
}

impl Graph {
    /// The faces that the edges `among` those given bound.
    pub fn faces(&self, among: &[bool]) -> Vec<GraphFace> {
        let mut next: Vec<Option<HalfEdge>> = vec![None; 2 * self.edges.len()];
        let mut fan: Vec<Departure> = Vec::new();
        for node in 0..self.nodes.len() {
            fan.clear();
            fan.extend(self.leaving(node, among).map(|half| Departure { angle: 0.0, half }));
            if fan.len() > 2 {
                let reach = fan.iter().map(|out| self.segment(out.half).length() / 2.0).fold(LOOK_AHEAD, f64::min);
                for Departure { angle, half } in &mut fan {
                    let segment = self.segment(*half);
                    *angle = (segment.point_at(reach / segment.length()) - segment.start).angle().rem_euclid(TAU);
                }
                fan.sort_by(|a, b| a.angle.total_cmp(&b.angle));
            }
            // Having come in along one edge, the sharpest left turn is the next edge clockwise.
            for k in 0..fan.len() {
                next[fan[(k + 1) % fan.len()].half ^ 1] = Some(fan[k].half);
            }
        }
        let mut faces = Vec::new();
        for first in 0..next.len() {
            let mut walk = Vec::new();
            let mut half = first;
            while let Some(following) = next[half].take() {
                walk.push(half);
                half = following;
            }
            if !walk.is_empty() {
                faces.push(GraphFace { area: self.area(&walk), walk });
            }
        }
        faces
    }

    pub fn area(&self, walk: &[HalfEdge]) -> f64 {
        let origin: Point = self.nodes[self.tail(walk[0])];
        walk.iter().map(|&half| self.segment(half).area_from(origin)).sum()
    }

    /// A point of `face`, `inset` from its longest edge.
    pub fn point_in(&self, face: &GraphFace, inset: f64) -> Point {
        let segments = face.walk.iter().map(|&half| self.segment(half));
        let longest = segments.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(self.segment(face.walk[0]));
        midpoint(&longest) + (longest.end - longest.start).unit().left() * inset
    }

    pub fn bbox(&self, walk: &[HalfEdge]) -> Rect {
        Rect::around(walk.iter().map(|&half| self.nodes[self.tail(half)]))
    }

    /// A closed walk as cycles that visit no node twice. An edge walked there and back is on none.
    pub fn cycles(&self, walk: &[HalfEdge]) -> Vec<Vec<HalfEdge>> {
        let mut cycles = Vec::new();
        let mut open = Vec::new();
        let mut left_at: FxHashMap<usize, usize> = FxHashMap::default();
        for &half in walk {
            left_at.insert(self.tail(half), open.len());
            open.push(half);
            if let Some(&start) = left_at.get(&self.head(half)) {
                let cycle = open.split_off(start);
                for &half in &cycle {
                    left_at.remove(&self.tail(half));
                }
                if cycle[0] != half ^ 1 {
                    cycles.push(cycle);
                }
            }
        }
        cycles
    }
}
