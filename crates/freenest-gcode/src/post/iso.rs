//! Writes any dialect of G and M words, from its post's blocks.

use super::rounding::{GridPoint, Rounded};
use super::values::BlockValues;
use super::{MAX_COMMENT_LENGTH, PartName, ProgramFile, comment, plain_number, tool_note};
use crate::toolpath::{Marker, Side, Step};
use freenest_machine::dialect::keys::{Arcs, Blocks, Dialect, DwellUnit, LengthOffset};
use freenest_machine::dialect::template::Template;
use freenest_machine::process::{Beam, BeamSource, Process};
use freenest_machine::settings::{Coolant, Custom};
use freenest_machine::tool::Tool;
use std::fmt::Write;

/// Rounded numbers start again after this, the most that older controls take.
const MAX_BLOCK_NUMBER: u32 = 99_999;

type Own<'a> = [(&'a str, Option<String>)];

struct Writer<'a> {
    file: &'a ProgramFile<'a>,
    dialect: &'a Dialect,
    blocks: &'a Blocks,
    text: String,
    block_number: u32,
    /// The figure of the F word in force.
    feed: String,
    /// The words of the last move, unless other blocks have followed it.
    last_move: Vec<String>,
    tool: Option<&'a Tool>,
    is_first_tool: bool,
    /// Whether the next Z move must turn the tool's length offset on.
    needs_length_offset: bool,
    /// G40, G41 or G42, waiting for a move to go on.
    compensation: Option<String>,
    /// The share of the feed in a small hole.
    feed_share: f64,
    /// The S word of the beam, and the marker that is on in its place.
    power: f64,
    marker: Option<Marker>,
}

pub fn write(file: &ProgramFile, moves: &[Rounded]) -> String {
    let dialect = &*file.machine.dialect;
    let mut out = Writer {
        file,
        dialect,
        blocks: &dialect.blocks,
        text: String::new(),
        block_number: 0,
        feed: String::new(),
        last_move: Vec::new(),
        tool: None,
        is_first_tool: true,
        needs_length_offset: false,
        compensation: None,
        feed_share: 1.0,
        power: 0.0,
        marker: None,
    };
    out.begin();
    for rounded in moves {
        out.write(rounded);
    }
    out.end();
    out.text
}

impl<'a> Writer<'a> {
    fn raw(&mut self, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
    }

    fn numbered(&mut self, line: &str) {
        let words = &self.dialect.words;
        let is_code = !line.starts_with(['%', '(', ';', 'O']);
        if is_code && self.file.machine.program.line_numbers {
            let is_last = self.block_number + words.block_step > MAX_BLOCK_NUMBER;
            self.block_number = if is_last { 0 } else { self.block_number } + words.block_step;
            let _ = write!(self.text, "N{} ", self.block_number);
        }
        self.raw(line);
    }

    fn filled(&self, template: &Template, own: &Own) -> Vec<String> {
        template.fill(&BlockValues { file: self.file, tool: self.tool, is_first_tool: self.is_first_tool, own })
    }

    fn block_with(&mut self, template: &Template, own: &Own) {
        for line in self.filled(template, own) {
            self.numbered(&line);
            let is_comment = line.starts_with(['(', ';']);
            if !is_comment {
                self.last_move.clear();
            }
            if !is_comment && line.split(' ').any(|word| word.starts_with('F')) {
                self.feed.clear();
            }
        }
    }

    fn block(&mut self, template: &Template) {
        self.block_with(template, &[]);
    }

    fn comment(&mut self, text: &str) {
        let form = &self.dialect.words.comment;
        if !form.is_empty() {
            self.raw(&form.replace("{text}", &comment(text)));
        }
    }

    /// Writes the profile's own lines for a place, and returns whether there are any.
    fn custom(&mut self, place: Custom) -> bool {
        let lines = self.file.custom_lines(place, self.tool.map_or(0, |tool| tool.t_word));
        for line in &lines {
            self.raw(line);
            self.feed.clear();
            self.last_move.clear();
        }
        !lines.is_empty()
    }

