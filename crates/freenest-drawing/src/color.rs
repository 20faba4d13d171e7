//! The colours that curves are drawn in.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Color(pub [u8; 3]);

/// The first nine indexes of AutoCAD's palette. Number 7 is black on paper, and white on a screen.
const BASIC: [u32; 9] = [0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF, 0x0000FF, 0xFF00FF, 0x000000, 0x808080, 0xC0C0C0];
/// The name of the hues up to so many degrees.
const HUES: [(f64, &str); 8] = [
    (15.0, "red"),
    (45.0, "orange"),
    (75.0, "yellow"),
    (165.0, "green"),
    (195.0, "cyan"),
    (265.0, "blue"),
    (340.0, "magenta"),
    (360.0, "red"),
];
/// A colour whose channels differ by less than this has no hue.
const MIN_CHROMA: u8 = 32;

impl Color {
    /// From `0xRRGGBB`.
    pub const fn of_hex(hex: u32) -> Color {
        let [_, red, green, blue] = hex.to_be_bytes();
        Color([red, green, blue])
    }

    /// The colour of an AutoCAD index. From 10, the palette has ten shades of each hue, 15 degrees apart.
    pub fn of_index(index: u8) -> Color {
        match index {
            0 => Color::default(),
            1..=9 => Color::of_hex(BASIC[usize::from(index) - 1]),
            250.. => Color([[51, 91, 132, 173, 214, 255][usize::from(index) - 250]; 3]),
            _ => {
                let sixths = f64::from(index / 10 - 1) / 4.0;
                let value = [255.0, 204.0, 153.0, 127.0, 76.0][usize::from(index % 10 / 2)];
                let saturation = if index.is_multiple_of(2) { 1.0 } else { 0.5 };
                let channel = |phase: f64| {
                    let turn = (phase + sixths) % 6.0;
                    (value * (1.0 - saturation * turn.min(4.0 - turn).clamp(0.0, 1.0))) as u8
                };
                Color([5.0, 3.0, 1.0].map(channel))
            }
        }
    }

    /// The nearest of AutoCAD's first nine indexes.
    pub fn basic_index(self) -> u8 {
        let distance = |other: Color| self.0.iter().zip(other.0).map(|(a, b)| u32::from(a.abs_diff(b))).sum::<u32>();
        let choices = (1..=9).map(|index| (index, Color::of_index(index))).chain([(7, Color([255; 3]))]);
        choices.min_by_key(|(_, color)| distance(*color)).map_or(7, |(index, _)| index)
    }

    /// What anyone would call it: `black`, `grey`, `white`, or one of seven hues.
    pub fn name(self) -> &'static str {
        let [red, green, blue] = self.0;
        let brightest = red.max(green).max(blue);
        let spread = brightest - red.min(green).min(blue);
        if spread < MIN_CHROMA {
            return match brightest {
                ..50 => "black",
                250.. => "white",
                _ => "grey",
            };
        }
        let difference = |a: u8, b: u8| (f64::from(a) - f64::from(b)) / f64::from(spread);
        let sixths = if brightest == red {
            difference(green, blue)
        } else if brightest == green {
            2.0 + difference(blue, red)
        } else {
            4.0 + difference(red, green)
        };
        let degrees = (60.0 * sixths).rem_euclid(360.0);
        HUES.iter().find(|(up_to, _)| degrees < *up_to).map_or("red", |(_, name)| name)
    }
}

impl fmt::Display for Color {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// A colour as a user names one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorPattern {
    /// Any that has this [name](Color::name).
    Named(&'static str),
    /// Just this one.
    Exact(Color),
}

impl ColorPattern {
    /// Whether `color` is one of those meant.
    pub fn fits(self, color: Color) -> bool {
        match self {
            ColorPattern::Named(name) => color.name() == name,
            ColorPattern::Exact(exact) => color == exact,
        }
    }
}

impl FromStr for ColorPattern {
    type Err = String;
    /// A name, `#rrggbb`, `#rgb` or an AutoCAD index.
    fn from_str(typed: &str) -> Result<ColorPattern, String> {
        let lower = typed.trim().to_lowercase().replace("gray", "grey");
        let mut names = HUES.iter().map(|(_, name)| *name).chain(["black", "grey", "white"]);
        if let Some(name) = names.find(|name| *name == lower) {
            Ok(ColorPattern::Named(name))
        } else if let Some(color) = parse_hex(&lower) {
            Ok(ColorPattern::Exact(color))
        } else if let Ok(index @ 1..) = lower.parse::<u8>() {
            Ok(ColorPattern::Exact(Color::of_index(index)))
        } else {
            Err(format!(
                "\"{typed}\" is not a colour; write a name such as \"red\", a value such as \"#ff0000\", or a DXF index"
            ))
        }
    }
}

/// `#rrggbb` or `#rgb`.
fn parse_hex(text: &str) -> Option<Color> {
    let digits = text.strip_prefix('#').filter(|digits| digits.chars().all(|c| c.is_ascii_hexdigit()))?;
    let six_digits = match digits.len() {
        3 => digits.chars().flat_map(|c| [c, c]).collect(),
        6 => digits.to_owned(),
        _ => return None,
    };
    u32::from_str_radix(&six_digits, 16).ok().map(Color::of_hex)
}

impl fmt::Display for ColorPattern {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ColorPattern::Named(name) => formatter.write_str(name),
            ColorPattern::Exact(color) => color.fmt(formatter),
        }
    }
}
