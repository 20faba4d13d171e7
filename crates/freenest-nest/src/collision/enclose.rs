//! The polygons that stand for a shape in the search. They hold all of the true shape, so a layout of them is valid.

use super::ring::Ring;
use freenest_geometry::{Point, Shape};
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{BooleanOps, Buffer, MultiPolygon};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How far a hull may lie inside a true arc, in millimetres. The exact check allows twice as much.
const HULL_SAG: f64 = crate::TOLERANCE / 2.0;

/// The convex hull of a shape, anticlockwise.
pub fn hull(shape: &Shape) -> Ring {
    super::ring::hull(shape.outer.flatten(HULL_SAG))
}

fn offset(region: &MultiPolygon, distance: f64, sag: f64) -> MultiPolygon {
    // The count of a join's steps is rounded down, so one may turn twice as far as is asked, and sag four times as far.
    let style = BufferStyle::new(distance).line_join(LineJoin::Round((sag / distance.abs()).sqrt().min(0.35)));
    if distance == 0.0 { region.clone() } else { region.buffer_with_style(style) }
}

fn rings_of(region: &MultiPolygon) -> Vec<Ring> {
    let shapes: Vec<Shape> = region.iter().map(Shape::from_polygon).collect();
    shapes.iter().flat_map(Shape::contours).map(|contour| contour.flatten(1.0)).filter(|ring| ring.len() > 2).collect()
}

/// The rings of a shape that is grown by `distance`, or shrunk if that is negative. They stray at most `sag`.
pub fn buffered(shape: &Shape, distance: f64, sag: f64) -> Vec<Ring> {
    rings_of(&offset(&shape.to_polygon(sag / 2.0).into(), distance, sag))
}

/// The room on irregular stock for bodies that stand `distance` further out than their parts may go.
pub fn room(stock: &Shape, distance: f64, sag: f64) -> Vec<Ring> {
    let stock = MultiPolygon::from(stock.to_polygon(sag / 2.0));
    let distance = distance - 4.0 * sag;
    let grown = offset(&stock, distance, sag);
    if distance <= 0.0 {
        return rings_of(&grown);
    }
    // Growing swallows narrow slots and the tips of notches, and a part could then lie across them.
    let swallowed = offset(&grown, -distance, sag).difference(&offset(&stock, 2.0 * sag, sag));
    rings_of(&grown.difference(&offset(&swallowed, distance / 2.0, sag)))
}

/// What [`buffered`] must add to `distance` for its rings to hold the true offset.
pub fn shortfall(shape: &Shape, distance: f64, sag: f64) -> f64 {
    let has_arcs = shape.segments().any(|segment| !segment.is_line());
    sag / 2.0 * (f64::from(u8::from(has_arcs)) + f64::from(u8::from(has_arcs || distance != 0.0)))
}

/// The most vertices in a body, beyond which it is made coarser.
const MAX_VERTICES: usize = 1500;

/// The rings of a shape grown by `distance`, with as few vertices as `tolerance` allows.
pub fn grown_rings(shape: &Shape, distance: f64, tolerance: f64) -> Vec<Ring> {
    let sag = tolerance / 8.0;
    let mut rings = buffered(shape, distance + shortfall(shape, distance, sag), sag);
    for doublings in 0..12 {
        rings = rings.iter().map(|ring| coarsen(ring, tolerance * f64::from(1 << doublings))).collect();
        if rings.iter().map(Vec::len).sum::<usize>() <= MAX_VERTICES {
            break;
        }
    }
    rings
}

#[derive(Clone, Copy)]
struct Node {
    at: Point,
    previous: usize,
    next: usize,
    /// How far the edge that starts here may already lie from the first ring.
    error: f64,
    alive: bool,
}

