//! What the drawing asks of a part, from its features and the profile alone. No toolpath is worked out here.

mod floor;
mod pocket;
mod target;

pub use floor::Surface;
pub use pocket::Pocket;
pub use target::Target;

use freenest_drawing::{Depth, Face, Feature, Kind, Side};
use freenest_geometry::{Contour, MarkKind, Point, Pose, Shape, Text};
use freenest_machine::pockets::{PocketCurve, pocket_areas};
use freenest_machine::process::Process;
use freenest_machine::rules::Circle;
use freenest_machine::setup::{Setup, is_machinable};
use freenest_machine::{Machine, ProgramFault, font};

/// An outline or a hole that is cut through.
pub struct ThroughEdge {
    /// Its index among the part's contours.
    pub curve: usize,
    pub target: Target,
    pub drillable: Option<Drillable>,
}

/// A round hole that is as wide as one of the profile's drills, which may make it in one plunge.
#[derive(Clone, Copy)]
pub struct Drillable {
    pub center: Point,
    pub drill: usize,
    /// Whether it is a fault to leave it unmade.
    pub is_required: bool,
}

/// A plunge with a tool that the profile names, whatever the size of the circle: by a rule, for a pin, or to spot.
pub struct Plunge {
    /// A register hole has none.
    pub curve: Option<usize>,
    pub center: Point,
    pub target: Target,
    /// Whether it only marks where the hole is to be drilled.
    pub is_spot: bool,
}

pub struct Groove {
    /// A label has none.
    pub curve: Option<usize>,
    pub path: Contour,
    pub lie: Lie,
    pub target: Target,
    /// Lettering is spoilt by what falls off its part. Any other curve may run out.
    pub is_lettering: bool,
}

/// How a groove lies to its curve.
#[derive(Clone, Copy, PartialEq)]
pub enum Lie {
    Centered,
    /// Centered, and as deep below a pocket's floor as it is below the top elsewhere.
    Engraved,
    OnTheRight,
}

/// A feature that the profile has no way to make.
pub struct Unmakeable {
    pub curve: usize,
    pub at: Point,
}

/// The features of one face of a part, in the program's coordinates. A `curve` is an index among the part's contours
/// and then its marks.
#[derive(Default)]
pub struct DrawnPart {
    pub edges: Vec<ThroughEdge>,
    pub plunges: Vec<Plunge>,
    pub pockets: Vec<Pocket>,
    pub grooves: Vec<Groove>,
    pub unmakeable: Vec<Unmakeable>,
}

impl DrawnPart {
    pub fn new(machine: &Machine, setup: &Setup, part: usize) -> Result<DrawnPart, ProgramFault> {
        let placed = &setup.sheet.parts[part];
        let mut reader = Reader {
            machine,
            setup,
            part,
            pose: &placed.pose,
            curve: 0,
            found: DrawnPart::default(),
            walls: Vec::new(),
        };
        if placed.is_register {
            let target = Target::of_register_hole(machine, setup);
            reader.found.plunges.push(Plunge {
                curve: None,
                center: placed.pose.apply(Point::ZERO),
                target,
                is_spot: false,
            });
            return Ok(reader.found);
        }
        for (contour, feature) in placed.part.contours() {
            let frees_a_part = reader.curve == 0 || setup.occupied_holes[part].contains(&reader.curve);
            if !frees_a_part && feature.kind != Kind::Hole {
                reader.mark(contour, feature)?;
            } else if !setup.sheet.is_back {
                reader.through(contour, feature, frees_a_part)?;
            }
            reader.curve += 1;
        }
        for (index, (mark, feature)) in placed.part.marks().enumerate() {
            match &mark.kind {
                MarkKind::Curve(curve) if is_machinable(curve) => reader.mark(curve, feature)?,
                MarkKind::Curve(_) => {}
                MarkKind::Text(text) => reader.text(text, placed.part.text_width(index), feature)?,
            }
            reader.curve += 1;
        }
        reader.pockets();
        reader.label()?;
        Ok(reader.found)
    }