    fn custom_or(&mut self, place: Custom, otherwise: &Template) {
        if !self.custom(place) {
            self.block_with(otherwise, &[("power", Some(plain_number(self.power)))]);
        }
    }

    fn begin(&mut self) {
        self.block(&self.blocks.open);
        for note in &self.file.notes {
            self.comment(note);
        }
        self.block(&self.blocks.start);
        self.custom(Custom::Header);
    }

    fn end(&mut self) {
        self.block(&self.blocks.before_end);
        self.stop_and_retract();
        self.custom(Custom::Footer);
        self.block(&self.blocks.end);
    }

    fn stop_and_retract(&mut self) {
        let machine = self.file.machine;
        let has_tool = self.tool.is_some();
        if has_tool && machine.process.mill().is_some() {
            self.block(&self.blocks.spindle_off);
        }
        if has_tool && machine.program.coolant != Coolant::Off {
            self.custom_or(Custom::CoolantOff, &self.blocks.coolant_off);
        }
        // Before the first tool's length is known, no height in work coordinates is safe.
        if machine.process.moves_z() && machine.program.retracts_home {
            self.block(&self.blocks.retract);
        } else if machine.process.moves_z() && has_tool {
            self.park();
        }
    }

    fn park(&mut self) {
        self.motion(&self.blocks.rapid, None, Some(self.file.park_z()), Vec::new());
    }

    fn load(&mut self, index: usize) {
        let ProgramFile { machine, heading, .. } = self.file;
        let program = &machine.program;
        self.stop_and_retract();
        self.is_first_tool = self.tool.is_none();
        self.tool = Some(&machine.tools[index]);
        let parks = machine.process.moves_z() && !program.retracts_home;
        match &machine.process {
            Process::Mill(_) => {
                self.comment(&tool_note(machine, index, heading.inch));
                self.change_tool(&machine.tools[index]);
                if parks {
                    self.park();
                }
                self.block(&self.blocks.spindle_on);
            }
            Process::Beam(beam) => {
                if beam.material_entry.is_some() {
                    self.block(&self.blocks.material);
                }
                if parks {
                    self.park();
                }
            }
        }
        match program.coolant {
            Coolant::Off => {}
            Coolant::Flood => self.custom_or(Custom::CoolantOn, &self.blocks.flood_on),
            Coolant::Mist => self.custom_or(Custom::CoolantOn, &self.blocks.mist_on),
        }
        if let Some(seconds) = self.file.spin_up() {
            self.dwell(seconds);
        }
    }

    fn change_tool(&mut self, tool: &Tool) {
        let custom = &self.file.machine.program.custom;
        if !custom.lines(Custom::ToolChange).any(|line| line.contains("T{tool}")) {
            self.block(&self.blocks.select_tool);
            if self.blocks.select_tool.is_empty() && custom.has(Custom::ToolChange) {
                self.numbered(&format!("T{}", tool.t_word));
            }
        }
        self.custom_or(Custom::ToolChange, &self.blocks.change_tool);
        self.block(&self.blocks.after_change);
        self.needs_length_offset = self.dialect.control.length_offset == LengthOffset::WithFirstZ;
        self.feed.clear();
    }

    fn dwell(&mut self, seconds: f64) {
        let time = match self.dialect.words.dwell_unit {
            DwellUnit::S => self.file.grid.figure(seconds),
            DwellUnit::Ms => (seconds * 1000.0).round().to_string(),
        };
        let feed = self.feed.clone();
        self.block_with(&self.blocks.dwell, &[("time", Some(time))]);
        self.feed = feed;
    }

    fn takes_table_feed(&self) -> bool {
        self.file.machine.process.beam().is_some_and(|beam| beam.material_entry.is_some())
    }

