//! One face of a part type: its body, and its masks at the angles that it may take.

use super::mask::Mask;
use super::{LEVELS, Scale, bounds_of, frame_of};
use crate::Rotation;
use crate::collision::Frame;
use crate::collision::enclose;
use crate::collision::kernel::Kernel;
use crate::collision::ring::{self, Ring};
use crate::collision::{Body, Resolution, Surrogate};
use crate::search::instance::{Instance, solid_shape};
use crate::search::pose::BodyPose;
use crate::search::settings::Settings;
use crate::search::start::fit::{FIT_TOLERANCE, true_box, turn};
use freenest_geometry::{Contour, Point, Pose};

/// The largest cell of a part's field, so that small parts still find the corners of a large one.
const MAX_CELL: f64 = 0.06;
/// One face of a part type, or an obstacle. Item `i` has variant `2 * i`, and `2 * i + 1` if it may be mirrored.
pub struct Variant {
    pub body: Body<Surrogate>,
    /// Whether it may take any angle. If not, its masks are all that it may take.
    pub turns: bool,
    pub masks: Vec<Mask>,
    /// The drawing's rotation for each mask.
    pub(super) rotations: Vec<f64>,
    /// Its raster size.
    pub level: usize,
    /// Its factors in the loss of a collision, and in the energy that any collision has.
    pub loss_factor: f32,
    pub energy_factor: f32,
}

impl Variant {
    pub(super) fn new(rings: &[Ring], hull: &[Point], from_drawing: Pose, scale: &Scale, max_cell: f64) -> Variant {
        let Scale { settings, unit, spacing, detail, .. } = *scale;
        let resolution = Resolution {
            unit,
            field_cells: settings.field_cells,
            min_cell: 2.0 * f64::from(settings.skin),
            max_cell,
            detail,
            spacing,
            thin_spacing: settings.thin_spacing,
            min_spacing: settings.min_spacing,
            corner_weight: settings.corner_weight,
            inner_weight: settings.inner_weight,
        };
        let body = Body::with_surrogate(rings, hull, from_drawing, &resolution);
        let loss_factor = body.size.powf(scale.settings.size_power / 2.0);
        let energy_factor = body.size.powf(1.5);
        Variant { body, turns: false, masks: Vec::new(), rotations: Vec::new(), level: 0, loss_factor, energy_factor }
    }

    pub(super) fn of_item(instance: &Instance, index: usize, min_area: f64, scale: &Scale) -> [Option<Variant>; 2] {
        let item = &instance.problem.items[index];
        let metrics = &instance.parts[index];
        let shape = solid_shape(instance.problem, item, min_area);
        let depth = shape.area() / shape.contours().map(Contour::length).sum::<f64>() + scale.half_gap;
        let tolerance = (scale.settings.polygon_tolerance * depth).max(FIT_TOLERANCE);
        let mut rings = enclose::grown_rings(&shape, scale.half_gap + item.allowance, tolerance);
        rings.retain(|ring| ring::ring_area(ring) > 0.0 || -ring::ring_area(ring) >= min_area);
        if rings.is_empty() {
            rings.push(shape.bbox().grown(scale.half_gap + item.allowance + FIT_TOLERANCE).corners().to_vec());
        }
        let mut hull = enclose::coarsen(&metrics.hull, tolerance);
        if item.allowance > 0.0 {
            hull = enclose::grown_rings(&Contour::polygon(hull.clone()).into(), item.allowance, tolerance / 4.0)
                .pop()
                .unwrap_or(hull);
        }
        let center = geo::Centroid::centroid(&shape.to_polygon(tolerance))
            .map_or(shape.bbox().center(), |geo::Point(coord)| coord.into());
        let face = |mirror: bool| {
            let min_box_angle = turn(if mirror { -metrics.min_box_angle } else { metrics.min_box_angle }, mirror);
            Variant::new(&rings, &hull, Pose::shift(-center).then(&min_box_angle), scale, MAX_CELL)
        };
        [Some(face(false)), if item.mirror { Some(face(true)) } else { None }]
    }

    /// The raster cell that suits it: between its size and its thickness.
    pub(super) fn wanted_cell(&self, settings: &Settings) -> f32 {
        (self.body.view.area.sqrt() * 2.0 * self.body.view.area / self.body.perimeter).sqrt() / settings.raster_cells
    }

    pub(super) fn profit(&self, settings: &Settings) -> f64 {
        let area = self.body.view.area;
        let size = self.body.size;
        f64::from(area + settings.concavity_profit * (size * size - area)).powf(settings.profit_power)
    }

    pub(super) fn add_masks(&mut self, instance: &Instance, body: usize, finest: f32, scale: &Scale, kernel: Kernel) {
        let item = &instance.problem.items[body / 2];
        let mirror = body % 2 == 1;
        let fits = || instance.fits[body / 2].iter().flatten();
        let slants = fits().flat_map(|fit| {
            [0.0, 180.0].map(|half| half + if mirror { -fit.pose.rotation } else { fit.pose.rotation })
        });
        // Newton steps would not find the one angle at which a part only just fits.
        let is_tight = fits().all(|fit| fit.spare < 8.0 * f64::from(scale.settings.skin) * scale.unit);
        self.turns = item.rotation == Rotation::Free && !is_tight;
        self.rotations = match &item.rotation {
            Rotation::Listed(angles) => angles.clone(),
            Rotation::Free if is_tight => slants.collect(),
            Rotation::Free => self
                .useful_angles(scale.detail)
                .map(|angle| angle + self.body.from_drawing.rotation)
                .chain(slants.take(2))
                .collect(),
        };
        for angle in &mut self.rotations {
            *angle = angle.rem_euclid(360.0);
        }
        self.level = ((self.wanted_cell(&scale.settings) / finest).log2().round() as usize).min(LEVELS - 1);
        let mask = |&rotation: &f64| {
            let frame = frame_of(rotation - self.body.from_drawing.rotation, Point::ZERO);
            let extent = if self.turns {
                kernel.extent(&self.body.view.hull, frame.cos, frame.sin)
            } else {
                let turned = Pose { rotation: rotation - self.body.from_drawing.rotation, ..Pose::default() };
                bounds_of(true_box(item, &Pose { rotation, ..self.body.drawing_pose(&turned) }), scale.unit)
            };
            let pose = BodyPose { frame, extent, body: body as u32 };
            let pad = (scale.half_gap / scale.unit) as f32;
            Mask::new(kernel, &self.body.view, pose, pad, finest * (1 << self.level) as f32, &scale.settings)
        };
        self.masks = self.rotations.iter().map(mask).collect();
    }

    /// An even spread of angles, and those that lay its longest edges along the stock's.
    fn useful_angles(&self, detail: f64) -> impl Iterator<Item = f64> + use<> {
        let mut edges = self.body.view.edges.clone();
        edges.sort_by(|a, b| b.length.total_cmp(&a.length));
        let headings = edges.into_iter().take(3).map(|edge| f64::from(edge.line[1].atan2(edge.line[0]).to_degrees()));
        let min_box_angle = headings.flat_map(|heading| [0.0, 90.0, 180.0, 270.0].map(|quarter| quarter - heading));
        let steps = 4 * (12.0 * detail) as u32;
        min_box_angle.chain((0..steps).map(move |step| f64::from(step) * 360.0 / f64::from(steps)))
    }

    pub(super) fn nearest_mask(&self, frame: Frame) -> usize {
        let apart = |index: &usize| {
            let other = self.masks[*index].pose.frame;
            (other.cos - frame.cos).abs() + (other.sin - frame.sin).abs()
        };
        (0..self.masks.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(0)
    }
}
