//! Makes a part of an outline and the rings within it.

use super::assembler::AssembledPart;
use super::classify::{Candidate, Classifier, MAX_OPEN_SHARE, UncutRing};
use super::crossing::Difference;
use super::edge::{SAME_CURVE, WELD_TOLERANCE, midpoint};
use super::ring::Ring;
use super::tree::Tree;
use crate::feature::Side;
use crate::limits::PastLimit;
use crate::meaning::Certainty;
use freenest_geometry::Shape;
use std::collections::HashSet;

/// Two contours nearer than this all round, in mm, are the two sides of one stroke...
const DOUBLE_LINE_GAP: f64 = 0.25;
/// ...unless that is more than this share of their size, as in a drawing read in the wrong units.
const DOUBLE_LINE_SHARE: f64 = 0.02;
/// The widest circle round a hole, in mm, that is read as a counterbore. In a wider one, the inner circle is a part.
const MAX_COUNTERBORE: f64 = 20.0;
/// A plain shape that fills more than this share of a hole may be a hole in the floor of a pocket.
const MAX_ISLAND_SHARE: f64 = 0.5;

impl Classifier<'_, '_> {
    /// The rings directly within a ring. If it is drawn as a double line, the inner line is skipped.
    fn inside(&mut self, index: usize) -> Vec<usize> {
        let outer = &self.tree.rings[index];
        let mut inside = self.tree.children[index].clone();
        let max_gap = DOUBLE_LINE_GAP.min(DOUBLE_LINE_SHARE * outer.area.sqrt());
        // Corners stand further apart than sides.
        let is_double =
            |inner: &Ring| !inner.broken && inner.follows(outer, max_gap) && outer.follows(inner, 2.0 * max_gap);
        if let Some(k) = inside
            .iter()
            .position(|&child| 2.0 * self.tree.rings[child].area > outer.area && is_double(&self.tree.rings[child]))
        {
            let copy = inside.remove(k);
            let what = "contours are drawn as two lines very close together (#); the outer of each pair is used";
            self.assembler.report.tally("doubled-contour", what, 1, outer.start());
            inside.extend(&self.tree.children[copy]);
        }
        inside
    }

    /// The through holes of the part that `outline` bounds. Rings within them become candidates for other parts.
    fn holes(&mut self, outline: usize, depth: usize) -> Vec<usize> {
        let tree = self.tree;
        let mut holes = Vec::new();
        let mut candidates = self.inside(outline);
        let outline_layer = self.assembler.layer_of(tree.rings[outline].path.pen);
        candidates.reverse();
        while let Some(index) = candidates.pop() {
            let ring = &tree.rings[index];
            let layer = self.assembler.layer_of(tree.rings[index].path.pen);
            let along_the_edge = !tree.protrudes[index] && tree.contact(outline, index).is_some_and(|at| at.elsewhere);
            let unsure = layer != outline_layer && self.assembler.meanings[ring.path.pen].certainty == Certainty::Hint;
            let is_mark = unsure && (along_the_edge || !self.cutting_layers.contains(&layer));
            if ring.broken && !is_mark && ring.gap_share() <= MAX_OPEN_SHARE {
                self.report_gaps("open-hole", ring, |gap| {
                    format!("a contour inside a part is open by {gap:.3} mm, so it is not cut as a hole")
                });
                self.reject_all(tree.descendants(index));
            } else if ring.broken {
                candidates.extend(&tree.children[index]);
            } else if is_mark {
                let message = "a shape on a different layer from the outline is not cut, because it needed repair to \
                               close or lies along the part's edge; to cut it, name its layer in `cut_layers`";
                self.assembler.report.doubt("kept-as-mark", message, ring.start());
                let reason = "it closes only by a repair, or lies along the edge";
                self.classified.uncut.push(UncutRing { path: ring.path.clone(), reason });
                candidates.extend(&tree.children[index]);
            } else if self.is_inner_part(index) {
                let message = "a contour on a layer for outside cuts lies inside a part, so it is read as both a hole \
                               and a separate part; if it is only a hole, move it to another layer";
                self.assembler.report.doubt("part-in-part", message, ring.start());
                holes.push(index);
                self.pending.push(Candidate { ring: index, depth: depth + 1 });
            } else if let Some(bore) = counterbore_hole(tree, index) {
                let what = "concentric circles are read as counterbores (#): the inner is cut as a hole, and the \
                            outer is not machined";
                self.assembler.report.tally_doubt("counterbore", what, 1, ring.bbox.center());
                let reason = "it is a circle round a hole, and has no depth";
                self.classified.uncut.push(UncutRing { path: ring.path.clone(), reason });
                holes.push(bore);
            } else {
                holes.push(index);
                for inner in self.inside(index) {
                    if depth == 0
                        && tree.children[inner].is_empty()
                        && tree.rings[inner].area > MAX_ISLAND_SHARE * ring.area
                    {
                        let message = "a contour that nearly fills a hole is read as a part; if the contour around it \
                                       is a pocket, put that on a layer of its own and name it in `mark_layers`";
                        self.assembler.report.doubt("island", message, tree.rings[inner].start());
                    }
                    if tree.protrudes[inner] {
                        candidates.push(inner)
                    } else {
                        self.pending.push(Candidate { ring: inner, depth: depth + 1 })
                    }
                }
            }
        }
        holes
    }

