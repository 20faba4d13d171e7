//! What a column says only when it is read down: merged cells, and boards that differ in their decor.

use crate::columns::Header;
use crate::heading::Column;
use crate::options::Options;
use crate::row::Row;
use crate::table::Record;
use crate::vocabulary::{DITTO, key};
use std::collections::{HashMap, HashSet};

/// The headings of the columns that tell boards of one material apart, which must then not share a sheet.
pub(crate) fn distinguishing_decors(header: &Header, parts: &[Record]) -> HashSet<String> {
    let mut seen = HashMap::new();
    let mut headings = HashSet::new();
    for record in parts {
        for (heading, decor) in header.all(record, Column::Decor) {
            let material = header.text(record, Column::Material).map(key);
            if *seen.entry((heading, material)).or_insert(key(decor)) != key(decor) {
                headings.insert(heading.to_owned());
            }
        }
    }
    headings
}

/// Cells that were merged down a column are saved as one value and then blanks.
pub(crate) struct MergedCells {
    has_materials: bool,
    has_thicknesses: bool,
    has_assemblies: bool,
    is_stock_named: bool,
    above: Row,
}

impl MergedCells {
    pub fn of(header: &Header, parts: &[Record], options: &Options) -> MergedCells {
        // Where a value stands on two rows running, blanks are meant to be blank.
        let is_merged = |column| {
            let repeats = |pair: &[Record]| {
                header
                    .text(&pair[0], column)
                    .is_some_and(|text| !DITTO.contains(&text) && Some(text) == header.text(&pair[1], column))
            };
            !parts.windows(2).any(repeats)
        };
        MergedCells {
            has_materials: !options.has_default_material && is_merged(Column::Material),
            has_thicknesses: !options.has_default_thickness && is_merged(Column::Thickness),
            has_assemblies: is_merged(Column::Assembly),
            is_stock_named: !options.stock_materials.is_empty(),
            above: Row::default(),
        }
    }

    /// Fills the blanks of a row, and names the one that affects what is cut.
    pub fn fill(&mut self, row: &mut Row) -> Option<&'static str> {
        let is_ditto =
            |text: &Option<String>| text.as_ref().is_some_and(|text| DITTO.contains(&text.to_lowercase().as_str()));
        // Where the stock is named, a thickness of its own chooses a row's stock.
        let has_own_stock = self.is_stock_named && row.thickness.is_some() && row.thickness != self.above.thickness;
        let lacks_material =
            self.has_materials && !has_own_stock && row.material.is_none() && self.above.material.is_some();
        if lacks_material || is_ditto(&row.material) {
            row.material.clone_from(&self.above.material);
        }
        let is_same_stock = row.material == self.above.material;
        let lacks_thickness =
            self.has_thicknesses && is_same_stock && row.thickness.is_none() && self.above.thickness.is_some();
        if lacks_thickness {
            row.thickness = self.above.thickness;
        }
        if (self.has_assemblies && row.assembly.is_none()) || is_ditto(&row.assembly) {
            row.assembly.clone_from(&self.above.assembly);
        }
        self.above = row.clone();
        if lacks_material {
            Some("material")
        } else if lacks_thickness {
            Some("thickness")
        } else {
            None
        }
    }
}
