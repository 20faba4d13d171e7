//! From unordered curves to parts.
//!
//! `chaining` joins curves into rings (closed contours), with `repair` for those that nearly meet. `shared_edges`
//! separates parts that share a line, and `crossing` resolves rings that meet. `tree` finds which ring lies in which,
//! `classify` and `holes` make parts of them, and `marks` assigns all that is left to those parts.

mod assembler;
mod border;
mod chaining;
mod classify;
mod crossing;
mod edge;
mod faces;
mod graph;
mod hatches;
mod holes;
mod loose_holes;
mod marks;
mod repair;
mod ring;
mod shared_edges;
mod tree;

use crate::feature::Kind;
use crate::limits::{Budget, PastLimit};
use crate::meaning::{Meaning, Role};
use crate::report::Report;
use crate::settings::Settings;
use crate::sketch::{Lettering, Sketch, Stroke};
pub(crate) use assembler::{AssembledPart, Assembly, DrawnMark, PartMark};
use assembler::{Assembler, JOIN_GAP};
use edge::Path;
use freenest_geometry::{Point, Rect};
use std::collections::BTreeMap;

/// In a small drawing, which may be in the wrong units, the default is this share of its diagonal.
const JOIN_SHARE: f64 = 0.005;

/// The strokes and text of one pattern piece, or of a whole drawing.
#[derive(Default)]
struct Group<'a> {
    strokes: Vec<&'a Stroke>,
    texts: Vec<&'a Lettering>,
}

/// Makes parts of a sketch whose pens have these `meanings`.
pub(crate) fn parts(
    sketch: &Sketch,
    meanings: &[Meaning],
    settings: &Settings,
    comparisons: &Budget,
    report: &mut Report,
) -> Result<Assembly, PastLimit> {
    let corners = sketch.strokes.iter().flat_map(|stroke| &stroke.contour.vertices).map(|vertex| vertex.at);
    let extent = Rect::around(corners);
    let join_gap = settings.join_gap.unwrap_or((JOIN_SHARE * extent.min.distance(extent.max)).min(JOIN_GAP));
    let layers = &assembler::layer_numbers(sketch);
    let mut assembler = Assembler { sketch, meanings, layers, settings, join_gap, comparisons, report };

    let mut groups: BTreeMap<usize, Group> = BTreeMap::new();
    for stroke in &sketch.strokes {
        groups.entry(stroke.piece).or_default().strokes.push(stroke);
    }
    for text in &sketch.texts {
        groups.entry(text.piece).or_default().texts.push(text);
    }
    let mut all = Assembly::default();
    for group in groups.values() {
        let Assembly { parts, strays } = assembler.assemble(group)?;
        all.parts.extend(parts);
        all.strays.extend(strays);
    }
    // Whole microns, so that the order does not depend on how the file was rounded.
    let corner = |part: &AssembledPart| <[f64; 2]>::from(part.shape.bbox().min).map(|at| (at * 1e3).round() as i64);
    all.parts.sort_by_cached_key(corner);
    Ok(all)
}

impl Assembler<'_> {
    fn assemble(&mut self, group: &Group) -> Result<Assembly, PastLimit> {
        let (fills, drawn): (Vec<&Stroke>, Vec<&Stroke>) =
            group.strokes.iter().partition(|stroke| stroke.fill.is_some());
        let hatches = self.unoutlined_hatches(&fills, &drawn)?;
        let mut cuts = Vec::new();
        let mut marks = Vec::new();
        let mut strays = Vec::new();
        for &stroke in drawn.iter().chain(&hatches) {
            match self.meanings[stroke.pen].role {
                Role::Cut => cuts.push(stroke),
                Role::Mark(_) => marks.push(stroke),
                Role::Note | Role::Sheet => {
                    self.report_left_out(stroke);
                    strays.push(DrawnMark::curve(stroke.contour.clone(), stroke.pen));
                }
            }
        }
        let mut chained = self.chain(cuts.iter().copied().filter(|stroke| stroke.fill.is_none()))?;
        cuts.retain(|stroke| stroke.fill.is_some());
        marks.extend(self.chain_hatches(&cuts, &mut chained)?);

        self.split_shared_edges(&mut chained)?;
        let contacts = self.resolve_crossings(&mut chained)?;
        chained.rings.extend(chaining::broken_rings(&chained.open));
        let tree = self.tree(chained.rings, contacts)?;
        let text_places: Vec<Point> = group.texts.iter().map(|lettering| lettering.text.at).collect();
        let classified = self.classify_rings(&tree, &text_places)?;

        strays.extend(classified.rejected.into_iter().map(|path| DrawnMark::curve(path.contour, path.pen)));
        let mut assembly = Assembly { parts: classified.parts, strays };
        self.drop_loose_holes(&mut assembly, &chained.open)?;
        let drawn = self.mark_paths(&marks)?;
        let unclosed = self.paths(chained.open);
        let unassigned =
            marks::UnassignedCurves { drawn, uncut: classified.uncut, unclosed, explained: classified.explained };
        self.assign_curves(&mut assembly, unassigned)?;
        self.assign_texts(&mut assembly, &group.texts);
        Ok(assembly)
    }

    /// A sheet's edge is reported later, when it is known to be one.
    fn report_left_out(&mut self, stroke: &Stroke) {
        if self.meanings[stroke.pen].role == Role::Note {
            let layer = &self.sketch.pens[stroke.pen].style.layer;
            let what = format!(
                "left out: # curves on the layer \"{layer}\", which is not for cutting; to use them, name it in \
                 `cut_layers` or `mark_layers`"
            );
            self.report.tally("left-out", &what, 1, stroke.contour.vertices[0].at);
        }
    }

    /// Marks are joined where their ends meet. Only the walls of pockets are repaired, as they must close.
    fn mark_paths(&mut self, strokes: &[&Stroke]) -> Result<Vec<Path>, PastLimit> {
        let mut by_pen: BTreeMap<usize, Vec<&Stroke>> = BTreeMap::new();
        for stroke in strokes {
            by_pen.entry(stroke.pen).or_default().push(stroke);
        }
        let mut closed = Vec::new();
        let mut open = Vec::new();
        for (pen, strokes) in by_pen {
            let is_wall = matches!(self.meanings[pen].role, Role::Mark(Kind::Pocket | Kind::Bore));
            let mut chained = if is_wall { self.chain(strokes.into_iter())? } else { chaining::as_drawn(strokes) };
            if is_wall {
                self.resolve_crossings(&mut chained)?;
            } else {
                self.drop_duplicate_rings(&mut chained.rings)?;
            }
            closed.extend(chained.rings.into_iter().map(|ring| ring.path));
            open.extend(chained.open);
        }
        closed.extend(self.paths(open));
        Ok(closed)
    }
}
