//! The work on one sheet.

use crate::{JobPart, Machine, MachiningError};
use freenest_geometry::{Rect, Shape};
use freenest_machine::setup::{Setup, Sheet};

/// One sheet to be cut, whose parts come with their features. Lengths are in mm.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SheetJob {
    /// The program's name. A number at its end goes into the O number.
    pub name: String,
    /// The parts on it.
    pub parts: Vec<JobPart>,
    /// The material.
    pub stock: Shape,
    /// The thickness, which a mill needs.
    pub thickness: Option<f64>,
    /// Clamps and flaws.
    pub keep_out: Vec<Rect>,
    /// Whether the program is written in inches.
    pub inch: bool,
    /// What the stock is, for the machine's chart and the program's header.
    pub material: Option<String>,
    /// Whether its program was written by the first release. The verifier then asks only what that release planned for,
    /// and gives the rest as [`Verified::lapses`](crate::Verified::lapses).
    pub is_first_release: bool,
    /// Whether the second release wrote it, which knew fewer rules for holding parts.
    #[doc(hidden)]
    pub is_second_release: bool,
    /// Whether one cut serves both parts where two stand one kerf apart.
    pub shares_cuts: bool,
    /// The offcut that is to be kept, which the profile may cut free and will not dice.
    pub remnant: Option<Shape>,
    /// How it has been turned over, if [`SheetJob::back`] has done the work on the other face.
    pub flip: Option<crate::Flip>,
    /// Whether this is that work, which frees nothing.
    pub(crate) is_back: bool,
}

impl SheetJob {
    /// An empty sheet, in mm.
    pub fn new(name: impl Into<String>, stock: Shape) -> SheetJob {
        SheetJob {
            name: name.into(),
            parts: Vec::new(),
            stock,
            thickness: None,
            keep_out: Vec::new(),
            inch: false,
            material: None,
            is_first_release: false,
            is_second_release: false,
            shares_cuts: false,
            remnant: None,
            flip: None,
            is_back: false,
        }
    }

    /// How it lies on the machine.
    pub(crate) fn setup(&self, machine: &Machine) -> Result<Setup, MachiningError> {
        let sheet = Sheet {
            parts: self.parts.clone(),
            stock: self.stock.clone(),
            thickness: self.thickness,
            keep_out: self.keep_out.clone(),
            remnant: self.remnant.clone(),
            inch: self.inch,
            shares_cuts: self.shares_cuts,
            is_flipped: self.flip.is_some(),
            is_back: self.is_back,
            is_first_release: self.is_first_release,
            is_second_release: self.is_second_release,
        };
        Setup::new(machine, sheet)
    }
}
