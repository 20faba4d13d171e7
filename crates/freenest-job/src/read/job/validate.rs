//! The values that each key may take.

use super::keys::{
    Cuts, JobKeys, LAYER_PLACEHOLDERS, Margin, Method, NestKeys, PartKeys, Quantity, Rotation, StockKeys,
};
use crate::error::{Error, ErrorKind};
use crate::{Units, limits, wording};
use freenest_drawing::Unit;

pub(crate) struct KeyError {
    /// Such as `part.3.quantity`.
    pub key: String,
    pub error: Error,
}

type Checked = Result<(), KeyError>;

/// For a value that came from an option, and has no line in a job file.
impl From<KeyError> for Error {
    fn from(cause: KeyError) -> Error {
        cause.error
    }
}

pub(super) fn job(keys: &JobKeys) -> Checked {
    let units = keys.units;
    within("nest", nest(&keys.nest, units))?;
    within("import", distance("join_gap", keys.import.join_gap, units))?;
    within("import", dpi(keys.import.dpi))?;
    within("output", size("label_height", keys.output.label_height, units))?;
    within("output", size("remnant_width", keys.output.remnant_width, units))?;
    if keys.output.cut_lines && !keys.nest.common_line {
        return fault("output.cut_lines", "cut_lines needs common_line = true under [nest]");
    }
    if let Some(index) = keys.part.iter().position(|part| part.common_line == Some(true) && !keys.nest.common_line) {
        return fault(
            &format!("part.{index}.common_line"),
            "on a part, common_line can only turn it off: put common_line = true under [nest]",
        );
    }
    within("stock", at_most("stock", keys.stock.len(), limits::MAX_STOCKS))?;
    for (index, entry) in keys.stock.iter().enumerate() {
        within(&format!("stock.{index}"), stock(entry, units))?;
    }
    for (index, entry) in keys.part.iter().enumerate() {
        within(&format!("part.{index}"), part(entry, units))?;
    }
    for (index, band) in keys.band.iter().enumerate() {
        within(&format!("band.{index}"), range("thickness", band.thickness, 0.0, 100.0 / units.mm()))?;
        within(&format!("band.{index}"), distance("overlength", band.overlength, units))?;
    }
    if let Some(second) = (0..keys.stock.len()).filter(|&index| keys.stock[index].rack.is_some()).nth(1) {
        return fault(
            &format!("stock.{second}.rack"),
            "a job has one rack, which may hold any material: remove this one",
        );
    }
    if let Some(pattern) = &keys.output.dxf_layers {
        within("output", layer_pattern(pattern))?;
    }
    let missing = |table: &str, example: &str| {
        let error = Error::new(ErrorKind::InvalidJob, format!("the job has no [[{table}]]"));
        Err(KeyError {
            key: table.into(),
            error: error.help(format!("add [[{table}]] and, on the next line, {example}")),
        })
    };
    if keys.stock.is_empty() {
        return missing("stock", "size = [2440, 1220]");
    }
    if keys.part.is_empty() {
        return missing("part", "file = \"leg.dxf\"");
    }
    Ok(())
}

pub(crate) fn nest(keys: &NestKeys, units: Units) -> Checked {
    distance("gap", keys.gap, units)?;
    margin(keys.margin, units)?;
    rotation(keys.rotation.as_ref())?;
    range("time", keys.time, 0.0, limits::MAX_SECONDS)?;
    range("effort", keys.effort, 0.0, limits::MAX_SECONDS)?;
    range("threads", keys.threads.map(|threads| threads as f64), 0.0, limits::MAX_THREADS as f64)?;
    range("trial_step", keys.trial_step, limits::MIN_ROTATION_STEP, 360.0)?;
    range("stages", keys.stages.map(|stages| stages as f64), 1.0, 1000.0)?;
    let is_sawn = keys.cuts == Some(Cuts::Guillotine);
    if keys.stages.is_some() && !is_sawn {
        return fault("stages", "stages applies only to guillotine cuts: add cuts = \"guillotine\", or remove it");
    }
    if is_sawn && keys.common_line {
        return fault(
            "common_line",
            "guillotine cuts are common lines already: remove common_line, and make `gap` the blade's kerf",
        );
    }
    if is_sawn && keys.method != Method::Auto {
        return fault("method", "only method = \"auto\" makes layouts for a saw");
    }
    if keys.time.is_some() && keys.effort.is_some() {
        return fault("effort", "time and effort are two kinds of budget: give one of them");
    }
    Ok(())
}

