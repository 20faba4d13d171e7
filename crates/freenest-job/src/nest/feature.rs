//! The features of a part, and whether the programs make them.

use super::layer::{self, Depth};
use super::{Nest, Part};
use crate::{Units, wording};
use freenest_drawing::{Face, Kind};
use serde::{Deserialize, Serialize};

/// How much of a feature the programs make, by simulation of the stock. The worse is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Made {
    /// All of it, but for the radius that a round tool leaves in a corner.
    Yes,
    /// Some of it.
    Partly,
    /// None of it.
    No,
}

/// The curves of a part that stand for the same work, and have the same result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Feature {
    /// What is to be made of them.
    pub kind: Kind,
    /// The layer that they are drawn on.
    pub layer: String,
    /// How deep, if anything says.
    pub depth: Option<Depth>,
    /// From which face of the part as it is drawn.
    pub face: Face,
    /// How many curves and texts of one copy these are.
    pub count: usize,
    /// The result on the worst copy.
    pub made: Made,
    /// How many copies lack some or all of it.
    #[serde(default)]
    pub lacking: usize,
}

impl Feature {
    /// One curve that is made.
    pub(crate) fn new(drawn: &freenest_drawing::Feature, units: Units) -> Feature {
        Feature {
            kind: drawn.kind,
            layer: wording::sanitize(&drawn.pen.style.layer),
            depth: Depth::new(drawn.depth, units),
            face: drawn.face,
            count: 1,
            made: Made::Yes,
            lacking: 0,
        }
    }

    /// Whether both ask for the same, whatever their results.
    pub(crate) fn is_same_work(&self, other: &Feature) -> bool {
        self.kind == other.kind && self.layer == other.layer && self.depth == other.depth && self.face == other.face
    }

    pub(crate) fn result_in_words(&self) -> &'static str {
        match self.made {
            Made::Yes => "made",
            Made::Partly => "not made in full",
            Made::No => "not made",
        }
    }

    /// Such as `pocket, 6 mm deep, on the back`.
    pub(crate) fn in_words(&self, units: Units) -> String {
        layer::work_in_words(self.kind, self.depth, self.face, units)
    }
}

impl Nest {
    /// A line for each kind of feature that is not made in full, with its layer and its parts.
    #[doc(hidden)]
    pub fn not_made_in_words(&self) -> Vec<String> {
        not_made_in_words(self.parts.iter().map(PartFeatures::of), self.units)
    }
}

/// The features of the copies of one part, in the whole nest or on one sheet.
pub(crate) struct PartFeatures<'a> {
    pub name: &'a str,
    pub copies: usize,
    pub features: &'a [Feature],
}

impl<'a> PartFeatures<'a> {
    fn of(part: &'a Part) -> PartFeatures<'a> {
        PartFeatures { name: &part.name, copies: part.placed, features: &part.features }
    }
}

pub(crate) fn not_made_in_words<'a>(parts: impl Iterator<Item = PartFeatures<'a>>, units: Units) -> Vec<String> {
    struct Line<'a> {
        feature: &'a Feature,
        parts: Vec<String>,
    }
    let mut lines: Vec<Line> = Vec::new();
    for PartFeatures { name, copies, features } in parts {
        for feature in features.iter().filter(|feature| feature.made != Made::Yes) {
            let share =
                if feature.lacking < copies { format!(" ({} of {copies})", feature.lacking) } else { String::new() };
            let part = format!("`{name}`{share}");
            match lines.iter_mut().find(|line| line.feature.is_same_work(feature) && line.feature.made == feature.made)
            {
                Some(line) => line.parts.push(part),
                None => lines.push(Line { feature, parts: vec![part] }),
            }
        }
    }
    lines.sort_by_key(|line| std::cmp::Reverse(line.feature.made));
    let in_words = |Line { feature, parts }: Line| {
        let share = if feature.made == Made::Partly { "some of the " } else { "" };
        let work = feature.in_words(units);
        wording::sanitize(&format!("{share}{work} (layer {}), of {}", feature.layer, wording::first_few(&parts)))
    };
    lines.into_iter().map(in_words).collect()
}
