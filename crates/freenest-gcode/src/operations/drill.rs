//! Drilling a hole.

use super::part::{PartContext, PartCopy};
use super::{Context, CutSettings, Moves, PartOperation, Stage};
use crate::builder::Builder;
use crate::toolpath::{DrillCycle, Step};
use freenest_geometry::{Contour, Point};
use freenest_machine::setup::Setup;
use freenest_machine::{Machine, MachiningError};

pub struct Drill {
    pub center: Point,
    pub settings: CutSettings,
}

impl Drill {
    /// For a pin that holds a turned sheet in register.
    pub fn register_hole(machine: &Machine, setup: &Setup) -> Drill {
        let depth = machine.register_depth(setup.thickness);
        Drill { center: Point::ZERO, settings: CutSettings::new(machine, machine.register_tool, depth, true) }
    }
}

impl PartOperation for Drill {
    fn plan(&mut self, part: &mut PartContext) -> Result<bool, MachiningError> {
        let radius = part.machine.tools[self.settings.tool].radius;
        Ok(part.floors.start_path(&Contour::polyline([self.center; 2]), radius, &mut self.settings))
    }

    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError> {
        if let Some(center) = copy.placed_point(self.center, &self.settings) {
            copy.add(self.settings, Stage::Drill, center, Drill { center, ..*self });
        }
        Ok(())
    }
}

impl Moves for Drill {
    fn add_moves(&self, out: &mut Builder, _: &Context) -> Result<(), MachiningError> {
        out.rapid_to(self.center)?;
        let CutSettings { floor, depth, feed, .. } = self.settings;
        let tool = out.tool();
        out.steps.push(Step::Drill(DrillCycle {
            clear: out.machine.motion.approach_z,
            top: -floor,
            bottom: -depth,
            peck: tool.step_down,
            // The tool's usual feed is for cutting sideways.
            feed: if feed == tool.feed { tool.plunge_feed } else { feed },
        }));
        Ok(())
    }
}
