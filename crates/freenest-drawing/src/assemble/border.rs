//! Tells the border of a drawing or a sheet from the outline of a plate.

use super::assembler::Assembler;
use super::edge::SAME_CURVE;
use super::ring::Ring;
use super::tree::Tree;
use crate::feature::Side;
use crate::meaning::Certainty;
use crate::settings::Border;
use freenest_geometry::{Point, Rect};

/// ISO A0 to A4 and ANSI A to E, in mm, the long side first.
const PAPER_SIZES: [[f64; 2]; 10] = [
    [1189.0, 841.0],
    [841.0, 594.0],
    [594.0, 420.0],
    [420.0, 297.0],
    [297.0, 210.0],
    [279.4, 215.9],
    [431.8, 279.4],
    [558.8, 431.8],
    [863.6, 558.8],
    [1117.6, 863.6],
];
/// Common sheets of board and metal, likewise.
const SHEET_SIZES: [[f64; 2]; 7] = [
    [2440.0, 1220.0],
    [2438.4, 1219.2],
    [2500.0, 1250.0],
    [2800.0, 2070.0],
    [3000.0, 1500.0],
    [3048.0, 1524.0],
    [3050.0, 1525.0],
];
/// The widest round hole, in mm, that is taken for a screw's.
const MAX_SCREW_HOLE: f64 = 20.0;
/// A cell of a title block spans less than this share of the border either way. The flange of a tray spans more.
const MAX_TITLE_SPAN: f64 = 0.7;
/// Shapes that cover more than this share of a rectangle may be parts in a border as well as windows in a plate.
const DOUBTFUL_COVER: f64 = 0.2;
/// Shapes with holes that cover less than this share are lettering or counterbores.
const MIN_PART_COVER: f64 = 0.02;

pub(super) enum BorderClass {
    Plate,
    /// A plate, though it could be a border.
    Doubtful,
    /// A border, for this reason.
    Border(&'static str),
}

impl Assembler<'_> {
    /// Classifies a ring that lies in no part. `alone` says that no other outermost ring contains anything.
    pub fn classify_border(&self, tree: &Tree, ring: usize, alone: bool, texts: &[Point]) -> BorderClass {
        let outer = &tree.rings[ring];
        let children = &tree.children[ring];
        if children.iter().all(|&child| tree.rings[child].broken) {
            return BorderClass::Plate;
        }
        match self.settings.border {
            Border::Keep => return BorderClass::Plate,
            Border::Drop if alone => return BorderClass::Border("the `border` setting is \"drop\""),
            Border::Drop | Border::Auto => {}
        }
        let layer = self.layer_of(outer.path.pen);
        let own_layer = children.iter().all(|&child| self.layer_of(tree.rings[child].path.pen) != layer);
        let meaning = |ring: usize| &self.meanings[tree.rings[ring].path.pen];
        if meaning(ring).cuts_on(Side::Outside) {
            return BorderClass::Plate;
        }
        if children.iter().all(|&child| meaning(child).cuts_on(Side::Outside)) {
            return BorderClass::Border("everything in it is on a layer for outside cuts");
        }
        if children.iter().all(|&child| meaning(child).cuts_on(Side::Inside) && meaning(child) != meaning(ring)) {
            return BorderClass::Plate;
        }
        let just_drilled =
            children.iter().all(|&child| tree.rings[child].is_circle() && tree.children[child].is_empty());
        if own_layer && !just_drilled && meaning(ring).names_sheet && meaning(ring).certainty < Certainty::Setting {
            return BorderClass::Border("its layer's name says so");
        }
        if !outer.is_upright_rectangle() {
            return BorderClass::Plate;
        }
        if has_title_block(tree, ring, texts) {
            return BorderClass::Border("it has a title block");
        }
        let is_frame =
            |&child: &usize| tree.rings[child].area > 0.7 * outer.area && has_title_block(tree, child, texts);
        if children.iter().any(is_frame) {
            return BorderClass::Border("it surrounds a frame with a title block");
        }
        let cover = |rings: &[usize]| rings.iter().map(|&inner| tree.rings[inner].area).sum::<f64>() / outer.area;
        let parts: Vec<usize> = children.iter().copied().filter(|&child| looks_like_a_part(tree, child)).collect();
        let shapes: Vec<usize> = children.iter().copied().filter(|&child| !tree.rings[child].is_circle()).collect();
        let mostly_parts = 2.0 * cover(&parts) > cover(children) && 3 * parts.len() >= children.len();
        // Holes keep clear of the edge of their plate, but parts are nested right up to it.
        let nested = children.iter().filter(|&&child| tree.contact(ring, child).is_some()).count() > 1;
        // A screw hole belongs in a part. A plate would have some of its own.
        let is_screw_hole =
            |&inner: &usize| tree.rings[inner].is_circle() && tree.rings[inner].bbox.width() <= MAX_SCREW_HOLE;
        let drilled = parts.iter().any(|&part| tree.children[part].iter().any(is_screw_hole));
        let only_parts_drilled = children.len() > 1 && drilled && !children.iter().any(is_screw_hole);
        if cover(&parts) > MIN_PART_COVER && (parts.len() > 1 && (mostly_parts || nested) || only_parts_drilled) {
            return BorderClass::Border("it is a rectangle around shapes that have their own holes");
        }
        if has_size(outer.bbox, &PAPER_SIZES) && !parts.is_empty() {
            return BorderClass::Border("it has the size of a sheet of paper, and contains a shape with holes");
        }
        if has_size(outer.bbox, &SHEET_SIZES) && shapes.len() > 1 {
            return BorderClass::Border("it has the size of a whole sheet");
        }
        let is_dense = shapes.len() > 1 && cover(&shapes) > DOUBTFUL_COVER;
        let doubtful = is_dense || has_size(outer.bbox, &PAPER_SIZES) || cover(&parts) > MIN_PART_COVER;
        if doubtful && alone { BorderClass::Doubtful } else { BorderClass::Plate }
    }
}

