//! What a post's blocks are filled in with.

use super::{ProgramFile, comment, plain_number};
use freenest_machine::dialect::template::Values;
use freenest_machine::process::BeamSource;
use freenest_machine::tool::Tool;

pub(super) struct BlockValues<'a> {
    pub file: &'a ProgramFile<'a>,
    pub tool: Option<&'a Tool>,
    pub is_first_tool: bool,
    /// Those of this block alone. They hide any other of the same name.
    pub own: &'a [(&'a str, Option<String>)],
}

impl Values for BlockValues<'_> {
    fn value(&self, name: &str) -> Option<String> {
        match self.own.iter().find(|(own, _)| *own == name) {
            Some((_, value)) => value.clone(),
            None => self.of_sheet(name).or_else(|| self.of_tool(name)).or_else(|| self.of_beam(name)),
        }
    }

    fn holds(&self, condition: &str) -> bool {
        let process = &self.file.machine.process;
        let source = process.beam().map(|beam| beam.source);
        match condition {
            "mm" => !self.file.heading.inch,
            "inch" => self.file.heading.inch,
            "first" => self.is_first_tool,
            "dynamic" => process.beam().is_some_and(|beam| beam.dynamic_power),
            "mill" => process.mill().is_some(),
            "laser" => source == Some(BeamSource::Laser),
            "plasma" => source == Some(BeamSource::Plasma),
            _ => false,
        }
    }
}

impl BlockValues<'_> {
    fn length(&self, mm: f64) -> String {
        self.file.grid.text(self.file.grid.length(mm))
    }

    fn height(&self, above_stock: f64) -> String {
        self.file.grid.text(self.file.grid.z(above_stock))
    }

    fn feed(&self, mm: f64) -> String {
        self.file.grid.figure(self.file.grid.feed(mm) * self.file.machine.dialect.feed_minutes())
    }

    fn of_sheet(&self, wanted: &str) -> Option<String> {
        let ProgramFile { machine, heading, name, .. } = self.file;
        let digits = &name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        let sheet = digits.parse().unwrap_or(1_u32);
        // The two faces of a sheet must not take each other's place in a controller's memory.
        let for_back = if heading.is_back { 1000 } else { 0 };
        Some(match wanted {
            "name" => name.clone(),
            "title" => comment(heading.name),
            "material" => comment(heading.material.unwrap_or("")),
            "sheet" => sheet.to_string(),
            "number" => (machine.program.first_number + (sheet % 1000).max(1) + for_back).to_string(),
            "length" => self.length(heading.stock.width()),
            "width" => self.length(heading.stock.height()),
            "thickness" => self.length(heading.thickness),
            "safe_z" => self.height(machine.motion.safe_z),
            "home_z" => self.length(machine.program.home_z),
            "work_offset" => machine.program.work_offset.unwrap_or(54).to_string(),
            "blending" => self.length(machine.dialect.control.blending?),
            _ => return None,
        })
    }

    fn of_tool(&self, wanted: &str) -> Option<String> {
        let machine = self.file.machine;
        let tool = self.tool.unwrap_or(&machine.tools[machine.main_tool]);
        Some(match wanted {
            "tool" => tool.number.to_string(),
            "t" => tool.t_word.to_string(),
            "h" => tool.h_word.to_string(),
            "d" => tool.d_word.to_string(),
            "tool_name" => comment(&tool.name),
            "diameter" | "kerf" => self.length(2.0 * tool.radius),
            "rpm" => tool.speed.to_string(),
            "power" => plain_number(tool.speed),
            "feed" => self.feed(tool.feed),
            "plunge" => self.feed(tool.plunge_feed),
            _ => return None,
        })
    }

    fn of_beam(&self, wanted: &str) -> Option<String> {
        let machine = self.file.machine;
        let beam = machine.process.beam()?;
        let probing = beam.touch_off.as_ref();
        Some(match wanted {
            "entry" => beam.material_entry?.to_string(),
            "percent" => plain_number(beam.small_hole_feed_share * 100.0),
            "pierce_height" => self.height(beam.pierce_height?),
            "cut_height" => self.height(beam.cut_height?),
            "pierce_delay" => self.file.grid.figure(beam.pierce_delay),
            "probe_z" => self.height(-probing?.depth),
            "probe_feed" => self.feed(probing?.feed),
            "found_z" => self.height(-probing?.switch_travel),
            _ => return None,
        })
    }
}
