//! What must be known of a document before its blocks are expanded.

use crate::read::{Block, Document, Geometry, Item, MODEL_SPACE, Table};
use crate::{ImportError, Units, limits};
use freenest_drawing::Report;

/// Model space, unless it has no curves and a layout has.
pub(crate) fn space_to_read(document: &Document, report: &mut Report) -> usize {
    let Table { names, entries, .. } = &document.blocks;
    let has_curves = |item: &Item| !matches!(item.geometry, Geometry::Text(_) | Geometry::Other(_));
    let is_layout = |block: &usize| names[*block].to_lowercase().starts_with("*paper_space");
    let spaces: Vec<usize> = [MODEL_SPACE].into_iter().chain((0..names.len()).filter(is_layout)).collect();
    let chosen = *spaces.iter().find(|&&space| entries[space].items.iter().any(has_curves)).unwrap_or(&MODEL_SPACE);
    if chosen != MODEL_SPACE {
        let message = "model space has no curves, so paper space was read; check that the layout is drawn at 1:1";
        report.doubt("paper-space", message, None);
    }
    let others = spaces.iter().filter(|&&space| space != chosen).map(|&space| entries[space].items.len()).sum();
    if others > 0 {
        report.tally("left-out", "left out: # entities in other spaces or layouts", others, None);
    }
    chosen
}

/// Refuses a space whose blocks contain themselves or expand too far. Counting first makes the refusal quick.
pub(crate) fn check_expansion(document: &Document, space: usize) -> Result<(), ImportError> {
    let mut sizes = vec![None; document.blocks.entries.len()];
    Ok(limits::EXPANSION.check(expanded_size(document, space, &mut Vec::new(), &mut sizes)?.count)?)
}

/// The size of a block with its inserts expanded.
#[derive(Clone, Copy)]
struct ExpandedSize {
    /// How many items it draws.
    count: u64,
    /// How deep its inserts go.
    depth: u64,
}

/// `within` holds the blocks that are being expanded, and `sizes` the answers so far.
fn expanded_size(
    document: &Document,
    block: usize,
    within: &mut Vec<usize>,
    sizes: &mut [Option<ExpandedSize>],
) -> Result<ExpandedSize, ImportError> {
    if within.contains(&block) {
        return Err(ImportError::RecursiveBlock(document.blocks.names[block].clone()));
    }
    let known = sizes[block];
    limits::DEPTH.check(within.len() as u64 + known.map_or(0, |size| size.depth))?;
    if let Some(size) = known {
        return Ok(size);
    }
    within.push(block);
    let mut count = 0_u64;
    let mut depth = 0;
    for item in &document.blocks.entries[block].items {
        count = count.saturating_add(1);
        if let Geometry::Insert(insert) = &item.geometry {
            let inner = expanded_size(document, insert.block, within, sizes)?;
            let copies = u64::from(insert.columns) * u64::from(insert.rows);
            count = count.saturating_add(inner.count.max(1).saturating_mul(copies));
            depth = depth.max(inner.depth + 1);
        }
    }
    within.pop();
    Ok(*sizes[block].insert(ExpandedSize { count, depth }))
}

/// Whether a block is one piece of an AAMA or ASTM pattern, which names each piece in a text.
pub(crate) fn is_pattern_piece(block: &Block) -> bool {
    field(block, "piece name").is_some()
}

/// The units in the header, or those that a pattern states in a text. Its "metric" may be mm or cm.
pub(crate) fn stated_units(document: &Document) -> Option<Units> {
    if document.units.is_some() {
        return document.units;
    }
    let name = field(&document.blocks.entries[MODEL_SPACE], "units")?;
    name.eq_ignore_ascii_case("english").then_some(Units::Inch)
}

/// The value in a text that reads `name: value`.
fn field<'a>(block: &'a Block, name: &str) -> Option<&'a str> {
    for item in &block.items {
        if let Geometry::Text(lines) = &item.geometry
            && let Some((key, value)) = lines.first().and_then(|line| line.text.content.split_once(':'))
            && key.trim().eq_ignore_ascii_case(name)
        {
            return Some(value.trim());
        }
    }
    None
}
