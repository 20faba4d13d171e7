//! Whether a hatch is a fill, a decoration, or the only outline that its shape has.

use super::assembler::Assembler;
use super::chaining::Chained;
use super::edge::{SAME_CURVE, loose_bbox, midpoint};
use super::ring::Ring;
use crate::box_index::BoxIndex;
use crate::limits::PastLimit;
use crate::sketch::Stroke;
use freenest_geometry::{Rect, Segment};

/// The boundary strokes of each hatch.
fn by_hatch<'a, 's>(strokes: &'a [&'s Stroke]) -> impl Iterator<Item = &'a [&'s Stroke]> {
    strokes.chunk_by(|a, b| a.fill.map(|fill| fill.area) == b.fill.map(|fill| fill.area))
}

impl Assembler<'_> {
    /// The boundaries of those hatches that do not just fill contours which are drawn anyway.
    pub fn unoutlined_hatches<'s>(
        &mut self,
        fills: &[&'s Stroke],
        drawn: &[&Stroke],
    ) -> Result<Vec<&'s Stroke>, PastLimit> {
        if fills.is_empty() {
            return Ok(Vec::new());
        }
        let segments: Vec<Segment> = drawn.iter().flat_map(|stroke| stroke.contour.segments()).collect();
        let index = BoxIndex::new(segments.iter().map(loose_bbox));
        let mut unoutlined = Vec::new();
        for hatch in by_hatch(fills) {
            let start = hatch[0].contour.vertices[0].at;
            let mut drawn_length = 0.0;
            let mut length = 0.0;
            for segment in hatch.iter().flat_map(|stroke| stroke.contour.segments()) {
                let at = midpoint(&segment);
                for other in index.around(at, SAME_CURVE) {
                    self.comparisons.spend(1)?;
                    if segments[other].distance_to(at) <= SAME_CURVE {
                        drawn_length += segment.length();
                        break;
                    }
                }
                length += segment.length();
            }
            if 2.0 * drawn_length >= length {
                self.report.tally("left-out", "left out: # hatches that fill drawn contours", 1, start);
            } else {
                unoutlined.extend(hatch);
            }
        }
        Ok(unoutlined)
    }

    /// Adds the hatches that lie outside all of `chained` to it. The rest are decoration, and are returned.
    pub fn chain_hatches<'s>(
        &mut self,
        hatches: &[&'s Stroke],
        chained: &mut Chained,
    ) -> Result<Vec<&'s Stroke>, PastLimit> {
        if hatches.is_empty() {
            return Ok(Vec::new());
        }
        let drawn = BoxIndex::new(chained.rings.iter().map(|ring| ring.bbox));
        let mut decoration = Vec::new();
        for hatch in by_hatch(hatches) {
            let start = hatch[0].contour.vertices[0].at;
            let extent = hatch.iter().map(|stroke| stroke.contour.bbox()).fold(Rect::EMPTY, Rect::union);
            let holds = |ring: &Ring| ring.bbox.grown(SAME_CURVE).contains_rect(extent) && ring.contains(start);
            if drawn.around(start, 0.0).any(|ring| holds(&chained.rings[ring])) {
                self.report.tally(
                    "hatch",
                    "hatches inside drawn contours are kept as marks, and not cut out (#)",
                    1,
                    start,
                );
                decoration.extend(hatch);
                continue;
            }
            self.report.tally_doubt(
                "hatch",
                "hatches with no drawn outline are cut along their boundaries (#)",
                1,
                start,
            );
            // Each path is a loop of its own, even where it touches another.
            for path in hatch.chunk_by(|a, b| a.fill == b.fill) {
                let Chained { rings, open } = self.chain(path.iter().copied())?;
                chained.rings.extend(rings);
                chained.open.extend(open);
            }
        }
        Ok(decoration)
    }
}
