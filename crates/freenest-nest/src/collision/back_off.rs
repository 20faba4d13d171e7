//! Backing off: from a pose that nearly fits to one that touches and does not overlap.
//!
//! The paper moves the part along one normal. Here every touch pushes along its own, and the part may turn.

use super::Place;
use super::least_squares::{Quadratic, dot, plus};
use freenest_geometry::Point;

/// How firmly a part stays where it is, against springs whose weights add up to 1 round its outline.
const DAMPING: f64 = 0.01;

/// How many times one move may revise which touches push.
const NEWTON_STEPS: usize = 8;

/// A point at which a moving body is near something.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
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
pub struct Motion {
    /// The distance from its centre at which a turn is measured.
    pub radius: f64,
    pub turns: bool,
    /// The longest single move, which is how far the touches can be trusted.
    pub stride: f64,
    /// How hard an overlap pushes, against the same springs as [`DAMPING`].
    pub stiffness: f64,
    /// The clearance at which clinging is satisfied.
    pub standoff: f64,
}

impl Motion {
    /// One move from `place`: out of overlaps, towards whatever is within about `cling`, and by `fall` if free to.
    pub fn step(&self, place: Place, touches: &[Touch], cling: f64, fall: Point) -> Place {
        let lever = if self.turns { 1.0 / self.radius } else { 0.0 };
        let row = |touch: &Touch| [touch.normal.x, touch.normal.y, (touch.at - place.at).cross(touch.normal) * lever];
        let mut springs = Quadratic::default();
        springs.add([1.0, 0.0, 0.0], -fall.x, DAMPING);
        springs.add([0.0, 1.0, 0.0], -fall.y, DAMPING);
        springs.add([0.0, 0.0, 1.0], 0.0, DAMPING);
        if cling > 0.0 {
            for touch in touches {
                let fade = 1.0 / (1.0 + (touch.clearance.max(0.0) / cling).powi(2));
                springs.add(row(touch), touch.clearance - self.standoff, touch.share * fade * fade);
            }
        }
        let near = touches.iter().filter(|touch| touch.clearance < 2.0 * self.stride);
        let walls: Vec<Wall> = near.map(|touch| Wall { row: row(touch), clearance: touch.clearance }).collect();
        let shift = self.least_energy(&springs, &walls);
        let scale = (self.stride / dot(shift, shift).sqrt()).min(1.0);
        Place { at: place.at + Point::new(shift[0], shift[1]) * scale, angle: place.angle + shift[2] * lever * scale }
    }

    /// Newton's method on the springs and on the walls, which push only while they are crossed.
    fn least_energy(&self, springs: &Quadratic, walls: &[Wall]) -> [f64; 3] {
        let mut shift = [0.0; 3];
        for _ in 0..NEWTON_STEPS {
            let mut energy = *springs;
            for wall in walls {
                if wall.clearance_after(shift) < 0.0 {
                    energy.add(wall.row, wall.clearance, self.stiffness);
                }
            }
            let target = energy.minimum();
            let way = plus(target, shift, -1.0);
            // Stop just inside the wall that would be crossed deepest, so that it pushes in the next step.
            let free = walls.iter().map(|wall| (wall.clearance_after(shift), dot(wall.row, way)));
            let crossed = free.filter(|&(room, change)| room >= 0.0 && room + change < 0.0);
            let Some((room, change)) = crossed.min_by(|(a, da), (b, db)| (a + da).total_cmp(&(b + db))) else {
                let released =
                    walls.iter().any(|wall| wall.clearance_after(shift) < 0.0 && wall.clearance_after(target) > 0.0);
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
struct Wall {
    row: [f64; 3],
    clearance: f64,
}

impl Wall {
    #[inline(always)]
    fn clearance_after(&self, shift: [f64; 3]) -> f64 {
        self.clearance + dot(self.row, shift)
    }
}

/// The depth of the worst overlap, or 0.
pub fn deepest(touches: &[Touch]) -> f64 {
    touches.iter().fold(0.0, |depth, touch| if -touch.clearance > depth { -touch.clearance } else { depth })
}

/// The share of an outline that is in contact, with each touch fading out as its clearance nears `range`.
pub fn contact(touches: &[Touch], range: f64) -> f64 {
    touches.iter().map(|touch| touch.share * (1.0 - touch.clearance.abs() / range).max(0.0)).sum()
}
