//! The parts of one sheet as outlines on their true lines and arcs.

use super::program::{Motion, Term};
use crate::collision::{Obstacle, Region, obstacles};
use crate::{Placement, Problem, Rotation, Sheet};
use freenest_geometry::{Contour, EdgeIndex, Point, Pose, Rect, Segment, Shape};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// How far the chords that stand for a concave arc may be from it, in millimetres. They lie in the waste.
const CONCAVE_SAG: f64 = 0.01;
/// The widest sweep of a convex arc, in radians.
const MAX_SWEEP: f64 = 0.8;

/// A part, or something that parts keep away from. Its material is on the left of its edges, and each edge is convex.
pub struct Outline {
    /// Unless it is an obstacle.
    pub item: Option<usize>,
    /// How far a part keeps from an obstacle.
    clearance: f64,
    drawn: Vec<Contour>,
    pub pose: Pose,
    pub turns: bool,
    pub rings: Vec<Contour>,
    pub edges: EdgeIndex,
    pub bbox: Rect,
}

impl Outline {
    fn new(item: Option<usize>, clearance: f64, rings: Vec<Contour>, pose: Pose) -> Outline {
        let drawn = rings
            .iter()
            .map(|ring| with_convex_edges(&if pose.mirror { ring.reversed() } else { ring.clone() }, pose.mirror))
            .collect();
        let mut outline = Outline {
            item,
            clearance,
            drawn,
            pose,
            turns: false,
            rings: Vec::new(),
            edges: EdgeIndex::new([]),
            bbox: Rect::EMPTY,
        };
        outline.place();
        outline
    }

    fn place(&mut self) {
        self.rings = self.drawn.iter().map(|ring| ring.placed(&self.pose)).collect();
        self.edges = EdgeIndex::new(&self.rings);
        self.bbox = self.rings.iter().map(Contour::bbox).fold(Rect::EMPTY, Rect::union);
    }

    /// Its turning is measured by how far that moves a point at this distance from its middle.
    pub fn radius(&self) -> f64 {
        self.bbox.min.distance(self.bbox.max) / 2.0
    }

    /// How fast its point at `at` moves along `direction`.
    fn rates(&self, at: Point, direction: Point) -> Motion {
        let turning = if self.turns { (at - self.bbox.center()).cross(direction) / self.radius() } else { 0.0 };
        [direction.x, direction.y, turning]
    }

    fn shift(&mut self, [x, y, turning]: Motion) {
        let center = self.bbox.center();
        let rotation = if self.turns { (turning / self.radius()).to_degrees() } else { 0.0 };
        let moved = self.pose.then(&Pose::shift(-center)).then(&Pose {
            mirror: false,
            rotation,
            x: center.x + x,
            y: center.y + y,
        });
        self.pose = Pose { rotation: if self.turns { moved.rotation } else { self.pose.rotation }, ..moved };
        self.place();
    }
}

/// A ring that `is_reversed` has its material on the right until it is mirrored.
fn with_convex_edges(ring: &Contour, is_reversed: bool) -> Contour {
    let edges = |edge: Segment| -> Vec<Segment> {
        if edge.is_line() || (edge.bulge > 0.0) != is_reversed {
            return edge.divided((edge.sweep().abs() / MAX_SWEEP) as usize + 1).collect();
        }
        edge.divided(edge.chords_needed(CONCAVE_SAG)).map(|chord| Segment::line(chord.start, chord.end)).collect()
    };
    Contour::from_segments(ring.segments().flat_map(edges).filter(|chord| chord.length() > 1e-6), true)
}

pub struct Scene<'a> {
    pub problem: &'a Problem,
    /// The parts from left to right, and then the obstacles.
    pub outlines: Vec<Outline>,
    pub parts: usize,
    /// For each part, its index among the sheet's placements.
    sources: Vec<usize>,
}

