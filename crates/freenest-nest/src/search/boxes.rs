//! The order as rectangles, for the engine in `panels`, and its packings as placements.

use super::order::Order;
use super::plan::Bin;
use super::start::fit::{HAIR, box_turns, true_box};
use crate::panels::{self, Blank, Block, Cargo, Kind, Laid, Packed, Size, X, Y};
use crate::saw::FINE;
use crate::{Cuts, Placement};
use freenest_geometry::{Point, Pose, Rect};

/// Cells along each side of the grid that stands for an irregular edge.
const GRID: usize = 48;
/// The most that the highest priority outweighs the lowest. More would be lost in rounding.
const MOST_URGENCY: f64 = 1e6;

/// A part at one turn, with half the gap round it.
#[derive(Clone, Copy)]
struct Carton {
    turn: Pose,
    bbox: Rect,
}

pub struct Boxes<'a> {
    order: &'a Order<'a>,
    cartons: Vec<Vec<Carton>>,
    /// Every part and stock.
    cargo: Cargo,
    zones: Vec<Vec<Block>>,
}

/// Rounded down, so that a row of parts that fits still does. Each then lacks less than half of the tolerance.
fn size_of(bbox: Rect) -> Size {
    [bbox.width(), bbox.height()].map(|mm| ((mm * FINE + 0.01) as i64).max(1))
}

fn cartons_of(order: &Order, index: usize) -> Vec<Carton> {
    let item = &order.problem.items[index];
    let carton = |turn: Pose| Carton { turn, bbox: true_box(item, &turn).grown(order.problem.gap / 2.0) };
    let fits = |carton: &Carton| {
        order.bounds.iter().any(|bounds| {
            let room = bounds.room.grown(order.problem.gap / 2.0 + HAIR);
            carton.bbox.width() <= room.width() && carton.bbox.height() <= room.height()
        })
    };
    let mut cartons: Vec<Carton> = box_turns(item, &order.parts[index]).into_iter().map(carton).filter(fits).collect();
    let min_area = cartons.iter().map(|carton| carton.bbox.area()).fold(f64::MAX, f64::min);
    cartons.retain(|carton| carton.bbox.area() < 1.05 * min_area);
    cartons.sort_by_key(|carton| size_of(carton.bbox));
    cartons.dedup_by_key(|carton| size_of(carton.bbox));
    // A part that fits only at a slant keeps that slant.
    let slanted = order.fits[index].iter().flatten().map(|fit| carton(Pose { x: 0.0, y: 0.0, ..fit.pose }));
    let is_needed = |carton: &Carton| min_area == f64::MAX || carton.bbox.area() >= 1.05 * min_area;
    cartons.extend(slanted.filter(is_needed));
    cartons
}

