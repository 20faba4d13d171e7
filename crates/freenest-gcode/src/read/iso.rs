//! Reads the dialects that are made of G and M words. A code that the controller lacks is a fault.

use super::control::Control;
use super::{OwnLines, number};
use crate::Machine;
use crate::profile::keys::Post;
use freenest_geometry::{MM_PER_INCH, Point};

/// QtPlasmaC's way to take the feed from its material table.
const TABLE_FEED: &str = "F#<_HAL[PLASMAC.CUT-FEED-RATE]>";

/// The words of one line. G codes are held in tenths, so G91.1 is 911.
#[derive(Default)]
struct Words {
    g: Vec<u32>,
    m: Vec<u32>,
    values: [Option<f64>; 26],
    takes_table_feed: bool,
}

impl Words {
    fn get(&self, letter: char) -> Option<f64> {
        self.values[letter as usize - 'A' as usize]
    }
}

/// The modes that only these dialects have.
#[derive(Default)]
pub struct Reader {
    /// The G code of the motion in force.
    motion: Option<u32>,
    is_incremental: bool,
    /// G99: a cycle returns to its R plane.
    returns_to_clear: bool,
    selected: u32,
    percent_signs: usize,
}

impl Reader {
    /// Whether the program has the closing `%`, if its controller needs one.
    pub fn is_closed(&self, machine: &Machine) -> bool {
        self.percent_signs == 2 || !matches!(machine.keys.post, Post::Fanuc | Post::Haas)
    }

    pub fn line(&mut self, control: &mut Control, own: &OwnLines, line: &str) -> Result<(), String> {
        let (post, keys) = (control.machine.keys.post, own.keys_of(line));
        if line.starts_with('%') && post != Post::Grbl {
            self.percent_signs += 1;
            return Ok(());
        }
        match parse(post, line) {
            Ok(words) if control.end_line.is_none() => self.run(control, &words, !keys.is_empty())?,
            Ok(words) if words.values.iter().all(Option::is_none) && words.g.is_empty() && words.m.is_empty() => {}
            Ok(_) => return Err("it stands after the end of the program, and would never run".into()),
            Err(_) if !keys.is_empty() => {
                let tool = line.strip_prefix('T').or(line.split_once(" T").map(|halves| halves.1));
                let digits = tool.and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
                self.selected = digits.and_then(|digits| digits.parse().ok()).unwrap_or(self.selected);
            }
            Err(why) => return Err(why),
        }
        if own.ends("program.tool_change", line) && self.selected != control.tool {
            control.load(self.selected)?;
        }
        for (key, on) in [("beam.on", true), ("beam.off", false)] {
            if own.ends(key, line) {
                control.switch(on);
            }
        }
        Ok(())
    }

    fn run(&mut self, control: &mut Control, words: &Words, is_own: bool) -> Result<(), String> {
        let post = control.machine.keys.post;
        self.set_tool(control, words)?;
        words.g.iter().try_for_each(|&code| self.set_mode(control, words, code))?;
        if words.g.contains(&40) {
            let seconds = words.get(if post == Post::Siemens { 'F' } else { 'P' }).ok_or("the dwell has no time")?;
            return control.dwell(if matches!(post, Post::Fanuc | Post::Haas) { seconds / 1000.0 } else { seconds });
        }
        if let Some(feed) = words.get('F') {
            control.feed = control.mm(feed)?;
        } else if words.takes_table_feed {
            control.feed = control.machine.tools[0].feed;
        }
        if words.g.iter().any(|code| [280, 530].contains(code)) {
            self.go_home(control, words, is_own)?;
        } else if "XYZIJ".chars().any(|axis| words.get(axis).is_some()) {
            self.travel(control, words)?;
        }
        if words.m.iter().any(|code| [2, 30].contains(code)) { control.end() } else { Ok(()) }
    }

