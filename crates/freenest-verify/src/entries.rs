//! Each entry of the tool into the stock, with all that it cuts until it is lifted or turned off.

use crate::read::Move;
use crate::simulation::{Removal, Simulation};
use freenest_geometry::Rect;

pub struct Entry<'a> {
    /// It has one at least.
    pub moves: &'a [Move],
    /// The longer side of the box round them.
    pub extent: f64,
}

pub fn of<'a>(simulation: &Simulation<'a>) -> Vec<Entry<'a>> {
    let cuts = |step: &Move| simulation.removal(step) != Removal::None;
    let mut entries = Vec::new();
    for moves in simulation.trace.moves.chunk_by(|a, b| cuts(a) == cuts(b)) {
        if cuts(&moves[0]) {
            let bbox = moves.iter().map(|step| step.path.bbox()).fold(Rect::EMPTY, Rect::union);
            entries.push(Entry { moves, extent: bbox.width().max(bbox.height()) });
        }
    }
    entries
}

/// The last line of the entry that `line` is in.
pub fn last_line(entries: &[Entry], line: usize) -> usize {
    let last = |entry: &Entry| entry.moves[entry.moves.len() - 1].line;
    entries.get(entries.partition_point(|entry| last(entry) < line)).map_or(line, last)
}
