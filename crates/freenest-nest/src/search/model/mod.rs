//! The search's private view of a problem: bodies and containers in `f32`, scaled so that the mean part measures 1.

mod container;
mod mask;
mod variant;

use super::clock::Clock;
use super::instance::Instance;
use super::mates::Mates;
use super::pose::BodyPose;
use super::settings::Settings;
use super::start::fit::{FIT_TOLERANCE, true_box, turn};
use crate::Placement;
use crate::collision::kernel::{Kernel, Placed};
use crate::collision::{Aabb, Frame};
use crate::problem::{Demand, smallest_outline_area};
use container::Container;
use freenest_geometry::{Contour, Point, Pose, Rect};
pub use mask::Mask;
use rayon::prelude::*;
use variant::Variant;

/// How many raster sizes there are, each twice the last.
pub const LEVELS: usize = 7;

/// What building one body takes, and the share of the budget that all may. Beyond that they get less detail.
const BODY_SECONDS: f64 = 1e-3;
const BUILDING_SHARE: f64 = 0.07;
const MIN_DETAIL: f64 = 0.4;
const ALWAYS_DETAILED: usize = 200;

pub struct Model<'a> {
    pub instance: &'a Instance<'a>,
    pub settings: Settings,
    pub kernel: Kernel,
    variants: Vec<Option<Variant>>,
    pub containers: Vec<Container>,
    /// For each item, the profit of getting it off the last sheet.
    pub profit: Vec<f64>,
    pub mates: Mates,
    /// Millimetres in one unit.
    pub unit: f64,
    pub half_gap: f32,
    /// How far a part may pass a wall.
    pub fit_tolerance: f32,
    /// The finest raster cell.
    finest: f32,
}

/// What all bodies are built to.
struct Scale {
    settings: Settings,
    unit: f64,
    half_gap: f64,
    spacing: f32,
    /// The share of the usual cells across a field, and of the usual angles.
    detail: f64,
}

impl<'a> Model<'a> {
    /// `None` if the clock runs out first.
    pub fn new(instance: &'a Instance<'a>, settings: Settings, clock: &Clock) -> Option<Model<'a>> {
        let problem = instance.problem;
        let kernel = Kernel::fastest();
        let copies = |item: usize| {
            if instance.is_filler(item) {
                1
            } else if instance.fits_somewhere(item) {
                problem.items[item].required()
            } else {
                0
            }
        };
        let used: Vec<Demand> = (0..instance.parts.len())
            .map(|item| Demand { item, count: copies(item) })
            .filter(|demand| demand.count > 0)
            .collect();
        let count: usize = used.iter().map(|demand| demand.count).sum();
        let footprint: f64 =
            used.iter().map(|demand| instance.parts[demand.item].footprint * demand.count as f64).sum();
        let unit = (footprint / count as f64).sqrt();
        let thickness = |item: usize| {
            let perimeter: f64 = problem.items[item].shape.contours().map(Contour::length).sum();
            2.0 * instance.parts[item].area / perimeter + problem.gap
        };
        let spacing = (weighted_median(&used, thickness)? / unit) as f32 * settings.probe_spacing;
        let affordable =
            BUILDING_SHARE * clock.seconds() * rayon::current_num_threads() as f64 / (used.len() as f64 * BODY_SECONDS);
        let detail = if used.len() > ALWAYS_DETAILED { affordable.sqrt().clamp(MIN_DETAIL, 1.0) } else { 1.0 };
        let scale = Scale { settings, unit, half_gap: problem.gap / 2.0, spacing, detail };
        let min_area = smallest_outline_area(used.iter().map(|demand| &problem.items[demand.item]));

        let faces = |item: usize| {
            if copies(item) == 0 {
                Some([None, None])
            } else if clock.is_over() {
                None
            } else {
                Some(Variant::of_item(instance, item, min_area, &scale))
            }
        };
        let mut variants =
            (0..instance.parts.len()).into_par_iter().map(faces).collect::<Option<Vec<_>>>()?.into_flattened();
        clock.charge(variants.iter().flatten().map(|v| 150 * v.body.view.field.distances().len() as u64).sum());
        let wanted =
            |item: usize| variants[2 * item].as_ref().map_or(0.0, |variant| f64::from(variant.wanted_cell(&settings)));
        let widest = instance.bounds.iter().map(|bounds| bounds.usable.height() / unit).fold(0.0, f64::max);
        let largest = variants.iter().flatten().map(|variant| f64::from(variant.body.radius)).fold(0.0, f64::max);
        let finest = (weighted_median(&used, wanted)? / 4.0).max(widest.max(largest) / 1500.0) as f32;

