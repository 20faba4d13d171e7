//! Makes a part of an outline and the rings within it.

use super::crossing::Difference;
use super::edge::{SAME, WELD, middle};
use super::material::{Candidate, NEARLY_CLOSED, Sorter, UncutRing};
use super::ring::Ring;
use super::tree::Tree;
use super::workshop::Draft;
use crate::feature::Side;
use crate::limits::PastLimit;
use crate::meaning::Footing;
use freenest_geometry::Shape;
use std::collections::HashSet;

/// Two contours nearer than this all round, in mm, are the two sides of one stroke...
const HAIR: f64 = 0.25;
/// ...unless that is more than this share of their size, as in a drawing read in the wrong units.
const HAIR_SHARE: f64 = 0.02;
/// The widest circle round a hole, in mm, that is read as a counterbore. In a wider one, the inner circle is a part.
const WIDEST_COUNTERBORE: f64 = 20.0;
/// A plain shape that fills more than this share of a hole may be a hole in the floor of a pocket.
const SNUG_ISLAND: f64 = 0.5;

impl Sorter<'_, '_> {
    /// The rings directly within a ring. If it is drawn as a double line, the inner line is skipped.
    fn inside(&mut self, index: usize) -> Vec<usize> {
        let outer = &self.tree.rings[index];
        let mut inside = self.tree.children[index].clone();
        let hair = HAIR.min(HAIR_SHARE * outer.area.sqrt());
        // Corners stand further apart than sides.
        let is_twin = |inner: &Ring| !inner.broken && inner.follows(outer, hair) && outer.follows(inner, 2.0 * hair);
        if let Some(k) = inside
            .iter()
            .position(|&child| 2.0 * self.tree.rings[child].area > outer.area && is_twin(&self.tree.rings[child]))
        {
            let twin = inside.remove(k);
            let what = "contours are drawn double, a hair apart (#); the outer of each pair is used";
            self.shop.report.tally("doubled-contour", what, 1, outer.start());
            inside.extend(&self.tree.children[twin]);
        }
        inside
    }

    /// The through holes of the part that `outline` bounds. Rings within them become candidates for other parts.
    fn holes(&mut self, outline: usize, depth: usize) -> Vec<usize> {
        let tree = self.tree;
        let mut holes = Vec::new();
        let mut candidates = self.inside(outline);
        let outline_layer = self.shop.layer_of(tree.rings[outline].path.pen);
        candidates.reverse();
        while let Some(index) = candidates.pop() {
            let ring = &tree.rings[index];
            let layer = self.shop.layer_of(tree.rings[index].path.pen);
            let along_the_edge = !tree.protrudes[index] && tree.contact(outline, index).is_some_and(|at| at.elsewhere);
            let unsure = layer != outline_layer && self.shop.meanings[ring.path.pen].footing == Footing::Hint;
            let is_mark = unsure && (along_the_edge || !self.cutting_layers.contains(&layer));
            if ring.broken && !is_mark && ring.gap_share() <= NEARLY_CLOSED {
                self.report_gaps("open-hole", ring, |gap| {
                    format!("a contour in a part is open by {gap:.3} mm, so it is a mark and no hole")
                });
                self.reject_all(tree.descendants(index));
            } else if ring.broken {
                candidates.extend(&tree.children[index]);
            } else if is_mark {
                let message = "a shape on another layer, closed only by a repair or lying along the part's edge, is \
                               kept as a mark; to cut it, name its layer in `cut_layers`";
                self.shop.report.doubt("kept-as-mark", message, ring.start());
                let reason = "it closes only by a repair, or lies along the edge";
                self.material.spared.push(UncutRing { path: ring.path.clone(), reason });
                candidates.extend(&tree.children[index]);
            } else if self.is_inner_part(index) {
                let message = "a contour on a layer for outsides lies within a part: it is a part too, and leaves a \
                               hole of its own shape; if it is only a hole, move it to another layer";
                self.shop.report.doubt("part-in-part", message, ring.start());
                holes.push(index);
                self.waiting.push(Candidate { ring: index, depth: depth + 1 });
            } else if let Some(bore) = counterbored(tree, index) {
                let what =
                    "circles round smaller ones are read as counterbores (#): the inner is the hole, the outer a mark";
                self.shop.report.tally_doubt("counterbore", what, 1, ring.bbox.center());
                let reason = "it is a circle round a hole, and has no depth";
                self.material.spared.push(UncutRing { path: ring.path.clone(), reason });
                holes.push(bore);
            } else {
                holes.push(index);
                for inner in self.inside(index) {
                    if depth == 0 && tree.children[inner].is_empty() && tree.rings[inner].area > SNUG_ISLAND * ring.area
                    {
                        let message = "a contour that nearly fills a hole is read as a part; if the one round it is a \
                                       pocket, put that on a layer of its own and name it in `mark_layers`";
                        self.shop.report.doubt("island", message, tree.rings[inner].start());
                    }
                    if tree.protrudes[inner] {
                        candidates.push(inner)
                    } else {
                        self.waiting.push(Candidate { ring: inner, depth: depth + 1 })
                    }
                }
            }
        }
        holes
    }

