//! Requests to named parts with their geometry.

use super::names::{self, Names};
use super::orientation::angles;
use super::requests::{Request, too_many_types};
use crate::error::{Error, ErrorKind, Result};
use crate::nest::layer::Layers;
use crate::nesting::PartType;
use crate::nesting::label::Label;
use crate::read::drawing::{self, Context, Drawing, ReadOptions};
use crate::read::job::keys;
use crate::shop::banding::BandCatalogue;
use crate::{Job, Notice, limits, wording};
use freenest_drawing::{Feature, FeaturedPart, Unit};
use freenest_geometry::Shape;
use freenest_nest::Quantity;
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::Arc;

/// The tallest label, in millimetres, unless the job says.
const LABEL_HEIGHT: f64 = 12.0;

pub(super) struct OrderedPart {
    /// An index into the requests.
    pub request: usize,
    pub part: PartType,
    pub demand: Demand,
}

/// What is asked of a part only while it is nested.
#[derive(Clone)]
pub(super) struct Demand {
    pub quantity: Quantity,
    pub priority: i32,
    /// What the drawing was read as, where its header decided that.
    pub header_unit: Option<Unit>,
}

#[derive(Default)]
pub(super) struct ReadParts {
    pub parts: Vec<OrderedPart>,
    pub layers: Layers,
}

/// Reads the drawing of each request, in the context that its index gives.
pub(super) fn read<'a>(
    job: &Job,
    requests: &[Request],
    context_of: &(dyn Fn(usize) -> Context<'a> + Sync),
    warnings: &mut Vec<Notice>,
) -> Result<ReadParts> {
    let units = job.keys.units;
    let drawings = requests.par_iter().enumerate().map(|(index, request)| drawing_of(job, request, context_of(index)));
    let drawings: Vec<Result<Drawing>> = drawings.collect();
    let mut read = ReadParts::default();
    let mut names = Names::default();
    let mut reported = HashSet::new();
    let base_names = names::of(job, requests);
    for (index, drawing) in drawings.into_iter().enumerate() {
        let request = &requests[index];
        let name = &base_names[index];
        let drawing = drawing.map_err(|error| request.error_at(job, "file", error))?;
        let file = request.keys.file.as_deref();
        warnings
            .extend(drawing.notices(file.unwrap_or(""), units).filter(|notice| reported.insert(notice.to_string())));
        let mut doubts = catalogue(job).doubts(&request.banding(), request.is_finished_size());
        if let Some(file) = file
            && request.is_finished_size()
            && !request.banding().is_empty()
        {
            doubts.push(
                Notice::doubt(
                    "banding-drawn",
                    "a drawing is cut as it is drawn, with nothing taken off for its banding",
                )
                .in_file(file),
            );
        }
        warnings.extend(doubts.into_iter().filter(|notice| reported.insert(notice.to_string())));
        read.layers.add(file, &drawing.layers, units);
        let has_several = drawing.parts.len() > 1;
        let header_unit = if request.keys.units.is_none() { Some(drawing.unit) } else { None };
        for (drawn, number) in drawing.parts.into_iter().zip(1..) {
            let name = names.unique(if has_several { format!("{name}-{number}") } else { name.clone() });
            let part = part_of(job, request, name, read.parts.len() + 1, drawn, warnings);
            let is_filler = matches!(request.keys.quantity, Some(keys::Quantity::Fill(_)));
            let quantity = if is_filler { Quantity::Fill } else { Quantity::Exactly(part.required) };
            let demand = Demand { quantity, priority: request.keys.priority, header_unit };
            read.parts.push(OrderedPart { request: index, part, demand });
        }
        if read.parts.len() > limits::MAX_PART_TYPES {
            return Err(request.error_at(job, "file", too_many_types()));
        }
    }
    if job.keys.output.labels.unwrap_or(true) {
        let max_height = job.keys.output.label_height.map_or(LABEL_HEIGHT, |height| height * units.mm());
        let label = |OrderedPart { part, .. }: &OrderedPart| {
            Label::to_engrave(part.drawn.geometry(), &part.name, part.number, max_height)
        };
        let labels: Vec<Option<Label>> = read.parts.par_iter().map(label).collect();
        for (ordered, label) in read.parts.iter_mut().zip(labels) {
            ordered.part.label = label;
        }
    }
    Ok(read)
}

fn catalogue(job: &Job) -> BandCatalogue<'_> {
    BandCatalogue { entries: &job.keys.band, units: job.keys.units }
}

fn drawing_of(job: &Job, request: &Request, context: Context) -> Result<Drawing> {
    let keys = &request.keys;
    let defaults = &job.keys.import;
    let units = context.units;
    let Some(path) = &request.path else {
        let given = keys.size.unwrap_or_default();
        let cut = if request.is_finished_size() { catalogue(job).cut_size(given, &request.banding()) } else { given };
        let [x, y] = cut.map(|side| side * units.mm());
        if x.min(y) < limits::MIN_LENGTH {
            return Err(Error::new(ErrorKind::InvalidJob, "its banding is thicker than its finished size")
                .help("check the size and the band's thickness"));
        }
        return Ok(Drawing::of_plain(&[Shape::rectangle(x, y).into()], units.unit(), context));
    };
    let options = ReadOptions {
        units: keys.units.clone(),
        layers: keys.layers.clone().or(defaults.layers.clone()),
        mark_layers: keys.mark_layers.clone().or(defaults.mark_layers.clone()).unwrap_or_default(),
        cut_layers: keys.cut_layers.clone().or(defaults.cut_layers.clone()).unwrap_or_default(),
        border: keys.border.or(defaults.border).unwrap_or_default(),
        dpi: keys.dpi.or(defaults.dpi),
        join_gap: keys.join_gap.or(defaults.join_gap).map(|gap| gap * units.mm()),
    };
    let drawing = drawing::read(path, &options, context)?;
    drawing.require_parts(path)?;
    Ok(drawing)
}

fn part_of(
    job: &Job,
    request: &Request,
    name: String,
    number: usize,
    drawn: FeaturedPart,
    warnings: &mut Vec<Notice>,
) -> PartType {
    let keys = &request.keys;
    let required = match keys.quantity.unwrap_or(keys::Quantity::Count(1.0)) {
        keys::Quantity::Count(count) => count as usize,
        keys::Quantity::Fill(_) => 0,
    };
    // Face down, it would need its sheet turned over, or else be the mirror image of the part that was drawn.
    let is_handed = drawn.distinct().iter().any(Feature::is_one_sided);
    if is_handed && job.keys.nest.mirror && keys.mirror.is_none() {
        let message = "it has pockets or other work on one face, so it is not mirrored; `mirror = true` on its own [[part]] allows that";
        warnings.push(Notice { file: keys.file.clone(), ..Notice::new("not-mirrored", message).about(&name, None) });
    }
    PartType {
        name,
        number,
        entry: request.entry,
        file: keys.file.clone(),
        required,
        material: None,
        thickness: None,
        rotations: keys.rotation.as_ref().or(job.keys.nest.rotation.as_ref()).and_then(angles),
        mirror: keys.mirror.unwrap_or(job.keys.nest.mirror && !is_handed),
        grain: keys.grain.filter(|grain| grain.axis().is_some()),
        run_out: 0.0,
        kerf: None,
        assembly: keys.assembly.as_deref().map(wording::sanitize),
        banding: catalogue(job)
            .with_lengths(crate::units::extent(job.keys.units.bbox(drawn.geometry().shape.bbox())), request.banding()),
        face_down: false,
        turns_over: false,
        label: None,
        drawn: Arc::new(drawn),
    }
}
