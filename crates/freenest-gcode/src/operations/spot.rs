//! Marking the centre of a hole with a plasma table, for it to be drilled later.

use super::part::PartCopy;
use super::{Context, CutSettings, Moves, PartOperation, Stage};
use crate::beam;
use crate::builder::Builder;
use crate::toolpath::Marker;
use freenest_geometry::{Contour, Point, Segment};
use freenest_machine::rules::Circle;
use freenest_machine::{Machine, MachiningError};

/// How far the head moves while it spots, in mm. A controller fires only along a move.
const SPOT_LENGTH: f64 = 0.01;

pub struct Spot {
    center: Point,
    settings: CutSettings,
}

impl Spot {
    /// If the hole is round, and too small for the profile to cut.
    pub fn for_through_hole(machine: &Machine, hole: &Contour) -> Option<Spot> {
        Spot::if_narrower(machine, hole, machine.process.beam()?.max_spotted_hole)
    }

    /// If the hole is round, and the profile spots at all.
    pub fn for_blind_hole(machine: &Machine, hole: &Contour) -> Option<Spot> {
        Spot::if_narrower(machine, hole, f64::INFINITY)
    }

    fn if_narrower(machine: &Machine, hole: &Contour, max_diameter: f64) -> Option<Spot> {
        if machine.process.beam()?.max_spotted_hole == 0.0 {
            return None;
        }
        let Circle { center, radius } = Circle::of(hole)?;
        let settings =
            CutSettings { marker: Some(Marker::Spot), ..CutSettings::new(machine, machine.main_tool, 0.0, false) };
        (2.0 * radius < max_diameter).then_some(Spot { center, settings })
    }
}

impl PartOperation for Spot {
    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError> {
        if let Some(center) = copy.placed_point(self.center, &self.settings) {
            copy.add(self.settings, Stage::Drill, center, Spot { center, ..*self });
        }
        Ok(())
    }
}

impl Moves for Spot {
    fn add_moves(&self, out: &mut Builder, _: &Context) -> Result<(), MachiningError> {
        let path = Contour::polyline([self.center, self.center + Point::new(SPOT_LENGTH, 0.0)]);
        let Some(beam) = out.machine.process.beam() else { return Ok(()) };
        beam::follow(out, beam, path.segments().collect::<Vec<Segment>>(), false, &self.settings)
    }
}
