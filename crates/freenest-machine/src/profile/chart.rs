//! Cut charts: a machine's settings by material and thickness.

use super::keys::{ChartKeys, Keys, Process, Span, ToolKind, Units};
use super::{KeyError, require, resolve, validate};
use crate::rules::Overrides;
use crate::tool::ToolShape;
use crate::wording::length;
use crate::{Machine, MachiningError};
use freenest_drawing::Operation;
use std::ops::RangeInclusive;

/// Thicknesses within this many mm are the same, so that a chart in inches serves a job in mm.
const THICKNESS_TOLERANCE: f64 = 0.06;
const MAX_ENTRIES: usize = 1000;
/// The most entries that a message lists.
const MAX_LISTED: usize = 12;

impl ChartKeys {
    fn fits(&self, material: Option<&str>, thickness: Option<f64>) -> bool {
        let has_material = |pattern: &String| material.is_some_and(|name| freenest_drawing::name_fits(pattern, name));
        let has_thickness = |range: RangeInclusive<f64>| {
            let widened = range.start() - THICKNESS_TOLERANCE..=range.end() + THICKNESS_TOLERANCE;
            thickness.is_some_and(|thickness| widened.contains(&thickness))
        };
        self.material.as_ref().is_none_or(has_material) && self.thicknesses().is_none_or(has_thickness)
    }

    fn thicknesses(&self) -> Option<RangeInclusive<f64>> {
        match self.thickness? {
            Span::One(thickness) => Some(thickness..=thickness),
            Span::Between([min, max]) => Some(min..=max),
        }
    }
}

pub fn for_stock(machine: &Machine, material: Option<&str>, thickness: Option<f64>) -> Result<Machine, MachiningError> {
    let chart = &machine.keys.chart;
    // The first that fits is laid on last, and so wins.
    let fitting: Vec<&ChartKeys> = chart.iter().rev().filter(|entry| entry.fits(material, thickness)).collect();
    if fitting.is_empty() {
        let inch = machine.keys.units == Units::Inch;
        let stock = describe(material.or(Some("stock with no `material`")), thickness.map(|mm| mm..=mm), inch);
        let known = chart.iter().map(|entry| describe(entry.material.as_deref(), entry.thicknesses(), inch));
        let message = format!(
            "the profile's chart has nothing for {stock}; add a [[chart]] entry, or give the stock one of: {}",
            known.take(MAX_LISTED).collect::<Vec<_>>().join(", ")
        );
        return Err(MachiningError::refused(message, None));
    }
    let mut charted = resolve::machine(overlaid(machine, &fitting)).map_err(|KeyError { key, problem }| {
        MachiningError::refused(format!("with its chart, the profile's `{key}` {problem}"), None)
    })?;
    // A beam's other feed is for engraving, which does not depend on what it takes to cut through.
    if machine.process.mill().is_some() {
        scale_feeds(&mut charted, machine, &fitting);
    }
    Ok(charted)
}

/// A machine that is set for its stock, with only those feeds changed that the chart's entries give.
pub fn with_unscaled_feeds(charted: &Machine) -> Machine {
    resolve::machine(Keys::clone(&charted.keys)).unwrap_or_else(|_| charted.clone())
}

/// Changes each tool's other feeds in the proportion in which `entries` have changed its main one.
fn scale_feeds(charted: &mut Machine, profile: &Machine, entries: &[&ChartKeys]) {
    let ratios: Vec<f64> = charted.tools.iter().zip(&profile.tools).map(|(new, old)| new.feed / old.feed).collect();
    let scaled = |feed: f64, ratio: f64| if ratio == 1.0 { feed } else { (feed * ratio).round().max(1.0) };
    for (index, tool) in charted.tools.iter_mut().enumerate() {
        let mut own = entries.iter().filter(|entry| tool_of(profile, entry) == index).peekable();
        tool.is_uncharted = own.peek().is_none();
        if let Some(plunge) = profile.keys.tool[index].plunge
            && own.all(|entry| entry.plunge.is_none())
        {
            tool.plunge_feed = scaled(plunge, ratios[index]);
        }
        tool.finish_feed = tool.finish_feed.map(|feed| scaled(feed, ratios[index]));
    }

    let main_ratio = ratios[profile.main_tool];
    let engraver_ratio = profile.engraver().map_or(main_ratio, |engraver| ratios[engraver]);
    // A rule for drilling may serve any drill, so it follows the one that is slowed most.
    let drills = (0..ratios.len()).filter(|&tool| profile.tools[tool].shape == ToolShape::Drill);
    let drill_ratio = drills.map(|drill| ratios[drill]).reduce(f64::min).unwrap_or(main_ratio);
    let scale = |overrides: &mut Overrides, usual_ratio: f64| {
        let ratio = overrides.tool.map_or(usual_ratio, |tool| ratios[tool]);
        overrides.feed = overrides.feed.map(|feed| scaled(feed, ratio));
    };
    for overrides in charted.engraving.iter_mut().chain(&mut charted.labels) {
        scale(overrides, engraver_ratio);
    }
    for (rule, keys) in charted.rules.iter_mut().zip(&profile.keys.layer) {
        let usual_ratio = match keys.operation {
            Operation::Engrave => engraver_ratio,
            Operation::Drill => drill_ratio,
            _ => main_ratio,
        };
        scale(&mut rule.overrides, usual_ratio);
    }
}

