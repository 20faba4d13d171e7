//! The exact check of a layout on the true curves. The search takes the stock's [`StockBounds`] from here, and
//! the check takes nothing from the search.

use crate::{Cuts, Layout, Placement, Problem, Quantity, Sheet, StockForm};
use freenest_geometry::{Contour, Point, Rect, Shape, Solid};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// How much of a gap or margin a layout may lack, in millimetres.
pub const TOLERANCE: f64 = 0.002;

/// What is wrong with a layout. Sheets and items are counted from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fault {
    #[error("sheet {}: parts {} and {} are too close near ({:.3}, {:.3})", sheet + 1, items[0], items[1], at.x, at.y)]
    TooClose { sheet: usize, items: [usize; 2], at: Point },
    #[error("sheet {}: part {item} crosses the margin or a keep-out zone near ({:.3}, {:.3})", sheet + 1, at.x, at.y)]
    OffStock { sheet: usize, item: usize, at: Point },
    #[error("sheet {}: part {item} has a rotation or mirroring that it is not allowed", sheet + 1)]
    ForbiddenPose { sheet: usize, item: usize },
    #[error("sheet {} is empty, or names a part or stock that does not exist", sheet + 1)]
    Malformed { sheet: usize },
    #[error("part {item}: {accounted} are placed or reported unplaced, but {required} are required")]
    WrongCount { item: usize, accounted: usize, required: usize },
    #[error("stock {stock} is used {used} times, which is more than its quantity")]
    StockOverdrawn { stock: usize, used: usize },
    #[error("sheet {}: it cannot be sawn by cuts from edge to edge, within the stages allowed", sheet + 1)]
    NotSawable { sheet: usize },
}

/// Proves that `layout` keeps every rule of `problem`, to within [`TOLERANCE`], and that it loses no part.
pub fn check(problem: &Problem, layout: &Layout) -> Result<(), Fault> {
    for (number, sheet) in layout.sheets.iter().enumerate() {
        check_sheet(problem, sheet, number)?;
    }
    let mut accounted = vec![0; problem.items.len()];
    let mut used = vec![0; problem.stocks.len()];
    for sheet in &layout.sheets {
        used[sheet.stock] += sheet.repeat;
        for placed in &sheet.placements {
            accounted[placed.item] += sheet.repeat;
        }
    }
    for unplaced in layout.unplaced.iter() {
        if unplaced.item < problem.items.len() {
            accounted[unplaced.item] += unplaced.count;
        }
    }
    for (item, (rules, accounted)) in problem.items.iter().zip(accounted).enumerate() {
        if rules.quantity != Quantity::Fill && accounted != rules.required() {
            return Err(Fault::WrongCount { item, accounted, required: rules.required() });
        }
    }
    for (stock, &used) in used.iter().enumerate() {
        if problem.stocks[stock].quantity.is_some_and(|quantity| used > quantity) {
            return Err(Fault::StockOverdrawn { stock, used });
        }
    }
    Ok(())
}

/// A fault, and the parts that it concerns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flaw {
    /// What is wrong.
    pub fault: Fault,
    /// Indexes into [`Sheet::placements`]. A fault of the whole sheet has none.
    pub placements: Vec<usize>,
}

/// Checks the poses and clearances on one sheet, which a fault calls `number`.
pub fn check_sheet(problem: &Problem, sheet: &Sheet, number: usize) -> Result<(), Fault> {
    match faults(problem, sheet, number).into_iter().next() {
        Some(flaw) => Err(flaw.fault),
        None => Ok(()),
    }
}

