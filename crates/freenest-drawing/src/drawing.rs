//! A drawing as it was read.

use crate::feature::{Depth, Face, Feature, FeaturedPart, Kind};
use crate::report::Remark;
use crate::unit::Unit;
use freenest_geometry::Mark;
use std::collections::BTreeMap;

/// The parts of a drawing, in millimetres and in its own coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// From left to right. There may be none.
    pub parts: Vec<FeaturedPart>,
    /// What the file was read in.
    pub unit: Unit,
    /// What each layer was read as, in order of name. One layer may be read as several things.
    pub layers: Vec<LayerReading>,
    /// Each repair and doubt, and a count of all that was left out.
    pub remarks: Vec<Remark>,
    /// Geometry that is on no part.
    pub strays: Vec<Mark>,
}

/// One thing that a layer was read as.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LayerReading {
    /// The layer's name.
    pub name: String,
    /// What is made of its curves.
    pub kind: Kind,
    /// How deep.
    pub depth: Depth,
    /// From which face.
    pub face: Face,
    /// Why.
    pub reason: String,
    /// How many curves and texts are read so.
    pub count: usize,
}

impl FeaturedPart {
    /// What each of its layers is read as, in order of name.
    pub fn layers(&self) -> Vec<LayerReading> {
        let mut readings = LayerReadings::default();
        readings.add_part(self);
        readings.into_sorted()
    }
}

/// Gathers readings by layer.
#[derive(Default)]
pub(crate) struct LayerReadings(BTreeMap<String, Vec<LayerReading>>);

impl LayerReadings {
    pub fn add_part(&mut self, part: &FeaturedPart) {
        let mut counts = vec![0; part.distinct().len()];
        for &index in part.features.of_contours.iter().chain(&part.features.of_marks) {
            counts[index] += 1;
        }
        for (feature, count) in part.distinct().iter().zip(counts) {
            let Feature { kind, depth, face, reason, pen, .. } = feature.clone();
            self.add(LayerReading { name: pen.style.layer, kind, depth, face, reason, count });
        }
    }

    pub fn add_ignored(&mut self, layer: &str, reason: &str, count: usize) {
        self.add(LayerReading {
            name: layer.into(),
            kind: Kind::Ignored,
            depth: Depth::Unstated,
            face: Face::Top,
            reason: reason.into(),
            count,
        });
    }

    pub fn has(&self, layer: &str) -> bool {
        self.0.contains_key(layer)
    }

    pub fn into_sorted(self) -> Vec<LayerReading> {
        let mut all = Vec::new();
        for mut readings in self.0.into_values() {
            readings.sort_by_key(|reading| reading.kind);
            all.extend(readings);
        }
        all
    }

    fn add(&mut self, new: LayerReading) {
        let known = self.0.entry(new.name.clone()).or_default();
        let is_same = |old: &&mut LayerReading| {
            old.kind == new.kind && old.depth == new.depth && old.face == new.face && old.reason == new.reason
        };
        match known.iter_mut().find(is_same) {
            Some(old) => old.count += new.count,
            None => known.push(new),
        }
    }
}
