//! Cuts in the scrap: large slugs and the skeleton into squares, and the remnant free.

use super::contour::ContourCut;
use super::groove::Groove;
use super::part::PartPlan;
use super::{CutSettings, Operation, Stage};
use crate::paths::clip::{self, CLIP_STEP};
use crate::tabs::{self, SheetTabs};
use freenest_geometry::{Contour, Point, Rect, Segment, Shape, Solid};
use freenest_machine::Machine;
use freenest_machine::setup::Setup;
use geo::{BooleanOps, Intersects, LineString, MultiLineString, MultiPolygon, Polygon};
use std::cell::LazyCell;
use std::sync::Arc;

const CHORD_ERROR: f64 = 0.1;
/// How much more than its radius a cut in the scrap keeps from a part, in mm. The part's own kerf takes that.
const CLEARANCE: f64 = 0.02;

/// Each large slug is diced while it is still joined all round. Lines across it come in order, so that each frees
/// only squares that lie behind it.
pub fn slug_operations(machine: &Machine, setup: &Setup, contours: &[ContourCut], tabs: &SheetTabs) -> Vec<Operation> {
    let Some(size) = machine.scrap.dice_size else { return Vec::new() };
    let mut operations = Vec::new();
    for hole in contours.iter().filter(|cut| !cut.is_outline && !cut.has_parts_inside && !cut.is_cleared) {
        let bbox = hole.path.bbox;
        let Rect { min, max } = bbox.grown(1.0);
        let mut lines = Vec::new();
        for y in dividers(bbox.min.y, bbox.max.y, size) {
            lines.push(Segment::line(Point::new(min.x, y), Point::new(max.x, y)));
        }
        for x in dividers(bbox.min.x, bbox.max.x, size) {
            lines.push(Segment::line(Point::new(x, min.y), Point::new(x, max.y)));
        }
        let slug = LazyCell::new(|| Shape::from(hole.path.contour()).to_polygon(CHORD_ERROR).into());
        for line in lines.into_iter().flat_map(|line| clipped(line, &slug)) {
            for cut in safe_cuts(machine, setup, tabs, &Contour::from_segments([line], false), hole.settings) {
                let mut operation = Operation::new(hole.part, hole.settings, Stage::Pocket, line.start, cut);
                operation.fixed_order = Some([operations.len() as i64, 0]);
                operations.push(operation);
            }
        }
    }
    operations
}

/// The cuts that come after all the parts, in order: the skeleton's, and then those round the remnant.
pub fn final_cuts(
    machine: &Machine,
    setup: &Setup,
    parts: &[Arc<PartPlan>],
    contours: &[ContourCut],
    tabs: &SheetTabs,
) -> Vec<Groove> {
    let mut outlines = contours.iter().filter(|cut| cut.is_outline).map(|cut| cut.settings);
    let with_main_tool = outlines.clone().find(|settings| settings.tool == machine.main_tool);
    let Some(settings) = with_main_tool.or(outlines.next()) else { return Vec::new() };
    let radius = machine.tools[settings.tool].radius;
    // The tool's centre keeps outside these.
    let remnants: Vec<Shape> = setup.sheet.remnant.iter().flat_map(|remnant| remnant.offset(radius)).collect();

    let mut paths = Vec::new();
    if let Some(size) = machine.scrap.dice_size {
        // They are laid out on polygons, and run on past their ends, so they may graze the remnant.
        let remnant = setup.sheet.remnant.as_ref().map(Solid::new);
        let spares_remnant = |segment: &Segment| {
            remnant.as_ref().is_none_or(|remnant| {
                remnant.edge_within(segment, radius).is_none() && !remnant.contains(segment.start)
            })
        };
        for cut in skeleton_cuts(machine, setup, parts, &remnants, size, radius) {
            paths.extend(clip::keep_where(&cut, CLIP_STEP, spares_remnant));
        }
    }
    if machine.scrap.free_remnant {
        let is_on_stock = |segment: &Segment| {
            [0.0, 0.5, 1.0]
                .iter()
                .all(|&share| setup.stock.signed_distance(segment.point_at(share)) < 0.5 * radius + 1e-6)
        };
        for edge in remnants.iter().flat_map(Shape::contours) {
            for path in clip::keep_where(edge, CLIP_STEP, is_on_stock) {
                if path.vertices.iter().any(|vertex| setup.stock.contains(vertex.at)) || path.length() > 4.0 * radius {
                    paths.push(path);
                }
            }
        }
    }
    paths.iter().flat_map(|path| safe_cuts(machine, setup, tabs, path, settings)).collect()
}

