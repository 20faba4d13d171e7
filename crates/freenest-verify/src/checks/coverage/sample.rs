//! What a program does at one point that must be cut.

use crate::checks::load::max_depth_of_cut;
use crate::drawn::Target;
use crate::read::Move;
use crate::simulation::{Kerf, POWER_TOLERANCE, Removal, Simulation, Z_TOLERANCE};
use freenest_geometry::{Nearest, Point};
use freenest_machine::process::{Beam, Process};

/// How near the tool's rim must come to an edge, and how much room it needs to count as fitting, in mm.
pub const TOLERANCE: f64 = 0.05;
/// How far short of its radius a tool's centre may be from an edge, square to it, and still run along it.
const TANGENT_TOLERANCE: f64 = 0.03;

#[derive(Clone, Copy)]
pub struct Sample {
    pub at: Point,
    /// The way to the waste, if the tool's rim must reach it. Without one, the tool's centre must pass over it.
    pub outward: Option<Point>,
    /// How near that must come.
    pub tolerance: f64,
    /// Passes within this of the point are roughing, and count towards the steps.
    pub allowance: f64,
    /// How deep it must be cut, and how deep it is cut over a tab, if it may have one.
    pub depth: f64,
    pub tab_depth: f64,
    /// How deep the floor that the cut starts from may be.
    pub floor: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Outcome {
    /// The line that first reaches it, and the one that finishes it.
    pub first_line: Option<usize>,
    pub last_line: Option<usize>,
    /// Whether it is cut as deep as the top of a tab, at least.
    pub is_cut_to_tab: bool,
    /// A tool that does that, and runs along the edge here.
    pub tangent_tool: Option<usize>,
    /// The line of a pass that takes more than its tool's step-down.
    pub overload: Option<usize>,
}

/// A move that comes near a sample.
struct Pass<'a> {
    step: &'a Move,
    kerf: &'a Kerf<'a>,
    depth: f64,
    touches: bool,
    /// How far out into the waste the tool's centre is.
    outward: f64,
}

impl Sample {
    /// For the tool's rim, from any side, with no tabs, floor or roughing.
    pub fn plain(at: Point, depth: f64) -> Sample {
        Sample {
            at,
            outward: Some(Point::ZERO),
            tolerance: TOLERANCE,
            allowance: 0.0,
            depth,
            tab_depth: depth,
            floor: 0.0,
        }
    }

    pub fn outcome(&self, simulation: &Simulation, target: &Target) -> Outcome {
        let passes = self.passes(simulation, target);
        match &simulation.machine.process {
            Process::Mill(_) => self.milled(simulation, &passes),
            Process::Beam(beam) => burnt(simulation, beam, target, &passes),
        }
    }

    /// Whether a deeper pocket has taken all that was to be cut here.
    pub fn is_above_a_floor(&self, simulation: &Simulation) -> bool {
        self.floor > self.depth && simulation.height(self.at, usize::MAX) <= -self.floor + Z_TOLERANCE
    }

    /// In the program's order.
    fn passes<'a>(&self, simulation: &'a Simulation, target: &Target) -> Vec<Pass<'a>> {
        let is_centered = self.outward.is_none();
        let margin = self.allowance + self.tolerance;
        let mut passes = Vec::new();
        for kerf in simulation.kerfs_near(self.at, margin) {
            if is_centered && kerf.tool != target.tool {
                continue;
            }
            let reach = if is_centered { 0.0 } else { kerf.radius };
            let Some(Nearest { share, distance }) = kerf.nearest_within(self.at, reach + margin) else { continue };
            let touches = distance - reach <= self.tolerance;
            let outward = self.outward.map_or(0.0, |outward| (kerf.point_at(share) - self.at).dot(outward));
            // A drill has a hole's full width only above its point.
            let rise = if is_centered && !target.is_through { 0.0 } else { kerf.tip };
            for &step in &kerf.passes {
                passes.push(Pass { step, kerf, depth: -step.z_at(share) - rise, touches, outward });
            }
        }
        passes.sort_by_key(|pass| pass.step.line);
        passes
    }

    fn milled(&self, simulation: &Simulation, passes: &[Pass]) -> Outcome {
        let Simulation { machine, setup, .. } = simulation;
        let mut outcome = Outcome::default();
        let mut reached = self.floor;
        for pass @ &Pass { step, kerf, depth, .. } in passes {
            if pass.touches {
                outcome.first_line.get_or_insert(step.line);
                if depth >= self.depth.min(setup.thickness) - Z_TOLERANCE {
                    outcome.last_line.get_or_insert(step.line);
                }
                if depth >= self.tab_depth.min(setup.thickness) - Z_TOLERANCE {
                    outcome.add_deep_pass(pass);
                }
            }
            let is_too_deep = depth > reached + max_depth_of_cut(&machine.tools[kerf.tool], reached) + TOLERANCE;
            // A finishing pass behind a thin wall is near, though its roughing passes are not.
            if is_too_deep && !step.is_vertical() && pass.outward >= -TOLERANCE {
                outcome.overload.get_or_insert(step.line);
            }
            reached = depth.max(reached);
        }
        outcome
    }
}

impl Outcome {
    fn add_deep_pass(&mut self, pass: &Pass) {
        self.is_cut_to_tab = true;
        if pass.outward >= pass.kerf.radius - TANGENT_TOLERANCE {
            self.tangent_tool = Some(pass.kerf.tool);
        }
    }
}

fn burnt(simulation: &Simulation, beam: &Beam, target: &Target, passes: &[Pass]) -> Outcome {
    let mut outcome = Outcome::default();
    let mut needed = if target.is_through { beam.passes } else { 1 };
    for pass in passes.iter().filter(|pass| pass.touches) {
        outcome.first_line.get_or_insert(pass.step.line);
        let counts = if target.is_through {
            simulation.removal(pass.step) == Removal::Through
        } else {
            pass.step.speed >= target.power - POWER_TOLERANCE
        };
        if counts {
            needed = needed.saturating_sub(1);
        }
        if counts && needed == 0 {
            outcome.last_line.get_or_insert(pass.step.line);
            outcome.add_deep_pass(pass);
        }
    }
    outcome
}
