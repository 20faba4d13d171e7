//! Where a cut starts, and its lead-in and lead-out. A lead that would touch something moves, and then shrinks.

use crate::builder::Builder;
use crate::paths::center::CenterPath;
use freenest_geometry::{Point, Segment};
use freenest_machine::process::Process;
use freenest_machine::settings::LeadStyle;
use freenest_machine::wording::length;
use std::f64::consts::SQRT_2;

/// The sizes at which a lead is tried, as shares of the profile's.
const SCALES: [f64; 7] = [1.0, 0.7, 0.5, 0.35, 0.24, 0.15, 0.08];
/// A lead that shrinks below this share of the profile's length earns a warning.
const MIN_QUIET_SCALE: f64 = 0.5;
/// How many evenly spaced starts are tried, beside the nearest.
const START_COUNT: usize = 24;
/// How much nearer than its radius the tool may come to a part, as it does on its own path.
pub const TOLERANCE: f64 = 0.006;
/// The room round a pierce, as a share of the lead's length, since a pierce is wider than the kerf.
const PIERCE_CLEARANCE: f64 = 0.4;
const QUARTER_CIRCLE_BULGE: f64 = SQRT_2 - 1.0;

/// Where a lead meets a path, with the unit vectors along the path and into the waste.
#[derive(Clone, Copy)]
pub struct StartPoint {
    pub at: Point,
    pub heading: Point,
    pub outward: Point,
}

/// The moves beside a path's start.
#[derive(Clone, Default)]
pub struct Lead {
    pub lead_in: Option<Segment>,
    pub lead_out: Option<Segment>,
    /// A closed path from the entry point, round which a mill may ramp down.
    pub ramp: Vec<Segment>,
}

/// A station of a path, and the lead to it.
pub struct Start {
    pub station: f64,
    pub lead: Lead,
}

impl StartPoint {
    fn bulge(self, size: f64) -> f64 {
        size * self.heading.cross(self.outward).signum()
    }

    /// A lead-in that starts `in_length` from the path, and a lead-out that ends `out_length` from it.
    pub fn lead(self, style: LeadStyle, in_length: f64, out_length: f64) -> Lead {
        let (along, bulge) = match style {
            LeadStyle::Arc => (self.heading, self.bulge(QUARTER_CIRCLE_BULGE)),
            LeadStyle::Line => (Point::ZERO, 0.0),
        };
        let lead_in = Segment { start: self.at + (self.outward - along) * in_length, end: self.at, bulge };
        let lead_out = Segment { start: self.at, end: self.at + (self.outward + along) * out_length, bulge };
        Lead { lead_in: Some(lead_in), lead_out: (out_length > 0.0).then_some(lead_out), ramp: Vec::new() }
    }

    /// A circle that touches the path from the waste.
    pub fn helix(self, radius: f64) -> Lead {
        let far = self.at + self.outward * (2.0 * radius);
        let bulge = self.bulge(1.0);
        let ramp = vec![Segment { start: self.at, end: far, bulge }, Segment { start: far, end: self.at, bulge }];
        Lead { ramp, ..Lead::default() }
    }

    /// From `center` onto the path: by a half circle where that meets it smoothly, and otherwise straight.
    pub fn lead_from(self, center: Point) -> Lead {
        let is_square = (center - self.at).unit().dot(self.outward) > 0.9999;
        let bulge = if is_square { self.bulge(1.0) } else { 0.0 };
        Lead { lead_in: Some(Segment { start: center, end: self.at, bulge }), ..Lead::default() }
    }

    /// Lines from and to a roughing path that lies `allowance` away, each `length` long.
    pub fn finishing_lead(self, allowance: f64, length: f64) -> Lead {
        let aside = self.at + self.outward * allowance;
        let along = self.heading * length;
        Lead {
            lead_in: Some(Segment::line(aside - along, self.at)),
            lead_out: Some(Segment::line(self.at, aside + along)),
            ramp: Vec::new(),
        }
    }
}

