//! Machining warnings, with the part and the layer that each is about.

use crate::JobPart;
use freenest_geometry::{Point, Warning};
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

/// One cause of warning, on one layer of one copy of a part.
#[derive(Clone, Debug, PartialEq)]
pub struct PartWarning {
    /// At the first place. Its message names no part, layer or count, so that equal causes read the same.
    pub warning: Warning,
    /// The part's index on the sheet.
    pub part: Option<usize>,
    /// The layer's name in the part's drawing.
    pub layer: Option<String>,
    /// How many places have it.
    pub count: usize,
}

impl From<Warning> for PartWarning {
    fn from(warning: Warning) -> PartWarning {
        PartWarning { warning, part: None, layer: None, count: 1 }
    }
}

impl PartWarning {
    pub(crate) fn new(code: &'static str, message: impl Into<String>, at: impl Into<Option<Point>>) -> PartWarning {
        Warning::new(code, message, at).into()
    }

    pub(crate) fn of_part(self, part: usize) -> PartWarning {
        PartWarning { part: Some(part), ..self }
    }

    pub(crate) fn on_layer(self, layer: Option<&str>) -> PartWarning {
        PartWarning { layer: layer.map(String::from), ..self }
    }
}

/// One for each cause, layer and part.
pub fn merged(warnings: Vec<PartWarning>) -> Vec<PartWarning> {
    merged_by(warnings, |warning| warning.part)
}

/// With the layer and the count in the message. What is said of a layer is said once for all copies of its part.
pub fn plain(warnings: &[PartWarning], parts: &[JobPart]) -> Vec<Warning> {
    let subject = |warning: &PartWarning| match (warning.part, &warning.layer) {
        (Some(part), Some(_)) => (Some(Arc::as_ptr(&parts[part].part)), None),
        (part, _) => (None, part),
    };
    let mut plain = Vec::new();
    for PartWarning { mut warning, layer, count, .. } in merged_by(warnings.to_vec(), subject) {
        if let Some(layer) = layer {
            warning.message = format!("on layer {layer}, {}", warning.message);
        }
        if count > 1 {
            warning.message += &format!(" ({count} places)");
        }
        plain.push(warning);
    }
    plain
}

fn merged_by<Subject: Eq + Hash>(
    warnings: Vec<PartWarning>,
    subject: impl Fn(&PartWarning) -> Subject,
) -> Vec<PartWarning> {
    let mut merged: Vec<PartWarning> = Vec::new();
    let mut known = HashMap::new();
    for next in warnings {
        let key = (next.warning.code, next.warning.message.clone(), next.layer.clone(), subject(&next));
        let index = *known.entry(key).or_insert(merged.len());
        match merged.get_mut(index) {
            Some(first) => first.count += next.count,
            None => merged.push(next),
        }
    }
    merged
}
