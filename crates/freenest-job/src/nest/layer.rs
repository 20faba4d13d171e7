//! What a layer of a drawing was read as, for people and for JSON.

use crate::{Units, wording};
use freenest_drawing::{Face, Kind, LayerReading};
use serde::{Deserialize, Serialize};

/// One thing that a layer was read as. A layer of outlines and holes has two.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layer {
    /// The layer's name.
    pub name: String,
    /// What is made of its curves.
    #[serde(rename = "as")]
    pub kind: Kind,
    /// How deep, if anything says.
    pub depth: Option<Depth>,
    /// From which face.
    pub face: Face,
    /// Why.
    pub reason: String,
    /// How many curves and texts are read so.
    pub count: usize,
    /// The drawings in which it is read so.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
}

/// How far in a layer's curves go: `"through"`, or a number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Depth {
    /// Right through.
    Through,
    /// This far, in the job's units.
    #[serde(untagged)]
    Blind(f64),
}

impl Depth {
    pub(super) fn new(depth: freenest_drawing::Depth, units: Units) -> Option<Depth> {
        match depth {
            freenest_drawing::Depth::Through => Some(Depth::Through),
            other => other.blind().map(|mm| Depth::Blind(mm / units.mm())),
        }
    }
}

pub(super) fn work_in_words(kind: Kind, depth: Option<Depth>, face: Face, units: Units) -> String {
    let depth = match depth {
        Some(Depth::Blind(depth)) => format!(", {} {units} deep", units.format(depth)),
        Some(Depth::Through) if !matches!(kind, Kind::Outline | Kind::Hole) => ", through".into(),
        _ => String::new(),
    };
    let face = if face == Face::Back { ", on the back" } else { "" };
    format!("{kind}{depth}{face}")
}

impl Layer {
    pub(crate) fn new(reading: &LayerReading, units: Units) -> Layer {
        Layer {
            name: wording::sanitize(&reading.name),
            kind: reading.kind,
            depth: Depth::new(reading.depth, units),
            face: reading.face,
            reason: wording::sanitize(&reading.reason),
            count: reading.count,
            files: Vec::new(),
        }
    }

    /// What is made, such as `pocket, 6 mm deep, on the back`.
    pub fn in_words(&self, units: Units) -> String {
        work_in_words(self.kind, self.depth, self.face, units)
    }

    /// Its name, what is made and why.
    pub fn line(&self, units: Units) -> String {
        format!("{}: {} ({})", self.name, self.in_words(units), self.reason)
    }

    /// The depth in millimetres, if it is blind.
    pub(crate) fn blind_mm(&self, units: Units) -> Option<f64> {
        if let Some(Depth::Blind(depth)) = self.depth { Some(depth * units.mm()) } else { None }
    }
}

/// The readings of many drawings, with those that agree as one.
#[derive(Default)]
pub(crate) struct Layers(std::collections::BTreeMap<String, Vec<Layer>>);

impl Layers {
    pub fn add(&mut self, file: Option<&str>, readings: &[LayerReading], units: Units) {
        for new in readings.iter().map(|reading| Layer::new(reading, units)) {
            let known = self.0.entry(new.name.clone()).or_default();
            let agrees = |old: &Layer| {
                old.kind == new.kind && old.depth == new.depth && old.face == new.face && old.reason == new.reason
            };
            let index = known.iter().position(agrees).unwrap_or(known.len());
            match known.get_mut(index) {
                Some(old) => old.count += new.count,
                None => known.push(new),
            }
            let files = &mut known[index].files;
            if let Some(file) = file
                && files.last().is_none_or(|last| last != file)
            {
                files.push(file.into());
            }
        }
    }

    /// In order of name.
    pub fn into_list(self) -> Vec<Layer> {
        self.0.into_values().flatten().collect()
    }
}