    /// The figure of a move's F word, unless it is in force already.
    fn new_feed(&mut self, feed: f64) -> Option<String> {
        let figure = self.file.grid.figure(feed * self.feed_share * self.dialect.feed_minutes());
        if self.takes_table_feed() || figure == self.feed {
            return None;
        }
        self.feed.clone_from(&figure);
        if self.dialect.words.feed_on_own_line {
            self.numbered(&format!("F{figure}"));
            return None;
        }
        Some(figure)
    }

    fn motion(
        &mut self,
        template: &Template,
        to: Option<GridPoint>,
        z: Option<i64>,
        mut own: Vec<(&str, Option<String>)>,
    ) {
        let grid = self.file.grid;
        let measured = self.tool.filter(|_| z.is_some() && std::mem::take(&mut self.needs_length_offset));
        let is_straight = own.iter().all(|(name, _)| *name == "f");
        own.extend([
            ("compensation", to.and_then(|_| self.compensation.take())),
            ("x", to.map(|[x, _]| grid.text(x))),
            ("y", to.map(|[_, y]| grid.text(y))),
            ("z", z.map(|z| grid.text(z))),
            ("g43", measured.map(|_| "G43".into())),
            ("h", measured.map(|tool| tool.h_word.to_string())),
        ]);
        let lines = self.filled(template, &own);
        if self.dialect.words.omit_repeated.is_empty() || lines.len() != 1 {
            for line in &lines {
                self.numbered(line);
            }
            return self.last_move.clear();
        }

        let words: Vec<String> = lines[0].split(' ').map(String::from).collect();
        let is_omitted = |(index, word): &(usize, &String)| {
            let may_go = if word.starts_with('G') { *index == 0 } else { is_straight };
            may_go && word.starts_with(&self.dialect.words.omit_repeated[..]) && self.last_move.contains(word)
        };
        let kept: Vec<&str> =
            words.iter().enumerate().filter(|word| !is_omitted(word)).map(|(_, word)| word.as_str()).collect();
        self.numbered(&kept.join(" "));
        self.last_move = words;
    }

    fn write(&mut self, rounded: &Rounded) {
        let grid = self.file.grid;
        match *rounded {
            Rounded::Rapid { to, z } => self.motion(&self.blocks.rapid, to, z, Vec::new()),
            Rounded::Line { to, z, feed } => {
                let own = vec![("f", self.new_feed(feed))];
                self.motion(&self.blocks.line, to, z, own);
            }
            Rounded::Arc { from, to, center, z, is_clockwise, feed, .. } => {
                let [i, j] = [0, 1].map(|axis| center[axis] - from[axis]);
                let mut own = match self.dialect.words.arcs {
                    Arcs::Absolute => vec![("i", Some(grid.text(center[0]))), ("j", Some(grid.text(center[1])))],
                    Arcs::Radius => vec![("r", Some(grid.text((i as f64).hypot(j as f64).round() as i64)))],
                    Arcs::Incremental | Arcs::Lines => vec![("i", Some(grid.text(i))), ("j", Some(grid.text(j)))],
                };
                own.push(("f", self.new_feed(feed)));
                self.motion(
                    if is_clockwise { &self.blocks.clockwise } else { &self.blocks.anticlockwise },
                    Some(to),
                    z,
                    own,
                );
            }
            Rounded::Cycle { at, clear, bottom, peck, feed } => {
                self.feed.clear();
                self.last_move.clear();
                let own = vec![
                    ("r", Some(grid.text(clear))),
                    ("q", peck.map(|peck| grid.text(peck))),
                    ("f", self.new_feed(feed)),
                ];
                self.motion(
                    if peck.is_some() { &self.blocks.peck } else { &self.blocks.drill },
                    Some(at),
                    Some(bottom),
                    own,
                );
                self.last_move.clear();
            }
            Rounded::Event(step) => self.event(step),
        }
    }

