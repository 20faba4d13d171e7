//! Decides what each ring is: an outline, a hole, a mark, or nothing to cut.

use super::border::{Verdict, is_title_box};
use super::edge::{Path, SAME, middle};
use super::ring::Ring;
use super::tree::Tree;
use super::workshop::{Draft, RING_COST, Workshop};
use crate::LOST_PART;
use crate::feature::Side;
use crate::limits::PastLimit;
use crate::settings::Border;
use freenest_geometry::{Point, Rect};
use std::collections::{BTreeMap, HashSet};

/// A chain that lacks no more than this share of its length was surely meant to close.
pub(super) const NEARLY_CLOSED: f64 = 0.1;
/// Parts nested this many deep are more likely to be the passes of a toolpath.
const UNLIKELY_DEPTH: usize = 3;

/// The parts, still without marks, and the rings that bound none.
#[derive(Default)]
pub(super) struct Material {
    pub parts: Vec<Draft>,
    /// Closed curves that go on a part as marks.
    pub spared: Vec<UncutRing>,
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

pub(super) struct Sorter<'a, 'w> {
    pub shop: &'a mut Workshop<'w>,
    pub tree: &'a Tree,
    texts: &'a [Point],
    /// The layers on which something closes with no repair.
    pub cutting_layers: HashSet<usize>,
    /// By ring.
    pub crossers: BTreeMap<usize, Vec<Crossing>>,
    pub waiting: Vec<Candidate>,
    outlines: HashSet<usize>,
    /// The outermost rings that hold others.
    holders: Vec<usize>,
    pub material: Material,
}

impl Workshop<'_> {
    pub fn material(&mut self, tree: &Tree, texts: &[Point]) -> Result<Material, PastLimit> {
        let sound = tree.rings.iter().filter(|ring| !ring.mended);
        let cutting_layers = sound.map(|ring| self.layer_of(ring.path.pen)).collect();
        let mut crossers: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (&(a, b), contact) in tree.contacts.iter().filter(|((a, b), contact)| a != b && contact.elsewhere) {
            crossers.entry(a).or_default().push(Crossing { ring: b, at: contact.at });
            crossers.entry(b).or_default().push(Crossing { ring: a, at: contact.at });
        }
        let waiting = tree.roots.iter().rev().map(|&ring| Candidate { ring, depth: 0 }).collect();
        let holders = tree.roots.iter().copied().filter(|&root| !tree.children[root].is_empty()).collect();
        let mut sorter = Sorter {
            shop: self,
            tree,
            texts,
            cutting_layers,
            crossers,
            waiting,
            outlines: HashSet::new(),
            holders,
            material: Material::default(),
        };
        while let Some(Candidate { ring, depth }) = sorter.waiting.pop() {
            sorter.sort_outer(ring, depth)?;
        }
        Ok(sorter.material)
    }
}

