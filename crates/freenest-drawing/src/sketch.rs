//! The curves and text of a drawing, in millimetres, as a file reader gives them.

use crate::color::{Color, ColorPattern};
use crate::curves::Fitted;
use crate::report::Report;
use crate::text_width::TextWidth;
use crate::unit::Unit;
use crate::wildcard;
use freenest_geometry::{Contour, Mark, MarkKind, Style, Text};
use serde::{Deserialize, Serialize};

/// Everything that a drawing shows, before any of it is joined.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sketch {
    /// The curves.
    pub strokes: Vec<Stroke>,
    /// The lines of text.
    pub texts: Vec<Lettering>,
    /// What they are drawn with.
    pub pens: Vec<Pen>,
    /// The layers that hold anything, shown or not, in order of name.
    pub layers: Vec<String>,
    /// What the file was read in.
    pub unit: Unit,
    /// How that is known.
    pub unit_source: UnitSource,
    /// What the reader has to say.
    pub report: Report,
}

/// How a drawing's units are known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitSource {
    /// The user gave them.
    #[default]
    Given,
    /// The file states them.
    File,
    /// Nothing states them.
    Assumed,
}

/// A layer, colour and line type that occur together. All of a pen's curves are read alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pen {
    /// Its layer and colour.
    pub style: Style,
    /// Its colour, where the index of its style is only near it.
    pub true_color: Option<Color>,
    /// Whether its line is broken.
    pub dashed: bool,
    /// What the file's format makes of it, in place of the layer's name.
    pub convention: Option<Convention>,
    pub(crate) given: Option<LayerOverride>,
    /// Whether an earlier reading of its whole drawing found it to draw outlines or holes.
    #[serde(skip)]
    pub(crate) was_cut: bool,
}

/// The meaning that a format or a program gives to a pen.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Convention {
    pub(crate) words: String,
    pub(crate) reason: String,
    pub(crate) doubt: Option<String>,
}

/// What the job says of a pen's layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum LayerOverride {
    Cut,
    Mark,
}

/// One drawn curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stroke {
    /// Its lines and arcs. It has two vertices at least.
    pub contour: Contour,
    /// Indexes [`Sketch::pens`].
    pub pen: usize,
    /// How far it may stray from the drawn curve.
    pub error: f64,
    /// The filled area that it bounds, if it is not drawn as a line of its own.
    pub fill: Option<Fill>,
    /// The pattern piece that it belongs to, or 0. Pieces are assembled apart, as they may lie on each other.
    pub piece: usize,
}

/// One loop of the boundary of a filled area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fill {
    pub(crate) area: usize,
    pub(crate) path: usize,
}

/// One line of text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lettering {
    /// What it says, and where.
    pub text: Text,
    /// Indexes [`Sketch::pens`].
    pub pen: usize,
    /// As [`Stroke::piece`].
    pub piece: usize,
    /// The length of the line. Without it, the text is engraved at the width of the engraving font.
    pub width: Option<TextWidth>,
}

impl Sketch {
    /// Adds an exact curve. It looks its pen up, so a reader of large files keeps its own indexes instead.
    pub fn draw(&mut self, pen: Pen, contour: Contour) {
        let pen = self.index_of(pen);
        self.strokes.push(Stroke::new(Fitted::exact(contour), pen));
    }

    /// Every curve and text as it is drawn.
    pub fn marks(&self) -> Vec<Mark> {
        let curves = self.strokes.iter().map(|stroke| self.mark(MarkKind::Curve(stroke.contour.clone()), stroke.pen));
        let texts = self.texts.iter().map(|line| self.mark(MarkKind::Text(line.text.clone()), line.pen));
        curves.chain(texts).collect()
    }

    pub(crate) fn index_of(&mut self, pen: Pen) -> usize {
        if let Some(index) = self.pens.iter().position(|known| *known == pen) {
            return index;
        }
        self.pens.push(pen);
        self.pens.len() - 1
    }

    pub(crate) fn mark(&self, kind: MarkKind, pen: usize) -> Mark {
        Mark { kind, style: self.pens[pen].style.clone() }
    }
}

impl Pen {
    /// An unbroken line in `style`.
    pub fn new(style: Style) -> Pen {
        Pen { style, ..Pen::default() }
    }

    /// The colour that it shows in.
    pub fn color(&self) -> Color {
        self.true_color.unwrap_or(Color::of_index(self.style.color))
    }

    /// Whether an entry of a job's list of layers means it: by its layer, or as `#ff0000` by its colour.
    pub(crate) fn is_named_by(&self, pattern: &str) -> bool {
        let is_its_color = || pattern.parse().is_ok_and(|color: ColorPattern| color.fits(self.color()));
        wildcard::matches(pattern, &self.style.layer) || (pattern.starts_with('#') && is_its_color())
    }

    /// An unbroken black line on `layer`.
    pub fn on(layer: &str) -> Pen {
        Pen::new(Style { layer: layer.into(), ..Style::default() })
    }
}

impl Convention {
    /// `words` are read as a layer's name would be, such as `pocket 6 mm`. `reason` tells the user whose they are.
    pub fn new(words: impl Into<String>, reason: impl Into<String>) -> Convention {
        Convention { words: words.into(), reason: reason.into(), doubt: None }
    }

    /// The same, as a guess that the user is to be warned of.
    pub fn doubted(self, doubt: impl Into<String>) -> Convention {
        Convention { doubt: Some(doubt.into()), ..self }
    }
}

impl Stroke {
    /// A curve that bounds no fill and is in no pattern piece.
    pub fn new(Fitted { contour, error }: Fitted, pen: usize) -> Stroke {
        Stroke { contour, pen, error, fill: None, piece: 0 }
    }
}

impl Fill {
    /// Loop number `path` of filled area number `area`.
    pub fn new(area: usize, path: usize) -> Fill {
        Fill { area, path }
    }
}

impl Lettering {
    /// Text that is in no pattern piece.
    pub fn new(text: Text, pen: usize) -> Lettering {
        Lettering { text, pen, piece: 0, width: None }
    }
}
