//! Writes a sheet as DXF. The few entities needed are written directly, as strict readers reject the `dxf` crate's.

mod sections;
mod writer;

use crate::Units;
use crate::read::Table;
use freenest_geometry::{Contour, Mark, MarkKind, Part, Point, Rect, Style, Text};
use sections::{LayerEntry, Space};
use writer::Writer;

/// The layers of what freenest adds to a sheet. Part geometry is kept off them.
const ADDED_LAYERS: [&str; 3] = ["SHEET", "KEEP_OUT", "LABEL"];
/// Arcs within this many mm of one circle are written as that circle.
const CIRCLE_TOLERANCE: f64 = 1e-6;

/// How to write a drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExportOptions {
    /// The units of the file, which its header states.
    pub units: Units,
    /// Whether to write R12, for old CAM programs, and not R2000.
    pub r12: bool,
}

#[derive(Clone, Copy)]
enum Content<'a> {
    Curve(&'a Contour),
    Text(&'a Text),
}

struct Entity<'a> {
    content: Content<'a>,
    layer: usize,
    color: u8,
}

/// A DXF file of `parts`, where they lie, and of `extras` such as the edge of the sheet.
///
/// Each contour is one polyline with its arcs as bulges, or a circle. Layers, colours and text are kept.
pub fn export(parts: &[Part], extras: &[Mark], options: &ExportOptions) -> Vec<u8> {
    // A layer takes the colour of the first thing on it.
    let mut layers: Table<Option<u8>> = Table::default();
    layers.index("0");
    let mut entities = Vec::new();
    let mut add = |content, style: &Style, on_part: bool| {
        let layer = layers.index(&layer_name(&style.layer, on_part));
        let color = style.color.max(1);
        layers.entries[layer].get_or_insert(color);
        entities.push(Entity { content, layer, color });
    };
    for mark in extras {
        add(content(mark), &mark.style, false);
    }
    for part in parts {
        for (contour, style) in part.styled_contours() {
            add(Content::Curve(contour), style, true);
        }
        for mark in &part.marks {
            add(content(mark), &mark.style, true);
        }
    }
    let named = layers.names.into_iter().zip(layers.entries);
    let layers: Vec<LayerEntry> = named.map(|(name, color)| LayerEntry { name, color: color.unwrap_or(7) }).collect();
    let extent = extent(&entities);

    let mut body = Writer::new(options.r12, options.units.mm());
    let spaces = ["*Model_Space", "*Paper_Space"].map(|name| Space { name, handle: body.new_handle() });
    let plot_style = body.new_handle();
    if !options.r12 {
        body.section("CLASSES", |_| {});
    }
    body.section("TABLES", |out| sections::tables(out, &layers, extent, &spaces, plot_style));
    if !options.r12 {
        body.section("BLOCKS", |out| sections::blocks(out, &spaces));
    }
    body.section("ENTITIES", |out| {
        for entity in &entities {
            entity.write(out, &layers[entity.layer], spaces[0].handle);
        }
    });
    if !options.r12 {
        body.section("OBJECTS", |out| sections::objects(out, plot_style));
    }
    body.pair(0, "EOF");

    let mut head = Writer::new(options.r12, options.units.mm());
    head.section("HEADER", |out| sections::header(out, options.units, extent, body.new_handle()));
    (head.into_text() + &body.into_text()).into_bytes()
}

fn content(mark: &Mark) -> Content<'_> {
    match &mark.kind {
        MarkKind::Curve(contour) => Content::Curve(contour),
        MarkKind::Text(text) => Content::Text(text),
    }
}

/// With nothing that a CAD program would take for a code or a field: `%%c`, `%<...>%`, `\U+`.
fn as_plain_text(content: &str) -> String {
    let has_code = content.contains("%%") || content.contains("%<");
    let content = if has_code { content.replace('%', "%%%") } else { content.to_owned() };
    content.replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")
}

fn layer_name(source: &str, on_part: bool) -> String {
    let allowed = |c: char| if c.is_control() || "<>/\\\":;?*|=`,^".contains(c) { '_' } else { c };
    let name: String = source.trim().chars().take(255).map(allowed).collect();
    if name.is_empty() {
        "0".into()
    } else if on_part && ADDED_LAYERS.iter().any(|added| added.eq_ignore_ascii_case(&name)) {
        format!("PART_{name}")
    } else {
        name
    }
}

fn extent(entities: &[Entity]) -> Rect {
    let bbox = |entity: &Entity| match entity.content {
        Content::Curve(contour) => contour.bbox(),
        Content::Text(text) => Rect::around([text.at]),
    };
    let all = entities.iter().map(bbox).fold(Rect::EMPTY, Rect::union);
    if all == Rect::EMPTY { Rect::around([Point::ZERO]) } else { all }
}

impl Entity<'_> {
    fn write(&self, out: &mut Writer, layer: &LayerEntry, owner: u32) {
        let start = |out: &mut Writer, kind: &str, class: &str| {
            out.record(kind, owner).since_r13(100, "AcDbEntity").string(8, &layer.name);
            if self.color != layer.color {
                out.pair(62, self.color);
            }
            out.since_r13(100, class);
        };
        match self.content {
            Content::Curve(contour) => write_curve(out, contour, start),
            Content::Text(text) => {
                const UPSIDE_DOWN: u8 = 4;
                start(out, "TEXT", "AcDbText");
                out.point(10, text.at).length(40, text.height.max(0.001)).string(1, &as_plain_text(&text.content));
                out.real(50, text.rotation)
                    .pair(71, if text.mirrored { UPSIDE_DOWN } else { 0 })
                    .since_r13(100, "AcDbText");
            }
        }
    }
}

fn write_curve(out: &mut Writer, contour: &Contour, start: impl Fn(&mut Writer, &str, &str)) {
    let bulge = |out: &mut Writer, bulge: f64| {
        if bulge != 0.0 {
            out.real(42, bulge);
        }
    };
    if contour.vertices.len() < 2 {
        return;
    }
    if let Some((center, radius)) = contour.as_circle(CIRCLE_TOLERANCE) {
        start(out, "CIRCLE", "AcDbCircle");
        out.point(10, center).length(40, radius);
    } else if contour.segment_count() == 1 && contour.segment(0).is_line() {
        start(out, "LINE", "AcDbLine");
        out.point(10, contour.vertices[0].at).point(11, contour.vertices[1].at);
    } else if out.r12 {
        start(out, "POLYLINE", "");
        out.pair(66, 1).point(10, Point::ZERO).pair(70, u8::from(contour.closed));
        for vertex in &contour.vertices {
            start(out, "VERTEX", "");
            bulge(out.point(10, vertex.at), vertex.bulge);
        }
        start(out, "SEQEND", "");
    } else {
        start(out, "LWPOLYLINE", "AcDbPolyline");
        out.pair(90, contour.vertices.len()).pair(70, u8::from(contour.closed));
        for vertex in &contour.vertices {
            bulge(out.point_2d(10, vertex.at), vertex.bulge);
        }
    }
}
