//! Reads Heidenhain's conversational dialect.

use super::controller::Controller;
use super::custom_lines::is_custom;
use super::number::number;
use freenest_geometry::{MM_PER_INCH, Point};

/// The most that a helix may turn in one block, in degrees.
const MAX_HELIX_DEGREES: f64 = 5400.0;

/// The words that follow L, CC, C or CP.
#[derive(Default)]
struct Words {
    x: Option<f64>,
    y: Option<f64>,
    z: Option<f64>,
    z_step: Option<f64>,
    angle_step: Option<f64>,
    is_clockwise: Option<bool>,
    side: Option<f64>,
    feed: Option<f64>,
    is_rapid: bool,
    m: Vec<u32>,
}

#[derive(Default)]
pub struct Reader {
    /// The name and units after BEGIN PGM.
    title: Option<String>,
    last_number: Option<u64>,
    center: Option<Point>,
    /// Whether the line before ended in a tilde.
    continues: bool,
    has_datum: bool,
    pub is_closed: bool,
}

impl Reader {
    pub fn line(&mut self, controller: &mut Controller, line: &str) -> Result<(), String> {
        if std::mem::replace(&mut self.continues, line.ends_with('~')) || line.is_empty() {
            self.has_datum |= line.starts_with("Q339=");
            return check_datum(controller, line);
        }
        let (label, block) = line.split_once(' ').unwrap_or((line, ""));
        let label = label.parse().ok().filter(|&label| self.last_number < Some(label));
        self.last_number = Some(label.ok_or("its block number is missing, or does not ascend")?);
        let is_custom = is_custom(controller.machine, block.trim());
        if is_custom {
            controller.trace.custom_lines.insert(controller.line);
        }
        let fields: Vec<&str> = block.split(';').next().unwrap_or("").split_whitespace().collect();
        match fields[..] {
            [] => {}
            ["BEGIN", "PGM", _, units @ ("MM" | "INCH")] if self.title.is_none() => {
                self.title = Some(fields[2..].join(" "));
                controller.unit = Some(if units == "MM" { 1.0 } else { MM_PER_INCH });
            }
            ["END", "PGM", ..] if self.title == Some(fields[2..].join(" ")) => self.is_closed = true,
            ["END", "PGM", ..] => return Err("END PGM does not match BEGIN PGM".into()),
            _ if controller.end_line.is_some() => {
                return Err("it stands after the end of the program, and would never run".into());
            }
            ["BLK", "FORM", ..] | ["CYCL", "DEF", "9.0" | "247", ..] => {}
            ["CYCL", "DEF", "9.1", "DWELL", seconds] => controller.dwell(number(seconds)?)?,
            ["TOOL", "CALL", tool, "Z", speed] => {
                controller.load(number(tool)? as u32)?;
                controller.speed = number(speed.strip_prefix('S').unwrap_or(speed))?;
                controller.has_length_offset = true;
            }
            [first, ..] => {
                let kind = if ["L", "CC", "C", "CP"].contains(&first) { first } else { "" };
                match parse(controller, &fields[usize::from(!kind.is_empty())..]) {
                    Ok(words) => self.run(controller, kind, &words, is_custom)?,
                    Err(_) if is_custom => {}
                    Err(why) => return Err(why),
                }
            }
        }
        Ok(())
    }

