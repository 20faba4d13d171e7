//! A hole that is only a little wider than its cutter is one helix, with a level lap at the bottom.

use super::descent::{self, MAX_LAPS};
use crate::builder::Builder;
use freenest_geometry::{Rect, Segment};
use freenest_machine::MachiningError;

/// Whether a tool that goes round a path within `bbox` also clears all that is inside it.
pub fn is_tight(bbox: Rect, radius: f64) -> bool {
    bbox.width().max(bbox.height()) <= 2.0 * radius
}

/// Cuts from `top` to `bottom` round a closed `lap`. Returns false, with no move made, if the tool does not ramp or
/// the lap is too short for that.
pub fn helix(out: &mut Builder, lap: &[Segment], top: f64, bottom: f64, feed: f64) -> Result<bool, MachiningError> {
    let tool = out.tool();
    let Some(slope) = tool.ramp_slope else { return Ok(false) };
    let lap_drop: f64 = lap.iter().map(|segment| descent::max_drop(segment, slope)).sum();
    if top <= bottom || top - bottom > MAX_LAPS * lap_drop {
        return Ok(false);
    }
    out.rapid_to(lap[0].start)?;
    out.plunge(top);
    // A hair under the most that a lap can sink, so that rounding never makes two laps of one.
    for z in descent::equal_levels(top, bottom, tool.step_down.min(0.9999 * lap_drop), 0.0) {
        descent::ramp_down(out, lap, z, feed);
    }
    out.follow(lap, feed);
    Ok(true)
}
