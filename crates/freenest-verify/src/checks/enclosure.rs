//! Which parts through cuts leave in a loose piece, and when. No part may be cut after that, whoever's cuts they were.
//!
//! Kerfs that touch form a graph. A part is enclosed when some cycle of it crosses a ray from the part an odd number of
//! times. A union-find that carries those parities finds each cycle as the move that closes it is made.

use super::coverage::PartProgress;
use crate::simulation::{GOUGE_TOLERANCE, Removal, Simulation};
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Point, Rect, Segment};
use freenest_machine::ProgramFault;
use rayon::prelude::*;
use std::collections::HashSet;
use std::ops::Range;

/// How far a cut may run on after it has closed, in kerfs and in mm. It closes a kerf's width before it ends.
const OVERRUN_KERFS: f64 = 2.5;
const OVERRUN: f64 = 1.0;
/// How far a straight line may stray from the short moves that it stands for, in mm.
const MERGE_ERROR: f64 = 0.02;
/// Kerfs are taken to merge if they overlap by this, in mm. It allows for that error, and for rounding.
const MIN_OVERLAP: f64 = 0.05;
/// The side of the cells in which an enclosed piece is measured, in mm.
const CELL: f64 = 2.0;
/// The slits whose contacts are held in memory together. A short slit has dozens.
const SLITS_AT_ONCE: usize = 2048;

/// A piece of a through cut that is nearly straight.
struct Slit {
    path: Segment,
    radius: f64,
    line: usize,
}

/// Two slits that touch.
struct Contact {
    later: usize,
    earlier: usize,
    /// From the middle of the later to that of the earlier, within their kerfs.
    route: [Point; 4],
}

/// A ray straight down from a point inside a part.
struct Ray {
    part: usize,
    start: Point,
}

/// A bit for each of some rays.
type Parities = u128;

struct UnionFind {
    parents: Vec<usize>,
    /// Of the way to the parent.
    parities: Vec<Parities>,
}

impl UnionFind {
    /// With the parities of the way to it.
    fn root(&mut self, mut node: usize) -> (usize, Parities) {
        let mut parity = 0;
        while self.parents[node] != node {
            let parent = self.parents[node];
            self.parities[node] ^= self.parities[parent];
            self.parents[node] = self.parents[parent];
            parity ^= self.parities[node];
            node = self.parents[node];
        }
        (node, parity)
    }

    /// Returns the parts within the cycle, if the contact closes one.
    fn join(&mut self, contact: &Contact, crossed: Parities) -> Parities {
        let (ours, our_parity) = self.root(contact.later);
        let (theirs, their_parity) = self.root(contact.earlier);
        let parity = our_parity ^ crossed ^ their_parity;
        if ours == theirs {
            return parity;
        }
        self.parents[ours] = theirs;
        self.parities[ours] = parity;
        0
    }
}

pub struct Enclosures<'a> {
    simulation: &'a Simulation<'a>,
    /// In the order that they go through.
    slits: Vec<Slit>,
    index: BoxIndex,
    /// For each part that the table does not hold, the slit that first closes round it.
    closings: Vec<Option<usize>>,
}

