//! The size of the page, and who wrote it.

use crate::viewport::{self, Viewport, inches};
use crate::{Options, SvgError, xml};
use freenest_drawing::curves::Affine;
use freenest_drawing::{Report, Unit};
use freenest_geometry::{MM_PER_INCH, Point, Rect};
use roxmltree::{Document, Node};
use svgtypes::{Length, LengthUnit};

const CSS_DPI: f64 = 96.0;
/// Inkscape took up 96 pixels to the inch in this minor version. Before it, there were 90.
const INKSCAPE_AT_96: u32 = 92;

/// The program that wrote the file, where its conventions affect the reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Generator {
    Illustrator,
    Affinity,
    Shaper,
    OldInkscape,
    Inkscape,
    BoxesPy,
    Unknown,
}

pub(crate) struct Page {
    /// From the user units of the root to millimetres, with Y up.
    pub map: Affine,
    pub viewport: Viewport,
    /// In millimetres, if the file gives it a size.
    pub bounds: Option<Rect>,
    /// That of a bare depth.
    pub unit: Unit,
    pub generator: Generator,
}

impl Page {
    pub fn of(document: &Document, options: &Options, report: &mut Report) -> Result<Page, SvgError> {
        let root = document.root_element();
        let generator = Generator::of(document);
        let dpi = options.dpi.unwrap_or(generator.dpi());
        let view = viewport::view_box(root)?;
        let side =
            |name| Ok::<_, SvgError>(viewport::stated(root, name)?.filter(|side| side.unit != LengthUnit::Percent));
        let width = side("width")?;
        let height = side("height")?;
        if [width, height].into_iter().flatten().any(|side| side.number <= 0.0) {
            return Err(SvgError::at(root, "the page has no size"));
        }
        let pixel = MM_PER_INCH / dpi;
        let mm = |side: Length| side.number * inches(side.unit).map_or(pixel, |inches| inches * MM_PER_INCH);
        let (map, size) = match (view, options.unit) {
            (Some(view), None) => {
                // A side that is not given follows from the other.
                let scale = width.map(|width| mm(width) / view.w).or(height.map(|height| mm(height) / view.h));
                let scale = scale.unwrap_or(pixel);
                let size = Point::new(width.map_or(view.w * scale, mm), height.map_or(view.h * scale, mm));
                (viewport::fit(root, view, size), size)
            }
            (Some(view), Some(unit)) => {
                let map = Affine::translation(-view.x, -view.y).then_scale(unit.mm(), unit.mm());
                (map, Point::new(view.w, view.h) * unit.mm())
            }
            (None, unit) => {
                let scale = unit.map_or(pixel, Unit::mm);
                let side = |side: Length| if inches(side.unit).is_some() { mm(side) } else { side.number * scale };
                (Affine::scale(scale, scale), Point::new(width.map_or(0.0, side), height.map_or(0.0, side)))
            }
        };
        let stated_unit = width.or(height).map(|side| side.unit).filter(|unit| inches(*unit).is_some());
        let is_in_pixels = view.is_none() || stated_unit.is_none();
        if is_in_pixels && options.unit.is_none() && options.dpi.is_none() {
            generator.report_scale(size, report);
        }
        let unit = match stated_unit {
            Some(LengthUnit::In) => Unit::Inch,
            Some(LengthUnit::Mm | LengthUnit::Cm) => Unit::Mm,
            _ => options.default_unit,
        };
        Ok(Page {
            map: map.then(&Affine::new(1.0, 0.0, 0.0, -1.0, 0.0, size.y)),
            viewport: Viewport { size: view.map_or(size / map.m11, |view| Point::new(view.w, view.h)), dpi },
            bounds: (size.x > 0.0 && size.y > 0.0).then(|| Rect::around([Point::ZERO, size])),
            unit: options.unit.unwrap_or(unit),
            generator,
        })
    }
}

impl Generator {
    fn of(document: &Document) -> Generator {
        let root = document.root_element();
        let declares = |vendor: &str| root.namespaces().any(|space| space.uri().contains(vendor));
        let comments = || document.root().children().chain(root.children()).filter(Node::is_comment);
        let has_comment = |words: &str| {
            comments().any(|comment| comment.text().is_some_and(|text| text.to_lowercase().contains(words)))
        };
        // The last program to save a file set its scale, and Inkscape keeps the marks of those before it.
        if let Some(version) = xml::vendor_attribute(root, "inkscape", "version") {
            if is_old_inkscape(version) { Generator::OldInkscape } else { Generator::Inkscape }
        } else if has_comment("boxes.py") {
            Generator::BoxesPy
        } else if declares("shapertools.com") {
            Generator::Shaper
        } else if declares("serif.com") {
            Generator::Affinity
        } else if has_comment("illustrator") || declares("ns.adobe.com") || root.has_attribute("data-name") {
            // Illustrator's "Export As" leaves no comment, but names the root after its layer.
            Generator::Illustrator
        } else {
            Generator::Unknown
        }
    }

    fn dpi(self) -> f64 {
        match self {
            Generator::Illustrator | Generator::Affinity | Generator::Shaper => 72.0,
            Generator::OldInkscape => 90.0,
            _ => CSS_DPI,
        }
    }

    fn report_scale(self, page: Point, report: &mut Report) {
        let source = match self {
            Generator::Illustrator => "Illustrator's scale",
            Generator::Affinity => "Affinity's usual scale",
            Generator::Shaper => "Shaper's scale",
            Generator::OldInkscape | Generator::Inkscape => "the scale of this version of Inkscape",
            _ => "the SVG standard's scale",
        };
        let size =
            if page.x > 0.0 { format!(", so the page is {:.1} x {:.1} mm", page.x, page.y) } else { String::new() };
        let message = format!(
            "sizes are in pixels, which are read as {} to the inch ({source}){size}; set `dpi` to change that",
            self.dpi()
        );
        // Affinity's resolution is a setting of each document.
        if matches!(self, Generator::Unknown | Generator::BoxesPy | Generator::Affinity) {
            report.doubt("pixels", message, None);
        } else {
            report.inform("pixels", message, None);
        }
    }
}

fn is_old_inkscape(version: &str) -> bool {
    let minor = version.strip_prefix("0.").and_then(|rest| rest.get(..2)?.parse::<u32>().ok());
    minor.is_some_and(|minor| minor < INKSCAPE_AT_96)
}
