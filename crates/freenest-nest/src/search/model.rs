//! The search's private view of a problem: bodies and rooms in `f32`, scaled so that the mean part measures 1.

use super::body::Body;
use super::body::outline::{self, Ring};
use super::body::stamp::Stamp;
use super::clock::Clock;
use super::kernel::{Kernel, Placed};
use super::mates::Mates;
use super::order::{Order, solid_shape};
use super::spot::{Bounds, Frame, Spot};
use super::start::fit::{HAIR, true_box, turn};
use super::tuning::TUNING;
use crate::{Placement, Rotation, StockForm};
use freenest_geometry::{Contour, Point, Pose, Rect, Shape};
use rayon::prelude::*;

/// How many raster sizes there are, each twice the last.
pub const LEVELS: usize = 7;
/// The most vertices in a body, beyond which it is made coarser.
const MOST_VERTICES: usize = 1500;

/// One face of a part type, or an obstacle. Item `i` has variant `2 * i`, and `2 * i + 1` if it may be mirrored.
pub struct Variant {
    pub body: Body,
    /// From the drawing to the body's own coordinates, in millimetres.
    from_drawing: Pose,
    /// Whether it may take any angle. If not, its stamps are all that it may take.
    pub turns: bool,
    pub stamps: Vec<Stamp>,
    /// The drawing's rotation for each stamp.
    rotations: Vec<f64>,
    /// Its raster size.
    pub level: usize,
    /// Its factors in the loss of a collision, and in the energy that any collision has.
    pub heft: f32,
    pub bulk: f32,
}

/// Where parts may lie on one stock.
pub struct Room {
    /// A roll's right wall is at infinity.
    pub walls: Bounds,
    pub obstacles: Vec<Spot>,
}

pub struct Model<'a> {
    pub order: &'a Order<'a>,
    pub kernel: Kernel,
    variants: Vec<Option<Variant>>,
    pub rooms: Vec<Room>,
    /// For each item, how much it is worth to get it off the last sheet.
    pub worth: Vec<f64>,
    pub mates: Mates,
    /// Millimetres in one unit.
    pub unit: f64,
    pub half_gap: f32,
    /// How far a part may pass a wall.
    pub hair: f32,
    /// The finest raster cell.
    finest: f32,
}

/// What all bodies are built to.
struct Scale {
    unit: f64,
    half_gap: f64,
    spacing: f32,
}

impl<'a> Model<'a> {
    /// `None` if the clock runs out first.
    pub fn new(order: &'a Order<'a>, clock: &Clock) -> Option<Model<'a>> {
        let (problem, kernel) = (order.problem, Kernel::fastest());
        let weight = |item: usize| match order.fits_somewhere(item) {
            true if problem.items[item].quantity == crate::Quantity::Fill => 1,
            true => problem.items[item].required(),
            false => 0,
        };
        let used: Vec<(usize, usize)> =
            (0..order.parts.len()).map(|item| (item, weight(item))).filter(|e| e.1 > 0).collect();
        let count: usize = used.iter().map(|entry| entry.1).sum();
        let unit =
            (used.iter().map(|&(item, n)| order.parts[item].footprint * n as f64).sum::<f64>() / count as f64).sqrt();
        let thickness = |item: usize| {
            let perimeter: f64 = problem.items[item].shape.contours().map(Contour::length).sum();
            2.0 * order.parts[item].area / perimeter + problem.gap
        };
        let spacing = (weighted_median(&used, thickness)? / unit) as f32 * TUNING.probe_spacing;
        let scale = Scale { unit, half_gap: problem.gap / 2.0, spacing };
        let least_area =
            used.iter().map(|&(item, _)| problem.items[item].shape.outer.signed_area()).fold(f64::MAX, f64::min);

        let faces = |item: usize| match weight(item) {
            0 => Some([None, None]),
            _ => (!clock.is_over()).then(|| Variant::of_item(order, item, least_area, &scale)),
        };
        let mut variants =
            (0..order.parts.len()).into_par_iter().map(faces).collect::<Option<Vec<_>>>()?.into_flattened();
        clock.charge(variants.iter().flatten().map(|v| 150 * v.body.field.cells().len() as u64).sum());
        let wanted = |item: usize| variants[2 * item].as_ref().map_or(0.0, |variant| f64::from(variant.wanted_cell()));
        let widest = order.bounds.iter().map(|bounds| bounds.room.height() / unit).fold(0.0, f64::max);
        let largest = variants.iter().flatten().map(|variant| f64::from(variant.body.radius)).fold(0.0, f64::max);
        let finest = (weighted_median(&used, wanted)? / 4.0).max(widest.max(largest) / 1500.0) as f32;

