//! The union of a mesh's triangles, seen from above.
//!
//! Each triangle is turned anticlockwise in the plane, whichever way it faces. An edge that two triangles walk in
//! opposite directions then cancels, which leaves only the folds and open edges of the surface. The union is all
//! that those loops wind round, so the polygon clipper gets thousands of edges and not millions.

use crate::stl::Triangle;
use crate::weld::{self, GridVertex};
use crate::{MAX_COORDINATE, MeshError};
use freenest_geometry::{Contour, Point, Rect, Segment, Shape, Warning};
use geo::bool_ops::FillRule;
use geo::buffer::{BufferStyle, LineJoin};
use geo::{BooleanOps, Buffer, Coord, LineString, MultiPolygon, Polygon, Simplify};
use rstar::RTree;
use rstar::primitives::Line;

/// Corners are rounded to this many mm, so that equal ones are equal exactly.
const GRID: f64 = 1e-4;
/// Corners this near to a straight edge, in mm, are off it only by rounding.
const COLLINEAR_TOLERANCE: f64 = 3.0 * GRID;
/// Cracks up to this wide, in mm, are closed in a mesh whose facets do not all meet.
const MAX_CRACK: f64 = 0.05;
/// Holes and pieces whose mean width is less than this, in mm, are rounding errors.
const MIN_WIDTH: f64 = 0.005;
/// The clipper's time and memory grow with the crossings between the loops, which a real surface has few of.
const MAX_CROSSINGS: u64 = 2_000_000;

type GridPoint = [i32; 2];

/// A mesh seen from above.
pub(crate) struct Projection {
    pub shapes: Vec<Shape>,
    /// How far they may stray from the mesh, in mm.
    pub error: f64,
}

/// Projects `triangles`, in which one unit is `scale` millimetres.
pub(crate) fn shapes(triangles: &[Triangle], scale: f64, warnings: &mut Vec<Warning>) -> Result<Projection, MeshError> {
    let farthest = triangles.as_flattened().as_flattened().iter().fold(0.0_f32, |max, at| max.max(at.abs()));
    let remedy = "move it nearer, or check its `units`";
    MeshError::check((f64::from(farthest) * scale.abs()).ceil() as u64, MAX_COORDINATE, "mm from the origin", remedy)?;
    let snap = |corner: [f32; 3]| corner.map(|at| (f64::from(at) * scale / GRID).round() as i32);
    let mut facets: Vec<[GridVertex; 3]> = triangles.iter().map(|triangle| triangle.map(snap)).collect();
    let mut open_edges = weld::open_edges(&facets);
    let mut error = 2.0 * (COLLINEAR_TOLERANCE + GRID);
    if let Some(&[[x, y, _], _]) = open_edges.first() {
        let message = format!(
            "the mesh is not closed ({} edges have a facet on one side only); cracks were closed, so check the outline",
            open_edges.len()
        );
        warnings.push(Warning::new("mesh-open", message, in_mm([x, y])));
        error += GRID * weld::weld(&mut facets, &open_edges, MAX_CRACK / GRID);
        open_edges = weld::open_edges(&facets);
    }

    let edges = silhouette_edges(&facets);
    check_crossings(&edges)?;
    let mut rings = loops(edges).into_iter();
    let all = Polygon::new(rings.next().ok_or(MeshError::NoArea)?, rings.collect());
    let mut union = all.union_with_fill_rule(&MultiPolygon::<f64>::new(Vec::new()), FillRule::NonZero);
    if !open_edges.is_empty() {
        // Cracks remain where a corner lies on another facet's edge.
        let grown = |shape: &MultiPolygon, by: f64| {
            shape.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Miter(0.1)))
        };
        union = grown(&grown(&union, MAX_CRACK / 2.0), -MAX_CRACK / 2.0);
    }
    let mut shapes: Vec<Shape> = union.iter().map(straightened).collect();
    shapes.retain(|shape| !is_sliver(&shape.outer));
    for shape in &mut shapes {
        shape.holes.retain(|hole| !is_sliver(hole));
    }
    fill_gaps(&mut shapes, &open_edges, warnings);
    Ok(Projection { shapes, error })
}

fn in_mm(corner: GridPoint) -> Point {
    Point::new(corner[0].into(), corner[1].into()) / GRID.recip().round()
}

/// The polygon back on the grid, without the corners that lie along a straight edge.
fn straightened(polygon: &Polygon) -> Shape {
    let ring = |ring: &LineString| {
        let on_grid = |at: Coord| in_mm([at.x, at.y].map(|along| (along / GRID).round() as i32));
        let mut corners: Vec<Point> =
            ring.simplify(COLLINEAR_TOLERANCE).lines().map(|side| on_grid(side.start)).collect();
        // That leaves a corner in the middle of a side that is parallel to the chord which it was judged by.
        let mut k = 0;
        while k < corners.len() && corners.len() > 3 {
            let chord =
                Segment::line(corners[(k + corners.len() - 1) % corners.len()], corners[(k + 1) % corners.len()]);
            if chord.distance_to(corners[k]) <= COLLINEAR_TOLERANCE {
                corners.remove(k);
            }
            k += 1;
        }
        Contour::polygon(corners)
    };
    Shape::new(ring(polygon.exterior()), polygon.interiors().iter().map(ring).collect())
}

fn is_sliver(contour: &Contour) -> bool {
    2.0 * contour.signed_area().abs() <= MIN_WIDTH * contour.length()
}

