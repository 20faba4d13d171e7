//! Finds where a part might go, by trying its stamps at every cell of a coarse raster of the other parts.

use super::newton::{MovingPart, Priced};
use crate::collision::kernel::{Canvas, Cells, FULL, Sprite, Sweep, cells_under, floor};
use crate::collision::{BOTTOM, Bounds, LEFT, RIGHT, TOP};
use crate::search::model::{LEVELS, Stamp};
use crate::search::spot::Spot;
use fastrand::Rng;

/// What a weight of 1 is painted as, and the most that any is.
const PLAIN_PAINT: f32 = 4.0;
const THICKEST_PAINT: f32 = 120.0;

/// Where to look.
#[derive(Clone, Copy)]
pub struct Window {
    /// The positions that the part's origin may take.
    pub origins: Bounds,
    /// What each column further right costs, in the raster's units.
    pub gravity: f32,
    /// How many angles to try, and how many poses to return.
    pub angles: usize,
    pub count: usize,
}

/// The rasters that scans share.
#[derive(Default)]
pub struct Scanner {
    /// For each slot and level.
    sprites: Vec<[Option<Drawn>; LEVELS]>,
    near: Vec<u32>,
    canvas: Canvas,
    runs: Vec<[usize; 2]>,
}

/// A sprite, and where its part lay when it was drawn.
struct Drawn {
    spot: Spot,
    sprite: Sprite,
}

impl Scanner {
    /// Appends the poses of `item` that cover least of the other parts, cheapest first.
    pub fn scan(
        &mut self,
        moving: MovingPart,
        item: usize,
        window: &Window,
        found: &mut Vec<Priced>,
        rng: &mut Rng,
        work: &mut u64,
    ) {
        let board = moving.board;
        let model = board.model;
        let front = model.variant(2 * item as u32);
        let back = model.faces(item).nth(1);
        let cell = model.cell(front.level);
        let walls = board.walls;
        let reach = front.body.radius + model.half_gap + 2.0 * cell;
        let beyond = model.half_gap + 2.0 * cell;
        let side =
            |k: usize, outward: f32| outward * (outward * window.origins[k] + reach).min(outward * walls[k] + beyond);
        let cells = cells_under([side(0, -1.0), side(1, -1.0), side(2, 1.0), side(3, 1.0)], cell);
        if cells[0] >= cells[2] || cells[1] >= cells[3] {
            return;
        }
        self.paint(moving, front.level, cells, work);

        let first = found.len();
        let all = front.stamps.len() + back.map_or(0, |face| face.stamps.len());
        found.resize(first + window.count, Priced::NOTHING);
        let start = rng.usize(..all);
        for k in 0..window.angles.min(all) {
            let pick = if window.angles >= all { (start + k) % all } else { rng.usize(..all) };
            let face = if pick >= front.stamps.len() { back.unwrap_or(front) } else { front };
            self.sweep_stamp(moving, &face.stamps[pick % face.stamps.len()], cell, window, &mut found[first..], work);
        }
        found.retain(|priced| !priced.spot.is_vacant());
    }

    fn paint(&mut self, moving: MovingPart, level: usize, cells: Cells, work: &mut u64) {
        let MovingPart { board, weights, slot } = moving;
        let model = board.model;
        let cell = board.model.cell(level);
        self.sprites.resize_with(board.spots().len().max(self.sprites.len()), Default::default);
        self.canvas.clear(cells);
        board.parts_in(cells.map(|side| side as f32 * cell), &mut self.near);
        for other in self.near.iter().map(|&other| other as usize) {
            if other == slot {
                continue;
            }
            let spot = &board.spots()[other];
            let Drawn { spot: drawn, sprite } = self.sprites[other][level]
                .get_or_insert_with(|| Drawn { spot: Spot::VACANT, sprite: Sprite::default() });
            if drawn.body != spot.body || drift(drawn, spot) > board.settings.drift * cell {
                let under = cells_under(spot.bounds(model.half_gap), cell);
                model.kernel.draw(sprite, model.placed(spot), under, cell);
                *drawn = *spot;
                *work += 50 + ((under[2] - under[0] + 4) * (under[3] - under[1])) as u64;
            }
            let weight = (PLAIN_PAINT * weights.against(other) + 0.5).min(THICKEST_PAINT);
            model.kernel.paint(&mut self.canvas, sprite, weight as u16);
        }
        model.kernel.accumulate(&mut self.canvas);
        *work += 55 * self.near.len() as u64 + ((cells[2] - cells[0]) * (cells[3] - cells[1])) as u64 / 8;
    }

