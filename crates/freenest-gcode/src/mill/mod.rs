//! How a rotating cutter makes its cuts: in passes, entering by a plunge, a ramp or a helix.

mod bore;
mod common_line;
mod compensation;
pub mod contour;
mod descent;
mod passes;
pub mod pocket;
mod relief;

use crate::builder::Builder;
use crate::operations::CutSettings;
use crate::paths::center::CenterPath;
use freenest_geometry::{Contour, Segment};
use freenest_machine::MachiningError;
use passes::{MAX_PLUNGE_SIZE, Passes};

/// Cuts along a path that has no tabs. Passes go round a closed one, and to and fro on an open one.
pub fn follow(
    out: &mut Builder,
    mut segments: Vec<Segment>,
    is_closed: bool,
    settings: &CutSettings,
) -> Result<(), MachiningError> {
    out.rapid_to(segments[0].start)?;
    let path = CenterPath::beside_no_wall(&Contour::from_segments(segments.iter().copied(), is_closed));
    let passes =
        Passes { path: &path, top: -settings.floor, bottom: -settings.depth, tab_top: 0.0, feed: settings.feed };
    if path.length() <= MAX_PLUNGE_SIZE {
        passes.peck(out);
    } else if is_closed {
        passes.entering_on_path(out, 0.0);
    } else {
        out.plunge(passes.top);
        for z in descent::levels(out.tool(), passes.top, passes.bottom) {
            let ramp = descent::zigzag(&segments, out.z - z, out.tool().ramp_slope.unwrap_or(1.0));
            descent::ramp_down(out, &ramp, z, settings.feed);
            out.follow(&segments, settings.feed);
            segments = segments.iter().rev().map(Segment::reversed).collect();
        }
    }
    Ok(())
}
