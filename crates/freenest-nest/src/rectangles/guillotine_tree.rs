//! A sheet that a saw can cut, as a tree in which each node joins two boxes along an axis.
//!
//! A node keeps only the size of its contents, and no place. All slack is thus free to move to wherever a part needs
//! it, where a tree of fixed cuts would have split it up.

use super::bin_layout::{BinLayout, FreeRect};
use super::block::{Block, Size, X, Y};
use super::rects::{OrientedItem, PlacedRect, Rectangles};
use super::saw::Split;
use fastrand::Rng;

/// The most parts on a sheet, as each change rebuilds the tree.
const MAX_PARTS: usize = 4000;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Content {
    Part(OrientedItem),
    Join {
        axis: u8,
        children: [u32; 2],
    },
    /// What a ruin has taken.
    Removed,
}

#[derive(Clone, Copy)]
struct Node {
    size: Size,
    content: Content,
    /// The stages of cuts that separate its contents.
    stages: u32,
    parts: u32,
}

impl Node {
    fn joins_along(&self, wanted: usize) -> bool {
        matches!(self.content, Content::Join { axis, .. } if usize::from(axis) == wanted)
    }

    /// The stages of a join along `axis` of this node and a part.
    fn stages_joined(&self, axis: usize) -> u32 {
        self.stages + u32::from(!self.joins_along(axis))
    }
}

/// The tree in one free region of the stock.
#[derive(Clone, Copy)]
struct Root {
    whole: Block,
    /// The stages that it takes to cut it out.
    stage: u32,
    root: u32,
}

#[derive(Clone, Default)]
pub struct GuillotineTree {
    length: i64,
    regions: Vec<Root>,
    nodes: Vec<Node>,
    free_rects: Vec<FreeRect>,
    // Buffers for `rebuild`.
    old: Vec<Node>,
    row: Vec<u32>,
}

/// What the rest of the tree leaves to a node.
#[derive(Clone, Copy)]
struct Surroundings {
    room: Size,
    left: i64,
    /// The axis of the join above it, and the stage of that join's cut.
    axis: Option<usize>,
    stage: u32,
}

impl Surroundings {
    fn stage_of(&self, axis: usize) -> u32 {
        self.stage + u32::from(self.axis != Some(axis))
    }
}

impl GuillotineTree {
    fn push(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    fn joined(&self, axis: usize, children: [u32; 2]) -> Node {
        let [first, second] = children.map(|child| &self.nodes[child as usize]);
        let mut size = [first.size[X].max(second.size[X]), first.size[Y].max(second.size[Y])];
        size[axis] = first.size[axis] + second.size[axis];
        let stages = first.stages_joined(axis).max(second.stages_joined(axis));
        Node { size, content: Content::Join { axis: axis as u8, children }, stages, parts: first.parts + second.parts }
    }

    /// Rebuilds the trees without what is gone, and lists their free rectangles.
    fn rebuild(&mut self, rects: &Rectangles) {
        std::mem::swap(&mut self.nodes, &mut self.old);
        self.nodes.clear();
        self.free_rects.clear();
        for index in 0..self.regions.len() {
            let Root { whole, stage, root } = self.regions[index];
            let root = if root == NONE { NONE } else { self.rebuilt(root) };
            self.regions[index].root = root;
            let around =
                Surroundings { room: whole.before(X, self.length).size(), left: whole.min[X], axis: None, stage };
            if root != NONE {
                self.list_free_rects(rects, root, around);
            } else if rects.min_size.fits(around.room) {
                let handle = NONE as usize - index;
                self.free_rects.push(FreeRect {
                    size: around.room,
                    left: around.left,
                    neighbour: [0, 0],
                    axis: X,
                    handle,
                });
            }
        }
        if self.len() >= MAX_PARTS {
            self.free_rects.clear();
        }
    }

    /// A row is joined from its thinnest member up, so that the room over its thin members is one free rectangle.
    fn rebuilt(&mut self, old: u32) -> u32 {
        let axis = match self.old[old as usize].content {
            Content::Removed => return NONE,
            Content::Part(_) => return self.push(self.old[old as usize]),
            Content::Join { axis, .. } => usize::from(axis),
        };
        let start = self.row.len();
        self.gather(old, axis);
        let nodes = &self.nodes;
        self.row[start..].sort_unstable_by_key(|&member| nodes[member as usize].size[1 - axis]);
        let mut whole = NONE;
        for index in start..self.row.len() {
            let member = self.row[index];
            whole = if whole == NONE { member } else { self.push(self.joined(axis, [member, whole])) };
        }
        self.row.truncate(start);
        whole
    }

    /// Adds the members of a row to `row`.
    fn gather(&mut self, mut old: u32, along: usize) {
        while let Content::Join { axis, children } = self.old[old as usize].content
            && usize::from(axis) == along
        {
            self.gather(children[0], along);
            old = children[1];
        }
        let member = self.rebuilt(old);
        if member != NONE {
            self.row.push(member);
        }
    }

    fn list_free_rects(&mut self, rects: &Rectangles, mut index: u32, mut around: Surroundings) {
        let max_stages = rects.stages.map_or(u32::MAX, |stages| stages.min(MAX_PARTS) as u32);
        loop {
            let node = self.nodes[index as usize];
            // Along the join above, the free rectangle would be that join's own.
            for axis in [X, Y] {
                if around.axis != Some(axis) {
                    let mut size = around.room;
                    size[axis] -= node.size[axis];
                    if rects.min_size.fits(size) && around.stage + node.stages_joined(axis) <= max_stages {
                        let left = around.left + if axis == X { node.size[X] } else { 0 };
                        self.free_rects.push(FreeRect {
                            size,
                            left,
                            neighbour: node.size,
                            axis,
                            handle: index as usize,
                        });
                    }
                }
            }
            let Content::Join { axis, children } = node.content else { return };
            let axis = usize::from(axis);
            let [first, second] = children.map(|child| self.nodes[child as usize].size[axis]);
            around = Surroundings { axis: Some(axis), stage: around.stage_of(axis), ..around };
            let mut of_first = around;
            of_first.room[axis] -= second;
            self.list_free_rects(rects, children[0], of_first);
            around.room[axis] -= first;
            around.left += if axis == X { first } else { 0 };
            index = children[1];
        }
    }

    /// Of parts that no cut can separate, only the first stays.
    fn tree_of(&mut self, split: &Split, parts: &[PlacedRect]) -> u32 {
        match split {
            Split::Row { axis, members } => {
                let mut row = NONE;
                for member in members {
                    let member = self.tree_of(&member.split, parts);
                    row = if row == NONE { member } else { self.push(self.joined(*axis, [member, row])) };
                }
                row
            }
            Split::Whole(indexes) => {
                let Some(&index) = indexes.first() else { return NONE };
                let PlacedRect { oriented, block } = parts[index];
                self.push(Node { size: block.size(), content: Content::Part(oriented), stages: 0, parts: 1 })
            }
        }
    }

    fn take(&mut self, mut index: usize, freed: &mut Vec<OrientedItem>) {
        loop {
            match std::mem::replace(&mut self.nodes[index].content, Content::Removed) {
                Content::Part(oriented) => return freed.push(oriented),
                Content::Removed => return,
                Content::Join { children, .. } => {
                    self.take(children[0] as usize, freed);
                    index = children[1] as usize;
                }
            }
        }
    }

    /// Each part's node and place.
    fn places(&self) -> Vec<(usize, PlacedRect)> {
        let mut open: Vec<(u32, [i64; 2])> = self
            .regions
            .iter()
            .filter(|region| region.root != NONE)
            .map(|region| (region.root, region.whole.min))
            .collect();
        let mut found = Vec::new();
        while let Some((index, corner)) = open.pop() {
            let node = &self.nodes[index as usize];
            match node.content {
                Content::Part(oriented) => {
                    found.push((index as usize, PlacedRect { oriented, block: Block::at(corner, node.size) }))
                }
                Content::Join { axis, children } => {
                    let mut beyond = corner;
                    beyond[usize::from(axis)] += self.nodes[children[0] as usize].size[usize::from(axis)];
                    open.extend([(children[1], beyond), (children[0], corner)]);
                }
                Content::Removed => {}
            }
        }
        found
    }
}

impl BinLayout for GuillotineTree {
    fn reset(&mut self, rects: &Rectangles, bin_type: usize) {
        let bin_type = &rects.bin_types[bin_type];
        self.length = bin_type.room[X];
        self.regions = bin_type
            .regions
            .iter()
            .map(|region| Root { whole: region.block, stage: region.stage as u32, root: NONE })
            .collect();
        self.rebuild(rects);
    }

