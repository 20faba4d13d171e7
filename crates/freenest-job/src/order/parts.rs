//! Requests to named parts with their geometry.

use super::Demand;
use super::requests::{Request, too_many_types};
use crate::basis::StoredPart;
use crate::drawing::{self, Drawing, ReadOptions};
use crate::error::Result;
use crate::job::keys::{self, Rotation};
use crate::label::Label;
use crate::machine::Profile;
use crate::{Job, Notice, files, limits, nest, words};
use freenest_geometry::{Part, Shape};
use freenest_nest::Quantity;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

/// The tallest label, in millimetres, unless the job says.
const LABEL_HEIGHT: f64 = 12.0;

pub(super) struct OrderedPart {
    /// An index into the requests.
    pub request: usize,
    pub record: nest::Part,
    pub stored: StoredPart,
    pub demand: Demand,
}

pub(super) fn read(
    job: &Job,
    requests: &[Request],
    profile: Option<&Profile>,
    warnings: &mut Vec<Notice>,
) -> Result<Vec<OrderedPart>> {
    let drawings: Vec<Result<Drawing>> = requests.par_iter().map(|request| drawing_of(job, request, profile)).collect();
    let (mut parts, mut names, mut told) = (Vec::new(), Names::default(), HashSet::new());
    for (index, (request, drawing)) in requests.iter().zip(drawings).enumerate() {
        let drawing = drawing.map_err(|error| request.blame(job, "file", error))?;
        let notices = drawing.warnings.iter().map(|warning| Notice::from_warning(warning, job.keys.units));
        let notices = notices.map(|notice| Notice { file: request.keys.file.clone(), ..notice });
        warnings.extend(notices.filter(|notice| told.insert(notice.to_string())));
        let (name, several) = (name_of(job, request), drawing.parts.len() > 1);
        let header_units = Some(drawing.units).filter(|_| request.keys.units.is_none());
        for (geometry, number) in drawing.parts.into_iter().zip(1..) {
            let name = names.unique(if several { format!("{name}-{number}") } else { name.clone() });
            let mut part = ordered(job, request, name, geometry);
            (part.request, part.demand.header_units) = (index, header_units);
            parts.push(part);
        }
        if parts.len() > limits::PART_TYPES {
            return Err(request.blame(job, "file", too_many_types()));
        }
    }
    if job.keys.output.labels.unwrap_or(true) {
        let tallest = job.keys.output.label_height.map_or(LABEL_HEIGHT, |height| height * job.keys.units.mm());
        parts.par_iter_mut().enumerate().for_each(|(index, part)| {
            part.stored.label = Label::find(&part.stored.geometry, &part.record.name, index + 1, tallest);
        });
    }
    Ok(parts)
}

fn drawing_of(job: &Job, request: &Request, profile: Option<&Profile>) -> Result<Drawing> {
    let (keys, defaults, units) = (&request.keys, &job.keys.import, job.keys.units);
    let Some(path) = &request.path else {
        let [x, y] = keys.size.unwrap_or_default().map(|side| side * units.mm());
        return Ok(Drawing::of(vec![Shape::rectangle(x, y).into()], units.for_dxf(), Vec::new()));
    };
    let options = ReadOptions {
        units: keys.units.clone(),
        layers: keys.layers.clone().or(defaults.layers.clone()),
        mark_layers: keys.mark_layers.clone().or(defaults.mark_layers.clone()).unwrap_or_default(),
        cut_layers: keys.cut_layers.clone().or(defaults.cut_layers.clone()).unwrap_or_default(),
        border: keys.border.or(defaults.border).unwrap_or_default(),
        join_gap: keys.join_gap.or(defaults.join_gap).map(|gap| gap * units.mm()),
    };
    let drawing = drawing::read(path, &options, units, profile)?;
    drawing.require_parts(path)?;
    Ok(drawing)
}

fn name_of(job: &Job, request: &Request) -> String {
    let given = request.keys.name.as_deref().map(words::plain).filter(|name| !name.is_empty());
    given.unwrap_or_else(|| match &request.path {
        Some(path) => words::plain(&files::stem(path)),
        None => request.keys.size.unwrap_or_default().map(|side| job.keys.units.show(side)).join("x"),
    })
}

fn ordered(job: &Job, request: &Request, name: String, geometry: Part) -> OrderedPart {
    let (keys, units) = (&request.keys, job.keys.units);
    let (quantity, required) = match keys.quantity.unwrap_or(keys::Quantity::Count(1.0)) {
        keys::Quantity::Count(count) => (Quantity::Exactly(count as usize), count as usize),
        keys::Quantity::Fill(_) => (Quantity::Fill, 0),
    };
    let (bbox, area) = (units.bbox(geometry.shape.bbox()), units.area(geometry.shape.area()));
    let file = keys.file.clone();
    let rotations = keys.rotation.as_ref().or(job.keys.nest.rotation.as_ref()).and_then(angles);
    OrderedPart {
        request: 0,
        record: nest::Part { name, entry: request.entry, file, bbox, area, required, ..nest::Part::default() },
        stored: StoredPart { rotations, mirror: keys.mirror.unwrap_or(job.keys.nest.mirror), label: None, geometry },
        demand: Demand { quantity, priority: keys.priority, header_units: None },
    }
}

/// The angles that a rule allows, from 0 to 360, unless it allows any.
fn angles(rule: &Rotation) -> Option<Vec<f64>> {
    let mut angles: Vec<f64> = match rule {
        Rotation::Free(_) => return None,
        Rotation::Step(0.0) => vec![0.0],
        Rotation::Step(step) => (0..).map(|k| f64::from(k) * step).take_while(|angle| *angle < 360.0 - 1e-9).collect(),
        Rotation::Listed(angles) => angles.iter().map(|angle| angle.rem_euclid(360.0).abs()).collect(),
    };
    angles.sort_by(f64::total_cmp);
    angles.dedup();
    Some(angles)
}

/// The names given out, each with the last number that was added to it.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let number = self.0.entry(wanted.clone()).and_modify(|number| *number += 1).or_default();
            name = format!("{wanted}-{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}
