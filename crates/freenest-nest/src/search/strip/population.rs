//! Several arrangements of one sheet, each shortened on its own, and children made from pairs of them.
//!
//! Time slices go to the member with the least expected length. New members get extra slices, and stalled ones fewer.

use super::crossover;
use super::worker::Worker;
use crate::collision::distance;
use crate::search::clock::{Clock, Slice};
use crate::search::model::Model;
use crate::search::pose::BodyPose;
use crate::search::solution::Bin;
use fastrand::Rng;
use rayon::prelude::*;

/// The fewest slices that the time is split into for each start, and the least seconds in one.
const SLICES_PER_START: f64 = 5.0;
const MIN_SLICE_SECONDS: f64 = 0.004;
/// The age at which a member of an earlier round comes back.
const ELITE_AGE: f32 = 20.0;
/// Two parts lie alike within this share of their size, and this cosine of turn.
const SAME_PLACE: f32 = 0.25;
const SAME_ANGLE: f32 = 0.95;
/// More parts than this are not compared or crossed, as that takes the square of their number.
const MAX_CROSSED: usize = 400;

struct Member<'a> {
    worker: Worker<'a>,
    /// Its slices, and those since it last became shorter.
    age: f32,
    stalled: f32,
}

enum Task<'a> {
    Shorten(Box<Member<'a>>),
    Crossover([Bin; 2], Rng),
}

pub struct Population<'a> {
    model: &'a Model<'a>,
    /// The stock and the exact parts, which all members share.
    sheet: Bin,
    /// The shortest first.
    members: Vec<Member<'a>>,
    rng: Rng,
}

impl<'a> Population<'a> {
    pub fn new(model: &'a Model<'a>, starts: &[Bin], elites: &[Bin], mut rng: Rng) -> Population<'a> {
        let aged = starts.iter().map(|bin| (bin, 0.0)).chain(elites.iter().map(|bin| (bin, ELITE_AGE)));
        let members =
            aged.map(|(bin, age)| Member { worker: Worker::new(model, bin, rng.fork()), age, stalled: 0.0 }).collect();
        let mut population = Population { model, sheet: starts[0].clone(), members, rng };
        population.sort();
        population
    }

    fn sort(&mut self) {
        self.members.sort_by(|a, b| a.worker.best.right.total_cmp(&b.worker.best.right));
    }

    fn bin(&self, member: usize) -> Bin {
        self.members[member].worker.best_like(&self.sheet)
    }

    pub fn bins(&self) -> Vec<Bin> {
        (0..self.members.len()).map(|member| self.bin(member)).collect()
    }

    pub fn into_leader(mut self) -> (Bin, Worker<'a>) {
        (self.bin(0), self.members.swap_remove(0).worker)
    }

    /// Runs slice after slice until the share `until` of the budget is spent. `on_leader` is given the leader after
    /// each.
    pub fn evolve(&mut self, clock: &Clock, until: f64, mut on_leader: impl FnMut(Bin)) {
        let threads = rayon::current_num_threads();
        let thread_seconds = (until - clock.spent()) * clock.seconds() * threads as f64;
        let usual = self.model.settings.slice_seconds * (self.sheet.poses.len() as f64).powf(1.5);
        let seconds = usual.min(thread_seconds / (SLICES_PER_START * self.members.len() as f64)).max(MIN_SLICE_SECONDS);
        while clock.spent() < until && !self.members[0].worker.is_shortest() {
            let tasks = self.next_tasks(threads);
            let slice = clock.slice(seconds, until);
            let done: Vec<(Option<Member>, u64)> =
                tasks.into_par_iter().map(|task| task.run(self.model, &slice)).collect();
            clock.charge(done.iter().map(|(_, work)| *work).max().unwrap_or(0) + 10_000);
            for (member, _) in done {
                if let Some(member) = member {
                    self.admit(member);
                }
            }
            on_leader(self.bin(0));
        }
    }

    /// The length that a member is expected to reach.
    fn expected_length(&self, member: &Member) -> f32 {
        let settings = &self.model.settings;
        member.worker.best.right
            * (1.0 - settings.new_member_bonus / (1.0 + member.age) + settings.stall_penalty * member.stalled)
    }

    fn next_tasks(&mut self, threads: usize) -> Vec<Task<'a>> {
        let may_cross = self.members[0].stalled > 0.0 && (2..=MAX_CROSSED).contains(&self.sheet.poses.len());
        let mut children = 0;
        for _ in 0..threads {
            if may_cross && self.rng.f32() < self.model.settings.crossover_chance {
                children += 1;
            }
        }
        let mut tasks = Vec::new();
        for _ in 0..children {
            tasks.push(Task::Crossover([self.parent(), self.parent()], self.rng.fork()));
        }

        // Threads that would have nothing better to do try the leader another way.
        let leader = self.bin(0);
        let twin = Member {
            age: self.members[0].age + ELITE_AGE,
            stalled: self.members[0].stalled,
            worker: Worker::new(self.model, &leader, self.rng.fork()),
        };
        let shrink = self.members[0].worker.shrink;
        let twin_length = self.expected_length(&twin);
        let mut has_leader = false;
        while tasks.len() < threads {
            let best = (0..self.members.len()).min_by(|&a, &b| {
                self.expected_length(&self.members[a]).total_cmp(&self.expected_length(&self.members[b]))
            });
            if let Some(best) = best
                && (!has_leader || self.expected_length(&self.members[best]) < twin_length)
            {
                has_leader |= best == 0;
                tasks.push(Task::Shorten(Box::new(self.members.remove(best))));
            } else {
                let worker = Worker::new(self.model, &leader, self.rng.fork()).with_shrink(shrink);
                tasks.push(Task::Shorten(Box::new(Member { worker, ..twin })));
            }
        }
        tasks
    }

    /// The shorter of two members at random.
    fn parent(&mut self) -> Bin {
        let a = self.rng.usize(..self.members.len());
        let b = self.rng.usize(..self.members.len());
        self.bin(a.min(b))
    }

    /// Of two that are alike, only the shorter is kept. If there are then too many, the least promising is dropped.
    fn admit(&mut self, member: Member<'a>) {
        let poses = member.worker.best_poses();
        let is_alike =
            |other: &Member| similarity(self.model, poses, other.worker.best_poses()) > self.model.settings.similarity;
        let alike = if member.stalled == 0.0 || member.age > ELITE_AGE {
            self.members.iter().position(|other| poses.len() > MAX_CROSSED || is_alike(other))
        } else {
            None
        };
        match alike {
            Some(alike) if self.members[alike].worker.best.right <= member.worker.best.right => {
                self.members[alike].stalled += 1.0
            }
            Some(alike) => self.members[alike] = member,
            None => self.members.push(member),
        }
        self.sort();
        let tried: Vec<usize> = (1..self.members.len()).filter(|&index| self.members[index].age > 0.0).collect();
        if tried.len() >= self.model.settings.members {
            let rank = |index: &usize| {
                self.expected_length(&self.members[*index])
                    / (1.0 + self.model.settings.stall_penalty * self.members[*index].stalled / 2.0)
            };
            if let Some(worst) = tried.into_iter().max_by(|a, b| rank(a).total_cmp(&rank(b))) {
                self.members.remove(worst);
            }
        }
    }
}

