//! The entry point: validate the problem, run the chosen method, check its layout, and compact that.

use crate::grain::Aligned;
use crate::{
    Fault, Layout, Method, Options, Problem, Progress, Quantity, Reason, Rotation, Sheet, StockForm, check,
    check_sheet, compaction, construct, resume, search,
};
use freenest_geometry::Shape;

/// Why there is no layout. A part that cannot be placed is no error: see [`Layout::unplaced`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NestError {
    /// The problem has a size that is negative, zero or not a number, or a rule that allows nothing.
    #[error("{0}")]
    Invalid(String),
    /// The threads could not be started.
    #[error("could not start the search's threads: {0}")]
    Threads(String),
    /// No layout that was found passes the exact check. This is a fault in freenest.
    #[error("the layout failed its exact check: {0}")]
    Unsound(#[from] Fault),
}

/// Nests a problem, and returns a layout that has passed [`check()`].
///
/// `on_progress` is called from time to time, on any thread, with the best layout so far.
pub fn nest(
    problem: &Problem,
    options: &Options,
    on_progress: &(dyn Fn(Progress) + Sync),
) -> Result<Layout, NestError> {
    nest_from(problem, &[], options, &|progress, _| on_progress(progress))
}

/// Is told of the best layout so far, from time to time and on any thread. Its second argument builds that layout,
/// which has not had the exact check.
pub type Listener<'a> = &'a (dyn Fn(Progress, &dyn Fn() -> Layout) + Sync);

/// As [`nest`], from sheets that hold some or all of the parts and that pass [`check_sheet`]. Pinned placements stay
/// where they are. The others move only if that gives a better layout.
pub fn nest_from(
    problem: &Problem,
    start: &[Sheet],
    options: &Options,
    listener: Listener,
) -> Result<Layout, NestError> {
    validate(problem)?;
    options.validate(problem).map_err(|why| NestError::Invalid(why.into()))?;
    for (number, sheet) in start.iter().enumerate() {
        check_sheet(problem, sheet, number).map_err(|fault| NestError::Invalid(format!("in the start, {fault}")))?;
    }
    let threads = rayon::ThreadPoolBuilder::new().num_threads(options.threads).build();
    let threads = threads.map_err(|error| NestError::Threads(error.to_string()))?;
    threads.install(|| {
        if start.is_empty() {
            in_passes(problem, options, listener)
        } else {
            resume::nest(problem, start, options, listener)
        }
    })
}

/// One pass is enough, unless one rotation rule for each part cannot serve stock of both directions of grain.
pub(crate) fn in_passes(problem: &Problem, options: &Options, listener: Listener) -> Result<Layout, NestError> {
    let aligned = Aligned::new(problem);
    let is_left_out = |stock: usize| aligned.leaves_out(problem, stock);
    let has_two_passes = (0..problem.stocks.len()).any(is_left_out);
    let mut options = options.clone();
    if has_two_passes {
        options.budget = options.budget.share(0.5);
    }
    let mut layout = best_valid(problem, &aligned, &options, listener)?;
    if !has_two_passes || layout.unplaced.is_empty() {
        return Ok(layout);
    }
    let mut rest = Problem { start: Vec::new(), ..problem.clone() };
    let stocks: Vec<usize> = (0..problem.stocks.len()).filter(|&stock| is_left_out(stock)).collect();
    rest.stocks = stocks.iter().map(|&stock| problem.stocks[stock].clone()).collect();
    for item in &mut rest.items {
        item.quantity = Quantity::Exactly(0);
    }
    for unplaced in &layout.unplaced {
        rest.items[unplaced.item].quantity = Quantity::Exactly(rest.items[unplaced.item].required() + unplaced.count);
    }
    let mut more = best_valid(&rest, &Aligned::new(&rest), &options, &|_, _| {})?;
    for sheet in &mut more.sheets {
        sheet.stock = stocks[sheet.stock];
    }
    for unplaced in &mut more.unplaced {
        let earlier = layout.unplaced.iter().find(|earlier| earlier.item == unplaced.item);
        if unplaced.reason == Reason::TooLarge {
            unplaced.reason = earlier.map_or(unplaced.reason, |earlier| earlier.reason);
        }
    }
    layout.sheets.extend(more.sheets);
    layout.unplaced = more.unplaced;
    layout.rejected += more.rejected;
    check(problem, &layout)?;
    Ok(layout)
}

