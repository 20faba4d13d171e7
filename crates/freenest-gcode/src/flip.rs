//! Work on the back of a sheet: it is done first, with holes for pins that hold the sheet in register once it is turned.

use crate::operations::part::{PartCopy, PartPlan};
use crate::{FlipAxis, JobPart, Machine, MachiningError, SheetJob};
use freenest_drawing::box_index::BoxIndex;
use freenest_drawing::{Face, FeaturedPart, Settings};
use freenest_geometry::{Contour, Point, Pose, Rect, Shape, Solid};
use std::collections::HashMap;
use std::sync::Arc;

/// The material left round a register hole, and the steps in which places for one are tried, in mm.
const MIN_WALL: f64 = 1.5;
const STEP: f64 = 2.5;
/// The most places that are tried along each side.
const MAX_STEPS: f64 = 1000.0;
/// The least distance between the outermost holes, as a share of the sheet's shorter side.
const MIN_SPAN: f64 = 0.3;
/// How far the holes are from fitting a sheet that is turned end for end, in mm.
const MIN_ASYMMETRY: f64 = 10.0;
const SAME_PLACE: f64 = 0.01;

/// How a sheet is turned over.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flip {
    /// It runs through the middle of the sheet.
    pub axis: FlipAxis,
    /// The register holes. They are in the same places whichever face is up. A full sheet may have room for none.
    pub holes: Vec<Point>,
}

impl Flip {
    /// About `axis`, on pins at `holes`.
    pub fn new(axis: FlipAxis, holes: Vec<Point>) -> Flip {
        Flip { axis, holes }
    }

    /// What the operator does between the two programs.
    pub fn in_words(&self) -> String {
        self.notes()[1..].join(", ")
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        let way = if self.axis == FlipAxis::X {
            "its lower edge in the picture to the top"
        } else {
            "its left edge in the picture to the right"
        };
        let held = if self.holes.is_empty() { "against the same stops" } else { "on pins in the register holes" };
        ["back face, to be run first", "then turn the sheet over", way, held].map(String::from).to_vec()
    }

    /// From one face's coordinates to the other's.
    pub fn pose(&self, stock: Rect) -> Pose {
        let far = stock.min + stock.max;
        match self.axis {
            FlipAxis::X => Pose { mirror: true, rotation: 0.0, x: 0.0, y: far.y },
            FlipAxis::Y => Pose { mirror: true, rotation: 180.0, x: far.x, y: 0.0 },
        }
    }
}

impl SheetJob {
    /// How to turn it, if `machine` can cut something on the back of its parts. Only a rectangle lies the same either
    /// way up.
    pub fn plan_flip(&self, machine: &Machine) -> Option<Flip> {
        let bbox = self.stock.bbox();
        let is_rectangle = self.stock.area() > bbox.area() * (1.0 - 1e-9);
        if !is_rectangle || !self.parts.iter().any(|placed| machine.works_on(&placed.part, Face::Back)) {
            return None;
        }
        let mut flip = Flip::new(machine.flip_axis, Vec::new());
        // A refusal is reported when the back is planned.
        if !self.turned_over(machine, &flip).cuts_anything(machine).unwrap_or(true) {
            return None;
        }
        flip.holes = self.register_holes(machine, &flip).unwrap_or_default();
        Some(flip)
    }

    /// The work on the back, if it has a [`flip`](SheetJob::flip): the same parts, seen from the other side.
    pub fn back(&self, machine: &Machine) -> Result<Option<SheetJob>, MachiningError> {
        let Some(flip) = &self.flip else { return Ok(None) };
        let over = flip.pose(self.stock.bbox());
        let room = PinRoom::new(self, machine);
        let has_mirror_image =
            |hole: &Point| flip.holes.iter().any(|other| other.distance(over.apply(*hole)) < SAME_PLACE);
        if let Some(hole) = flip.holes.iter().find(|hole| !has_mirror_image(hole)) {
            return Err(MachiningError::refused("the register holes do not fit a flip about this axis", *hole));
        }
        if let Some(hole) = flip.holes.iter().find(|hole| !room.takes_a_pin(**hole, SAME_PLACE)) {
            return Err(MachiningError::refused("a register pin would stand in the way of a cut", *hole));
        }
        Ok(Some(self.turned_over(machine, flip)))
    }

