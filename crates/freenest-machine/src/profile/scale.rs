//! Holds each number of a profile to its range, and turns its lengths into mm.

use super::keys::{ChartKeys, Keys, Span, Units};
use super::{KeyError, require};
use crate::tool::MAX_PASSES;
use freenest_geometry::MM_PER_INCH;
use std::ops::RangeInclusive;

const POSITIVE: RangeInclusive<f64> = 0.01..=1e6;
const SIZE: RangeInclusive<f64> = 0.01..=1000.0;
const SIZE_OR_ZERO: RangeInclusive<f64> = 0.0..=1000.0;
const FEED: RangeInclusive<f64> = 1.0..=1e6;
const SPEED: RangeInclusive<f64> = 0.001..=1e6;
const SECONDS: RangeInclusive<f64> = 0.0..=600.0;

/// Multiplies a number by `unit`, and checks it against a range in the resulting units.
fn number<'a>(
    key: &str,
    value: impl Into<Option<&'a mut f64>>,
    unit: f64,
    range: RangeInclusive<f64>,
) -> Result<(), KeyError> {
    let Some(value) = value.into() else { return Ok(()) };
    let [min, max] = [range.start(), range.end()].map(|end| (end / unit * 1e4).ceil() / 1e4);
    require(range.contains(&(*value * unit)), key, &format!("is {value}, but must be from {min} to {max}"))?;
    *value *= unit;
    Ok(())
}

pub(super) fn to_mm(keys: &mut Keys) -> Result<(), KeyError> {
    let mm = if keys.units == Units::Inch { MM_PER_INCH } else { 1.0 };
    let Keys { motion, program, cut, .. } = keys;
    number("safe_z", &mut keys.safe_z, mm, 0.1..=1000.0)?;
    number("approach_z", &mut keys.approach_z, mm, 0.1..=1000.0)?;
    for reach in motion.travel.iter_mut().flatten() {
        number("motion.travel", reach, mm, POSITIVE)?;
    }
    number("motion.rapid", &mut motion.rapid, mm, FEED)?;
    number("motion.acceleration", &mut motion.acceleration, mm, POSITIVE)?;
    number("motion.tool_change_seconds", &mut motion.tool_change_seconds, 1.0, SECONDS)?;
    number("motion.clamp_height", &mut motion.clamp_height, mm, SIZE_OR_ZERO)?;
    number("program.home_z", &mut program.home_z, mm, -1e4..=1e4)?;
    number("program.park_z", &mut program.park_z, mm, SIZE)?;
    number("program.spin_up", &mut program.spin_up, 1.0, SECONDS)?;
    for coordinate in program.change_at.iter_mut().flatten() {
        number("program.change_at", coordinate, mm, -1e5..=1e5)?;
    }
    number("cut.inside_arc_feed", &mut cut.inside_arc_feed, 1.0, 25.0..=100.0)?;
    number("cut.breakthrough", &mut cut.breakthrough, mm, 0.0..=25.4)?;
    number("cut.ramp_angle", &mut cut.ramp_angle, 1.0, 0.5..=60.0)?;
    number("cut.finish", &mut cut.finish, mm, SIZE_OR_ZERO)?;
    number("cut.finish_feed", &mut cut.finish_feed, mm, FEED)?;
    number("cut.corner_angle", &mut cut.corner_angle, 1.0, 10.0..=160.0)?;
    number("cut.stepover", &mut cut.stepover, 1.0, 5.0..=100.0)?;
    number("cut.clear_slugs", &mut cut.clear_slugs, mm, SIZE_OR_ZERO)?;
    number("cut.held_area", &mut cut.held_area, mm * mm, 0.0..=1e9)?;
    number("cut.held_width", &mut cut.held_width, mm, 0.0..=1e4)?;
    for (index, tool) in keys.tool.iter_mut().enumerate() {
        let key = |name: &str| format!("tool.{index}.{name}");
        number(&key("diameter"), &mut tool.diameter, mm, 0.05..=1000.0)?;
        number(&key("rpm"), &mut tool.rpm, 1.0, FEED)?;
        number(&key("feed"), &mut tool.feed, mm, FEED)?;
        number(&key("plunge"), &mut tool.plunge, mm, FEED)?;
        number(&key("step_down"), &mut tool.step_down, mm, SIZE)?;
        number(&key("first_pass"), &mut tool.first_pass, mm, SIZE)?;
        number(&key("flute_length"), &mut tool.flute_length, mm, SIZE)?;
        number(&key("d_number"), &mut tool.d_number.map(f64::from), 1.0, 1.0..=9999.0)?;
        number(&key("peck"), &mut tool.peck, mm, SIZE)?;
        number(&key("tip"), &mut tool.tip, mm, 0.0..=25.4)?;
    }
    if let Some(beam) = &mut keys.beam {
        number("beam.kerf", &mut beam.kerf, mm, 0.0..=25.4)?;
        number("beam.feed", &mut beam.feed, mm, FEED)?;
        number("beam.power", &mut beam.power, 1.0, SPEED)?;
        number("beam.passes", &mut beam.passes.map(f64::from), 1.0, 1.0..=MAX_PASSES.into())?;
        number("beam.pierce_delay", &mut beam.pierce_delay, 1.0, SECONDS)?;
        number("beam.small_hole", &mut beam.small_hole, mm, SIZE_OR_ZERO)?;
        number("beam.small_hole_speed", &mut beam.small_hole_speed, 1.0, 10.0..=100.0)?;
        number("beam.overcut", &mut beam.overcut, mm, 0.0..=25.4)?;
        number("beam.spot_holes", &mut beam.spot_holes, mm, SIZE_OR_ZERO)?;
        if let Some(touch_off) = &mut beam.touch_off {
            number("beam.touch_off.feed", &mut touch_off.feed, mm, FEED)?;
            number("beam.touch_off.depth", &mut touch_off.depth, mm, SIZE)?;
            number("beam.touch_off.switch_travel", &mut touch_off.switch_travel, mm, 0.0..=25.4)?;
        }
        number("beam.cut_height", &mut beam.cut_height, mm, SIZE_OR_ZERO)?;
        number("beam.pierce_height", &mut beam.pierce_height, mm, SIZE_OR_ZERO)?;
    }
    if let Some(leads) = &mut keys.leads {
        number("leads.length", &mut leads.length, mm, 0.1..=1000.0)?;
        number("leads.exit", &mut leads.exit, mm, SIZE_OR_ZERO)?;
    }
    if let Some(tabs) = &mut keys.tabs {
        number("tabs.width", &mut tabs.width, mm, 0.05..=1000.0)?;
        number("tabs.height", &mut tabs.height, mm, SIZE)?;
        number("tabs.spacing", &mut tabs.spacing, mm, FEED)?;
        number("tabs.count", &mut tabs.count.map(f64::from), 1.0, 1.0..=100.0)?;
    }
    number("flip.pin_depth", &mut keys.flip.pin_depth, mm, 0.0..=25.4)?;
    number("rates.hour", &mut keys.rates.hour, 1.0, 0.0..=1e9)?;
    number("rates.pierce", &mut keys.rates.pierce, 1.0, 0.0..=1e9)?;
    number("scrap.dice", &mut keys.scrap.dice, mm, 50.0..=1e5)?;
    number("skin.thickness", keys.skin.as_mut().map(|skin| &mut skin.thickness), mm, SIZE)?;
    for (table, marking) in [("engraving", &mut keys.engraving), ("labels", &mut keys.labels)] {
        let Some(marking) = marking else { continue };
        number(&format!("{table}.depth"), &mut marking.depth, mm, SIZE)?;
        number(&format!("{table}.power"), &mut marking.power, 1.0, SPEED)?;
        number(&format!("{table}.feed"), &mut marking.feed, mm, FEED)?;
    }
    for (index, entry) in keys.chart.iter_mut().enumerate() {
        chart(&format!("chart.{index}"), entry, mm)?;
    }
    for (index, rule) in keys.layer.iter_mut().enumerate() {
        number(&format!("layer.{index}.depth"), &mut rule.depth, mm, SIZE)?;
        number(&format!("layer.{index}.power"), &mut rule.power, 1.0, SPEED)?;
        number(&format!("layer.{index}.feed"), &mut rule.feed, mm, FEED)?;
    }
    Ok(())
}

