//! What a program does.

use freenest_geometry::{Point, Segment};
use freenest_machine::ProgramFault;
use std::collections::{HashMap, HashSet};

/// One move of the tool's centre, in mm.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The line that commands it, counted from 1.
    pub line: usize,
    /// Its path seen from above.
    pub path: Segment,
    /// The centre that the program gives for an arc.
    pub center: Option<Point>,
    /// The Z at its start and end: infinite at the top of the machine's travel, and NaN before any is set.
    pub z: [f64; 2],
    /// The feed a minute. A rapid has none.
    pub feed: Option<f64>,
    /// The T number in the spindle, or 0.
    pub tool: u32,
    /// The S word while the spindle or beam is on, and otherwise 0.
    pub speed: f64,
    /// Whether a plasma table's scribe or spot is on. It has no S word.
    pub is_marking: bool,
    /// The seconds of dwell since it came on.
    pub dwell: f64,
    /// Whether it is a canned cycle's return into its own hole.
    pub in_cycle: bool,
    /// How far to the left of the programmed path the controller keeps the tool.
    pub offset: f64,
}

impl Move {
    /// The lowest Z that it reaches.
    pub fn lowest(&self) -> f64 {
        self.z[0].min(self.z[1])
    }

    /// The Z after a share of it. One that moves in Z alone cuts to its lowest.
    pub fn z_at(&self, share: f64) -> f64 {
        if self.is_vertical() { self.lowest() } else { self.z[0] + (self.z[1] - self.z[0]) * share.clamp(0.0, 1.0) }
    }

    /// Whether the spindle, the beam or a marker is on.
    pub fn is_on(&self) -> bool {
        self.speed > 0.0 || self.is_marking
    }

    /// Whether it moves in Z alone.
    pub fn is_vertical(&self) -> bool {
        self.path.start == self.path.end
    }
}

/// All that a program does.
#[derive(Default)]
pub struct Trace {
    pub moves: Vec<Move>,
    pub dwells: Vec<Dwell>,
    /// The lines that stop the program for the operator while a spindle turns.
    pub stops: Vec<usize>,
    /// The time spent in probing.
    pub probing_seconds: f64,
    /// The lines of moves with height control off, and of those on which the torch is turned off.
    pub without_height_control: HashSet<usize>,
    pub coasting: HashSet<usize>,
    /// The lines that are the profile's own.
    pub custom_lines: HashSet<usize>,
    /// How many tabs its comments state for each part.
    pub stated_tabs: HashMap<usize, usize>,
    /// Faults that the first release did not know of.
    pub lapses: Vec<ProgramFault>,
    /// What was not checked, because the post lists it as harmless.
    pub harmless: std::collections::BTreeSet<String>,
    pub tool_changes: usize,
    /// The line that ends the program.
    pub last_line: usize,
}

pub struct Dwell {
    pub line: usize,
    pub seconds: f64,
    /// Whether the spindle or beam is on.
    pub is_on: bool,
}
