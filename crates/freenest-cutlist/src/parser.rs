//! Goes down a table, and gives its parts. Every row that is skipped gets a warning.

use crate::across_rows::{MergedCells, distinguishing_decors};
use crate::columns::Header;
use crate::error::{Error, Result, Warning};
use crate::heading::Column;
use crate::numbers::NumberFormat;
use crate::options::Options;
use crate::part_row::RowReader;
use crate::row::{Quantity, Row};
use crate::row_kind::{self, RowKind};
use crate::section::Section;
use crate::table::{Record, Table};
use crate::totals::{Certainty, Totals};
use crate::vocabulary::key;
use crate::{delimited, workbook};
use std::sync::Arc;

/// Characters of a row that a warning quotes.
const MAX_QUOTED: usize = 40;

#[doc(hidden)]
#[derive(Debug)]
pub struct CutList {
    pub rows: Vec<Row>,
    pub warnings: Vec<Warning>,
    /// A line for each row of the file, for errors to quote.
    pub text: Arc<str>,
}

/// Reads a list whose cells are separated by commas, semicolons, tabs or bars. Each line ends in `\n`.
#[doc(hidden)]
pub fn read_text(text: &str, options: &Options) -> Result<CutList> {
    let mut warnings = Vec::new();
    let table = delimited::table(text, options.is_drawing_name, &mut warnings)?;
    parse(table, options, warnings)
}

/// Reads a list from an .xlsx, .xls or .ods file.
#[doc(hidden)]
pub fn read_workbook(bytes: &[u8], options: &Options) -> Result<CutList> {
    let mut warnings = Vec::new();
    let table = workbook::table(bytes, options, &mut warnings)?;
    parse(table, options, warnings)
}

fn parse(table: Table, options: &Options, warnings: Vec<Warning>) -> Result<CutList> {
    if table.records.is_empty() {
        return Err(Error::new("the list is empty"));
    }
    let header = Header::find(&table.records, options.is_drawing_name).ok_or_else(Header::none_found)?;
    let start = table.records.partition_point(|record| record.line <= header.line);
    let list = CutList { rows: Vec::new(), warnings, text: table.text.clone() };
    let mut parser = Parser { table: &table, options, list, section: Section::default() };
    for title in table.records[..start].iter().filter(|record| record.line < header.line) {
        parser.title(title);
    }
    let mut next = Some((header, &table.records[start..]));
    while let Some((header, rest)) = next.take() {
        let other_header = |(index, record): (usize, &Record)| {
            let other =
                Header::named(record).filter(|other| other.is_unmistakable() && !header.is_repeated_by(record))?;
            Some((index, other))
        };
        let end = rest.iter().enumerate().find_map(other_header);
        parser.body(header, &rest[..end.as_ref().map_or(rest.len(), |(index, _)| *index)])?;
        next = end.map(|(index, other)| (other, &rest[index + 1..]));
    }
    if parser.list.rows.is_empty() {
        let help = parser.list.warnings.pop().map(|last| last.message);
        return Err(Error { help, ..Error::new("the list orders no parts") });
    }
    Ok(parser.list)
}

struct Parser<'a> {
    table: &'a Table,
    options: &'a Options<'a>,
    list: CutList,
    section: Section,
}

