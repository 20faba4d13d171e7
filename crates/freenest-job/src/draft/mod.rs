//! A job that is read and kept, so that a layout of it can be changed by hand. Lengths are in millimetres.
//!
//! It serves `freenest-workbench`, and changes with it.

mod view;

use crate::commands::deliver::Delivery;
use crate::error::{Error, ErrorKind, Result};
use crate::file_names::NEST;
use crate::nesting::placed::{self, in_words};
use crate::order::Order;
use crate::order::earlier::Earlier;
use crate::order::solve::{self, Search, Watcher};
use crate::shop::rack::Rack;
use crate::stored::folder::Folder;
use crate::stored::load;
use crate::{Event, Job, Notice, Output, RunOptions, Units, limits, nest, wording};
use freenest_nest::{Budget, Fault, Options, Problem, Sheet as Arrangement};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// One sheet of a layout that is being worked on. It may be empty, or have faults.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DraftSheet {
    stock: usize,
    repeat: usize,
    placements: Vec<nest::Placement>,
}

/// Something that keeps a layout from being written.
#[derive(Clone, Debug, Serialize)]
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
        let out = root.join(job.usual_out());
        let mut order = Order::read(&job, None)?;
        order.add_offcuts(&job, &out)?;
        Ok(Draft { job: Some(job), problem: order.nesting.problem(), order, out })
    }

    /// Of an output folder, which is written in place.
    pub fn of_folder(folder: &Path) -> Result<Draft> {
        let order = Order::of_stored(load::whole(&Folder::open(folder)?)?)?;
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
    pub fn reach_of(job: &Job) -> Vec<PathBuf> {
        job.inputs(&RunOptions::default()).into_iter().chain(job.rack_path()).collect()
    }

    /// What was last written, as far as it still holds.
    pub fn written(&self) -> Vec<DraftSheet> {
        let start = Earlier::read(&self.out).and_then(|earlier| earlier.start(&mut self.order.clone()));
        self.drafted(&start.unwrap_or_default())
    }

    /// A layout of `before`, less the parts and stock that this draft lacks. Also gives a notice for each pin so lost.
    pub fn carried_from(&self, before: &Draft, sheets: &[DraftSheet]) -> (Vec<DraftSheet>, Vec<Notice>) {
        let [old, new] = [before, self].map(|draft| &draft.order.nesting);
        let is_same = |name: &String| {
            let [old, new] = [old, new].map(|nesting| nesting.parts.iter().find(|part| part.name == *name));
            old.zip(new).is_some_and(|(old, new)| old.shape().outer == new.shape().outer)
        };
        let mut lost = Vec::new();
        let mut carried = Vec::new();
        for sheet in sheets {
            let is_alike = |index: &usize| {
                old.stocks.get(sheet.stock).is_some_and(|stock| stock.racked == new.stocks[*index].racked)
            };
            let stock = (0..new.stocks.len())
                .filter(is_alike)
                .find(|&index| index == sheet.stock || new.stocks[index].racked.is_some());
            let (placements, gone): (Vec<_>, Vec<_>) =
                sheet.placements.iter().cloned().partition(|placed| stock.is_some() && is_same(&placed.part));
            let notice = |placed: &nest::Placement| {
                Notice::new(
                    "pin-dropped",
                    format!("`{}` was pinned, but it or its stock has changed, so it is off its sheet", placed.part),
                )
            };
            lost.extend(gone.iter().filter(|placed| placed.pinned).map(notice));
            carried.extend(stock.filter(|_| !placements.is_empty()).map(|stock| DraftSheet {
                stock,
                repeat: sheet.repeat,
                placements,
            }));
        }
        lost.dedup();
        (carried, lost)
    }

    fn drafted(&self, sheets: &[Arrangement]) -> Vec<DraftSheet> {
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

    fn arranged(&self, sheets: &[DraftSheet]) -> Result<Vec<Arrangement>> {
        let indexes: HashMap<&str, usize> =
            self.order.nesting.parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
        let placement = |placed: &nest::Placement| {
            let is_near = [placed.x, placed.y, placed.rotation].iter().all(|value| value.abs() < 1e12);
            Some(placed.of_item(*indexes.get(placed.part.as_str()).filter(|_| is_near)?, Units::Mm))
        };
        let arrange = |sheet: &DraftSheet| {
            let mut arrangement =
                Arrangement::new(sheet.stock, sheet.placements.iter().map(placement).collect::<Option<_>>()?);
            arrangement.repeat = sheet.repeat;
            (sheet.stock < self.problem.stocks.len() && (1..=limits::PARTS).contains(&sheet.repeat))
                .then_some(arrangement)
        };
        let arranged: Option<Vec<Arrangement>> = sheets.iter().map(arrange).collect();
        arranged.ok_or_else(|| {
            Error::new(ErrorKind::InvalidLayout, "the layout has a part or a stock that the job does not")
                .help("reload the page")
        })
    }

    /// Every fault of the layout, or with `only` of that one sheet.
    pub fn flaws(&self, sheets: &[DraftSheet], only: Option<usize>) -> Result<Vec<Flaw>> {
        let nesting = &self.order.nesting;
        let mut flaws = Vec::new();
        let mut parts = vec![0; nesting.parts.len()];
        let mut pieces = vec![0; nesting.stocks.len()];
        for (index, sheet) in
            self.arranged(sheets)?.iter().enumerate().filter(|(_, sheet)| !sheet.placements.is_empty())
        {
            let mut add = |placements: Vec<usize>, at, message: String| {
                flaws.push(Flaw { sheet: index, placements, at, message })
            };
            pieces[sheet.stock] += sheet.repeat;
            if nesting.stocks[sheet.stock].quantity.is_some_and(|there| pieces[sheet.stock] > there) {
                add(Vec::new(), None, format!("sheet {}: there is no more of this stock", index + 1));
            }
            let material = self.order.material_of(sheet.placements[0].item);
            for (own, placed) in sheet.placements.iter().enumerate() {
                let part = &nesting.parts[placed.item];
                parts[placed.item] += sheet.repeat;
                if !material.parts.contains(&placed.item) || !material.stocks.contains(&sheet.stock) {
                    add(
                        vec![own],
                        None,
                        format!("sheet {}: `{}` is of another material or thickness", index + 1, part.name),
                    );
                } else if part.required > 0 && parts[placed.item] > part.required {
                    add(
                        vec![own],
                        None,
                        format!(
                            "sheet {}: only {} of `{}` are ordered; move this one to the tray",
                            index + 1,
                            part.required,
                            part.name
                        ),
                    );
                }
            }
            for flaw in only
                .is_none_or(|only| only == index)
                .then(|| freenest_nest::faults(&self.problem, sheet, index))
                .into_iter()
                .flatten()
            {
                let at = if let Fault::TooClose { at, .. } | Fault::OffStock { at, .. } = flaw.fault {
                    Some(at.into())
                } else {
                    None
                };
                add(flaw.placements, at, in_words(&flaw.fault, nesting));
            }
        }
        flaws.retain(|flaw| only.is_none_or(|only| only == flaw.sheet));
        Ok(flaws)
    }

    /// With the parts of each sheet pushed clear. Those that find no room are left off.
    pub fn settled(&self, sheets: &[DraftSheet]) -> Result<Vec<DraftSheet>> {
        let settle = |sheet: &Arrangement| {
            if sheet.placements.is_empty() { sheet.clone() } else { freenest_nest::settle(&self.problem, sheet) }
        };
        Ok(self.drafted(&self.arranged(sheets)?.iter().map(settle).collect::<Vec<_>>()))
    }

    /// Searches on from a layout, for `run.time` seconds. With `run.keep`, only what is off the sheets is placed.
    /// Also gives why any part is still off them.
    pub fn nested(
        &self,
        sheets: &[DraftSheet],
        run: &RunOptions,
        watch: Watcher<DraftSheet>,
    ) -> Result<(Vec<DraftSheet>, Vec<Notice>)> {
        let mut order = self.order.clone();
        let mut start = self.arranged(sheets)?;
        for sheet in &mut start {
            let Some(material) = sheet.placements.first().map(|first| self.order.material_of(first.item)) else {
                continue;
            };
            sheet
                .placements
                .retain(|placed| material.parts.contains(&placed.item) && material.stocks.contains(&sheet.stock));
        }
        let start = order
            .sound_start((1..).zip(start).collect())
            .map_err(|why| Error::new(ErrorKind::InvalidLayout, why).help("move them, or unpin them"))?;
        let mut held = start.clone();
        held.iter_mut().flat_map(|sheet| &mut sheet.placements).for_each(|placed| placed.pinned |= run.keep);
        let with_own_pins = |mut found: Vec<Arrangement>| {
            let is_pin =
                |placed: &freenest_nest::Placement| start.iter().any(|sheet| sheet.placements.contains(placed));
            found
                .iter_mut()
                .flat_map(|sheet| &mut sheet.placements)
                .for_each(|placed| placed.pinned = placed.pinned && is_pin(placed));
            self.drafted(&found)
        };

        let mut options = self.job.as_ref().map_or(Ok(Options::default()), |job| job.search_options(run))?;
        options.budget =
            run.time.and_then(|time| Duration::try_from_secs_f64(time).ok()).map_or(options.budget, Budget::Time);
        options.cancel = run.cancel.clone();
        let watch = |best: &dyn Fn() -> Vec<Arrangement>| watch(&|| with_own_pins(best()));
        solve::nest(
            &mut order,
            &Search { options: &options, started: Instant::now(), start: &held, tell: &|_: Event| {}, watch: &watch },
        )?;
        let found = order.nesting.sheets.iter().map(|sheet| sheet.arrangement.clone()).collect();
        Ok((with_own_pins(found), order.nesting.unplaced))
    }

    /// The order with these sheets, if they have no fault.
    fn laid(&self, sheets: &[DraftSheet]) -> Result<Order> {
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
        self.arranged(sheets)?
            .into_iter()
            .filter(|sheet| !sheet.placements.is_empty())
            .for_each(|sheet| order.lay(sheet));
        if order.nesting.sheets.is_empty() {
            return Err(Error::new(ErrorKind::InvalidLayout, "no part is on a sheet").help("nest first"));
        }
        Ok(order)
    }

    /// The moves of one sheet's programs, as they are read back from their text.
    pub fn toolpath(&self, sheet: &DraftSheet) -> Result<serde_json::Value> {
        let order = self.laid(std::slice::from_ref(sheet))?;
        let profile = order
            .profile
            .as_ref()
            .ok_or_else(|| Error::new(ErrorKind::InvalidJob, "the job has no machine").help("choose one"))?;
        let sheets = placed::checked(&order.nesting)?;
        let work = sheets[0].work();
        let machine = profile
            .machine
            .for_stock(work.material.as_deref(), work.thickness)
            .map_err(|cause| Error::new(ErrorKind::InvalidMachine, cause))?;
        Ok(view::toolpath(&sheets[0], &sheets[0].plan(&machine)?))
    }

    /// Checks, plans, verifies and writes, as a run does. Sheets that have not changed keep their programs.
    pub fn write(&self, sheets: &[DraftSheet]) -> Result<Output> {
        let mut order = self.laid(sheets)?;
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
            crate::commands::deliver::refuse_doubts(nesting.unplaced.iter().chain(&nesting.warnings))?;
        }
        let rack = self.rack_path().map(|path| Rack::open(&path)).transpose()?;
        Folder::inspect_early(&self.out)?;
        let earlier = self.out.join(NEST).exists().then(|| Earlier::read(&self.out).ok()).flatten();
        Delivery { out: &self.out, earlier: earlier.as_ref(), rack, is_strict }.make(order)
    }
}
