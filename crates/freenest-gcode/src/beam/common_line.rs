//! Cutting, with a beam, what is left of an outline that shares its cuts.

use super::contour::{lead_at_joint, pierce_and_cut, without_lead};
use crate::builder::Builder;
use crate::common_lines::{self, Remaining};
use crate::leads::{self, Lead, Start, StartPoint};
use crate::operations::contour::ContourCut;
use crate::paths::center::Span;
use crate::toolpath::Step;
use freenest_geometry::Segment;
use freenest_machine::MachiningError;
use freenest_machine::process::Beam;

/// The smallest share of its size to which a lead shrinks. A shorter one would pierce a neighbour's edge.
const MIN_LEAD_SCALE: f64 = 0.3;

pub fn cut(out: &mut Builder, beam: &Beam, cut: &ContourCut, remaining: &Remaining) -> Result<(), MachiningError> {
    let path = &cut.path;
    let mut spans = remaining.spans.clone();
    let mut lead = Lead::default();
    if spans.is_empty() {
        // The pierce needs scrap. Where there is none at a place to end, the cut goes both ways from it.
        let ends = leads::by_travel(path, remaining.safe_ends.clone(), out.start_near(path), None);
        let start = start_in_scrap(out, cut, &ends);
        let from = start.station;
        let lap = Span { from, to: from + path.length() };
        let ahead = ends.iter().map(|end| from + (end - from - 1e-6).rem_euclid(path.length()) + 1e-6);
        spans = common_lines::meeting_at(lap, ahead.fold(from, f64::max).min(lap.to));
        lead = start.lead;
    }
    for span in spans {
        let all = path.along(span);
        for between_joints in all.chunk_by(|a, b| a.is_over_tab == b.is_over_tab).filter(|alike| !alike[0].is_over_tab)
        {
            let segments: Vec<Segment> = between_joints.iter().map(|own| own.segment).collect();
            if segments[0].start != all[0].segment.start {
                lead = lead_at_joint(out, cut, path.nearest(segments[0].start));
            }
            for _ in 0..beam.passes {
                link_or_pierce(out, beam, cut, &lead, &segments)?;
            }
            lead = Lead::default();
        }
    }
    Ok(())
}

/// At one of `ends` if a lead fits there, and else anywhere.
fn start_in_scrap(out: &mut Builder, cut: &ContourCut, ends: &[f64]) -> Start {
    let Some(leads) = out.machine.leads else { return Start::on_the_path(ends[0]) };
    let lead = |start: StartPoint, scale: f64| start.lead(leads.style, leads.lead_in * scale, 0.0);
    let from = out.start_near(&cut.path);
    let mut fit = |stations: &[f64]| leads::fit_or_warn(out, &cut.path, stations, MIN_LEAD_SCALE, &lead);
    let found = fit(ends).or_else(|| fit(&leads::start_stations(&cut.path, from, None)));
    found.unwrap_or_else(|| without_lead(out, cut, ends[0]))
}

fn link_or_pierce(
    out: &mut Builder,
    beam: &Beam,
    cut: &ContourCut,
    lead: &Lead,
    segments: &[Segment],
) -> Result<(), MachiningError> {
    if beam.passes == 1
        && let Some(link) = common_lines::link(out, cut, lead.entry_point(segments[0].start))
        && keep_beam_on(out)
    {
        out.follow(&[link], cut.settings.feed);
        out.follow(lead.lead_in.as_slice(), cut.settings.feed);
        out.follow(segments, cut.settings.feed);
        out.steps.push(Step::BeamOff);
    } else {
        pierce_and_cut(out, beam, cut, lead, segments, &[])?;
    }
    out.is_in_common_line = true;
    Ok(())
}

/// Takes back the turning off of the beam, if nothing but comments has followed it.
fn keep_beam_on(out: &mut Builder) -> bool {
    match out.steps.iter().rposition(|step| !matches!(step, Step::Part(_) | Step::Tabs { .. })) {
        Some(last) if out.steps[last] == Step::BeamOff => {
            out.steps.remove(last);
            true
        }
        _ => false,
    }
}
