//! `report.html`: one offline page for the operator.

use crate::error::{Error, ErrorKind, Result};
use crate::notice::{Cause, Severity, causes};
use crate::picture::{canvas, colours};
use crate::{Nest, nest, units, wording};
use minijinja::{AutoEscape, Environment, Value, context};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("script.js");

/// The report of `nest`, with one `<svg>` element for each sheet.
pub(crate) fn page(nest: &Nest, pictures: &[String]) -> Result<String> {
    let units = nest.units;
    let mut templates = Environment::new();
    templates.set_auto_escape_callback(|_| AutoEscape::Html);
    templates.set_trim_blocks(true);
    templates.add_filter("percent", wording::percent);
    templates.add_filter("duration", wording::duration);
    templates.add_filter("count", |how_many: usize, noun: &str| wording::count(how_many, noun));
    templates.add_filter("fixed", |value: f64| format!("{value:.2}"));
    templates.add_filter("measure", move |length: f64| units.format(length));
    templates.add_filter("size", move |bbox: Vec<f64>| {
        units.format_size(units::extent(bbox.try_into().unwrap_or_default()))
    });

    templates.add_filter("run", move |length: f64| units.format_long(length));
    let found = nest.sheets_of_parts();
    let mut contents = vec![Vec::new(); nest.sheets.len()];
    let mut parts = Vec::new();
    for (index, (part, sheets)) in nest.parts.iter().zip(&found).enumerate() {
        let colour = colours::of_part(index);
        for &nest::OnSheet { index: sheet, count, .. } in sheets {
            contents[sheet]
                .push(context! { index, colour, count, number => part.number, name => part.name, bbox => part.bbox });
        }
        parts.push(context! { index, colour, sheets, ..Value::from_serialize(part) });
    }
    let mut sheets = Vec::new();
    for (index, parts) in contents.into_iter().enumerate() {
        let picture = Value::from_safe_string(pictures[index].clone());
        let number = nest.number_of(index);
        let on_sheet = causes(nest.warnings.iter().filter(|notice| notice.sheet == Some(number)));
        let not_made = on_sheet.iter().filter(|cause| cause.severity() == Severity::NotMade).count();
        sheets.push(
            context! { parts, picture, number, not_made, warnings => on_sheet.len() - not_made, ..Value::from_serialize(&nest.sheets[index]) },
        );
    }
    let in_words = |notices: &[crate::Notice]| notices.iter().map(ToString::to_string).collect::<Vec<_>>();
    let warning = |cause: &Cause| {
        let each: Vec<String> = cause.notices.iter().map(ToString::to_string).collect();
        context! { each, text => cause.to_string(), is_serious => cause.severity() <= Severity::Doubt }
    };
    let warnings = |not_made: bool| {
        causes(nest.warnings.iter().filter(|notice| notice.not_made == not_made))
            .iter()
            .map(warning)
            .collect::<Vec<_>>()
    };
    let layer = |layer: &nest::Layer| {
        let colour = colours::of_feature(layer.kind, layer.face, layer.blind_mm(units));
        context! { colour, words => layer.in_words(units), ..Value::from_serialize(layer) }
    };
    let page = context! {
        has_assemblies => nest.parts.iter().any(|part| part.assembly.is_some()),
        layers => nest.layers.iter().map(layer).collect::<Vec<_>>(),
        parts,
        sheets,
        stock => nest.stock_to_pull(),
        placed => nest.placed(),
        missing => nest.missing(),
        pieces => nest.pieces(),
        unplaced => in_words(&nest.unplaced),
        not_made => warnings(true),
        warnings => warnings(false),
        style => Value::from_safe_string(format!("{}\n{STYLE}", canvas::STYLE)),
        script => Value::from_safe_string(SCRIPT.into()),
        version => env!("CARGO_PKG_VERSION"),
        cutting => nest.cutting_in_words(),
        savings => nest.savings_in_words(),
        job => nest.job,
        units,
        machine => nest.machine,
        density => nest.density,
        sheets_used => nest.sheets_used,
        lower_bound => nest.lower_bound,
        cost => nest.cost,
        price => nest.price,
        price_in_words => nest.price.in_words(),
        banding => nest.banding,
        seconds => nest.seconds,
        interrupted => nest.interrupted,
    };
    templates
        .render_str(PAGE, page)
        .map_err(|cause| Error::new(ErrorKind::Internal, format!("cannot make the report: {cause}")))
}
