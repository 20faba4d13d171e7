//! A table from text whose cells are separated by commas, semicolons, tabs or bars.

use crate::columns::Header;
use crate::error::{Error, Result, Warning};
use crate::options::IsDrawingName;
use crate::table::{Cell, MAX_ROWS, Record, Table};

const DELIMITERS: [u8; 4] = *b",;\t|";

pub(crate) fn table(text: &str, is_drawing_name: IsDrawingName, warnings: &mut Vec<Warning>) -> Result<Table> {
    let known_columns = |delimiter: u8| {
        let repaired = without_stray_quotes(text, delimiter, is_drawing_name);
        let head: Vec<Record> = records(&repaired.text, delimiter).take(Header::MAX_TITLE_ROWS).collect();
        Header::find(&head, is_drawing_name).map(|header| header.known())
    };
    // Of equals, the first.
    let delimiter = DELIMITERS.into_iter().rev().max_by_key(|&delimiter| known_columns(delimiter)).unwrap_or(b',');
    let repaired = without_stray_quotes(text, delimiter, is_drawing_name);
    let records: Vec<Record> = records(&repaired.text, delimiter).take(MAX_ROWS + 1).collect();
    if records.len() > MAX_ROWS {
        return Err(Error::over_limit(format!("the list is over the limit of {MAX_ROWS} rows")));
    }
    for line in repaired.lines.iter().take(MAX_ROWS) {
        let message = format!("line {line} opens a quote that it does not close; the quote is ignored");
        warnings.push(Warning::doubt("stray-quote", message));
    }
    if is_garbled(text) {
        let message = "some letters look garbled, as when a list is in a code page other than Windows-1252: check \
                       the names, or save it as CSV UTF-8";
        warnings.push(Warning::doubt("encoding-suspect", message));
    }
    Ok(Table { records, text: text.into(), has_decimal_points: delimiter == b',' })
}

struct Repaired {
    text: String,
    /// Where a quote was taken out.
    lines: Vec<usize>,
}

/// A quote that opens a cell runs on to the next one, however far down. If it would swallow rows, it is a typing error.
fn without_stray_quotes(text: &str, delimiter: u8, is_drawing_name: IsDrawingName) -> Repaired {
    let mut bytes = text.as_bytes().to_vec();
    let mut lines = Vec::new();
    let mut line = 1;
    let mut index = 0;
    while index < bytes.len() {
        let starts_cell = index == 0 || [delimiter, b'\n'].contains(&bytes[index - 1]);
        line += usize::from(bytes[index] == b'\n');
        if bytes[index] == b'"' && starts_cell {
            match quoted_length(&text[index + 1..], delimiter, is_drawing_name) {
                Some(length) => {
                    line += text[index + 1..][..length].matches('\n').count();
                    index += length + 1;
                }
                None => {
                    bytes[index] = b' ';
                    lines.push(line);
                }
            }
        }
        index += 1;
    }
    Repaired { text: String::from_utf8(bytes).expect("one ASCII character took the place of another"), lines }
}

/// How many bytes at the start of `rest` a quote encloses, if it is meant to.
fn quoted_length(rest: &str, delimiter: u8, is_drawing_name: IsDrawingName) -> Option<usize> {
    let mut length = rest.find('"')?;
    while rest[length + 1..].starts_with('"') {
        length += 2 + rest[length + 2..].find('"')?;
    }
    let ends_cell =
        rest[length + 1..].trim_start_matches(' ').bytes().next().is_none_or(|next| [delimiter, b'\n'].contains(&next));
    let is_row = |line: &str| {
        let cells = || line.split(char::from(delimiter)).map(str::trim);
        let numeric = cells().filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit())).count();
        numeric >= 2 || (numeric == 1 && cells().count() > 1 && cells().any(is_drawing_name))
    };
    let inner = &rest[..length];
    (!inner.contains('\n') || (ends_cell && !inner.split('\n').skip(1).any(is_row))).then_some(length)
}

/// The rows that hold anything.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true);
    // Reading valid UTF-8 from memory, with rows of any length, cannot fail.
    let rows = reader.from_reader(text.as_bytes()).into_records().flatten().map(|record| {
        // A record's position is that of the blank lines before it.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank_lines = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        Record { line: line + blank_lines, cells: record.iter().map(Cell::of_text).collect() }
    });
    rows.filter(|record| record.filled().next().is_some())
}

/// Western words never have three accented letters in a row, or the pairs that UTF-8 turns into.
fn is_garbled(text: &str) -> bool {
    let is_western = |c: &char| matches!(c, '\u{a1}'..='\u{ff}' | 'ƒ' | '‹' | '•') && !"¼½¾×".contains(*c);
    let letters: Vec<char> = text.chars().collect();
    letters.windows(3).any(|run| run.iter().all(is_western) || (run[0] == 'Ã' && matches!(run[1], '\u{a1}'..='\u{bf}')))
}
