//! `report.html`: one offline page for the operator.

use super::figures::whereabouts;
use crate::error::{Error, Result};
use crate::{Nest, picture, units, words};
use minijinja::{AutoEscape, Environment, Value, context};

const PAGE: &str = include_str!("report/page.html");
const STYLE: &str = include_str!("report/style.css");
const SCRIPT: &str = include_str!("report/script.js");

/// The report of `nest`, with one `<svg>` element for each sheet.
pub(super) fn html(nest: &Nest, pictures: &[String]) -> Result<String> {
    let units = nest.units;
    let mut templates = Environment::new();
    templates.set_auto_escape_callback(|_| AutoEscape::Html);
    templates.set_trim_blocks(true);
    templates.add_filter("percent", words::percent);
    templates.add_filter("duration", words::duration);
    templates.add_filter("count", |how_many: usize, noun: &str| words::count(how_many, noun));
    templates.add_filter("fixed", |value: f64| format!("{value:.2}"));
    templates.add_filter("measure", move |length: f64| units.show(length));
    templates
        .add_filter("size", move |bbox: Vec<f64>| units.show_size(units::extent(bbox.try_into().unwrap_or_default())));

    let found = whereabouts(nest);
    let mut contents = vec![Vec::new(); nest.sheets.len()];
    let mut parts = Vec::new();
    for (index, (part, sheets)) in nest.parts.iter().zip(&found).enumerate() {
        let colour = picture::fill(index);
        for &(sheet, count) in sheets {
            contents[sheet - 1].push(context! { index, colour, count, name => part.name });
        }
        parts.push(context! { index, colour, sheets, ..Value::from_serialize(part) });
    }
    let sheets = nest.sheets.iter().zip(pictures).zip(contents).map(|((sheet, picture), parts)| {
        context! { parts, picture => Value::from_safe_string(picture.clone()), ..Value::from_serialize(sheet) }
    });
    let in_words = |notices: &[crate::Notice]| notices.iter().map(ToString::to_string).collect::<Vec<_>>();
    let warning = |alike: &Vec<&crate::Notice>| {
        let also: Vec<String> = alike[1..].iter().filter_map(|notice| notice.at.map(words::place)).collect();
        context! { also, text => alike[0].to_string(), sheet => alike[0].sheet }
    };
    let page = context! {
        parts,
        sheets => sheets.collect::<Vec<_>>(),
        stock => nest.stock_to_pull(),
        placed => nest.placed(),
        missing => nest.missing(),
        pieces => nest.pieces(),
        unplaced => in_words(&nest.unplaced),
        warnings => words::alike(&nest.warnings).iter().map(warning).collect::<Vec<_>>(),
        style => Value::from_safe_string(format!("{}\n{STYLE}", picture::STYLE)),
        script => Value::from_safe_string(SCRIPT.into()),
        version => env!("CARGO_PKG_VERSION"),
        job => nest.job,
        units,
        machine => nest.machine,
        density => nest.density,
        sheets_used => nest.sheets_used,
        lower_bound => nest.lower_bound,
        cost => nest.cost,
        seconds => nest.seconds,
        interrupted => nest.interrupted,
    };
    templates.render_str(PAGE, page).map_err(|cause| Error::new(format!("cannot make the report: {cause}")))
}