        let rooms = (0..problem.stocks.len()).map(|stock| Room::new(order, stock, &scale, &mut variants)).collect();
        let worth =
            (0..order.parts.len()).map(|item| variants[2 * item].as_ref().map_or(0.0, Variant::worth)).collect();
        let (half_gap, hair) = ((scale.half_gap / unit) as f32, (HAIR / unit) as f32);
        variants.par_iter_mut().enumerate().take(2 * order.parts.len()).for_each(|(index, variant)| {
            if let Some(variant) = variant {
                variant.add_stamps(order, index, finest, &scale, kernel);
            }
        });
        Some(Model { order, kernel, variants, rooms, worth, mates: Mates::default(), unit, half_gap, hair, finest })
    }

    #[inline]
    pub fn variant(&self, body: u32) -> &Variant {
        self.variants[body as usize].as_ref().expect("a spot names a variant that exists")
    }

    /// The one or two faces of an item.
    pub fn faces(&self, item: usize) -> impl Iterator<Item = &Variant> + Clone {
        self.variants[2 * item..2 * item + 2].iter().flatten()
    }

    #[inline]
    pub fn placed(&self, spot: &Spot) -> Placed<'_> {
        Placed { body: &self.variant(spot.body).body, frame: spot.frame }
    }

    pub fn cell(&self, level: usize) -> f32 {
        self.finest * (1 << level) as f32
    }

    /// A right wall beyond the stock's obstacles, with room for all of the pool.
    pub fn endless_wall(&self, stock: usize, pool: &[usize]) -> f32 {
        let obstacles = self.rooms[stock].obstacles.iter().map(Spot::right).fold(0.0, f32::max);
        obstacles + (self.order.ample_length(stock, pool) / self.unit) as f32
    }

    /// A body in any frame.
    pub fn spot(&self, body: u32, frame: Frame) -> Spot {
        Spot { frame, extent: self.kernel.extent(&self.variant(body).body.hull, frame.cos, frame.sin), body }
    }

    /// The spot after a shift, and a turn by about `radians`.
    #[inline]
    pub fn moved(&self, spot: &Spot, [dx, dy, radians]: [f32; 3]) -> Spot {
        if radians == 0.0 {
            return spot.shifted(dx, dy);
        }
        let Frame { x, y, cos, sin } = spot.frame;
        let (cos, sin) = (cos - sin * radians, sin + cos * radians);
        let length = (cos * cos + sin * sin).sqrt();
        self.spot(spot.body, Frame { x: x + dx, y: y + dy, cos: cos / length, sin: sin / length })
    }

    /// A placement in millimetres as a spot.
    pub fn spot_of(&self, placed: &Placement) -> Spot {
        let body = (2 * placed.item + usize::from(placed.pose.mirror)) as u32;
        let pose = self.variant(body).from_drawing.inverse().then(&placed.pose);
        let frame = frame_of(pose.rotation, Point::new(pose.x, pose.y) / self.unit);
        self.allowed(body, frame).unwrap_or_else(|| self.spot(body, frame))
    }

    /// A body in a frame, unless its rotation rule forbids that.
    pub fn allowed(&self, body: u32, frame: Frame) -> Option<Spot> {
        let variant = self.variant(body);
        if variant.turns {
            return Some(self.spot(body, frame));
        }
        let stamp = &variant.stamps[variant.nearest_stamp(frame)];
        let off = frame.seen_from(stamp.spot.frame);
        (off.sin.abs() < 1e-3 && off.cos > 0.0).then(|| stamp.spot.at([frame.x, frame.y]))
    }

    /// A spot as a placement in millimetres, with listed angles exact and nothing left over the stock's walls.
    pub fn placement(&self, spot: &Spot, stock: usize) -> Placement {
        let (variant, Frame { x, y, cos, sin }) = (self.variant(spot.body), spot.frame);
        let rotation = match variant.turns {
            true => {
                (f64::from(sin).atan2(f64::from(cos)).to_degrees() + variant.from_drawing.rotation).rem_euclid(360.0)
            }
            false => variant.rotations[variant.nearest_stamp(spot.frame)],
        };
        let (x, y) = (f64::from(x) * self.unit, f64::from(y) * self.unit);
        let body_pose = Pose { mirror: false, rotation: rotation - variant.from_drawing.rotation, x, y };
        let pose = Pose { rotation, ..variant.from_drawing.then(&body_pose) };
        let (bbox, room) = (true_box(&self.order.problem.items[spot.item()], &pose), self.order.bounds[stock].room);
        let back = |low: f64, high: f64| high.min(0.0).max(low);
        let (low, high) = (room.min - bbox.min, room.max - bbox.max);
        Placement::new(spot.item(), Pose { x: pose.x + back(low.x, high.x), y: pose.y + back(low.y, high.y), ..pose })
    }
}

