//! Chooses among the sites for tabs, and keeps count of what they join.

use super::site::{Anchor, CORNER_COST, MAX_TABBED_SHARE, Site};
use super::tab::Tab;
use crate::operations::contour::ContourCut;
use crate::paths::center::{CenterPath, Span};
use freenest_drawing::box_index::BoxIndex;
use freenest_machine::Machine;
use freenest_machine::settings::Tabs;
use freenest_machine::setup::Setup;

/// The tabs that keep a slug or a piece of scrap from turning.
pub const SCRAP_TAB_COUNT: usize = 2;
/// The longest lift over a tab, as a multiple of its width and the cutter's.
const MAX_LIFT: f64 = 1.6;
/// The node of the scrap that stays put. The parts follow it, and then the loose scrap.
const FIXED: usize = 0;

pub struct Placer<'a> {
    machine: &'a Machine,
    tabs: Tabs,
    pub contours: &'a mut [ContourCut],
    /// One for each box of `index`.
    segments: Vec<SegmentOf>,
    index: BoxIndex,
    pub placed: Vec<Tab>,
    part_count: usize,
    /// A union-find: for each node, one that it is joined to, or itself.
    parents: Vec<usize>,
    /// For each node, the number of its tabs.
    counts: Vec<usize>,
}

#[derive(Clone, Copy)]
struct SegmentOf {
    contour: usize,
    index: usize,
}

/// Where a contour's paths pass over a tab.
struct Lift {
    contour: usize,
    span: Span,
    roughing: Option<Span>,
}

