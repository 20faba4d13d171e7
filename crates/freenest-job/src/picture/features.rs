//! What is drawn on a part, in the colours of its features.

use super::canvas::{Canvas, contours};
use super::colours;
use crate::wording::number;
use freenest_drawing::{Face, Feature, FeaturedPart, Kind};
use freenest_geometry::{Contour, MarkKind};

/// The length of a dash, in pixels.
const DASH: f64 = 4.0;

/// Areas that are cleared from the top are filled. What is not machined from the top is dashed.
pub(crate) fn draw(canvas: &mut Canvas, part: &FeaturedPart, pixel: f64, place: &dyn Fn(&Contour) -> Contour) {
    let mut features: Vec<&Feature> = part.distinct().iter().collect();
    features.sort_by(|a, b| a.depth.blind().unwrap_or(0.0).total_cmp(&b.depth.blind().unwrap_or(0.0)));
    for feature in features {
        let own = part.marks().filter(|(_, of_mark)| std::ptr::eq(*of_mark, feature));
        let curves =
            own.filter_map(|(mark, _)| if let MarkKind::Curve(curve) = &mark.kind { Some(curve) } else { None });
        let curves: Vec<Contour> = curves.map(place).collect();
        let colour = colours::of_feature(feature.kind, feature.face, feature.depth.blind());
        let is_undone = feature.face == Face::Back || matches!(feature.kind, Kind::Reference | Kind::Ignored);
        let is_area = matches!(feature.kind, Kind::Pocket | Kind::Bore) && curves.iter().all(|curve| curve.closed);
        let fill = if is_area && !is_undone { colour.as_str() } else { "none" };
        let dashes =
            if is_undone { format!(" stroke-dasharray=\"{}\"", number(DASH * pixel, 4)) } else { String::new() };
        canvas.path("mark", &format!("fill=\"{fill}\" stroke=\"{colour}\"{dashes}"), &contours(&curves));
    }
}
