//! A table from one sheet of an Excel or OpenDocument workbook.

use crate::columns::Header;
use crate::error::{Error, Result, Warning};
use crate::options::Options;
use crate::table::{Cell, MAX_ROWS, Record, Table};
use crate::vocabulary::{self, STOCK_LISTS};
use calamine::{Data, Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, XlsOptions, Xlsx};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Bytes that a workbook unpacks to.
const MAX_BYTES: u64 = 64 << 20;
/// Cells that the sheets of a workbook span.
const MAX_CELLS: u64 = 2_000_000;
/// Cells to the right of this column are ignored.
const MAX_COLUMNS: u32 = 256;
/// How an .xls begins, and any workbook with a password.
const COMPOUND_FILE: &[u8] = &[0xD0, 0xCF, 0x11, 0xE0];

type Book<'a> = Sheets<Cursor<&'a [u8]>>;
/// By row, and then by column, both counted from 0.
type Grid = BTreeMap<u32, Vec<Cell>>;

/// The sheet that `options` names, or else the only one that lists parts.
pub(crate) fn table(bytes: &[u8], options: &Options, warnings: &mut Vec<Warning>) -> Result<Table> {
    check_unpacked_size(bytes)?;
    // A damaged workbook must not take a whole batch down with it.
    let read = catch_unwind(AssertUnwindSafe(|| choose_sheet(&mut open(bytes)?, options, warnings)));
    read.unwrap_or_else(|_| Err(damaged("it cannot be read")))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the workbook is damaged, or has a password: {cause}")).help("save it again, or as CSV")
}

fn open(bytes: &[u8]) -> Result<Book<'_>> {
    if !bytes.starts_with(COMPOUND_FILE) {
        let as_ods =
            |_| Ods::new(Cursor::new(bytes)).map(Sheets::Ods).map_err(|_| damaged("it is not .xlsx, .xls or .ods"));
        return Xlsx::new(Cursor::new(bytes)).map(Sheets::Xlsx).or_else(as_ods);
    }
    // Each sheet of an .xls is held whole as it opens, out to its furthest cell.
    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS as usize;
    Xls::new_with_options(Cursor::new(bytes), options).map(Sheets::Xls).map_err(|cause| match cause {
        XlsError::CellLimitExceeded { .. } => too_many_cells(),
        cause => damaged(cause),
    })
}

fn over_limit(limit: impl std::fmt::Display) -> Error {
    Error::over_limit(format!("the workbook is over the limit of {limit}")).help("save the list alone, or as CSV")
}

fn too_many_cells() -> Error {
    over_limit(format_args!("{MAX_CELLS} cells"))
}

/// Counts what a packed workbook really unpacks to, as the sizes that it states may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let mut budget = MAX_BYTES;
    for index in 0..archive.len() {
        let mut unpacked = Vec::new();
        archive.by_index(index).map_err(damaged)?.take(budget + 1).read_to_end(&mut unpacked).map_err(damaged)?;
        let too_much = || over_limit(format_args!("{} MiB when it is unpacked", MAX_BYTES >> 20));
        budget = budget.checked_sub(unpacked.len() as u64).ok_or_else(too_much)?;
        if ods_cell_count(&String::from_utf8_lossy(&unpacked)) > MAX_CELLS {
            return Err(too_many_cells());
        }
    }
    Ok(())
}

/// The cells that the sheets of an OpenDocument file span, up to the last that holds a value. One element can stand
/// for millions, and each is then held in memory.
fn ods_cell_count(xml: &str) -> u64 {
    let repeats = |tag: &str, attribute: &str| {
        let digits = tag.split_once(attribute).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        digits.map_or(1, |digits| digits.trim().parse::<u32>().map_or(u64::from(u32::MAX), u64::from))
    };
    let mut row = 0;
    let mut column = 0;
    let mut rows = 0_u64;
    let mut columns = 0_u64;
    let mut earlier_sheets = 0_u64;
    for tag in xml.split("<table:").skip(1) {
        match tag.split([' ', '>', '/', '\n', '\t', '\r']).next() {
            Some("table") => {
                earlier_sheets = earlier_sheets.saturating_add(rows.saturating_mul(columns));
                row = 0;
                rows = 0;
                columns = 0;
            }
            Some("table-row") => {
                row += repeats(tag, "number-rows-repeated");
                column = 0;
            }
            Some("table-cell" | "covered-table-cell") => {
                column += repeats(tag, "number-columns-repeated");
                if tag.contains("value") || tag.contains("formula") {
                    rows = row;
                    columns = columns.max(column);
                }
            }
            _ => {}
        }
    }
    earlier_sheets.saturating_add(rows.saturating_mul(columns))
}

