//! The moves and machine events that stand between the planner and the posts.

use crate::PartWarning;
use freenest_geometry::{Point, Segment};
use std::collections::HashSet;

/// One thing that the machine does. Lengths are in mm, and Z is measured from the top of the stock.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Retracts, loads the tool with this index, and starts the spindle.
    Tool(usize),
    /// A rapid in X and Y.
    Rapid(Point),
    /// A rapid in Z alone.
    RapidZ(f64),
    /// A feed along `path`, which may have no length, that ends at `z`.
    Feed {
        path: Segment,
        z: f64,
        feed: f64,
    },
    Drill(DrillCycle),
    /// From the next move, the controller keeps the cutter to this side of the path, or on it.
    Compensate(Option<Side>),
    BeamOn {
        power: f64,
    },
    MarkerOn(Marker),
    /// Turns off the beam or the marker.
    BeamOff,
    /// Waits for these seconds.
    Dwell(f64),
    /// Starts a small hole, at this share of the feed and with height control off.
    SmallHole(f64),
    SmallHoleDone,
    /// Turns the torch off from the next move, without a stop.
    Coast,
    /// Lets it be turned on again.
    CoastDone,
    /// Probes for the plate, and takes where it is found for the top of the stock.
    TouchOff,
    SelectScribe,
    SelectTorch,
    /// The work on this part of the sheet begins.
    Part(usize),
    /// The cut round this part begins, and is to leave so many tabs.
    Tabs {
        part: usize,
        count: usize,
    },
}

/// Drills where the tool stands, from `clear` down to `bottom`, and returns to the height that it started at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DrillCycle {
    pub clear: f64,
    /// Where the stock starts.
    pub top: f64,
    pub bottom: f64,
    pub peck: f64,
    pub feed: f64,
}

/// How a plasma table marks the plate without cutting it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    Scribe,
    Spot,
}

/// A side of the direction of travel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// 1 for the left and -1 for the right, as an anticlockwise turn is positive.
    pub fn sign(self) -> f64 {
        match self {
            Side::Left => 1.0,
            Side::Right => -1.0,
        }
    }

    pub fn opposite(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}

/// A sheet's plan.
pub struct Toolpath {
    pub steps: Vec<Step>,
    pub warnings: Vec<PartWarning>,
    /// The cuts that serve two parts.
    pub shared: Vec<Segment>,
}

impl Toolpath {
    /// Frees most of its memory, once it is posted.
    pub fn drop_feeds(&mut self) {
        self.steps.retain(|step| !matches!(step, Step::Feed { .. }));
        self.steps.shrink_to_fit();
    }

    /// The parts, by when each is last worked on.
    pub fn finishing_order(&self) -> Vec<usize> {
        let mut seen = HashSet::new();
        let mut order = Vec::new();
        for step in self.steps.iter().rev() {
            if let Step::Part(part) = *step
                && seen.insert(part)
            {
                order.push(part);
            }
        }
        order.reverse();
        order
    }
}

/// The index of each tool, in the order of loading.
pub fn loaded_tools(steps: &[Step]) -> impl Iterator<Item = usize> {
    steps.iter().filter_map(|step| if let Step::Tool(tool) = step { Some(*tool) } else { None })
}