fn chart(table: &str, entry: &mut ChartKeys, mm: f64) -> Result<(), KeyError> {
    let key = |name: &str| format!("{table}.{name}");
    match &mut entry.thickness {
        Some(Span::One(thickness)) => number(&key("thickness"), thickness, mm, SIZE)?,
        Some(Span::Between(ends)) => {
            require(ends[0] <= ends[1], &key("thickness"), "must give the thinner first")?;
            for end in ends {
                number(&key("thickness"), end, mm, SIZE_OR_ZERO)?;
            }
        }
        None => {}
    }
    number(&key("feed"), &mut entry.feed, mm, FEED)?;
    number(&key("plunge"), &mut entry.plunge, mm, FEED)?;
    number(&key("rpm"), &mut entry.rpm, 1.0, FEED)?;
    number(&key("step_down"), &mut entry.step_down, mm, SIZE)?;
    number(&key("kerf"), &mut entry.kerf, mm, 0.0..=25.4)?;
    number(&key("power"), &mut entry.power, 1.0, SPEED)?;
    number(&key("passes"), &mut entry.passes.map(f64::from), 1.0, 1.0..=MAX_PASSES.into())?;
    number(&key("pierce_delay"), &mut entry.pierce_delay, 1.0, SECONDS)?;
    number(&key("pierce_height"), &mut entry.pierce_height, mm, SIZE_OR_ZERO)?;
    number(&key("cut_height"), &mut entry.cut_height, mm, SIZE_OR_ZERO)
}
