//! From a heap of curves to parts.
//!
//! `trace` joins curves into rings, `crossing` sorts out those that meet, `tree` finds which lies in which,
//! `material` and `holes` make parts of them, and `marks` hands out all that is left.

mod border;
mod crossing;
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

use crate::layers::Role;
use crate::limits::{self, Budget};
use crate::report::Report;
use crate::sketch::{Lettering, Sketch, Stroke};
use crate::{ImportError, ImportOptions};
use edge::{Edge, Path};
use freenest_geometry::{Contour, Mark, Part, Point, Rect};
use ring::Ring;
use std::collections::BTreeMap;

/// The widest gap that is closed by default, in mm. Wider ones may be tabs that were drawn on purpose.
const JOIN_GAP: f64 = 0.25;
/// In a small drawing, which may be in the wrong units, the default is this share of its diagonal.
const JOIN_SHARE: f64 = 0.005;
/// What comparing two rings costs, counted in comparisons of two segments.
const RING_COST: usize = 100;

#[derive(Default)]
pub(crate) struct Assembly {
    pub parts: Vec<Part>,
    pub strays: Vec<Mark>,
}

/// What every step needs at hand.
struct Workshop<'a> {
    sketch: &'a Sketch,
    options: &'a ImportOptions,
    join_gap: f64,
    comparisons: &'a Budget,
    report: &'a mut Report,
}

pub(crate) fn parts(sketch: &Sketch, options: &ImportOptions, report: &mut Report) -> Result<Assembly, ImportError> {
    let extent =
        Rect::around(sketch.strokes.iter().flat_map(|stroke| &stroke.contour.vertices).map(|vertex| vertex.at));
    let join_gap = options.join_gap.unwrap_or((JOIN_SHARE * extent.min.distance(extent.max)).min(JOIN_GAP));
    let comparisons = &Budget::new(limits::COMPARISONS);
    let attempt =
        |roles: &[Role], report: &mut Report| Workshop { sketch, options, join_gap, comparisons, report }.all(roles);

    let before = report.clone();
    let mut roles: Vec<Role> = sketch.pens.iter().map(|pen| pen.role).collect();
    let mut assembly = attempt(&roles, report)?;
    // Letters to be cut out are often drawn on a layer called TEXT: when the names leave nothing, they were wrong.
    let doubtful = |&pen: &usize| sketch.pens[pen].guessed && sketch.pens[pen].role != Role::Cut;
    let nothing_to_cut = assembly.parts.is_empty() && !report.has("open-outline");
    if nothing_to_cut && (0..roles.len()).any(|pen| doubtful(&pen)) {
        (0..roles.len()).filter(doubtful).for_each(|pen| roles[pen] = Role::Cut);
        let mut second = before;
        let literal = attempt(&roles, &mut second)?;
        if !literal.parts.is_empty() {
            let message = "the only closed contours have a layer name or line type that suggests marks, so they are \
                           cut; name their layer in `cut_layers` to confirm it";
            second.warn("marks-cut", message, literal.parts[0].shape.bbox().center());
            (assembly, *report) = (literal, second);
        }
    }
    // Whole microns, so that the order does not hang on how the file was rounded.
    let corner = |part: &Part| <[f64; 2]>::from(part.shape.bbox().min).map(|at| (at * 1e3).round() as i64);
    assembly.parts.sort_by_cached_key(corner);
    Ok(assembly)
}

impl Workshop<'_> {
    fn layer_of(&self, style: usize) -> usize {
        self.sketch.pens[style].layer
    }

    fn all(&mut self, roles: &[Role]) -> Result<Assembly, ImportError> {
        let mut groups: BTreeMap<usize, (Vec<&Stroke>, Vec<&Lettering>)> = BTreeMap::new();
        self.sketch.strokes.iter().for_each(|stroke| groups.entry(stroke.piece).or_default().0.push(stroke));
        self.sketch.texts.iter().for_each(|text| groups.entry(text.piece).or_default().1.push(text));
        let mut all = Assembly::default();
        for (strokes, texts) in groups.values() {
            let Assembly { parts, strays } = self.assemble(strokes, texts, roles)?;
            all.parts.extend(parts);
            all.strays.extend(strays);
        }
        Ok(all)
    }

    fn assemble(&mut self, strokes: &[&Stroke], texts: &[&Lettering], roles: &[Role]) -> Result<Assembly, ImportError> {
        let (mut cuts, mut marks, mut strays) = (Vec::new(), Vec::new(), Vec::new());
        let (fills, drawn): (Vec<&Stroke>, Vec<&Stroke>) = strokes.iter().partition(|stroke| stroke.hatch.is_some());
        let hatches = self.lone_hatches(&fills, &drawn)?;
        for &stroke in drawn.iter().chain(&hatches) {
            match roles[stroke.style] {
                Role::Cut => cuts.push(stroke),
                Role::Mark => marks.push(stroke),
                Role::Note => {
                    let layer = &self.sketch.pens[stroke.style].style.layer;
                    let what = format!(
                        "left out: # on the annotation layer \"{layer}\"; `cut_layers` or `mark_layers` can name it"
                    );
                    self.report.tally("left-out", &what, 1, stroke.contour.vertices[0].at);
                    strays.push(self.sketch.curve_mark(stroke.contour.clone(), stroke.style));
                }
            }
        }
        let mut traced = self.trace(cuts.iter().copied().filter(|stroke| stroke.hatch.is_none()))?;
        cuts.retain(|stroke| stroke.hatch.is_some());
        marks.extend(self.trace_hatches(&cuts, &mut traced)?);

        let contacts = self.untangle(&mut traced)?;
        traced.rings.extend(trace::broken_rings(&traced.open));
        let tree = self.tree(traced.rings, contacts)?;
        let material = self.material(&tree, &texts.iter().map(|lettering| lettering.text.at).collect::<Vec<_>>())?;

        strays.extend(material.rejected.into_iter().map(|path| self.sketch.curve_mark(path.contour, path.style)));
        let mut assembly = Assembly { parts: material.parts, strays };
        self.drop_orphans(&mut assembly, &traced.open)?;
        let mut mark_paths = self.mark_paths(&marks)?;
        mark_paths.extend(material.marks);
        let unclosed = self.paths(traced.open);
        self.attach(&mut assembly, mark_paths, unclosed, &material.explained, texts)?;
        Ok(assembly)
    }

    /// Marks are joined where their ends meet, and never repaired.
    fn mark_paths(&mut self, strokes: &[&Stroke]) -> Result<Vec<Path>, ImportError> {
        let (mut by_pen, mut open) = (BTreeMap::<usize, Vec<Ring>>::new(), Vec::new());
        for stroke in strokes {
            match trace::closed_edges(stroke) {
                Some(edges) => by_pen.entry(stroke.style).or_default().push(Ring::new(edges)),
                None => open.extend(Edge::of_stroke(stroke)),
            }
        }
        by_pen.values_mut().try_for_each(|rings| self.drop_repeated_rings(rings))?;
        Ok(by_pen.into_values().flatten().map(|ring| ring.path).chain(self.paths(open)).collect())
    }
}

/// `count` points at equal steps along a contour.
fn probes(contour: &Contour, count: usize) -> Vec<Point> {
    let step = contour.length() / count as f64;
    let (mut points, mut ahead) = (Vec::with_capacity(count), step / 2.0);
    for segment in contour.segments() {
        let length = segment.length();
        while ahead < length && points.len() < count {
            points.push(segment.point_at(ahead / length));
            ahead += step;
        }
        ahead -= length;
    }
    points
}