fn frame_of(degrees: f64, at: Point) -> Frame {
    let way = turn(degrees, false).apply(Point::new(1.0, 0.0));
    Frame { x: at.x as f32, y: at.y as f32, cos: way.x as f32, sin: way.y as f32 }
}

fn bounds_of(rect: Rect, unit: f64) -> Bounds {
    <[f64; 4]>::from(rect).map(|side| (side / unit) as f32)
}

/// The median of a measure over items that each count several times.
fn weighted_median(items: &[(usize, usize)], measure: impl Fn(usize) -> f64) -> Option<f64> {
    let mut values: Vec<(f64, usize)> = items.iter().map(|&(item, count)| (measure(item), count)).collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = items.iter().map(|entry| entry.1).sum::<usize>() as isize / 2;
    values.into_iter().find_map(|(value, count)| {
        below -= count as isize;
        (below < 0).then_some(value)
    })
}

/// The rings of a shape grown by `distance`, with as few vertices as `tolerance` allows.
fn grown_rings(shape: &Shape, distance: f64, tolerance: f64) -> Vec<Ring> {
    let sag = tolerance / 8.0;
    let mut rings = outline::buffered(shape, distance + outline::shortfall(shape, distance, sag), sag);
    for doublings in 0..12 {
        rings = rings.iter().map(|ring| outline::coarsen(ring, tolerance * f64::from(1 << doublings))).collect();
        if rings.iter().map(Vec::len).sum::<usize>() <= MOST_VERTICES {
            break;
        }
    }
    rings
}

impl Variant {
    fn new(rings: &[Ring], hull: &[Point], from_drawing: Pose, scale: &Scale, largest_cell: f64) -> Variant {
        let transform = from_drawing.transform();
        let to_body = |ring: &[Point]| {
            let mut ring: Ring = ring.iter().map(|&point| transform(point) / scale.unit).collect();
            if from_drawing.mirror {
                ring.reverse();
            }
            ring
        };
        let rings: Vec<Ring> = rings.iter().map(|ring| to_body(ring)).collect();
        let body = Body::new(&rings, &to_body(hull), scale.spacing, [2.0 * f64::from(TUNING.skin), largest_cell]);
        let (heft, bulk) = (body.size.powf(TUNING.size_power / 2.0), body.size.powf(1.5));
        Variant { body, from_drawing, turns: false, stamps: Vec::new(), rotations: Vec::new(), level: 0, heft, bulk }
    }

    fn of_item(order: &Order, index: usize, least_area: f64, scale: &Scale) -> [Option<Variant>; 2] {
        let (item, measures) = (&order.problem.items[index], &order.parts[index]);
        let shape = solid_shape(order.problem, item, least_area);
        let depth = shape.area() / shape.contours().map(Contour::length).sum::<f64>() + scale.half_gap;
        let tolerance = (f64::from(TUNING.coarseness) * depth).max(HAIR);
        let mut rings = grown_rings(&shape, scale.half_gap + item.allowance, tolerance);
        rings.retain(|ring| outline::ring_area(ring) > 0.0 || -outline::ring_area(ring) >= least_area);
        if rings.is_empty() {
            rings.push(shape.bbox().grown(scale.half_gap + item.allowance + HAIR).corners().to_vec());
        }
        let mut hull = outline::coarsen(&measures.hull, tolerance);
        if item.allowance > 0.0 {
            hull = grown_rings(&Contour::polygon(hull.clone()).into(), item.allowance, tolerance / 4.0)
                .pop()
                .unwrap_or(hull);
        }
        let center =
            geo::Centroid::centroid(&shape.to_polygon(tolerance)).map_or(shape.bbox().center(), |point| point.0.into());
        [false, true].map(|mirror| {
            let squared = turn(if mirror { -measures.squared } else { measures.squared }, mirror);
            (!mirror || item.mirror)
                .then(|| Variant::new(&rings, &hull, Pose::shift(-center).then(&squared), scale, 0.06))
        })
    }

    /// The raster cell that suits it: between its size and its thickness.
    fn wanted_cell(&self) -> f32 {
        (self.body.area.sqrt() * 2.0 * self.body.area / self.body.perimeter).sqrt() / TUNING.raster_cells
    }

    fn worth(&self) -> f64 {
        let Body { area, size, .. } = self.body;
        f64::from(area + TUNING.hollow_worth * (size * size - area)).powf(f64::from(TUNING.worth_power))
    }

