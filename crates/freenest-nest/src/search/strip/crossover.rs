//! A child of two layouts: a stripe of one in place of a stripe of the other, with the counts of parts repaired.

use crate::collision::{BOTTOM, Frame, LEFT, RIGHT, TOP};
use crate::search::clock::Slice;
use crate::search::model::Model;
use crate::search::overlap::{self, Attempt, Outcome, Separator};
use crate::search::pose::BodyPose;
use crate::search::solution::Bin;
use fastrand::Rng;

/// Pairs of stripes from which the best matched is taken.
const TRIALS: usize = 150;
/// The least and most share of the length in a stripe.
const WIDTHS: [f32; 2] = [0.15, 0.65];
/// What a seam costs, and what area gained in the stripe is worth, against area that must be repaired.
const SEAM: f32 = 0.6;
const GAIN: f32 = 0.5;
/// Stalled sweeps before a child is given more length, by what share, and how often.
const STALL_LIMIT: usize = 25;
const STRETCH: f32 = 0.008;
const STRETCHES: usize = 6;

/// Where a stripe starts in each parent, and its width.
#[derive(Clone, Copy)]
struct Splice {
    host: f32,
    donor: f32,
    width: f32,
}

impl Splice {
    fn takes_out(&self, pose: &BodyPose) -> bool {
        (self.host..self.host + self.width).contains(&pose.frame.x)
    }

    fn brings_in(&self, pose: &BodyPose) -> bool {
        (self.donor..self.donor + self.width).contains(&pose.frame.x)
    }
}

/// A child that is free of overlap, unless the slice ends first, and the work done.
pub fn child(model: &Model, [host, donor]: &[Bin; 2], slice: &Slice, rng: &mut Rng) -> (Option<Bin>, u64) {
    let left = model.containers[host.stock].walls[LEFT];
    let right = host.reach(model).min(donor.reach(model));
    let turned = if rng.bool() { turned_round(model, donor) } else { None };
    let is_own = turned.is_none() && host.poses == donor.poses;
    let donated = turned.as_ref().unwrap_or(&donor.poses);

    // Splice the stripe that needs least repair.
    let mut surplus = vec![0; model.profit.len()];
    let splices = (0..TRIALS)
        .map(|_| random_splice(left, right, rng))
        .filter(|splice| !is_own || (splice.host - splice.donor).abs() > 0.3 * splice.width);
    let scored =
        splices.map(|splice| (repair_cost(model, splice, [&host.poses, donated], [left, right], &mut surplus), splice));
    let Some((_, splice)) = scored.min_by(|(a, _), (b, _)| a.total_cmp(b)) else { return (None, 0) };
    repair_cost(model, splice, [&host.poses, donated], [left, right], &mut surplus);
    let mut poses: Vec<BodyPose> = host.poses.iter().filter(|pose| !splice.takes_out(pose)).copied().collect();
    poses.extend(
        donated.iter().filter(|pose| splice.brings_in(pose)).map(|pose| pose.shifted(splice.host - splice.donor, 0.0)),
    );
    let wall = right * (1.0 + model.settings.child_extra_length);
    let mut separator = Separator::new(model, &Bin { poses, ..host.clone() }, wall, 0, rng.fork());
    separator.work += (20 * TRIALS * host.poses.len()) as u64;
    separator.recount();
    if repair(&mut separator, &surplus).is_none() {
        return (None, separator.work);
    }

    for _ in 0..STRETCHES {
        match Attempt::new(&mut separator, STALL_LIMIT).advance(&mut separator, slice) {
            Outcome::Feasible => {
                return (Some(Bin { poses: separator.layout.movable_poses(), ..host.clone() }), separator.work);
            }
            Outcome::Paused => break,
            Outcome::Stalled => separator.stretch_to(separator.layout.walls[RIGHT] * (1.0 + STRETCH)),
        }
    }
    (None, separator.work)
}

/// The layout turned half way round, if every part may be.
fn turned_round(model: &Model, bin: &Bin) -> Option<Vec<BodyPose>> {
    let walls = model.containers[bin.stock].walls;
    let half_turn = Frame { x: walls[LEFT] + bin.reach(model), y: walls[BOTTOM] + walls[TOP], cos: -1.0, sin: 0.0 };
    bin.poses.iter().map(|pose| model.allowed(pose.body, pose.frame.carried_by(half_turn))).collect()
}

/// Half of them lie at one end of both parents, and so have only one seam.
fn random_splice(left: f32, right: f32, rng: &mut Rng) -> Splice {
    let width = (right - left) * (WIDTHS[0] + rng.f32() * (WIDTHS[1] - WIDTHS[0]));
    let mut anywhere = || left + rng.f32() * (right - left - width);
    let [host, donor] = [anywhere(), anywhere()];
    match rng.u8(..4) {
        0 => Splice { host: left, donor: left, width },
        1 => Splice { host: right - width, donor: right - width, width: 2.0 * width },
        _ => Splice { host, donor, width },
    }
}

/// How much repair a splice would need. It leaves in `surplus` how many of each item the child would have too many.
fn repair_cost(
    model: &Model,
    splice: Splice,
    [host, donor]: [&[BodyPose]; 2],
    [left, right]: [f32; 2],
    surplus: &mut [i32],
) -> f32 {
    surplus.fill(0);
    for pose in host {
        surplus[pose.item()] -= i32::from(splice.takes_out(pose));
    }
    for pose in donor {
        surplus[pose.item()] += i32::from(splice.brings_in(pose));
    }
    let areas = surplus.iter().zip(&model.profit).map(|(&count, &profit)| count as f32 * profit as f32);
    let seams = u8::from(splice.host > left) + u8::from(splice.host + splice.width < right);
    areas.map(|area| area.abs() - GAIN * area).sum::<f32>() + SEAM * f32::from(seams)
}

/// Takes out the surplus copies that collide worst, and inserts those that are missing, the largest first.
fn repair(separator: &mut Separator, surplus: &[i32]) -> Option<()> {
    let model = separator.layout.model;
    let mut vacated = Vec::new();
    for (item, &count) in surplus.iter().enumerate() {
        for _ in 0..count {
            let copies = separator.layout.movable().filter(|&slot| separator.layout.poses()[slot].item() == item);
            let worst = copies.max_by(|&a, &b| separator.loss_of(a).total_cmp(&separator.loss_of(b)))?;
            vacated.push(separator.layout.poses()[worst]);
            separator.put(worst, BodyPose::VACANT);
        }
    }
    let missing: Vec<usize> = surplus.iter().map(|&count| usize::try_from(-count).unwrap_or(0)).collect();
    vacated.sort_by(|a, b| model.profit[a.item()].total_cmp(&model.profit[b.item()]));
    for item in model.instance.ranked(&missing, false) {
        for _ in 0..missing[item] {
            overlap::insert(separator, item, vacated.pop().map(|pose| pose.position()))?;
        }
    }
    Some(())
}
