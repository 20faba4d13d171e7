//! How a shape is painted, which it inherits from its groups.

use crate::css::Declared;
use freenest_drawing::Color;

/// Paint that is fainter than this does not show. Editors leave such fills so that a shape is easy to click on.
const MIN_OPACITY: f64 = 0.05;
/// What a gradient or a pattern counts as.
const MIXED: Color = Color::of_hex(0x000000);

#[derive(Clone, Copy)]
enum PaintValue {
    None,
    Current,
    Plain(svgtypes::Color),
}

#[derive(Clone, Copy)]
pub(crate) struct Paint {
    fill: PaintValue,
    stroke: PaintValue,
    current: svgtypes::Color,
    fill_opacity: f64,
    stroke_opacity: f64,
    /// The product of those of its groups.
    opacity: f64,
    is_visible: bool,
    pub is_dashed: bool,
}

impl Default for Paint {
    fn default() -> Paint {
        let black = svgtypes::Color::black();
        Paint {
            fill: PaintValue::Plain(black),
            stroke: PaintValue::None,
            current: black,
            fill_opacity: 1.0,
            stroke_opacity: 1.0,
            opacity: 1.0,
            is_visible: true,
            is_dashed: false,
        }
    }
}

impl Paint {
    /// That of a child. A value that cannot be read is passed over, as in a browser.
    pub fn for_child(self, own: &Declared) -> Paint {
        let share = |property: &str| own.get(property).and_then(opacity);
        let has_gaps =
            |dashes: &str| svgtypes::LengthListParser::from(dashes).map_while(Result::ok).any(|dash| dash.number > 0.0);
        Paint {
            fill: own.get("fill").and_then(paint_value).unwrap_or(self.fill),
            stroke: own.get("stroke").and_then(paint_value).unwrap_or(self.stroke),
            current: own.get("color").and_then(|color| color.parse().ok()).unwrap_or(self.current),
            fill_opacity: share("fill-opacity").unwrap_or(self.fill_opacity),
            stroke_opacity: share("stroke-opacity").unwrap_or(self.stroke_opacity),
            opacity: self.opacity * share("opacity").unwrap_or(1.0),
            is_visible: own.get("visibility").map_or(self.is_visible, |value| !["hidden", "collapse"].contains(&value)),
            is_dashed: own.get("stroke-dasharray").map_or(self.is_dashed, has_gaps),
        }
    }

    pub fn fill(&self) -> Option<Color> {
        self.shown(self.fill, self.fill_opacity)
    }

    pub fn stroke(&self) -> Option<Color> {
        self.shown(self.stroke, self.stroke_opacity)
    }

    fn shown(&self, paint_value: PaintValue, opacity: f64) -> Option<Color> {
        let color = match paint_value {
            PaintValue::None => return None,
            PaintValue::Current => self.current,
            PaintValue::Plain(color) => color,
        };
        let strength = self.opacity * opacity * f64::from(color.alpha) / 255.0;
        (self.is_visible && strength >= MIN_OPACITY).then_some(Color([color.red, color.green, color.blue]))
    }
}

fn paint_value(value: &str) -> Option<PaintValue> {
    let [red, green, blue] = MIXED.0;
    Some(match svgtypes::Paint::from_str(value).ok()? {
        svgtypes::Paint::None => PaintValue::None,
        svgtypes::Paint::CurrentColor => PaintValue::Current,
        svgtypes::Paint::Color(color) => PaintValue::Plain(color),
        svgtypes::Paint::FuncIRI(..) => PaintValue::Plain(svgtypes::Color::new_rgb(red, green, blue)),
        _ => return None,
    })
}

fn opacity(value: &str) -> Option<f64> {
    let length: svgtypes::Length = value.parse().ok()?;
    let share = if length.unit == svgtypes::LengthUnit::Percent { length.number / 100.0 } else { length.number };
    Some(share.clamp(0.0, 1.0))
}
