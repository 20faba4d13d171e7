//! Milling what is left of an outline that shares its cuts.

use super::descent;
use super::passes::Passes;
use crate::builder::Builder;
use crate::common_lines::{self, Remaining};
use crate::leads;
use crate::operations::contour::ContourCut;
use crate::paths::center::{Span, reversed};
use freenest_machine::MachiningError;

/// Passes go to and fro along each span, and the last runs the span's own way. A whole outline is cut in laps.
pub fn cut(out: &mut Builder, cut: &ContourCut, remaining: &Remaining, passes: &Passes) -> Result<(), MachiningError> {
    let Passes { top, bottom, .. } = *passes;
    let levels = descent::levels(out.tool(), top, bottom);
    let is_whole = remaining.spans.is_empty();
    let mut spans = remaining.spans.clone();
    if is_whole {
        let from = leads::by_travel(&cut.path, remaining.safe_ends.clone(), out.start_near(&cut.path), None)[0];
        spans.push(Span { from, to: from + cut.path.length() });
    }
    for span in spans {
        let mut segments = cut.path.along(span);
        let mut waste_side = if span.from <= span.to { cut.path.waste_side } else { cut.path.waste_side.opposite() };
        if !is_whole && levels.len().is_multiple_of(2) {
            segments = reversed(&segments);
            waste_side = waste_side.opposite();
        }
        let Some(&first) = segments.first() else { continue };
        let is_at_depth = levels.len() == 1 && top == 0.0 && (out.z - bottom).abs() < 1e-9 && !first.is_over_tab;
        match common_lines::link(out, cut, first.segment.start) {
            Some(link) if is_at_depth => out.follow(&[link], passes.feed),
            _ => {
                out.rapid_to(first.segment.start)?;
                out.plunge(if first.is_over_tab { top.max(passes.tab_top) } else { top });
            }
        }
        let mut cleared = top;
        for &z in &levels {
            out.waste_side = Some(waste_side);
            passes.level_pass(out, &segments, z, cleared);
            if !is_whole {
                segments = reversed(&segments);
                waste_side = waste_side.opposite();
            }
            cleared = z;
        }
        out.is_in_common_line = true;
    }
    Ok(())
}
