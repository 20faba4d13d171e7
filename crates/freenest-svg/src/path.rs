//! The geometry of a shape, as lines and arcs in millimetres.

use crate::SvgError;
use crate::arc::EndpointArc;
use crate::viewport::Viewport;
use freenest_drawing::PastLimit;
use freenest_drawing::curves::{self, Affine, Ellipse, Fitted, apply};
use freenest_drawing::limits::{Budget, SAMPLES, VERTICES};
use freenest_geometry::{Contour, Point, Segment};
use roxmltree::Node;
use std::f64::consts::{FRAC_PI_2, TAU};
use svgtypes::{PathParser, PathSegment, PointsParser};

/// Ends this near, in millimetres, are one point.
const SAME_POINT: f64 = 1e-6;

/// Converts shapes to contours, within the limits of a whole file.
pub(crate) struct Converter {
    vertices: Budget,
    samples: Budget,
}

/// The subpaths of one shape, as they are drawn.
struct PathBuilder<'a> {
    converter: &'a Converter,
    map: Affine,
    /// Whether a subpath that is left open is closed, as it is for a fill.
    closes_all: bool,
    done: Vec<Fitted>,
    segments: Vec<Segment>,
    /// Béziers that follow those, and are fitted together.
    cubics: Vec<[Point; 4]>,
    error: f64,
    /// In user units.
    start: Point,
    at: Point,
}

impl Default for Converter {
    fn default() -> Converter {
        Converter { vertices: Budget::new(VERTICES), samples: Budget::new(SAMPLES) }
    }
}

