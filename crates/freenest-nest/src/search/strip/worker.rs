//! One thread's loop of shrinking and separating: how large the next shrink is, and what follows one that fails.

use crate::collision::{LEFT, RIGHT};
use crate::search::clock::Slice;
use crate::search::model::Model;
use crate::search::overlap::{Attempt, Outcome, Separator};
use crate::search::plan::Bin;
use crate::search::settings::Settings;
use crate::search::spot::Spot;
use fastrand::Rng;

/// The first and the smallest share of the length that compression takes off.
const FIRST_COMPRESS_SHRINK: f32 = 0.001;
const MIN_COMPRESS_SHRINK: f32 = 2e-5;
/// Parts for each line along which the layout is closed up at once.
const PARTS_TO_A_LINE: usize = 1500;

/// A layout that is free of overlap.
#[derive(Clone)]
pub struct Record {
    spots: Vec<Spot>,
    /// Where the right wall stands.
    pub right: f32,
}

pub struct Worker<'a> {
    separator: Separator<'a>,
    settings: Settings,
    pub best: Record,
    attempt: Option<Attempt>,
    /// The share of the length that the next shrink takes.
    pub cut: f32,
    moves_at_cut: usize,
    is_polishing: bool,
    /// A failed layout and its wall, while a looser copy of it is tried.
    failed: Option<Record>,
    /// The wall can go no further left than this.
    least_right: f32,
}