    fn add_stamps(&mut self, order: &Order, body: usize, finest: f32, scale: &Scale, kernel: Kernel) {
        let (item, mirror) = (&order.problem.items[body / 2], body % 2 == 1);
        let fits = || order.fits[body / 2].iter().flatten();
        let slants = fits().flat_map(|fit| {
            [0.0, 180.0].map(|half| half + if mirror { -fit.pose.rotation } else { fit.pose.rotation })
        });
        // Newton steps would not find the one angle at which a part only just fits.
        let is_tight = fits().all(|fit| fit.spare < 8.0 * f64::from(TUNING.skin) * scale.unit);
        self.turns = item.rotation == Rotation::Free && !is_tight;
        self.rotations = match &item.rotation {
            Rotation::Listed(angles) => angles.clone(),
            Rotation::Free if is_tight => slants.collect(),
            Rotation::Free => {
                self.useful_angles().map(|angle| angle + self.from_drawing.rotation).chain(slants.take(2)).collect()
            }
        };
        self.rotations.iter_mut().for_each(|angle| *angle = angle.rem_euclid(360.0));
        self.level = ((self.wanted_cell() / finest).log2().round() as usize).min(LEVELS - 1);
        let stamp = |&rotation: &f64| {
            let frame = frame_of(rotation - self.from_drawing.rotation, Point::ZERO);
            let extent = if self.turns {
                kernel.extent(&self.body.hull, frame.cos, frame.sin)
            } else {
                let turned = Pose { rotation: rotation - self.from_drawing.rotation, ..Pose::default() };
                bounds_of(true_box(item, &Pose { rotation, ..self.from_drawing.then(&turned) }), scale.unit)
            };
            let (spot, pad) = (Spot { frame, extent, body: body as u32 }, (scale.half_gap / scale.unit) as f32);
            Stamp::new(kernel, &self.body, spot, pad, finest * (1 << self.level) as f32)
        };
        self.stamps = self.rotations.iter().map(stamp).collect();
    }

    /// An even spread of angles, and those that lay its longest edges along the stock's.
    fn useful_angles(&self) -> impl Iterator<Item = f64> + use<> {
        let mut edges = self.body.edges.clone();
        edges.sort_by(|a, b| b.length.total_cmp(&a.length));
        let headings = edges.into_iter().take(3).map(|edge| f64::from(edge.line[1].atan2(edge.line[0]).to_degrees()));
        let squared = headings.flat_map(|heading| [0.0, 90.0, 180.0, 270.0].map(|quarter| quarter - heading));
        squared.chain((0..48).map(|step| f64::from(step) * 7.5))
    }

    fn nearest_stamp(&self, frame: Frame) -> usize {
        let apart = |index: &usize| {
            let other = self.stamps[*index].spot.frame;
            (other.cos - frame.cos).abs() + (other.sin - frame.sin).abs()
        };
        (0..self.stamps.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(0)
    }
}

impl Room {
    /// The obstacles' bodies are added to `variants`.
    fn new(order: &Order, stock: usize, scale: &Scale, variants: &mut Vec<Option<Variant>>) -> Room {
        let (rules, half_gap) = (&order.problem.stocks[stock], scale.half_gap);
        let tolerance = f64::from(TUNING.coarseness) * scale.unit / 4.0;
        let zone = |zone: &Rect| grown_rings(&Contour::rectangle(zone.grown(HAIR)).into(), half_gap, tolerance);
        let mut obstacles: Vec<Vec<Ring>> = rules.keep_out.iter().map(zone).collect();
        if let StockForm::Irregular(shape) = &rules.form {
            // Bodies carry half the gap, so the stock's edge stands that much further out.
            let mut rings = outline::room(shape, half_gap - rules.margin.from_edge(), tolerance / 16.0);
            rings.iter_mut().for_each(|ring| ring.reverse());
            let around = shape.bbox().grown(2.0 * half_gap + scale.unit / 2.0).corners().to_vec();
            obstacles.push(rings.iter().map(|ring| outline::coarsen(ring, tolerance)).chain([around]).collect());
        }
        let mut add = |rings: Vec<Ring>| {
            let bbox = Rect::around(rings.iter().flatten().copied());
            let from_drawing = Pose::shift(-bbox.center());
            // However large it is, it weighs as a wall does.
            let variant = Variant::new(&rings, &bbox.corners(), from_drawing, scale, 0.03);
            variants.push(Some(Variant { heft: TUNING.wall_loss, bulk: 1.0, ..variant }));
            let extent = bounds_of(Rect { min: bbox.min - bbox.center(), max: bbox.max - bbox.center() }, scale.unit);
            Spot { frame: frame_of(0.0, bbox.center() / scale.unit), extent, body: variants.len() as u32 - 1 }
        };
        let obstacles = obstacles.into_iter().filter(|rings| !rings.is_empty()).map(&mut add).collect();
        Room { walls: bounds_of(order.bounds[stock].room, scale.unit), obstacles }
    }
}
