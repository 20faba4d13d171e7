//! The entities of the `dxf` crate as geometry in the plane.

use super::normalise::Context;
use super::{Curve, Geometry, Insert, Item, text};
use crate::ImportError;
use dxf::Vector;
use dxf::entities::{self, Entity, EntityType};
use freenest_drawing::curves::{Affine, Ellipse, Spline, arc_path, sweep_between};
use freenest_geometry::{Contour, Point, Vertex};
use lyon_geom::Angle;
use lyon_geom::euclid::default::Vector3D;
use std::f64::consts::TAU;

/// A slope out of the XY plane below this shortens a metre by less than a micron.
const MAX_SLOPE: f64 = 1e-3;

/// The plane in which an entity's coordinates are given: its object coordinate system (OCS).
pub(super) struct Plane {
    /// To the XY plane, seen from above.
    pub frame: Affine,
    pub tilted: bool,
}

impl Plane {
    fn world(tilted: bool) -> Plane {
        Plane { frame: Affine::identity(), tilted }
    }

    /// DXF's "arbitrary axis algorithm".
    pub fn new(extrusion: &Vector, elevation: f64) -> Plane {
        let z = normal(extrusion);
        let near_pole = z.x.abs() < 1.0 / 64.0 && z.y.abs() < 1.0 / 64.0;
        let x =
            if near_pole { Vector3D::new(0.0, 1.0, 0.0) } else { Vector3D::new(0.0, 0.0, 1.0) }.cross(z).normalize();
        let y = z.cross(x);
        let frame = Affine::new(x.x, x.y, y.x, y.y, z.x * elevation, z.y * elevation);
        Plane { frame, tilted: z.x.hypot(z.y) > MAX_SLOPE }
    }
}

fn normal(extrusion: &Vector) -> Vector3D<f64> {
    let unit = Vector3D::new(extrusion.x, extrusion.y, extrusion.z).try_normalize();
    unit.filter(|unit| unit.length() > 0.5).unwrap_or(Vector3D::new(0.0, 0.0, 1.0))
}

pub(super) fn flat(point: &dxf::Point) -> Point {
    Point::new(point.x, point.y)
}

fn is_sloped(a: &dxf::Point, b: &dxf::Point) -> bool {
    (a.z - b.z).abs() > MAX_SLOPE * flat(a).distance(flat(b))
}

pub(super) fn item(entity: &Entity, context: &Context) -> Result<Item, ImportError> {
    let path = |contour| Geometry::Curve(Curve::Path(contour));
    let round = |center: &dxf::Point, radius: f64, start: f64, sweep: f64| {
        if radius < 0.0 {
            return Err(context.place.damaged(format!("a circle or arc has the negative radius {radius}")));
        }
        Ok(path(arc_path(flat(center), radius, start, sweep)))
    };
    let (geometry, plane) = match &entity.specific {
        EntityType::Line(line) => {
            (path(Contour::polyline([flat(&line.p1), flat(&line.p2)])), Plane::world(is_sloped(&line.p1, &line.p2)))
        }
        EntityType::Circle(circle) => {
            (round(&circle.center, circle.radius, 0.0, TAU)?, Plane::new(&circle.normal, circle.center.z))
        }
        EntityType::Arc(arc) => {
            let start = arc.start_angle.to_radians();
            let end = arc.end_angle.to_radians();
            (round(&arc.center, arc.radius, start, sweep_between(start, end))?, Plane::new(&arc.normal, arc.center.z))
        }
        EntityType::LwPolyline(polyline) => {
            let vertices = polyline.vertices.iter().map(|vertex| [vertex.x, vertex.y, vertex.bulge].into()).collect();
            let plane = Plane::new(&polyline.extrusion_direction, entity.common.elevation);
            (path(Contour { vertices, closed: polyline.is_closed() }), plane)
        }
        EntityType::Polyline(polyline) => old_polyline(polyline),
        EntityType::Ellipse(drawn) => ellipse(drawn),
        EntityType::Spline(drawn) => (spline(drawn), Plane::world(Plane::new(&drawn.normal, 0.0).tilted)),
        EntityType::Insert(drawn) => insert(drawn, context.inserted),
        EntityType::Text(drawn) => {
            (Geometry::Text(text::single_line(drawn, &context.content)), Plane::new(&drawn.normal, drawn.location.z))
        }
        EntityType::MText(drawn) => (Geometry::Text(text::paragraphs(drawn, &context.content)), Plane::world(false)),
        _ => return Err(context.place.damaged("this entity cannot be decoded")),
    };
    Ok(Item { geometry, frame: plane.frame, tilted: plane.tilted, properties: context.properties })
}

