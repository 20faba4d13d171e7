//! Ruin and recreate on a fixed set of sheets, after Gardeyn and Wauters (2022): free a few parts, put back all that
//! are left out, and keep the result by annealing.

use super::bin_layout::{BinLayout, FreeRect};
use super::block::{Size, X, Y, area, fits};
use super::rects::{OrientedItem, PackedBin, Rectangles};
use super::settings::Settings;
use fastrand::Rng;

/// The most items that have long been left out and are offered again in one step.
const MAX_REINSERTED: usize = 24;
/// The steps between two updates of the weights, for each sheet.
const STEPS_PER_SHEET: u64 = 3;

#[derive(Clone, Default)]
pub struct OpenBin<S> {
    pub bin_type: usize,
    pub layout: S,
    /// The area of its parts.
    pub used: f64,
    /// The longest that any free rectangle is along each axis, and the largest area of one.
    reach: Size,
    largest: f64,
}

impl<S: BinLayout> OpenBin<S> {
    pub fn new(rects: &Rectangles, bin_type: usize) -> OpenBin<S> {
        let mut sheet = OpenBin::<S> { bin_type, ..OpenBin::default() };
        sheet.layout.reset(rects, bin_type);
        sheet.measure_free_rects();
        sheet
    }

    fn measure_free_rects(&mut self) {
        self.reach = [0, 0];
        self.largest = 0.0;
        for FreeRect { size, .. } in self.layout.free_rects() {
            self.reach = [self.reach[X].max(size[X]), self.reach[Y].max(size[Y])];
            self.largest = self.largest.max(area(*size));
        }
    }

    fn copy(&mut self, from: &OpenBin<S>) {
        self.layout.copy(&from.layout);
        self.bin_type = from.bin_type;
        self.used = from.used;
        self.reach = from.reach;
        self.largest = from.largest;
    }

    pub fn put(&mut self, rects: &Rectangles, free_rect: &FreeRect, oriented: OrientedItem) {
        self.layout.put(rects, free_rect, oriented);
        self.used += rects.items[oriented.item as usize].area();
        self.measure_free_rects();
    }

    fn packed(&self) -> PackedBin {
        PackedBin { bin_type: self.bin_type, parts: self.layout.rects() }
    }
}

/// Copies of one item that are on no sheet.
#[derive(Clone, Copy)]
pub struct Excluded {
    pub item: u32,
    pub count: usize,
    /// The higher is offered first.
    rank: f64,
}

/// A place for a part.
struct Insertion {
    sheet: usize,
    free_rect: FreeRect,
    oriented: OrientedItem,
}

pub struct RuinRecreate<'a, S> {
    pub rects: &'a Rectangles,
    settings: Settings,
    pub sheets: Vec<OpenBin<S>>,
    pub excluded: Vec<Excluded>,
    /// What leaving out one of each item costs. It rises while that item is left out.
    weights: Vec<f64>,
    mean_area: f64,
    sheet_area: f64,
    steps: u64,
    pub rng: Rng,
    /// The rough nanoseconds spent since this was last reset.
    pub work: u64,
    /// What a step has changed, as it was before.
    touched: Vec<usize>,
    backups: Vec<OpenBin<S>>,
    excluded_before: Vec<Excluded>,
    freed: Vec<OrientedItem>,
}

