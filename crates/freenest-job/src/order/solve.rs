//! Nests an order, one material after another, within one budget.

use super::gather::Order;
use super::materials::Material;
use crate::error::{Error, ErrorKind, Result};
use crate::nesting::NestedSheet;
use crate::nesting::stock::{Form, Stock};
use crate::{Event, Notice, Progress, Units, limits, units};
use freenest_nest::{Budget, Layout, NestError, Options, Problem, Reason, Sheet as Arrangement};
use std::time::{Duration, Instant};

/// Is called with a function that builds the best sheets so far.
pub(crate) type Watcher<'a, S> = &'a (dyn Fn(&dyn Fn() -> Vec<S>) + Sync);

/// One search of an order.
pub(crate) struct Search<'a> {
    pub options: &'a Options,
    /// A budget of time counts from here.
    pub started: Instant,
    /// The sheets that it starts from. Like all arrangements, they index every part and stock.
    pub start: &'a [Arrangement],
    pub on_event: &'a (dyn Fn(Event) + Sync),
    pub watch: Watcher<'a, Arrangement>,
}

impl Material {
    /// A sheet of this material's own problem, as one of the whole order.
    fn to_order_indexes(&self, mut sheet: Arrangement) -> Arrangement {
        sheet.stock = self.stocks[sheet.stock];
        for placed in &mut sheet.placements {
            placed.item = self.parts[placed.item];
        }
        sheet
    }

    /// The reverse, unless the sheet is of another material.
    pub fn to_own_indexes(&self, sheet: &Arrangement) -> Option<Arrangement> {
        let mut own = sheet.clone();
        own.stock = self.stocks.iter().position(|&stock| stock == sheet.stock)?;
        for placed in &mut own.placements {
            placed.item = self.parts.binary_search(&placed.item).ok()?;
        }
        Some(own)
    }
}

impl Order {
    pub fn material_of(&self, part: usize) -> &Material {
        self.materials
            .iter()
            .find(|material| material.parts.binary_search(&part).is_ok())
            .expect("every part has a material")
    }

    /// Adds a sheet that is not empty. It is now the last of its material.
    pub fn add_sheet(&mut self, arrangement: Arrangement) {
        let material = self.material_of(arrangement.placements[0].item).clone();
        let right_edge = |placed: &freenest_nest::Placement| {
            self.nesting.parts[placed.item].shape().outer.placed(&placed.pose).bbox().max.x
        };
        let used_length = arrangement.placements.iter().map(right_edge).fold(0.0, f64::max);
        let description = describe(&self.nesting.stocks[arrangement.stock], &material, used_length, self.nesting.units);
        let sheets = &mut self.nesting.sheets;
        if let Some(before) =
            sheets.iter_mut().rfind(|sheet| material.parts.binary_search(&sheet.arrangement.placements[0].item).is_ok())
        {
            before.partial = false;
        }
        sheets.push(NestedSheet {
            arrangement,
            description,
            thickness: material.thickness,
            partial: true,
            number: sheets.len() + 1,
            kept: None,
        });
    }

    /// For each part of a material, whether it may need its sheet turned over.
    fn two_sided(&self, material: &Material) -> Vec<bool> {
        let needs_flip = |&part: &usize| match &self.profile {
            Some(profile) if self.nesting.is_two_sided => self.nesting.parts[part].may_need_flip(&profile.machine),
            _ => false,
        };
        material.parts.iter().map(needs_flip).collect()
    }
}

/// Fills in the sheets of the order's nesting.
pub(crate) fn nest(order: &mut Order, search: &Search) -> Result<()> {
    let Search { options, started, on_event, .. } = *search;
    let materials = order.materials.clone();
    for material in &materials {
        let problem = order.problem(material);
        for (item, &part) in material.parts.iter().enumerate() {
            if is_clearly_too_large(&problem, item) {
                on_event(Event::TooLarge(&too_large(order, material, part)));
            }
        }
    }
    // More parts need more search, but far from in proportion: each material must empty and shorten its last sheet.
    let copies = |material: &Material| material.parts.iter().map(|&i| order.nesting.parts[i].required).sum::<usize>();
    let weights: Vec<f64> = materials.iter().map(|material| (copies(material).max(1) as f64).sqrt()).collect();
    let total: f64 = weights.iter().sum();
    let mut bounds = Vec::new();
    for (index, material) in materials.iter().enumerate() {
        let weight = weights[index];
        let left = weights[index..].iter().sum::<f64>();
        let mut problem = order.problem(material);
        let used = order.nesting.pieces();
        for (stock, &entry) in problem.stocks.iter_mut().zip(&material.stocks) {
            stock.quantity = stock.quantity.map(|quantity| quantity.saturating_sub(used[entry]));
        }
        let mut share = options.clone();
        share.budget = match options.budget {
            Budget::Time(time) => Budget::Time(time.saturating_sub(started.elapsed()).mul_f64(weight / left)),
            Budget::Effort(effort) => Budget::Effort(effort * weight / total),
            _ => Budget::Time(Duration::ZERO),
        };
        let placed: usize = order.nesting.placed().iter().sum();
        let pieces: usize = used.iter().sum();
        let on_progress = |best: freenest_nest::Progress, layout: &dyn Fn() -> Layout| {
            let done = || order.nesting.sheets.iter().map(|sheet| sheet.arrangement.clone());
            (search.watch)(&|| {
                done().chain(layout().sheets.into_iter().map(|sheet| material.to_order_indexes(sheet))).collect()
            });
            let spent = (total - left + weight * best.spent) / total;
            let placed = placed + best.placed;
            let sheets = pieces + best.sheets;
            on_event(Event::Progress(Progress { spent, placed, sheets, density: best.density }));
        };
        let start: Vec<Arrangement> = search.start.iter().filter_map(|sheet| material.to_own_indexes(sheet)).collect();
        let two_sided = order.two_sided(material);
        let layout = if start.is_empty() && two_sided.contains(&true) && two_sided.contains(&false) {
            super::two_sided::nest(&problem, &two_sided, &share, &on_progress)
        } else {
            freenest_nest::nest_from(&problem, &start, &share, &on_progress)
        };
        add_layout(order, material, &layout.map_err(search_error)?);
        // The bound is for the parts that were placed, or it could not be compared with the sheets used.
        let counts = order.nesting.placed();
        for (item, &part) in problem.items.iter_mut().zip(&material.parts) {
            item.quantity = freenest_nest::Quantity::Exactly(counts[part].min(order.nesting.parts[part].required));
        }
        bounds.push(freenest_nest::lower_bound(&problem));
    }
    order.nesting.lower_bound = bounds.into_iter().sum();
    Ok(())
}

