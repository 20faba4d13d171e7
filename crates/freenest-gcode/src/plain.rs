//! Sheets of plain parts, whose features are still to be read from their layers.

use crate::{JobPart, Machine, MachiningError, Program, ProgramFault, SheetJob, Verified};
use freenest_drawing::{FeaturedPart, Settings, Unit};
use freenest_geometry::{Part, Pose, Rect, Shape, Text};
use std::collections::HashMap;
use std::sync::Arc;

/// One sheet of plain parts, whose features are read from their layers. Lengths are in mm.
#[derive(Clone, Debug)]
pub struct SheetWork {
    /// The program's name. A number at its end goes into the O number.
    pub name: String,
    /// The parts on it.
    pub parts: Vec<PlacedPart>,
    /// The material.
    pub stock: Shape,
    /// The thickness, which a mill needs.
    pub thickness: Option<f64>,
    /// Clamps and flaws.
    pub keep_out: Vec<Rect>,
    /// Whether the program is written in inches.
    pub inch: bool,
}

/// A part where the nest put it.
#[derive(Clone, Debug)]
pub struct PlacedPart {
    /// The part in its own frame. Copies that share it are planned once.
    pub part: Arc<Part>,
    /// Where it lies.
    pub pose: Pose,
    /// Its label in sheet coordinates, which is engraved if the profile says so.
    pub label: Option<Text>,
}

impl SheetJob {
    /// The same sheet, with its parts' features read from their layers.
    pub fn of_plain(work: &SheetWork, machine: &Machine) -> SheetJob {
        let mut settings = Settings::default();
        settings.rules = machine.layer_rules();
        settings.thickness = work.thickness;
        settings.job_unit = if work.inch { Unit::Inch } else { Unit::Mm };
        let mut sheet = SheetJob::new(&work.name, work.stock.clone());
        sheet.thickness = work.thickness;
        sheet.keep_out = work.keep_out.clone();
        sheet.inch = work.inch;
        let mut known = HashMap::new();
        for placed in &work.parts {
            let read = || Arc::new(FeaturedPart::of_plain(&placed.part, &settings));
            let mut part =
                JobPart::new(known.entry(Arc::as_ptr(&placed.part)).or_insert_with(read).clone(), placed.pose);
            part.label = placed.label.clone();
            sheet.parts.push(part);
        }
        sheet
    }
}

/// Plans, posts and verifies the program for one sheet.
#[deprecated(note = "use `SheetJob::program`; `SheetJob::of_plain` makes one from a `SheetWork`")]
pub fn program(machine: &Machine, sheet: &SheetWork) -> Result<Program, MachiningError> {
    SheetJob::of_plain(sheet, machine).program(machine)
}

/// Reads `text` as the machine's controller would, and checks its moves against the sheet.
#[deprecated(note = "use `SheetJob::verify`; `SheetJob::of_plain` makes one from a `SheetWork`")]
pub fn verify(machine: &Machine, sheet: &SheetWork, text: &str) -> Result<Verified, ProgramFault> {
    SheetJob::of_plain(sheet, machine).verify(machine, text)
}
