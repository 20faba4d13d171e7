//! A part's operations: planned once in its own frame, where every path has the material on its left, and then placed
//! on each copy.

use super::contour::ContourPath;
use super::floors::Floors;
use super::label::Label;
use super::{CutSettings, Moves, Operation, PartOperation, Stage, features, layer_of};
use crate::paths::clip::{self, CLIP_STEP};
use crate::paths::offset::in_cutting_direction;
use crate::paths::unreached::{self, Unreached};
use crate::tabs;
use crate::warnings::{self, PartWarning};
use freenest_drawing::FeaturedPart;
use freenest_geometry::{Contour, Point, Pose, Segment, Shape};
use freenest_machine::open_pocket::Material;
use freenest_machine::setup::Setup;
use freenest_machine::{Machine, MachiningError};

/// How much of its gap a nest may lack, in mm.
const NEST_TOLERANCE: f64 = 0.004;

pub struct PartPlan {
    /// The closed cuts through the sheet.
    pub contours: Vec<ContourPath>,
    operations: Vec<Box<dyn PartOperation>>,
    /// Its blind pockets.
    pub recesses: Vec<Recess>,
    /// The part with its kerf, in which no tab can end. It is there only if the profile has tabs or dices.
    pub footprint: Option<Shape>,
    /// At places in the part's own frame.
    warnings: Vec<PartWarning>,
}

pub struct Recess {
    pub region: Shape,
    pub depth: f64,
}

/// What an operation is planned from.
pub struct PartContext<'a> {
    pub machine: &'a Machine,
    pub shape: &'a Shape,
    pub material: &'a Material<'a>,
    pub floors: Floors,
    part: &'a FeaturedPart,
    pub inch: bool,
    warnings: Vec<PartWarning>,
}

impl PartContext<'_> {
    pub fn warn(&mut self, warning: PartWarning, settings: &CutSettings) {
        self.warnings.push(warning.on_layer(layer_of(self.part, settings.feature)));
    }

    pub fn warn_of_unreached(&mut self, places: Vec<Unreached>, settings: &CutSettings) {
        for place in places {
            self.warn(unreached::warning(&self.machine.process, &place, self.inch), settings);
        }
    }
}

impl PartPlan {
    pub fn new(machine: &Machine, setup: &Setup, part: usize) -> Result<PartPlan, MachiningError> {
        let chosen = features::choose(machine, setup, part)?;
        let drawn = &setup.sheet.parts[part].part;
        let shape = &drawn.geometry().shape;
        let material = &Material::new(shape);
        let mut pockets = chosen.pockets;
        let mut floors = Floors::default();
        if !setup.sheet.is_first_release {
            pockets = super::pocket::with_run_outs(machine, material, pockets);
            floors = Floors::new(machine, setup.thickness, &pockets);
        }
        let mut context = PartContext {
            machine,
            shape,
            material,
            floors,
            part: drawn,
            inch: setup.sheet.inch,
            warnings: chosen.warnings,
        };

        let through = super::contour::plan(&mut context, chosen.contours, &setup.occupied_holes[part])?;
        let mut cleared = through.slug_pockets;
        let mut recesses = Vec::new();
        for mut pocket in pockets {
            if pocket.plan(&mut context)? {
                if !pocket.settings.is_through {
                    recesses.push(Recess { region: pocket.region.clone(), depth: pocket.settings.depth });
                }
                cleared.push(pocket);
            }
        }
        let mut operations = Vec::new();
        for mut operation in chosen.holes.into_iter().chain(chosen.along_curves) {
            if operation.plan(&mut context)? {
                operations.push(operation);
            }
        }
        operations.push(Box::new(Label));
        for pocket in cleared {
            operations.push(Box::new(pocket));
        }

        context.warnings.extend(context.floors.warnings(drawn));
        let warnings = warnings::merged(context.warnings);
        let needs_footprint = machine.tabs.is_some() || machine.scrap.dice_size.is_some();
        let footprint = if needs_footprint { tabs::kerf_footprint(machine, shape) } else { None };
        Ok(PartPlan { contours: through.paths, operations, recesses, footprint, warnings })
    }

