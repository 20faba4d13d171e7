//! Checks the combinations of a profile's values.

use super::keys::{Beam, Corners, Keys, Process, Rule, ToolKind};
use super::{KeyError, require};
use crate::Machine;
use crate::dialect::Code;
use crate::dialect::keys::{Arcs, Language};
use crate::process::{Compensation, Entry};
use crate::settings::{Coolant, Custom};
use freenest_drawing::Operation;

const MAX_RULES: usize = 1000;
const MAX_PATTERN_LENGTH: usize = 255;

pub fn machine(machine: &Machine) -> Result<(), KeyError> {
    let keys = &machine.keys;
    named_tool(keys, "cut.tool", keys.cut.tool, &[ToolKind::Endmill])?;
    named_tool(keys, "cut.small_tool", keys.cut.small_tool, &[ToolKind::Endmill])?;
    named_tool(keys, "flip.tool", keys.flip.tool, &[ToolKind::Endmill, ToolKind::Drill])?;
    let can_cut = keys.process != Process::Mill || keys.tool.iter().any(|tool| tool.kind == ToolKind::Endmill);
    require(can_cut, "tool", "needs an entry with kind = \"endmill\" for through cuts")?;
    check_process(machine)?;
    check_program(machine)?;
    check_rules(machine)
}

/// Checks one `[[tool]]`.
pub fn tool(keys: &Keys, index: usize) -> Result<(), KeyError> {
    let tool = &keys.tool[index];
    let key = |name: &str| format!("tool.{index}.{name}");
    let is_drill = tool.kind == ToolKind::Drill;
    let is_end_mill = tool.kind == ToolKind::Endmill;
    require((1..=9999).contains(&tool.number), &key("number"), "must be from 1 to 9999")?;
    require(keys.tool_index(Some(tool.number)) == Some(index), &key("number"), "is used twice")?;
    let lacks_step = is_end_mill && tool.step_down.is_none();
    require(!lacks_step, &key("step_down"), "is missing; give the most depth that one pass may take")?;
    require(is_drill || tool.peck.is_none(), &key("peck"), "is for drills; use `step_down`")?;
    require(is_drill || tool.tip == 0.0, &key("tip"), "is for drills; use `cut.breakthrough`")?;
    require(is_end_mill || tool.first_pass.is_none(), &key("first_pass"), "is for end mills")?;
    let control = &keys.dialect.control;
    let is_accepted = tool.number + keys.dialect.words.t_plus <= control.highest_tool || control.changes_at_pause;
    require(is_accepted, &key("number"), "is above the highest that this post takes")
}

/// Checks a key that gives a tool's number.
pub fn named_tool(keys: &Keys, key: &str, number: Option<u32>, kinds: &[ToolKind]) -> Result<(), KeyError> {
    let Some(number) = number else { return Ok(()) };
    let Some(tool) = keys.tool_index(Some(number)) else {
        return Err(KeyError::new(key, format!("is {number}, but no [[tool]] has that number")));
    };
    require(kinds.contains(&keys.tool[tool].kind), key, "names a kind of tool that cannot do this work")
}

fn has_marker(machine: &Machine) -> bool {
    machine.process.beam().is_some_and(|beam| beam.has_marker)
}

fn check_process(machine: &Machine) -> Result<(), KeyError> {
    let Keys { cut, process, dialect, .. } = &*machine.keys;
    let control = &dialect.control;
    let by_controller = cut.compensation == Compensation::Controller;
    let served: Vec<String> = control.processes.iter().map(|served| format!("\"{served:?}\"").to_lowercase()).collect();
    require(control.processes.contains(process), "post", &format!("is for process = {} only", served.join(" or ")))?;
    require(
        dialect.language == Language::Iso || machine.keys.process == Process::Mill,
        "post",
        "is in a language for mills only",
    )?;
    let can_compensate =
        control.compensation && dialect.words.arcs != Arcs::Lines && dialect.language != Language::Opensbp;
    require(!by_controller || can_compensate, "cut.compensation", "must be \"computer\": this post has no G41")?;
    require(cut.held_width.is_none() || cut.held_area.is_some(), "cut.held_width", "needs `held_area` too")?;
    let dices_tabs = machine.keys.scrap.dice.is_some() && machine.keys.tabs.is_some();
    require(!dices_tabs, "scrap.dice", "would cut up the scrap that tabs hold the parts by; remove it or [tabs]")?;
    match &machine.keys.beam {
        Some(beam) if *process != Process::Mill => check_beam(machine, beam),
        _ => check_mill(machine),
    }
}

