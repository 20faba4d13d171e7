//! Packs the parts' boxes, in exact arithmetic. It gives a valid layout at once, and the exact fits of rectangles.

use super::fit::{HAIR, box_turns, true_box};
use crate::Placement;
use crate::search::order::Order;
use crate::search::plan::Bin;
use fastrand::Rng;
use freenest_geometry::{Point, Pose, Rect};

/// Cells along each side of the grid that stands for an irregular edge.
const GRID: usize = 48;

/// A part at one turn, with half the gap round it.
#[derive(Clone, Copy)]
struct Carton {
    turn: Pose,
    bbox: Rect,
}

pub struct BoxPacker<'a> {
    order: &'a Order<'a>,
    cartons: Vec<Vec<Carton>>,
    /// For each stock, the boxes that parts must stay out of.
    blocked: Vec<Vec<Rect>>,
}

/// The order in which parts are offered, each with the first of its cartons to try.
type Preference = Vec<(usize, usize)>;

impl<'a> BoxPacker<'a> {
    pub fn new(order: &'a Order<'a>) -> BoxPacker<'a> {
        let cartons_of = |index: usize| {
            let item = &order.problem.items[index];
            let carton = |turn: Pose| Carton { turn, bbox: true_box(item, &turn).grown(order.problem.gap / 2.0) };
            let mut cartons: Vec<Carton> = box_turns(item, &order.parts[index]).into_iter().map(carton).collect();
            let least = cartons.iter().map(|carton| carton.bbox.area()).fold(f64::MAX, f64::min);
            cartons.retain(|carton| carton.bbox.area() < 1.05 * least);
            cartons.sort_by(|a, b| a.bbox.width().total_cmp(&b.bbox.width()));
            cartons.dedup_by(|a, b| {
                (a.bbox.width() - b.bbox.width()).abs() < HAIR && (a.bbox.height() - b.bbox.height()).abs() < HAIR
            });
            // A part that fits only at a slant keeps that slant.
            let slanted = order.fits[index].iter().flatten().map(|fit| carton(Pose { x: 0.0, y: 0.0, ..fit.pose }));
            cartons.extend(slanted.filter(|carton| carton.bbox.area() >= 1.05 * least));
            cartons
        };
        let blocked = (0..order.bounds.len()).map(|stock| blocked_boxes(order, stock)).collect();
        BoxPacker { order, cartons: (0..order.parts.len()).map(cartons_of).collect(), blocked }
    }

    /// The share of a sheet's room that the boxes of its parts take.
    pub fn fullness(&self, bin: &Bin) -> f64 {
        let boxed = |placed: &Placement| self.cartons[placed.item][0].bbox.area() * self.squareness(placed.item);
        bin.exact.iter().map(boxed).sum::<f64>()
            / self.order.bounds[bin.stock].room.grown(self.order.problem.gap / 2.0).area()
    }

    /// The share of its box that a part fills.
    pub fn squareness(&self, item: usize) -> f64 {
        self.order.parts[item].area / self.cartons[item][0].bbox.grown(-self.order.problem.gap / 2.0).area()
    }

    /// The best of `tries` packings of parts from `pool` round those already in `bin`, and the work that took.
    /// A roll ends at `length`.
    pub fn pack(
        &self,
        mut bin: Bin,
        pool: &[usize],
        ranked: &[usize],
        length: f64,
        tries: usize,
        rng: &mut Rng,
    ) -> (Bin, u64) {
        let half_gap = self.order.problem.gap / 2.0;
        let mut space = Space { free: vec![self.order.room(bin.stock, length).grown(half_gap)] };
        let taken = bin
            .exact
            .iter()
            .map(|placed| true_box(&self.order.problem.items[placed.item], &placed.pose).grown(half_gap));
        self.blocked[bin.stock].iter().copied().chain(taken).for_each(|zone| space.take(zone, 0.0));

        let mut preference: Preference = ranked.iter().filter(|&&item| pool[item] > 0).map(|&item| (item, 0)).collect();
        let mut work = 0;
        let mut best = self.fill(space.clone(), pool, &preference, &mut work);
        for _ in (1..tries).take_while(|_| !preference.is_empty()).collect::<Vec<_>>() {
            let (mut changed, [a, b]) = (preference.clone(), [(); 2].map(|()| rng.usize(..preference.len())));
            let priority = |at: usize| self.order.problem.items[preference[at].0].priority;
            if rng.bool() && priority(a) == priority(b) {
                changed.swap(a, b);
            } else {
                changed[a].1 += 1;
            }
            let tried = self.fill(space.clone(), pool, &changed, &mut work);
            if tried.merit >= best.merit {
                (best, preference) = (tried, changed);
            }
        }
        bin.exact.extend(best.placements);
        (bin, work)
    }

    /// Fills the leftmost free corner again and again, with the first part that suits it best.
    fn fill(&self, mut space: Space, pool: &[usize], preference: &Preference, work: &mut u64) -> Packing {
        let mut left: Vec<(usize, usize, usize)> =
            preference.iter().map(|&(item, first)| (item, first, pool[item])).collect();
        let thinnest = |item: usize| {
            self.cartons[item].iter().map(|c| c.bbox.width().min(c.bbox.height())).fold(f64::MAX, f64::min)
        };
        let least = left.iter().map(|entry| thinnest(entry.0)).fold(f64::MAX, f64::min) - HAIR;
        let (mut placements, mut area, mut length, mut last) = (Vec::new(), 0.0, 0.0f64, Rect::EMPTY);
        while let Some(corner) = space.leftmost().filter(|_| !left.is_empty()) {
            *work += 100 + 12 * left.len() as u64 + 25 * space.free.len() as u64;
            let free = space.free[corner];
            let mut choice: Option<(u8, usize, Carton)> = None;
            for (entry, &(item, first, _)) in left.iter().enumerate() {
                let outranked = |chosen: &(u8, usize, Carton)| {
                    let priority = |item: usize| self.order.problem.items[item].priority;
                    priority(item) < priority(left[chosen.1].0)
                };
                let cartons = &self.cartons[item];
                for carton in (0..cartons.len()).map(|k| cartons[(first + k) % cartons.len()]) {
                    let Some(fitness) = fitness(carton.bbox, free, last) else { continue };
                    if choice.is_none_or(|chosen| fitness > chosen.0 && !outranked(&chosen)) {
                        choice = Some((fitness, entry, carton));
                    }
                }
            }
            let Some((_, entry, Carton { turn, bbox })) = choice else {
                space.free.swap_remove(corner);
                continue;
            };
            last = Rect { min: free.min, max: free.min + (bbox.max - bbox.min) };
            space.take(last, least);
            placements.push(Placement::new(left[entry].0, turn.then(&Pose::shift(free.min - bbox.min))));
            (area, length) = (area + self.order.parts[left[entry].0].area, length.max(last.max.x));
            left[entry].2 -= 1;
            if left[entry].2 == 0 {
                left.remove(entry);
            }
        }
        let top = preference.first().map(|&(item, _)| self.order.problem.items[item].priority);
        let urgent = placements.iter().filter(|placed| Some(self.order.problem.items[placed.item].priority) == top);
        let urgent: f64 = urgent.map(|placed| self.order.parts[placed.item].area).sum();
        Packing { placements, merit: [urgent.round(), area.round(), if left.is_empty() { -length } else { f64::MIN }] }
    }
}

