//! Trims an earlier layout to one that a search of this order can start from.

use super::gather::Order;
use crate::nesting::checked::describe_fault;
use crate::{Notice, wording};
use freenest_nest::{Sheet as Arrangement, faults};

pub(crate) struct NumberedSheet {
    /// What messages call it, counted from 1.
    pub number: usize,
    pub arrangement: Arrangement,
}

impl Order {
    /// The sheets without unpinned parts that are at fault, and without more of a part or a stock than there is. The
    /// error says why a pin cannot stay.
    pub fn valid_start(&mut self, mut sheets: Vec<NumberedSheet>) -> Result<Vec<Arrangement>, String> {
        self.remove_faulty(&mut sheets)?;
        self.remove_surplus(sheets)
    }

    fn remove_faulty(&self, sheets: &mut [NumberedSheet]) -> Result<(), String> {
        let problem = self.nesting.problem();
        for NumberedSheet { number, arrangement: sheet } in sheets {
            while !sheet.placements.is_empty()
                && let Some(flaw) = faults(&problem, sheet, *number - 1).pop()
            {
                let suspects =
                    if flaw.placements.is_empty() { (0..sheet.placements.len()).collect() } else { flaw.placements };
                let Some(&unpinned) = suspects.iter().rfind(|&&index| !sheet.placements[index].pinned) else {
                    return Err(format!("pinned parts break a rule: {}", describe_fault(&flaw.fault, &self.nesting)));
                };
                sheet.placements.remove(unpinned);
            }
        }
        Ok(())
    }

    /// Pinned copies of a part are kept before unpinned ones.
    fn remove_surplus(&mut self, sheets: Vec<NumberedSheet>) -> Result<Vec<Arrangement>, String> {
        let mut pinned_left = vec![0; self.nesting.parts.len()];
        for NumberedSheet { arrangement, .. } in &sheets {
            for placed in arrangement.placements.iter().filter(|placed| placed.pinned) {
                pinned_left[placed.item] += arrangement.repeat;
            }
        }
        let mut unpinned_left = Vec::new();
        for (part, pinned) in self.nesting.parts.iter().zip(&mut pinned_left) {
            let wanted = if part.required == 0 { usize::MAX } else { part.required };
            if *pinned > wanted {
                self.nesting.warnings.push(no_longer_ordered(&part.name, *pinned - wanted));
                *pinned = wanted;
            }
            unpinned_left.push(wanted - *pinned);
        }
        let mut stock_left: Vec<usize> =
            self.nesting.stocks.iter().map(|stock| stock.quantity.unwrap_or(usize::MAX)).collect();

        let mut start: Vec<Arrangement> = Vec::new();
        for NumberedSheet { number, arrangement: sheet } in sheets {
            let first_of_sheet = start.len();
            for _ in 0..sheet.repeat {
                if stock_left[sheet.stock] == 0 {
                    if sheet.placements.iter().any(|placed| placed.pinned) {
                        return Err(format!(
                            "sheet {number} has pinned parts, but the job has too little of its stock"
                        ));
                    }
                    break;
                }
                let mut placements = Vec::new();
                for placed in &sheet.placements {
                    let left =
                        if placed.pinned { &mut pinned_left[placed.item] } else { &mut unpinned_left[placed.item] };
                    if *left > 0 {
                        *left -= 1;
                        placements.push(*placed);
                    }
                }
                if placements.is_empty() {
                    break;
                }
                stock_left[sheet.stock] -= 1;
                match start[first_of_sheet..].last_mut() {
                    Some(last) if last.placements == placements => last.repeat += 1,
                    _ => start.push(Arrangement::new(sheet.stock, placements)),
                }
            }
        }
        Ok(start)
    }
}

pub(super) fn no_longer_ordered(name: &str, count: usize) -> Notice {
    let message = format!(
        "the order no longer needs {} of `{name}`: removed from the nest",
        wording::count(count, "pinned part")
    );
    Notice::new("pin-dropped", message).of_part(name)
}
