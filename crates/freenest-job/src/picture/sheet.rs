//! The picture of a nested sheet.

use super::canvas::{Canvas, contours, shape, transform};
use super::{colours, features};
use crate::Grain;
use crate::nesting::Nesting;
use crate::nesting::checked::CheckedSheet;
use crate::nesting::label::{Choice, Label};
use crate::wording::{number, xml};
use freenest_drawing::{FeaturedPart, Settings};
use freenest_geometry::{Contour, Part, Point, Rect, Segment, Shape};
use freenest_nest::{Placement, Problem, SawCut, Sheet};
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::Arc;

/// The tallest caption, as a share of the stock's longer side: about 2.5 mm on a printed page.
const CAPTION_SHARE: f64 = 0.011;
/// The room for a picture on a printed page, and the smallest em size there, a little over 6 pt, in millimetres.
const PRINTED: [f64; 2] = [250.0, 118.0];
const MIN_EM: f64 = 2.3;
/// The em size at which the picture's font is no wider than [`crate::nesting::label::CHARACTER_WIDTH`] allows.
const EM_PER_HEIGHT: f64 = 1.35;
/// The em size of a line about what is not made, as a share of the stock's length, and how many characters fit it.
const HEADLINE_SHARE: f64 = 0.014;
const MAX_HEADLINE_LENGTH: usize = 110;
const MAX_HEADLINES: usize = 4;

/// A curve or a text that is not made in full, on the sheet.
pub(crate) struct MissingCurve {
    pub curve: Option<Contour>,
    pub at: Point,
}

/// One different part, as it is drawn.
pub(crate) struct PartPicture {
    pub name: String,
    pub part: Arc<FeaturedPart>,
    pub caption: Option<Label>,
    pub grain: Option<Grain>,
}

#[derive(Clone, Copy)]
pub(crate) struct SheetPicture<'a> {
    /// Keeps its ids apart from those of other sheets on the same page.
    pub number: usize,
    pub stock: &'a Shape,
    /// The program's zero.
    pub origin: Point,
    pub grain: Option<Grain>,
    pub keep_out: &'a [Rect],
    /// What those zones cover while the sheet lies back up.
    pub back_keep_out: &'a [Rect],
    pub remnant: Option<&'a Shape>,
    pub parts: &'a [PartPicture],
    pub placements: &'a [Placement],
    /// Whether a placement lies back up.
    pub is_turned_over: &'a dyn Fn(&Placement) -> bool,
    /// Path data by kind of move.
    pub toolpaths: &'a [(&'static str, String)],
    /// The places of warnings.
    pub warnings: &'a [Point],
    /// What is not made, in words, and each curve of it.
    pub headlines: &'a [String],
    pub missing: &'a [MissingCurve],
    pub saw_cuts: &'a [SawCut],
    pub shared: &'a [Segment],
    /// The register holes.
    pub pins: &'a [Point],
}

