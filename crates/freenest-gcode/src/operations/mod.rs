//! Operations: what one tool does to one feature.
//!
//! `features` lists each part's operations. A [`PartOperation`] is planned once, in its part's own frame, and then
//! placed on each copy as one or more [`Operation`]s. Those are put in order, and each then gives its own [`Moves`].

pub mod contour;
mod drill;
mod features;
mod floors;
mod groove;
mod label;
pub mod part;
mod pocket;
pub mod precedence;
pub mod scrap;
mod settings;
mod spot;

pub use settings::{CutSettings, layer_of};

use crate::builder::Builder;
use contour::ContourCut;
use freenest_geometry::Point;
use freenest_machine::MachiningError;
use part::{PartContext, PartCopy};

/// An operation in its part's own frame.
pub trait PartOperation: Send + Sync {
    /// Works out what all copies of the part share. Returns whether there is anything to cut.
    fn plan(&mut self, _part: &mut PartContext) -> Result<bool, MachiningError> {
        Ok(true)
    }

    /// Adds it to the sheet, for one copy.
    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError>;
}

/// An operation on the sheet.
pub struct Operation {
    pub part: usize,
    pub settings: CutSettings,
    pub stage: Stage,
    /// Where it is, for the length of travel.
    pub at: Point,
    /// Its place among the operations of its stage, if that is fixed. Lesser keys come first.
    pub fixed_order: Option<[i64; 2]>,
    /// Whether other operations can start from its depth.
    pub makes_floor: bool,
    pub frees_part: bool,
    /// The indexes of the operations that it must follow.
    pub follows: Vec<usize>,
    pub moves: Box<dyn Moves>,
}

/// The order in which one tool does its operations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Engrave,
    Drill,
    Pocket,
    /// Work that starts from the floor of a pocket.
    OnFloor,
    Hole,
    /// An outline, cut down to its onion skin.
    AboveSkin,
    /// A cut that frees a part, or the slug that one lies in.
    Free,
}

/// An operation's toolpath. It may depend on where the tool comes from, and goes next.
pub trait Moves {
    /// The operation's tool is loaded already.
    fn add_moves(&self, out: &mut Builder, context: &Context) -> Result<(), MachiningError>;
}

pub struct Context<'a> {
    /// All of the sheet's, as tabs and common lines have left them.
    pub contours: &'a [ContourCut],
    /// Where the next operation is.
    pub next: Option<Point>,
}

impl Operation {
    pub fn new(part: usize, settings: CutSettings, stage: Stage, at: Point, moves: impl Moves + 'static) -> Operation {
        Operation {
            part,
            settings,
            stage,
            at,
            fixed_order: None,
            makes_floor: false,
            frees_part: false,
            follows: Vec::new(),
            moves: Box::new(moves),
        }
    }
}