    fn copy(&mut self, from: &GuillotineTree) {
        self.length = from.length;
        self.regions.clone_from(&from.regions);
        self.nodes.clone_from(&from.nodes);
        self.free_rects.clone_from(&from.free_rects);
    }

    fn restore(&mut self, rects: &Rectangles, parts: &[PlacedRect]) {
        for index in 0..self.regions.len() {
            let within: Vec<PlacedRect> = parts
                .iter()
                .filter(|placed_rect| self.regions[index].whole.holds(&placed_rect.block))
                .copied()
                .collect();
            let blocks: Vec<Block> = within.iter().map(|placed_rect| placed_rect.block).collect();
            self.regions[index].root = self.tree_of(&Split::of(&blocks), &within);
        }
        self.rebuild(rects);
    }

    fn free_rects(&self) -> &[FreeRect] {
        &self.free_rects
    }

    fn put(&mut self, rects: &Rectangles, free_rect: &FreeRect, oriented: OrientedItem) {
        let size = rects.items[oriented.item as usize].sizes[oriented.orientation as usize];
        let part = self.push(Node { size, content: Content::Part(oriented), stages: 0, parts: 1 });
        match self.nodes.get(free_rect.handle) {
            Some(&neighbour) => {
                let moved = self.push(neighbour);
                self.nodes[free_rect.handle] = self.joined(free_rect.axis, [part, moved]);
            }
            None => self.regions[NONE as usize - free_rect.handle].root = part,
        }
        self.rebuild(rects);
    }

    fn ruin(&mut self, rects: &Rectangles, count: usize, rng: &mut Rng, freed: &mut Vec<OrientedItem>) {
        let end = freed.len() + count.min(self.len());
        while freed.len() < end {
            let index = rng.usize(..self.nodes.len());
            if self.nodes[index].parts as usize <= count {
                self.take(index, freed);
            }
        }
        self.rebuild(rects);
    }

    fn set_length(&mut self, rects: &Rectangles, length: i64, freed: &mut Vec<OrientedItem>) {
        self.length = length;
        loop {
            let before = freed.len();
            for (index, placed_rect) in self.places() {
                if placed_rect.block.max[X] > length {
                    self.take(index, freed);
                }
            }
            self.rebuild(rects);
            if freed.len() == before {
                return;
            }
        }
    }

    fn len(&self) -> usize {
        self.regions
            .iter()
            .filter(|region| region.root != NONE)
            .map(|region| self.nodes[region.root as usize].parts as usize)
            .sum()
    }

    fn rects(&self) -> Vec<PlacedRect> {
        self.places().into_iter().map(|(_, placed_rect)| placed_rect).collect()
    }

    fn work(&self) -> u64 {
        60 + 22 * self.nodes.len() as u64
    }
}
