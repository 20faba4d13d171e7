//! ShopBot's OpenSBP language.

use super::rounding::{GridPoint, Rounded};
use super::{ProgramFile, comment, plain_number, tool_note};
use crate::toolpath::Step;
use freenest_machine::settings::{Coolant, Custom};

struct Writer<'a> {
    file: &'a ProgramFile<'a>,
    text: String,
    /// The MS command in force.
    speeds: String,
    tool: Option<u32>,
}

pub fn write(file: &ProgramFile, moves: &[Rounded]) -> String {
    let mut out = Writer { file, text: String::new(), speeds: String::new(), tool: None };
    for note in &file.notes {
        out.comment(note);
    }
    // A program cannot set the units. It can only refuse to run in the wrong ones: 0 is inches, and 1 millimetres.
    out.line(&format!("IF %(25)={} THEN GOTO UNIT_ERROR", u8::from(file.heading.inch)));
    out.line("SA");
    out.line("CN,90");
    out.custom(Custom::Header);

    for rounded in moves {
        out.write(rounded);
    }

    out.stop_and_retract();
    out.custom(Custom::Footer);
    for line in ["END", "UNIT_ERROR:", "CN,91", "END"] {
        out.line(line);
    }
    out.text
}

impl Writer<'_> {
    fn line(&mut self, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
    }

    fn comment(&mut self, text: &str) {
        self.line(&format!("' {}", comment(text)));
    }

    fn custom(&mut self, place: Custom) -> bool {
        let lines = self.file.custom_lines(place, self.tool.unwrap_or(0));
        for line in &lines {
            self.line(line);
        }
        self.speeds.clear();
        !lines.is_empty()
    }

    fn number(&self, steps: i64) -> String {
        self.file.grid.text(steps).trim_end_matches('.').into()
    }

    /// `kind` is J for a rapid, and M for a feed.
    fn straight(&mut self, kind: char, to: Option<GridPoint>, z: Option<i64>) {
        let axes = if to.is_none() {
            'Z'
        } else if z.is_none() {
            '2'
        } else {
            '3'
        };
        let numbers: Vec<String> = to.into_iter().flatten().chain(z).map(|steps| self.number(steps)).collect();
        self.line(&format!("{kind}{axes},{}", numbers.join(",")));
    }

    /// Speeds are a second. Z gets the same as X and Y, so that the planner's feed holds whichever way a move goes.
    fn set_speed(&mut self, feed: f64) {
        let speeds = format!("MS,{0:.4},{0:.4}", feed / 60.0);
        if speeds != self.speeds {
            self.line(&speeds);
            self.speeds = speeds;
        }
    }

    fn stop_and_retract(&mut self) {
        let program = &self.file.machine.program;
        if self.tool.is_some() {
            self.straight('J', None, Some(self.file.park_z()));
            self.line("C7");
            if program.coolant != Coolant::Off {
                self.custom(Custom::CoolantOff);
            }
        }
    }

    fn load(&mut self, index: usize) {
        let ProgramFile { machine, heading, .. } = self.file;
        let tool = &machine.tools[index];
        let program = &machine.program;
        self.stop_and_retract();
        self.tool = Some(tool.t_word);
        self.comment(&tool_note(machine, index, heading.inch));
        self.line(&format!("&Tool={}", tool.t_word));
        if !self.custom(Custom::ToolChange) {
            self.line("C9");
        }
        self.straight('J', None, Some(self.file.park_z()));
        self.line(&format!("TR,{}", tool.speed));
        self.line("C6");
        if program.coolant != Coolant::Off {
            self.custom(Custom::CoolantOn);
        }
        if let Some(seconds) = self.file.spin_up() {
            self.line(&format!("PAUSE {}", plain_number(seconds)));
        }
    }

    fn write(&mut self, rounded: &Rounded) {
        match *rounded {
            Rounded::Rapid { to, z } => self.straight('J', to, z),
            Rounded::Line { to, z, feed } => {
                self.set_speed(feed);
                self.straight('M', to, z);
            }
            // Helixes come as lines.
            Rounded::Arc { from, to, center, is_clockwise, feed, .. } => {
                self.set_speed(feed);
                let numbers = [to[0], to[1], center[0] - from[0], center[1] - from[1]].map(|steps| self.number(steps));
                self.line(&format!("CG,,{},T,{}", numbers.join(","), if is_clockwise { 1 } else { -1 }));
            }
            Rounded::Event(Step::Tool(index)) => self.load(*index),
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
