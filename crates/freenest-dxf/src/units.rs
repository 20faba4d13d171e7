//! Units of length, and doubts about them.

use freenest_geometry::{MM_PER_INCH, Part, Warning};
use std::fmt;
use std::str::FromStr;

/// A drawing whose largest part is smaller than this, in mm, was probably not drawn in the units that it was read in.
const SMALLEST_LIKELY: f64 = 5.0;
/// Likewise one whose largest part is longer than any common sheet.
const LARGEST_LIKELY: f64 = 6100.0;

/// What one unit of a drawing measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Units {
    /// Millimetres.
    #[default]
    Mm,
    /// Inches.
    Inch,
    /// Centimetres.
    Cm,
    /// Decimetres.
    Dm,
    /// Metres.
    Metre,
    /// Micrometres.
    Micron,
    /// Feet.
    Foot,
    /// Yards.
    Yard,
    /// Thousandths of an inch.
    Mil,
}

/// Each unit's `$INSUNITS` code, its length in mm, and its names, in the order of the enum.
const TABLE: [(Units, i32, f64, &[&str]); 9] = [
    (Units::Mm, 4, 1.0, &["mm", "millimetre", "millimeter"]),
    (Units::Inch, 1, MM_PER_INCH, &["inch", "in", "inches"]),
    (Units::Cm, 5, 10.0, &["cm", "centimetre", "centimeter"]),
    (Units::Dm, 14, 100.0, &["dm"]),
    (Units::Metre, 6, 1000.0, &["m", "metre", "meter"]),
    (Units::Micron, 13, 0.001, &["micron", "um"]),
    (Units::Foot, 2, 304.8, &["foot", "ft", "feet"]),
    (Units::Yard, 10, 914.4, &["yard", "yd"]),
    (Units::Mil, 9, 0.0254, &["mil", "thou"]),
];

impl Units {
    /// Millimetres in one unit.
    pub fn mm(self) -> f64 {
        TABLE[self as usize].2
    }

    pub(crate) fn code(self) -> i32 {
        TABLE[self as usize].1
    }

    pub(crate) fn from_code(code: i32) -> Option<Units> {
        TABLE.iter().find(|row| row.1 == code).map(|row| row.0)
    }
}

impl fmt::Display for Units {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(TABLE[*self as usize].3[0])
    }
}

impl FromStr for Units {
    type Err = String;
    fn from_str(name: &str) -> Result<Units, String> {
        let lower = name.trim().to_lowercase();
        let spelt = |known: &&str| *known == lower || Some(*known) == lower.strip_suffix('s');
        let found = TABLE.iter().find(|row| row.3.iter().any(spelt)).map(|row| row.0);
        found.ok_or_else(|| format!("unknown units \"{name}\"; use one of {}", TABLE.map(|row| row.3[0]).join(", ")))
    }
}

/// A warning if the parts are of an unlikely size, and would be of a likely one in other units.
pub(crate) fn doubt(parts: &[Part], units: Units, in_header: bool) -> Option<Warning> {
    let boxes = parts.iter().map(|part| part.shape.bbox());
    let (size, bbox) = boxes.map(|bbox| (bbox.width().max(bbox.height()), bbox)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let likely = |size: f64| (SMALLEST_LIKELY..=LARGEST_LIKELY).contains(&size);
    if likely(size) {
        return None;
    }
    let size_in = |other: Units| size / units.mm() * other.mm();
    let better = [Units::Mm, Units::Inch, Units::Metre].into_iter().find(|&other| likely(size_in(other)))?;
    let source = if in_header { "as the header says" } else { "since the drawing states no units" };
    let message = format!(
        "read in {units}, {source}, the largest part is {size:.1} mm long; if it should be {:.1} mm, set \
         units = \"{better}\", and if it is right, units = \"{units}\"",
        size_in(better)
    );
    Some(Warning::new("units-suspect", message, bbox.center()))
}
