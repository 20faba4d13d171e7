//! From keys that are in mm to typed values, with every default filled in.

use super::keys::{self, Corners, Keys, Retract, ToolKeys, ToolKind, ZZero, Zero};
use super::{KeyError, require, validate};
use crate::Machine;
use crate::process::{Beam, BeamSource, Compensation, CornerRelief, Entry, Mill, Process, ReliefStyle, TouchOff};
use crate::rules::{LayerRule, Overrides};
use crate::settings::{CustomCode, CustomLine, Leads, Motion, Origin, ProgramSettings, ScrapCuts, Tabs, Vacuum};
use crate::tool::{Tool, ToolShape};
use freenest_geometry::Point;
use std::sync::Arc;

pub fn machine(keys: Keys) -> Result<Machine, KeyError> {
    let (process, tools) = match keys.process {
        keys::Process::Mill => (Process::Mill(mill(&keys)), mill_tools(&keys)?),
        keys::Process::Laser => beam(&keys, BeamSource::Laser)?,
        keys::Process::Plasma => beam(&keys, BeamSource::Plasma)?,
    };
    let first_end_mill = keys.tool.iter().position(|tool| tool.kind == ToolKind::Endmill);
    let main_tool = keys.tool_index(keys.cut.tool).or(first_end_mill).unwrap_or(0);
    let layer_rule = |rule: &keys::Rule| LayerRule { reading: rule.reading(), overrides: overrides(&keys, rule) };
    let motion = motion(&keys);
    let machine = Machine {
        process,
        dialect: keys.dialect.clone(),
        tools,
        main_tool,
        register_tool: keys.tool_index(keys.flip.tool).unwrap_or(main_tool),
        flip_axis: keys.flip.axis,
        origin: Origin {
            is_right: matches!(keys.zero, Zero::LowerRight | Zero::UpperRight),
            is_upper: matches!(keys.zero, Zero::UpperLeft | Zero::UpperRight),
            swap_axes: keys.swap_axes,
            is_on_bed: keys.z_zero == ZZero::Bed,
        },
        motion,
        program: program(&keys, motion.safe_z),
        direction: keys.cut.direction,
        leads: keys.leads.as_ref().map(|leads| Leads {
            style: leads.style,
            lead_in: leads.length,
            lead_out: leads.exit,
        }),
        tabs: keys.tabs.as_ref().map(tabs),
        scrap: ScrapCuts { free_remnant: keys.scrap.free_remnant, dice_size: keys.scrap.dice },
        vacuum: keys
            .cut
            .held_area
            .map(|min_area| Vacuum { min_area, min_width: keys.cut.held_width.unwrap_or(min_area.sqrt() / 3.0) }),
        small_first: keys.cut.small_first || keys.skin.is_some(),
        engraving: keys.engraving.as_ref().map(|engraving| overrides(&keys, &engraving.rule())),
        labels: keys.labels.as_ref().map(|labels| overrides(&keys, &labels.rule())),
        rules: keys.layer.iter().map(layer_rule).collect(),
        keys: Arc::new(keys),
    };
    validate::machine(&machine)?;
    Ok(machine)
}

fn mill(keys: &Keys) -> Mill {
    let cut = &keys.cut;
    let max_angle = cut.corner_angle.unwrap_or(120.0).to_radians();
    Mill {
        entry: cut.entry,
        compensation: cut.compensation,
        breakthrough: cut.breakthrough,
        finish_allowance: cut.finish,
        min_arc_feed_share: cut.inside_arc_feed.unwrap_or(50.0) / 100.0,
        corner_relief: match cut.corners {
            Corners::Plain => None,
            Corners::Dogbone => Some(CornerRelief { style: ReliefStyle::Dogbone, max_angle }),
            Corners::TBone => Some(CornerRelief { style: ReliefStyle::TBone, max_angle }),
        },
        stepover_percent: cut.stepover.unwrap_or(45.0),
        max_cleared_hole: cut.clear_slugs,
        small_tool: keys.tool_index(cut.small_tool),
        skin: keys.skin.as_ref().map(|skin| skin.thickness),
        spin_up: keys.program.spin_up,
        change_at: keys.program.change_at.map(Point::from),
        pin_depth: keys.flip.pin_depth,
    }
}

fn mill_tools(keys: &Keys) -> Result<Vec<Tool>, KeyError> {
    let words = &keys.dialect.words;
    let ramp_slope = keys.cut.ramp_angle.unwrap_or(5.0).to_radians().tan();
    let mut tools = Vec::new();
    for (index, tool) in keys.tool.iter().enumerate() {
        validate::tool(keys, index)?;
        let (shape, name) = match tool.kind {
            ToolKind::Endmill => (ToolShape::EndMill, "end mill"),
            ToolKind::Drill => (ToolShape::Drill, "drill"),
            ToolKind::Engraver => (ToolShape::Engraver, "engraver"),
        };
        let usual_plunge = if shape == ToolShape::Drill { tool.feed } else { (tool.feed / 3.0).max(1.0) };
        tools.push(Tool {
            number: tool.number,
            name: tool.name.clone().unwrap_or_else(|| name.into()),
            shape,
            radius: tool.diameter / 2.0,
            speed: tool.rpm.round(),
            feed: tool.feed,
            plunge_feed: tool.plunge.unwrap_or(usual_plunge),
            finish_feed: keys.cut.finish_feed,
            is_uncharted: false,
            step_down: tool.peck.or(tool.step_down).unwrap_or(f64::INFINITY),
            tip: tool.tip,
            first_pass: tool.first_pass.unwrap_or(0.0),
            flute_length: tool.flute_length.unwrap_or(f64::INFINITY),
            ramp_slope: (shape == ToolShape::EndMill && keys.cut.entry != Entry::Plunge).then_some(ramp_slope),
            t_word: substitute_number(keys, index).unwrap_or(tool.number + words.t_plus),
            h_word: tool.number + words.h_plus,
            d_word: tool.d_number.unwrap_or(tool.number + words.d_plus),
        });
    }
    Ok(tools)
}

