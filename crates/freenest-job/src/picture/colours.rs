//! The colours of parts and of features.

use freenest_drawing::{Face, Kind};

/// The depth in millimetres that is drawn half way from the lightest to the darkest.
const MIDDLE_DEPTH: f64 = 8.0;

/// A light colour for part number `index`. Hues a golden angle apart keep neighbours in the list distinct.
pub(crate) fn of_part(index: usize) -> String {
    format!("hsl({:.0},55%,80%)", (205.0 + 137.508 * index as f64) % 360.0)
}

/// A hue for each kind of work, and another for all on the back. The deeper a blind feature, the darker.
pub(crate) fn of_feature(kind: Kind, face: Face, blind_mm: Option<f64>) -> String {
    let hue = match kind {
        Kind::Outline | Kind::Hole | Kind::Slit => return "#24303c".into(),
        Kind::Pocket | Kind::Bore | Kind::Groove | Kind::Engraving if face == Face::Back => 325,
        Kind::Pocket => 28,
        Kind::Bore => 140,
        Kind::Groove => 190,
        Kind::Engraving => return "#6a3fb5".into(),
        Kind::Ignored => return "#c3c9d0".into(),
        _ => return "#7b8794".into(),
    };
    let share = blind_mm.map_or(0.0, |depth| depth / (depth + MIDDLE_DEPTH));
    format!("hsl({hue},75%,{:.0}%)", 72.0 - 56.0 * share)
}
