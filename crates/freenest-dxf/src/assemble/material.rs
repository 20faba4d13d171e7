//! Decides what each ring is: an outline, a hole, a mark, or nothing to cut.

use super::border::{Verdict, is_title_box};
use super::edge::{Path, SAME, middle};
use super::ring::Ring;
use super::tree::Tree;
use super::{RING_COST, Workshop};
use crate::ImportError;
use freenest_geometry::{Part, Point, Rect, Shape};
use std::collections::{BTreeMap, HashSet};

/// Two contours nearer than this all round, in mm, are the two sides of one stroke...
const HAIR: f64 = 0.25;
/// ...unless that is more than this share of their size, as in a drawing read in the wrong units.
const HAIR_SHARE: f64 = 0.02;
/// A chain that lacks no more than this share of its length was surely meant to close.
const NEARLY_CLOSED: f64 = 0.1;
/// Parts nested this many deep are more likely to be the passes of a toolpath.
const UNLIKELY_DEPTH: usize = 3;

/// The parts, still without marks, and the rings that bound none.
#[derive(Default)]
pub(super) struct Material {
    pub parts: Vec<Part>,
    /// Closed curves that go on a part as marks.
    pub marks: Vec<Path>,
    /// Closed curves that a warning has already covered.
    pub rejected: Vec<Path>,
    /// Where open paths are covered by a warning too.
    pub explained: Vec<Rect>,
}

struct Sorter<'a, 'w> {
    shop: &'a mut Workshop<'w>,
    tree: &'a Tree,
    texts: &'a [Point],
    /// The layers on which something closes with no repair.
    cutting_layers: HashSet<usize>,
    /// For each ring, those that meet it in more than one place.
    crossers: BTreeMap<usize, Vec<(usize, Point)>>,
    /// Rings in no part's material, each with the number of parts that it is nested in.
    waiting: Vec<(usize, usize)>,
    outlines: HashSet<usize>,
    material: Material,
}

impl Workshop<'_> {
    pub fn material(&mut self, tree: &Tree, texts: &[Point]) -> Result<Material, ImportError> {
        let sound = tree.rings.iter().filter(|ring| !ring.mended);
        let cutting_layers = sound.map(|ring| self.layer_of(ring.path.style)).collect();
        let mut crossers: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (&(a, b), contact) in tree.contacts.iter().filter(|((a, b), contact)| a != b && contact.elsewhere) {
            crossers.entry(a).or_default().push((b, contact.at));
            crossers.entry(b).or_default().push((a, contact.at));
        }
        let waiting = tree.roots.iter().rev().map(|&root| (root, 0)).collect();
        let (outlines, material) = Default::default();
        let mut sorter = Sorter { shop: self, tree, texts, cutting_layers, crossers, waiting, outlines, material };
        while let Some((ring, depth)) = sorter.waiting.pop() {
            sorter.sort_outer(ring, depth)?;
        }
        Ok(sorter.material)
    }
}

impl Sorter<'_, '_> {
    fn sort_outer(&mut self, index: usize, depth: usize) -> Result<(), ImportError> {
        let tree = self.tree;
        let (ring, children) = (&tree.rings[index], &tree.children[index]);
        if ring.broken {
            self.broken_outline(index, depth);
            return Ok(());
        }
        if depth == 0 {
            self.shop.comparisons.spend(self.texts.len() * ring.cells.len() / RING_COST)?;
            let alone = tree.roots.iter().all(|&root| root == index || tree.children[root].is_empty());
            match self.shop.judge(tree, index, alone, self.texts) {
                Verdict::Plate => {}
                Verdict::Doubtful => {
                    let message = "this rectangle is read as a plate, and the shapes in it as holes; if it is a border \
                                   round parts, set border = \"drop\", and if not, border = \"keep\"";
                    self.shop.report.warn("border-unclear", message, ring.bbox.min);
                }
                Verdict::Border(reason) => {
                    let message =
                        format!("this contour is read as a border, as {reason}; to cut it, set border = \"keep\"");
                    self.shop.report.warn("border-dropped", message, ring.bbox.min);
                    self.material.rejected.push(ring.path.clone());
                    for &child in children.iter().rev() {
                        match is_title_box(ring, &tree.rings[child], self.texts) {
                            true => self.reject_all([child].into_iter().chain(tree.descendants(child))),
                            false => self.waiting.push((child, 0)),
                        }
                    }
                    return Ok(());
                }
            }
        }
        if depth == UNLIKELY_DEPTH {
            let message = "contours lie one within another many deep, and are read as parts and holes by turns; if \
                           they are toolpaths or pockets, choose the part's own curves with `layers`";
            self.shop.report.warn("deep-nesting", message, ring.start());
        }
        self.note_overlaps(index)?;
        self.add_part(index, depth)
    }

    fn reject_all(&mut self, rings: impl IntoIterator<Item = usize>) {
        let whole = rings.into_iter().map(|ring| &self.tree.rings[ring]).filter(|ring| !ring.broken);
        self.material.rejected.extend(whole.map(|ring| ring.path.clone()));
    }

    /// An outline that does not close is no part, and neither are its holes.
    fn broken_outline(&mut self, index: usize, depth: usize) {
        let (ring, children) = (&self.tree.rings[index], &self.tree.children[index]);
        let whole = |&inner: &usize| !self.tree.rings[inner].broken;
        let holds_holes =
            children.iter().any(whole) && !children.iter().any(|&child| self.tree.children[child].iter().any(whole));
        if ring.gap_share() > NEARLY_CLOSED && !holds_holes {
            self.waiting.extend(children.iter().map(|&child| (child, depth)));
            return;
        }
        let within = self.tree.descendants(index);
        let lost = match within.iter().filter(|inner| whole(inner)).count() {
            0 => "no part is made of it".to_owned(),
            count => format!("neither it nor the closed contours in it ({count}) are cut"),
        };
        self.report_gaps("open-outline", ring, |gap| format!("an outline is open by {gap:.3} mm, so {lost}"));
        self.reject_all(within);
    }

