//! Reads ShopBot's OpenSBP language.

use super::controller::Controller;
use super::custom_lines::{ends_custom, is_custom};
use super::number::number;
use freenest_geometry::{MM_PER_INCH, Point};
use freenest_machine::settings::Custom;

#[derive(Default)]
pub struct Reader {
    is_absolute: bool,
    selected: u32,
    /// The speeds across and in Z, in mm a minute.
    across: f64,
    vertical: f64,
    /// Whether the label that a wrong unit jumps to has come, and has been ended.
    has_label: bool,
    pub is_closed: bool,
}

impl Reader {
    pub fn line(&mut self, controller: &mut Controller, line: &str) -> Result<(), String> {
        let is_custom = is_custom(controller.machine, line);
        if is_custom {
            controller.trace.custom_lines.insert(controller.line);
        }
        let code = line.split('\'').next().unwrap_or("").to_ascii_uppercase().replace([' ', '\t'], "");
        if code.is_empty() {
            return Ok(());
        }
        if controller.end_line.is_some() {
            return self.after_the_end(&code);
        }
        if !self.run(controller, &code)? && !is_custom {
            return Err(format!("`{}` is not a command that the verifier knows for this controller", line.trim()));
        }
        if ends_custom(controller.machine, Custom::ToolChange, line) && !controller.has_loaded(self.selected) {
            controller.load(self.selected)?;
        }
        Ok(())
    }

    fn after_the_end(&mut self, code: &str) -> Result<(), String> {
        match code {
            "UNIT_ERROR:" => self.has_label = true,
            "CN,91" if self.has_label => {}
            "END" if self.has_label => self.is_closed = true,
            _ => return Err("it stands after the end of the program, and would never run".into()),
        }
        Ok(())
    }

    /// Returns whether it knows the command.
    fn run(&mut self, controller: &mut Controller, code: &str) -> Result<bool, String> {
        let fields: Vec<&str> = code.split(',').collect();
        let mm = |field: &str| controller.mm(number(field)?);
        let point = |x: &str, y: &str| Ok::<_, String>(Point::new(mm(x)?, mm(y)?));
        match fields[..] {
            ["IF%(25)=0THENGOTOUNIT_ERROR"] => controller.unit = Some(1.0),
            ["IF%(25)=1THENGOTOUNIT_ERROR"] => controller.unit = Some(MM_PER_INCH),
            ["SA"] => self.is_absolute = true,
            ["CN", "90"] => {}
            ["END"] => controller.end()?,
            ["C6"] => controller.switch(true),
            ["C7"] => controller.switch(false),
            ["C9"] => controller.load(self.selected)?,
            ["TR", speed] => controller.speed = number(speed)?,
            ["MS", across, vertical] => {
                self.across = 60.0 * mm(across)?;
                self.vertical = 60.0 * mm(vertical)?;
            }
            [kind @ ("JZ" | "MZ"), z] => self.straight(controller, kind, controller.at, Some(mm(z)?))?,
            [kind @ ("J2" | "M2"), x, y] => self.straight(controller, kind, Some(point(x, y)?), None)?,
            [kind @ ("J3" | "M3"), x, y, z] => self.straight(controller, kind, Some(point(x, y)?), Some(mm(z)?))?,
            ["CG", "", x, y, i, j, "T", way @ ("1" | "-1")] => {
                let center = controller.at.ok_or("an arc starts from an unknown place")? + point(i, j)?;
                let to = point(x, y)?;
                controller.feed = self.across;
                controller.arc(to, center, None, way == "1")?;
            }
            [word] if word.starts_with("&TOOL=") => self.selected = number(&word["&TOOL=".len()..])? as u32,
            [word] if word.starts_with("PAUSE") && word != "PAUSE" => {
                controller.dwell(number(&word["PAUSE".len()..])?)?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn straight(
        &self,
        controller: &mut Controller,
        kind: &str,
        to: Option<Point>,
        z: Option<f64>,
    ) -> Result<(), String> {
        if !self.is_absolute {
            return Err("it moves before SA has made coordinates absolute".into());
        }
        // Which speed limits a sloping move is the controller's choice, so it is judged by the faster.
        controller.feed = match (to != controller.at, z.is_some_and(|z| z != controller.z)) {
            (true, true) => self.across.max(self.vertical),
            (false, true) => self.vertical,
            (_, false) => self.across,
        };
        controller.straight(to, z, kind.starts_with('J'))
    }
}
