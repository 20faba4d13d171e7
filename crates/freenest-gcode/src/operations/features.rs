//! Chooses the operations that make each feature of a part.

use super::PartOperation;
use super::contour::PartContour;
use super::drill::Drill;
use super::groove::{Lie, PartGroove};
use super::pocket::Pocket;
use super::settings::{CutSettings, Request};
use super::spot::Spot;
use freenest_drawing::{Depth, Face, Feature, Kind, Side};
use freenest_geometry::{Contour, MarkKind, Point, Text, Warning};
use freenest_machine::pockets::{PocketCurve, pocket_areas};
use freenest_machine::process::Process;
use freenest_machine::rules::Circle;
use freenest_machine::setup::{Setup, is_machinable};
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
    /// One for each layer and cause of work that is drawn, but not done.
    pub warnings: Vec<Warning>,
}

pub fn choose(machine: &Machine, setup: &Setup, part: usize) -> Result<Chosen, MachiningError> {
    let placed = &setup.sheet.parts[part];
    if placed.is_register {
        return Ok(Chosen { holes: vec![Box::new(Drill::register_hole(machine, setup))], ..Chosen::default() });
    }
    let mut chooser =
        Chooser { machine, setup, chosen: Chosen::default(), pocket_curves: Vec::new(), pocket_settings: Vec::new() };
    for (index, (contour, feature)) in placed.part.contours().enumerate() {
        let frees_a_part = index == 0 || setup.occupied_holes[part].contains(&index);
        if !frees_a_part && feature.kind != Kind::Hole {
            chooser.curve(contour, feature)?;
        } else if !setup.sheet.is_back {
            chooser.through(index, contour, feature, frees_a_part)?;
        }
    }
    for (mark, feature) in placed.part.marks() {
        match &mark.kind {
            MarkKind::Curve(curve) if is_machinable(curve) => chooser.curve(curve, feature)?,
            MarkKind::Curve(_) => {}
            MarkKind::Text(text) => chooser.text(text, feature)?,
        }
    }
    chooser.pockets();
    Ok(chooser.chosen)
}

struct Chooser<'a> {
    machine: &'a Machine,
    setup: &'a Setup,
    chosen: Chosen,
    pocket_curves: Vec<PocketCurve<'a>>,
    /// One for each of those.
    pocket_settings: Vec<CutSettings>,
}

impl<'a> Chooser<'a> {
    /// An outline, or a hole with a part in it, `frees` a part. It is never drilled or spotted.
    fn through(&mut self, index: usize, curve: &Contour, feature: &Feature, frees: bool) -> Result<(), MachiningError> {
        let layer = &feature.pen.style.layer;
        if !frees && let Some(spot) = Spot::for_through_hole(self.machine, curve) {
            self.chosen.holes.push(Box::new(spot));
            if self.chosen.warnings.iter().all(|known| known.code != "spotted") {
                let message = format!("drill the holes on layer {layer}: they are small holes, which are only spotted");
                self.chosen.warnings.push(Warning::new("spotted", message, curve.bbox().center()));
            }
            return Ok(());
        }
        let mut overrides = self.machine.overrides_for_through(feature);
        let drill = if frees || overrides.tool.is_some() { None } else { self.machine.drill_for(curve) };
        overrides.tool = overrides.tool.or(drill);
        let settings =
            Request { layer, overrides, blind_depth: None, is_engraving: false }.settings(self.machine, self.setup)?;
        if drill.is_some() {
            self.chosen.holes.push(Box::new(Drill { center: curve.bbox().center(), settings }));
        } else {
            self.chosen.contours.push(PartContour { index, settings });
        }
        Ok(())
    }

    fn curve(&mut self, curve: &'a Contour, feature: &'a Feature) -> Result<(), MachiningError> {
        let at = curve.vertices[0].at;
        let is_bore = feature.kind == Kind::Bore;
        if is_bore
            && feature.face == Face::Top
            && let Some(spot) = Spot::for_blind_hole(self.machine, curve)
        {
            self.chosen.holes.push(Box::new(spot));
            self.skip(feature, "they do not go through, so are only spotted", at);
            return Ok(());
        }
        let drill = if is_bore { self.machine.drill_for(curve) } else { None };
        let Some(settings) = self.settings(feature, drill, at)? else { return Ok(()) };
        match (feature.kind, feature.side) {
            (Kind::Engraving, _) => self.groove(curve.clone(), Lie::Engraved, settings),
            (Kind::Slit, _) | (Kind::Groove, Some(Side::On)) => self.groove(curve.clone(), Lie::Centered, settings),
            _ if !curve.closed => self.skip(feature, "they are open, and its operation needs closed ones", at),
            (Kind::Groove, side) => {
                self.groove(curve.clone().oriented(side == Some(Side::Outside)), Lie::OnTheRight, settings);
            }
            (Kind::Bore, _) if drill.or(self.machine.overrides_for(feature).tool).is_some() => {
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

    fn text(&mut self, text: &Text, feature: &Feature) -> Result<(), MachiningError> {
        let Some(settings) = self.settings(feature, None, text.at)? else { return Ok(()) };
        for stroke in font::strokes(text) {
            self.groove(stroke, Lie::Engraved, settings);
        }
        if !font::can_write(&text.content) {
            self.skip(feature, "the font lacks some letters, and draws a box for each", text.at);
        }
        Ok(())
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
            self.chosen.pockets.push(Pocket::new(area.region, self.pocket_settings[area.first_curve]));
        }
    }

    /// The settings for a mark, or none if it is not machined.
    fn settings(
        &mut self,
        feature: &Feature,
        drill: Option<usize>,
        at: Point,
    ) -> Result<Option<CutSettings>, MachiningError> {
        let is_no_work = feature.kind == Kind::Ignored || (feature.kind == Kind::Reference && !feature.may_be_work);
        let is_in_the_other_program = feature.face == Face::Back && self.setup.sheet.is_flipped;
        if is_no_work || is_in_the_other_program {
            return Ok(None);
        }
        if let Some(why) = why_not_machined(self.machine, feature) {
            self.skip(feature, &why, at);
            return Ok(None);
        }
        let mut overrides = self.machine.overrides_for(feature);
        overrides.tool = overrides.tool.or(drill);
        let request = Request {
            layer: &feature.pen.style.layer,
            overrides,
            blind_depth: if feature.depth == Depth::Unstated { overrides.depth } else { feature.depth.blind() },
            is_engraving: feature.kind == Kind::Engraving,
        };
        request.settings(self.machine, self.setup).map(Some)
    }

    fn skip(&mut self, feature: &Feature, why: &str, at: Point) {
        let message = format!("some marks on layer {} are not machined as drawn: {why}", feature.pen.style.layer);
        if self.chosen.warnings.iter().all(|known| known.message != message) {
            self.chosen.warnings.push(Warning::new("not-machined", message, at));
        }
    }
}

fn why_not_machined(machine: &Machine, feature: &Feature) -> Option<String> {
    let why = match (feature.kind, feature.depth, &machine.process) {
        (Kind::Reference, ..) => {
            return Some(format!("{}; a [[layer]] rule can machine or ignore them", feature.reason));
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
