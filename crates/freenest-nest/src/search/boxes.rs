//! The order as rectangles, for the engine in `rectangles`, and its packings as placements.

use super::instance::Instance;
use super::solution::Bin;
use super::start::fit::{FIT_TOLERANCE, box_turns, true_box};
use crate::rectangles::{self, BinType, Block, ItemType, PackedBin, PlacedRect, Rectangles, Size, X, Y};
use crate::saw::MICRONS_PER_MM;
use crate::{Cuts, Placement};
use freenest_geometry::{Point, Pose, Rect};

/// Cells along each side of the grid that stands for an irregular edge.
const GRID: usize = 48;
/// The most that the highest priority outweighs the lowest. More would be lost in rounding.
const MAX_PRIORITY_WEIGHT: f64 = 1e6;

/// A part in one orientation, with half the gap round it.
#[derive(Clone, Copy)]
struct OrientedBox {
    turn: Pose,
    bbox: Rect,
}

pub struct Boxes<'a> {
    instance: &'a Instance<'a>,
    oriented_boxes: Vec<Vec<OrientedBox>>,
    /// Every part and stock.
    rects: Rectangles,
    zones: Vec<Vec<Block>>,
}

/// Rounded down, so that a row of parts that fits still does. Each then lacks less than half of the tolerance.
fn size_of(bbox: Rect) -> Size {
    [bbox.width(), bbox.height()].map(|mm| ((mm * MICRONS_PER_MM + 0.01) as i64).max(1))
}

fn oriented_boxes_of(instance: &Instance, index: usize) -> Vec<OrientedBox> {
    let item = &instance.problem.items[index];
    let oriented_box = |turn: Pose| OrientedBox { turn, bbox: true_box(item, &turn).grown(instance.problem.gap / 2.0) };
    let fits = |oriented_box: &OrientedBox| {
        instance.bounds.iter().any(|bounds| {
            let room = bounds.usable.grown(instance.problem.gap / 2.0 + FIT_TOLERANCE);
            oriented_box.bbox.width() <= room.width() && oriented_box.bbox.height() <= room.height()
        })
    };
    let mut oriented_boxes: Vec<OrientedBox> =
        box_turns(item, &instance.parts[index]).into_iter().map(oriented_box).filter(fits).collect();
    let min_area = oriented_boxes.iter().map(|oriented_box| oriented_box.bbox.area()).fold(f64::MAX, f64::min);
    oriented_boxes.retain(|oriented_box| oriented_box.bbox.area() < 1.05 * min_area);
    oriented_boxes.sort_by_key(|oriented_box| size_of(oriented_box.bbox));
    oriented_boxes.dedup_by_key(|oriented_box| size_of(oriented_box.bbox));
    // A part that fits only at a slant keeps that slant.
    let slanted = instance.fits[index].iter().flatten().map(|fit| oriented_box(Pose { x: 0.0, y: 0.0, ..fit.pose }));
    let is_needed = |oriented_box: &OrientedBox| min_area == f64::MAX || oriented_box.bbox.area() >= 1.05 * min_area;
    oriented_boxes.extend(slanted.filter(is_needed));
    oriented_boxes
}

