//! The room that a machine needs between and round the parts of a nest.

use crate::process::{BeamSource, Compensation, Entry, HELIX_SHARE, Process};
use crate::{Machine, MachiningError};
use freenest_drawing::{FeaturedPart, Kind};
use freenest_geometry::{MarkKind, Solid};
use std::cell::LazyCell;
use std::f64::consts::SQRT_2;

/// What the default gap adds to the cut's width. Less saves stock, but leaves no room for a cutter that runs out.
const GAP_SLACK: f64 = 2.0;
/// What the default margin of a plasma table adds to the reach of its cuts.
const EDGE_CLEARANCE: f64 = 1.0;
/// A pocket that comes this near to its part's edge may be open there, in mm.
const OPEN_POCKET_DISTANCE: f64 = 0.1;

impl Machine {
    /// The narrowest gap between parts that the cutter fits, in mm.
    pub fn least_gap(&self) -> f64 {
        let mut radius = self.tools[self.main_tool].radius;
        for rule in &self.rules {
            if let Some(tool) = rule.overrides.tool
                && rule.reading.cuts_out()
            {
                radius = radius.max(self.tools[tool].radius);
            }
        }
        2.0 * radius + self.process.finish_allowance()
    }

    /// The gap that leaves room for the cutter and its leads, and a web of scrap for tabs to end in, in mm.
    pub fn default_gap(&self) -> f64 {
        let for_tabs = if self.tabs.is_some() { 2.0 * self.least_gap() + self.process.min_web() } else { 0.0 };
        (self.least_gap() + GAP_SLACK.max(self.lead_reach())).max(for_tabs)
    }

    /// The margin that keeps a plasma torch on the plate, in mm. Other machines need none.
    pub fn default_margin(&self) -> f64 {
        match &self.process {
            Process::Beam(beam) if beam.source == BeamSource::Plasma => self.cut_reach() + EDGE_CLEARANCE,
            _ => 0.0,
        }
    }

    /// The width of a cut that two parts can share, in mm.
    pub fn shared_kerf(&self) -> Result<f64, MachiningError> {
        let why = if self.process.compensation() == Compensation::Controller {
            "the controller's compensation moves a cut toward one of its two parts; set `cut.compensation = \"computer\"`"
        } else if self.process.finish_allowance() > 0.0 {
            "one kerf leaves no room for a finishing pass; remove `cut.finish`"
        } else {
            return Ok(self.least_gap());
        };
        Err(MachiningError::refused(format!("this profile cannot cut common lines: {why}"), None))
    }

    /// How far from a part material may be removed, in mm.
    pub fn cut_reach(&self) -> f64 {
        let mitre = if self.motion.mitres_corners { (SQRT_2 - 1.0) * self.least_gap() / 2.0 } else { 0.0 };
        self.least_gap() + self.lead_reach().max(mitre)
    }

    /// How far beyond its edge the pockets of `part` may be cleared, in mm.
    pub fn run_out(&self, part: &FeaturedPart) -> f64 {
        let material = LazyCell::new(|| Solid::new(&part.geometry().shape));
        let mut run_out = self.least_gap();
        for (mark, feature) in part.marks().filter(|(_, feature)| feature.kind == Kind::Pocket) {
            let MarkKind::Curve(curve) = &mark.kind else { continue };
            let Some(tool) = self.overrides_for(feature).tool else { continue };
            let is_open = curve.segments().any(|side| {
                !material.contains(side.start) || material.edge_within(&side, OPEN_POCKET_DISTANCE).is_some()
            });
            if is_open {
                run_out = run_out.max(2.0 * self.tools[tool].radius);
            }
        }
        run_out
    }

    /// How far a lead or a helix takes the tool's centre from its contour.
    fn lead_reach(&self) -> f64 {
        let leads = self.leads.map_or(0.0, |leads| SQRT_2 * leads.lead_in.max(leads.lead_out));
        let has_helix = self.process.mill().is_some_and(|mill| mill.entry == Entry::Helix);
        if has_helix { leads.max(HELIX_SHARE * self.least_gap()) } else { leads }
    }
}
