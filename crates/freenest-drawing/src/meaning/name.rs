//! A layer's name as words, and numbers with their units.

use super::vocabulary::{self, Keyword, Sense};
use crate::rule::Dimension;
use crate::unit::Unit;

/// Longer runs of letters are no words, and only so much of a name is read.
const MAX_WORD_LENGTH: usize = 40;
const MAX_NAME_LENGTH: usize = 255;
/// Before a separate `in`, a whole number above this is not in inches: `POCKET_6_IN` says inside.
const MAX_INCHES: f64 = 2.0;

/// What a number measures, going by the words beside it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    Unknown,
    Depth,
    Diameter,
    /// It follows a `D` or a `T`.
    DiameterOrDepth,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub dimension: Dimension,
    pub measure: Measure,
}

#[derive(Debug)]
enum Token {
    Word { spelling: String, sense: Option<Sense> },
    Number(Number),
}

#[derive(Debug)]
pub(super) struct ParsedName(Vec<Token>);

impl ParsedName {
    pub fn parse(text: &str) -> ParsedName {
        let mut name = ParsedName(Vec::new());
        let characters: Vec<char> = text.chars().take(MAX_NAME_LENGTH).collect();
        let mut rest = &characters[..];
        while !rest.is_empty() {
            let taken = match number_at(rest) {
                Some(ParsedNumber { value, length }) => length + name.add_number(value, &rest[length..]),
                None => name.add_letters(rest),
            };
            rest = &rest[taken..];
        }
        name.join_phrases();
        name.resolve_in();
        name.resolve_measures();
        name
    }

    /// The first word that has one of `senses`, as it is spelt.
    pub fn word(&self, senses: &[Sense]) -> Option<&str> {
        self.0.iter().find_map(|token| match token {
            Token::Word { spelling, sense: Some(sense) } if senses.contains(sense) => Some(spelling.as_str()),
            _ => None,
        })
    }

    pub fn has(&self, senses: &[Sense]) -> bool {
        self.word(senses).is_some()
    }

    pub fn numbers(&self) -> impl Iterator<Item = Number> {
        self.0.iter().filter_map(|token| if let Token::Number(number) = token { Some(*number) } else { None })
    }

    /// Adds a number, and returns how many of the characters `after` it are its unit.
    fn add_number(&mut self, value: f64, after: &[char]) -> usize {
        let spaces = after.iter().take_while(|c| " _-".contains(**c)).count();
        let letters: String = after[spaces..].iter().take(7).flat_map(|c| c.to_lowercase()).collect();
        let ends_after = |count: usize| !letters.chars().nth(count).is_some_and(char::is_alphabetic);
        let (unit, length) = if letters.starts_with("mm") {
            (Some(Unit::Mm), spaces + 2)
        } else if letters.starts_with("cm") && ends_after(2) {
            (Some(Unit::Cm), spaces + 2)
        } else if letters.starts_with("inches") {
            (Some(Unit::Inch), spaces + 6)
        } else if letters.starts_with("inch") {
            (Some(Unit::Inch), spaces + 4)
        } else if letters.starts_with("in") && spaces == 0 && ends_after(2) {
            (Some(Unit::Inch), 2)
        } else if letters.starts_with(['"', '″']) {
            (Some(Unit::Inch), spaces + 1)
        } else {
            (None, 0)
        };
        // A name often starts with its place in a list.
        let is_other = letters.starts_with(['%', '°']) || (self.0.is_empty() && unit.is_none() && value.fract() == 0.0);
        let measure = if is_other { Measure::Other } else { Measure::Unknown };
        self.0.push(Token::Number(Number { dimension: Dimension { value, unit }, measure }));
        length
    }

    /// Adds the words at the start of `text`, and returns how many characters they take: 1 at least.
    fn add_letters(&mut self, text: &[char]) -> usize {
        let continues_word =
            |pair: &[char]| pair[1].is_alphabetic() && !(pair[0].is_lowercase() && pair[1].is_uppercase());
        if !text[0].is_alphabetic() {
            return 1;
        }
        let length = 1 + text.windows(2).take_while(|pair| continues_word(pair)).count();
        let letters: String = text[..length].iter().flat_map(|c| c.to_lowercase()).collect();
        let known = if length <= MAX_WORD_LENGTH { vocabulary::split_keywords(&letters) } else { Vec::new() };
        if known.is_empty() {
            self.0.push(Token::Word { spelling: letters.clone(), sense: None });
        }
        for Keyword { text, sense } in known {
            self.0.push(Token::Word { spelling: text.into(), sense: Some(sense) });
        }
        length
    }

