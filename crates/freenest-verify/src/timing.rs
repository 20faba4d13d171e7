//! A program's cycle time, from its feeds and the machine's acceleration.

use crate::read::{Move, Trace};
use freenest_machine::Machine;

/// How far a controller is taken to round a corner, in mm. More makes corners faster.
const CORNER_DEVIATION: f64 = 0.02;

/// A move as the motion planner sees it, in mm and seconds.
struct PlannedMove {
    length: f64,
    top_speed: f64,
    /// The unit direction at its start and its end.
    headings: [[f64; 3]; 2],
    /// The machine stops where either of these changes.
    spindle: f64,
    is_marking: bool,
}

/// What limits the speed along a move.
struct SpeedLimits {
    length: f64,
    top_speed: f64,
    entry_speed: f64,
}

/// With the times of [`move_times`].
pub fn cycle_time(machine: &Machine, trace: &Trace, move_times: &[f64]) -> f64 {
    let changes = trace.tool_changes as f64 * machine.motion.tool_change_seconds;
    let waits = trace.probing_seconds + trace.dwells.iter().map(|dwell| dwell.seconds).sum::<f64>();
    move_times.iter().fold(waits, |total, seconds| total + seconds) + changes
}

/// The seconds that each move takes.
pub fn move_times(machine: &Machine, trace: &Trace) -> Vec<f64> {
    let acceleration = machine.motion.acceleration;
    // A move of no length has none.
    let mut limits: Vec<Option<SpeedLimits>> = Vec::with_capacity(trace.moves.len());
    let mut before = None;
    for step in &trace.moves {
        limits.push(planned_move(step, machine.motion.rapid, acceleration).map(|planned| {
            let entry_speed = before.as_ref().map_or(0.0, |before| corner_speed(before, &planned, acceleration));
            let PlannedMove { length, top_speed, .. } = *before.insert(planned);
            SpeedLimits { length, top_speed, entry_speed }
        }));
    }
    let reachable = |from: f64, length: f64| (from * from + 2.0 * acceleration * length).sqrt();
    let mut exit = 0.0;
    for own in limits.iter_mut().rev().flatten() {
        own.entry_speed = own.entry_speed.min(reachable(exit, own.length));
        exit = own.entry_speed;
    }

    let mut seconds = vec![0.0; trace.moves.len()];
    let mut entry = 0.0;
    for (index, own) in limits.iter().enumerate() {
        let Some(SpeedLimits { length, top_speed, .. }) = *own else { continue };
        let next = limits[index + 1..].iter().flatten().next();
        let exit = next.map_or(0.0, |next| next.entry_speed).min(reachable(entry, length));
        let ends = (entry * entry + exit * exit) / 2.0;
        let peak = (ends + acceleration * length).sqrt().min(top_speed);
        let cruise = length - (peak * peak - ends) / acceleration;
        seconds[index] = (2.0 * peak - entry - exit) / acceleration + cruise / peak;
        entry = exit;
    }
    seconds
}

fn planned_move(step: &Move, rapid: f64, acceleration: f64) -> Option<PlannedMove> {
    let across = step.path.length();
    let rise = step.z[1] - step.z[0];
    let rise = if rise.is_finite() { rise } else { 0.0 };
    let length = across.hypot(rise);
    if length <= 1e-9 {
        return None;
    }
    let heading = |share: f64| {
        let along = step.path.tangent_at(share) * (across / length);
        [along.x, along.y, rise / length]
    };
    let round_bend = step.path.arc().map_or(f64::INFINITY, |arc| (acceleration * arc.radius).sqrt());
    let top_speed = (step.feed.unwrap_or(rapid) / 60.0).min(round_bend);
    Some(PlannedMove {
        length,
        top_speed,
        headings: [heading(0.0), heading(1.0)],
        spindle: step.speed,
        is_marking: step.is_marking,
    })
}

/// The speed at which the machine could take a circle that fits the corner within its deviation.
fn corner_speed(before: &PlannedMove, after: &PlannedMove, acceleration: f64) -> f64 {
    let straightness: f64 = before.headings[1].iter().zip(after.headings[0]).map(|(a, b)| a * b).sum();
    let half_cosine = ((1.0 + straightness.clamp(-1.0, 1.0)) / 2.0).sqrt();
    let speed = (acceleration * CORNER_DEVIATION * half_cosine / (1.0 - half_cosine)).sqrt();
    let stops = before.spindle != after.spindle || before.is_marking != after.is_marking;
    if stops { 0.0 } else { speed.min(before.top_speed).min(after.top_speed) }
}