    fn event(&mut self, step: &Step) {
        match *step {
            Step::Tool(index) => self.load(index),
            Step::Dwell(seconds) => self.dwell(seconds),
            Step::Compensate(None) => self.compensation = Some("G40".into()),
            Step::Compensate(Some(side)) => {
                let code = if side == Side::Left { 41 } else { 42 };
                let register = self.tool.filter(|_| self.dialect.control.compensation_register);
                self.compensation =
                    Some(format!("G{code}{}", register.map(|tool| format!(" D{}", tool.d_word)).unwrap_or_default()));
            }
            Step::Part(part) => self.begin_part(part),
            Step::Tabs { .. } => self.comment(&self.file.remark(step).unwrap_or_default()),
            _ => {
                if let Some(beam) = self.file.machine.process.beam() {
                    self.beam_event(beam, step);
                }
            }
        }
    }

    fn begin_part(&mut self, part: usize) {
        match self.file.heading.parts[part] {
            PartName::Part { number, name } if !self.blocks.part.is_empty() => {
                let number = number.to_string();
                let mut name = comment(name);
                name.truncate(MAX_COMMENT_LENGTH - "PART  ".len() - number.len());
                self.block_with(&self.blocks.part, &[("part", Some(name)), ("part_number", Some(number))]);
            }
            _ => self.comment(&self.file.remark(&Step::Part(part)).unwrap_or_default()),
        }
    }

    fn beam_event(&mut self, beam: &Beam, step: &Step) {
        let blocks = self.blocks;
        let has_custom_scribe = self.file.machine.program.custom.has(Custom::ScribeOn);
        match *step {
            Step::BeamOn { power } => self.beam_on(beam, power),
            Step::MarkerOn(marker) => {
                self.marker = Some(marker);
                self.power = 0.0;
                self.custom_or(
                    Custom::ScribeOn,
                    if marker == Marker::Scribe { &blocks.scribe_on } else { &blocks.spot_on },
                );
            }
            Step::BeamOff => match self.marker.take() {
                Some(Marker::Scribe) => self.custom_or(Custom::ScribeOff, &blocks.scribe_off),
                Some(Marker::Spot) => self.custom_or(Custom::ScribeOff, &blocks.spot_off),
                None => self.custom_or(Custom::BeamOff, &blocks.beam_off),
            },
            Step::SelectScribe if !has_custom_scribe => self.block(&blocks.to_scribe),
            Step::SelectTorch if !has_custom_scribe => self.block(&blocks.to_torch),
            Step::TouchOff => self.block(&blocks.touch_off),
            Step::Coast => self.block(&blocks.coast),
            Step::CoastDone => self.block(&blocks.coast_done),
            Step::SmallHole(share) => {
                self.custom_or(Custom::HeightControlOff, &blocks.height_control_off);
                self.block_with(&blocks.slow_down, &[("percent", Some(plain_number(share * 100.0)))]);
                self.feed_share = if blocks.slow_down.is_empty() { share } else { 1.0 };
            }
            Step::SmallHoleDone => {
                self.custom_or(Custom::HeightControlOn, &blocks.height_control_on);
                self.block(&blocks.full_speed);
                self.feed_share = 1.0;
            }
            _ => {}
        }
    }

    fn beam_on(&mut self, beam: &Beam, power: f64) {
        let machine = self.file.machine;
        self.power = power;
        let control = &self.dialect.control;
        // In a laser mode, the beam is off for as long as G0 is in force.
        if control.laser_mode && beam.source == BeamSource::Laser && beam.pierce_delay > 0.0 {
            let own = vec![("f", self.new_feed(self.file.grid.feed(machine.tools[machine.main_tool].feed)))];
            self.motion(&self.blocks.line, None, None, own);
        }
        if machine.program.custom.has(Custom::BeamOn) && beam.has_power && !control.plasmac {
            self.numbered(&format!("S{}", plain_number(power)));
        }
        self.custom_or(Custom::BeamOn, &self.blocks.beam_on);
    }
}
