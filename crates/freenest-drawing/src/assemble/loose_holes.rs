//! Holes whose outline is missing, or in too many pieces to be recognised.

use super::assembler::{Assembler, Assembly, DrawnMark};
use super::edge::{Edge, loose_bbox};
use crate::LOST_PART;
use crate::box_index::BoxIndex;
use crate::feature::Side;
use crate::limits::PastLimit;
use freenest_geometry::{Point, Rect, Segment};

/// A plain disc narrower than this, in mm, is more often a screw hole than a part.
const MIN_DISC_DIAMETER: f64 = 8.0;
/// A hole is within this many mm of its outline.
const MAX_HOLE_DISTANCE: f64 = 150.0;

impl Assembler<'_> {
    /// Where outlines are known to be open, takes away each plain shape that has open curves on all four sides.
    /// Warns of discs that are probably holes.
    pub fn drop_loose_holes(&mut self, assembly: &mut Assembly, open: &[Edge]) -> Result<(), PastLimit> {
        if self.report.has(LOST_PART) && assembly.parts.iter().any(|part| part.shape.holes.is_empty()) {
            let index = BoxIndex::new(open.iter().map(|edge| loose_bbox(&edge.segment)));
            for part in std::mem::take(&mut assembly.parts) {
                let bbox = part.shape.bbox();
                let mut tried = 0;
                let meets_open_edge = |direction: Point| {
                    let ray = Segment::line(bbox.center(), bbox.center() + direction * MAX_HOLE_DISTANCE);
                    for edge in index.meeting(Rect::around([ray.start, ray.end])) {
                        tried += 1;
                        if !ray.intersections(&open[edge].segment).is_empty() {
                            return true;
                        }
                    }
                    false
                };
                let directions = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(Point::from);
                let may_be_hole = part.shape.holes.is_empty() && !self.meanings[part.pens[0]].cuts_on(Side::Outside);
                if may_be_hole && directions.into_iter().all(meets_open_edge) {
                    let message = "a closed contour surrounded by open curves is not cut, because it looks like a \
                                   hole in a part whose outline is open";
                    self.report.doubt(LOST_PART, message, bbox.center());
                    assembly.strays.push(DrawnMark::curve(part.shape.outer, part.pens[0]));
                } else {
                    assembly.parts.push(part);
                }
                self.comparisons.spend(tried)?;
            }
        }
        let mut discs = Vec::new();
        for part in &assembly.parts {
            if part.shape.holes.is_empty()
                && let Some((center, radius)) = part.shape.outer.as_circle(1e-6)
                && 2.0 * radius < MIN_DISC_DIAMETER
            {
                discs.push(center);
            }
        }
        if (1..assembly.parts.len()).contains(&discs.len()) {
            let what = "small discs are read as parts (#); if they are holes, their plate's outline is missing";
            self.report.tally_doubt("loose-hole", what, discs.len(), discs[0]);
        }
        Ok(())
    }
}
