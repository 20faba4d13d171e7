//! Gives each mark to the part that holds it.

use super::edge::{BoxIndex, Path, SAME, WELD, middle, probes, rough_box};
use super::material::UncutRing;
use super::mend::OVERSHOOT;
use super::workshop::{Assembly, Draft, Drawn, PartMark, Workshop};
use crate::feature::Kind;
use crate::limits::PastLimit;
use crate::meaning::{Fate, Role};
use crate::sketch::{Lettering, text_width};
use freenest_geometry::{Contour, MarkKind, Point, Rect, Segment, Solid};
use std::cell::OnceCell;
use std::collections::HashSet;

/// How many points stand for a closed mark in choosing its part.
const PROBES: usize = 12;

/// The curves that bound no part.
pub(super) struct Loose {
    /// Those whose pens do not cut.
    pub drawn: Vec<Path>,
    /// Closed ones whose pens cut, but that are not cut.
    pub spared: Vec<UncutRing>,
    /// Open ones whose pens cut.
    pub unclosed: Vec<Path>,
    /// Where a warning already covers those.
    pub explained: Vec<Rect>,
}

/// A curve or text, the part that holds it, and what becomes of it there.
struct Placed {
    host: Option<usize>,
    drawn: Drawn,
    fate: Fate,
}

impl Assembly {
    fn hand_out(&mut self, all: Vec<Placed>) {
        for Placed { host, drawn, fate } in all {
            match host {
                Some(part) => self.parts[part].marks.push(PartMark { drawn, fate }),
                None => self.strays.push(drawn),
            }
        }
    }
}

/// Parts, indexed for the question of which one holds a point.
struct Hosts<'a> {
    parts: &'a [Draft],
    index: BoxIndex,
    solids: Vec<OnceCell<Solid>>,
}

/// A stretch of a path, and the part that it lies on.
struct Section {
    host: Option<usize>,
    contour: Contour,
}

/// A stretch of one segment, between two shares of its length, and the part that it lies on.
struct Span {
    host: Option<usize>,
    from: f64,
    to: f64,
}

impl<'a> Hosts<'a> {
    fn new(parts: &'a [Draft]) -> Hosts<'a> {
        let index = BoxIndex::new(parts.iter().map(|part| part.shape.bbox().grown(SAME)));
        Hosts { parts, index, solids: vec![OnceCell::new(); parts.len()] }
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
        self.index.near(point, 0.0).any(|part| self.touches(part, point, SAME))
    }

    /// Of parts that overlap, the smallest.
    fn holding(&self, point: Point) -> Option<usize> {
        let holds = |&part: &usize| self.solid(part).contains(point) || self.touches(part, point, WELD);
        let size = |part: usize| self.solid(part).bbox().area();
        self.index.near(point, 0.0).filter(holds).min_by(|&a, &b| size(a).total_cmp(&size(b)))
    }

    /// The part that holds most of `points`.
    fn holding_most(&self, points: &[Point]) -> Option<usize> {
        let mut hosts: Vec<usize> = points.iter().filter_map(|&point| self.holding(point)).collect();
        hosts.sort_unstable();
        hosts.chunk_by(usize::eq).max_by_key(|same| same.len()).map(|same| same[0])
    }

    /// `segment`, divided wherever it meets one of the part edges that are `near` it.
    fn spans(&self, segment: &Segment, near: &[&Segment]) -> Vec<Span> {
        let crossings = near.iter().flat_map(|edge| segment.intersections(edge));
        let corners = near.iter().map(|edge| edge.start).filter(|&corner| segment.distance_to(corner) <= WELD);
        let inner = |at: &Point| at.distance(segment.start).min(at.distance(segment.end)) > WELD;
        let mut stops: Vec<f64> = crossings.chain(corners).filter(inner).map(|at| segment.nearest_share(at)).collect();
        stops.extend([0.0, 1.0]);
        stops.sort_by(f64::total_cmp);
        let span = |from: f64, to: f64| Span { host: self.holding(segment.point_at(from.midpoint(to))), from, to };
        stops.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| span(pair[0], pair[1])).collect()
    }

