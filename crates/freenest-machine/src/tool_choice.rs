//! Which tool makes each feature: the one that its rule names, a drill of its size, or else the largest end mill that
//! leaves only corner radii.

use crate::Machine;
use crate::open_pocket::Material;
use crate::pockets::{PocketCurve, pocket_areas};
use crate::process::Mill;
use crate::reach::{self, inset_paths, tool_paths};
use crate::setup::is_machinable;
use crate::tool::{MAX_PASSES, Tool, ToolShape};
use freenest_drawing::{Depth, Face, Feature, FeaturedPart, Kind, Side};
use freenest_geometry::{Contour, MarkKind, Shape};
use rayon::prelude::*;

/// Where no tool makes all of a feature, a larger one may leave this many times what the best one does.
const MAX_SHORTFALL_RATIO: f64 = 1.05;

impl Machine {
    /// The number of the tool that makes a curve. A beam has none.
    ///
    /// The curve is judged alone. On a part, an island, an open side or a thickness beyond a tool's flutes may call for
    /// another tool.
    pub fn tool_for(&self, feature: &Feature, curve: &Contour) -> Option<u32> {
        let chooser = ToolChooser { machine: self, mill: self.process.mill()?, thickness: 0.0, material: None };
        Some(self.tools[chooser.curve(feature, Some(curve))].number)
    }

    /// The index of the tool for each of a part's contours, and then for each of its marks.
    #[doc(hidden)]
    pub fn tools_for(&self, part: &FeaturedPart, thickness: f64) -> Vec<usize> {
        let mut curves: Vec<(Option<&Contour>, &Feature)> =
            part.contours().map(|(contour, feature)| (Some(contour), feature)).collect();
        for (mark, feature) in part.marks() {
            match &mark.kind {
                MarkKind::Curve(curve) if is_machinable(curve) => curves.push((Some(curve), feature)),
                _ => curves.push((None, feature)),
            }
        }
        let Some(mill) = self.process.mill() else { return vec![self.main_tool; curves.len()] };
        let material = Material::new(&part.geometry().shape);
        let chooser = ToolChooser { machine: self, mill, thickness, material: Some(&material) };

        // A pocket's curves are judged together, further down.
        let alone = |&(curve, feature): &(Option<&Contour>, &Feature)| {
            chooser.curve(feature, curve.filter(|_| feature.kind != Kind::Pocket))
        };
        let mut tools: Vec<usize> = curves.par_iter().map(alone).collect();
        for face in [Face::Top, Face::Back] {
            let mut indexes = Vec::new();
            let mut pocket_curves = Vec::new();
            for (index, &(curve, feature)) in curves.iter().enumerate() {
                if let Some(curve) =
                    curve.filter(|curve| curve.closed && feature.kind == Kind::Pocket && feature.face == face)
                {
                    indexes.push(index);
                    pocket_curves.push(PocketCurve { curve, feature });
                }
            }
            for area in pocket_areas(&pocket_curves).areas {
                let tool = chooser.area(pocket_curves[area.first_curve].feature, &area.region);
                for curve in area.curves {
                    tools[indexes[curve]] = tool;
                }
            }
        }
        tools
    }
}

struct ToolChooser<'a> {
    machine: &'a Machine,
    mill: &'a Mill,
    thickness: f64,
    /// The part, if it is known.
    material: Option<&'a Material<'a>>,
}

