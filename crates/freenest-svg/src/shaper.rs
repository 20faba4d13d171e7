//! Shaper Origin's way of saying what a shape is for: by its attributes, or else by its fill and stroke.

use crate::names::with_plain_depth;
use crate::shape::SvgShape;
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

fn cut_type(shape: &SvgShape) -> Option<CutType> {
    let stated = shape.shaper.cut_type.map(str::to_lowercase);
    Some(match (stated.as_deref(), shape.fill.map(Color::name), shape.stroke.map(Color::name)) {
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
pub(crate) fn matches_colors(shapes: &[SvgShape]) -> bool {
    let parts = shapes.iter().filter(|shape| cut_type(shape) == Some(CutType::Exterior));
    let black = parts.map(|shape| shape.bbox).fold(Rect::EMPTY, Rect::union);
    // A grey or white plate with black lettering is another kind of drawing.
    let is_work = |shape: &SvgShape| {
        let is_cut = matches!(cut_type(shape), Some(CutType::Interior | CutType::Pocket | CutType::OnLine));
        is_cut && shape.bbox.intersects(black)
    };
    let holds_the_black = |shape: &SvgShape| is_work(shape) && shape.bbox.contains_rect(black);
    shapes.iter().all(|shape| cut_type(shape).is_some() && !holds_the_black(shape)) && shapes.iter().any(is_work)
}

/// Whether any shape is a part. A file that has only been converted has every shape on the line.
pub(crate) fn has_exterior(shapes: &[SvgShape]) -> bool {
    shapes.iter().any(|shape| cut_type(shape) == Some(CutType::Exterior))
}

/// A shape's cut type.
pub(crate) struct Cut {
    /// What Shaper calls it, with any depth.
    pub label: String,
    pub convention: Convention,
}

pub(crate) fn reading(shape: &SvgShape) -> Option<Cut> {
    let (cut_name, words) = match cut_type(shape)? {
        CutType::Exterior => ("exterior", "outline"),
        CutType::Interior => ("interior", "inside"),
        CutType::Pocket => ("pocket", "pocket"),
        CutType::OnLine => ("on-line", "groove online"),
        CutType::Guide => ("guide", "ignore"),
        CutType::Anchor => ("anchor", "ignore"),
    };
    let name = shape.naming.name();
    let own = if shape.naming.names_operation() { with_plain_depth(&name) } else { String::new() };
    let depth = shape.shaper.depth.map(|depth| format!(" {} deep", depth.trim().chars().take(20).collect::<String>()));
    let depth = depth.unwrap_or_default();
    let source = if shape.shaper.cut_type.is_some() { "attributes" } else { "colours" };
    let convention = Convention::new(
        format!("{words}{depth} {own}"),
        format!("by Shaper's {source}, it is of the kind \"{cut_name}\""),
    );
    Some(Cut { label: format!("{cut_name}{depth}"), convention })
}
