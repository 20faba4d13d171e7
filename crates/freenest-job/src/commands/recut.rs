//! Nests and posts some parts of a finished job again.

use super::write::OutputWriter;
use crate::error::{Error, ErrorKind, Result};
use crate::nesting::reread;
use crate::nesting::stock::Form;
use crate::order::Order;
use crate::order::solve::{self, Search};
use crate::read::job::keys::{JobKeys, PartKeys, StockKeys};
use crate::read::machine::Profile;
use crate::shop::labels::PartCode;
use crate::shop::rack::Rack;
use crate::stored::folder::Folder;
use crate::stored::load;
use crate::{Event, Job, Nest, Output, RunOptions, limits};
use freenest_toml::closest;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// What [`recut`] cuts, and on what.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RecutOptions {
    /// Names, numbers or labels' barcodes of parts, each with an optional `:COUNT`.
    pub parts: Vec<String>,
    /// A sheet's size in the job's units, in place of the job's stock.
    pub sheet: Option<[f64; 2]>,
    /// Or the drawing of one piece, such as a remnant.
    pub stock: Option<PathBuf>,
    /// The search, the machine, and the output folder, which must be another.
    pub run: RunOptions,
}

/// Nests and posts parts of the nest in `folder` again, from the geometry that is stored there.
pub fn recut(folder: impl AsRef<Path>, options: &RecutOptions, on_event: &(dyn Fn(Event) + Sync)) -> Result<Output> {
    let started = Instant::now();
    let folder = folder.as_ref();
    let out = options.run.out.as_ref().filter(|out| out.canonicalize().ok() != folder.canonicalize().ok());
    let loaded = load::all(&Folder::open(folder)?)?;
    let out = out.ok_or_else(|| {
        Error::new(ErrorKind::InvalidJob, "a recut needs an output folder of its own").help("give --out another folder")
    })?;
    Folder::check_writable(out)?;
    let used = loaded.nesting.pieces();
    let counts = counts(&loaded.nest, &options.parts)?;
    let mut order = Order::of_stored(loaded)?;
    order.keep_only(&counts);
    order.nesting.job += " recut";
    order.nesting.unplaced.clear();
    order.nesting.warnings.clear();
    order.nesting.interrupted = false;
    if let Some(as_typed) = &options.run.machine {
        order.profile = Profile::find(as_typed, "".as_ref())?;
        if let Some(profile) = &order.profile {
            reread::for_profile(&mut order.nesting, profile)?;
        }
    }

    let job = job_for_stock(&order, options)?;
    if options.sheet.is_some() || options.stock.is_some() {
        order.replace_stock(&job)?;
    } else {
        // More sheets can be had, but a remnant is gone, or belongs to the rack.
        for (stock, used) in order.nesting.stocks.iter_mut().zip(used).filter(|(stock, _)| stock.quantity != Some(0)) {
            stock.quantity = match (&stock.form, stock.quantity) {
                (Form::Drawn(_), Some(quantity)) if stock.racked.is_none() => Some(quantity.saturating_sub(used)),
                (Form::Drawn(_), _) => Some(0),
                _ => None,
            };
        }
    }
    let has_stock = |stocks: &[usize]| stocks.iter().any(|&stock| order.nesting.stocks[stock].quantity != Some(0));
    if !order.materials.iter().all(|material| has_stock(&material.stocks)) {
        return Err(Error::new(ErrorKind::InvalidJob, "the stock that these parts were on is used up")
            .help("add --sheet LENGTHxWIDTH or --stock FILE"));
    }

    order.prepare_for_flips();
    let search = job.search_options(&options.run)?;
    solve::nest(&mut order, &Search { options: &search, started, start: &[], on_event, watch: &|_| {} })?;
    on_event(Event::Writing);
    let rack = match &order.nesting.rack {
        Some(link) if link.path.is_dir() => Some(Rack::open(&link.path)?),
        _ => None,
    };
    OutputWriter { out, previous: None, rack, is_strict: options.run.strict }.write(order)
}

/// A job that carries the new stock, and the usual settings of a search.
fn job_for_stock(order: &Order, options: &RecutOptions) -> Result<Job> {
    let file = options.stock.as_ref().map(|path| path.to_string_lossy().into_owned());
    let size = if file.is_some() { options.sheet } else { options.sheet.or(Some([1.0; 2])) };
    let stock = vec![StockKeys { size, file, ..StockKeys::default() }];
    let part = vec![PartKeys { size: Some([1.0; 2]), ..PartKeys::default() }];
    Job::of_keys(JobKeys { units: order.nesting.units, stock, part, ..JobKeys::default() }, order.nesting.job.clone())
}

/// The index of the part with this name, or else with this number or barcode.
fn find_part(nest: &Nest, typed: &str) -> Result<usize> {
    let parts = &nest.parts;
    let with_number = |number: usize| parts.iter().position(|part| part.number == number);
    let by_name = parts.iter().position(|part| part.name == typed);
    let by_name = by_name.or_else(|| parts.iter().position(|part| part.name.eq_ignore_ascii_case(typed)));
    if let Some(index) = by_name.or_else(|| with_number(typed.strip_prefix('#').unwrap_or(typed).parse().ok()?)) {
        return Ok(index);
    }
    if let Some(code) = PartCode::parse(typed) {
        let is_on_the_sheet = |index: &usize| nest.sheets_of_parts()[*index].iter().any(|on| on.sheet == code.sheet);
        return with_number(code.part).filter(is_on_the_sheet).ok_or_else(|| {
            let message =
                format!("the nest has no label `{typed}`: part #{} is not on sheet {}", code.part, code.sheet);
            Error::new(ErrorKind::InvalidJob, message).help("name the output folder of the job that the label shows")
        });
    }
    let suggestion = closest(typed, parts.iter().map(|part| part.name.as_str()));
    let help = suggestion.map_or("parts.csv lists them".into(), |suggestion| format!("did you mean `{suggestion}`?"));
    Err(Error::new(ErrorKind::InvalidJob, format!("the nest has no part `{typed}`")).help(help))
}

fn counts(nest: &Nest, typed: &[String]) -> Result<Vec<usize>> {
    let mut counts = vec![0; nest.parts.len()];
    for typed in typed {
        let (name, count) = match typed.rsplit_once(':') {
            Some(split) if find_part(nest, typed).is_err() => split,
            _ => (typed.as_str(), "1"),
        };
        let index = find_part(nest, name)?;
        let count = count.parse().ok().filter(|count| (1..=limits::MAX_PARTS).contains(count));
        counts[index] += count.ok_or_else(|| {
            Error::new(ErrorKind::InvalidJob, format!("the quantity in `{typed}` must be a whole number, 1 or more"))
                .help("write leg:2")
        })?;
    }
    if typed.is_empty() {
        Err(Error::new(ErrorKind::InvalidJob, "name at least one part to cut again"))
    } else {
        Ok(counts)
    }
}
