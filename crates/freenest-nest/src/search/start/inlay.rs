//! Parts that nearly fill a hole are fitted there exactly, and the search then moves the host and its inserts as one part.

use super::snug;
use crate::check::{Barrier, Bounds};
use crate::search::clock::Clock;
use crate::search::incumbent::Contents;
use crate::{Item, Layout, Placement, Problem, Quantity, Rotation, Unplaced};
use freenest_geometry::{Contour, Pose, Shape, Solid};

/// The share of a hole that an insert with its gap must fill. Looser fits are left to the search, which may find a
/// better use for the hole.
const SNUG: f64 = 0.85;
/// The work of trying one fit, the share of the budget that all may take, and how many are tried whatever the budget.
const TRIAL_WORK: u64 = 10_000_000;
const SHARE: f64 = 0.1;
const LEAST_TRIALS: usize = 4;

/// A problem in which some items stand for several parts.
pub struct Inlaid {
    pub problem: Problem,
    /// For each item, the original parts that it holds, in its own coordinates.
    members: Vec<Vec<Placement>>,
}

/// An item that may go in a hole, and the area that it would cover there.
struct Insert {
    item: usize,
    area: f64,
}

impl Inlaid {
    /// `None` where no part is a tight fit in another.
    pub fn of(original: &Problem, placeable: impl Fn(usize) -> bool, clock: &Clock) -> Option<Inlaid> {
        let count = original.items.len();
        if !original.part_in_part
            || !original.start.is_empty()
            || original.items.iter().all(|item| item.shape.holes.is_empty())
        {
            return None;
        }
        let members = (0..count).map(|item| vec![Placement::new(item, Pose::default())]).collect();
        let mut inlaid = Inlaid { problem: original.clone(), members };
        let mut trials = 0;
        let mut may_try = || {
            trials += 1;
            let has_time = clock.spent() < SHARE;
            clock.charge(if has_time { TRIAL_WORK } else { 0 });
            has_time || trials <= LEAST_TRIALS
        };
        let covered = |item: &Item| covered_area(&item.shape.outer, original.gap);
        let mut guests: Vec<Insert> =
            (0..count).map(|item| Insert { item, area: covered(&original.items[item]) }).collect();
        guests.sort_by(|a, b| b.area.total_cmp(&a.area));
        let mut hosts: Vec<usize> =
            guests.iter().rev().map(|guest| guest.item).filter(|&item| placeable(item)).collect();
        while let Some(host) = hosts.pop() {
            if let Some(bundle) = inlaid.fill_a_hole(host, &guests, &mut may_try) {
                hosts.extend([host, bundle]);
            }
        }
        if inlaid.members.len() > count { Some(inlaid) } else { None }
    }

    /// Makes a new item of as many hosts as there are inserts for one of its holes.
    fn fill_a_hole(&mut self, host: usize, guests: &[Insert], may_try: &mut impl FnMut() -> bool) -> Option<usize> {
        let items = &self.problem.items;
        let gap = self.problem.gap;
        let outer = &items[host];
        if outer.required() == 0 {
            return None;
        }
        let (hole, guest, pose) = 'found: {
            for (index, hole) in outer.shape.holes.iter().enumerate() {
                let room = -hole.signed_area();
                for &Insert { item: guest, area } in guests {
                    let suits = guest != host
                        && (SNUG * room..room * 1.0001).contains(&area)
                        && items[guest].required() > 0
                        && rides(&items[guest], outer);
                    if !suits || !may_try() {
                        continue;
                    }
                    let rim =
                        Barrier { solid: Solid::outside(&Shape::from(hole.clone())), clearance: gap + outer.allowance };
                    if let Some(pose) = snug::place(&items[guest], &Bounds { room: hole.bbox(), barriers: vec![rim] }) {
                        break 'found (index, guest, pose);
                    }
                }
            }
            return None;
        };
        let inner = &items[guest];
        let mut bundle = outer.clone();
        let count = outer.required().min(inner.required());
        bundle.shape.holes.remove(hole);
        bundle.shape.holes.extend(inner.shape.placed(&pose).holes);
        bundle.quantity = Quantity::Exactly(count);
        bundle.mirror &= inner.mirror;
        bundle.allowance = bundle.allowance.max(inner.allowance);
        for item in [host, guest] {
            self.problem.items[item].quantity = Quantity::Exactly(self.problem.items[item].required() - count);
        }
        self.problem.items.push(bundle);
        self.members.push([self.members[host].as_slice(), &[Placement::new(guest, pose)]].concat());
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
fn rides(guest: &Item, host: &Item) -> bool {
    let follows = match (&guest.rotation, &host.rotation) {
        (Rotation::Free, _) => true,
        (Rotation::Listed(_), Rotation::Free) => false,
        (Rotation::Listed(own), Rotation::Listed(turns)) => {
            let signs = [1.0, if host.mirror && guest.mirror { -1.0 } else { 1.0 }];
            own.len() * turns.len() < 1000
                && own
                    .iter()
                    .all(|a| turns.iter().all(|b| signs.iter().all(|sign| guest.rotation.allows(sign * a + b))))
        }
    };
    follows && guest.priority <= host.priority
}