impl ToolChooser<'_> {
    fn curve(&self, feature: &Feature, curve: Option<&Contour>) -> usize {
        let machine = self.machine;
        let named = self.named(feature);
        match (feature.kind, curve.filter(|curve| curve.closed)) {
            (Kind::Engraving, _) => named.or(machine.engraver()).unwrap_or(machine.main_tool),
            (Kind::Hole, Some(wall)) => self.hole(feature, &wall.clone().oriented(false)),
            (Kind::Pocket | Kind::Bore, Some(wall)) => self.area(feature, &wall.clone().into()),
            (Kind::Groove, Some(wall)) if feature.side != Some(Side::On) && named.is_none() => {
                self.side_groove(feature, wall)
            }
            _ => named.unwrap_or(machine.main_tool),
        }
    }

    fn named(&self, feature: &Feature) -> Option<usize> {
        match feature.kind {
            Kind::Outline | Kind::Hole => self.machine.overrides_for_through(feature).tool,
            _ => self.machine.overrides_for(feature).tool,
        }
    }

    fn hole(&self, feature: &Feature, wall: &Contour) -> usize {
        let machine = self.machine;
        let small_tool = self.mill.small_tool.filter(|&tool| self.goes_deep_enough(&machine.tools[tool], feature));
        if let Some(named) = self.named(feature) {
            let cannot_enter = |_: &usize| tool_paths(machine.tools[named].radius, |by| wall.offset(by)).is_empty();
            return small_tool.filter(cannot_enter).unwrap_or(named);
        }
        if let Some(drill) = self.drill(feature, wall) {
            return drill;
        }
        let mut tools = self.end_mills(feature);
        // `cut.small_tool` comes before the other tools that are smaller than the main one.
        let main_radius = machine.tools[machine.main_tool].radius;
        let is_small = |tool: usize| machine.tools[tool].radius < main_radius;
        tools.sort_by_key(|&tool| (is_small(tool), is_small(tool) && Some(tool) != small_tool));
        self.best(&tools, &|radius| self.shortfall_along(wall, radius))
    }

    /// Such a groove is as wide as its tool, so one larger than the main tool would change the part.
    fn side_groove(&self, feature: &Feature, curve: &Contour) -> usize {
        let machine = self.machine;
        let main_radius = machine.tools[machine.main_tool].radius;
        let is_outside = feature.side == Some(Side::Outside);
        let leaves_no_core = |&drill: &usize| !is_outside && machine.tools[drill].radius <= 2.0 * main_radius;
        if let Some(drill) = self.drill(feature, curve).filter(leaves_no_core) {
            return drill;
        }
        let wall = curve.clone().oriented(is_outside);
        let mut tools = self.end_mills(feature);
        tools.retain(|&tool| machine.tools[tool].radius <= main_radius);
        self.best(&tools, &|radius| self.shortfall_along(&wall, radius))
    }

    fn area(&self, feature: &Feature, region: &Shape) -> usize {
        let machine = self.machine;
        if let Some(named) = self.named(feature) {
            return named;
        }
        let is_open = |radius: f64| self.material.is_some_and(|material| material.is_open(region, radius));
        // A drill would wander in a pocket that is open at one side.
        if let Some(drill) = self.drill(feature, &region.outer)
            && region.holes.is_empty()
            && (feature.kind == Kind::Bore || !is_open(machine.tools[drill].radius))
        {
            return drill;
        }
        let mut tools = self.end_mills(feature);
        // A nest has room for a run-out as wide as its least gap, and no more.
        tools.retain(|&tool| {
            2.0 * machine.tools[tool].radius <= machine.least_gap() || !is_open(machine.tools[tool].radius)
        });
        self.best(&tools, &|radius| self.shortfall_in(region, radius))
    }

    /// A blind hole that is no deeper than a drill's point would not reach its diameter.
    fn drill(&self, feature: &Feature, hole: &Contour) -> Option<usize> {
        self.machine.drill_among(hole, &|drill| {
            self.goes_deep_enough(drill, feature) && self.blind_depth(feature).is_none_or(|depth| depth > drill.tip)
        })
    }

    fn blind_depth(&self, feature: &Feature) -> Option<f64> {
        match (feature.kind, feature.depth) {
            (Kind::Outline | Kind::Hole, _) => None,
            (_, Depth::Unstated) => self.machine.overrides_for(feature).depth,
            (_, depth) => depth.blind(),
        }
    }

    fn goes_deep_enough(&self, tool: &Tool, feature: &Feature) -> bool {
        let depth = self.blind_depth(feature).unwrap_or(self.thickness + self.mill.breakthrough + tool.tip);
        depth <= tool.flute_length && depth / tool.step_down <= f64::from(MAX_PASSES)
    }

    /// Those that go deep enough, the largest first. Of one size, the main tool is first, as it is loaded anyway.
    fn end_mills(&self, feature: &Feature) -> Vec<usize> {
        let Machine { tools, main_tool, .. } = self.machine;
        let mut found: Vec<usize> = (0..tools.len()).collect();
        found.retain(|&tool| tools[tool].shape == ToolShape::EndMill && self.goes_deep_enough(&tools[tool], feature));
        found.sort_by(|&a, &b| {
            tools[b].radius.total_cmp(&tools[a].radius).then((b == *main_tool).cmp(&(a == *main_tool)))
        });
        found
    }

    /// The first of `tools` that has no shortfall, or else about the least. If none can enter, it is the smallest.
    fn best(&self, tools: &[usize], shortfall: &dyn Fn(f64) -> f64) -> usize {
        let radius = |tool: usize| self.machine.tools[tool].radius;
        if let [only] = tools {
            return *only;
        }
        let mut shortfalls = Vec::new();
        for &tool in tools {
            let own = shortfall(radius(tool));
            if own == 0.0 {
                return tool;
            }
            shortfalls.push(own);
        }
        let least = shortfalls.iter().copied().fold(f64::INFINITY, f64::min);
        match shortfalls.iter().position(|&own| own.is_finite() && own <= MAX_SHORTFALL_RATIO * least) {
            Some(index) => tools[index],
            None => {
                tools.iter().copied().min_by(|&a, &b| radius(a).total_cmp(&radius(b))).unwrap_or(self.machine.main_tool)
            }
        }
    }

    fn shortfall_along(&self, wall: &Contour, radius: f64) -> f64 {
        self.shortfall(std::slice::from_ref(wall), &tool_paths(radius, |by| wall.offset(by)), radius, None)
    }

    fn shortfall_in(&self, region: &Shape, radius: f64) -> f64 {
        let rooms = match self.material {
            Some(material) => material.room_to_clear(region, radius),
            None => vec![region.clone()],
        };
        let paths: Vec<Contour> =
            rooms.iter().flat_map(|room| tool_paths(radius, |by| inset_paths(room, by))).collect();
        let walls: Vec<Contour> = rooms.iter().flat_map(Shape::contours).map(Contour::reversed).collect();
        self.shortfall(&walls, &paths, radius, self.material)
    }

    /// The length of wall that a tool on `paths` does not make, corners aside. It is infinite if the tool cannot enter.
    fn shortfall(&self, walls: &[Contour], paths: &[Contour], radius: f64, within: Option<&Material>) -> f64 {
        if paths.is_empty() {
            return f64::INFINITY;
        }
        let matters = |at| within.is_none_or(|material| material.contains(at));
        let left = reach::remainders(&self.machine.process, walls, paths, radius, &matters);
        // A tool that is larger than the main one may round a sharp corner, but not widen a drawn fillet.
        let is_large = radius > self.machine.tools[self.machine.main_tool].radius;
        let missing = left.iter().filter(|remainder| !remainder.is_corner || (is_large && remainder.is_fillet));
        missing.map(|remainder| remainder.length).sum()
    }
}
