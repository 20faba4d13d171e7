//! Chooses the operations that make each feature of a part.

use super::PartOperation;
use super::contour::PartContour;
use super::drill::Drill;
use super::groove::{Lie, PartGroove};
use super::pocket::Pocket;
use super::settings::{CutSettings, Request};
use super::spot::Spot;
use crate::PartWarning;
use freenest_drawing::{Depth, Face, Feature, FeaturedPart, Kind, Side};
use freenest_geometry::{Contour, MarkKind, Point, Text};
use freenest_machine::pockets::{PocketCurve, pocket_areas};
use freenest_machine::process::Process;
use freenest_machine::rules::{Circle, Overrides};
use freenest_machine::setup::{Setup, is_machinable};
use freenest_machine::tool::ToolShape;
use freenest_machine::{Machine, MachiningError, font};

/// A part's operations, with their tools chosen and their paths still to plan.
#[derive(Default)]
pub struct Chosen {
    /// These are kept apart as they get tabs, and may share their cuts with other parts.
    pub contours: Vec<PartContour>,
    /// These are planned before the others, which may start from their floors.
    pub pockets: Vec<Pocket>,
    pub holes: Vec<Box<dyn PartOperation>>,
    pub along_curves: Vec<Box<dyn PartOperation>>,
    /// Of work that is drawn, but not done.
    pub warnings: Vec<PartWarning>,
}

pub fn choose(machine: &Machine, setup: &Setup, part: usize) -> Result<Chosen, MachiningError> {
    let placed = &setup.sheet.parts[part];
    if placed.is_register {
        return Ok(Chosen { holes: vec![Box::new(Drill::register_hole(machine, setup))], ..Chosen::default() });
    }
    let mut chooser = Chooser {
        machine,
        setup,
        part: &placed.part,
        chosen: Chosen::default(),
        pocket_curves: Vec::new(),
        pocket_settings: Vec::new(),
    };
    let tools = machine.tools_for(&placed.part, setup.thickness);
    let (contour_tools, mark_tools) = tools.split_at(placed.part.contours().count());
    for (index, ((contour, feature), &tool)) in placed.part.contours().zip(contour_tools).enumerate() {
        let frees_a_part = index == 0 || setup.occupied_holes[part].contains(&index);
        if !frees_a_part && feature.kind != Kind::Hole {
            chooser.curve(contour, feature, tool)?;
        } else if setup.sheet.is_back {
            continue;
        } else if frees_a_part {
            chooser.freeing_cut(index, feature)?;
        } else {
            chooser.hole(index, contour, feature, tool)?;
        }
    }
    for (index, ((mark, feature), &tool)) in placed.part.marks().zip(mark_tools).enumerate() {
        match &mark.kind {
            MarkKind::Curve(curve) if is_machinable(curve) => chooser.curve(curve, feature, tool)?,
            MarkKind::Curve(_) => {}
            MarkKind::Text(text) => chooser.text(text, placed.part.text_width(index), feature, tool)?,
        }
    }
    chooser.pockets();
    Ok(chooser.chosen)
}

struct Chooser<'a> {
    machine: &'a Machine,
    setup: &'a Setup,
    part: &'a FeaturedPart,
    chosen: Chosen,
    pocket_curves: Vec<PocketCurve<'a>>,
    /// One for each of those.
    pocket_settings: Vec<CutSettings>,
}

impl<'a> Chooser<'a> {
    /// An outline, or a hole with a part in it. It takes the tool for which the nest left room.
    fn freeing_cut(&mut self, index: usize, feature: &Feature) -> Result<(), MachiningError> {
        let overrides = self.machine.overrides_for_through(feature);
        let tool = overrides.tool.unwrap_or(self.machine.main_tool);
        let settings = self.request(feature, overrides, tool).settings(self.machine, self.setup)?;
        self.chosen.contours.push(PartContour { index, settings });
        Ok(())
    }

    fn hole(&mut self, index: usize, curve: &Contour, feature: &Feature, tool: usize) -> Result<(), MachiningError> {
        let center = curve.bbox().center();
        if let Some(spot) = Spot::for_through_hole(self.machine, curve) {
            self.chosen.holes.push(Box::new(spot));
            self.warn(
                feature,
                PartWarning::new("spotted", "small holes are only spotted; drill them afterwards", center),
            );
            return Ok(());
        }
        let overrides = self.machine.overrides_for_through(feature);
        let settings = self.request(feature, overrides, tool).settings(self.machine, self.setup)?;
        if self.is_drill(tool) {
            self.chosen.holes.push(Box::new(Drill { center, settings }));
        } else {
            self.chosen.contours.push(PartContour { index, settings });
        }
        Ok(())
    }