fn check_mill(machine: &Machine) -> Result<(), KeyError> {
    let keys = &machine.keys;
    require(keys.beam.is_none(), "beam", "is for lasers and plasma tables; a mill has [[tool]]")?;
    require(keys.cut.finish <= machine.tools[machine.main_tool].radius, "cut.finish", "exceeds the cutter's radius")?;
    let has_height = keys.tabs.as_ref().is_none_or(|tabs| tabs.height.is_some());
    require(has_height, "tabs.height", "is missing; give the height above the bed")
}

fn check_beam(machine: &Machine, beam: &Beam) -> Result<(), KeyError> {
    let Keys { cut, process, dialect, tabs, .. } = &*machine.keys;
    let control = &dialect.control;
    for (is_set, key) in [
        (cut.compensation == Compensation::Controller, "cut.compensation"),
        (cut.breakthrough > 0.0, "cut.breakthrough"),
        (cut.entry != Entry::Plunge, "cut.entry"),
        (cut.finish > 0.0, "cut.finish"),
        (cut.corners != Corners::Plain, "cut.corners"),
        (cut.clear_slugs > 0.0, "cut.clear_slugs"),
        (machine.keys.skin.is_some(), "skin"),
        (tabs.as_ref().is_some_and(|tabs| tabs.height.is_some()), "tabs.height"),
        (machine.keys.program.split_tools, "program.split_tools"),
        (machine.keys.program.change_at.is_some(), "program.change_at"),
        (machine.keys.program.spin_up > 0.0, "program.spin_up"),
        (!machine.keys.program.tool_change.is_empty(), "program.tool_change"),
    ] {
        require(!is_set, key, "is for mills only; remove it")?;
    }

    require(
        !dialect.blocks.material.is_empty() || beam.material.is_none(),
        "beam.material",
        "is for a post with a material table, such as \"qtplasmac\"",
    )?;
    require(
        !control.sets_height || beam.cut_height.is_none(),
        "beam.cut_height",
        "must be removed, as this controller sets the height",
    )?;
    require(beam.pierce_height.is_none() || beam.cut_height.is_some(), "beam.pierce_height", "needs `cut_height` too")?;
    let highest = beam.cut_height.unwrap_or(0.0).max(beam.pierce_height.unwrap_or(0.0));
    require(highest < machine.motion.safe_z, "safe_z", "must be above `cut_height` and `pierce_height`")?;
    require(
        !beam.dynamic_power || control.laser_mode,
        "beam.dynamic_power",
        "is for a post with a laser mode, such as \"grbl\"",
    )?;
    let pierces_unlit = beam.dynamic_power && beam.pierce_delay > 0.0;
    require(
        !pierces_unlit,
        "beam.pierce_delay",
        "does nothing with `dynamic_power`, which turns the beam off at rest",
    )?;
    let can_probe = !dialect.blocks.touch_off.is_empty();
    require(
        beam.touch_off.is_none() || can_probe,
        "beam.touch_off",
        "is for a post that probes, such as mach3, linuxcnc and grbl",
    )?;
    require(beam.touch_off.is_none() || beam.cut_height.is_some(), "beam.touch_off", "needs `cut_height` too")?;
    let has_own_scribe = !beam.scribe_on.trim().is_empty();
    require(
        has_own_scribe != beam.scribe_off.trim().is_empty(),
        "beam.scribe_on",
        "and `beam.scribe_off` go together",
    )?;
    require(!has_own_scribe || *process == Process::Plasma, "beam.scribe_on", "is for plasma tables only")?;
    require(beam.spot_holes == 0.0 || has_marker(machine), "beam.spot_holes", "needs QtPlasmaC, or `scribe_on`")?;
    require(beam.on.trim().is_empty() == beam.off.trim().is_empty(), "beam.on", "and `beam.off` go together")
}

