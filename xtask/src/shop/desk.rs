//! A desk drawn as a furniture maker would send it: all parts on one sheet, and the work in the layers' names.

use freenest_dxf::{ExportOptions, Units, export};
use freenest_geometry::{Contour, Mark, MarkKind, Point, Pose, Rect, Style, Vertex};

const SHEET: &str = "0_SHEET";
const OUTSIDE: &str = "TOP-CUT-OUTSIDE_18.000MM";
const INSIDE: &str = "TOP-CUT-INSIDE_18.000MM";
const HOUSING: &str = "TOP-POCKET-INSIDE_9.000MM";
const TRAY: &str = "TOP-POCKET-INSIDE_4.000MM";
const DOWEL: &str = "TOP-HOLE-8MM-DIAM_12.000MM";
const BACK: &str = "BOTTOM-POCKET-INSIDE_6.000MM";
/// The bulge of a quarter circle.
const QUARTER: f64 = std::f64::consts::SQRT_2 - 1.0;

pub fn drawing() -> Vec<u8> {
    let mut marks = vec![on(SHEET, rectangle(0.0, 0.0, 2440.0, 1220.0))];
    let mut place = |part: Vec<Mark>, x: f64, y: f64| {
        marks.extend(part.into_iter().map(|mark| match mark.kind {
            MarkKind::Curve(curve) => on(&mark.style.layer, curve.placed(&Pose::shift(Point::new(x, y)))),
            MarkKind::Text(_) => mark,
        }));
    };
    place(top(), 30.0, 30.0);
    place(side(), 1270.0, 30.0);
    place(side(), 1860.0, 30.0);
    place(rail(), 30.0, 680.0);
    place(rail(), 30.0, 860.0);
    export(&[], &marks, &ExportOptions { units: Units::Mm, r12: false })
}

/// Drawn from below, with a pen tray in its other face.
fn top() -> Vec<Mark> {
    let mut marks = vec![
        on(OUTSIDE, rounded(1200.0, 600.0, 40.0)),
        on(INSIDE, Contour::circle(Point::new(1000.0, 510.0), 30.0)),
        on(BACK, rounded(300.0, 60.0, 20.0).placed(&Pose::shift(Point::new(450.0, 490.0)))),
    ];
    for x in [60.0, 1140.0] {
        marks.push(on(HOUSING, rectangle(x - 9.0, 200.0, x + 9.0, 400.0)));
        marks.extend([100.0, 150.0, 450.0, 500.0].map(|y| on(DOWEL, Contour::circle(Point::new(x, y), 4.0))));
    }
    marks
}

fn side() -> Vec<Mark> {
    let corners = [[0.0, 0.0], [90.0, 0.0], [460.0, 0.0], [550.0, 0.0], [510.0, 712.0], [40.0, 712.0]];
    let mut outline = Contour::polygon(corners.map(Point::from));
    outline.vertices[1].bulge = -0.4;
    let window = rounded(230.0, 260.0, 50.0).placed(&Pose::shift(Point::new(160.0, 200.0)));
    let housings = [100.0, 432.0].map(|x| on(HOUSING, rectangle(x, 540.0, x + 18.0, 680.0)));
    [on(OUTSIDE, outline), on(INSIDE, window)].into_iter().chain(housings).collect()
}

fn rail() -> Vec<Mark> {
    let dowels = [40.0, 1040.0].map(|x| on(DOWEL, Contour::circle(Point::new(x, 70.0), 4.0)));
    let plate = rounded(120.0, 50.0, 10.0).placed(&Pose::shift(Point::new(480.0, 45.0)));
    [on(OUTSIDE, rectangle(0.0, 0.0, 1080.0, 140.0)), on(TRAY, plate)].into_iter().chain(dowels).collect()
}

fn on(layer: &str, curve: Contour) -> Mark {
    Mark { kind: MarkKind::Curve(curve), style: Style { layer: layer.into(), color: 7 } }
}

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Contour {
    Contour::rectangle(Rect::new(x0, y0, x1, y1))
}

fn rounded(width: f64, height: f64, radius: f64) -> Contour {
    let right = width - radius;
    let top = height - radius;
    let vertices = [
        [radius, 0.0, 0.0],
        [right, 0.0, QUARTER],
        [width, radius, 0.0],
        [width, top, QUARTER],
        [right, height, 0.0],
        [radius, height, QUARTER],
        [0.0, top, 0.0],
        [0.0, radius, QUARTER],
    ];
    Contour { vertices: vertices.map(Vertex::from).to_vec(), closed: true }
}
