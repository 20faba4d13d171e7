//! What a curve of a part stands for.

use crate::sketch::Pen;
use crate::unit::Unit;
use freenest_geometry::{Contour, Mark, Part};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// What is made of a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// The outer edge of a part.
    Outline,
    /// The edge of a hole through it.
    Hole,
    /// A cut through, along the curve, that bounds nothing.
    Slit,
    /// The wall of an area that is cleared.
    Pocket,
    /// A hole that is drilled, or cleared if no drill fits it.
    Bore,
    /// A cut one tool wide.
    Groove,
    /// A light line, or lettering.
    Engraving,
    /// It goes with the part, but is not machined: a bend line, an emboss, a note.
    Reference,
    /// Nothing: a sheet's edge, a dimension, a helper.
    Ignored,
}

/// How far a feature goes in from its face.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Depth {
    /// Right through.
    Through,
    /// This many millimetres, and never through.
    Blind(f64),
    /// Nothing says. It does not go through.
    Unstated,
}

/// A face of the stock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Face {
    /// The one that the drawing shows.
    #[default]
    Top,
    /// The other.
    Back,
}

/// Where the tool runs, seen from a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Side {
    /// Within it.
    Inside,
    /// Round it. A pocket's curve that says so is an island.
    Outside,
    /// On it.
    On,
}

/// What is to be machined along a curve, and why.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Feature {
    /// What is made of it.
    pub kind: Kind,
    /// How deep.
    pub depth: Depth,
    /// From which face.
    pub face: Face,
    /// Where the tool runs, if the drawing or a rule says.
    pub side: Option<Side>,
    /// Which of the machine's rules applies, and may name its tool and feed.
    pub rule: Option<usize>,
    /// For a reference: whether it may stand for work, so that the user must be told that none is done.
    pub may_be_work: bool,
    /// Why it is read so.
    pub reason: String,
    /// What it is drawn with.
    pub pen: Pen,
}

/// The feature of each curve and text of one part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Features {
    /// Each different feature once.
    pub(crate) distinct: Vec<Feature>,
    /// An index into those for each contour of the shape, and for each mark.
    pub(crate) of_contours: Vec<usize>,
    pub(crate) of_marks: Vec<usize>,
    /// The drawing's unit, for reading the same pens again.
    pub(crate) unit: Unit,
    /// The length of each line of text, by its index among the marks. The first two releases stored none.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) text_widths: BTreeMap<usize, f64>,
}

/// A part, with what each of its curves means.
#[derive(Clone, Debug, PartialEq)]
pub struct FeaturedPart {
    pub(crate) geometry: Part,
    pub(crate) features: Features,
}

impl Feature {
    /// Whether it takes material from one face only.
    pub fn is_one_sided(&self) -> bool {
        let is_work = matches!(self.kind, Kind::Pocket | Kind::Bore | Kind::Groove | Kind::Engraving);
        is_work && self.depth != Depth::Through
    }
}

impl Depth {
    /// The millimetres, if it is blind.
    pub fn blind(self) -> Option<f64> {
        if let Depth::Blind(mm) = self { Some(mm) } else { None }
    }
}

impl FeaturedPart {
    /// Joins a stored part to its stored features, if they belong together.
    pub fn new(geometry: Part, features: Features) -> Option<FeaturedPart> {
        let Features { distinct, of_contours, of_marks, .. } = &features;
        let counts_agree =
            of_contours.len() == geometry.shape.holes.len() + 1 && of_marks.len() == geometry.marks.len();
        let are_known = of_contours.iter().chain(of_marks).all(|&index| index < distinct.len());
        let are_sound = distinct.iter().all(|feature| feature.depth.blind().is_none_or(f64::is_finite))
            && features.text_widths.values().all(|width| width.is_finite() && *width >= 0.0);
        (counts_agree && are_known && are_sound).then_some(FeaturedPart { geometry, features })
    }

    /// The same curves, with the two faces exchanged. Laid mirrored, it is the same part turned over.
    pub fn turned_over(&self) -> FeaturedPart {
        let mut turned = self.clone();
        for feature in &mut turned.features.distinct {
            if !matches!(feature.kind, Kind::Outline | Kind::Hole) {
                feature.face = if feature.face == Face::Top { Face::Back } else { Face::Top };
            }
        }
        turned
    }

    /// Its shape and marks.
    pub fn geometry(&self) -> &Part {
        &self.geometry
    }

    /// Its shape and marks, without the features.
    pub fn into_geometry(self) -> Part {
        self.geometry
    }

    /// Its features alone, to be stored.
    pub fn features(&self) -> &Features {
        &self.features
    }

    /// Each different feature that it has.
    pub fn distinct(&self) -> &[Feature] {
        &self.features.distinct
    }

    /// The outline, and then each hole.
    pub fn contours(&self) -> impl Iterator<Item = (&Contour, &Feature)> {
        self.geometry.shape.contours().zip(self.features.of_contours.iter().map(|&index| &self.distinct()[index]))
    }

    /// The drawn length of the text that has this index among its marks, if that is known.
    pub fn text_width(&self, mark: usize) -> Option<f64> {
        self.features.text_widths.get(&mark).copied()
    }

    /// All that is drawn on it.
    pub fn marks(&self) -> impl Iterator<Item = (&Mark, &Feature)> {
        self.geometry.marks.iter().zip(self.features.of_marks.iter().map(|&index| &self.distinct()[index]))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Face {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}