    fn lies_on_edges(&self, contour: &Contour) -> bool {
        contour
            .segments()
            .all(|segment| [0.5, 0.0, 0.25, 0.75, 1.0].iter().all(|&at| self.is_on_an_edge(segment.point_at(at))))
    }
}

impl Workshop<'_> {
    /// An open path cut where it leaves a part, so that no mark can fall on the part's neighbour in a nest.
    fn split_by_part(&self, hosts: &Hosts, contour: &Contour) -> Result<Vec<Section>, PastLimit> {
        let mut sections = Vec::new();
        let mut host = None;
        let mut run: Vec<Segment> = Vec::new();
        for segment in contour.segments() {
            let near: Vec<&Segment> = hosts.edges_in(rough_box(&segment).grown(SAME)).collect();
            self.comparisons.spend(near.len())?;
            if near.is_empty() && !run.is_empty() {
                run.push(segment);
                continue;
            }
            for same in hosts.spans(&segment, &near).chunk_by(|a, b| a.host == b.host) {
                if same[0].host != host && !run.is_empty() {
                    sections.push(Section { host, contour: Contour::from_segments(run.drain(..), false) });
                }
                host = same[0].host;
                run.push(segment.slice(same[0].from, same[same.len() - 1].to));
            }
        }
        if !run.is_empty() {
            sections.push(Section { host, contour: Contour::from_segments(run, false) });
        }
        Ok(sections)
    }

    /// Puts each loose curve on its part.
    pub fn attach(&mut self, assembly: &mut Assembly, loose: Loose) -> Result<(), PastLimit> {
        let hosts = Hosts::new(&assembly.parts);
        let explained = BoxIndex::new(loose.explained.iter().copied());
        let cut_layers: HashSet<usize> =
            assembly.parts.iter().flat_map(|part| &part.pens).map(|&pen| self.layer_of(pen)).collect();
        let as_drawn = |path: &Path| if path.contour.closed { Fate::ClosedMark } else { Fate::OpenMark };
        let drawn = loose.drawn.into_iter().map(|path| (as_drawn(&path), path));
        let spared = loose.spared.into_iter().map(|ring| (Fate::Spared(ring.reason), ring.path));
        let unclosed = loose.unclosed.into_iter().map(|path| (Fate::Unclosed, path));
        let mut placed = Vec::new();
        for (fate, Path { contour, pen, .. }) in drawn.chain(spared).chain(unclosed) {
            let bbox = contour.bbox();
            self.comparisons.spend(PROBES * hosts.index.meeting(bbox).count())?;
            let is_explained =
                explained.near(contour.vertices[0].at, 0.0).any(|k| loose.explained[k].contains_rect(bbox));
            let sections = if contour.closed && fate != Fate::Unclosed {
                vec![Section { host: self.host_of_closed(&hosts, &contour, pen), contour }]
            } else {
                self.split_by_part(&hosts, &contour)?
            };
            for Section { host, contour } in sections {
                let at = middle(&contour.segment(contour.segment_count() / 2));
                let is_unclosed = fate == Fate::Unclosed;
                if is_unclosed && hosts.lies_on_edges(&contour) {
                    self.report.duplicate(at);
                    continue;
                }
                let fate = if is_explained {
                    if is_unclosed { Fate::Spared("it does not close") } else { fate }
                } else if is_unclosed && host.is_some() && self.is_slit(&hosts, &contour, pen) {
                    Fate::Slit
                } else if is_unclosed && (host.is_none() || cut_layers.contains(&self.layer_of(pen))) {
                    // On a part, a layer that only ever holds open paths is no fault.
                    self.report_unclosed(&hosts, &contour, host.is_some());
                    Fate::Spared("it does not close")
                } else {
                    if host.is_none() {
                        self.report_stray(pen, at);
                    }
                    fate
                };
                placed.push(Placed { host, drawn: Drawn::curve(contour, pen), fate });
            }
        }
        assembly.hand_out(placed);
        Ok(())
    }

    pub fn attach_texts(&mut self, assembly: &mut Assembly, texts: &[&Lettering]) {
        if texts.is_empty() {
            return;
        }
        let hosts = Hosts::new(&assembly.parts);
        let mut placed = Vec::new();
        for Lettering { text, pen, .. } in texts {
            // The width is a guess, so the start of the text counts for more than its middle.
            let along = |share: f64| text.pose().apply(Point::new(share * text_width(text), text.height / 2.0));
            let host = hosts.holding_most(&[0.0, 0.1, 0.5].map(along));
            if host.is_none() {
                self.report.tally("left-out", "left out: # lines of text on no part", 1, text.at);
            }
            placed.push(Placed {
                host,
                drawn: Drawn { kind: MarkKind::Text(text.clone()), pen: *pen },
                fate: Fate::Text,
            });
        }
        assembly.hand_out(placed);
    }

    /// An open path that is surely cut is a slit, unless it is only the end of a line that ran past its corner.
    fn is_slit(&self, hosts: &Hosts, contour: &Contour, pen: usize) -> bool {
        let is_overshoot =
            || contour.length() <= OVERSHOOT && ends(contour).into_iter().any(|end| hosts.is_on_an_edge(end));
        let [start, end] = ends(contour);
        self.meanings[pen].is_surely_cut() && start.distance(end) > WELD && !is_overshoot()
    }

    /// Work that lies on no part may be the sign of a part that was missed. A bend line that runs long is not.
    fn report_stray(&mut self, pen: usize, at: Point) {
        let what = format!("curves on no part are left out (# on layer \"{}\")", self.sketch.pens[pen].style.layer);
        match self.meanings[pen].role {
            Role::Mark(Kind::Reference | Kind::Ignored) => self.report.tally("stray", &what, 1, at),
            _ => self.report.tally_doubt("stray", &what, 1, at),
        }
    }

    /// A closed mark stays whole, since a pocket that runs off the edge must still be a pocket.
    fn host_of_closed(&mut self, hosts: &Hosts, contour: &Contour, pen: usize) -> Option<usize> {
        // A mark that comes near no edge is wholly on one part, or on none.
        if hosts.edges_in(contour.bbox().grown(SAME)).next().is_none() {
            return hosts.holding(contour.vertices[0].at);
        }
        let points = probes(contour, PROBES);
        if self.meanings[pen].role == Role::Mark(Kind::Pocket) {
            // A rebate may be drawn right round its part. The planner opens a pocket where it meets an edge.
            let mut enclosed = hosts.index.meeting(contour.bbox()).filter(|&part| {
                let shape = &hosts.parts[part].shape;
                contour.bbox().grown(SAME).contains_rect(shape.bbox()) && contour.contains(shape.outer.vertices[0].at)
            });
            return match (enclosed.next(), enclosed.next()) {
                (Some(only), None) => Some(only),
                _ => hosts.holding_most(&points),
            };
        }
        let host = hosts.holding_most(&points)?;
        let beyond =
            |&point: &Point| hosts.holding(point) != Some(host) && !hosts.parts[host].shape.outer.contains(point);
        if let Some(at) = points.into_iter().find(beyond) {
            self.report.inform(
                "mark-overhangs",
                "a closed mark reaches past the edge of its part, and is stopped short of any neighbour",
                at,
            );
        }
        Some(host)
    }

    fn report_unclosed(&mut self, hosts: &Hosts, contour: &Contour, on_part: bool) {
        let ends = ends(contour);
        let touching = ends.map(|end| hosts.is_on_an_edge(end));
        let outcome = if on_part {
            "is kept as a mark, and not cut; to cut it, name its layer in `cut_layers`"
        } else {
            "is on no part, and is left out"
        };
        let (code, what) = match touching {
            [true, true] if on_part => ("junction", "a path from edge to edge"),
            [false, false] if !contour.vertices.iter().any(|corner| hosts.is_on_an_edge(corner.at)) => {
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
