//! `geometry.json`: the parts, stock and rules that a nest was made from, in millimetres. With `nest.json`, it is
//! all that `post` and `verify` need.

use crate::legacy::Release;
use crate::nesting::label::Label;
use crate::nesting::stock::{Form, Stock};
use crate::nesting::{Nesting, RackLink, Saw};
use crate::read::job::keys::Paper;
use crate::read::machine::Profile;
use crate::{Grain, limits};
use freenest_drawing::Features;
use freenest_geometry::{Contour, MarkKind, Part, Shape};
use serde::{Deserialize, Serialize};

/// The version of `geometry.json`.
pub(super) const FORMAT: u32 = 2;
/// Drawings may lie far from their origin, but no stored coordinate is beyond this many millimetres.
pub(super) const MAX_COORDINATE: f64 = 1e12;

#[derive(Serialize, Deserialize)]
pub(crate) struct Geometry {
    pub format: u32,
    /// Tells this release's folders from the second's, which have the same format.
    #[serde(default)]
    pub simulates_stock: bool,
    pub gap: f64,
    pub part_in_part: bool,
    pub saw: Option<Saw>,
    pub r12: bool,
    #[serde(default)]
    pub cut_lines: bool,
    /// The text of the profile that the programs were written for.
    pub profile: Option<String>,
    /// The text of its post, if that is a file.
    pub post: Option<String>,
    /// The sheets whose programs are those of an earlier run.
    #[serde(default)]
    pub kept: Vec<KeptSheet>,
    pub dxf_layers: Option<String>,
    pub label_paper: Option<Paper>,
    #[serde(default)]
    pub is_two_sided: bool,
    pub rack: Option<RackLink>,
    /// In the order of the job's `[[stock]]`.
    pub stocks: Vec<Stock>,
    /// In the order of the parts of `nest.json`.
    pub parts: Vec<StoredPart>,
}

/// What such programs were written for.
#[derive(Serialize, Deserialize)]
pub(crate) struct KeptSheet {
    pub number: usize,
    pub profile: String,
    pub post: Option<String>,
    #[serde(flatten)]
    pub release: Release,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredPart {
    #[serde(default)]
    pub face_down: bool,
    #[serde(default)]
    pub turns_over: bool,
    pub rotations: Option<Vec<f64>>,
    pub mirror: bool,
    pub grain: Option<Grain>,
    #[serde(default)]
    pub run_out: f64,
    pub kerf: Option<f64>,
    pub label: Option<Label>,
    pub geometry: Part,
    pub features: Option<Features>,
}

impl Geometry {
    pub fn of(nesting: &Nesting, profile: Option<&Profile>, kept: Vec<KeptSheet>) -> Geometry {
        let parts = nesting.parts.iter().map(|part| StoredPart {
            rotations: part.rotations.clone(),
            mirror: part.mirror,
            face_down: part.face_down,
            turns_over: part.turns_over,
            grain: part.grain,
            run_out: part.run_out,
            kerf: part.kerf,
            label: part.label.clone(),
            geometry: part.drawn.geometry().clone(),
            features: Some(part.drawn.features().clone()),
        });
        Geometry {
            format: FORMAT,
            simulates_stock: true,
            gap: nesting.gap,
            part_in_part: nesting.part_in_part,
            saw: nesting.saw,
            r12: nesting.r12,
            cut_lines: nesting.cut_lines,
            profile: profile.map(|profile| profile.text.clone()),
            post: profile.and_then(|profile| profile.post.clone()),
            kept,
            dxf_layers: nesting.dxf_layers.clone(),
            label_paper: nesting.label_paper,
            is_two_sided: nesting.is_two_sided,
            rack: nesting.rack.clone(),
            stocks: nesting.stocks.clone(),
            parts: parts.collect(),
        }
    }

    /// Whether every contour and size is one that a run could have stored.
    pub fn is_valid(&self) -> bool {
        let near = |value: f64| value.abs() < MAX_COORDINATE;
        let curve = |contour: &Contour| {
            contour.vertices.len() >= 2 && contour.vertices.iter().all(|v| <[f64; 3]>::from(*v).into_iter().all(near))
        };
        let shape = |shape: &Shape| shape.contours().all(|ring| ring.closed && curve(ring)) && shape.area() > 0.0;
        let size = |value: &f64| *value > 0.0 && *value <= limits::MAX_LENGTH;
        let part = |part: &Part| {
            let marks =
                part.marks.iter().all(|mark| !matches!(&mark.kind, MarkKind::Curve(c) if c.vertices.is_empty()));
            shape(&part.shape) && marks && part.styles.len() == part.shape.holes.len() + 1
        };
        let stock = |stock: &Stock| match &stock.form {
            Form::Sheet(sides) => sides.iter().all(size),
            Form::Roll(across) | Form::Disc(across) => size(across),
            Form::Drawn(outline) => shape(outline),
        };
        self.parts.iter().all(|stored| part(&stored.geometry)) && self.stocks.iter().all(stock) && near(self.gap)
    }
}
