//! Edges joined at their ends.

use super::edge::{Edge, midpoint};
use crate::report::Report;
use freenest_geometry::{Point, Segment};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The side of a cell of the welding grid, in tolerances. A larger one means fewer look-ups of fuller cells.
const CELL_SIZE: f64 = 16.0;
/// Shifts the grid by this share of a cell, so that round coordinates, which are common, are clear of its lines.
const GRID_OFFSET: f64 = 0.37;

/// An edge with a direction: twice the edge's index, plus one if it is walked backwards.
pub(super) type HalfEdge = usize;

pub(super) struct Graph {
    pub edges: Vec<Edge>,
    pub nodes: Vec<Point>,
    /// The node that each half leaves.
    tails: Vec<usize>,
    /// The halves that leave each node.
    pub outgoing: Vec<SmallVec<[HalfEdge; 2]>>,
    /// Whether each edge is still there to be used.
    pub unused: Vec<bool>,
}

/// A walk that passes no junction.
pub(super) struct Chain {
    pub walk: Vec<HalfEdge>,
    /// Whether it closes, and meets nothing else.
    pub is_cycle: bool,
}

impl Graph {
    /// Welds ends within `tolerance`, and drops edges that then have no length or repeat another.
    pub fn new(drawn: impl IntoIterator<Item = Edge>, tolerance: f64, report: &mut Report) -> Graph {
        let drawn = drawn.into_iter();
        let count = drawn.size_hint().0;
        let latest = FxHashMap::with_capacity_and_hasher(count, Default::default());
        let mut welder = Welder { tolerance, nodes: Vec::new(), earlier: Vec::new(), latest };
        let mut edges = Vec::with_capacity(count);
        let mut tails = Vec::new();
        let mut collapsed = Vec::new();
        let mut previous_end = None;
        let mut to = 0;
        for edge in drawn {
            let from = if previous_end == Some(edge.segment.start) { to } else { welder.node(edge.segment.start) };
            to = welder.node(edge.segment.end);
            previous_end = Some(edge.segment.end);
            if from == to {
                collapsed.push(from);
            } else {
                edges.push(edge.between(welder.nodes[from], welder.nodes[to]));
                tails.extend([from, to]);
            }
        }
        let unused = vec![true; edges.len()];
        let outgoing = vec![SmallVec::new(); welder.nodes.len()];
        let mut graph = Graph { edges, nodes: welder.nodes, tails, outgoing, unused };
        graph.drop_duplicates(tolerance, report);
        for half in (0..graph.tails.len()).filter(|half| graph.unused[half / 2]) {
            graph.outgoing[graph.tails[half]].push(half);
        }
        collapsed.dedup();
        for node in collapsed.into_iter().filter(|&node| graph.outgoing[node].is_empty()) {
            report.speck(graph.nodes[node]);
        }
        graph
    }

    fn drop_duplicates(&mut self, tolerance: f64, report: &mut Report) {
        /// An edge, walked from its lower node to its higher.
        struct Key {
            nodes: [usize; 2],
            bulge: f64,
            edge: usize,
        }
        let key = |edge: usize| {
            let half = 2 * edge + usize::from(self.tails[2 * edge] > self.tails[2 * edge + 1]);
            // Adding 0 turns -0 into 0, which `total_cmp` would tell apart.
            Key { nodes: [self.tail(half), self.head(half)], bulge: self.segment(half).bulge + 0.0, edge }
        };
        let mut keys: Vec<Key> = (0..self.edges.len()).map(key).collect();
        keys.sort_unstable_by(|a, b| {
            a.nodes.cmp(&b.nodes).then_with(|| a.bulge.total_cmp(&b.bulge).then(a.edge.cmp(&b.edge)))
        });
        keys.dedup_by(|next, kept| {
            let at = |edge: usize| midpoint(&self.edges[edge].segment);
            let same = next.nodes == kept.nodes && at(next.edge).distance(at(kept.edge)) <= tolerance;
            if same {
                report.duplicate(at(next.edge));
                self.edges[kept.edge].copies += self.edges[next.edge].copies;
                self.unused[next.edge] = false;
            }
            same
        });
    }

    /// Adds an edge between two nodes.
    pub fn link(&mut self, from: usize, to: usize, edge: Edge) {
        self.outgoing[from].push(self.tails.len());
        self.outgoing[to].push(self.tails.len() + 1);
        self.tails.extend([from, to]);
        self.edges.push(edge);
        self.unused.push(true);
    }

    pub fn tail(&self, half: HalfEdge) -> usize {
        self.tails[half]
    }