    /// Whether a ring in a part's material is a part itself. Where no layer is for insides, plain shapes are holes.
    fn is_inner_part(&self, index: usize) -> bool {
        let ring = &self.tree.rings[index];
        let meanings = self.shop.meanings;
        let is_plain = self.tree.children[index].is_empty();
        meanings[ring.path.pen].cuts_on(Side::Outside)
            && !self.tree.protrudes[index]
            && (!is_plain || meanings.iter().any(|meaning| meaning.cuts_on(Side::Inside)))
    }

    pub fn add_part(&mut self, index: usize, depth: usize) -> Result<(), PastLimit> {
        let rings = &self.tree.rings;
        let holes = self.holes(index, depth);
        for gap in holes.iter().chain([&index]).flat_map(|&ring| &rings[ring].gaps).filter(|gap| gap.length() > WELD) {
            self.shop.report.inform("gap-closed", format!("a gap of {:.3} mm was closed", gap.length()), middle(gap));
        }
        let members: HashSet<usize> = holes.iter().copied().chain([index]).collect();
        let mut clear = Vec::new();
        let mut crossing = Vec::new();
        for &hole in &holes {
            let in_this_part =
                self.crossers.get(&hole).into_iter().flatten().filter(|other| members.contains(&other.ring));
            let Some(other) = in_this_part.min_by_key(|other| other.ring) else {
                clear.push(&rings[hole]);
                continue;
            };
            if other.ring == index || other.ring < hole {
                let message = "a hole crosses the outline or another hole, and they are cut as one shape";
                self.shop.report.doubt("contours-merged", message, other.at);
            }
            crossing.push(&rings[hole]);
        }
        let difference =
            if crossing.is_empty() { Difference::default() } else { self.shop.carve(&rings[index], &crossing)? };
        let outline = difference.outlines.iter().max_by(|a, b| a.area.total_cmp(&b.area)).unwrap_or(&rings[index]);
        clear.extend(&difference.holes);
        for piece in difference.outlines.iter().filter(|piece| !std::ptr::eq(*piece, outline)) {
            self.shop.comparisons.spend(clear.len())?;
            let message = "holes that cross cut this piece off its part, and it is left out";
            self.shop.report.doubt("piece-severed", message, piece.start());
            let lost = clear
                .extract_if(.., |hole| hole.area < piece.area && piece.contains(middle(&hole.path.contour.segment(0))));
            self.material.rejected.extend(lost.chain([piece]).map(|ring| ring.path.clone()));
        }
        let paths = || [outline].into_iter().chain(clear.iter().copied()).map(|ring| &ring.path);
        self.material.parts.push(Draft {
            shape: Shape {
                outer: outline.path.contour.clone(),
                holes: paths().skip(1).map(|path| path.contour.reversed()).collect(),
            },
            pens: paths().map(|path| path.pen).collect(),
            marks: Vec::new(),
            fit_error: paths().map(|path| path.error).fold(0.0, f64::max),
        });
        Ok(())
    }
}

/// The hole in the middle of a ring that is the edge of a counterbore or countersink.
fn counterbored(tree: &Tree, index: usize) -> Option<usize> {
    let outer = &tree.rings[index];
    let [bore] = tree.children[index][..] else { return None };
    let concentric = outer.bbox.center().distance(tree.rings[bore].bbox.center()) <= SAME;
    let round = outer.is_circle()
        && tree.rings[bore].is_circle()
        && outer.bbox.width() - tree.rings[bore].bbox.width() > 2.0 * HAIR;
    (concentric && round && outer.bbox.width() <= WIDEST_COUNTERBORE && tree.children[bore].is_empty()).then_some(bore)
}
