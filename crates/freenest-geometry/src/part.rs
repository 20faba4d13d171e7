//! A part: its shape, and everything drawn on it.

use crate::{Contour, Point, Pose, Shape};
use serde::{Deserialize, Serialize};

/// Where a curve came from in its drawing.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Style {
    /// The layer's name.
    pub layer: String,
    /// The AutoCAD colour index that it shows in, with "by layer" and "by block" resolved.
    pub color: u8,
}

impl Default for Style {
    fn default() -> Style {
        Style { layer: "0".into(), color: 7 }
    }
}

/// One line of text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Text {
    /// The characters, without formatting codes.
    pub content: String,
    /// The start of the baseline.
    pub at: Point,
    /// The height of a capital.
    pub height: f64,
    /// Degrees anticlockwise from +X to the baseline.
    pub rotation: f64,
    /// Whether the letters stand on the right of the baseline, as in a mirror.
    pub mirrored: bool,
}

impl Text {
    /// The pose from the text's own frame, where the baseline runs along +X from the origin.
    pub fn pose(&self) -> Pose {
        Pose { mirror: self.mirrored, rotation: self.rotation, x: self.at.x, y: self.at.y }
    }
}

/// What a mark draws.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MarkKind {
    /// An open or closed curve.
    Curve(Contour),
    /// Lettering.
    Text(Text),
}

/// Something that travels with a part but does not go through it: a bend line, an engraving, a pocket's edge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    /// What it draws.
    pub kind: MarkKind,
    /// Its layer and colour.
    pub style: Style,
}

/// A piece to be cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// The material.
    pub shape: Shape,
    /// The style of each of [`Shape::contours`], in that order.
    pub styles: Vec<Style>,
    /// What is drawn on it.
    pub marks: Vec<Mark>,
    /// How far `shape` may stray from the drawing's own curves: 0 unless some were fitted with arcs.
    pub fit_error: f64,
}

impl Part {
    /// Each contour of the shape with its style, the outline first.
    pub fn styled_contours(&self) -> impl Iterator<Item = (&Contour, &Style)> {
        self.shape.contours().zip(&self.styles)
    }

    /// Moved by `pose`, marks and all.
    pub fn placed(&self, pose: &Pose) -> Part {
        let place_text = |text: &Text| {
            let Pose { mirror, rotation, x, y } = text.pose().then(pose);
            Text { at: Point::new(x, y), rotation, mirrored: mirror, ..text.clone() }
        };
        self.mapped(self.shape.placed(pose), |curve| curve.placed(pose), place_text)
    }

    /// Scaled about the origin by a positive `factor`, marks and all.
    pub fn scaled(&self, factor: f64) -> Part {
        let scale_text = |text: &Text| Text { at: text.at * factor, height: text.height * factor, ..text.clone() };
        let scaled = self.mapped(self.shape.scaled(factor), |curve| curve.scaled(factor), scale_text);
        Part { fit_error: self.fit_error * factor, ..scaled }
    }

    fn mapped(&self, shape: Shape, curve: impl Fn(&Contour) -> Contour, text: impl Fn(&Text) -> Text) -> Part {
        let kind = |mark: &Mark| match &mark.kind {
            MarkKind::Curve(contour) => MarkKind::Curve(curve(contour)),
            MarkKind::Text(lettering) => MarkKind::Text(text(lettering)),
        };
        let marks = self.marks.iter().map(|mark| Mark { kind: kind(mark), style: mark.style.clone() }).collect();
        Part { shape, styles: self.styles.clone(), marks, fit_error: self.fit_error }
    }
}

impl From<Shape> for Part {
    /// A part on layer 0, with no marks.
    fn from(shape: Shape) -> Part {
        Part { styles: vec![Style::default(); shape.holes.len() + 1], shape, marks: Vec::new(), fit_error: 0.0 }
    }
}
