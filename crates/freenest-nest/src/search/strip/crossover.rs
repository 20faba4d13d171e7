//! A child of two layouts: a stripe of one in place of a stripe of the other, with the counts of parts repaired.

use crate::collision::{BOTTOM, Frame, LEFT, RIGHT, TOP};
use crate::search::clock::Slice;
use crate::search::model::Model;
use crate::search::overlap::{self, Attempt, Outcome, Separator};
use crate::search::plan::Bin;
use crate::search::spot::Spot;
use fastrand::Rng;

/// Pairs of stripes from which the best matched is taken.
const TRIALS: usize = 150;
/// The least and most share of the length in a stripe.
const WIDTHS: [f32; 2] = [0.15, 0.65];
/// What a seam costs, and what area gained in the stripe is worth, against area that must be repaired.
const SEAM: f32 = 0.6;
const GAIN: f32 = 0.5;
/// Idle sweeps before a child is given more length, by what share, and how often.
const PATIENCE: usize = 25;
const STRETCH: f32 = 0.008;
const STRETCHES: usize = 6;

/// Where a stripe starts in each parent, and its width.
#[derive(Clone, Copy)]
struct Graft {
    host: f32,
    donor: f32,
    width: f32,
}

impl Graft {
    fn takes_out(&self, spot: &Spot) -> bool {
        (self.host..self.host + self.width).contains(&spot.frame.x)
    }

    fn brings(&self, spot: &Spot) -> bool {
        (self.donor..self.donor + self.width).contains(&spot.frame.x)
    }
}

/// A child that is free of overlap, unless the slice ends first, and the work done.
pub fn child(model: &Model, [host, donor]: &[Bin; 2], slice: &Slice, rng: &mut Rng) -> (Option<Bin>, u64) {
    let left = model.rooms[host.stock].walls[LEFT];
    let right = host.reach(model).min(donor.reach(model));
    let turned = if rng.bool() { turned_round(model, donor) } else { None };
    let is_own = turned.is_none() && host.spots == donor.spots;
    let donated = turned.as_ref().unwrap_or(&donor.spots);

    // Splice the stripe that needs least repair.
    let mut surplus = vec![0; model.worth.len()];
    let grafts = (0..TRIALS)
        .map(|_| random_graft(left, right, rng))
        .filter(|graft| !is_own || (graft.host - graft.donor).abs() > 0.3 * graft.width);
    let priced =
        grafts.map(|graft| (trouble(model, graft, [&host.spots, donated], [left, right], &mut surplus), graft));
    let Some((_, graft)) = priced.min_by(|(a, _), (b, _)| a.total_cmp(b)) else { return (None, 0) };
    trouble(model, graft, [&host.spots, donated], [left, right], &mut surplus);
    let mut spots: Vec<Spot> = host.spots.iter().filter(|spot| !graft.takes_out(spot)).copied().collect();
    spots.extend(
        donated.iter().filter(|spot| graft.brings(spot)).map(|spot| spot.shifted(graft.host - graft.donor, 0.0)),
    );
    let wall = right * (1.0 + model.settings.child_room);
    let mut separator = Separator::new(model, &Bin { spots, ..host.clone() }, wall, 0, rng.fork());
    separator.work += (20 * TRIALS * host.spots.len()) as u64;
    separator.recount();
    if repair(&mut separator, &surplus).is_none() {
        return (None, separator.work);
    }

    for _ in 0..STRETCHES {
        match Attempt::new(&mut separator, PATIENCE).advance(&mut separator, slice) {
            Outcome::Clear => {
                return (Some(Bin { spots: separator.board.movable_spots(), ..host.clone() }), separator.work);
            }
            Outcome::Paused => break,
            Outcome::Stuck => separator.stretch_to(separator.board.walls[RIGHT] * (1.0 + STRETCH)),
        }
    }
    (None, separator.work)
}

/// The layout turned half way round, if every part may be.
fn turned_round(model: &Model, bin: &Bin) -> Option<Vec<Spot>> {
    let walls = model.rooms[bin.stock].walls;
    let half_turn = Frame { x: walls[LEFT] + bin.reach(model), y: walls[BOTTOM] + walls[TOP], cos: -1.0, sin: 0.0 };
    bin.spots.iter().map(|spot| model.allowed(spot.body, spot.frame.carried_by(half_turn))).collect()
}

/// Half of them lie at one end of both parents, and so have only one seam.
fn random_graft(left: f32, right: f32, rng: &mut Rng) -> Graft {
    let width = (right - left) * (WIDTHS[0] + rng.f32() * (WIDTHS[1] - WIDTHS[0]));
    let mut anywhere = || left + rng.f32() * (right - left - width);
    let [host, donor] = [anywhere(), anywhere()];
    match rng.u8(..4) {
        0 => Graft { host: left, donor: left, width },
        1 => Graft { host: right - width, donor: right - width, width: 2.0 * width },
        _ => Graft { host, donor, width },
    }
}

/// How much repair a splice would need. It leaves in `surplus` how many of each item the child would have too many.
fn trouble(
    model: &Model,
    graft: Graft,
    [host, donor]: [&[Spot]; 2],
    [left, right]: [f32; 2],
    surplus: &mut [i32],
) -> f32 {
    surplus.fill(0);
    for spot in host {
        surplus[spot.item()] -= i32::from(graft.takes_out(spot));
    }
    for spot in donor {
        surplus[spot.item()] += i32::from(graft.brings(spot));
    }
    let areas = surplus.iter().zip(&model.worth).map(|(&count, &worth)| count as f32 * worth as f32);
    let seams = u8::from(graft.host > left) + u8::from(graft.host + graft.width < right);
    areas.map(|area| area.abs() - GAIN * area).sum::<f32>() + SEAM * f32::from(seams)
}

/// Takes out the surplus copies that collide worst, and inserts those that are missing, the largest first.
fn repair(separator: &mut Separator, surplus: &[i32]) -> Option<()> {
    let model = separator.board.model;
    let mut vacated = Vec::new();
    for (item, &count) in surplus.iter().enumerate() {
        for _ in 0..count {
            let copies = separator.board.movable().filter(|&slot| separator.board.spots()[slot].item() == item);
            let worst = copies.max_by(|&a, &b| separator.loss_of(a).total_cmp(&separator.loss_of(b)))?;
            vacated.push(separator.board.spots()[worst]);
            separator.put(worst, Spot::VACANT);
        }
    }
    let lacking: Vec<usize> = surplus.iter().map(|&count| usize::try_from(-count).unwrap_or(0)).collect();
    vacated.sort_by(|a, b| model.worth[a.item()].total_cmp(&model.worth[b.item()]));
    for item in model.order.ranked(&lacking, false) {
        for _ in 0..lacking[item] {
            overlap::insert(separator, item, vacated.pop().map(|spot| spot.position()))?;
        }
    }
    Some(())
}