/// The T word of a tool whose number is too high. A controller that changes tools at a pause only carries the word
/// along, so any free number serves.
fn substitute_number(keys: &Keys, index: usize) -> Option<u32> {
    let highest = keys.dialect.control.highest_tool;
    let is_too_high = |tool: &&ToolKeys| tool.number > highest;
    if !is_too_high(&&keys.tool[index]) {
        return None;
    }
    let mut free = (1..=highest).filter(|&number| keys.tool_index(Some(number)).is_none());
    free.nth(keys.tool[..index].iter().filter(is_too_high).count())
}

fn beam(keys: &Keys, source: BeamSource) -> Result<(Process, Vec<Tool>), KeyError> {
    require(keys.tool.is_empty(), "tool", "is for mills; give a laser or torch a [beam] table")?;
    let Some(beam) = &keys.beam else {
        return Err(KeyError::new("beam", "is missing; add a table with `kerf` and `feed`"));
    };
    let is_laser = source == BeamSource::Laser;
    require(!is_laser || beam.power.is_some(), "beam.power", "is missing; give the S word of a cut")?;
    let tool = Tool {
        number: 0,
        name: if is_laser { "laser" } else { "plasma torch" }.into(),
        shape: ToolShape::Beam,
        radius: beam.kerf / 2.0,
        speed: beam.power.unwrap_or(1.0),
        feed: beam.feed,
        plunge_feed: beam.feed,
        finish_feed: None,
        is_uncharted: false,
        step_down: f64::INFINITY,
        tip: 0.0,
        first_pass: 0.0,
        flute_length: f64::INFINITY,
        ramp_slope: None,
        t_word: 0,
        h_word: 0,
        d_word: 0,
    };
    let blocks = &keys.dialect.blocks;
    let touch_off = |&keys::TouchOff { feed, depth, switch_travel }| TouchOff { feed, depth, switch_travel };
    let process = Process::Beam(Beam {
        source,
        has_power: beam.power.is_some(),
        dynamic_power: beam.dynamic_power,
        passes: beam.passes.unwrap_or(1),
        pierce_delay: beam.pierce_delay,
        pierce_height: beam.pierce_height,
        cut_height: beam.cut_height,
        touch_off: beam.touch_off.as_ref().map(touch_off),
        small_hole: beam.small_hole,
        small_hole_feed_share: beam.small_hole_speed.unwrap_or(60.0) / 100.0,
        overcut: beam.overcut,
        can_coast: !blocks.coast.is_empty(),
        has_marker: !blocks.scribe_on.is_empty() || !beam.scribe_on.trim().is_empty(),
        max_spotted_hole: beam.spot_holes,
        material_entry: beam.material,
    });
    Ok((process, vec![tool]))
}

fn motion(keys: &Keys) -> Motion {
    let control = &keys.dialect.control;
    let safe_z = keys.safe_z.unwrap_or(10.0);
    Motion {
        safe_z,
        approach_z: keys.approach_z.unwrap_or(2.0).min(safe_z),
        travel: keys.motion.travel.map(Point::from),
        rapid: keys.motion.rapid.unwrap_or(10_000.0),
        acceleration: keys.motion.acceleration.unwrap_or(500.0),
        tool_change_seconds: keys.motion.tool_change_seconds.unwrap_or(20.0),
        clamp_height: keys.motion.clamp_height,
        rapids_dogleg: control.rapids_dogleg,
        mitres_corners: control.mitres_corners && keys.cut.compensation == Compensation::Controller,
    }
}

fn program(keys: &Keys, safe_z: f64) -> ProgramSettings {
    let Keys { program, dialect, .. } = keys;
    let mut custom = CustomCode::default();
    for block in keys.custom_blocks() {
        for line in block.text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            custom.0.push(CustomLine { place: block.place, text: line.into() });
        }
    }
    ProgramSettings {
        first_number: program.number.unwrap_or(1000),
        work_offset: program.work_offset.as_ref().and_then(|word| word.strip_prefix(['G', 'g'])?.parse().ok()),
        line_numbers: program.line_numbers || dialect.words.block_numbers,
        split_tools: program.split_tools || dialect.file.split_tools,
        retracts_home: match program.retract {
            Some(retract) => retract == Retract::Machine,
            None => dialect.control.homed && keys.process == keys::Process::Mill,
        },
        home_z: if program.home_z == 0.0 { dialect.control.home_z } else { program.home_z },
        stated_home_z: program.home_z,
        park_z: program.park_z.unwrap_or(safe_z),
        coolant: program.coolant,
        canned_cycles: dialect.has_cycles() && program.canned_cycles != Some(false),
        custom,
    }
}

fn tabs(tabs: &keys::Tabs) -> Tabs {
    Tabs {
        width: tabs.width,
        height: tabs.height.unwrap_or(0.0),
        spacing: tabs.spacing.unwrap_or(300.0),
        min_count: tabs.count.unwrap_or(3) as usize,
        on_slugs: tabs.slugs,
    }
}

fn overrides(keys: &Keys, rule: &keys::Rule) -> Overrides {
    Overrides { tool: keys.tool_index(rule.tool), depth: rule.depth, power: rule.power, feed: rule.feed }
}
