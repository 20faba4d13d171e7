//! Where on a contour a tab could stand, what it would end in, and how good a place that is.

use super::scrap::Scrap;
use crate::operations::contour::ContourCut;
use crate::paths::center::CenterPath;
use freenest_geometry::Segment;
use freenest_machine::Machine;
use freenest_machine::settings::Tabs;
use freenest_machine::setup::Setup;
use std::f64::consts::TAU;

/// The share of a path that may pass over tabs.
pub const MAX_TABBED_SHARE: f64 = 0.48;
/// A turn of more than this many radians is a corner.
const MIN_CORNER_TURN: f64 = 0.35;
/// How many places on a path are looked at.
const MIN_SITES: f64 = 96.0;
const MAX_SITES: f64 = 2000.0;
/// What a site costs, against 1 for lying midway between two ideal places.
pub const CORNER_COST: f64 = 20.0;
const NEIGHBOUR_COST: f64 = 1.5;

/// A place for a tab.
#[derive(Clone, Copy)]
pub struct Site {
    pub station: f64,
    pub anchor: Anchor,
    pub length: f64,
    pub cost: f64,
}

/// What a tab ends in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    FixedScrap,
    Part(usize),
    LooseScrap(usize),
}

/// Where a line meets another part.
struct Hit {
    part: usize,
    distance: f64,
}

/// The places on a contour where a tab would end in something.
pub fn sites(machine: &Machine, setup: &Setup, tabs: Tabs, scrap: &Scrap, cut: &ContourCut) -> Vec<Site> {
    let path = &cut.path;
    let width = tabs.width;
    let lift_length = width + 2.0 * cut.radius;
    let gets_tabs = cut.is_outline || cut.has_parts_inside || tabs.on_slugs;
    if !gets_tabs || cut.is_cleared || lift_length > MAX_TABBED_SHARE * path.length() {
        return Vec::new();
    }
    let corners = corners(path);
    let half = 0.5 * lift_length + 0.5 * cut.radius.max(width);
    let reach = machine.least_gap() + machine.process.min_web() / 2.0;
    let count = (path.length() / lift_length.max(8.0)).clamp(MIN_SITES, MAX_SITES) as usize;
    let site_at = |station: f64| {
        let outward = path.outward(station);
        let heading = path.heading(station);
        let root = path.point(station) - outward * cut.radius;
        let bend = [-half, half].map(|by| heading.angle_to(path.heading(station + by)).abs()).iter().sum::<f64>();
        // A small round part bends everywhere, and that is no corner.
        let is_tight = bend > (2.0 * MIN_CORNER_TURN).max(1.3 * TAU * 2.0 * half / path.length());
        let is_at_corner = is_tight || corners.iter().any(|&corner| path.distance(corner, station) < half);
        let cost = if is_at_corner { bend + CORNER_COST } else { bend };
        if let Some(piece) = scrap.at(root + outward * reach) {
            let anchor = if scrap.pieces[piece].is_fixed { Anchor::FixedScrap } else { Anchor::LooseScrap(piece) };
            return Some(Site { station, anchor, length: reach, cost });
        }

        // Across the kerf, the nearest edge of another part under each side of the tab.
        let hit = |aside: f64| {
            let start = root + heading * aside;
            first_hit(setup, cut.part, &Segment::line(start, start + outward * (2.0 * reach + width)))
        };
        let behind = hit(-width / 2.0)?;
        let ahead = hit(width / 2.0)?;
        if behind.part != ahead.part || (behind.distance - ahead.distance).abs() >= 0.6 * width {
            return None;
        }
        let length = behind.distance.max(ahead.distance);
        Some(Site { station, anchor: Anchor::Part(ahead.part), length, cost: cost + NEIGHBOUR_COST })
    };
    path.even_stations(count).into_iter().filter_map(site_at).collect()
}

/// The stations of a path's corners.
fn corners(path: &CenterPath) -> Vec<f64> {
    let count = path.segments.len();
    let mut stations = Vec::new();
    for (index, segment) in path.segments.iter().enumerate() {
        let before = path.segments[(index + count - 1) % count];
        if path.is_corner_arc(segment) && segment.sweep().abs() > MIN_CORNER_TURN {
            stations.extend([path.station(index, 0.0), path.station(index, 1.0)]);
        } else if before.tangent_at(1.0).angle_to(segment.tangent_at(0.0)).abs() > MIN_CORNER_TURN {
            stations.push(path.station(index, 0.0));
        }
    }
    stations
}

fn first_hit(setup: &Setup, own: usize, line: &Segment) -> Option<Hit> {
    let mut first: Option<Hit> = None;
    for part in setup.index.meeting(line.bbox()).filter(|&part| part != own && part < setup.shapes.len()) {
        for at in setup.solids[part].edges_in(line.bbox()).flat_map(|edge| line.intersections(edge)) {
            let distance = at.distance(line.start);
            if first.as_ref().is_none_or(|first| distance < first.distance) {
                first = Some(Hit { part, distance });
            }
        }
    }
    first
}
