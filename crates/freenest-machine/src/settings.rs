//! The settings that every process has. Lengths are in mm, and heights are from the top of the stock.

use freenest_geometry::Point;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where the operator sets the work zero.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// Which corner of the stock is X0 Y0.
    pub is_right: bool,
    pub is_upper: bool,
    /// Whether the stock is loaded with its X side along the machine's Y.
    pub swap_axes: bool,
    /// Whether Z0 is the bed, and not the top of the stock.
    pub is_on_bed: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Motion {
    /// The height of rapids.
    pub safe_z: f64,
    /// The height at which a descent slows from rapid to feed.
    pub approach_z: f64,
    /// The reach in X and Y.
    pub travel: Option<Point>,
    /// In mm a minute.
    pub rapid: f64,
    /// In mm a second squared.
    pub acceleration: f64,
    pub tool_change_seconds: f64,
    pub clamp_height: Option<f64>,
    /// Whether a rapid may run each axis at its own speed, and so leave the straight line.
    pub rapids_dogleg: bool,
    /// Whether the controller's compensation takes an outside corner in straight lines, where others roll round it.
    pub mitres_corners: bool,
}

/// What a program holds beside its moves.
#[derive(Clone, Debug)]
pub struct ProgramSettings {
    /// The O number, to which a sheet's number is added.
    pub first_number: u32,
    /// The number of the work offset's G word, if the profile names one.
    pub work_offset: Option<u32>,
    pub line_numbers: bool,
    /// Whether each tool gets a file of its own.
    pub split_tools: bool,
    /// Whether tool changes and the end retract in machine coordinates.
    pub retracts_home: bool,
    /// The machine Z of such a retract: the profile's, or else the post's.
    pub home_z: f64,
    /// The profile's alone, which is 0 if it gives none.
    pub stated_home_z: f64,
    /// The height of a retract in work coordinates.
    pub park_z: f64,
    pub coolant: Coolant,
    pub canned_cycles: bool,
    pub custom: CustomCode,
}

/// A place where a profile may give lines of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Custom {
    Header,
    Footer,
    ToolChange,
    CoolantOn,
    CoolantOff,
    BeamOn,
    BeamOff,
    ScribeOn,
    ScribeOff,
    HeightControlOff,
    HeightControlOn,
}

#[derive(Clone, Debug)]
pub struct CustomLine {
    pub place: Custom,
    /// It may hold `{name}` and `{tool}`.
    pub text: String,
}

/// The lines that a profile adds to programs, in order. None is blank.
#[derive(Clone, Debug, Default)]
pub struct CustomCode(pub Vec<CustomLine>);

impl CustomCode {
    pub fn lines(&self, place: Custom) -> impl DoubleEndedIterator<Item = &str> {
        self.0.iter().filter(move |line| line.place == place).map(|line| line.text.as_str())
    }

    pub fn has(&self, place: Custom) -> bool {
        self.lines(place).next().is_some()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Leads {
    pub style: LeadStyle,
    /// How far from the contour a cut starts, and ends.
    pub lead_in: f64,
    pub lead_out: f64,
}

/// Tabs, or micro-joints for a beam.
#[derive(Clone, Copy, Debug)]
pub struct Tabs {
    pub width: f64,
    /// Above the bed. It is 0 for a beam.
    pub height: f64,
    pub spacing: f64,
    /// The least number on a part.
    pub min_count: usize,
    /// Whether slugs and loose scrap get tabs too.
    pub on_slugs: bool,
}

/// What a table holds by itself.
#[derive(Clone, Copy, Debug)]
pub struct Vacuum {
    pub min_area: f64,
    pub min_width: f64,
}

/// Cuts in the scrap.
#[derive(Clone, Copy, Debug)]
pub struct ScrapCuts {
    pub free_remnant: bool,
    /// The side of the squares into which the skeleton and large slugs are cut.
    pub dice_size: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Coolant {
    #[default]
    Off,
    Flood,
    Mist,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    #[default]
    Climb,
    Conventional,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum LeadStyle {
    #[default]
    Arc,
    Line,
}

/// The axis that a sheet is turned about, as its picture shows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum FlipAxis {
    /// The near edge goes to the far side.
    #[default]
    X,
    /// The left edge goes to the right.
    Y,
}
