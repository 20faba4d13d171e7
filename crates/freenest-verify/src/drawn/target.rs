//! How deep, and with what, a feature must be cut.

use freenest_machine::process::Process;
use freenest_machine::rules::Overrides;
use freenest_machine::setup::Setup;
use freenest_machine::tool::{Tool, ToolShape};
use freenest_machine::wording::length;
use freenest_machine::{Machine, ProgramFault};

/// The least depth that is a cut, in mm.
const MIN_DEPTH: f64 = 0.005;

#[derive(Clone, Copy)]
pub struct Target {
    /// The index of the tool that the profile names for it, or else of the usual one.
    pub tool: usize,
    /// Whether no other tool may cut it.
    pub is_tool_fixed: bool,
    /// Down from the top of the stock. It is 0 for a beam.
    pub depth: f64,
    /// The profile's, in place of the tool's.
    pub feed: Option<f64>,
    /// A beam's S word. A scribe or a spot has no power.
    pub power: f64,
    pub is_through: bool,
}

impl Target {
    /// With no `blind_depth`, a mill goes through. The error is work that no program could do.
    pub fn new(
        machine: &Machine,
        setup: &Setup,
        layer: &str,
        overrides: Overrides,
        blind_depth: Option<f64>,
        is_engraving: bool,
    ) -> Result<Target, ProgramFault> {
        let engraver = if is_engraving { machine.engraver() } else { None };
        let tool = overrides.tool.or(engraver).unwrap_or(machine.main_tool);
        let mut target = Target {
            tool,
            is_tool_fixed: overrides.tool.is_some(),
            depth: 0.0,
            feed: overrides.feed,
            power: 0.0,
            is_through: !is_engraving,
        };
        match &machine.process {
            Process::Mill(mill) => {
                target.depth = blind_depth.unwrap_or(setup.thickness + mill.breakthrough);
                target.is_through = blind_depth.is_none();
                if !target.is_through && !(MIN_DEPTH..setup.thickness).contains(&target.depth) {
                    let [depth, thickness] = [target.depth, setup.thickness].map(|mm| length(mm, setup.sheet.inch));
                    let message =
                        format!("layer {layer} asks for a depth of {depth}, but the stock is {thickness} thick");
                    return Err(ProgramFault::new(1, message, None));
                }
            }
            Process::Beam(beam) if is_engraving && beam.has_marker => {}
            Process::Beam(_) => target.power = overrides.power.unwrap_or(machine.tools[tool].speed),
        }
        Ok(target)
    }

    pub fn of_register_hole(machine: &Machine, setup: &Setup) -> Target {
        let tool = machine.register_tool;
        let depth = machine.register_depth(setup.thickness) - machine.tools[tool].tip;
        Target { tool, is_tool_fixed: true, depth, feed: None, power: 0.0, is_through: true }
    }

    pub fn of_spot(machine: &Machine) -> Target {
        Target { tool: machine.main_tool, is_tool_fixed: true, depth: 0.0, feed: None, power: 0.0, is_through: false }
    }

    /// For a feature that is as wide as its tool.
    pub fn with_its_tool_fixed(self) -> Target {
        Target { is_tool_fixed: true, ..self }
    }

    pub fn allows(&self, tool: usize) -> bool {
        !self.is_tool_fixed || tool == self.tool
    }

    /// How deep a tool's point may go. In a through hole, all of the point must pass out of the stock.
    pub fn depth_for(&self, tool: &Tool) -> f64 {
        if self.is_through { self.depth + tool.tip } else { self.depth }
    }

    /// That of the widest end mill that may cut it.
    pub fn max_radius(&self, machine: &Machine) -> f64 {
        let allowed = machine
            .tools
            .iter()
            .enumerate()
            .filter(|&(index, tool)| self.allows(index) && tool.shape == ToolShape::EndMill);
        allowed.map(|(_, tool)| tool.radius).fold(machine.tools[self.tool].radius, f64::max)
    }
}
