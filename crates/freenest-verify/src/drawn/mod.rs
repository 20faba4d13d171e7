//! What the drawing asks of a part, from its features and the profile alone. No toolpath is worked out here.

mod floor;
mod pocket;

pub use floor::Surface;
pub use pocket::Pocket;

use freenest_drawing::{Depth, Face, Feature, Kind, Side};
use freenest_geometry::{Contour, MarkKind, Point, Pose, Text};
use freenest_machine::pockets::{PocketCurve, pocket_areas};
use freenest_machine::process::Process;
use freenest_machine::rules::{Circle, Overrides};
use freenest_machine::setup::{Setup, is_machinable};
use freenest_machine::wording::length;
use freenest_machine::{Machine, ProgramFault, font};

/// The least depth that is a cut, in mm.
const MIN_DEPTH: f64 = 0.005;

/// How a feature must be cut.
#[derive(Clone, Copy)]
pub struct Target {
    pub tool: usize,
    /// Down from the top of the stock. It is 0 for a beam.
    pub depth: f64,
    pub feed: f64,
    /// A beam's S word. A scribe or a spot has no power.
    pub power: f64,
    pub is_through: bool,
}

/// An outline or a hole that is cut along its edge.
pub struct ThroughEdge {
    /// Its index among the part's contours.
    pub contour: usize,
    pub target: Target,
}

/// A hole that is drilled or spotted.
pub struct Hole {
    pub center: Point,
    pub target: Target,
}

pub struct Groove {
    pub curve: Contour,
    pub lie: Lie,
    pub target: Target,
}

/// How a groove lies to its curve.
#[derive(Clone, Copy, PartialEq)]
pub enum Lie {
    Centered,
    /// Centered, and as deep below a pocket's floor as it is below the top elsewhere.
    Engraved,
    OnTheRight,
}

/// The features that this machine must make on one part, in the program's coordinates.
#[derive(Default)]
pub struct DrawnPart {
    pub edges: Vec<ThroughEdge>,
    pub holes: Vec<Hole>,
    pub pockets: Vec<Pocket>,
    pub grooves: Vec<Groove>,
}

impl DrawnPart {
    pub fn new(machine: &Machine, setup: &Setup, part: usize) -> Result<DrawnPart, ProgramFault> {
        let placed = &setup.sheet.parts[part];
        let mut reader = Reader {
            machine,
            setup,
            part,
            pose: &placed.pose,
            found: DrawnPart::default(),
            pocket_curves: Vec::new(),
            pocket_targets: Vec::new(),
        };
        if placed.is_register {
            reader.register_hole();
            return Ok(reader.found);
        }
        for (index, (contour, feature)) in placed.part.contours().enumerate() {
            let frees_a_part = index == 0 || setup.occupied_holes[part].contains(&index);
            if !frees_a_part && feature.kind != Kind::Hole {
                reader.curve(contour, feature)?;
            } else if !setup.sheet.is_back {
                reader.through(index, contour, feature, frees_a_part)?;
            }
        }
        for (mark, feature) in placed.part.marks() {
            match &mark.kind {
                MarkKind::Curve(curve) if is_machinable(curve) => reader.curve(curve, feature)?,
                MarkKind::Curve(_) => {}
                MarkKind::Text(text) => reader.text(text, feature)?,
            }
        }
        for area in pocket_areas(&reader.pocket_curves).areas {
            reader.found.pockets.push(Pocket::new(setup, part, &area.region, reader.pocket_targets[area.first_curve]));
        }
        reader.label()?;
        Ok(reader.found)
    }

    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        let edges = self.edges.iter().map(|edge| &edge.target);
        let holes = self.holes.iter().map(|hole| &hole.target);
        let pockets = self.pockets.iter().map(|pocket| &pocket.target);
        edges.chain(holes).chain(pockets).chain(self.grooves.iter().map(|groove| &groove.target))
    }
}

struct Reader<'a> {
    machine: &'a Machine,
    setup: &'a Setup,
    part: usize,
    pose: &'a Pose,
    found: DrawnPart,
    pocket_curves: Vec<PocketCurve<'a>>,
    /// One for each of those.
    pocket_targets: Vec<Target>,
}

impl<'a> Reader<'a> {
    fn register_hole(&mut self) {
        let tool = self.machine.register_tool;
        let depth = self.machine.register_depth(self.setup.thickness);
        let feed = self.machine.tools[tool].plunge_feed;
        self.hole(Point::ZERO, Target { tool, depth, feed, power: 0.0, is_through: true });
    }

    fn through(&mut self, index: usize, curve: &Contour, feature: &Feature, frees: bool) -> Result<(), ProgramFault> {
        if !frees && self.spot(curve, true) {
            return Ok(());
        }
        let mut overrides = self.machine.overrides_for_through(feature);
        let drill = if frees || overrides.tool.is_some() { None } else { self.machine.drill_for(curve) };
        overrides.tool = overrides.tool.or(drill);
        let target = self.target(&feature.pen.style.layer, overrides, None, false)?;
        if drill.is_some() {
            self.hole(curve.bbox().center(), target);
        } else {
            self.found.edges.push(ThroughEdge { contour: index, target });
        }
        Ok(())
    }