    /// The feeds that layer rules give for going straight down.
    pub fn plunge_feeds(&self) -> impl Iterator<Item = f64> {
        let through = self.edges.iter().filter(|edge| edge.drillable.is_some()).map(|edge| &edge.target);
        let blind = self.pockets.iter().filter(|pocket| pocket.drillable.is_some()).map(|pocket| &pocket.target);
        self.plunges.iter().map(|plunge| &plunge.target).chain(through).chain(blind).filter_map(|target| target.feed)
    }

    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        let edges = self.edges.iter().map(|edge| &edge.target);
        let plunges = self.plunges.iter().map(|plunge| &plunge.target);
        let pockets = self.pockets.iter().map(|pocket| &pocket.target);
        edges.chain(plunges).chain(pockets).chain(self.grooves.iter().map(|groove| &groove.target))
    }
}

struct Reader<'a> {
    machine: &'a Machine,
    setup: &'a Setup,
    part: usize,
    pose: &'a Pose,
    /// The index of the curve that is being read.
    curve: usize,
    found: DrawnPart,
    walls: Vec<PocketWall<'a>>,
}

struct PocketWall<'a> {
    curve: usize,
    drawn: PocketCurve<'a>,
    target: Target,
}

impl<'a> Reader<'a> {
    fn through(&mut self, contour: &Contour, feature: &Feature, frees: bool) -> Result<(), ProgramFault> {
        if !frees && self.spot(contour, true) {
            return Ok(());
        }
        let overrides = self.machine.overrides_for_through(feature);
        let target = Target::new(self.machine, self.setup, &feature.pen.style.layer, overrides, None, false)?;
        let drillable = if frees { None } else { self.drillable(contour, &target, true) };
        self.found.edges.push(ThroughEdge { curve: self.curve, target, drillable });
        Ok(())
    }

    fn mark(&mut self, contour: &'a Contour, feature: &'a Feature) -> Result<(), ProgramFault> {
        let at = contour.vertices[0].at;
        if feature.kind == Kind::Bore && feature.face == Face::Top && self.spot(contour, false) {
            return Ok(());
        }
        let Some(target) = self.target_of_mark(feature, at)? else { return Ok(()) };
        match (feature.kind, feature.side) {
            (Kind::Engraving, _) => self.groove(contour, Lie::Engraved, target.with_its_tool_fixed(), false),
            (Kind::Slit, _) | (Kind::Groove, Some(Side::On)) => {
                self.groove(contour, Lie::Centered, target.with_its_tool_fixed(), false);
            }
            _ if !contour.closed => self.unmakeable(self.curve, at),
            (Kind::Groove, side) => {
                self.groove(&contour.clone().oriented(side == Some(Side::Outside)), Lie::OnTheRight, target, false);
            }
            (Kind::Bore, _) if target.is_tool_fixed => match Circle::of(contour) {
                Some(circle) => self.plunge(circle.center, target, false),
                None => self.unmakeable(self.curve, at),
            },
            (Kind::Bore, _) => self.pocket(&contour.clone().into(), vec![self.curve], target, true),
            _ => self.walls.push(PocketWall {
                curve: self.curve,
                drawn: PocketCurve { curve: contour, feature },
                target,
            }),
        }
        Ok(())
    }

    fn text(&mut self, text: &Text, width: Option<f64>, feature: &Feature) -> Result<(), ProgramFault> {
        let Some(target) = self.target_of_mark(feature, text.at)? else { return Ok(()) };
        for stroke in font::strokes_of_width(text, width) {
            self.groove(&stroke, Lie::Engraved, target.with_its_tool_fixed(), true);
        }
        // A box stands for each letter that the font lacks.
        if !font::can_write(&text.content) {
            self.unmakeable(self.curve, text.at);
        }
        Ok(())
    }

    fn pockets(&mut self) {
        let walls = std::mem::take(&mut self.walls);
        let found = pocket_areas(&walls.iter().map(|wall| wall.drawn).collect::<Vec<_>>());
        for area in found.areas {
            let curves = area.curves.iter().map(|&wall| walls[wall].curve).collect();
            self.pocket(&area.region, curves, walls[area.first_curve].target, false);
        }
        for island in found.stray_islands {
            self.unmakeable(walls[island].curve, walls[island].drawn.curve.vertices[0].at);
        }
    }

