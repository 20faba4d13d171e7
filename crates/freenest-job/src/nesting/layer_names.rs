//! Names the layers of a nested DXF by what is made of each curve, for a machining centre's own CAM.

use crate::read::job::keys::LAYER_PLACEHOLDERS;
use crate::{Units, wording};
use freenest_drawing::{Depth, Feature, FeaturedPart, Kind};
use freenest_gcode::Machine;
use freenest_geometry::Part;

/// For the work on a part that lies face down, whose drawn layers name the wrong face.
pub(crate) const FACE_DOWN_PATTERN: &str = "{kind}_{depth}";

pub(crate) struct Naming<'a> {
    pub pattern: &'a str,
    pub machine: Option<&'a Machine>,
    pub units: Units,
    /// In the job's units.
    pub thickness: Option<f64>,
    /// Whether through cuts keep their layers.
    pub only_one_sided: bool,
}

impl Naming<'_> {
    pub fn renamed(&self, part: &FeaturedPart) -> Part {
        let mut renamed = part.geometry().clone();
        let tools = self.tool_numbers(part);
        let styles = renamed.styles.iter_mut().chain(renamed.marks.iter_mut().map(|mark| &mut mark.style));
        let features = part.contours().map(|(_, feature)| feature).chain(part.marks().map(|(_, feature)| feature));
        for (index, (style, feature)) in styles.zip(features).enumerate() {
            style.layer = self.name(feature, tools.get(index).copied().unwrap_or(0));
        }
        renamed
    }

    /// For each contour and then each mark, if the pattern asks for them.
    fn tool_numbers(&self, part: &FeaturedPart) -> Vec<u32> {
        let Some(machine) = self.machine.filter(|_| self.pattern.contains("{tool}")) else { return Vec::new() };
        let tools = machine.tools_for(part, self.thickness.unwrap_or(0.0) * self.units.mm());
        tools.into_iter().map(|tool| machine.tools[tool].number).collect()
    }

    fn name(&self, feature: &Feature, tool: u32) -> String {
        let drawn = &feature.pen.style.layer;
        if matches!(feature.kind, Kind::Reference | Kind::Ignored) || (self.only_one_sided && !feature.is_one_sided()) {
            return drawn.clone();
        }
        let depth = match feature.depth {
            Depth::Through => self.thickness.map_or("THROUGH".into(), |thickness| self.units.format(thickness)),
            other => wording::number(other.blind().unwrap_or(0.0) / self.units.mm(), 4),
        };
        // Work from below must never pass for work from above.
        let needs_face_prefix = feature.face == freenest_drawing::Face::Back && !self.pattern.contains("{face}");
        let pattern = format!("{}{}", if needs_face_prefix { "{face}_" } else { "" }, self.pattern);
        let values = [
            feature.kind.to_string().to_uppercase(),
            depth,
            tool.to_string(),
            feature.face.to_string().to_uppercase(),
            drawn.clone(),
        ];
        let mut name = pattern;
        for (placeholder, value) in LAYER_PLACEHOLDERS.iter().zip(values) {
            name = name.replace(placeholder, &value);
        }
        name
    }
}
