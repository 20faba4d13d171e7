//! A picture being drawn. Geometry is in millimetres with Y up, and is turned over once as it is written.

use crate::wording::{number, xml};
use freenest_geometry::{Contour, Point, Pose, Rect, Shape};
use std::fmt::Write;

/// Pixels along a picture's longer side, where nothing else sets its size.
const PIXELS: f64 = 1200.0;
/// The blank round the subject, in pixels.
const BORDER: f64 = 14.0;

/// The colour of each class of shape. Line widths are set on the picture, as they depend on its scale.
pub(crate) const STYLE: &str = "\
.stock{fill:#f4f1ea;stroke:#555}.remnant{fill:#dcefd9;stroke:#4c8a45}.keep-out{fill:#f3b9b4;stroke:#b3261e}\
.part{stroke:#24303c;fill-rule:evenodd}.stock,.remnant{fill-rule:evenodd}.mark{fill-rule:evenodd}\
.shared{fill:none;stroke:#d6219a}.saw{fill:none;stroke:#1a56db}.grain{fill:none;stroke:#8a5a1e}.stray{fill:none;stroke:#d93025}.problem{fill:none;stroke:#d93025}.run{fill:none;stroke:#d93025;stroke-linecap:round}\
.warning{fill:none;stroke:#9a6700}path.missing{fill:none;stroke:#e00000}.missing text{fill:#e00000;font-weight:bold}\
.rapid,.shallow,.through{fill:none}.rapid{stroke:#e08a00;opacity:.55}.shallow{stroke:#00897b}.through{stroke:#1a56db}\
text{font-family:Verdana,'DejaVu Sans',sans-serif;fill:#15202b;stroke:none}";

/// A picture being drawn.
pub(crate) struct Canvas {
    view: Rect,
    body: String,
}

impl Canvas {
    pub fn new(subject: Rect) -> Canvas {
        let subject =
            if subject.width().max(subject.height()) > 0.0 { subject } else { Rect::new(0.0, 0.0, 100.0, 10.0) };
        Canvas { view: subject.grown(subject.width() * BORDER / PIXELS), body: String::new() }
    }

    /// Millimetres in a pixel.
    pub fn pixel(&self) -> f64 {
        self.view.width().max(self.view.height()) / PIXELS
    }

    pub fn raw(&mut self, markup: &str) {
        self.body.push_str(markup);
        self.body.push('\n');
    }

    /// Path `data` in the style of `class`, with any more `attributes`.
    pub fn path(&mut self, class: &str, attributes: &str, data: &str) {
        if !data.is_empty() {
            self.raw(&format!("<path class=\"{class}\" {attributes} d=\"{data}\"/>"));
        }
    }

    /// Upright text, `size` to the em, with the middle of its capitals at `at`.
    pub fn text(&mut self, content: &str, at: Point, along: Point, size: f64, anchor: &str) {
        let pose = Pose { mirror: true, rotation: along.angle().to_degrees(), x: at.x, y: at.y };
        // Set at a fixed size and scaled, as browsers refuse very small fonts.
        let placing = format!("{} scale({})", transform(&pose), number(size / 100.0, 6));
        let content = xml(content);
        self.raw(&format!(
            r#"<text transform="{placing}" y="36" font-size="100" text-anchor="{anchor}">{content}</text>"#
        ));
    }

    /// The `<svg>` element. A page that holds several gives them one [`STYLE`] instead of one each.
    pub fn finish(&self, title: &str, standalone: bool) -> String {
        self.element(title, standalone, self.pixel())
    }

    /// A file of its own, for a picture that was laid out in pixels.
    pub fn finish_in_pixels(&self, title: &str) -> String {
        self.element(title, true, 1.0)
    }

    fn element(&self, title: &str, standalone: bool, pixel: f64) -> String {
        let view = self.view;
        let [x, y, width, height] = [view.min.x, -view.max.y, view.width(), view.height()].map(|v| number(v, 4));
        let [across, down] = [view.width(), view.height()].map(|side| (side / pixel).ceil());
        let head = if standalone {
            format!(r#"<style>{STYLE}</style><rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>"#)
        } else {
            String::new()
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{x} {y} {width} {height}\" width=\"{across}\" \
             height=\"{down}\" role=\"img\" aria-label=\"{}\">{head}\n\
             <g transform=\"scale(1 -1)\" stroke-width=\"{}\" stroke-linejoin=\"round\">\n{}</g></svg>\n",
            xml(title),
            number(0.8 * pixel, 6),
            self.body
        )
    }
}

pub(crate) fn transform(pose: &Pose) -> String {
    let flip = if pose.mirror { " scale(1 -1)" } else { "" };
    format!("translate({} {}) rotate({}){flip}", number(pose.x, 3), number(pose.y, 3), number(pose.rotation, 5))
}

/// Path data for contours, with arcs as arcs.
pub(crate) fn contours<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> String {
    let point = |at: Point| format!("{} {}", number(at.x, 3), number(at.y, 3));
    let mut data = String::new();
    for contour in contours.into_iter().filter(|contour| !contour.vertices.is_empty()) {
        let _ = write!(data, "M{}", point(contour.vertices[0].at));
        // Near a half turn, the rounding of an arc's ends would move its centre visibly.
        for segment in contour.with_sweep_at_most(2.5).segments() {
            let _ = match segment.arc().map(|arc| number(arc.radius, 3)) {
                Some(radius) => {
                    write!(data, "A{radius} {radius} 0 0 {} {}", u8::from(segment.bulge > 0.0), point(segment.end))
                }
                None => write!(data, "L{}", point(segment.end)),
            };
        }
        if contour.closed {
            data.push('Z');
        }
    }
    data
}

pub(crate) fn shape(shape: &Shape) -> String {
    contours(shape.contours())
}
