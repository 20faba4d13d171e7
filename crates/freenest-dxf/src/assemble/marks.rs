//! Gives each mark to the part that holds it.

use super::edge::{BoxIndex, Path, SAME, WELD, middle, rough_box};
use super::{Assembly, Workshop, probes};
use crate::ImportError;
use crate::read::text_width;
use crate::sketch::Lettering;
use freenest_geometry::{Contour, Part, Point, Rect, Segment, Solid};
use std::cell::OnceCell;
use std::collections::HashSet;

/// How many points stand for a closed mark in choosing its part.
const PROBES: usize = 12;

/// Parts, indexed for the question of which one holds a point.
struct Hosts<'a> {
    parts: &'a [Part],
    index: BoxIndex,
    solids: Vec<OnceCell<Solid>>,
}

/// A stretch of a path, and the part that it lies on.
type Piece = (Option<usize>, Contour);

impl<'a> Hosts<'a> {
    fn new(parts: &'a [Part]) -> Hosts<'a> {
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

    fn lies_on_edges(&self, contour: &Contour) -> bool {
        contour
            .segments()
            .all(|segment| [0.5, 0.0, 0.25, 0.75, 1.0].iter().all(|&at| self.is_on_an_edge(segment.point_at(at))))
    }
}

impl Workshop<'_> {
    /// An open path cut where it leaves a part, so that no mark can fall on the part's neighbour in a nest.
    fn pieces(&self, hosts: &Hosts, contour: &Contour) -> Result<Vec<Piece>, ImportError> {
        let mut runs: Vec<(Option<usize>, Vec<Segment>)> = Vec::new();
        for segment in contour.segments() {
            let near: Vec<&Segment> = hosts.edges_in(rough_box(&segment).grown(SAME)).collect();
            self.comparisons.spend(near.len())?;
            if let Some((_, run)) = runs.last_mut().filter(|_| near.is_empty()) {
                run.push(segment);
                continue;
            }
            let crossings = near.iter().flat_map(|edge| segment.intersections(edge));
            let corners = near.iter().map(|edge| edge.start).filter(|&corner| segment.distance_to(corner) <= WELD);
            let inner = |at: &Point| at.distance(segment.start).min(at.distance(segment.end)) > WELD;
            let mut stops: Vec<f64> =
                crossings.chain(corners).filter(inner).map(|at| segment.nearest_share(at)).collect();
            stops.extend([0.0, 1.0]);
            stops.sort_by(f64::total_cmp);
            let host = |span: &[f64]| (hosts.holding(segment.point_at(span[0].midpoint(span[1]))), span[0], span[1]);
            let spans: Vec<_> = stops.windows(2).filter(|span| span[0] < span[1]).map(host).collect();
            for same in spans.chunk_by(|a, b| a.0 == b.0) {
                let (host, stretch) = (same[0].0, segment.slice(same[0].1, same[same.len() - 1].2));
                match runs.last_mut().filter(|run| run.0 == host) {
                    Some((_, run)) => run.push(stretch),
                    None => runs.push((host, vec![stretch])),
                }
            }
        }
        Ok(runs.into_iter().map(|(host, run)| (host, Contour::from_segments(run, false))).collect())
    }

    /// Puts marks and text on their parts. `unclosed` are paths from layers that are cut: each is a fault to report,
    /// unless it lies where a warning has `explained` it, or on a layer that only ever holds open paths.
    pub fn attach(
        &mut self,
        assembly: &mut Assembly,
        marks: Vec<Path>,
        unclosed: Vec<Path>,
        explained: &[Rect],
        texts: &[&Lettering],
    ) -> Result<(), ImportError> {
        let (hosts, explained_index) = (Hosts::new(&assembly.parts), BoxIndex::new(explained.iter().copied()));
        let cut_layers: HashSet<&str> =
            assembly.parts.iter().flat_map(|part| &part.styles).map(|style| &*style.layer).collect();
        let mut placed = Vec::new();
        for (path, to_cut) in
            marks.into_iter().map(|path| (path, false)).chain(unclosed.into_iter().map(|path| (path, true)))
        {
            let (bbox, start) = (path.contour.bbox(), path.contour.vertices[0].at);
            self.comparisons.spend(PROBES * hosts.index.meeting(bbox).count())?;
            let is_explained = explained_index.near(start, 0.0).any(|k| explained[k].contains_rect(bbox));
            let pieces = match path.contour.closed && !to_cut {
                true => vec![(self.host_of_closed(&hosts, &path.contour), path.contour)],
                false => self.pieces(&hosts, &path.contour)?,
            };
            let layer = &self.sketch.pens[path.style].style.layer;
            for (host, contour) in pieces {
                let at = middle(&contour.segment(contour.segment_count() / 2));
                if to_cut && hosts.lies_on_edges(&contour) {
                    self.report.duplicate(at);
                    continue;
                }
                if to_cut && !is_explained && (host.is_none() || cut_layers.contains(layer.as_str())) {
                    self.report_unclosed(&hosts, &contour, host.is_some());
                } else if host.is_none() && !is_explained {
                    self.report.tally(
                        "stray",
                        &format!("curves on no part are left out (# on layer \"{layer}\")"),
                        1,
                        at,
                    );
                }
                placed.push((host, self.sketch.curve_mark(contour, path.style)));
            }
        }
        for lettering in texts {
            let text = &lettering.text;
            // The width is a guess, so the start of the text counts for more than its middle.
            let points =
                [0.0, 0.1, 0.5].map(|share| text.pose().apply(Point::new(share * text_width(text), text.height / 2.0)));
            let host = hosts.holding_most(&points);
            if host.is_none() {
                self.report.tally("left-out", "left out: # TEXT or MTEXT on no part", 1, text.at);
            }
            placed.push((host, self.sketch.text_mark(lettering)));
        }
        for (host, mark) in placed {
            host.map_or(&mut assembly.strays, |part| &mut assembly.parts[part].marks).push(mark);
        }
        Ok(())
    }

    /// A closed mark stays whole, since a pocket that runs off the edge must still be a pocket.
    fn host_of_closed(&mut self, hosts: &Hosts, contour: &Contour) -> Option<usize> {
        // A mark that comes near no edge is wholly on one part, or on none.
        if hosts.edges_in(contour.bbox().grown(SAME)).next().is_none() {
            return hosts.holding(contour.vertices[0].at);
        }
        let points = probes(contour, PROBES);
        let host = hosts.holding_most(&points)?;
        let beyond =
            |&point: &Point| hosts.holding(point) != Some(host) && !hosts.parts[host].shape.outer.contains(point);
        if let Some(at) = points.into_iter().find(beyond) {
            self.report.warn(
                "mark-overhangs",
                "a closed mark reaches past the edge of its part; allow for it in `gap`",
                at,
            );
        }
        Some(host)
    }

    fn report_unclosed(&mut self, hosts: &Hosts, contour: &Contour, on_part: bool) {
        let ends = [contour.vertices[0].at, contour.vertices[contour.vertices.len() - 1].at];
        let touching = ends.map(|end| hosts.is_on_an_edge(end));
        let fate = if on_part { "is kept as a mark, and not cut" } else { "is on no part, and is left out" };
        let (code, what) = match touching {
            [true, true] if on_part => ("junction", "a path from edge to edge"),
            [false, false] if !contour.vertices.iter().any(|corner| hosts.is_on_an_edge(corner.at)) => {
                (if on_part { "open-path" } else { "stray" }, "an open path")
            }
            _ => ("spur", "a path that branches off a contour"),
        };
        let at = ends[usize::from(touching == [false, true])];
        self.report.warn(code, format!("{what}, {:.2} mm long, {fate}", contour.length()), at);
    }
}