impl<'a> Task<'a> {
    /// The member that comes of it, and the work done.
    fn run(self, model: &'a Model<'a>, slice: &Slice) -> (Option<Member<'a>>, u64) {
        let (mut member, spent) = match self {
            Task::Shorten(member) => (*member, 0),
            Task::Crossover(parents, mut rng) => {
                let (child, work) = crossover::child(model, &parents, slice, &mut rng);
                let Some(child) = child else { return (None, work) };
                let worker = Worker::new(model, &child, rng).with_shrink(model.settings.min_shrink * 1.5);
                (Member { worker, age: 0.0, stalled: 0.0 }, work)
            }
        };
        let before = member.worker.best.right;
        member.worker.run(&slice.after(spent));
        member.age += 1.0;
        member.stalled = if member.worker.best.right < before { 0.0 } else { member.stalled + 1.0 };
        let work = spent + member.worker.work();
        (Some(member), work)
    }
}

/// The share of the parts, by area, that lie in one layout as a copy does in the other.
fn similarity(model: &Model, ours: &[BodyPose], theirs: &[BodyPose]) -> f32 {
    let area = |pose: &BodyPose| model.variant(pose.body).body.view.area;
    let has_twin = |pose: &&BodyPose| {
        let reach = SAME_PLACE * model.variant(pose.body).body.size;
        let is_turned_alike = |other: &BodyPose| pose.frame.seen_from(other.frame).cos > SAME_ANGLE;
        theirs.iter().any(|other| {
            other.body == pose.body && distance(other.position(), pose.position()) < reach && is_turned_alike(other)
        })
    };
    ours.iter().filter(has_twin).map(area).sum::<f32>() / ours.iter().map(area).sum::<f32>()
}
