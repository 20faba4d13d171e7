//! Two contours connection (section III.B.2): the ways that one part mates with another.

use super::Mate;
use super::angles::nearest;
use super::encoded::{Encoded, Face, REACH};
use super::runs::common_runs;
use crate::TOLERANCE;
use crate::collision::ring::{hull, ring_area};
use crate::collision::{Body, BodyAt, Curves, touches_between};
use crate::collision::{Motion, Place, Touch, contact, deepest};
use freenest_geometry::{Point, Pose, Solid};

/// Radians by which the directions along a run may differ. More finds looser fits, and more false ones.
const SLACK: f64 = 0.3;

/// How many runs are aligned and measured, and how many of those settle, for each mate that is wanted.
const ALIGNED: usize = 16;
const SETTLED: usize = 3;

/// How many more rough fits are backed off than are wanted: at first, and then if too few of them were clear.
const SPARE_FITS: [usize; 2] = [8, 120];

/// What an area of waste costs against contact: a square of it as much as this share of its side.
const WASTE_COST: f64 = 0.25;

/// The clearance at which true contact ends, in steps.
const TOUCHING: f64 = 0.1;

/// Part B on the face `mirror`, at `place` in the frame of A's body.
#[derive(Clone, Copy)]
struct Fit {
    mirror: bool,
    place: Place,
    merit: f64,
}

pub(super) struct Pair<'a> {
    pub(super) a: &'a Encoded,
    pub(super) b: &'a Encoded,
}

