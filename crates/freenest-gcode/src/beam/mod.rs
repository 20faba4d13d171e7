//! How a laser or a plasma torch makes its cuts: it pierces, and follows a path with the beam on.

mod common_line;
pub mod contour;

use crate::builder::Builder;
use crate::operations::CutSettings;
use crate::toolpath::Step;
use freenest_geometry::Segment;
use freenest_machine::MachiningError;
use freenest_machine::process::Beam;

/// Cuts or marks along a path, with no lead. Passes go round a closed one, and to and fro on an open one.
pub fn follow(
    out: &mut Builder,
    beam: &Beam,
    mut segments: Vec<Segment>,
    is_closed: bool,
    settings: &CutSettings,
) -> Result<(), MachiningError> {
    out.rapid_to(segments[0].start)?;
    pierce(out, beam, settings);
    for _ in 0..if settings.is_through { beam.passes } else { 1 } {
        out.follow(&segments, settings.feed);
        if !is_closed {
            segments = segments.iter().rev().map(Segment::reversed).collect();
        }
    }
    out.steps.push(Step::BeamOff);
    Ok(())
}

/// Turns the beam or the marker on where the head stands, and brings the head to its cutting height.
fn pierce(out: &mut Builder, beam: &Beam, settings: &CutSettings) {
    if beam.touch_off.is_some() {
        out.steps.push(Step::TouchOff);
    }
    let pierce_height = if settings.is_through { beam.pierce_height } else { None };
    if let Some(height) = pierce_height.or(beam.cut_height) {
        out.rapid_z(height);
    }
    out.steps.push(match settings.marker {
        Some(marker) => Step::MarkerOn(marker),
        None => Step::BeamOn { power: settings.power.unwrap_or(out.tool().speed) },
    });
    if settings.is_through && beam.pierce_delay > 0.0 {
        out.steps.push(Step::Dwell(beam.pierce_delay));
    }
    if let Some(height) = beam.cut_height {
        out.feed(Segment::line(out.at, out.at), height, settings.feed);
    }
}