        let containers =
            (0..problem.stocks.len()).map(|stock| Container::new(instance, stock, &scale, &mut variants)).collect();
        let profit = (0..instance.parts.len())
            .map(|item| variants[2 * item].as_ref().map_or(0.0, |variant| variant.profit(&settings)))
            .collect();
        let half_gap = (scale.half_gap / unit) as f32;
        let fit_tolerance = (FIT_TOLERANCE / unit) as f32;
        variants.par_iter_mut().enumerate().take(2 * instance.parts.len()).for_each(|(index, variant)| {
            if let Some(variant) = variant {
                variant.add_masks(instance, index, finest, &scale, kernel);
            }
        });
        Some(Model {
            instance,
            settings,
            kernel,
            variants,
            containers,
            profit,
            mates: Mates::default(),
            unit,
            half_gap,
            fit_tolerance,
            finest,
        })
    }

    #[inline]
    pub fn variant(&self, body: u32) -> &Variant {
        self.variants[body as usize].as_ref().expect("a pose names a variant that exists")
    }

    /// The one or two faces of an item.
    pub fn faces(&self, item: usize) -> impl Iterator<Item = &Variant> + Clone {
        self.variants[2 * item..2 * item + 2].iter().flatten()
    }

    #[inline]
    pub fn placed(&self, pose: &BodyPose) -> Placed<'_> {
        Placed { body: &self.variant(pose.body).body.view, frame: pose.frame }
    }

    pub fn cell(&self, level: usize) -> f32 {
        self.finest * (1 << level) as f32
    }

    /// A right wall beyond the stock's obstacles, with room for all of the pool.
    pub fn endless_wall(&self, stock: usize, pool: &[usize]) -> f32 {
        let obstacles = self.containers[stock].obstacles.iter().map(BodyPose::right).fold(0.0, f32::max);
        obstacles + (self.instance.ample_length(stock, pool) / self.unit) as f32
    }

    /// A body in any frame.
    pub fn pose(&self, body: u32, frame: Frame) -> BodyPose {
        BodyPose { frame, extent: self.kernel.extent(&self.variant(body).body.view.hull, frame.cos, frame.sin), body }
    }

    /// The pose after a shift, and a turn by about `radians`.
    #[inline]
    pub fn moved(&self, pose: &BodyPose, [dx, dy, radians]: [f32; 3]) -> BodyPose {
        if radians == 0.0 {
            return pose.shifted(dx, dy);
        }
        let Frame { x, y, cos, sin } = pose.frame;
        let (cos, sin) = (cos - sin * radians, sin + cos * radians);
        let length = (cos * cos + sin * sin).sqrt();
        self.pose(pose.body, Frame { x: x + dx, y: y + dy, cos: cos / length, sin: sin / length })
    }

    /// A placement in millimetres as a pose.
    pub fn pose_of(&self, placed: &Placement) -> BodyPose {
        let body = (2 * placed.item + usize::from(placed.pose.mirror)) as u32;
        let pose = self.variant(body).body.body_pose(&placed.pose);
        let frame = frame_of(pose.rotation, Point::new(pose.x, pose.y) / self.unit);
        self.allowed(body, frame).unwrap_or_else(|| self.pose(body, frame))
    }

    /// A body in a frame, unless its rotation rule forbids that.
    pub fn allowed(&self, body: u32, frame: Frame) -> Option<BodyPose> {
        let variant = self.variant(body);
        if variant.turns {
            return Some(self.pose(body, frame));
        }
        let mask = &variant.masks[variant.nearest_mask(frame)];
        let off = frame.seen_from(mask.pose.frame);
        if off.sin.abs() < 1e-3 && off.cos > 0.0 { Some(mask.pose.at([frame.x, frame.y])) } else { None }
    }

    /// A pose as a placement in millimetres, with listed angles exact and nothing left over the stock's walls.
    pub fn placement(&self, pose: &BodyPose, stock: usize) -> Placement {
        let (variant, Frame { x, y, cos, sin }) = (self.variant(pose.body), pose.frame);
        let rotation = if variant.turns {
            (f64::from(sin).atan2(f64::from(cos)).to_degrees() + variant.body.from_drawing.rotation).rem_euclid(360.0)
        } else {
            variant.rotations[variant.nearest_mask(pose.frame)]
        };
        let x = f64::from(x) * self.unit;
        let y = f64::from(y) * self.unit;
        let body_pose = Pose { mirror: false, rotation: rotation - variant.body.from_drawing.rotation, x, y };
        let exact = Pose { rotation, ..variant.body.drawing_pose(&body_pose) };
        let bbox = true_box(&self.instance.problem.items[pose.item()], &exact);
        let room = self.instance.bounds[stock].usable;
        let back = |low: f64, high: f64| high.min(0.0).max(low);
        let low = room.min - bbox.min;
        let high = room.max - bbox.max;
        Placement::new(
            pose.item(),
            Pose { x: exact.x + back(low.x, high.x), y: exact.y + back(low.y, high.y), ..exact },
        )
    }
}

fn frame_of(degrees: f64, at: Point) -> Frame {
    let way = turn(degrees, false).apply(Point::new(1.0, 0.0));
    Frame { x: at.x as f32, y: at.y as f32, cos: way.x as f32, sin: way.y as f32 }
}

fn bounds_of(rect: Rect, unit: f64) -> Aabb {
    <[f64; 4]>::from(rect).map(|side| (side / unit) as f32)
}

/// The median of a measure over items that each count several times.
fn weighted_median(demands: &[Demand], measure: impl Fn(usize) -> f64) -> Option<f64> {
    let mut values: Vec<(f64, usize)> = demands.iter().map(|demand| (measure(demand.item), demand.count)).collect();
    values.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let mut below = demands.iter().map(|demand| demand.count).sum::<usize>() as isize / 2;
    for (value, count) in values {
        below -= count as isize;
        if below < 0 {
            return Some(value);
        }
    }
    None
}
