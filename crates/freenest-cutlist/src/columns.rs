//! The columns of a list.

use crate::error::{Error, Result, Warning};
use crate::heading::{Column, Heading, Qualifier};
use crate::numbers;
use crate::options::IsDrawingName;
use crate::table::{Cell, Record};
use crate::vocabulary::{self, NOT_CUT, PIECES, SHEET_GOODS, TIMBER, is_in, key, yes_or_no};

/// In the order in which they are taken for X and Y.
pub(crate) const SIDES: [Column; 4] = [Column::Length, Column::Width, Column::Height, Column::Depth];

#[derive(Clone, Debug)]
pub(crate) struct Header {
    /// 0 where the list has none.
    pub line: usize,
    headings: Vec<Heading>,
}

impl Header {
    /// How far down a header may stand, under a title and notes.
    pub const MAX_TITLE_ROWS: usize = 50;

    /// Of the first rows, the one that names the most columns.
    pub fn find(records: &[Record], is_drawing_name: IsDrawingName) -> Option<Header> {
        let named = records.iter().take(Header::MAX_TITLE_ROWS).filter_map(Header::named);
        // A later table may have more columns than the first, which must not be lost for that.
        let best = named.min_by_key(|header| (std::cmp::Reverse(header.weight()), header.line));
        best.or_else(|| Header::implied(records.first()?, is_drawing_name))
    }

    pub fn none_found() -> Error {
        Error::new("the list has no header row")
            .help("start with a header such as `file,quantity` or `name,width,height,quantity`")
    }

    /// The header on this row, if it names a way to tell the parts.
    pub fn named(record: &Record) -> Option<Header> {
        if record.filled().any(|text| text.parse::<f64>().is_ok()) {
            return None;
        }
        let header =
            Header { line: record.line, headings: record.cells.iter().map(|cell| Heading::read(&cell.text)).collect() };
        let names_parts = [Column::File, Column::Name, Column::Size].iter().any(|&column| header.has(column));
        (names_parts || header.sides().count() >= 2).then_some(header)
    }

    /// The header of a list that starts straight away with a drawing and its quantity.
    fn implied(Record { cells, .. }: &Record, is_drawing_name: IsDrawingName) -> Option<Header> {
        let headings = ["file", "quantity"].iter().take(cells.len()).map(|text| Heading::read(text)).collect();
        (is_drawing_name(&cells[0].text) && cells.len() <= 2).then_some(Header { line: 0, headings })
    }

    /// How much like a header it is. All that give sizes or files with quantities are alike.
    fn weight(&self) -> usize {
        if self.is_unmistakable() { usize::MAX } else { self.known() }
    }

    /// Whether it is a header beyond doubt, even amid rows of parts.
    pub fn is_unmistakable(&self) -> bool {
        self.sides().count() >= 2 || ((self.has(Column::File) || self.has(Column::Size)) && self.has(Column::Quantity))
    }

    pub fn width(&self) -> usize {
        self.headings.len()
    }

    pub fn known(&self) -> usize {
        self.headings.iter().filter(|heading| !matches!(heading.column, Column::Unknown | Column::Unsupported)).count()
    }

    pub fn has(&self, column: Column) -> bool {
        self.find_column(column).is_some()
    }

    pub fn has_sizes(&self) -> bool {
        self.has(Column::Size) || self.sides().next().is_some()
    }

    pub fn sides(&self) -> impl Iterator<Item = Column> {
        SIDES.into_iter().filter(|&column| self.has(column))
    }

    pub fn unit(&self, column: Column) -> Option<f64> {
        self.headings[self.find_column(column)?].unit
    }

    /// Whether the sides are those of the finished part, banding included.
    pub fn gives_finished_sizes(&self) -> bool {
        let chosen = self.sides().chain([Column::Size]).filter_map(|column| self.find_column(column));
        chosen.into_iter().any(|index| self.headings[index].qualifier == Qualifier::Finished)
    }

    /// Takes the units of a row that holds nothing else.
    pub fn take_units(&mut self, record: &Record) {
        for (heading, cell) in self.headings.iter_mut().zip(&record.cells) {
            heading.unit = numbers::unit(cell.text.trim_matches(['(', ')', '[', ']'])).or(heading.unit);
        }
    }

