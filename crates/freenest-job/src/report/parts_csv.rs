//! `parts.csv`: a row for each different part.

use crate::wording::{self, number};
use crate::{Nest, units};

pub(crate) fn table(nest: &Nest) -> Vec<u8> {
    let header = [
        "name",
        "number",
        "file",
        "material",
        "thickness",
        "width",
        "height",
        "area",
        "required",
        "placed",
        "sheets",
        "cost_each",
        "cost_total",
        "assembly",
        "grain",
        "banding",
        "price_material",
        "price_machine",
        "price_pierces",
        "price_each",
        "price_total",
        "seconds_each",
        "weight_each",
    ];
    let figure = |value: Option<f64>| value.map(|value| number(value, 4)).unwrap_or_default();
    let rows = nest.parts.iter().zip(nest.sheets_of_parts()).map(|(part, sheets)| {
        let [width, height] = units::extent(part.bbox);
        [
            part.name.clone(),
            part.number.to_string(),
            part.file.clone().unwrap_or_default(),
            part.material.clone().unwrap_or_default(),
            figure(part.thickness),
            figure(Some(width)),
            figure(Some(height)),
            figure(Some(part.area)),
            part.required.to_string(),
            part.placed.to_string(),
            sheets.iter().map(|on| on.sheet.to_string()).collect::<Vec<_>>().join(" "),
            figure(part.cost),
            figure(part.cost.map(|each| each * part.placed as f64)),
            part.assembly.clone().unwrap_or_default(),
            part.grain.map(|grain| format!("{grain:?}").to_lowercase()).unwrap_or_default(),
            part.banding.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "),
            figure(part.price.material),
            figure(part.price.machine),
            figure(part.price.pierces),
            figure(part.price.total),
            figure(part.price.total.map(|each| each * part.placed as f64)),
            figure(part.price.seconds),
            figure(part.price.weight),
        ]
    });
    wording::csv(header, rows)
}
