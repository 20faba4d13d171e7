//! Expresses a problem with pinned parts as one without: a sheet that has pins is a stock that is already paid for.

use crate::check::room_taken;
use crate::problem::PinnedPart;
use crate::solve::{Listener, in_passes};
use crate::{Layout, NestError, Options, Placement, Problem, Progress, Quantity, Sheet, check};

pub(super) struct Unpinned<'a> {
    original: &'a Problem,
    /// Its stocks are the original's, and then one for each open sheet.
    problem: Problem,
    /// For each of its items, the original's.
    items: Vec<usize>,
    /// The sheets that have pins, with those alone.
    pinned: Vec<PinnedSheet>,
}

struct PinnedSheet {
    sheet: Sheet,
    /// The stock that stands for it, if it may take more parts.
    stock: Option<usize>,
}

impl<'a> Unpinned<'a> {
    /// Of the sheets that have pins, only the `open` ones take more parts. Loose parts are where the search starts.
    pub fn new(original: &'a Problem, sheets: &[Sheet], open: &[usize]) -> Unpinned<'a> {
        let mut problem = original.clone();
        let mut counts = vec![0; original.items.len()];
        let mut has_loose = vec![false; original.items.len()];
        for sheet in sheets {
            for placed in &sheet.placements {
                counts[placed.item] += if placed.pinned { sheet.repeat } else { 0 };
                has_loose[placed.item] |= !placed.pinned;
            }
        }
        let lacking = |item: usize| original.items[item].required().saturating_sub(counts[item]);
        let lacks_any = (0..counts.len()).any(|item| lacking(item) > 0);
        let is_wanted = |item: &usize| match original.items[*item].quantity {
            Quantity::Fill => lacks_any || has_loose[*item] || counts[*item] == 0,
            _ => lacking(*item) > 0,
        };
        let items: Vec<usize> = (0..counts.len()).filter(is_wanted).collect();
        problem.items = items.iter().map(|&item| original.items[item].clone()).collect();
        for (rules, &item) in problem.items.iter_mut().zip(&items) {
            if rules.quantity != Quantity::Fill {
                rules.quantity = Quantity::Exactly(lacking(item));
            }
        }
        if !lacks_any {
            // Fillers alone are not worth more stock.
            for stock in &mut problem.stocks {
                stock.quantity = Some(0);
            }
        }

        let mut unpinned = Unpinned { original, problem, items, pinned: Vec::new() };
        for (index, sheet) in sheets.iter().enumerate() {
            unpinned.add(sheet, open.contains(&index));
        }
        unpinned
    }

    fn add(&mut self, sheet: &Sheet, is_open: bool) {
        let (pins, loose): (Vec<Placement>, Vec<Placement>) = sheet.placements.iter().partition(|placed| placed.pinned);
        let mut stock = Some(sheet.stock);
        if !pins.is_empty() {
            stock = self.reserve(Sheet { placements: pins, ..*sheet }, is_open);
        }
        let renumbered =
            |placed: &Placement| Some(Placement::new(self.items.binary_search(&placed.item).ok()?, placed.pose));
        let placements: Vec<Placement> = loose.iter().filter_map(renumbered).collect();
        if let Some(stock) = stock
            && !placements.is_empty()
        {
            self.problem.start.push(Sheet { stock, repeat: sheet.repeat, placements });
        }
    }

    /// Takes a sheet with pins out of the available stock, and gives the stock that stands for it.
    fn reserve(&mut self, sheet: Sheet, is_open: bool) -> Option<usize> {
        let mut own = self.original.stocks[sheet.stock].clone();
        let is_roll = own.is_roll();
        let available = &mut self.problem.stocks[sheet.stock].quantity;
        *available =
            if is_roll && is_open { Some(0) } else { available.map(|there| there.saturating_sub(sheet.repeat)) };
        let mut stock = None;
        if is_open {
            own.quantity = Some(sheet.repeat);
            own.cost = if is_roll { own.cost } else { Some(0.0) };
            own.pinned = sheet.placements.iter().map(|placed| self.pinned_part(placed)).collect();
            stock = Some(self.problem.stocks.len());
            self.problem.stocks.push(own);
        }
        self.pinned.push(PinnedSheet { sheet, stock });
        stock
    }

    fn pinned_part(&self, pin: &Placement) -> PinnedPart {
        let original = self.original;
        let bare_gap = |&item: &usize| original.gap_between([pin.item, item]) - original.items[item].allowance;
        PinnedPart { shape: room_taken(original, pin), clearance: self.items.iter().map(bare_gap).fold(0.0, f64::max) }
    }

    pub fn has_work(&self) -> bool {
        !self.items.is_empty()
    }

    pub fn nest(&self, options: &Options, listener: Listener) -> Result<Layout, NestError> {
        let on_progress = |progress: Progress, best: &dyn Fn() -> Layout| {
            let pins: usize =
                self.pinned.iter().map(|pinned| pinned.sheet.repeat * pinned.sheet.placements.len()).sum();
            listener(Progress { placed: progress.placed + pins, ..progress }, &|| self.restored(best()));
        };
        let found = if self.has_work() { in_passes(&self.problem, options, &on_progress)? } else { Layout::default() };
        let layout = self.restored(found);
        check(self.original, &layout)?;
        Ok(layout)
    }

    /// With the pins back. Their sheets come first, in their old order.
    fn restored(&self, mut found: Layout) -> Layout {
        for sheet in &mut found.sheets {
            for placed in &mut sheet.placements {
                placed.item = self.items[placed.item];
            }
        }
        for unplaced in &mut found.unplaced {
            unplaced.item = self.items[unplaced.item];
        }

        let mut sheets = Vec::new();
        for PinnedSheet { sheet, stock } in &self.pinned {
            let added = || found.sheets.iter().filter(|other| Some(other.stock) == *stock);
            let untouched = sheet.repeat - added().map(|other| other.repeat).sum::<usize>();
            if untouched > 0 {
                sheets.push(Sheet { repeat: untouched, ..sheet.clone() });
            }
            sheets.extend(added().map(|other| Sheet {
                stock: sheet.stock,
                repeat: other.repeat,
                placements: [&sheet.placements[..], &other.placements].concat(),
            }));
        }
        sheets.extend(found.sheets.iter().filter(|sheet| sheet.stock < self.original.stocks.len()).cloned());
        Layout { sheets, ..found }
    }
}
