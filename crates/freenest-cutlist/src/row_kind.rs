//! Whether a row is a part at all.

use crate::columns::{Header, SIDES};
use crate::heading::Column;
use crate::options::Options;
use crate::table::Record;
use crate::vocabulary::{self, HARDWARE, NOT_CUT, NOTES, PIECES, TIMBER, is_in, key, yes_or_no};
use crate::{numbers, totals};

/// A heading has at most this many words. More are a note.
const MAX_HEADING_WORDS: usize = 7;

#[derive(Debug, PartialEq)]
pub(crate) enum RowKind<'a> {
    Part,
    /// It describes the rows under it.
    Heading(&'a str),
    /// It gives the unit of each column.
    Units,
    /// It is not a part, for this reason.
    Other(&'static str),
    /// A part, but of solid wood.
    Timber,
}

pub(crate) fn of<'a>(header: &Header, record: &'a Record, options: &Options) -> RowKind<'a> {
    let text = |column| header.text(record, column);
    let names_file =
        |name: &str| (options.is_drawing_name)(name) || numbers::is_size(name) || (options.drawing_exists)(name);
    let size_cells = || SIDES.into_iter().chain([Column::Size]).filter_map(text);
    let has_size = size_cells().any(numbers::is_numeric);
    let has_file = match text(Column::File) {
        Some(file) => names_file(file),
        None => !has_size && text(Column::Name).is_some_and(names_file),
    };
    let first = record.filled().next().unwrap_or("");
    let is_alone = record.filled().nth(1).is_none();
    let is_unit =
        |cell: &str| numbers::unit(cell.trim_matches(['(', ')', '[', ']'])).is_some() || is_in(&key(cell), PIECES);
    let is_zero = |cell: &str| cell.chars().all(|c| "0., ".contains(c));
    let is_switched = |column, off: bool| text(column).and_then(yes_or_no) == Some(off);
    let kind_is =
        |list: &str| [Column::Kind, Column::Material].into_iter().filter_map(text).any(|kind| is_in(&key(kind), list));
    let is_nameless = text(Column::Name).or(text(Column::File)).is_none_or(is_zero);
    if header.is_repeated_by(record) {
        return RowKind::Other("it repeats the header");
    }
    if is_alone && first.starts_with("# ") {
        return RowKind::Other("it is a comment");
    }
    if is_switched(Column::Enabled, false) || is_switched(Column::Disabled, true) {
        return RowKind::Other("it is switched off");
    }
    if kind_is(NOT_CUT) {
        return RowKind::Other("it is hardware, banding or veneer");
    }
    if has_file {
        return RowKind::Part;
    }
    if record.filled().all(is_unit) {
        return RowKind::Units;
    }
    if is_nameless && header.has_sizes() && size_cells().all(is_zero) && record.filled().all(numbers::is_numeric) {
        return RowKind::Other("it has no name and no size");
    }
    if totals::says_total(record) && !has_size {
        return RowKind::Other("it is a total");
    }
    if is_alone && first.contains(char::is_alphabetic) && (header.width() > 1 || first.ends_with(':')) {
        return heading_or_note(header, record, first);
    }
    if has_size {
        return if text(Column::Kind).is_some() && kind_is(TIMBER) { RowKind::Timber } else { RowKind::Part };
    }
    if header.has_sizes() && text(Column::Name).is_some_and(|name| vocabulary::has(name, HARDWARE)) {
        return RowKind::Other("it is hardware");
    }
    if header.has_sizes() && !text(Column::Quantity).is_some_and(numbers::is_numeric) && text(Column::File).is_none() {
        return RowKind::Other("it is a note, with no size and no quantity");
    }
    RowKind::Part
}

fn heading_or_note<'a>(header: &Header, record: &Record, text: &'a str) -> RowKind<'a> {
    let words = vocabulary::words(text);
    let is_size = SIDES.into_iter().any(|side| header.text(record, side) == Some(text))
        && words.len() <= 2
        && numbers::is_numeric(text)
        && words.last().is_some_and(|word| numbers::unit(word).is_some());
    let is_note = words.len() > MAX_HEADING_WORDS
        || words.first().is_some_and(|word| is_in(word, NOTES))
        || text.ends_with(['.', '!']);
    if is_size {
        RowKind::Part
    } else if is_note {
        RowKind::Other("it is a note")
    } else {
        RowKind::Heading(text.trim_matches(|c: char| c.is_whitespace() || ":-=*#[]".contains(c)))
    }
}
