//! Shaper Origin's way of saying what a shape is for: by its attributes, or else by its fill and stroke.

use crate::figure::Figure;
use crate::names::with_plain_depth;
use freenest_drawing::{Color, Convention};
use freenest_geometry::Rect;

#[derive(Clone, Copy, PartialEq, Eq)]
enum CutType {
    Exterior,
    Interior,
    Pocket,
    OnLine,
    Guide,
    Anchor,
}

fn cut_type(figure: &Figure) -> Option<CutType> {
    let stated = figure.encoded.cut_type.map(str::to_lowercase);
    Some(match (stated.as_deref(), figure.fill.map(Color::name), figure.stroke.map(Color::name)) {
        (Some("outside"), ..) => CutType::Exterior,
        (Some("inside"), ..) => CutType::Interior,
        (Some("pocket"), ..) => CutType::Pocket,
        (Some("online"), ..) => CutType::OnLine,
        (Some("guide"), ..) | (_, Some("blue"), _) | (_, _, Some("blue")) => CutType::Guide,
        (Some("anchor"), ..) | (_, Some("red"), _) => CutType::Anchor,
        (_, Some("black"), _) => CutType::Exterior,
        (_, Some("white"), Some("black")) => CutType::Interior,
        (_, Some("grey"), _) => CutType::Pocket,
        (_, None | Some("white"), Some("grey")) => CutType::OnLine,
        _ => return None,
    })
}

/// Whether a file that does not say so is drawn in Shaper's way: black parts, with other kinds of cut on them.
pub(crate) fn is_followed_by(figures: &[Figure]) -> bool {
    let parts = figures.iter().filter(|figure| cut_type(figure) == Some(CutType::Exterior));
    let black = parts.map(|figure| figure.bbox).fold(Rect::EMPTY, Rect::union);
    // A grey or white plate with black lettering is another kind of drawing.
    let is_work = |figure: &Figure| {
        let is_cut = matches!(cut_type(figure), Some(CutType::Interior | CutType::Pocket | CutType::OnLine));
        is_cut && figure.bbox.intersects(black)
    };
    let holds_the_black = |figure: &Figure| is_work(figure) && figure.bbox.contains_rect(black);
    figures.iter().all(|figure| cut_type(figure).is_some() && !holds_the_black(figure)) && figures.iter().any(is_work)
}

/// Whether any shape is a part. A file that has only been converted has every shape on the line.
pub(crate) fn has_exterior(figures: &[Figure]) -> bool {
    figures.iter().any(|figure| cut_type(figure) == Some(CutType::Exterior))
}

/// A shape's cut type.
pub(crate) struct Cut {
    /// What Shaper calls it, with any depth.
    pub label: String,
    pub convention: Convention,
}

pub(crate) fn reading(figure: &Figure) -> Option<Cut> {
    let (called, words) = match cut_type(figure)? {
        CutType::Exterior => ("exterior", "outline"),
        CutType::Interior => ("interior", "inside"),
        CutType::Pocket => ("pocket", "pocket"),
        CutType::OnLine => ("on-line", "groove online"),
        CutType::Guide => ("guide", "ignore"),
        CutType::Anchor => ("anchor", "ignore"),
    };
    let name = figure.naming.name();
    let own = if figure.naming.says_work() { with_plain_depth(&name) } else { String::new() };
    let depth =
        figure.encoded.depth.map(|depth| format!(" {} deep", depth.trim().chars().take(20).collect::<String>()));
    let depth = depth.unwrap_or_default();
    let source = if figure.encoded.cut_type.is_some() { "attributes" } else { "colours" };
    let convention = Convention::new(
        format!("{words}{depth} {own}"),
        format!("by Shaper's {source}, it is of the kind \"{called}\""),
    );
    Some(Cut { label: format!("{called}{depth}"), convention })
}
