//! Milling an outline or a hole: roughing, finishing, and the onion skin.

use super::passes::{MAX_PLUNGE_SIZE, Passes};
use super::{bore, common_line, compensation, relief};
use crate::builder::{Builder, route};
use crate::leads::{self, Start, StartPoint};
use crate::operations::CutSettings;
use crate::operations::contour::{ContourCut, ContourPath, ContourPaths};
use crate::paths::center::CenterPath;
use crate::paths::offset::{tool_paths, with_slight_corners_mitred};
use crate::paths::unreached;
use crate::toolpath::Step;
use freenest_geometry::{Contour, EdgeIndex, Point, Segment};
use freenest_machine::process::{Compensation, Entry, HELIX_SHARE, Mill};
use freenest_machine::{Machine, MachiningError};

/// How many allowances from the finishing path the roughing path may be, as it is in a corner of 30 degrees.
const MAX_ROUGHING_DISTANCE: f64 = 4.0;
/// What roughing leaves above the bed, so that the part is still held for its finishing pass.
const ROUGHING_FLOOR: f64 = 0.5;
/// The smallest share of its size to which a lead shrinks. Below it, the cut starts on the contour.
const MIN_LEAD_SCALE: f64 = 0.3;

/// The paths for one contour of a part.
pub fn paths(machine: &Machine, mill: &Mill, wall: &Contour, settings: CutSettings) -> ContourPaths {
    let offset_by = |radius: f64| tool_paths(radius, |by| wall.offset(by));
    let radius = machine.tools[settings.tool].radius;
    let mut paths = offset_by(radius);
    let allowance = mill.finish_allowance;
    let mut unmatched = if allowance > 0.0 { offset_by(radius + allowance) } else { Vec::new() };
    let roughing: Vec<Option<Contour>> =
        paths.iter().map(|path| take_roughing(&mut unmatched, path, allowance)).collect();
    let has_relief = relief::add(mill, std::slice::from_ref(wall), radius, &mut paths, &|_| true);
    let unreached = unreached::along(&machine.process, wall, &paths, radius);

    let may_compensate = mill.compensation == Compensation::Controller && !has_relief;
    let mut planned = Vec::new();
    for (path, roughing) in paths.iter().zip(roughing) {
        let compensated = if may_compensate { compensation::prepared(path, wall, radius) } else { None };
        planned.push(ContourPath {
            is_compensated: compensated.is_some(),
            roughing: roughing.map(|roughing| with_slight_corners_mitred(&roughing, radius + allowance)),
            ..ContourPath::new(compensated.unwrap_or_else(|| with_slight_corners_mitred(path, radius)), settings)
        });
    }
    ContourPaths { paths: planned, unreached }
}

/// The roughing path that runs beside all of `path`. Where there is none, as in a slot that has no room for the
/// allowance, the finishing pass would meet solid stock, so the path is cut in steps instead.
fn take_roughing(candidates: &mut Vec<Contour>, path: &Contour, allowance: f64) -> Option<Contour> {
    let reach = MAX_ROUGHING_DISTANCE * allowance;
    let runs_beside = |roughing: &Contour| {
        if !roughing.bbox().grown(reach).contains_rect(path.bbox()) {
            return false;
        }
        let edges = EdgeIndex::new([roughing]);
        let mut points = path.segments().flat_map(|segment| [segment.start, segment.point_at(0.5)]);
        points.all(|point| edges.passes_within(point, reach))
    };
    let roughing = candidates.swap_remove(candidates.iter().position(runs_beside)?);
    let has_a_second = candidates.iter().any(|other| path.distance_to(other.vertices[0].at) <= 1.1 * allowance);
    (!has_a_second).then_some(roughing)
}

