//! A program's cycle time, from its feeds and the machine's acceleration.

use crate::read::{Move, Trace};
use freenest_machine::Machine;

/// How far a controller is taken to round a corner, in mm. More makes corners faster.
const CORNER_DEVIATION: f64 = 0.02;

/// A move as the motion planner sees it, in mm and seconds.
struct PlannedMove {
    /// Its index among the moves.
    step: usize,
    length: f64,
    top_speed: f64,
    /// The unit direction at its start and its end.
    headings: [[f64; 3]; 2],
    /// The machine stops where either of these changes.
    spindle: f64,
    is_marking: bool,
}

pub fn cycle_time(machine: &Machine, trace: &Trace) -> f64 {
    let changes = trace.tool_changes as f64 * machine.motion.tool_change_seconds;
    let waits = trace.probing_seconds + trace.dwells.iter().map(|dwell| dwell.seconds).sum::<f64>();
    move_times(machine, trace).iter().fold(waits, |total, seconds| total + seconds) + changes
}

/// The seconds that each move takes.
pub fn move_times(machine: &Machine, trace: &Trace) -> Vec<f64> {
    let acceleration = machine.motion.acceleration;
    let mut moves = Vec::new();
    for (index, step) in trace.moves.iter().enumerate() {
        moves.extend(planned_move(index, step, machine.motion.rapid, acceleration));
    }
    let corners = moves.windows(2).map(|pair| corner_speed(&pair[0], &pair[1], acceleration));
    let mut speeds: Vec<f64> = [0.0].into_iter().chain(corners).chain([0.0]).collect();
    let reachable = |from: f64, planned: &PlannedMove| (from * from + 2.0 * acceleration * planned.length).sqrt();
    for (index, planned) in moves.iter().enumerate().rev() {
        speeds[index] = speeds[index].min(reachable(speeds[index + 1], planned));
    }
    let mut seconds = vec![0.0; trace.moves.len()];
    for (index, planned) in moves.iter().enumerate() {
        speeds[index + 1] = speeds[index + 1].min(reachable(speeds[index], planned));
        let entry = speeds[index];
        let exit = speeds[index + 1];
        let ends = (entry * entry + exit * exit) / 2.0;
        let peak = (ends + acceleration * planned.length).sqrt().min(planned.top_speed);
        let cruise = planned.length - (peak * peak - ends) / acceleration;
        seconds[planned.step] = (2.0 * peak - entry - exit) / acceleration + cruise / peak;
    }
    seconds
}

fn planned_move(index: usize, step: &Move, rapid: f64, acceleration: f64) -> Option<PlannedMove> {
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
        step: index,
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
