//! The state of a controller, whatever its dialect.

use super::{Move, Run};
use crate::Machine;
use crate::profile::MOST_PASSES;
use crate::profile::keys::Post;
use freenest_geometry::{Point, Segment};
use std::f64::consts::{PI, TAU};

/// The most moves in a program.
const MOST_MOVES: usize = 10_000_000;
/// How far above the last peck G83 ends its rapid.
const PECK_GAP: f64 = 0.254;
/// The widest arc short of a full circle, in radians. Posts write far less, so a wider one runs the wrong way.
const WIDEST_SWEEP: f64 = 1.25 * PI;

pub struct Control<'a> {
    pub machine: &'a Machine,
    pub line: usize,
    /// Millimetres in a unit of the program, once it has said.
    pub unit: Option<f64>,
    pub at: Option<Point>,
    pub z: f64,
    pub feed: f64,
    /// The share of the feed that an analogue output asks for.
    pub slowdown: f64,
    pub speed: f64,
    pub tool: u32,
    /// Whether the tool's length is allowed for.
    pub has_length: bool,
    /// The side of the path that the tool keeps to: 1 for the left, -1 for the right, or 0.
    pub side: f64,
    pub end_line: Option<usize>,
    is_on: bool,
    dwell_since_on: f64,
    run: Run,
}

impl<'a> Control<'a> {
    pub fn new(machine: &'a Machine) -> Control<'a> {
        Control {
            machine,
            line: 1,
            unit: None,
            at: None,
            z: f64::NAN,
            feed: 0.0,
            slowdown: 1.0,
            speed: if machine.keys.beam.as_ref().is_some_and(|beam| beam.power.is_none()) { 1.0 } else { 0.0 },
            tool: 0,
            has_length: !machine.is_mill() || machine.keys.post == Post::Grbl,
            side: 0.0,
            end_line: None,
            is_on: false,
            dwell_since_on: 0.0,
            run: Run { moves: Vec::new(), dwell: 0.0, tool_changes: 0, last_line: 0 },
        }
    }

    pub fn finish(self) -> Run {
        Run { last_line: self.end_line.unwrap_or(self.line), ..self.run }
    }

    pub fn mm(&self, value: f64) -> Result<f64, String> {
        Ok(value * self.unit.ok_or("the program gives a length before it states its units")?)
    }

    pub fn switch(&mut self, on: bool) {
        if on != self.is_on {
            (self.is_on, self.dwell_since_on) = (on, 0.0);
        }
    }

    pub fn dwell(&mut self, seconds: f64) -> Result<(), String> {
        if seconds < 0.0 {
            return Err("a dwell cannot be negative".into());
        }
        self.run.dwell += seconds;
        self.dwell_since_on += seconds;
        Ok(())
    }

    pub fn load(&mut self, number: u32) -> Result<(), String> {
        if self.machine.tool_index(number).is_none() {
            return Err(format!("the profile has no tool {number}"));
        }
        if number != self.tool {
            self.run.tool_changes += usize::from(self.tool != 0);
            self.has_length = self.machine.keys.post == Post::Grbl;
        }
        self.tool = number;
        self.switch(false);
        Ok(())
    }

    pub fn end(&mut self) -> Result<(), String> {
        self.end_line = Some(self.line);
        if self.side == 0.0 { Ok(()) } else { Err("the program ends with cutter compensation on".into()) }
    }

    /// Goes to the top of the machine's travel.
    pub fn retract(&mut self) -> Result<(), String> {
        if self.side != 0.0 {
            return Err("it retracts in machine coordinates with cutter compensation on".into());
        }
        self.push(self.at.map(|at| Segment::line(at, at)), f64::INFINITY, true)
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
        if z.is_some() && self.machine.keys.post == Post::Qtplasmac {
            return Err("QtPlasmaC sets the torch's height itself, and takes no Z".into());
        }
        if z.is_some() && !self.has_length {
            return Err("it moves in Z without the length offset of the tool in the spindle".into());
        }
        if to != self.at && self.z.is_nan() && self.machine.moves_z() {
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
        let (radius, mismatch) = (from.distance(center), (from.distance(center) - to.distance(center)).abs());
        if mismatch > if self.machine.keys.post == Post::Grbl { 0.005 } else { 0.01 } {
            return Err(format!("the arc's radius differs by {mismatch:.4} mm between its start and its end"));
        }
        if radius < 0.002 {
            return Err("the arc has no radius".into());
        }
        let sense = if is_clockwise { -1.0 } else { 1.0 };
        let sweep = ((from - center).angle_to(to - center) * sense).rem_euclid(TAU);
        if sweep > WIDEST_SWEEP && from != to {
            return Err(format!("the arc goes {:.0} degrees, the long way round; is it reversed?", sweep.to_degrees()));
        }
        self.turn(center, to, sense * if sweep == 0.0 || from == to { TAU } else { sweep }, z)
    }

    /// Turns by `sweep` radians about `center`, ending at `to`.
    pub fn turn(&mut self, center: Point, to: Point, sweep: f64, z: Option<f64>) -> Result<(), String> {
        let (Some(start), start_z, pieces) = (self.at, self.z, (sweep.abs() / PI).ceil().max(1.0)) else {
            return Err("an arc starts before the program has said where the tool is".into());
        };
        if z.is_some() && !(start_z.is_finite() && self.has_length) {
            return Err("a helix starts before the program has set the tool's height".into());
        }
        let mut from = start;
        for done in 1..=pieces as usize {
            let share = done as f64 / pieces;
            let end = if share == 1.0 { to } else { center + (start - center).rotated(sweep * share) };
            let path = Segment { start: from, end, bulge: (sweep / pieces / 4.0).tan() };
            self.push(Some(path), z.map_or(start_z, |z| start_z + (z - start_z) * share), false)?;
            self.run.moves.last_mut().into_iter().for_each(|arc| arc.center = Some(center));
            from = end;
        }
        Ok(())
    }

    /// G81, or G83 if it has a `peck`, where the tool stands.
    pub fn drill(&mut self, clear: f64, bottom: f64, peck: Option<f64>, back_to: f64) -> Result<(), String> {
        let peck = peck.unwrap_or(clear - bottom);
        if !(bottom < clear && peck > 0.0 && (clear - bottom) / peck <= 2.0 * f64::from(MOST_PASSES)) {
            return Err("the drilling cycle needs Z below R, and a Q that reaches it in a sane number of pecks".into());
        }
        let mut reached = clear;
        while reached > bottom {
            self.straight(self.at, Some(clear), true)?;
            if reached < clear {
                self.straight(self.at, Some(reached + PECK_GAP), true)?;
                self.run.moves.last_mut().into_iter().for_each(|back_in| back_in.in_cycle = true);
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
        if self.run.moves.len() >= MOST_MOVES {
            return Err(format!("the program passes the limit of {MOST_MOVES} moves"));
        }
        let radius = self.machine.tool_index(self.tool).map_or(0.0, |tool| self.machine.tools[tool].radius);
        self.run.moves.extend(path.map(|path| Move {
            line: self.line,
            path,
            center: None,
            z: [self.z, z],
            feed: (!is_rapid).then_some(self.feed * self.slowdown),
            tool: self.tool,
            speed: if self.is_on { self.speed } else { 0.0 },
            dwell: self.dwell_since_on,
            in_cycle: false,
            offset: self.side * radius,
        }));
        (self.at, self.z) = (path.map(|path| path.end), z);
        Ok(())
    }
}
