//! Ruin and recreate on a fixed set of sheets, after Gardeyn and Wauters (2022): free a few parts, put back all that
//! are left out, and keep the result by annealing.

use super::block::{Size, X, Y, area, fits};
use super::cargo::{Cargo, Packed, Piece};
use super::settings::Settings;
use super::space::{Opening, Space};
use fastrand::Rng;

/// The most kinds that have long been left out and are offered again in one step.
const MOST_OFFERED: usize = 24;
/// The steps between two updates of the weights, for each sheet.
const STEPS_A_SHEET: u64 = 3;

#[derive(Clone, Default)]
pub struct Sheet<S> {
    pub blank: usize,
    pub space: S,
    /// The area of its parts.
    pub used: f64,
    /// The longest that any opening is along each axis, and the largest area of one.
    reach: Size,
    largest: f64,
}

impl<S: Space> Sheet<S> {
    pub fn new(cargo: &Cargo, blank: usize) -> Sheet<S> {
        let mut sheet = Sheet::<S> { blank, ..Sheet::default() };
        sheet.space.reset(cargo, blank);
        sheet.survey();
        sheet
    }

    fn survey(&mut self) {
        self.reach = [0, 0];
        self.largest = 0.0;
        for Opening { size, .. } in self.space.openings() {
            self.reach = [self.reach[X].max(size[X]), self.reach[Y].max(size[Y])];
            self.largest = self.largest.max(area(*size));
        }
    }

    fn copy(&mut self, from: &Sheet<S>) {
        self.space.copy(&from.space);
        self.blank = from.blank;
        self.used = from.used;
        self.reach = from.reach;
        self.largest = from.largest;
    }

    pub fn put(&mut self, cargo: &Cargo, opening: &Opening, piece: Piece) {
        self.space.put(cargo, opening, piece);
        self.used += cargo.kinds[piece.kind as usize].area();
        self.survey();
    }

    fn packed(&self) -> Packed {
        Packed { blank: self.blank, parts: self.space.laid() }
    }
}

/// Copies of one kind that are on no sheet.
#[derive(Clone, Copy)]
pub struct Waiting {
    pub kind: u32,
    pub count: usize,
    /// The higher is offered first.
    rank: f64,
}

/// A place for a part.
struct Offer {
    sheet: usize,
    opening: Opening,
    piece: Piece,
}

pub struct State<'a, S> {
    pub cargo: &'a Cargo,
    settings: Settings,
    pub sheets: Vec<Sheet<S>>,
    pub waiting: Vec<Waiting>,
    /// What leaving out one of each kind costs. It rises while that kind is left out.
    weights: Vec<f64>,
    mean_area: f64,
    sheet_area: f64,
    steps: u64,
    pub rng: Rng,
    /// The rough nanoseconds spent since this was last reset.
    pub work: u64,
    /// What a step has changed, as it was before.
    touched: Vec<usize>,
    backups: Vec<Sheet<S>>,
    waited: Vec<Waiting>,
    freed: Vec<Piece>,
}

