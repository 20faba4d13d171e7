//! Finds the edges of a mesh that have a facet on one side only, and joins those that nearly meet.

use std::collections::HashMap;

/// A point in whole steps of the grid.
pub(crate) type GridVertex = [i32; 3];

/// The side of a cell of the welding grid, in tolerances. A larger one means fewer look-ups of fuller cells.
const CELL_SIZE: f64 = 8.0;

/// The edges that only one facet has.
pub(crate) fn open_edges(facets: &[[GridVertex; 3]]) -> Vec<[GridVertex; 2]> {
    let sides = |&[a, b, c]: &[GridVertex; 3]| [[a, b], [b, c], [c, a]].map(|[from, to]| [from.min(to), from.max(to)]);
    let mut edges: Vec<[GridVertex; 2]> = facets.iter().flat_map(sides).filter(|[from, to]| from != to).collect();
    edges.sort_unstable();
    edges.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}

fn distance(a: GridVertex, b: GridVertex) -> f64 {
    (0..3).map(|axis| (f64::from(a[axis]) - f64::from(b[axis])).powi(2)).sum::<f64>().sqrt()
}

/// Moves each end of an open edge onto an earlier one within `max_distance` steps, and gives the longest move.
pub(crate) fn weld(facets: &mut [[GridVertex; 3]], open_edges: &[[GridVertex; 2]], max_distance: f64) -> f64 {
    // Well short of a typical edge, so that the facets of a fine mesh do not collapse.
    let mut lengths: Vec<f64> = open_edges.iter().map(|&[from, to]| distance(from, to)).collect();
    let tolerance =
        max_distance.min(*lengths.select_nth_unstable_by(open_edges.len() / 2, f64::total_cmp).1 / 8.0).max(1.0);
    let cell = |at: i32, by: f64| ((f64::from(at) + by) / (CELL_SIZE * tolerance)).floor() as i32;
    let mut ends = open_edges.as_flattened().to_vec();
    ends.sort_unstable();
    ends.dedup();
    let mut kept: HashMap<GridVertex, Vec<GridVertex>> = HashMap::new();
    let mut moves = HashMap::new();
    for end in ends {
        let span = |axis: usize| cell(end[axis], -tolerance)..=cell(end[axis], tolerance);
        let cells = span(0).flat_map(|x| span(1).flat_map(move |y| span(2).map(move |z| [x, y, z])));
        let mut near = cells.filter_map(|cell| kept.get(&cell)).flatten();
        if let Some(&other) = near.find(|&&other| distance(end, other) <= tolerance) {
            moves.insert(end, other);
        } else {
            kept.entry(end.map(|at| cell(at, 0.0))).or_default().push(end);
        }
    }
    for corner in facets.as_flattened_mut() {
        *corner = *moves.get(corner).unwrap_or(corner);
    }
    moves.into_iter().map(|(from, to)| distance(from, to)).fold(0.0, f64::max)
}