fn search_error(cause: NestError) -> Error {
    let kind = if matches!(cause, NestError::Invalid(_)) { ErrorKind::InvalidJob } else { ErrorKind::Internal };
    Error::new(kind, cause)
}

fn add_layout(order: &mut Order, material: &Material, layout: &Layout) {
    for sheet in &layout.sheets {
        order.add_sheet(material.to_order_indexes(sheet.clone()));
    }
    for unplaced in &layout.unplaced {
        let index = material.parts[unplaced.item];
        let part = &order.nesting.parts[index];
        let notice = if unplaced.reason == Reason::TooLarge {
            too_large(order, material, index)
        } else {
            let (code, why) = match unplaced.reason {
                Reason::Stopped => ("stopped", "the search was stopped first"),
                _ => ("out-of-stock", "the stock ran out"),
            };
            let message = format!("{} of {} `{}`: {why}", unplaced.count, part.required, part.name);
            Notice::new(code, message).of_part(&part.name)
        };
        order.nesting.unplaced.push(notice);
    }
    if layout.rejected > 0 {
        let dropped = crate::wording::count(layout.rejected, "tighter layout");
        let message = format!(
            "{dropped} failed the clearance check, so this valid one is used; that is a bug in freenest: please report it"
        );
        order.nesting.warnings.push(Notice::new("layout-rejected", message));
    }
    let counts = order.nesting.placed();
    let absent = material.parts.iter().filter(|&&index| counts[index] == 0).map(|&index| &order.nesting.parts[index]);
    for part in absent.filter(|part| part.required == 0) {
        let message = format!(
            "no `{}` is placed: a part with quantity \"fill\" only takes the space that the others leave",
            part.name
        );
        order.nesting.warnings.push(Notice::new("no-fill", message).of_part(&part.name));
    }
}

/// Whether a required part is longer than the diagonal of every stock, or wider every way than its shorter side.
fn is_clearly_too_large(problem: &Problem, item: usize) -> bool {
    let item = &problem.items[item];
    let bbox = item.shape.bbox();
    let length = bbox.width().max(bbox.height());
    // A shape of this area, within this box, is at least this wide in every direction.
    let breadth = item.shape.outer.signed_area() / bbox.width().hypot(bbox.height());
    let is_too_small = |stock: &freenest_nest::Stock| {
        let bounds = stock.form.outline(limits::ENDLESS_ROLL).bbox();
        length > bounds.width().hypot(bounds.height()) || breadth > bounds.width().min(bounds.height())
    };
    item.required() > 0 && problem.stocks.iter().all(is_too_small)
}

fn too_large(order: &Order, material: &Material, index: usize) -> Notice {
    let part = &order.nesting.parts[index];
    let job_units = order.nesting.units;
    let size = units::extent(job_units.bbox(part.shape().bbox()));
    let mut message = format!("`{}` is {} and fits on no stock", part.name, job_units.format_size(size));
    let fits_at =
        |scale: f64| {
            let [long, short] = [size[0].max(size[1]), size[0].min(size[1])].map(|side| side * scale);
            material.stocks.iter().map(|&stock| order.nesting.stocks[stock].outline(limits::ENDLESS_ROLL).bbox()).any(
                |bounds| long <= bounds.width().max(bounds.height()) && short <= bounds.width().min(bounds.height()),
            )
        };
    let read_as = order.demands[index].header_unit.filter(|read_as| part.file.is_some() && read_as.mm() > 1.0);
    if let Some(read_as) = read_as.filter(|read_as| fits_at(job_units.mm() / read_as.mm())) {
        let as_mm = Units::Mm.format_size(size.map(|side| side * job_units.mm() / read_as.mm()));
        message += &format!(". It was read as {read_as}: if it is {as_mm}, set units = \"mm\" on its [[part]]");
    } else if fits_at(job_units.mm()) {
        message += " within its rotation rule, its grain, the margin and the keep-out zones";
        if material.stocks.iter().any(|&stock| !order.nesting.stocks[stock].back_keep_out.is_empty()) {
            message += ", which also apply to the sheet as it lies back up";
        }
    }
    Notice { part: Some(part.name.clone()), file: part.file.clone(), ..Notice::new("too-large", message) }
}

pub(crate) fn describe(stock: &Stock, material: &Material, used_length: f64, units: Units) -> String {
    let size = units.format_size(units::extent(units.bbox(stock.outline(used_length).bbox())));
    let form = match stock.form {
        Form::Sheet(_) => size,
        Form::Roll(_) => format!("{size} off the roll"),
        Form::Disc(diameter) => format!("round, {} {units} across", units.format(diameter / units.mm())),
        Form::Drawn(_) => format!("within {size}"),
    };
    let thickness = material.thickness.map(|thickness| format!("{} thick", units.format(thickness)));
    [stock.name.clone(), material.name.clone(), Some(form), thickness]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", ")
}
