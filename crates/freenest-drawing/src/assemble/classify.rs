//! Decides what each ring is: an outline, a hole, a mark, or nothing to cut.

use super::assembler::{AssembledPart, Assembler, RING_COST};
use super::border::{BorderClass, is_title_box};
use super::edge::{Path, SAME_CURVE, midpoint};
use super::ring::Ring;
use super::tree::Tree;
use crate::LOST_PART;
use crate::feature::Side;
use crate::limits::PastLimit;
use crate::settings::Border;
use freenest_geometry::{Point, Rect};
use std::collections::{BTreeMap, HashSet};

/// A chain that lacks no more than this share of its length was surely meant to close.
pub(super) const MAX_OPEN_SHARE: f64 = 0.1;
/// Parts nested this many deep are more likely to be the passes of a toolpath.
const SUSPECT_NESTING_DEPTH: usize = 3;

/// The parts, still without marks, and the rings that bound none.
#[derive(Default)]
pub(super) struct Classified {
    pub parts: Vec<AssembledPart>,
    /// Closed curves that go on a part as marks.
    pub uncut: Vec<UncutRing>,
    /// Closed curves that a warning has already covered.
    pub rejected: Vec<Path>,
    /// Where open paths are covered by a warning too.
    pub explained: Vec<Rect>,
}

/// A ring whose pen cuts, but that is kept as a mark.
pub(super) struct UncutRing {
    pub path: Path,
    pub reason: &'static str,
}

/// A ring that lies in no part's material, and so may be an outline.
pub(super) struct Candidate {
    pub ring: usize,
    /// The number of parts that it is nested in.
    pub depth: usize,
}

/// Another ring that meets a ring in more than one place.
pub(super) struct Crossing {
    pub ring: usize,
    pub at: Point,
}

pub(super) struct Classifier<'a, 'w> {
    pub assembler: &'a mut Assembler<'w>,
    pub tree: &'a Tree,
    texts: &'a [Point],
    /// The layers on which something closes with no repair.
    pub cutting_layers: HashSet<usize>,
    /// By ring.
    pub crossings: BTreeMap<usize, Vec<Crossing>>,
    pub pending: Vec<Candidate>,
    outlines: HashSet<usize>,
    /// The outermost rings that hold others.
    containers: Vec<usize>,
    pub classified: Classified,
}

impl Assembler<'_> {
    pub fn classify_rings(&mut self, tree: &Tree, texts: &[Point]) -> Result<Classified, PastLimit> {
        let unrepaired = tree.rings.iter().filter(|ring| !ring.repaired);
        let cutting_layers = unrepaired.map(|ring| self.layer_of(ring.path.pen)).collect();
        let mut crossings: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (&(a, b), contact) in tree.contacts.iter().filter(|((a, b), contact)| a != b && contact.elsewhere) {
            crossings.entry(a).or_default().push(Crossing { ring: b, at: contact.at });
            crossings.entry(b).or_default().push(Crossing { ring: a, at: contact.at });
        }
        let pending = tree.roots.iter().rev().map(|&ring| Candidate { ring, depth: 0 }).collect();
        let containers = tree.roots.iter().copied().filter(|&root| !tree.children[root].is_empty()).collect();
        let mut classifier = Classifier {
            assembler: self,
            tree,
            texts,
            cutting_layers,
            crossings,
            pending,
            outlines: HashSet::new(),
            containers,
            classified: Classified::default(),
        };
        while let Some(Candidate { ring, depth }) = classifier.pending.pop() {
            classifier.classify_candidate(ring, depth)?;
        }
        Ok(classifier.classified)
    }
}