    fn pocket(&mut self, region: &Shape, curves: Vec<usize>, target: Target, is_bore: bool) {
        let mut pocket = Pocket::new(self.setup, self.part, region, curves, target);
        if region.holes.is_empty() {
            pocket.drillable = self.drillable(&region.outer, &target, is_bore);
        }
        self.found.pockets.push(pocket);
    }

    /// A label is given on the sheet, and lies on the top face.
    fn label(&mut self) -> Result<(), ProgramFault> {
        if let (Some(labels), Some(text)) = (self.machine.labels, self.setup.sheet.engraved_label(self.part)) {
            let target =
                Target::new(self.machine, self.setup, "LABEL", labels, labels.depth, true)?.with_its_tool_fixed();
            for path in font::strokes(&text) {
                self.found.grooves.push(Groove { curve: None, path, lie: Lie::Centered, target, is_lettering: true });
            }
        }
        Ok(())
    }

    fn drillable(&self, hole: &Contour, target: &Target, is_a_hole: bool) -> Option<Drillable> {
        if target.is_tool_fixed {
            return None;
        }
        let drill = self.machine.drill_for(hole)?;
        let tool = &self.machine.tools[drill];
        let is_required = is_a_hole && target.depth_for(tool) <= tool.flute_length;
        Some(Drillable { center: self.pose.apply(hole.bbox().center()), drill, is_required })
    }

    /// Returns whether the profile has a plasma table mark the centre of this hole, and not cut it.
    fn spot(&mut self, hole: &Contour, only_if_small: bool) -> bool {
        let Some(beam) = self.machine.process.beam().filter(|beam| beam.max_spotted_hole > 0.0) else { return false };
        let Some(circle) = Circle::of(hole) else { return false };
        if only_if_small && 2.0 * circle.radius >= beam.max_spotted_hole {
            return false;
        }
        self.plunge(circle.center, Target::of_spot(self.machine), true);
        true
    }

    fn plunge(&mut self, center: Point, target: Target, is_spot: bool) {
        self.found.plunges.push(Plunge { curve: Some(self.curve), center: self.pose.apply(center), target, is_spot });
    }

    fn groove(&mut self, contour: &Contour, lie: Lie, target: Target, is_lettering: bool) {
        let placed = contour.placed(self.pose);
        // A mirror would put the groove on the left.
        let path = if self.pose.mirror { placed.reversed() } else { placed };
        self.found.grooves.push(Groove { curve: Some(self.curve), path, lie, target, is_lettering });
    }

    fn unmakeable(&mut self, curve: usize, at: Point) {
        self.found.unmakeable.push(Unmakeable { curve, at: self.pose.apply(at) });
    }

    /// Whether the profile has a way to make a mark from this face.
    fn can_be_made(&self, feature: &Feature) -> bool {
        let machine = self.machine;
        let has_depth = feature.depth.blind().is_some();
        match (feature.kind, &machine.process) {
            _ if feature.face == Face::Back => false,
            (Kind::Reference, _) => false,
            (Kind::Engraving, _) => {
                feature.rule.is_some() || machine.engraving.is_some() || (has_depth && machine.engraver().is_some())
            }
            (Kind::Slit, Process::Mill(_)) if feature.side.is_none() => false,
            (_, Process::Mill(_)) => has_depth || feature.depth == Depth::Through,
            (_, Process::Beam(_)) => feature.depth == Depth::Through,
        }
    }

    /// None if the mark is no work for this program, or cannot be made.
    fn target_of_mark(&mut self, feature: &Feature, at: Point) -> Result<Option<Target>, ProgramFault> {
        let is_no_work = feature.kind == Kind::Ignored || (feature.kind == Kind::Reference && !feature.may_be_work);
        if is_no_work || (feature.face == Face::Back && self.setup.sheet.is_flipped) {
            return Ok(None);
        }
        if !self.can_be_made(feature) {
            self.unmakeable(self.curve, at);
            return Ok(None);
        }
        let overrides = self.machine.overrides_for(feature);
        let depth = if feature.depth == Depth::Unstated { overrides.depth } else { feature.depth.blind() };
        let is_engraving = feature.kind == Kind::Engraving;
        Target::new(self.machine, self.setup, &feature.pen.style.layer, overrides, depth, is_engraving).map(Some)
    }
}
