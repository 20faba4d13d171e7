//! A job that is read and kept, so that a layout of it can be changed by hand. Lengths are in millimetres.
//!
//! It serves `freenest-workbench`, and changes with it.

mod toolpath;
mod view;

pub use toolpath::Toolpath;
pub use view::DraftView;

use crate::commands::write::{OutputWriter, refuse_doubts};
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::NEST;
use crate::nesting::PartType;
use crate::nesting::checked::{self, describe_fault};
use crate::order::Order;
use crate::order::previous::PreviousNest;
use crate::order::solve::{self, Search, Watcher};
use crate::order::warm_start::NumberedSheet;
use crate::shop::rack::Rack;
use crate::stored::folder::Folder;
use crate::stored::load;
use crate::{Event, Job, Notice, Output, RunOptions, Units, limits, nest, wording};
use freenest_nest::{Budget, Fault, Options, Problem, Sheet as Arrangement};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// One sheet of a layout that is being worked on. It may be empty, or have faults.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct DraftSheet {
    stock: usize,
    repeat: usize,
    placements: Vec<nest::Placement>,
}

/// The sheets after a search or an edit.
#[derive(Default)]
pub struct DraftLayout {
    /// They may be empty, or have faults.
    pub sheets: Vec<DraftSheet>,
    /// Why any part is off them.
    pub notices: Vec<Notice>,
}

/// A fault that keeps a layout from being written, and the placements that cause it.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Flaw {
    sheet: usize,
    placements: Vec<usize>,
    at: Option<[f64; 2]>,
    message: String,
}

/// A job with its drawings read.
pub struct Draft {
    job: Option<Job>,
    order: Order,
    problem: Problem,
    out: PathBuf,
}

impl Draft {
    /// Of a job whose nest is to be written under `root`.
    pub fn of_job(job: Job, root: &Path) -> Result<Draft> {
        let out = root.join(job.default_out());
        let mut order = Order::read(&job, None)?;
        order.add_offcuts(&job, &out)?;
        Ok(Draft { job: Some(job), problem: order.nesting.problem(), order, out })
    }

    /// Of an output folder, which is written in place.
    pub fn of_folder(folder: &Path) -> Result<Draft> {
        let order = Order::of_stored(load::all(&Folder::open(folder)?)?)?;
        Ok(Draft { job: None, problem: order.nesting.problem(), order, out: folder.into() })
    }

    /// Where it is written.
    pub fn out(&self) -> &Path {
        &self.out
    }

    /// Whether it has a rack to be booked in.
    pub fn has_rack(&self) -> bool {
        self.rack_path().is_some()
    }

    fn rack_path(&self) -> Option<PathBuf> {
        self.job.as_ref().map_or(self.order.nesting.rack.as_ref().map(|link| link.path.clone()), Job::rack_path)
    }

    /// The files that a job reads, and its rack.
    pub fn paths_of(job: &Job) -> Vec<PathBuf> {
        job.inputs(&RunOptions::default()).into_iter().chain(job.rack_path()).collect()
    }

    /// What was last written, as far as it still holds.
    pub fn written(&self) -> Vec<DraftSheet> {
        let start = PreviousNest::read(&self.out).and_then(|previous| previous.start(&mut self.order.clone()));
        self.to_draft(&start.unwrap_or_default())
    }

    /// A layout of `before`, less the parts and stock that this draft lacks. Each pin that is so lost gets a notice.
    pub fn carried_from(&self, before: &Draft, sheets: &[DraftSheet]) -> DraftLayout {
        let old = &before.order.nesting;
        let new = &self.order.nesting;
        let is_same_part = |name: &String| {
            let [old, new] = [old, new].map(|nesting| nesting.parts.iter().find(|part| part.name == *name));
            old.zip(new).is_some_and(|(old, new)| old.shape().outer == new.shape().outer)
        };
        let mut layout = DraftLayout::default();
        for sheet in sheets {
            // An offcut is known by its number, and other stock by its place in the job.
            let is_same_stock = |&index: &usize| {
                let racked = new.stocks[index].racked;
                old.stocks.get(sheet.stock).is_some_and(|stock| stock.racked == racked)
                    && (index == sheet.stock || racked.is_some())
            };
            let stock = (0..new.stocks.len()).find(is_same_stock);
            let mut placements = Vec::new();
            for placed in &sheet.placements {
                if stock.is_some() && is_same_part(&placed.part) {
                    placements.push(placed.clone());
                } else if placed.pinned {
                    let message = format!(
                        "`{}` was pinned, but it or its stock has changed, so it is off its sheet",
                        placed.part
                    );
                    layout.notices.push(Notice::new("pin-dropped", message));
                }
            }
            if let Some(stock) = stock
                && !placements.is_empty()
            {
                layout.sheets.push(DraftSheet { stock, repeat: sheet.repeat, placements });
            }
        }
        layout.notices.dedup();
        layout
    }