fn stock(keys: &StockKeys, units: Units) -> Checked {
    let forms =
        [keys.size.is_some(), keys.roll.is_some(), keys.diameter.is_some(), keys.file.is_some(), keys.rack.is_some()];
    if forms.iter().filter(|&&given| given).count() != 1 {
        return fault("", "a [[stock]] needs exactly one of size, roll, diameter, file and rack");
    }
    file(keys.rack.as_deref(), None).map_err(|cause| KeyError { key: "rack".into(), ..cause })?;
    let describes_a_piece = keys.quantity.is_some()
        || keys.cost.or(keys.cost_per_kg).is_some()
        || keys.grain.is_some()
        || !keys.keep_out.is_empty();
    if keys.rack.is_some() && describes_a_piece {
        return fault("rack", "each offcut has its own quantity, cost and grain, and no keep_out: remove those keys");
    }
    range("density", keys.density, 1.0, 30_000.0)?;
    range("cost_per_kg", keys.cost_per_kg, 0.0, 1e9)?;
    range("offcut_credit", keys.offcut_credit, 0.0, 100.0)?;
    if keys.cost_per_kg.is_some() && (keys.cost.is_some() || keys.density.is_none() || keys.thickness.is_none()) {
        return fault("cost_per_kg", "cost_per_kg needs density and thickness, and cannot be given with cost");
    }
    size("size", keys.size.into_iter().flatten(), units)?;
    size("roll", keys.roll, units)?;
    size("diameter", keys.diameter, units)?;
    size("thickness", keys.thickness, units)?;
    file(keys.file.as_deref(), keys.units.as_deref())?;
    range("cost", keys.cost, 0.0, 1e15)?;
    margin(keys.margin, units)?;
    at_most("keep_out", keys.keep_out.len(), limits::MAX_STOCKS)?;
    let longest = limits::MAX_LENGTH / units.mm();
    range("keep_out", keys.keep_out.iter().flatten().copied(), -longest, longest)?;
    match keys.keep_out.iter().position(|[x0, y0, x1, y1]| x0 >= x1 || y0 >= y1) {
        Some(zone) => fault(&format!("keep_out.{zone}"), "a keep_out zone is x0, y0, x1, y1 with x0 < x1 and y0 < y1"),
        None => Ok(()),
    }
}

pub(crate) fn part(keys: &PartKeys, units: Units) -> Checked {
    if keys.file.is_some() == keys.size.is_some() {
        return fault("", "a [[part]] needs exactly one of file and size");
    }
    size("size", keys.size.into_iter().flatten(), units)?;
    size("thickness", keys.thickness, units)?;
    distance("join_gap", keys.join_gap, units)?;
    dpi(keys.dpi)?;
    file(keys.file.as_deref(), keys.units.as_deref())?;
    rotation(keys.rotation.as_ref())?;
    let Some(Quantity::Count(count)) = keys.quantity else { return Ok(()) };
    range("quantity", [count], 0.0, limits::MAX_PARTS as f64)?;
    if count.fract() != 0.0 {
        return fault("quantity", &format!("quantity must be a whole number, not {count}"));
    }
    Ok(())
}

pub(crate) fn dpi(value: Option<f64>) -> Checked {
    range("dpi", value, 1.0, 1e6)
}