impl SheetPicture<'_> {
    pub fn draw(&self) -> Canvas {
        let bbox = self.stock.bbox();
        let headlines = self.shown_headlines();
        let headline_em = HEADLINE_SHARE * bbox.width();
        let headroom = Point::new(0.0, 1.4 * headline_em * headlines.len() as f64);
        let mut canvas = Canvas::new(Rect::around([bbox.min, bbox.max + headroom]));
        for (row, headline) in headlines.iter().enumerate() {
            let at = Point::new(bbox.min.x, bbox.max.y + headroom.y - (0.4 + 1.4 * row as f64) * headline_em);
            canvas.raw("<g class=\"missing\">");
            canvas.text(headline, at, Point::new(1.0, 0.0), headline_em, "start");
            canvas.raw("</g>");
        }
        let sheet = self.number;
        let pixel = canvas.pixel();
        canvas.raw("<defs>");
        let id_of = |placed: &Placement| {
            format!("s{sheet}p{}{}", placed.item, if (self.is_turned_over)(placed) { "b" } else { "" })
        };
        let mut defined = HashSet::new();
        for placed in self.placements.iter().filter(|placed| defined.insert(id_of(placed))) {
            let item = placed.item;
            let drawn = &*self.parts[item].part;
            let part = if (self.is_turned_over)(placed) { &drawn.turned_over() } else { drawn };
            canvas.raw(&format!("<g id=\"{}\">", id_of(placed)));
            canvas.path("part", "", &shape(&part.geometry().shape));
            features::draw(&mut canvas, part, pixel, &Contour::clone);
            canvas.path("grain", "", &contours(&self.parts[item].grain_arrow(pixel)));
            canvas.raw("</g>");
        }
        canvas.raw("</defs>");
        canvas.path("stock", "", &shape(self.stock));
        canvas.path("remnant", "", &self.remnant.map(shape).unwrap_or_default());
        if let Some(along) = self.grain.map(direction) {
            // In the border, where no part can hide it.
            let bbox = self.stock.bbox().grown(6.0 * pixel);
            let beside = if along.x > 0.0 {
                Point::new(bbox.center().x, bbox.max.y)
            } else {
                Point::new(bbox.max.x, bbox.center().y)
            };
            let arrow = arrow(beside, along * (60.0 * pixel), 7.0 * pixel);
            canvas.path("grain", &format!("stroke-width=\"{}\"", number(2.0 * pixel, 6)), &contours(&arrow));
        }
        let zones: Vec<Contour> = self.keep_out.iter().map(|zone| Contour::rectangle(*zone)).collect();
        canvas.path("keep-out", "", &contours(&zones));
        let zones: Vec<Contour> = self.back_keep_out.iter().map(|zone| Contour::rectangle(*zone)).collect();
        let dashed = format!("fill-opacity=\".35\" stroke-dasharray=\"{}\"", number(4.0 * pixel, 4));
        canvas.path("keep-out", &dashed, &contours(&zones));
        for placed @ Placement { item, pose, .. } in self.placements {
            canvas.raw(&format!(
                "<use href=\"#{}\" data-part=\"{item}\" fill=\"{}\" transform=\"{}\"><title>{}</title></use>",
                id_of(placed),
                colours::of_part(*item),
                transform(pose),
                xml(&self.parts[*item].name)
            ));
        }
        canvas.raw("<g class=\"toolpath\">");
        for (kind, data) in self.toolpaths {
            canvas.path(kind, &format!("stroke-width=\"{}\"", number(0.6 * pixel, 6)), data);
        }
        let shared: Vec<Contour> = self.shared.iter().map(|cut| Contour::polyline([cut.start, cut.end])).collect();
        canvas.path("shared", &format!("stroke-width=\"{}\"", number(2.0 * pixel, 6)), &contours(&shared));
        canvas.raw("</g>");
        for placed in self.placements {
            if let Some(caption) = &self.parts[placed.item].caption {
                let (center, along) = caption.axis(&placed.pose);
                canvas.text(&caption.text, center, along, EM_PER_HEIGHT * caption.height, "middle");
            }
        }
        let pins: Vec<Contour> = self.pins.iter().map(|&pin| Contour::circle(pin, 3.5 * pixel)).collect();
        canvas.path("shared", "style=\"fill:#d6219a\"", &contours(&pins));
        let em = min_em(self.stock.bbox()).max(11.0 * pixel);
        let lines: Vec<Contour> = self.saw_cuts.iter().map(|cut| Contour::polyline([cut.from, cut.to])).collect();
        canvas.path("saw", "", &contours(&lines));
        for (cut, number) in self.saw_cuts.iter().zip(1..).filter(|(cut, _): &(_, usize)| !cut.is_trim) {
            let at = cut.from.lerp(cut.to, 0.3);
            canvas.path("saw", "style=\"fill:white\"", &contours([&Contour::circle(at, 0.8 * em)]));
            canvas.text(&number.to_string(), at, Point::new(1.0, 0.0), em, "middle");
        }
        let zero = [5.0, 1.5].map(|radius| Contour::circle(self.origin, radius * pixel));
        canvas.path("problem", "", &contours(&zero));
        let rings: Vec<Contour> = self.warnings.iter().map(|&at| Contour::circle(at, 4.0 * pixel)).collect();
        canvas.path("warning", "", &contours(&rings));
        let rings: Vec<Contour> = self.missing.iter().map(|missing| Contour::circle(missing.at, 7.0 * pixel)).collect();
        let curves = self.missing.iter().filter_map(|missing| missing.curve.as_ref());
        canvas.path(
            "missing",
            &format!("stroke-width=\"{}\"", number(2.0 * pixel, 6)),
            &contours(curves.chain(&rings)),
        );
        canvas
    }

    /// As many as there is room for above the sheet.
    fn shown_headlines(&self) -> Vec<String> {
        let mut shown = Vec::new();
        for headline in self.headlines.iter().take(MAX_HEADLINES) {
            let line = format!("NOT MADE: {headline}");
            let start: String = line.chars().take(MAX_HEADLINE_LENGTH).collect();
            shown.push(if start == line { line } else { start + "..." });
        }
        if self.headlines.len() > MAX_HEADLINES {
            shown.push(format!("and {} more: see the report", self.headlines.len() - MAX_HEADLINES));
        }
        shown
    }
}

