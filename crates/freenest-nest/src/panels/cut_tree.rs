//! A sheet that a saw can cut, as a tree in which each node joins two boxes along an axis.
//!
//! A node keeps only the size of its contents, and no place. All slack is thus free to move to wherever a part needs
//! it, where a tree of fixed cuts would have split it up.

use super::block::{Block, Size, X, Y};
use super::cargo::{Cargo, Laid, Piece};
use super::saw::Split;
use super::space::{Opening, Space};
use fastrand::Rng;

/// The most parts on a sheet, as each change rebuilds the tree.
const MOST_PARTS: usize = 4000;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Content {
    Part(Piece),
    Join {
        axis: u8,
        children: [u32; 2],
    },
    /// What a ruin has taken.
    Gone,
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
pub struct CutTree {
    length: i64,
    bays: Vec<Root>,
    nodes: Vec<Node>,
    openings: Vec<Opening>,
    // Buffers for `tidy`.
    old: Vec<Node>,
    row: Vec<u32>,
}

/// What the rest of the tree leaves to a node.
#[derive(Clone, Copy)]
struct Setting {
    room: Size,
    left: i64,
    /// The axis of the join above it, and the stage of that join's cut.
    axis: Option<usize>,
    stage: u32,
}

impl Setting {
    fn stage_of(&self, axis: usize) -> u32 {
        self.stage + u32::from(self.axis != Some(axis))
    }
}

impl CutTree {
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

    /// Rebuilds the trees without what is gone, and lists their openings.
    fn tidy(&mut self, cargo: &Cargo) {
        std::mem::swap(&mut self.nodes, &mut self.old);
        self.nodes.clear();
        self.openings.clear();
        for index in 0..self.bays.len() {
            let Root { whole, stage, root } = self.bays[index];
            let root = if root == NONE { NONE } else { self.rebuilt(root) };
            self.bays[index].root = root;
            let setting = Setting { room: whole.before(X, self.length).size(), left: whole.min[X], axis: None, stage };
            if root != NONE {
                self.list_openings(cargo, root, setting);
            } else if cargo.least.fits(setting.room) {
                let handle = NONE as usize - index;
                self.openings.push(Opening {
                    size: setting.room,
                    left: setting.left,
                    neighbour: [0, 0],
                    axis: X,
                    handle,
                });
            }
        }
        if self.len() >= MOST_PARTS {
            self.openings.clear();
        }
    }

    /// A row is joined from its thinnest member up, so that the room over its thin members is one opening.
    fn rebuilt(&mut self, old: u32) -> u32 {
        let axis = match self.old[old as usize].content {
            Content::Gone => return NONE,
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

    fn list_openings(&mut self, cargo: &Cargo, mut index: u32, mut setting: Setting) {
        let most_stages = cargo.stages.map_or(u32::MAX, |stages| stages.min(MOST_PARTS) as u32);
        loop {
            let node = self.nodes[index as usize];
            // Along the join above, the opening would be that join's own.
            for axis in [X, Y] {
                if setting.axis != Some(axis) {
                    let mut size = setting.room;
                    size[axis] -= node.size[axis];
                    if cargo.least.fits(size) && setting.stage + node.stages_joined(axis) <= most_stages {
                        let left = setting.left + if axis == X { node.size[X] } else { 0 };
                        self.openings.push(Opening { size, left, neighbour: node.size, axis, handle: index as usize });
                    }
                }
            }
            let Content::Join { axis, children } = node.content else { return };
            let axis = usize::from(axis);
            let [first, second] = children.map(|child| self.nodes[child as usize].size[axis]);
            setting = Setting { axis: Some(axis), stage: setting.stage_of(axis), ..setting };
            let mut of_first = setting;
            of_first.room[axis] -= second;
            self.list_openings(cargo, children[0], of_first);
            setting.room[axis] -= first;
            setting.left += if axis == X { first } else { 0 };
            index = children[1];
        }
    }

    /// Of parts that no cut can separate, only the first stays.
    fn planted(&mut self, split: &Split, parts: &[Laid]) -> u32 {
        match split {
            Split::Row { axis, members } => {
                let mut row = NONE;
                for member in members {
                    let member = self.planted(&member.split, parts);
                    row = if row == NONE { member } else { self.push(self.joined(*axis, [member, row])) };
                }
                row
            }
            Split::Whole(indexes) => {
                let Some(&index) = indexes.first() else { return NONE };
                let Laid { piece, block } = parts[index];
                self.push(Node { size: block.size(), content: Content::Part(piece), stages: 0, parts: 1 })
            }
        }
    }

    fn take(&mut self, mut index: usize, freed: &mut Vec<Piece>) {
        loop {
            match std::mem::replace(&mut self.nodes[index].content, Content::Gone) {
                Content::Part(piece) => return freed.push(piece),
                Content::Gone => return,
                Content::Join { children, .. } => {
                    self.take(children[0] as usize, freed);
                    index = children[1] as usize;
                }
            }
        }
    }

    /// Each part's node and place.
    fn places(&self) -> Vec<(usize, Laid)> {
        let mut open: Vec<(u32, [i64; 2])> =
            self.bays.iter().filter(|bay| bay.root != NONE).map(|bay| (bay.root, bay.whole.min)).collect();
        let mut found = Vec::new();
        while let Some((index, corner)) = open.pop() {
            let node = &self.nodes[index as usize];
            match node.content {
                Content::Part(piece) => {
                    found.push((index as usize, Laid { piece, block: Block::at(corner, node.size) }))
                }
                Content::Join { axis, children } => {
                    let mut beyond = corner;
                    beyond[usize::from(axis)] += self.nodes[children[0] as usize].size[usize::from(axis)];
                    open.extend([(children[1], beyond), (children[0], corner)]);
                }
                Content::Gone => {}
            }
        }
        found
    }
}

impl Space for CutTree {
    fn reset(&mut self, cargo: &Cargo, blank: usize) {
        let blank = &cargo.blanks[blank];
        self.length = blank.room[X];
        self.bays =
            blank.bays.iter().map(|bay| Root { whole: bay.block, stage: bay.stage as u32, root: NONE }).collect();
        self.tidy(cargo);
    }

    fn copy(&mut self, from: &CutTree) {
        self.length = from.length;
        self.bays.clone_from(&from.bays);
        self.nodes.clone_from(&from.nodes);
        self.openings.clone_from(&from.openings);
    }

    fn restore(&mut self, cargo: &Cargo, parts: &[Laid]) {
        for index in 0..self.bays.len() {
            let within: Vec<Laid> =
                parts.iter().filter(|laid| self.bays[index].whole.holds(&laid.block)).copied().collect();
            let blocks: Vec<Block> = within.iter().map(|laid| laid.block).collect();
            self.bays[index].root = self.planted(&Split::of(&blocks), &within);
        }
        self.tidy(cargo);
    }

    fn openings(&self) -> &[Opening] {
        &self.openings
    }

    fn put(&mut self, cargo: &Cargo, opening: &Opening, piece: Piece) {
        let size = cargo.kinds[piece.kind as usize].sizes[piece.turn as usize];
        let part = self.push(Node { size, content: Content::Part(piece), stages: 0, parts: 1 });
        match self.nodes.get(opening.handle) {
            Some(&neighbour) => {
                let moved = self.push(neighbour);
                self.nodes[opening.handle] = self.joined(opening.axis, [part, moved]);
            }
            None => self.bays[NONE as usize - opening.handle].root = part,
        }
        self.tidy(cargo);
    }

    fn ruin(&mut self, cargo: &Cargo, count: usize, rng: &mut Rng, freed: &mut Vec<Piece>) {
        let end = freed.len() + count.min(self.len());
        while freed.len() < end {
            let index = rng.usize(..self.nodes.len());
            if self.nodes[index].parts as usize <= count {
                self.take(index, freed);
            }
        }
        self.tidy(cargo);
    }

    fn set_length(&mut self, cargo: &Cargo, length: i64, freed: &mut Vec<Piece>) {
        self.length = length;
        loop {
            let before = freed.len();
            for (index, laid) in self.places() {
                if laid.block.max[X] > length {
                    self.take(index, freed);
                }
            }
            self.tidy(cargo);
            if freed.len() == before {
                return;
            }
        }
    }

    fn len(&self) -> usize {
        self.bays.iter().filter(|bay| bay.root != NONE).map(|bay| self.nodes[bay.root as usize].parts as usize).sum()
    }

    fn laid(&self) -> Vec<Laid> {
        self.places().into_iter().map(|(_, laid)| laid).collect()
    }

    fn work(&self) -> u64 {
        60 + 22 * self.nodes.len() as u64
    }
}
