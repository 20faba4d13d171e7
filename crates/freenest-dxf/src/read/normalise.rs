//! Rewrites entities into a form that the `dxf` crate reads without loss, and has it decode them.
//!
//! That crate silently stops at the first group that it rejects. So it is given only the numeric groups of
//! geometry, checked, in binary, and what it returns is counted. Names and strings bypass it in a [`Context`].

use super::pairs::{BINARY_SENTINEL, Place};
use super::record::Record;
use super::{Document, Geometry, Item, Properties, entity, hatch};
use crate::{ImportError, limits};
use freenest_drawing::curves::Affine;

/// Decoded entities are large, so only this many are held at a time.
const BATCH_SIZE: usize = 128;

/// What is known of an entity beside its geometry.
pub(super) struct Context {
    /// The block or space that holds it.
    owner: usize,
    pub properties: Properties,
    pub place: Place,
    /// The block that an INSERT draws.
    pub inserted: usize,
    /// The characters of a text.
    pub content: String,
}

impl Context {
    pub fn new(owner: usize, properties: Properties, place: Place) -> Context {
        Context { owner, properties, place, inserted: 0, content: String::new() }
    }
}

/// Entities that wait to be decoded.
#[derive(Default)]
pub(super) struct Batch {
    stream: Vec<u8>,
    contexts: Vec<Context>,
}

impl Batch {
    /// Adds an entity to `document`, now or at the next flush.
    pub fn push(&mut self, record: &Record, context: Context, document: &mut Document) -> Result<(), ImportError> {
        let item = match record.kind.as_str() {
            "LINE" | "ARC" | "CIRCLE" | "ELLIPSE" | "LWPOLYLINE" | "POLYLINE" | "SPLINE" | "INSERT" | "TEXT"
            | "ATTRIB" | "MTEXT" => {
                if self.contexts.len() == BATCH_SIZE {
                    self.flush(document)?;
                }
                self.contexts.push(context);
                return self.write_entity(record);
            }
            "HATCH" => hatch::item(record, context.properties)?,
            kind => {
                // Only the warning needs the position, so a bad one is no reason to stop.
                let [x, y] = [10, 20].map(|code| record.number(code).ok().flatten().unwrap_or(0.0));
                let geometry = Geometry::Other(kind.to_owned());
                Item { geometry, frame: Affine::translation(x, y), tilted: false, properties: context.properties }
            }
        };
        document.blocks.entries[context.owner].items.push(item);
        Ok(())
    }

    /// Adds a VERTEX to the POLYLINE that was pushed last.
    pub fn push_vertex(&mut self, record: &Record) -> Result<(), ImportError> {
        self.write_entity(record)
    }

    pub fn flush(&mut self, document: &mut Document) -> Result<(), ImportError> {
        let Some(first_place) = self.contexts.first().map(|context| context.place) else { return Ok(()) };
        self.write_string(0, "ENDSEC");
        self.write_string(0, "EOF");
        let decoded = dxf::Drawing::load(&mut self.stream.as_slice()).ok();
        let Some(decoded) = decoded.filter(|decoded| decoded.entities().count() == self.contexts.len()) else {
            return Err(first_place.damaged("this entity, or one soon after it, cannot be decoded"));
        };
        for (entity, context) in decoded.entities().zip(self.contexts.drain(..)) {
            document.blocks.entries[context.owner].items.push(entity::item(entity, &context)?);
        }
        self.stream.clear();
        Ok(())
    }

    fn write_entity(&mut self, record: &Record) -> Result<(), ImportError> {
        if self.stream.is_empty() {
            self.stream.extend(BINARY_SENTINEL);
            self.write_string(0, "SECTION");
            self.write_string(2, "ENTITIES");
        }
        let kind = record.kind.as_str();
        self.write_string(0, if kind == "ATTRIB" { "TEXT" } else { kind });
        if kind == "MTEXT" {
            // Without a stated width it has no column, but the crate would give it one of 1.
            self.write_number(41, 0.0);
        }
        let mut has_vertex = false;
        for pair in record.pairs.iter().filter(|pair| matches!(pair.code, 10..=59 | 70..=74 | 210..=230)) {
            has_vertex |= pair.code == 10;
            match (pair.code, kind) {
                (40 | 41 | 43, "LWPOLYLINE") | (30 | 31, "SPLINE") | (73, "ATTRIB") => {}
                (20 | 42, "LWPOLYLINE") if !has_vertex => {
                    return Err(pair.place.damaged("a polyline has a Y or a bulge before its first X"));
                }
                // The crate drops the points of a spline that have no Z.
                (10 | 11, "SPLINE") => {
                    self.write_number(pair.code, pair.number()?);
                    self.write_number(pair.code + 20, 0.0);
                }
                (70 | 71, "INSERT") => {
                    limits::ARRAY.check(pair.number()? as u64)?;
                    self.write_number(pair.code, pair.number()?);
                }
                // A third of most files is heights and widths that are 0 anyway.
                (30 | 31 | 38 | 39 | 210 | 220, _) | (40..=42, "VERTEX") | (42, "LWPOLYLINE")
                    if pair.number()? == 0.0 => {}
                (74, "ATTRIB") => self.write_number(73, pair.number()?),
                (code, _) => self.write_number(code, pair.number()?),
            }
        }
        Ok(())
    }

    fn write_string(&mut self, code: i16, text: &str) {
        self.stream.extend(code.to_le_bytes());
        self.stream.extend(text.as_bytes());
        self.stream.push(0);
    }

    fn write_number(&mut self, code: i32, number: f64) {
        self.stream.extend((code as i16).to_le_bytes());
        match code {
            70..=79 => self.stream.extend((number as i16).to_le_bytes()),
            _ => self.stream.extend(number.to_le_bytes()),
        }
    }
}
