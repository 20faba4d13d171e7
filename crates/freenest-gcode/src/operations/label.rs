//! Engraving a part's label, if the profile asks for that. Each copy has its own.

use super::PartOperation;
use super::groove::Groove;
use super::part::PartCopy;
use super::settings::Request;
use freenest_geometry::Warning;
use freenest_machine::{MachiningError, font};

pub struct Label;

impl PartOperation for Label {
    fn place(&self, copy: &mut PartCopy) -> Result<(), MachiningError> {
        let sheet = &copy.setup.sheet;
        let (Some(overrides), Some(text)) = (copy.machine.labels, sheet.engraved_label(copy.part)) else {
            return Ok(());
        };
        let request = Request { layer: "LABEL", overrides, blind_depth: overrides.depth, is_engraving: true };
        let settings = request.settings(copy.machine, copy.setup)?;
        for stroke in font::strokes(&text) {
            for path in copy.clipped(stroke, settings.tool) {
                Groove { path, settings }.add_to(copy);
            }
        }

        if sheet.parts[copy.part].label.as_ref().is_some_and(|label| label.content != text.content) {
            let message = format!("the font lacks letters of a part's name, so it is engraved as {}", text.content);
            if copy.warnings.iter().all(|known| known.message != message) {
                copy.warnings.push(Warning::new("label-number", message, text.at));
            }
        }
        Ok(())
    }
}
