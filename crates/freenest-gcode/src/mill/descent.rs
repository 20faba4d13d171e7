//! How deep each pass goes, and how the cutter gets down to it.

use crate::builder::Builder;
use freenest_geometry::Segment;
use freenest_machine::tool::Tool;

/// How much rounding may add to a move's drop, in mm. Ramps leave room for it, so that none comes out steeper.
const ROUNDING: f64 = 0.006;
/// The most laps that one descent may take. On a path too short for that, the tool plunges.
pub const MAX_LAPS: f64 = 250.0;

/// The Z of each pass of a tool from `top` to `bottom`.
pub fn levels(tool: &Tool, top: f64, bottom: f64) -> Vec<f64> {
    equal_levels(top, bottom, tool.step_down, tool.first_pass)
}

/// The Z of each of the fewest equal passes. One from the top of the stock goes `first_pass` deep at least.
pub fn equal_levels(top: f64, bottom: f64, step_down: f64, first_pass: f64) -> Vec<f64> {
    let count = ((top - bottom) / step_down - 1e-6).ceil().max(1.0);
    if top == 0.0 && -bottom / count < first_pass && count > 1.0 {
        if -first_pass <= bottom {
            return vec![bottom];
        }
        return [vec![-first_pass], equal_levels(-first_pass, bottom, step_down, 0.0)].concat();
    }
    (1..=count as usize).map(|pass| bottom + (top - bottom) * (1.0 - pass as f64 / count)).collect()
}

/// The most that a ramp may sink along `segment`.
pub fn max_drop(segment: &Segment, slope: f64) -> f64 {
    (segment.length() * slope - ROUNDING).max(0.0)
}

/// The feed on a ramp, at which the tool sinks no faster than it plunges.
pub fn ramp_feed(tool: &Tool, feed: f64) -> f64 {
    match tool.ramp_slope {
        Some(slope) => feed.min((tool.plunge_feed / slope.atan().sin()).round()),
        None => feed,
    }
}

/// Descends to `z` in whole laps of a closed `ramp`, or plunges if the tool does not ramp or has no room to.
pub fn ramp_down(out: &mut Builder, ramp: &[Segment], z: f64, feed: f64) {
    let Some(slope) = out.tool().ramp_slope else { return out.plunge(z) };
    let drops: Vec<f64> = ramp.iter().map(|segment| max_drop(segment, slope)).collect();
    let lap_drop = drops.iter().sum::<f64>();
    let laps = ((out.z - z) / lap_drop).ceil();
    if !(1.0..=MAX_LAPS).contains(&laps) {
        warn_of_plunge(out);
        return out.plunge(z);
    }
    let scale = (out.z - z) / (laps * lap_drop);
    let feed = ramp_feed(out.tool(), feed);
    for _ in 0..laps as usize {
        for (&segment, drop) in ramp.iter().zip(&drops) {
            out.feed(segment, out.z - drop * scale, feed);
        }
    }
    out.z = z;
}

/// If the tool is one that should ramp.
pub fn warn_of_plunge(out: &mut Builder) {
    if out.tool().ramp_slope.is_some() {
        out.warn("plunged", "there is no room to ramp, so the cutter plunges", out.at);
    }
}

/// Out along `segments` and back, far enough to sink by `drop` in one go if they are that long.
pub fn zigzag(segments: &[Segment], drop: f64, slope: f64) -> Vec<Segment> {
    let mut outward = Vec::new();
    let mut remaining = 0.55 * drop / slope + 0.5;
    for segment in segments {
        let length = segment.length();
        outward.push(if length > remaining + 0.5 { segment.slice(0.0, remaining / length) } else { *segment });
        remaining -= length;
        if remaining <= 0.0 {
            break;
        }
    }
    outward.iter().copied().chain(outward.iter().rev().map(Segment::reversed)).collect()
}
