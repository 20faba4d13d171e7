//! Reads the dialects that are made of G and M words.

use super::controller::{Controller, needs_length_offset};
use super::custom_lines::{ends_custom, is_custom};
use super::iso_rules;
use super::iso_words::{Words, parse};
use freenest_geometry::{MM_PER_INCH, Point};
use freenest_machine::Machine;
use freenest_machine::dialect::Code;
use freenest_machine::dialect::keys::{Arcs, DwellUnit, LengthOffset, Meaning};
use freenest_machine::process::BeamSource;
use freenest_machine::settings::Custom;

/// How much more blending than its post asks for a program may allow, as a factor, and the least limit in mm.
const BLENDING_TOLERANCE: f64 = 1.5;
const MIN_BLENDING_LIMIT: f64 = 0.02;
/// The codes for probing and for setting Z, in tenths.
const PROBING: [u32; 3] = [310, 382, 920];

/// The modes that only these dialects have.
#[derive(Default)]
pub struct Reader {
    /// The G code of the motion in force.
    motion: Option<u32>,
    is_incremental: bool,
    /// Whether I and J are absolute, once G90.1 or G91.1 has said.
    has_absolute_centers: Option<bool>,
    /// G99: a cycle returns to its R plane.
    returns_to_clear: bool,
    selected: u32,
    percent_signs: usize,
    /// Whether the path is followed within a tolerance that the proof allows for.
    is_exact: bool,
    /// Whether the probe has stopped on the plate, and Z is yet to be set.
    has_probed: bool,
    /// On QtPlasmaC, the tool whose offsets are in force.
    offsets: u32,
    /// On QtPlasmaC, the `$` word of what was last turned on.
    spindle: u8,
    has_run_a_code: bool,
    has_distance_mode: bool,
    /// The modes that the post sets at the start, and this program has not set yet.
    unset_modes: Vec<u32>,
}

impl Reader {
    pub fn new(machine: &Machine) -> Reader {
        Reader { unset_modes: iso_rules::starting_modes(machine), ..Reader::default() }
    }

    /// Whether the program has the closing `%`, if its controller needs one.
    pub fn is_closed(&self, machine: &Machine) -> bool {
        self.percent_signs == 2 || !machine.dialect.control.needs_percent
    }

    pub fn line(&mut self, controller: &mut Controller, line: &str) -> Result<(), String> {
        let dialect = &controller.machine.dialect;
        let is_custom = is_custom(controller.machine, line);
        if line.starts_with('%') && dialect.control.sender_commands.is_empty() {
            if controller.end_line.is_none() && (self.has_run_a_code || self.percent_signs > 0) {
                return Err("a % before the end code ends the program there".into());
            }
            self.percent_signs += 1;
            return Ok(());
        }
        if is_custom {
            controller.trace.custom_lines.insert(controller.line);
        }
        // A profile's own probing is taken on trust, as all of its lines are that cannot be read.
        let is_custom_probing = |words: &Words| is_custom && words.g.iter().any(|code| PROBING.contains(code));
        match parse(dialect, line) {
            Ok(words) if is_custom_probing(&words) => {}
            Ok(words) if controller.end_line.is_none() => self.run(controller, &words, is_custom)?,
            Ok(words) if words.values.iter().all(Option::is_none) && words.g.is_empty() && words.m.is_empty() => {}
            Ok(_) => return Err("it stands after the end of the program, and would never run".into()),
            Err(_) if is_custom => {
                let tool = line.strip_prefix('T').or(line.split_once(" T").map(|halves| halves.1));
                let digits = tool.and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
                self.selected = digits.and_then(|digits| digits.parse().ok()).unwrap_or(self.selected);
            }
            Err(why) => {
                let block = line
                    .strip_prefix('N')
                    .map_or(line, |rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start());
                let declared = dialect.codes.harmless.iter().find(|declared| *declared == block).ok_or(why)?;
                controller.trace.harmless.insert(declared.clone());
            }
        }
        if is_custom { self.after_custom_line(controller, line) } else { Ok(()) }
    }

    /// The profile's lines for an event have done their work once the last of them has run.
    fn after_custom_line(&self, controller: &mut Controller, line: &str) -> Result<(), String> {
        let machine = controller.machine;
        let ends = |place: Custom| ends_custom(machine, place, line);
        if ends(Custom::ToolChange) && !controller.has_loaded(self.selected) {
            controller.load(self.selected)?;
        }
        for place in [Custom::BeamOn, Custom::BeamOff, Custom::ScribeOn, Custom::ScribeOff] {
            if ends(place) {
                controller.switch(matches!(place, Custom::BeamOn | Custom::ScribeOn));
                controller.is_marking = place == Custom::ScribeOn;
            }
        }
        let disables = ends(Custom::HeightControlOff);
        if disables != ends(Custom::HeightControlOn) && machine.program.custom.has(Custom::HeightControlOn) {
            controller.height_control.disable(disables, false);
        }
        Ok(())
    }

