//! The laps that take a closed path down to its depth, over its tabs.

use super::descent::{self, MAX_LAPS};
use crate::builder::Builder;
use crate::leads::Start;
use crate::paths::center::{CenterPath, PathSegment};
use freenest_geometry::Segment;
use freenest_machine::tool::Tool;

/// A path no wider than this is one plunge, in mm.
pub const MAX_PLUNGE_SIZE: f64 = 0.03;

pub struct Passes<'a> {
    pub path: &'a CenterPath,
    /// The Z that is cut already.
    pub top: f64,
    /// The Z to reach.
    pub bottom: f64,
    /// The Z over tabs.
    pub tab_top: f64,
    pub feed: f64,
}

/// How passes go down along their path.
struct Ramp {
    /// The Z of each pass.
    levels: Vec<f64>,
    /// The share of a pass's drop that is done at the end of each of the lap's first segments.
    shares: Vec<f64>,
}

impl Passes<'_> {
    /// Pecks straight down.
    pub fn peck(&self, out: &mut Builder) {
        descent::warn_of_plunge(out);
        for z in descent::levels(out.tool(), self.top, self.bottom) {
            // Just out of the stock, to clear its chips.
            out.rapid_z(out.machine.motion.approach_z);
            out.plunge(z);
        }
    }

    /// Each pass goes down beside the path, and then follows the lead-in, the path, and the lead-out.
    pub fn entering_on_lead(&self, out: &mut Builder, start: &Start) {
        let lead = &start.lead;
        let lap = self.path.lap(start.station);
        let entry = out.at;
        out.plunge(self.top);
        // A roughing pass may have left its tabs longer than this one does.
        let mut cleared = self.top.max(self.tab_top);
        for z in descent::levels(out.tool(), self.top, self.bottom) {
            if out.at.distance(entry) > 1e-6 {
                out.follow(&[Segment::line(out.at, entry)], self.feed);
            }
            if lead.ramp.is_empty() {
                out.plunge(z);
            } else {
                descent::ramp_down(out, &lead.ramp, z, self.feed);
            }
            out.follow(lead.lead_in.as_slice(), self.feed);
            self.level_pass(out, &lap, z, cleared);
            out.follow(lead.lead_out.as_slice(), self.feed);
            cleared = z;
        }
    }

    /// Each pass goes down on the path itself, by a ramp if the profile has one.
    pub fn entering_on_path(&self, out: &mut Builder, station: f64) {
        let Passes { top, bottom, .. } = *self;
        let tool = out.tool();
        let mut lap = self.path.lap(station);
        let Some(Ramp { levels, shares: ramp_shares }) = self.ramp(tool, &mut lap) else {
            descent::warn_of_plunge(out);
            for z in descent::levels(tool, top, bottom) {
                out.plunge(z);
                self.level_pass(out, &lap, z, z);
            }
            return;
        };

        out.plunge(top);
        // For each segment, the height at which the lap before entered it.
        let mut cleared = vec![top; lap.len()];
        let mut above = top;
        for z in levels {
            let mut from = above;
            for index in 0..lap.len() {
                let to = ramp_shares.get(index).map_or(z, |share| z + (above - z) * (1.0 - share));
                self.cut_first(out, &lap[index..], from, to, cleared[index]);
                cleared[index] = from;
                from = to;
            }
            above = z;
        }
        // The last ramp leaves a wedge.
        for index in 0..ramp_shares.len() {
            self.cut_first(out, &lap[index..], bottom, bottom, cleared[index]);
        }
    }

    /// The station at which passes end that enter on the path at `station`. It is past their ramp.
    pub fn end_on_path(&self, tool: &Tool, station: f64) -> f64 {
        let mut lap = self.path.lap(station);
        let count = self.ramp(tool, &mut lap).map_or(0, |ramp| ramp.shares.len());
        station + lap[..count].iter().map(|own| own.segment.length()).sum::<f64>()
    }

    /// Splits `lap` where the ramp ends. There is none if the tool plunges, or has no room to ramp.
    fn ramp(&self, tool: &Tool, lap: &mut Vec<PathSegment>) -> Option<Ramp> {
        let Passes { top, bottom, .. } = *self;
        let lap_drop: f64 = lap.iter().map(|own| self.max_drop(&own.segment, tool.ramp_slope)).sum();
        if lap_drop == 0.0 || (top - bottom) / lap_drop > MAX_LAPS.max((top - bottom) / tool.step_down) {
            return None;
        }
        let levels = descent::equal_levels(top, bottom, tool.step_down.min(lap_drop), tool.first_pass.min(lap_drop));
        // The ramp is as long as the deepest pass needs. Passes after the second are like it.
        let drop = levels.get(1).map_or(0.0, |second| levels[0] - second).max(top - levels[0]);
        Some(Ramp { shares: self.lay_out_ramp(lap, drop, tool.ramp_slope), levels })
    }

    /// Follows `segments` at `z`, where the stock is already gone down to `cleared`.
    pub fn level_pass(&self, out: &mut Builder, segments: &[PathSegment], z: f64, cleared: f64) {
        for index in 0..segments.len() {
            self.cut_first(out, &segments[index..], z, z, cleared);
        }
    }

    fn max_drop(&self, segment: &Segment, slope: Option<f64>) -> f64 {
        match slope {
            Some(slope) if !self.path.is_made_by_controller(segment) => descent::max_drop(segment, slope),
            _ => 0.0,
        }
    }

    /// Splits the lap where a ramp of `drop` ends. Returns the share of the drop that is done at the end of each of
    /// the ramp's segments.
    fn lay_out_ramp(&self, lap: &mut Vec<PathSegment>, drop: f64, slope: Option<f64>) -> Vec<f64> {
        let margin = self.path.split_margin();
        let mut shares = Vec::new();
        let mut done = 0.0;
        while done < drop - 1e-9 && shares.len() < lap.len() {
            let index = shares.len();
            let PathSegment { segment, is_over_tab } = lap[index];
            let length = segment.length();
            let excess = self.max_drop(&segment, slope) - (drop - done);
            let split = (length - excess / slope.unwrap_or(1.0)).max(margin);
            if excess > 0.0 && length - split > margin {
                lap[index].segment = segment.slice(0.0, split / length);
                lap.insert(index + 1, PathSegment { segment: segment.slice(split / length, 1.0), is_over_tab });
            }
            done += self.max_drop(&lap[index].segment, slope);
            shares.push((done / drop).min(1.0));
        }
        shares
    }

    /// Follows the first of the segments `ahead`, between two heights, where the stock is gone down to `cleared`.
    fn cut_first(&self, out: &mut Builder, ahead: &[PathSegment], from: f64, to: f64, cleared: f64) {
        let PathSegment { segment, is_over_tab } = ahead[0];
        let [from, to] = [from, to].map(|z| if is_over_tab { z.max(self.tab_top) } else { z });
        // Behind a tab. A compensating controller cannot turn back along its path, so there the tool plunges.
        if let Some(slope) = out.tool().ramp_slope
            && out.waste_side.is_some()
            && from < cleared.min(out.z) - 1e-6
        {
            out.plunge(cleared.min(out.z));
            let alike = ahead.iter().take_while(|other| other.is_over_tab == is_over_tab);
            let until_next_tab: Vec<Segment> = alike.map(|other| other.segment).collect();
            descent::ramp_down(out, &descent::zigzag(&until_next_tab, out.z - from, slope), from, self.feed);
        }
        out.plunge(from);
        out.feed(segment, to, if to < from { descent::ramp_feed(out.tool(), self.feed) } else { self.feed });
    }
}
