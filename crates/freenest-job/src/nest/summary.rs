//! A nest's figures in words, for the command's summary, the report and the workbench.

use super::{Nest, Sheet};
use crate::wording;
use schemars::JsonSchema;
use serde::Serialize;

/// One fact about a nest.
#[doc(hidden)]
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SummaryLine {
    pub heading: &'static str,
    pub text: String,
}

impl Nest {
    /// The length cut and the pierces of all sheets, if they have programs.
    #[doc(hidden)]
    pub fn cutting_in_words(&self) -> Option<String> {
        let length = self.units.format_long(self.sum_of_known(|sheet| sheet.cut_length)?);
        let pierces = self.sum_of_known(|sheet| Some(sheet.pierces? as f64))?;
        Some(format!("{length} of cut, {}", wording::count(pierces as usize, "pierce")))
    }

    /// What common lines save, if the job has them.
    #[doc(hidden)]
    pub fn savings_in_words(&self) -> Option<String> {
        let cut = self.sum_of_known(|sheet| sheet.cut_length)?;
        let saved = self.sum_of_known(|sheet| Some(sheet.saved?.cut_length))?;
        let pierces = self.sum_of_known(|sheet| Some(sheet.saved?.pierces as f64))?;
        let seconds = self.sum_of_known(|sheet| Some(sheet.saved?.seconds))?;
        Some(format!(
            "{} less cut ({}), {} {} pierces, {} {}",
            self.units.format_long(saved),
            wording::percent(saved / (saved + cut)),
            pierces.abs(),
            if pierces >= 0.0 { "fewer" } else { "more" },
            wording::duration(seconds.abs()),
            if seconds >= 0.0 { "sooner" } else { "later" }
        ))
    }

    /// The price, the banding, the flips and the numbered offcuts, each under a heading.
    #[doc(hidden)]
    pub fn shop_lines(&self) -> Vec<SummaryLine> {
        let mut lines = Vec::new();
        let mut add = |heading, text| lines.push(SummaryLine { heading, text });
        if let Some(price) = self.price.in_words() {
            add("price", price);
        }
        for total in &self.banding {
            add("banding", format!("{} of {}", self.units.format_long(total.length), total.band));
        }
        let mut flipped = Vec::new();
        let mut offcuts = Vec::new();
        for (index, sheet) in self.sheets.iter().enumerate() {
            if sheet.flip.is_some() {
                flipped.push(self.number_of(index).to_string());
            }
            if let Some(remnant) = &sheet.remnant {
                offcuts.extend(remnant.numbers.iter().map(ToString::to_string));
            }
        }
        if !flipped.is_empty() {
            add(
                "flip",
                format!("sheet {}: machine the back first; the report says how to turn it", flipped.join(", ")),
            );
        }
        if !offcuts.is_empty() {
            add("offcuts", format!("number {}; `freenest done` puts them in the rack", offcuts.join(", ")));
        }
        lines
    }

    /// The sum of a figure over the pieces of stock that have it, if any does.
    fn sum_of_known(&self, figure: fn(&Sheet) -> Option<f64>) -> Option<f64> {
        self.sheets.iter().filter_map(|sheet| Some(figure(sheet)? * sheet.repeat as f64)).reduce(|a, b| a + b)
    }
}
