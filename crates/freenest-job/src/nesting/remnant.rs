//! The usable offcut of a sheet.

use crate::{Grain, files, legacy};
use freenest_geometry::{Contour, Rect, Shape};
use freenest_nest::SawCut;
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Area, BooleanOps, Buffer, MultiPolygon, Polygon, Simplify, unary_union};

/// How closely chords follow a round stock's edge, in millimetres.
const STOCK_TOLERANCE: f64 = 0.002;
/// How roughly the edge beside the parts is drawn, as a share of the usable width. Rougher gives fewer vertices, for
/// a quicker later nest, and gives away a little material.
const ROUGHNESS: f64 = 0.01;
/// Corners sharper than this many radians are cut off. Right angles stay.
const MIN_MITRE_ANGLE: f64 = 1.2;

/// The share of the usable width down to which a piece is shrunk, to see whether it falls apart.
const NECK: f64 = 0.5;

/// As [`largest`], of what a saw leaves whole.
pub(crate) fn sawn(
    stock: &Shape,
    outlines: &[Contour],
    cuts: &[SawCut],
    keep_out: &[Rect],
    kerf: f64,
    width: f64,
) -> Option<Shape> {
    let boxes = outlines.iter().map(|outline| outline.bbox().grown(kerf));
    let kerfs = cuts.iter().map(|cut| Rect::around([cut.from, cut.to]).grown(kerf.max(STOCK_TOLERANCE) / 2.0));
    largest(stock, &[], &boxes.chain(kerfs).chain(keep_out.iter().copied()).collect::<Vec<_>>(), 0.0, width)
}

/// The largest piece of `stock` that stays `clearance` from every one of `outlines`, is off the `keep_out` zones,
/// and is nowhere narrower than `width`.
pub(crate) fn largest(
    stock: &Shape,
    outlines: &[Contour],
    keep_out: &[Rect],
    clearance: f64,
    width: f64,
) -> Option<Shape> {
    let tolerance = width * ROUGHNESS;
    let mitred = |distance: f64| BufferStyle::new(distance).line_join(LineJoin::Miter(MIN_MITRE_ANGLE));
    // Flattening, simplifying and the chords of a round join may each fall short, so the growth covers all three.
    let grown = |outline: &Contour| {
        let rough = Shape::from(outline.clone()).to_polygon(tolerance / 2.0).simplify(tolerance / 2.0);
        rough.buffer(1.01 * (clearance + 2.0 * tolerance)).simplify(tolerance)
    };
    let zones = keep_out.iter().map(|zone| Shape::from(Contour::rectangle(*zone)).to_polygon(tolerance));
    let cut_away: Vec<MultiPolygon> = outlines.iter().map(grown).collect();
    let clear = stock
        .to_polygon(STOCK_TOLERANCE)
        .difference(&unary_union(&cut_away))
        .difference(&unary_union(&zones.collect::<Vec<_>>()));
    let core = largest_polygon(clear.buffer(-width / 2.0))?;
    // Slightly more than was taken off, so that the stock's own edges come back exactly.
    let square = largest_polygon(core.buffer_with_style(mitred(width / 2.0 + tolerance)).intersection(&clear))?;
    // A mitre can reach through a neck into the room beyond it.
    let has_neck = square.buffer(-NECK * width / 2.0).iter().count() > 1;
    let region = if has_neck { largest_polygon(core.buffer(width / 2.0).intersection(&clear))? } else { square };
    if region.unsigned_area() >= 2.0 * width * width {
        Some(Shape::from_polygon(&region.simplify(STOCK_TOLERANCE / 2.0)))
    } else {
        None
    }
}

/// What a remnant's shape does not show. Its DXF starts with a comment for each.
#[derive(Default)]
pub(crate) struct Notes {
    pub grain: Option<Grain>,
    pub material: Option<String>,
    /// In millimetres.
    pub thickness: Option<f64>,
}

impl Notes {
    pub fn prepend_to(&self, dxf: &[u8]) -> Vec<u8> {
        let notes = [
            self.grain.map(|grain| format!("grain {grain:?}").to_lowercase()),
            self.thickness.map(|mm| format!("thickness {} mm", crate::wording::number(mm, 4))),
            self.material
                .as_ref()
                .filter(|name| name.is_ascii() && name.len() < 200)
                .map(|name| format!("material {name}")),
        ];
        let head: String = notes.into_iter().flatten().map(|note| format!("999\r\nfreenest {note}\r\n")).collect();
        [head.as_bytes(), dxf].concat()
    }

    /// Those of a file.
    pub fn of(path: &std::path::Path) -> Notes {
        let bytes = files::read(path).unwrap_or_default();
        let head = files::decode(&bytes[..bytes.len().min(400)]);
        let note = |key: &str| {
            head.lines().take(6).find_map(|line| line.strip_prefix("freenest ")?.strip_prefix(key)).map(str::trim)
        };
        let is_noted = |grain: &Grain| note("grain") == Some(&format!("{grain:?}").to_lowercase());
        Notes {
            grain: [Grain::X, Grain::Y, Grain::None].into_iter().find(is_noted),
            material: note("material").map(String::from),
            thickness: note("thickness")
                .and_then(|noted| noted.trim_end_matches(" mm").parse().ok())
                .or_else(|| legacy::remnant_thickness(path)),
        }
    }
}

fn largest_polygon(regions: MultiPolygon) -> Option<Polygon> {
    regions.into_iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))
}
