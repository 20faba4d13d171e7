//! Chooses the stock for each sheet in turn, so that the whole order costs least. Every method plans its stock here.

use crate::Problem;

/// With this many sheets or fewer to go, stock other than the best value is tried too.
const LOOK_AHEAD: f64 = 3.0;
/// The most sheets that are packed only to be compared.
const MAX_TRIAL_SHEETS: usize = 24;

/// One piece of stock as a method has packed it.
#[derive(Clone)]
pub struct Filled<S> {
    pub sheet: S,
    pub stock: usize,
    /// The item of each part on it. With none, the stock takes nothing of the pool.
    pub items: Vec<usize>,
    /// The most that the method wants of it, and in a sequence how many are cut.
    pub repeat: usize,
    /// The length that it uses, if it is a roll.
    pub length: f64,
}

/// Sheets in the order that they were chosen, and what they leave.
pub struct Sequence<S> {
    pub sheets: Vec<Filled<S>>,
    pub pool: Vec<usize>,
    /// Whether the method gave up before the end.
    pub was_stopped: bool,
    available: Vec<usize>,
    cost: f64,
}

/// Adds sheets until the pool is empty or the stock runs out. `pack` fills a piece of a stock from a pool, or gives up.
pub fn choose_stock<S: Clone>(
    problem: &Problem,
    pool: Vec<usize>,
    available: Vec<usize>,
    pack: impl FnMut(usize, &[usize]) -> Option<Filled<S>>,
) -> Sequence<S> {
    let area = |(item, &count): (&crate::Item, &usize)| if count > 0 { item.shape.area() } else { 0.0 };
    let areas = problem.items.iter().zip(&pool).map(area).collect();
    let start = Sequence { sheets: Vec::new(), pool, was_stopped: false, available, cost: 0.0 };
    Planner { problem, areas, pack, trial_sheets: MAX_TRIAL_SHEETS }.extend(start)
}

struct Planner<'a, F> {
    problem: &'a Problem,
    areas: Vec<f64>,
    pack: F,
    trial_sheets: usize,
}

/// A possible next sheet.
struct Choice<S> {
    filled: Filled<S>,
    cost: f64,
    area: f64,
}

impl<S: Clone> Sequence<S> {
    fn with(&self, choice: Choice<S>) -> Sequence<S> {
        let mut longer = Sequence {
            sheets: self.sheets.clone(),
            pool: self.pool.clone(),
            available: self.available.clone(),
            ..*self
        };
        longer.push(choice);
        longer
    }

    fn push(&mut self, Choice { filled, cost, .. }: Choice<S>) {
        for &item in &filled.items {
            self.pool[item] -= filled.repeat;
        }
        self.available[filled.stock] -= filled.repeat;
        self.cost += cost * filled.repeat as f64;
        self.sheets.push(filled);
    }
}

impl<S: Clone, F: FnMut(usize, &[usize]) -> Option<Filled<S>>> Planner<'_, F> {
    fn area_of(&self, pool: &[usize]) -> f64 {
        pool.iter().zip(&self.areas).map(|(&count, area)| count as f64 * area).sum()
    }

    fn extend(&mut self, mut sequence: Sequence<S>) -> Sequence<S> {
        let mut finished = Vec::new();
        while sequence.pool.iter().any(|&count| count > 0) {
            let Some(choices) = self.choices(&sequence) else {
                sequence.was_stopped = true;
                break;
            };
            let mut choices = choices.into_iter();
            let Some(mut first) = choices.next() else { break };
            let waiting = self.area_of(&sequence.pool);
            if choices.len() > 0 {
                first.filled.repeat = first.filled.repeat.min((waiting / first.area - LOOK_AHEAD).max(1.0) as usize);
            }
            for mut other_choice in choices {
                // Stock that takes all the rest is always tried, as it needs no more packing.
                let finishes = other_choice.area >= waiting * (1.0 - 1e-9);
                if finishes || (self.trial_sheets > 0 && waiting <= LOOK_AHEAD * other_choice.area.max(first.area)) {
                    self.trial_sheets -= usize::from(!finishes);
                    other_choice.filled.repeat = 1;
                    finished.push(self.extend(sequence.with(other_choice)));
                }
            }
            sequence.push(first);
        }
        let rank = |sequence: &Sequence<S>| (self.area_of(&sequence.pool), sequence.cost);
        for other in finished {
            if rank(&other) < rank(&sequence) {
                sequence = other;
            }
        }
        sequence
    }

    /// One packed sheet of each stock that is left, the best value first.
    fn choices(&mut self, sequence: &Sequence<S>) -> Option<Vec<Choice<S>>> {
        let mut choices = Vec::new();
        for (stock, &available) in sequence.available.iter().enumerate() {
            if available == 0 {
                continue;
            }
            let mut filled = (self.pack)(stock, &sequence.pool)?;
            filled.items.sort_unstable();
            let supplies = filled.items.chunk_by(usize::eq).map(|copies| sequence.pool[copies[0]] / copies.len());
            let Some(supplied) = supplies.min() else { continue };
            filled.repeat = filled.repeat.min(available).min(supplied);
            let cost = self.problem.stocks[stock].cost_at(filled.length);
            choices.push(Choice { cost, area: filled.items.iter().map(|&item| self.areas[item]).sum(), filled });
        }
        // Stock that takes a part of high priority comes before stock that would be used up without it.
        let priority =
            |choice: &Choice<S>| choice.filled.items.iter().map(|&item| self.problem.items[item].priority).max();
        let price = |choice: &Choice<S>| choice.cost / choice.area;
        choices.sort_by(|a, b| priority(b).cmp(&priority(a)).then(price(a).total_cmp(&price(b))));
        Some(choices)
    }
}
