//! A drawing as its file has it: blocks of entities, in the drawing's own units.

use crate::Units;
use freenest_drawing::TextWidth;
use freenest_drawing::curves::{Affine, Ellipse, Spline};
use freenest_geometry::{Contour, Point, Text};
use std::collections::HashMap;

/// Indexes [`Document::blocks`].
pub(crate) const MODEL_SPACE: usize = 0;
/// Indexes [`Document::blocks`].
pub(crate) const PAPER_SPACE: usize = 1;
/// Indexes [`Document::layers`]. Within a block, layer 0 stands for the layer of the insert.
pub(crate) const LAYER_ZERO: usize = 0;
/// Indexes [`Document::line_types`].
pub(crate) const LINE_BY_LAYER: usize = 0;
/// Indexes [`Document::line_types`].
pub(crate) const LINE_BY_BLOCK: usize = 1;

#[derive(Default)]
pub(crate) struct Document {
    pub units: Option<Units>,
    pub layers: Table<Layer>,
    /// Whether each is dashed.
    pub line_types: Table<bool>,
    pub blocks: Table<Block>,
}

/// Entries by name, ignoring case. An entry may be used before it is defined, or never be defined.
#[derive(Default)]
pub(crate) struct Table<T> {
    pub names: Vec<String>,
    pub entries: Vec<T>,
    by_name: HashMap<String, usize>,
    latest: usize,
}

impl<T: Default> Table<T> {
    pub fn index(&mut self, name: &str) -> usize {
        if self.names.get(self.latest).is_none_or(|latest| latest != name) {
            self.latest = *self.by_name.entry(name.to_lowercase()).or_insert_with(|| {
                self.names.push(name.to_owned());
                self.entries.push(T::default());
                self.names.len() - 1
            });
        }
        self.latest
    }

    pub fn entry(&mut self, name: &str) -> &mut T {
        let index = self.index(name);
        &mut self.entries[index]
    }
}

#[derive(Default)]
pub(crate) struct Layer {
    pub color: Option<ResolvedColor>,
    pub line_type: usize,
    pub off: bool,
    pub frozen: bool,
}

#[derive(Default)]
pub(crate) struct Block {
    /// Whether its content is in this file.
    pub defined: bool,
    pub base: Point,
    pub items: Vec<Item>,
}

pub(crate) struct Item {
    pub geometry: Geometry,
    /// From the entity's own plane to the block's, seen from above.
    pub frame: Affine,
    /// Whether it leaves the XY plane.
    pub tilted: bool,
    pub properties: Properties,
}

#[derive(Clone, Copy)]
pub(crate) struct Properties {
    pub layer: usize,
    pub color: EntityColor,
    pub line_type: usize,
    pub invisible: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum EntityColor {
    ByLayer,
    ByBlock,
    Own(ResolvedColor),
}

pub(crate) enum Geometry {
    Curve(Curve),
    /// The boundary of a fill: the edges of each of its paths.
    Hatch(Vec<Vec<Curve>>),
    Text(Vec<TextLine>),
    Insert(Insert),
    /// Something that cannot be cut, by name.
    Other(String),
}

pub(crate) struct TextLine {
    pub text: Text,
    pub width: TextWidth,
}

pub(crate) enum Curve {
    Path(Contour),
    Ellipse(Ellipse),
    Spline(Box<Spline>),
}

/// The item's frame includes the insert's position and rotation.
pub(crate) struct Insert {
    pub block: usize,
    pub scale: Point,
    pub columns: u16,
    pub rows: u16,
    pub spacing: Point,
}

/// A colour of the palette, and the true colour that it may only stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ResolvedColor {
    pub index: u8,
    pub true_color: Option<freenest_drawing::Color>,
}

impl ResolvedColor {
    pub const BLACK: ResolvedColor = ResolvedColor { index: 7, true_color: None };
}
