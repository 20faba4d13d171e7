//! Cutting an outline or a hole with a beam: leads, small holes and micro-joints.

use super::{common_line, pierce};
use crate::builder::Builder;
use crate::common_lines::Remaining;
use crate::leads::{self, Lead, Start, StartPoint};
use crate::operations::contour::ContourCut;
use crate::toolpath::Step;
use freenest_geometry::{Point, Segment};
use freenest_machine::MachiningError;
use freenest_machine::process::Beam;
use freenest_machine::settings::LeadStyle;

/// The most of a hole's length that its overcut may take.
const MAX_OVERCUT_SHARE: f64 = 0.5;

pub fn cut(out: &mut Builder, beam: &Beam, cut: &ContourCut, next: Option<Point>) -> Result<(), MachiningError> {
    let has_joints = !cut.path.tabs.is_empty();
    match &cut.remaining {
        Some(remaining) => common_line::cut(out, beam, cut, remaining)?,
        None if has_joints => match out.holding.safe_ends(cut) {
            // Its joints hold nothing, so the cut cannot end at one.
            Some(safe_ends) => common_line::cut(out, beam, cut, &Remaining::whole(safe_ends))?,
            None => cut_between_joints(out, beam, cut, next)?,
        },
        None => cut_all_round(out, beam, cut, next)?,
    }
    let is_held_by_table = cut.is_outline && out.setup.is_held_by_table[cut.part];
    if !has_joints && !is_held_by_table {
        out.loose_pieces.add(&cut.path);
    }
    Ok(())
}

fn cut_all_round(out: &mut Builder, beam: &Beam, cut: &ContourCut, next: Option<Point>) -> Result<(), MachiningError> {
    let path = &cut.path;
    let stations = out.holding.start_stations(out.setup, cut, out.start_near(path), next, &|start| start);
    let Start { station, lead } = match lead_from_center(out, beam, cut, &stations) {
        Some(start) => start,
        None => usual_lead(out, cut, &stations),
    };
    let laps = path.between(station, station + path.length()).repeat(beam.passes as usize);
    let overcut = if is_small_hole(beam, cut) { beam.overcut.min(MAX_OVERCUT_SHARE * path.length()) } else { 0.0 };
    pierce_and_cut(out, beam, cut, &lead, &laps, &path.between(station, station + overcut))
}

fn cut_between_joints(
    out: &mut Builder,
    beam: &Beam,
    cut: &ContourCut,
    next: Option<Point>,
) -> Result<(), MachiningError> {
    let path = &cut.path;
    let joints = path.tabs_from(leads::start_stations(path, out.at, next)[0]);
    for _ in 0..beam.passes {
        for (index, joint) in joints.iter().enumerate() {
            let end = joints.get(index + 1).map_or(joints[0].from + path.length(), |next| next.from);
            let lead = lead_at_joint(out, cut, joint.to);
            pierce_and_cut(out, beam, cut, &lead, &path.between(joint.to, end), &[])?;
        }
    }
    Ok(())
}

fn is_small_hole(beam: &Beam, cut: &ContourCut) -> bool {
    !cut.is_outline && cut.path.extent() + 2.0 * cut.radius < beam.small_hole
}

/// A small hole is pierced in its middle, as far as can be from its wall.
fn lead_from_center(out: &Builder, beam: &Beam, cut: &ContourCut, stations: &[f64]) -> Option<Start> {
    let bbox = cut.path.bbox;
    let width = bbox.width().min(bbox.height());
    // A slot's middle is no farther from its walls than any other place.
    let is_slot = cut.path.extent() >= 2.0 * width;
    if !is_small_hole(beam, cut) || cut.has_parts_inside || width <= cut.radius || is_slot {
        return None;
    }
    leads::fit(out, &cut.path, stations, 1.0, &|start, _| start.lead_from(bbox.center()))
}

fn usual_lead(out: &mut Builder, cut: &ContourCut, stations: &[f64]) -> Start {
    let Some(leads) = out.machine.leads else { return Start::on_the_path(stations[0]) };
    let lead = |start: StartPoint, scale: f64| start.lead(leads.style, leads.lead_in * scale, leads.lead_out * scale);
    leads::fit_or_warn(out, &cut.path, stations, 0.0, &lead).unwrap_or_else(|| without_lead(out, cut, stations[0]))
}

/// It is square to the contour, as an arc would sweep across the joint.
pub(super) fn lead_at_joint(out: &mut Builder, cut: &ContourCut, station: f64) -> Lead {
    let Some(leads) = out.machine.leads else { return Lead::default() };
    let lead = |start: StartPoint, scale: f64| start.lead(LeadStyle::Line, leads.lead_in * scale, 0.0);
    leads::fit_or_warn(out, &cut.path, &[station], 0.0, &lead).unwrap_or_else(|| without_lead(out, cut, station)).lead
}

/// Warns that the profile's lead does not fit.
pub(super) fn without_lead(out: &mut Builder, cut: &ContourCut, station: f64) -> Start {
    out.warn("no-lead", "there is no room for a lead-in, so the pierce is on the contour", cut.path.point(station));
    Start::on_the_path(station)
}

/// Cuts along `segments`, and ends with the `overcut` or else with the lead-out.
pub(super) fn pierce_and_cut(
    out: &mut Builder,
    beam: &Beam,
    cut: &ContourCut,
    lead: &Lead,
    segments: &[Segment],
    overcut: &[Segment],
) -> Result<(), MachiningError> {
    let Some(first) = segments.first() else { return Ok(()) };
    let is_small = is_small_hole(beam, cut);
    let coasts = !overcut.is_empty() && beam.can_coast;
    let feed = cut.settings.feed;
    out.rapid_to(lead.entry_point(first.start))?;
    pierce(out, beam, &cut.settings);
    if is_small {
        out.steps.push(Step::SmallHole(beam.small_hole_feed_share));
    }
    out.follow(lead.lead_in.as_slice(), feed);
    out.follow(segments, feed);
    if coasts {
        out.steps.push(Step::Coast);
    }
    out.follow(if overcut.is_empty() { lead.lead_out.as_slice() } else { overcut }, feed);
    out.steps.push(Step::BeamOff);
    if coasts {
        out.steps.push(Step::CoastDone);
    }
    if is_small {
        out.steps.push(Step::SmallHoleDone);
    }
    Ok(())
}
