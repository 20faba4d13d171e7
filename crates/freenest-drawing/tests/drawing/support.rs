use freenest_drawing::{Depth, Drawing, Face, Feature, Kind, Pen, Settings, Sketch};
use freenest_geometry::{Contour, Point, Rect};

pub type Curve = (&'static str, Contour);

pub fn rect(layer: &'static str, [x0, y0, x1, y1]: [f64; 4]) -> Curve {
    (layer, Contour::rectangle(Rect::new(x0, y0, x1, y1)))
}

pub fn circle(layer: &'static str, x: f64, y: f64, diameter: f64) -> Curve {
    (layer, Contour::circle(Point::new(x, y), diameter / 2.0))
}

pub fn path(layer: &'static str, points: &[[f64; 2]]) -> Curve {
    (layer, Contour::polyline(points.iter().copied().map(Point::from)))
}

pub fn polygon(layer: &'static str, points: &[[f64; 2]]) -> Curve {
    (layer, Contour::polygon(points.iter().copied().map(Point::from)))
}

pub fn plate() -> Curve {
    rect("0", [0.0, 0.0, 300.0, 200.0])
}

pub fn on_stock(thickness: f64) -> Settings {
    let mut settings = Settings::default();
    settings.thickness = Some(thickness);
    settings
}

pub fn sketch(curves: impl IntoIterator<Item = Curve>) -> Sketch {
    let mut sketch = Sketch::default();
    for (layer, contour) in curves {
        sketch.draw(Pen::on(layer), contour);
    }
    sketch
}

/// On 18 mm stock.
pub fn read(curves: impl IntoIterator<Item = Curve>) -> Drawing {
    sketch(curves).read(&on_stock(18.0)).unwrap()
}

pub fn feature<'a>(drawing: &'a Drawing, layer: &str) -> &'a Feature {
    let mut all = drawing.parts.iter().flat_map(|part| part.distinct());
    all.find(|feature| feature.pen.style.layer == layer).unwrap_or_else(|| panic!("{layer} is on no part"))
}

pub fn reading(drawing: &Drawing, layer: &str) -> (Kind, Depth, Face) {
    let found = feature(drawing, layer);
    (found.kind, found.depth, found.face)
}

pub fn areas(drawing: &Drawing) -> Vec<f64> {
    drawing.parts.iter().map(|part| part.geometry().shape.area().round()).collect()
}

pub fn doubts(drawing: &Drawing) -> Vec<&'static str> {
    drawing.remarks.iter().filter(|remark| remark.is_doubt).map(|remark| remark.warning.code).collect()
}
