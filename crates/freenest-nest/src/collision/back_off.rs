//! Backing off: from a pose that nearly fits to one that touches and does not overlap.
//!
//! The paper moves the part along one normal. Here every contact pushes along its own, and the part may turn.

use super::Isometry;
use super::normal_equations::{NormalEquations, dot, plus};
use freenest_geometry::Point;

/// How firmly a part stays where it is, against springs whose weights add up to 1 round its outline.
const DAMPING: f64 = 0.01;

/// How many times one move may revise which contacts push.
const NEWTON_STEPS: usize = 8;

/// A point at which a moving body is near something.
#[derive(Clone, Copy, Debug)]
pub struct ContactPoint {
    pub at: Point,
    /// The way that the body must move to gain clearance.
    pub normal: Point,
    /// The room beyond the gap: negative in an overlap.
    pub clearance: f64,
    /// The share of the body's outline that the point stands for.
    pub share: f64,
}

/// How a body may move as it settles.
#[derive(Clone, Copy, Debug)]
pub struct ContactSolver {
    /// The distance from its centre at which a turn is measured.
    pub radius: f64,
    pub turns: bool,
    /// The longest single move, which is how far the contacts can be trusted.
    pub max_step: f64,
    /// How hard an overlap pushes, against the same springs as [`DAMPING`].
    pub stiffness: f64,
    /// The clearance at which attraction is satisfied.
    pub standoff: f64,
}

impl ContactSolver {
    /// One move from `frame`: out of overlaps, towards whatever is within about `attraction`, and by `gravity` if free
    /// to.
    pub fn step(&self, frame: Isometry, contacts: &[ContactPoint], attraction: f64, gravity: Point) -> Isometry {
        let lever = if self.turns { 1.0 / self.radius } else { 0.0 };
        let row = |contact_point: &ContactPoint| {
            [
                contact_point.normal.x,
                contact_point.normal.y,
                (contact_point.at - frame.at).cross(contact_point.normal) * lever,
            ]
        };
        let mut springs = NormalEquations::default();
        springs.add([1.0, 0.0, 0.0], -gravity.x, DAMPING);
        springs.add([0.0, 1.0, 0.0], -gravity.y, DAMPING);
        springs.add([0.0, 0.0, 1.0], 0.0, DAMPING);
        if attraction > 0.0 {
            for contact_point in contacts {
                let fade = 1.0 / (1.0 + (contact_point.clearance.max(0.0) / attraction).powi(2));
                springs.add(
                    row(contact_point),
                    contact_point.clearance - self.standoff,
                    contact_point.share * fade * fade,
                );
            }
        }
        let near = contacts.iter().filter(|contact_point| contact_point.clearance < 2.0 * self.max_step);
        let constraints: Vec<Constraint> = near
            .map(|contact_point| Constraint { row: row(contact_point), clearance: contact_point.clearance })
            .collect();
        let shift = self.min_energy(&springs, &constraints);
        let scale = (self.max_step / dot(shift, shift).sqrt()).min(1.0);
        Isometry {
            at: frame.at + Point::new(shift[0], shift[1]) * scale,
            angle: frame.angle + shift[2] * lever * scale,
        }
    }

    /// Newton's method on the springs and on the constraints, which push only while they are crossed.
    fn min_energy(&self, springs: &NormalEquations, constraints: &[Constraint]) -> [f64; 3] {
        let mut shift = [0.0; 3];
        for _ in 0..NEWTON_STEPS {
            let mut energy = *springs;
            for constraint in constraints {
                if constraint.clearance_after(shift) < 0.0 {
                    energy.add(constraint.row, constraint.clearance, self.stiffness);
                }
            }
            let target = energy.minimum();
            let way = plus(target, shift, -1.0);
            // Stop just inside the constraint that would be crossed deepest, so that it pushes in the next step.
            let free =
                constraints.iter().map(|constraint| (constraint.clearance_after(shift), dot(constraint.row, way)));
            let crossed = free.filter(|&(room, change)| room >= 0.0 && room + change < 0.0);
            let Some((room, change)) = crossed.min_by(|(a, da), (b, db)| (a + da).total_cmp(&(b + db))) else {
                let released = constraints.iter().any(|constraint| {
                    constraint.clearance_after(shift) < 0.0 && constraint.clearance_after(target) > 0.0
                });
                shift = target;
                if released {
                    continue;
                }
                break;
            };
            let share = (room / -change + 1e-6).min(1.0);
            shift = plus(shift, way, share);
        }
        shift
    }
}

/// A contact, as a linear constraint on the move.
struct Constraint {
    row: [f64; 3],
    clearance: f64,
}

impl Constraint {
    #[inline(always)]
    fn clearance_after(&self, shift: [f64; 3]) -> f64 {
        self.clearance + dot(self.row, shift)
    }
}

/// The depth of the worst overlap, or 0.
pub fn deepest(contacts: &[ContactPoint]) -> f64 {
    contacts.iter().fold(
        0.0,
        |depth, contact_point| if -contact_point.clearance > depth { -contact_point.clearance } else { depth },
    )
}

/// The share of an outline that is in contact, with each contact fading out as its clearance nears `range`.
pub fn contact_share(contacts: &[ContactPoint], range: f64) -> f64 {
    contacts
        .iter()
        .map(|contact_point| contact_point.share * (1.0 - contact_point.clearance.abs() / range).max(0.0))
        .sum()
}
