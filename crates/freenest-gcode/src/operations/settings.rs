//! The tool, depth and feed of an operation.

use crate::toolpath::Marker;
use freenest_drawing::FeaturedPart;
use freenest_machine::process::Process;
use freenest_machine::rules::Overrides;
use freenest_machine::setup::Setup;
use freenest_machine::tool::{MAX_PASSES, Tool};
use freenest_machine::wording::length;
use freenest_machine::{Machine, MachiningError};

/// The least depth that is a cut, in mm.
const MIN_DEPTH: f64 = 0.005;

#[derive(Clone, Copy, Debug)]
pub struct CutSettings {
    /// The tool's index.
    pub tool: usize,
    /// Down from the top of the stock. It is 0 for a beam.
    pub depth: f64,
    /// Down to the floor of the pocket that it starts from, or 0.
    pub floor: f64,
    pub feed: f64,
    /// A beam's power, in place of the profile's.
    pub power: Option<f64>,
    /// What marks the plate, in place of the beam.
    pub marker: Option<Marker>,
    pub is_through: bool,
    /// What it makes, as an index among its part's distinct features.
    pub feature: Option<usize>,
}

/// The layer of a [`CutSettings::feature`].
pub fn layer_of(part: &FeaturedPart, feature: Option<usize>) -> Option<&str> {
    Some(&part.distinct().get(feature?)?.pen.style.layer)
}

/// What a feature asks for.
pub struct Request<'a> {
    /// For messages.
    pub layer: &'a str,
    /// As [`CutSettings::feature`].
    pub feature: Option<usize>,
    /// With no tool named here, it takes the engraver or the main tool.
    pub overrides: Overrides,
    /// Without one, a mill goes through.
    pub blind_depth: Option<f64>,
    pub is_engraving: bool,
}

impl CutSettings {
    /// From the top of the stock, with the tool's usual feed.
    pub fn new(machine: &Machine, tool: usize, depth: f64, is_through: bool) -> CutSettings {
        let feed = machine.tools[tool].feed;
        CutSettings { tool, depth, floor: 0.0, feed, power: None, marker: None, is_through, feature: None }
    }
}

impl Request<'_> {
    pub fn settings(&self, machine: &Machine, setup: &Setup) -> Result<CutSettings, MachiningError> {
        let engraver = if self.is_engraving { machine.engraver() } else { None };
        let tool = self.overrides.tool.or(engraver).unwrap_or(machine.main_tool);
        let usual = match &machine.process {
            Process::Mill(mill) => {
                let depth = self.blind_depth.unwrap_or(setup.thickness + mill.breakthrough + machine.tools[tool].tip);
                self.check_depth(setup, &machine.tools[tool], depth)?;
                CutSettings::new(machine, tool, depth, self.blind_depth.is_none())
            }
            Process::Beam(beam) => CutSettings {
                power: self.overrides.power,
                marker: (self.is_engraving && beam.has_marker).then_some(Marker::Scribe),
                ..CutSettings::new(machine, tool, 0.0, !self.is_engraving)
            },
        };
        Ok(CutSettings { feed: self.overrides.feed.unwrap_or(usual.feed), feature: self.feature, ..usual })
    }

    fn check_depth(&self, setup: &Setup, tool: &Tool, depth: f64) -> Result<(), MachiningError> {
        let show = |mm: f64| length(mm, setup.sheet.inch);
        let message = if self.blind_depth.is_some() && (depth >= setup.thickness || depth < MIN_DEPTH) {
            format!(
                "layer {} asks for a depth of {} in stock {} thick; correct the layer or the thickness",
                self.layer,
                show(depth),
                show(setup.thickness)
            )
        } else if depth > tool.flute_length {
            format!(
                "layer {} is cut {} deep, but the flutes of tool {} are {} long; use a longer tool, and give its `flute_length`",
                self.layer,
                show(depth),
                tool.number,
                show(tool.flute_length)
            )
        } else if depth / tool.step_down > f64::from(MAX_PASSES) {
            format!(
                "a depth of {} in steps of {} is over the limit of {MAX_PASSES} passes; raise the `step_down` or \
                 `peck` of tool {}",
                show(depth),
                show(tool.step_down),
                tool.number
            )
        } else {
            return Ok(());
        };
        Err(MachiningError::refused(message, None))
    }
}