fn choose_sheet(book: &mut Book, options: &Options, warnings: &mut Vec<Warning>) -> Result<Table> {
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned();
    let sheets: Vec<calamine::Sheet> = sheets.collect();
    let quoted = |names: Vec<&str>| names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let mut budget = MAX_CELLS;
    if let Some(wanted) = options.worksheet {
        let named = sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let sheet = named.or_else(numbered).ok_or_else(|| {
            let all = quoted(sheets.iter().map(|sheet| sheet.name.as_str()).collect());
            Error::new(format!("the workbook has no sheet `{wanted}`")).help(format!("it has {all}"))
        })?;
        return read_sheet(book, &sheet.name, &mut budget);
    }
    let mut lists = BTreeMap::new();
    let mut others = Vec::new();
    for sheet in &sheets {
        let table = read_sheet(book, &sheet.name, &mut budget)?;
        if sheet.visible == SheetVisible::Visible && Header::find(&table.records, options.is_drawing_name).is_some() {
            lists.insert(sheet.name.as_str(), table);
        } else if !table.records.is_empty() {
            others.push(sheet.name.as_str());
        }
    }
    let is_other_list = |name: &&str| vocabulary::has(name, STOCK_LISTS) || vocabulary::has(name, vocabulary::HARDWARE);
    if !lists.keys().all(is_other_list) {
        others.extend(lists.keys().copied().filter(is_other_list));
        lists.retain(|name, _| !is_other_list(name));
    }
    if lists.len() > 1 {
        let error = Error::new(format!("several sheets list parts: {}", quoted(lists.into_keys().collect())));
        return Err(error.help("choose one with `worksheet` or --worksheet; a job can have a [[part]] for each"));
    }
    let (name, table) = lists.pop_first().ok_or_else(Header::none_found)?;
    if !others.is_empty() {
        warnings.push(Warning::new(
            "sheet-ignored",
            format!("only the worksheet `{name}` is read, not {}", quoted(others)),
        ));
    }
    Ok(table)
}

/// `budget` counts down the cells that may yet be held.
fn read_sheet(book: &mut Book, name: &str, budget: &mut u64) -> Result<Table> {
    let mut grid = Grid::new();
    let mut spend = |cells: u64| {
        *budget = budget.checked_sub(cells).ok_or_else(too_many_cells)?;
        Ok::<(), Error>(())
    };
    let mut put = |grid: &mut Grid, (row, column): (u32, u32), cell: Cell| {
        if column >= MAX_COLUMNS || cell.text.is_empty() {
            return spend(1);
        }
        let cells = grid.entry(row).or_default();
        let width = cells.len().max(column as usize + 1);
        spend((1 + width - cells.len() + cell.text.len() / 32) as u64)?;
        cells.resize(width, Cell::default());
        cells[column as usize] = cell;
        Ok(())
    };
    if let Sheets::Xlsx(book) = book {
        // Cell by cell, as one stray value in a far corner would make a whole range enormous.
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(found) = cells.next_cell().map_err(damaged)? {
            put(&mut grid, found.get_position(), cell(&found.get_value().clone().into()))?;
        }
    } else {
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            put(&mut grid, (top + row as u32, left + column as u32), cell(data))?;
        }
    }
    // A cell that is merged downwards holds for each of its rows.
    for Dimensions { start: (top, left), end: (bottom, _) } in merged(book, name) {
        let Some(shared) = grid.get(&top).and_then(|cells| cells.get(left as usize)).cloned() else { continue };
        let rows: Vec<u32> = grid.range(top..=bottom.max(top)).map(|(row, _)| *row).skip(1).collect();
        for row in rows {
            put(&mut grid, (row, left), shared.clone())?;
        }
    }
    if grid.len() > MAX_ROWS || grid.last_key_value().is_some_and(|(row, _)| u64::from(*row) > MAX_CELLS) {
        return Err(over_limit(format_args!("{MAX_ROWS} rows")));
    }
    Ok(as_table(grid))
}

fn merged(book: &mut Book, name: &str) -> Vec<Dimensions> {
    match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
        _ => Vec::new(),
    }
}

fn cell(data: &Data) -> Cell {
    match data {
        Data::Int(whole) => Cell { text: whole.to_string(), number: Some(*whole as f64) },
        Data::Float(value) => Cell { text: value.to_string(), number: Some(*value).filter(|value| value.is_finite()) },
        // A spreadsheet makes a date of 3/4. Its serial number must not pass for a size.
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => Cell::of_text("a date"),
        other => Cell::of_text(&other.to_string()),
    }
}

fn as_table(grid: Grid) -> Table {
    let mut text = String::new();
    let mut records = Vec::new();
    let mut last = 0;
    for (row, cells) in grid {
        text += &"\n".repeat((row - std::mem::replace(&mut last, row)) as usize);
        text += &cells.iter().map(|cell| cell.text.replace('\n', " ")).collect::<Vec<_>>().join(" | ");
        records.push(Record { line: row as usize + 1, cells });
    }
    records.retain(|record| record.filled().next().is_some());
    Table { records, text: text.into(), has_decimal_points: false }
}
