//! Clearing a pocket in rings that are offset from its walls.

use super::{bore, descent, relief};
use crate::builder::Builder;
use crate::leads::StartPoint;
use crate::operations::CutSettings;
use crate::paths::offset::{tool_paths, waste_side, with_slight_corners_mitred};
use crate::paths::{center, clip};
use freenest_geometry::{Contour, EdgeIndex, Point, Segment, Shape, Solid};
use freenest_machine::MachiningError;
use freenest_machine::process::{Entry, HELIX_SHARE, Mill};
use freenest_machine::reach::inset_paths;
use freenest_machine::tool::MAX_PASSES;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::f64::consts::TAU;

/// How much farther than the ideal a ring may lie from the next and still count as meeting its cut, in mm.
const OVERLAP_TOLERANCE: f64 = 0.005;
/// How far from the wall a slug's first ring runs, in radii. The wall's own pass takes the rest.
const SLUG_INSET: f64 = 1.5;
/// How much nearer than its radius the tool may come to a wall, as it does on the wall's own path.
const WALL_TOLERANCE: f64 = 0.005;

/// The paths at each distance from a region's walls, the farthest first. Only corners on the part get relief: at
/// those of a run-out, it would notch the part's edge.
pub fn rings(
    mill: &Mill,
    region: &Shape,
    radius: f64,
    is_on_the_part: &dyn Fn(Point) -> bool,
) -> Result<Vec<Vec<Contour>>, MachiningError> {
    let mut along_walls = tool_paths(radius, |by| inset_paths(region, by));
    let walls: Vec<Contour> = region.contours().map(Contour::reversed).collect();
    relief::add(mill, &walls, radius, &mut along_walls, is_on_the_part);
    let along_walls: Vec<Contour> = along_walls.iter().map(|path| with_slight_corners_mitred(path, radius)).collect();
    if is_tight_bore(&along_walls, radius) {
        return Ok(vec![along_walls]);
    }
    rings_within(mill, region, radius, radius, along_walls)
}

fn is_tight_bore(paths: &[Contour], radius: f64) -> bool {
    matches!(paths, [only] if only.closed && bore::is_tight(only.bbox(), radius))
}

/// Those that clear the middle of a hole, if the cut round its wall would leave a slug.
pub fn slug_rings(mill: &Mill, hole: &Shape, radius: f64) -> Result<Option<Vec<Vec<Contour>>>, MachiningError> {
    if inset_paths(hole, 2.0 * radius).is_empty() {
        return Ok(None);
    }
    let inset = SLUG_INSET * radius;
    rings_within(mill, hole, radius, inset, inset_paths(hole, inset)).map(Some)
}

/// The rings from the middle out to `outermost`, which lies at `inset`.
fn rings_within(
    mill: &Mill,
    region: &Shape,
    radius: f64,
    mut inset: f64,
    outermost: Vec<Contour>,
) -> Result<Vec<Vec<Contour>>, MachiningError> {
    let stepover = 2.0 * radius * mill.stepover_percent / 100.0;
    let width = region.bbox().width().min(region.bbox().height());
    if width / 2.0 / stepover > f64::from(MAX_PASSES) {
        let message =
            format!("a pocket needs over {MAX_PASSES} rings, which is the limit; use a larger tool or `stepover`");
        return Err(MachiningError::refused(message, None));
    }
    let mut rings = vec![outermost];
    while inset < width && rings.last().is_some_and(|paths| !paths.is_empty()) {
        let next = inset_paths(region, inset + stepover);
        if stepover > radius {
            rings.push(cusp_paths(&inset_paths(region, inset + radius), &next, stepover - radius));
        }
        rings.push(next);
        inset += stepover;
    }
    rings.retain(|paths| !paths.is_empty());
    rings.reverse();
    Ok(rings)
}

/// Rings more than a radius apart leave cusps at corners. `between` runs along the edge of the outer ring's cut, and
/// the cusps lie where it is farther than `usual` from the `inner` ring.
fn cusp_paths(between: &[Contour], inner: &[Contour], usual: f64) -> Vec<Contour> {
    if inner.is_empty() {
        return between.to_vec();
    }
    let inner = EdgeIndex::new(inner);
    let step = usual.max(0.5);
    let is_far = |segment: &Segment| {
        let mut points = [segment.start, segment.point_at(0.5), segment.end].into_iter();
        segment.length() <= step && points.any(|point| !inner.passes_within(point, usual + OVERLAP_TOLERANCE))
    };
    between.iter().flat_map(|path| clip::keep_where(path, 0.99 * step, is_far)).collect()
}