impl<'a> Boxes<'a> {
    pub fn new(order: &'a Order<'a>) -> Boxes<'a> {
        let problem = order.problem;
        let cartons: Vec<Vec<Carton>> = (0..order.parts.len()).map(|item| cartons_of(order, item)).collect();
        let kind = |cartons: &Vec<Carton>| Kind {
            sizes: cartons.iter().map(|carton| size_of(carton.bbox)).collect(),
            urgency: 1.0,
        };
        let stages = match problem.cuts {
            Cuts::Free => None,
            Cuts::Guillotine { stages } => Some(stages.unwrap_or(usize::MAX)),
        };
        let cargo = Cargo::new(cartons.iter().map(kind).collect(), vec![1; cartons.len()], Vec::new(), stages);
        let mut boxes = Boxes { order, cartons, cargo, zones: Vec::new() };
        let required = order.required();
        let is_all_free = problem.stocks.iter().all(|stock| stock.cost == Some(0.0));
        for (index, stock) in problem.stocks.iter().enumerate() {
            boxes.zones.push(blocked_boxes(order, index).into_iter().map(|zone| boxes.block(index, zone)).collect());
            let length = if order.is_roll(index) { order.ample_length(index, &required) } else { 0.0 };
            let mut blank = boxes.blank(index, length, &[]);
            blank.cost = if is_all_free { stock.form.outline(length).area() } else { stock.cost_at(length) };
            blank.is_roll = order.is_roll(index);
            boxes.cargo.blanks.push(blank);
        }
        boxes
    }

    pub fn is_for_a_saw(&self) -> bool {
        self.cargo.stages.is_some()
    }

    /// The corner from which blocks on a stock are measured.
    fn origin(&self, stock: usize) -> Point {
        self.order.bounds[stock].room.grown(self.order.problem.gap / 2.0).min
    }

    fn block(&self, stock: usize, rect: Rect) -> Block {
        let corner = |at: Point| <[f64; 2]>::from(at - self.origin(stock)).map(|mm| (mm * FINE).round() as i64);
        Block { min: corner(rect.min), max: corner(rect.max) }
    }

    /// One piece of a stock with some parts on it. A roll ends at `length`.
    fn blank(&self, stock: usize, length: f64, placements: &[Placement]) -> Blank {
        let problem = self.order.problem;
        let room = self.block(stock, self.order.room(stock, length).grown(problem.gap / 2.0));
        let laid = placements
            .iter()
            .map(|placed| true_box(&problem.items[placed.item], &placed.pose).grown(problem.gap / 2.0));
        let pins =
            problem.stocks[stock].taken.iter().map(|taken| taken.shape.bbox().grown(taken.berth - problem.gap / 2.0));
        let parts: Vec<Block> =
            laid.chain(pins).map(|bbox| Block::at(self.block(stock, bbox).min, size_of(bbox))).collect();
        Blank::new(room.size().map(|side| side.max(0)), &self.zones[stock], &parts, self.cargo.stages)
    }

    /// The parts of `pool` on so many pieces of each stock.
    pub fn cargo(&self, pool: &[usize], pieces: impl Fn(usize) -> usize, by_priority: bool) -> Cargo {
        let blank = |(stock, blank): (usize, &Blank)| {
            let mut blank = blank.clone();
            blank.quantity = pieces(stock);
            blank
        };
        self.cargo_on(pool, self.cargo.blanks.iter().enumerate().map(blank).collect(), by_priority)
    }

    /// The parts of `pool` in the room that a bin has left, which is its only blank.
    pub fn cargo_beside(&self, bin: &Bin, pool: &[usize], length: f64) -> Cargo {
        self.cargo_on(pool, vec![self.blank(bin.stock, length, &bin.exact)], true)
    }

    fn cargo_on(&self, pool: &[usize], blanks: Vec<Blank>, by_priority: bool) -> Cargo {
        let mut kinds = self.cargo.kinds.clone();
        if by_priority {
            for (kind, urgency) in kinds.iter_mut().zip(self.order.urgencies(MOST_URGENCY)) {
                kind.urgency = urgency;
            }
        }
        Cargo::new(kinds, pool.to_vec(), blanks, self.cargo.stages)
    }

    /// Whether a part's box fits on any stock.
    pub fn takes(&self, item: usize) -> bool {
        self.cargo.blanks.iter().any(|blank| blank.takes(&self.cargo.kinds[item]))
    }

    /// The area of a part's box, with half the gap round it.
    pub fn area(&self, item: usize) -> f64 {
        self.cartons[item].first().map_or(0.0, |carton| carton.bbox.area())
    }

    /// The share of its box in which no other part could lie.
    pub fn squareness(&self, item: usize) -> f64 {
        let bare = self.cartons[item].first().map(|carton| carton.bbox.grown(-self.order.problem.gap / 2.0).area());
        bare.map_or(0.0, |bare| self.order.solid_areas[item] / bare)
    }

    /// The share of a sheet's room that its parts take.
    pub fn fullness(&self, bin: &Bin) -> f64 {
        let taken: f64 = bin.exact.iter().map(|placed| self.area(placed.item) * self.squareness(placed.item)).sum();
        taken / self.order.bounds[bin.stock].room.grown(self.order.problem.gap / 2.0).area()
    }

    /// One sheet of parts from `pool`, packed at once, and the work that took.
    pub fn pack(&self, stock: usize, pool: &[usize], ranked: &[usize]) -> (Packed, u64) {
        panels::pack(&self.cargo, stock, pool, ranked)
    }

    pub fn placements(&self, stock: usize, parts: &[Laid]) -> Vec<Placement> {
        let placement = |Laid { piece, block }: &Laid| {
            let Carton { turn, bbox } = self.cartons[piece.kind as usize][piece.turn as usize];
            let corner = self.origin(stock) + Point::new(block.min[X] as f64, block.min[Y] as f64) / FINE;
            Placement::new(piece.kind as usize, turn.then(&Pose::shift(corner - bbox.min)))
        };
        parts.iter().map(placement).collect()
    }

    pub fn bin(&self, packed: &Packed) -> Bin {
        Bin { exact: self.placements(packed.blank, &packed.parts), ..Bin::empty(packed.blank) }
    }

    /// The packing that a bin was made from, unless some part of it lies otherwise than as a box.
    pub fn packed(&self, bin: &Bin) -> Option<Packed> {
        let blank = &self.cargo.blanks[bin.stock];
        let laid = |placed: &Placement| {
            let is_alike = |carton: &Carton| {
                carton.turn.mirror == placed.pose.mirror && (carton.turn.rotation - placed.pose.rotation).abs() < 1e-9
            };
            let turn = self.cartons[placed.item].iter().position(is_alike)?;
            let bbox = self.cartons[placed.item][turn].bbox;
            let corner = bbox.min + Point::new(placed.pose.x, placed.pose.y);
            let block = Block::at(self.block(bin.stock, Rect::around([corner])).min, size_of(bbox));
            let is_free =
                Block::at([0, 0], blank.room).holds(&block) && !blank.blocked.iter().any(|zone| zone.overlaps(&block));
            let piece = panels::Piece { kind: placed.item as u32, turn: turn as u32 };
            if is_free { Some(Laid { piece, block }) } else { None }
        };
        Some(Packed { blank: bin.stock, parts: bin.exact.iter().map(laid).collect::<Option<_>>()? })
    }
}

