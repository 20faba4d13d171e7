//! What a run reports as it goes.

use crate::Notice;

/// What a run reports as it goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A part fits on no stock. It will be in [`Nest::unplaced`](crate::Nest::unplaced) too.
    TooLarge(&'a Notice),
    /// The best layout so far.
    Progress(Progress),
    /// The search is over, and the programs are being planned and verified.
    Writing,
}

/// The best layout so far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the budget that is spent, from 0 to 1.
    pub spent: f64,
    /// How many parts it places.
    pub placed: usize,
    /// How many pieces of stock it uses.
    pub sheets: usize,
    /// Part area over stock area, from 0 to 1, for the material being nested.
    pub density: f64,
}