impl<'a> Boxes<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Boxes<'a> {
        let problem = instance.problem;
        let oriented_boxes: Vec<Vec<OrientedBox>> =
            (0..instance.parts.len()).map(|item| oriented_boxes_of(instance, item)).collect();
        let item_type = |oriented_boxes: &Vec<OrientedBox>| ItemType {
            sizes: oriented_boxes.iter().map(|oriented_box| size_of(oriented_box.bbox)).collect(),
            priority_weight: 1.0,
        };
        let stages = match problem.cuts {
            Cuts::Free => None,
            Cuts::Guillotine { stages } => Some(stages.unwrap_or(usize::MAX)),
        };
        let rects = Rectangles::new(
            oriented_boxes.iter().map(item_type).collect(),
            vec![1; oriented_boxes.len()],
            Vec::new(),
            stages,
        );
        let mut boxes = Boxes { instance, oriented_boxes, rects, zones: Vec::new() };
        let required = instance.required();
        let is_all_free = problem.stocks.iter().all(|stock| stock.cost == Some(0.0));
        for (index, stock) in problem.stocks.iter().enumerate() {
            boxes.zones.push(blocked_boxes(instance, index).into_iter().map(|zone| boxes.block(index, zone)).collect());
            let length = if instance.is_roll(index) { instance.ample_length(index, &required) } else { 0.0 };
            let mut bin_type = boxes.bin_type(index, length, &[]);
            bin_type.cost = if is_all_free { stock.form.outline(length).area() } else { stock.cost_at(length) };
            bin_type.is_roll = instance.is_roll(index);
            boxes.rects.bin_types.push(bin_type);
        }
        boxes
    }

    pub fn is_for_a_saw(&self) -> bool {
        self.rects.stages.is_some()
    }

    /// The corner from which blocks on a stock are measured.
    fn origin(&self, stock: usize) -> Point {
        self.instance.bounds[stock].usable.grown(self.instance.problem.gap / 2.0).min
    }

    fn block(&self, stock: usize, rect: Rect) -> Block {
        let corner =
            |at: Point| <[f64; 2]>::from(at - self.origin(stock)).map(|mm| (mm * MICRONS_PER_MM).round() as i64);
        Block { min: corner(rect.min), max: corner(rect.max) }
    }

    /// One piece of a stock with some parts on it. A roll ends at `length`.
    fn bin_type(&self, stock: usize, length: f64, placements: &[Placement]) -> BinType {
        let problem = self.instance.problem;
        let room = self.block(stock, self.instance.room(stock, length).grown(problem.gap / 2.0));
        let placed = placements
            .iter()
            .map(|placed| true_box(&problem.items[placed.item], &placed.pose).grown(problem.gap / 2.0));
        let pins = problem.stocks[stock]
            .pinned
            .iter()
            .map(|pinned| pinned.shape.bbox().grown(pinned.clearance - problem.gap / 2.0));
        let parts: Vec<Block> =
            placed.chain(pins).map(|bbox| Block::at(self.block(stock, bbox).min, size_of(bbox))).collect();
        BinType::new(room.size().map(|side| side.max(0)), &self.zones[stock], &parts, self.rects.stages)
    }

    /// The parts of `pool` on so many pieces of each stock.
    pub fn rects(&self, pool: &[usize], pieces: impl Fn(usize) -> usize, by_priority: bool) -> Rectangles {
        let bin_type = |(stock, bin_type): (usize, &BinType)| {
            let mut bin_type = bin_type.clone();
            bin_type.quantity = pieces(stock);
            bin_type
        };
        self.rects_on(pool, self.rects.bin_types.iter().enumerate().map(bin_type).collect(), by_priority)
    }

    /// The parts of `pool` in the room that a bin has left, which is its only bin type.
    pub fn rects_beside(&self, bin: &Bin, pool: &[usize], length: f64) -> Rectangles {
        self.rects_on(pool, vec![self.bin_type(bin.stock, length, &bin.exact)], true)
    }

    fn rects_on(&self, pool: &[usize], bin_types: Vec<BinType>, by_priority: bool) -> Rectangles {
        let mut items = self.rects.items.clone();
        if by_priority {
            for (item_type, priority_weight) in
                items.iter_mut().zip(self.instance.priority_weights(MAX_PRIORITY_WEIGHT))
            {
                item_type.priority_weight = priority_weight;
            }
        }
        Rectangles::new(items, pool.to_vec(), bin_types, self.rects.stages)
    }

    /// Whether a part's box fits on any stock.
    pub fn takes(&self, item: usize) -> bool {
        self.rects.bin_types.iter().any(|bin_type| bin_type.takes(&self.rects.items[item]))
    }

    /// The area of a part's box, with half the gap round it.
    pub fn area(&self, item: usize) -> f64 {
        self.oriented_boxes[item].first().map_or(0.0, |oriented_box| oriented_box.bbox.area())
    }

    /// The share of its box in which no other part could lie.
    pub fn rectangularity(&self, item: usize) -> f64 {
        let bare = self.oriented_boxes[item]
            .first()
            .map(|oriented_box| oriented_box.bbox.grown(-self.instance.problem.gap / 2.0).area());
        bare.map_or(0.0, |bare| self.instance.solid_areas[item] / bare)
    }

    /// The share of a sheet's room that its parts take.
    pub fn fullness(&self, bin: &Bin) -> f64 {
        let taken: f64 = bin.exact.iter().map(|placed| self.area(placed.item) * self.rectangularity(placed.item)).sum();
        taken / self.instance.bounds[bin.stock].usable.grown(self.instance.problem.gap / 2.0).area()
    }

    /// One sheet of parts from `pool`, packed at once, and the work that took.
    pub fn pack(&self, stock: usize, pool: &[usize], ranked: &[usize]) -> (PackedBin, u64) {
        rectangles::pack(&self.rects, stock, pool, ranked)
    }

    pub fn placements(&self, stock: usize, parts: &[PlacedRect]) -> Vec<Placement> {
        let placement = |PlacedRect { oriented, block }: &PlacedRect| {
            let OrientedBox { turn, bbox } = self.oriented_boxes[oriented.item as usize][oriented.orientation as usize];
            let corner = self.origin(stock) + Point::new(block.min[X] as f64, block.min[Y] as f64) / MICRONS_PER_MM;
            Placement::new(oriented.item as usize, turn.then(&Pose::shift(corner - bbox.min)))
        };
        parts.iter().map(placement).collect()
    }

    pub fn bin(&self, packed: &PackedBin) -> Bin {
        Bin { exact: self.placements(packed.bin_type, &packed.parts), ..Bin::empty(packed.bin_type) }
    }

    /// The packing that a bin was made from, unless some part of it lies otherwise than as a box.
    pub fn packed(&self, bin: &Bin) -> Option<PackedBin> {
        let bin_type = &self.rects.bin_types[bin.stock];
        let placed_rect = |placed: &Placement| {
            let is_alike = |oriented_box: &OrientedBox| {
                oriented_box.turn.mirror == placed.pose.mirror
                    && (oriented_box.turn.rotation - placed.pose.rotation).abs() < 1e-9
            };
            let turn = self.oriented_boxes[placed.item].iter().position(is_alike)?;
            let bbox = self.oriented_boxes[placed.item][turn].bbox;
            let corner = bbox.min + Point::new(placed.pose.x, placed.pose.y);
            let block = Block::at(self.block(bin.stock, Rect::around([corner])).min, size_of(bbox));
            let is_free = Block::at([0, 0], bin_type.room).holds(&block)
                && !bin_type.blocked.iter().any(|zone| zone.overlaps(&block));
            let oriented = rectangles::OrientedItem { item: placed.item as u32, orientation: turn as u32 };
            if is_free { Some(PlacedRect { oriented, block }) } else { None }
        };
        Some(PackedBin { bin_type: bin.stock, parts: bin.exact.iter().map(placed_rect).collect::<Option<_>>()? })
    }
}

/// The keep-out zones, and runs of grid cells that are too near an irregular edge.
fn blocked_boxes(instance: &Instance, stock: usize) -> Vec<Rect> {
    let half_gap = instance.problem.gap / 2.0;
    let rules = &instance.problem.stocks[stock];
    let mut blocked: Vec<Rect> = rules.keep_out.iter().map(|zone| zone.grown(half_gap)).collect();
    let Some(outside) = instance.bounds[stock].barriers.get(rules.keep_out.len() + rules.pinned.len()) else {
        return blocked;
    };
    let room = instance.bounds[stock].usable;
    let step = (room.max - room.min) / GRID as f64;
    let corner = |column: usize, row: usize| room.min + Point::new(step.x * column as f64, step.y * row as f64);
    let is_blocked = |column: usize, row: usize| {
        let cell = Rect { min: corner(column, row), max: corner(column + 1, row + 1) };
        let solid = freenest_geometry::Solid::new(&freenest_geometry::Contour::rectangle(cell).into());
        solid.conflict(&outside.solid, outside.clearance, FIT_TOLERANCE).is_some()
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
