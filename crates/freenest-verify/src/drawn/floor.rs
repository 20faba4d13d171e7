//! The surface that a feature starts from: the top of the stock, or the floor of a pocket.
//!
//! A round cutter leaves material in a pocket's corners, and a plan may step between the two surfaces a little way
//! from a wall. So there are two answers: the deepest floor that may lie at a point, and the deepest that must.

use super::{DrawnPart, Pocket};
use freenest_geometry::{Point, Rect};
use freenest_machine::Machine;
use freenest_machine::setup::Setup;

/// How far a feature may overlap a wall and still start from the floor, in mm.
const WALL_TOLERANCE: f64 = 0.05;
/// How far from a wall, beyond its tool's radius, engraving must have stepped down to the floor, in mm.
const STEP_DISTANCE: f64 = 0.35;

/// The depths between which the surface lies.
#[derive(Clone, Copy)]
pub struct Surface {
    pub shallowest: f64,
    pub deepest: f64,
}

impl DrawnPart {
    /// The depth of the deepest floor that may lie under a tool of `radius` at `at`, other than one at `own_depth`.
    pub fn deepest_floor(
        &self,
        machine: &Machine,
        setup: &Setup,
        at: Point,
        radius: f64,
        own_depth: Option<f64>,
    ) -> f64 {
        let mut deepest = 0.0;
        for pocket in self.floors(setup) {
            let depth = pocket.target.depth;
            // An open pocket runs out into the waste by a cutter's width at most.
            let reach = WALL_TOLERANCE + 2.0 * pocket.target.max_radius(machine);
            if depth > deepest
                && Some(depth) != own_depth
                && pocket.area.bbox().grown(reach).contains(at)
                && pocket.area.signed_distance(at) < reach
                && pocket.clearance(at) >= radius - WALL_TOLERANCE
            {
                deepest = depth;
            }
        }
        deepest
    }

    /// Under an engraver of `radius` at `at`, on the part with this index.
    pub fn surface(&self, machine: &Machine, setup: &Setup, part: usize, at: Point, radius: f64) -> Surface {
        let deepest = self.deepest_floor(machine, setup, at, radius, None);
        let mut shallowest = 0.0;
        if deepest > 0.0 && setup.solids[part].signed_distance(at) < -radius - STEP_DISTANCE {
            for pocket in self.floors(setup) {
                let cutter_radius = pocket.target.max_radius(machine);
                if pocket.target.depth > shallowest && is_cleared(pocket, cutter_radius, at, radius + STEP_DISTANCE) {
                    shallowest = pocket.target.depth;
                }
            }
        }
        Surface { shallowest, deepest }
    }

    /// The first release started everything from the top.
    fn floors(&self, setup: &Setup) -> impl Iterator<Item = &Pocket> {
        let pockets = if setup.sheet.is_first_release { &[][..] } else { &self.pockets };
        pockets.iter().filter(|pocket| !pocket.target.is_through)
    }
}

/// Whether the pocket's cutter fits in a place from which it covers all within `reach` of `at`.
fn is_cleared(pocket: &Pocket, cutter_radius: f64, at: Point, reach: f64) -> bool {
    if !pocket.area.contains(at) {
        return false;
    }
    let clearance = pocket.clearance(at);
    let needed = cutter_radius + WALL_TOLERANCE;
    if clearance < reach || clearance >= needed {
        return clearance >= reach;
    }
    let near = pocket.walls().edges_in(Rect::around([at]).grown(needed)).map(|wall| wall.nearest_point(at));
    let Some(wall) = near.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))) else { return false };
    pocket.clearance(wall + (at - wall).unit() * needed) >= needed - WALL_TOLERANCE / 5.0
}

impl Surface {
    /// How deep engraving of `depth` goes from the top of the stock, where the surface is `floor` down.
    pub fn engraved_depth(floor: f64, depth: f64, thickness: f64) -> f64 {
        // A depth that reaches under the floor is measured from the top. No other takes over half of what is left.
        if depth > floor { depth } else { (floor + depth).min((floor + thickness) / 2.0) }
    }
}