    fn run(&mut self, controller: &mut Controller, words: &Words, is_custom: bool) -> Result<(), String> {
        let dialect = &controller.machine.dialect;
        if let Some(code) = words.harmless.first().filter(|_| "XYZIJR".chars().any(|axis| words.get(axis).is_some())) {
            return Err(format!("{code} is declared harmless, so it may not stand on a line with coordinates"));
        }
        if !is_custom {
            iso_rules::check_line(dialect, words, self.motion)?;
        }
        self.has_run_a_code |= !words.g.is_empty() || !words.m.is_empty();
        controller.trace.harmless.extend(words.harmless.iter().map(ToString::to_string));
        self.set_tool(controller, words)?;
        for &code in &words.g {
            self.set_mode(controller, words, code)?;
        }
        if words.g.iter().any(|code| [610, 640].contains(code)) {
            let max = dialect
                .control
                .blending
                .map_or(MIN_BLENDING_LIMIT, |asked| MIN_BLENDING_LIMIT.max(BLENDING_TOLERANCE * asked));
            let is_tight =
                |letter: char| words.get(letter).is_none_or(|value| controller.mm(value).is_ok_and(|mm| mm <= max));
            let has_limit = words.get('P').is_some_and(|limit| limit > 0.0) && is_tight('P') && is_tight('Q');
            self.is_exact = is_custom || words.g.contains(&610) || has_limit;
        }
        if words.g.iter().any(|code| PROBING.contains(code)) {
            return self.touch_off(controller, words);
        }
        if words.g.contains(&40) {
            let is_laser = controller.machine.process.beam().is_some_and(|beam| beam.source == BeamSource::Laser);
            if dialect.control.laser_mode && is_laser && controller.is_on() && self.motion == Some(0) {
                controller.lapse("Grbl's laser is off while G0 is in force, so this dwell does not pierce");
            }
            let seconds = words.get(dialect.control.dwell_word).ok_or("the dwell has no time")?;
            return controller.dwell(if dialect.words.dwell_unit == DwellUnit::Ms {
                seconds / 1000.0
            } else {
                seconds
            });
        }
        if let Some(feed) = words.get('F') {
            controller.feed = controller.mm(feed)? / dialect.feed_minutes();
        } else if words.takes_table_feed {
            controller.feed = controller.machine.tools[0].feed;
        }
        if words.g.iter().any(|code| [280, 530].contains(code)) {
            self.move_in_machine_coordinates(controller, words, is_custom)?;
        } else if "XYZIJ".chars().any(|axis| words.get(axis).is_some()) {
            if let Some(&code) = self.unset_modes.first() {
                controller.lapse(&format!("it moves before {} has set {}", Code::G(code), iso_rules::mode_name(code)));
                self.unset_modes.clear();
            }
            if !self.has_distance_mode {
                controller.lapse("it moves before G90 has made coordinates absolute");
            }
            let is_feed = self.motion != Some(0);
            if is_feed && !self.is_exact && dialect.control.blending.is_some() {
                controller
                    .lapse("it cuts with no tight blending tolerance (G64 P), so the machine may round its corners");
            }
            if is_feed && dialect.control.plasmac && words.get('F').is_some() && !is_custom {
                controller
                    .lapse("an F word on a move overrides the feed of QtPlasmaC's material, unseen by its filter");
            }
            if self.has_probed {
                return Err("it moves on from a probe without setting Z".into());
            }
            self.travel(controller, words)?;
        }
        if words.m.iter().any(|code| [0, 1].contains(code)) {
            controller.stop()?;
        }
        if words.m.iter().any(|code| [2, 30].contains(code)) { controller.end() } else { Ok(()) }
    }