impl Parser<'_> {
    /// A row above the header. It may name the material, or say that the table is one of stock.
    fn title(&mut self, record: &Record) {
        let text = record.filled().collect::<Vec<_>>().join(" ");
        if !text.starts_with("sep=") {
            self.heading(record, &text);
            self.section.assembly = None;
        }
    }

    fn body(&mut self, mut header: Header, records: &[Record]) -> Result<()> {
        let text = &self.table.text;
        header.resolve_by_content(records);
        let mut parts = Vec::new();
        let mut kinds = Vec::new();
        for record in records {
            let kind = row_kind::of(&header, record, self.options);
            if matches!(kind, RowKind::Part | RowKind::Timber) {
                parts.push(record.clone());
            }
            kinds.push(kind);
        }
        self.list.warnings.extend(header.check(&parts).map_err(|error| error.at_line(text, header.line))?);
        let numeric = parts.iter().flat_map(|record| header.numeric_cells(record));
        let numbers = NumberFormat::detect(numeric, self.table.has_decimal_points);
        let mut merged = MergedCells::of(&header, &parts, self.options);
        let decors = distinguishing_decors(&header, &parts);
        let mut totals = Totals::default();
        for (record, kind) in records.iter().zip(kinds) {
            let is_stocked = || {
                header
                    .text(record, Column::Material)
                    .is_some_and(|own| self.options.stock_materials.iter().any(|name| key(name) == key(own)))
            };
            match (kind, self.section.exclusion) {
                (RowKind::Heading(title), _) => {
                    self.heading(record, title);
                    if header.text(record, Column::File).is_some() || !header.has_sizes() {
                        self.doubt(
                            record.line,
                            "row-unclear",
                            "it is taken for a heading, as there is no drawing of that name",
                        );
                    }
                    totals.start_section();
                }
                (RowKind::Units, _) => {
                    header.take_units(record);
                    self.skip_row(record, "it gives the units", false);
                }
                (RowKind::Other(reason), _) | (_, Some(reason)) => self.skip_row(record, reason, false),
                (RowKind::Timber, _) if !is_stocked() => {
                    self.skip_row(record, "it is solid timber; to cut it, add a [[stock]] of its material", true);
                }
                (RowKind::Part | RowKind::Timber, None) => {
                    let mut doubts = Vec::new();
                    let reader = RowReader { header: &header, numbers: &numbers, options: self.options };
                    let mut row = reader.row(record, &mut doubts).map_err(|error| error.at_line(text, record.line))?;
                    if let Some(certainty) = totals.recognise(&row, record) {
                        self.skip_row(record, "it is a total", certainty == Certainty::Probable);
                        totals.start_section();
                        continue;
                    }
                    for doubt in &doubts {
                        self.doubt(record.line, "units-suspect", doubt);
                    }
                    if let Some(taken) = merged.fill(&mut row) {
                        let message =
                            format!("the {taken} is blank, so that of the row above is used, as for merged cells");
                        self.doubt(record.line, "cell-inherited", &message);
                    }
                    for (_, decor) in header.all(record, Column::Decor).filter(|(heading, _)| decors.contains(*heading))
                    {
                        row.material =
                            Some(row.material.map_or(decor.into(), |material| format!("{material} {decor}")));
                    }
                    totals.add(&row);
                    self.add(row, record, header.has(Column::Quantity))?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, mut row: Row, record: &Record, has_quantities: bool) -> Result<()> {
        if row.quantity == Some(Quantity::Count(0.0)) {
            self.skip_row(record, "its quantity is 0", false);
            return Ok(());
        }
        if row.quantity.is_none() && has_quantities {
            self.doubt(row.line, "quantity-missing", "it has no quantity, so 1 is cut");
        }
        row.assembly = row.assembly.or(self.section.assembly.clone());
        row.material = row.material.or(self.section.material.clone());
        row.thickness = row.thickness.or(self.section.thickness);
        self.list.rows.push(row);
        if self.list.rows.len() > self.options.max_parts {
            let limit = self.options.max_parts;
            return Err(Error::over_limit(format!("the list is over the limit of {limit} different parts")));
        }
        Ok(())
    }

    fn heading(&mut self, record: &Record, title: &str) {
        let note = self.section.enter(title, self.options);
        self.skip_row(record, note.reason, note.is_doubt);
    }

    fn skip_row(&mut self, record: &Record, reason: &str, is_doubt: bool) {
        let quoted: String = record.filled().take(4).collect::<Vec<_>>().join(" ").chars().take(MAX_QUOTED).collect();
        let message = format!("line {} (`{}`) is not read as a part: {reason}", record.line, quoted.trim());
        self.list.warnings.push(Warning { is_doubt, ..Warning::new("row-skipped", message) });
    }

    fn doubt(&mut self, line: usize, code: &'static str, message: &str) {
        self.list.warnings.push(Warning::doubt(code, format!("line {line}: {message}")));
    }
}
