//! A body at one angle, as runs of raster cells.

use crate::collision::Surrogate;
use crate::collision::kernel::{Cells, Kernel, Placed, Sprite, cells_under};
use crate::search::settings::Settings;
use crate::search::spot::Spot;

/// Longer runs are split, so that their sums fit sixteen bits.
const LONGEST_RUN: i32 = 24;

pub struct Stamp {
    /// The body at this angle, at the origin.
    pub spot: Spot,
    /// Column, first row and the row after the last, counted from the cell that holds the origin in its middle.
    pub runs: Vec<[i32; 3]>,
    /// The block of cells that holds the runs.
    pub cells: Cells,
    /// How many cells it covers.
    pub area: f32,
}

impl Stamp {
    /// `pad` is how far the body reaches beyond the spot's extent.
    pub fn new(kernel: Kernel, body: &Surrogate, spot: Spot, pad: f32, cell: f32, settings: &Settings) -> Stamp {
        let centered = spot.at([cell / 2.0; 2]);
        let cells = cells_under(centered.bounds(pad), cell);
        let mut sprite = Sprite::default();
        kernel.draw(&mut sprite, Placed { body, frame: centered.frame }, cells, cell);
        let all = || (cells[0]..cells[2]).flat_map(|column| (cells[1]..cells[3]).map(move |row| (column, row)));
        let solid =
            settings.solid_cover * f32::from(all().map(|(column, row)| sprite.at(column, row)).max().unwrap_or(0));
        let mut runs: Vec<[i32; 3]> = Vec::new();
        for (column, row) in all() {
            if f32::from(sprite.at(column, row)) >= solid {
                match runs.last_mut() {
                    Some(run) if (run[0], run[2]) == (column, row) && row - run[1] < LONGEST_RUN => run[2] += 1,
                    _ => runs.push([column, row, row + 1]),
                }
            }
        }
        let area = runs.iter().map(|run| run[2] - run[1]).sum::<i32>() as f32;
        Stamp { spot, runs, cells, area }
    }
}
