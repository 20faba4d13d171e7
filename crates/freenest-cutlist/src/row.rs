//! One ordered part, as a list gives it.

/// Lengths are in the job's units.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    /// Counted from 1.
    pub line: usize,
    pub file: Option<String>,
    pub size: Option<[f64; 2]>,
    pub name: Option<String>,
    /// The list's own number or letter for it.
    pub position: Option<String>,
    pub assembly: Option<String>,
    pub quantity: Option<Quantity>,
    pub material: Option<String>,
    pub thickness: Option<f64>,
    pub rotation: Option<Rotation>,
    pub grain: Option<Grain>,
    pub mirror: Option<bool>,
    pub priority: Option<i32>,
    pub units: Option<String>,
    pub banding: Vec<EdgeCell>,
    /// Whether `size` is that of the finished part, banding included.
    pub is_finished_size: bool,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Count(f64),
    /// As many as fit beside the other parts.
    Fill,
}

/// In degrees.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum Rotation {
    Free,
    Step(f64),
    Listed(Vec<f64>),
}

/// The axis of the part that its grain runs along.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grain {
    X,
    Y,
    None,
}

/// A cell that asks for edge banding, and the heading over it.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeCell {
    pub heading: String,
    pub text: String,
}