/// Down to the skin, or else through.
pub fn cut(out: &mut Builder, mill: &Mill, cut: &ContourCut, next: Option<Point>) -> Result<(), MachiningError> {
    let top = -cut.settings.floor;
    let bottom = cut.skin_top.unwrap_or(-cut.settings.depth);
    let milling = Milling::start(out, mill, cut, next);
    let Some(roughing) = &cut.roughing else {
        return milling.cut(out, &milling.passes(&cut.path, top, bottom), true);
    };
    let thickness = out.setup.thickness;
    let floor = (ROUGHING_FLOOR.min(thickness / 2.0) - thickness).clamp(bottom, bottom + out.tool().step_down).min(top);
    milling.cut(out, &milling.passes(roughing, top, floor), true)?;
    let feed = out.tool().finish_feed.unwrap_or(cut.settings.feed);
    milling.finish(out, &Passes { feed, ..milling.passes(&cut.path, floor, bottom) })
}

pub fn clear_skin(out: &mut Builder, mill: &Mill, cut: &ContourCut, next: Option<Point>) -> Result<(), MachiningError> {
    let milling = Milling::start(out, mill, cut, next);
    // No lead: it would start in stock that the earlier passes did not clear.
    milling.cut(out, &milling.passes(&cut.path, cut.skin_top.unwrap_or(0.0), -cut.settings.depth), false)
}

struct Milling<'a> {
    mill: &'a Mill,
    cut: &'a ContourCut,
    next: Option<Point>,
    tab_top: f64,
}

