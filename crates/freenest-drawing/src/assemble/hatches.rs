//! Whether a hatch is a fill, a decoration, or the only outline that its shape has.

use super::edge::{BoxIndex, SAME, middle, rough_box};
use super::ring::Ring;
use super::trace::Traced;
use super::workshop::Workshop;
use crate::limits::PastLimit;
use crate::sketch::Stroke;
use freenest_geometry::{Point, Rect, Segment};

/// The boundary strokes of each hatch.
fn by_hatch<'a, 's>(strokes: &'a [&'s Stroke]) -> impl Iterator<Item = &'a [&'s Stroke]> {
    strokes.chunk_by(|a, b| a.fill.map(|fill| fill.area) == b.fill.map(|fill| fill.area))
}

impl Workshop<'_> {
    /// The boundaries of those hatches that do not just fill contours which are drawn anyway.
    pub fn lone_hatches<'s>(&mut self, fills: &[&'s Stroke], drawn: &[&Stroke]) -> Result<Vec<&'s Stroke>, PastLimit> {
        if fills.is_empty() {
            return Ok(Vec::new());
        }
        let segments: Vec<Segment> = drawn.iter().flat_map(|stroke| stroke.contour.segments()).collect();
        let index = BoxIndex::new(segments.iter().map(rough_box));
        let mut lone = Vec::new();
        for hatch in by_hatch(fills) {
            let start = hatch[0].contour.vertices[0].at;
            let mut retraced = 0.0;
            let mut length = 0.0;
            for segment in hatch.iter().flat_map(|stroke| stroke.contour.segments()) {
                let at = middle(&segment);
                for other in index.near(at, SAME) {
                    self.comparisons.spend(1)?;
                    if segments[other].distance_to(at) <= SAME {
                        retraced += segment.length();
                        break;
                    }
                }
                length += segment.length();
            }
            if 2.0 * retraced >= length {
                self.report.tally("left-out", "left out: # hatches that fill drawn contours", 1, start);
            } else {
                lone.extend(hatch);
            }
        }
        Ok(lone)
    }

    /// Adds the hatches that lie outside all of `traced` to it. The rest are decoration, and are returned.
    pub fn trace_hatches<'s>(
        &mut self,
        hatches: &[&'s Stroke],
        traced: &mut Traced,
    ) -> Result<Vec<&'s Stroke>, PastLimit> {
        if hatches.is_empty() {
            return Ok(Vec::new());
        }
        let drawn = BoxIndex::new(traced.rings.iter().map(|ring| ring.bbox));
        let mut decoration = Vec::new();
        for hatch in by_hatch(hatches) {
            let start = hatch[0].contour.vertices[0].at;
            let extent = hatch.iter().map(|stroke| stroke.contour.bbox()).fold(Rect::EMPTY, Rect::union);
            let holds = |ring: &Ring| ring.bbox.grown(SAME).contains_rect(extent) && ring.contains(start);
            if drawn.near(start, 0.0).any(|ring| holds(&traced.rings[ring])) {
                self.report.tally("hatch", "hatches within drawn contours are kept as marks (#)", 1, start);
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
                let Traced { rings, open } = self.trace(path.iter().copied())?;
                traced.rings.extend(rings);
                traced.open.extend(open);
            }
        }
        Ok(decoration)
    }
}
