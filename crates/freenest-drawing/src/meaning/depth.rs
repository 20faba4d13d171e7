//! Which number of a name is its depth, and in what unit.

use super::name::{Measure, Number, ParsedName};
use super::vocabulary::Sense;
use crate::rule::Dimension;
use crate::unit::Unit;
use std::ops::RangeInclusive;

/// The depths that sheet goods are cut to, in mm.
const LIKELY_DEPTHS: RangeInclusive<f64> = 0.3..=105.0;
/// How closely a number must match a circle to be its diameter, in mm.
const SAME_SIZE: f64 = 0.06;
/// After `cut` or `hole`, a whole number up to this is a sequence number.
const MAX_SEQUENCE_NUMBER: f64 = 3.0;

/// A depth that a name or a rule states.
#[derive(Clone, Debug)]
pub(super) struct StatedDepth {
    pub mm: f64,
    /// Whether a word such as `rule_depth` marks it.
    pub is_marked: bool,
    pub doubt: Option<String>,
}

/// The units in which a bare number may be meant.
#[derive(Clone, Copy)]
pub(super) struct DepthUnits {
    pub drawing: Unit,
    pub job: Unit,
}

impl DepthUnits {
    /// A bare number is in the drawing's units, unless it makes sense only in the job's.
    pub fn depth(self, dimension: Dimension) -> StatedDepth {
        let [drawing, job] = [self.drawing, self.job].map(|unit| dimension.unit.unwrap_or(unit.of_depths()));
        let is_likely = |unit: Unit| LIKELY_DEPTHS.contains(&(dimension.value * unit.mm()));
        let unit = if is_likely(job) && !is_likely(drawing) { job } else { drawing };
        let doubt = (drawing != job && is_likely(drawing) && is_likely(job)).then(|| {
            format!(
                "its depth of {} is read in the drawing's unit, {drawing}, and not in {job}; add the unit",
                dimension.value
            )
        });
        StatedDepth { mm: dimension.value * unit.mm(), is_marked: false, doubt }
    }
}

impl ParsedName {
    /// The depth that it states. `diameter` is that of its curves, if they are all circles of one size.
    pub(super) fn depth(&self, units: DepthUnits, diameter: Option<f64>) -> Option<StatedDepth> {
        let mm = |number: &Number| units.depth(number.dimension).mm;
        let shallowest = |numbers: &[Number]| numbers.iter().copied().min_by(|a, b| mm(a).total_cmp(&mm(b)));
        let marked: Vec<Number> = self.numbers().filter(|number| number.measure == Measure::Depth).collect();
        if let Some(number) = shallowest(&marked) {
            return Some(StatedDepth { is_marked: true, ..units.depth(number.dimension) });
        }

        let is_diameter = |number: &Number| diameter.is_some_and(|size| (mm(number) - size).abs() <= SAME_SIZE);
        // In `DRILL_12_DIA_5` the word stands between two numbers, and the circles tell which it belongs to.
        let is_misplaced = |number: &Number| {
            number.measure == Measure::Diameter
                && !is_diameter(number)
                && self.numbers().any(|other| other.measure == Measure::Unknown && is_diameter(&other))
        };
        let is_unassigned = |number: &Number| matches!(number.measure, Measure::Unknown | Measure::DiameterOrDepth);
        let mut candidates: Vec<Number> = self.numbers().filter(|n| is_unassigned(n) || is_misplaced(n)).collect();
        candidates.retain(|number| self.may_be_depth(number, mm(number)));
        if candidates.iter().any(|number| number.measure == Measure::Unknown && !is_diameter(number)) {
            candidates.retain(|number| number.measure != Measure::DiameterOrDepth);
        }
        let has_other_diameter =
            self.numbers().any(|number| number.measure == Measure::Diameter && is_diameter(&number));
        let only_sizes = !has_other_diameter && candidates.iter().all(is_diameter);
        if only_sizes && candidates.len() == 1 && !self.has(&[Sense::Drill, Sense::Pocket, Sense::Blind]) {
            return None;
        }
        if !only_sizes && !has_other_diameter {
            candidates.retain(|number| !is_diameter(number));
        }

        let number = shallowest(&candidates)?;
        let value = number.dimension.value;
        let is_one_of_several = candidates.iter().any(|other| mm(other) != mm(&number));
        let doubt = if is_one_of_several {
            Some(format!("its name has several numbers, and the smallest, {value}, is read as the depth"))
        } else if only_sizes && candidates.len() == 1 {
            Some(format!("{value} is read as a depth, not a diameter"))
        } else if number.measure == Measure::DiameterOrDepth {
            Some(format!("{value} is read as a depth, not a tool"))
        } else {
            None
        };
        let stated = units.depth(number.dimension);
        let doubt = doubt.map(|doubt| format!("{doubt}; write it as in \"{value}mm deep\" to be sure"));
        Some(StatedDepth { doubt: doubt.or(stated.doubt), ..stated })
    }

    /// Most numbers in names are not depths: `Layer 1`, `CUT_2`, `ENGRAVE_50`, `2440x1220`.
    fn may_be_depth(&self, number: &Number, mm: f64) -> bool {
        let Dimension { value, unit } = number.dimension;
        let is_whole = value.fract() == 0.0;
        let clears = self.has(&[Sense::Pocket, Sense::Groove, Sense::Drill, Sense::Blind]);
        let cuts = self.has(&[Sense::Cut, Sense::Hole, Sense::Inside, Sense::Outside, Sense::Mill, Sense::OnLine]);
        if clears {
            return mm > 0.0;
        }
        if mm <= 0.0 || mm > *LIKELY_DEPTHS.end() || number.measure == Measure::DiameterOrDepth {
            return false;
        }
        if unit.is_some() {
            return true;
        }
        if self.has(&[Sense::Engrave]) { !is_whole } else { cuts && (!is_whole || value > MAX_SEQUENCE_NUMBER) }
    }
}
