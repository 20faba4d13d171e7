//! Yield, cost and time, for `nest.json` and `parts.csv`.

use super::sheet::PlacedSheet;
use crate::words::{self, number};
use crate::{Nest, units};

/// Works out every figure of `nest` from its sheets.
pub(super) fn complete(nest: &mut Nest, sheets: &[PlacedSheet]) {
    let mut part_costs = vec![Some(0.0); nest.parts.len()];
    let (mut part_area, mut stock_area, mut sheets_used) = (0.0, 0.0, 0.0);
    for (record, sheet) in nest.sheets.iter_mut().zip(sheets) {
        let (whole, length, repeat) = (sheet.outline.area(), sheet.outline.bbox().max.x, record.repeat as f64);
        let used_share = if record.partial || sheet.stock.is_roll() { sheet.used_length / length } else { 1.0 };
        let pieces = if sheet.stock.is_roll() { repeat * used_share } else { repeat - 1.0 + used_share };
        // On an irregular stock, the share of the length is only a guide to the share of the area.
        record.utilization = (sheet.part_area / (whole * used_share)).min(1.0);
        record.cost = sheet.stock.cost.map(|cost| if sheet.stock.is_roll() { cost * length } else { cost });
        part_area += repeat * sheet.part_area;
        stock_area += pieces * whole;
        sheets_used += if sheet.stock.is_roll() { repeat } else { pieces };
        for placed in &sheet.arrangement.placements {
            let share = nest.parts[placed.item].area / nest.units.area(sheet.part_area);
            part_costs[placed.item] =
                part_costs[placed.item].zip(record.cost).map(|(sum, cost)| sum + repeat * share * cost);
        }
    }
    for (part, total) in nest.parts.iter_mut().zip(part_costs) {
        part.cost = total.filter(|_| part.placed > 0).map(|total| total / part.placed as f64);
    }
    let total = |of: fn(&crate::nest::Sheet) -> Option<f64>| {
        let sum: Option<f64> = nest.sheets.iter().map(|sheet| Some(of(sheet)? * sheet.repeat as f64)).sum();
        sum.filter(|_| !sheets.is_empty())
    };
    (nest.cost, nest.seconds) = (total(|sheet| sheet.cost), total(|sheet| sheet.seconds));
    nest.sheets_used = sheets_used;
    nest.density = if stock_area > 0.0 { (part_area / stock_area).min(1.0) } else { 0.0 };
}

/// For each part, the sheets that it is on: the sheet's number, and how many are on one piece of it.
pub(super) fn whereabouts(nest: &Nest) -> Vec<Vec<(usize, usize)>> {
    let indexes: std::collections::HashMap<&String, usize> =
        nest.parts.iter().map(|part| &part.name).zip(0..).collect();
    let mut found = vec![Vec::new(); nest.parts.len()];
    for (sheet, number) in nest.sheets.iter().zip(1..) {
        for sheets in sheet.placements.iter().filter_map(|placed| indexes.get(&placed.part)) {
            match found[*sheets].last_mut() {
                Some((on, count)) if *on == number => *count += 1,
                _ => found[*sheets].push((number, 1)),
            }
        }
    }
    found
}

pub(super) fn parts_csv(nest: &Nest) -> Vec<u8> {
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
    ];
    let figure = |value: Option<f64>| value.map(|value| number(value, 4)).unwrap_or_default();
    let rows = nest.parts.iter().zip(whereabouts(nest)).zip(1..).map(|((part, sheets), index): (_, usize)| {
        let [width, height] = units::extent(part.bbox);
        [
            part.name.clone(),
            index.to_string(),
            part.file.clone().unwrap_or_default(),
            part.material.clone().unwrap_or_default(),
            figure(part.thickness),
            figure(Some(width)),
            figure(Some(height)),
            figure(Some(part.area)),
            part.required.to_string(),
            part.placed.to_string(),
            sheets.iter().map(|(sheet, _)| sheet.to_string()).collect::<Vec<_>>().join(" "),
            figure(part.cost),
            figure(part.cost.map(|each| each * part.placed as f64)),
        ]
    });
    words::csv(header, rows)
}
