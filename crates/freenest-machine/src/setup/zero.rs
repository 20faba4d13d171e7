//! Where the work zero lies on a sheet.

use super::Sheet;
use crate::Machine;
use crate::settings::Origin;
use crate::wording::figure;
use freenest_geometry::{Contour, Point, Pose, Rect, Segment};

/// A corner that an operator can find turns by at least this many radians, between edges at least this long.
const MIN_CORNER_TURN: f64 = 0.7;
const MIN_CORNER_EDGE: f64 = 5.0;

pub struct WorkZero {
    /// From the sheet's coordinates to the program's.
    pub pose: Pose,
    /// Where it is, for the operator.
    pub description: String,
    /// Where the machine can go, in the program's coordinates.
    pub travel: Option<Rect>,
}

impl WorkZero {
    pub(super) fn new(machine: &Machine, sheet: &Sheet) -> WorkZero {
        let Origin { is_right, is_upper, swap_axes, .. } = machine.origin;
        let turn = Pose { rotation: if swap_axes { 90.0 } else { 0.0 }, ..Pose::default() };
        let outline = sheet.stock.outer.placed(&turn);
        let bbox = outline.bbox();
        let mut corner =
            Point::new(if is_right { bbox.max.x } else { bbox.min.x }, if is_upper { bbox.max.y } else { bbox.min.y });
        let mut zero = if sheet.is_first_release { corner } else { nearest_sharp_corner(&outline, corner) };
        let description = describe(machine, zero - corner, sheet.inch);
        // The sheet's own zero stands where nothing moves it, as a library's caller may have drawn the stock anywhere.
        if !swap_axes && !is_right && !is_upper && zero == corner {
            zero = Point::ZERO;
            corner = Point::ZERO;
        }
        let travel = machine.motion.travel.map(|reach| {
            let inward =
                Point::new(if is_right { -reach.x } else { reach.x }, if is_upper { -reach.y } else { reach.y });
            Rect::around([corner - zero, corner - zero + inward])
        });
        WorkZero { pose: turn.then(&Pose::shift(-zero)), description, travel }
    }

    /// From the program's coordinates to the sheet's.
    pub fn on_sheet(&self, at: Point) -> Point {
        self.pose.inverse().apply(at)
    }
}

/// `offset` is from the corner of the stock's box.
fn describe(machine: &Machine, offset: Point, inch: bool) -> String {
    let Origin { is_right, is_upper, swap_axes, is_on_bed } = machine.origin;
    let corner = format!("{} {}", if is_upper { "upper" } else { "lower" }, if is_right { "right" } else { "left" });
    let mut words = format!("X0 Y0 at the {corner} corner of the sheet");
    if offset.length() > 1e-3 {
        let [x, y] = [offset.x, offset.y].map(|mm| figure(mm.abs(), inch));
        words = format!("X0 Y0 on the tip of the stock nearest its {corner} ({x} across and {y} along from there)");
    }
    if swap_axes {
        words += ", the stock turned a quarter anticlockwise from its picture";
    }
    if machine.process.moves_z() {
        words += if is_on_bed { ", Z0 on the bed" } else { ", Z0 on top of the stock" };
    }
    words
}

/// The sharp outer corner of `outline` that is nearest to `wanted`. A round blank has none, and is found by its tangents.
fn nearest_sharp_corner(outline: &Contour, wanted: Point) -> Point {
    if outline.distance_to(wanted) <= 0.01 {
        return wanted;
    }
    let is_sharp = |(before, after): &(Segment, Segment)| {
        before.tangent_at(1.0).angle_to(after.tangent_at(0.0)) >= MIN_CORNER_TURN
            && before.length().min(after.length()) >= MIN_CORNER_EDGE
    };
    let joints = outline.segments().zip(outline.segments().cycle().skip(1));
    let corners = joints.filter(is_sharp).map(|(before, _)| before.end);
    corners.min_by(|a, b| a.distance(wanted).total_cmp(&b.distance(wanted))).unwrap_or(wanted)
}
