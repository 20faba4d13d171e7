//! Two contours connection (section III.B.2): the ways that one part mates with another.

use super::Mate;
use super::angles::nearest;
use super::encoded::{EncodedFace, EncodedItem, REACH};
use super::runs::common_runs;
use crate::TOLERANCE;
use crate::collision::ring::{hull, ring_area};
use crate::collision::{Body, BodyAt, Curves, contacts_between};
use crate::collision::{ContactPoint, ContactSolver, Isometry, contact_share, deepest};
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

/// Part B on the face `mirror`, at `frame` in the frame of A's body.
#[derive(Clone, Copy)]
struct Fit {
    mirror: bool,
    frame: Isometry,
    score: f64,
}

pub(super) struct Pair<'a> {
    pub(super) a: &'a EncodedItem,
    pub(super) b: &'a EncodedItem,
}

impl Pair<'_> {
    /// The best mates as the fields see them, which may overlap by a fraction of a step.
    pub(super) fn rough_mates(&self, count: usize) -> Vec<Mate> {
        let mate = |fit: &Fit| self.mate(fit, &self.rough_contacts(fit), self.a.step / 2.0);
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
        fits.iter().map(|fit| self.mate(fit, &self.exact_contacts(fit, range), range)).collect()
    }

    fn rough_fits(&self, count: usize) -> Vec<Fit> {
        let step = self.a.step;
        let mut fits = self.aligned(ALIGNED.saturating_mul(count.saturating_add(1)));
        let mut contacts = Vec::new();
        for fit in &mut fits {
            let b = self.b.face(fit.mirror);
            contacts.clear();
            b.body.find_contacts(&b.probes, fit.frame, &self.a.up.field, step, &mut contacts);
            fit.score = contact_share(&contacts, step) * self.body(fit).perimeter - 4.0 * deepest(&contacts);
        }
        let settle = |mut fit: Fit| {
            let solver = self.solver(&fit, REACH * step, 1.0);
            for attraction in [1.0, 0.5, 0.25, 0.0] {
                fit.frame = solver.step(fit.frame, &self.rough_contacts(&fit), attraction * step, Point::ZERO);
            }
            let contacts = self.rough_contacts(&fit);
            if deepest(&contacts) < step / 4.0 { self.ranked(fit, &contacts, step / 2.0) } else { None }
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
            Some(Fit { mirror, frame: run.align(a, b, |angle| self.allowed(mirror, angle))?, score: 0.0 })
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
        let solver = self.solver(&fit, step / 2.0, 1e3);
        for attraction in [0.2, 0.1, 0.1, 0.05, 0.05, 0.0, 0.0, 0.0] {
            fit.frame = solver.step(fit.frame, &self.exact_contacts(&fit, step), attraction * step, Point::ZERO);
        }
        let a = &self.a.item;
        let b = &self.b.item;
        let placed = Solid::new(&b.shape.placed(&self.pose(&fit)));
        let conflict = Solid::new(&a.shape).conflict(&placed, self.a.gap + a.allowance + b.allowance, TOLERANCE);
        let range = TOUCHING * step;
        if conflict.is_none() { self.ranked(fit, &self.exact_contacts(&fit, range), range) } else { None }
    }

    /// With its score, if it contacts at all.
    fn ranked(&self, fit: Fit, contacts: &[ContactPoint], range: f64) -> Option<Fit> {
        let length = contact_share(contacts, range) * self.body(&fit).perimeter;
        if length > 0.0 { Some(Fit { score: length - WASTE_COST * self.waste(&fit).sqrt(), ..fit }) } else { None }
    }

    /// The area within the hull of the pair that is neither part.
    fn waste(&self, fit: &Fit) -> f64 {
        let theirs = self.body(fit).view.hull.iter().copied().map(fit.frame.transform());
        let around = ring_area(&hull(theirs.chain(self.a.up.body.view.hull.iter().copied())));
        (around - self.a.item.shape.area() - self.b.item.shape.area()).max(0.0)
    }

    fn best_distinct(&self, mut fits: Vec<Fit>, count: usize) -> Vec<Fit> {
        fits.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut kept: Vec<Fit> = Vec::new();
        for fit in fits {
            let apart = |other: &Fit| other.frame.distance(fit.frame, self.body(&fit).radius) > 3.0 * self.a.step;
            if kept.len() < count && kept.iter().all(|other| other.mirror != fit.mirror || apart(other)) {
                kept.push(fit);
            }
        }
        kept
    }

    fn body(&self, fit: &Fit) -> &Body<Curves> {
        &self.b.face(fit.mirror).body
    }

    fn solver(&self, fit: &Fit, max_step: f64, stiffness: f64) -> ContactSolver {
        let turns = self.a.angles.listed().is_none() || self.b.angles.listed().is_none();
        ContactSolver { radius: self.body(fit).radius, turns, max_step, stiffness, standoff: 0.0 }
    }

    fn pose(&self, fit: &Fit) -> Pose {
        self.body(fit).pose(fit.frame).then(&self.a.up.body.pose(Isometry::default()).inverse())
    }

    /// B's probes in A's field, and those of A's probes that are inside B.
    fn rough_contacts(&self, fit: &Fit) -> Vec<ContactPoint> {
        let (a, b): (&EncodedFace, &EncodedFace) = (&self.a.up, self.b.face(fit.mirror));
        let mut contacts = Vec::with_capacity(b.probes.len());
        a.body.find_contacts(&a.probes, fit.frame.inverse(), &b.field, 0.0, &mut contacts);
        let outward = fit.frame.transform();
        let turn = -Point::from_angle(fit.frame.angle);
        for contact_point in &mut contacts {
            *contact_point = ContactPoint {
                at: outward(contact_point.at),
                normal: contact_point.normal.turned_by(turn),
                share: 0.0,
                ..*contact_point
            };
        }
        b.body.find_contacts(&b.probes, fit.frame, &a.field, 0.75 * REACH * self.a.step, &mut contacts);
        contacts
    }

    fn exact_contacts(&self, fit: &Fit, range: f64) -> Vec<ContactPoint> {
        let mut contacts = Vec::new();
        let fixed = BodyAt { body: &self.a.up.body, frame: Isometry::default() };
        contacts_between(
            BodyAt { body: self.body(fit), frame: fit.frame },
            &self.body(fit).exact().probes,
            fixed,
            range,
            &mut contacts,
        );
        contacts
    }

    /// `contacts` count as contact up to a clearance of `range`.
    fn mate(&self, fit: &Fit, contacts: &[ContactPoint], range: f64) -> Mate {
        let a = &self.a.up.body;
        let b = self.body(fit);
        let touching: Vec<&ContactPoint> =
            contacts.iter().filter(|it| it.share > 0.0 && it.clearance < range).collect();
        let contact = touching.iter().map(|contact_point| contact_point.share).sum::<f64>() * b.perimeter;
        let run = longest_stretch(&touching, b.perimeter);
        let to_drawing = a.pose(Isometry::default()).inverse().transform();
        let across = |contact_point: &&ContactPoint| {
            contact_point.at - contact_point.normal * (contact_point.clearance + a.view.inflation + b.view.inflation)
        };
        Mate {
            pose: self.pose(fit),
            contact,
            waste: self.waste(fit),
            share_a: (contact / a.perimeter).min(1.0),
            share_b: (contact / b.perimeter).min(1.0),
            run_a: run.iter().map(across).map(&to_drawing).collect(),
            run_b: run.iter().map(|contact_point| to_drawing(contact_point.at)).collect(),
        }
    }
}

/// The longest stretch of neighbouring probes among `contacts`, which are in their order round an outline.
fn longest_stretch<'a>(contacts: &[&'a ContactPoint], perimeter: f64) -> Vec<&'a ContactPoint> {
    let adjoin = |a: &&ContactPoint, b: &&ContactPoint| a.at.distance(b.at) <= 1.01 * (a.share + b.share) * perimeter;
    let mut stretches: Vec<Vec<&ContactPoint>> = contacts.chunk_by(adjoin).map(<[_]>::to_vec).collect();
    if let [first, .., last] = &mut stretches[..]
        && adjoin(&last[last.len() - 1], &first[0])
    {
        last.append(first);
    }
    let length = |stretch: &Vec<&ContactPoint>| stretch.iter().map(|contact_point| contact_point.share).sum::<f64>();
    stretches.into_iter().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default()
}