    pub fn head(&self, half: HalfEdge) -> usize {
        self.tails[half ^ 1]
    }

    pub fn segment(&self, half: HalfEdge) -> Segment {
        let segment = self.edges[half / 2].segment;
        if half.is_multiple_of(2) { segment } else { segment.reversed() }
    }

    /// The halves that leave `node` along edges that are `among` those given.
    pub fn leaving<'a>(&'a self, node: usize, among: &'a [bool]) -> impl Iterator<Item = HalfEdge> + 'a {
        self.outgoing[node].iter().copied().filter(|half| among[half / 2])
    }

    /// Uses up the edges of a walk, and gives them in its direction.
    pub fn take(&mut self, walk: &[HalfEdge]) -> Vec<Edge> {
        for half in walk {
            self.unused[half / 2] = false;
        }
        walk.iter().map(|&half| Edge { segment: self.segment(half), ..self.edges[half / 2] }).collect()
    }

    pub fn unused_edges(&self) -> impl Iterator<Item = Edge> {
        self.edges.iter().zip(&self.unused).filter(|(_, unused)| **unused).map(|(edge, _)| *edge)
    }

    /// The free edges that are left once every dead end has been trimmed away.
    pub fn without_dead_ends(&self) -> Vec<bool> {
        let mut kept = self.unused.clone();
        let mut degrees: Vec<usize> = (0..self.nodes.len()).map(|node| self.leaving(node, &kept).count()).collect();
        for first in 0..degrees.len() {
            let mut node = first;
            while degrees[node] == 1 {
                let Some(half) = self.leaving(node, &kept).next() else { break };
                kept[half / 2] = false;
                degrees[node] = 0;
                node = self.head(half);
                degrees[node] -= 1;
            }
        }
        kept
    }

    /// The connected component of each node, named by one of its nodes.
    pub fn components(&self, among: &[bool]) -> Vec<usize> {
        let mut names = vec![usize::MAX; self.nodes.len()];
        let mut pending = Vec::new();
        for first in 0..names.len() {
            pending.push(first);
            while let Some(node) = pending.pop() {
                if names[node] == usize::MAX {
                    names[node] = first;
                    pending.extend(self.leaving(node, among).map(|half| self.head(half)));
                }
            }
        }
        names
    }

    /// The longest walks that pass no junction.
    pub fn chains(&self, among: &[bool]) -> Vec<Chain> {
        let passes: Vec<bool> = (0..self.nodes.len()).map(|node| self.leaving(node, among).count() == 2).collect();
        let mut pending = among.to_vec();
        let mut chains = Vec::new();
        for is_cycle in [false, true] {
            for first in 0..self.tails.len() {
                if passes[self.tail(first)] != is_cycle || !pending[first / 2] {
                    continue;
                }
                let mut walk = Vec::new();
                let mut next = Some(first);
                while let Some(half) = next {
                    pending[half / 2] = false;
                    walk.push(half);
                    let node = self.head(half);
                    next = if passes[node] { self.leaving(node, &pending).next() } else { None };
                }
                chains.push(Chain { walk, is_cycle });
            }
        }
        chains
    }
}

/// Gives each point the first node within the tolerance. Nodes never move, so a dense curve cannot collapse.
struct Welder {
    tolerance: f64,
    nodes: Vec<Point>,
    /// For each node, the one before it in its cell.
    earlier: Vec<Option<usize>>,
    latest: FxHashMap<[i64; 2], usize>,
}

impl Welder {
    fn node(&mut self, point: Point) -> usize {
        // Rounding towards zero is quicker than down. It only makes the cells on the axes twice as wide.
        let per_mm = (CELL_SIZE * self.tolerance).recip();
        let cell =
            |by: f64| [((point.x + by) * per_mm + GRID_OFFSET) as i64, ((point.y + by) * per_mm + GRID_OFFSET) as i64];
        let low = cell(-self.tolerance);
        let high = cell(self.tolerance);
        let mut found = None;
        for x in low[0]..high[0] + 1 {
            for y in low[1]..high[1] + 1 {
                let members = std::iter::successors(self.latest.get(&[x, y]).copied(), |&node| self.earlier[node]);
                for node in members.filter(|&node| self.nodes[node].distance(point) <= self.tolerance) {
                    found = Some(found.map_or(node, |first| node.min(first)));
                }
            }
        }
        if let Some(node) = found {
            return node;
        }
        self.earlier.push(self.latest.insert(cell(0.0), self.nodes.len()));
        self.nodes.push(point);
        self.nodes.len() - 1
    }
}
