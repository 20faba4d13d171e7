//! `labels.html`: a label for each part as it comes off the machine, and for each offcut.

use crate::error::{Error, ErrorKind, Result};
use crate::nest::Side;
use crate::nesting::Nesting;
use crate::picture::canvas;
use crate::read::job::keys::Paper;
use crate::{Grain, Nest, Units, units};
use barcoders::sym::code128::Code128;
use freenest_geometry::{Contour, Point, Shape};
use minijinja::{AutoEscape, Environment, Value, context};
use serde::Serialize;
use std::collections::BTreeSet;
use std::fmt;

const PAGE: &str = include_str!("labels.html");
/// A browser cannot print more.
const MAX_LABELS: usize = 5000;
/// The blank on each side of a barcode, in bars of the narrowest width.
const QUIET_ZONE: usize = 10;

/// In millimetres.
#[derive(Serialize)]
struct PaperLayout {
    page: [f64; 2],
    label: [f64; 2],
    /// From the page's upper left corner to the first label's.
    corner: [f64; 2],
    column_gap: f64,
    columns: usize,
    rows: usize,
}

impl Paper {
    fn layout(self) -> PaperLayout {
        let a4 = [210.0, 297.0];
        let letter = [215.9, 279.4];
        let roll = |label| PaperLayout { page: label, label, corner: [0.0; 2], column_gap: 0.0, columns: 1, rows: 1 };
        match self {
            Paper::A4Of21 => PaperLayout {
                page: a4,
                label: [63.5, 38.1],
                corner: [7.25, 15.15],
                column_gap: 2.5,
                columns: 3,
                rows: 7,
            },
            Paper::A4Of14 => PaperLayout {
                page: a4,
                label: [99.1, 38.1],
                corner: [4.65, 15.15],
                column_gap: 2.5,
                columns: 2,
                rows: 7,
            },
            Paper::LetterOf30 => PaperLayout {
                page: letter,
                label: [66.675, 25.4],
                corner: [4.76, 12.7],
                column_gap: 3.175,
                columns: 3,
                rows: 10,
            },
            Paper::LetterOf10 => PaperLayout {
                page: letter,
                label: [101.6, 50.8],
                corner: [3.97, 12.7],
                column_gap: 4.76,
                columns: 2,
                rows: 5,
            },
            Paper::WideRoll => roll([100.0, 50.0]),
            Paper::NarrowRoll => roll([62.0, 29.0]),
        }
    }
}

/// What the barcode of a part's label holds, such as `S2-P14`.
pub(crate) struct PartCode {
    pub sheet: usize,
    pub part: usize,
}

impl PartCode {
    pub fn parse(scanned: &str) -> Option<PartCode> {
        let scanned = scanned.to_ascii_uppercase();
        let (sheet, part) = scanned.strip_prefix('S')?.split_once("-P")?;
        Some(PartCode { sheet: sheet.parse().ok()?, part: part.parse().ok()? })
    }
}

impl fmt::Display for PartCode {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "S{}-P{}", self.sheet, self.part)
    }
}

/// What comes off one sheet.
pub(crate) struct SheetContents {
    /// The indexes of its placements.
    pub cutting_order: Vec<usize>,
    pub remnant: Option<Shape>,
}

/// What a picture shows: a part, or the offcut of a sheet, each by its index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "String")]
enum Subject {
    Part(usize),
    Offcut(usize),
}

/// Its id on the page.
impl From<Subject> for String {
    fn from(subject: Subject) -> String {
        match subject {
            Subject::Part(index) => format!("p{index}"),
            Subject::Offcut(index) => format!("r{index}"),
        }
    }
}

#[derive(Serialize)]
struct PrintedLabel {
    title: String,
    assembly: Option<String>,
    size: String,
    material: String,
    place: String,
    picture: Subject,
    code: String,
    barcode: Barcode,
}

/// A Code 128 symbol that is 1 high.
#[derive(Serialize)]
struct Barcode {
    /// Path data.
    bars: String,
    /// Its width, in its narrowest bars.
    modules: usize,
}

pub(crate) fn html(nest: &Nest, nesting: &Nesting, of_sheets: &[SheetContents]) -> Result<String> {
    let default = if nest.units == Units::Inch { Paper::LetterOf30 } else { Paper::A4Of21 };
    let paper = nesting.label_paper.unwrap_or(default).layout();
    let pieces =
        nest.sheets.iter().enumerate().flat_map(|(index, sheet)| (0..sheet.repeat).map(move |piece| (index, piece)));
    let labels: Vec<PrintedLabel> = pieces
        .flat_map(|(index, piece)| labels_of_piece(nest, nesting, index, piece, &of_sheets[index].cutting_order))
        .take(MAX_LABELS + 1)
        .collect();
    let printed = &labels[..labels.len().min(MAX_LABELS)];

    let subjects: BTreeSet<Subject> = printed.iter().map(|label| label.picture).collect();
    let pictures = subjects.into_iter().filter_map(|subject| match subject {
        Subject::Part(index) => {
            let part = &nesting.parts[index];
            let banded: Vec<Side> = part.banding.iter().filter_map(|band| band.side).collect();
            Some(picture(subject, part.shape(), part.grain, &banded))
        }
        Subject::Offcut(index) => {
            Some(picture(subject, of_sheets[index].remnant.as_ref()?, nest.sheets[index].grain, &[]))
        }
    });
    let page = context! {
        job => nest.job,
        pictures => Value::from_safe_string(pictures.collect()),
        pages => printed.chunks(paper.columns * paper.rows).collect::<Vec<_>>(),
        count => printed.len(),
        is_cut_short => labels.len() > MAX_LABELS,
        paper,
    };
    let mut templates = Environment::new();
    templates.set_auto_escape_callback(|_| AutoEscape::Html);
    templates.set_trim_blocks(true);
    templates
        .render_str(PAGE, page)
        .map_err(|cause| Error::new(ErrorKind::Internal, format!("cannot make the labels: {cause}")))
}