impl Converter {
    /// The subpaths of a basic shape or a path that have any length.
    pub fn subpaths(
        &self,
        node: Node,
        map: Affine,
        viewport: Viewport,
        closes_all: bool,
    ) -> Result<Vec<Fitted>, SvgError> {
        let mut path = PathBuilder {
            converter: self,
            map,
            closes_all,
            done: Vec::new(),
            segments: Vec::new(),
            cubics: Vec::new(),
            error: 0.0,
            start: Point::ZERO,
            at: Point::ZERO,
        };
        // One radius that is not given is the other.
        let radii = || {
            let x = viewport.length(node, "rx")?;
            let y = viewport.length(node, "ry")?;
            Ok::<_, SvgError>(Point::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
        };
        match node.tag_name().name() {
            "rect" => {
                path.rectangle(viewport.point(node, "x", "y")?, viewport.point(node, "width", "height")?, radii()?)?
            }
            "circle" => path.ellipse(viewport.point(node, "cx", "cy")?, viewport.point(node, "r", "r")?)?,
            "ellipse" => path.ellipse(viewport.point(node, "cx", "cy")?, radii()?)?,
            "line" => path.polyline([viewport.point(node, "x1", "y1")?, viewport.point(node, "x2", "y2")?], false)?,
            name @ ("polyline" | "polygon") => {
                let points = PointsParser::from(node.attribute("points").unwrap_or(""));
                path.polyline(points.map(|(x, y)| Point::new(x, y)), name == "polygon")?;
            }
            _ => path.path_data(node)?,
        }
        path.end(false)?;
        Ok(path.done)
    }
}

impl PathBuilder<'_> {
    fn rectangle(&mut self, corner: Point, size: Point, radii: Point) -> Result<(), PastLimit> {
        if size.x <= 0.0 || size.y <= 0.0 {
            return Ok(());
        }
        let is_round = radii.x > 0.0 && radii.y > 0.0;
        let radii =
            if is_round { Point::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0)) } else { Point::ZERO };
        let near = corner + radii;
        let far = corner + size - radii;
        self.move_to(Point::new(near.x, corner.y))?;
        let centers = [Point::new(far.x, near.y), far, Point::new(near.x, far.y), near];
        for (center, quarter) in centers.into_iter().zip([-1.0, 0.0, 1.0, 2.0]) {
            let frame = Affine::new(radii.x, 0.0, 0.0, radii.y, center.x, center.y);
            let start = quarter * FRAC_PI_2;
            self.line_to(apply(&frame, Point::from_angle(start)))?;
            if is_round {
                self.arc(Ellipse::new(frame, start, FRAC_PI_2), apply(&frame, Point::from_angle(start + FRAC_PI_2)))?;
            }
        }
        self.end(true)
    }

    fn ellipse(&mut self, center: Point, radii: Point) -> Result<(), PastLimit> {
        if radii.x <= 0.0 || radii.y <= 0.0 {
            return Ok(());
        }
        self.move_to(center + Point::new(radii.x, 0.0))?;
        self.arc(Ellipse::new(Affine::new(radii.x, 0.0, 0.0, radii.y, center.x, center.y), 0.0, TAU), self.start)?;
        self.end(true)
    }

    fn polyline(&mut self, points: impl IntoIterator<Item = Point>, is_closed: bool) -> Result<(), PastLimit> {
        for (index, point) in points.into_iter().enumerate() {
            if index == 0 { self.move_to(point)? } else { self.line_to(point)? }
        }
        self.end(is_closed)
    }

    /// A browser draws a path up to its first fault. That would be a wrong part, so here it is an error.
    fn path_data(&mut self, node: Node) -> Result<(), SvgError> {
        // The control points that a smooth curve reflects.
        let mut cubic_control = None;
        let mut quadratic_control = None;
        for step in PathParser::from(node.attribute("d").map(str::trim).filter(|data| *data != "none").unwrap_or("")) {
            let step = step.map_err(|_| SvgError::bad_value(node, "d"))?;
            let at = self.at;
            let origin = if step.is_abs() { Point::ZERO } else { at };
            let point = |x: f64, y: f64| origin + Point::new(x, y);
            let reflected = |control: Option<Point>| control.map_or(at, |control| at * 2.0 - control);
            let smooth_cubic = reflected(cubic_control.take());
            let smooth_quadratic = reflected(quadratic_control.take());
            match step {
                PathSegment::MoveTo { x, y, .. } => self.move_to(point(x, y))?,
                PathSegment::LineTo { x, y, .. } => self.line_to(point(x, y))?,
                PathSegment::HorizontalLineTo { x, .. } => self.line_to(Point::new(origin.x + x, at.y))?,
                PathSegment::VerticalLineTo { y, .. } => self.line_to(Point::new(at.x, origin.y + y))?,
                PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                    self.cubic_to(point(x1, y1), *cubic_control.insert(point(x2, y2)), point(x, y))?;
                }
                PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    self.cubic_to(smooth_cubic, *cubic_control.insert(point(x2, y2)), point(x, y))?;
                }
                PathSegment::Quadratic { x1, y1, x, y, .. } => {
                    self.quadratic_to(*quadratic_control.insert(point(x1, y1)), point(x, y))?;
                }
                PathSegment::SmoothQuadratic { x, y, .. } => {
                    self.quadratic_to(*quadratic_control.insert(smooth_quadratic), point(x, y))?;
                }
                PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                    let radii = Point::new(rx, ry);
                    let rotation = x_axis_rotation.to_radians();
                    self.arc_to(&EndpointArc { from: at, to: point(x, y), radii, rotation, large_arc, sweep })?;
                }
                PathSegment::ClosePath { .. } => {
                    self.end(true)?;
                    self.at = self.start;
                }
            }
        }
        Ok(())
    }

    fn move_to(&mut self, to: Point) -> Result<(), PastLimit> {
        self.end(false)?;
        self.start = to;
        self.at = to;
        Ok(())
    }

    fn line_to(&mut self, to: Point) -> Result<(), PastLimit> {
        self.fit_cubics()?;
        self.converter.vertices.spend(1)?;
        let line = Segment::line(apply(&self.map, self.at), apply(&self.map, to));
        curves::check_range([line.start, line.end])?;
        if line.length() > SAME_POINT {
            self.segments.push(line);
        }
        self.at = to;
        Ok(())
    }

    fn cubic_to(&mut self, first: Point, second: Point, to: Point) -> Result<(), PastLimit> {
        self.converter.vertices.spend(1)?;
        self.cubics.push([self.at, first, second, to]);
        self.at = to;
        Ok(())
    }

    fn quadratic_to(&mut self, control: Point, to: Point) -> Result<(), PastLimit> {
        self.cubic_to(self.at.lerp(control, 2.0 / 3.0), to.lerp(control, 2.0 / 3.0), to)
    }

    fn arc_to(&mut self, arc: &EndpointArc) -> Result<(), PastLimit> {
        curves::check_range([arc.from, arc.to, arc.radii].map(|at| apply(&self.map, at)))?;
        match arc.to_ellipse() {
            Some(ellipse) => self.arc(ellipse, arc.to),
            None => self.line_to(arc.to),
        }
    }

    fn arc(&mut self, arc: Ellipse, to: Point) -> Result<(), PastLimit> {
        self.fit_cubics()?;
        self.add(arc.mapped(&self.map, &self.converter.samples)?)?;
        self.at = to;
        Ok(())
    }

    fn fit_cubics(&mut self) -> Result<(), PastLimit> {
        let cubics = std::mem::take(&mut self.cubics);
        if cubics.is_empty() {
            Ok(())
        } else {
            self.add(curves::mapped_cubics(&cubics, &self.map, &self.converter.samples)?)
        }
    }

    fn add(&mut self, fitted: Fitted) -> Result<(), PastLimit> {
        self.converter.vertices.spend(fitted.contour.vertices.len())?;
        if fitted.contour.vertices.len() > 1 {
            self.segments.extend(fitted.contour.segments().filter(|segment| segment.length() > SAME_POINT));
        }
        self.error = self.error.max(fitted.error);
        Ok(())
    }

    fn end(&mut self, is_closed: bool) -> Result<(), PastLimit> {
        self.fit_cubics()?;
        if self.segments.is_empty() {
            return Ok(());
        }
        let is_closed = is_closed || self.closes_all;
        if is_closed {
            self.line_to(self.start)?;
        }
        let contour = Contour::from_segments(std::mem::take(&mut self.segments), is_closed);
        let error = std::mem::take(&mut self.error);
        if contour.vertices.len() > 1 {
            self.done.push(Fitted::new(contour, error));
        }
        Ok(())
    }
}
