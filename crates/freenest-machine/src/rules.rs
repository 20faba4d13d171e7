//! What a profile says of a drawing's features: what its layers mean, and which tool, feed and power each takes.

use crate::Machine;
use crate::tool::{Tool, ToolShape};
use freenest_drawing::{Face, Feature, FeaturedPart, Kind, Pen, Rule};
use freenest_geometry::{Contour, Point};

/// How far a hole's radius may differ from a drill's, and its edge from a circle, in mm.
const DRILL_TOLERANCE: f64 = 0.03;

/// The layers whose closed curves a machine's rules mark, pocket or ignore, and do not cut out.
#[derive(Clone, Debug, Default)]
pub struct MarkLayers {
    rules: Vec<Rule>,
}

impl MarkLayers {
    /// Whether `layer` is one of them.
    pub fn contains(&self, layer: &str) -> bool {
        Rule::first_for(&self.rules, &Pen::on(layer)).is_some_and(|rule| !rule.cuts_out())
    }
}

/// What a profile gives for some work, in place of the usual.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    /// The tool's index.
    pub tool: Option<usize>,
    pub depth: Option<f64>,
    pub power: Option<f64>,
    pub feed: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct LayerRule {
    /// What it says of a drawing.
    pub reading: Rule,
    pub overrides: Overrides,
}

#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub center: Point,
    pub radius: f64,
}

impl Circle {
    /// Of a closed curve that is a circle, or a polygon close to one.
    pub fn of(curve: &Contour) -> Option<Circle> {
        let center = curve.bbox().center();
        let radius = curve.length() / std::f64::consts::TAU;
        let mut points = curve.segments().flat_map(|segment| [segment.start, segment.point_at(0.5)]);
        let is_round = curve.closed && points.all(|at| (at.distance(center) - radius).abs() <= DRILL_TOLERANCE);
        is_round.then_some(Circle { center, radius })
    }
}

impl Machine {
    /// The layers whose closed curves are marks on a part, not holes through it.
    #[deprecated(note = "read the drawing with `layer_rules`, and ask each curve's feature")]
    pub fn mark_layers(&self) -> MarkLayers {
        MarkLayers { rules: self.layer_rules() }
    }

    /// What its rules say of a drawing's layers. A feature's `rule` is an index into these.
    pub fn layer_rules(&self) -> Vec<Rule> {
        self.rules.iter().map(|rule| rule.reading.clone()).collect()
    }

    /// Whether it can do some work that is on this face of the part alone.
    pub fn works_on(&self, part: &FeaturedPart, face: Face) -> bool {
        let has_depth = |feature: &Feature| {
            feature.depth.blind().is_some() || (feature.kind == Kind::Engraving && self.engraving.is_some())
        };
        self.process.mill().is_some()
            && part.marks().any(|(_, feature)| feature.face == face && feature.is_one_sided() && has_depth(feature))
    }

    /// What the feature's layer rule gives. Engraving that has no rule takes the profile's for all engraving.
    #[doc(hidden)]
    pub fn overrides_for(&self, feature: &Feature) -> Overrides {
        match self.rule_of(feature) {
            Some(rule) => rule.overrides,
            None if feature.kind == Kind::Engraving => self.engraving.unwrap_or_default(),
            None => Overrides::default(),
        }
    }

    /// The same for an outline or a hole, on which only a rule for through cuts has a say.
    #[doc(hidden)]
    pub fn overrides_for_through(&self, feature: &Feature) -> Overrides {
        match self.rule_of(feature) {
            Some(rule) if rule.reading.cuts_out() => rule.overrides,
            _ => Overrides::default(),
        }
    }

    /// The index of the first engraver.
    #[doc(hidden)]
    pub fn engraver(&self) -> Option<usize> {
        self.tools.iter().position(|tool| tool.shape == ToolShape::Engraver)
    }

    /// The index of the drill that is as wide as a round hole.
    #[doc(hidden)]
    pub fn drill_for(&self, hole: &Contour) -> Option<usize> {
        self.drill_among(hole, &|_| true)
    }

    /// The same, among the drills that `can_do` the work.
    pub(crate) fn drill_among(&self, hole: &Contour, can_do: &dyn Fn(&Tool) -> bool) -> Option<usize> {
        let is_candidate = |&tool: &usize| self.tools[tool].shape == ToolShape::Drill && can_do(&self.tools[tool]);
        let mut drills = (0..self.tools.len()).filter(is_candidate).peekable();
        drills.peek()?;
        let radius = Circle::of(hole)?.radius;
        let error = |tool: usize| (self.tools[tool].radius - radius).abs();
        let nearest = drills.min_by(|&a, &b| error(a).total_cmp(&error(b)))?;
        (error(nearest) <= DRILL_TOLERANCE).then_some(nearest)
    }

    fn rule_of(&self, feature: &Feature) -> Option<&LayerRule> {
        self.rules.get(feature.rule?)
    }
}
