//! Rotation rules, as they bear on a matched pose.

use crate::Rotation;
use crate::collision::wrapped;
use std::f64::consts::TAU;

/// The angles that a part may take, in radians.
#[derive(Clone, Debug)]
pub(crate) struct Angles(
    /// Ascending from 0, unless the part turns freely.
    Option<Vec<f64>>,
);

impl Angles {
    pub(crate) fn of(rotation: &Rotation) -> Angles {
        let Rotation::Listed(degrees) = rotation else { return Angles(None) };
        let mut listed: Vec<f64> = degrees.iter().map(|angle| angle.rem_euclid(360.0).to_radians()).collect();
        listed.sort_by(f64::total_cmp);
        Angles(Some(listed))
    }

    pub(crate) fn listed(&self) -> Option<&[f64]> {
        self.0.as_deref()
    }

    /// The allowed angle nearest to `angle`, if one is `within` reach.
    pub(crate) fn snap(&self, angle: f64, within: f64) -> Option<f64> {
        let Some(listed) = self.listed() else { return Some(angle) };
        let above = listed.partition_point(|&allowed| allowed < angle.rem_euclid(TAU));
        let below = listed[..above].last().or(listed.last());
        nearest(below.into_iter().chain(listed.get(above).or(listed.first())).copied(), angle, within)
    }

    /// Like [`Angles::snap`], for the angle of a part with these rules as seen from one with the rules `other`.
    pub(crate) fn snap_relative(&self, other: &Angles, angle: f64, within: f64) -> Option<f64> {
        let (Some(_), Some(theirs)) = (self.listed(), other.listed()) else { return Some(angle) };
        nearest(theirs.iter().filter_map(|base| Some(self.snap(angle + base, within)? - base)), angle, within)
    }
}

/// The one of `angles` nearest to `target`, if one is `within` reach.
pub(super) fn nearest(angles: impl Iterator<Item = f64>, target: f64, within: f64) -> Option<f64> {
    let away = |angle: &f64| wrapped(angle - target).abs();
    angles.filter(|angle| away(angle) <= within).min_by(|a, b| away(a).total_cmp(&away(b)))
}