    /// G31 or G38.2 down to the plate, and then G92 to say where that is.
    fn touch_off(&mut self, controller: &mut Controller, words: &Words) -> Result<(), String> {
        let probing = controller.machine.process.beam().and_then(|beam| beam.touch_off.as_ref());
        let probing = probing.ok_or("it probes or shifts its zero, which the profile does not ask for")?;
        let is_z_alone = words.get('X').or(words.get('Y')).is_none() && !self.is_incremental && !controller.is_on();
        let z = controller
            .mm(words.get('Z').filter(|_| is_z_alone).ok_or("a touch-off is in Z alone, with the torch off")?)?;
        if words.g.contains(&920) {
            // The probe's target tells where the program takes the top to be.
            let is_true = (z - (controller.z + probing.depth - probing.switch_travel)).abs() < 0.01;
            if !(std::mem::take(&mut self.has_probed) && is_true) {
                return Err("G92 must follow a probe, and set Z by the profile's `switch_travel`".into());
            }
            controller.z = z + probing.switch_travel;
            controller.has_touched = true;
            return Ok(());
        }
        controller.feed = words
            .get('F')
            .map_or(Ok(controller.feed), |feed| controller.mm(feed / controller.machine.dialect.feed_minutes()))?;
        if !(0.5..=1.25).contains(&(controller.feed / probing.feed)) {
            return Err("it probes at a feed far from the profile's".into());
        }
        let way = controller.z - z - probing.depth;
        controller.trace.probing_seconds += if way.is_finite() { 60.0 * way.max(0.0) / controller.feed } else { 0.0 };
        controller.z = z;
        self.has_probed = true;
        Ok(())
    }

    fn set_tool(&mut self, controller: &mut Controller, words: &Words) -> Result<(), String> {
        let dialect = &controller.machine.dialect;
        let has_spindle = controller.machine.process.mill().is_some();
        controller.speed = words.get('S').unwrap_or(controller.speed);
        if let Some(tool) = words.get('T').filter(|_| has_spindle) {
            self.selected = tool as u32;
            // Without a changer, the operator has fitted the first tool, and fits the others at a pause.
            if dialect.control.changes_at_pause && controller.tool == 0 {
                controller.load(self.selected)?;
            }
        }
        if dialect.control.plasmac {
            self.selected = words.get('T').map_or(self.selected, |tool| tool as u32);
            self.offsets = if words.g.contains(&430) { self.selected } else { self.offsets };
        }
        let pauses_to_change =
            dialect.control.changes_at_pause && words.m.contains(&0) && !controller.has_loaded(self.selected);
        if has_spindle && (words.m.contains(&6) || pauses_to_change) {
            controller.load(self.selected)?;
        }
        for code in &words.m {
            match code {
                4 if has_spindle => return Err("M4 turns the cutter backwards".into()),
                3 | 4 => {
                    if self.offsets != u32::from(words.spindle == 1) {
                        return Err("it starts the torch or the scribe under the offsets of the other".into());
                    }
                    if controller.is_on() && self.spindle != words.spindle {
                        return Err(format!("it starts ${} while ${} is still on", words.spindle, self.spindle));
                    }
                    self.spindle = words.spindle;
                    controller.switch(true);
                    controller.is_marking = words.spindle != 0;
                }
                62..=65 if dialect.control.plasmac => match words.get('P') {
                    Some(2.0) => controller.height_control.disable(code % 2 == 0, *code < 64),
                    Some(3.0) => controller.torch.disable(code % 2 == 0, *code < 64),
                    _ => {}
                },
                5 if controller.is_on() && self.spindle != words.spindle => {
                    return Err(format!("it turns off ${}, and leaves ${} on", words.spindle, self.spindle));
                }
                5 => controller.switch(false),
                67 | 68 if words.get('E') == Some(3.0) => {
                    controller.feed_share = words.get('Q').filter(|&share| share > 0.0).unwrap_or(100.0) / 100.0;
                }
                _ => {}
            }
        }
        for &meaning in &words.meanings {
            match meaning {
                Meaning::ScribeOn | Meaning::SpotOn => {
                    controller.switch(true);
                    controller.is_marking = true;
                }
                _ => controller.height_control.disable(meaning == Meaning::HeightControlOff, false),
            }
        }
        if let Some(edge) =
            words.get('D').filter(|_| dialect.control.length_offset == LengthOffset::Edge && has_spindle)
        {
            controller.has_length_offset = edge == 1.0;
        }
        Ok(())
    }

    fn set_mode(&mut self, controller: &mut Controller, words: &Words, code: u32) -> Result<(), String> {
        let machine = controller.machine;
        let length_register =
            Some(machine.tool_index(controller.tool).map_or(0.0, |tool| f64::from(machine.tools[tool].h_word)));
        let register = machine.tool_index(controller.tool).map(|tool| f64::from(machine.tools[tool].d_word));
        self.unset_modes.retain(|&mode| mode != code);
        self.has_distance_mode |= [900, 910].contains(&code);
        match code {
            0 | 10 | 20 | 30 | 810 | 830 => self.motion = Some(code),
            800 => self.motion = self.motion.filter(|&motion| motion < 810),
            200 | 7000 => controller.unit = Some(MM_PER_INCH),
            210 | 7100 => controller.unit = Some(1.0),
            400 => controller.side = 0.0,
            410 | 420 if machine.dialect.control.compensation_register && words.get('D') != register => {
                return Err("its D word does not name the tool in the spindle".into());
            }
            410 | 420 => controller.side = if code == 410 { 1.0 } else { -1.0 },
            430 if words.get('H') != length_register => {
                return Err("its H word does not name the tool in the spindle".into());
            }
            430 => controller.has_length_offset = true,
            490 => controller.has_length_offset = !needs_length_offset(machine),
            540..=590 if code != 10 * machine.program.work_offset.unwrap_or(54) => {
                return Err(format!("G{} is not the profile's work offset", code / 10));
            }
            901 | 911 => self.has_absolute_centers = Some(code == 901),
            900 | 910 => self.is_incremental = code == 910,
            980 | 990 => self.returns_to_clear = code == 990,
            _ => {}
        }
        Ok(())
    }

