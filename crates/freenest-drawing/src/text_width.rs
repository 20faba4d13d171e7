//! How long a line of text is drawn. A drawing seldom says, and its font is not at hand.

use freenest_geometry::{Point, Segment, Solid, Text};

/// The room at the two ends of a line that its letters leave blank, over the height.
const SIDE_BEARINGS: f64 = 0.1;
/// The narrowest that a common font is, as a share of the estimate.
const MIN_SHARE_OF_ESTIMATE: f64 = 0.6;
/// The room that is kept between shortened text and its part's edge, over the height.
const EDGE_MARGIN: f64 = 0.1;

/// The length of a line of text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum TextWidth {
    /// The drawing gives it, by the two ends of the line or by an end and the middle.
    Stated(f64),
    /// As it would be in a common font.
    Estimated(f64),
}

impl TextWidth {
    /// The length, however it is known.
    pub fn length(self) -> f64 {
        match self {
            TextWidth::Stated(length) | TextWidth::Estimated(length) => length,
        }
    }

    /// Stretched by `factor`.
    pub fn scaled(self, factor: f64) -> TextWidth {
        match self {
            TextWidth::Stated(length) => TextWidth::Stated(length * factor),
            TextWidth::Estimated(length) => TextWidth::Estimated(length * factor),
        }
    }
}

/// The likely length of a line of text.
pub fn text_width(text: &Text) -> f64 {
    (text.content.chars().map(advance).sum::<f64>() - SIDE_BEARINGS).max(0.0) * text.height
}

/// From one character to the next in a sans-serif font such as Arial, over the height of a capital.
fn advance(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | '\'' | '|' => 0.31,
        ' ' | 'f' | 't' | 'I' | '.' | ',' | ':' | ';' | '!' | '/' | '\\' | '[' | ']' => 0.39,
        'r' | '-' | '(' | ')' | '"' | '*' | '°' => 0.48,
        'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' | 'J' => 0.7,
        'F' | 'T' | 'Z' => 0.85,
        'A' | 'B' | 'E' | 'K' | 'P' | 'S' | 'V' | 'X' | 'Y' | '&' => 0.93,
        'G' | 'O' | 'Q' => 1.09,
        'm' | 'M' | '%' => 1.16,
        'W' | '@' => 1.32,
        'L' => 0.78,
        _ if character == 'w' || character.is_uppercase() => 1.0,
        _ => 0.78,
    }
}

/// Text whose estimated `width` runs a little off its part was most likely drawn in a narrower font. This moves its start
/// onto the part, and returns the width that fits. Text that no common font would fit is left as it is.
pub(crate) fn fit_to_part(text: &mut Text, width: f64, part: &Solid) -> f64 {
    let pose = text.pose();
    let margin = EDGE_MARGIN * text.height;
    let middle = width / 2.0;
    let mut start = 0.0_f64;
    let mut end = width;
    for share in [0.01, 0.5, 0.99] {
        let at = |along: f64| pose.apply(Point::new(along, share * text.height));
        if !part.contains(at(middle)) {
            return width;
        }
        let line = Segment::line(at(0.0), at(width + margin));
        for crossing in part.edges_in(line.bbox()).flat_map(|edge| line.intersections(edge)) {
            let along = crossing.distance(line.start);
            if along < middle {
                start = start.max(along + margin);
            } else {
                end = end.min(along - margin);
            }
        }
    }
    if end - start < MIN_SHARE_OF_ESTIMATE * width {
        return width;
    }
    text.at = pose.apply(Point::new(start, 0.0));
    end - start
}
