//! The state of a controller, whatever its dialect.

use super::trace::{Dwell, Move, Trace};
use freenest_geometry::{Point, Segment};
use freenest_machine::dialect::keys::LengthOffset;
use freenest_machine::process::Process;
use freenest_machine::tool::MAX_PASSES;
use freenest_machine::{Machine, ProgramFault};
use std::f64::consts::{PI, TAU};

/// The most moves in a program.
const MAX_MOVES: usize = 10_000_000;
/// How far above the last peck G83 ends its rapid.
const PECK_GAP: f64 = 0.254;
/// The widest arc short of a full circle, in radians. Posts write far less, so a wider one runs the wrong way.
const MAX_SWEEP: f64 = 1.25 * PI;

pub struct Controller<'a> {
    pub machine: &'a Machine,
    pub line: usize,
    /// Millimetres in a unit of the program, once it has said.
    pub unit: Option<f64>,
    pub at: Option<Point>,
    pub z: f64,
    pub feed: f64,
    /// The share of the feed that an analogue output asks for.
    pub feed_share: f64,
    pub speed: f64,
    pub tool: u32,
    /// Whether the tool's length is allowed for.
    pub has_length_offset: bool,
    /// The side of the path that the tool keeps to: 1 for the left, -1 for the right, or 0.
    pub side: f64,
    pub end_line: Option<usize>,
    is_on: bool,
    dwell_since_on: f64,
    has_moved_since_on: bool,
    /// Whether what is on is a scribe or a spot.
    pub is_marking: bool,
    pub height_control: Output,
    pub torch: Output,
    /// Whether the plate has been found where the torch now stands.
    pub has_touched: bool,
    pub trace: Trace,
}

/// An output that disables something. It may be set at once, or with the next move.
#[derive(Default)]
pub struct Output {
    is_disabled: bool,
    pending: Option<bool>,
}

impl Output {
    pub fn disable(&mut self, is_disabled: bool, with_next_move: bool) {
        self.pending = with_next_move.then_some(is_disabled);
        self.is_disabled = if with_next_move { self.is_disabled } else { is_disabled };
    }

    fn on_move(&mut self) {
        self.is_disabled = self.pending.take().unwrap_or(self.is_disabled);
    }
}

/// Whether a program must turn each tool's length offset on.
pub fn needs_length_offset(machine: &Machine) -> bool {
    match machine.process {
        Process::Mill(_) => machine.dialect.control.length_offset != LengthOffset::None,
        Process::Beam(_) => false,
    }
}

