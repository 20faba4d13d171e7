//! All that serves the formats of earlier releases. The rest of the crate is written for today's.
//!
//! The first release stored no features (`geometry.json` in format 1), cut through every layer that no rule named,
//! never machined a back face, wrote one program for each sheet, and put no notes in a remnant's DXF. The second
//! did not simulate the stock: it recorded no part's `number` or `features`, and held parts by fewer rules.

use crate::file_names::NEST;
use crate::nest::{Nest, ProgramFile, Sheet};
use crate::{Notice, files};
use freenest_drawing::{Face, FeaturedPart, Kind, Settings};
use freenest_gcode::{ProgramFault, SheetJob};
use freenest_geometry::Part;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The code of a warning that a program is not as it would be written today.
const OUTDATED: &str = "outdated";
const REMEDY: &str = "`freenest post` writes it again";

/// The release that planned a program, as far as that changes how the program is verified.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Release {
    is_first_release: bool,
    #[serde(default)]
    simulates_stock: bool,
}

impl Release {
    pub fn of_geometry(format: u32, simulates_stock: bool) -> Release {
        Release { is_first_release: format < 2, simulates_stock }
    }

    /// Whether its `nest.json` says of each feature whether it is made.
    pub fn records_features(self) -> bool {
        self.simulates_stock
    }

    /// Whether it read depths and faces from the names of layers. If not, its parts must be read again before they are
    /// planned.
    pub fn reads_layer_names(self) -> bool {
        !self.is_first_release
    }

    pub fn machines_back_faces(self) -> bool {
        !self.is_first_release
    }

    /// Has the verifier warn of, and not refuse, what this release did not plan for.
    pub fn apply_to(self, sheet: &mut SheetJob) {
        sheet.is_first_release = self.is_first_release;
        sheet.is_second_release = !self.simulates_stock;
    }
}

/// A part that was stored without features, as its programs were planned.
pub(crate) fn featured_part(part: &Part, settings: &Settings) -> FeaturedPart {
    FeaturedPart::as_first_released(part, settings)
}

/// Gives `programs` to each sheet that was stored with only `program`.
pub(crate) fn fill_programs(nest: &mut Nest) {
    for sheet in &mut nest.sheets {
        if sheet.programs.is_empty()
            && let Some(file) = last_program(sheet).cloned()
        {
            sheet.programs.push(ProgramFile { file, face: Face::Top });
        }
    }
}

/// Numbers by its place in the list each part that was stored without a number.
pub(crate) fn fill_part_numbers(nest: &mut Nest) {
    for (part, number) in nest.parts.iter_mut().zip(1..) {
        if part.number == 0 {
            part.number = number;
        }
    }
}

/// The `program` key, which is still written for the scripts that read it.
#[expect(deprecated)]
pub(crate) fn last_program(sheet: &Sheet) -> Option<&String> {
    sheet.program.as_ref()
}

#[expect(deprecated)]
pub(crate) fn set_last_program(sheet: &mut Sheet) {
    sheet.program = sheet.programs.last().map(|program| program.file.clone());
}

/// The thickness in millimetres of a remnant with no notes, if the `nest.json` beside it lists it.
pub(crate) fn remnant_thickness(dxf: &Path) -> Option<f64> {
    let nest: Nest = serde_json::from_slice(&files::read(&dxf.with_file_name(NEST)).ok()?).ok()?;
    let name = files::name(dxf);
    let sheet = nest.sheets.iter().find(|sheet| sheet.remnant.as_ref().is_some_and(|remnant| remnant.dxf == name))?;
    Some(sheet.thickness? * nest.units.mm())
}

/// The warning for a fault that the verifier allows only in an earlier release's program.
pub(crate) fn tolerated_fault(fault: &ProgramFault) -> Notice {
    Notice::new(OUTDATED, format!("{fault}. An earlier release of freenest wrote this program; {REMEDY}"))
}

/// A warning for each layer that was cut to another depth or face than its name gives under today's `settings`. Such
/// a program passes the verifier, but may cut through what should be blind.
pub(crate) fn misread_layers(name: &str, stored: &FeaturedPart, settings: &Settings) -> Vec<Notice> {
    let Some(today) = stored.read_again(settings) else { return Vec::new() };
    let mut notices = Vec::new();
    for old in stored.distinct() {
        if matches!(old.kind, Kind::Reference | Kind::Ignored) {
            continue;
        }
        let layer = &old.pen.style.layer;
        let mut on_layer = today.distinct().iter().filter(|new| new.pen.style.layer == *layer);
        if !on_layer.any(|new| new.depth == old.depth && new.face == old.face) {
            let message = format!(
                "the program cuts layer \"{layer}\" of `{name}` to another depth or face than its name gives; {REMEDY}"
            );
            notices.push(Notice::doubt(OUTDATED, message).of_part(name));
        }
    }
    notices
}