impl<'a, S: Space> State<'a, S> {
    /// With no sheets.
    pub fn new(cargo: &'a Cargo, settings: Settings, rng: Rng) -> State<'a, S> {
        let mut state = State {
            cargo,
            settings,
            sheets: Vec::new(),
            waiting: Vec::new(),
            weights: Vec::new(),
            mean_area: cargo.area() / cargo.pieces().max(1) as f64,
            sheet_area: 0.0,
            steps: 0,
            rng,
            work: 0,
            touched: Vec::new(),
            backups: Vec::new(),
            waited: Vec::new(),
            freed: Vec::new(),
        };
        state.restore(&[]);
        state
    }

    fn forget_weights(&mut self) {
        self.weights = self.cargo.kinds.iter().map(|kind| kind.area() * kind.urgency).collect();
        self.sheet_area = self.sheets.iter().map(|sheet| sheet.used).fold(self.mean_area, f64::max);
    }

    pub fn mean_side(&self) -> f64 {
        self.mean_area.sqrt()
    }

    /// The area that is left out, with each part's urgency.
    pub fn shortfall(&self) -> f64 {
        let of = |waiting: &Waiting| {
            let kind = &self.cargo.kinds[waiting.kind as usize];
            kind.area() * kind.urgency * waiting.count as f64
        };
        self.waiting.iter().map(of).sum()
    }

    /// Takes over a packing of the cargo. What this kind of space cannot hold as it lies is excluded.
    pub fn restore(&mut self, packing: &[Packed]) {
        let mut counts = self.cargo.counts.clone();
        self.sheets.clear();
        for Packed { blank, parts } in packing {
            let mut sheet = Sheet::<S>::new(self.cargo, *blank);
            sheet.space.restore(self.cargo, parts);
            for laid in sheet.space.laid() {
                counts[laid.piece.kind as usize] -= 1;
                sheet.used += self.cargo.kinds[laid.piece.kind as usize].area();
            }
            sheet.survey();
            self.work += 4 * sheet.space.work();
            self.sheets.push(sheet);
        }
        let wanted = counts.into_iter().zip(0..).filter(|(count, _)| *count > 0);
        self.waiting = wanted.map(|(count, kind)| Waiting { kind, count, rank: 0.0 }).collect();
    }

    pub fn packing(&self) -> Vec<Packed> {
        let on_sheets = || self.sheets.iter().map(|sheet| sheet.space.laid().len()).sum::<usize>();
        debug_assert_eq!(
            on_sheets() + self.waiting.iter().map(|waiting| waiting.count).sum::<usize>(),
            self.cargo.pieces()
        );
        self.sheets.iter().filter(|sheet| sheet.space.len() > 0).map(Sheet::packed).collect()
    }

    pub fn close(&mut self, index: usize) {
        let sheet = self.sheets.remove(index);
        self.freed.extend(sheet.space.laid().iter().map(|laid| laid.piece));
        self.enqueue_freed();
    }

    pub fn set_length(&mut self, index: usize, length: i64) {
        self.sheets[index].space.set_length(self.cargo, length, &mut self.freed);
        self.after_loss(index);
    }

    fn after_loss(&mut self, index: usize) {
        let lost: f64 = self.freed.iter().map(|piece| self.cargo.kinds[piece.kind as usize].area()).sum();
        self.sheets[index].used -= lost;
        self.sheets[index].survey();
        self.work += self.sheets[index].space.work();
        self.enqueue_freed();
    }

    fn enqueue_freed(&mut self) {
        for Piece { kind, .. } in self.freed.drain(..) {
            match self.waiting.iter_mut().rev().take(2 * MOST_OFFERED).find(|waiting| waiting.kind == kind) {
                Some(waiting) => waiting.count += 1,
                None => self.waiting.push(Waiting { kind, count: 1, rank: 0.0 }),
            }
        }
    }

    /// Puts in what fits, the highest priority and largest first. `open` may add a sheet for a kind that fits on none.
    /// It must come between any change of the sheets and the next step.
    pub fn fill(&mut self, mut open: impl FnMut(&[Sheet<S>], usize) -> Option<usize>) {
        let kinds = &self.cargo.kinds;
        let key = |waiting: &Waiting| (kinds[waiting.kind as usize].urgency, kinds[waiting.kind as usize].area());
        self.waiting.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
        for index in 0..self.waiting.len() {
            let kind = self.waiting[index].kind;
            while self.waiting[index].count > 0 {
                if let Some(Offer { sheet, opening, piece }) = self.best_offer(kind, 0.0) {
                    self.sheets[sheet].put(self.cargo, &opening, piece);
                    self.work += self.sheets[sheet].space.work();
                    self.waiting[index].count -= 1;
                    continue;
                }
                let Some(blank) = open(&self.sheets, kind as usize) else { break };
                self.sheets.push(Sheet::new(self.cargo, blank));
            }
        }
        self.waiting.retain(|waiting| waiting.count > 0);
        self.forget_weights();
    }

    fn value_of(&self, sheet: &Sheet<S>) -> f64 {
        let fullness = sheet.used / self.sheet_area;
        self.settings.gathering * self.sheet_area * fullness * fullness
    }

    /// One ruin, and its recreation.
    pub fn step(&mut self) {
        let temperature = self.settings.temperature * self.mean_area;
        let allowed = self.weight_of(&self.waiting) - temperature * (1.0 - self.rng.f64()).ln();
        if self.waiting.len() > MOST_OFFERED {
            self.rng.shuffle(&mut self.waiting);
        }
        let resting = self.waiting.len().saturating_sub(MOST_OFFERED);
        self.waited.clone_from(&self.waiting);
        self.touched.clear();
        self.ruin();
        let left_out = self.recreate(resting, allowed + self.settings.hope * self.mean_area);
        let changes = self.touched.iter().zip(&self.backups);
        let gain: f64 =
            changes.map(|(&index, before)| self.value_of(&self.sheets[index]) - self.value_of(before)).sum();
        if left_out - gain <= allowed {
            self.waiting.retain(|waiting| waiting.count > 0);
        } else {
            for (&index, backup) in self.touched.iter().zip(&mut self.backups) {
                std::mem::swap(&mut self.sheets[index], backup);
            }
            std::mem::swap(&mut self.waiting, &mut self.waited);
        }
        self.update_weights();
        self.work += 300 + 5 * self.waiting.len() as u64;
    }

    fn weight_of(&self, waiting: &[Waiting]) -> f64 {
        waiting.iter().map(|waiting| self.weights[waiting.kind as usize] * waiting.count as f64).sum()
    }

    /// Kinds that stay out grow heavier, until they displace others.
    fn update_weights(&mut self) {
        self.steps += 1;
        let period = STEPS_A_SHEET * self.sheets.len() as u64;
        if !self.steps.is_multiple_of(period) {
            return;
        }
        for (weight, kind) in self.weights.iter_mut().zip(&self.cargo.kinds) {
            let plain = kind.area() * kind.urgency;
            *weight = plain + (*weight - plain) * (1.0 - self.settings.fading);
        }
        for waiting in &self.waiting {
            self.weights[waiting.kind as usize] += self.settings.rise * self.cargo.kinds[waiting.kind as usize].area();
        }
    }

    fn touch(&mut self, index: usize) {
        if self.touched.contains(&index) {
            return;
        }
        if self.backups.len() == self.touched.len() {
            self.backups.push(Sheet::default());
        }
        self.backups[self.touched.len()].copy(&self.sheets[index]);
        self.touched.push(index);
    }

    fn ruin(&mut self) {
        let mut wanted = self.rng.usize(2..=self.settings.ruined_parts);
        for _ in 0..self.rng.usize(1..=self.settings.ruined_sheets) {
            let drawn = [self.rng.usize(..self.sheets.len()), self.rng.usize(..self.sheets.len())];
            let prefers_second =
                self.sheets[drawn[1]].used < self.sheets[drawn[0]].used && self.rng.f64() < self.settings.bias;
            let index = drawn[usize::from(prefers_second)];
            let count = self.rng.usize(1..=wanted);
            self.touch(index);
            self.sheets[index].space.ruin(self.cargo, count, &mut self.rng, &mut self.freed);
            wanted = wanted.saturating_sub(self.freed.len() / 2).max(1);
            self.after_loss(index);
        }
    }

    /// Offers all but the first `resting` kinds, and returns the weight that stays out. Past `limit` it gives up.
    fn recreate(&mut self, resting: usize, limit: f64) -> f64 {
        let shape = self.rng.f64() * self.settings.slenderness;
        for waiting in &mut self.waiting[resting..] {
            let [x, y] = self.cargo.kinds[waiting.kind as usize].sizes[0].map(|side| side as f64);
            let noise = 1.0 + self.settings.disorder * self.rng.f64();
            waiting.rank = self.weights[waiting.kind as usize] * (1.0 + shape * (x / y).max(y / x)) * noise * noise;
        }
        self.waiting[resting..].sort_unstable_by(|a, b| b.rank.total_cmp(&a.rank));
        let mut left_out = self.weight_of(&self.waiting[..resting]);
        for index in resting..self.waiting.len() {
            let kind = self.waiting[index].kind;
            while self.waiting[index].count > 0 {
                let Some(Offer { sheet, opening, piece }) = self.best_offer(kind, self.settings.blink) else { break };
                self.touch(sheet);
                self.sheets[sheet].put(self.cargo, &opening, piece);
                self.work += self.sheets[sheet].space.work();
                self.waiting[index].count -= 1;
            }
            left_out += self.weight_of(&self.waiting[index..=index]);
            if left_out > limit {
                return f64::INFINITY;
            }
        }
        left_out
    }

    /// The opening that a kind spoils least. Each is overlooked with the chance `blink`, unless there is no other.
    fn best_offer(&mut self, kind: u32, blink: f64) -> Option<Offer> {
        let rules = &self.cargo.kinds[kind as usize];
        let part_area = rules.area();
        let mut best = None;
        let mut best_cost = f64::MAX;
        self.work += 40 + 2 * self.sheets.len() as u64;
        for (index, sheet) in self.sheets.iter().enumerate() {
            if sheet.largest < part_area {
                continue;
            }
            for (&size, turn) in rules.sizes.iter().zip(0..) {
                if !fits(size, sheet.reach) {
                    continue;
                }
                self.work += 10 * sheet.space.openings().len() as u64;
                for opening in sheet.space.openings() {
                    if !fits(size, opening.size) {
                        continue;
                    }
                    let mut cost = self.settings.cost_of(opening, size);
                    if cost < best_cost && self.rng.f64() < blink {
                        cost = f64::MAX / 2.0;
                    }
                    if cost < best_cost {
                        best_cost = cost;
                        best = Some(Offer { sheet: index, opening: *opening, piece: Piece { kind, turn } });
                    }
                }
            }
        }
        best
    }
}
