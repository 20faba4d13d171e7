//! What a profile asks of each curve of a part. The planner works from this statement, and the verifier judges by it.

use crate::error::length;
use crate::profile::keys::{Labels, Operation, Rule, ToolKind};
use crate::profile::{MOST_PASSES, matches};
use crate::sheet::{Scene, is_sound};
use crate::{Machine, MachiningError, font};
use freenest_geometry::{Contour, MarkKind, Part, Point, Rect, Shape, Text};
use std::collections::BTreeMap;

/// How far a hole's radius may differ from a drill's, and its edge from a circle, in mm.
const DRILL_MATCH: f64 = 0.03;

/// A tool, and how hard it works.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub tool: usize,
    /// Down from the top of the stock. It is 0 for a beam.
    pub depth: f64,
    pub feed: f64,
    /// The S word.
    pub speed: f64,
    pub is_through: bool,
}

/// A curve that the tool follows without freeing anything.
#[derive(Clone, Debug)]
pub struct Groove {
    /// The curve. If the tool runs beside it, that is on its right.
    pub curve: Contour,
    pub is_beside: bool,
    pub setting: Setting,
}

/// The work on one part.
#[derive(Clone, Debug, Default)]
pub struct Features {
    /// The contours that are cut through, by their index among the shape's.
    pub through: Vec<(usize, Setting)>,
    pub drills: Vec<(Point, Setting)>,
    pub pockets: Vec<(Shape, Setting)>,
    pub grooves: Vec<Groove>,
    /// For each layer with curves that are not machined: why, and where one of them is.
    pub skipped: BTreeMap<String, (&'static str, Point)>,
}

impl Features {
    pub fn of(machine: &Machine, scene: &Scene, part: &Part, occupied: &[usize]) -> Result<Features, MachiningError> {
        let mut reader = Reader { machine, scene, found: Features::default(), pocket_edges: BTreeMap::new() };
        for (index, contour) in part.shape.contours().enumerate() {
            let layer = part.styles.get(index).map_or("0", |style| style.layer.as_str());
            reader.contour(index, contour, layer, index == 0 || occupied.contains(&index))?;
        }
        for mark in &part.marks {
            match &mark.kind {
                MarkKind::Curve(curve) if is_sound(curve) => reader.curve(curve, &mark.style.layer)?,
                MarkKind::Curve(_) => {}
                MarkKind::Text(text) => reader.text(text, &mark.style.layer)?,
            }
        }
        let Reader { mut found, pocket_edges, .. } = reader;
        for (edges, setting) in pocket_edges.into_values() {
            found.pockets.extend(with_islands(edges).into_iter().map(|region| (region, setting)));
        }
        Ok(found)
    }

    /// The strokes of a part's label in sheet coordinates, if the profile engraves labels.
    pub fn label(machine: &Machine, scene: &Scene, part: usize) -> Result<Vec<Groove>, MachiningError> {
        let (Some(Labels { tool, depth, power, feed }), Some(text)) =
            (machine.keys.labels.clone(), &scene.work.parts[part].label)
        else {
            return Ok(Vec::new());
        };
        let rule = Rule { pattern: String::new(), operation: Operation::Engrave, tool, depth, power, feed };
        Ok(lettering(text, setting(machine, scene, &rule, depth, None, "LABEL")?).collect())
    }
}

fn lettering(text: &Text, setting: Setting) -> impl Iterator<Item = Groove> {
    font::strokes(text).into_iter().filter(is_sound).map(move |curve| Groove { curve, is_beside: false, setting })
}

/// The rule's own tool, or else `tool`, or else the usual one for its operation.
fn setting(
    machine: &Machine,
    scene: &Scene,
    rule: &Rule,
    depth: Option<f64>,
    tool: Option<usize>,
    layer: &str,
) -> Result<Setting, MachiningError> {
    let engraves = rule.operation == Operation::Engrave;
    let engraver = machine.tools.iter().position(|tool| engraves && tool.kind == ToolKind::Engraver);
    let index = rule.tool.and_then(|number| machine.tool_index(number)).or(tool).or(engraver);
    let index = index.unwrap_or(machine.main_tool);
    let (tool, thickness, inch) = (&machine.tools[index], scene.thickness, scene.work.inch);
    let (feed, speed) = (rule.feed.unwrap_or(tool.feed), rule.power.unwrap_or(tool.speed));
    if !machine.is_mill() {
        return Ok(Setting { tool: index, depth: 0.0, feed, speed, is_through: !engraves });
    }
    let floor = thickness + machine.keys.cut.breakthrough + tool.tip;
    if let Some(depth) = depth.filter(|&depth| depth > floor + 1e-6 || depth < 0.005) {
        let (depth, thickness) = (length(depth, inch), length(thickness, inch));
        let message = format!("layer {layer} asks for a depth of {depth} in stock {thickness} thick; correct either");
        return Err(MachiningError::refused(message, None));
    }
    let blind = depth.filter(|&depth| depth < thickness - 1e-6);
    let depth = blind.unwrap_or(floor);
    if depth / tool.step > f64::from(MOST_PASSES) {
        let (depth, step, number) = (length(depth, inch), length(tool.step, inch), tool.number);
        let message = format!(
            "a depth of {depth} in steps of {step} passes the limit of {MOST_PASSES} passes; raise the `step_down` or \
             `peck` of tool {number}"
        );
        return Err(MachiningError::refused(message, None));
    }
    Ok(Setting { tool: index, depth, feed, speed, is_through: blind.is_none() })
}

struct Reader<'a> {
    machine: &'a Machine,
    scene: &'a Scene<'a>,
    found: Features,
    /// The closed curves of each pocket layer.
    pocket_edges: BTreeMap<String, (Vec<Contour>, Setting)>,
}