impl<'a> Enclosures<'a> {
    pub fn new(simulation: &'a Simulation) -> Enclosures<'a> {
        let slits = slits(simulation);
        let index: BoxIndex = slits.iter().map(|slit| slit.path.bbox().grown(slit.radius)).collect();
        let rays = rays(simulation);
        let mut closings = vec![None; simulation.setup.shapes.len()];
        let mut groups: Vec<RayGroup> =
            rays.chunks(Parities::BITS as usize).map(|rays| RayGroup::new(rays, slits.len())).collect();
        for first in (0..slits.len()).step_by(SLITS_AT_ONCE) {
            if groups.iter().all(RayGroup::is_all_enclosed) {
                break;
            }
            let contacts = contacts(&slits, first..slits.len().min(first + SLITS_AT_ONCE), &index);
            for group in &mut groups {
                group.add(&contacts, &mut closings);
            }
        }
        Enclosures { simulation, slits, index, closings }
    }

    /// The first cut in a part that is loose.
    pub fn check(&self, progress: &[PartProgress]) -> Option<ProgramFault> {
        let mut travelled = vec![0.0];
        for slit in &self.slits {
            travelled.push(travelled[travelled.len() - 1] + slit.path.length());
        }
        let check_part = |(part, progress): (usize, &PartProgress)| {
            let closing = self.closings[part]?;
            let Slit { line, radius, .. } = self.slits[closing];
            let last = progress.last_cut.filter(|last| last.line > line)?;
            // The slits before this one are cut while the part must still be held. A cut that is not through has none.
            let end = self.slits.partition_point(|slit| slit.line <= last.line);
            let must_hold_until = travelled[end] - OVERRUN_KERFS * 2.0 * radius - OVERRUN;
            let before = travelled.partition_point(|&distance| distance < must_hold_until).saturating_sub(1);
            if before <= closing || self.is_piece_held(part, before) {
                return None;
            }
            let what = format!("it cuts a part that line {line} has left in a loose piece");
            Some(self.simulation.fault(last.line, &what, last.at))
        };
        progress.par_iter().enumerate().filter_map(check_part).min_by_key(|fault| fault.line)
    }

    /// The line that leaves a part in a piece that nothing holds, if one does.
    pub fn freeing_line(&self, part: usize) -> Option<usize> {
        let closing = self.closings[part]?;
        (!self.is_piece_held(part, self.slits.len())).then_some(self.slits[closing].line)
    }

    /// Whether the enclosed piece that a part lies in, once so many slits are cut, has a clamp or is held by the table.
    fn is_piece_held(&self, part: usize, slit_count: usize) -> bool {
        let Simulation { machine, setup, .. } = self.simulation;
        if machine.vacuum.is_none() && setup.sheet.keep_out.is_empty() {
            return false;
        }
        // A kerf that is thinner than a cell must still part the cells on its two sides.
        let is_stock = |at: Point| {
            let mut near = self.index.around(at, CELL).filter(|&slit| slit < slit_count).map(|slit| &self.slits[slit]);
            setup.stock.contains(at) && near.all(|slit| slit.path.distance_to(at) > slit.radius.max(0.51 * CELL))
        };
        let Some(origin) = point_inside(self.simulation, part, 0.6 * CELL) else { return false };
        let mut seen = HashSet::from([[0, 0]]);
        let mut pending = vec![[0, 0]];
        let mut area = 0.0;
        let mut bbox = Rect::EMPTY;
        while let Some([column, row]) = pending.pop() {
            let at = origin + Point::new(f64::from(column), f64::from(row)) * CELL;
            if !is_stock(at) {
                continue;
            }
            area += CELL * CELL;
            bbox = bbox.union(Rect::around([at]));
            let width = bbox.width().min(bbox.height());
            if setup.sheet.keep_out.iter().any(|zone| zone.contains(at))
                || machine.vacuum.is_some_and(|vacuum| area >= vacuum.min_area && width >= vacuum.min_width)
            {
                return true;
            }
            for next in [[column + 1, row], [column - 1, row], [column, row + 1], [column, row - 1]] {
                if seen.insert(next) {
                    pending.push(next);
                }
            }
        }
        false
    }
}

/// So far within the middle of a part's longest side.
fn point_inside(simulation: &Simulation, part: usize, distance: f64) -> Option<Point> {
    let side = simulation.setup.shapes[part].outer.segments().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    Some(side.point_at(0.5) + side.tangent_at(0.5).left() * distance)
}

/// One for each part that the table does not hold, in order of X.
fn rays(simulation: &Simulation) -> Vec<Ray> {
    let mut rays = Vec::new();
    for (part, &is_held) in simulation.setup.is_held_by_table.iter().enumerate() {
        if !is_held && let Some(start) = point_inside(simulation, part, 5.0 * GOUGE_TOLERANCE) {
            rays.push(Ray { part, start });
        }
    }
    rays.sort_by(|a, b| a.start.x.total_cmp(&b.start.x));
    rays
}

/// As many rays as [`Parities`] has bits.
struct RayGroup<'a> {
    rays: &'a [Ray],
    sets: UnionFind,
    enclosed: Parities,
}

