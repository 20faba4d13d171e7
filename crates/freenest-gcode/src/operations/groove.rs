//! Following a curve without freeing anything: grooves, slits and engraving.

use super::part::{PartContext, PartCopy};
use super::{Context, CutSettings, Moves, PartOperation, Stage};
use crate::builder::Builder;
use crate::paths::{center, offset, unreached};
use crate::{beam, mill};
use freenest_geometry::Contour;
use freenest_machine::MachiningError;
use freenest_machine::process::Process;

/// How the tool lies to the drawn curve.
#[derive(Clone, Copy)]
pub enum Lie {
    Centered,
    /// Centered, at a depth that counts from whatever surface it is on.
    Engraved,
    OnTheRight,
}

pub struct PartGroove {
    curve: Contour,
    lie: Lie,
    settings: CutSettings,
    paths: Vec<Groove>,
}

/// One path of the tool's centre.
pub struct Groove {
    pub path: Contour,
    pub settings: CutSettings,
}

impl PartGroove {
    pub fn new(curve: Contour, lie: Lie, settings: CutSettings) -> PartGroove {
        PartGroove { curve, lie, settings, paths: Vec::new() }
    }
}

impl PartOperation for PartGroove {
    fn plan(&mut self, part: &mut PartContext) -> Result<bool, MachiningError> {
        let curve = &self.curve;
        let mut settings = self.settings;
        let radius = part.machine.tools[settings.tool].radius;
        match self.lie {
            Lie::Engraved => self.paths = part.floors.divide_engraving(curve, radius, settings),
            Lie::Centered => {
                if part.floors.start_path(curve, radius, &mut settings) {
                    self.paths.push(Groove { path: curve.clone(), settings });
                }
            }
            Lie::OnTheRight => {
                if part.floors.start_path(curve, 2.0 * radius, &mut settings) {
                    let paths = offset::tool_paths(radius, |by| curve.offset(by));
                    let unreached = unreached::along(&part.machine.process, curve, &paths, radius);
                    part.warn_of_unreached(unreached, &settings);
                    self.paths = paths.into_iter().map(|path| Groove { path, settings }).collect();
                }
            }
        }
        Ok(!self.paths.is_empty())
    }

    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError> {
        for &Groove { ref path, settings } in &self.paths {
            for path in copy.placed_path(path, &settings) {
                Groove { path, settings }.add_to(copy);
            }
        }
        Ok(())
    }
}

impl Groove {
    /// Its path is on the sheet.
    pub fn add_to(self, copy: &mut PartCopy) {
        copy.add(self.settings, Stage::Engrave, self.path.bbox().center(), self);
    }
}

impl Moves for Groove {
    fn add_moves(&self, out: &mut Builder, _: &Context) -> Result<(), MachiningError> {
        let segments = center::from_nearest(&self.path, out.at);
        match &out.machine.process {
            Process::Mill(_) => mill::follow(out, segments, self.path.closed, &self.settings),
            Process::Beam(beam) => beam::follow(out, beam, segments, self.path.closed, &self.settings),
        }
    }
}