    /// G28, G53 or SUPA. Only the profile's own retract is known to be safe.
    fn move_in_machine_coordinates(
        &self,
        controller: &mut Controller,
        words: &Words,
        is_custom: bool,
    ) -> Result<(), String> {
        let moves_across = words.get('X').or(words.get('Y')).is_some();
        let z = words.get('Z').map(|z| controller.mm(z)).transpose()?;
        let is_retract = match z {
            Some(z) if words.g.contains(&280) => self.is_incremental && z == 0.0,
            Some(z) => controller.is_home(z),
            None => false,
        };
        if !is_custom && (moves_across || !is_retract) {
            return Err("it moves in machine coordinates to somewhere other than the profile's retract".into());
        }
        if z.is_some() {
            controller.retract()?;
        }
        if moves_across || z.is_none() {
            controller.at = None;
        }
        Ok(())
    }

    fn travel(&self, controller: &mut Controller, words: &Words) -> Result<(), String> {
        let length = |letter: char| words.get(letter).map(|value| controller.mm(value)).transpose();
        let axis = |letter: char, now: Option<f64>| match (length(letter)?, now.filter(|now| now.is_finite())) {
            (Some(_), None) if self.is_incremental => Err(format!("it steps in {letter} from an unknown place")),
            (Some(step), Some(now)) if self.is_incremental => Ok(Some(now + step)),
            (value, _) => Ok(value),
        };
        let to =
            controller.target(axis('X', controller.at.map(|at| at.x))?, axis('Y', controller.at.map(|at| at.y))?)?;
        let z = axis('Z', Some(controller.z))?;
        let [i, j, r, q] = [length('I')?, length('J')?, length('R')?, length('Q')?];
        match self.motion.ok_or("it has coordinates, but no motion is in force")? {
            0 | 10 if i.or(j).is_some() => Err("a straight move has an arc's I or J".into()),
            code @ (0 | 10) => controller.straight(to, z, code == 0),

            code @ (20 | 30) => {
                let (from, to) = controller.at.zip(to).ok_or("an arc starts from an unknown place")?;
                let arcs = controller.machine.dialect.words.arcs;
                let is_absolute = self.has_absolute_centers.unwrap_or(arcs == Arcs::Absolute);
                let center = match (arcs, r, i.or(j)) {
                    (Arcs::Lines, ..) => return Err("the post says that this controller has no arcs".into()),
                    (Arcs::Radius, Some(radius), None) => center_by_radius(from, to, radius, code == 20)?,
                    (_, None, Some(_)) if is_absolute => {
                        i.zip(j).map(|(x, y)| Point::new(x, y)).ok_or("an absolute centre needs both I and J")?
                    }
                    (_, None, Some(_)) => from + Point::new(i.unwrap_or(0.0), j.unwrap_or(0.0)),
                    _ => return Err("the verifier reads arcs only by I and J, or by R where the post says so".into()),
                };
                controller.arc(to, center, z, code == 20)
            }
            code => {
                let (clear, bottom) = r.zip(z).filter(|_| !self.is_incremental).ok_or("the cycle needs Z and R")?;
                let peck = if code == 830 { Some(q.ok_or("G83 needs Q")?) } else { None };
                controller.straight(to, None, true)?;
                controller.drill(clear, bottom, peck, if self.returns_to_clear { clear } else { controller.z })
            }
        }
    }
}

/// A negative radius asks for the longer of the two arcs.
fn center_by_radius(from: Point, to: Point, radius: f64, is_clockwise: bool) -> Result<Point, String> {
    let half_chord = from.distance(to) / 2.0;
    if half_chord == 0.0 || half_chord > radius.abs() {
        return Err("the arc's radius cannot join its ends".into());
    }
    let side = if is_clockwise == (radius > 0.0) { -1.0 } else { 1.0 };
    Ok(from.lerp(to, 0.5) + (to - from).unit().left() * (side * (radius * radius - half_chord * half_chord).sqrt()))
}
