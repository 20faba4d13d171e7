//! TEXT and MTEXT as plain lines, each placed by the start of its baseline.

use super::TextLine;
use super::entity::flat;
use dxf::entities;
use dxf::enums::{HorizontalTextJustification as Across, VerticalTextJustification as Up};
use freenest_drawing::{TextWidth, text_width};
use freenest_geometry::{Point, Text};

/// From one baseline of an MTEXT to the next, over the height.
const LINE_PITCH: f64 = 5.0 / 3.0;
/// How far a line's estimated width may pass its MTEXT's column before it is taken to wrap.
const MAX_COLUMN_SHARE: f64 = 1.1;
/// The width factors that CAD programs accept.
const WIDTH_FACTORS: std::ops::RangeInclusive<f64> = 0.01..=100.0;
/// A width that an anchor implies is believed within this ratio of the estimate. Some writers leave a stale start.
const MAX_RATIO_TO_ESTIMATE: f64 = 2.0;

/// Moved so that what lay `across` its width and `up` its height lies at its anchor.
fn justified(text: Text, width: f64, across: f64, up: f64) -> TextLine {
    let at = text.pose().apply(Point::new(-across * width, -up * text.height));
    TextLine { text: Text { at, ..text }, width: TextWidth::Estimated(width) }
}

fn width_factor(stated: f64) -> f64 {
    if WIDTH_FACTORS.contains(&stated) { stated } else { 1.0 }
}

pub(super) fn single_line(drawn: &entities::Text, content: &str) -> Vec<TextLine> {
    let backwards = drawn.is_text_backwards();
    let upside_down = drawn.is_text_upside_down();
    let start = flat(&drawn.location);
    let anchor = flat(&drawn.second_alignment_point);
    let text = Text {
        content: with_symbols(content).trim_end().to_owned(),
        at: start,
        height: drawn.text_height.abs(),
        rotation: drawn.rotation + if backwards { 180.0 } else { 0.0 },
        mirrored: backwards != upside_down,
    };
    if text.content.is_empty() {
        return Vec::new();
    }
    let estimate = text_width(&text) * width_factor(drawn.relative_x_scale_factor);
    let (across, up) = match (drawn.horizontal_text_justification, drawn.vertical_text_justification) {
        (Across::Aligned | Across::Fit, _) if anchor != start && anchor != Point::ZERO => {
            let rotation = (anchor - start).angle().to_degrees();
            let text = if backwards { text } else { Text { rotation, ..text } };
            return vec![TextLine { text, width: TextWidth::Stated(start.distance(anchor)) }];
        }
        (Across::Aligned | Across::Fit, _) => (0.0, 0.0),
        (Across::Middle, _) => (0.5, 0.5),
        (across, Up::Top) => (f64::from(across as i32) / 2.0, 1.0),
        (across, Up::Middle) => (f64::from(across as i32) / 2.0, 0.5),
        (across, _) => (f64::from(across as i32) / 2.0, 0.0),
    };
    // CAD programs work out the true start of justified text. Simpler writers repeat the anchor, or leave it out.
    let start_is_known = (across, up) == (0.0, 0.0) || start != anchor && start != Point::ZERO;
    if !start_is_known {
        return vec![justified(Text { at: anchor, ..text }, estimate, across, up)];
    }
    let implied = (anchor - start).dot(Point::from_angle(text.rotation.to_radians())) / across;
    let is_believed = (estimate / MAX_RATIO_TO_ESTIMATE..=estimate * MAX_RATIO_TO_ESTIMATE).contains(&implied);
    vec![TextLine {
        text,
        width: if is_believed { TextWidth::Stated(implied) } else { TextWidth::Estimated(estimate) },
    }]
}

