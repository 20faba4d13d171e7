//! Tells the border of a drawing or a sheet from the outline of a plate.

use super::Workshop;
use super::edge::SAME;
use super::ring::Ring;
use super::tree::Tree;
use crate::{Border, layers};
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
/// A cell of a title block spans less than this share of the border either way. The flange of a tray spans more.
const TITLE_SPAN: f64 = 0.7;
/// Shapes that cover more than this share of a rectangle may be parts in a border as well as windows in a plate.
const DOUBTFUL_COVER: f64 = 0.2;
/// Shapes with holes that cover less than this share are lettering or counterbores.
const LEAST_PART_COVER: f64 = 0.02;

pub(super) enum Verdict {
    Plate,
    /// A plate, though it could be a border.
    Doubtful,
    /// A border, for this reason.
    Border(&'static str),
}

impl Workshop<'_> {
    /// Judges a ring that lies in no part. `alone` says that nothing lies beside or around it.
    pub fn judge(&self, tree: &Tree, ring: usize, alone: bool, texts: &[Point]) -> Verdict {
        let (outer, children) = (&tree.rings[ring], &tree.children[ring]);
        if children.iter().all(|&child| tree.rings[child].broken) {
            return Verdict::Plate;
        }
        match self.options.border {
            Border::Keep => return Verdict::Plate,
            Border::Drop if alone => return Verdict::Border("`border` says so"),
            Border::Drop | Border::Auto => {}
        }
        let layer = self.layer_of(outer.path.style);
        let own_layer = children.iter().all(|&child| self.layer_of(tree.rings[child].path.style) != layer);
        let pen = &self.sketch.pens[outer.path.style];
        if own_layer && pen.guessed && layers::names_a_border(&pen.style.layer) {
            return Verdict::Border("its layer is named as one");
        }
        if !outer.is_upright_rectangle() {
            return Verdict::Plate;
        }
        if has_title_block(tree, ring, texts) {
            return Verdict::Border("it has a title block");
        }
        let is_frame =
            |&child: &usize| tree.rings[child].area > 0.7 * outer.area && has_title_block(tree, child, texts);
        if children.iter().any(is_frame) {
            return Verdict::Border("it surrounds a frame with a title block");
        }
        let cover = |rings: &[usize]| rings.iter().map(|&inner| tree.rings[inner].area).sum::<f64>() / outer.area;
        let parts: Vec<usize> = children.iter().copied().filter(|&child| looks_like_a_part(tree, child)).collect();
        let mostly_parts = parts.len() > 1 && cover(&parts) > LEAST_PART_COVER.max(cover(children) / 2.0);
        if mostly_parts && 3 * parts.len() >= children.len() {
            return Verdict::Border("it is a rectangle round shapes that have holes of their own");
        }
        if is_paper(outer.bbox) && !parts.is_empty() {
            return Verdict::Border("it has the size of a sheet of paper, and holds a shape with holes");
        }
        let shapes: Vec<usize> = children.iter().copied().filter(|&child| !tree.rings[child].is_circle()).collect();
        let crowded = shapes.len() > 1 && cover(&shapes) > DOUBTFUL_COVER;
        if crowded || is_paper(outer.bbox) || cover(&parts) > LEAST_PART_COVER {
            Verdict::Doubtful
        } else {
            Verdict::Plate
        }
    }
}

/// Whether `inner` is a box with writing in it that stands against the border `outer`.
pub(super) fn is_title_box(outer: &Ring, inner: &Ring, texts: &[Point]) -> bool {
    let (a, b) = (outer.bbox, inner.bbox);
    let flush = |ours: f64, theirs: f64| (ours - theirs).abs() <= SAME;
    let against =
        flush(a.min.x, b.min.x) || flush(a.max.x, b.max.x) || flush(a.min.y, b.min.y) || flush(a.max.y, b.max.y);
    against && inner.is_upright_rectangle() && is_title_cell(a, b, texts)
}

fn is_title_cell(border: Rect, cell: Rect, texts: &[Point]) -> bool {
    let small = cell.width() < TITLE_SPAN * border.width() && cell.height() < TITLE_SPAN * border.height();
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
    let holes: Vec<usize> = tree.children[ring].iter().copied().filter(|&hole| !tree.rings[hole].broken).collect();
    let counterbore = holes.len() == 1 && tree.rings[ring].is_circle() && tree.rings[holes[0]].is_circle();
    let window = holes.iter().all(|&hole| !tree.children[hole].is_empty());
    !counterbore && !window
}

fn is_paper(bbox: Rect) -> bool {
    let (long, short) = (bbox.width().max(bbox.height()), bbox.width().min(bbox.height()));
    PAPER_SIZES.iter().any(|size| (size[0] - long).abs() <= 1.0 && (size[1] - short).abs() <= 1.0)
}
