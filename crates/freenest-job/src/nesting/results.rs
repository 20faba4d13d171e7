//! What the verifier found of each curve of each copy, gathered by part.

use super::checked::CheckedSheet;
use super::state::PartType;
use crate::Units;
use crate::nest::{self, Made};
use freenest_drawing::Feature;
use freenest_gcode::FeatureResult;
use freenest_geometry::{Contour, MarkKind, Point, Pose};
use std::collections::{BTreeMap, HashMap};

/// A curve or a text of one copy of a part, and how much of it is made.
#[derive(Clone, Copy)]
pub(crate) struct CurveResult<'a> {
    /// Its part, among the nesting's.
    pub item: usize,
    /// Its place among the part's contours and then its marks.
    pub index: usize,
    pub feature: &'a Feature,
    /// As drawn. A text has none.
    pub curve: Option<&'a Contour>,
    pub pose: Pose,
    pub made: Made,
    /// Where something is missing, on the sheet as seen from its top.
    pub at: Point,
    /// How many pieces of stock are cut like its sheet.
    pub repeat: usize,
}

struct DrawnCurve<'a> {
    feature: &'a Feature,
    curve: Option<&'a Contour>,
    start: Point,
}

/// In the order in which the verifier counts them.
fn drawn_curves(part: &PartType) -> Vec<DrawnCurve<'_>> {
    let mut curves = Vec::new();
    for (curve, feature) in part.drawn.contours() {
        curves.push(DrawnCurve { feature, curve: Some(curve), start: curve.vertices[0].at });
    }
    for (mark, feature) in part.drawn.marks() {
        curves.push(match &mark.kind {
            MarkKind::Curve(curve) => DrawnCurve { feature, curve: Some(curve), start: curve.vertices[0].at },
            MarkKind::Text(text) => DrawnCurve { feature, curve: None, start: text.at },
        });
    }
    curves
}

impl<'a> CheckedSheet<'a> {
    /// The results of one face's program. `to_top` takes its places to the top face.
    pub fn results(&self, found: &[FeatureResult], to_top: Pose) -> Vec<CurveResult<'a>> {
        let mut curves = HashMap::new();
        let mut results = Vec::new();
        for result in found {
            // Register holes follow the parts.
            let Some(placed) = self.placements().get(result.part) else { continue };
            let of_part = curves.entry(placed.item).or_insert_with(|| drawn_curves(&self.nesting.parts[placed.item]));
            let DrawnCurve { feature, curve, start } = of_part[result.curve];
            let made = match result.made {
                freenest_gcode::Made::Yes => Made::Yes,
                freenest_gcode::Made::Partly => Made::Partly,
                _ => Made::No,
            };
            results.push(CurveResult {
                item: placed.item,
                index: result.curve,
                feature,
                curve,
                pose: placed.pose,
                made,
                at: result.at.map_or(placed.pose.apply(start), |at| to_top.apply(at)),
                repeat: self.sheet.arrangement.repeat,
            });
        }
        results
    }
}

/// The features of each part that has any result, by its index. Curves that are alike in work and result are one.
pub(crate) fn features<'a>(
    results: impl IntoIterator<Item = &'a CurveResult<'a>>,
    units: Units,
) -> BTreeMap<usize, Vec<nest::Feature>> {
    struct OverCopies<'a> {
        feature: &'a Feature,
        made: Made,
        lacking: usize,
    }
    let mut curves = BTreeMap::new();
    for result in results {
        let first = OverCopies { feature: result.feature, made: Made::Yes, lacking: 0 };
        let curve = curves.entry((result.item, result.index)).or_insert(first);
        if result.made != Made::Yes {
            curve.made = curve.made.max(result.made);
            curve.lacking += result.repeat;
        }
    }
    let mut parts: BTreeMap<usize, Vec<nest::Feature>> = BTreeMap::new();
    for ((item, _), OverCopies { feature, made, lacking }) in curves {
        let new = nest::Feature { made, lacking, ..nest::Feature::new(feature, units) };
        let features = parts.entry(item).or_default();
        match features.iter_mut().rfind(|old| old.is_same_work(&new) && old.made == made && old.lacking == lacking) {
            Some(old) => old.count += 1,
            None => features.push(new),
        }
    }
    parts
}

/// A feature of `found` of which more is missing than of the same work in `expected`.
pub(crate) fn less_made<'a>(found: &'a [nest::Feature], expected: &[nest::Feature]) -> Option<&'a nest::Feature> {
    let is_worse = |feature: &&nest::Feature| {
        let missing = |features: &[nest::Feature], least: Made| {
            let same = features.iter().filter(|other| other.is_same_work(feature) && other.made >= least);
            same.map(|other| other.count.saturating_mul(other.lacking)).fold(0, usize::saturating_add)
        };
        [Made::Partly, feature.made].into_iter().any(|least| missing(found, least) > missing(expected, least))
    };
    found.iter().filter(|feature| feature.made != Made::Yes).find(is_worse)
}