fn old_polyline(polyline: &entities::Polyline) -> (Geometry, Plane) {
    if polyline.is_3d_polygon_mesh() || polyline.is_polyface_mesh() {
        return (Geometry::Other("POLYLINE mesh".into()), Plane::world(false));
    }
    // A smoothed polyline also stores the frame that it was smoothed from, which is not drawn.
    let drawn: Vec<_> = polyline.vertices().filter(|vertex| !vertex.is_spline_frame_control_point()).collect();
    let vertices = drawn.iter().map(|vertex| Vertex { at: flat(&vertex.location), bulge: vertex.bulge }).collect();
    let plane = if polyline.is_3d_polyline() {
        Plane::world(drawn.windows(2).any(|pair| is_sloped(&pair[0].location, &pair[1].location)))
    } else {
        Plane::new(&polyline.normal, polyline.location.z)
    };
    (Geometry::Curve(Curve::Path(Contour { vertices, closed: polyline.is_closed() })), plane)
}

fn ellipse(drawn: &entities::Ellipse) -> (Geometry, Plane) {
    let major = Vector3D::new(drawn.major_axis.x, drawn.major_axis.y, drawn.major_axis.z);
    let minor = normal(&drawn.normal).cross(major) * drawn.minor_axis_ratio;
    let start = drawn.start_parameter;
    let end = drawn.end_parameter;
    let frame = Affine::new(major.x, major.y, minor.x, minor.y, drawn.center.x, drawn.center.y);
    let ellipse = Ellipse::new(frame, start, if start == end { TAU } else { sweep_between(start, end) });
    (Geometry::Curve(Curve::Ellipse(ellipse)), Plane::world(Plane::new(&drawn.normal, 0.0).tilted))
}

fn spline(drawn: &entities::Spline) -> Geometry {
    let points = |points: &[dxf::Point]| points.iter().map(flat).collect();
    let mut spline = Spline::of_degree(drawn.degree_of_curve.max(0) as usize);
    spline.closed = drawn.is_closed() || drawn.is_periodic();
    spline.knots.clone_from(&drawn.knot_values);
    spline.controls = points(&drawn.control_points);
    spline.weights.clone_from(&drawn.weight_values);
    spline.fit_points = points(&drawn.fit_points);
    spline.end_tangents = [flat(&drawn.start_tangent), flat(&drawn.end_tangent)];
    Geometry::Curve(Curve::Spline(Box::new(spline)))
}

fn insert(drawn: &entities::Insert, block: usize) -> (Geometry, Plane) {
    // An array with no spacing is the same copy over and over.
    let count = |count: i16, spacing: f64| if spacing == 0.0 { 1 } else { count.max(1) as u16 };
    // CAD programs read a scale of 0 as unset.
    let scale = |factor: f64| if factor == 0.0 { 1.0 } else { factor };
    let insert = Insert {
        block,
        scale: Point::new(scale(drawn.x_scale_factor), scale(drawn.y_scale_factor)),
        columns: count(drawn.column_count, drawn.column_spacing),
        rows: count(drawn.row_count, drawn.row_spacing),
        spacing: Point::new(drawn.column_spacing, drawn.row_spacing),
    };
    let plane = Plane::new(&drawn.extrusion_direction, drawn.location.z);
    let position = Affine::translation(drawn.location.x, drawn.location.y);
    let frame = Affine::rotation(Angle::degrees(drawn.rotation)).then(&position).then(&plane.frame);
    (Geometry::Insert(insert), Plane { frame, ..plane })
}
