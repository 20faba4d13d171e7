//! One line of G and M words. A code that the controller lacks is a fault.

use super::number::number;
use freenest_machine::dialect::Code;
use freenest_machine::dialect::keys::{Dialect, Meaning};

/// QtPlasmaC's way to take the feed from its material table.
const TABLE_FEED: &str = "F#<_HAL[PLASMAC.CUT-FEED-RATE]>";

const MAX_LINE_WITH_COMMENT: usize = 252;

/// The words of one line. G codes are held in tenths, so G91.1 is 911.
#[derive(Default)]
pub struct Words {
    pub g: Vec<u32>,
    pub m: Vec<u32>,
    pub values: [Option<f64>; 26],
    pub takes_table_feed: bool,
    /// QtPlasmaC's `$` word: 0 is the torch, 1 the scribe and 2 a spot.
    pub spindle: u8,
    /// What the post says that its M codes mean, where that is not the usual.
    pub meanings: Vec<Meaning>,
    pub harmless: Vec<Code>,
}

impl Words {
    /// Returns whether the dialect has the code.
    fn take(&mut self, dialect: &Dialect, code: Code) -> bool {
        match (dialect.codes.means.get(&code), code) {
            (Some(Meaning::On), _) => self.m.push(3),
            (Some(Meaning::Off), _) => self.m.push(5),
            (Some(Meaning::ToolChange), _) => self.m.push(6),
            (Some(Meaning::End), _) => self.m.push(30),
            (Some(meaning), _) => self.meanings.push(*meaning),
            _ if dialect.is_harmless(code) => self.harmless.push(code),
            (_, Code::G(tenths)) if dialect.knows(code) => self.g.push(tenths),
            (_, Code::M(number)) if dialect.knows(code) => self.m.push(number),
            _ => return false,
        }
        true
    }

    pub fn get(&self, letter: char) -> Option<f64> {
        self.values[letter as usize - 'A' as usize]
    }
}

pub fn parse(dialect: &Dialect, line: &str) -> Result<Words, String> {
    let control = &dialect.control;
    let mut code = without_comments(dialect, line)?;
    let is_too_long = code.len() > control.longest_line || line.len() > control.longest_line.max(MAX_LINE_WITH_COMMENT);
    if is_too_long {
        return Err("the line is too long for the controller".into());
    }
    let mut words = Words::default();
    if control.plasmac {
        words.takes_table_feed = code.contains(TABLE_FEED);
        words.spindle = (1..=2).find(|spindle| code.contains(&format!("${spindle}"))).unwrap_or(0);
        code = code.replace(TABLE_FEED, "").replacen(&format!("${}", words.spindle), "", 1);
    } else if dialect.knows(Code::Supa) && code.contains("SUPA") {
        words.g.push(530);
        code = code.replace("SUPA", "");
    }
    let needs_point = control.needs_point;
    let mut rest = code.as_str();
    while let Some(letter) = rest.chars().next() {
        let end = rest[1..].find(|c: char| c.is_ascii_alphabetic()).map_or(rest.len(), |at| at + 1);
        let word = &rest[..end];
        let digits = &rest[1..end];
        let is_known = "GMNXYZIJRQFSTHDPLE".contains(letter) || (letter == 'O' && control.needs_percent);
        let unknown = || format!("`{word}` is not a word that the verifier knows for this controller");
        let value = if is_known { number(digits)? } else { return Err(unknown()) };
        let tenths = (value * 10.0).round() as u32;
        match letter {
            'G' if value >= 0.0 && words.take(dialect, Code::G(tenths)) => {}
            'M' if value >= 0.0 && tenths.is_multiple_of(10) && words.take(dialect, Code::M(tenths / 10)) => {}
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
fn without_comments(dialect: &Dialect, line: &str) -> Result<String, String> {
    if let Some(command) = dialect.control.sender_commands.chars().find(|&command| line.contains(command)) {
        return Err(format!("the controller takes `{command}` for a command, even in a comment"));
    }
    let mut code = String::with_capacity(line.len());
    let mut in_comment = false;
    for character in line.chars() {
        match character {
            '(' if dialect.comments_in_brackets() && !in_comment => in_comment = true,
            ')' if in_comment => in_comment = false,
            '(' if in_comment => return Err("a comment stands inside another".into()),
            _ if in_comment || character.is_ascii_whitespace() => {}
            ';' => break,
            _ => code.push(character.to_ascii_uppercase()),
        }
    }
    if in_comment { Err("a comment is not closed".into()) } else { Ok(code) }
}
