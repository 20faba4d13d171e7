//! Parts that are drawn with one line between them.

use super::edge::{BoxIndex, Edge, Origin, SAME, WELD, middle, rough_box};
use super::faces::Face;
use super::graph::Graph;
use super::ring::Ring;
use super::trace::Traced;
use super::workshop::{RING_COST, Workshop};
use crate::limits::PastLimit;
use freenest_geometry::{Point, Rect, Segment};
use std::collections::{BTreeMap, BTreeSet};

/// A cell beside the closed contours is a part if open lines draw this share of its edge. Less is a gap between parts.
const LEAST_DRAWN: f64 = 0.4;
/// A cell whose area is less than this times its perimeter, in mm, is a sliver between two copies of one line.
const THINNEST: f64 = 0.2;

/// Rings and lines that are connected.
#[derive(Default)]
struct Tangle {
    cells: Vec<Face>,
    rings: Vec<usize>,
    is_divided: bool,
}

impl Workshop<'_> {
    /// Where open lines that are surely cut close off cells, against rings or each other, makes a ring of each cell.
    /// Lines on other layers may be bends, and divide nothing.
    pub fn divide(&mut self, traced: &mut Traced) -> Result<(), PastLimit> {
        let is_cut = |edge: &Edge| self.meanings[edge.pen].is_surely_cut();
        let mut lines: Vec<Edge> = traced.open.iter().copied().filter(is_cut).collect();
        if lines.is_empty() {
            return Ok(());
        }
        let touched = self.touched_rings(&traced.rings, &mut lines)?;
        let ring_edges = touched.iter().flat_map(|&ring| traced.rings[ring].path.edges());
        let mut graph = self.arrangement(ring_edges.chain(lines), WELD)?;
        let boxes = BoxIndex::new(touched.iter().map(|&ring| traced.rings[ring].bbox));
        let rings_at = |at: Point| boxes.near(at, SAME).map(|k| touched[k]);
        let is_on_a_ring = |edge: &Edge| {
            let at = middle(&edge.segment);
            rings_at(at).any(|ring| traced.rings[ring].passes_within(at, SAME))
        };
        self.comparisons.spend(graph.edges.len())?;
        let is_line: Vec<bool> = graph.edges.iter().map(|edge| !is_on_a_ring(edge)).collect();

        let mut replaced = BTreeSet::new();
        let mut made = Vec::new();
        for tangle in tangles(&graph, &is_line, &touched, &traced.rings) {
            self.comparisons.spend(RING_COST * tangle.cells.len())?;
            let is_material = |cell: &&Face| {
                let inside = graph.point_in(cell, 3.0 * WELD);
                let holds =
                    |ring: &usize| tangle.rings.binary_search(ring).is_ok() && traced.rings[*ring].contains(inside);
                let length = |half: &usize| graph.segment(*half).length();
                let around: f64 = cell.walk.iter().map(length).sum();
                let drawn: f64 = cell.walk.iter().filter(|&half| is_line[half / 2]).map(length).sum();
                let depth = rings_at(inside).filter(holds).count();
                let is_enclosed = if depth == 0 { drawn >= LEAST_DRAWN * around } else { depth % 2 == 1 };
                cell.area > THINNEST * around && is_enclosed
            };
            let cells: Vec<&Face> = tangle.cells.iter().filter(is_material).collect();
            if !cells.iter().any(|cell| cell.walk.iter().any(|half| is_line[half / 2])) {
                continue;
            }
            let at = graph.point_in(cells[0], 0.0);
            self.report.tally("shared-edge", "contours that share a drawn line are cut apart (#)", cells.len(), at);
            for cell in cells {
                for cycle in graph.cycles(&cell.walk) {
                    made.push(Ring::new(graph.take(&cycle)).mended_as(false, Vec::new()));
                }
            }
            replaced.extend(tangle.rings);
        }
        if made.is_empty() {
            return Ok(());
        }
        let kept = std::mem::take(&mut traced.rings).into_iter().enumerate().filter(|(k, _)| !replaced.contains(k));
        traced.rings = kept.map(|(_, ring)| ring).chain(made).collect();
        traced.open.retain(|edge| !self.meanings[edge.pen].is_surely_cut());
        for (number, edge) in graph.edges.iter().enumerate() {
            if graph.free[number] && is_line[number] && edge.origin != Origin::Bridge {
                traced.open.push(*edge);
            }
        }
        Ok(())
    }

    /// The rings that `lines` meet, in order. An end that stops just short of one gets a bridge to it.
    fn touched_rings(&mut self, rings: &[Ring], lines: &mut Vec<Edge>) -> Result<Vec<usize>, PastLimit> {
        let index = BoxIndex::new(rings.iter().map(|ring| ring.bbox));
        let reach = self.join_gap.max(WELD);
        let mut touched = BTreeSet::new();
        let mut bridges = Vec::new();
        for line in lines.iter() {
            for number in index.meeting(rough_box(&line.segment).grown(reach)) {
                self.comparisons.spend(1)?;
                let ring = &rings[number];
                if !ring.meets(&line.segment, reach) {
                    continue;
                }
                touched.insert(number);
                let falls_short = |end: &Point| ring.passes_within(*end, reach) && !ring.passes_within(*end, WELD);
                for end in [line.segment.start, line.segment.end].into_iter().filter(falls_short) {
                    self.comparisons.spend(ring.path.contour.segment_count())?;
                    let on_ring = ring.path.contour.segments().map(|segment| segment.nearest_point(end));
                    let nearest = on_ring.min_by(|a, b| a.distance(end).total_cmp(&b.distance(end))).unwrap_or(end);
                    bridges.push(Edge { segment: Segment::line(end, nearest), origin: Origin::Bridge, ..*line });
                }
            }
        }
        lines.extend(bridges);
        Ok(touched.into_iter().collect())
    }
}

/// The tangles in which a line has a different face on either side.
fn tangles(graph: &Graph, is_line: &[bool], touched: &[usize], rings: &[Ring]) -> Vec<Tangle> {
    let mut bounds = graph.core();
    let mut face_of = vec![usize::MAX; 2 * graph.edges.len()];
    for (number, face) in graph.faces(&bounds).iter().enumerate() {
        for &half in &face.walk {
            face_of[half] = number;
        }
    }
    // A slit from an outline to a hole has the same face on both sides.
    for edge in 0..bounds.len() {
        bounds[edge] &= face_of[2 * edge] != face_of[2 * edge + 1];
    }

    let component = graph.components(&bounds);
    let mut tangles: BTreeMap<usize, Tangle> = BTreeMap::new();
    for cell in graph.faces(&bounds).into_iter().filter(|face| face.area > 0.0) {
        let tangle = tangles.entry(component[graph.tail(cell.walk[0])]).or_default();
        tangle.is_divided |= cell.walk.iter().any(|half| is_line[half / 2]);
        tangle.cells.push(cell);
    }
    let nodes = BoxIndex::new(graph.nodes.iter().map(|&at| Rect::around([at])));
    for &ring in touched {
        for node in nodes.nearest(rings[ring].start(), 1) {
            tangles.entry(component[node]).or_default().rings.push(ring);
        }
    }
    tangles.into_values().filter(|tangle| tangle.is_divided).collect()
}