    fn curve(&mut self, curve: &'a Contour, feature: &'a Feature, tool: usize) -> Result<(), MachiningError> {
        let at = curve.vertices[0].at;
        if feature.kind == Kind::Bore
            && feature.face == Face::Top
            && let Some(spot) = Spot::for_blind_hole(self.machine, curve)
        {
            self.chosen.holes.push(Box::new(spot));
            self.skip(feature, "they do not go through, so are only spotted", at);
            return Ok(());
        }
        let Some(settings) = self.settings(feature, tool, at)? else { return Ok(()) };
        match (feature.kind, feature.side) {
            (Kind::Engraving, _) => self.groove(curve.clone(), Lie::Engraved, settings),
            (Kind::Slit, _) | (Kind::Groove, Some(Side::On)) => self.groove(curve.clone(), Lie::Centered, settings),
            _ if !curve.closed => self.skip(feature, "they are open, and its operation needs closed ones", at),
            (Kind::Groove, _) if self.is_drill(tool) => {
                self.chosen.pockets.push(Pocket::new(curve.clone().into(), settings))
            }
            (Kind::Groove, side) => {
                self.groove(curve.clone().oriented(side == Some(Side::Outside)), Lie::OnTheRight, settings);
            }
            (Kind::Bore, _) if self.is_drill(tool) || self.machine.overrides_for(feature).tool.is_some() => {
                match Circle::of(curve) {
                    Some(Circle { center, .. }) => self.chosen.holes.push(Box::new(Drill { center, settings })),
                    None => self.skip(feature, "they are not circles, so cannot be drilled", at),
                }
            }
            // A hole that no drill matches is milled.
            (Kind::Bore, _) => self.chosen.pockets.push(Pocket::new(curve.clone().into(), settings)),
            _ => {
                self.pocket_curves.push(PocketCurve { curve, feature });
                self.pocket_settings.push(settings);
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &Text, width: Option<f64>, feature: &Feature, tool: usize) -> Result<(), MachiningError> {
        let Some(settings) = self.settings(feature, tool, text.at)? else { return Ok(()) };
        for stroke in font::strokes_of_width(text, width) {
            self.groove(stroke, Lie::Engraved, settings);
        }
        if !font::can_write(&text.content) {
            self.skip(feature, "the font lacks some letters, and draws a box for each", text.at);
        }
        Ok(())
    }

    fn is_drill(&self, tool: usize) -> bool {
        self.machine.tools[tool].shape == ToolShape::Drill
    }

    fn groove(&mut self, curve: Contour, lie: Lie, settings: CutSettings) {
        self.chosen.along_curves.push(Box::new(PartGroove::new(curve, lie, settings)));
    }

    fn pockets(&mut self) {
        let found = pocket_areas(&self.pocket_curves);
        for island in found.stray_islands {
            let PocketCurve { curve, feature } = self.pocket_curves[island];
            self.skip(feature, "they are islands, but lie in no pocket of their depth", curve.vertices[0].at);
        }
        for area in found.areas {
            self.chosen.pockets.push(Pocket::new(area.region, self.pocket_settings[area.curves[0]]));
        }
    }

    /// The settings for a mark, or none if it is not machined.
    fn settings(&mut self, feature: &Feature, tool: usize, at: Point) -> Result<Option<CutSettings>, MachiningError> {
        let is_no_work = feature.kind == Kind::Ignored || (feature.kind == Kind::Reference && !feature.may_be_work);
        let is_in_the_other_program = feature.face == Face::Back && self.setup.sheet.is_flipped;
        if is_no_work || is_in_the_other_program {
            return Ok(None);
        }
        if let Some(why) = why_not_machined(self.machine, feature) {
            self.skip(feature, &why, at);
            return Ok(None);
        }
        let overrides = self.machine.overrides_for(feature);
        let request = Request {
            blind_depth: if feature.depth == Depth::Unstated { overrides.depth } else { feature.depth.blind() },
            is_engraving: feature.kind == Kind::Engraving,
            ..self.request(feature, overrides, tool)
        };
        request.settings(self.machine, self.setup).map(Some)
    }

    /// For a through cut with `tool`.
    fn request<'f>(&self, feature: &'f Feature, mut overrides: Overrides, tool: usize) -> Request<'f> {
        let is_intended = tool == overrides.tool.unwrap_or(self.machine.main_tool)
            || feature.kind == Kind::Engraving
            || (feature.kind == Kind::Bore && self.is_drill(tool));
        // A rule's feed may be too fast for a tool that it was not written for.
        if !is_intended {
            overrides.feed = overrides.feed.map(|feed| feed.min(self.machine.tools[tool].feed));
        }
        Request {
            layer: &feature.pen.style.layer,
            feature: self.part.distinct().iter().position(|own| std::ptr::eq(own, feature)),
            overrides: Overrides { tool: Some(tool), ..overrides },
            blind_depth: None,
            is_engraving: false,
        }
    }

    fn skip(&mut self, feature: &Feature, why: &str, at: Point) {
        self.warn(
            feature,
            PartWarning::new("not-machined", format!("some marks are not machined as drawn: {why}"), at),
        );
    }

    fn warn(&mut self, feature: &Feature, warning: PartWarning) {
        self.chosen.warnings.push(warning.on_layer(Some(&feature.pen.style.layer)));
    }
}

fn why_not_machined(machine: &Machine, feature: &Feature) -> Option<String> {
    let why = match (feature.kind, feature.depth, &machine.process) {
        (Kind::Reference, ..) => {
            return Some(format!("{}; a [[layer]] rule can machine or ignore them", feature.reason));
        }
        (_, _, Process::Mill(_)) if feature.face == Face::Back => {
            "they are on the back face, and the sheet is not turned over: it is not a rectangle, or they have no depth, \
             lie under a clamp, or are narrower than every tool"
        }
        _ if feature.face == Face::Back => "they are on the back face, and this program cuts from the top",
        (Kind::Engraving, ..) if feature.rule.is_some() || machine.engraving.is_some() => return None,
        (Kind::Engraving, Depth::Blind(_), _) if machine.engraver().is_some() => return None,
        (Kind::Engraving, ..) => "the profile has no [engraving]",
        (Kind::Slit, _, Process::Mill(_)) if feature.side.is_none() => {
            "they are open, and a cutter is too wide for a slit; an \"on-line\" rule follows them"
        }
        (_, Depth::Through, _) | (_, Depth::Blind(_), Process::Mill(_)) => return None,
        (_, _, Process::Mill(_)) => "nothing gives their depth",
        (_, _, Process::Beam(_)) => "they do not go through, and a beam cannot cut to a depth",
    };
    Some(why.into())
}
