//! The tabs that a part is left with, and those that it plainly has room for.

use super::samples::{EdgeSample, Stations};
use crate::simulation::{Simulation, Z_TOLERANCE};
use freenest_geometry::{Contour, Point, Segment};
use freenest_machine::process::Process;
use freenest_machine::settings::Tabs;
use std::f64::consts::TAU;

/// The widest spacing of the points at which tabs are looked for, in mm.
const MAX_SPACING: f64 = 2.0;
/// Places for tabs are counted this many times a tab's width and the cutter's apart.
const PLACE_SPANS: f64 = 4.0;
/// The most that an edge turns over one such place, in radians.
const MAX_TURN: f64 = 0.5;

/// The places along an edge where the stock beside it stands to the height of a tab.
pub fn count(simulation: &Simulation, tabs: Tabs, edge: &Contour) -> usize {
    let Simulation { machine, setup, .. } = simulation;
    let kerf = machine.least_gap();
    let min_radius = machine.tools.iter().map(|tool| tool.radius).fold(kerf / 2.0, f64::min);
    let into_kerf = min_radius.max(0.1 * kerf) / 2.0;
    let is_tab = |sample: EdgeSample| {
        let at = sample.at + sample.outward * into_kerf;
        match machine.process {
            Process::Mill(_) if simulation.is_cut_to(at, setup.thickness, 0.0) => false,
            // Stock at its full height is only a corner that the cutter cannot reach.
            Process::Mill(_) => {
                (simulation.height(at, usize::MAX) - machine.tab_top(setup.thickness)).abs() <= Z_TOLERANCE
            }
            Process::Beam(_) => simulation.height(at, usize::MAX) == 0.0,
        }
    };
    let standing: Vec<bool> = Stations::new(edge).evenly((tabs.width / 2.0).min(MAX_SPACING)).map(is_tab).collect();
    standing.iter().zip(standing.iter().cycle().skip(1)).filter(|&(&here, &next)| here && !next).count()
}

/// The places on a part's outline where a tab would certainly hold: well apart, on a nearly straight edge with no
/// pocket near, and beside scrap that runs clear to the edge of the sheet. There may be more.
pub fn firm_places(simulation: &Simulation, tabs: Tabs, part: usize) -> usize {
    let Simulation { machine, setup, .. } = simulation;
    let span = tabs.width + machine.least_gap();
    // A strip this far to each side of a line is scrap, whatever is cut round the parts beside it.
    let clearance = machine.cut_reach() + machine.process.min_web() + tabs.width;
    let sheet = setup.stock.bbox();
    let stations = Stations::new(&setup.shapes[part].outer);
    let is_firm = |station: f64| {
        let EdgeSample { at, outward, .. } = stations.at(station);
        let beside = [-1.5, -0.75, 0.0, 0.75, 1.5].map(|spans| stations.at(station + spans * span));
        let is_straight = beside.iter().all(|other| other.outward.angle_to(outward).abs() <= MAX_TURN / 2.0);
        let is_full_height = |point: &EdgeSample| simulation.height(point.at - point.outward * 0.5, usize::MAX) == 0.0;
        let scrap = at + outward * (clearance + 1.0);
        let reaches_the_edge = |eighths: u8| {
            let far = scrap + Point::from_angle(TAU * f64::from(eighths) / 8.0) * (sheet.width() + sheet.height());
            setup.is_clear(&Segment::line(scrap, far), clearance, None)
        };
        is_straight
            && setup.stock.signed_distance(scrap) < -clearance
            && beside.iter().all(is_full_height)
            && setup.is_clear(&Segment::line(at, scrap), clearance, Some(part))
            && (0..8).any(reaches_the_edge)
    };
    let mut places = 0;
    let mut station = PLACE_SPANS * span;
    while station < stations.length() && places < tabs.min_count {
        let is_a_place = is_firm(station);
        places += usize::from(is_a_place);
        station += if is_a_place { PLACE_SPANS * span } else { span };
    }
    places
}
