//! The units of a job. Inside the pipeline everything is in millimetres.

use crate::wording;
use freenest_drawing::Unit;
use freenest_geometry::{Point, Rect};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The unit of every length in a job file and its outputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Units {
    /// Millimetres.
    #[default]
    Mm,
    /// Inches.
    #[serde(alias = "in", alias = "inches")]
    Inch,
}

impl Units {
    /// Millimetres in one unit.
    pub fn mm(self) -> f64 {
        self.unit().mm()
    }

    /// A length in these units, to a hundredth of a millimetre or a thousandth of an inch.
    pub(crate) fn format(self, length: f64) -> String {
        wording::number(length, if self == Units::Inch { 3 } else { 2 })
    }

    /// A long length in these units, as metres or feet.
    pub(crate) fn format_long(self, length: f64) -> String {
        match self {
            Units::Inch => format!("{} ft", wording::number(length / 12.0, 1)),
            Units::Mm => format!("{} m", wording::number(length / 1000.0, 1)),
        }
    }

    /// A size in these units.
    pub(crate) fn format_size(self, [x, y]: [f64; 2]) -> String {
        format!("{} x {} {self}", self.format(x), self.format(y))
    }

    pub(crate) fn point(self, mm: Point) -> [f64; 2] {
        (mm / self.mm()).into()
    }

    pub(crate) fn bbox(self, mm: Rect) -> [f64; 4] {
        <[f64; 4]>::from(mm).map(|side| side / self.mm())
    }

    pub(crate) fn area(self, square_mm: f64) -> f64 {
        square_mm / self.mm().powi(2)
    }

    pub(crate) fn unit(self) -> Unit {
        if self == Units::Inch { Unit::Inch } else { Unit::Mm }
    }
}

impl fmt::Display for Units {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.unit().fmt(out)
    }
}

/// The width and height of `[x0, y0, x1, y1]`.
pub(crate) fn extent([x0, y0, x1, y1]: [f64; 4]) -> [f64; 2] {
    [x1 - x0, y1 - y0]
}