impl Pair<'_> {
    /// The best mates as the fields see them, which may overlap by a fraction of a step.
    pub(super) fn rough_mates(&self, count: usize) -> Vec<Mate> {
        let mate = |fit: &Fit| self.mate(fit, &self.rough_touches(fit), self.a.step / 2.0);
        self.rough_fits(count).iter().map(mate).collect()
    }

    /// The best mates, backed off to the gap on the true curves.
    pub(super) fn exact_mates(&self, count: usize) -> Vec<Mate> {
        let mut fits = Vec::new();
        for spare in SPARE_FITS {
            let rough = self.rough_fits(count.saturating_mul(2).saturating_add(spare));
            fits = self.best_distinct(rough.into_iter().filter_map(|fit| self.back_off(fit)).collect(), count);
            if fits.len() == count {
                break;
            }
        }
        let range = TOUCHING * self.a.step;
        fits.iter().map(|fit| self.mate(fit, &self.exact_touches(fit, range), range)).collect()
    }

    fn rough_fits(&self, count: usize) -> Vec<Fit> {
        let step = self.a.step;
        let mut fits = self.aligned(ALIGNED.saturating_mul(count.saturating_add(1)));
        let mut touches = Vec::new();
        for fit in &mut fits {
            let b = self.b.face(fit.mirror);
            touches.clear();
            b.body.feel(&b.probes, fit.place, &self.a.up.field, step, &mut touches);
            fit.merit = contact(&touches, step) * self.body(fit).perimeter - 4.0 * deepest(&touches);
        }
        let settle = |mut fit: Fit| {
            let motion = self.motion(&fit, REACH * step, 1.0);
            for cling in [1.0, 0.5, 0.25, 0.0] {
                fit.place = motion.step(fit.place, &self.rough_touches(&fit), cling * step, Point::ZERO);
            }
            let touches = self.rough_touches(&fit);
            if deepest(&touches) < step / 4.0 { self.ranked(fit, &touches, step / 2.0) } else { None }
        };
        let shortlist = self.best_distinct(fits, SETTLED.saturating_mul(count.saturating_add(1)));
        self.best_distinct(shortlist.into_iter().filter_map(settle).collect(), count)
    }

    /// The poses of the `count` best common runs that the rules allow.
    fn aligned(&self, count: usize) -> Vec<Fit> {
        let mut runs = Vec::new();
        for mirror in [false, true] {
            if mirror && !self.a.item.mirror && !self.b.item.mirror {
                continue;
            }
            let ours = &self.a.up.codes;
            let theirs = &self.b.face(mirror).reversed;
            let in_holes_of_a = ours.iter().enumerate().map(|(index, code)| (code, &theirs[0], index > 0));
            for (a, b, is_hole) in in_holes_of_a.chain(theirs[1..].iter().map(|hole| (&ours[0], hole, true))) {
                let [room_a, room_b] = [a, b].map(|code| ring_area(&code.points));
                // Walked this way, a hole has the sign of the outline that goes in it, and must be the larger.
                if !is_hole || (room_a - room_b) <= 0.02 * room_a.abs() {
                    runs.extend(common_runs(a, b, SLACK).into_iter().map(|run| (run, a, b, mirror)));
                }
            }
        }
        runs.sort_by(|(a, ..), (b, ..)| b.agreement.total_cmp(&a.agreement));
        let fits = runs.into_iter().filter_map(|(run, a, b, mirror)| {
            Some(Fit { mirror, place: run.align(a, b, |angle| self.allowed(mirror, angle))?, merit: 0.0 })
        });
        fits.take(count).collect()
    }

    /// The nearest angle of B, as A sees it, that the rules of both allow.
    fn allowed(&self, mirror: bool, angle: f64) -> Option<f64> {
        let snap = |angle: f64| self.b.angles.snap_relative(&self.a.angles, angle, SLACK);
        let a_up = if !mirror || self.b.item.mirror { snap(angle) } else { None };
        let a_down = if self.a.item.mirror && (mirror || self.b.item.mirror) { snap(-angle) } else { None };
        nearest(a_up.into_iter().chain(a_down.map(|found| -found)), angle, SLACK)
    }

    fn back_off(&self, mut fit: Fit) -> Option<Fit> {
        let step = self.a.step;
        let motion = self.motion(&fit, step / 2.0, 1e3);
        for cling in [0.2, 0.1, 0.1, 0.05, 0.05, 0.0, 0.0, 0.0] {
            fit.place = motion.step(fit.place, &self.exact_touches(&fit, step), cling * step, Point::ZERO);
        }
        let a = &self.a.item;
        let b = &self.b.item;
        let placed = Solid::new(&b.shape.placed(&self.pose(&fit)));
        let conflict = Solid::new(&a.shape).conflict(&placed, self.a.gap + a.allowance + b.allowance, TOLERANCE);
        let range = TOUCHING * step;
        if conflict.is_none() { self.ranked(fit, &self.exact_touches(&fit, range), range) } else { None }
    }

    /// With its merit, if it touches at all.
    fn ranked(&self, fit: Fit, touches: &[Touch], range: f64) -> Option<Fit> {
        let length = contact(touches, range) * self.body(&fit).perimeter;
        if length > 0.0 { Some(Fit { merit: length - WASTE_COST * self.waste(&fit).sqrt(), ..fit }) } else { None }
    }

    /// The area within the hull of the pair that is neither part.
    fn waste(&self, fit: &Fit) -> f64 {
        let theirs = self.body(fit).view.hull.iter().copied().map(fit.place.transform());
        let around = ring_area(&hull(theirs.chain(self.a.up.body.view.hull.iter().copied())));
        (around - self.a.item.shape.area() - self.b.item.shape.area()).max(0.0)
    }

    fn best_distinct(&self, mut fits: Vec<Fit>, count: usize) -> Vec<Fit> {
        fits.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        let mut kept: Vec<Fit> = Vec::new();
        for fit in fits {
            let apart = |other: &Fit| other.place.distance(fit.place, self.body(&fit).radius) > 3.0 * self.a.step;
            if kept.len() < count && kept.iter().all(|other| other.mirror != fit.mirror || apart(other)) {
                kept.push(fit);
            }
        }
        kept
    }

    fn body(&self, fit: &Fit) -> &Body<Curves> {
        &self.b.face(fit.mirror).body
    }

    fn motion(&self, fit: &Fit, stride: f64, stiffness: f64) -> Motion {
        let turns = self.a.angles.listed().is_none() || self.b.angles.listed().is_none();
        Motion { radius: self.body(fit).radius, turns, stride, stiffness, standoff: 0.0 }
    }

    fn pose(&self, fit: &Fit) -> Pose {
        self.body(fit).pose(fit.place).then(&self.a.up.body.pose(Place::default()).inverse())
    }

    /// B's probes in A's field, and those of A's probes that are inside B.
    fn rough_touches(&self, fit: &Fit) -> Vec<Touch> {
        let (a, b): (&Face, &Face) = (&self.a.up, self.b.face(fit.mirror));
        let mut touches = Vec::with_capacity(b.probes.len());
        a.body.feel(&a.probes, fit.place.inverse(), &b.field, 0.0, &mut touches);
        let outward = fit.place.transform();
        let turn = -Point::from_angle(fit.place.angle);
        for touch in &mut touches {
            *touch = Touch { at: outward(touch.at), normal: touch.normal.turned_by(turn), share: 0.0, ..*touch };
        }
        b.body.feel(&b.probes, fit.place, &a.field, 0.75 * REACH * self.a.step, &mut touches);
        touches
    }

    fn exact_touches(&self, fit: &Fit, range: f64) -> Vec<Touch> {
        let mut touches = Vec::new();
        let fixed = BodyAt { body: &self.a.up.body, place: Place::default() };
        touches_between(
            BodyAt { body: self.body(fit), place: fit.place },
            &self.body(fit).exact().probes,
            fixed,
            range,
            &mut touches,
        );
        touches
    }

    /// `touches` count as contact up to a clearance of `range`.
    fn mate(&self, fit: &Fit, touches: &[Touch], range: f64) -> Mate {
        let a = &self.a.up.body;
        let b = self.body(fit);
        let touching: Vec<&Touch> = touches.iter().filter(|it| it.share > 0.0 && it.clearance < range).collect();
        let contact = touching.iter().map(|touch| touch.share).sum::<f64>() * b.perimeter;
        let run = longest_stretch(&touching, b.perimeter);
        let to_drawing = a.pose(Place::default()).inverse().transform();
        let across = |touch: &&Touch| touch.at - touch.normal * (touch.clearance + a.view.halo + b.view.halo);
        Mate {
            pose: self.pose(fit),
            contact,
            waste: self.waste(fit),
            share_a: (contact / a.perimeter).min(1.0),
            share_b: (contact / b.perimeter).min(1.0),
            run_a: run.iter().map(across).map(&to_drawing).collect(),
            run_b: run.iter().map(|touch| to_drawing(touch.at)).collect(),
        }
    }
}

/// The longest stretch of neighbouring probes among `touches`, which are in their order round an outline.
fn longest_stretch<'a>(touches: &[&'a Touch], perimeter: f64) -> Vec<&'a Touch> {
    let adjoin = |a: &&Touch, b: &&Touch| a.at.distance(b.at) <= 1.01 * (a.share + b.share) * perimeter;
    let mut stretches: Vec<Vec<&Touch>> = touches.chunk_by(adjoin).map(<[_]>::to_vec).collect();
    if let [first, .., last] = &mut stretches[..]
        && adjoin(&last[last.len() - 1], &first[0])
    {
        last.append(first);
    }
    let length = |stretch: &Vec<&Touch>| stretch.iter().map(|touch| touch.share).sum::<f64>();
    stretches.into_iter().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default()
}
