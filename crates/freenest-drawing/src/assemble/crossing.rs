//! Rings that repeat, cross or touch: themselves, or each other.

use super::edge::{BoxIndex, Edge, NOISE, Path, SAME, WELD, middle, rough_box};
use super::graph::Graph;
use super::ring::Ring;
use super::trace::{Traced, outlines};
use super::workshop::{RING_COST, Workshop};
use crate::limits::PastLimit;
use crate::report::Report;
use freenest_geometry::fit::Rail;
use freenest_geometry::{Point, Rect, Segment};
use std::collections::BTreeMap;

/// Rings are already welded, so this only has to cover the rounding in their crossings.
const FINE_WELD: f64 = 1e-3;
/// A loop that a contour makes by crossing itself is a drawing error, not a shape, below this share of the largest loop.
const TWIST_SHARE: f64 = 0.02;
/// Such a loop that is less than this across, in mm, is dropped without a doubt.
const CURL: f64 = 1.5;
/// A ring whose area over its length is less than this, in mm, has no width.
const SLIVER: f64 = 1e-3;

/// Rings that meet only within this many mm of one place just touch.
const TOUCH: f64 = 0.05;

/// Where two rings meet.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub at: Point,
    /// Whether they also meet somewhere else, and so may cross or share an edge.
    pub elsewhere: bool,
}

/// By pair of rings, the lower index first. A ring that meets itself is paired with itself.
pub(super) type Contacts = BTreeMap<(usize, usize), Contact>;

/// What is left of an outline when holes are cut out of it.
#[derive(Default)]
pub(super) struct Difference {
    pub outlines: Vec<Ring>,
    pub holes: Vec<Ring>,
}

