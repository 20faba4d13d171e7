//! No part is cut once kerfs have closed round it, whoever's they are.
//!
//! Kerfs that touch form a graph. A part is enclosed when some cycle of it crosses a ray from the part an odd number of
//! times. A union-find that carries those parities finds each cycle as the move that closes it is made.

use super::coverage::PartProgress;
use crate::simulation::{GOUGE_TOLERANCE, Removal, Simulation};
use freenest_geometry::{Point, Segment};
use freenest_machine::ProgramFault;
use freenest_machine::box_index::BoxIndex;
use rayon::prelude::*;

/// How far a cut may run on after it has closed, in kerfs and in mm. It closes a kerf's width before it ends.
const OVERRUN_KERFS: f64 = 2.5;
const OVERRUN: f64 = 1.0;

/// A straight piece of a through cut.
struct Chord {
    path: Segment,
    radius: f64,
    line: usize,
}

/// Two chords that touch.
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

pub fn check(simulation: &Simulation, progress: &[PartProgress]) -> Option<ProgramFault> {
    let chords = chords(simulation);
    let contacts = contacts(&chords);
    let mut travelled = vec![0.0];
    for chord in &chords {
        travelled.push(travelled[travelled.len() - 1] + chord.path.length());
    }

    let first_fault = |rays: &[Ray]| {
        let mut sets = UnionFind { parents: (0..chords.len()).collect(), parities: vec![0; chords.len()] };
        let mut loose: Parities = 0;
        for contact in &contacts {
            let crossed = contact.route.windows(2).fold(0, |crossed, leg| crossed ^ crossings(rays, leg[0], leg[1]));
            let freed = sets.join(contact, crossed) & !loose;
            if freed == 0 {
                continue;
            }
            loose |= freed;
            let closing = &chords[contact.later];
            for (_, ray) in rays.iter().enumerate().filter(|(bit, _)| freed >> bit & 1 == 1) {
                let Some(last) = progress[ray.part].last_cut else { continue };
                let end = chords.partition_point(|chord| chord.line <= last.line);
                let overrun = travelled[end] - travelled[contact.later + 1];
                if last.line > closing.line && overrun > OVERRUN_KERFS * 2.0 * closing.radius + OVERRUN {
                    let what = format!("it cuts a part that line {} has left in a loose piece", closing.line);
                    return Some(simulation.fault(last.line, &what, last.at));
                }
            }
        }
        None
    };
    rays(simulation).par_chunks(Parities::BITS as usize).filter_map(first_fault).min_by_key(|fault| fault.line)
}

/// One for each part that the table does not hold, in order of X.
fn rays(simulation: &Simulation) -> Vec<Ray> {
    let mut rays = Vec::new();
    for (part, shape) in simulation.setup.shapes.iter().enumerate() {
        if !simulation.machine.is_held_by_table(shape.area())
            && let Some(side) = shape.outer.segments().max_by(|a, b| a.length().total_cmp(&b.length()))
        {
            rays.push(Ray { part, start: side.point_at(0.5) + side.tangent_at(0.5).left() * (5.0 * GOUGE_TOLERANCE) });
        }
    }
    rays.sort_by(|a, b| a.start.x.total_cmp(&b.start.x));
    rays
}

/// The rays that a line crosses.
fn crossings(rays: &[Ray], from: Point, to: Point) -> Parities {
    let [first, end] = [from.x.min(to.x), from.x.max(to.x)].map(|x| rays.partition_point(|ray| ray.start.x < x));
    let passes_below = |at: Point| from.y + (at.x - from.x) / (to.x - from.x) * (to.y - from.y) < at.y;
    (first..end).filter(|&bit| passes_below(rays[bit].start)).fold(0, |crossed, bit| crossed | 1 << bit)
}

/// In the order that they go through.
fn chords(simulation: &Simulation) -> Vec<Chord> {
    let passes = simulation.machine.process.beam().map_or(1, |beam| beam.passes);
    let mut chords = Vec::new();
    for kerf in &simulation.kerfs {
        let mut through = kerf.passes.iter().filter(|step| simulation.removal(step) == Removal::Through);
        let Some(step) = through.nth(passes as usize - 1) else { continue };
        let radius = kerf.radius.max(GOUGE_TOLERANCE);
        for piece in kerf.path.divided(kerf.path.chords_needed(radius / 8.0).max(1)) {
            chords.push(Chord { path: Segment::line(piece.start, piece.end), radius, line: step.line });
        }
    }
    chords.sort_by_key(|chord| chord.line);
    chords
}

/// In the order of their later chords.
fn contacts(chords: &[Chord]) -> Vec<Contact> {
    let index: BoxIndex = chords.iter().map(|chord| chord.path.bbox().grown(chord.radius)).collect();
    let with_earlier = |(later, chord): (usize, &Chord)| {
        let Chord { path, radius, .. } = *chord;
        let near = index.meeting(path.bbox().grown(radius)).filter(move |&earlier| earlier < later);
        near.filter_map(move |earlier| {
            let other = &chords[earlier];
            let (distance, ours) = path.distance_to_segment(&other.path);
            let route = [path.point_at(0.5), ours, other.path.nearest_point(ours), other.path.point_at(0.5)];
            // Kerfs that only graze leave a web, given the rounding of the program and the chords.
            (distance < 0.85 * (radius + other.radius)).then_some(Contact { later, earlier, route })
        })
    };
    chords.par_iter().enumerate().flat_map_iter(with_earlier).collect()
}
