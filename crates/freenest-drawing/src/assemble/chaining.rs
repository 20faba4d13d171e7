//! From strokes to closed rings and the open paths that are left.

use super::assembler::{Assembler, JOIN_GAP};
use super::edge::{Edge, Origin, Path, ROUNDING_ERROR, SAME_CURVE, WELD_TOLERANCE};
use super::faces::GraphFace;
use super::graph::{Chain, Graph, HalfEdge};
use super::repair::MAX_GAP_SHARE;
use super::ring::Ring;
use crate::limits::PastLimit;
use crate::report::Report;
use crate::sketch::Stroke;
use freenest_geometry::{Point, Segment};
use std::collections::{BTreeMap, HashSet};

/// A chain whose ends are nearer than this share of its length may be an outline with a side missing.
const MAX_BROKEN_SHARE: f64 = 0.8;

#[derive(Default)]
pub(super) struct Chained {
    pub rings: Vec<Ring>,
    pub open: Vec<Edge>,
}

impl Assembler<'_> {
    /// Joins strokes into rings. The most certain joins come first, so that a stray curve cannot spoil a valid contour:
    /// curves closed as drawn, then plain chains, then repairs, and each within a layer before across layers.
    pub fn chain<'s>(&mut self, strokes: impl Iterator<Item = &'s Stroke>) -> Result<Chained, PastLimit> {
        let mut chained = as_drawn(strokes);
        if self.by_layer(&mut chained, |assembler, edges, rings| {
            Ok(assembler.simple_rings(edges, ROUNDING_ERROR, rings))
        })? > 1
        {
            chained.open = self.simple_rings(chained.open, WELD_TOLERANCE, &mut chained.rings);
        }
        if self.by_layer(&mut chained, Assembler::repaired_rings)? > 1 {
            chained.open = self.repaired_rings(chained.open, &mut chained.rings)?;
        }
        Ok(chained)
    }

    /// Runs `step` on the open edges of each layer, and counts the layers.
    fn by_layer(
        &mut self,
        chained: &mut Chained,
        step: impl Fn(&mut Self, Vec<Edge>, &mut Vec<Ring>) -> Result<Vec<Edge>, PastLimit>,
    ) -> Result<usize, PastLimit> {
        let mut layers: BTreeMap<usize, Vec<Edge>> = BTreeMap::new();
        for edge in chained.open.drain(..) {
            layers.entry(self.layer_of(edge.pen)).or_default().push(edge);
        }
        let count = layers.len();
        for edges in layers.into_values() {
            chained.open.extend(step(self, edges, &mut chained.rings)?);
        }
        Ok(count)
    }

    /// Takes out the cycles that meet nothing but dead ends.
    fn simple_rings(&mut self, edges: Vec<Edge>, tolerance: f64, rings: &mut Vec<Ring>) -> Vec<Edge> {
        let mut graph = Graph::new(edges, tolerance, self.report);
        rings.extend(isolated_cycles(&mut graph));
        graph.unused_edges().collect()
    }

    fn repaired_rings(&mut self, edges: Vec<Edge>, rings: &mut Vec<Ring>) -> Result<Vec<Edge>, PastLimit> {
        let mut graph = Graph::new(edges, WELD_TOLERANCE, self.report);
        rings.extend(isolated_cycles(&mut graph));
        let graph = self.split_at_junctions(graph, WELD_TOLERANCE)?;
        let mut graph = self.split_at_overshoots(graph, WELD_TOLERANCE)?;
        graph.bridge_gaps(self.join_gap, MAX_GAP_SHARE);
        rings.extend(outlines(&mut graph));
        // A bridge that closed nothing is dropped.
        Ok(graph.unused_edges().filter(|edge| edge.origin != Origin::Bridge).collect())
    }

    /// Open edges as the longest paths that keep to one pen.
    pub fn paths(&mut self, edges: impl IntoIterator<Item = Edge>) -> Vec<Path> {
        let mut pens: BTreeMap<usize, Vec<Edge>> = BTreeMap::new();
        for edge in edges {
            pens.entry(edge.pen).or_default().push(edge);
        }
        let mut paths = Vec::new();
        for edges in pens.into_values() {
            let mut graph = Graph::new(edges, WELD_TOLERANCE, self.report);
            for Chain { walk, .. } in graph.chains(&graph.unused) {
                let closed = graph.tail(walk[0]) == graph.head(walk[walk.len() - 1]);
                paths.push(Path::new(graph.take(&walk), closed));
            }
        }
        paths
    }
}

/// The strokes that close by themselves, and the rest.
pub(super) fn as_drawn<'s>(strokes: impl IntoIterator<Item = &'s Stroke>) -> Chained {
    let mut chained = Chained::default();
    for stroke in strokes {
        match closed_edges(stroke) {
            Some(edges) => chained.rings.push(Ring::new(edges)),
            None => chained.open.extend(Edge::of_stroke(stroke)),
        }
    }
    chained
}

/// The rings that open edges would make if their wide gaps were closed.
pub(super) fn broken_rings(open: &[Edge]) -> Vec<Ring> {
    let mut graph = Graph::new(open.iter().copied(), WELD_TOLERANCE, &mut Report::default());
    graph.bridge_gaps(f64::INFINITY, MAX_BROKEN_SHARE);
    let mut rings = outlines(&mut graph);
    rings.retain(|ring| !ring.gaps.is_empty() && !is_parallel_strokes(ring));
    for ring in &mut rings {
        ring.broken = true;
    }
    rings
}

