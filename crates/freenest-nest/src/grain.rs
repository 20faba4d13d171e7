//! Expresses grain as rotation rules. The methods know one rule for each part, whatever stock it lies on, so stock
//! whose grain runs the other way is handed to them turned by a quarter.

use crate::{Axis, Item, Layout, Margin, Problem, Rotation, Sheet, Stock, StockForm};
use freenest_geometry::{Point, Pose, Rect};

/// A problem with no grain and no shared cuts in it, and what converts its layouts back.
pub(crate) struct Aligned {
    pub problem: Problem,
    /// For each stock that was turned, the pose that turns it back.
    turns_back: Vec<Option<Pose>>,
    /// The items that must lie face down. The methods are handed their mirror images.
    face_down: Vec<bool>,
}

impl Aligned {
    /// Stock that a part could not lie on as its rules stand is left out, by a quantity of 0.
    pub fn new(original: &Problem) -> Aligned {
        let mut aligned = Aligned::by_grain(original);
        for item in aligned.problem.items.iter_mut() {
            if item.face_down {
                item.shape = item.shape.placed(&Pose { mirror: true, ..Pose::default() });
                item.face_down = false;
            }
        }
        aligned.problem.start = original.start.iter().map(|sheet| aligned.aligned_sheet(sheet.clone())).collect();
        aligned
    }

    fn by_grain(original: &Problem) -> Aligned {
        let mut aligned = Aligned {
            problem: crate::kerf::narrowed(original.clone()),
            turns_back: vec![None; original.stocks.len()],
            face_down: original.items.iter().map(|item| item.face_down).collect(),
        };
        // Rolls cannot be turned. After them, the main stock is the one that will take most of the order.
        let weight = |stock: &Stock| match stock.form {
            StockForm::Roll { .. } => f64::INFINITY,
            _ => stock.form.outline(0.0).area() * stock.quantity.map_or(1e6, |there| there as f64),
        };
        let grained = original.stocks.iter().filter(|stock| stock.grain.is_some());
        let main = grained.rev().max_by(|a, b| weight(a).total_cmp(&weight(b)));
        let Some(main) = main else { return aligned };
        if original.items.iter().all(|item| item.grain.is_none()) {
            return aligned;
        }
        let is_across = |stock: &Stock| stock.grain.is_some() && stock.grain != main.grain;
        let across = original.stocks.iter().find(|stock| is_across(stock));
        let on_main = |item: &Item| item.rotation_on(main).unwrap_or(item.rotation.clone());
        let on_both = |item: &Item| across.and_then(|across| both(&on_main(item), &item.rotation_on(across)?));
        let shared: Option<Vec<Rotation>> = original.items.iter().map(on_both).collect();
        for (index, item) in aligned.problem.items.iter_mut().enumerate() {
            item.rotation = shared.as_ref().map_or_else(|| on_main(item), |rules| rules[index].clone());
            item.grain = None;
        }
        for (stock, back) in aligned.problem.stocks.iter_mut().zip(&mut aligned.turns_back) {
            if !is_across(stock) {
                continue;
            }
            if shared.is_some()
                && let Some(pose) = turn(stock)
            {
                *back = Some(pose.inverse());
            } else {
                stock.quantity = Some(0);
            }
        }
        aligned
    }

    /// Whether stock was left out, which another round can use for the parts that remain.
    pub fn leaves_out(&self, original: &Problem, stock: usize) -> bool {
        self.problem.stocks[stock].quantity != original.stocks[stock].quantity
    }

    /// A sheet of the original, as the methods would have it.
    pub fn aligned_sheet(&self, sheet: Sheet) -> Sheet {
        let turn = self.turns_back[sheet.stock].map(|back| back.inverse());
        self.converted(sheet, turn)
    }

    pub fn restored_sheet(&self, sheet: Sheet) -> Sheet {
        let turn = self.turns_back[sheet.stock];
        self.converted(sheet, turn)
    }

    pub fn restored(&self, layout: Layout) -> Layout {
        Layout { sheets: layout.sheets.into_iter().map(|sheet| self.restored_sheet(sheet)).collect(), ..layout }
    }

    fn converted(&self, mut sheet: Sheet, turn: Option<Pose>) -> Sheet {
        for placed in &mut sheet.placements {
            placed.pose.mirror ^= self.face_down[placed.item];
            if let Some(turn) = &turn {
                placed.pose = placed.pose.then(turn);
            }
        }
        sheet
    }
}

/// The angles that suit the main stock, and the other once it is turned.
fn both(on_main: &Rotation, on_other: &Rotation) -> Option<Rotation> {
    let Rotation::Listed(angles) = on_main else { return Some(Rotation::Free) };
    let angles: Vec<f64> = angles.iter().copied().filter(|angle| on_other.allows(angle - 90.0)).collect();
    if angles.is_empty() { None } else { Some(Rotation::Listed(angles)) }
}

/// Turns a stock by a quarter anticlockwise, and gives the pose that does so.
fn turn(stock: &mut Stock) -> Option<Pose> {
    let height = stock.form.outline(0.0).bbox().max.y;
    let pose = Pose { rotation: 90.0, ..Pose::shift(Point::new(height, 0.0)) };
    stock.form = match &stock.form {
        StockForm::Sheet { length, width } => StockForm::Sheet { length: *width, width: *length },
        StockForm::Irregular(shape) => StockForm::Irregular(shape.placed(&pose)),
        StockForm::Roll { .. } => return None,
    };
    if let Margin::Sides([left, bottom, right, top]) = stock.margin {
        stock.margin = Margin::Sides([top, left, bottom, right]);
    }
    for zone in &mut stock.keep_out {
        *zone = Rect::around(zone.corners().map(pose.transform()));
    }
    for pinned in &mut stock.pinned {
        pinned.shape = pinned.shape.placed(&pose);
    }
    stock.grain = stock.grain.map(|grain| if grain == Axis::X { Axis::Y } else { Axis::X });
    Some(pose)
}