impl RayGroup<'_> {
    fn new(rays: &[Ray], slit_count: usize) -> RayGroup<'_> {
        let sets = UnionFind { parents: (0..slit_count).collect(), parities: vec![0; slit_count] };
        RayGroup { rays, sets, enclosed: 0 }
    }

    fn is_all_enclosed(&self) -> bool {
        self.enclosed.count_ones() as usize == self.rays.len()
    }

    /// Notes, for each part that these contacts first close round, the slit that does it.
    fn add(&mut self, contacts: &[Contact], closings: &mut [Option<usize>]) {
        let rays = self.rays;
        for contact in contacts {
            let crossed = contact.route.windows(2).fold(0, |crossed, leg| crossed ^ crossings(rays, leg[0], leg[1]));
            let mut newly = self.sets.join(contact, crossed) & !self.enclosed;
            self.enclosed |= newly;
            while newly != 0 {
                closings[rays[newly.trailing_zeros() as usize].part] = Some(contact.later);
                newly &= newly - 1;
            }
        }
    }
}

/// The rays that a line crosses.
fn crossings(rays: &[Ray], from: Point, to: Point) -> Parities {
    let [first, end] = [from.x.min(to.x), from.x.max(to.x)].map(|x| rays.partition_point(|ray| ray.start.x < x));
    let passes_below = |at: Point| from.y + (at.x - from.x) / (to.x - from.x) * (to.y - from.y) < at.y;
    (first..end).filter(|&bit| passes_below(rays[bit].start)).fold(0, |crossed, bit| crossed | 1 << bit)
}

fn slits(simulation: &Simulation) -> Vec<Slit> {
    let passes = simulation.machine.process.beam().map_or(1, |beam| beam.passes);
    let mut cuts = Vec::new();
    for kerf in &simulation.kerfs {
        let mut through = kerf.passes.iter().filter(|step| simulation.removal(step) == Removal::Through);
        if let Some(step) = through.nth(passes as usize - 1) {
            cuts.push(Slit { path: kerf.path, radius: kerf.radius.max(GOUGE_TOLERANCE), line: step.line });
        }
    }
    cuts.sort_by_key(|cut| cut.line);

    let mut slits: Vec<Slit> = Vec::new();
    // The places along the short moves that the last slit stands for.
    let mut merged: Vec<Point> = Vec::new();
    for cut in cuts {
        // Each of many short moves would touch all the others within a kerf's width.
        if let Some(last) = slits.last_mut()
            && last.path.end == cut.path.start
            && last.radius == cut.radius
            && last.path.length() + cut.path.length() <= 2.0 * cut.radius
        {
            merged.extend([cut.path.start, cut.path.point_at(0.5)]);
            let line = Segment::line(last.path.start, cut.path.end);
            if merged.iter().all(|&at| line.distance_to(at) <= MERGE_ERROR.min(cut.radius / 8.0)) {
                *last = Slit { path: line, ..cut };
                continue;
            }
        }
        slits
            .extend(cut.path.divided(cut.path.chords_needed(cut.radius / 8.0).max(1)).map(|path| Slit { path, ..cut }));
        merged = vec![slits[slits.len() - 1].path.point_at(0.5)];
    }
    slits
}

/// Those of the `later` slits with earlier ones, in order.
fn contacts(slits: &[Slit], later: Range<usize>, index: &BoxIndex) -> Vec<Contact> {
    let with_earlier = |later: usize| {
        let Slit { path, radius, .. } = slits[later];
        let near = index.meeting(path.bbox().grown(radius)).filter(move |&earlier| earlier < later);
        near.filter_map(move |earlier| {
            let other = &slits[earlier];
            let (distance, ours) =
                if other.path.end == path.start { (0.0, path.start) } else { path.distance_to_segment(&other.path) };
            let reach = radius + other.radius;
            if distance >= reach - MIN_OVERLAP.min(0.15 * reach) {
                return None;
            }
            let route = [path.point_at(0.5), ours, other.path.nearest_point(ours), other.path.point_at(0.5)];
            Some(Contact { later, earlier, route })
        })
    };
    later.into_par_iter().flat_map_iter(with_earlier).collect()
}
