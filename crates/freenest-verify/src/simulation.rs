//! The stock, as a program's moves cut it.

use crate::read::{Move, Trace};
use freenest_drawing::box_index::BoxIndex;
use freenest_geometry::{Arc, Nearest, Point, Segment};
use freenest_machine::process::Process;
use freenest_machine::setup::Setup;
use freenest_machine::tool::Tool;
use freenest_machine::wording::place;
use freenest_machine::{Machine, ProgramFault};
use std::collections::HashMap;

/// How far the cutter may enter a part, in mm: the nest's tolerance, an offset's, and rounding in inches.
pub const GOUGE_TOLERANCE: f64 = 0.018;
/// How far a height may be out, in mm: more than the rounding of four decimals of an inch.
pub const Z_TOLERANCE: f64 = 0.003;
/// How far a beam's power may be out, in the units of its S word.
pub const POWER_TOLERANCE: f64 = 1e-3;

/// What a move takes from the stock.
#[derive(Clone, Copy, PartialEq)]
pub enum Removal {
    None,
    Shallow,
    Through,
}

impl Removal {
    pub fn of(machine: &Machine, setup: &Setup, step: &Move) -> Removal {
        let Some(feed) = step.feed else { return Removal::None };
        let (cuts, is_through) = match machine.process {
            Process::Mill(_) => {
                (step.lowest() < -Z_TOLERANCE, step.z.iter().all(|&z| z <= Z_TOLERANCE - setup.thickness))
            }
            Process::Beam(_) => {
                let beam = &machine.tools[machine.main_tool];
                let has_full_power = !step.is_marking && step.speed >= beam.speed - POWER_TOLERANCE;
                (step.is_on(), has_full_power && feed <= 1.05 * beam.feed)
            }
        };
        if !cuts {
            Removal::None
        } else if is_through {
            Removal::Through
        } else {
            Removal::Shallow
        }
    }
}

/// What the moves that follow one path with one tool have in common.
#[derive(PartialEq, Eq, Hash)]
pub struct PathKey {
    bits: [u64; 5],
    tool: u32,
}

impl PathKey {
    pub fn of(step: &Move) -> PathKey {
        let Segment { start, end, bulge } = step.path;
        PathKey { bits: [start.x, start.y, end.x, end.y, bulge].map(f64::to_bits), tool: step.tool }
    }
}

/// One segment of a tool's path in the stock, and every pass along it.
pub struct Kerf<'a> {
    pub path: Segment,
    pub tool: usize,
    pub radius: f64,
    /// The length of the tool's point, which is a cone.
    pub tip: f64,
    pub passes: Vec<&'a Move>,
    /// That of `path`, which is costly to work out for each of the many points that are tested.
    arc: Option<Arc>,
}

impl Kerf<'_> {
    pub fn point_at(&self, share: f64) -> Point {
        match &self.arc {
            Some(arc) => arc.center + (self.path.start - arc.center).rotated(arc.sweep * share),
            None => self.path.start.lerp(self.path.end, share),
        }
    }

    /// How far above its lowest point the tool's end is, at a distance from its centre.
    fn rise(&self, distance: f64) -> f64 {
        if self.tip > 0.0 { self.tip * distance / self.radius } else { 0.0 }
    }

    /// `None` if its path is further than `reach` from `at`.
    pub fn nearest_within(&self, at: Point, reach: f64) -> Option<Nearest> {
        let nearest = match &self.arc {
            Some(arc) if (at.distance(arc.center) - arc.radius).abs() > reach => return None,
            Some(arc) => arc.nearest(&self.path, at),
            None => {
                let share = self.path.nearest_share(at);
                Nearest { share, distance: self.path.point_at(share).distance(at) }
            }
        };
        (nearest.distance <= reach).then_some(nearest)
    }
}

pub struct Simulation<'a> {
    pub machine: &'a Machine,
    pub setup: &'a Setup,
    pub trace: &'a Trace,
    pub kerfs: Vec<Kerf<'a>>,
    /// The box of the material that each kerf removes.
    pub index: BoxIndex,
}

