//! One kind of stock, and the room on it.

use super::block::{Block, MinSize, Size, X, Y, area, fits, subtract};
use super::rects::ItemType;
use super::saw::Split;

/// How often the room round zones is divided further. Each time may make four more regions.
const DIVISIONS: usize = 3;

/// A free box that a saw can take out whole.
#[derive(Clone, Copy, Debug)]
pub struct SawRegion {
    pub block: Block,
    /// The stages of cuts that it takes.
    pub stage: usize,
}

#[derive(Clone, Debug)]
pub struct BinType {
    pub room: Size,
    pub blocked: Vec<Block>,
    /// They do not overlap. Where cuts are free, only a bin type with nothing on it has one.
    pub regions: Vec<SawRegion>,
    /// The most area that it can take.
    pub capacity: f64,
    /// Each box that a part could have to itself.
    alone: Vec<Size>,
    /// Of one piece. That of a roll is for all of `room`, and is paid by the length used.
    pub cost: f64,
    pub quantity: usize,
    pub is_roll: bool,
}

impl BinType {
    /// One free piece. A saw may cut through `zones`, but not through the `parts` that are there already.
    pub fn new(room: Size, zones: &[Block], parts: &[Block], stages: Option<usize>) -> BinType {
        let whole = Block::at([0, 0], room);
        let blocked = [zones, parts].concat();
        let mut regions = Vec::new();
        if let Some(stages) = stages {
            let mut beside = Vec::new();
            beside_parts(SawRegion { block: whole, stage: 0 }, &Split::of(parts), parts, &mut beside);
            // What lies round a zone would take further stages.
            let divisions = if stages == usize::MAX { DIVISIONS } else { 0 };
            for region in beside {
                if region.stage <= stages {
                    round_zones(region, zones, divisions, &mut regions);
                }
            }
        } else if blocked.is_empty() {
            regions.push(SawRegion { block: whole, stage: 0 });
        }
        let of_bays = || regions.iter().map(|region| region.block.size());
        let (alone, capacity) = match stages {
            Some(_) => (of_bays().collect(), of_bays().map(area).sum()),
            None => (largest_boxes(whole, &blocked).iter().map(Block::size).collect(), free_area(whole, &blocked)),
        };
        BinType { room, blocked, regions, capacity, alone, cost: 0.0, quantity: 1, is_roll: false }
    }

    pub fn takes(&self, item: &ItemType) -> bool {
        item.sizes.iter().any(|&size| self.alone.iter().any(|&room| fits(size, room)))
    }
}

fn largest_boxes(room: Block, blocked: &[Block]) -> Vec<Block> {
    let mut free = vec![room];
    for taken in blocked {
        subtract(&mut free, taken, &MinSize::ANY);
    }
    free
}

fn free_area(room: Block, blocked: &[Block]) -> f64 {
    let mut free = vec![room];
    for taken in blocked {
        let hit: Vec<Block> = free.extract_if(.., |block| block.overlaps(taken)).collect();
        free.extend(hit.into_iter().flat_map(|block| block.around(taken, X)));
    }
    free.iter().map(|block| area(block.size())).sum()
}

/// The pieces that are left over when `parts` are sawn out of `parent`.
fn beside_parts(parent: SawRegion, split: &Split, parts: &[Block], found: &mut Vec<SawRegion>) {
    match split {
        Split::Whole(indexes) => match indexes[..] {
            [] => found.push(parent),
            [only] => found
                .extend(parent.block.around(&parts[only], X).map(|block| SawRegion { block, stage: parent.stage + 2 })),
            _ => {}
        },
        Split::Row { axis, members } => {
            let stage = parent.stage + 1;
            let mut rest = parent.block;
            let mut gaps = Vec::new();
            for member in members {
                gaps.push(rest.before(*axis, member.start));
                let block = rest.after(*axis, member.start).before(*axis, member.end);
                beside_parts(SawRegion { block, stage }, &member.split, parts, found);
                rest = rest.after(*axis, member.end);
            }
            let gaps = gaps.into_iter().chain([rest]).filter(|gap| MinSize::ANY.fits(gap.size()));
            found.extend(gaps.map(|block| SawRegion { block, stage }));
        }
    }
}

/// The largest free box of a piece, and then those of what cutting it out leaves.
fn round_zones(parent: SawRegion, zones: &[Block], divisions: usize, found: &mut Vec<SawRegion>) {
    let free = largest_boxes(parent.block, zones);
    let Some(&block) = free.iter().max_by(|a, b| area(a.size()).total_cmp(&area(b.size()))) else { return };
    found.push(SawRegion { block, ..parent });
    let spare = |axis: usize| parent.block.size()[axis] - block.size()[axis];
    let first = if spare(X) >= spare(Y) { X } else { Y };
    if divisions > 0 {
        for block in parent.block.around(&block, first) {
            round_zones(SawRegion { block, ..parent }, zones, divisions - 1, found);
        }
    }
}