fn check_program(machine: &Machine) -> Result<(), KeyError> {
    let program = &machine.keys.program;
    let last_offset = machine.dialect.control.last_work_offset.min(59);
    require(
        last_offset >= 54 || program.work_offset.is_none(),
        "program.work_offset",
        "must be removed, as this post has no work offsets",
    )?;
    let is_opensbp = machine.dialect.language == Language::Opensbp;
    require(!is_opensbp || !machine.program.retracts_home, "program.retract", "must be \"work\" with this post")?;
    let custom = &machine.program.custom;
    let has_own_coolant =
        program.coolant == Coolant::Off || (custom.has(Custom::CoolantOn) && custom.has(Custom::CoolantOff));
    require(!is_opensbp || has_own_coolant, "program.coolant", "needs `coolant_on` and `coolant_off` with this post")?;
    let is_offset = machine.program.work_offset.is_some_and(|offset| (54..=last_offset).contains(&offset));
    let offsets = format!("must be from \"G54\" to \"G{last_offset}\"");
    require(is_offset || program.work_offset.is_none(), "program.work_offset", &offsets)?;
    require(program.number.is_none_or(|number| number <= 7000), "program.number", "must be from 0 to 7000")?;
    let extension = machine.extension().to_lowercase();
    let is_plain = (1..=8).contains(&extension.len()) && extension.chars().all(|c| c.is_ascii_alphanumeric());
    let is_free = !["dxf", "svg", "pdf", "csv", "json", "html", "toml", "stl"].contains(&extension.as_str());
    require(is_plain && is_free, "program.extension", "must be 1 to 8 letters or digits that no other output uses")?;
    let is_low = program.park_z.is_some_and(|park| park < machine.motion.safe_z);
    require(!is_low, "program.park_z", "must be at least `safe_z`")?;
    let no_mist = program.coolant == Coolant::Mist
        && machine.dialect.language == Language::Iso
        && machine.dialect.blocks.mist_on.is_empty()
        && !machine.dialect.knows(Code::M(7))
        && !custom.has(Custom::CoolantOn);
    require(!no_mist, "program.coolant", "must not be \"mist\": this controller has no M7")?;
    for block in machine.keys.custom_blocks() {
        let is_printable = block.text.bytes().all(|byte| byte.is_ascii_graphic() || b" \t\r\n".contains(&byte));
        require(is_printable, block.key, "must be plain ASCII, as controllers take other bytes for commands")?;
    }
    Ok(())
}

fn check_rules(machine: &Machine) -> Result<(), KeyError> {
    require(machine.keys.layer.len() <= MAX_RULES, "layer", &format!("may have {MAX_RULES} rules at most"))?;
    for (table, marking) in [("engraving", &machine.keys.engraving), ("labels", &machine.keys.labels)] {
        if let Some(marking) = marking {
            check_rule(machine, table, &marking.rule())?;
        }
    }
    for (index, rule) in machine.keys.layer.iter().enumerate() {
        check_rule(machine, &format!("layer.{index}"), rule)?;
    }
    Ok(())
}

fn check_rule(machine: &Machine, table: &str, rule: &Rule) -> Result<(), KeyError> {
    use Operation::*;
    let key = |name: &str| format!("{table}.{name}");
    let has_subject = rule.pattern.is_some() || rule.color.is_some();
    require(has_subject, &key("operation"), "needs a `match` or a `color` beside it")?;
    let rest = rule.pattern.as_deref().unwrap_or("*").to_lowercase().replacen("{depth}", "#", 1);
    let is_pattern = (1..=MAX_PATTERN_LENGTH).contains(&rest.len()) && !rest.contains(['{', '}']);
    require(is_pattern, &key("match"), "must be a layer name, which may hold *, ? and one {depth}")?;
    let kinds: &[ToolKind] = match rule.operation {
        Drill => &[ToolKind::Drill, ToolKind::Endmill],
        Engrave | OnLine => &[ToolKind::Engraver, ToolKind::Endmill],
        _ => &[ToolKind::Endmill],
    };
    named_tool(&machine.keys, &key("tool"), rule.tool, kinds)?;
    let has_depth = rule.reading().has_depth();
    let has_power = rule.power.is_some();
    if machine.keys.process == Process::Mill {
        require(!has_power, &key("power"), "is for lasers only")?;
        require(rule.operation != Cut || !has_depth, &key("operation"), "\"cut\" goes through: drop the depth")?;
        let needs_depth = matches!(rule.operation, Pocket | Engrave) && !has_depth;
        return require(!needs_depth, &key("depth"), "is missing; give it, or put {depth} in a rule's `match`");
    }
    require(!matches!(rule.operation, Pocket | Drill), &key("operation"), "is for mills only")?;
    require(!has_depth, &key("depth"), "is for mills only")?;
    let engraves = rule.operation == Engrave;
    let is_laser = machine.keys.process == Process::Laser;
    require(
        !engraves || is_laser || has_marker(machine),
        table,
        "cannot engrave with a plasma torch; give it `beam.scribe_on`",
    )?;
    require(
        (engraves && is_laser) == has_power,
        &key("power"),
        "must be given for laser engraving, and for nothing else",
    )?;
    let beam = &machine.tools[0];
    let feed = rule.feed.unwrap_or(beam.feed);
    let is_lighter = rule.power.is_none_or(|power| power < beam.speed || feed > 1.1 * beam.feed);
    require(is_lighter, &key("power"), "would cut through; make it less than `beam.power`, or raise the feed")?;
    require(engraves || rule.feed.is_none(), &key("feed"), "is for engraving; cuts take `beam.feed`")
}
