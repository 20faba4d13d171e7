//! Clearing an area to a depth.

use super::part::{PartContext, PartCopy};
use super::{Context, CutSettings, Moves, PartOperation, Stage};
use crate::builder::Builder;
use crate::mill::{open_pocket, pocket};
use crate::paths::unreached;
use freenest_geometry::{Contour, EdgeIndex, Point, Shape};
use freenest_machine::{Machine, MachiningError};

/// What an open pocket leaves standing within this many mm of the part's edge is waste.
const WASTE_DISTANCE: f64 = 0.05;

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
}

/// With each pocket that reaches an edge of `part` extended into the waste.
pub fn with_run_outs(machine: &Machine, part: &Shape, pockets: Vec<Pocket>) -> Vec<Pocket> {
    if pockets.is_empty() {
        return pockets;
    }
    let edges = EdgeIndex::new(part.contours());
    let mut extended = Vec::new();
    for pocket in pockets {
        let radius = machine.tools[pocket.settings.tool].radius;
        if open_pocket::is_open(&pocket.region, part, &edges, radius) {
            for region in open_pocket::with_run_out(&pocket.region, part, radius) {
                extended.push(Pocket::new(region, pocket.settings));
            }
        } else {
            extended.push(pocket);
        }
    }
    extended
}

impl PartOperation for Pocket {
    fn plan(&mut self, part: &mut PartContext) -> Result<bool, MachiningError> {
        let PartContext { machine, shape, .. } = *part;
        let Some(mill) = machine.process.mill() else { return Ok(false) };
        let radius = machine.tools[self.settings.tool].radius;
        if !part.floors.start_area(&self.region, radius, &mut self.settings) {
            return Ok(false);
        }
        let is_on_the_part =
            |at: Point| shape.contains(at) && shape.contours().all(|edge| edge.distance_to(at) > WASTE_DISTANCE);
        self.rings = pocket::rings(mill, &self.region, radius, &is_on_the_part)?;
        match self.rings.last() {
            Some(paths) => {
                for wall in self.region.contours() {
                    part.unreached.extend(unreached::along(&machine.process, wall, paths, radius, &is_on_the_part));
                }
            }
            None => part.unreached.push(unreached::whole(&self.region.outer, radius)),
        }
        Ok(true)
    }

    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError> {
        let mut pocket = Pocket::new(self.region.placed(copy.pose), self.settings);
        for paths in &self.rings {
            pocket.rings.push(paths.iter().flat_map(|path| copy.placed_path(path, self.settings.tool)).collect());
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
