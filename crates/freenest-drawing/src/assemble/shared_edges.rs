//! Parts that are drawn with one line between them.

use super::assembler::{Assembler, RING_COST};
use super::chaining::Chained;
use super::edge::{Edge, Origin, SAME_CURVE, WELD_TOLERANCE, loose_bbox, midpoint};
use super::faces::GraphFace;
use super::graph::Graph;
use super::ring::Ring;
use crate::box_index::BoxIndex;
use crate::limits::PastLimit;
use freenest_geometry::{Point, Rect, Segment};
use std::collections::{BTreeMap, BTreeSet};

/// A cell beside the closed contours is a part if open lines draw this share of its edge. Less is a gap between parts.
const MIN_DRAWN_SHARE: f64 = 0.4;
/// A cell whose area is less than this times its perimeter, in mm, is a sliver between two copies of one line.
const MIN_CELL_WIDTH: f64 = 0.2;

/// Rings and lines that are connected.
#[derive(Default)]
struct Component {
    cells: Vec<GraphFace>,
    rings: Vec<usize>,
    is_divided: bool,
}

impl Assembler<'_> {
    /// Where open lines that are surely cut close off cells, against rings or each other, makes a ring of each cell.
    /// Lines on other layers may be bends, and divide nothing.
    pub fn split_shared_edges(&mut self, chained: &mut Chained) -> Result<(), PastLimit> {
        let is_cut = |edge: &Edge| self.meanings[edge.pen].is_surely_cut();
        let mut lines: Vec<Edge> = chained.open.iter().copied().filter(is_cut).collect();
        if lines.is_empty() {
            return Ok(());
        }
        let touched = self.touched_rings(&chained.rings, &mut lines)?;
        let ring_edges = touched.iter().flat_map(|&ring| chained.rings[ring].path.edges());
        let mut graph = self.arrangement(ring_edges.chain(lines), WELD_TOLERANCE)?;
        let boxes = BoxIndex::new(touched.iter().map(|&ring| chained.rings[ring].bbox));
        let rings_at = |at: Point| boxes.around(at, SAME_CURVE).map(|k| touched[k]);
        let is_on_a_ring = |edge: &Edge| {
            let at = midpoint(&edge.segment);
            rings_at(at).any(|ring| chained.rings[ring].passes_within(at, SAME_CURVE))
        };
        self.comparisons.spend(graph.edges.len())?;
        let is_line: Vec<bool> = graph.edges.iter().map(|edge| !is_on_a_ring(edge)).collect();

        let mut replaced = BTreeSet::new();
        let mut made = Vec::new();
        for group in divided_components(&graph, &is_line, &touched, &chained.rings) {
            self.comparisons.spend(RING_COST * group.cells.len())?;
            let is_material = |cell: &&GraphFace| {
                let inside = graph.point_in(cell, 3.0 * WELD_TOLERANCE);
                let holds =
                    |ring: &usize| group.rings.binary_search(ring).is_ok() && chained.rings[*ring].contains(inside);
                let length = |half: &usize| graph.segment(*half).length();
                let around: f64 = cell.walk.iter().map(length).sum();
                let drawn: f64 = cell.walk.iter().filter(|&half| is_line[half / 2]).map(length).sum();
                let depth = rings_at(inside).filter(holds).count();
                let is_enclosed = if depth == 0 { drawn >= MIN_DRAWN_SHARE * around } else { depth % 2 == 1 };
                cell.area > MIN_CELL_WIDTH * around && is_enclosed
            };
            let cells: Vec<&GraphFace> = group.cells.iter().filter(is_material).collect();
            if !cells.iter().any(|cell| cell.walk.iter().any(|half| is_line[half / 2])) {
                continue;
            }
            let at = graph.point_in(cells[0], 0.0);
            self.report.tally(
                "shared-edge",
                "shapes that share a drawn line are read as separate contours (#)",
                cells.len(),
                at,
            );
            for cell in cells {
                for cycle in graph.cycles(&cell.walk) {
                    made.push(Ring::new(graph.take(&cycle)).with_repairs(false, Vec::new()));
                }
            }
            replaced.extend(group.rings);
        }
        if made.is_empty() {
            return Ok(());
        }
        let kept = std::mem::take(&mut chained.rings).into_iter().enumerate().filter(|(k, _)| !replaced.contains(k));
        chained.rings = kept.map(|(_, ring)| ring).chain(made).collect();
        chained.open.retain(|edge| !self.meanings[edge.pen].is_surely_cut());
        for (number, edge) in graph.edges.iter().enumerate() {
            if graph.unused[number] && is_line[number] && edge.origin != Origin::Bridge {
                chained.open.push(*edge);
            }
        }
        Ok(())
    }

    /// The rings that `lines` meet, in order. An end that stops just short of one gets a bridge to it.
    fn touched_rings(&mut self, rings: &[Ring], lines: &mut Vec<Edge>) -> Result<Vec<usize>, PastLimit> {
        let index = BoxIndex::new(rings.iter().map(|ring| ring.bbox));
        let reach = self.join_gap.max(WELD_TOLERANCE);
        let mut touched = BTreeSet::new();
        let mut bridges = Vec::new();
        for line in lines.iter() {
            for number in index.meeting(loose_bbox(&line.segment).grown(reach)) {
                self.comparisons.spend(1)?;
                let ring = &rings[number];
                if !ring.meets(&line.segment, reach) {
                    continue;
                }
                touched.insert(number);
                let falls_short =
                    |end: &Point| ring.passes_within(*end, reach) && !ring.passes_within(*end, WELD_TOLERANCE);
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
fn divided_components(graph: &Graph, is_line: &[bool], touched: &[usize], rings: &[Ring]) -> Vec<Component> {
    let mut bounds = graph.without_dead_ends();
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
    let mut groups: BTreeMap<usize, Component> = BTreeMap::new();
    for cell in graph.faces(&bounds).into_iter().filter(|face| face.area > 0.0) {
        let group = groups.entry(component[graph.tail(cell.walk[0])]).or_default();
        group.is_divided |= cell.walk.iter().any(|half| is_line[half / 2]);
        group.cells.push(cell);
    }
    let nodes = BoxIndex::new(graph.nodes.iter().map(|&at| Rect::around([at])));
    for &ring in touched {
        for node in nodes.nearest(rings[ring].start(), 1) {
            groups.entry(component[node]).or_default().rings.push(ring);
        }
    }
    groups.into_values().filter(|group| group.is_divided).collect()
}