impl<'a> Worker<'a> {
    pub fn new(model: &'a Model<'a>, bin: &Bin, rng: Rng) -> Worker<'a> {
        let left = model.rooms[bin.stock].walls[LEFT];
        let exact = bin.exact.iter().map(|placed| model.spot_of(placed).right());
        let slimmest = bin.spots.iter().map(|spot| {
            let stamps = model.faces(spot.item()).flat_map(|face| &face.stamps);
            left + stamps.map(|stamp| stamp.spot.extent[RIGHT] - stamp.spot.extent[LEFT]).fold(f32::MAX, f32::min)
        });
        let least_right = exact.chain(slimmest).fold(left, f32::max);
        let right = bin.spots.iter().map(Spot::right).fold(left, f32::max);
        let mut separator = Separator::new(model, bin, right, 0, rng);
        separator.relax_progress = model.settings.strip_progress;
        let best = Record { spots: separator.board.spots().to_vec(), right };
        Worker {
            separator,
            best,
            attempt: None,
            settings: model.settings,
            cut: model.settings.largest_cut,
            moves_at_cut: 0,
            is_polishing: false,
            failed: None,
            least_right,
        }
    }

    /// The same worker, whose next shrink takes this share of the length.
    pub fn cutting(self, cut: f32) -> Worker<'a> {
        Worker { cut, ..self }
    }

    /// The work done in the last run.
    pub fn work(&self) -> u64 {
        self.separator.work
    }

    pub fn is_shortest(&self) -> bool {
        self.best.right <= self.least_right + self.settings.skin * self.settings.polish_skin * 2.0
    }

    /// Takes over another worker's layout if that is shorter. An attempt that would still gain something goes on.
    pub fn follow(&mut self, best: &Record, cut: f32) {
        if best.right < self.best.right {
            self.best = best.clone();
            let [left, _, aim, _] = self.separator.board.walls;
            if aim >= best.right - 0.25 * (best.right - left).min(self.settings.cut_span) * cut {
                self.attempt = None;
                self.cut = cut;
            }
        }
    }

    pub fn polish(&mut self) {
        if !self.is_polishing {
            self.is_polishing = true;
            self.attempt = None;
            self.cut = FIRST_COMPRESS_SHRINK;
            self.separator.board.set_skin(self.settings.polish_skin);
            self.separator.relax_progress = self.settings.polish_progress;
        }
    }

    /// Its best layout, on the stock and beside the exact parts of `bin`.
    pub fn best_like(&self, bin: &Bin) -> Bin {
        Bin { spots: self.best_spots().to_vec(), ..bin.clone() }
    }

    pub fn best_spots(&self) -> &[Spot] {
        &self.best.spots[self.separator.board.fixed..]
    }

    pub fn run(&mut self, slice: &Slice) {
        self.separator.work = 0;
        while !slice.is_over(self.separator.work) && self.best.right > self.least_right {
            let mut attempt = self.attempt.take().unwrap_or_else(|| self.shorten());
            match attempt.advance(&mut self.separator, slice) {
                Outcome::Paused => self.attempt = Some(attempt),
                Outcome::Clear => self.succeed(),
                Outcome::Stuck => self.fail(),
            }
        }
    }

    /// Starts from the best layout, and closes it up along random lines.
    fn shorten(&mut self) -> Attempt {
        let left = self.separator.board.walls[LEFT];
        let separator = &mut self.separator;
        self.failed = None;
        let length = self.best.right - left;
        let count = self.best.spots.len().div_ceil(PARTS_TO_A_LINE) as f32;
        let cut = (self.cut * length.min(self.settings.cut_span * count)).min(self.best.right - self.least_right);
        let phase = separator.rng.f32();
        separator.board.restore(&self.best.spots);
        separator.board.walls[RIGHT] = self.best.right - cut;
        separator.board.forgive();

        for (slot, spot) in self.best.spots.iter().enumerate().skip(separator.board.fixed) {
            let lines_passed = ((spot.frame.x - left) / length * count + phase).floor();
            separator.board.put(slot, spot.shifted(-cut * lines_passed / count, 0.0));
        }
        separator.recount();
        self.moves_at_cut = separator.moves;
        let patience = if self.is_polishing {
            self.settings.polish_patience
        } else if self.cut > self.settings.smallest_cut {
            self.settings.hasty_patience
        } else {
            self.settings.patience
        };
        Attempt::new(separator, patience)
    }

    fn succeed(&mut self) {
        let board = &self.separator.board;
        let right = board
            .movable()
            .map(|slot| board.spots()[slot].right())
            .fold(board.walls[LEFT], f32::max)
            .min(board.walls[RIGHT]);
        self.best = Record { spots: board.spots().to_vec(), right };
        let was_easy =
            ((self.separator.moves - self.moves_at_cut) as f32) < self.settings.easy * board.spots().len() as f32;
        if self.is_polishing {
            self.cut *= 1.3;
        } else {
            self.cut = (self.cut * if was_easy { 1.3 } else { 0.8 }).max(self.settings.smallest_cut);
        }
        self.cut = self.cut.min(self.settings.largest_cut);
    }

    fn fail(&mut self) {
        if self.is_polishing {
            self.cut = (self.cut * 0.6).max(MIN_COMPRESS_SHRINK);
        } else if self.cut > self.settings.smallest_cut {
            self.cut = (self.cut * 0.5).max(self.settings.smallest_cut);
        } else if self.failed.is_none() {
            self.salvage();
        } else if let Some(failed) = self.failed.take()
            && self.separator.rng.f32() >= self.settings.restart
        {
            self.separator.board.restore(&failed.spots);
            self.separator.board.walls[RIGHT] = failed.right;
            self.separator.recount();
            self.swap_large_parts();
            self.attempt = Some(Attempt::new(&mut self.separator, self.settings.patience));
        }
    }

    fn current(&self) -> Record {
        Record { spots: self.separator.board.spots().to_vec(), right: self.separator.board.walls[RIGHT] }
    }

    /// Gives a failed layout most of its length back. It is often a better arrangement than the best so far.
    fn salvage(&mut self) {
        let failed = self.current();
        self.separator.stretch_to(failed.right + self.settings.salvage * (self.best.right - failed.right));
        self.failed = Some(failed);
        self.attempt = Some(Attempt::new(&mut self.separator, self.settings.salvage_patience));
    }

    /// Disrupts a layout, so that the search leaves its arrangement.
    fn swap_large_parts(&mut self) {
        let Separator { board, rng, .. } = &mut self.separator;
        let size = |slot: &usize| board.model.variant(board.spots()[*slot].body).body.size;
        let mut large = || {
            let drawn = (0..3).map(|_| rng.usize(board.fixed..board.spots().len()));
            drawn.max_by(|a, b| size(a).total_cmp(&size(b)))
        };
        for _ in 0..20 {
            let (Some(a), Some(b)) = (large(), large()) else { continue };
            let first = board.spots()[a];
            let second = board.spots()[b];
            if first.item() != second.item() {
                self.separator.put(a, first.at(second.position()));
                self.separator.put(b, second.at(first.position()));
                return;
            }
        }
    }
}