impl<'a, S: BinLayout> RuinRecreate<'a, S> {
    /// With no sheets.
    pub fn new(rects: &'a Rectangles, settings: Settings, rng: Rng) -> RuinRecreate<'a, S> {
        let mut state = RuinRecreate {
            rects,
            settings,
            sheets: Vec::new(),
            excluded: Vec::new(),
            weights: Vec::new(),
            mean_area: rects.area() / rects.part_count().max(1) as f64,
            sheet_area: 0.0,
            steps: 0,
            rng,
            work: 0,
            touched: Vec::new(),
            backups: Vec::new(),
            excluded_before: Vec::new(),
            freed: Vec::new(),
        };
        state.restore(&[]);
        state
    }

    fn forget_weights(&mut self) {
        self.weights = self.rects.items.iter().map(|item| item.area() * item.priority_weight).collect();
        self.sheet_area = self.sheets.iter().map(|sheet| sheet.used).fold(self.mean_area, f64::max);
    }

    pub fn mean_side(&self) -> f64 {
        self.mean_area.sqrt()
    }

    /// The area that is left out, with each part's priority weight.
    pub fn shortfall(&self) -> f64 {
        let of = |excluded: &Excluded| {
            let item = &self.rects.items[excluded.item as usize];
            item.area() * item.priority_weight * excluded.count as f64
        };
        self.excluded.iter().map(of).sum()
    }

    /// Takes over a packing of the instance. What this kind of layout cannot hold as it lies is excluded.
    pub fn restore(&mut self, packing: &[PackedBin]) {
        let mut counts = self.rects.counts.clone();
        self.sheets.clear();
        for PackedBin { bin_type, parts } in packing {
            let mut sheet = OpenBin::<S>::new(self.rects, *bin_type);
            sheet.layout.restore(self.rects, parts);
            for placed_rect in sheet.layout.rects() {
                counts[placed_rect.oriented.item as usize] -= 1;
                sheet.used += self.rects.items[placed_rect.oriented.item as usize].area();
            }
            sheet.measure_free_rects();
            self.work += 4 * sheet.layout.work();
            self.sheets.push(sheet);
        }
        let wanted = counts.into_iter().zip(0..).filter(|(count, _)| *count > 0);
        self.excluded = wanted.map(|(count, item)| Excluded { item, count, rank: 0.0 }).collect();
    }

    pub fn packing(&self) -> Vec<PackedBin> {
        let on_sheets = || self.sheets.iter().map(|sheet| sheet.layout.rects().len()).sum::<usize>();
        debug_assert_eq!(
            on_sheets() + self.excluded.iter().map(|excluded| excluded.count).sum::<usize>(),
            self.rects.part_count()
        );
        self.sheets.iter().filter(|sheet| sheet.layout.len() > 0).map(OpenBin::packed).collect()
    }

    pub fn close(&mut self, index: usize) {
        let sheet = self.sheets.remove(index);
        self.freed.extend(sheet.layout.rects().iter().map(|placed_rect| placed_rect.oriented));
        self.enqueue_freed();
    }

    pub fn set_length(&mut self, index: usize, length: i64) {
        self.sheets[index].layout.set_length(self.rects, length, &mut self.freed);
        self.after_loss(index);
    }

    fn after_loss(&mut self, index: usize) {
        let lost: f64 = self.freed.iter().map(|oriented| self.rects.items[oriented.item as usize].area()).sum();
        self.sheets[index].used -= lost;
        self.sheets[index].measure_free_rects();
        self.work += self.sheets[index].layout.work();
        self.enqueue_freed();
    }

    fn enqueue_freed(&mut self) {
        for OrientedItem { item, .. } in self.freed.drain(..) {
            match self.excluded.iter_mut().rev().take(2 * MAX_REINSERTED).find(|excluded| excluded.item == item) {
                Some(excluded) => excluded.count += 1,
                None => self.excluded.push(Excluded { item, count: 1, rank: 0.0 }),
            }
        }
    }

    /// Puts in what fits, the highest priority and largest first. `open` may add a sheet for an item that fits on none.
    /// It must come between any change of the sheets and the next step.
    pub fn fill(&mut self, mut open: impl FnMut(&[OpenBin<S>], usize) -> Option<usize>) {
        let items = &self.rects.items;
        let key =
            |excluded: &Excluded| (items[excluded.item as usize].priority_weight, items[excluded.item as usize].area());
        self.excluded.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
        for index in 0..self.excluded.len() {
            let item = self.excluded[index].item;
            while self.excluded[index].count > 0 {
                if let Some(Insertion { sheet, free_rect, oriented }) = self.best_insertion(item, 0.0) {
                    self.sheets[sheet].put(self.rects, &free_rect, oriented);
                    self.work += self.sheets[sheet].layout.work();
                    self.excluded[index].count -= 1;
                    continue;
                }
                let Some(bin_type) = open(&self.sheets, item as usize) else { break };
                self.sheets.push(OpenBin::new(self.rects, bin_type));
            }
        }
        self.excluded.retain(|excluded| excluded.count > 0);
        self.forget_weights();
    }

    fn value_of(&self, sheet: &OpenBin<S>) -> f64 {
        let fullness = sheet.used / self.sheet_area;
        self.settings.concentration * self.sheet_area * fullness * fullness
    }

    /// One ruin, and its recreation.
    pub fn step(&mut self) {
        let temperature = self.settings.temperature * self.mean_area;
        let allowed = self.weight_of(&self.excluded) - temperature * (1.0 - self.rng.f64()).ln();
        if self.excluded.len() > MAX_REINSERTED {
            self.rng.shuffle(&mut self.excluded);
        }
        let skipped = self.excluded.len().saturating_sub(MAX_REINSERTED);
        self.excluded_before.clone_from(&self.excluded);
        self.touched.clear();
        self.ruin();
        let left_out = self.recreate(skipped, allowed + self.settings.max_excess * self.mean_area);
        let changes = self.touched.iter().zip(&self.backups);
        let gain: f64 =
            changes.map(|(&index, before)| self.value_of(&self.sheets[index]) - self.value_of(before)).sum();
        if left_out - gain <= allowed {
            self.excluded.retain(|excluded| excluded.count > 0);
        } else {
            for (&index, backup) in self.touched.iter().zip(&mut self.backups) {
                std::mem::swap(&mut self.sheets[index], backup);
            }
            std::mem::swap(&mut self.excluded, &mut self.excluded_before);
        }
        self.update_weights();
        self.work += 300 + 5 * self.excluded.len() as u64;
    }

    fn weight_of(&self, excluded: &[Excluded]) -> f64 {
        excluded.iter().map(|excluded| self.weights[excluded.item as usize] * excluded.count as f64).sum()
    }

    /// Items that stay out grow heavier, until they displace others.
    fn update_weights(&mut self) {
        self.steps += 1;
        let period = STEPS_PER_SHEET * self.sheets.len() as u64;
        if !self.steps.is_multiple_of(period) {
            return;
        }
        for (weight, item) in self.weights.iter_mut().zip(&self.rects.items) {
            let plain = item.area() * item.priority_weight;
            *weight = plain + (*weight - plain) * (1.0 - self.settings.weight_decay);
        }
        for excluded in &self.excluded {
            self.weights[excluded.item as usize] +=
                self.settings.weight_rise * self.rects.items[excluded.item as usize].area();
        }
    }

    fn touch(&mut self, index: usize) {
        if self.touched.contains(&index) {
            return;
        }
        if self.backups.len() == self.touched.len() {
            self.backups.push(OpenBin::default());
        }
        self.backups[self.touched.len()].copy(&self.sheets[index]);
        self.touched.push(index);
    }

    fn ruin(&mut self) {
        let mut wanted = self.rng.usize(2..=self.settings.ruined_parts);
        for _ in 0..self.rng.usize(1..=self.settings.ruined_sheets) {
            let drawn = [self.rng.usize(..self.sheets.len()), self.rng.usize(..self.sheets.len())];
            let prefers_second =
                self.sheets[drawn[1]].used < self.sheets[drawn[0]].used && self.rng.f64() < self.settings.emptier_bias;
            let index = drawn[usize::from(prefers_second)];
            let count = self.rng.usize(1..=wanted);
            self.touch(index);
            self.sheets[index].layout.ruin(self.rects, count, &mut self.rng, &mut self.freed);
            wanted = wanted.saturating_sub(self.freed.len() / 2).max(1);
            self.after_loss(index);
        }
    }

    /// Offers all but the first `skipped` items, and returns the weight that stays out. Past `limit` it gives up.
    fn recreate(&mut self, skipped: usize, limit: f64) -> f64 {
        let shape = self.rng.f64() * self.settings.slenderness;
        for excluded in &mut self.excluded[skipped..] {
            let [x, y] = self.rects.items[excluded.item as usize].sizes[0].map(|side| side as f64);
            let noise = 1.0 + self.settings.order_noise * self.rng.f64();
            excluded.rank = self.weights[excluded.item as usize] * (1.0 + shape * (x / y).max(y / x)) * noise * noise;
        }
        self.excluded[skipped..].sort_unstable_by(|a, b| b.rank.total_cmp(&a.rank));
        let mut left_out = self.weight_of(&self.excluded[..skipped]);
        for index in skipped..self.excluded.len() {
            let item = self.excluded[index].item;
            while self.excluded[index].count > 0 {
                let Some(Insertion { sheet, free_rect, oriented }) = self.best_insertion(item, self.settings.blink)
                else {
                    break;
                };
                self.touch(sheet);
                self.sheets[sheet].put(self.rects, &free_rect, oriented);
                self.work += self.sheets[sheet].layout.work();
                self.excluded[index].count -= 1;
            }
            left_out += self.weight_of(&self.excluded[index..=index]);
            if left_out > limit {
                return f64::INFINITY;
            }
        }
        left_out
    }

    /// The free rectangle that an item spoils least. Each is overlooked with the chance `blink`, unless there is no
    /// other.
    fn best_insertion(&mut self, item: u32, blink: f64) -> Option<Insertion> {
        let rules = &self.rects.items[item as usize];
        let part_area = rules.area();
        let mut best = None;
        let mut best_cost = f64::MAX;
        self.work += 40 + 2 * self.sheets.len() as u64;
        for (index, sheet) in self.sheets.iter().enumerate() {
            if sheet.largest < part_area {
                continue;
            }
            for (&size, orientation) in rules.sizes.iter().zip(0..) {
                if !fits(size, sheet.reach) {
                    continue;
                }
                self.work += 10 * sheet.layout.free_rects().len() as u64;
                for free_rect in sheet.layout.free_rects() {
                    if !fits(size, free_rect.size) {
                        continue;
                    }
                    let mut cost = self.settings.cost_of(free_rect, size);
                    if cost < best_cost && self.rng.f64() < blink {
                        cost = f64::MAX / 2.0;
                    }
                    if cost < best_cost {
                        best_cost = cost;
                        best = Some(Insertion {
                            sheet: index,
                            free_rect: *free_rect,
                            oriented: OrientedItem { item, orientation },
                        });
                    }
                }
            }
        }
        best
    }
}
