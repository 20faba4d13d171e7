//! What is drawn on a part, in the colours of its features.

use super::canvas::{Canvas, contours};
use super::colours;
use crate::wording::number;
use freenest_drawing::{Face, Feature, FeaturedPart, Kind};
use freenest_geometry::{Contour, MarkKind};

/// The length of a dash, in pixels.
const DASH: f64 = 4.0;

/// The curves of one feature, and how they are drawn.
pub(crate) struct FeatureDrawing<'a> {
    pub curves: Vec<&'a Contour>,
    pub colour: String,
    /// Whether it is an area that is cleared from the top.
    pub is_filled: bool,
    /// Whether it is not machined from the top.
    pub is_dashed: bool,
}

impl<'a> FeatureDrawing<'a> {
    pub fn of(part: &'a FeaturedPart, feature: &Feature) -> FeatureDrawing<'a> {
        let mut curves = Vec::new();
        for (mark, of_mark) in part.marks() {
            if let MarkKind::Curve(curve) = &mark.kind
                && std::ptr::eq(of_mark, feature)
            {
                curves.push(curve);
            }
        }
        let is_dashed = feature.face == Face::Back || matches!(feature.kind, Kind::Reference | Kind::Ignored);
        let is_area = matches!(feature.kind, Kind::Pocket | Kind::Bore) && curves.iter().all(|curve| curve.closed);
        let colour = colours::of_feature(feature.kind, feature.face, feature.depth.blind());
        FeatureDrawing { curves, colour, is_filled: is_area && !is_dashed, is_dashed }
    }
}

/// The deepest features are drawn last.
pub(crate) fn draw(canvas: &mut Canvas, part: &FeaturedPart, pixel: f64, place: &dyn Fn(&Contour) -> Contour) {
    let mut features: Vec<&Feature> = part.distinct().iter().collect();
    features.sort_by(|a, b| a.depth.blind().unwrap_or(0.0).total_cmp(&b.depth.blind().unwrap_or(0.0)));
    for feature in features {
        let FeatureDrawing { curves, colour, is_filled, is_dashed } = FeatureDrawing::of(part, feature);
        let curves: Vec<Contour> = curves.into_iter().map(place).collect();
        let fill = if is_filled { colour.as_str() } else { "none" };
        let dashes =
            if is_dashed { format!(" stroke-dasharray=\"{}\"", number(DASH * pixel, 4)) } else { String::new() };
        canvas.path("mark", &format!("fill=\"{fill}\" stroke=\"{colour}\"{dashes}"), &contours(&curves));
    }
}