fn file(as_typed: Option<&str>, units: Option<&str>) -> Checked {
    if as_typed.is_some_and(|path| path.contains(char::is_control)) {
        return fault("file", "a backslash in double quotes garbles this path: write it with / or in single quotes");
    }
    if as_typed.is_some_and(|path| path.trim().is_empty()) {
        return fault("file", "the file's name is empty");
    }
    match units.map(str::parse::<Unit>) {
        Some(Err(message)) => fault("units", &message),
        _ => Ok(()),
    }
}

fn layer_pattern(pattern: &str) -> Checked {
    let mut rest = pattern.to_owned();
    for placeholder in LAYER_PLACEHOLDERS {
        rest = rest.replace(placeholder, "");
    }
    let is_plain = rest.chars().all(|c| c.is_ascii_alphanumeric() || "_-$. ".contains(c));
    if is_plain && (1..=100).contains(&pattern.trim().len()) {
        return Ok(());
    }
    let placeholders = LAYER_PLACEHOLDERS.join(" ");
    fault("dxf_layers", &format!("dxf_layers may hold letters, digits, _ - $ . and the values {placeholders}"))
}

fn margin(margin: Option<Margin>, units: Units) -> Checked {
    match margin {
        Some(Margin::All(all)) => distance("margin", [all], units),
        Some(Margin::Sides(sides)) => distance("margin", [sides.left, sides.right, sides.top, sides.bottom], units),
        None => Ok(()),
    }
}

fn rotation(rule: Option<&Rotation>) -> Checked {
    match rule {
        None | Some(Rotation::Free(_) | Rotation::Step(0.0)) => Ok(()),
        Some(Rotation::Step(step)) => range("rotation", [*step], limits::MIN_ROTATION_STEP, 360.0),
        Some(Rotation::Listed(angles)) if angles.is_empty() => {
            fault("rotation", "rotation lists no angle: write [0] to keep parts as they are drawn")
        }
        Some(Rotation::Listed(angles)) => {
            at_most("rotation", angles.len(), (360.0 / limits::MIN_ROTATION_STEP) as usize)?;
            range("rotation", angles.iter().copied(), -360.0, 360.0)
        }
    }
}

pub(crate) fn size(key: &str, values: impl IntoIterator<Item = f64>, units: Units) -> Checked {
    range(key, values, limits::MIN_LENGTH / units.mm(), limits::MAX_LENGTH / units.mm())
}

pub(crate) fn distance(key: &str, values: impl IntoIterator<Item = f64>, units: Units) -> Checked {
    range(key, values, 0.0, limits::MAX_LENGTH / units.mm())
}

fn range(key: &str, values: impl IntoIterator<Item = f64>, min: f64, max: f64) -> Checked {
    let Some(value) = values.into_iter().find(|value| !(min..=max).contains(value)) else { return Ok(()) };
    let text = if value.abs() < 1e15 { value.to_string() } else { format!("{value:e}") };
    if !value.is_finite() {
        fault(key, &format!("{key} must be a finite number, not {text}"))
    } else if value > max {
        over_limit(key, &format!("{key} {text} is over the limit of {}", wording::number(max, 0)))
    } else if value < 0.0 && min >= 0.0 {
        fault(key, &format!("{key} must not be negative, but is {text}"))
    } else {
        fault(key, &format!("{key} must be at least {}, not {text}", wording::number(min, 4)))
    }
}

fn at_most(key: &str, count: usize, max: usize) -> Checked {
    if count > max { over_limit(key, &format!("{key} has {count} entries, over the limit of {max}")) } else { Ok(()) }
}

fn within(table: &str, checked: Checked) -> Checked {
    checked.map_err(|KeyError { key, error }| KeyError { key: format!("{table}.{key}"), error })
}

fn fault(key: &str, message: &str) -> Checked {
    Err(KeyError { key: key.into(), error: Error::new(ErrorKind::InvalidJob, message) })
}

fn over_limit(key: &str, message: &str) -> Checked {
    Err(KeyError { key: key.into(), error: Error::new(ErrorKind::OverLimit, message) })
}