/// What can be cut of a path without harm to a part, a tab or a clamp.
fn safe_cuts(machine: &Machine, setup: &Setup, tabs: &SheetTabs, path: &Contour, settings: CutSettings) -> Vec<Groove> {
    let clearance = machine.tools[settings.tool].radius + CLEARANCE;
    let is_safe = |segment: &Segment| setup.is_clear(segment, clearance, None) && tabs.is_clear(segment, clearance);
    let kept = clip::keep_where(path, CLIP_STEP, is_safe).into_iter();
    kept.filter(|path| path.length() > clearance).map(|path| Groove { path, settings }).collect()
}

/// Band by band from the left. Only what is still joined to the far end of the sheet, to the remnant or to a clamp
/// is cut, as the rest is loose.
fn skeleton_cuts(
    machine: &Machine,
    setup: &Setup,
    parts: &[Arc<PartPlan>],
    remnants: &[Shape],
    size: f64,
    radius: f64,
) -> Vec<Contour> {
    let bbox = setup.sheet.stock.bbox();
    let mut taken: Vec<Polygon> = Vec::new();
    for footprint in tabs::placed_footprints(setup, parts) {
        taken.push(Shape::from(footprint.outer).to_polygon(CHORD_ERROR));
    }
    taken.extend(remnants.iter().map(|shape| shape.to_polygon(CHORD_ERROR)));

    let mut anchors: Vec<Polygon> = setup.sheet.keep_out.iter().copied().map(polygon).collect();
    anchors.push(polygon(Rect::new(bbox.max.x - 2.0 * CHORD_ERROR, bbox.min.y, bbox.max.x + 1.0, bbox.max.y)));
    for beside_remnant in remnants.iter().flat_map(|shape| shape.offset(3.0 * CHORD_ERROR)) {
        anchors.push(beside_remnant.to_polygon(CHORD_ERROR));
    }
    let still_held = |pieces: MultiPolygon| -> MultiPolygon {
        pieces.into_iter().filter(|piece| anchors.iter().any(|anchor| piece.intersects(anchor))).collect()
    };
    let mut skeleton = still_held(setup.sheet.stock.to_polygon(CHORD_ERROR).difference(&geo::unary_union(&taken)));

    let lines: Vec<Segment> = grid_lines(bbox, size).into_iter().flat_map(|line| clipped(line, &skeleton)).collect();
    let mut cuts = Vec::new();
    for line in lines {
        for cut in clipped(line, &skeleton) {
            skeleton = still_held(skeleton.difference(&polygon(cut.bbox().grown(radius.max(CHORD_ERROR)))));
            // On into the kerfs at its ends, which the footprints stand back from.
            let overrun = cut.tangent_at(0.5) * (machine.process.min_web() / 3.0 + radius);
            let extended = |end: Point, by: Point| {
                let is_scrap = setup.stock.contains(end + by) && !remnants.iter().any(|shape| shape.contains(end + by));
                if is_scrap { end + by } else { end }
            };
            cuts.push(Contour::polyline([extended(cut.start, -overrun), extended(cut.end, overrun)]));
        }
    }
    cuts
}

/// For each band from the left, the lines along it and then the one that ends it.
fn grid_lines(bbox: Rect, size: f64) -> Vec<Segment> {
    let rows = dividers(bbox.min.y, bbox.max.y, size);
    let mut lines = Vec::new();
    let mut left = bbox.min.x;
    for right in dividers(bbox.min.x, bbox.max.x, size).into_iter().chain([bbox.max.x]) {
        lines.extend(rows.iter().map(|&y| Segment::line(Point::new(left, y), Point::new(right, y))));
        if right < bbox.max.x {
            lines.push(Segment::line(Point::new(right, bbox.min.y), Point::new(right, bbox.max.y)));
        }
        left = right;
    }
    lines
}

/// The places that divide a length into the fewest equal pieces of at most `size`.
fn dividers(start: f64, end: f64, size: f64) -> Vec<f64> {
    let count = ((end - start) / size).ceil();
    (1..count as usize).map(|done| start + (end - start) * done as f64 / count).collect()
}

fn polygon(rect: Rect) -> Polygon {
    Shape::from(Contour::rectangle(rect)).to_polygon(CHORD_ERROR)
}

/// The parts of a line that lie in a region, in order along it.
fn clipped(line: Segment, region: &MultiPolygon) -> Vec<Segment> {
    let mut ranges = Vec::new();
    for inside in region.clip(&MultiLineString::new(vec![LineString::from(vec![line.start, line.end])]), false) {
        let shares = inside.0.iter().map(|&at| line.nearest_share(at.into()));
        if let (Some(from), Some(to)) = (shares.clone().min_by(f64::total_cmp), shares.max_by(f64::total_cmp)) {
            ranges.push(from..to);
        }
    }
    ranges.sort_by(|a, b| a.start.total_cmp(&b.start));
    let segments = ranges.into_iter().map(|range| line.slice(range.start, range.end));
    segments.filter(|segment| segment.length() > CHORD_ERROR).collect()
}
