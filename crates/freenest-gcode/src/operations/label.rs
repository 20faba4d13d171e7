//! Engraving a part's label, if the profile asks for that. Each copy has its own.

use super::PartOperation;
use super::groove::Groove;
use super::part::PartCopy;
use super::settings::Request;
use crate::PartWarning;
use freenest_machine::{MachiningError, font};

/// That of labels in a sheet's DXF file.
const LAYER: &str = "LABEL";

pub struct Label;

impl PartOperation for Label {
    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError> {
        let sheet = &copy.setup.sheet;
        let (Some(overrides), Some(text)) = (copy.machine.labels, sheet.engraved_label(copy.part)) else {
            return Ok(());
        };
        let request =
            Request { layer: LAYER, feature: None, overrides, blind_depth: overrides.depth, is_engraving: true };
        let settings = request.settings(copy.machine, copy.setup)?;
        for stroke in font::strokes(&text) {
            for path in copy.clipped(stroke, &settings) {
                Groove { path, settings }.add_to(copy);
            }
        }

        if sheet.parts[copy.part].label.as_ref().is_some_and(|label| label.content != text.content) {
            let message = format!("the font lacks letters of a part's name, so it is engraved as {}", text.content);
            let warning = PartWarning::new("label-number", message, text.at);
            copy.warnings.push(warning.of_part(copy.part).on_layer(Some(LAYER)));
        }
        Ok(())
    }
}
