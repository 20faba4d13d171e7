//! The pieces of scrap that the cuts leave, and which of them stay put.

use crate::operations::part::PartPlan;
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Contour, EdgeIndex, Point, Rect, Segment, Shape, Solid};
use freenest_machine::Machine;
use freenest_machine::setup::Setup;
use geo::BooleanOps;
use std::sync::Arc;

/// How closely polygons follow arcs here, in mm. It is well below the web's width.
const CHORD_ERROR: f64 = 0.1;
/// How much of the sheet's edge a piece must have to count as clamped there, in mm.
const MIN_CLAMPED_EDGE: f64 = 100.0;

pub struct ScrapPiece {
    solid: Solid,
    pub area: f64,
    /// Whether it reaches a keep-out zone or a good length of the sheet's edge.
    pub is_fixed: bool,
}

pub struct Scrap {
    pub pieces: Vec<ScrapPiece>,
    index: BoxIndex,
}

/// A part grown by its kerf and a third of the web, so that scrap thinner than the rest falls apart.
pub fn kerf_footprint(machine: &Machine, shape: &Shape) -> Option<Shape> {
    footprint(shape, machine.least_gap() + machine.process.min_web() / 3.0)
}

pub fn footprint(shape: &Shape, growth: f64) -> Option<Shape> {
    let is_wide = |hole: &&Contour| hole.bbox().width().min(hole.bbox().height()) > 2.0 * growth;
    let mut edges = shape.outer.offset(growth);
    edges.sort_by(|a, b| a.signed_area().total_cmp(&b.signed_area()));
    let outer = edges.pop()?;
    edges.extend(shape.holes.iter().filter(is_wide).flat_map(|hole| hole.offset(growth)));
    Some(Shape::new(outer, edges))
}

/// On the sheet.
pub fn placed_footprints(setup: &Setup, parts: &[Arc<PartPlan>]) -> impl Iterator<Item = Shape> {
    parts.iter().zip(&setup.sheet.parts).filter_map(|(plan, part)| Some(plan.footprint.as_ref()?.placed(&part.pose)))
}

impl Scrap {
    pub fn new(stock: &Shape, keep_out: &[Rect], footprints: impl IntoIterator<Item = Shape>) -> Scrap {
        let footprints: Vec<geo::Polygon> = footprints.into_iter().map(|shape| shape.to_polygon(CHORD_ERROR)).collect();
        let left = stock.to_polygon(CHORD_ERROR).difference(&geo::unary_union(&footprints));
        let stock_edges = EdgeIndex::new(stock.contours());
        let piece = |polygon: &geo::Polygon| {
            let shape = Shape::from_polygon(polygon);
            let on_edge = |side: &Segment| stock_edges.passes_within(side.point_at(0.5), 2.0 * CHORD_ERROR);
            let edge: f64 = shape.outer.segments().filter(on_edge).map(|side| side.length()).sum();
            let solid = Solid::new(&shape);
            let is_clamped = |zone: &Rect| {
                solid.contains(zone.center()) || solid.edges_in(*zone).any(|side| zone.contains(side.start))
            };
            let is_fixed = edge >= MIN_CLAMPED_EDGE.min(stock.outer.length() / 4.0) || keep_out.iter().any(is_clamped);
            ScrapPiece { solid, area: shape.area(), is_fixed }
        };
        let pieces: Vec<ScrapPiece> = left.iter().map(piece).collect();
        Scrap { index: pieces.iter().map(|piece| piece.solid.bbox()).collect(), pieces }
    }

    /// The piece that contains `point`.
    pub fn at(&self, point: Point) -> Option<usize> {
        self.index.around(point, 0.0).find(|&piece| self.pieces[piece].solid.contains(point))
    }
}
