//! How cuts from edge to edge separate a set of boxes.

use super::block::{Block, X, Y};

pub enum Split {
    /// Boxes, by their indexes, that no cut separates.
    Whole(Vec<usize>),
    /// Two or more groups, in order along `axis`, with a cut between each and the next.
    Row { axis: usize, members: Vec<Member> },
}

pub struct Member {
    /// Where its boxes start and end along the row.
    pub start: i64,
    pub end: i64,
    pub split: Split,
}

impl Split {
    /// Each stage makes every cut that it can, which takes the fewest. Of equals, the first cuts across the sheet.
    pub fn of(blocks: &[Block]) -> Split {
        let all: Vec<usize> = (0..blocks.len()).collect();
        let splits = [X, Y].map(|axis| Split::along(blocks, all.clone(), axis));
        let cost =
            |split: &Split| split.stages().unwrap_or(usize::MAX - usize::from(matches!(split, Split::Row { .. })));
        let [across, along] = splits;
        if cost(&along) < cost(&across) { along } else { across }
    }

    fn along(blocks: &[Block], mut indexes: Vec<usize>, axis: usize) -> Split {
        indexes.sort_unstable_by_key(|&index| blocks[index].min[axis]);
        let mut members: Vec<Member> = Vec::new();
        for &index in &indexes {
            let Block { min, max } = blocks[index];
            match members.last_mut() {
                Some(Member { end, split: Split::Whole(group), .. }) if min[axis] < *end => {
                    *end = max[axis].max(*end);
                    group.push(index);
                }
                _ => members.push(Member { start: min[axis], end: max[axis], split: Split::Whole(vec![index]) }),
            }
        }
        if members.len() < 2 {
            return Split::Whole(indexes);
        }
        for member in &mut members {
            if let Split::Whole(group) = &mut member.split {
                member.split = Split::along(blocks, std::mem::take(group), 1 - axis);
            }
        }
        Split::Row { axis, members }
    }

    /// The rounds of parallel cuts that separate all the boxes, trimming aside, if any do.
    pub fn stages(&self) -> Option<usize> {
        match self {
            Split::Whole(indexes) => {
                if indexes.len() <= 1 {
                    Some(0)
                } else {
                    None
                }
            }
            Split::Row { members, .. } => {
                let mut deepest = 0;
                for member in members {
                    deepest = member.split.stages()?.max(deepest);
                }
                Some(deepest + 1)
            }
        }
    }
}