    fn report_gaps(&mut self, code: &'static str, ring: &Ring, fault: impl Fn(f64) -> String) {
        let widest = ring.gaps.iter().map(|gap| gap.length()).fold(0.0, f64::max);
        for gap in ring.gaps.iter().filter(|gap| gap.length() > self.shop.join_gap || gap.length() == widest) {
            let message = format!("{}; close the gap, or raise `join_gap` above it", fault(gap.length()));
            self.shop.report.warn(code, message, middle(gap));
        }
        self.material.explained.push(ring.bbox.grown(SAME));
    }

    fn note_overlaps(&mut self, index: usize) -> Result<(), ImportError> {
        let rings = &self.tree.rings;
        for &(other, at) in
            self.crossers.get(&index).into_iter().flatten().filter(|found| self.outlines.contains(&found.0))
        {
            self.shop.comparisons.spend(RING_COST)?;
            let overlaps = |a: usize, b: usize| (f64::MIN_POSITIVE..1.0).contains(&rings[a].share_inside(&rings[b]));
            if overlaps(index, other) || overlaps(other, index) {
                let message = "two outlines overlap, and are read as separate parts; if they are one, merge them";
                self.shop.report.warn("overlap", message, at);
                break;
            }
        }
        self.outlines.insert(index);
        Ok(())
    }

    /// What lies directly in a ring, looking past a twin that follows it a hair away.
    fn inside(&mut self, index: usize) -> Vec<usize> {
        let (outer, mut inside) = (&self.tree.rings[index], self.tree.children[index].clone());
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

    /// The rings that go through the part that `outline` bounds. What lies in them joins the waiting list.
    fn holes(&mut self, outline: usize, depth: usize) -> Vec<usize> {
        let (tree, mut holes, mut candidates) = (self.tree, Vec::new(), self.inside(outline));
        let outline_layer = self.shop.layer_of(tree.rings[outline].path.style);
        candidates.reverse();
        while let Some(index) = candidates.pop() {
            let (ring, layer) = (&tree.rings[index], self.shop.layer_of(tree.rings[index].path.style));
            let along_the_edge = !tree.protrudes[index] && tree.contact(outline, index).is_some_and(|at| at.elsewhere);
            let unsure = layer != outline_layer && self.shop.sketch.pens[ring.path.style].guessed;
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
                self.shop.report.warn("kept-as-mark", message, ring.start());
                self.material.marks.push(ring.path.clone());
                candidates.extend(&tree.children[index]);
            } else {
                holes.push(index);
                for inner in self.inside(index) {
                    if tree.protrudes[inner] { candidates.push(inner) } else { self.waiting.push((inner, depth + 1)) }
                }
            }
        }
        holes
    }

    fn add_part(&mut self, index: usize, depth: usize) -> Result<(), ImportError> {
        let (rings, holes) = (&self.tree.rings, self.holes(index, depth));
        for gap in holes
            .iter()
            .chain([&index])
            .flat_map(|&ring| &rings[ring].gaps)
            .filter(|gap| gap.length() > super::edge::WELD)
        {
            self.shop.report.warn("gap-closed", format!("a gap of {:.3} mm was closed", gap.length()), middle(gap));
        }
        let members: HashSet<usize> = holes.iter().copied().chain([index]).collect();
        let (mut clear, mut crossing) = (Vec::new(), Vec::new());
        for &hole in &holes {
            match self
                .crossers
                .get(&hole)
                .into_iter()
                .flatten()
                .filter(|found| members.contains(&found.0))
                .min_by_key(|found| found.0)
            {
                None => clear.push(&rings[hole]),
                Some(&(other, at)) => {
                    if other == index || other < hole {
                        let message = "a hole crosses the outline or another hole, and they are cut as one shape";
                        self.shop.report.warn("contours-merged", message, at);
                    }
                    crossing.push(&rings[hole]);
                }
            }
        }
        let carved = if crossing.is_empty() { Vec::new() } else { self.shop.carve(&rings[index], &crossing)? };
        let pieces = carved.iter().filter(|(_, solid)| *solid).map(|(piece, _)| piece);
        let outline = pieces.clone().max_by(|a, b| a.area.total_cmp(&b.area)).unwrap_or(&rings[index]);
        let severed: Vec<&Ring> = pieces.filter(|piece| !std::ptr::eq(*piece, outline)).collect();
        clear.extend(carved.iter().filter(|(_, solid)| !solid).map(|(hole, _)| hole));
        for piece in &severed {
            self.shop.comparisons.spend(clear.len())?;
            let message = "holes that cross cut this piece off its part, and it is left out";
            self.shop.report.warn("piece-severed", message, piece.start());
            let lost = clear
                .extract_if(.., |hole| hole.area < piece.area && piece.contains(middle(&hole.path.contour.segment(0))));
            self.material.rejected.extend(lost.chain([*piece]).map(|ring| ring.path.clone()));
        }
        let paths = || [outline].into_iter().chain(clear.iter().copied()).map(|ring| &ring.path);
        self.material.parts.push(Part {
            shape: Shape {
                outer: outline.path.contour.clone(),
                holes: paths().skip(1).map(|path| path.contour.reversed()).collect(),
            },
            styles: paths().map(|path| self.shop.sketch.pens[path.style].style.clone()).collect(),
            marks: Vec::new(),
            fit_error: paths().map(|path| path.error).fold(0.0, f64::max),
        });
        Ok(())
    }
}