/// The directed edges that are left when opposite ones cancel, in order of their starts.
fn silhouette_edges(facets: &[[GridVertex; 3]]) -> Vec<[GridPoint; 2]> {
    let mut flats: Vec<[GridPoint; 3]> = Vec::with_capacity(facets.len());
    for facet in facets {
        let mut corners = facet.map(|[x, y, _]| [x, y]);
        corners.sort_unstable();
        let [a, b, c] = corners.map(|corner| corner.map(i128::from));
        match ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).signum() {
            1 => flats.push(corners),
            -1 => flats.push([corners[0], corners[2], corners[1]]),
            _ => {}
        }
    }
    /// An edge with its ends in order, and 1 if a facet walks it that way or -1 if the other.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Walked {
        ends: [GridPoint; 2],
        direction: i32,
    }
    let walked = |from: GridPoint, to: GridPoint| Walked {
        ends: [from.min(to), from.max(to)],
        direction: if from < to { 1 } else { -1 },
    };
    let mut edges: Vec<Walked> =
        flats.into_iter().flat_map(|[a, b, c]| [walked(a, b), walked(b, c), walked(c, a)]).collect();
    edges.sort_unstable();
    let mut left = Vec::new();
    for same in edges.chunk_by(|a, b| a.ends == b.ends) {
        let [from, to] = same[0].ends;
        let net = same.iter().map(|edge| edge.direction).sum::<i32>();
        left.extend(std::iter::repeat_n(if net > 0 { [from, to] } else { [to, from] }, net.unsigned_abs() as usize));
    }
    left.sort_unstable();
    left
}

/// Refuses a soup of unconnected triangles before it can exhaust the memory.
fn check_crossings(edges: &[[GridPoint; 2]]) -> Result<(), MeshError> {
    const SAMPLES: usize = 200;
    let side = |[a, b]: &[GridPoint; 2], c: GridPoint| (in_mm(*b) - in_mm(*a)).cross(in_mm(c) - in_mm(*a));
    let straddles = |a: &[GridPoint; 2], b: &[GridPoint; 2]| side(a, b[0]) * side(a, b[1]) < 0.0;
    let overlaps = |a: &[GridPoint; 2], b: &[GridPoint; 2]| {
        a[0][0].min(a[1][0]) < b[0][0].max(b[1][0]) && b[0][0].min(b[1][0]) < a[0][0].max(a[1][0])
    };
    let crossings =
        |a: &[GridPoint; 2]| edges.iter().filter(|b| overlaps(a, b) && straddles(a, b) && straddles(b, a)).count();
    let stride = edges.len().div_ceil(SAMPLES).max(1);
    let estimate = edges.iter().step_by(stride).map(crossings).sum::<usize>() * stride / 2;
    MeshError::check(
        estimate as u64,
        MAX_CROSSINGS,
        "crossings between unconnected facets",
        "repair it, or export it at a lower resolution",
    )
}

/// Closed walks that use each edge once. Every corner has as many edges in as out, so none gets stuck.
fn loops(edges: Vec<[GridPoint; 2]>) -> Vec<LineString> {
    // How many are used of the edges that leave a corner, kept at the first of them.
    let mut used = vec![0; edges.len()];
    let mut leave = |from: GridPoint| {
        let first = edges.partition_point(|edge| edge[0] < from);
        let edge = edges.get(first + used.get(first)?).filter(|edge| edge[0] == from)?;
        used[first] += 1;
        Some(edge[1])
    };
    let mut rings = Vec::new();
    for &[start, _] in &edges {
        let walk = std::iter::successors(leave(start), |&at| if at == start { None } else { leave(at) });
        let ring: LineString = walk.map(in_mm).collect();
        if !ring.0.is_empty() {
            rings.push(ring);
        }
    }
    rings
}

/// Fills holes that are only missing facets. A real hole through a solid has walls, so its edge is not open. In a
/// single surface every edge is open, and only a lone triangle is taken for a fault.
fn fill_gaps(shapes: &mut [Shape], open_edges: &[[GridVertex; 2]], warnings: &mut Vec<Warning>) {
    let from_above = |[x, y, _]: GridVertex| <[f64; 2]>::from(in_mm([x, y]));
    let open_edges =
        RTree::bulk_load(open_edges.iter().map(|&[from, to]| Line::new(from_above(from), from_above(to))).collect());
    let share_on_open_edges = |contour: &Contour| {
        let on_open_edge =
            |at: Point| open_edges.locate_within_distance(at.into(), (10.0 * GRID).powi(2)).next().is_some();
        let length: f64 =
            contour.segments().filter(|side| on_open_edge(side.point_at(0.5))).map(|side| side.length()).sum();
        length / contour.length()
    };
    let mut filled: Vec<Rect> = Vec::new();
    for shape in shapes {
        let solid = share_on_open_edges(&shape.outer) < 0.5;
        let is_gap = |hole: &mut Contour| (solid || hole.vertices.len() == 3) && share_on_open_edges(hole) > 0.9;
        filled.extend(shape.holes.extract_if(.., is_gap).map(|hole| hole.bbox()));
    }
    if let Some(largest) = filled.iter().max_by(|a, b| a.area().total_cmp(&b.area())) {
        let message = format!("holes that are only missing facets were filled ({}); this is the largest", filled.len());
        warnings.push(Warning::new("mesh-gap-filled", message, largest.center()));
    }
}
