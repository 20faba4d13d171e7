//! A machine: its profile, checked and resolved into typed values.

use crate::dialect::{Dialect, SheetNumber};
use crate::process::Process;
use crate::profile::keys::{Keys, Units};
use crate::profile::{built_in, chart, parse};
use crate::rules::{LayerRule, Overrides};
use crate::settings::{Direction, FlipAxis, Leads, Motion, Origin, ProgramSettings, ScrapCuts, Tabs, Vacuum};
use crate::tool::Tool;
use crate::{MachiningError, Post, ProfileError};
use std::sync::Arc;

/// A machine profile.
#[derive(Clone, Debug)]
pub struct Machine {
    /// What it was resolved from, in mm. A chart is laid over these.
    pub(crate) keys: Arc<Keys>,
    #[doc(hidden)]
    pub process: Process,
    #[doc(hidden)]
    pub dialect: Arc<Dialect>,
    /// In the profile's order. A beam is the only tool of its machine.
    #[doc(hidden)]
    pub tools: Vec<Tool>,
    /// The index of the tool for through cuts.
    #[doc(hidden)]
    pub main_tool: usize,
    /// The index of the tool for register holes.
    #[doc(hidden)]
    pub register_tool: usize,
    #[doc(hidden)]
    pub flip_axis: FlipAxis,
    #[doc(hidden)]
    pub origin: Origin,
    #[doc(hidden)]
    pub motion: Motion,
    #[doc(hidden)]
    pub program: ProgramSettings,
    #[doc(hidden)]
    pub direction: Direction,
    #[doc(hidden)]
    pub leads: Option<Leads>,
    #[doc(hidden)]
    pub tabs: Option<Tabs>,
    #[doc(hidden)]
    pub scrap: ScrapCuts,
    #[doc(hidden)]
    pub vacuum: Option<Vacuum>,
    /// Whether small parts are cut free before large ones.
    #[doc(hidden)]
    pub small_first: bool,
    /// How engraving is made, where no layer rule says.
    #[doc(hidden)]
    pub engraving: Option<Overrides>,
    /// How labels are engraved, if they are.
    #[doc(hidden)]
    pub labels: Option<Overrides>,
    pub(crate) rules: Vec<LayerRule>,
}

impl Machine {
    /// Reads and checks a profile.
    pub fn from_toml(text: &str) -> Result<Machine, ProfileError> {
        parse::machine(text, None)
    }

    /// Reads and checks a profile whose post is a file.
    pub fn with_post(text: &str, post: &Post) -> Result<Machine, ProfileError> {
        parse::machine(text, Some(post))
    }

    /// The path that a profile gives as its post, unless it names a built-in one or cannot be read.
    pub fn post_path(text: &str) -> Option<String> {
        let post = parse::keys(text).ok()?.post;
        post.contains(['.', '/', '\\']).then_some(post)
    }

    /// The names of the built-in profiles.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        built_in::PROFILES.iter().map(|profile| profile.name)
    }

    /// The commented text of a built-in profile.
    pub fn built_in_text(name: &str) -> Option<&'static str> {
        built_in::PROFILES.iter().find(|profile| profile.name == name).map(|profile| profile.text)
    }

    /// The JSON Schema of a profile, for editors.
    pub fn json_schema() -> String {
        format!("{:#}", serde_json::Value::from(schemars::schema_for!(Keys)))
    }

    /// Whether its settings depend on the stock.
    pub fn has_chart(&self) -> bool {
        !self.keys.chart.is_empty()
    }

    /// The machine as its chart sets it for stock of this material and this thickness in mm.
    pub fn for_stock(&self, material: Option<&str>, thickness: Option<f64>) -> Result<Machine, MachiningError> {
        if self.has_chart() { chart::for_stock(self, material, thickness) } else { Ok(self.clone()) }
    }

    /// This machine, once set for its stock, as the first two releases ran it: their charts scaled no other feeds.
    #[doc(hidden)]
    pub fn with_unscaled_feeds(&self) -> Machine {
        chart::with_unscaled_feeds(self)
    }

    /// One line that says what the machine is.
    pub fn summary(&self) -> String {
        if let Some(description) = &self.keys.description {
            return description.clone();
        }
        let kind = format!("{} {:?}", self.keys.post, self.keys.process).to_lowercase();
        format!("{kind}: {}", self.tools[self.main_tool].describe(self.keys.units == Units::Inch))
    }

    /// The extension of its programs, without the dot.
    pub fn extension(&self) -> &str {
        self.keys.program.extension.as_deref().unwrap_or(&self.dialect.file.extension)
    }

    /// The name of a sheet's program, without its extension.
    pub fn file_stem(&self, sheet: usize) -> String {
        if self.keys.program.safe_name {
            return format!("SHEET_{sheet:02}");
        }
        self.dialect.file.name.fill(&SheetNumber { sheet, number: self.program.first_number + sheet as u32 }).concat()
    }

    /// The price of an hour of its time, if the profile gives one.
    pub fn hourly_rate(&self) -> Option<f64> {
        self.keys.rates.hour
    }

    /// The price of one entry of the tool, if the profile gives one.
    pub fn pierce_rate(&self) -> Option<f64> {
        self.keys.rates.pierce
    }

    /// Whether a sheet must state its thickness.
    pub fn needs_thickness(&self) -> bool {
        match &self.process {
            Process::Mill(_) => true,
            Process::Beam(beam) => beam.cut_height.is_some() && self.origin.is_on_bed,
        }
    }

    /// The diameter of a register hole, in mm.
    pub fn register_diameter(&self) -> f64 {
        2.0 * self.tools[self.register_tool].radius
    }

    /// The index of the tool with this T number.
    #[doc(hidden)]
    pub fn tool_index(&self, number: u32) -> Option<usize> {
        self.tools.iter().position(|tool| tool.number == number)
    }

    /// The Z of a tab's top, from the top of the stock. A tab takes half of the thickness at most.
    #[doc(hidden)]
    pub fn tab_top(&self, thickness: f64) -> f64 {
        self.tabs.map_or(0.0, |tabs| tabs.height).min(thickness / 2.0) - thickness
    }

    /// The program's Z at the top of the stock.
    #[doc(hidden)]
    pub fn top_of_stock(&self, thickness: f64) -> f64 {
        if self.origin.is_on_bed { thickness } else { 0.0 }
    }

    /// How deep a register hole goes from the top of the stock.
    #[doc(hidden)]
    pub fn register_depth(&self, thickness: f64) -> f64 {
        let Some(mill) = self.process.mill() else { return thickness };
        let Tool { tip, flute_length, .. } = self.tools[self.register_tool];
        let through = thickness + mill.breakthrough + tip;
        match mill.pin_depth {
            Some(pin_depth) => (thickness + pin_depth + tip).min(flute_length).max(through),
            None => through,
        }
    }
}
