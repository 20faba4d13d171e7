//! The keys of a profile. Lengths and feeds are read in the profile's units, and `scale` turns them into mm.

use crate::process::{Compensation, Entry};
use crate::settings::{Coolant, Custom, Direction, LeadStyle};
use freenest_drawing::{ColorPattern, Operation};
use schemars::JsonSchema;
use serde::Deserialize;

/// Declares tables that refuse unknown keys.
macro_rules! tables {
    ($($table:item)*) => {$(
        #[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields)]
        $table
    )*};
}

/// Declares settings that take one of a few words.
macro_rules! choices {
    ($($choice:item)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
        #[serde(rename_all = "kebab-case")]
        $choice
    )*};
}

choices! {
    pub enum Units { #[default] Mm, Inch }
    pub enum Process { #[default] Mill, Laser, Plasma }
    pub enum ZZero { #[default] Top, Bed }
    pub enum Retract { #[default] Machine, Work }
    pub enum ToolKind { #[default] Endmill, Drill, Engraver }
    pub enum Corners { #[default] Plain, Dogbone, TBone }
    pub enum Zero { #[default] LowerLeft, LowerRight, UpperLeft, UpperRight }
}

tables! {
    /// A freenest machine profile.
    #[schemars(title = "freenest machine profile")]
    pub struct Keys {
        /// The version of the profile format.
        pub format: Option<u32>,
        /// One line for the list of machines.
        pub description: Option<String>,
        /// The units of every length and feed in this profile. Programs are written in the job's.
        #[serde(default)]
        pub units: Units,
        /// What does the cutting.
        pub process: Process,
        /// The controller's dialect: a built-in post, or the path of a .toml post.
        pub post: String,
        #[serde(skip)]
        pub dialect: std::sync::Arc<crate::dialect::Dialect>,
        /// Whether Z0 is the top of the stock or the bed.
        #[serde(default)]
        pub z_zero: ZZero,
        /// The corner of the stock that is X0 Y0, with X to the right and Y away.
        #[serde(default)]
        pub zero: Zero,
        /// Whether the stock is loaded with its X side along the machine's Y.
        #[serde(default)]
        pub swap_axes: bool,
        /// The height of rapid moves, up from the top of the stock.
        pub safe_z: Option<f64>,
        /// The height at which a descent slows from rapid to feed.
        pub approach_z: Option<f64>,
        /// The machine's size and speed.
        #[serde(default)]
        pub motion: Motion,
        /// The text around the moves.
        #[serde(default)]
        pub program: ProgramKeys,
        /// The tools of a mill.
        #[serde(default)]
        pub tool: Vec<ToolKeys>,
        /// The beam of a laser or the torch of a plasma table.
        pub beam: Option<Beam>,
        /// How contours are cut.
        #[serde(default)]
        pub cut: Cut,
        /// Moves that start and end a cut away from the part.
        pub leads: Option<Leads>,
        /// Tabs, or micro-joints for a beam.
        pub tabs: Option<Tabs>,
        /// An onion skin, cleared in a last pass.
        pub skin: Option<Skin>,
        /// Turning a sheet over, for work on the back of its parts.
        #[serde(default)]
        pub flip: FlipKeys,
        /// What the machine's time costs.
        #[serde(default)]
        pub rates: Rates,
        /// Cuts in the scrap.
        #[serde(default)]
        pub scrap: ScrapKeys,
        /// How what a drawing marks for engraving is made.
        pub engraving: Option<Marking>,
        /// Engraved part labels.
        pub labels: Option<Marking>,
        /// Settings by material and thickness. Stock that none of them fits is refused.
        #[serde(default)]
        pub chart: Vec<ChartKeys>,
        /// Rules that choose an operation by layer name. The first that matches wins.
        #[serde(default)]
        pub layer: Vec<Rule>,
    }

    pub struct Motion {
        /// The reach in X and Y. A larger sheet is refused.
        pub travel: Option<[f64; 2]>,
        /// The rapid speed a minute, for the cycle time.
        pub rapid: Option<f64>,
        /// The acceleration a second squared, for the cycle time.
        pub acceleration: Option<f64>,
        /// The seconds that a tool change takes.
        pub tool_change_seconds: Option<f64>,
        /// How far clamps stand above the stock. Rapids go round them unless `safe_z` is higher.
        pub clamp_height: Option<f64>,
    }

    pub struct ProgramKeys {
        /// The file extension, in place of the post's.
        pub extension: Option<String>,
        /// The O number, to which the sheet's number is added.
        pub number: Option<u32>,
        /// "G54" to "G59".
        pub work_offset: Option<String>,
        /// Whether blocks get N numbers.
        #[serde(default)]
        pub line_numbers: bool,
        /// Lines after the post's own start. {name} is the sheet's name.
        #[serde(default)]
        pub header: String,
        /// Lines before the end of the program.
        #[serde(default)]
        pub footer: String,
        /// Lines in place of M6 or the pause. {tool} is the tool's number.
        #[serde(default)]
        pub tool_change: String,
        /// Whether each tool gets a file of its own, as on a controller that cannot set Z during a pause.
        #[serde(default)]
        pub split_tools: bool,
        /// Where the spindle goes before a tool change, in work coordinates.
        pub change_at: Option<[f64; 2]>,
        /// Whether files are named as SHEET_01, in the letters that a Sinumerik takes.
        #[serde(default)]
        pub safe_name: bool,
        /// Whether tool changes and the end retract in machine or in work coordinates.
        pub retract: Option<Retract>,
        /// The machine Z of a retract in machine coordinates.
        #[serde(default)]
        pub home_z: f64,
        /// The height above the stock of a retract in work coordinates.
        pub park_z: Option<f64>,
        /// Seconds to wait after starting the spindle.
        #[serde(default)]
        pub spin_up: f64,
        /// M8 or M7 while the spindle runs.
        #[serde(default)]
        pub coolant: Coolant,
        /// Lines in place of M8 or M7.
        #[serde(default)]
        pub coolant_on: String,
        /// Lines in place of M9.
        #[serde(default)]
        pub coolant_off: String,
        /// Whether to drill with G81 and G83 where the controller has them.
        pub canned_cycles: Option<bool>,
    }

    pub struct ToolKeys {
        /// The T number.
        pub number: u32,
        /// What the operator calls it.
        pub name: Option<String>,
        /// What it can do.
        #[serde(default)]
        pub kind: ToolKind,
        /// The width that it cuts.
        pub diameter: f64,
        /// The spindle speed.
        pub rpm: f64,
        /// The cutting feed a minute.
        pub feed: f64,
        /// The feed straight down.
        pub plunge: Option<f64>,
        /// The most depth that one pass takes.
        pub step_down: Option<f64>,
        /// The least depth of the first pass, which takes a compression cutter past its up-cut tip.
        pub first_pass: Option<f64>,
        /// The length of its cutting edges. A deeper cut is refused.
        pub flute_length: Option<f64>,
        /// The D number of its radius, where that is not the tool's own number.
        pub d_number: Option<u32>,
        /// The depth of each of a drill's pecks.
        pub peck: Option<f64>,
        /// The length of a drill's point, which is added to through holes.
        #[serde(default)]
        pub tip: f64,
    }

    pub struct Beam {
        /// The width of the cut.
        pub kerf: f64,
        /// The cutting feed a minute.
        pub feed: f64,
        /// The S word of a cut.
        pub power: Option<f64>,
        /// How often each contour is gone round.
        pub passes: Option<u32>,
        /// Seconds to wait after lighting.
        #[serde(default)]
        pub pierce_delay: f64,
        /// Whether Grbl scales the power with the speed (M4).
        #[serde(default)]
        pub dynamic_power: bool,
        /// Holes narrower than this are cut slower, with height control off.
        #[serde(default)]
        pub small_hole: f64,
        /// The percentage of the feed in a small hole.
        pub small_hole_speed: Option<f64>,
        /// How far a small hole is followed past its start. QtPlasmaC does that with the torch off.
        #[serde(default)]
        pub overcut: f64,
        /// Round holes narrower than this are only spotted, to be drilled later.
        #[serde(default)]
        pub spot_holes: f64,
        /// Probing for the plate before each pierce.
        pub touch_off: Option<TouchOff>,
        /// Lines that start a plasma table's scribe. QtPlasmaC has its own.
        #[serde(default)]
        pub scribe_on: String,
        /// Lines that stop it.
        #[serde(default)]
        pub scribe_off: String,
        /// The entry of QtPlasmaC's material table, which then gives the feed.
        pub material: Option<u32>,
        /// The torch's height in a cut. Without it the program has no Z.
        pub cut_height: Option<f64>,
        /// The torch's height while it pierces.
        pub pierce_height: Option<f64>,
        /// Lines in place of M3.
        #[serde(default)]
        pub on: String,
        /// Lines in place of M5.
        #[serde(default)]
        pub off: String,
        /// Lines before a small hole.
        #[serde(default)]
        pub height_control_off: String,
        /// Lines after a small hole.
        #[serde(default)]
        pub height_control_on: String,
    }

    pub struct TouchOff {
        /// The feed of the probing move.
        pub feed: f64,
        /// How far below the expected top it searches.
        pub depth: f64,
        /// How far a floating head moves on before its switch trips.
        #[serde(default)]
        pub switch_travel: f64,
    }

    pub struct ChartKeys {
        /// The stock's material, in any case. * and ? are wildcards. Without it, any.
        pub material: Option<String>,
        /// The stock's thickness, or the least and the most. Without it, any.
        pub thickness: Option<Span>,
        /// For a mill, the number of the tool that it sets. Default: the one for through cuts.
        pub tool: Option<u32>,
        /// In place of the tool's or the beam's.
        pub feed: Option<f64>,
        /// In place of the tool's.
        pub plunge: Option<f64>,
        /// In place of the tool's.
        pub rpm: Option<f64>,
        /// In place of the tool's.
        pub step_down: Option<f64>,
        /// In place of the beam's.
        pub kerf: Option<f64>,
        /// In place of the beam's.
        pub power: Option<f64>,
        /// In place of the beam's.
        pub passes: Option<u32>,
        /// In place of the beam's.
        pub pierce_delay: Option<f64>,
        /// In place of the beam's.
        pub pierce_height: Option<f64>,
        /// In place of the beam's.
        pub cut_height: Option<f64>,
        /// The entry of QtPlasmaC's material table, in place of beam.material.
        pub entry: Option<u32>,
    }

    pub struct Cut {
        /// The number of the end mill for through cuts.
        pub tool: Option<u32>,
        /// The number of the end mill for holes that the main one cannot enter.
        pub small_tool: Option<u32>,
        /// Climb runs clockwise round a part.
        #[serde(default)]
        pub direction: Direction,
        /// Who offsets the path by the cutter's radius.
        #[serde(default)]
        pub compensation: Compensation,
        /// How far through cuts go below the stock.
        #[serde(default)]
        pub breakthrough: f64,
        /// How the cutter gets down to each pass.
        #[serde(default)]
        pub entry: Entry,
        /// The steepest slope of a ramp or helix, in degrees.
        pub ramp_angle: Option<f64>,
        /// What roughing leaves on the wall for a finishing pass.
        #[serde(default)]
        pub finish: f64,
        /// The feed of the finishing pass.
        pub finish_feed: Option<f64>,
        /// The least percentage of the feed on a tight inside arc. 100 keeps the full feed.
        pub inside_arc_feed: Option<f64>,
        /// The relief cut into sharp inside corners.
        #[serde(default)]
        pub corners: Corners,
        /// The widest corner that gets relief, in degrees.
        pub corner_angle: Option<f64>,
        /// The distance between a pocket's rings, as a percentage of the diameter.
        pub stepover: Option<f64>,
        /// Holes no longer than this are milled out, so that they leave no slug.
        #[serde(default)]
        pub clear_slugs: f64,
        /// The least area of a part that the table holds by itself, as a vacuum bed does.
        pub held_area: Option<f64>,
        /// The least width of such a part. Default: a third of the side of a square of `held_area`.
        pub held_width: Option<f64>,
        /// Whether small parts are cut out before large ones, at some cost in travel.
        #[serde(default)]
        pub small_first: bool,
    }

    pub struct Leads {
        /// How far from the contour a cut starts.
        pub length: f64,
        /// How far from the contour it ends.
        #[serde(default)]
        pub exit: f64,
        /// A tangent quarter circle, or a line square to the contour.
        #[serde(default)]
        pub style: LeadStyle,
    }

    pub struct Tabs {
        /// The width of material left.
        pub width: f64,
        /// The height above the bed, for a mill.
        pub height: Option<f64>,
        /// The distance between tabs along a contour.
        pub spacing: Option<f64>,
        /// The least number on a part.
        pub count: Option<u32>,
        /// Whether slugs and loose scrap get tabs too.
        #[serde(default)]
        pub slugs: bool,
    }

    pub struct ScrapKeys {
        /// Whether the remnant is cut free, last of all.
        #[serde(default)]
        pub free_remnant: bool,
        /// The side of the squares into which the skeleton and large slugs are cut.
        pub dice: Option<f64>,
    }

    pub struct FlipKeys {
        /// The axis of the sheet that it is turned about.
        #[serde(default)]
        pub axis: crate::FlipAxis,
        /// The number of the tool that makes the register holes. Default: the one for through cuts.
        pub tool: Option<u32>,
        /// How far those go into the bed, to seat the pins. Default: the breakthrough.
        pub pin_depth: Option<f64>,
    }

    pub struct Rates {
        /// The price of an hour.
        pub hour: Option<f64>,
        /// The price of each entry of the tool, for the wear that it causes.
        pub pierce: Option<f64>,
    }

    pub struct Skin {
        /// What is left above the bed until the last pass.
        pub thickness: f64,
    }

    pub struct Marking {
        /// The number of the tool.
        pub tool: Option<u32>,
        /// The depth, for a mill.
        pub depth: Option<f64>,
        /// The S word, for a laser.
        pub power: Option<f64>,
        /// The feed, in place of the tool's.
        pub feed: Option<f64>,
    }

    pub struct Rule {
        /// A layer name, in any case. * and ? are wildcards, and {depth} reads a number.
        #[serde(rename = "match")]
        pub pattern: Option<String>,
        /// The colour of the curves: a name such as "red", a value such as "#ff0000", or a DXF index.
        #[serde(default, alias = "colour", deserialize_with = "color")]
        #[schemars(with = "Option<TypedColor>")]
        pub color: Option<ColorPattern>,
        /// What to do with the layer's curves.
        pub operation: Operation,
        /// The number of the tool.
        pub tool: Option<u32>,
        /// The depth, where the name gives none.
        pub depth: Option<f64>,
        /// The S word, for a laser.
        pub power: Option<f64>,
        /// The feed, in place of the tool's.
        pub feed: Option<f64>,
    }
}

/// Lines of the profile's own, for one place in a program.
pub struct CustomBlock<'a> {
    pub key: &'static str,
    pub place: Custom,
    pub text: &'a str,
}

impl Keys {
    /// The index of the `[[tool]]` with this number.
    pub fn tool_index(&self, number: Option<u32>) -> Option<usize> {
        self.tool.iter().position(|tool| Some(tool.number) == number)
    }

    pub fn custom_blocks(&self) -> Vec<CustomBlock<'_>> {
        let block = |key, place, text| CustomBlock { key, place, text };
        let mut blocks = vec![
            block("program.header", Custom::Header, &self.program.header),
            block("program.footer", Custom::Footer, &self.program.footer),
            block("program.tool_change", Custom::ToolChange, &self.program.tool_change),
            block("program.coolant_on", Custom::CoolantOn, &self.program.coolant_on),
            block("program.coolant_off", Custom::CoolantOff, &self.program.coolant_off),
        ];
        if let Some(beam) = &self.beam {
            blocks.extend([
                block("beam.on", Custom::BeamOn, &beam.on),
                block("beam.off", Custom::BeamOff, &beam.off),
                block("beam.scribe_on", Custom::ScribeOn, &beam.scribe_on),
                block("beam.scribe_off", Custom::ScribeOff, &beam.scribe_off),
                block("beam.height_control_off", Custom::HeightControlOff, &beam.height_control_off),
                block("beam.height_control_on", Custom::HeightControlOn, &beam.height_control_on),
            ]);
        }
        blocks
    }
}

impl Rule {
    /// What it says of a drawing, without how that is machined.
    pub fn reading(&self) -> freenest_drawing::Rule {
        let mut rule = freenest_drawing::Rule::new(self.pattern.as_deref().unwrap_or("*"), self.operation);
        rule.color = self.color;
        rule.depth = self.depth;
        rule
    }
}

impl Marking {
    /// The same settings as a rule.
    pub fn rule(&self) -> Rule {
        let Marking { tool, depth, power, feed } = *self;
        Rule { pattern: Some("*".into()), color: None, operation: Operation::Engrave, tool, depth, power, feed }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a thickness is a number, or the least and the most, as in [3, 6]")]
pub enum Span {
    One(f64),
    Between([f64; 2]),
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a colour is a name such as \"red\", a value such as \"#ff0000\", or a DXF index")]
enum TypedColor {
    Words(String),
    Index(u8),
}

fn color<'de, D: serde::Deserializer<'de>>(keys: D) -> Result<Option<ColorPattern>, D::Error> {
    let typed = match TypedColor::deserialize(keys)? {
        TypedColor::Words(words) => words,
        TypedColor::Index(index) => index.to_string(),
    };
    typed.parse().map(Some).map_err(serde::de::Error::custom)
}