    /// Whether a ring in a part's material is a part itself. Where no layer is for insides, plain shapes are holes.
    fn is_inner_part(&self, index: usize) -> bool {
        let ring = &self.tree.rings[index];
        let meanings = self.assembler.meanings;
        let is_plain = self.tree.children[index].is_empty();
        meanings[ring.path.pen].cuts_on(Side::Outside)
            && !self.tree.protrudes[index]
            && (!is_plain || meanings.iter().any(|meaning| meaning.cuts_on(Side::Inside)))
    }

    pub fn add_part(&mut self, index: usize, depth: usize) -> Result<(), PastLimit> {
        let rings = &self.tree.rings;
        let holes = self.holes(index, depth);
        for gap in
            holes.iter().chain([&index]).flat_map(|&ring| &rings[ring].gaps).filter(|gap| gap.length() > WELD_TOLERANCE)
        {
            self.assembler.report.inform(
                "gap-closed",
                format!("a gap of {:.3} mm was closed", gap.length()),
                midpoint(gap),
            );
        }
        let members: HashSet<usize> = holes.iter().copied().chain([index]).collect();
        let mut clear = Vec::new();
        let mut crossing = Vec::new();
        for &hole in &holes {
            let in_this_part =
                self.crossings.get(&hole).into_iter().flatten().filter(|other| members.contains(&other.ring));
            let Some(other) = in_this_part.min_by_key(|other| other.ring) else {
                clear.push(&rings[hole]);
                continue;
            };
            if other.ring == index || other.ring < hole {
                let message = "a hole crosses the outline or another hole, and they are cut as one shape";
                self.assembler.report.doubt("contours-merged", message, other.at);
            }
            crossing.push(&rings[hole]);
        }
        let difference = if crossing.is_empty() {
            Difference::default()
        } else {
            self.assembler.subtract_holes(&rings[index], &crossing)?
        };
        let outline = difference.outlines.iter().max_by(|a, b| a.area.total_cmp(&b.area)).unwrap_or(&rings[index]);
        clear.extend(&difference.holes);
        for piece in difference.outlines.iter().filter(|piece| !std::ptr::eq(*piece, outline)) {
            self.assembler.comparisons.spend(clear.len())?;
            let message = "overlapping holes cut this piece off its part, so the piece is left out";
            self.assembler.report.doubt("piece-severed", message, piece.start());
            let lost = clear.extract_if(.., |hole| {
                hole.area < piece.area && piece.contains(midpoint(&hole.path.contour.segment(0)))
            });
            self.classified.rejected.extend(lost.chain([piece]).map(|ring| ring.path.clone()));
        }
        let paths = || [outline].into_iter().chain(clear.iter().copied()).map(|ring| &ring.path);
        self.classified.parts.push(AssembledPart {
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
fn counterbore_hole(tree: &Tree, index: usize) -> Option<usize> {
    let outer = &tree.rings[index];
    let [bore] = tree.children[index][..] else { return None };
    let concentric = outer.bbox.center().distance(tree.rings[bore].bbox.center()) <= SAME_CURVE;
    let round = outer.is_circle()
        && tree.rings[bore].is_circle()
        && outer.bbox.width() - tree.rings[bore].bbox.width() > 2.0 * DOUBLE_LINE_GAP;
    (concentric && round && outer.bbox.width() <= MAX_COUNTERBORE && tree.children[bore].is_empty()).then_some(bore)
}