    fn to_draft(&self, sheets: &[Arrangement]) -> Vec<DraftSheet> {
        let named = |placed: &freenest_nest::Placement| {
            nest::Placement::new(&self.order.nesting.parts[placed.item].name, placed, Units::Mm)
        };
        sheets
            .iter()
            .map(|sheet| DraftSheet {
                stock: sheet.stock,
                repeat: sheet.repeat,
                placements: sheet.placements.iter().map(named).collect(),
            })
            .collect()
    }

    fn to_arrangements(&self, sheets: &[DraftSheet]) -> Result<Vec<Arrangement>> {
        let indexes: HashMap<&str, usize> =
            self.order.nesting.parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
        let mismatch = || {
            Error::new(ErrorKind::InvalidLayout, "the layout has a part or a stock that the job does not")
                .help("reload the page")
        };
        let mut arrangements = Vec::new();
        for sheet in sheets {
            if sheet.stock >= self.problem.stocks.len() || !(1..=limits::MAX_PARTS).contains(&sheet.repeat) {
                return Err(mismatch());
            }
            let mut placements = Vec::new();
            for placed in &sheet.placements {
                let is_in_range = [placed.x, placed.y, placed.rotation].iter().all(|value| value.abs() < 1e12);
                match indexes.get(placed.part.as_str()) {
                    Some(&item) if is_in_range => placements.push(placed.of_item(item, Units::Mm)),
                    _ => return Err(mismatch()),
                }
            }
            let mut arrangement = Arrangement::new(sheet.stock, placements);
            arrangement.repeat = sheet.repeat;
            arrangements.push(arrangement);
        }
        Ok(arrangements)
    }

    /// Refuses a layout that names parts or stock that the job lacks. It may still have faults.
    pub fn validate(&self, sheets: &[DraftSheet]) -> Result<()> {
        self.to_arrangements(sheets).map(drop)
    }

    /// Every fault of the layout, or with `only` of that one sheet.
    pub fn flaws(&self, sheets: &[DraftSheet], only: Option<usize>) -> Result<Vec<Flaw>> {
        let nesting = &self.order.nesting;
        let mut flaws = Vec::new();
        let mut parts = vec![0; nesting.parts.len()];
        let mut pieces = vec![0; nesting.stocks.len()];
        for (index, sheet) in
            self.to_arrangements(sheets)?.iter().enumerate().filter(|(_, sheet)| !sheet.placements.is_empty())
        {
            let mut add = |placements: Vec<usize>, at, message: String| {
                flaws.push(Flaw { sheet: index, placements, at, message })
            };
            pieces[sheet.stock] += sheet.repeat;
            if nesting.stocks[sheet.stock].quantity.is_some_and(|quantity| pieces[sheet.stock] > quantity) {
                add(Vec::new(), None, format!("sheet {}: there is no more of this stock", index + 1));
            }
            let material = self.order.material_of(sheet.placements[0].item);
            for (position, placed) in sheet.placements.iter().enumerate() {
                let part = &nesting.parts[placed.item];
                parts[placed.item] += sheet.repeat;
                if !material.parts.contains(&placed.item) || !material.stocks.contains(&sheet.stock) {
                    let message = format!("sheet {}: `{}` is of another material or thickness", index + 1, part.name);
                    add(vec![position], None, message);
                } else if part.required > 0 && parts[placed.item] > part.required {
                    let PartType { required, name, .. } = part;
                    let message = format!(
                        "sheet {}: only {required} of `{name}` are ordered; move this one to the tray",
                        index + 1
                    );
                    add(vec![position], None, message);
                }
            }
            if only.is_some_and(|only| only != index) {
                continue;
            }
            for flaw in freenest_nest::faults(&self.problem, sheet, index) {
                let at = match flaw.fault {
                    Fault::TooClose { at, .. } | Fault::OffStock { at, .. } => Some(at.into()),
                    _ => None,
                };
                add(flaw.placements, at, describe_fault(&flaw.fault, nesting));
            }
        }
        flaws.retain(|flaw| only.is_none_or(|only| only == flaw.sheet));
        Ok(flaws)
    }

    /// With the parts of each sheet pushed clear. Those that find no room are left off.
    pub fn settle(&self, sheets: &[DraftSheet]) -> Result<Vec<DraftSheet>> {
        let settle_one = |sheet: &Arrangement| {
            if sheet.placements.is_empty() { sheet.clone() } else { freenest_nest::settle(&self.problem, sheet) }
        };
        Ok(self.to_draft(&self.to_arrangements(sheets)?.iter().map(settle_one).collect::<Vec<_>>()))
    }