/// The smallest em size that is legible in print, on a picture of this stock.
fn min_em(stock: Rect) -> f64 {
    MIN_EM * (stock.width() / PRINTED[0]).max(stock.height() / PRINTED[1])
}

impl PartPicture {
    /// A part whose name would print too small gets its number, and one too small for that gets neither.
    pub fn all(nesting: &Nesting, sheets: &[CheckedSheet]) -> Vec<PartPicture> {
        let boxes = || sheets.iter().map(|sheet| sheet.outline.bbox());
        let min_height = boxes().map(min_em).fold(0.0, f64::max) / EM_PER_HEIGHT;
        let max_height = boxes().map(|bbox| CAPTION_SHARE * bbox.width().max(bbox.height())).fold(min_height, f64::max);
        let picture_of = |part: &crate::nesting::PartType| {
            let caption = caption(part.drawn.geometry(), &part.name, part.number, min_height, max_height);
            PartPicture { name: part.name.clone(), part: part.drawn.clone(), grain: part.grain, caption }
        };
        nesting.parts.par_iter().map(picture_of).collect()
    }

    /// On the part, a little aside of its caption.
    fn grain_arrow(&self, pixel: f64) -> Vec<Contour> {
        let Some(along) = self.grain.map(direction) else { return Vec::new() };
        let shape = &self.part.geometry().shape;
        let bbox = shape.bbox();
        let size = Point::new(bbox.width(), bbox.height());
        let center = self.caption.as_ref().map_or(bbox.center(), |caption| caption.center);
        let half = along * (0.2 * size.dot(along)).min(25.0 * pixel);
        let across = self.caption.as_ref().map_or(along, |caption| caption.direction).left();
        let breadth = (size.x * across.x).abs() + (size.y * across.y).abs();
        let aside = [0.27, -0.27].map(|share| center + across * (share * breadth));
        let is_on_the_part = |at: &Point| shape.contains(*at + half) && shape.contains(*at - half);
        arrow(aside.into_iter().find(is_on_the_part).unwrap_or(center), half, (5.0 * pixel).min(0.4 * half.length()))
    }
}

/// A part's name, or else its number, which may overhang a part that has room for half of `min_height`.
fn caption(part: &Part, name: &str, number: usize, min_height: f64, max_height: f64) -> Option<Label> {
    let number = format!("#{number}");
    let choices = [
        Choice { text: name, min_height, avoids_marks: true },
        Choice { text: &number, min_height: min_height / 2.0, avoids_marks: true },
        Choice { text: name, min_height, avoids_marks: false },
        Choice { text: &number, min_height: min_height / 2.0, avoids_marks: false },
    ];
    let label = Label::fit(part, &choices, max_height)?;
    Some(Label { height: label.height.max(min_height), ..label })
}

fn direction(grain: Grain) -> Point {
    if grain == Grain::Y { Point::new(0.0, 1.0) } else { Point::new(1.0, 0.0) }
}

/// A line with a head at each end.
pub(crate) fn arrow(center: Point, half: Point, head: f64) -> Vec<Contour> {
    let arrowhead = |half: Point| {
        let tip = center + half;
        let back = half.unit() * head;
        Contour::polyline([tip - back + back.left() * 0.6, tip, tip - back - back.left() * 0.6])
    };
    vec![Contour::polyline([center - half, center + half]), arrowhead(half), arrowhead(-half)]
}

/// A bare sheet of a layout, for benchmarks.
#[doc(hidden)]
pub fn sheet_svg(problem: &Problem, sheet: &Sheet) -> String {
    let plain = |item: &freenest_nest::Item| FeaturedPart::of_plain(&item.shape.clone().into(), &Settings::default());
    let parts: Vec<FeaturedPart> = problem.items.iter().map(plain).collect();
    let parts: Vec<PartPicture> = parts
        .into_iter()
        .map(|part| PartPicture { name: String::new(), part: part.into(), caption: None, grain: None })
        .collect();
    let stock = &problem.stocks[sheet.stock];
    let picture = SheetPicture {
        number: 1,
        stock: &stock.form.outline(sheet.used_length(problem)),
        origin: Point::ZERO,
        grain: None,
        keep_out: &stock.keep_out,
        back_keep_out: &[],
        remnant: None,
        parts: &parts,
        placements: &sheet.placements,
        toolpaths: &[],
        is_turned_over: &|_| false,
        warnings: &[],
        headlines: &[],
        missing: &[],
        saw_cuts: &[],
        shared: &[],
        pins: &[],
    };
    picture.draw().finish("A nested sheet", true)
}
