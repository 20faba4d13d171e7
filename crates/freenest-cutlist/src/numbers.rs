//! Numbers as spreadsheets write them: either decimal mark, grouped thousands, fractions and units.

use crate::error::{Error, Result};
use crate::table::Cell;
use freenest_drawing::Unit;

const TIMES: [char; 4] = ['x', 'X', '×', '*'];
const GROUPING_SPACES: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

const FRACTIONS: [(char, &str); 12] = [
    ('½', " 1/2"),
    ('¼', " 1/4"),
    ('¾', " 3/4"),
    ('⅓', " 1/3"),
    ('⅔', " 2/3"),
    ('⅛', " 1/8"),
    ('⅜', " 3/8"),
    ('⅝', " 5/8"),
    ('⅞', " 7/8"),
    ('⁄', "/"),
    ('”', "\""),
    ('″', "\""),
];

/// A length with its fractions and marks in ASCII, and without a sign that it is approximate.
fn normalized(text: &str) -> String {
    let text = text.trim().trim_start_matches(['~', '≈']).replace("''", "\"").replace('′', "'");
    let mut text = text.strip_prefix("ca.").unwrap_or(&text).trim().to_owned();
    for (sign, ascii) in FRACTIONS {
        text = text.replace(sign, ascii);
    }
    text.trim().to_owned()
}

/// The feet and the inches of `2' 6"` or `2 ft 6 in`. In `1'200` the mark groups thousands.
fn split_feet(text: &str) -> Option<(&str, &str)> {
    let (feet, inches) = ["feet", "foot", "ft.", "ft", "'", "’"].iter().find_map(|mark| text.split_once(mark))?;
    let is_grouping = text.contains(['\'', '’']) && inches.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if is_grouping { None } else { Some((feet, inches.trim_start_matches([' ', '-']))) }
}

/// Whether `text` is a fraction with no unit, which is seldom meant in millimetres.
pub(crate) fn is_bare_fraction(text: &str) -> bool {
    let text = normalized(text);
    text.contains('/') && split_unit(&text).1.is_none() && split_feet(&text).is_none()
}

/// Whether `text` starts as a number does.
pub(crate) fn is_numeric(text: &str) -> bool {
    normalized(text).trim_start_matches(['.', ',', '-', '+']).starts_with(|c: char| c.is_ascii_digit())
}

/// Millimetres in the unit that `word` names.
pub(crate) fn unit(word: &str) -> Option<f64> {
    word.parse().ok().map(Unit::mm)
}

/// Millimetres in the unit of a number that states none, and in the unit to be returned.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub bare: f64,
    pub wanted: f64,
}

/// Whether `text` looks like `600 x 400`.
pub(crate) fn is_size(text: &str) -> bool {
    let is_length = |side: &str| {
        let side = normalized(side);
        let (digits, _) = split_unit(&side);
        !digits.is_empty() && digits.chars().all(|c| c.is_ascii_digit() || ".,/ -'".contains(c))
    };
    text.split_once(TIMES).is_some_and(|(x, y)| is_length(x) && is_length(y))
}

fn split_unit(text: &str) -> (&str, Option<f64>) {
    let digits = text.trim().trim_end_matches(|c: char| c.is_alphabetic() || c == '"');
    match unit(&text.trim()[digits.len()..]) {
        Some(mm) => (digits.trim(), Some(mm)),
        None => (text.trim(), None),
    }
}

/// How one list writes its numbers.
pub(crate) struct NumberFormat {
    /// The decimal mark, where the list shows which it uses.
    decimal: Option<char>,
    has_decimal_points: bool,
}

