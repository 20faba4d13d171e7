//! Reads a row that is a part.

use crate::columns::{Header, SIDES};
use crate::error::{Error, Result};
use crate::grain;
use crate::heading::Column;
use crate::numbers::{self, NumberFormat, Scale};
use crate::options::Options;
use crate::row::{EdgeCell, Quantity, Rotation, Row};
use crate::table::{Cell, Record};
use crate::vocabulary::{self, PIECES, key, yes_or_no};

/// The thickest and thinnest stock, in millimetres, that a row is likely to mean.
const MAX_THICKNESS: f64 = 105.0;
const MIN_THICKNESS: f64 = 1.0;

pub(crate) struct RowReader<'a> {
    pub header: &'a Header,
    pub numbers: &'a NumberFormat,
    pub options: &'a Options<'a>,
}

impl RowReader<'_> {
    /// Adds to `doubts` what may have been misread.
    pub fn row(&self, record: &Record, doubts: &mut Vec<String>) -> Result<Row> {
        let header = self.header;
        if record.cells.iter().skip(header.width()).any(|cell| !cell.is_blank()) {
            return Err(Error::new("this row has more cells than the header")
                .help("put quotes round a name or a number that holds the delimiter"));
        }
        let text = |column| header.text(record, column).map(String::from);
        let assembly: Vec<&str> = header.all(record, Column::Assembly).map(|(_, name)| name).collect();
        let mut row = Row {
            line: record.line,
            file: text(Column::File),
            size: self.size(record)?,
            name: text(Column::Name),
            position: text(Column::Position),
            assembly: if assembly.is_empty() { None } else { Some(assembly.join(" ")) },
            material: text(Column::Material),
            units: text(Column::Units),
            is_finished_size: header.gives_finished_sizes(),
            ..Row::default()
        };
        let names_drawing = |name: &String| (self.options.is_drawing_name)(name);
        if row.file.is_none() && (row.size.is_none() || row.name.as_ref().is_some_and(names_drawing)) {
            row.file = row.name.take();
        }
        if let Some(text) = row.file.take_if(|file| !names_drawing(file) && numbers::is_size(file)) {
            row.size = Some(self.numbers.size(&text, self.scale(record, Column::Size)?)?);
        }
        if row.file.is_none() && row.size.is_none() {
            return Err(Error::new("this row names no drawing and gives no size"));
        }
        row.quantity = header.cell(record, Column::Quantity).map(|cell| self.quantity(cell)).transpose()?;
        row.thickness = self.thickness(record, row.file.is_some(), doubts)?;
        let neither = |cell| Error::new(format!("`{cell}` is neither yes nor no"));
        row.mirror =
            header.text(record, Column::Mirror).map(|cell| yes_or_no(cell).ok_or_else(|| neither(cell))).transpose()?;
        row.rotation = header.text(record, Column::Rotation).map(|cell| self.rotation(cell)).transpose()?;
        row.grain = grain::of(header, record, row.size.is_some() && row.file.is_none())?;
        let priority = header.cell(record, Column::Priority).map(|cell| self.numbers.number_in(cell)).transpose()?;
        row.priority = priority.map(|priority| priority as i32);
        let banded = header.all(record, Column::Edge).filter(|(_, band)| yes_or_no(band) != Some(false));
        row.banding = banded.map(|(heading, text)| EdgeCell { heading: heading.into(), text: text.into() }).collect();
        for column in SIDES.into_iter().chain([Column::Size, Column::Thickness]) {
            if let Some(cell) = header.text(record, column).filter(|cell| numbers::is_bare_fraction(cell))
                && self.scale(record, column)?.bare == 1.0
                && header.unit(column).is_none()
            {
                doubts.push(format!(
                    "`{cell}` is read in mm; if it is in inches, put `(in)` in its heading, or set the job's units"
                ));
                break;
            }
        }
        Ok(row)
    }

    fn size(&self, record: &Record) -> Result<Option<[f64; 2]>> {
        if let Some(cell) = self.header.text(record, Column::Size) {
            return self.numbers.size(cell, self.scale(record, Column::Size)?).map(Some);
        }
        let mut sides = Vec::new();
        for column in SIDES {
            if let Some(cell) = self.header.cell(record, column) {
                sides.push(self.numbers.length_in(cell, self.scale(record, column)?)?);
            }
        }
        match sides[..] {
            [x, y] => Ok(Some([x, y])),
            [_] if self.header.cell(record, Column::File).is_none() => {
                Err(Error::new("this row gives only one side of its rectangle"))
            }
            _ => Ok(None),
        }
    }

    /// A row's `units` are those of its drawing or its sides. Stock is often measured in others: 18 mm, in a list in cm.
    fn thickness(&self, record: &Record, is_drawing: bool, doubts: &mut Vec<String>) -> Result<Option<f64>> {
        let Some(cell) = self.header.cell(record, Column::Thickness) else { return Ok(None) };
        let of_row = self.scale(record, Column::Thickness)?;
        let of_job = Scale { bare: self.header.unit(Column::Thickness).unwrap_or(of_row.wanted), ..of_row };
        let as_row = self.numbers.length_in(cell, of_row)?;
        let as_job = self.numbers.length_in(cell, of_job)?;
        let is_likely =
            |thickness: f64| (MIN_THICKNESS..=MAX_THICKNESS).contains(&(thickness * self.options.units.mm()));
        let follows_row = !is_drawing && as_row * self.options.units.mm() <= MAX_THICKNESS;
        if as_row != as_job && !follows_row && (!is_drawing || (is_likely(as_row) && !is_likely(as_job))) {
            doubts.push(format!(
                "the thickness `{}` is read in {}, and not in the row's units; add its unit",
                cell.text, self.options.units
            ));
        }
        Ok(Some(if follows_row { as_row } else { as_job }))
    }

    /// The unit of a bare number in `column`: its heading's, else its row's, else the job's.
    fn scale(&self, record: &Record, column: Column) -> Result<Scale> {
        let unknown = |cell| Error::new(format!("`{cell}` is not a unit")).help("use mm, cm, m or inch");
        let of_row =
            self.header.text(record, Column::Units).map(|cell| numbers::unit(cell).ok_or_else(|| unknown(cell)));
        let bare = self.header.unit(column).or(of_row.transpose()?).unwrap_or(self.options.units.mm());
        Ok(Scale { bare, wanted: self.options.units.mm() })
    }

    fn quantity(&self, cell: &Cell) -> Result<Quantity> {
        if cell.text.eq_ignore_ascii_case("fill") {
            return Ok(Quantity::Fill);
        }
        let lower = cell.text.to_lowercase().replace('×', "x");
        let digits = lower.trim_end_matches('.').trim_end_matches(char::is_alphabetic);
        let is_counted = vocabulary::is_in(&key(&lower[digits.len()..]), PIECES);
        let bare = if is_counted { digits } else { lower.strip_prefix('x').unwrap_or(&cell.text) };
        match cell.number {
            Some(count) => Ok(Quantity::Count(count)),
            None => self.numbers.plain(bare).map(Quantity::Count),
        }
    }

    fn rotation(&self, cell: &str) -> Result<Rotation> {
        if ["free", "any"].contains(&key(cell).as_str()) {
            return Ok(Rotation::Free);
        }
        let angles: Vec<&str> = cell.split(['/', ' ', ';', ',', '°', '[', ']']).filter(|a| !a.is_empty()).collect();
        match (yes_or_no(cell), &angles[..]) {
            (Some(true), _) => Ok(Rotation::Free),
            (Some(false), _) => Ok(Rotation::Step(0.0)),
            (_, [step]) => self.numbers.plain(step).map(Rotation::Step),
            (_, [whole, _]) if cell.contains(',') && *whole != "0" => {
                Err(Error::new(format!("`{cell}` may be one angle or two"))
                    .help("write a list as 90/270, a step as 22.5"))
            }
            _ => angles.iter().map(|angle| self.numbers.plain(angle)).collect::<Result<_>>().map(Rotation::Listed),
        }
    }
}
