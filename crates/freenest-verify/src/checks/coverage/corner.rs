//! Tells the radius that a round cutter leaves in an inside corner from a slot, a notch or a tooth that it has missed.
//!
//! The uncut stretch of an edge is followed both ways to where it is cut. In a corner, that stretch only turns
//! inwards, by less than a half turn. It is no longer than the two tangents of the cutter, which runs along the edge
//! at one end of it at least.

use super::sample::Outcome;
use crate::checks::samples::{EdgeSample, Stations};
use freenest_machine::Machine;

/// The sharpest corner, as the turn of its edge in radians: one of 20 degrees.
const MAX_TURN: f64 = 2.8;
/// How much the edge may turn outwards within a corner, in radians.
const MAX_OUTWARD_TURN: f64 = 0.2;
/// How far each way an uncut stretch is followed, in radii. The sharpest corner takes 11.6 in all.
const MAX_RADII: f64 = 12.0;

/// Where an uncut stretch ends, one way along its edge.
struct End {
    distance: f64,
    /// In radians, on the way there.
    inward_turn: f64,
    outward_turn: f64,
    /// The radius of the tool that runs along the edge there, if one does.
    tangent_radius: Option<f64>,
}

/// If the uncut point at `station` is in a corner, the station at which that ends. `slack` is a length of the edge that
/// may be uncut for another reason. `outcome_at` gives none where the edge need not be cut.
pub fn end_of_corner(
    machine: &Machine,
    stations: &Stations,
    station: f64,
    radius: f64,
    slack: f64,
    outcome_at: &dyn Fn(EdgeSample) -> Option<Outcome>,
) -> Option<f64> {
    let step = (radius / 8.0).clamp(0.02, 0.4);
    let follow = |direction: f64| {
        let mut end = End { distance: 0.0, inward_turn: 0.0, outward_turn: 0.0, tangent_radius: None };
        let mut before = stations.at(station);
        while end.distance <= MAX_RADII * radius + slack {
            end.distance += step;
            let here = stations.at(station + direction * end.distance);
            let turn = before.outward.angle_to(here.outward) * direction;
            let outcome = outcome_at(here);
            end.inward_turn += (-turn).max(0.0);
            if outcome.is_none_or(|outcome| outcome.is_cut_to_tab) {
                // An outside corner within this last step is one that the tool has rolled round.
                if turn < MAX_OUTWARD_TURN {
                    end.tangent_radius =
                        outcome.and_then(|outcome| outcome.tangent_tool).map(|tool| machine.tools[tool].radius);
                }
                return Some(end);
            }
            end.outward_turn += turn.max(0.0);
            before = here;
        }
        None
    };
    let ahead = follow(1.0)?;
    let behind = follow(-1.0)?;
    let radius = ahead.tangent_radius.into_iter().chain(behind.tangent_radius).reduce(f64::max)?;
    let turn = ahead.inward_turn + behind.inward_turn;
    let is_corner = turn <= MAX_TURN
        && ahead.outward_turn + behind.outward_turn <= MAX_OUTWARD_TURN
        && ahead.distance + behind.distance <= 2.0 * (radius * (turn / 2.0).tan() + step) + slack;
    is_corner.then_some(station + ahead.distance)
}