impl Classifier<'_, '_> {
    fn classify_candidate(&mut self, index: usize, depth: usize) -> Result<(), PastLimit> {
        let tree = self.tree;
        let ring = &tree.rings[index];
        let children = &tree.children[index];
        if ring.broken {
            self.broken_outline(index, depth);
            return Ok(());
        }
        if children.is_empty() && self.assembler.meanings[ring.path.pen].cuts_on(Side::Inside) {
            let layer = &self.assembler.sketch.pens[ring.path.pen].style.layer;
            let what = format!("holes outside every part are left out (# on layer \"{layer}\")");
            self.assembler.report.tally_doubt("stray", &what, 1, ring.start());
            self.classified.rejected.push(ring.path.clone());
            return Ok(());
        }
        if depth == 0 {
            self.assembler.comparisons.spend(self.texts.len() * (ring.cells.len() + children.len()) / RING_COST)?;
            let alone = self.containers.iter().all(|&container| container == index);
            match self.assembler.classify_border(tree, index, alone, self.texts) {
                BorderClass::Plate => {}
                BorderClass::Doubtful => {
                    let message = "this rectangle is read as a plate, and the shapes in it as holes; if it is a \
                                   border around parts, set border = \"drop\", and if not, border = \"keep\"";
                    self.assembler.report.doubt("border-unclear", message, ring.bbox.min);
                }
                BorderClass::Border(reason) => {
                    let message = format!(
                        "this contour is read as a border and is not cut, because {reason}; to cut it, \
                         set border = \"keep\""
                    );
                    if self.assembler.settings.border == Border::Drop {
                        self.assembler.report.inform("border-dropped", message, ring.bbox.min);
                    } else {
                        self.assembler.report.doubt("border-dropped", message, ring.bbox.min);
                    }
                    self.classified.rejected.push(ring.path.clone());
                    for &child in children.iter().rev() {
                        if is_title_box(ring, &tree.rings[child], self.texts) {
                            self.reject_all([child].into_iter().chain(tree.descendants(child)));
                        } else {
                            self.pending.push(Candidate { ring: child, depth: 0 });
                        }
                    }
                    return Ok(());
                }
            }
        }
        if depth == SUSPECT_NESTING_DEPTH {
            let message = "contours are nested many levels deep, and are read alternately as parts and holes; if they \
                           are toolpaths or pockets, choose the part's own curves with `layers`";
            self.assembler.report.doubt("deep-nesting", message, ring.start());
        }
        self.report_overlaps(index)?;
        self.add_part(index, depth)
    }

    pub fn reject_all(&mut self, rings: impl IntoIterator<Item = usize>) {
        let whole = rings.into_iter().map(|ring| &self.tree.rings[ring]).filter(|ring| !ring.broken);
        self.classified.rejected.extend(whole.map(|ring| ring.path.clone()));
    }

    /// An outline that does not close is no part, and neither are its holes.
    fn broken_outline(&mut self, index: usize, depth: usize) {
        let ring = &self.tree.rings[index];
        let children = &self.tree.children[index];
        let whole = |&inner: &usize| !self.tree.rings[inner].broken;
        let holds_holes =
            children.iter().any(whole) && !children.iter().any(|&child| self.tree.children[child].iter().any(whole));
        let is_part = |&inner: &usize| self.assembler.meanings[self.tree.rings[inner].path.pen].cuts_on(Side::Outside);
        // Holes keep clear of their outline, so a shape that it runs along is no hole.
        let is_touched = |&inner: &usize| {
            let inner = &self.tree.rings[inner];
            !inner.broken && inner.sample_points().into_iter().any(|at| ring.passes_within(at, SAME_CURVE))
        };
        let holds_parts = children.iter().any(|inner| is_part(inner) || is_touched(inner));
        if holds_parts || (ring.gap_share() > MAX_OPEN_SHARE && !holds_holes) {
            self.pending.extend(children.iter().map(|&ring| Candidate { ring, depth }));
            return;
        }
        let within = self.tree.descendants(index);
        let lost = match within.iter().filter(|inner| whole(inner)).count() {
            0 => "no part is made of it".to_owned(),
            count => format!("neither it nor the closed contours in it ({count}) are cut"),
        };
        self.report_gaps(LOST_PART, ring, |gap| format!("an outline is open by {gap:.3} mm, so {lost}"));
        self.reject_all(within);
    }

    pub fn report_gaps(&mut self, code: &'static str, ring: &Ring, fault: impl Fn(f64) -> String) {
        let widest = ring.gaps.iter().map(|gap| gap.length()).fold(0.0, f64::max);
        for gap in ring.gaps.iter().filter(|gap| gap.length() > self.assembler.join_gap || gap.length() == widest) {
            let message = format!("{}; close the gap, or raise `join_gap` above it", fault(gap.length()));
            self.assembler.report.doubt(code, message, midpoint(gap));
        }
        self.classified.explained.push(ring.bbox.grown(SAME_CURVE));
    }

    fn report_overlaps(&mut self, index: usize) -> Result<(), PastLimit> {
        let rings = &self.tree.rings;
        for &Crossing { ring: other, at } in self.crossings.get(&index).into_iter().flatten() {
            if !self.outlines.contains(&other) {
                continue;
            }
            self.assembler.comparisons.spend(RING_COST)?;
            let overlaps = |a: usize, b: usize| (f64::MIN_POSITIVE..1.0).contains(&rings[a].share_inside(&rings[b]));
            if overlaps(index, other) || overlaps(other, index) {
                let message = "two outlines overlap, and are read as separate parts; if they are one, merge them";
                self.assembler.report.doubt("overlap", message, at);
                break;
            }
        }
        self.outlines.insert(index);
        Ok(())
    }
}
