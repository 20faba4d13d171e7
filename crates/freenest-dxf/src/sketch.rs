//! The curves and text of a drawing, in millimetres.

use crate::layers::Role;
use freenest_geometry::{Contour, Mark, MarkKind, Style, Text};

/// Everything that a drawing shows, before any of it is joined.
#[derive(Default)]
pub(crate) struct Sketch {
    pub strokes: Vec<Stroke>,
    pub texts: Vec<Lettering>,
    pub pens: Vec<Pen>,
    /// The layers that hold anything, shown or not.
    pub layers: Vec<String>,
}

/// A layer, colour and line type that occur together.
pub(crate) struct Pen {
    pub style: Style,
    /// Tells layers apart without comparing names.
    pub layer: usize,
    pub role: Role,
    /// Whether the role comes from a name or a line type, and not from the options.
    pub guessed: bool,
}

pub(crate) struct Stroke {
    pub contour: Contour,
    /// Indexes [`Sketch::pens`].
    pub style: usize,
    /// How far it may stray from the drawn curve.
    pub error: f64,
    /// The number of the HATCH that it bounds, and of the path in it.
    pub hatch: Option<(usize, usize)>,
    /// The pattern piece that it belongs to, or 0. Pieces are assembled apart, as they may lie on each other.
    pub piece: usize,
}

pub(crate) struct Lettering {
    pub text: Text,
    pub style: usize,
    pub piece: usize,
}

impl Sketch {
    pub fn curve_mark(&self, contour: Contour, style: usize) -> Mark {
        Mark { kind: MarkKind::Curve(contour), style: self.pens[style].style.clone() }
    }

    pub fn text_mark(&self, lettering: &Lettering) -> Mark {
        Mark { kind: MarkKind::Text(lettering.text.clone()), style: self.pens[lettering.style].style.clone() }
    }
}