/// Whether `inner` is a box with writing in it that stands against the border `outer`, or its title block.
pub(super) fn is_title_box(outer: &Ring, inner: &Ring, texts: &[Point]) -> bool {
    let a = outer.bbox;
    let b = inner.bbox;
    let flush = |ours: f64, theirs: f64| (ours - theirs).abs() <= SAME_CURVE;
    let against =
        flush(a.min.x, b.min.x) || flush(a.max.x, b.max.x) || flush(a.min.y, b.min.y) || flush(a.max.y, b.max.y);
    let adjoins = |&cell: &Rect| cell.intersects(b.grown(SAME_CURVE)) && is_title_cell(a, cell, texts);
    inner.is_upright_rectangle() && is_title_cell(a, b, texts) && (against || outer.cells.iter().any(adjoins))
}

fn is_title_cell(border: Rect, cell: Rect, texts: &[Point]) -> bool {
    let small = cell.width() < MAX_TITLE_SPAN * border.width() && cell.height() < MAX_TITLE_SPAN * border.height();
    small && cell.area() < 0.15 * border.area() && texts.iter().any(|&at| cell.contains(at))
}

fn has_title_block(tree: &Tree, ring: usize, texts: &[Point]) -> bool {
    let outer = &tree.rings[ring];
    outer.is_upright_rectangle()
        && (outer.cells.iter().any(|&cell| is_title_cell(outer.bbox, cell, texts))
            || tree.children[ring].iter().any(|&child| is_title_box(outer, &tree.rings[child], texts)))
}

/// Whether a ring has holes, and is neither a counterbore nor a window with parts nested in it.
fn looks_like_a_part(tree: &Tree, ring: usize) -> bool {
    let holes: Vec<usize> =
        tree.children[ring].iter().copied().filter(|&hole| !tree.rings[hole].broken && !tree.protrudes[hole]).collect();
    let counterbore = holes.len() == 1 && tree.rings[ring].is_circle() && tree.rings[holes[0]].is_circle();
    let window = holes.iter().all(|&hole| !tree.children[hole].is_empty());
    !counterbore && !window
}

fn has_size(bbox: Rect, sizes: &[[f64; 2]]) -> bool {
    let long = bbox.width().max(bbox.height());
    let short = bbox.width().min(bbox.height());
    sizes.iter().any(|size| (size[0] - long).abs() <= 1.0 && (size[1] - short).abs() <= 1.0)
}
