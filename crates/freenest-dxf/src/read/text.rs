//! TEXT and MTEXT as plain lines, each placed by the start of its baseline.

use super::entity::flat;
use dxf::entities;
use dxf::enums::{HorizontalTextJustification as Across, VerticalTextJustification as Up};
use freenest_drawing::text_width;
use freenest_geometry::{Point, Text};

/// From one baseline of an MTEXT to the next, over the height.
const LINE_PITCH: f64 = 5.0 / 3.0;

/// Moved so that what lay `across` its width and `up` its height lies at its anchor.
fn justified(text: Text, across: f64, up: f64) -> Text {
    Text { at: text.pose().apply(Point::new(-across * text_width(&text), -up * text.height)), ..text }
}

pub(super) fn single_line(drawn: &entities::Text, content: &str) -> Vec<Text> {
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
    let (across, up) = match (drawn.horizontal_text_justification, drawn.vertical_text_justification) {
        (Across::Aligned | Across::Fit, _) => (0.0, 0.0),
        (Across::Middle, _) => (0.5, 0.5),
        (across, Up::Top) => (f64::from(across as i32) / 2.0, 1.0),
        (across, Up::Middle) => (f64::from(across as i32) / 2.0, 0.5),
        (across, _) => (f64::from(across as i32) / 2.0, 0.0),
    };
    // CAD programs work out the true start of justified text. Simpler writers repeat the anchor, or leave it out.
    let start_is_known = (across, up) == (0.0, 0.0) || start != anchor && start != Point::ZERO;
    let text = if start_is_known { text } else { justified(Text { at: anchor, ..text }, across, up) };
    if text.content.is_empty() { vec![] } else { vec![text] }
}

pub(super) fn paragraphs(drawn: &entities::MText, content: &str) -> Vec<Text> {
    let axis = Point::new(drawn.x_axis_direction.x, drawn.x_axis_direction.y);
    let has_axis = axis != Point::ZERO && axis != Point::new(1.0, 0.0);
    let rotation = if has_axis { axis.angle().to_degrees() } else { drawn.rotation_angle };
    let plain = with_symbols(&without_formatting(content));
    let pitch = LINE_PITCH * if drawn.line_spacing_factor > 0.0 { drawn.line_spacing_factor } else { 1.0 };
    // Attachment points run from 1 at the top left to 9 at the bottom right.
    let attachment = drawn.attachment_point as i32 - 1;
    let across = f64::from(attachment % 3) / 2.0;
    let down = f64::from(attachment / 3) / 2.0;
    let depth = 1.0 + pitch * plain.lines().count().saturating_sub(1) as f64;
    let line = |(row, content): (usize, &str)| {
        let at = flat(&drawn.insertion_point);
        let height = drawn.initial_text_height.abs();
        let mirrored = drawn.extrusion_direction.z < 0.0;
        let text = Text { content: content.trim().to_owned(), at, height, rotation, mirrored };
        justified(text, across, 1.0 + pitch * row as f64 - down * depth)
    };
    plain.lines().enumerate().filter(|(_, content)| !content.trim().is_empty()).map(line).collect()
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
