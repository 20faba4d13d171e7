//! Splits a text or binary file into group codes and values, forgiving what real writers get wrong.

use crate::ImportError;
use dxf::ExpectedType;
use std::fmt;

pub(super) const BINARY_SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// Where something is in the file.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Line(u32),
    Byte(u32),
}

impl Place {
    pub fn damaged(self, problem: impl Into<String>) -> ImportError {
        ImportError::Damaged { place: self.to_string(), problem: problem.into() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Place::Line(line) => write!(formatter, "line {line}"),
            Place::Byte(byte) => write!(formatter, "byte {byte}"),
        }
    }
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a [u8]),
    Number(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub code: i32,
    pub place: Place,
    value: Value<'a>,
}

impl<'a> Pair<'a> {
    pub fn bytes(&self) -> &'a [u8] {
        match self.value {
            Value::Text(bytes) => bytes,
            Value::Number(_) => b"",
        }
    }

    /// The value as a finite number. A decimal comma is a point.
    pub fn number(&self) -> Result<f64, ImportError> {
        let number = match self.value {
            Value::Number(number) => Some(number),
            Value::Text(b"0" | b"0.0") => Some(0.0),
            Value::Text(bytes) => str::from_utf8(bytes.trim_ascii())
                .ok()
                .and_then(|text| text.parse().or_else(|_| text.replacen(',', ".", 1).parse()).ok()),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| {
            let shown = number.map_or_else(|| excerpt(self.bytes()), |number| number.to_string());
            self.place.damaged(format!("group {} holds {shown}, which is not a finite number", self.code))
        })
    }
}

fn excerpt(bytes: &[u8]) -> String {
    format!("{:?}", String::from_utf8_lossy(&bytes[..bytes.len().min(40)]).trim())
}

#[derive(Clone, Copy)]
enum Form {
    /// `spacing` counts the blank lines that follow every line.
    Text { spacing: usize },
    /// Group codes take one byte up to R12, and two since.
    Binary { wide_codes: bool },
}

#[derive(Clone)]
pub(super) struct Pairs<'a> {
    rest: &'a [u8],
    length: usize,
    lines_read: u32,
    form: Form,
}

impl<'a> Pairs<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Pairs<'a>, ImportError> {
        let text = Pairs { rest: bytes, length: bytes.len(), lines_read: 0, form: Form::Text { spacing: 0 } };
        if let Some(rest) = bytes.strip_prefix(BINARY_SENTINEL) {
            // The first code is 0 or 999.
            return Ok(Pairs { rest, form: Form::Binary { wide_codes: matches!(rest, [_, 0 | 3, ..]) }, ..text });
        }
        let mut ahead = text.clone();
        ahead.non_blank_line().and_then(group_code).ok_or(ImportError::NotDxf("some other kind of file"))?;
        let spacing = std::iter::from_fn(|| ahead.line()).take_while(|line| line.trim_ascii().is_empty()).count();
        Ok(Pairs { form: Form::Text { spacing }, ..text })
    }

    pub fn place(&self) -> Place {
        match self.form {
            Form::Text { .. } => Place::Line(self.lines_read),
            Form::Binary { .. } => Place::Byte((self.length - self.rest.len()) as u32),
        }
    }

    /// The next pair, or `None` where the file runs out, even in the middle of one.
    pub fn next(&mut self) -> Result<Option<Pair<'a>>, ImportError> {
        let read = match self.form {
            Form::Binary { wide_codes } => self.binary_pair(wide_codes),
            Form::Text { spacing } => {
                let Some(line) = self.non_blank_line() else { return Ok(None) };
                let unexpected = || self.place().damaged(format!("expected a group code, but found {}", excerpt(line)));
                let code = group_code(line).ok_or_else(unexpected)?;
                self.text_value(code, spacing).map(|value| (code, Value::Text(value)))
            }
        };
        Ok(read.map(|(code, value)| Pair { code, value, place: self.place() }))
    }

    /// A line that ends in LF, CR LF, CR, or the CR CR LF of a file converted twice.
    fn line(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(self.rest.len());
        let (line, tail) = self.rest.split_at(end);
        self.rest = match tail {
            [b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest => rest,
        };
        self.lines_read += 1;
        Some(line)
    }

    /// The next line that holds more than padding and the end-of-file mark of DOS.
    fn non_blank_line(&mut self) -> Option<&'a [u8]> {
        std::iter::from_fn(|| self.line()).find(|line| line.iter().any(|&byte| byte > b' '))
    }

    fn text_value(&mut self, code: i32, spacing: usize) -> Option<&'a [u8]> {
        let mut line = self.line()?;
        for _ in 0..spacing {
            if line.trim_ascii().is_empty() {
                line = self.line()?;
            }
        }
        if !line.trim_ascii().is_empty() {
            return Some(line);
        }
        // A blank line is an empty value if a pair follows it. Otherwise it is a stray, and the value follows.
        let mut ahead = self.clone();
        let is_string = code != 0 && matches!(ExpectedType::new(code), Some(ExpectedType::Str | ExpectedType::Binary));
        let pair_follows = match ahead.non_blank_line().and_then(group_code) {
            Some(0) => ahead.non_blank_line().and_then(group_code).is_none(),
            next => next.is_some() && is_string,
        };
        if pair_follows { Some(b"") } else { self.non_blank_line() }
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    fn binary_pair(&mut self, wide_codes: bool) -> Option<(i32, Value<'a>)> {
        let narrow = if wide_codes { u8::MAX } else { self.take::<1>()?[0] };
        let code = if narrow == u8::MAX { i16::from_le_bytes(self.take()?).into() } else { i32::from(narrow) };
        let value = match ExpectedType::new(code).unwrap_or(ExpectedType::Short) {
            ExpectedType::Double => Value::Number(f64::from_le_bytes(self.take()?)),
            ExpectedType::Boolean if wide_codes => Value::Number(self.take::<1>()?[0].into()),
            ExpectedType::Short | ExpectedType::Boolean => Value::Number(i16::from_le_bytes(self.take()?).into()),
            ExpectedType::Integer => Value::Number(i32::from_le_bytes(self.take()?).into()),
            ExpectedType::Long => Value::Number(i64::from_le_bytes(self.take()?) as f64),
            ExpectedType::Binary => {
                let length = usize::from(self.take::<1>()?[0]);
                Value::Text(self.rest.split_off(..length)?)
            }
            ExpectedType::Str => {
                let length = self.rest.iter().position(|&byte| byte == 0)?;
                Value::Text(&self.rest.split_off(..=length)?[..length])
            }
        };
        Some((code, value))
    }
}

fn group_code(line: &[u8]) -> Option<i32> {
    let digits = line.trim_ascii();
    let valid = (1..=6).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    valid.then(|| digits.iter().fold(0, |code, digit| code * 10 + i32::from(digit - b'0')))
}