impl<'a> Controller<'a> {
    pub fn new(machine: &'a Machine, line: usize, trace: Trace) -> Controller<'a> {
        Controller {
            machine,
            line,
            unit: None,
            at: None,
            z: f64::NAN,
            feed: 0.0,
            feed_share: 1.0,
            speed: if machine.process.beam().is_some_and(|beam| !beam.has_power) { 1.0 } else { 0.0 },
            tool: 0,
            has_length_offset: !needs_length_offset(machine),
            side: 0.0,
            end_line: None,
            is_on: false,
            dwell_since_on: 0.0,
            has_moved_since_on: false,
            is_marking: false,
            height_control: Output::default(),
            torch: Output::default(),
            has_touched: false,
            trace,
        }
    }

    pub fn finish(self) -> Trace {
        Trace { last_line: self.end_line.unwrap_or(self.line), ..self.trace }
    }

    pub fn mm(&self, value: f64) -> Result<f64, String> {
        Ok(value * self.unit.ok_or("the program gives a length before it states its units")?)
    }

    /// Notes a fault that the first release did not know of, once.
    pub fn lapse(&mut self, message: &str) {
        if self.trace.lapses.iter().all(|known| known.message != message) {
            self.trace.lapses.push(ProgramFault::new(self.line, message, None));
        }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    pub fn switch(&mut self, on: bool) {
        if on && !self.is_on && self.torch.is_disabled {
            self.lapse("it pierces with the torch disabled");
        }
        if on
            && !self.is_on
            && !self.has_touched
            && self.machine.process.beam().is_some_and(|beam| beam.touch_off.is_some())
        {
            self.lapse("it pierces without first finding the plate");
        }
        if self.is_on && !on && !self.has_moved_since_on && self.machine.process.beam().is_some() {
            self.pierce_in_place();
        }
        self.is_marking &= on;
        if on != self.is_on {
            self.is_on = on;
            self.dwell_since_on = 0.0;
            self.has_moved_since_on = false;
        }
    }

    /// A beam that is turned on and off again with no move still cuts where it stands.
    fn pierce_in_place(&mut self) {
        match self.at {
            Some(at) => {
                let feed = self.machine.tools[self.machine.main_tool].feed;
                self.record(Segment::line(at, at), self.z, Some(feed));
            }
            None => self.lapse("it pierces before the program has said where the head is"),
        }
    }

    /// M0 or M1.
    pub fn stop(&mut self) -> Result<(), String> {
        match self.machine.process {
            Process::Beam(_) if self.is_on => return Err("it stops the program with the beam on".into()),
            Process::Mill(_) if self.is_on => self.trace.stops.push(self.line),
            _ => {}
        }
        Ok(())
    }

    pub fn dwell(&mut self, seconds: f64) -> Result<(), String> {
        if seconds < 0.0 {
            return Err("a dwell cannot be negative".into());
        }
        self.trace.dwells.push(Dwell { line: self.line, seconds, is_on: self.is_on });
        self.dwell_since_on += seconds;
        Ok(())
    }

    /// Whether the tool that a T word selects is in the spindle.
    pub fn has_loaded(&self, word: u32) -> bool {
        word == self.tool || self.machine.tools.iter().any(|tool| tool.number == self.tool && tool.t_word == word)
    }

    pub fn load(&mut self, number: u32) -> Result<(), String> {
        let by_word = self.machine.tools.iter().find(|tool| tool.t_word == number);
        let tool = by_word.or(self.machine.tools.iter().find(|tool| tool.number == number));
        let number = tool.ok_or(format!("the profile has no tool {number}"))?.number;
        if by_word.is_none() {
            self.lapse(&format!(
                "its T word is not one that the post gives a tool; the highest is {}",
                self.machine.dialect.control.highest_tool
            ));
        }
        if self.is_on {
            self.lapse("it changes the tool with the spindle on");
        }
        if number != self.tool {
            self.trace.tool_changes += usize::from(self.tool != 0);
            self.has_length_offset = !needs_length_offset(self.machine);
        }
        self.tool = number;
        self.switch(false);
        Ok(())
    }

    pub fn end(&mut self) -> Result<(), String> {
        self.end_line = Some(self.line);
        if self.torch.is_disabled || self.height_control.is_disabled {
            self.lapse("it ends with the torch or its height control disabled");
        }
        if self.is_on && self.machine.process.beam().is_some() {
            return Err("the program ends with the beam on".into());
        }
        if self.side == 0.0 { Ok(()) } else { Err("the program ends with cutter compensation on".into()) }
    }

    /// Goes to the top of the machine's travel.
    pub fn retract(&mut self) -> Result<(), String> {
        if self.side != 0.0 {
            return Err("it retracts in machine coordinates with cutter compensation on".into());
        }
        self.push(self.at.map(|at| Segment::line(at, at)), f64::INFINITY, true)
    }

    /// Checks the Z of a retract in machine coordinates.
    pub fn is_home(&mut self, z: f64) -> bool {
        let is_at = |home: f64| (z - home).abs() < 0.01;
        let is_on_the_switch = !is_at(self.machine.program.home_z) && is_at(self.machine.program.stated_home_z);
        if is_on_the_switch {
            self.lapse("machine Z0 is where Grbl's limit switch trips");
        }
        is_at(self.machine.program.home_z) || is_on_the_switch
    }

    /// Where X and Y words in mm lead, if the program has said enough to tell.
    pub fn target(&self, x: Option<f64>, y: Option<f64>) -> Result<Option<Point>, String> {
        match (x.or(self.at.map(|at| at.x)), y.or(self.at.map(|at| at.y))) {
            (Some(x), Some(y)) => Ok(Some(Point::new(x, y))),
            (None, None) => Ok(None),
            _ => Err("the first move across must give both X and Y".into()),
        }
    }

    pub fn straight(&mut self, to: Option<Point>, z: Option<f64>, is_rapid: bool) -> Result<(), String> {
        if z.is_some() && self.machine.dialect.control.sets_height {
            return Err("this controller sets the torch's height itself, and takes no Z".into());
        }
        if z.is_some() && !self.has_length_offset {
            return Err("it moves in Z without the length offset of the tool in the spindle".into());
        }
        if to != self.at && self.z.is_nan() && self.machine.process.moves_z() {
            return Err("it moves across before the tool has been raised".into());
        }
        if self.at.is_none() && !is_rapid {
            return Err("it feeds before the program has said where the tool is".into());
        }
        self.push(to.map(|to| Segment::line(self.at.unwrap_or(to), to)), z.unwrap_or(self.z), is_rapid)
    }

    /// An arc about `center` that ends at `to`. If that is where it starts, it is a full circle.
    pub fn arc(&mut self, to: Point, center: Point, z: Option<f64>, is_clockwise: bool) -> Result<(), String> {
        let from = self.at.ok_or("an arc starts before the program has said where the tool is")?;
        let radius = from.distance(center);
        let mismatch = (from.distance(center) - to.distance(center)).abs();
        if mismatch > self.machine.dialect.control.arc_tolerance {
            return Err(format!("the arc's radius differs by {mismatch:.4} mm between its start and its end"));
        }
        if radius < 0.002 {
            return Err("the arc has no radius".into());
        }
        let sense = if is_clockwise { -1.0 } else { 1.0 };
        let sweep = ((from - center).angle_to(to - center) * sense).rem_euclid(TAU);
        if sweep > MAX_SWEEP && from != to {
            return Err(format!("the arc goes {:.0} degrees, the long way round; is it reversed?", sweep.to_degrees()));
        }
        self.turn(center, to, sense * if sweep == 0.0 || from == to { TAU } else { sweep }, z)
    }

    /// Turns by `sweep` radians about `center`, ending at `to`.
    pub fn turn(&mut self, center: Point, to: Point, sweep: f64, z: Option<f64>) -> Result<(), String> {
        let start = self.at.ok_or("an arc starts before the program has said where the tool is")?;
        let start_z = self.z;
        let pieces = (sweep.abs() / PI).ceil().max(1.0);
        if z.is_some() && !(start_z.is_finite() && self.has_length_offset) {
            return Err("a helix starts before the program has set the tool's height".into());
        }
        let mut from = start;
        for done in 1..=pieces as usize {
            let share = done as f64 / pieces;
            let end = if share == 1.0 { to } else { center + (start - center).rotated(sweep * share) };
            let path = Segment { start: from, end, bulge: (sweep / pieces / 4.0).tan() };
            self.push(Some(path), z.map_or(start_z, |z| start_z + (z - start_z) * share), false)?;
            if let Some(arc) = self.trace.moves.last_mut() {
                arc.center = Some(center);
            }
            from = end;
        }
        Ok(())
    }

    /// G81, or G83 if it has a `peck`, where the tool stands.
    pub fn drill(&mut self, clear: f64, bottom: f64, peck: Option<f64>, back_to: f64) -> Result<(), String> {
        let peck = peck.unwrap_or(clear - bottom);
        if !(bottom < clear && peck > 0.0 && (clear - bottom) / peck <= 2.0 * f64::from(MAX_PASSES)) {
            return Err("the drilling cycle needs Z below R, and a Q that reaches it in 2000 pecks at most".into());
        }
        let mut reached = clear;
        while reached > bottom {
            self.straight(self.at, Some(clear), true)?;
            if reached < clear {
                self.straight(self.at, Some(reached + PECK_GAP), true)?;
                if let Some(back_in) = self.trace.moves.last_mut() {
                    back_in.in_cycle = true;
                }
            }
            reached = (reached - peck).max(bottom);
            self.straight(self.at, Some(reached), false)?;
        }
        self.straight(self.at, Some(back_to.max(clear)), true)
    }

    fn push(&mut self, path: Option<Segment>, z: f64, is_rapid: bool) -> Result<(), String> {
        if !is_rapid && self.feed <= 0.0 {
            return Err("it feeds with no feed rate".into());
        }
        if self.trace.moves.len() >= MAX_MOVES {
            return Err(format!("the program passes the limit of {MAX_MOVES} moves"));
        }
        self.torch.on_move();
        self.height_control.on_move();
        self.has_touched &= path.is_none_or(|path| path.start == path.end);
        if self.height_control.is_disabled {
            self.trace.without_height_control.insert(self.line);
        }
        if self.torch.is_disabled && self.is_on {
            self.trace.coasting.insert(self.line);
        }
        if let Some(path) = path {
            self.record(path, z, (!is_rapid).then_some(self.feed * self.feed_share));
        }
        self.at = path.map(|path| path.end);
        self.z = z;
        Ok(())
    }

    fn record(&mut self, path: Segment, z: f64, feed: Option<f64>) {
        let radius = self.machine.tool_index(self.tool).map_or(0.0, |tool| self.machine.tools[tool].radius);
        let is_working = self.is_on && !self.torch.is_disabled;
        self.has_moved_since_on = true;
        self.trace.moves.push(Move {
            line: self.line,
            path,
            center: None,
            z: [self.z, z],
            feed,
            tool: self.tool,
            speed: if is_working && !self.is_marking { self.speed } else { 0.0 },
            is_marking: is_working && self.is_marking,
            dwell: self.dwell_since_on,
            in_cycle: false,
            offset: self.side * radius,
        });
    }
}
