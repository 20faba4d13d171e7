//! A body as the overlap search sees it: a polygon that holds it, with its distance field and probes, in `f32`.

mod edge;
mod probes;

pub use edge::{Edge, Foot};
pub use probes::{PointBlock, Weighted};

use super::body::{Body, View};
use super::ring::{Ring, ring_area};
use super::{Corners, Field, Frame};
use freenest_geometry::{Point, Pose, Rect};

/// The most cells across a field, which bounds its memory.
const MAX_CELLS: f64 = 400.0;

/// How finely a surrogate is built. Lengths are in its own units.
#[derive(Clone, Copy)]
pub struct Resolution {
    /// Millimetres in one unit.
    pub unit: f64,
    /// Cells across the field, and the least and the most that one should measure.
    pub field_cells: f64,
    pub min_cell: f64,
    pub max_cell: f64,
    /// The share of those cells that there is time for.
    pub detail: f64,
    /// The most between probes.
    pub spacing: f32,
    /// The same, as a share of the thickness just there.
    pub thin_spacing: f32,
    /// The least between probes, as a share of `spacing`.
    pub min_spacing: f32,
    /// Extra weight of a probe on a sharp corner.
    pub corner_weight: f32,
    /// Weight of the probes inside.
    pub inner_weight: f32,
}

pub struct Surrogate {
    pub edges: Vec<Edge>,
    pub field: Field<Corners>,
    pub probes: Vec<PointBlock>,
    /// A disc round each entry of `probes`.
    pub probe_bounds: Vec<PointBlock>,
    /// Inscribed discs, for rough overlap.
    pub discs: Vec<PointBlock>,
    /// The hull of the true shape, which is what meets the walls.
    pub hull: Vec<PointBlock>,
    pub area: f32,
}

impl View for Surrogate {
    type Real = f32;
}

impl Body<Surrogate> {
    /// `rings` and `hull` are in the drawing's coordinates.
    pub fn with_surrogate(rings: &[Ring], hull: &[Point], from_drawing: Pose, resolution: &Resolution) -> Self {
        let transform = from_drawing.transform();
        let to_body = |ring: &[Point]| {
            let mut ring: Ring = ring.iter().map(|&point| transform(point) / resolution.unit).collect();
            if from_drawing.mirror {
                ring.reverse();
            }
            ring
        };
        let rings: Vec<Ring> = rings.iter().map(|ring| to_body(ring)).collect();
        let hull = to_body(hull);
        let areas = || rings.iter().map(|ring| ring_area(ring));

        let edges = Edge::of_rings(&rings);
        let field = Field::of_edges(&edges, cell_for(Rect::around(rings.iter().flatten().copied()), resolution));
        let perimeter: f32 = edges.iter().map(|edge| edge.length).sum();
        let discs = probes::inscribed_discs(&field, if edges.len() > 10 { 16 } else { 8 });

        let spacing = resolution.spacing.max(perimeter / 2000.0);
        let mut probes = PointBlock::pack(&probes::along_boundary(&edges, spacing, resolution), 0.0);
        // Without probes inside, a copy lying on its twin would seem only to touch it.
        let inner =
            discs.iter().take(8).map(|&disc| Weighted { weight: disc.weight * resolution.inner_weight, ..disc });
        probes.extend(PointBlock::pack(&inner.collect::<Vec<_>>(), 0.0));

        let corner = |i: usize| {
            let point = hull[i];
            let count = hull.len();
            let length = point.distance(hull[(i + 1) % count]) + point.distance(hull[(i + count - 1) % count]);
            Weighted { at: [point.x as f32, point.y as f32], weight: length as f32 / 2.0 }
        };
        Body {
            from_drawing,
            perimeter,
            size: ring_area(&hull).max(areas().fold(0.0, f64::max)).sqrt() as f32,
            radius: rings.iter().flatten().map(|point| point.length()).fold(0.0, f64::max) as f32,
            view: Surrogate {
                probe_bounds: PointBlock::pack(
                    &probes.iter().map(PointBlock::bound).collect::<Vec<_>>(),
                    f32::NEG_INFINITY,
                ),
                discs: PointBlock::pack(&discs, 0.0),
                hull: PointBlock::pack(&(0..hull.len()).map(corner).collect::<Vec<_>>(), 0.0),
                area: areas().sum::<f64>() as f32,
                edges,
                field,
                probes,
            },
        }
    }
}

fn cell_for(bbox: Rect, resolution: &Resolution) -> f32 {
    let Resolution { field_cells, min_cell, max_cell, detail, .. } = *resolution;
    let side = bbox.area().sqrt();
    let longest = bbox.width().max(bbox.height());
    let finest = min_cell.max(side / MAX_CELLS).max(longest / (8.0 * MAX_CELLS));
    (side / field_cells).min(max_cell).max(finest * detail) as f32 / detail as f32
}

impl Surrogate {
    /// Whether any edges of the two polygons cross: the test that the field only approximates.
    pub fn crosses(&self, frame: Frame, other: &Surrogate, other_frame: Frame) -> bool {
        let into_theirs = frame.seen_from(other_frame);
        let ours: Vec<_> =
            self.edges_near(other, into_theirs).map(|e| [e.start, e.end].map(|p| into_theirs.apply(p))).collect();
        let side = |[a, b]: [[f32; 2]; 2], p: [f32; 2]| (b[0] - a[0]) * (p[1] - a[1]) > (b[1] - a[1]) * (p[0] - a[0]);
        let splits = |line: [[f32; 2]; 2], [p, q]: [[f32; 2]; 2]| side(line, p) != side(line, q);
        // Edges in one line, but apart, split each other by rounding alone.
        let apart = |[a, b]: [[f32; 2]; 2], [p, q]: [[f32; 2]; 2]| {
            (0..2).any(|k| a[k].max(b[k]) < p[k].min(q[k]) || p[k].max(q[k]) < a[k].min(b[k]))
        };
        !ours.is_empty()
            && other.edges_near(self, other_frame.seen_from(frame)).any(|edge| {
                let theirs = [edge.start, edge.end];
                ours.iter().any(|&ours| splits(ours, theirs) && splits(theirs, ours) && !apart(ours, theirs))
            })
    }

    /// The edges that may reach `other`, when `frame` takes them into its coordinates.
    fn edges_near(&self, other: &Surrogate, frame: Frame) -> impl Iterator<Item = &Edge> {
        let field = &other.field;
        let frame = other.field.in_cells(frame);
        self.edges.iter().filter(move |edge| {
            field.rough_distance(frame.apply(edge.point_at(0.5)))
                < edge.length * 0.5 * field.per_cell + Corners::ROUGHNESS + 0.2
        })
    }
}