    fn run(&mut self, controller: &mut Controller, kind: &str, words: &Words, is_custom: bool) -> Result<(), String> {
        if words.side.is_some_and(|side| side != controller.side) && kind != "L" {
            return Err("compensation may start or end only on a straight move".into());
        }
        controller.side = words.side.unwrap_or(controller.side);
        controller.feed = words.feed.unwrap_or(controller.feed);
        if words.m.iter().any(|code| [3, 13].contains(code)) {
            controller.switch(true);
        }
        let moves_on_the_sheet = words.x.or(words.y).is_some() && !words.m.contains(&91);
        if moves_on_the_sheet && !self.has_datum && controller.machine.program.work_offset.is_some() {
            controller.lapse("it moves before cycle 247 has set the profile's work offset");
        }
        let z = words.z.or(words.z_step.map(|step| controller.z + step));
        let circle = self.center.zip(words.is_clockwise).ok_or("an arc needs a CC before it, and DR+ or DR-");
        match kind {
            "L" if words.m.contains(&91) => move_in_machine_coordinates(controller, words, is_custom)?,
            "L" => controller.straight(controller.target(words.x, words.y)?, z, words.is_rapid)?,
            "CC" => self.center = controller.target(words.x, words.y)?,
            "C" => {
                let to = controller.target(words.x, words.y)?.ok_or("the arc has no end")?;
                controller.arc(to, circle?.0, z, circle?.1)?;
            }
            "CP" => {
                let (center, is_clockwise) = circle?;
                let degrees = words.angle_step.filter(|a| (*a < 0.0) == is_clockwise && a.abs() <= MAX_HELIX_DEGREES);
                let sweep =
                    degrees.ok_or("a helix needs an IPA within 5400 degrees, with the sign of DR")?.to_radians();
                let to = center + (controller.at.unwrap_or(center) - center).rotated(sweep);
                controller.turn(center, to, sweep, z)?;
            }
            _ if words.x.or(words.y).or(z).is_some() => return Err("it has coordinates, but no L or C".into()),
            _ => {}
        }
        if words.m.contains(&5) {
            controller.switch(false);
        }
        if words.m.iter().any(|code| [0, 1].contains(code)) {
            controller.stop()?;
        }
        if words.m.iter().any(|code| [2, 30].contains(code)) { controller.end() } else { Ok(()) }
    }
}

/// Checks the preset that a line of cycle 247 chooses.
fn check_datum(controller: &Controller, line: &str) -> Result<(), String> {
    let Some(rest) = line.strip_prefix("Q339=") else { return Ok(()) };
    let preset = number(rest.split([' ', ';']).next().unwrap_or(""))?;
    let is_other = controller.machine.program.work_offset.is_some_and(|offset| f64::from(offset - 53) != preset);
    if is_other { Err(format!("preset {preset} is not the profile's work offset")) } else { Ok(()) }
}

/// A move with M91. Only the profile's own retract is known to be safe.
fn move_in_machine_coordinates(controller: &mut Controller, words: &Words, is_custom: bool) -> Result<(), String> {
    let moves_across = words.x.or(words.y).is_some();
    let is_retract = words.z.is_some_and(|z| (z - controller.machine.program.stated_home_z).abs() < 0.01);
    if !is_custom && (moves_across || !is_retract) {
        return Err("it moves in machine coordinates to somewhere other than the profile's retract".into());
    }
    if words.z.is_some() {
        controller.retract()?;
    }
    controller.at = controller.at.filter(|_| !moves_across);
    Ok(())
}

fn parse(controller: &Controller, fields: &[&str]) -> Result<Words, String> {
    let mut words = Words::default();
    for &field in fields {
        let (name, digits) = field.split_at(field.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(field.len()));
        let length = || controller.mm(number(digits)?).map(Some);
        match (name, digits) {
            ("X", _) => words.x = length()?,
            ("Y", _) => words.y = length()?,
            ("Z", _) => words.z = length()?,
            ("IZ", _) => words.z_step = length()?,
            ("IPA", _) => words.angle_step = Some(number(digits)?),
            ("DR", "+" | "-") => words.is_clockwise = Some(digits == "-"),
            ("R", "0") => words.side = Some(0.0),
            ("RL", "") => words.side = Some(1.0),
            ("RR", "") => words.side = Some(-1.0),
            ("FMAX", "") => words.is_rapid = true,
            // Inch feeds are in tenths.
            ("F", _) => {
                words.feed = length()?.map(|feed| if controller.unit == Some(1.0) { feed } else { feed / 10.0 })
            }
            ("M", "0" | "1" | "2" | "3" | "5" | "8" | "9" | "13" | "30" | "91") => words.m.push(number(digits)? as u32),
            _ => return Err(format!("`{field}` is not a word that the verifier knows for this controller")),
        }
    }
    Ok(words)
}
