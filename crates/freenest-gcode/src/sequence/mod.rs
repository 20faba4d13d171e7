//! The order of a sheet's operations: by tool, then inner before outer, then by a short tour.

mod tour;

use crate::operations::{Operation, Stage};
use freenest_geometry::Point;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};
use tour::tour;

/// Parts within this ratio of area count as one size. A wider ratio gives shorter travel.
const SIZE_CLASS_RATIO: f64 = 1.25;

pub struct Strategy {
    /// Whether each part is finished before the next, so that heat has no time to shift the sheet between its cuts.
    /// Otherwise each stage is done over the whole sheet.
    pub part_by_part: bool,
    /// If small parts are cut free first.
    pub part_areas: Option<Vec<f64>>,
}

/// The operations of one rank may be done in any order. A tool does the least rank first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    stage: Stage,
    /// Parts within others are freed first.
    nesting: Reverse<usize>,
    floor_microns: i64,
    size_class: i64,
    fixed_order: Option<[i64; 2]>,
}

/// The least of these is loaded next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ToolPriority {
    has_nothing_ready: bool,
    frees: bool,
    waits_for_another: bool,
    first_stage: Stage,
}

struct Sequencer<'a> {
    operations: &'a [Operation],
    hosts: &'a [Option<usize>],
    ranks: Vec<Rank>,
    is_done: Vec<bool>,
    at: Point,
    order: Vec<usize>,
}

/// The indexes of the operations, in order. `hosts` has, for each part, the one that it lies inside.
pub fn sequence(operations: &[Operation], hosts: &[Option<usize>], strategy: &Strategy) -> Vec<usize> {
    let mut sequencer = Sequencer {
        operations,
        hosts,
        ranks: operations.iter().map(|operation| rank(operation, hosts, strategy)).collect(),
        is_done: vec![false; operations.len()],
        at: Point::ZERO,
        order: Vec::new(),
    };
    if strategy.part_by_part {
        sequencer.part_by_part();
    } else {
        sequencer.tool_by_tool((0..operations.len()).collect());
    }
    sequencer.order
}

/// `order`, changed as little as it must be to cut `parts` free one after another.
pub fn freeing_in_turn(operations: &[Operation], order: &[usize], parts: &[usize]) -> Vec<usize> {
    let freeing = order.iter().filter(|&&index| operations[index].frees_part);
    let freed_by: HashMap<usize, usize> = freeing.map(|&index| (operations[index].part, index)).collect();
    let mut follows: Vec<Vec<usize>> = operations.iter().map(|operation| operation.follows.clone()).collect();
    for pair in parts.windows(2) {
        follows[freed_by[&pair[1]]].push(freed_by[&pair[0]]);
    }
    let mut followers = vec![0; operations.len()];
    let mut positions = vec![0; operations.len()];
    for (position, &index) in order.iter().enumerate() {
        positions[index] = position;
        for &earlier in &follows[index] {
            followers[earlier] += 1;
        }
    }

    // Backwards, so that the work on a part moves with the cut that frees it.
    let mut ready: BinaryHeap<usize> = (0..order.len()).filter(|&position| followers[order[position]] == 0).collect();
    let mut changed = Vec::new();
    while let Some(position) = ready.pop() {
        changed.push(order[position]);
        for &earlier in &follows[order[position]] {
            followers[earlier] -= 1;
            if followers[earlier] == 0 {
                ready.push(positions[earlier]);
            }
        }
    }
    changed.reverse();
    changed
}

pub fn arranged(operations: Vec<Operation>, order: Vec<usize>) -> Vec<Operation> {
    let mut operations: Vec<Option<Operation>> = operations.into_iter().map(Some).collect();
    order.into_iter().filter_map(|index| operations[index].take()).collect()
}

/// A part, its host, that one's host, and so on.
fn outwards(part: usize, hosts: &[Option<usize>]) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(part), |&part| hosts[part])
}

fn rank(operation: &Operation, hosts: &[Option<usize>], strategy: &Strategy) -> Rank {
    let Operation { part, stage, frees_part, fixed_order, .. } = *operation;
    let mut rank = Rank { stage, nesting: Reverse(0), floor_microns: 0, size_class: 0, fixed_order };
    if stage == Stage::Free {
        rank.nesting = Reverse(2 * outwards(part, hosts).count() + usize::from(!frees_part));
    }
    if stage == Stage::OnFloor {
        rank.floor_microns = (operation.settings.floor * 1e3) as i64;
    }
    if let Some(areas) = &strategy.part_areas
        && frees_part
        && fixed_order.is_none()
    {
        rank.size_class = areas[part].log(SIZE_CLASS_RATIO).floor() as i64;
    }
    rank
}