    /// Searches on from a layout, for `run.time` seconds. With `run.keep`, only what is off the sheets is placed.
    pub fn search(&self, sheets: &[DraftSheet], run: &RunOptions, watch: Watcher<DraftSheet>) -> Result<DraftLayout> {
        let mut order = self.order.clone();
        let mut start = self.to_arrangements(sheets)?;
        for sheet in &mut start {
            let Some(material) = sheet.placements.first().map(|first| self.order.material_of(first.item)) else {
                continue;
            };
            sheet
                .placements
                .retain(|placed| material.parts.contains(&placed.item) && material.stocks.contains(&sheet.stock));
        }
        let start = order
            .valid_start(
                start.into_iter().zip(1..).map(|(arrangement, number)| NumberedSheet { number, arrangement }).collect(),
            )
            .map_err(|why| Error::new(ErrorKind::InvalidLayout, why).help("move them, or unpin them"))?;
        let mut pinned_start = start.clone();
        for placed in pinned_start.iter_mut().flat_map(|sheet| &mut sheet.placements) {
            placed.pinned |= run.keep;
        }
        let with_user_pins = |mut found: Vec<Arrangement>| {
            let is_pin =
                |placed: &freenest_nest::Placement| start.iter().any(|sheet| sheet.placements.contains(placed));
            for placed in found.iter_mut().flat_map(|sheet| &mut sheet.placements) {
                placed.pinned = placed.pinned && is_pin(placed);
            }
            self.to_draft(&found)
        };

        let mut options = self.job.as_ref().map_or(Ok(Options::default()), |job| job.search_options(run))?;
        if let Some(Ok(time)) = run.time.map(Duration::try_from_secs_f64) {
            options.budget = Budget::Time(time);
        }
        options.cancel = run.cancel.clone();
        let watch = |best: &dyn Fn() -> Vec<Arrangement>| watch(&|| with_user_pins(best()));
        solve::nest(
            &mut order,
            &Search {
                options: &options,
                started: Instant::now(),
                start: &pinned_start,
                on_event: &|_: Event| {},
                watch: &watch,
            },
        )?;
        let found = order.nesting.sheets.iter().map(|sheet| sheet.arrangement.clone()).collect();
        Ok(DraftLayout { sheets: with_user_pins(found), notices: order.nesting.unplaced })
    }

    /// The order with these sheets, if they have no fault.
    fn order_with(&self, sheets: &[DraftSheet]) -> Result<Order> {
        if let [first, rest @ ..] = &self.flaws(sheets, None)?[..] {
            let more = if rest.is_empty() {
                String::new()
            } else {
                format!(", and {}", wording::count(rest.len(), "more fault"))
            };
            return Err(Error::new(ErrorKind::InvalidLayout, format!("{}{more}", first.message))
                .help("move the parts, or settle them"));
        }
        let mut order = self.order.clone();
        for sheet in self.to_arrangements(sheets)? {
            if !sheet.placements.is_empty() {
                order.add_sheet(sheet);
            }
        }
        if order.nesting.sheets.is_empty() {
            return Err(Error::new(ErrorKind::InvalidLayout, "no part is on a sheet").help("nest first"));
        }
        Ok(order)
    }

    /// The moves of one sheet's programs, as they are read back from their text.
    pub fn toolpath(&self, sheet: &DraftSheet) -> Result<Toolpath> {
        let order = self.order_with(std::slice::from_ref(sheet))?;
        let profile = order
            .profile
            .as_ref()
            .ok_or_else(|| Error::new(ErrorKind::InvalidJob, "the job has no machine").help("choose one"))?;
        let sheets = checked::sheets(&order.nesting)?;
        let work = sheets[0].sheet_job();
        let machine = profile
            .machine
            .for_stock(work.material.as_deref(), work.thickness)
            .map_err(|cause| Error::new(ErrorKind::InvalidMachine, cause))?;
        Ok(Toolpath::of(&sheets[0], &sheets[0].plan(&machine)?))
    }

    /// Checks, plans, verifies and writes, as a run does. Sheets that have not changed keep their programs.
    pub fn write(&self, sheets: &[DraftSheet]) -> Result<Output> {
        let mut order = self.order_with(sheets)?;
        let nesting = &mut order.nesting;
        for (part, placed) in
            nesting.parts.iter().zip(nesting.placed()).filter(|(part, placed)| *placed < part.required)
        {
            let message = format!("{} of {} `{}`: left in the tray", part.required - placed, part.required, part.name);
            nesting.unplaced.push(Notice::new("removed", message).of_part(&part.name));
        }
        nesting.lower_bound = None;
        let is_strict = self.job.as_ref().is_some_and(|job| job.keys.import.strict);
        if is_strict {
            refuse_doubts(nesting.unplaced.iter().chain(&nesting.warnings))?;
        }
        let rack = self.rack_path().map(|path| Rack::open(&path)).transpose()?;
        Folder::check_writable(&self.out)?;
        let previous = if self.out.join(NEST).exists() { PreviousNest::read(&self.out).ok() } else { None };
        OutputWriter { out: &self.out, previous: previous.as_ref(), rack, is_strict }.write(order)
    }
}