/// Every fault of one sheet, which they call `number`.
pub fn faults(problem: &Problem, sheet: &Sheet, number: usize) -> Vec<Flaw> {
    let of_sheet = |fault: Fault| vec![Flaw { fault, placements: Vec::new() }];
    let known = |placed: &Placement| {
        placed.item < problem.items.len() && (placed.pose.x + placed.pose.y + placed.pose.rotation).is_finite()
    };
    if sheet.placements.is_empty() || sheet.stock >= problem.stocks.len() || !sheet.placements.iter().all(known) {
        return of_sheet(Fault::Malformed { sheet: number });
    }

    let solids: Vec<Solid> = sheet.placements.par_iter().map(|placed| solid_of(problem, placed)).collect();
    let entry =
        |(index, solid): (usize, &Solid)| GeomWithData::new(Rectangle::from_aabb(solid.bbox().envelope()), index);
    let boxes = RTree::bulk_load(solids.iter().enumerate().map(entry).collect());
    let bounds = StockBounds::of(problem, sheet.stock);
    let max_allowance = problem.items.iter().map(|item| item.allowance).fold(0.0, f64::max);
    let flaws_of = |index: usize| {
        let Placement { item, pose, .. } = sheet.placements[index];
        let solid = &solids[index];
        let rules = &problem.items[item];
        let mut flaws = Vec::new();

        let is_allowed_angle =
            rules.rotation_on(&problem.stocks[sheet.stock]).is_some_and(|rule| rule.allows(pose.rotation));
        if (pose.mirror != rules.face_down && !rules.mirror) || !is_allowed_angle {
            flaws.push(Flaw { fault: Fault::ForbiddenPose { sheet: number, item }, placements: vec![index] });
        }
        if let Some(at) = bounds.breach(solid, rules.allowance) {
            flaws.push(Flaw { fault: Fault::OffStock { sheet: number, item, at }, placements: vec![index] });
        }
        let window = solid.bbox().grown(problem.gap + 2.0 * max_allowance).envelope();
        for other in
            boxes.locate_in_envelope_intersecting(&window).map(|other| other.data).filter(|&other| other > index)
        {
            let items = [item, sheet.placements[other].item];
            if let Some(at) = solid.conflict(&solids[other], problem.gap_between(items), TOLERANCE) {
                flaws
                    .push(Flaw { fault: Fault::TooClose { sheet: number, items, at }, placements: vec![index, other] });
            }
        }
        flaws
    };

    let flaws: Vec<Flaw> = (0..solids.len()).into_par_iter().flat_map_iter(flaws_of).collect();
    if flaws.is_empty() && problem.cuts != Cuts::Free && !crate::saw::can_be_sawn(problem, sheet) {
        return of_sheet(Fault::NotSawable { sheet: number });
    }
    flaws
}

/// The room that a placed part takes: its holes too, unless parts may lie in them.
pub(crate) fn room_taken(problem: &Problem, placed: &Placement) -> Shape {
    let shape = &problem.items[placed.item].shape;
    if problem.part_in_part { shape.placed(&placed.pose) } else { shape.outer.placed(&placed.pose).into() }
}

pub(crate) fn solid_of(problem: &Problem, placed: &Placement) -> Solid {
    Solid::new(&room_taken(problem, placed))
}

/// A region to stay out of, and by how much.
pub(crate) struct Barrier {
    pub(crate) solid: Solid,
    pub(crate) clearance: f64,
}

/// Where parts may lie on one kind of stock.
pub(crate) struct StockBounds {
    /// The stock's box, less the margins.
    pub(crate) usable: Rect,
    /// The keep-out zones, the pinned parts, then an irregular edge.
    pub(crate) barriers: Vec<Barrier>,
}

impl StockBounds {
    pub(crate) fn of(problem: &Problem, stock: usize) -> StockBounds {
        let stock = &problem.stocks[stock];
        let corner = match &stock.form {
            StockForm::Roll { width } => Point::new(f64::INFINITY, *width),
            form => form.outline(0.0).bbox().max,
        };
        let [left, bottom, right, top] = stock.margin.sides();
        let mut barriers = Vec::new();
        for &zone in &stock.keep_out {
            barriers
                .push(Barrier { solid: Solid::new(&Shape::from(Contour::rectangle(zone))), clearance: problem.gap });
        }
        for part in &stock.pinned {
            barriers.push(Barrier { solid: Solid::new(&part.shape), clearance: part.clearance });
        }
        if let StockForm::Irregular(shape) = &stock.form {
            barriers.push(Barrier { solid: Solid::outside(shape), clearance: stock.margin.at_irregular_edge() });
        }
        StockBounds { usable: Rect::new(left, bottom, corner.x - right, corner.y - top), barriers }
    }

    /// A place where `solid`, with `allowance` round it, leaves the bounds.
    pub(crate) fn breach(&self, solid: &Solid, allowance: f64) -> Option<Point> {
        let room = self.usable.grown(TOLERANCE - allowance);
        if let Some(corner) = solid.bbox().corners().into_iter().find(|&corner| !room.contains(corner)) {
            return Some(corner);
        }
        self.barriers
            .iter()
            .find_map(|barrier| solid.conflict(&barrier.solid, barrier.clearance + allowance, TOLERANCE))
    }
}
