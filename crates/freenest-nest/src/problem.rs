//! What is to be nested, and on what.

use crate::numeric::degrees_apart;
use freenest_geometry::{Contour, Point, Rect, Shape};

/// Parts, stock and the rules between them. All lengths share one unit, and the tolerances suit millimetres.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The part types.
    pub items: Vec<Item>,
    /// The kinds of stock.
    pub stocks: Vec<Stock>,
    /// The least distance between parts, and from a part to a keep-out zone.
    pub gap: f64,
    /// Whether parts may lie in the holes of others.
    pub part_in_part: bool,
    /// How the sheets are to be cut.
    pub cuts: Cuts,
    /// The sheets that the search starts from.
    pub(crate) start: Vec<crate::Sheet>,
}

/// The cuts that a layout may need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cuts {
    /// Any.
    #[default]
    Free,
    /// Straight cuts from edge to edge, each the gap wide. Every part goes by its box.
    Guillotine {
        /// The most rounds of parallel cuts, trimming aside.
        stages: Option<usize>,
    },
}

impl Problem {
    /// The least distance between two parts, allowances included.
    pub fn gap_between(&self, items: [usize; 2]) -> f64 {
        let [a, b] = items.map(|item| &self.items[item]);
        let gap = match (a.kerf, b.kerf) {
            (Some(ours), Some(theirs)) => ours.max(theirs).min(self.gap),
            _ => self.gap,
        };
        gap + a.allowance + b.allowance
    }

    /// The area within the smallest part's outline. No hole that is smaller can hold a part.
    pub(crate) fn smallest_outline_area(&self) -> f64 {
        smallest_outline_area(&self.items)
    }

    /// The holes of a part that could hold another, if the smallest has `min_area`.
    pub(crate) fn usable_holes<'a>(&'a self, item: &'a Item, min_area: f64) -> impl Iterator<Item = &'a Contour> {
        item.shape.holes.iter().filter(move |hole| self.part_in_part && -hole.signed_area() >= min_area)
    }

    /// The priorities that parts have, the lowest first.
    pub(crate) fn priorities(&self) -> Vec<i32> {
        let mut priorities: Vec<i32> = self.items.iter().map(|item| item.priority).collect();
        priorities.sort_unstable();
        priorities.dedup();
        priorities
    }

    /// A problem with no gap, in which parts may lie in holes.
    pub fn new(items: Vec<Item>, stocks: Vec<Stock>) -> Problem {
        Problem { items, stocks, gap: 0.0, part_in_part: true, cuts: Cuts::Free, start: Vec::new() }
    }
}

/// The area within the smallest outline of some parts.
pub(crate) fn smallest_outline_area<'a>(items: impl IntoIterator<Item = &'a Item>) -> f64 {
    items.into_iter().map(|item| item.shape.outer.signed_area()).fold(f64::MAX, f64::min)
}

/// One part type and its rules.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// The material, in the drawing's own coordinates.
    pub shape: Shape,
    /// How many are wanted.
    pub quantity: Quantity,
    /// How it may turn.
    pub rotation: Rotation,
    /// Whether it may lie face down.
    pub mirror: bool,
    /// Whether it must.
    pub face_down: bool,
    /// Higher is placed first when stock runs short.
    pub priority: i32,
    /// Room kept round the shape beyond the gap and margin, for curves that it only approximates.
    pub allowance: f64,
    /// The axis of its drawing that must follow the stock's grain.
    pub grain: Option<Axis>,
    /// The width of a cut that it may share with a neighbour. Two parts that both have one may stand that far apart,
    /// and are laid so as to share their straight edges.
    pub kerf: Option<f64>,
}

impl Item {
    /// `count` copies that turn freely and are not mirrored.
    pub fn new(shape: Shape, count: usize) -> Item {
        let quantity = Quantity::Exactly(count);
        Item {
            shape,
            quantity,
            rotation: Rotation::Free,
            mirror: false,
            face_down: false,
            priority: 0,
            allowance: 0.0,
            grain: None,
            kerf: None,
        }
    }

    /// Its rotation rule on `stock`, narrowed by the two grains. `None` if that leaves no angle.
    pub fn rotation_on(&self, stock: &Stock) -> Option<Rotation> {
        let Some((own, theirs)) = self.grain.zip(stock.grain) else { return Some(self.rotation.clone()) };
        let along = if own == theirs { [0.0, 180.0] } else { [90.0, 270.0] };
        let angles: Vec<f64> = along.into_iter().filter(|&angle| self.rotation.allows(angle)).collect();
        if angles.is_empty() { None } else { Some(Rotation::Listed(angles)) }
    }

    /// The values that [`Pose::mirror`](freenest_geometry::Pose::mirror) may have for it.
    pub(crate) fn mirror_options(&self) -> impl Iterator<Item = bool> + use<> {
        let options: &[bool] = if self.mirror { &[false, true] } else { &[false] };
        options.iter().copied()
    }

