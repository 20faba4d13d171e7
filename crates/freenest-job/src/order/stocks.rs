//! `[[stock]]` entries in millimetres.

use super::materials::{Material, SAME_THICKNESS, is_same_name};
use crate::error::{Error, ErrorKind, Result};
use crate::nesting::remnant::Notes;
use crate::nesting::stock::{Form, Stock};
use crate::read::drawing::{self, Context, ReadOptions};
use crate::read::job::keys::{Border, Margin, StockKeys};
use crate::{Job, Notice, files, limits, wording};
use freenest_geometry::{Part, Pose, Rect};

/// The narrowest usable offcut, unless the job says, as a share of the stock's shorter side.
const REMNANT_SHARE: f64 = 0.1;

/// `margin` serves, in millimetres, where the job gives none.
pub(super) fn read(job: &Job, margin: f64, warnings: &mut Vec<Notice>) -> Result<Vec<Stock>> {
    let read_one =
        |(index, keys)| stock(job, keys, margin, warnings).map_err(|e| job.error_at(&format!("stock.{index}.file"), e));
    job.keys.stock.iter().enumerate().map(read_one).collect()
}

pub(super) fn stock(job: &Job, keys: &StockKeys, margin: f64, warnings: &mut Vec<Notice>) -> Result<Stock> {
    let notes =
        keys.file.as_ref().map(|as_typed| Notes::of(&files::resolve(&job.folder, as_typed))).unwrap_or_default();
    let mm = job.keys.units.mm();
    let drawn = keys.file.as_ref().map(|as_typed| drawn(job, keys, as_typed, warnings)).transpose()?;
    let fit_error = drawn.as_ref().map_or(0.0, |part| part.fit_error);
    let form = if let Some(part) = drawn {
        Form::Drawn(part.shape.placed(&Pose::shift(-part.shape.bbox().min)))
    } else if let Some(sides) = keys.size {
        Form::Sheet(sides.map(|side| side * mm))
    } else if let Some(width) = keys.roll {
        Form::Roll(width * mm)
    } else if keys.rack.is_some() {
        // A rack has no piece of its own. Its offcuts follow the other stock.
        Form::Sheet([limits::MIN_LENGTH; 2])
    } else {
        Form::Disc(keys.diameter.unwrap_or_default() * mm)
    };
    let (margin, side_margins) = match keys.margin.or(job.keys.nest.margin).unwrap_or(Margin::All(margin / mm)) {
        Margin::All(all) => (all * mm + fit_error, None),
        Margin::Sides(sides) => (0.0, Some([sides.left, sides.bottom, sides.right, sides.top].map(|side| side * mm))),
    };
    let default_quantity = if keys.file.is_some() {
        Some(1)
    } else if keys.rack.is_some() {
        Some(0)
    } else {
        None
    };
    let mut stock = Stock {
        name: keys
            .name
            .clone()
            .or(keys.file.as_ref().map(|file| files::name(file.as_ref())))
            .map(|n| wording::sanitize(&n)),
        form,
        margin,
        side_margins,
        keep_out: keys.keep_out.iter().map(|zone| Rect::from(zone.map(|side| side * mm))).collect(),
        back_keep_out: Vec::new(),
        quantity: keys.quantity.or(default_quantity),
        cost: keys.cost.map(|cost| if keys.roll.is_some() { cost / mm } else { cost }),
        remnant_width: None,
        grain: keys.grain.or(notes.grain),
        material: notes.material.or(keys.material.clone()),
        thickness: notes.thickness.or(keys.thickness.map(|thickness| thickness * mm)),
        density: keys.density,
        offcut_credit: keys.offcut_credit.map(|percent| percent / 100.0),
        racked: None,
    };
    if keys.rack.is_some() {
        return Ok(Stock { margin: 0.0, side_margins: None, ..stock });
    }
    if let (Some(rate), Some(density), Some(thickness)) = (keys.cost_per_kg, stock.density, stock.thickness) {
        let area = if let Form::Roll(width) = stock.form { width } else { stock.outline(0.0).area() };
        stock.cost = Some(rate * density * area * thickness * 1e-9);
    }
    let bbox = stock.outline(limits::ENDLESS_ROLL).bbox();
    let [left, bottom, right, top] = stock.margins().sides();
    if left + right >= bbox.width() || bottom + top >= bbox.height() {
        return Err(Error::new(ErrorKind::InvalidJob, "the margin leaves no room on this stock")
            .help("check the margin, the size and the units"));
    }
    if job.keys.output.remnants.unwrap_or(true) && !stock.is_roll() {
        let default = REMNANT_SHARE * bbox.width().min(bbox.height());
        stock.remnant_width = Some(job.keys.output.remnant_width.map_or(default, |width| width * mm));
    }
    for zone in stock.keep_out.iter().filter(|zone| !zone.intersects(bbox)) {
        let notice = Notice::new("keep-out-off-stock", "this keep-out zone is not on its stock, whose corner is X0 Y0");
        warnings.push(Notice { at: Some(job.keys.units.point(zone.min)), ..notice });
    }
    Ok(stock)
}

/// Refuses a remnant that was cut from other stock than its parts are to be.
pub(super) fn require_match(job: &Job, stock: &Stock, material: &Material, warnings: &mut Vec<Notice>) -> Result<()> {
    let units = job.keys.units;
    let name = stock.name.as_deref().unwrap_or("this stock");
    if let (Some(own), Some(wanted)) = (stock.thickness, material.thickness)
        && (own - wanted * units.mm()).abs() > 2.0 * SAME_THICKNESS
    {
        let message = format!(
            "{name} was cut from stock {} {units} thick, not {}",
            units.format(own / units.mm()),
            units.format(wanted)
        );
        return Err(
            Error::new(ErrorKind::InvalidJob, message).help("use a remnant of this thickness, or correct `thickness`")
        );
    }
    if let (Some(own), Some(wanted)) = (&stock.material, &material.name)
        && !is_same_name(own, wanted)
    {
        warnings
            .push(Notice::doubt("stock-material", format!("{name} was cut from {own}, and is used here as {wanted}")));
    }
    Ok(())
}

/// An offcut may have been taken across its sheet, so its longer side says little of its grain.
pub(super) fn assumed_grain_warning(stock: &Stock) -> Option<Notice> {
    if stock.grain.is_some() || !matches!(stock.form, Form::Drawn(_)) {
        return None;
    }
    let message = format!(
        "the grain of {} is assumed to run along its longer side; set `grain` on its [[stock]]",
        stock.name.as_deref().unwrap_or("a drawn stock")
    );
    Some(Notice::doubt("grain-assumed", message))
}

/// The largest part of a drawing.
fn drawn(job: &Job, keys: &StockKeys, as_typed: &str, warnings: &mut Vec<Notice>) -> Result<Part> {
    let options = ReadOptions { units: keys.units.clone(), border: Border::Keep, ..ReadOptions::default() };
    let path = files::resolve(&job.folder, as_typed);
    let drawing = drawing::read(&path, &options, Context { units: job.keys.units, ..Context::default() })?;
    drawing.require_parts(&path)?;
    warnings.extend(drawing.notices(as_typed, job.keys.units));
    if drawing.parts.len() > 1 {
        let message = format!("the drawing holds {} outlines: the largest is used as the stock", drawing.parts.len());
        warnings.push(Notice::doubt("stock-pieces", message).in_file(as_typed));
    }
    Ok(drawing.into_largest())
}
