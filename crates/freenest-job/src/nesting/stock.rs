//! One kind of stock, in millimetres. It is stored as it stands here.

use crate::Grain;
use freenest_geometry::{Rect, Shape};
use freenest_nest::{Margin, StockForm};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stock {
    pub name: Option<String>,
    pub form: Form,
    /// From every edge.
    pub margin: f64,
    /// Instead, from the left, bottom, right and top of its box.
    pub side_margins: Option<[f64; 4]>,
    pub keep_out: Vec<Rect>,
    /// What those zones cover while the sheet lies back up, as seen from its top. Empty if no part needs a flip.
    #[serde(default)]
    pub back_keep_out: Vec<Rect>,
    pub quantity: Option<usize>,
    /// Of one piece, or of a millimetre of a roll.
    pub cost: Option<f64>,
    /// The narrowest usable offcut. Without it, no remnant is written.
    pub remnant_width: Option<f64>,
    /// Unless it is stated, along the longer side.
    pub grain: Option<Grain>,
    /// As far as the job or the stock's file says. The thickness is in millimetres.
    pub material: Option<String>,
    pub thickness: Option<f64>,
    /// In kilograms to the cubic metre.
    pub density: Option<f64>,
    /// The share of its price that a kept offcut of it is credited with, by area.
    pub offcut_credit: Option<f64>,
    pub racked: Option<Racked>,
}

/// An offcut from the job's rack.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Racked {
    /// The `[[stock]]` that names the rack.
    pub entry: usize,
    pub number: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Form {
    Sheet([f64; 2]),
    Roll(f64),
    Disc(f64),
    Drawn(Shape),
}

impl Stock {
    /// As the nester takes it.
    pub fn for_nester(&self) -> freenest_nest::Stock {
        let mut stock = freenest_nest::Stock::new(match &self.form {
            Form::Sheet([length, width]) => StockForm::Sheet { length: *length, width: *width },
            Form::Roll(width) => StockForm::Roll { width: *width },
            Form::Disc(diameter) => StockForm::disc(*diameter),
            Form::Drawn(shape) => StockForm::Irregular(shape.clone()),
        });
        stock.margin = self.margins();
        stock.keep_out = self.all_keep_out();
        stock.quantity = self.quantity;
        stock.cost = self.cost;
        stock.grain = self.grain().axis();
        stock
    }

    /// The zones that no part may enter, whichever face is up.
    pub fn all_keep_out(&self) -> Vec<Rect> {
        [&self.keep_out[..], &self.back_keep_out].concat()
    }

    /// Only a rectangle lies the same either way up.
    pub fn can_be_flipped(&self) -> bool {
        let outline = self.outline(1.0);
        outline.area() > outline.bbox().area() * (1.0 - 1e-9)
    }

    pub fn grain(&self) -> Grain {
        let is_upright = match &self.form {
            Form::Sheet([length, width]) => width > length,
            Form::Drawn(shape) => shape.bbox().height() > shape.bbox().width(),
            Form::Roll(_) | Form::Disc(_) => false,
        };
        self.grain.unwrap_or(if is_upright { Grain::Y } else { Grain::X })
    }

    pub fn margins(&self) -> Margin {
        self.side_margins.map_or(Margin::Uniform(self.margin), Margin::Sides)
    }

    pub fn is_roll(&self) -> bool {
        matches!(self.form, Form::Roll(_))
    }

    /// One piece. A roll is cut off a margin beyond `used_length`.
    pub fn outline(&self, used_length: f64) -> Shape {
        let [_, _, right, _] = self.margins().sides();
        self.for_nester().form.outline(used_length + right)
    }
}
