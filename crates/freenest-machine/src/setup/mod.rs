//! A sheet as it is set up on the machine: its stock, parts and clamps, in the program's coordinates.

mod sheet;
mod zero;

pub use sheet::{JobPart, Sheet};
pub use zero::WorkZero;

use crate::wording::length;
use crate::{Machine, MachiningError};
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Contour, Point, Pose, Rect, Segment, Shape, Solid};
use rayon::prelude::*;

/// The farthest that anything may lie from the origin, in mm.
pub const MAX_COORDINATE: f64 = 1e7;
/// How much of its gap a nest may lack, in mm.
pub const GAP_TOLERANCE: f64 = 0.01;
/// In mm.
const MAX_THICKNESS: f64 = 1000.0;
/// How far beyond the reach of a contour's cut the tool may be off the stock, in mm.
const OFF_STOCK: f64 = 1.0;

pub struct Setup {
    pub sheet: Sheet,
    pub zero: WorkZero,
    pub stock: Solid,
    /// The thickness, or 0 where the machine needs none.
    pub thickness: f64,
    /// Each part, where it lies.
    pub shapes: Vec<Shape>,
    /// The parts, then the keep-out zones.
    pub solids: Vec<Solid>,
    /// Of the solids.
    pub index: BoxIndex,
    /// For each part, the indexes among its contours of the holes that hold other parts.
    pub occupied_holes: Vec<Vec<usize>>,
    /// For each part, whether it needs neither tabs nor a skin.
    pub is_held_by_table: Vec<bool>,
    /// The machine's `cut_reach`.
    cut_reach: f64,
}

impl Setup {
    /// `sheet` is in its own coordinates.
    pub fn new(machine: &Machine, mut sheet: Sheet) -> Result<Setup, MachiningError> {
        let zero = WorkZero::new(machine, &sheet);
        if zero.pose != Pose::default() {
            sheet.move_by(&zero.pose);
        }
        for zone in &mut sheet.keep_out {
            *zone = Rect::around([zone.min, zone.max]);
        }
        let thickness = thickness(machine, &sheet)?;
        let shapes: Vec<Shape> =
            sheet.parts.par_iter().map(|placed| placed.part.geometry().shape.placed(&placed.pose)).collect();
        let zones: Vec<Shape> = sheet.keep_out.iter().map(|&zone| Contour::rectangle(zone).into()).collect();
        if !shapes.iter().chain(&zones).chain([&sheet.stock]).flat_map(Shape::contours).all(is_machinable) {
            let message = format!("a contour is empty or lies beyond {}", length(MAX_COORDINATE, sheet.inch));
            return Err(MachiningError::refused(message, None));
        }
        check_travel(machine, &sheet)?;

        let solids: Vec<Solid> = shapes.par_iter().chain(&zones).map(Solid::new).collect();
        let mut setup = Setup {
            stock: Solid::new(&sheet.stock),
            index: solids.iter().map(Solid::bbox).collect(),
            occupied_holes: Vec::new(),
            is_held_by_table: shapes.par_iter().map(|shape| is_held_by_table(machine, &sheet, shape)).collect(),
            cut_reach: machine.cut_reach(),
            sheet,
            zero,
            thickness,
            shapes,
            solids,
        };
        setup.occupied_holes =
            (0..setup.shapes.len()).into_par_iter().map(|part| setup.holes_with_parts(part)).collect();
        Ok(setup)
    }

    /// The parts, other than `host`, that lie inside a closed curve which crosses none of them.
    pub fn parts_inside<'a>(&'a self, curve: &'a Contour, host: Option<usize>) -> impl Iterator<Item = usize> + 'a {
        let bbox = curve.bbox().grown(GAP_TOLERANCE);
        self.index.meeting(bbox).filter(move |&other| {
            Some(other) != host
                && other < self.shapes.len()
                && bbox.contains_rect(self.solids[other].bbox())
                && curve.contains(self.shapes[other].outer.vertices[0].at)
        })
    }

    /// Whether a tool of `radius` that follows `path` stays out of every keep-out zone and every part but `own`.
    pub fn is_clear(&self, path: &Segment, radius: f64, own: Option<usize>) -> bool {
        let swept = path.bbox().grown(radius);
        self.index.meeting(swept).filter(|&other| Some(other) != own).all(|other| {
            let solid = &self.solids[other];
            let is_far = |edge: &Segment| path.distance_to_segment(edge).0 >= radius;
            solid.edges_in(swept).all(is_far) && !solid.contains(path.point_at(0.5))
        })
    }

    /// Whether a cut at `at` is on the stock, or no farther off it than the cuts round a part at its edge.
    pub fn is_near_stock(&self, at: Point, radius: f64) -> bool {
        self.stock.contains(at) || self.stock.edges().passes_within(at, self.cut_reach + radius + OFF_STOCK)
    }

    fn holes_with_parts(&self, part: usize) -> Vec<usize> {
        let mut found = Vec::new();
        for (index, hole) in self.shapes[part].contours().enumerate().skip(1) {
            if self.parts_inside(hole, Some(part)).next().is_some() {
                found.push(index);
            }
        }
        found
    }
}

/// Whether a contour has a length, and lies where a program can reach.
pub fn is_machinable(contour: &Contour) -> bool {
    let is_near = |at: Point| at.x.abs() <= MAX_COORDINATE && at.y.abs() <= MAX_COORDINATE;
    let is_finite = contour.vertices.iter().all(|vertex| is_near(vertex.at) && vertex.bulge.is_finite());
    contour.vertices.len() > 1 && is_finite && contour.bbox().corners().into_iter().all(is_near)
}

/// A part's width is that of the largest circle within it, which may cover holes too small to let the vacuum out.
fn is_held_by_table(machine: &Machine, sheet: &Sheet, part: &Shape) -> bool {
    let Some(vacuum) = machine.vacuum.filter(|vacuum| part.area() >= vacuum.min_area) else { return false };
    let radius = vacuum.min_width / 2.0 - GAP_TOLERANCE;
    if radius <= 0.0 || sheet.is_earlier_release() {
        return true;
    }
    let is_large = |hole: &&Contour| hole.signed_area().abs() > radius * radius;
    !Shape::new(part.outer.clone(), part.holes.iter().filter(is_large).cloned().collect()).offset(-radius).is_empty()
}

fn thickness(machine: &Machine, sheet: &Sheet) -> Result<f64, MachiningError> {
    if !machine.needs_thickness() {
        return Ok(0.0);
    }
    match sheet.thickness {
        Some(thickness) if (0.01..=MAX_THICKNESS).contains(&thickness) => Ok(thickness),
        _ => {
            let message = format!("give the stock a `thickness` above 0, up to {}", length(MAX_THICKNESS, sheet.inch));
            Err(MachiningError::refused(message, None))
        }
    }
}

fn check_travel(machine: &Machine, sheet: &Sheet) -> Result<(), MachiningError> {
    let Some(travel) = machine.motion.travel else { return Ok(()) };
    let size = sheet.stock.bbox().max - sheet.stock.bbox().min;
    if size.x <= travel.x + 1e-6 && size.y <= travel.y + 1e-6 {
        return Ok(());
    }
    let [width, height, x, y] = [size.x, size.y, travel.x, travel.y].map(|mm| length(mm, sheet.inch));
    let message = format!(
        "the sheet is {width} by {height}, beyond the machine's travel of {x} by {y}; use smaller stock, or correct \
         `motion.travel`"
    );
    Err(MachiningError::refused(message, None))
}
