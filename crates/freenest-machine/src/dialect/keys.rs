//! The keys of a post file. `posts/iso.toml` explains each, and holds its default.

use super::codes::{Code, CodeList};
use super::template::{Scope, Template};
use crate::profile::keys::Process;
use serde::Deserialize;
use std::collections::BTreeMap;

macro_rules! tables {
    ($($table:item)*) => {$(
        #[derive(Clone, Debug, Default, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        $table
    )*};
}

macro_rules! choices {
    ($($choice:item)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        $choice
    )*};
}

/// Declares the blocks, each with the values that it may use.
macro_rules! blocks {
    ($($name:ident: $scope:ident,)*) => {
        tables! { pub struct Blocks { $(pub $name: Template,)* } }

        impl Blocks {
            pub fn all(&self) -> Vec<NamedBlock<'_>> {
                vec![$(NamedBlock { name: stringify!($name), scope: Scope::$scope, template: &self.$name },)*]
            }
        }
    };
}

pub struct NamedBlock<'a> {
    pub name: &'static str,
    pub scope: Scope,
    pub template: &'a Template,
}

choices! {
    pub enum Language { #[default] Iso, Klartext, Opensbp }
    pub enum LineEnd { #[default] Lf, Crlf }
    pub enum WholeNumbers { #[default] Point, Bare, Padded }
    pub enum Arcs { #[default] Incremental, Absolute, Radius, Lines }
    pub enum DwellUnit { #[default] S, Ms }
    pub enum FeedPer { #[default] Minute, Second }
    pub enum LengthOffset { #[default] WithFirstZ, Block, Edge, None }
    pub enum Meaning { #[default] On, Off, HeightControlOff, HeightControlOn, ScribeOn, SpotOn, ToolChange, End }
}

tables! {
    pub struct Dialect {
        pub format: u32,
        pub description: String,
        pub based_on: Option<String>,
        pub language: Language,
        pub file: File,
        pub words: Words,
        pub control: Control,
        pub codes: Codes,
        pub blocks: Blocks,
    }

    pub struct File {
        pub extension: String,
        pub name: Template,
        pub line_end: LineEnd,
        pub split_tools: bool,
    }

    pub struct Words {
        pub decimals: u32,
        pub inch_decimals: u32,
        pub whole_numbers: WholeNumbers,
        pub comment: String,
        pub block_numbers: bool,
        pub block_step: u32,
        pub omit_repeated: Vec<char>,
        pub arcs: Arcs,
        pub dwell_unit: DwellUnit,
        pub feed_per: FeedPer,
        pub feed_on_own_line: bool,
        pub t_plus: u32,
        pub h_plus: u32,
        pub d_plus: u32,
    }

    pub struct Control {
        pub(crate) processes: Vec<Process>,
        pub homed: bool,
        pub home_z: f64,
        pub changes_at_pause: bool,
        pub highest_tool: u32,
        pub length_offset: LengthOffset,
        pub compensation: bool,
        pub compensation_register: bool,
        pub table_holds_radius: bool,
        pub mitres_corners: bool,
        pub rapids_dogleg: bool,
        pub last_work_offset: u32,
        pub needs_point: bool,
        pub needs_percent: bool,
        pub longest_line: usize,
        pub arc_tolerance: f64,
        pub blending: Option<f64>,
        pub dwell_word: char,
        pub sets_height: bool,
        pub sender_commands: String,
        pub laser_mode: bool,
        pub plasmac: bool,
    }

    pub struct Codes {
        pub known: CodeList,
        pub also: CodeList,
        pub means: BTreeMap<Code, Meaning>,
        pub harmless: Vec<String>,
    }
}

blocks! {
    open: Sheet,
    start: Sheet,
    before_end: Sheet,
    end: Sheet,
    retract: Sheet,
    select_tool: Tool,
    change_tool: Tool,
    after_change: Tool,
    spindle_on: Tool,
    spindle_off: Tool,
    flood_on: Tool,
    mist_on: Tool,
    coolant_off: Tool,
    dwell: Dwell,
    part: Part,
    rapid: Move,
    line: Move,
    clockwise: Move,
    anticlockwise: Move,
    drill: Move,
    peck: Move,
    touch_off: Beam,
    beam_on: Beam,
    beam_off: Beam,
    height_control_off: Beam,
    height_control_on: Beam,
    slow_down: Beam,
    full_speed: Beam,
    coast: Beam,
    coast_done: Beam,
    material: Beam,
    to_scribe: Beam,
    to_torch: Beam,
    scribe_on: Beam,
    scribe_off: Beam,
    spot_on: Beam,
    spot_off: Beam,
}

impl Dialect {
    pub fn knows(&self, code: Code) -> bool {
        self.codes.known.0.contains(&code) || self.codes.also.0.contains(&code)
    }

    pub fn is_harmless(&self, code: Code) -> bool {
        self.codes.harmless.iter().any(|typed| typed.parse() == Ok(code))
    }

    pub fn comments_in_brackets(&self) -> bool {
        self.words.comment.starts_with('(')
    }

    /// Whether the writer's drilling cycles are used.
    pub fn has_cycles(&self) -> bool {
        self.language == Language::Iso && !self.blocks.drill.is_empty()
    }

    /// Minutes in the time that a feed is given for.
    pub fn feed_minutes(&self) -> f64 {
        if self.words.feed_per == FeedPer::Second { 1.0 / 60.0 } else { 1.0 }
    }
}