impl Workshop<'_> {
    /// Leaves rings that are all different and do not cross themselves, and finds where they meet each other.
    pub fn untangle(&mut self, traced: &mut Traced) -> Result<Contacts, PastLimit> {
        self.drop_repeated_rings(&mut traced.rings)?;
        let contacts = self.contacts(&traced.rings)?;
        let is_sliver = |ring: &Ring| ring.area < SLIVER * (ring.bbox.width() + ring.bbox.height());
        if contacts.keys().all(|(a, b)| a != b) && !traced.rings.iter().any(is_sliver) {
            return Ok(contacts);
        }
        for (k, ring) in std::mem::take(&mut traced.rings).into_iter().enumerate() {
            match contacts.get(&(k, k)) {
                Some(contact) => self.uncross(ring, contact.at, traced)?,
                None => traced.rings.push(ring),
            }
        }
        for sliver in traced.rings.extract_if(.., |ring| is_sliver(ring)) {
            traced.open.extend(sliver.path.edges());
        }
        self.contacts(&traced.rings)
    }

    /// Adds the outside of a ring that meets itself to `traced`, and the rest of it as open edges.
    fn uncross(&mut self, ring: Ring, at: Point, traced: &mut Traced) -> Result<(), PastLimit> {
        let mut graph = self.arrangement(ring.path.edges(), FINE_WELD)?;
        let mut loops = outlines(&mut graph);
        let inner = self.paths(graph.free_edges());
        loops.sort_by(|a, b| a.area.total_cmp(&b.area));
        let Some(largest) = loops.pop() else {
            traced.open.extend(inner.iter().flat_map(Path::edges));
            return Ok(());
        };
        let (curls, inner): (Vec<Path>, Vec<Path>) = inner.into_iter().partition(|path| is_curl(path, largest.bbox));
        let curl_count = curls.len() + loops.extract_if(.., |found| is_curl(&found.path, largest.bbox)).count();
        if curl_count > 0 {
            self.report.tally("corner-loop", "tiny loops in the corners of contours were left out (#)", curl_count, at);
        }
        if curl_count == 0 || !inner.is_empty() || !loops.is_empty() {
            let layer = &self.sketch.pens[largest.path.pen].style.layer;
            let message = format!(
                "a contour on layer \"{layer}\" crosses or doubles back on itself; its outside is used, so check the shape"
            );
            self.report.doubt("self-crossing", message, at);
        }
        traced.open.extend(inner.iter().flat_map(Path::edges));
        for found in loops {
            self.comparisons.spend(RING_COST)?;
            if found.area < TWIST_SHARE * largest.area && found.share_inside(&largest) < 0.5 {
                traced.open.extend(found.path.edges());
            } else {
                traced.rings.push(found.mended_as(ring.mended, Vec::new()));
            }
        }
        traced.rings.push(largest.mended_as(ring.mended, ring.gaps));
        Ok(())
    }

    /// The edges with a node wherever any two meet.
    pub fn arrangement(&mut self, edges: impl IntoIterator<Item = Edge>, weld: f64) -> Result<Graph, PastLimit> {
        // What overlaps here is reported by the caller, as what it is.
        let mut quiet = Workshop { report: &mut Report::default(), ..*self };
        let graph = Graph::new(edges, weld, quiet.report);
        let graph = quiet.split_at_junctions(graph, weld)?;
        quiet.split_at_crossings(graph, weld, |_| true)
    }

    pub fn drop_repeated_rings(&mut self, rings: &mut Vec<Ring>) -> Result<(), PastLimit> {
        let index = BoxIndex::new(rings.iter().map(|ring| Rect::around([ring.bbox.min])));
        let mut repeated = vec![false; rings.len()];
        for (k, ring) in rings.iter().enumerate() {
            if repeated[k] {
                continue;
            }
            for other in index.near(ring.bbox.min, SAME).filter(|&other| other > k) {
                self.comparisons.spend(1)?;
                let twin = &rings[other];
                if !repeated[other] && twin.bbox.max.distance(ring.bbox.max) <= 2.0 * SAME {
                    self.comparisons.spend(RING_COST)?;
                    repeated[other] = twin.follows(ring, SAME) && ring.follows(twin, SAME);
                }
            }
        }
        let mut repeated = repeated.into_iter();
        for ring in rings.extract_if(.., |_| repeated.next() == Some(true)) {
            self.report.duplicate(ring.start());
        }
        Ok(())
    }

    fn contacts(&mut self, rings: &[Ring]) -> Result<Contacts, PastLimit> {
        let mut segments = Vec::new();
        let mut ring_of = Vec::new();
        for (number, ring) in rings.iter().enumerate() {
            segments.extend(ring.path.contour.segments());
            ring_of.resize(segments.len(), number);
        }
        let mut contacts = Contacts::new();
        BoxIndex::new(segments.iter().map(|segment| rough_box(segment).grown(NOISE))).try_pairs(|a, b| {
            let first = &segments[a];
            let second = &segments[b];
            let segment_count = rings[ring_of[a]].path.contour.segment_count();
            let adjacent = ring_of[a] == ring_of[b] && (b == a + 1 || b + 1 - a == segment_count);
            let is_circle = first.bulge == 1.0 && second.bulge == 1.0 && segment_count == 2;
            if adjacent && (!may_turn_back(first, second) || is_circle) {
                return Ok(());
            }
            self.comparisons.spend(1)?;
            let is_joint = |at: Point| {
                [first.start, first.end]
                    .iter()
                    .any(|end| [second.start, second.end].contains(end) && end.distance(at) < WELD)
            };
            for at in meetings(first, second) {
                if adjacent && is_joint(at) {
                    continue;
                }
                let contact = contacts.entry((ring_of[a], ring_of[b])).or_insert(Contact { at, elsewhere: false });
                contact.elsewhere |= contact.at.distance(at) > TOUCH;
            }
            Ok::<(), PastLimit>(())
        })?;
        Ok(contacts)
    }

    /// The rings that bound what is left of `outline` when `holes`, which cross it or each other, are cut out.
    pub fn carve(&mut self, outline: &Ring, holes: &[&Ring]) -> Result<Difference, PastLimit> {
        let mut graph =
            self.arrangement(holes.iter().chain([&outline]).flat_map(|ring| ring.path.edges()), FINE_WELD)?;
        let mut difference = Difference::default();
        for face in graph.faces(&graph.core()) {
            self.comparisons.spend(holes.len())?;
            let inside = graph.point_in(&face, 3.0 * FINE_WELD);
            if outline.contains(inside) && !holes.iter().any(|hole| hole.contains(inside)) {
                for cycle in graph.cycles(&face.walk) {
                    let anticlockwise = graph.area(&cycle) > 0.0;
                    let rings = if anticlockwise { &mut difference.outlines } else { &mut difference.holes };
                    rings.push(Ring::new(graph.take(&cycle)));
                }
            }
        }
        Ok(difference)
    }
}

/// Whether a path is one of the tiny loops that box generators put in corners to allow for the kerf.
fn is_curl(path: &Path, contour_box: Rect) -> bool {
    let diagonal = |bbox: Rect| bbox.min.distance(bbox.max);
    path.contour.closed && diagonal(path.contour.bbox()) < CURL.min(TWIST_SHARE * diagonal(contour_box))
}

/// Whether two segments that join could meet again. They cannot while both keep within a quarter turn of one heading.
fn may_turn_back(a: &Segment, b: &Segment) -> bool {
    let turn = (a.end - a.start).unit().dot((b.end - b.start).unit());
    let bulges = a.bulge.abs() + b.bulge.abs();
    if bulges == 0.0 { turn < -0.999 } else { turn < -0.01 || bulges > 0.75 }
}

/// Where two segments cross, and where an end or the middle of one lies on the other.
fn meetings<'a>(a: &'a Segment, b: &'a Segment) -> impl Iterator<Item = Point> + 'a {
    let lying_on = |one: &'a Segment, other: &'a Segment| {
        let rail = Rail::along(other);
        let is_on = move |&at: &Point| rail.offset(at).abs() <= NOISE && other.distance_to(at) <= NOISE;
        [one.start, middle(one), one.end].into_iter().filter(is_on)
    };
    a.intersections(b).into_iter().chain(lying_on(a, b)).chain(lying_on(b, a))
}
