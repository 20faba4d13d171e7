//! `geometry.json`: the parts, stock and rules that a nest was made from, in millimetres. With `nest.json`, it is
//! all that `post` and `verify` need.

use crate::error::{Error, Result};
use crate::label::Label;
use crate::{Nest, limits};
use freenest_geometry::{Contour, MarkKind, Part, Rect, Shape};
use freenest_nest::{Item, Margin, Placement, Problem, Rotation, Sheet, Stock, StockForm};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Drawings may lie far from their origin, but no stored coordinate is beyond this many millimetres.
const FARTHEST: f64 = 1e12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Basis {
    pub format: u32,
    pub gap: f64,
    pub part_in_part: bool,
    pub r12: bool,
    /// The text of the profile that the programs were written for.
    pub profile: Option<String>,
    /// In the order of the job's `[[stock]]`.
    pub stocks: Vec<StoredStock>,
    /// In the order of [`Nest::parts`].
    pub parts: Vec<StoredPart>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredPart {
    /// Without a list, it turns freely.
    pub rotations: Option<Vec<f64>>,
    pub mirror: bool,
    pub label: Option<Label>,
    pub geometry: Part,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredStock {
    pub name: Option<String>,
    pub form: Form,
    /// From every edge.
    pub margin: f64,
    /// Instead, from the left, bottom, right and top of its box.
    pub side_margins: Option<[f64; 4]>,
    pub keep_out: Vec<Rect>,
    pub quantity: Option<usize>,
    /// Of one piece, or of a millimetre of a roll.
    pub cost: Option<f64>,
    /// The narrowest usable offcut. Without it, no remnant is written.
    pub remnant_width: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Form {
    Sheet([f64; 2]),
    Roll(f64),
    Disc(f64),
    Drawn(Shape),
}

impl StoredPart {
    pub fn item(&self) -> Item {
        let mut item = Item::new(self.geometry.shape.clone(), 1);
        item.rotation = self.rotations.clone().map_or(Rotation::Free, Rotation::Listed);
        (item.mirror, item.allowance) = (self.mirror, self.geometry.fit_error);
        item
    }
}

impl StoredStock {
    pub fn stock(&self) -> Stock {
        let mut stock = Stock::new(match &self.form {
            Form::Sheet([length, width]) => StockForm::Sheet { length: *length, width: *width },
            Form::Roll(width) => StockForm::Roll { width: *width },
            Form::Disc(diameter) => StockForm::disc(*diameter),
            Form::Drawn(shape) => StockForm::Irregular(shape.clone()),
        });
        stock.margin = self.side_margins.map_or(Margin::Uniform(self.margin), Margin::Sides);
        (stock.keep_out, stock.quantity, stock.cost) = (self.keep_out.clone(), self.quantity, self.cost);
        stock
    }

    pub fn is_roll(&self) -> bool {
        matches!(self.form, Form::Roll(_))
    }

    /// One piece. A roll is cut off a margin beyond `used_length`.
    pub fn outline(&self, used_length: f64) -> Shape {
        let stock = self.stock();
        stock.form.outline(used_length + stock.margin.sides()[2])
    }
}

impl Basis {
    /// Every part and stock, whatever its material.
    pub fn problem(&self) -> Problem {
        let items = self.parts.iter().map(StoredPart::item).collect();
        self.problem_of(items, self.stocks.iter().map(StoredStock::stock).collect())
    }

    pub fn problem_of(&self, items: Vec<Item>, stocks: Vec<Stock>) -> Problem {
        let mut problem = Problem::new(items, stocks);
        (problem.gap, problem.part_in_part) = (self.gap, self.part_in_part);
        problem
    }

    /// The sheets of `nest`, as arrangements of [`Basis::problem`].
    pub fn arrangements(&self, nest: &Nest) -> Result<Vec<Sheet>> {
        let indexes: HashMap<&str, usize> = nest.parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
        let arrange = |sheet: &crate::nest::Sheet| {
            let placements = sheet.placements.iter().map(|placed| {
                let pose = placed.pose(nest.units);
                let item = indexes.get(placed.part.as_str()).filter(|_| pose.x.abs().max(pose.y.abs()) < FARTHEST);
                Some(Placement::new(*item?, pose))
            });
            let mut arranged = Sheet::new(sheet.stock, placements.collect::<Option<_>>()?);
            arranged.repeat = sheet.repeat;
            let thick = sheet.thickness.is_none_or(|thickness| thickness > 0.0 && thickness <= limits::LONGEST);
            (thick && sheet.stock < self.stocks.len() && (1..=limits::PARTS).contains(&sheet.repeat))
                .then_some(arranged)
        };
        let sheets = nest.sheets.iter().map(arrange).collect::<Option<_>>();
        sheets.filter(|_| nest.parts.len() == self.parts.len()).ok_or_else(|| {
            Error::new("nest.json does not fit the parts and stock of geometry.json").help("run the job again")
        })
    }

    /// Whether every contour and size is one that a run could have stored.
    pub fn is_sound(&self) -> bool {
        let near = |value: f64| value.abs() < FARTHEST;
        let curve = |contour: &Contour| {
            contour.vertices.len() >= 2 && contour.vertices.iter().all(|v| <[f64; 3]>::from(*v).into_iter().all(near))
        };
        let shape = |shape: &Shape| shape.contours().all(|ring| ring.closed && curve(ring)) && shape.area() > 0.0;
        let size = |value: &f64| *value > 0.0 && *value <= limits::LONGEST;
        let part = |part: &Part| {
            let marks =
                part.marks.iter().all(|mark| !matches!(&mark.kind, MarkKind::Curve(c) if c.vertices.is_empty()));
            shape(&part.shape) && marks && part.styles.len() == part.shape.holes.len() + 1
        };
        let stock = |stock: &StoredStock| match &stock.form {
            Form::Sheet(sides) => sides.iter().all(size),
            Form::Roll(across) | Form::Disc(across) => size(across),
            Form::Drawn(outline) => shape(outline),
        };
        self.parts.iter().all(|stored| part(&stored.geometry)) && self.stocks.iter().all(stock) && near(self.gap)
    }
}