/// The keep-out zones, and runs of grid cells that are too near an irregular edge.
fn blocked_boxes(order: &Order, stock: usize) -> Vec<Rect> {
    let half_gap = order.problem.gap / 2.0;
    let rules = &order.problem.stocks[stock];
    let mut blocked: Vec<Rect> = rules.keep_out.iter().map(|zone| zone.grown(half_gap)).collect();
    let Some(outside) = order.bounds[stock].barriers.get(rules.keep_out.len() + rules.taken.len()) else {
        return blocked;
    };
    let room = order.bounds[stock].room;
    let step = (room.max - room.min) / GRID as f64;
    let corner = |column: usize, row: usize| room.min + Point::new(step.x * column as f64, step.y * row as f64);
    let is_blocked = |column: usize, row: usize| {
        let cell = Rect { min: corner(column, row), max: corner(column + 1, row + 1) };
        let solid = freenest_geometry::Solid::new(&freenest_geometry::Contour::rectangle(cell).into());
        solid.conflict(&outside.solid, outside.clearance, HAIR).is_some()
    };
    for column in 0..GRID {
        let cells: Vec<bool> = (0..GRID).map(|row| is_blocked(column, row)).collect();
        let mut row = 0;
        for run in cells.chunk_by(bool::eq) {
            if run[0] {
                blocked.push(Rect { min: corner(column, row), max: corner(column + 1, row + run.len()) });
            }
            row += run.len();
        }
    }
    blocked
}