/// Whether a broken ring is only strokes that run side by side: its gaps are its ends, and as wide as it is.
fn is_parallel_strokes(ring: &Ring) -> bool {
    let contour = &ring.path.contour;
    let width = 2.0 * ring.area / contour.length();
    let is_corner = |at: Point| contour.vertices.iter().any(|vertex| vertex.at.distance(at) <= WELD_TOLERANCE);
    let is_end = |gap: &&Segment| 1.5 * gap.length() >= width && is_corner(gap.start) && is_corner(gap.end);
    ring.gaps.iter().filter(is_end).nth(1).is_some()
}

fn isolated_cycles(graph: &mut Graph) -> Vec<Ring> {
    let cycles = graph.chains(&graph.without_dead_ends()).into_iter().filter(|chain| chain.is_cycle);
    cycles.map(|chain| Ring::new(graph.take(&chain.walk))).collect()
}

/// Takes out the outside of each connected group of edges, and then any ring within that does not touch it.
pub(super) fn outlines(graph: &mut Graph) -> Vec<Ring> {
    let on_cycles = graph.without_dead_ends();
    let component = graph.components(&on_cycles);
    let mut groups: BTreeMap<usize, Vec<GraphFace>> = BTreeMap::new();
    for face in graph.faces(&on_cycles) {
        groups.entry(component[graph.tail(face.walk[0])]).or_default().push(face);
    }
    let mut rings = Vec::new();
    let mut outermost = vec![false; graph.nodes.len()];
    for mut cells in groups.into_values() {
        cells.sort_by(|a, b| a.area.total_cmp(&b.area));
        let outside = cells.remove(0);
        for &half in &outside.walk {
            outermost[graph.tail(half)] = true;
        }
        let side_by_side = are_side_by_side(graph, &outside, &cells);
        for face in if side_by_side { &cells[..] } else { std::slice::from_ref(&outside) } {
            for cycle in graph.cycles(&face.walk) {
                if is_bridged_parallel_strokes(graph, &cycle) {
                    continue;
                }
                let mut ring = Ring::new(graph.take(&cycle));
                if cells.len() > 1 && !side_by_side && 2.0 * ring.area > -outside.area {
                    ring.cells = cells.iter().map(|cell| graph.bbox(&cell.walk)).collect();
                }
                rings.push(ring);
            }
        }
    }
    // What touches an outside, or was split to meet something, is a line across the part and bounds no hole.
    let is_across = |&edge: &usize| {
        graph.edges[edge].origin == Origin::Split || outermost[graph.tail(2 * edge)] || outermost[graph.head(2 * edge)]
    };
    let across: Vec<usize> = (0..graph.edges.len()).filter(|&edge| graph.unused[edge]).filter(is_across).collect();
    for &edge in &across {
        graph.unused[edge] = false;
    }
    rings.extend(isolated_cycles(graph));
    for &edge in &across {
        graph.unused[edge] = true;
    }
    rings
}

/// Whether a cycle is only strokes that run side by side, bridged at their ends: it is hardly wider than its gaps.
fn is_bridged_parallel_strokes(graph: &Graph, cycle: &[HalfEdge]) -> bool {
    let edges = || cycle.iter().map(|half| &graph.edges[half / 2]);
    let gaps = edges().filter(|edge| edge.origin == Origin::Bridge).map(|edge| edge.segment.length());
    let widest = gaps.fold(0.0, f64::max).min(JOIN_GAP);
    widest > 0.0 && graph.area(cycle).abs() < widest * edges().map(|edge| edge.segment.length()).sum::<f64>()
}

/// Whether `cells` are whole shapes that touch: then each inner edge was drawn once for either side.
fn are_side_by_side(graph: &Graph, outside: &GraphFace, cells: &[GraphFace]) -> bool {
    let copies = |half: &HalfEdge| graph.edges[half / 2].copies;
    let once = outside.walk.iter().map(copies).min().unwrap_or(1);
    let outer: HashSet<usize> = outside.walk.iter().map(|half| half / 2).collect();
    let mut inner = cells.iter().flat_map(|cell| &cell.walk).filter(|&half| !outer.contains(&(half / 2))).peekable();
    inner.peek().is_some() && inner.all(|half| copies(half) > once)
}

/// The edges of a stroke that closes by itself, without those of no length.
fn closed_edges(stroke: &Stroke) -> Option<Vec<Edge>> {
    let vertices = &stroke.contour.vertices;
    let first = vertices[0].at;
    let last = vertices[vertices.len() - 1].at;
    if !stroke.contour.closed && first.distance(last) > ROUNDING_ERROR
        || vertices.iter().all(|v| v.at.distance(first) <= SAME_CURVE)
    {
        return None;
    }
    let mut edges: Vec<Edge> = Vec::with_capacity(vertices.len());
    for edge in Edge::of_stroke(stroke) {
        let start = edges.last().map_or(first, |previous| previous.segment.end);
        if start.distance(edge.segment.end) > ROUNDING_ERROR {
            edges.push(edge.between(start, edge.segment.end));
        }
    }
    let closing = edges.pop()?;
    edges.push(closing.between(closing.segment.start, first));
    (edges.len() > 1).then_some(edges)
}
