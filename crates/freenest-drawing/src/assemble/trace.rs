//! From strokes to closed rings and the open paths that are left.

use super::edge::{Edge, NOISE, Origin, Path, SAME, WELD};
use super::faces::Face;
use super::graph::{Chain, Graph, Half};
use super::mend::GAP_SHARE;
use super::ring::Ring;
use super::workshop::{JOIN_GAP, Workshop};
use crate::limits::PastLimit;
use crate::report::Report;
use crate::sketch::Stroke;
use freenest_geometry::{Point, Segment};
use std::collections::{BTreeMap, HashSet};

/// A chain whose ends are nearer than this share of its length may be an outline with a side missing.
const BROKEN_SHARE: f64 = 0.8;

#[derive(Default)]
pub(super) struct Traced {
    pub rings: Vec<Ring>,
    pub open: Vec<Edge>,
}

impl Workshop<'_> {
    /// Joins strokes into rings. The surest joins come first, so that a stray curve cannot spoil a sound contour:
    /// curves closed as drawn, then plain chains, then repairs, and each within a layer before across layers.
    pub fn trace<'s>(&mut self, strokes: impl Iterator<Item = &'s Stroke>) -> Result<Traced, PastLimit> {
        let mut traced = as_drawn(strokes);
        if self.by_layer(&mut traced, |shop, edges, rings| Ok(shop.plain_rings(edges, NOISE, rings)))? > 1 {
            traced.open = self.plain_rings(traced.open, WELD, &mut traced.rings);
        }
        if self.by_layer(&mut traced, Workshop::mended_rings)? > 1 {
            traced.open = self.mended_rings(traced.open, &mut traced.rings)?;
        }
        Ok(traced)
    }

    /// Runs `step` on the open edges of each layer, and counts the layers.
    fn by_layer(
        &mut self,
        traced: &mut Traced,
        step: impl Fn(&mut Self, Vec<Edge>, &mut Vec<Ring>) -> Result<Vec<Edge>, PastLimit>,
    ) -> Result<usize, PastLimit> {
        let mut layers: BTreeMap<usize, Vec<Edge>> = BTreeMap::new();
        for edge in traced.open.drain(..) {
            layers.entry(self.layer_of(edge.pen)).or_default().push(edge);
        }
        let count = layers.len();
        for edges in layers.into_values() {
            traced.open.extend(step(self, edges, &mut traced.rings)?);
        }
        Ok(count)
    }

    /// Takes out the cycles that meet nothing but dead ends.
    fn plain_rings(&mut self, edges: Vec<Edge>, tolerance: f64, rings: &mut Vec<Ring>) -> Vec<Edge> {
        let mut graph = Graph::new(edges, tolerance, self.report);
        rings.extend(lone_cycles(&mut graph));
        graph.free_edges().collect()
    }

    fn mended_rings(&mut self, edges: Vec<Edge>, rings: &mut Vec<Ring>) -> Result<Vec<Edge>, PastLimit> {
        let mut graph = Graph::new(edges, WELD, self.report);
        rings.extend(lone_cycles(&mut graph));
        let graph = self.split_at_junctions(graph, WELD)?;
        let mut graph = self.split_at_overshoots(graph, WELD)?;
        graph.bridge_gaps(self.join_gap, GAP_SHARE);
        rings.extend(outlines(&mut graph));
        // A bridge that closed nothing is dropped.
        Ok(graph.free_edges().filter(|edge| edge.origin != Origin::Bridge).collect())
    }

    /// Open edges as the longest paths that keep to one pen.
    pub fn paths(&mut self, edges: impl IntoIterator<Item = Edge>) -> Vec<Path> {
        let mut pens: BTreeMap<usize, Vec<Edge>> = BTreeMap::new();
        for edge in edges {
            pens.entry(edge.pen).or_default().push(edge);
        }
        let mut paths = Vec::new();
        for edges in pens.into_values() {
            let mut graph = Graph::new(edges, WELD, self.report);
            for Chain { walk, .. } in graph.chains(&graph.free) {
                let closed = graph.tail(walk[0]) == graph.head(walk[walk.len() - 1]);
                paths.push(Path::new(graph.take(&walk), closed));
            }
        }
        paths
    }
}

/// The strokes that close by themselves, and the rest.
pub(super) fn as_drawn<'s>(strokes: impl IntoIterator<Item = &'s Stroke>) -> Traced {
    let mut traced = Traced::default();
    for stroke in strokes {
        match closed_edges(stroke) {
            Some(edges) => traced.rings.push(Ring::new(edges)),
            None => traced.open.extend(Edge::of_stroke(stroke)),
        }
    }
    traced
}

