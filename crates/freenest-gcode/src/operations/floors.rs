//! Work that lies within a pocket starts from its floor, where the stock above is already gone.

use super::groove::Groove;
use super::pocket::Pocket;
use super::{CutSettings, layer_of};
use crate::PartWarning;
use crate::paths::clip;
use freenest_drawing::FeaturedPart;
use freenest_geometry::{Contour, Point, Rect, Segment, Shape, Solid};
use freenest_machine::Machine;
use freenest_machine::tool::ToolShape;
use std::cell::OnceCell;

/// How finely engraving is divided at the wall of a pocket, in mm.
const DIVIDING_STEP: f64 = 0.25;
/// How far work may reach beyond a floor and still count as on it, in mm.
const TOLERANCE: f64 = 0.01;

/// The floors of one part.
#[derive(Default)]
pub struct Floors {
    /// The deepest first.
    floors: Vec<Floor>,
    thickness: f64,
    has_corner_relief: bool,
    removed_work: Vec<RemovedWork>,
}

/// Work of which a deeper pocket leaves nothing.
struct RemovedWork {
    at: Point,
    feature: Option<usize>,
}

struct Floor {
    region: Shape,
    bbox: Rect,
    depth: f64,
    /// What its tool leaves in a corner.
    corner_radius: f64,
    /// What the tool reaches of the region.
    cleared: OnceCell<Vec<Solid>>,
}

impl Floor {
    /// Whether all within `reach` of a path is cleared.
    fn is_under(&self, mut path: impl Iterator<Item = Segment> + Clone, reach: f64) -> bool {
        let Some(first) = path.clone().next() else { return false };
        if !path.clone().all(|segment| self.bbox.grown(TOLERANCE).contains_rect(segment.bbox())) {
            return false;
        }
        let cleared = self.cleared.get_or_init(|| {
            let centers = self.region.offset(-self.corner_radius);
            let reached = centers.iter().flat_map(|center| center.offset(self.corner_radius + TOLERANCE));
            reached.map(|shape| Solid::new(&shape)).collect()
        });
        let Some(area) = cleared.iter().find(|area| area.contains(first.start)) else { return false };
        path.all(|segment| area.edge_within(&segment, reach + TOLERANCE / 10.0).is_none())
    }

    /// Whether all within `reach` of an area is cleared, with no island of this floor within it.
    fn is_under_area(&self, area: &Shape, reach: f64) -> bool {
        if !area.contours().all(|edge| self.is_under(edge.segments(), reach)) {
            return false;
        }
        let bbox = area.bbox();
        !self.region.holes.iter().map(|island| island.vertices[0].at).any(|at| bbox.contains(at) && area.contains(at))
    }
}

impl Floors {
    pub fn new(machine: &Machine, thickness: f64, pockets: &[Pocket]) -> Floors {
        let mut floors = Vec::new();
        for Pocket { region, settings, .. } in pockets.iter().filter(|pocket| !pocket.settings.is_through) {
            let tool = &machine.tools[settings.tool];
            // A drill's point leaves no flat floor.
            if tool.tip > 0.0 {
                continue;
            }
            floors.push(Floor {
                region: region.clone(),
                bbox: region.bbox(),
                depth: settings.depth,
                corner_radius: if tool.shape == ToolShape::Drill { 0.0 } else { tool.radius },
                cleared: OnceCell::new(),
            });
        }
        floors.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        let has_corner_relief = machine.process.mill().is_some_and(|mill| mill.corner_relief.is_some());
        Floors { floors, thickness, has_corner_relief, removed_work: Vec::new() }
    }

    /// Sets the floor of a cut within `reach` of a path. Returns whether anything is left to cut.
    pub fn start_path(&mut self, path: &Contour, reach: f64, settings: &mut CutSettings) -> bool {
        self.start(settings, path.vertices[0].at, &|floor| floor.is_under(path.segments(), reach))
    }

    /// The same for an area that a tool of `radius` cuts.
    pub fn start_area(&mut self, area: &Shape, radius: f64, settings: &mut CutSettings) -> bool {
        // Corner relief reaches beyond a wall, and perhaps beyond the floor.
        let reach = if self.has_corner_relief { radius } else { 0.0 };
        self.start(settings, area.outer.vertices[0].at, &|floor| floor.is_under_area(area, reach))
    }

    fn start(&mut self, settings: &mut CutSettings, at: Point, is_under: &dyn Fn(&Floor) -> bool) -> bool {
        let Some(floor) = self.floors.iter().find(|floor| floor.depth != settings.depth && is_under(floor)) else {
            return true;
        };
        settings.floor = floor.depth;
        if floor.depth > settings.depth {
            self.removed_work.push(RemovedWork { at, feature: settings.feature });
        }
        floor.depth < settings.depth
    }

    /// Engraving, divided among the floors that it crosses and the top.
    pub fn divide_engraving(&self, curve: &Contour, radius: f64, settings: CutSettings) -> Vec<Groove> {
        let mut grooves = Vec::new();
        let mut remaining = vec![curve.clone()];
        let bbox = curve.bbox();
        for floor in self.floors.iter().filter(|floor| floor.bbox.intersects(bbox)) {
            let mut on_floor = CutSettings { floor: floor.depth, ..settings };
            // A depth that reaches under the floor is already measured from the top.
            if settings.depth <= floor.depth {
                on_floor.depth = (floor.depth + settings.depth).min((floor.depth + self.thickness) / 2.0);
            }
            let is_on = |segment: &Segment| floor.is_under([*segment].into_iter(), radius);
            let is_off = |segment: &Segment| {
                !is_on(segment) && (segment.length() <= DIVIDING_STEP || !floor.bbox.intersects(segment.bbox()))
            };
            for path in remaining.iter().flat_map(|path| clip::keep_where(path, DIVIDING_STEP, is_on)) {
                grooves.push(Groove { path, settings: on_floor });
            }
            remaining =
                remaining.iter().flat_map(|path| clip::keep_where(path, 0.99 * DIVIDING_STEP, is_off)).collect();
        }
        grooves.extend(remaining.into_iter().map(|path| Groove { path, settings }));
        grooves
    }

    pub fn warnings(&self, part: &FeaturedPart) -> Vec<PartWarning> {
        let message = "some marks lie in a pocket that is deeper than they are, so nothing is left of them to machine";
        let warning = |work: &RemovedWork| {
            PartWarning::new("not-machined", message, work.at).on_layer(layer_of(part, work.feature))
        };
        self.removed_work.iter().map(warning).collect()
    }
}