/// The index of the tool that an entry sets.
fn tool_of(machine: &Machine, entry: &ChartKeys) -> usize {
    machine.keys.tool_index(entry.tool).unwrap_or(machine.main_tool)
}

/// Checks each entry by itself.
pub(super) fn check(machine: &Machine) -> Result<(), KeyError> {
    let keys = &machine.keys;
    require(keys.chart.len() <= MAX_ENTRIES, "chart", &format!("may have {MAX_ENTRIES} entries at most"))?;
    for (index, entry) in keys.chart.iter().enumerate() {
        let table = format!("chart.{index}");
        let for_mill = entry.tool.is_some() || entry.plunge.or(entry.rpm).or(entry.step_down).is_some();
        let beam_values = [entry.kerf, entry.power, entry.pierce_delay, entry.pierce_height, entry.cut_height];
        let for_beam = entry.passes.or(entry.entry).is_some() || beam_values.iter().any(Option::is_some);
        let for_another = if keys.process == Process::Mill { for_beam } else { for_mill };
        require(!for_another, &table, "has a key for another process")?;
        let any_kind = [ToolKind::Endmill, ToolKind::Drill, ToolKind::Engraver];
        validate::named_tool(keys, &format!("{table}.tool"), entry.tool, &any_kind)?;
        if let Err(KeyError { key, problem }) = resolve::machine(overlaid(machine, &[entry])) {
            return Err(KeyError::new(&table, format!("cannot be used, as `{key}` then {problem}")));
        }
    }
    Ok(())
}

fn describe(material: Option<&str>, thicknesses: Option<RangeInclusive<f64>>, inch: bool) -> String {
    let mut words = Vec::new();
    match thicknesses.map(RangeInclusive::into_inner) {
        Some((min, max)) if min == max => words.push(length(min, inch)),
        Some((min, max)) => words.push(format!("{} to {}", length(min, inch), length(max, inch))),
        None => {}
    }
    words.extend(material.map(String::from));
    words.join(" ")
}

/// The machine's keys with no chart, and each of `entries` laid over them in turn.
fn overlaid(machine: &Machine, entries: &[&ChartKeys]) -> Keys {
    let mut keys = Keys { chart: Vec::new(), ..Keys::clone(&machine.keys) };
    for entry in entries {
        if let Some(tool) = keys.tool.get_mut(tool_of(machine, entry)) {
            tool.feed = entry.feed.unwrap_or(tool.feed);
            tool.plunge = entry.plunge.or(tool.plunge);
            tool.rpm = entry.rpm.unwrap_or(tool.rpm);
            tool.step_down = entry.step_down.or(tool.step_down);
        }
        if let Some(beam) = &mut keys.beam {
            beam.feed = entry.feed.unwrap_or(beam.feed);
            beam.kerf = entry.kerf.unwrap_or(beam.kerf);
            beam.power = entry.power.or(beam.power);
            beam.passes = entry.passes.or(beam.passes);
            beam.pierce_delay = entry.pierce_delay.unwrap_or(beam.pierce_delay);
            beam.pierce_height = entry.pierce_height.or(beam.pierce_height);
            beam.cut_height = entry.cut_height.or(beam.cut_height);
            beam.material = entry.entry.or(beam.material);
        }
    }
    keys
}
