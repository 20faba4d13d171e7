//! An order for cutting parts free, and places for those cuts to end, such that no part is loose before its cut ends.
//!
//! Kerfs that touch can close round parts that are yet to be cut. So the order is built backwards, from the finished
//! sheet: a part can come before those chosen so far if a bridge joins it to them, or to scrap that stays put. Of the
//! parts that can, the one that the sequencer put last is taken, so an order that is safe already stays as it is.

mod bridges;

use crate::leads;
use crate::operations::contour::ContourCut;
use crate::paths::center::CenterPath;
use crate::tabs::SheetTabs;
use bridges::{Bridges, Standard};
use freenest_geometry::Point;
use freenest_machine::Machine;
use freenest_machine::setup::Setup;

/// The turn of a part that has none yet.
const UNORDERED: usize = usize::MAX;

/// The parts that a sheet's program cuts free.
pub struct PartsToFree<'a> {
    pub machine: &'a Machine,
    pub setup: &'a Setup,
    pub contours: &'a [ContourCut],
    pub tabs: &'a SheetTabs,
    /// For each part, the one that it lies inside.
    pub hosts: &'a [Option<usize>],
    /// The parts in the order that is wanted.
    pub wanted: &'a [usize],
}

impl PartsToFree<'_> {
    /// Whether a part is still held once it is cut all round.
    fn stays_held(&self, part: usize) -> bool {
        self.setup.is_held_by_table[part] || self.tabs.holds(part)
    }
}

/// Where the cut that frees a part may end.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Anywhere,
    /// At a bridge of those with this index.
    AtBridge(usize),
    /// No earlier kerf reaches beyond it there.
    Rightmost,
}

/// The default orders nothing, and lets every cut end anywhere.
#[derive(Default)]
pub struct Holding {
    /// The parts, in the order that they are cut free.
    pub order: Vec<usize>,
    /// For each part, how many are cut free after it.
    turns: Vec<usize>,
    ends: Vec<End>,
    /// The firm ones, and then the slight ones if some part had no other.
    bridges: Vec<Bridges>,
}

impl Holding {
    pub fn new(parts: &PartsToFree) -> Holding {
        let mut holding = Holding::default();
        if parts.setup.sheet.shares_cuts || parts.wanted.iter().all(|&part| parts.stays_held(part)) {
            return holding;
        }
        holding.turns = vec![UNORDERED; parts.hosts.len()];
        holding.ends = vec![End::Anywhere; parts.hosts.len()];
        holding.bridges.push(Bridges::new(parts, Standard::Firm));
        while holding.order.len() < parts.wanted.len() {
            let (part, end) = holding.previous(parts);
            holding.turns[part] = holding.order.len();
            holding.order.push(part);
            if !parts.stays_held(part) {
                holding.ends[part] = end;
            }
            for bridges in &mut holding.bridges {
                bridges.leave_uncut(parts, part, &holding.turns);
            }
        }
        holding.order.reverse();
        holding
    }

    /// The part to cut before those that have their turns.
    fn previous(&mut self, parts: &PartsToFree) -> (usize, End) {
        if let Some(part) = self.bridges[0].last_held(parts) {
            return (part, End::AtBridge(0));
        }
        if self.bridges.len() == 1 {
            let mut slight = Bridges::new(parts, Standard::Slight);
            let mut turns = vec![UNORDERED; self.turns.len()];
            for &part in &self.order {
                turns[part] = self.turns[part];
                slight.leave_uncut(parts, part, &turns);
            }
            self.bridges.push(slight);
        }
        if let Some(part) = self.bridges[1].last_held(parts) {
            return (part, End::AtBridge(1));
        }
        let left = parts.contours.iter().filter(|cut| cut.is_outline && self.turns[cut.part] == UNORDERED);
        let rightmost = left.max_by(|a, b| a.path.bbox.max.x.total_cmp(&b.path.bbox.max.x));
        (rightmost.expect("a part that is freed has an outline").part, End::Rightmost)
    }

    fn end(&self, cut: &ContourCut) -> End {
        if cut.is_outline { self.ends.get(cut.part).copied().unwrap_or(End::Anywhere) } else { End::Anywhere }
    }

    /// The stations at which a contour's cut may end, unless it may end anywhere. There is one at least.
    pub fn safe_ends(&self, cut: &ContourCut) -> Option<Vec<f64>> {
        match self.end(cut) {
            End::Anywhere => None,
            End::AtBridge(index) => Some(self.bridges[index].held_stations(cut.part, &self.turns)),
            End::Rightmost => Some(vec![cut.path.rightmost()]),
        }
    }

    /// The stations at which the cut through a contour may start, the best first for a tool that comes from `from` and
    /// goes on to `next`. `end_of` gives the station at which a cut from a station ends.
    pub fn start_stations(
        &self,
        setup: &Setup,
        cut: &ContourCut,
        from: Point,
        next: Option<Point>,
        end_of: &dyn Fn(f64) -> f64,
    ) -> Vec<f64> {
        let path = &cut.path;
        let usual = leads::start_stations(path, from, next);
        let Some(safe_ends) = self.safe_ends(cut) else { return usual };
        let ends_held = |&start: &f64| match self.end(cut) {
            End::AtBridge(index) => self.bridges[index].is_held_at(setup, cut, end_of(start), &self.turns),
            End::Anywhere | End::Rightmost => false,
        };
        let mut starts: Vec<f64> = usual.iter().copied().filter(ends_held).collect();
        if starts.len() == usual.len() {
            return usual;
        }
        let before_ends: Vec<f64> = safe_ends.iter().map(|&end| start_for(path, end, end_of)).collect();
        starts.extend(path.start_stations(&before_ends).into_iter().filter(ends_held));
        leads::by_travel(path, if starts.is_empty() { before_ends } else { starts }, from, next)
    }
}

/// The station from which a cut ends at `end`, or near it.
fn start_for(path: &CenterPath, end: f64, end_of: &dyn Fn(f64) -> f64) -> f64 {
    // A ramp is longer where it passes corners, so the first guess is corrected once.
    let mut start = end;
    for _ in 0..2 {
        start += end - end_of(start);
    }
    match path.tabs.iter().find(|tab| path.distance(start, tab.middle()) < tab.length() / 2.0) {
        Some(tab) => tab.to,
        None => path.split_behind(start),
    }
}
