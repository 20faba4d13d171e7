//! From bytes to a [`Document`]: walks the sections, and keeps the tables that decide what is cut.

mod encoding;
mod entity;
mod hatch;
mod model;
mod normalise;
mod pairs;
mod record;
mod text;

pub(crate) use model::*;

use crate::limits::{self, Budget};
use crate::{ImportError, Units};
use encoding_rs::{Encoding, WINDOWS_1252};
use freenest_geometry::Point;
use normalise::{Batch, Context};
use pairs::Pairs;
use record::Record;
use std::borrow::Cow;

/// Standard line types that are dashed, for files that use them without defining them.
const DASHED_NAMES: [&str; 6] = ["CENTER", "DASH", "DIVIDE", "DOT", "HIDDEN", "PHANTOM"];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// Between sections. Files with no structure at all have their entities here.
    Outside,
    Tables,
    Blocks,
    Entities,
    Other,
}

struct Reader {
    document: Document,
    code_page: &'static Encoding,
    section: Section,
    open_block: Option<usize>,
    /// Whether the last entity was a POLYLINE or one of its vertices.
    in_polyline: bool,
    batch: Batch,
    entities: Budget,
    vertices: Budget,
    characters: Budget,
}

pub(crate) fn document(bytes: &[u8]) -> Result<Document, ImportError> {
    limits::FILE_SIZE.check((bytes.len() as u64).div_ceil(1 << 20))?;
    let bytes = encoding::without_bom(bytes)?;
    let mut record = Record::before_first(Pairs::new(&bytes)?)?;
    let mut reader = Reader::new();
    // The closing EOF may be missing, but only if the entities have been read and no section is open.
    let mut entities_seen = false;
    while record.advance()? && record.kind != "EOF" {
        if record.is_last() && !(entities_seen && record.kind == "ENDSEC") {
            return Err(record.truncated());
        }
        reader.read(&record)?;
        entities_seen |= reader.section == Section::Entities;
    }
    if record.kind.is_empty() {
        return Err(ImportError::NotDxf("some other kind of file"));
    }
    reader.batch.flush(&mut reader.document)?;
    Ok(reader.document)
}

impl Reader {
    fn new() -> Reader {
        let mut document = Document::default();
        document.layers.index("0");
        document.line_types.index("ByLayer");
        document.line_types.index("ByBlock");
        document.blocks.index("*Model_Space");
        document.blocks.index("*Paper_Space");
        Reader {
            document,
            code_page: WINDOWS_1252,
            section: Section::Outside,
            open_block: None,
            in_polyline: false,
            batch: Batch::default(),
            entities: Budget::new(limits::ENTITIES),
            vertices: Budget::new(limits::VERTICES),
            characters: Budget::new(limits::CHARACTERS),
        }
    }

    fn read(&mut self, record: &Record) -> Result<(), ImportError> {
        match (record.kind.as_str(), self.section) {
            ("SECTION", _) => return self.start_section(record),
            ("ENDSEC", _) => {
                self.section = Section::Outside;
                self.open_block = None;
            }
            ("LAYER", Section::Tables) => self.define_layer(record)?,
            ("LTYPE", Section::Tables) => {
                self.entities.spend(1)?;
                let name = self.name(record, 2);
                *self.document.line_types.entry(&name) = record.number(73)?.is_some_and(|dashes| dashes > 1.0);
            }
            (_, Section::Tables | Section::Other) => {}
            ("BLOCK", _) => self.start_block(record)?,
            ("ENDBLK", _) => self.open_block = None,
            _ => self.add_entity(record)?,
        }
        Ok(())
    }

