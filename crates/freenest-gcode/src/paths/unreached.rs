//! Tells where a tool cannot reach what was drawn.

use crate::PartWarning;
use freenest_geometry::{Contour, Point, Shape};
use freenest_machine::process::Process;
use freenest_machine::reach::{self, Remainder};
use freenest_machine::rules::Circle;
use freenest_machine::wording::length;

/// How closely the width of a hole is found, in mm.
const WIDTH_TOLERANCE: f64 = 0.01;

/// A place that a tool cannot reach.
#[derive(Clone, Copy)]
pub struct Unreached {
    at: Point,
    tool_width: f64,
    extent: Extent,
}

#[derive(Clone, Copy)]
enum Extent {
    CornerRadius,
    /// A slot, a notch or a neck.
    Detail,
    /// All of a hole or a pocket, which is this wide.
    Whole {
        width: f64,
    },
}

/// What a tool on `paths` leaves of a `wall` that has the material on its left.
pub fn along(process: &Process, wall: &Contour, paths: &[Contour], radius: f64) -> Vec<Unreached> {
    if paths.is_empty() {
        return vec![whole(&wall.clone().into(), radius)];
    }
    worst_first(reach::remainders(process, std::slice::from_ref(wall), paths, radius, &|_| true), radius)
}

/// The same for the walls of a pocket, among the points that matter.
pub fn in_pocket(
    process: &Process,
    region: &Shape,
    paths: &[Contour],
    radius: f64,
    matters: &dyn Fn(Point) -> bool,
) -> Vec<Unreached> {
    if paths.is_empty() {
        return vec![whole(region, radius)];
    }
    let walls: Vec<Contour> = region.contours().map(Contour::reversed).collect();
    worst_first(reach::remainders(process, &walls, paths, radius, matters), radius)
}

fn worst_first(mut remainders: Vec<Remainder>, radius: f64) -> Vec<Unreached> {
    remainders.sort_by(|a, b| b.thickness.total_cmp(&a.thickness));
    let unreached = |Remainder { at, is_corner, .. }| {
        let extent = if is_corner { Extent::CornerRadius } else { Extent::Detail };
        Unreached { at, tool_width: 2.0 * radius, extent }
    };
    remainders.into_iter().map(unreached).collect()
}

fn whole(region: &Shape, radius: f64) -> Unreached {
    let tool_width = 2.0 * radius;
    Unreached { at: region.bbox().center(), tool_width, extent: Extent::Whole { width: width(region, tool_width) } }
}

/// That of the widest tool that enters a region, which is narrower than `too_wide`.
fn width(region: &Shape, mut too_wide: f64) -> f64 {
    if let Some(circle) = Circle::of(&region.outer).filter(|_| region.holes.is_empty()) {
        return 2.0 * circle.radius;
    }
    let mut fits = 0.0;
    while too_wide - fits > WIDTH_TOLERANCE {
        let middle = f64::midpoint(fits, too_wide);
        if reach::inset_paths(region, middle / 2.0).is_empty() {
            too_wide = middle;
        } else {
            fits = middle;
        }
    }
    fits
}

pub fn warning(process: &Process, place: &Unreached, inch: bool) -> PartWarning {
    let tool = length(place.tool_width, inch);
    let message = match (place.extent, process) {
        (Extent::CornerRadius, Process::Mill(_)) => format!("the {tool} cutter leaves its radius in inside corners"),
        (Extent::CornerRadius, Process::Beam(_)) => {
            format!("the {tool} kerf leaves its radius in sharp inside corners")
        }
        (Extent::Detail, Process::Mill(_)) => {
            format!("a slot or notch is not cut, as it is narrower than the {tool} cutter; use a smaller one")
        }
        (Extent::Detail, Process::Beam(_)) => {
            format!("a slot or notch is not cut, as it is narrower than the {tool} kerf; redraw it wider")
        }
        (Extent::Whole { width }, Process::Mill(_)) => {
            // Sizes are rounded down to those of real tools: twentieths of a millimetre, or thousandths of an inch.
            let step = if inch { 0.0254 } else { 0.05 };
            let fitting = length(((width + 1.5 * WIDTH_TOLERANCE) / step).floor().max(1.0) * step, inch);
            format!(
                "a hole or pocket is not cut, as it is narrower than the {tool} cutter; it needs an end mill of \
                 {fitting} or less, with flutes as long as it is deep"
            )
        }
        (Extent::Whole { .. }, Process::Beam(_)) => {
            format!("a hole is not cut, as it is narrower than the {tool} kerf; redraw it larger, or drill it")
        }
    };
    let code = if matches!(place.extent, Extent::CornerRadius) { "corner-radius" } else { "unreachable" };
    PartWarning::new(code, message, place.at)
}