impl Lead {
    /// With a ramp along its own moves, and back to their start.
    pub fn with_ramp(mut self) -> Lead {
        self.ramp = self.lead_in.into_iter().chain(self.lead_out).collect();
        if let (Some(first), Some(last)) = (self.ramp.first(), self.ramp.last()) {
            self.ramp.push(Segment::line(last.end, first.start));
        }
        self
    }

    /// Where the tool goes down or pierces, given the path's own start.
    pub fn entry_point(&self, start: Point) -> Point {
        self.lead_in.map_or(start, |lead_in| lead_in.start)
    }
}

impl Start {
    pub fn on_the_path(station: f64) -> Start {
        Start { station, lead: Lead::default() }
    }
}

/// The stations at which a cut may start, the best first for a tool that comes from `from` and goes on to `next`.
pub fn start_stations(path: &CenterPath, from: Point, next: Option<Point>) -> Vec<f64> {
    let mut wanted = path.even_stations(START_COUNT);
    wanted.push(path.nearest(from));
    by_travel(path, path.start_stations(&wanted), from, next)
}

/// With the least travel first.
pub fn by_travel(path: &CenterPath, mut stations: Vec<f64>, from: Point, next: Option<Point>) -> Vec<f64> {
    // Distances are not negative, so their bits sort as they do.
    stations.sort_by_cached_key(|&station| {
        let at = path.point(station);
        (at.distance(from) + next.map_or(0.0, |next| at.distance(next))).to_bits()
    });
    stations
}

/// The largest lead that fits at any of `stations`, down to `min_scale` of its size. `draw` makes one at a scale.
pub fn fit(
    out: &Builder,
    path: &CenterPath,
    stations: &[f64],
    min_scale: f64,
    draw: &dyn Fn(StartPoint, f64) -> Lead,
) -> Option<Start> {
    Some(largest(out, path, stations, min_scale, draw)?.start)
}

/// The same for the profile's own lead, with a warning if it has to shrink far.
pub fn fit_or_warn(
    out: &mut Builder,
    path: &CenterPath,
    stations: &[f64],
    min_scale: f64,
    draw: &dyn Fn(StartPoint, f64) -> Lead,
) -> Option<Start> {
    let ScaledStart { start, scale } = largest(out, path, stations, min_scale, draw)?;
    if let Some(leads) = out.machine.leads.filter(|_| scale < MIN_QUIET_SCALE) {
        let wanted = length(leads.lead_in, out.setup.sheet.inch);
        let message = format!("there is no room for the {wanted} lead-in, so it is shortened to less than half");
        out.warn("short-lead", &message, path.point(start.station));
    }
    Some(start)
}

struct ScaledStart {
    start: Start,
    scale: f64,
}

fn largest(
    out: &Builder,
    path: &CenterPath,
    stations: &[f64],
    min_scale: f64,
    draw: &dyn Fn(StartPoint, f64) -> Lead,
) -> Option<ScaledStart> {
    let radius = out.tool().radius;
    // If a new start has not cured a part's fault, its lead may be what joins two kerfs.
    let search = |pierce_clearance: f64, must_be_on_stock: bool| {
        for &scale in SCALES.iter().skip(out.rejections.saturating_sub(1)).filter(|&&scale| scale >= min_scale) {
            for &station in stations {
                let at = path.point(station);
                let lead =
                    draw(StartPoint { at, heading: path.heading(station), outward: path.outward(station) }, scale);
                let entry = lead.entry_point(at);
                let clearance = radius + pierce_clearance * entry.distance(at) / SQRT_2 - TOLERANCE;
                let mut moves = lead.lead_in.iter().chain(&lead.lead_out).chain(&lead.ramp);
                if out.setup.is_clear(&Segment::line(entry, entry), clearance, None)
                    && (!must_be_on_stock || out.setup.stock.contains(entry))
                    && moves.all(|segment| out.is_clear(segment, radius - TOLERANCE))
                {
                    return Some(ScaledStart { start: Start { station, lead }, scale });
                }
            }
        }
        None
    };
    match out.machine.process {
        Process::Mill(_) => search(0.0, false),
        // A torch that pierces off the sheet finds no metal, so a shorter lead on it is better.
        Process::Beam(_) => search(PIERCE_CLEARANCE, true).or_else(|| search(PIERCE_CLEARANCE, false)),
    }
}