impl Sorter<'_, '_> {
    fn sort_outer(&mut self, index: usize, depth: usize) -> Result<(), PastLimit> {
        let tree = self.tree;
        let ring = &tree.rings[index];
        let children = &tree.children[index];
        if ring.broken {
            self.broken_outline(index, depth);
            return Ok(());
        }
        if children.is_empty() && self.shop.meanings[ring.path.pen].cuts_on(Side::Inside) {
            let layer = &self.shop.sketch.pens[ring.path.pen].style.layer;
            let what = format!("holes that lie in no part are left out (# on layer \"{layer}\")");
            self.shop.report.tally_doubt("stray", &what, 1, ring.start());
            self.material.rejected.push(ring.path.clone());
            return Ok(());
        }
        if depth == 0 {
            self.shop.comparisons.spend(self.texts.len() * (ring.cells.len() + children.len()) / RING_COST)?;
            let alone = self.holders.iter().all(|&holder| holder == index);
            match self.shop.judge(tree, index, alone, self.texts) {
                Verdict::Plate => {}
                Verdict::Doubtful => {
                    let message = "this rectangle is read as a plate, and the shapes in it as holes; if it is a border \
                                   round parts, set border = \"drop\", and if not, border = \"keep\"";
                    self.shop.report.doubt("border-unclear", message, ring.bbox.min);
                }
                Verdict::Border(reason) => {
                    let message =
                        format!("this contour is read as a border, as {reason}; to cut it, set border = \"keep\"");
                    if self.shop.settings.border == Border::Drop {
                        self.shop.report.inform("border-dropped", message, ring.bbox.min);
                    } else {
                        self.shop.report.doubt("border-dropped", message, ring.bbox.min);
                    }
                    self.material.rejected.push(ring.path.clone());
                    for &child in children.iter().rev() {
                        if is_title_box(ring, &tree.rings[child], self.texts) {
                            self.reject_all([child].into_iter().chain(tree.descendants(child)));
                        } else {
                            self.waiting.push(Candidate { ring: child, depth: 0 });
                        }
                    }
                    return Ok(());
                }
            }
        }
        if depth == UNLIKELY_DEPTH {
            let message = "contours lie one within another many deep, and are read as parts and holes by turns; if \
                           they are toolpaths or pockets, choose the part's own curves with `layers`";
            self.shop.report.doubt("deep-nesting", message, ring.start());
        }
        self.note_overlaps(index)?;
        self.add_part(index, depth)
    }

    pub fn reject_all(&mut self, rings: impl IntoIterator<Item = usize>) {
        let whole = rings.into_iter().map(|ring| &self.tree.rings[ring]).filter(|ring| !ring.broken);
        self.material.rejected.extend(whole.map(|ring| ring.path.clone()));
    }

    /// An outline that does not close is no part, and neither are its holes.
    fn broken_outline(&mut self, index: usize, depth: usize) {
        let ring = &self.tree.rings[index];
        let children = &self.tree.children[index];
        let whole = |&inner: &usize| !self.tree.rings[inner].broken;
        let holds_holes =
            children.iter().any(whole) && !children.iter().any(|&child| self.tree.children[child].iter().any(whole));
        let is_part = |&inner: &usize| self.shop.meanings[self.tree.rings[inner].path.pen].cuts_on(Side::Outside);
        // Holes keep clear of their outline, so a shape that it runs along is no hole.
        let is_touched = |&inner: &usize| {
            let inner = &self.tree.rings[inner];
            !inner.broken && inner.probes().into_iter().any(|at| ring.passes_within(at, SAME))
        };
        let holds_parts = children.iter().any(|inner| is_part(inner) || is_touched(inner));
        if holds_parts || (ring.gap_share() > NEARLY_CLOSED && !holds_holes) {
            self.waiting.extend(children.iter().map(|&ring| Candidate { ring, depth }));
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
        for gap in ring.gaps.iter().filter(|gap| gap.length() > self.shop.join_gap || gap.length() == widest) {
            let message = format!("{}; close the gap, or raise `join_gap` above it", fault(gap.length()));
            self.shop.report.doubt(code, message, middle(gap));
        }
        self.material.explained.push(ring.bbox.grown(SAME));
    }

    fn note_overlaps(&mut self, index: usize) -> Result<(), PastLimit> {
        let rings = &self.tree.rings;
        for &Crossing { ring: other, at } in self.crossers.get(&index).into_iter().flatten() {
            if !self.outlines.contains(&other) {
                continue;
            }
            self.shop.comparisons.spend(RING_COST)?;
            let overlaps = |a: usize, b: usize| (f64::MIN_POSITIVE..1.0).contains(&rings[a].share_inside(&rings[b]));
            if overlaps(index, other) || overlaps(other, index) {
                let message = "two outlines overlap, and are read as separate parts; if they are one, merge them";
                self.shop.report.doubt("overlap", message, at);
                break;
            }
        }
        self.outlines.insert(index);
        Ok(())
    }
}