    fn curve(&mut self, curve: &'a Contour, feature: &'a Feature) -> Result<(), ProgramFault> {
        let is_bore = feature.kind == Kind::Bore;
        if is_bore && feature.face == Face::Top && self.spot(curve, false) {
            return Ok(());
        }
        let drill = if is_bore { self.machine.drill_for(curve) } else { None };
        let Some(target) = self.target_of_mark(feature, drill)? else { return Ok(()) };
        match (feature.kind, feature.side) {
            (Kind::Engraving, _) => self.groove(curve, Lie::Engraved, target),
            (Kind::Slit, _) | (Kind::Groove, Some(Side::On)) => self.groove(curve, Lie::Centered, target),
            _ if !curve.closed => {}
            (Kind::Groove, side) => {
                self.groove(&curve.clone().oriented(side == Some(Side::Outside)), Lie::OnTheRight, target);
            }
            (Kind::Bore, _) if drill.or(self.machine.overrides_for(feature).tool).is_some() => {
                if let Some(circle) = Circle::of(curve) {
                    self.hole(circle.center, target);
                }
            }
            (Kind::Bore, _) => {
                self.found.pockets.push(Pocket::new(self.setup, self.part, &curve.clone().into(), target))
            }
            _ => {
                self.pocket_curves.push(PocketCurve { curve, feature });
                self.pocket_targets.push(target);
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &Text, feature: &Feature) -> Result<(), ProgramFault> {
        if let Some(target) = self.target_of_mark(feature, None)? {
            for stroke in font::strokes(text) {
                self.groove(&stroke, Lie::Engraved, target);
            }
        }
        Ok(())
    }

    /// A label is given on the sheet, and lies on the top face.
    fn label(&mut self) -> Result<(), ProgramFault> {
        if let (Some(labels), Some(text)) = (self.machine.labels, self.setup.sheet.engraved_label(self.part)) {
            let target = self.target("LABEL", labels, labels.depth, true)?;
            for curve in font::strokes(&text) {
                self.found.grooves.push(Groove { curve, lie: Lie::Centered, target });
            }
        }
        Ok(())
    }

    /// Returns whether the profile has a plasma table mark the centre of this hole, and not cut it.
    fn spot(&mut self, hole: &Contour, only_if_small: bool) -> bool {
        let Some(beam) = self.machine.process.beam().filter(|beam| beam.max_spotted_hole > 0.0) else { return false };
        let Some(circle) = Circle::of(hole) else { return false };
        if only_if_small && 2.0 * circle.radius >= beam.max_spotted_hole {
            return false;
        }
        let tool = self.machine.main_tool;
        let feed = self.machine.tools[tool].feed;
        self.hole(circle.center, Target { tool, depth: 0.0, feed, power: 0.0, is_through: false });
        true
    }

    fn hole(&mut self, center: Point, target: Target) {
        self.found.holes.push(Hole { center: self.pose.apply(center), target });
    }

    fn groove(&mut self, curve: &Contour, lie: Lie, target: Target) {
        let placed = curve.placed(self.pose);
        // A mirror would put the groove on the left.
        self.found.grooves.push(Groove {
            curve: if self.pose.mirror { placed.reversed() } else { placed },
            lie,
            target,
        });
    }

    /// Whether the profile has a way to make a mark from this face.
    fn must_be_made(&self, feature: &Feature) -> bool {
        let machine = self.machine;
        let has_depth = feature.depth.blind().is_some();
        match (feature.kind, &machine.process) {
            _ if feature.face == Face::Back => false,
            (Kind::Ignored | Kind::Reference, _) => false,
            (Kind::Engraving, _) => {
                feature.rule.is_some() || machine.engraving.is_some() || (has_depth && machine.engraver().is_some())
            }
            (Kind::Slit, Process::Mill(_)) if feature.side.is_none() => false,
            (_, Process::Mill(_)) => has_depth || feature.depth == Depth::Through,
            (_, Process::Beam(_)) => feature.depth == Depth::Through,
        }
    }

    fn target_of_mark(&self, feature: &Feature, drill: Option<usize>) -> Result<Option<Target>, ProgramFault> {
        if !self.must_be_made(feature) {
            return Ok(None);
        }
        let mut overrides = self.machine.overrides_for(feature);
        overrides.tool = overrides.tool.or(drill);
        let depth = if feature.depth == Depth::Unstated { overrides.depth } else { feature.depth.blind() };
        self.target(&feature.pen.style.layer, overrides, depth, feature.kind == Kind::Engraving).map(Some)
    }

    /// With no `blind_depth`, a mill goes through. The error is work that no program could do.
    fn target(
        &self,
        layer: &str,
        overrides: Overrides,
        blind_depth: Option<f64>,
        is_engraving: bool,
    ) -> Result<Target, ProgramFault> {
        let Reader { machine, setup, .. } = self;
        let engraver = if is_engraving { machine.engraver() } else { None };
        let index = overrides.tool.or(engraver).unwrap_or(machine.main_tool);
        let tool = &machine.tools[index];
        let feed = overrides.feed.unwrap_or(tool.feed);
        let mill = match &machine.process {
            Process::Mill(mill) => mill,
            Process::Beam(beam) => {
                let power = if is_engraving && beam.has_marker { 0.0 } else { overrides.power.unwrap_or(tool.speed) };
                return Ok(Target { tool: index, depth: 0.0, feed, power, is_through: !is_engraving });
            }
        };
        let depth = blind_depth.unwrap_or(setup.thickness + mill.breakthrough + tool.tip);
        let show = |mm: f64| length(mm, setup.sheet.inch);
        let limit = if blind_depth.is_some() && !(MIN_DEPTH..setup.thickness).contains(&depth) {
            format!("the stock is {} thick", show(setup.thickness))
        } else if depth > tool.flute_length {
            format!("the flutes of tool {} are {} long", tool.number, show(tool.flute_length))
        } else {
            return Ok(Target { tool: index, depth, feed, power: 0.0, is_through: blind_depth.is_none() });
        };
        Err(ProgramFault::new(1, format!("layer {layer} asks for a depth of {}, but {limit}", show(depth)), None))
    }
}
