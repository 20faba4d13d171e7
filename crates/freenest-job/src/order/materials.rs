//! One order split by material and thickness.

use super::requests::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::read::job::keys::{PartKeys, StockKeys};
use crate::{Job, Notice, wording};
use freenest_toml::closest;

/// Thicknesses within this many millimetres are the same, so that 0.709 inch is 18 mm.
pub(super) const SAME_THICKNESS: f64 = 0.02;

/// Parts that are nested together, and the stock that they may go on.
#[derive(Clone)]
pub(crate) struct Material {
    pub name: Option<String>,
    /// In the job's units.
    pub thickness: Option<f64>,
    pub parts: Vec<usize>,
    pub stocks: Vec<usize>,
}

pub(super) fn is_same_name(a: &str, b: &str) -> bool {
    wording::sanitize(a).trim().to_lowercase() == wording::sanitize(b).trim().to_lowercase()
}

impl Material {
    /// Whether stock of this name, and this many millimetres thick, is of it. What one states, the other must too.
    pub fn matches(&self, name: Option<&str>, thickness: Option<f64>, units: crate::Units) -> bool {
        let own = self.thickness.map(|own| own * units.mm());
        agree(&self.name.as_deref(), &name, |a, b| is_same_name(a, b))
            && agree(&own, &thickness, |a, b| (a - b).abs() <= SAME_THICKNESS)
    }

    pub fn require_thickness(&self, job: &Job) -> Result<()> {
        let states_it = |stock: &usize| job.keys.stock[*stock].thickness.is_some();
        let from_parts = self.thickness.is_some() && !self.stocks.iter().any(states_it);
        let unknown = |stock: &&usize| !from_parts && !states_it(stock);
        let Some(stock) = self.stocks.iter().find(unknown) else { return Ok(()) };
        let error = Error::new(ErrorKind::InvalidJob, "milling needs the stock's thickness");
        Err(job.error_at(&format!("stock.{stock}"), error.help("give `thickness` in the job file, or --thickness")))
    }
}

pub(super) struct Grouping {
    /// Still without parts.
    pub materials: Vec<Material>,
    /// For each request, an index into `materials`.
    pub material_of: Vec<usize>,
}

pub(super) fn group(job: &Job, requests: &[Request], warnings: &mut Vec<Notice>) -> Result<Grouping> {
    let same_name = |a: &String, b: &String| is_same_name(a, b);
    let same_thickness = |a: &f64, b: &f64| (a - b).abs() * job.keys.units.mm() <= SAME_THICKNESS;
    let stocks = &job.keys.stock;
    let any_named = requests.iter().any(|request| request.keys.material.is_some());
    let any_thick = requests.iter().any(|request| request.keys.thickness.is_some());
    let mut materials = Vec::<Material>::new();
    let mut material_of = Vec::new();
    for request in requests {
        let keys = &request.keys;
        let mut chosen: Vec<usize> =
            (0..stocks.len()).filter(|&stock| stocks[stock].rack.is_none() || stocks.len() == 1).collect();
        // Whichever the part states goes first, as it may settle the other.
        let by_name = |chosen: &mut Vec<usize>| {
            narrow(chosen, keys.material.clone(), any_named, |stock| stocks[stock].material.clone(), same_name)
                .ok_or_else(|| request.error_at(job, "material", mismatch(job, keys, "material")))
        };
        let by_thickness = |chosen: &mut Vec<usize>| {
            narrow(chosen, keys.thickness, any_thick, |stock| stocks[stock].thickness, same_thickness)
                .ok_or_else(|| request.error_at(job, "thickness", mismatch(job, keys, "thickness")))
        };
        let (name, thickness) = if keys.material.is_none() && keys.thickness.is_some() {
            let thickness = by_thickness(&mut chosen)?;
            (by_name(&mut chosen)?, thickness)
        } else {
            (by_name(&mut chosen)?, by_thickness(&mut chosen)?)
        };
        let name = name.map(|name| wording::sanitize(&name));
        let known = materials.iter().position(|material| {
            agree(&material.name, &name, same_name) && agree(&material.thickness, &thickness, same_thickness)
        });
        material_of.push(known.unwrap_or(materials.len()));
        if known.is_none() {
            materials.push(Material { name, thickness, parts: Vec::new(), stocks: chosen });
        }
    }
    let is_used = |stock: &usize| materials.iter().any(|material| material.stocks.contains(stock));
    for unused in (0..stocks.len())
        .filter(|stock| stocks[*stock].material.is_none() && stocks[*stock].rack.is_none() && !is_used(stock))
    {
        let message = format!("[[stock]] number {} is not used: no part has its material and thickness", unused + 1);
        warnings.push(Notice::new("stock-unused", message));
    }
    Ok(Grouping { materials, material_of })
}

/// Keeps the stock that suits a part's `wanted` material or thickness, and gives the value that they then share.
/// Gives nothing where no stock suits, or the choice is open.
fn narrow<T: Clone>(
    chosen: &mut Vec<usize>,
    wanted: Option<T>,
    others_state_it: bool,
    of_stock: impl Fn(usize) -> Option<T>,
    same: impl Fn(&T, &T) -> bool,
) -> Option<Option<T>> {
    let stated: Vec<T> = chosen.iter().filter_map(|&stock| of_stock(stock)).collect();
    // Stock that says nothing takes any value, each on sheets of its own.
    let Some(first) = stated.first() else { return Some(wanted) };
    let has_plain_stock = stated.len() < chosen.len();
    if wanted.is_none() && !(others_state_it && has_plain_stock) {
        return if stated.iter().all(|value| same(value, first)) { Some(Some(first.clone())) } else { None };
    }
    chosen.retain(|&stock| agree(&of_stock(stock), &wanted, &same));
    chosen.first().map(|&stock| of_stock(stock))
}

fn agree<T>(a: &Option<T>, b: &Option<T>, same: impl Fn(&T, &T) -> bool) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => same(a, b),
        _ => a.is_none() && b.is_none(),
    }
}

fn mismatch(job: &Job, part: &PartKeys, key: &str) -> Error {
    let describe = |material: &Option<String>, thickness: Option<f64>| {
        let words = material.iter().cloned().chain(thickness.map(|thickness| format!("{thickness} thick")));
        words.collect::<Vec<_>>().join(" ")
    };
    let mut in_stock: Vec<String> =
        job.keys.stock.iter().map(|s: &StockKeys| describe(&s.material, s.thickness)).collect();
    in_stock.retain(|description| !description.is_empty());
    in_stock.dedup();
    let in_stock = format!("the stock is {}", in_stock.join(", "));
    let name = part.name.as_ref().or(part.file.as_ref()).map_or("a part".into(), |name| format!("`{name}`"));
    if (key == "material" && part.material.is_none()) || (key == "thickness" && part.thickness.is_none()) {
        return Error::new(ErrorKind::InvalidJob, format!("{name} has no {key}, and the stock has several"))
            .help(format!("give it one: {in_stock}"));
    }
    let materials = job.keys.stock.iter().filter_map(|stock| stock.material.as_deref());
    let suggestion = match &part.material {
        Some(typed) if key == "material" => closest(typed, materials),
        _ => None,
    };
    Error::new(
        ErrorKind::InvalidJob,
        format!("there is no stock of {} for {name}", describe(&part.material, part.thickness)),
    )
    .help(suggestion.map_or(in_stock, |suggestion| format!("did you mean `{suggestion}`?")))
}