fn labels_of_piece(nest: &Nest, nesting: &Nesting, index: usize, piece: usize, order: &[usize]) -> Vec<PrintedLabel> {
    let sheet = &nest.sheets[index];
    let placements = &nesting.sheets[index].arrangement.placements;
    let number = nest.number_of(index);
    let place = if sheet.repeat > 1 { format!("Sheet {number}.{}", piece + 1) } else { format!("Sheet {number}") };
    let thickness = sheet.thickness.map(|thickness| format!("{} {}", nest.units.format(thickness), nest.units));
    let material =
        nest.parts[placements[0].item].material.iter().cloned().chain(thickness).collect::<Vec<_>>().join(", ");
    let label = |title: String, bbox: [f64; 4], code: String, picture: Subject| {
        let barcode = barcode(&code);
        let size = nest.units.format_size(units::extent(bbox));
        PrintedLabel {
            title,
            assembly: None,
            size,
            material: material.clone(),
            place: format!("{place}, {}", nest.job),
            picture,
            code,
            barcode,
        }
    };

    let of_part = |&placement: &usize| {
        let item = placements[placement].item;
        let part = &nest.parts[item];
        let code = PartCode { sheet: number, part: part.number }.to_string();
        let plain = label(format!("#{} {}", part.number, part.name), part.bbox, code, Subject::Part(item));
        PrintedLabel { assembly: part.assembly.clone(), ..plain }
    };
    let of_offcut = |remnant: &crate::nest::Remnant| {
        let plain = match remnant.numbers.get(piece) {
            Some(number) => {
                label(format!("Offcut {number}"), remnant.bbox, format!("R{number}"), Subject::Offcut(index))
            }
            None => label("Offcut".into(), remnant.bbox, format!("S{number}-R"), Subject::Offcut(index)),
        };
        PrintedLabel { assembly: sheet.grain.map(|grain| format!("grain along {grain:?}")), ..plain }
    };
    order.iter().take(MAX_LABELS + 1).map(of_part).chain(sheet.remnant.iter().map(of_offcut)).collect()
}

fn barcode(code: &str) -> Barcode {
    // The first character chooses the set of letters and digits.
    let modules = Code128::new(format!("Ɓ{code}")).map(|symbol| symbol.encode()).unwrap_or_default();
    let mut data = String::new();
    let mut at = QUIET_ZONE;
    for run in modules.chunk_by(u8::eq) {
        if run[0] == 1 {
            data += &format!("M{at} 0h{0}v1h-{0}z", run.len());
        }
        at += run.len();
    }
    Barcode { bars: data, modules: at + QUIET_ZONE }
}

/// A part or an offcut with its grain, and heavy lines along its banded edges.
fn picture(subject: Subject, shape: &Shape, grain: Option<Grain>, banded: &[Side]) -> String {
    let id = String::from(subject);
    let bbox = shape.bbox();
    let size = bbox.width().max(bbox.height());
    let view = bbox.grown(0.09 * size);
    let [lower_left, lower_right, upper_right, upper_left] = bbox.grown(0.04 * size).corners();
    let edge = |side: Side| match side {
        Side::Left => [lower_left, upper_left],
        Side::Right => [lower_right, upper_right],
        Side::Top => [upper_left, upper_right],
        Side::Bottom => [lower_left, lower_right],
    };
    let bands: Vec<Contour> = banded.iter().map(|&side| Contour::polyline(edge(side))).collect();
    let half = |grain: Grain| {
        if grain == Grain::Y { Point::new(0.0, 0.3 * bbox.height()) } else { Point::new(0.3 * bbox.width(), 0.0) }
    };
    let grain =
        grain.map(|grain| crate::picture::sheet::arrow(bbox.center(), half(grain), 0.08 * size)).unwrap_or_default();
    format!(
        "<symbol id=\"{id}\" viewBox=\"{} {} {} {}\"><g transform=\"scale(1 -1)\" fill=\"none\" stroke=\"black\" stroke-width=\"{}\">\
         <path d=\"{}\"/><path class=\"grain\" d=\"{}\"/><path class=\"band\" stroke-width=\"{}\" d=\"{}\"/></g></symbol>\n",
        view.min.x,
        -view.max.y,
        view.width(),
        view.height(),
        0.015 * size,
        canvas::shape(shape),
        canvas::contours(&grain),
        0.07 * size,
        canvas::contours(&bands),
    )
}