impl<'a> Placer<'a> {
    pub fn new(
        machine: &'a Machine,
        setup: &Setup,
        tabs: Tabs,
        contours: &'a mut [ContourCut],
        scrap_count: usize,
    ) -> Placer<'a> {
        let mut segments = Vec::new();
        let mut boxes = Vec::new();
        for (contour, cut) in contours.iter().enumerate() {
            for (index, segment) in cut.path.segments.iter().enumerate() {
                segments.push(SegmentOf { contour, index });
                boxes.push(segment.bbox());
            }
        }
        let part_count = setup.shapes.len();
        let mut parents: Vec<usize> = (0..1 + part_count + scrap_count).collect();
        for (part, &is_held) in setup.is_held_by_table.iter().enumerate() {
            if is_held {
                parents[1 + part] = FIXED;
            }
        }
        let counts = vec![0; parents.len()];
        Placer {
            machine,
            tabs,
            contours,
            segments,
            index: BoxIndex::new(boxes),
            placed: Vec::new(),
            part_count,
            parents,
            counts,
        }
    }

    pub fn is_held(&self, anchor: Anchor) -> bool {
        self.root(anchor) == FIXED
    }

    pub fn tab_count(&self, anchor: Anchor) -> usize {
        self.counts[self.node(anchor)]
    }

    fn node(&self, anchor: Anchor) -> usize {
        match anchor {
            Anchor::FixedScrap => FIXED,
            Anchor::Part(part) => 1 + part,
            Anchor::LooseScrap(piece) => 1 + self.part_count + piece,
        }
    }

    fn root(&self, anchor: Anchor) -> usize {
        let mut node = self.node(anchor);
        while self.parents[node] != node {
            node = self.parents[node];
        }
        node
    }

    /// Spaces tabs evenly round a contour, counting those that its neighbours have put there.
    pub fn space_evenly(&mut self, contour: usize, sites: &[Site], min_count: usize) {
        let Some(best) = sites.iter().min_by(|a, b| a.cost.total_cmp(&b.cost)) else { return };
        let cut = &self.contours[contour];
        let length = cut.path.length();
        let wanted = (length / self.tabs.spacing).ceil().max(min_count as f64);
        let count = wanted.min((MAX_TABBED_SHARE * length / (self.tabs.width + 2.0 * cut.radius)).floor()).max(1.0);
        let pitch = length / count;
        let first = cut.path.tabs.first().map_or(best.station, |tab| tab.middle());
        for ideal in (0..count as usize).map(|done| first + pitch * done as f64) {
            let path = &self.contours[contour].path;
            if path.tabs.iter().any(|tab| path.distance(tab.middle(), ideal) < pitch / 2.0) {
                continue;
            }
            let mut near = Vec::new();
            for site in sites {
                let offset = path.distance(site.station, ideal) / (pitch / 2.0);
                if offset <= 1.0 && site.cost < CORNER_COST {
                    near.push(Site { cost: site.cost + offset, ..*site });
                }
            }
            self.add_cheapest(contour, near);
        }
        // Where some stretches had no place, the rest go as far from the others as they can.
        while self.contours[contour].path.tabs.len() < min_count.min(count as usize) {
            let may_use_corners = self.contours[contour].path.tabs.len() < SCRAP_TAB_COUNT;
            if !self.add_far_from_others(contour, sites, &|site| may_use_corners || site.cost < CORNER_COST) {
                break;
            }
        }
    }

    /// Joins what is still loose: straight to what is held where it can, and else to other loose things.
    pub fn join_what_is_loose(
        &mut self,
        order: &[usize],
        sites: &[Vec<Site>],
        is_worth_a_tab: &dyn Fn(Anchor) -> bool,
    ) {
        for may_join_loose_to_loose in [false, true] {
            loop {
                let before = self.placed.len();
                for &contour in order {
                    self.join_contour(contour, &sites[contour], may_join_loose_to_loose, is_worth_a_tab);
                }
                if self.placed.len() == before {
                    break;
                }
            }
        }
    }

    fn join_contour(
        &mut self,
        contour: usize,
        sites: &[Site],
        may_join_loose_to_loose: bool,
        is_worth_a_tab: &dyn Fn(Anchor) -> bool,
    ) {
        let part = Anchor::Part(self.contours[contour].part);
        let mut anchors: Vec<Anchor> = sites.iter().map(|site| site.anchor).collect();
        anchors.sort_unstable();
        anchors.dedup();
        for anchor in anchors {
            let is_held = self.is_held(part);
            let needs_tab = if self.root(part) == self.root(anchor) {
                let part_may_turn =
                    self.tab_count(part) == 1 && self.root(part) != self.node(part) && self.tabs.min_count != 1;
                part_may_turn || (is_worth_a_tab(anchor) && self.tab_count(anchor) < SCRAP_TAB_COUNT)
            } else if is_held {
                is_worth_a_tab(anchor)
            } else {
                self.is_held(anchor) || may_join_loose_to_loose
            };
            if needs_tab {
                self.add_far_from_others(contour, sites, &|site| {
                    site.anchor == anchor && (!is_held || site.cost < CORNER_COST)
                });
            }
        }
    }

    /// Adds a tab at one of the allowed sites that is far from the contour's others.
    fn add_far_from_others(&mut self, contour: usize, sites: &[Site], is_allowed: &dyn Fn(&Site) -> bool) -> bool {
        let path = &self.contours[contour].path;
        let mut candidates = Vec::new();
        for site in sites.iter().filter(|site| is_allowed(site)) {
            let distance =
                path.tabs.iter().map(|tab| path.distance(tab.from, site.station)).fold(path.length(), f64::min);
            candidates.push(Site { cost: site.cost - 10.0 * distance / path.length(), ..*site });
        }
        self.add_cheapest(contour, candidates)
    }

    /// Returns whether any of the sites took a tab.
    fn add_cheapest(&mut self, contour: usize, mut sites: Vec<Site>) -> bool {
        sites.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for site in sites {
            let ContourCut { path, radius, .. } = &self.contours[contour];
            if path.is_near_tab(site.station, self.tabs.width + radius) {
                continue;
            }
            let outward = path.outward(site.station);
            let tab = Tab::new(path.point(site.station) - outward * *radius, outward, site.length, self.tabs.width);
            if let Some(lifts) = self.lifts_over(&tab, contour, &site) {
                self.add(tab, contour, site.anchor, lifts);
                return true;
            }
        }
        false
    }

    fn add(&mut self, tab: Tab, contour: usize, anchor: Anchor, lifts: Vec<Lift>) {
        for lift in lifts {
            let cut = &mut self.contours[lift.contour];
            cut.path.tabs.push(lift.span);
            if let Some(roughing) = &mut cut.roughing {
                roughing.tabs.extend(lift.roughing);
            }
        }
        let part = Anchor::Part(self.contours[contour].part);
        let [ours, theirs] = [part, anchor].map(|end| self.root(end));
        self.parents[ours.max(theirs)] = ours.min(theirs);
        let [part, anchor] = [part, anchor].map(|end| self.node(end));
        self.counts[part] += usize::from(self.contours[contour].is_outline);
        self.counts[anchor] += 1;
        self.placed.push(tab);
    }

    /// The lifts that a tab needs, if just the contours at its two ends meet it, and each has room to lift over it.
    fn lifts_over(&self, tab: &Tab, contour: usize, site: &Site) -> Option<Vec<Lift>> {
        let allowance = self.machine.process.finish_allowance();
        let mut lifts = vec![self.lift(tab, contour, site.station)?];
        for other in
            self.index.meeting(tab.outline.bbox().grown(self.machine.least_gap())).map(|index| self.segments[index])
        {
            let ContourCut { path, radius, part, .. } = &self.contours[other.contour];
            let segment = &path.segments[other.index];
            let Some(at) = tab.nearest_within(segment, (radius + allowance).max(1e-3)) else { continue };
            let station = path.station(other.index, segment.nearest_share(at));
            match lifts.iter().find(|lift| lift.contour == other.contour) {
                Some(Lift { span, .. })
                    if path.distance(station, span.middle()) <= span.length() / 2.0 + 2.0 * allowance + 0.01 => {}
                None if lifts.len() == 1 && site.anchor == Anchor::Part(*part) => {
                    lifts.push(self.lift(tab, other.contour, station)?)
                }
                _ => return None,
            }
        }
        let misses_the_neighbour = matches!(site.anchor, Anchor::Part(_)) && lifts.len() == 1;
        (!misses_the_neighbour).then_some(lifts)
    }

    /// The lift of one contour over `tab`, near `station`, if it has room for it.
    fn lift(&self, tab: &Tab, contour: usize, station: f64) -> Option<Lift> {
        let cut = &self.contours[contour];
        if cut.is_cleared {
            return None;
        }
        let usual_length = self.tabs.width + 2.0 * cut.radius;
        let span_on = |path: &CenterPath, station: f64| {
            let span = tab.span_on(path, station, cut.radius, MAX_LIFT * usual_length)?;
            let tabbed = span.length() + path.tabs.iter().map(|tab| tab.length()).sum::<f64>();
            // The cutter must get down between two tabs, far enough for the gap to show.
            let is_apart = !path.is_near_tab(span.middle(), span.length() / 2.0 + (0.4 * usual_length).max(3.0));
            (is_apart && tabbed <= MAX_TABBED_SHARE * path.length()).then_some(span)
        };
        let span = span_on(&cut.path, station)?;
        let roughing = match &cut.roughing {
            Some(roughing) => Some(span_on(roughing, roughing.nearest(cut.path.point(span.middle())))?),
            None => None,
        };
        Some(Lift { contour, span, roughing })
    }
}