impl<'a> Milling<'a> {
    fn start(out: &mut Builder, mill: &'a Mill, cut: &'a ContourCut, next: Option<Point>) -> Milling<'a> {
        out.waste_side = Some(cut.path.waste_side);
        Milling { mill, cut, next, tab_top: out.machine.tab_top(out.setup.thickness) }
    }

    fn passes(&self, path: &'a CenterPath, top: f64, bottom: f64) -> Passes<'a> {
        Passes { path, top, bottom, tab_top: self.tab_top, feed: self.cut.settings.feed }
    }

    fn cut(&self, out: &mut Builder, passes: &Passes, may_have_lead: bool) -> Result<(), MachiningError> {
        let Milling { mill, cut, .. } = *self;
        let path = passes.path;
        // A ramp round the contour would end the cut some way past the place where the part is held.
        if let Some(remaining) = &cut.remaining
            && (!remaining.spans.is_empty() || mill.entry != Entry::Plunge)
        {
            return common_line::cut(out, cut, remaining, passes);
        }
        if path.extent() <= MAX_PLUNGE_SIZE {
            out.rapid_to(path.bbox.center())?;
            passes.peck(out);
            return Ok(());
        }
        let is_roughing = !std::ptr::eq(path, &cut.path);
        if !is_roughing && self.cut_compensated(out, passes)? {
            return Ok(());
        }
        if !cut.is_outline && path.tabs.is_empty() && bore::is_tight(path.bbox, cut.radius) {
            let start = self.start_on_path(out, passes);
            let lap = path.between(start, start + path.length());
            if bore::helix(out, &lap, passes.top, passes.bottom, passes.feed)? {
                return Ok(());
            }
        }
        let start = if may_have_lead { self.fit_lead(out, passes) } else { None };
        match start {
            Some(start) => {
                out.rapid_to(start.lead.entry_point(path.point(start.station)))?;
                passes.entering_on_lead(out, &start);
            }
            None => {
                let station = self.start_on_path(out, passes);
                out.rapid_to(path.point(station))?;
                passes.entering_on_path(out, station);
            }
        }
        out.is_in_common_line = cut.remaining.is_some();
        Ok(())
    }

    /// The best first. `end_of` gives the station at which passes from a station end.
    fn start_stations(&self, out: &Builder, passes: &Passes, end_of: &dyn Fn(f64) -> f64) -> Vec<f64> {
        let Milling { cut, next, .. } = *self;
        let from = out.start_near(&cut.path);
        match &cut.remaining {
            Some(remaining) => leads::by_travel(&cut.path, remaining.safe_ends.clone(), from, None),
            None if std::ptr::eq(passes.path, &cut.path) && passes.bottom <= -out.setup.thickness => {
                out.holding.start_stations(out.setup, cut, from, next, end_of)
            }
            None => leads::start_stations(passes.path, from, next),
        }
    }

    fn start_on_path(&self, out: &Builder, passes: &Passes) -> f64 {
        self.start_stations(out, passes, &|start| passes.end_on_path(out.tool(), start))[0]
    }

    fn fit_lead(&self, out: &mut Builder, passes: &Passes) -> Option<Start> {
        let path = passes.path;
        let stations = |out: &Builder| self.start_stations(out, passes, &|start| start);
        if self.mill.entry == Entry::Helix {
            let helix = |start: StartPoint, scale: f64| start.helix(HELIX_SHARE * self.cut.radius * scale);
            return leads::fit(out, path, &stations(out), MIN_LEAD_SCALE, &helix);
        }
        let leads = out.machine.leads?;
        let lead = |start: StartPoint, scale: f64| {
            start.lead(leads.style, leads.lead_in * scale, leads.lead_out * scale).with_ramp()
        };
        let stations = stations(out);
        let start = leads::fit_or_warn(out, path, &stations, MIN_LEAD_SCALE, &lead);
        if start.is_none() {
            let message = "there is no room for a lead-in, so the cutter enters on the contour";
            out.warn("no-lead", message, path.point(stations[0]));
        }
        start
    }

    /// The finishing pass goes down in the roughing kerf, so that it leaves no mark on the wall.
    fn finish(&self, out: &mut Builder, passes: &Passes) -> Result<(), MachiningError> {
        let path = passes.path;
        if self.cut_compensated(out, passes)? {
            return Ok(());
        }
        let stations = self.start_stations(out, passes, &|start| start);
        let lead =
            |start: StartPoint, scale: f64| start.finishing_lead(self.mill.finish_allowance, self.cut.radius * scale);
        let start = leads::fit(out, path, &stations, 0.0, &lead).unwrap_or(Start::on_the_path(stations[0]));
        out.rapid_to(start.lead.entry_point(path.point(start.station)))?;
        passes.entering_on_lead(out, &start);
        Ok(())
    }

    /// Cuts under the controller's compensation, if the profile asks for that and the controller can do it.
    /// Compensation starts and ends in the air, where it needs no room in the nest.
    fn cut_compensated(&self, out: &mut Builder, passes: &Passes) -> Result<bool, MachiningError> {
        if self.mill.compensation != Compensation::Controller {
            return Ok(false);
        }
        let station = self.start_on_path(out, passes);
        let Some(programmed) = self.programmed(out, passes, station) else {
            let message = "a contour is too tight for the controller's compensation, so it is offset in the program, for \
                           the profile's diameter";
            out.warn("offset-in-program", message, passes.path.point(station));
            return Ok(false);
        };
        let safe_z = out.machine.motion.safe_z;
        out.rapid_to(programmed.approach.start)?;
        out.waste_side = None;
        out.steps.push(Step::Compensate(Some(passes.path.waste_side)));
        out.feed(programmed.approach, safe_z, passes.feed);
        out.steps.extend(programmed.steps);
        out.rapid_z(safe_z);
        out.steps.push(Step::Compensate(None));
        out.feed(programmed.departure, safe_z, passes.feed);
        Ok(true)
    }

    /// The passes as the controller must be given them, if it would follow them safely.
    fn programmed(&self, out: &Builder, passes: &Passes, station: f64) -> Option<compensation::Programmed> {
        if !self.cut.is_compensated {
            return None;
        }
        let radius = self.cut.radius;
        let start = passes.path.point(station);
        let mut trial = out.trial(start);
        passes.entering_on_path(&mut trial, station);
        let programmed = compensation::programmed(&trial.steps, passes.path, radius)?;

        let clamps = route::obstacles(out.machine, out.setup);
        let in_air =
            [Segment::line(programmed.approach.start, start), Segment::line(trial.at, programmed.departure.end)];
        let clears_clamps = in_air.iter().all(|line| route::is_clear(clamps, line, radius, 0.0));
        let clears_parts = !out.machine.motion.mitres_corners
            || programmed.mitres.iter().all(|line| out.setup.is_clear(line, radius - 0.01, None));
        (clears_clamps && clears_parts).then_some(programmed)
    }
}