    fn set_tool(&mut self, control: &mut Control, words: &Words) -> Result<(), String> {
        let (post, is_mill) = (control.machine.keys.post, control.machine.is_mill());
        control.speed = words.get('S').unwrap_or(control.speed);
        if let Some(tool) = words.get('T').filter(|_| is_mill) {
            self.selected = tool as u32;
            // On Grbl the operator has fitted the first tool, and fits the others at a pause.
            if post == Post::Grbl && control.tool == 0 {
                control.load(self.selected)?;
            }
        }
        let pauses_to_change = post == Post::Grbl && words.m.contains(&0) && self.selected != control.tool;
        if is_mill && (words.m.contains(&6) || pauses_to_change) {
            control.load(self.selected)?;
        }
        for code in &words.m {
            match code {
                4 if is_mill => return Err("M4 turns the cutter backwards".into()),
                3 | 4 => control.switch(true),
                5 => control.switch(false),
                67 | 68 if words.get('E') == Some(3.0) => {
                    control.slowdown = words.get('Q').filter(|&share| share > 0.0).unwrap_or(100.0) / 100.0;
                }
                _ => {}
            }
        }
        if let Some(edge) = words.get('D').filter(|_| post == Post::Siemens && is_mill) {
            control.has_length = edge == 1.0;
        }
        Ok(())
    }

    fn set_mode(&mut self, control: &mut Control, words: &Words, code: u32) -> Result<(), String> {
        let (machine, tool) = (control.machine, Some(f64::from(control.tool)));
        match code {
            0 | 10 | 20 | 30 | 810 | 830 => self.motion = Some(code),
            800 => self.motion = self.motion.filter(|&motion| motion < 810),
            200 | 7000 => control.unit = Some(MM_PER_INCH),
            210 | 7100 => control.unit = Some(1.0),
            400 => control.side = 0.0,
            410 | 420 if machine.keys.post != Post::Siemens && words.get('D') != tool => {
                return Err("its D word does not name the tool in the spindle".into());
            }
            410 | 420 => control.side = if code == 410 { 1.0 } else { -1.0 },
            430 if words.get('H') != tool => return Err("its H word does not name the tool in the spindle".into()),
            430 => control.has_length = true,
            490 => control.has_length = !machine.is_mill() || machine.keys.post == Post::Grbl,
            540..=590 if code != 10 * machine.work_offset().unwrap_or(54) => {
                return Err(format!("G{} is not the profile's work offset", code / 10));
            }
            900 | 910 => self.is_incremental = code == 910,
            980 | 990 => self.returns_to_clear = code == 990,
            _ => {}
        }
        Ok(())
    }

    /// G28, G53 or SUPA. Only the profile's own retract is known to be safe.
    fn go_home(&self, control: &mut Control, words: &Words, is_own: bool) -> Result<(), String> {
        let moves_across = words.get('X').or(words.get('Y')).is_some();
        let z = words.get('Z').map(|z| control.mm(z)).transpose()?;
        let is_retract = match z {
            Some(z) if words.g.contains(&280) => self.is_incremental && z == 0.0,
            Some(z) => (z - control.machine.keys.program.home_z).abs() < 0.01,
            None => false,
        };
        if !is_own && (moves_across || !is_retract) {
            return Err("it moves in machine coordinates to somewhere other than the profile's retract".into());
        }
        if z.is_some() {
            control.retract()?;
        }
        if moves_across || z.is_none() {
            control.at = None;
        }
        Ok(())
    }

    fn travel(&self, control: &mut Control, words: &Words) -> Result<(), String> {
        let length = |letter: char| words.get(letter).map(|value| control.mm(value)).transpose();
        let axis = |letter: char, now: Option<f64>| match (length(letter)?, now.filter(|now| now.is_finite())) {
            (Some(_), None) if self.is_incremental => Err(format!("it steps in {letter} from an unknown place")),
            (Some(step), Some(now)) if self.is_incremental => Ok(Some(now + step)),
            (value, _) => Ok(value),
        };
        let to = control.target(axis('X', control.at.map(|at| at.x))?, axis('Y', control.at.map(|at| at.y))?)?;
        let (z, [i, j, r, q]) = (axis('Z', Some(control.z))?, [length('I')?, length('J')?, length('R')?, length('Q')?]);
        match self.motion.ok_or("it has coordinates, but no motion is in force")? {
            0 | 10 if i.or(j).is_some() => Err("a straight move has an arc's I or J".into()),
            code @ (0 | 10) => control.straight(to, z, code == 0),
            20 | 30 if r.is_some() || i.or(j).is_none() => Err("the verifier reads arcs only by I and J".into()),
            code @ (20 | 30) => {
                let (from, to) = control.at.zip(to).ok_or("an arc starts from an unknown place")?;
                control.arc(to, from + Point::new(i.unwrap_or(0.0), j.unwrap_or(0.0)), z, code == 20)
            }
            code => {
                let (clear, bottom) = r.zip(z).filter(|_| !self.is_incremental).ok_or("the cycle needs Z and R")?;
                let peck = if code == 830 { Some(q.ok_or("G83 needs Q")?) } else { None };
                control.straight(to, None, true)?;
                control.drill(clear, bottom, peck, if self.returns_to_clear { clear } else { control.z })
            }
        }
    }
}

