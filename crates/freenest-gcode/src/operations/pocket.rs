//! Clearing an area to a depth, or drilling it if it is a round one of a drill's size.

use super::drill::Drill;
use super::part::{PartContext, PartCopy};
use super::{Context, CutSettings, Moves, PartOperation, Stage};
use crate::PartWarning;
use crate::builder::Builder;
use crate::mill::pocket;
use crate::paths::unreached;
use freenest_geometry::{Contour, Point, Shape};
use freenest_machine::open_pocket::Material;
use freenest_machine::tool::{Tool, ToolShape};
use freenest_machine::wording::length;
use freenest_machine::{Machine, MachiningError};

pub struct Pocket {
    /// Where the tool may clear, which reaches into the waste where the pocket is open.
    pub region: Shape,
    pub settings: CutSettings,
    /// The paths at each distance from the walls, the farthest first.
    pub rings: Vec<Vec<Contour>>,
}

/// A pocket on the sheet.
struct PlacedPocket {
    part: usize,
    pocket: Pocket,
}

impl Pocket {
    pub fn new(region: Shape, settings: CutSettings) -> Pocket {
        Pocket { region, settings, rings: Vec::new() }
    }

    /// A drill's point stops at the drawn depth, so that it cannot break through the other face.
    fn warn_of_point(&self, part: &mut PartContext, drill: &Tool) {
        if drill.tip > 0.0 && !self.settings.is_through {
            let message = format!(
                "a round pocket is drilled, so its full width stops {} above the drawn depth; for a flat floor, name an \
                 end mill in a [[layer]] rule",
                length(drill.tip, part.inch)
            );
            part.warn(PartWarning::new("drill-point", message, self.region.bbox().center()), &self.settings);
        }
    }
}

/// With each pocket that reaches an edge of `part` extended into the waste.
pub fn with_run_outs(machine: &Machine, part: &Material, pockets: Vec<Pocket>) -> Vec<Pocket> {
    let mut extended = Vec::new();
    for pocket in pockets {
        let tool = &machine.tools[pocket.settings.tool];
        if tool.shape == ToolShape::Drill {
            extended.push(pocket);
            continue;
        }
        for region in part.room_to_clear(&pocket.region, tool.radius) {
            extended.push(Pocket::new(region, pocket.settings));
        }
    }
    extended
}

impl PartOperation for Pocket {
    fn plan(&mut self, part: &mut PartContext) -> Result<bool, MachiningError> {
        let PartContext { machine, material, .. } = *part;
        let Some(mill) = machine.process.mill() else { return Ok(false) };
        let tool = &machine.tools[self.settings.tool];
        let radius = tool.radius;
        if !part.floors.start_area(&self.region, radius, &mut self.settings) {
            return Ok(false);
        }
        if tool.shape == ToolShape::Drill {
            self.warn_of_point(part, tool);
            return Ok(true);
        }
        let is_on_the_part = |at: Point| material.contains(at);
        self.rings = pocket::rings(mill, &self.region, radius, &is_on_the_part)?;
        let along_walls = self.rings.last().map_or(&[][..], Vec::as_slice);
        let unreached = unreached::in_pocket(&machine.process, &self.region, along_walls, radius, &is_on_the_part);
        part.warn_of_unreached(unreached, &self.settings);
        Ok(!self.rings.is_empty())
    }

    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError> {
        if copy.machine.tools[self.settings.tool].shape == ToolShape::Drill {
            if let Some(center) = copy.placed_point(self.region.bbox().center(), &self.settings) {
                copy.add(self.settings, Stage::Drill, center, Drill { center, settings: self.settings }).makes_floor =
                    true;
            }
            return Ok(());
        }
        let mut pocket = Pocket::new(self.region.placed(copy.pose), self.settings);
        for paths in &self.rings {
            pocket.rings.push(paths.iter().flat_map(|path| copy.placed_path(path, &self.settings)).collect());
        }
        if pocket.rings.iter().all(Vec::is_empty) {
            return Ok(());
        }
        let center = pocket.region.bbox().center();
        copy.add(self.settings, Stage::Pocket, center, PlacedPocket { part: copy.part, pocket }).makes_floor = true;
        Ok(())
    }
}

impl Moves for PlacedPocket {
    fn add_moves(&self, out: &mut Builder, _: &Context) -> Result<(), MachiningError> {
        let Pocket { region, settings, rings } = &self.pocket;
        pocket::clear(out, self.part, region, rings, settings)
    }
}
