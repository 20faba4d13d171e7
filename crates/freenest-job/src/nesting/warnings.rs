//! The warnings of one sheet: what the verifier finds missing, with the planner's reason, and all the rest.

use super::checked::CheckedSheet;
use super::results::CurveResult;
use crate::Notice;
use crate::nest::{self, Made};
use crate::notice::{NOT_MACHINED, OTHER_HAND, UNREACHABLE};
use freenest_gcode::PartWarning;
use freenest_geometry::Point;
use std::collections::{BTreeMap, HashMap};

/// The code of a missing feature for which the planner gives no reason.
const NOT_MADE: &str = "not-made";
/// The codes of the planner's reasons why a feature is not made in full.
const REASONS: [&str; 4] = [NOT_MACHINED, "spotted", "mark-stopped", UNREACHABLE];

/// The curves on one layer of one part that miss the same work.
struct Missing {
    item: usize,
    feature: nest::Feature,
    at: Point,
}

impl CheckedSheet<'_> {
    /// A planner's warning that explains a missing feature becomes part of that feature's warning.
    pub fn warnings(&self, results: &[CurveResult], planned: &[PartWarning]) -> Vec<Notice> {
        let mut notices = Vec::new();
        let mut is_reason = vec![false; planned.len()];
        for missing in self.missing(results) {
            let mut reasons = Vec::new();
            for (index, warning) in planned.iter().enumerate() {
                if self.explains(warning, &missing) {
                    is_reason[index] = true;
                    reasons.push(warning);
                }
            }
            notices.push(self.not_made_warning(&missing, &reasons));
        }

        let mut indexes = HashMap::new();
        for (warning, _) in planned.iter().zip(is_reason).filter(|(_, is_reason)| !is_reason) {
            let notice = self.planner_warning(warning);
            let index = *indexes.entry(notice.message.clone()).or_insert(notices.len());
            match notices.get_mut(index) {
                // Both faces' programs give those about the machine.
                Some(_) if notice.at.is_none() => {}
                Some(first) => first.count = Some(first.places() + notice.places()),
                None => notices.push(notice),
            }
        }
        notices.into_iter().map(|notice| notice.on_sheet(self.number)).collect()
    }

    /// A warning for each handed part that has mirrored copies here.
    pub fn mirror_warnings(&self) -> Vec<Notice> {
        let mut copies: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for placed in self.placements() {
            let part = self.part(placed);
            if placed.pose.mirror && !part.face_down && part.is_handed() {
                copies.entry(placed.item).or_default().push(placed);
            }
        }
        let mut notices = Vec::new();
        for copies in copies.into_values() {
            let part = self.part(copies[0]);
            let notice = if self.is_other_hand(copies[0]) {
                let message = "mirrored copies are the other hand of the part as drawn, as their one-sided work cannot be \
                               cut from the back; remove `mirror = true` unless either hand will do";
                Notice::doubt(OTHER_HAND, message)
            } else {
                Notice::new("back-up", "mirrored copies lie back face up, so their work is cut from the other face")
            };
            let at = self.nesting.units.point(copies[0].pose.apply(part.shape().bbox().center()));
            let notice = Notice { at: Some(at), ..notice.about(&part.name, None) };
            notices.push(notice.in_places(copies.len()).on_sheet(self.number));
        }
        notices
    }

    fn missing(&self, results: &[CurveResult]) -> Vec<Missing> {
        let mut parts: BTreeMap<usize, Vec<Missing>> = BTreeMap::new();
        for result in results.iter().filter(|result| result.made != Made::Yes) {
            let feature = nest::Feature { made: result.made, ..nest::Feature::new(result.feature, self.nesting.units) };
            let known = parts.entry(result.item).or_default();
            match known.iter_mut().find(|old| old.feature.is_same_work(&feature) && old.feature.made == feature.made) {
                Some(old) => old.feature.count += 1,
                None => known.push(Missing { item: result.item, feature, at: result.at }),
            }
        }
        parts.into_values().flatten().collect()
    }

    fn item_of(&self, warning: &PartWarning) -> Option<usize> {
        Some(self.placements().get(warning.part?)?.item)
    }

    fn explains(&self, warning: &PartWarning, missing: &Missing) -> bool {
        let is_on_its_layer =
            warning.layer.as_deref().is_none_or(|layer| crate::wording::sanitize(layer) == missing.feature.layer);
        REASONS.contains(&warning.warning.code) && self.item_of(warning) == Some(missing.item) && is_on_its_layer
    }

    fn not_made_warning(&self, missing: &Missing, reasons: &[&PartWarning]) -> Notice {
        let Missing { item, feature, at } = missing;
        let units = self.nesting.units;
        let mut message = format!("{}: {}", feature.result_in_words(), feature.in_words(units));
        let mut texts: Vec<&str> = Vec::new();
        for reason in reasons {
            if !texts.contains(&reason.warning.message.as_str()) {
                texts.push(&reason.warning.message);
                message += &format!("; {}", reason.warning.message);
            }
        }
        let code = reasons.first().map_or(NOT_MADE, |reason| reason.warning.code);
        let notice = Notice { not_made: true, at: Some(units.point(*at)), ..Notice::doubt(code, message) };
        notice.about(&self.nesting.parts[*item].name, Some(&feature.layer)).in_places(feature.count)
    }

    fn planner_warning(&self, warning: &PartWarning) -> Notice {
        let doubt = [NOT_MACHINED, UNREACHABLE].contains(&warning.warning.code);
        let notice = Notice { doubt, ..Notice::from_warning(&warning.warning, self.nesting.units) };
        match self.item_of(warning) {
            Some(item) => notice.about(&self.nesting.parts[item].name, warning.layer.as_deref()),
            None => notice,
        }
        .in_places(warning.count)
    }
}