    /// The keep-out zones stay where they are, as clamps do.
    fn turned_over(&self, machine: &Machine, flip: &Flip) -> SheetJob {
        let over = flip.pose(self.stock.bbox());
        let mut turned_parts = HashMap::new();
        let mut parts = self.parts.clone();
        for placed in &mut parts {
            let turned =
                turned_parts.entry(Arc::as_ptr(&placed.part)).or_insert_with(|| Arc::new(placed.part.turned_over()));
            placed.part = turned.clone();
            placed.pose = placed.pose.then(&over);
            placed.label = None;
        }
        let disc = Shape::from(Contour::circle(Point::ZERO, machine.register_diameter() / 2.0));
        let disc = Arc::new(FeaturedPart::of_plain(&disc.into(), &Settings::default()));
        for &hole in &flip.holes {
            let mut register = JobPart::new(disc.clone(), Pose::shift(hole));
            register.is_register = true;
            parts.push(register);
        }
        let stem = self.name.trim_end_matches(|c: char| c.is_ascii_digit());
        let name = format!("{stem}back {}", &self.name[stem.len()..]);
        SheetJob {
            name,
            parts,
            flip: Some(flip.clone()),
            is_back: true,
            shares_cuts: false,
            remnant: None,
            ..self.clone()
        }
    }

    /// Whether any of this back face's work suits a tool, and lies clear of the keep-out zones.
    fn cuts_anything(&self, machine: &Machine) -> Result<bool, MachiningError> {
        let setup = self.setup(machine)?;
        let mut operations = Vec::new();
        for part in (0..self.parts.len()).filter(|&part| machine.works_on(&self.parts[part].part, Face::Top)) {
            let plan = PartPlan::new(machine, &setup, part)?;
            plan.place(PartCopy::new(machine, &setup, part, &mut operations, &mut Vec::new()))?;
            if !operations.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Holes on the axis, or pairs across it, as near the two ends as the parts allow.
    fn register_holes(&self, machine: &Machine, flip: &Flip) -> Option<Vec<Point>> {
        let bbox = self.stock.bbox();
        let over = flip.pose(bbox);
        let room = PinRoom::new(self, machine);
        let (along, length, width) = match flip.axis {
            FlipAxis::X => (Point::new(1.0, 0.0), bbox.width(), bbox.height()),
            FlipAxis::Y => (Point::new(0.0, 1.0), bbox.height(), bbox.width()),
        };
        let steps = |reach: f64| {
            let step = STEP.max(reach / MAX_STEPS);
            (0..=(reach / step) as usize).map(move |done| done as f64 * step)
        };
        let holes_at = |station: f64| {
            let on_axis = bbox.center() + along * (station - length / 2.0);
            let mut places = [0.0]
                .into_iter()
                .chain(steps(width / 2.0).rev().filter(|&aside| aside > 2.0 * machine.register_diameter()));
            let at = places.find_map(|aside| {
                let at = on_axis + along.left() * aside;
                (room.takes_a_pin(at, 0.0) && room.takes_a_pin(over.apply(at), 0.0)).then_some(at)
            })?;
            Some(if at == on_axis { vec![at] } else { vec![at, over.apply(at)] })
        };

        let (first, mut holes) = steps(length).find_map(|station| Some((station, holes_at(station)?)))?;
        let is_asymmetric =
            |station: &f64| *station > first + MIN_ASYMMETRY && (length - station - first).abs() >= MIN_ASYMMETRY;
        holes.extend(steps(length).rev().filter(is_asymmetric).find_map(holes_at).unwrap_or_default());
        let extent = Rect::around(holes.iter().copied());
        (extent.min.distance(extent.max) >= MIN_SPAN * length.min(width)).then_some(holes)
    }
}

/// The part of a sheet that no cut reaches.
struct PinRoom {
    area: Rect,
    solids: Vec<Solid>,
    index: BoxIndex,
    clearance: f64,
}

impl PinRoom {
    fn new(sheet: &SheetJob, machine: &Machine) -> PinRoom {
        let radius = machine.register_diameter() / 2.0;
        let outlines = sheet.parts.iter().map(|placed| placed.part.geometry().shape.outer.placed(&placed.pose));
        let zones = sheet.keep_out.iter().map(|zone| Contour::rectangle(*zone));
        let solids: Vec<Solid> = outlines.chain(zones).map(|outline| Solid::new(&outline.into())).collect();
        let reach = sheet.parts.iter().map(|placed| machine.run_out(&placed.part)).fold(machine.cut_reach(), f64::max);
        let index = solids.iter().map(Solid::bbox).collect();
        PinRoom {
            area: sheet.stock.bbox().grown(-radius - MIN_WALL),
            solids,
            index,
            clearance: reach + radius + MIN_WALL,
        }
    }

    fn takes_a_pin(&self, at: Point, tolerance: f64) -> bool {
        let is_clear = |other: usize| self.solids[other].signed_distance(at) >= self.clearance - tolerance;
        self.area.grown(tolerance).contains(at) && self.index.around(at, self.clearance).all(is_clear)
    }
}