/// Clears a pocket in a part one level at a time, from the middle to the walls.
pub fn clear(
    out: &mut Builder,
    part: usize,
    region: &Shape,
    rings: &[Vec<Contour>],
    settings: &CutSettings,
) -> Result<(), MachiningError> {
    let setup = out.setup;
    let walls = Solid::new(region);
    let radius = out.tool().radius;
    let is_inside = |path: &Segment| {
        walls.edge_within(path, radius - WALL_TOLERANCE).is_none() && setup.is_clear(path, radius, Some(part))
    };
    let paths = nearest_first(rings, out.at);
    let mut cleared = -settings.floor;
    out.waste_side = Some(waste_side(out.machine));
    out.retract();
    if matches!(rings, [only] if is_tight_bore(only, radius))
        && bore::helix(out, &paths[0], cleared, -settings.depth, settings.feed)?
    {
        return Ok(());
    }
    for z in descent::levels(out.tool(), -settings.floor, -settings.depth) {
        for segments in &paths {
            let link = Segment::line(out.at, segments[0].start);
            if out.z < 0.0 && is_inside(&link) {
                out.follow(&[link], settings.feed);
            } else {
                out.rapid_to(link.end)?;
                out.plunge(cleared);
            }
            if out.z > z {
                let ramp = ramp_at_start(out, segments, z, &is_inside);
                descent::ramp_down(out, &ramp, z, settings.feed);
            }
            out.follow(segments, settings.feed);
        }
        cleared = z;
    }
    Ok(())
}

/// The paths of each ring in turn, each from where the one before ends.
fn nearest_first(rings: &[Vec<Contour>], mut at: Point) -> Vec<Vec<Segment>> {
    let mut paths = Vec::new();
    for ring in rings {
        let boxed =
            |(index, path): (usize, &Contour)| GeomWithData::new(Rectangle::from_aabb(path.bbox().envelope()), index);
        let mut pending = RTree::bulk_load(ring.iter().enumerate().map(boxed).collect());
        while let Some(nearest) = nearest_path(ring, &pending, at) {
            pending.remove(&nearest);
            let segments = center::from_nearest(&ring[nearest.data], at);
            at = segments[segments.len() - 1].end;
            paths.push(segments);
        }
    }
    paths
}

/// The box of a path, and the path's index.
type PathBox = GeomWithData<Rectangle<[f64; 2]>, usize>;

fn nearest_path(paths: &[Contour], boxes: &RTree<PathBox>, at: Point) -> Option<PathBox> {
    let mut nearest = None;
    let mut least = f64::INFINITY;
    for (path_box, squared_distance) in boxes.nearest_neighbor_iter_with_distance_2(&at.into()) {
        if squared_distance.sqrt() >= least {
            break;
        }
        let distance = paths[path_box.data].distance_to(at);
        if distance < least {
            least = distance;
            nearest = Some(*path_box);
        }
    }
    nearest
}

/// A closed path from the start of `segments` on which to descend: a helix if that is asked for or they are short.
fn ramp_at_start(out: &Builder, segments: &[Segment], z: f64, is_inside: &dyn Fn(&Segment) -> bool) -> Vec<Segment> {
    let Some(slope) = out.tool().ramp_slope else { return Vec::new() };
    let radius = out.tool().radius;
    let is_short = segments.iter().map(Segment::length).sum::<f64>() < 2.0 * radius;
    if is_short || out.machine.process.mill().is_some_and(|mill| mill.entry == Entry::Helix) {
        for scale in [1.0, 0.6, 0.3] {
            for eighths in 0..8 {
                let heading = segments[0].tangent_at(0.0).rotated(TAU * f64::from(eighths) / 8.0);
                let start = StartPoint { at: segments[0].start, heading, outward: heading.left() };
                let helix = start.helix(HELIX_SHARE * radius * scale).ramp;
                if helix.iter().all(is_inside) {
                    return helix;
                }
            }
        }
    }
    // Round a short ring, the tool keeps its direction.
    if is_short && segments[0].start.distance(segments[segments.len() - 1].end) < 1e-6 {
        return segments.to_vec();
    }
    descent::zigzag(segments, out.z - z, slope)
}
