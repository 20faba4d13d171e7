//! Mutations that know a format's records and numbers, so that most inputs get past its first checks.

use fastrand::Rng;
use std::ops::Range;

/// Edge cases of integers, angles, tolerances and floating point.
const NUMBERS: [&str; 28] = [
    "0",
    "-0",
    "1",
    "-1",
    "2",
    "3",
    "4",
    "0.5",
    "90",
    "180",
    "360",
    "255",
    "256",
    "1000",
    "32767",
    "65536",
    "1000000000",
    "99999999999999999999",
    "0.01",
    "0.0001",
    "1e-9",
    "1e-300",
    "1e7",
    "1e300",
    "-1e308",
    "nan",
    "inf",
    "1,5",
];
/// Bytes that mean something in one of the formats.
const BYTES: &[u8] = b"\0\n\r\t \"',;.-+e0(){}\\%^=\xFF\xC3";
/// Inputs are kept below this size, so that slowness is the parser's fault.
const MAX_INPUT_BYTES: usize = 256 << 10;

/// A file as a list of records: entities, facets, rows or blocks.
pub type Records = Vec<Vec<u8>>;

pub struct Grammar {
    /// Words that may replace any other.
    pub words: &'static [&'static str],
    /// Whether lines are by turns a group code and a value. Mutating the codes would only break the pairing.
    pub paired_lines: bool,
}

/// One of `seeds`, changed in a few places.
pub fn mutated(seeds: &[Records], grammar: &Grammar, random: &mut Rng) -> Vec<u8> {
    let mut records = seeds[random.usize(..seeds.len())].clone();
    for _ in 0..1 << random.u32(..5) {
        let here = random.usize(..records.len());
        let there = random.usize(..records.len());
        match random.u32(..16) {
            0 if records.len() > 1 => _ = records.remove(here),
            1 => records.swap(here, there),
            2 => {
                let other = &seeds[random.usize(..seeds.len())];
                records.insert(here, other[random.usize(..other.len())].clone());
            }
            3 | 4 => {
                // Near copies make the overlaps and slivers that geometry finds hardest.
                for _ in 0..1 << random.u32(..4) {
                    let mut copy = records[here].clone();
                    change_token(&mut copy, &records[there], grammar, random);
                    records.insert(here, copy);
                }
            }
            _ => {
                let donor = records[there].clone();
                change_token(&mut records[here], &donor, grammar, random);
            }
        }
    }
    let mut bytes = records.concat();
    if random.u32(..8) == 0 {
        damage(&mut bytes, random);
    }
    bytes.truncate(MAX_INPUT_BYTES);
    bytes
}

/// The numbers and words of a text record.
fn tokens(record: &[u8], grammar: &Grammar) -> Vec<Range<usize>> {
    let class = |byte: &u8| match byte {
        b'0'..=b'9' | b'.' | b'-' => 1,
        _ => 2 * u8::from(byte.is_ascii_alphabetic()),
    };
    let mut found = Vec::new();
    let mut start = 0;
    let mut line = 0;
    for run in record.chunk_by(|a, b| class(a) == class(b)) {
        if class(&run[0]) > 0 && !(grammar.paired_lines && line % 2 == 0) {
            found.push(start..start + run.len());
        }
        line += run.iter().filter(|&&byte| byte == b'\n').count();
        start += run.len();
    }
    found
}

fn change_token(record: &mut Vec<u8>, donor: &[u8], grammar: &Grammar, random: &mut Rng) {
    if record.contains(&0) {
        return change_binary(record, random);
    }
    let Some(place) = random.choice(tokens(record, grammar)) else { return };
    let number = str::from_utf8(&record[place.clone()]).ok().and_then(|text| text.parse::<f64>().ok());
    let replacement = match (number, random.u32(..8)) {
        (Some(_), 0) => NUMBERS[random.usize(..NUMBERS.len())].into(),
        (Some(number), 1..=5) => perturbed(number, random).to_string().into_bytes(),
        (None, 0..=5) => grammar.words[random.usize(..grammar.words.len())].into(),
        _ => {
            let mut alike = tokens(donor, grammar);
            alike.retain(|token| donor[token.start].is_ascii_alphabetic() == number.is_none());
            let Some(token) = random.choice(alike) else { return };
            donor[token].to_vec()
        }
    };
    record.splice(place, replacement);
}

fn perturbed(number: f64, random: &mut Rng) -> f64 {
    match random.u32(..5) {
        0 => -number,
        1 => number * 10_f64.powi(random.i32(-3..4)),
        2 => number + f64::from(random.i32(-20..=20)),
        _ => number + (random.f64() - 0.5) * 10_f64.powi(random.i32(-8..3)),
    }
}

/// Nudges what may be a single-precision number, or the high half of a double.
fn change_binary(record: &mut [u8], random: &mut Rng) {
    let start = 4 * random.usize(..=record.len() / 4);
    if let Some(word) = record[start..].first_chunk_mut() {
        *word = (perturbed(f32::from_le_bytes(*word).into(), random) as f32).to_le_bytes();
    }
}

/// Damage that knows nothing of the format.
fn damage(bytes: &mut Vec<u8>, random: &mut Rng) {
    let start = random.usize(..=bytes.len());
    let span = start..(start + random.usize(..40)).min(bytes.len());
    match random.u32(..5) {
        0 => bytes.truncate(start),
        1 => _ = bytes.drain(span),
        2 => bytes[span].fill_with(|| random.u8(..)),
        3 => _ = bytes.splice(start..start, bytes[span].repeat(random.usize(1..2000))),
        _ => bytes.insert(start, BYTES[random.usize(..BYTES.len())]),
    }
}