    fn name<'a>(&self, record: &Record<'a>, code: i32) -> Cow<'a, str> {
        // No name may be longer than 255 characters, and each mark carries a copy of its layer's.
        let bytes = record.word(code);
        encoding::decoded(&bytes[..bytes.len().min(1024)], self.code_page)
    }

    fn start_section(&mut self, record: &Record) -> Result<(), ImportError> {
        self.section = match record.word(2).to_ascii_uppercase().as_slice() {
            b"TABLES" => Section::Tables,
            b"BLOCKS" => Section::Blocks,
            b"ENTITIES" => Section::Entities,
            _ => Section::Other,
        };
        for variable in record.pairs.windows(2).filter(|pairs| pairs[0].code == 9) {
            let name = variable[0].bytes().trim_ascii();
            let value = variable[1];
            if name.eq_ignore_ascii_case(b"$INSUNITS") {
                self.document.units = Units::from_code(value.number()? as i32);
            } else if name.eq_ignore_ascii_case(b"$DWGCODEPAGE") {
                self.code_page = encoding::code_page(String::from_utf8_lossy(value.bytes()).trim());
            }
        }
        Ok(())
    }

    fn layer(&mut self, record: &Record, code: i32) -> Result<usize, ImportError> {
        let name = self.name(record, code);
        let index = if name.is_empty() { LAYER_ZERO } else { self.document.layers.index(&name) };
        limits::LAYERS.check(index as u64)?;
        Ok(index)
    }

    fn line_type(&mut self, record: &Record) -> usize {
        let name = self.name(record, 6);
        let known = self.document.line_types.names.len();
        let types = &mut self.document.line_types;
        let index = if name.is_empty() { LINE_BY_LAYER } else { types.index(&name) };
        if index == known {
            types.entries[index] = DASHED_NAMES.iter().any(|dashed| name.to_uppercase().starts_with(dashed));
        }
        index
    }

    fn define_layer(&mut self, record: &Record) -> Result<(), ImportError> {
        self.entities.spend(1)?;
        let index = self.layer(record, 2)?;
        let color = record.number(62)?.unwrap_or(0.0);
        self.document.layers.entries[index] = Layer {
            color: resolved_color(record)?,
            line_type: self.line_type(record),
            off: color < 0.0,
            frozen: record.flag(70, 1)?,
        };
        Ok(())
    }

    fn start_block(&mut self, record: &Record) -> Result<(), ImportError> {
        const EXTERNAL: i64 = 4;
        self.entities.spend(1)?;
        let mut index = self.document.blocks.index(&self.name(record, 2));
        if self.document.blocks.entries[index].defined {
            // The first definition of a name stands. The second goes where no insert can reach it.
            index = self.document.blocks.index("\n");
        }
        let block = &mut self.document.blocks.entries[index];
        block.defined = !record.flag(70, EXTERNAL)?;
        block.base = Point::new(record.number(10)?.unwrap_or(0.0), record.number(20)?.unwrap_or(0.0));
        self.open_block = Some(index);
        Ok(())
    }

    fn add_entity(&mut self, record: &Record) -> Result<(), ImportError> {
        let kind = record.kind.as_str();
        self.vertices.spend(record.pairs.iter().filter(|pair| pair.code == 10).count().max(1))?;
        if kind == "VERTEX" && self.in_polyline {
            return self.batch.push_vertex(record);
        }
        self.in_polyline = kind == "POLYLINE";
        // These draw nothing: an ATTDEF is only the template of an ATTRIB.
        if matches!(kind, "SEQEND" | "VIEWPORT" | "ATTDEF") {
            return Ok(());
        }
        self.entities.spend(1)?;
        let properties = Properties {
            layer: self.layer(record, 8)?,
            color: color(record)?,
            line_type: self.line_type(record),
            invisible: record.flag(60, 1)? || kind == "ATTRIB" && record.flag(70, 1)?,
        };
        let space = if record.flag(67, 1)? { PAPER_SPACE } else { MODEL_SPACE };
        let mut context = Context::new(self.open_block.unwrap_or(space), properties, record.place);
        match kind {
            "INSERT" => context.inserted = self.document.blocks.index(&self.name(record, 2)),
            "TEXT" | "ATTRIB" | "MTEXT" => {
                let chunks = |code| record.pairs.iter().filter(move |pair| pair.code == code);
                let bytes: Vec<u8> = chunks(3).chain(chunks(1)).flat_map(|pair| pair.bytes()).copied().collect();
                self.characters.spend(bytes.len())?;
                context.content = encoding::decoded(&bytes, self.code_page).into_owned();
            }
            _ => {}
        }
        self.batch.push(record, context, &mut self.document)
    }
}

fn color(record: &Record) -> Result<EntityColor, ImportError> {
    Ok(match (resolved_color(record)?, record.number(62)?) {
        (Some(resolved_color), _) => EntityColor::Own(resolved_color),
        (None, Some(0.0)) => EntityColor::ByBlock,
        _ => EntityColor::ByLayer,
    })
}

/// The colour that a record gives itself.
fn resolved_color(record: &Record) -> Result<Option<ResolvedColor>, ImportError> {
    let true_color = record.number(420)?.map(|hex| freenest_drawing::Color::of_hex(hex as i64 as u32));
    let index = record.number(62)?.map(f64::abs).filter(|index| (1.0..256.0).contains(index));
    let index = index.map(|index| index as u8).or(true_color.map(|color| color.basic_index()));
    Ok(index.map(|index| ResolvedColor { index, true_color }))
}
