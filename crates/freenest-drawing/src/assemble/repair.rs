//! Makes edges meet where they nearly do: splits them at junctions and crossings, and bridges gaps.

use super::assembler::Assembler;
use super::edge::{Edge, Origin, loose_bbox};
use super::graph::Graph;
use crate::box_index::BoxIndex;
use crate::limits::PastLimit;
use freenest_geometry::{Point, Rect, Segment};

/// A curve that runs past a crossing by no more than this, in mm, was meant to stop there.
pub(super) const MAX_OVERSHOOT: f64 = 3.0;
/// A gap between two chains may be at most this share of their length, or they are just separate marks.
pub(super) const MAX_GAP_SHARE: f64 = 0.05;
/// How many of the nearest loose ends an end may be joined to.
const MAX_NEIGHBOURS: usize = 4;
/// What a split costs in time and memory, counted in comparisons.
const SPLIT_COST: usize = 20;

/// A point at which an edge is to be split.
struct Split {
    edge: usize,
    at: Point,
}

/// A point on an edge, and the share of the edge's length that lies before it.
#[derive(Clone, Copy)]
struct Stop {
    share: f64,
    at: Point,
}

/// A gap between two loose ends.
struct Gap {
    width: f64,
    nodes: [usize; 2],
}

impl Assembler<'_> {
    /// The graph with its edges split where a node lies on one.
    pub fn split_at_junctions(&mut self, graph: Graph, tolerance: f64) -> Result<Graph, PastLimit> {
        let index = BoxIndex::new(graph.edges.iter().map(|edge| loose_bbox(&edge.segment)));
        let mut splits = Vec::new();
        for (node, &at) in graph.nodes.iter().enumerate() {
            if graph.leaving(node, &graph.unused).next().is_none() {
                continue;
            }
            for edge in index.around(at, tolerance) {
                self.comparisons.spend(1)?;
                let apart = graph.tail(2 * edge) != node && graph.head(2 * edge) != node;
                if apart && graph.unused[edge] && graph.edges[edge].segment.distance_to(at) <= tolerance {
                    self.comparisons.spend(SPLIT_COST)?;
                    splits.push(Split { edge, at });
                }
            }
        }
        Ok(self.apply_splits(graph, &splits, tolerance))
    }

    /// The graph with its edges split where two cross just before one of them ends.
    pub fn split_at_overshoots(&mut self, graph: Graph, tolerance: f64) -> Result<Graph, PastLimit> {
        let ends = BoxIndex::new(graph.loose_ends().iter().map(|&node| Rect::around([graph.nodes[node]])));
        self.split_at_crossings(graph, tolerance, |place| ends.meeting(place.grown(MAX_OVERSHOOT)).next().is_some())
    }

    /// The graph with its edges split where they cross in a place that `is_wanted`.
    pub fn split_at_crossings(
        &mut self,
        graph: Graph,
        tolerance: f64,
        is_wanted: impl Fn(Rect) -> bool,
    ) -> Result<Graph, PastLimit> {
        let mut splits = Vec::new();
        let bbox = |edge: usize| loose_bbox(&graph.edges[edge].segment);
        let candidates: Vec<usize> =
            (0..graph.edges.len()).filter(|&edge| graph.unused[edge] && is_wanted(bbox(edge))).collect();
        BoxIndex::new(candidates.iter().map(|&edge| bbox(edge))).visit_pairs(|a, b| {
            self.comparisons.spend(1)?;
            let a = candidates[a];
            let b = candidates[b];
            for at in graph.edges[a].segment.intersections(&graph.edges[b].segment) {
                for edge in [a, b] {
                    let Segment { start, end, .. } = graph.edges[edge].segment;
                    if at.distance(start).min(at.distance(end)) > tolerance && is_wanted(Rect::around([at])) {
                        self.comparisons.spend(SPLIT_COST)?;
                        splits.push(Split { edge, at });
                    }
                }
            }
            Ok::<(), PastLimit>(())
        })?;
        Ok(self.apply_splits(graph, &splits, tolerance))
    }

    fn apply_splits(&mut self, graph: Graph, splits: &[Split], tolerance: f64) -> Graph {
        if splits.is_empty() {
            return graph;
        }
        let mut stops: Vec<Vec<Stop>> = vec![Vec::new(); graph.edges.len()];
        for &Split { edge, at } in splits {
            stops[edge].push(Stop { share: graph.edges[edge].segment.nearest_share(at), at });
        }
        let mut pieces = Vec::new();
        for (number, mut stops) in stops.into_iter().enumerate() {
            if !graph.unused[number] {
                continue;
            }
            let edge = graph.edges[number];
            let origin = if stops.is_empty() { edge.origin } else { Origin::Split };
            stops.sort_by(|a, b| a.share.total_cmp(&b.share));
            let mut from = Stop { share: 0.0, at: edge.segment.start };
            for to in stops.into_iter().chain([Stop { share: 1.0, at: edge.segment.end }]) {
                let segment = edge.segment.slice(from.share, to.share);
                pieces.push(Edge { segment, origin, ..edge }.between(from.at, to.at));
                from = to;
            }
        }
        Graph::new(pieces, tolerance, self.report)
    }
}

impl Graph {
    fn loose_ends(&self) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.leaving(node, &self.unused).count() == 1).collect()
    }

    /// Joins loose ends in pairs, nearest first, across gaps of at most `max_gap`. A gap between the two ends of one
    /// chain may be `own_share` of its length.
    pub fn bridge_gaps(&mut self, max_gap: f64, own_share: f64) {
        let ends = self.loose_ends();
        let component = self.components(&self.unused);
        let mut lengths = vec![0.0; self.nodes.len()];
        for edge in (0..self.edges.len()).filter(|&edge| self.unused[edge]) {
            lengths[component[self.tail(2 * edge)]] += self.edges[edge].segment.length();
        }
        let index = BoxIndex::new(ends.iter().map(|&node| Rect::around([self.nodes[node]])));
        let mut gaps = Vec::new();
        let mut consider = |a: usize, b: usize| {
            let width = self.nodes[a].distance(self.nodes[b]);
            let ours = lengths[component[a]];
            let theirs = lengths[component[b]];
            let allowed = if component[a] == component[b] { own_share * ours } else { MAX_GAP_SHARE * (ours + theirs) };
            if a != b && width <= max_gap.min(allowed) {
                gaps.push(Gap { width, nodes: [a, b] });
            }
        };
        for &end in &ends {
            for neighbour in index.nearest(self.nodes[end], MAX_NEIGHBOURS + 1) {
                consider(ends[neighbour], end);
            }
        }
        let mut by_chain = ends;
        by_chain.sort_by_key(|&node| component[node]);
        for own_ends in by_chain.chunk_by(|&a, &b| component[a] == component[b]) {
            if let &[a, b] = own_ends {
                consider(a, b);
            }
        }
        gaps.sort_by(|a, b| a.width.total_cmp(&b.width).then(a.nodes.cmp(&b.nodes)));
        for Gap { nodes: [a, b], .. } in gaps {
            let only_edge = |node: usize| match self.leaving(node, &self.unused).collect::<Vec<_>>()[..] {
                [half] => Some(half),
                _ => None,
            };
            if let (Some(half), Some(_)) = (only_edge(a), only_edge(b)) {
                let segment = Segment::line(self.nodes[a], self.nodes[b]);
                self.link(a, b, Edge { segment, origin: Origin::Bridge, ..self.edges[half / 2] });
            }
        }
    }
}
