//! A picture of a program's moves, seen from above.

use crate::read::Trace;
use crate::simulation::{PathKey, Removal};
use freenest_geometry::Segment;
use freenest_machine::Machine;
use freenest_machine::setup::Setup;
use std::collections::HashSet;
use std::fmt::Write;

/// The paths of the tool's centre. A path that several passes follow is held once.
#[derive(Clone, Debug, Default)]
pub struct Backplot {
    rapid: Vec<Segment>,
    shallow: Vec<Segment>,
    through: Vec<Segment>,
    timeline: Vec<TimedMove>,
}

/// One move across the sheet, for playing a program.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TimedMove {
    /// Its path, on the sheet.
    pub path: Segment,
    /// Whether it takes material.
    pub cuts: bool,
    /// The seconds of motion by its end.
    pub until: f64,
}

impl Backplot {
    pub(crate) fn new(machine: &Machine, setup: &Setup, trace: &Trace, move_times: &[f64]) -> Backplot {
        let mut plot = Backplot::default();
        let mut seen = HashSet::new();
        let on_sheet = setup.zero.pose.inverse().transform();
        let mut until = 0.0;
        for (step, seconds) in trace.moves.iter().zip(move_times) {
            until += seconds;
            let path =
                Segment { start: on_sheet(step.path.start), end: on_sheet(step.path.end), bulge: step.path.bulge };
            let cuts = Removal::of(machine, setup, step) != Removal::None;
            if !step.is_vertical() {
                plot.timeline.push(TimedMove { path, cuts, until });
            }
        }
        // The last pass comes first, so that the passes above it are left out.
        for step in trace.moves.iter().rev().filter(|step| !step.is_vertical()) {
            let paths = match Removal::of(machine, setup, step) {
                Removal::None => &mut plot.rapid,
                _ if !seen.insert(PathKey::of(step)) => continue,
                Removal::Shallow => &mut plot.shallow,
                Removal::Through => &mut plot.through,
            };
            let Segment { start, end, bulge } = step.path.reversed();
            paths.push(Segment { start: on_sheet(start), end: on_sheet(end), bulge });
        }
        plot
    }

    /// Every move across the sheet, in order.
    pub fn timeline(&self) -> &[TimedMove] {
        &self.timeline
    }

    /// SVG path data for each kind of move, in sheet mm with Y up, in the order to draw them: `rapid`; `shallow`,
    /// which is engraving, pockets and the tops of tabs; and `through`.
    pub fn svg_paths(&self) -> Vec<(&'static str, String)> {
        let kinds = [("rapid", &self.rapid), ("shallow", &self.shallow), ("through", &self.through)];
        kinds.into_iter().map(|(kind, paths)| (kind, path_data(paths))).collect()
    }
}

fn path_data(paths: &[Segment]) -> String {
    let mut data = String::new();
    let mut at = None;
    for path in paths {
        if at.replace(path.end) != Some(path.start) {
            let _ = write!(data, "M{:.2} {:.2}", path.start.x, path.start.y);
        }
        let _ = match path.arc() {
            Some(arc) => write!(data, "A{0:.2} {0:.2} 0 0 {1} ", arc.radius, u8::from(arc.sweep > 0.0)),
            None => write!(data, "L"),
        };
        let _ = write!(data, "{:.2} {:.2}", path.end.x, path.end.y);
    }
    data
}