/// The rings that open edges would make if their wide gaps were closed.
pub(super) fn broken_rings(open: &[Edge]) -> Vec<Ring> {
    let mut graph = Graph::new(open.iter().copied(), WELD, &mut Report::default());
    graph.bridge_gaps(f64::INFINITY, BROKEN_SHARE);
    let mut rings = outlines(&mut graph);
    rings.retain(|ring| !ring.gaps.is_empty() && !is_loose_strokes(ring));
    for ring in &mut rings {
        ring.broken = true;
    }
    rings
}

/// Whether a broken ring is only strokes that run side by side: its gaps are its ends, and as wide as it is.
fn is_loose_strokes(ring: &Ring) -> bool {
    let contour = &ring.path.contour;
    let width = 2.0 * ring.area / contour.length();
    let is_corner = |at: Point| contour.vertices.iter().any(|vertex| vertex.at.distance(at) <= WELD);
    let is_end = |gap: &&Segment| 1.5 * gap.length() >= width && is_corner(gap.start) && is_corner(gap.end);
    ring.gaps.iter().filter(is_end).nth(1).is_some()
}

fn lone_cycles(graph: &mut Graph) -> Vec<Ring> {
    let cycles = graph.chains(&graph.core()).into_iter().filter(|chain| chain.is_cycle);
    cycles.map(|chain| Ring::new(graph.take(&chain.walk))).collect()
}

/// Takes out the outside of each connected group of edges, and then any ring within that does not touch it.
pub(super) fn outlines(graph: &mut Graph) -> Vec<Ring> {
    let core = graph.core();
    let component = graph.components(&core);
    let mut tangles: BTreeMap<usize, Vec<Face>> = BTreeMap::new();
    for face in graph.faces(&core) {
        tangles.entry(component[graph.tail(face.walk[0])]).or_default().push(face);
    }
    let mut rings = Vec::new();
    let mut outermost = vec![false; graph.nodes.len()];
    for mut cells in tangles.into_values() {
        cells.sort_by(|a, b| a.area.total_cmp(&b.area));
        let outside = cells.remove(0);
        for &half in &outside.walk {
            outermost[graph.tail(half)] = true;
        }
        let side_by_side = are_side_by_side(graph, &outside, &cells);
        for face in if side_by_side { &cells[..] } else { std::slice::from_ref(&outside) } {
            for cycle in graph.cycles(&face.walk) {
                if is_two_strokes(graph, &cycle) {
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
    let across: Vec<usize> = (0..graph.edges.len()).filter(|&edge| graph.free[edge]).filter(is_across).collect();
    for &edge in &across {
        graph.free[edge] = false;
    }
    rings.extend(lone_cycles(graph));
    for &edge in &across {
        graph.free[edge] = true;
    }
    rings
}

/// Whether a cycle is only strokes that run side by side, bridged at their ends: it is hardly wider than its gaps.
fn is_two_strokes(graph: &Graph, cycle: &[Half]) -> bool {
    let edges = || cycle.iter().map(|half| &graph.edges[half / 2]);
    let gaps = edges().filter(|edge| edge.origin == Origin::Bridge).map(|edge| edge.segment.length());
    let widest = gaps.fold(0.0, f64::max).min(JOIN_GAP);
    widest > 0.0 && graph.area(cycle).abs() < widest * edges().map(|edge| edge.segment.length()).sum::<f64>()
}

/// Whether the cells of a connected group are whole shapes that touch: then each inner edge was drawn once for either side.
fn are_side_by_side(graph: &Graph, outside: &Face, cells: &[Face]) -> bool {
    let copies = |half: &Half| graph.edges[half / 2].copies;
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
    if !stroke.contour.closed && first.distance(last) > NOISE || vertices.iter().all(|v| v.at.distance(first) <= SAME) {
        return None;
    }
    let mut edges: Vec<Edge> = Vec::with_capacity(vertices.len());
    for edge in Edge::of_stroke(stroke) {
        let start = edges.last().map_or(first, |previous| previous.segment.end);
        if start.distance(edge.segment.end) > NOISE {
            edges.push(edge.between(start, edge.segment.end));
        }
    }
    let closing = edges.pop()?;
    edges.push(closing.between(closing.segment.start, first));
    (edges.len() > 1).then_some(edges)
}