/// Drops vertices by only ever adding material, and no more than `tolerance` deep. Long edges stay where they are.
pub fn coarsen(ring: &[Point], tolerance: f64) -> Ring {
    let count = ring.len();
    let node = |i: usize| Node {
        at: ring[i],
        previous: (i + count - 1) % count,
        next: (i + 1) % count,
        error: 0.0,
        alive: true,
    };
    let mut nodes: Vec<Node> = (0..count).map(node).collect();
    // The bits of a float that is not negative sort as it does.
    let entry = |nodes: &[Node], i: usize| {
        removal(nodes, i).filter(|found| found.error <= tolerance).map(|found| Reverse((found.error.to_bits(), i)))
    };
    let mut queue: BinaryHeap<_> = (0..count).filter_map(|i| entry(&nodes, i)).collect();
    let mut left = count;
    while left > 3
        && let Some(Reverse((bits, i))) = queue.pop()
    {
        if !nodes[i].alive {
            continue;
        }
        let Some(Removal { error, moved_next }) = removal(&nodes, i) else { continue };
        if error.to_bits() != bits {
            continue;
        }
        let Node { previous, next, .. } = nodes[i];
        if moved_next != nodes[next].at {
            nodes[next].error = error;
        }
        nodes[i].alive = false;
        nodes[next].at = moved_next;
        nodes[next].previous = previous;
        nodes[previous].next = next;
        nodes[previous].error = error;
        left -= 1;
        queue.extend(
            [nodes[previous].previous, previous, next, nodes[next].next]
                .map(|k| entry(&nodes, k))
                .into_iter()
                .flatten(),
        );
    }
    nodes.iter().filter(|node| node.alive).map(|node| node.at).collect()
}

struct Removal {
    error: f64,
    /// Where the next vertex then stands.
    moved_next: Point,
}

/// What removing vertex `i` would do. A concave vertex is bridged. Two convex vertices are replaced by the point where
/// the edges on either side meet.
fn removal(nodes: &[Node], i: usize) -> Option<Removal> {
    let before = nodes[nodes[i].previous];
    let here = nodes[i];
    let after = nodes[nodes[i].next];
    let arriving = here.at - before.at;
    let edge = after.at - here.at;
    let leaving = nodes[after.next].at - after.at;
    let height = |point: Point, a: Point, b: Point| freenest_geometry::Segment::line(a, b).distance_to(point);
    if arriving.cross(edge) <= 0.0 {
        let error = height(here.at, before.at, after.at) + before.error.max(here.error);
        Some(Removal { error, moved_next: after.at })
    } else if edge.cross(leaving) > 0.0 && arriving.cross(leaving) > 0.0 {
        let apex = here.at + arriving * (edge.cross(leaving) / arriving.cross(leaving));
        let error = (height(apex, here.at, after.at) + here.error).max(before.error).max(after.error);
        Some(Removal { error, moved_next: apex })
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use freenest_geometry::{Contour, Solid};

    #[test]
    fn a_buffer_holds_the_true_offset_at_a_corner_of_any_angle() {
        for degrees in 2..90 {
            let bend = Point::new(200.0, 0.0) + Point::from_angle(f64::from(degrees).to_radians()) * 100.0;
            let shape: Shape =
                Contour::polygon([Point::ZERO, Point::new(200.0, 0.0), bend, Point::new(0.0, 150.0)]).into();
            let ring = Contour::polygon(buffered(&shape, 5.0 + shortfall(&shape, 5.0, 0.05), 0.05).remove(0));
            assert!(ring.distance_to(Point::new(200.0, 0.0)) > 4.9999, "{degrees}");
        }
    }

    #[test]
    fn a_coarse_ring_holds_the_true_offset_and_little_more() {
        let wavy = (0..900).map(|k| f64::from(k) * std::f64::consts::TAU / 900.0);
        let shape: Shape =
            Contour::polygon(wavy.map(|a| Point::from_angle(a) * (100.0 + 25.0 * (5.0 * a).sin()))).into();
        let rings = buffered(&shape, 4.0 + shortfall(&shape, 4.0, 0.02), 0.02);
        let coarse = Contour::polygon(coarsen(&rings[0], 0.3));
        let solid = Solid::new(&shape);
        assert!(coarse.vertices.len() < 150, "{}", coarse.vertices.len());
        for point in coarse.segments().flat_map(|edge| edge.divided(20)).map(|piece| piece.start) {
            assert!((3.9999..4.35).contains(&solid.signed_distance(point)), "{}", solid.signed_distance(point));
        }
    }
}