    /// Merges one stamp's best poses into `best`, leaving out any like the part's own or like a better one.
    fn sweep_stamp(
        &mut self,
        moving: MovingPart,
        stamp: &Stamp,
        cell: f32,
        window: &Window,
        best: &mut [Priced],
        work: &mut u64,
    ) {
        let board = moving.board;
        let here = board.spots()[moving.slot];
        let settings = &board.settings;
        let walls = board.walls;
        let Scanner { canvas, runs, .. } = self;
        let range = |axis: usize| {
            let low = walls[axis] - stamp.spot.extent[axis];
            let high = walls[axis + 2] - stamp.spot.extent[axis + 2];
            let first = floor(low.max(window.origins[axis]) / cell).max(canvas.cells[axis] - stamp.cells[axis]);
            let last = floor(high.max(low).min(window.origins[axis + 2]) / cell)
                .min(canvas.cells[axis + 2] - stamp.cells[axis + 2]);
            if high + 2.0 * board.model.hair >= low && first <= last {
                Some((first, (last - first + 1) as usize))
            } else {
                None
            }
        };
        let (Some((left, columns)), Some((bottom, rows))) = (range(0), range(1)) else { return };
        runs.clear();
        runs.extend(
            stamp
                .runs
                .iter()
                .map(|&[column, foot, head]| [foot, head].map(|row| canvas.offset(left + column, bottom + row))),
        );
        let lead = (left - canvas.cells[0]) as f32 + settings.edge_lead * stamp.spot.extent[RIGHT] / cell;
        let sweep = Sweep { runs, columns, rows, bias: [(window.gravity * lead) as u16, window.gravity as u16] };
        *work += 100 + (columns.next_multiple_of(16) * rows.next_multiple_of(8) * (runs.len() + 4)) as u64 / 26;

        // Costs are for each cell of the stamp, so that angles compare fairly.
        let scale = if window.gravity > 0.0 { 1.0 } else { stamp.area * f32::from(FULL) };
        let limit = |best: &[Priced]| (best[best.len() - 1].cost * scale) as u16;
        let is_like = |a: &Spot, b: &Spot| {
            (a.frame.x - b.frame.x).abs() + (a.frame.y - b.frame.y).abs() < settings.same_place * cell
                && a.frame.cos * b.frame.cos + a.frame.sin * b.frame.sin > 0.99
                && a.body == b.body
        };
        board.model.kernel.sweep(canvas, &sweep, limit(best), &mut |cost, column, row| {
            let at =
                [(left + column as i32) as f32 + 0.5, (bottom + row as i32) as f32 + 0.5].map(|index| index * cell);
            let offered = Priced { cost: f32::from(cost) / scale, spot: stamp.spot.at(at).within(walls) };
            let replaced = best.iter().position(|known| is_like(&known.spot, &offered.spot)).unwrap_or(best.len() - 1);
            if offered.cost < best[replaced].cost && !is_like(&here, &offered.spot) {
                let mut place = replaced;
                while place > 0 && best[place - 1].cost > offered.cost {
                    best[place] = best[place - 1];
                    place -= 1;
                }
                best[place] = offered;
            }
            limit(best)
        });
    }
}

/// About how far any point of a part has moved.
fn drift(from: &Spot, to: &Spot) -> f32 {
    let a = from.frame;
    let b = to.frame;
    let radius = (to.extent[RIGHT] - to.extent[LEFT]).max(to.extent[TOP] - to.extent[BOTTOM]) / 2.0;
    (a.x - b.x).abs() + (a.y - b.y).abs() + ((a.cos - b.cos).abs() + (a.sin - b.sin).abs()) * radius
}