impl<'a> Reader<'a> {
    fn rule(&self, layer: &str) -> Option<(&'a Rule, Option<f64>)> {
        matches(&self.machine.keys.layer, layer, self.scene.work.inch)
    }

    /// The drill that makes a round hole, and the hole's centre.
    fn drill_for(&self, hole: &Contour) -> Option<(usize, Point)> {
        let mut drills =
            self.machine.tools.iter().enumerate().filter(|(_, tool)| tool.kind == ToolKind::Drill).peekable();
        drills.peek()?;
        let (center, radius) = as_round(hole)?;
        let misfits = drills.map(|(index, tool)| ((tool.radius - radius).abs(), index));
        let (misfit, index) = misfits.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (misfit <= DRILL_MATCH).then_some((index, center))
    }

    /// An outline, or a hole with a part in it, is always milled through.
    fn contour(&mut self, index: usize, contour: &Contour, layer: &str, frees: bool) -> Result<(), MachiningError> {
        let rule = self.rule(layer).map(|found| found.0);
        if rule.is_some_and(Rule::is_mark) && !frees {
            return self.curve(contour, layer);
        }
        let plain = Rule::default();
        let rule = rule.filter(|rule| !rule.is_mark()).unwrap_or(&plain);
        let drill = if frees || rule.tool.is_some() { None } else { self.drill_for(contour) };
        let setting = setting(self.machine, self.scene, rule, None, drill.map(|found| found.0), layer)?;
        match drill {
            Some((_, center)) => self.found.drills.push((center, setting)),
            None => self.found.through.push((index, setting)),
        }
        Ok(())
    }

    fn skip(&mut self, layer: &str, why: &'static str, at: Point) -> Result<(), MachiningError> {
        self.found.skipped.entry(layer.into()).or_insert((why, at));
        Ok(())
    }

    fn curve(&mut self, curve: &Contour, layer: &str) -> Result<(), MachiningError> {
        let at = curve.vertices[0].at;
        let Some((rule, depth)) = self.rule(layer).filter(|(rule, _)| rule.is_mark()) else {
            return self.skip(layer, "no layer rule says what to do with them", at);
        };
        let drill = if rule.operation == Operation::Drill { self.drill_for(curve) } else { None };
        let setting = setting(self.machine, self.scene, rule, depth, drill.map(|found| found.0), layer)?;
        let mut groove = |curve: Contour, is_beside| self.found.grooves.push(Groove { curve, is_beside, setting });
        match rule.operation {
            Operation::Cut | Operation::Ignore => {}
            Operation::OnLine | Operation::Engrave => groove(curve.clone(), false),
            _ if !curve.closed => return self.skip(layer, "they are open, and its operation needs closed ones", at),
            Operation::Inside => groove(curve.clone().oriented(false), true),
            Operation::Outside => groove(curve.clone().oriented(true), true),
            Operation::Drill if drill.is_some() || rule.tool.is_some() => match as_round(curve) {
                Some((center, _)) => self.found.drills.push((center, setting)),
                None => return self.skip(layer, "they are not circles, so cannot be drilled", at),
            },
            // A hole that no drill matches is milled.
            Operation::Drill => self.found.pockets.push((curve.clone().into(), setting)),
            Operation::Pocket => {
                self.pocket_edges.entry(layer.into()).or_insert((Vec::new(), setting)).0.push(curve.clone());
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &Text, layer: &str) -> Result<(), MachiningError> {
        match self.rule(layer) {
            Some((rule, _)) if rule.operation == Operation::Ignore => Ok(()),
            Some((rule, depth)) if rule.operation == Operation::Engrave => {
                self.found
                    .grooves
                    .extend(lettering(text, setting(self.machine, self.scene, rule, depth, None, layer)?));
                if text.content.chars().all(font::has) {
                    return Ok(());
                }
                self.skip(layer, "the font lacks some letters, and draws a box for each", text.at)
            }
            _ => self.skip(layer, "no layer rule says to engrave its text", text.at),
        }
    }
}

/// The centre and radius of a closed curve that is a circle, or a polygon close to one.
fn as_round(curve: &Contour) -> Option<(Point, f64)> {
    let (center, radius) = (curve.bbox().center(), curve.length() / std::f64::consts::TAU);
    let mut points = curve.segments().flat_map(|segment| [segment.start, segment.point_at(0.5)]);
    (curve.closed && points.all(|at| (at.distance(center) - radius).abs() <= DRILL_MATCH)).then_some((center, radius))
}

/// Reads nested curves as pockets, their islands, pockets in those islands, and so on.
fn with_islands(mut edges: Vec<Contour>) -> Vec<Shape> {
    edges.sort_by(|a, b| b.signed_area().abs().total_cmp(&a.signed_area().abs()));
    let mut regions: Vec<(Shape, Rect)> = Vec::new();
    for edge in edges {
        let (bbox, on_edge) = (edge.bbox(), edge.segment(0).point_at(0.5));
        // A curve that touches or crosses another is a pocket of its own.
        let is_island_of = |(region, around): &&mut (Shape, Rect)| {
            let apart = |ours| region.segments().all(|theirs| theirs.distance_to_segment(&ours).0 > 1e-6);
            around.contains_rect(bbox) && region.contains(on_edge) && edge.segments().all(apart)
        };
        match regions.iter_mut().find(is_island_of) {
            Some((region, _)) => region.holes.push(edge.oriented(false)),
            None => regions.push((edge.into(), bbox)),
        }
    }
    regions.into_iter().map(|region| region.0).collect()
}