pub(super) fn paragraphs(drawn: &entities::MText, content: &str) -> Vec<TextLine> {
    let axis = Point::new(drawn.x_axis_direction.x, drawn.x_axis_direction.y);
    let has_axis = axis != Point::ZERO && axis != Point::new(1.0, 0.0);
    let rotation = if has_axis { axis.angle().to_degrees() } else { drawn.rotation_angle };
    let plain = with_symbols(&without_formatting(content));
    let pitch = LINE_PITCH * if drawn.line_spacing_factor > 0.0 { drawn.line_spacing_factor } else { 1.0 };
    // Attachment points run from 1 at the top left to 9 at the bottom right.
    let attachment = drawn.attachment_point as i32 - 1;
    let across = f64::from(attachment % 3) / 2.0;
    let down = f64::from(attachment / 3) / 2.0;
    let height = drawn.initial_text_height.abs();
    let mirrored = drawn.extrusion_direction.z < 0.0;
    let at = flat(&drawn.insertion_point);
    let as_text = |content: &str| Text { content: content.trim().to_owned(), at, height, rotation, mirrored };
    let stated_factor = content.split_once("\\W").and_then(|(_, rest)| rest.split([';', 'x']).next()?.parse().ok());
    let factor = width_factor(stated_factor.unwrap_or(1.0));
    let width_of = |content: &str| text_width(&as_text(content)) * factor;
    let column = if drawn.reference_rectangle_width > 0.0 { drawn.reference_rectangle_width } else { f64::INFINITY };

    let rows: Vec<&str> = plain.lines().flat_map(|line| wrapped(line, MAX_COLUMN_SHARE * column, &width_of)).collect();
    let depth = 1.0 + pitch * rows.len().saturating_sub(1) as f64;
    let mut lines = Vec::new();
    for (row, content) in rows.into_iter().enumerate().filter(|(_, content)| !content.trim().is_empty()) {
        // Only a word that is wider than the column runs past it.
        let estimate = width_of(content);
        let width = if estimate <= MAX_COLUMN_SHARE * column { estimate.min(column) } else { estimate };
        lines.push(justified(as_text(content), width, across, 1.0 + pitch * row as f64 - down * depth));
    }
    lines
}

/// A paragraph, broken at spaces into lines no wider than `max_width`.
fn wrapped<'a>(paragraph: &'a str, max_width: f64, width_of: &dyn Fn(&str) -> f64) -> Vec<&'a str> {
    let space = width_of("n n") - 2.0 * width_of("n");
    let mut lines = Vec::new();
    let mut start = 0;
    let mut end = 0;
    let mut width = 0.0;
    for word in paragraph.split_inclusive(' ') {
        let own = width_of(word);
        if width > 0.0 && own > 0.0 && width + own > max_width {
            lines.push(&paragraph[start..end]);
            start = end;
            width = 0.0;
        }
        end += word.len();
        width += own + space;
    }
    lines.push(&paragraph[start..]);
    lines
}

/// Resolves the `%%` and caret codes.
fn with_symbols(content: &str) -> String {
    const CODES: [(&str, &str); 14] = [
        ("%%c", "Ø"),
        ("%%C", "Ø"),
        ("%%d", "°"),
        ("%%D", "°"),
        ("%%p", "±"),
        ("%%P", "±"),
        ("%%u", ""),
        ("%%U", ""),
        ("%%o", ""),
        ("%%O", ""),
        ("%%%", "%"),
        ("^I", " "),
        ("^J", " "),
        ("^ ", "^"),
    ];
    let mut plain = String::new();
    let mut rest = content;
    while let Some(first) = rest.chars().next() {
        if let Some((code, symbol)) = CODES.into_iter().find(|(code, _)| rest.starts_with(code)) {
            plain += symbol;
            rest = &rest[code.len()..];
        } else {
            plain.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    plain
}

fn without_formatting(content: &str) -> String {
    let mut plain = String::new();
    let mut rest = content.chars();
    while let Some(character) = rest.next() {
        match character {
            '{' | '}' => {}
            '\\' => match rest.next() {
                Some('P' | 'N' | 'X') => plain.push('\n'),
                Some('~') => plain.push(' '),
                Some('L' | 'l' | 'O' | 'o' | 'K' | 'k') | None => {}
                Some('S') => {
                    let stacked = rest.by_ref().take_while(|&next| next != ';');
                    plain.extend(stacked.map(|next| if matches!(next, '^' | '#') { '/' } else { next }));
                }
                Some('A' | 'C' | 'c' | 'F' | 'f' | 'H' | 'Q' | 'T' | 'W' | 'p') => _ = rest.find(|&next| next == ';'),
                Some(literal) => plain.push(literal),
            },
            _ => plain.push(character),
        }
    }
    plain
}