    /// The cell under `column`, unless it is blank. A plain or finished size serves where the raw one is blank.
    pub fn cell<'a>(&self, record: &'a Record, column: Column) -> Option<&'a Cell> {
        let chosen = self.find_column(column)?;
        let filled = |index: usize| record.cells.get(index).filter(|cell| !cell.is_blank());
        let is_fallback = |&index: &usize| {
            let other = &self.headings[index];
            other.column == column
                && other.unit == self.headings[chosen].unit
                && self.headings[chosen].qualifier == Qualifier::Raw
        };
        filled(chosen).or_else(|| (0..self.width()).filter(is_fallback).find_map(filled))
    }

    pub fn text<'a>(&self, record: &'a Record, column: Column) -> Option<&'a str> {
        self.cell(record, column).map(|cell| cell.text.as_str())
    }

    /// The heading and text of each cell under a `column` of which there can be several.
    pub fn all<'a>(&'a self, record: &'a Record, column: Column) -> impl Iterator<Item = (&'a str, &'a str)> {
        let pairs = self
            .headings
            .iter()
            .zip(&record.cells)
            .filter(move |(heading, cell)| heading.column == column && !cell.is_blank());
        pairs.map(|(heading, cell)| (heading.text.as_str(), cell.text.as_str()))
    }

    pub fn numeric_cells<'a>(&self, record: &'a Record) -> impl Iterator<Item = &'a Cell> {
        let columns = SIDES.into_iter().chain([Column::Quantity, Column::Size, Column::Thickness]);
        columns.filter_map(|column| self.cell(record, column))
    }

    /// Whether a row is the header again, as at the top of each printed page.
    pub fn is_repeated_by(&self, record: &Record) -> bool {
        self.headings.iter().map(|heading| key(&heading.text)).eq(record.cells.iter().map(|cell| key(&cell.text)))
    }

    /// Decides the headings that only their cells can explain.
    pub fn resolve_by_content(&mut self, body: &[Record]) {
        let has_material = self.has(Column::Material);
        let has_two_sides = self.sides().filter(|&side| side != Column::Depth).count() >= 2;
        let has_quantity = self.has(Column::Quantity);
        let has_thickness = self.has(Column::Thickness);
        for (index, heading) in self.headings.iter_mut().enumerate() {
            let texts = || filled(body, index).filter(|text| key(text) != key(&heading.text));
            let is_kind = |text: &str| [NOT_CUT, TIMBER, SHEET_GOODS].iter().any(|list| is_in(&key(text), list));
            let says_material = vocabulary::words(&heading.text).len() > 1
                || texts().any(|text| vocabulary::has(text, vocabulary::MATERIALS));
            heading.column = match heading.column {
                Column::Kind if texts().any(is_kind) => Column::Kind,
                Column::Kind if says_material && has_material => Column::Decor,
                Column::Kind if says_material => Column::Material,
                Column::Kind => Column::Unknown,
                Column::Units if texts().any(|text| numbers::unit(text).is_some()) => Column::Units,
                Column::Units if texts().all(|text| is_in(&key(text), PIECES)) => Column::Remark,
                Column::Units if texts().all(|text| text.parse::<u32>().is_ok()) && !has_quantity => Column::Quantity,
                Column::Units if key(&heading.text) == "unit" => Column::Assembly,
                Column::Enabled | Column::Disabled if !texts().all(|text| yes_or_no(text).is_some()) => {
                    Column::Unsupported
                }
                Column::Depth if has_two_sides && has_thickness => Column::Unsupported,
                Column::Unknown
                    if !has_material && texts().any(|text| vocabulary::has(text, vocabulary::MATERIALS)) =>
                {
                    Column::Unsupported
                }
                column => column,
            };
        }
    }

    /// Refuses headings that can be read in two ways, and warns of columns that are not read.
    pub fn check(&self, body: &[Record]) -> Result<Vec<Warning>> {
        if self.sides().count() > 2 {
            return Err(Error::new("there are columns for three dimensions, but a part has two sides")
                .help("call the one that is the stock's thickness `thickness`"));
        }
        let mut warnings = Vec::new();
        let mut unread = Vec::new();
        for (index, heading) in self.headings.iter().enumerate() {
            let texts = || filled(body, index).filter(|text| key(text) != key(&heading.text));
            let name =
                if heading.text.is_empty() { format!("number {}", index + 1) } else { format!("`{}`", heading.text) };
            let not_read = || {
                Warning::doubt(
                    "column-unread",
                    format!("the column {name} may change what is cut, but is not read; rename it if it should be"),
                )
            };
            let chosen = self.find_column(heading.column).map_or(heading, |chosen| &self.headings[chosen]);
            match heading.column {
                _ if texts().next().is_none() => {}
                Column::Name | Column::Remark | Column::Position | Column::Assembly | Column::Edge | Column::Decor => {}
                Column::Multiplier if texts().all(|text| text == "1") => {}
                Column::Multiplier => {
                    let error = Error::new(format!("the column {name} may multiply the quantities"));
                    return Err(error.help("work it into the column of quantities, and remove it"));
                }
                Column::Unsupported if texts().all(|text| yes_or_no(text) == Some(false)) => {}
                Column::Unsupported => warnings.push(not_read()),
                Column::Unknown if !self.has(Column::Quantity) && texts().all(|text| text.parse::<u32>().is_ok()) => {
                    let message = format!("no column is the quantity, but {name} holds whole numbers");
                    return Err(Error::new(message).help("call it `quantity`, or add a column of that name"));
                }
                Column::Unknown => unread.push(name),
                _ if std::ptr::eq(chosen, heading) => {}
                Column::Quantity if heading.qualifier == Qualifier::Total => {
                    let differs = |record: &Record| {
                        record.cells.get(index).is_some_and(|cell| {
                            self.cell(record, Column::Quantity).is_some_and(|own| own.text != cell.text)
                        })
                    };
                    if body.iter().any(differs) {
                        warnings.push(not_read());
                    }
                }
                _ if chosen.qualifier != heading.qualifier => {}
                Column::Material if chosen.rank != heading.rank => warnings.push(not_read()),
                _ => {
                    let message = format!("`{}` and {name} mean the same", chosen.text);
                    return Err(Error::new(message).help("rename or remove one of the two columns"));
                }
            }
        }
        if !unread.is_empty() {
            warnings.insert(
                0,
                Warning::doubt("column-ignored", format!("these columns are not read: {}", unread.join(", "))),
            );
        }
        Ok(warnings)
    }

    fn find_column(&self, column: Column) -> Option<usize> {
        let matching = self.headings.iter().enumerate().filter(|(_, heading)| heading.column == column);
        matching.min_by_key(|(_, heading)| (heading.qualifier, heading.rank)).map(|(index, _)| index)
    }
}

/// The text of each cell of a column that is not blank.
fn filled(body: &[Record], index: usize) -> impl Iterator<Item = &str> {
    body.iter()
        .filter_map(move |record| record.cells.get(index))
        .filter(|cell| !cell.is_blank())
        .map(|cell| cell.text.as_str())
}