fn parse(post: Post, line: &str) -> Result<Words, String> {
    let mut code = without_comments(post, line)?;
    let is_too_long = if post == Post::Grbl { code.len() > 79 } else { line.len() > 252 };
    if is_too_long {
        return Err("the line is too long for the controller".into());
    }
    let mut words = Words::default();
    if post == Post::Qtplasmac {
        words.takes_table_feed = code.contains(TABLE_FEED);
        code = code.replace(TABLE_FEED, "").replace("$0", "");
    } else if post == Post::Siemens && code.contains("SUPA") {
        words.g.push(530);
        code = code.replace("SUPA", "");
    }
    let needs_point = matches!(post, Post::Fanuc | Post::Haas);
    let mut rest = code.as_str();
    while let Some(letter) = rest.chars().next() {
        let end = rest[1..].find(|c: char| c.is_ascii_alphabetic()).map_or(rest.len(), |at| at + 1);
        let (word, digits) = (&rest[..end], &rest[1..end]);
        let is_known = "GMNXYZIJRQFSTHDPLE".contains(letter) || (letter == 'O' && needs_point);
        let unknown = || format!("`{word}` is not a word that the verifier knows for this controller");
        let value = if is_known { number(digits)? } else { return Err(unknown()) };
        let tenths = (value * 10.0).round() as u32;
        match letter {
            'G' if value >= 0.0 && has_g(post, tenths) => words.g.push(tenths),
            'M' if value >= 0.0 && tenths.is_multiple_of(10) && has_m(post, tenths / 10) => words.m.push(tenths / 10),
            'G' | 'M' => return Err(unknown()),
            _ if needs_point && "XYZIJRQF".contains(letter) && value != 0.0 && !digits.contains('.') => {
                return Err(format!("`{word}` has no decimal point, so the controller may read it as thousandths"));
            }
            _ if words.values[letter as usize - 'A' as usize].replace(value).is_some() => {
                return Err(format!("it has two {letter} words"));
            }
            _ => {}
        }
        rest = &rest[end..];
    }
    Ok(words)
}

/// The line in capitals, with no comments or spaces.
fn without_comments(post: Post, line: &str) -> Result<String, String> {
    if post == Post::Grbl && line.contains(['!', '?', '~']) {
        return Err("Grbl takes `!`, `?` and `~` for commands, even in a comment".into());
    }
    let (mut code, mut in_comment) = (String::with_capacity(line.len()), false);
    for character in line.chars() {
        match character {
            '(' if post != Post::Siemens && !in_comment => in_comment = true,
            ')' if in_comment => in_comment = false,
            '(' if in_comment => return Err("a comment stands inside another".into()),
            _ if in_comment || character.is_ascii_whitespace() => {}
            ';' => break,
            _ => code.push(character.to_ascii_uppercase()),
        }
    }
    if in_comment { Err("a comment is not closed".into()) } else { Ok(code) }
}

fn has_g(post: Post, tenths: u32) -> bool {
    let is_common = matches!(tenths, 0 | 10 | 20 | 30 | 40 | 170 | 400 | 540 | 550 | 560 | 570 | 900 | 910 | 940);
    let is_iso = matches!(tenths, 200 | 210 | 280 | 490 | 530 | 580 | 590 | 610 | 800);
    let is_full = matches!(tenths, 410 | 420 | 430 | 640 | 810 | 830 | 980 | 990);
    is_common
        || match post {
            Post::Siemens => matches!(tenths, 410 | 420 | 600 | 640 | 4500 | 7000 | 7100),
            Post::Grbl => is_iso || tenths == 911,
            Post::Fanuc | Post::Haas => is_iso || is_full,
            _ => is_iso || is_full || matches!(tenths, 911 | 921 | 970),
        }
}

fn has_m(post: Post, code: u32) -> bool {
    match code {
        0..=5 | 8 | 9 | 30 => true,
        6 | 7 => post != Post::Grbl,
        52 | 62..=68 => matches!(post, Post::Linuxcnc | Post::Qtplasmac),
        190 => post == Post::Qtplasmac,
        _ => false,
    }
}
