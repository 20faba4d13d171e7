//! Bridges: places on a contour where the uncut stock leads from its part to a piece of scrap, or to another part.

use super::{PartsToFree, UNORDERED};
use crate::operations::contour::ContourCut;
use crate::tabs::scrap::{self, Scrap};
use freenest_geometry::{Contour, Segment, Shape, Solid};
use freenest_machine::setup::Setup;
use rayon::prelude::*;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// The places on a contour that are tried. More find bridges between parts that barely face each other.
const BRIDGE_CANDIDATES: usize = 48;
/// The web that a slight bridge needs, in mm. It is a few times the error of the scrap's polygons.
const SLIGHT_WEB: f64 = 0.75;

/// What counts as a bridge.
#[derive(Clone, Copy)]
pub enum Standard {
    /// It would take a tab, no lead can sever it, and it leads to scrap that is clamped.
    Firm,
    /// The kerfs do not close round it. This is for sheets with no firm scrap, and parts that are smaller than a lead.
    Slight,
}

struct Bridge {
    station: f64,
    is_on_outline: bool,
    /// The piece that it leads to. Without one, it leads to one of `neighbours`.
    scrap: Option<usize>,
    /// The parts whose cuts would sever it.
    neighbours: Vec<usize>,
}

/// The stock as it would be with every part cut.
struct CutStock {
    stock: Solid,
    scrap: Scrap,
    /// How far from a part its cut may remove material, and the narrowest strip that counts beyond that.
    reach: f64,
    web: f64,
    /// For each part, its index in the wanted order, if it is cut free.
    ranks: Vec<Option<usize>>,
}

pub struct Bridges {
    stock: CutStock,
    of_part: Vec<Vec<Bridge>>,
    /// For each part and each piece of scrap, the parts that wait for it to be held.
    waiting_for_part: Vec<BTreeSet<usize>>,
    waiting_for_scrap: Vec<BTreeSet<usize>>,
    /// For each piece of scrap, the least turn at which it is held.
    held_from: Vec<usize>,
    /// The ranks of the parts that are held, and have no turn yet.
    held: BTreeSet<usize>,
}

impl Bridges {
    pub fn new(parts: &PartsToFree, standard: Standard) -> Bridges {
        let stock = CutStock::new(parts, standard);
        let of_contour = |cut: &ContourCut| -> Vec<Bridge> {
            if !cut.is_outline && !cut.has_parts_inside {
                return Vec::new();
            }
            let stations = cut.path.start_stations(&cut.path.even_stations(BRIDGE_CANDIDATES));
            stations.into_iter().filter_map(|station| stock.bridge_at(parts.setup, cut, station)).collect()
        };
        let found: Vec<Vec<Bridge>> = parts.contours.par_iter().map(of_contour).collect();

        let count = parts.hosts.len();
        let mut bridges = Bridges {
            of_part: (0..count).map(|_| Vec::new()).collect(),
            waiting_for_part: vec![BTreeSet::new(); count],
            waiting_for_scrap: vec![BTreeSet::new(); stock.scrap.pieces.len()],
            held_from: stock.scrap.pieces.iter().map(|piece| if piece.is_fixed { 0 } else { UNORDERED }).collect(),
            held: BTreeSet::new(),
            stock,
        };
        for (cut, found) in parts.contours.iter().zip(found) {
            for bridge in &found {
                for &neighbour in &bridge.neighbours {
                    bridges.waiting_for_part[neighbour].insert(cut.part);
                }
                if let Some(piece) = bridge.scrap {
                    bridges.waiting_for_scrap[piece].insert(cut.part);
                }
            }
            bridges.of_part[cut.part].extend(found);
        }
        for &part in parts.wanted {
            if let Some(host) = parts.hosts[part] {
                bridges.waiting_for_part[host].insert(part);
            }
        }
        bridges.update(parts, parts.wanted.to_vec(), &vec![UNORDERED; count], 0);
        bridges
    }

    /// Of the parts that are held and have no turn, the one that is wanted last.
    pub fn last_held(&self, parts: &PartsToFree) -> Option<usize> {
        self.held.last().map(|&rank| parts.wanted[rank])
    }

    /// Takes a part that has just got its turn as whole stock, as it is for all that are cut before it.
    pub fn leave_uncut(&mut self, parts: &PartsToFree, part: usize, turns: &[usize]) {
        if let Some(rank) = self.stock.ranks[part] {
            self.held.remove(&rank);
        }
        let affected = self.waiting_for_part[part].iter().copied().chain([part]).collect();
        self.update(parts, affected, turns, turns[part] + 1);
    }

    /// Finds what is held at `turn`, starting from the `affected` parts.
    fn update(&mut self, parts: &PartsToFree, mut affected: Vec<usize>, turns: &[usize], turn: usize) {
        while let Some(part) = affected.pop() {
            if turns[part] == UNORDERED {
                let follows_host = parts.hosts[part].is_some_and(|host| turns[host] == UNORDERED);
                let has_bridge = self.of_part[part].iter().any(|bridge| self.holds(bridge, turns, turn));
                if let Some(rank) = self.stock.ranks[part]
                    && !follows_host
                    && (has_bridge || parts.stays_held(part))
                {
                    self.held.insert(rank);
                }
                continue;
            }
            for bridge in self.of_part[part].iter().filter(|bridge| bridge.is_whole(turns, turn)) {
                if let Some(piece) = bridge.scrap
                    && self.held_from[piece] == UNORDERED
                {
                    self.held_from[piece] = turn;
                    affected.extend(&self.waiting_for_scrap[piece]);
                }
            }
        }
    }

