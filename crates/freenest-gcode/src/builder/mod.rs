//! Collects a toolpath's steps, and knows where the tool is.

mod loose;
pub mod route;

use crate::PartWarning;
use crate::holding::Holding;
use crate::operations::{CutSettings, layer_of};
use crate::paths::center::CenterPath;
use crate::tabs::SheetTabs;
use crate::toolpath::{Marker, Side, Step};
use freenest_geometry::{Point, Rect, Segment};
use freenest_machine::setup::Setup;
use freenest_machine::tool::Tool;
use freenest_machine::wording::place;
use freenest_machine::{Machine, MachiningError};
use loose::LoosePieces;

/// An inside arc of the tool's centre is tight below this many of its radii.
const TIGHT_ARC_RADII: f64 = 2.0;

/// How far round its contour a start moves after a rejection, in radians. No multiple of it is near a whole turn.
const START_TURN: f64 = 2.4;

pub struct Builder<'a> {
    pub machine: &'a Machine,
    pub setup: &'a Setup,
    pub tabs: &'a SheetTabs,
    pub holding: &'a Holding,
    pub steps: Vec<Step>,
    warnings: Vec<PartWarning>,
    /// The part that it is working on, and which of that part's features.
    pub part: Option<usize>,
    feature: Option<usize>,
    /// How many earlier plans of that part have failed verification.
    pub rejections: usize,
    tool: Option<usize>,
    pub at: Point,
    /// The height, which is infinite after a tool change and for a head that has no Z.
    pub z: f64,
    /// While the program keeps a cutter beside a wall.
    pub waste_side: Option<Side>,
    /// Whether the last thing that it did was to cut an outline that shares its cuts.
    pub is_in_common_line: bool,
    /// What rapids go round.
    pub loose_pieces: LoosePieces,
    is_scribe_selected: bool,
}

