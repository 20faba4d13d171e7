//! Gives each mark to the part that holds it.

use super::assembler::{AssembledPart, Assembler, Assembly, DrawnMark, PartMark};
use super::classify::UncutRing;
use super::edge::{Path, SAME_CURVE, WELD_TOLERANCE, loose_bbox, midpoint, sample_points};
use super::repair::MAX_OVERSHOOT;
use crate::box_index::BoxIndex;
use crate::feature::Kind;
use crate::limits::PastLimit;
use crate::meaning::{Role, Usage};
use crate::sketch::Lettering;
use crate::text_width::{TextWidth, fit_to_part, text_width};
use freenest_geometry::{Contour, MarkKind, Point, Rect, Segment, Solid};
use std::cell::OnceCell;
use std::collections::HashSet;

/// How many points stand for a closed mark in choosing its part.
const SAMPLE_COUNT: usize = 12;

/// The curves that bound no part.
pub(super) struct UnassignedCurves {
    /// Those whose pens do not cut.
    pub drawn: Vec<Path>,
    /// Closed ones whose pens cut, but that are not cut.
    pub uncut: Vec<UncutRing>,
    /// Open ones whose pens cut.
    pub unclosed: Vec<Path>,
    /// Where a warning already covers those.
    pub explained: Vec<Rect>,
}

/// A curve or text, the part that holds it, and what becomes of it there.
struct AssignedMark {
    owner: Option<usize>,
    drawn: DrawnMark,
    usage: Usage,
}

impl Assembly {
    fn add_marks(&mut self, all: Vec<AssignedMark>) {
        for AssignedMark { owner, drawn, usage } in all {
            match owner {
                Some(part) => self.parts[part].marks.push(PartMark { drawn, usage }),
                None => self.strays.push(drawn),
            }
        }
    }
}

/// Parts, indexed for the question of which one holds a point.
struct PartIndex<'a> {
    parts: &'a [AssembledPart],
    index: BoxIndex,
    solids: Vec<OnceCell<Solid>>,
}

/// A stretch of a path, and the part that it lies on.
struct Subpath {
    owner: Option<usize>,
    contour: Contour,
}

/// A stretch of one segment, between two shares of its length, and the part that it lies on.
struct Span {
    owner: Option<usize>,
    from: f64,
    to: f64,
}

impl<'a> PartIndex<'a> {
    fn new(parts: &'a [AssembledPart]) -> PartIndex<'a> {
        let index = BoxIndex::new(parts.iter().map(|part| part.shape.bbox().grown(SAME_CURVE)));
        PartIndex { parts, index, solids: vec![OnceCell::new(); parts.len()] }
    }

    fn solid(&self, part: usize) -> &Solid {
        self.solids[part].get_or_init(|| Solid::new(&self.parts[part].shape))
    }

    fn edges_in(&self, window: Rect) -> impl Iterator<Item = &Segment> {
        self.index.meeting(window).flat_map(move |part| self.solid(part).edges_in(window))
    }

    fn touches(&self, part: usize, point: Point, distance: f64) -> bool {
        self.solid(part).edges_in(Rect::around([point]).grown(distance)).any(|edge| edge.distance_to(point) <= distance)
    }

    fn is_on_an_edge(&self, point: Point) -> bool {
        self.index.around(point, 0.0).any(|part| self.touches(part, point, SAME_CURVE))
    }

    /// Of parts that overlap, the smallest.
    fn part_at(&self, point: Point) -> Option<usize> {
        let holds = |&part: &usize| self.solid(part).contains(point) || self.touches(part, point, WELD_TOLERANCE);
        let size = |part: usize| self.solid(part).bbox().area();
        self.index.around(point, 0.0).filter(holds).min_by(|&a, &b| size(a).total_cmp(&size(b)))
    }

    /// The part that holds most of `points`.
    fn part_under_most(&self, points: &[Point]) -> Option<usize> {
        let mut owners: Vec<usize> = points.iter().filter_map(|&point| self.part_at(point)).collect();
        owners.sort_unstable();
        owners.chunk_by(usize::eq).max_by_key(|same| same.len()).map(|same| same[0])
    }

    /// `segment`, divided wherever it meets one of the part edges that are `near` it.
    fn spans(&self, segment: &Segment, near: &[&Segment]) -> Vec<Span> {
        let crossings = near.iter().flat_map(|edge| segment.intersections(edge));
        let corners =
            near.iter().map(|edge| edge.start).filter(|&corner| segment.distance_to(corner) <= WELD_TOLERANCE);
        let inner = |at: &Point| at.distance(segment.start).min(at.distance(segment.end)) > WELD_TOLERANCE;
        let mut stops: Vec<f64> = crossings.chain(corners).filter(inner).map(|at| segment.nearest_share(at)).collect();
        stops.extend([0.0, 1.0]);
        stops.sort_by(f64::total_cmp);
        let span = |from: f64, to: f64| Span { owner: self.part_at(segment.point_at(from.midpoint(to))), from, to };
        stops.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| span(pair[0], pair[1])).collect()
    }

