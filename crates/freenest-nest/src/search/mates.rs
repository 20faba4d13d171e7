//! The best code matches between part types, as poses that the search can jump to.

use super::clock::Clock;
use super::model::Model;
use super::spot::Spot;
use crate::collision::Frame;

use crate::matching::{Encoded, Mate, quick_mates};
use crate::{Item, Placement};
use freenest_geometry::Pose;
use rayon::prelude::*;

/// Mates kept for a pair of types.
const FOR_A_PAIR: usize = 3;
/// The work of matching one pair, and the share of the budget that all pairs may take.
const PAIR_WORK: f64 = 500_000.0;
const SHARE: f64 = 0.03;
/// If fewer than one type in so many can be matched, a part would hardly ever meet its mate.
const RAREST: usize = 20;

/// A body's frame as seen from a partner's.
struct Mating {
    partner: u32,
    body: u32,
    frame: Frame,
}

/// For each item, its matings in the order of their partners.
#[derive(Default)]
pub struct Mates(Vec<Vec<Mating>>);

impl Mates {
    /// Matches as many of the largest types with each other as the budget allows, and keeps the long contacts.
    pub fn find(model: &Model, clock: &Clock) -> Mates {
        let problem = model.order.problem;
        let threads = rayon::current_num_threads() as f64;
        let present: Vec<usize> = (0..problem.items.len()).map(|item| model.faces(item).count()).collect();
        let mut types = model.order.ranked(&present, false);
        let affordable = (2.0 * SHARE * clock.seconds() * 1e9 * threads / PAIR_WORK).sqrt() as usize;
        if types.len() > RAREST * affordable {
            return Mates::default();
        }
        types.truncate(affordable);
        let step = Encoded::step_for(types.iter().map(|&item| &problem.items[item]), problem.gap);
        let encode = |&item: &usize| {
            let rules = &problem.items[item];
            Encoded::new(&Item { shape: rules.shape.outer.clone().into(), ..rules.clone() }, problem.gap, step)
        };
        let codes: Vec<Encoded> = types.par_iter().map(encode).collect();
        let until = clock.part_way(2.0 * SHARE, 1.0);
        let pairs: Vec<(usize, usize)> = (0..types.len()).flat_map(|a| (a..types.len()).map(move |b| (a, b))).collect();
        let find = |&(a, b): &(usize, usize)| {
            if clock.spent() > until { Vec::new() } else { quick_mates(&codes[a], &codes[b], FOR_A_PAIR) }
        };
        let found: Vec<Vec<Mate>> = pairs.par_iter().map(find).collect();
        clock.charge((pairs.len() as f64 * PAIR_WORK / threads) as u64);

        let mut mates = Mates(problem.items.iter().map(|_| Vec::new()).collect());
        for (&(a, b), found) in pairs.iter().zip(found) {
            for mate in found.iter() {
                if mate.share_a.max(mate.share_b) >= model.settings.least_match {
                    mates.add(model, types[a], types[b], &mate.pose);
                    mates.add(model, types[b], types[a], &mate.pose.inverse());
                }
            }
        }
        for matings in &mut mates.0 {
            matings.sort_by_key(|mating| mating.partner);
        }
        mates
    }

    /// `pose` puts `item` in the drawing of `partner`, which may then lie on either face.
    fn add(&mut self, model: &Model, partner: usize, item: usize, pose: &Pose) {
        for face in [false, true].map(|mirror| Pose { mirror, ..Pose::default() }) {
            let pair = [Placement::new(partner, face), Placement::new(item, pose.then(&face))];
            if pair.iter().all(|placed| !placed.pose.mirror || model.order.problem.items[placed.item].mirror) {
                let [theirs, ours] = pair.map(|placed| model.spot_of(&placed));
                self.0[item].push(Mating {
                    partner: theirs.body,
                    body: ours.body,
                    frame: ours.frame.seen_from(theirs.frame),
                });
            }
        }
    }

    pub fn has(&self, item: usize) -> bool {
        self.0.get(item).is_some_and(|matings| !matings.is_empty())
    }

    /// One of the poses in which `item` mates with a placed part, if there is one that its rule allows.
    pub fn beside(&self, model: &Model, item: usize, partner: &Spot, rng: &mut fastrand::Rng) -> Option<Spot> {
        let matings = &self.0[item];
        let range = matings.partition_point(|m| m.partner < partner.body)
            ..matings.partition_point(|m| m.partner <= partner.body);
        let mating = rng.choice(&matings[range])?;
        model.allowed(mating.body, mating.frame.carried_by(partner.frame))
    }
}