/// Two outlines that are near each other. The first is a part.
#[derive(Clone, Copy)]
pub struct NearPair {
    pub outlines: [usize; 2],
    /// The least distance that they may have.
    pub gap: f64,
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem, sheet: &Sheet) -> Scene<'a> {
        let min_area = problem.smallest_outline_area();
        let outline = |(source, placed): (usize, &Placement)| {
            let item = &problem.items[placed.item];
            let usable = problem.usable_holes(item, min_area);
            let mut outline = Outline::new(
                Some(placed.item),
                0.0,
                [&item.shape.outer].into_iter().chain(usable).cloned().collect(),
                placed.pose,
            );
            outline.turns =
                item.rotation == Rotation::Free && item.grain.is_none() && !lies_square(&outline.rings[0], placed.pose);
            (source, outline)
        };
        let mut parts: Vec<(usize, Outline)> = sheet.placements.par_iter().enumerate().map(outline).collect();
        parts.sort_by(|(_, a), (_, b)| a.bbox.center().x.total_cmp(&b.bbox.center().x));
        let (sources, mut outlines): (Vec<usize>, Vec<Outline>) = parts.into_iter().unzip();
        for Obstacle { region, clearance } in obstacles(problem, sheet.stock) {
            let rings = match region {
                Region::KeepOut(zone) => vec![Shape::from(Contour::rectangle(zone)).outer],
                Region::PinnedPart(shape) => shape.contours().cloned().collect(),
                Region::Outside(shape) => shape.contours().map(Contour::reversed).collect(),
            };
            outlines.push(Outline::new(None, clearance, rings, Pose::default()));
        }
        Scene { problem, outlines, parts: sources.len(), sources }
    }

    /// The pairs whose boxes come within `reach` of their least distance.
    pub fn near(&self, reach: f64) -> Vec<NearPair> {
        let entry = |(index, outline): (usize, &Outline)| {
            GeomWithData::new(Rectangle::from_aabb(outline.bbox.envelope()), index)
        };
        let boxes = RTree::bulk_load(self.outlines.iter().enumerate().map(entry).collect());
        let allowances = self
            .outlines
            .iter()
            .map(|outline| outline.item.map_or(outline.clearance, |item| self.problem.items[item].allowance));
        let widest = self.problem.gap + 2.0 * allowances.fold(0.0, f64::max);
        let mut found = Vec::new();
        for (index, outline) in self.outlines.iter().enumerate() {
            let Some(item) = outline.item else { break };
            let later = boxes
                .locate_in_envelope_intersecting(&outline.bbox.grown(widest + reach).envelope())
                .filter(|other| other.data > index);
            found.extend(later.map(|other| {
                let theirs = &self.outlines[other.data];
                let from_obstacle = theirs.clearance + self.problem.items[item].allowance;
                NearPair {
                    outlines: [index, other.data],
                    gap: theirs.item.map_or(from_obstacle, |theirs| self.problem.gap_between([item, theirs])),
                }
            }));
        }
        found
    }

    /// How the distance along `direction` grows, from a line on one outline to the point `at` on another.
    pub fn terms(&self, point_on: usize, line_on: usize, at: Point, direction: Point) -> [Term; 2] {
        let term = |index: usize, direction: Point| match self.outlines[index].item {
            Some(_) => Term { outline: index, rates: self.outlines[index].rates(at, direction) },
            None => Term { outline: point_on.min(line_on), rates: Motion::default() },
        };
        [term(point_on, direction), term(line_on, -direction)]
    }

    pub fn term(&self, outline: usize, at: Point, direction: Point) -> Term {
        Term { outline, rates: self.outlines[outline].rates(at, direction) }
    }

    pub fn shift(&mut self, motions: &[Motion]) {
        self.outlines[..self.parts].par_iter_mut().zip(motions).for_each(|(outline, &motion)| outline.shift(motion));
    }

    pub fn allowance(&self, part: usize) -> f64 {
        self.outlines[part].item.map_or(0.0, |item| self.problem.items[item].allowance)
    }

    /// The sheet that it was made from, as the parts now lie.
    pub fn sheet(&self, original: &Sheet) -> Sheet {
        let mut sheet = original.clone();
        for (&source, outline) in self.sources.iter().zip(&self.outlines) {
            sheet.placements[source].pose = outline.pose;
        }
        sheet
    }
}

/// Whether it is at a quarter turn, or has a long straight edge along an axis.
fn lies_square(outline: &Contour, pose: Pose) -> bool {
    let min_length = 0.1 * outline.length();
    let is_level = |edge: Segment| {
        let direction = edge.tangent_at(0.5);
        edge.is_line() && direction.x.abs().min(direction.y.abs()) < 1e-9 && edge.length() > min_length
    };
    pose.rotation % 90.0 == 0.0 || outline.segments().any(is_level)
}
