//! What does the cutting, with the settings that only that process has. Lengths are in mm.

use schemars::JsonSchema;
use serde::Deserialize;

/// A helix's radius as a share of the cutter's. Below 1 it leaves no core.
pub const HELIX_SHARE: f64 = 0.8;

#[derive(Clone, Debug)]
pub enum Process {
    Mill(Mill),
    Beam(Beam),
}

/// A router or a machining centre.
#[derive(Clone, Debug)]
pub struct Mill {
    pub entry: Entry,
    pub compensation: Compensation,
    /// How far through cuts go below the stock.
    pub breakthrough: f64,
    /// What roughing leaves on the wall. There is no finishing pass if it is 0.
    pub finish_allowance: f64,
    /// The least share of the feed on a tight inside arc.
    pub min_arc_feed_share: f64,
    pub corner_relief: Option<CornerRelief>,
    /// The distance between a pocket's rings, as a percentage of the diameter.
    pub stepover_percent: f64,
    /// Holes no longer than this are milled out, so that they leave no slug.
    pub max_cleared_hole: f64,
    /// The index of the end mill for holes that the main one cannot enter.
    pub small_tool: Option<usize>,
    /// The thickness of the onion skin.
    pub skin: Option<f64>,
    /// Seconds to wait after starting the spindle.
    pub spin_up: f64,
    /// Where the spindle goes before a tool change.
    pub change_at: Option<freenest_geometry::Point>,
    /// How far register holes go into the bed, if not by the breakthrough.
    pub pin_depth: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Entry {
    #[default]
    Plunge,
    Ramp,
    Helix,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Compensation {
    #[default]
    Computer,
    Controller,
}

#[derive(Clone, Copy, Debug)]
pub struct CornerRelief {
    pub style: ReliefStyle,
    /// The widest corner that gets it, in radians.
    pub max_angle: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReliefStyle {
    Dogbone,
    TBone,
}

/// A laser or a plasma torch. Its kerf, feed and power are those of the machine's one tool.
#[derive(Clone, Debug)]
pub struct Beam {
    pub source: BeamSource,
    /// Whether the program sets its power with an S word.
    pub has_power: bool,
    /// Whether the controller scales the power with the speed.
    pub dynamic_power: bool,
    pub passes: u32,
    /// In seconds.
    pub pierce_delay: f64,
    pub pierce_height: Option<f64>,
    /// Without it, the program has no Z.
    pub cut_height: Option<f64>,
    pub touch_off: Option<TouchOff>,
    /// Holes narrower than this are cut slower, with height control off.
    pub small_hole: f64,
    pub small_hole_feed_share: f64,
    /// How far a small hole is followed past its start.
    pub overcut: f64,
    /// Whether the torch can be put out while the machine moves on.
    pub can_coast: bool,
    /// Whether it can scribe and spot.
    pub has_marker: bool,
    /// Round holes narrower than this are only spotted. If it is 0, nothing is spotted.
    pub max_spotted_hole: f64,
    /// The entry of the controller's material table, which then gives the feed.
    pub material_entry: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BeamSource {
    Laser,
    Plasma,
}

/// Probing for the plate before each pierce.
#[derive(Clone, Copy, Debug)]
pub struct TouchOff {
    pub feed: f64,
    /// How far below the expected top it searches.
    pub depth: f64,
    /// How far a floating head moves on before its switch trips.
    pub switch_travel: f64,
}

impl Process {
    /// The settings that only a mill has.
    pub fn mill(&self) -> Option<&Mill> {
        match self {
            Process::Mill(mill) => Some(mill),
            Process::Beam(_) => None,
        }
    }

    /// The settings that only a beam has.
    pub fn beam(&self) -> Option<&Beam> {
        match self {
            Process::Mill(_) => None,
            Process::Beam(beam) => Some(beam),
        }
    }

    /// Whether its programs have Z words.
    pub fn moves_z(&self) -> bool {
        match self {
            Process::Mill(_) => true,
            Process::Beam(beam) => beam.cut_height.is_some(),
        }
    }

    /// What roughing leaves on a wall.
    pub fn finish_allowance(&self) -> f64 {
        self.mill().map_or(0.0, |mill| mill.finish_allowance)
    }

    pub fn compensation(&self) -> Compensation {
        self.mill().map_or(Compensation::Computer, |mill| mill.compensation)
    }

    /// The thinnest strip of scrap that is trusted to hold a tab.
    pub fn min_web(&self) -> f64 {
        match self {
            Process::Mill(_) => 3.0,
            Process::Beam(_) => 1.5,
        }
    }
}