/// The operations of a part and of all the parts inside it.
struct PartGroup {
    /// Where the last of them is.
    at: Point,
    operations: Vec<usize>,
}

impl Sequencer<'_> {
    fn part_by_part(&mut self) {
        let mut by_part: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (index, operation) in self.operations.iter().enumerate() {
            let outermost = outwards(operation.part, self.hosts).last().unwrap_or(operation.part);
            by_part.entry(outermost).or_default().push(index);
        }
        let mut by_size: BTreeMap<i64, Vec<PartGroup>> = BTreeMap::new();
        for operations in by_part.into_values() {
            let last = operations.iter().copied().max_by_key(|&index| self.ranks[index]).unwrap_or(0);
            by_size
                .entry(self.ranks[last].size_class)
                .or_default()
                .push(PartGroup { at: self.operations[last].at, operations });
        }
        for mut groups in by_size.into_values() {
            let places: Vec<Point> = groups.iter().map(|group| group.at).collect();
            for next in tour(self.at, &places) {
                self.tool_by_tool(std::mem::take(&mut groups[next].operations));
            }
        }
    }

    /// Does all that a tool can do before taking the next. A tool comes twice only if two wait for each other.
    fn tool_by_tool(&mut self, mut pending: Vec<usize>) {
        while let Some(tool) = self.next_tool(&pending) {
            let mut batches: BTreeMap<Rank, Vec<usize>> = BTreeMap::new();
            for index in pending.extract_if(.., |index| self.operations[*index].settings.tool == tool) {
                batches.entry(self.ranks[index]).or_default().push(index);
            }
            for (rank, batch) in batches {
                // Another tool's work on a floor that this one has made comes before anything is freed.
                if rank.stage > Stage::Hole && self.ready_on_a_floor(&pending).is_some() {
                    pending.extend(batch);
                    continue;
                }
                let (ready, waiting): (Vec<usize>, Vec<usize>) =
                    batch.into_iter().partition(|&index| self.is_ready(index));
                pending.extend(waiting);
                let places: Vec<Point> = ready.iter().map(|&index| self.operations[index].at).collect();
                for next in tour(self.at, &places) {
                    self.at = places[next];
                    self.is_done[ready[next]] = true;
                    self.order.push(ready[next]);
                }
            }
        }
    }

    fn is_ready(&self, index: usize) -> bool {
        self.operations[index].follows.iter().all(|&earlier| self.is_done[earlier])
    }

    fn ready_on_a_floor(&self, pending: &[usize]) -> Option<usize> {
        pending.iter().copied().find(|&index| self.operations[index].stage == Stage::OnFloor && self.is_ready(index))
    }

    /// Of the tools that have work ready, one that frees nothing, or else one that waits for no other.
    fn next_tool(&self, pending: &[usize]) -> Option<usize> {
        if let Some(index) = self.ready_on_a_floor(pending) {
            return Some(self.operations[index].settings.tool);
        }
        // For each part, the tools that it waits for before it can be freed.
        let mut awaited: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for operation in pending.iter().map(|&index| &self.operations[index]) {
            let waiting = if operation.frees_part { self.hosts[operation.part] } else { Some(operation.part) };
            if let Some(part) = waiting {
                awaited.entry(part).or_default().push(operation.settings.tool);
            }
        }
        let mut priorities: BTreeMap<usize, ToolPriority> = BTreeMap::new();
        for &index in pending {
            let Operation { part, settings, stage, .. } = self.operations[index];
            let priority = priorities.entry(settings.tool).or_insert(ToolPriority {
                has_nothing_ready: true,
                frees: false,
                waits_for_another: false,
                first_stage: stage,
            });
            priority.has_nothing_ready &= !self.is_ready(index);
            priority.first_stage = priority.first_stage.min(stage);
            if stage == Stage::Free {
                priority.frees = true;
                priority.waits_for_another |=
                    awaited.get(&part).is_some_and(|tools| tools.iter().any(|&tool| tool != settings.tool));
            }
        }
        let (tool, priority) = priorities.into_iter().min_by_key(|&(_, priority)| priority)?;
        (!priority.has_nothing_ready).then_some(tool)
    }
}