impl<'a> Simulation<'a> {
    pub fn new(machine: &'a Machine, setup: &'a Setup, trace: &'a Trace) -> Simulation<'a> {
        let mut kerfs = Vec::<Kerf>::new();
        let mut known = HashMap::new();
        for step in trace.moves.iter().filter(|step| Removal::of(machine, setup, step) != Removal::None) {
            let kerf = *known.entry(PathKey::of(step)).or_insert(kerfs.len());
            if kerf == kerfs.len() {
                let tool = machine.tool_index(step.tool).unwrap_or(0);
                let Tool { radius, tip, .. } = machine.tools[tool];
                kerfs.push(Kerf { path: step.path, tool, radius, tip, passes: Vec::new(), arc: step.path.arc() });
            }
            kerfs[kerf].passes.push(step);
        }
        let index = kerfs.iter().map(|kerf| kerf.path.bbox().grown(kerf.radius)).collect();
        Simulation { machine, setup, trace, kerfs, index }
    }

    pub fn removal(&self, step: &Move) -> Removal {
        Removal::of(self.machine, self.setup, step)
    }

    pub fn fault(&self, line: usize, what: &str, at: Point) -> ProgramFault {
        fault_at(self.setup, line, what, at)
    }

    /// All that come within `margin` of `at`, and some more.
    pub fn kerfs_near(&self, at: Point, margin: f64) -> impl Iterator<Item = &Kerf<'a>> {
        self.index.around(at, margin).map(|kerf| &self.kerfs[kerf])
    }

    /// Whether a mill's whole program takes the stock within `margin` of `at` down to `depth`.
    pub fn is_cut_to(&self, at: Point, depth: f64, margin: f64) -> bool {
        self.kerfs_near(at, margin).any(|kerf| {
            let Some(Nearest { share, distance }) = kerf.nearest_within(at, kerf.radius + margin) else { return false };
            kerf.passes.iter().rev().any(|step| step.z_at(share) + kerf.rise(distance) <= Z_TOLERANCE - depth)
        })
    }

    /// The top of what the lines before `line` leave of the stock at `at`. For a beam it is 0, or -1 where it is cut.
    pub fn height(&self, at: Point, line: usize) -> f64 {
        self.kerfs_near(at, GOUGE_TOLERANCE).map(|kerf| self.height_left_by(kerf, at, line)).fold(0.0, f64::min)
    }

    /// Whether that is `height` or lower. The first kerf that deep settles it.
    pub fn is_down_to(&self, at: Point, line: usize, height: f64) -> bool {
        height >= 0.0 || self.kerfs_near(at, GOUGE_TOLERANCE).any(|kerf| self.height_left_by(kerf, at, line) <= height)
    }

    fn height_left_by(&self, kerf: &Kerf, at: Point, line: usize) -> f64 {
        let mut height: f64 = 0.0;
        if kerf.passes[0].line >= line {
            return height;
        }
        let reach = kerf.radius.max(GOUGE_TOLERANCE);
        let Some(Nearest { share, distance }) = kerf.nearest_within(at, reach) else { return height };
        // The tool covers the point along a stretch of its path, and on a ramp one end of that is lowest.
        let length = kerf.arc.map_or_else(|| kerf.path.length(), |arc| arc.radius * arc.sweep.abs());
        let half = (reach * reach - distance * distance).sqrt() / length.max(1e-9);
        for step in kerf.passes.iter().take_while(|step| step.line < line) {
            height = height.min(match self.machine.process {
                Process::Mill(_) => step.z_at(share - half).min(step.z_at(share + half)) + kerf.rise(distance),
                Process::Beam(_) if self.removal(step) == Removal::Through => -1.0,
                Process::Beam(_) => 0.0,
            });
        }
        height
    }
}

pub fn fault_at(setup: &Setup, line: usize, what: &str, at: Point) -> ProgramFault {
    ProgramFault::new(line, format!("{what}, at {}", place(at, setup.sheet.inch)), at)
}