struct Packing {
    placements: Vec<Placement>,
    /// The area of the most urgent parts, the area of all, and how short the layout is if it holds the whole pool.
    merit: [f64; 3],
}

/// How well a box suits the corner of a free one, if it fits: by the edges that come out flush.
fn fitness(carton: Rect, free: Rect, last: Rect) -> Option<u8> {
    let (spare_x, spare_y) = (free.width() - carton.width(), free.height() - carton.height());
    let flush = |difference: f64| u8::from(difference.abs() <= HAIR);
    let beside_last = flush(last.max.y - free.min.y) & flush(last.max.x - free.min.x - carton.width());
    (spare_x.min(spare_y) >= -HAIR).then(|| 2 * flush(spare_y) + flush(spare_x) + beside_last)
}

/// The empty room, as all of its largest boxes.
#[derive(Clone)]
struct Space {
    free: Vec<Rect>,
}

impl Space {
    fn leftmost(&self) -> Option<usize> {
        let key = |index: &usize| (self.free[*index].min.x, self.free[*index].min.y);
        (0..self.free.len()).min_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal))
    }

    /// Takes a box out, and forgets free boxes that are thinner than `least`.
    fn take(&mut self, taken: Rect, least: f64) {
        let mut pieces = Vec::new();
        self.free.retain(|&free| {
            let hit = free.intersects(taken.grown(-1e-7));
            if hit {
                pieces.extend([
                    Rect { max: Point::new(taken.min.x, free.max.y), ..free },
                    Rect { max: Point::new(free.max.x, taken.min.y), ..free },
                    Rect { min: Point::new(taken.max.x, free.min.y), ..free },
                    Rect { min: Point::new(free.min.x, taken.max.y), ..free },
                ]);
            }
            !hit
        });
        pieces.retain(|piece| piece.width().min(piece.height()) > least.max(0.0));
        pieces.sort_by(|a, b| b.area().total_cmp(&a.area()));
        for piece in pieces {
            if !self.free.iter().any(|free| free.contains_rect(piece)) {
                self.free.push(piece);
            }
        }
    }
}

/// The keep-out zones, and runs of grid cells that are too near an irregular edge.
fn blocked_boxes(order: &Order, stock: usize) -> Vec<Rect> {
    let (half_gap, rules) = (order.problem.gap / 2.0, &order.problem.stocks[stock]);
    let mut blocked: Vec<Rect> = rules.keep_out.iter().map(|zone| zone.grown(half_gap)).collect();
    let Some((outside, margin)) = order.bounds[stock].barriers.get(rules.keep_out.len()) else { return blocked };
    let room = order.bounds[stock].room;
    let step = (room.max - room.min) / GRID as f64;
    let corner = |column: usize, row: usize| room.min + Point::new(step.x * column as f64, step.y * row as f64);
    let is_blocked = |column: usize, row: usize| {
        let cell = Rect { min: corner(column, row), max: corner(column + 1, row + 1) };
        let solid = freenest_geometry::Solid::new(&freenest_geometry::Contour::rectangle(cell).into());
        solid.conflict(outside, *margin, HAIR).is_some()
    };
    for column in 0..GRID {
        let cells: Vec<(usize, bool)> = (0..GRID).map(|row| (row, is_blocked(column, row))).collect();
        for run in cells.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
            blocked.push(Rect { min: corner(column, run[0].0), max: corner(column + 1, run[run.len() - 1].0 + 1) });
        }
    }
    blocked
}