    /// Makes one word of `sheet metal`, `on line` and their like.
    fn join_phrases(&mut self) {
        self.0.dedup_by(|second, first| match (first, second) {
            (Token::Word { spelling, sense }, Token::Word { spelling: next, .. }) => {
                let phrase = vocabulary::sense_of(&format!("{spelling}{next}"));
                if phrase.is_some() {
                    *spelling = format!("{spelling} {next}");
                    *sense = phrase;
                }
                phrase.is_some()
            }
            (Token::Word { spelling, sense }, Token::Number(number)) => {
                let is_second_face = ["side", "face"].contains(&spelling.as_str()) && number.dimension.value == 2.0;
                let is_first_face = ["side", "face"].contains(&spelling.as_str()) && number.dimension.value == 1.0;
                if is_second_face {
                    *spelling += " 2";
                    *sense = Some(Sense::Back);
                }
                is_first_face || is_second_face
            }
            _ => false,
        });
    }

    /// Decides whether each `in` means inches or inside.
    fn resolve_in(&mut self) {
        for index in 0..self.0.len() {
            if self.sense_at(index) != Some(Sense::In) {
                continue;
            }
            let mut meant = Sense::Inside;
            if let Some(Token::Number(Number { dimension, .. })) =
                index.checked_sub(1).map(|before| &mut self.0[before])
                && dimension.unit.is_none()
                && dimension.value <= MAX_INCHES
                && dimension.value.fract() != 0.0
            {
                dimension.unit = Some(Unit::Inch);
                meant = Sense::Noise;
            }
            if let Token::Word { sense, .. } = &mut self.0[index] {
                *sense = Some(meant);
            }
        }
    }

    /// Ties each word that names a measure to a number beside it. Depths choose first.
    fn resolve_measures(&mut self) {
        const BEFORE: isize = -1;
        const AFTER: isize = 1;
        let markers: [(Sense, Measure, &[isize]); 6] = [
            (Sense::DepthIs, Measure::Depth, &[AFTER, BEFORE]),
            (Sense::Deep, Measure::Depth, &[BEFORE, AFTER]),
            (Sense::Diameter, Measure::Diameter, &[BEFORE, AFTER]),
            (Sense::Other, Measure::Other, &[BEFORE, AFTER]),
            (Sense::OtherIs, Measure::Other, &[AFTER, BEFORE]),
            (Sense::DiameterOrDepth, Measure::DiameterOrDepth, &[AFTER]),
        ];
        for (sense, measure, places) in markers {
            for index in 0..self.0.len() {
                if self.sense_at(index) != Some(sense) {
                    continue;
                }
                let is_free = |place: &usize| match self.0.get(*place) {
                    Some(Token::Number(number)) => number.measure == Measure::Unknown || *place == 0,
                    _ => false,
                };
                let place = places.iter().filter_map(|&step| index.checked_add_signed(step)).find(is_free);
                if let Some(Token::Number(number)) = place.map(|place| &mut self.0[place]) {
                    number.measure = measure;
                }
            }
        }
    }

    fn sense_at(&self, index: usize) -> Option<Sense> {
        if let Token::Word { sense, .. } = self.0[index] { sense } else { None }
    }
}

struct ParsedNumber {
    value: f64,
    /// In characters.
    length: usize,
}

/// A number such as `6`, `6.5`, `6,5`, `6p5`, `18_000`, `.25` or `3/4` at the start of `text`.
fn number_at(text: &[char]) -> Option<ParsedNumber> {
    let digits = |from: usize| text.iter().skip(from).take_while(|c| c.is_ascii_digit()).collect::<String>();
    let whole = digits(0);
    let after = digits(whole.len() + 1);
    let both = whole.len() + 1 + after.len();
    let decimal = || Some(ParsedNumber { value: format!("0{whole}.{after}").parse().ok()?, length: both });
    match text.get(whole.len()).filter(|_| !after.is_empty()) {
        Some('.') => decimal(),
        _ if whole.is_empty() => None,
        Some(',' | 'p' | 'P') => decimal(),
        // DXF names often have `_` for the point, but `5_12` is two numbers.
        Some('_') if after.len() != 2 || whole == "0" || ["00", "25", "35", "50", "75"].contains(&after.as_str()) => {
            decimal()
        }
        Some('/') if after.parse() != Ok(0.0) => {
            Some(ParsedNumber { value: whole.parse::<f64>().ok()? / after.parse::<f64>().ok()?, length: both })
        }
        _ => Some(ParsedNumber { value: whole.parse().ok()?, length: whole.len() }),
    }
}
