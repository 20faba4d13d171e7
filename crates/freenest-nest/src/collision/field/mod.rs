//! Signed distance on a grid: negative inside the material.

mod bilinear;
mod corners;

pub use bilinear::Bilinear;
pub use corners::Corners;

/// Up to here an `f32` holds each half of a cell exactly, so a point that is clamped to the grid stays on it.
const MAX_SIDE: usize = 1 << 23;

/// How distances between the grid's own points are found.
pub trait Sampling {
    /// The precision of its lengths.
    type Real: Clone + std::fmt::Debug;
    /// What is stored for each point of the grid.
    type Distance: Copy + Default + PartialOrd + std::fmt::Debug;
}

#[derive(Clone, Debug)]
pub struct Field<S: Sampling> {
    /// The side of a cell.
    pub cell: S::Real,
    pub per_cell: f32,
    // The kernel reads `distances` unchecked. It has `columns * rows` entries, row by row, and `i32` can index them.
    columns: u32,
    rows: u32,
    distances: Vec<S::Distance>,
    sampling: S,
}

impl<S: Sampling> Field<S> {
    fn on_grid(cell: S::Real, per_cell: f32, size: [usize; 2], distances: Vec<S::Distance>, sampling: S) -> Self {
        assert_eq!(checked_len(size), Some(distances.len()), "a field has one distance for each point of its grid");
        let [columns, rows] = size.map(|side| side as u32);
        Field { cell, per_cell, columns, rows, distances, sampling }
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.columns as usize
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows as usize
    }

    /// The columns and rows.
    #[inline(always)]
    pub fn size_i32(&self) -> [i32; 2] {
        [self.columns as i32, self.rows as i32]
    }

    /// Row by row.
    #[inline(always)]
    pub fn distances(&self) -> &[S::Distance] {
        &self.distances
    }

    /// The index of a column and row, if they are on the grid.
    pub fn index(&self, [column, row]: [i32; 2]) -> Option<usize> {
        let column = column as usize;
        let row = row as usize;
        if column < self.columns() && row < self.rows() { Some(row * self.columns() + column) } else { None }
    }

    /// The column and row, and the distance, of each point of the grid that is inside the material.
    fn inside(&self) -> impl Iterator<Item = ([usize; 2], S::Distance)> {
        let inside = self.distances.iter().enumerate().filter(|(_, distance)| **distance < S::Distance::default());
        inside.map(|(index, &distance)| ([index % self.columns(), index / self.columns()], distance))
    }
}

/// The points in a grid, unless it is empty or too large to index.
fn checked_len([columns, rows]: [usize; 2]) -> Option<usize> {
    let len = columns.checked_mul(rows)?;
    if len > 0 && columns.max(rows) <= MAX_SIDE && i32::try_from(len).is_ok() { Some(len) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_that_the_kernel_could_not_index_is_refused() {
        assert_eq!(checked_len([300, 200]), Some(60_000));
        for size in [[0, 5], [MAX_SIDE + 1, 1], [1 << 16, 1 << 15], [usize::MAX / 2 + 1, 2]] {
            assert_eq!(checked_len(size), None, "{size:?}");
        }
    }
}