impl<'a> Builder<'a> {
    pub fn new(machine: &'a Machine, setup: &'a Setup, tabs: &'a SheetTabs, holding: &'a Holding) -> Builder<'a> {
        Builder {
            machine,
            setup,
            tabs,
            holding,
            steps: Vec::new(),
            warnings: Vec::new(),
            part: None,
            feature: None,
            rejections: 0,
            tool: None,
            at: Point::ZERO,
            z: f64::INFINITY,
            waste_side: None,
            is_in_common_line: false,
            loose_pieces: LoosePieces::default(),
            is_scribe_selected: false,
        }
    }

    /// An empty one with the same tool, at the safe height above `at`, on which to try a cut.
    pub fn trial(&self, at: Point) -> Builder<'a> {
        Builder {
            tool: self.tool,
            at,
            z: self.machine.motion.safe_z,
            ..Builder::new(self.machine, self.setup, self.tabs, self.holding)
        }
    }

    /// The place that a contour's cut should start nearest to. After each rejection it lies on another side.
    pub fn start_near(&self, path: &CenterPath) -> Point {
        if self.rejections == 0 {
            return self.at;
        }
        path.bbox.center() + Point::from_angle(START_TURN * self.rejections as f64) * path.extent()
    }

    pub fn finish(mut self, warnings: &mut Vec<PartWarning>) -> Vec<Step> {
        self.retract();
        self.select_scribe(false);
        warnings.append(&mut self.warnings);
        self.steps
    }

    pub fn warn(&mut self, code: &'static str, message: &str, at: Point) {
        let parts = &self.setup.sheet.parts;
        let layer = self.part.and_then(|part| layer_of(&parts[part].part, self.feature));
        self.warnings.push(PartWarning { part: self.part, ..PartWarning::new(code, message, at).on_layer(layer) });
    }

    pub fn tool(&self) -> &'a Tool {
        &self.machine.tools[self.tool.unwrap_or(self.machine.main_tool)]
    }

    /// Changes the tool, if it must.
    pub fn start_operation(&mut self, settings: &CutSettings) -> Result<(), MachiningError> {
        if self.tool != Some(settings.tool) {
            self.retract();
            if let Some(change_at) = self.machine.process.mill().and_then(|mill| mill.change_at)
                && self.tool.is_some()
            {
                self.rapid_to(change_at)?;
            }
            self.steps.push(Step::Tool(settings.tool));
            self.tool = Some(settings.tool);
            self.z = f64::INFINITY;
        }
        self.feature = settings.feature;
        self.select_scribe(settings.marker == Some(Marker::Scribe));
        self.waste_side = None;
        Ok(())
    }

    fn select_scribe(&mut self, is_wanted: bool) {
        if self.is_scribe_selected != is_wanted {
            self.is_scribe_selected = is_wanted;
            self.steps.push(if is_wanted { Step::SelectScribe } else { Step::SelectTorch });
        }
    }

    /// Whether a tool with this `clearance` on `path` keeps off every part, tab and keep-out zone.
    pub fn is_clear(&self, path: &Segment, clearance: f64) -> bool {
        self.setup.is_clear(path, clearance.max(0.0), None) && self.tabs.is_clear(path, clearance)
    }

    pub fn rapid_z(&mut self, z: f64) {
        self.steps.push(Step::RapidZ(z));
        self.z = z;
    }

    pub fn retract(&mut self) {
        if self.z < self.machine.motion.safe_z {
            self.rapid_z(self.machine.motion.safe_z);
        }
    }

    /// Retracts, and travels to above `to`.
    pub fn rapid_to(&mut self, to: Point) -> Result<(), MachiningError> {
        self.retract();
        self.is_in_common_line = false;
        let Builder { machine, setup, .. } = *self;
        let is_first = self.steps.iter().all(|step| {
            matches!(step, Step::Tool(_) | Step::Part(_) | Step::Tabs { .. } | Step::SelectScribe | Step::SelectTorch)
        });
        let is_at_home_z = self.z.is_infinite() && machine.program.retracts_home;
        for waypoint in self.waypoints(to, is_first)? {
            let swept = Rect::around([self.at, waypoint]).grown(self.tool().radius);
            let may_hit_a_clamp = machine.motion.rapids_dogleg
                && route::obstacles(machine, setup).iter().any(|zone| zone.intersects(swept));
            if may_hit_a_clamp && !is_first && !is_at_home_z {
                self.feed(Segment::line(self.at, waypoint), self.z, machine.motion.rapid);
            } else {
                self.steps.push(Step::Rapid(waypoint));
                self.at = waypoint;
            }
        }
        if self.z.is_infinite() && machine.process.moves_z() {
            self.rapid_z(machine.motion.safe_z);
        }
        Ok(())
    }

    fn waypoints(&self, to: Point, is_first: bool) -> Result<Vec<Point>, MachiningError> {
        let Builder { machine, setup, .. } = *self;
        if is_first && machine.program.retracts_home {
            return Ok(vec![to]);
        }
        let round_clamps = match route::round_clamps(machine, setup, self.at, to, self.tool().radius) {
            Some(waypoints) => waypoints,
            // Where the tool starts is not known. It is most likely at the origin, unless a clamp is there.
            None if is_first => vec![to],
            None => {
                let message = format!(
                    "keep-out zones bar every way to {}; set `motion.clamp_height` and a `safe_z` above it",
                    place(to, setup.sheet.inch)
                );
                return Err(MachiningError::refused(message, to));
            }
        };
        let clamps = route::obstacles(machine, setup);
        Ok(self.loose_pieces.route(clamps, self.at, to, self.tool().radius).unwrap_or(round_clamps))
    }

    pub fn feed(&mut self, path: Segment, z: f64, feed: f64) {
        self.steps.push(Step::Feed { path, z, feed: self.feed_on(&path, feed) });
        self.at = path.end;
        self.z = z;
    }

    /// On an inside arc a cutter's rim runs faster than its centre, and more of it is engaged.
    fn feed_on(&self, path: &Segment, feed: f64) -> f64 {
        let (Some(mill), Some(waste_side), Some(arc)) = (self.machine.process.mill(), self.waste_side, path.arc())
        else {
            return feed;
        };
        let radius = self.tool().radius;
        if arc.sweep * waste_side.sign() > 0.0 && arc.radius < TIGHT_ARC_RADII * radius {
            (feed * (arc.radius / (arc.radius + radius)).max(mill.min_arc_feed_share)).round().max(1.0).min(feed)
        } else {
            feed
        }
    }

    /// Feeds at the height that it is at.
    pub fn follow(&mut self, segments: &[Segment], feed: f64) {
        for &segment in segments {
            self.feed(segment, self.z, feed);
        }
    }

    /// Goes straight down, or up, to `z`.
    pub fn plunge(&mut self, z: f64) {
        if self.z > self.machine.motion.approach_z {
            self.rapid_z(self.machine.motion.approach_z);
        }
        if (z - self.z).abs() > 1e-9 {
            let feed = if z < self.z { self.tool().plunge_feed } else { self.tool().feed };
            self.feed(Segment::line(self.at, self.at), z, feed);
        }
    }
}