    fn holds(&self, bridge: &Bridge, turns: &[usize], turn: usize) -> bool {
        bridge.is_on_outline
            && bridge.is_whole(turns, turn)
            && bridge.scrap.is_none_or(|piece| self.held_from[piece] <= turn)
    }

    /// The stations of the bridges that hold a part at its turn.
    pub fn held_stations(&self, part: usize, turns: &[usize]) -> Vec<f64> {
        let holding = self.of_part[part].iter().filter(|bridge| self.holds(bridge, turns, turns[part]));
        holding.map(|bridge| bridge.station).collect()
    }

    pub fn is_held_at(&self, setup: &Setup, cut: &ContourCut, station: f64, turns: &[usize]) -> bool {
        self.stock.bridge_at(setup, cut, station).is_some_and(|bridge| self.holds(&bridge, turns, turns[cut.part]))
    }
}

impl Bridge {
    fn is_whole(&self, turns: &[usize], turn: usize) -> bool {
        self.neighbours.iter().all(|&neighbour| turns[neighbour] < turn)
    }
}

impl CutStock {
    fn new(parts: &PartsToFree, standard: Standard) -> CutStock {
        let PartsToFree { machine, setup, .. } = *parts;
        let (reach, web, stock) = match standard {
            Standard::Firm => (machine.cut_reach(), machine.process.min_web(), setup.sheet.stock.clone()),
            Standard::Slight => {
                let beyond_all_cuts = setup.sheet.stock.bbox().grown(2.0 * (machine.cut_reach() + SLIGHT_WEB));
                (machine.least_gap(), SLIGHT_WEB, Contour::rectangle(beyond_all_cuts).into())
            }
        };
        let mut ranks = vec![None; parts.hosts.len()];
        for (rank, &part) in parts.wanted.iter().enumerate() {
            ranks[part] = Some(rank);
        }
        let scrap = Scrap::new(&stock, &setup.sheet.keep_out, footprints(setup, parts.wanted, reach + web / 3.0));
        CutStock { stock: Solid::new(&stock), scrap, reach, web, ranks }
    }

    fn bridge_at(&self, setup: &Setup, cut: &ContourCut, station: f64) -> Option<Bridge> {
        let CutStock { reach, web, .. } = *self;
        let at = cut.path.point(station);
        let beside = at + cut.path.outward(station) * (reach - cut.radius + web / 2.0);
        let own = &setup.solids[cut.part];
        if own.edges().passes_within(beside, reach + web / 3.0) || own.contains(beside) || !self.stock.contains(beside)
        {
            return None;
        }
        let others_within = |line: Segment, distance: f64| {
            let near = setup.index.meeting(line.bbox().grown(distance));
            near.filter(|&other| other != cut.part && self.ranks.get(other).is_some_and(Option::is_some))
                .filter(move |&other| setup.solids[other].edge_within(&line, distance).is_some())
        };
        // The cut starts here too, and its lead must not join an earlier kerf.
        let clearance = 2.0 * reach - cut.radius + 2.0 * web / 3.0;
        let mut neighbours: Vec<usize> = others_within(Segment::line(at, at), clearance).collect();
        let scrap = self.scrap.at(beside);
        if scrap.is_none() {
            let onward = if neighbours.iter().any(|&other| setup.solids[other].contains(beside)) {
                beside
            } else {
                let window = Segment::line(beside, beside).bbox().grown(reach + web);
                let edges = neighbours.iter().flat_map(|&other| setup.solids[other].edges_in(window));
                let points = edges.map(|edge| edge.nearest_point(beside));
                let nearest = points.min_by(|a, b| a.distance(beside).total_cmp(&b.distance(beside)))?;
                if nearest.distance(beside) > reach + web / 2.0 {
                    return None;
                }
                nearest
            };
            neighbours.extend(others_within(Segment::line(beside, onward), reach));
        }
        Some(Bridge { station, is_on_outline: cut.is_outline, scrap, neighbours })
    }
}

/// The parts on the sheet, grown by `growth`, with only the holes that hold other parts.
fn footprints(setup: &Setup, parts: &[usize], growth: f64) -> Vec<Shape> {
    let key = |part: usize| (Arc::as_ptr(&setup.sheet.parts[part].part).addr(), &setup.occupied_holes[part]);
    let one_copy: HashMap<_, usize> = parts.iter().map(|&part| (key(part), part)).collect();
    let grow = |part: usize| {
        let shape = &setup.sheet.parts[part].part.geometry().shape;
        let holes = setup.occupied_holes[part].iter().map(|&contour| shape.holes[contour - 1].clone()).collect();
        scrap::footprint(&Shape::new(shape.outer.clone(), holes), growth)
    };
    let grown: HashMap<_, Option<Shape>> = one_copy.into_par_iter().map(|(key, part)| (key, grow(part))).collect();
    parts.iter().filter_map(|&part| Some(grown[&key(part)].as_ref()?.placed(&setup.sheet.parts[part].pose))).collect()
}
