//! A body at one angle, as runs of raster cells.

use crate::collision::Surrogate;
use crate::collision::kernel::{Cells, Coverage, Kernel, Placed, cells_under};
use crate::search::pose::BodyPose;
use crate::search::settings::Settings;

/// Longer runs are split, so that their sums fit sixteen bits.
const MAX_RUN: i32 = 24;

pub struct Mask {
    /// The body at this angle, at the origin.
    pub pose: BodyPose,
    /// Column, first row and the row after the last, counted from the cell that holds the origin in its middle.
    pub runs: Vec<[i32; 3]>,
    /// The block of cells that holds the runs.
    pub cells: Cells,
    /// How many cells it covers.
    pub area: f32,
}

impl Mask {
    /// `pad` is how far the body reaches beyond the pose's extent.
    pub fn new(kernel: Kernel, body: &Surrogate, pose: BodyPose, pad: f32, cell: f32, settings: &Settings) -> Mask {
        let centered = pose.at([cell / 2.0; 2]);
        let cells = cells_under(centered.bounds(pad), cell);
        let mut coverage = Coverage::default();
        kernel.draw(&mut coverage, Placed { body, frame: centered.frame }, cells, cell);
        let all = || (cells[0]..cells[2]).flat_map(|column| (cells[1]..cells[3]).map(move |row| (column, row)));
        let solid =
            settings.min_mask_cover * f32::from(all().map(|(column, row)| coverage.at(column, row)).max().unwrap_or(0));
        let mut runs: Vec<[i32; 3]> = Vec::new();
        for (column, row) in all() {
            if f32::from(coverage.at(column, row)) >= solid {
                match runs.last_mut() {
                    Some(run) if (run[0], run[2]) == (column, row) && row - run[1] < MAX_RUN => run[2] += 1,
                    _ => runs.push([column, row, row + 1]),
                }
            }
        }
        let area = runs.iter().map(|run| run[2] - run[1]).sum::<i32>() as f32;
        Mask { pose, runs, cells, area }
    }
}