impl NumberFormat {
    pub fn detect<'a>(cells: impl Iterator<Item = &'a Cell>, has_decimal_points: bool) -> NumberFormat {
        let sides = cells
            .filter(|cell| cell.number.is_none() && is_numeric(&cell.text))
            .flat_map(|cell| cell.text.split(TIMES));
        let mut marks: Vec<char> =
            sides.filter_map(|side| evident_decimal_mark(split_unit(&normalized(side)).0)).collect();
        marks.dedup();
        NumberFormat { decimal: if let [only] = marks[..] { Some(only) } else { None }, has_decimal_points }
    }

    pub fn size(&self, text: &str, scale: Scale) -> Result<[f64; 2]> {
        let (Some((x, y)), true) = (text.split_once(TIMES), is_size(text)) else {
            return Err(Error::new(format!("`{text}` is not a size")).help("write two sides, as in 600 x 400"));
        };
        let scale = Scale { bare: split_unit(&normalized(y)).1.unwrap_or(scale.bare), ..scale };
        Ok([self.length(x, scale)?, self.length(y, scale)?])
    }

    pub fn length_in(&self, cell: &Cell, scale: Scale) -> Result<f64> {
        match cell.number {
            Some(value) => Ok(value * (scale.bare / scale.wanted)),
            None => self.length(&cell.text, scale),
        }
    }

    pub fn number_in(&self, cell: &Cell) -> Result<f64> {
        match cell.number {
            Some(value) => Ok(value),
            None => self.plain(&cell.text),
        }
    }

    pub fn length(&self, text: &str, scale: Scale) -> Result<f64> {
        let text = normalized(text);
        let Some((feet, inches)) = split_feet(&text) else { return self.simple_length(&text, scale) };
        let feet = self.simple_length(feet, Scale { bare: Unit::Foot.mm(), ..scale })?;
        let inches =
            if inches.is_empty() { 0.0 } else { self.simple_length(inches, Scale { bare: Unit::Inch.mm(), ..scale })? };
        Ok(feet + inches)
    }

    fn simple_length(&self, text: &str, scale: Scale) -> Result<f64> {
        let (digits, stated) = split_unit(text);
        let value = match digits.split_once('/') {
            None => self.plain(digits)?,
            Some((mixed, below)) => {
                let (whole, above) = mixed.rsplit_once([' ', '-']).unwrap_or(("0", mixed));
                self.plain(whole)? + self.plain(above)? / self.plain(below)?
            }
        };
        Ok(value * (stated.unwrap_or(scale.bare) / scale.wanted))
    }

    pub fn plain(&self, text: &str) -> Result<f64> {
        let text = text.trim();
        let not_a_number = || Error::new(format!("`{text}` is not a number"));
        let decimal = match (evident_decimal_mark(text), self.decimal) {
            (Some(mark), _) | (None, Some(mark)) => mark,
            _ if !text.contains(',') && (self.has_decimal_points || !text.contains('.')) => '.',
            _ if !text.starts_with(|c: char| c.is_ascii_digit()) => return Err(not_a_number()),
            _ => {
                let whole = text.replace(['.', ','], "");
                let decimal = text.replace(',', ".");
                return Err(Error::new(format!(
                    "`{text}` is ambiguous: its separator may be a decimal mark or a thousands mark"
                ))
                .help(format!("write {whole} or {decimal}0")));
            }
        };
        let (whole, fraction) = text.rsplit_once(decimal).unwrap_or((text, ""));
        let groups: Vec<&str> = whole.split(|c| c == '.' || c == ',' || GROUPING_SPACES.contains(&c)).collect();
        if groups[1..].iter().any(|group| group.len() != 3) {
            return Err(not_a_number());
        }
        let digits = if fraction.is_empty() { groups.concat() } else { format!("{}.{fraction}", groups.concat()) };
        digits.parse::<f64>().ok().filter(|value| value.is_finite()).ok_or_else(not_a_number)
    }
}

/// The decimal mark, if `digits` alone shows it: `1,5` and `1.234,5` do, but `1,234` does not.
fn evident_decimal_mark(digits: &str) -> Option<char> {
    let last = digits.rfind(['.', ','])?;
    let before = &digits[..last];
    let mark = char::from(digits.as_bytes()[last]);
    let after = &digits[last + 1..];
    if before.contains(mark) {
        return Some(if mark == '.' { ',' } else { '.' });
    }
    let could_group = after.len() == 3 && (1..=3).contains(&before.len()) && !before.starts_with('0');
    (!could_group).then_some(mark)
}
