//! Rings that repeat, cross or touch: themselves, or each other.

use super::assembler::{Assembler, RING_COST};
use super::chaining::{Chained, outlines};
use super::edge::{Edge, Path, ROUNDING_ERROR, SAME_CURVE, WELD_TOLERANCE, loose_bbox, midpoint};
use super::graph::Graph;
use super::ring::Ring;
use crate::box_index::BoxIndex;
use crate::limits::PastLimit;
use crate::report::Report;
use freenest_geometry::fit::SupportingCurve;
use freenest_geometry::{Point, Rect, Segment};
use std::collections::BTreeMap;

/// Rings are already welded, so this only has to cover the rounding in their crossings.
const FINE_WELD_TOLERANCE: f64 = 1e-3;
/// Below this share of the largest, a loop that a contour makes by crossing itself is a drawing error.
const MIN_LOOP_SHARE: f64 = 0.02;
/// Such a loop that is less than this across, in mm, is dropped without a doubt.
const MAX_CORNER_LOOP: f64 = 1.5;
/// A ring whose area over its length is less than this, in mm, has no width.
const MIN_RING_WIDTH: f64 = 1e-3;

/// Rings that meet only within this many mm of one place just touch.
const TOUCH_DISTANCE: f64 = 0.05;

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

impl Assembler<'_> {
    /// Leaves rings that are all different and do not cross themselves, and finds where they meet each other.
    pub fn resolve_crossings(&mut self, chained: &mut Chained) -> Result<Contacts, PastLimit> {
        self.drop_duplicate_rings(&mut chained.rings)?;
        let contacts = self.contacts(&chained.rings)?;
        let is_sliver = |ring: &Ring| ring.area < MIN_RING_WIDTH * (ring.bbox.width() + ring.bbox.height());
        if contacts.keys().all(|(a, b)| a != b) && !chained.rings.iter().any(is_sliver) {
            return Ok(contacts);
        }
        for (k, ring) in std::mem::take(&mut chained.rings).into_iter().enumerate() {
            match contacts.get(&(k, k)) {
                Some(contact) => self.remove_self_crossings(ring, contact.at, chained)?,
                None => chained.rings.push(ring),
            }
        }
        for sliver in chained.rings.extract_if(.., |ring| is_sliver(ring)) {
            chained.open.extend(sliver.path.edges());
        }
        self.contacts(&chained.rings)
    }

    /// Adds the outside of a ring that meets itself to `chained`, and the rest of it as open edges.
    fn remove_self_crossings(&mut self, ring: Ring, at: Point, chained: &mut Chained) -> Result<(), PastLimit> {
        let mut graph = self.arrangement(ring.path.edges(), FINE_WELD_TOLERANCE)?;
        let mut loops = outlines(&mut graph);
        let inner = self.paths(graph.unused_edges());
        loops.sort_by(|a, b| a.area.total_cmp(&b.area));
        let Some(largest) = loops.pop() else {
            chained.open.extend(inner.iter().flat_map(Path::edges));
            return Ok(());
        };
        let (corner_loops, inner): (Vec<Path>, Vec<Path>) =
            inner.into_iter().partition(|path| is_corner_loop(path, largest.bbox));
        let corner_loop_count =
            corner_loops.len() + loops.extract_if(.., |found| is_corner_loop(&found.path, largest.bbox)).count();
        if corner_loop_count > 0 {
            self.report.tally(
                "corner-loop",
                "tiny loops in the corners of contours were left out (#)",
                corner_loop_count,
                at,
            );
        }
        if corner_loop_count == 0 || !inner.is_empty() || !loops.is_empty() {
            let layer = &self.sketch.pens[largest.path.pen].style.layer;
            let message = format!(
                "a contour on layer \"{layer}\" crosses or doubles back on itself; its outer boundary is used, so \
                 check the shape"
            );
            self.report.doubt("self-crossing", message, at);
        }
        chained.open.extend(inner.iter().flat_map(Path::edges));
        for found in loops {
            self.comparisons.spend(RING_COST)?;
            if found.area < MIN_LOOP_SHARE * largest.area && found.share_inside(&largest) < 0.5 {
                chained.open.extend(found.path.edges());
            } else {
                chained.rings.push(found.with_repairs(ring.repaired, Vec::new()));
            }
        }
        chained.rings.push(largest.with_repairs(ring.repaired, ring.gaps));
        Ok(())
    }

    /// The edges with a node wherever any two meet.
    pub fn arrangement(&mut self, edges: impl IntoIterator<Item = Edge>, weld: f64) -> Result<Graph, PastLimit> {
        // What overlaps here is reported by the caller, as what it is.
        let mut quiet = Assembler { report: &mut Report::default(), ..*self };
        let graph = Graph::new(edges, weld, quiet.report);
        let graph = quiet.split_at_junctions(graph, weld)?;
        quiet.split_at_crossings(graph, weld, |_| true)
    }

    pub fn drop_duplicate_rings(&mut self, rings: &mut Vec<Ring>) -> Result<(), PastLimit> {
        let index = BoxIndex::new(rings.iter().map(|ring| Rect::around([ring.bbox.min])));
        let mut repeated = vec![false; rings.len()];
        for (k, ring) in rings.iter().enumerate() {
            if repeated[k] {
                continue;
            }
            for other in index.around(ring.bbox.min, SAME_CURVE).filter(|&other| other > k) {
                self.comparisons.spend(1)?;
                let copy = &rings[other];
                if !repeated[other] && copy.bbox.max.distance(ring.bbox.max) <= 2.0 * SAME_CURVE {
                    self.comparisons.spend(RING_COST)?;
                    repeated[other] = copy.follows(ring, SAME_CURVE) && ring.follows(copy, SAME_CURVE);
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
        BoxIndex::new(segments.iter().map(|segment| loose_bbox(segment).grown(ROUNDING_ERROR))).visit_pairs(
            |a, b| {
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
                        .any(|end| [second.start, second.end].contains(end) && end.distance(at) < WELD_TOLERANCE)
                };
                for at in contact_points(first, second) {
                    if adjacent && is_joint(at) {
                        continue;
                    }
                    let contact = contacts.entry((ring_of[a], ring_of[b])).or_insert(Contact { at, elsewhere: false });
                    contact.elsewhere |= contact.at.distance(at) > TOUCH_DISTANCE;
                }
                Ok::<(), PastLimit>(())
            },
        )?;
        Ok(contacts)
    }

    /// The rings that bound what is left of `outline` when `holes`, which cross it or each other, are cut out.
    pub fn subtract_holes(&mut self, outline: &Ring, holes: &[&Ring]) -> Result<Difference, PastLimit> {
        let mut graph =
            self.arrangement(holes.iter().chain([&outline]).flat_map(|ring| ring.path.edges()), FINE_WELD_TOLERANCE)?;
        let mut difference = Difference::default();
        for face in graph.faces(&graph.without_dead_ends()) {
            self.comparisons.spend(holes.len())?;
            let inside = graph.point_in(&face, 3.0 * FINE_WELD_TOLERANCE);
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
fn is_corner_loop(path: &Path, contour_box: Rect) -> bool {
    let diagonal = |bbox: Rect| bbox.min.distance(bbox.max);
    path.contour.closed && diagonal(path.contour.bbox()) < MAX_CORNER_LOOP.min(MIN_LOOP_SHARE * diagonal(contour_box))
}

/// Whether two segments that join could meet again. They cannot while both keep within a quarter turn of one heading.
fn may_turn_back(a: &Segment, b: &Segment) -> bool {
    let turn = (a.end - a.start).unit().dot((b.end - b.start).unit());
    let bulges = a.bulge.abs() + b.bulge.abs();
    if bulges == 0.0 { turn < -0.999 } else { turn < -0.01 || bulges > 0.75 }
}

/// Where two segments cross, and where an end or the middle of one lies on the other.
fn contact_points<'a>(a: &'a Segment, b: &'a Segment) -> impl Iterator<Item = Point> + 'a {
    let lying_on = |one: &'a Segment, other: &'a Segment| {
        let support = SupportingCurve::along(other);
        let is_on =
            move |&at: &Point| support.offset(at).abs() <= ROUNDING_ERROR && other.distance_to(at) <= ROUNDING_ERROR;
        [one.start, midpoint(one), one.end].into_iter().filter(is_on)
    };
    a.intersections(b).into_iter().chain(lying_on(a, b)).chain(lying_on(b, a))
}
