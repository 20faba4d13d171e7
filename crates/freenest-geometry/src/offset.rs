//! Parallel curves that keep arcs as arcs. Joins are round.

use crate::{Contour, Shape, Vertex};
use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use std::f64::consts::PI;

/// `cavalier_contours` takes closer points for one, and must not be given both.
const SAME_POINT: f64 = 1e-4;

impl Contour {
    /// The curves at `distance` to the right of the direction of travel, running the same way. For a contour of a
    /// [`Shape`], a positive distance is away from the material.
    ///
    /// There may be several, or none: a narrow hole vanishes, and a bay with a narrow mouth becomes a loop that runs
    /// against the outline.
    pub fn offset(&self, distance: f64) -> Vec<Contour> {
        if distance == 0.0 {
            return vec![self.clone()];
        }
        to_polyline(self).parallel_offset(-distance).iter().map(from_polyline).collect()
    }
}

impl Shape {
    /// The region grown by `distance`, or shrunk if that is negative. Outlines and holes that meet are merged.
    pub fn offset(&self, distance: f64) -> Vec<Shape> {
        if distance == 0.0 {
            return vec![self.clone()];
        }
        let region = cavalier_contours::shape_algorithms::Shape::from_plines(self.contours().map(to_polyline));
        let moved = region.parallel_offset(-distance, &Default::default());
        let mut shapes: Vec<Shape> = moved.ccw_plines.iter().map(|ring| from_polyline(&ring.polyline).into()).collect();
        shapes.sort_by(|a, b| a.area().total_cmp(&b.area()));
        for hole in moved.cw_plines.iter().map(|ring| from_polyline(&ring.polyline)) {
            let on_hole = hole.segment(0).point_at(0.5);
            if let Some(host) = shapes.iter_mut().find(|shape| shape.outer.contains(on_hole)) {
                host.holes.push(hole);
            }
        }
        shapes
    }
}

fn to_polyline(contour: &Contour) -> Polyline {
    let mut polyline = if contour.closed { Polyline::new_closed() } else { Polyline::new() };
    for vertex in contour.with_sweep_at_most(PI).vertices {
        polyline.add(vertex.at.x, vertex.at.y, vertex.bulge.clamp(-1.0, 1.0));
    }
    polyline.remove_repeat_pos(SAME_POINT).unwrap_or(polyline)
}

fn from_polyline(polyline: &Polyline) -> Contour {
    let vertices = polyline.iter_vertexes().map(|vertex| Vertex::from([vertex.x, vertex.y, vertex.bulge]));
    Contour { vertices: vertices.collect(), closed: polyline.is_closed() }
}