    fn lies_on_edges(&self, contour: &Contour) -> bool {
        contour
            .segments()
            .all(|segment| [0.5, 0.0, 0.25, 0.75, 1.0].iter().all(|&at| self.is_on_an_edge(segment.point_at(at))))
    }
}

impl Assembler<'_> {
    /// An open path cut where it leaves a part, so that no mark can fall on the part's neighbour in a nest.
    fn split_by_part(&self, part_index: &PartIndex, contour: &Contour) -> Result<Vec<Subpath>, PastLimit> {
        let mut subpaths = Vec::new();
        let mut owner = None;
        let mut run: Vec<Segment> = Vec::new();
        for segment in contour.segments() {
            let near: Vec<&Segment> = part_index.edges_in(loose_bbox(&segment).grown(SAME_CURVE)).collect();
            self.comparisons.spend(near.len())?;
            if near.is_empty() && !run.is_empty() {
                run.push(segment);
                continue;
            }
            for same in part_index.spans(&segment, &near).chunk_by(|a, b| a.owner == b.owner) {
                if same[0].owner != owner && !run.is_empty() {
                    subpaths.push(Subpath { owner, contour: Contour::from_segments(run.drain(..), false) });
                }
                owner = same[0].owner;
                run.push(segment.slice(same[0].from, same[same.len() - 1].to));
            }
        }
        if !run.is_empty() {
            subpaths.push(Subpath { owner, contour: Contour::from_segments(run, false) });
        }
        Ok(subpaths)
    }

    /// Puts each unassigned curve on its part.
    pub fn assign_curves(&mut self, assembly: &mut Assembly, unassigned: UnassignedCurves) -> Result<(), PastLimit> {
        let part_index = PartIndex::new(&assembly.parts);
        let explained = BoxIndex::new(unassigned.explained.iter().copied());
        let cut_layers: HashSet<usize> =
            assembly.parts.iter().flat_map(|part| &part.pens).map(|&pen| self.layer_of(pen)).collect();
        let as_drawn = |path: &Path| if path.contour.closed { Usage::ClosedMark } else { Usage::OpenMark };
        let drawn = unassigned.drawn.into_iter().map(|path| (as_drawn(&path), path));
        let uncut = unassigned.uncut.into_iter().map(|ring| (Usage::NotCut(ring.reason), ring.path));
        let unclosed = unassigned.unclosed.into_iter().map(|path| (Usage::Unclosed, path));
        let mut assigned = Vec::new();
        for (usage, Path { contour, pen, .. }) in drawn.chain(uncut).chain(unclosed) {
            let bbox = contour.bbox();
            self.comparisons.spend(SAMPLE_COUNT * part_index.index.meeting(bbox).count())?;
            let is_explained =
                explained.around(contour.vertices[0].at, 0.0).any(|k| unassigned.explained[k].contains_rect(bbox));
            let subpaths = if contour.closed && usage != Usage::Unclosed {
                vec![Subpath { owner: self.owner_of_closed(&part_index, &contour, pen), contour }]
            } else {
                self.split_by_part(&part_index, &contour)?
            };
            for Subpath { owner, contour } in subpaths {
                let at = midpoint(&contour.segment(contour.segment_count() / 2));
                let is_unclosed = usage == Usage::Unclosed;
                if is_unclosed && part_index.lies_on_edges(&contour) {
                    self.report.duplicate(at);
                    continue;
                }
                let usage = if is_explained {
                    if is_unclosed { Usage::NotCut("it does not close") } else { usage }
                } else if is_unclosed && owner.is_some() && self.is_slit(&part_index, &contour, pen) {
                    Usage::Slit
                } else if is_unclosed && (owner.is_none() || cut_layers.contains(&self.layer_of(pen))) {
                    // On a part, a layer that only ever holds open paths is no fault.
                    self.report_unclosed(&part_index, &contour, owner.is_some());
                    Usage::NotCut("it does not close")
                } else {
                    if owner.is_none() {
                        self.report_stray(pen, at);
                    }
                    usage
                };
                assigned.push(AssignedMark { owner, drawn: DrawnMark::curve(contour, pen), usage });
            }
        }
        assembly.add_marks(assigned);
        Ok(())
    }

    pub fn assign_texts(&mut self, assembly: &mut Assembly, texts: &[&Lettering]) {
        if texts.is_empty() {
            return;
        }
        let part_index = PartIndex::new(&assembly.parts);
        let mut assigned = Vec::new();
        for &&Lettering { ref text, pen, width, .. } in texts {
            let length = width.map_or_else(|| text_width(text), TextWidth::length);
            // The width may be a guess, so the start of the text counts for more than its middle.
            let along = |share: f64| text.pose().apply(Point::new(share * length, text.height / 2.0));
            let owner = part_index.part_under_most(&[0.0, 0.1, 0.5].map(along));
            if owner.is_none() {
                self.report.tally("left-out", "left out: # lines of text outside every part", 1, text.at);
            }
            let mut text = text.clone();
            let text_width = match (width, owner) {
                (Some(TextWidth::Estimated(_)), Some(part)) => {
                    Some(fit_to_part(&mut text, length, part_index.solid(part)))
                }
                _ => width.map(TextWidth::length),
            };
            assigned.push(AssignedMark {
                owner,
                drawn: DrawnMark { kind: MarkKind::Text(text), pen, text_width },
                usage: Usage::Text,
            });
        }
        assembly.add_marks(assigned);
    }

    /// An open path that is surely cut is a slit, unless it is only the end of a line that ran past its corner.
    fn is_slit(&self, part_index: &PartIndex, contour: &Contour, pen: usize) -> bool {
        let is_overshoot =
            || contour.length() <= MAX_OVERSHOOT && ends(contour).into_iter().any(|end| part_index.is_on_an_edge(end));
        let [start, end] = ends(contour);
        self.meanings[pen].is_surely_cut() && start.distance(end) > WELD_TOLERANCE && !is_overshoot()
    }

    /// Work that lies on no part may be the sign of a part that was missed. A bend line that runs long is not.
    fn report_stray(&mut self, pen: usize, at: Point) {
        let what =
            format!("curves outside every part are left out (# on layer \"{}\")", self.sketch.pens[pen].style.layer);
        match self.meanings[pen].role {
            Role::Mark(Kind::Reference | Kind::Ignored) => self.report.tally("stray", &what, 1, at),
            _ => self.report.tally_doubt("stray", &what, 1, at),
        }
    }

    /// A closed mark stays whole, since a pocket that runs off the edge must still be a pocket.
    fn owner_of_closed(&mut self, part_index: &PartIndex, contour: &Contour, pen: usize) -> Option<usize> {
        // A mark that comes near no edge is wholly on one part, or on none.
        if part_index.edges_in(contour.bbox().grown(SAME_CURVE)).next().is_none() {
            return part_index.part_at(contour.vertices[0].at);
        }
        let points = sample_points(contour, SAMPLE_COUNT);
        if self.meanings[pen].role == Role::Mark(Kind::Pocket) {
            // A rebate may be drawn right round its part. The planner opens a pocket where it meets an edge.
            let mut enclosed = part_index.index.meeting(contour.bbox()).filter(|&part| {
                let shape = &part_index.parts[part].shape;
                contour.bbox().grown(SAME_CURVE).contains_rect(shape.bbox())
                    && contour.contains(shape.outer.vertices[0].at)
            });
            return match (enclosed.next(), enclosed.next()) {
                (Some(only), None) => Some(only),
                _ => part_index.part_under_most(&points),
            };
        }
        let owner = part_index.part_under_most(&points)?;
        let beyond = |&point: &Point| {
            part_index.part_at(point) != Some(owner) && !part_index.parts[owner].shape.outer.contains(point)
        };
        if let Some(at) = points.into_iter().find(beyond) {
            self.report.inform(
                "mark-overhangs",
                "a closed mark extends past the edge of its part; its machining stops short of neighbouring parts",
                at,
            );
        }
        Some(owner)
    }

    fn report_unclosed(&mut self, part_index: &PartIndex, contour: &Contour, on_part: bool) {
        let ends = ends(contour);
        let touching = ends.map(|end| part_index.is_on_an_edge(end));
        let outcome = if on_part {
            "is kept as a mark, and not cut; to cut it, name its layer in `cut_layers`"
        } else {
            "lies outside every part, and is left out"
        };
        let (code, what) = match touching {
            [true, true] if on_part => ("junction", "a path across the part from edge to edge"),
            [false, false] if !contour.vertices.iter().any(|corner| part_index.is_on_an_edge(corner.at)) => {
                (if on_part { "open-path" } else { "stray" }, "an open path")
            }
            _ => ("spur", "a path that branches off a contour"),
        };
        let at = ends[usize::from(touching == [false, true])];
        self.report.doubt(code, format!("{what}, {:.2} mm long, {outcome}", contour.length()), at);
    }
}

fn ends(contour: &Contour) -> [Point; 2] {
    [contour.vertices[0].at, contour.vertices[contour.vertices.len() - 1].at]
}
