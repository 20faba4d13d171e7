//! From unordered curves to parts.
//!
//! `chaining` joins curves into rings (closed contours), with `repair` for those that nearly meet. `shared_edges`
//! separates parts that share a line, and `crossing` resolves rings that meet. `tree` finds which ring lies in which,
//! `classify` and `holes` make parts of them, and `marks` assigns all that is left to those parts.

mod border;
mod crossing;
mod divide;
mod edge;
mod faces;
mod graph;
mod hatches;
mod holes;
mod marks;
mod material;
mod mend;
mod orphans;
mod ring;
mod trace;
mod tree;
mod workshop;

use crate::feature::Kind;
use crate::limits::{Budget, PastLimit};
use crate::meaning::{Meaning, Role};
use crate::report::Report;
use crate::settings::Settings;
use crate::sketch::{Lettering, Sketch, Stroke};
use edge::Path;
use freenest_geometry::{Point, Rect};
use std::collections::BTreeMap;
pub(crate) use workshop::{Assembly, Draft, Drawn, PartMark};
use workshop::{JOIN_GAP, Workshop};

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
    let layers = &workshop::layer_numbers(sketch);
    let mut shop = Workshop { sketch, meanings, layers, settings, join_gap, comparisons, report };

    let mut groups: BTreeMap<usize, Group> = BTreeMap::new();
    for stroke in &sketch.strokes {
        groups.entry(stroke.piece).or_default().strokes.push(stroke);
    }
    for text in &sketch.texts {
        groups.entry(text.piece).or_default().texts.push(text);
    }
    let mut all = Assembly::default();
    for group in groups.values() {
        let Assembly { parts, strays } = shop.assemble(group)?;
        all.parts.extend(parts);
        all.strays.extend(strays);
    }
    // Whole microns, so that the order does not depend on how the file was rounded.
    let corner = |part: &Draft| <[f64; 2]>::from(part.shape.bbox().min).map(|at| (at * 1e3).round() as i64);
    all.parts.sort_by_cached_key(corner);
    Ok(all)
}

impl Workshop<'_> {
    fn assemble(&mut self, group: &Group) -> Result<Assembly, PastLimit> {
        let (fills, drawn): (Vec<&Stroke>, Vec<&Stroke>) =
            group.strokes.iter().partition(|stroke| stroke.fill.is_some());
        let hatches = self.lone_hatches(&fills, &drawn)?;
        let mut cuts = Vec::new();
        let mut marks = Vec::new();
        let mut strays = Vec::new();
        for &stroke in drawn.iter().chain(&hatches) {
            match self.meanings[stroke.pen].role {
                Role::Cut => cuts.push(stroke),
                Role::Mark(_) => marks.push(stroke),
                Role::Note | Role::Sheet => {
                    self.note_left_out(stroke);
                    strays.push(Drawn::curve(stroke.contour.clone(), stroke.pen));
                }
            }
        }
        let mut traced = self.trace(cuts.iter().copied().filter(|stroke| stroke.fill.is_none()))?;
        cuts.retain(|stroke| stroke.fill.is_some());
        marks.extend(self.trace_hatches(&cuts, &mut traced)?);

        self.divide(&mut traced)?;
        let contacts = self.untangle(&mut traced)?;
        traced.rings.extend(trace::broken_rings(&traced.open));
        let tree = self.tree(traced.rings, contacts)?;
        let text_places: Vec<Point> = group.texts.iter().map(|lettering| lettering.text.at).collect();
        let material = self.material(&tree, &text_places)?;

        strays.extend(material.rejected.into_iter().map(|path| Drawn::curve(path.contour, path.pen)));
        let mut assembly = Assembly { parts: material.parts, strays };
        self.drop_orphans(&mut assembly, &traced.open)?;
        let drawn = self.mark_paths(&marks)?;
        let unclosed = self.paths(traced.open);
        let loose = marks::Loose { drawn, spared: material.spared, unclosed, explained: material.explained };
        self.attach(&mut assembly, loose)?;
        self.attach_texts(&mut assembly, &group.texts);
        Ok(assembly)
    }

    /// A sheet's edge is reported later, when it is known to be one.
    fn note_left_out(&mut self, stroke: &Stroke) {
        if self.meanings[stroke.pen].role == Role::Note {
            let layer = &self.sketch.pens[stroke.pen].style.layer;
            let what = format!(
                "left out: # on the layer \"{layer}\", which is not for cutting; `cut_layers` or `mark_layers` can name it"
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
            let mut traced = if is_wall { self.trace(strokes.into_iter())? } else { trace::as_drawn(strokes) };
            if is_wall {
                self.untangle(&mut traced)?;
            } else {
                self.drop_repeated_rings(&mut traced.rings)?;
            }
            closed.extend(traced.rings.into_iter().map(|ring| ring.path));
            open.extend(traced.open);
        }
        closed.extend(self.paths(open));
        Ok(closed)
    }
}