    /// How many must be placed: none of a filler.
    pub fn required(&self) -> usize {
        match self.quantity {
            Quantity::Exactly(count) => count,
            Quantity::Fill => 0,
        }
    }
}

/// Some copies of one item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Demand {
    pub item: usize,
    pub count: usize,
}

/// The direction of a grain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Along X.
    X,
    /// Along Y.
    Y,
}

/// How many of a part are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// This many.
    Exactly(usize),
    /// As many as fit in the room left on the sheets used.
    Fill,
}

/// The angles that a part may take.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rotation {
    /// Any.
    Free,
    /// Only these, in degrees anticlockwise.
    Listed(Vec<f64>),
}

impl Rotation {
    /// Whether the rule allows `degrees`.
    pub fn allows(&self, degrees: f64) -> bool {
        match self {
            Rotation::Free => true,
            Rotation::Listed(angles) => angles.iter().any(|a| degrees_apart(degrees, *a) < 1e-6),
        }
    }
}

/// One kind of stock.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stock {
    /// Its outline.
    pub form: StockForm,
    /// The least distance from a part to its edge.
    pub margin: Margin,
    /// Zones that parts stay a gap away from.
    pub keep_out: Vec<Rect>,
    /// How many there are, if they are limited.
    pub quantity: Option<usize>,
    /// The price of one piece, or of a unit of a roll's length. Without one, the area is the cost.
    pub cost: Option<f64>,
    /// The axis that its grain runs along.
    pub grain: Option<Axis>,
    /// The pinned parts that are on it already.
    pub(crate) pinned: Vec<PinnedPart>,
}

/// A part that the search must go round.
#[derive(Clone, Debug)]
pub(crate) struct PinnedPart {
    pub shape: Shape,
    /// How far other parts keep from it.
    pub clearance: f64,
}

impl Stock {
    /// The X beyond which no keep-out zone and no pinned part is in the way of parts that keep `gap`.
    pub(crate) fn clear_from(&self, gap: f64) -> f64 {
        let zones = self.keep_out.iter().map(|zone| zone.max.x + gap);
        let pins = self.pinned.iter().map(|pinned| pinned.shape.bbox().max.x + pinned.clearance);
        zones.chain(pins).fold(self.margin.sides()[0], f64::max)
    }

    pub(crate) fn is_roll(&self) -> bool {
        matches!(self.form, StockForm::Roll { .. })
    }

    /// Unlimited stock with no margin, which costs its area.
    pub fn new(form: StockForm) -> Stock {
        Stock {
            form,
            margin: Margin::Uniform(0.0),
            keep_out: Vec::new(),
            quantity: None,
            cost: None,
            grain: None,
            pinned: Vec::new(),
        }
    }

    /// What one piece costs, where the parts on it reach to `used_length`.
    pub fn cost_at(&self, used_length: f64) -> f64 {
        match (&self.form, self.cost) {
            (StockForm::Roll { .. }, Some(cost)) => cost * used_length,
            (_, Some(cost)) => cost,
            (form, None) => form.outline(used_length).area(),
        }
    }
}

/// The outline of a piece of stock. The lower left corner of its bounding box is the origin.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StockForm {
    /// A rectangle.
    Sheet {
        /// The extent in X.
        length: f64,
        /// The extent in Y.
        width: f64,
    },
    /// A strip that is endless in X.
    Roll {
        /// The extent in Y.
        width: f64,
    },
    /// Any other outline, with or without holes.
    Irregular(Shape),
}

impl StockForm {
    /// A round blank.
    pub fn disc(diameter: f64) -> StockForm {
        let radius = diameter / 2.0;
        StockForm::Irregular(Contour::circle(Point::new(radius, radius), radius).into())
    }

    /// The outline, with a roll cut off at `roll_length`.
    pub fn outline(&self, roll_length: f64) -> Shape {
        match self {
            StockForm::Sheet { length, width } => Shape::rectangle(*length, *width),
            StockForm::Roll { width } => Shape::rectangle(roll_length, *width),
            StockForm::Irregular(shape) => shape.clone(),
        }
    }
}

/// The least distance from a part to the stock's edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Margin {
    /// The same from every edge, those of the stock's holes included.
    Uniform(f64),
    /// Left, bottom, right and top, each from that side of the stock's bounding box.
    Sides([f64; 4]),
}

impl Margin {
    /// Left, bottom, right and top.
    pub fn sides(self) -> [f64; 4] {
        match self {
            Margin::Uniform(margin) => [margin; 4],
            Margin::Sides(sides) => sides,
        }
    }

    /// The distance kept from an irregular edge.
    pub(crate) fn at_irregular_edge(self) -> f64 {
        match self {
            Margin::Uniform(margin) => margin,
            Margin::Sides(_) => 0.0,
        }
    }
}
