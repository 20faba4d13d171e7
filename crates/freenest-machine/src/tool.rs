//! Cutters, drills and beams.

use crate::wording::length;

/// The most passes or pecks that one cut may take.
pub const MAX_PASSES: u32 = 1000;

/// The shape that a tool cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ToolShape {
    /// A cylinder with a flat end.
    EndMill,
    /// It cuts only straight down.
    Drill,
    /// A fine point, which is taken as a cylinder and never ramps.
    Engraver,
    /// A kerf right through the stock.
    Beam,
}

/// A tool, with its defaults filled in. Lengths are in mm, and feeds in mm a minute.
#[derive(Clone, Debug)]
pub struct Tool {
    pub number: u32,
    pub name: String,
    pub shape: ToolShape,
    pub radius: f64,
    /// The S word: rpm, or a beam's power.
    pub speed: f64,
    pub feed: f64,
    pub plunge_feed: f64,
    /// That of a finishing pass, if it has one of its own.
    pub finish_feed: Option<f64>,
    /// Whether the profile has a chart that says nothing of it in this stock.
    pub is_uncharted: bool,
    /// The depth of a pass or a peck. It is infinite for a drill that does not peck.
    pub step_down: f64,
    /// The length of a drill's point.
    pub tip: f64,
    /// The least depth of the first pass.
    pub first_pass: f64,
    pub flute_length: f64,
    /// The steepest drop for a length of travel, if it enters by a ramp or a helix.
    pub ramp_slope: Option<f64>,
    /// The numbers by which a program selects it, its length and its radius.
    pub t_word: u32,
    pub h_word: u32,
    pub d_word: u32,
}

impl Tool {
    pub fn describe(&self, inch: bool) -> String {
        let name = &self.name;
        let width = length(2.0 * self.radius, inch);
        match self.shape {
            ToolShape::Beam => format!("{name}, kerf {width}"),
            _ => format!("T{} {name}, {width}, {} rpm", self.number, self.speed),
        }
    }
}
