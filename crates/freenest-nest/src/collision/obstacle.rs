//! What parts must keep away from on an empty piece of stock.

use crate::{Problem, StockForm};
use freenest_geometry::{Rect, Shape};

pub struct Obstacle<'a> {
    pub region: Region<'a>,
    /// The least distance from a part to it.
    pub clearance: f64,
}

pub enum Region<'a> {
    KeepOut(Rect),
    PinnedPart(&'a Shape),
    /// All that is not within an irregular stock.
    Outside(&'a Shape),
}

pub fn obstacles(problem: &Problem, stock: usize) -> Vec<Obstacle<'_>> {
    let stock = &problem.stocks[stock];
    let mut obstacles = Vec::new();
    for &zone in &stock.keep_out {
        obstacles.push(Obstacle { region: Region::KeepOut(zone), clearance: problem.gap });
    }
    for part in &stock.pinned {
        obstacles.push(Obstacle { region: Region::PinnedPart(&part.shape), clearance: part.clearance });
    }
    if let StockForm::Irregular(shape) = &stock.form {
        obstacles.push(Obstacle { region: Region::Outside(shape), clearance: stock.margin.at_irregular_edge() });
    }
    obstacles
}
