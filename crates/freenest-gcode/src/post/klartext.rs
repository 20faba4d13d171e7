//! Heidenhain's conversational dialect.

use super::rounding::{GridPoint, Rounded};
use super::{ProgramFile, comment, plain_number, tool_note};
use crate::toolpath::{Side, Step};
use freenest_geometry::Point;
use freenest_machine::settings::{Coolant, Custom};
use std::fmt::Write;

struct Writer<'a> {
    file: &'a ProgramFile<'a>,
    text: String,
    block_number: usize,
    /// The F word in force.
    feed: String,
    /// The number of the tool in the spindle.
    tool: Option<u32>,
    /// R0, RL or RR, waiting for a move to go on.
    compensation: Option<&'static str>,
}

pub fn write(file: &ProgramFile, moves: &[Rounded]) -> String {
    let mut out =
        Writer { file, text: String::new(), block_number: 0, feed: String::new(), tool: None, compensation: None };
    let machine = file.machine;
    let grid = file.grid;
    let heading = file.heading;
    let title = format!("PGM {} {}", file.name, if heading.inch { "INCH" } else { "MM" });
    out.block(&format!("BEGIN {title}"));
    let stock = heading.stock;
    let corner = |at: Point, z: f64| out.axes(Some([grid.length(at.x), grid.length(at.y)]), Some(grid.z(z)));
    let low = corner(stock.min, -heading.thickness);
    let high = corner(stock.max, 0.0);
    out.block(&format!("BLK FORM 0.1 Z{low}"));
    out.block(&format!("BLK FORM 0.2{high}"));
    for note in &file.notes {
        out.comment(note);
    }
    if let Some(offset) = machine.program.work_offset {
        out.block(&format!("CYCL DEF 247 DATUM SETTING ~\n  Q339=+{} ;DATUM NUMBER", offset - 53));
    }
    out.custom(Custom::Header);
    for rounded in moves {
        out.write(rounded);
    }
    out.stop_and_retract();
    out.custom(Custom::Footer);
    out.block("M30");
    out.block(&format!("END {title}"));
    out.text
}

impl Writer<'_> {
    fn block(&mut self, line: &str) {
        let _ = writeln!(self.text, "{} {line}", self.block_number);
        self.block_number += 1;
    }

    fn comment(&mut self, text: &str) {
        self.block(&format!("; {}", comment(text)));
    }

    fn custom(&mut self, place: Custom) {
        // A line that ends in a tilde runs on, and its continuation has no number.
        let text = self.file.custom_lines(place, self.tool.unwrap_or(0)).join("\n").replace("~\n", "~\r");
        for line in text.split('\n').filter(|line| !line.is_empty()) {
            self.block(&line.replace('\r', "\n  "));
        }
        self.feed.clear();
    }

    fn custom_or(&mut self, place: Custom, otherwise: &str) {
        if self.file.machine.program.custom.has(place) { self.custom(place) } else { self.block(otherwise) }
    }

    fn signed(&self, steps: i64) -> String {
        format!("{}{}", if steps < 0 { "" } else { "+" }, self.file.grid.text(steps).trim_end_matches('.'))
    }

    fn axes(&self, to: Option<GridPoint>, z: Option<i64>) -> String {
        let plane = to.map(|[x, y]| format!(" X{} Y{}", self.signed(x), self.signed(y)));
        plane.into_iter().chain(z.map(|z| format!(" Z{}", self.signed(z)))).collect()
    }

    /// The F word, unless it is in force already. Inch feeds are in tenths.
    fn feed_word(&mut self, feed: f64) -> String {
        let word = format!(" F{}", plain_number(if self.file.heading.inch { feed * 10.0 } else { feed }));
        if word == std::mem::replace(&mut self.feed, word.clone()) { String::new() } else { word }
    }

    fn line(&mut self, to: Option<GridPoint>, z: Option<i64>, feed: &str) {
        let compensation = to.and_then(|_| self.compensation.take()).unwrap_or("");
        self.block(&format!("L{}{compensation}{feed}", self.axes(to, z)));
    }

    fn stop_and_retract(&mut self) {
        let machine = self.file.machine;
        let grid = self.file.grid;
        if self.tool.is_some() {
            self.block("M5");
            if machine.program.coolant != Coolant::Off {
                self.custom_or(Custom::CoolantOff, "M9");
            }
        }
        if machine.program.retracts_home {
            self.block(&format!("L Z{} R0 FMAX M91", self.signed(grid.length(machine.program.stated_home_z))));
        } else if self.tool.is_some() {
            self.line(None, Some(self.file.park_z()), " R0 FMAX");
        }
    }

    fn load(&mut self, index: usize) {
        let ProgramFile { machine, heading, .. } = self.file;
        let tool = &machine.tools[index];
        let program = &machine.program;
        self.stop_and_retract();
        self.tool = Some(tool.number);
        self.comment(&tool_note(machine, index, heading.inch));
        self.custom(Custom::ToolChange);
        self.block(&format!("TOOL CALL {} Z S{}", tool.number, tool.speed));
        if !machine.program.retracts_home {
            self.line(None, Some(self.file.park_z()), " R0 FMAX");
        }
        self.block("M3");
        // Mist has no code of its own.
        if program.coolant != Coolant::Off {
            self.custom_or(Custom::CoolantOn, "M8");
        }
        if let Some(seconds) = self.file.spin_up() {
            self.block("CYCL DEF 9.0 DWELL TIME");
            self.block(&format!("CYCL DEF 9.1 DWELL {}", plain_number(seconds)));
        }
    }

    fn write(&mut self, rounded: &Rounded) {
        match *rounded {
            Rounded::Rapid { to, z } => self.line(to, z, " FMAX"),
            Rounded::Line { to, z, feed } => {
                let feed = self.feed_word(feed);
                self.line(to, z, &feed);
            }
            Rounded::Arc { from, to, center, drop, is_clockwise, feed, .. } => {
                let sense = if is_clockwise { '-' } else { '+' };
                let feed = self.feed_word(feed);
                self.block(&format!("CC{}", self.axes(Some(center), None)));
                let from_center = |end: GridPoint| Point::new((end[0] - center[0]) as f64, (end[1] - center[1]) as f64);
                let degrees = from_center(from).angle_to(from_center(to)).to_degrees().abs();
                self.block(&match drop {
                    0 => format!("C{} DR{sense}{feed}", self.axes(Some(to), None)),
                    _ => format!("CP IPA{sense}{degrees:.4} IZ{} DR{sense}{feed}", self.signed(drop)),
                });
            }
            Rounded::Event(Step::Tool(index)) => self.load(*index),
            Rounded::Event(Step::Compensate(side)) => {
                self.compensation = Some(match side {
                    None => " R0",
                    Some(Side::Left) => " RL",
                    Some(Side::Right) => " RR",
                });
            }
            Rounded::Event(step) => {
                if let Some(remark) = self.file.remark(step) {
                    self.comment(&remark);
                }
            }
            // Drilling comes as plain moves.
            Rounded::Cycle { .. } => {}
        }
    }
}
