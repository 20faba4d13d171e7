//! The units that a DXF header can state.

use freenest_drawing::Unit;
use std::fmt;
use std::str::FromStr;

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

struct Definition {
    units: Units,
    /// Its `$INSUNITS` code.
    code: i32,
    unit: Unit,
}

/// In the order of the enum.
const DEFINITIONS: [Definition; 9] = [
    Definition { units: Units::Mm, code: 4, unit: Unit::Mm },
    Definition { units: Units::Inch, code: 1, unit: Unit::Inch },
    Definition { units: Units::Cm, code: 5, unit: Unit::Cm },
    Definition { units: Units::Dm, code: 14, unit: Unit::Dm },
    Definition { units: Units::Metre, code: 6, unit: Unit::Metre },
    Definition { units: Units::Micron, code: 13, unit: Unit::Micron },
    Definition { units: Units::Foot, code: 2, unit: Unit::Foot },
    Definition { units: Units::Yard, code: 10, unit: Unit::Yard },
    Definition { units: Units::Mil, code: 9, unit: Unit::Mil },
];

impl Units {
    /// Millimetres in one unit.
    pub fn mm(self) -> f64 {
        Unit::from(self).mm()
    }

    pub(crate) fn code(self) -> i32 {
        DEFINITIONS[self as usize].code
    }

    pub(crate) fn from_code(wanted: i32) -> Option<Units> {
        DEFINITIONS.iter().find(|known| known.code == wanted).map(|known| known.units)
    }
}

impl From<Units> for Unit {
    fn from(units: Units) -> Unit {
        DEFINITIONS[units as usize].unit
    }
}

impl From<Unit> for Units {
    fn from(wanted: Unit) -> Units {
        DEFINITIONS.iter().find(|known| known.unit == wanted).map(|known| known.units).unwrap_or_default()
    }
}

impl fmt::Display for Units {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        Unit::from(*self).fmt(formatter)
    }
}

impl FromStr for Units {
    type Err = String;
    fn from_str(name: &str) -> Result<Units, String> {
        name.parse::<Unit>().map(Units::from)
    }
}