    /// Adds all but its contours to the sheet.
    pub fn place(&self, mut copy: PartCopy) -> Result<(), MachiningError> {
        for own in &self.warnings {
            let mut placed = own.clone().of_part(copy.part);
            placed.warning.at = own.warning.at.map(|at| copy.pose.apply(at));
            copy.warnings.push(placed);
        }
        for operation in &self.operations {
            operation.place(&mut copy)?;
        }
        Ok(())
    }
}

/// One copy of a part on the sheet, to which operations are added.
pub struct PartCopy<'a> {
    pub machine: &'a Machine,
    pub setup: &'a Setup,
    pub part: usize,
    pub pose: &'a Pose,
    pub warnings: &'a mut Vec<PartWarning>,
    operations: &'a mut Vec<Operation>,
}

impl<'a> PartCopy<'a> {
    pub fn new(
        machine: &'a Machine,
        setup: &'a Setup,
        part: usize,
        operations: &'a mut Vec<Operation>,
        warnings: &'a mut Vec<PartWarning>,
    ) -> PartCopy<'a> {
        PartCopy { machine, setup, part, pose: &setup.sheet.parts[part].pose, warnings, operations }
    }

    pub fn add(
        &mut self,
        settings: CutSettings,
        stage: Stage,
        at: Point,
        moves: impl Moves + 'static,
    ) -> &mut Operation {
        let stage = if settings.floor > 0.0 { Stage::OnFloor } else { stage };
        let index = self.operations.len();
        self.operations.push(Operation::new(self.part, settings, stage, at, moves));
        &mut self.operations[index]
    }

    /// A path of the part on the sheet, in the profile's direction, less what would cut a neighbour.
    pub fn placed_path(&mut self, path: &Contour, settings: &CutSettings) -> Vec<Contour> {
        self.clipped(in_cutting_direction(self.machine, path, self.pose), settings)
    }

    /// A point of the part on the sheet, unless the tool would cut a neighbour there.
    pub fn placed_point(&mut self, at: Point, settings: &CutSettings) -> Option<Point> {
        let at = self.pose.apply(at);
        if self.clipped(Contour::polyline([at, at]), settings).is_empty() { None } else { Some(at) }
    }

    /// What a drawing puts beyond its part stops short of the neighbours. `path` is on the sheet.
    pub fn clipped(&mut self, path: Contour, settings: &CutSettings) -> Vec<Contour> {
        // An open pocket may run out as far as its neighbour's edge, which the nest keeps only so exactly.
        let clearance = (self.machine.tools[settings.tool].radius - NEST_TOLERANCE).max(0.0);
        let is_free = |segment: &Segment| {
            self.setup.is_clear(segment, clearance, Some(self.part))
                && [0.0, 0.5, 1.0].iter().all(|&share| self.setup.is_near_stock(segment.point_at(share), 0.0))
        };
        let kept = clip::keep_where(&path, CLIP_STEP, is_free);
        if kept.first() != Some(&path) {
            let end = kept.first().and_then(|first| first.vertices.last()).unwrap_or(&path.vertices[0]);
            self.warn_of_stop(end.at, 2.0 * clearance + CLIP_STEP, settings);
        }
        kept
    }

    /// For a path that is stopped at `at` by something within `reach`.
    fn warn_of_stop(&mut self, at: Point, reach: f64, settings: &CutSettings) {
        let sheet = &self.setup.sheet;
        let warning = if sheet.is_back && sheet.keep_out.iter().any(|zone| zone.grown(reach).contains(at)) {
            let message = "work on the back is not cut where it lies under a keep-out zone, with the sheet turned over; \
                           move the clamp, or turn the sheet about the other axis";
            PartWarning::new("not-machined", message, at)
        } else {
            let message =
                "a mark runs off its part, and is stopped short of another part or a keep-out zone; widen the gap";
            PartWarning::new("mark-stopped", message, at)
        };
        let layer = layer_of(&sheet.parts[self.part].part, settings.feature);
        self.warnings.push(warning.of_part(self.part).on_layer(layer));
    }
}
