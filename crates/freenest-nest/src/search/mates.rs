//! The best code matches between part types, as poses that the search can jump to.

use super::clock::Clock;
use super::model::Model;
use super::pose::BodyPose;
use crate::collision::Frame;

use crate::matching::{EncodedItem, Mate, quick_mates};
use crate::{Item, Placement};
use freenest_geometry::Pose;
use rayon::prelude::*;

/// Mates kept for a pair of types.
const MATES_PER_PAIR: usize = 3;
/// The work of matching one pair, and the share of the budget that all pairs may take.
const PAIR_WORK: f64 = 500_000.0;
const SHARE: f64 = 0.03;
/// If fewer than one type in so many can be matched, a part would hardly ever meet its mate.
const MAX_TYPES_PER_MATCHED: usize = 20;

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
        let problem = model.instance.problem;
        let threads = rayon::current_num_threads() as f64;
        let present: Vec<usize> = (0..problem.items.len()).map(|item| model.faces(item).count()).collect();
        let mut types = model.instance.ranked(&present, false);
        let affordable = (2.0 * SHARE * clock.seconds() * 1e9 * threads / PAIR_WORK).sqrt() as usize;
        if types.len() > MAX_TYPES_PER_MATCHED * affordable {
            return Mates::default();
        }
        types.truncate(affordable);
        let step = EncodedItem::step_for(types.iter().map(|&item| &problem.items[item]), problem.gap);
        let encode = |&item: &usize| {
            let rules = &problem.items[item];
            EncodedItem::new(&Item { shape: rules.shape.outer.clone().into(), ..rules.clone() }, problem.gap, step)
        };
        let codes: Vec<EncodedItem> = types.par_iter().map(encode).collect();
        let until = clock.part_way(2.0 * SHARE, 1.0);
        let pairs: Vec<(usize, usize)> = (0..types.len()).flat_map(|a| (a..types.len()).map(move |b| (a, b))).collect();
        let find = |&(a, b): &(usize, usize)| {
            if clock.spent() > until { Vec::new() } else { quick_mates(&codes[a], &codes[b], MATES_PER_PAIR) }
        };
        let found: Vec<Vec<Mate>> = pairs.par_iter().map(find).collect();
        clock.charge((pairs.len() as f64 * PAIR_WORK / threads) as u64);

        let mut mates = Mates(problem.items.iter().map(|_| Vec::new()).collect());
        for (&(a, b), found) in pairs.iter().zip(found) {
            for mate in found.iter() {
                if mate.share_a.max(mate.share_b) >= model.settings.min_match {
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

    /// `mate_pose` puts `item` in the drawing of `partner`, which may then lie on either face.
    fn add(&mut self, model: &Model, partner: usize, item: usize, mate_pose: &Pose) {
        for face in [false, true].map(|mirror| Pose { mirror, ..Pose::default() }) {
            let pair = [Placement::new(partner, face), Placement::new(item, mate_pose.then(&face))];
            if pair.iter().all(|placed| !placed.pose.mirror || model.instance.problem.items[placed.item].mirror) {
                let [theirs, ours] = pair.map(|placed| model.pose_of(&placed));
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
    pub fn beside(&self, model: &Model, item: usize, partner: &BodyPose, rng: &mut fastrand::Rng) -> Option<BodyPose> {
        let matings = &self.0[item];
        let range = matings.partition_point(|m| m.partner < partner.body)
            ..matings.partition_point(|m| m.partner <= partner.body);
        let mating = rng.choice(&matings[range])?;
        model.allowed(mating.body, mating.frame.carried_by(partner.frame))
    }
}