/// The best layout of the chosen method that passes the check, compacted.
fn best_valid(
    problem: &Problem,
    aligned: &Aligned,
    options: &Options,
    listener: Listener,
) -> Result<Layout, NestError> {
    let restoring: Listener = &|progress, best| listener(progress, &|| aligned.restored(best()));
    let layouts = match options.method {
        Method::Auto => search::nest(&aligned.problem, options, restoring),
        Method::CodeMatch | Method::Trial { .. } => vec![construct::nest(&aligned.problem, options)],
    };
    let mut first_fault = None;
    for (rejected, mut layout) in layouts.into_iter().enumerate() {
        layout.rejected = rejected;
        let layout = aligned.restored(layout);
        match check(problem, &layout) {
            Ok(()) => return Ok(compaction::compact(problem, layout, options)),
            // A user gets the next best layout. Tests and experiments must not miss the fault.
            Err(fault) if cfg!(any(debug_assertions, feature = "tuning")) => return Err(fault.into()),
            Err(fault) => first_fault = first_fault.or(Some(fault)),
        }
    }
    Err(first_fault.unwrap_or(Fault::Malformed { sheet: 0 }).into())
}

pub(crate) fn validate(problem: &Problem) -> Result<(), NestError> {
    let require = |holds: bool, what: &dyn Fn() -> String| if holds { Ok(()) } else { Err(NestError::Invalid(what())) };
    let is_length = |value: f64| value.is_finite() && value >= 0.0;
    let is_size = |value: f64| value.is_finite() && value > 0.0;
    let is_region = |shape: &Shape| {
        shape.contours().all(|contour| contour.closed && contour.vertices.len() > 1) && is_size(shape.area())
    };
    require(is_length(problem.gap), &|| "the gap must be 0 or more".into())?;
    for (index, item) in problem.items.iter().enumerate() {
        require(is_region(&item.shape), &|| format!("part {index} must be closed, and have an area"))?;
        require(is_length(item.allowance), &|| format!("the allowance of part {index} must be 0 or more"))?;
        require(item.kerf.is_none_or(is_length), &|| format!("the kerf of part {index} must be 0 or more"))?;
        let has_angles = match &item.rotation {
            Rotation::Free => true,
            Rotation::Listed(angles) => !angles.is_empty() && angles.iter().all(|angle| angle.is_finite()),
        };
        require(has_angles, &|| format!("part {index} must list at least one angle, and only numbers"))?;
        let follows_grain = problem.stocks.iter().all(|stock| item.rotation_on(stock).is_some());
        require(follows_grain, &|| format!("part {index} must be allowed an angle along the grain of every stock"))?;
    }
    for (index, stock) in problem.stocks.iter().enumerate() {
        let has_size = match &stock.form {
            StockForm::Sheet { length, width } => is_size(*length) && is_size(*width),
            StockForm::Roll { width } => is_size(*width),
            StockForm::Irregular(shape) => is_region(shape),
        };
        require(has_size, &|| format!("stock {index} must have an area"))?;
        let has_amounts = stock.margin.sides().into_iter().chain(stock.cost).all(is_length)
            && stock.keep_out.iter().all(|zone| is_length(zone.width()) && is_length(zone.height()));
        require(has_amounts, &|| format!("the margins, cost and keep-out sizes of stock {index} must be 0 or more"))?;
    }
    Ok(())
}
