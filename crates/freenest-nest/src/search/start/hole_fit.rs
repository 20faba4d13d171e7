//! Parts that nearly fill a hole are fitted there exactly, and the search then moves the host and its inserts as one
//! part.

use super::exact_fit;
use crate::check::{Barrier, StockBounds};
use crate::search::clock::Clock;
use crate::search::incumbent::Contents;
use crate::{Item, Layout, Placement, Problem, Quantity, Rotation, Unplaced};
use freenest_geometry::{Contour, Pose, Shape, Solid};

/// The share of a hole that an insert with its gap must fill. Looser fits are left to the search, which may find a
/// better use for the hole.
const TIGHT_FIT: f64 = 0.85;
/// The work of trying one fit, the share of the budget that all may take, and how many are tried whatever the budget.
const TRIAL_WORK: u64 = 10_000_000;
const SHARE: f64 = 0.1;
const MIN_TRIALS: usize = 4;

/// A problem in which some items stand for several parts.
pub struct Clustered {
    pub problem: Problem,
    /// For each item, the original parts that it holds, in its own coordinates.
    members: Vec<Vec<Placement>>,
}

/// An item that may go in a hole, and the area that it would cover there.
struct Insert {
    item: usize,
    area: f64,
}

impl Clustered {
    /// `None` where no part is a tight fit in another.
    pub fn of(original: &Problem, placeable: impl Fn(usize) -> bool, clock: &Clock) -> Option<Clustered> {
        let count = original.items.len();
        if !original.part_in_part
            || !original.start.is_empty()
            || original.items.iter().all(|item| item.shape.holes.is_empty())
        {
            return None;
        }
        let members = (0..count).map(|item| vec![Placement::new(item, Pose::default())]).collect();
        let mut clustered = Clustered { problem: original.clone(), members };
        let mut trials = 0;
        let mut may_try = || {
            trials += 1;
            let has_time = clock.spent() < SHARE;
            clock.charge(if has_time { TRIAL_WORK } else { 0 });
            has_time || trials <= MIN_TRIALS
        };
        let covered = |item: &Item| covered_area(&item.shape.outer, original.gap);
        let mut inserts: Vec<Insert> =
            (0..count).map(|item| Insert { item, area: covered(&original.items[item]) }).collect();
        inserts.sort_by(|a, b| b.area.total_cmp(&a.area));
        let mut hosts: Vec<usize> =
            inserts.iter().rev().map(|insert| insert.item).filter(|&item| placeable(item)).collect();
        while let Some(host) = hosts.pop() {
            if let Some(cluster) = clustered.fill_a_hole(host, &inserts, &mut may_try) {
                hosts.extend([host, cluster]);
            }
        }
        if clustered.members.len() > count { Some(clustered) } else { None }
    }

    /// Makes a new item of as many hosts as there are inserts for one of its holes.
    fn fill_a_hole(&mut self, host: usize, inserts: &[Insert], may_try: &mut impl FnMut() -> bool) -> Option<usize> {
        let items = &self.problem.items;
        let gap = self.problem.gap;
        let outer = &items[host];
        if outer.required() == 0 {
            return None;
        }
        let (hole, insert, pose) = 'found: {
            for (index, hole) in outer.shape.holes.iter().enumerate() {
                let room = -hole.signed_area();
                for &Insert { item: insert, area } in inserts {
                    let suits = insert != host
                        && (TIGHT_FIT * room..room * 1.0001).contains(&area)
                        && items[insert].required() > 0
                        && can_move_with(&items[insert], outer);
                    if !suits || !may_try() {
                        continue;
                    }
                    let rim =
                        Barrier { solid: Solid::outside(&Shape::from(hole.clone())), clearance: gap + outer.allowance };
                    if let Some(pose) =
                        exact_fit::place(&items[insert], &StockBounds { usable: hole.bbox(), barriers: vec![rim] })
                    {
                        break 'found (index, insert, pose);
                    }
                }
            }
            return None;
        };
        let inner = &items[insert];
        let mut cluster = outer.clone();
        let count = outer.required().min(inner.required());
        cluster.shape.holes.remove(hole);
        cluster.shape.holes.extend(inner.shape.placed(&pose).holes);
        cluster.quantity = Quantity::Exactly(count);
        cluster.mirror &= inner.mirror;
        cluster.allowance = cluster.allowance.max(inner.allowance);
        for item in [host, insert] {
            self.problem.items[item].quantity = Quantity::Exactly(self.problem.items[item].required() - count);
        }
        self.problem.items.push(cluster);
        self.members.push([self.members[host].as_slice(), &[Placement::new(insert, pose)]].concat());
        Some(self.members.len() - 1)
    }

    /// For each item, how many of the original parts it holds and their area.
    pub fn contents(&self, original: &Problem) -> Vec<Contents> {
        let area = |members: &[Placement]| members.iter().map(|member| original.items[member.item].shape.area()).sum();
        self.members.iter().map(|members| Contents { parts: members.len(), area: area(members) }).collect()
    }

    /// The same layout in the original parts.
    pub fn expand(&self, mut layout: Layout) -> Layout {
        for sheet in &mut layout.sheets {
            let members = |placed: &Placement| {
                let pose = placed.pose;
                self.members[placed.item].iter().map(move |member| Placement::new(member.item, member.pose.then(&pose)))
            };
            sheet.placements = sheet.placements.iter().flat_map(members).collect();
        }
        let mut unplaced: Vec<Unplaced> = Vec::new();
        for missing in &layout.unplaced {
            for member in &self.members[missing.item] {
                match unplaced.iter_mut().find(|known| known.item == member.item) {
                    Some(known) => known.count += missing.count,
                    None => unplaced.push(Unplaced { item: member.item, ..*missing }),
                }
            }
        }
        Layout { unplaced, ..layout }
    }
}

/// About the area inside an outline that is grown by `gap`, and no more than that if it is convex.
fn covered_area(outline: &Contour, gap: f64) -> f64 {
    let area = outline.signed_area();
    let round = (4.0 * std::f64::consts::PI * area).sqrt();
    area + outline.length().min(1.5 * round) * gap + std::f64::consts::PI * gap * gap
}

/// Whether the insert keeps its own rules wherever the host turns, and is never dropped for the host's sake.
fn can_move_with(insert: &Item, host: &Item) -> bool {
    let follows = match (&insert.rotation, &host.rotation) {
        (Rotation::Free, _) => true,
        (Rotation::Listed(_), Rotation::Free) => false,
        (Rotation::Listed(own), Rotation::Listed(turns)) => {
            let signs = [1.0, if host.mirror && insert.mirror { -1.0 } else { 1.0 }];
            own.len() * turns.len() < 1000
                && own
                    .iter()
                    .all(|a| turns.iter().all(|b| signs.iter().all(|sign| insert.rotation.allows(sign * a + b))))
        }
    };
    follows && insert.priority <= host.priority
}
