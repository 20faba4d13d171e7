//! From a toolpath to a controller's text.

mod iso;
mod klartext;
mod opensbp;
mod rounding;
mod values;

use crate::toolpath::{self, Step};
use freenest_geometry::{Rect, Warning};
use freenest_machine::Machine;
use freenest_machine::dialect::keys::{Language, LineEnd};
use freenest_machine::process::{BeamSource, Compensation, Process};
use freenest_machine::settings::{Coolant, Custom};
use freenest_machine::wording::length;
use rounding::Grid;

/// The longest comment. With its block number it stays within Grbl's line.
const MAX_COMMENT_LENGTH: usize = 68;
/// The longest program name that Sinumerik and Heidenhain controls take.
const MAX_NAME_LENGTH: usize = 24;

/// What a program says of its sheet, beside the moves.
pub struct Heading<'a> {
    pub name: &'a str,
    pub material: Option<&'a str>,
    pub stock: Rect,
    /// It is 0 if it is not known.
    pub thickness: f64,
    pub inch: bool,
    pub is_back: bool,
    pub flip_notes: Vec<String>,
    /// Where the work zero is.
    pub zero: &'a str,
    pub parts: Vec<PartName<'a>>,
}

#[derive(Clone, Copy)]
pub enum PartName<'a> {
    /// Its number is that of its label, which all copies share.
    Part {
        number: usize,
        name: &'a str,
    },
    RegisterHole,
}

/// What every dialect needs to write one file.
struct ProgramFile<'a> {
    machine: &'a Machine,
    heading: &'a Heading<'a>,
    grid: Grid,
    /// The sheet's name in letters, digits and underscores.
    name: String,
    /// The comments that open the program.
    notes: Vec<String>,
}

/// The text of each file, in running order.
pub fn write(machine: &Machine, heading: &Heading, steps: &[Step]) -> Vec<String> {
    let is_same_file = |_: &Step, next: &Step| !(machine.program.split_tools && matches!(next, Step::Tool(_)));
    let files: Vec<&[Step]> = steps.chunk_by(is_same_file).collect();
    if files.len() <= 1 {
        return vec![write_file(machine, heading, steps, None)];
    }
    let mut texts = Vec::new();
    for (index, steps) in files.iter().enumerate() {
        texts.push(write_file(machine, heading, steps, Some(format!("file {} of {}", index + 1, files.len()))));
    }
    texts
}

/// What the operator must know of this controller, for a program that loads so many tools.
pub fn cautions(machine: &Machine, tool_count: usize) -> Vec<Warning> {
    let Machine { program, dialect, .. } = machine;
    let mut cautions = Vec::new();
    if dialect.control.changes_at_pause
        && tool_count > 1
        && !program.split_tools
        && !program.custom.has(Custom::ToolChange)
    {
        let message = "this controller cannot jog or probe at a pause, so all tools must be preset to one length; \
                       `split_tools = true` gives each a file";
        cautions.push(Warning::new("tool-change", message, None));
    }
    if program.coolant == Coolant::Mist && dialect.blocks.mist_on.is_empty() && !program.custom.has(Custom::CoolantOn) {
        let message = "this post has no code for mist (M7 may be the shower on a Haas), so no coolant is turned on; \
                       give your machine's code in `coolant_on`";
        cautions.push(Warning::new("no-mist", message, None));
    }
    if let Process::Beam(beam) = &machine.process
        && beam.source == BeamSource::Plasma
        && beam.cut_height.is_some()
        && beam.touch_off.is_none()
        && !program.custom.has(Custom::BeamOn)
    {
        let message = "the torch does not find the plate before it pierces; add `touch_off` to [beam]";
        cautions.push(Warning::new("no-touch-off", message, None));
    }
    cautions
}

fn write_file(machine: &Machine, heading: &Heading, steps: &[Step], which_file: Option<String>) -> String {
    let dialect = &machine.dialect;
    let top = if machine.needs_thickness() { machine.top_of_stock(heading.thickness) } else { 0.0 };
    let grid = Grid::new(dialect, heading.inch, top);
    let notes = notes(machine, heading, steps, which_file);
    let file = ProgramFile { machine, heading, grid, name: program_name(heading.name), notes };
    let moves = grid.round(steps, machine.program.canned_cycles);
    let text = match dialect.language {
        Language::Iso => iso::write(&file, &moves),
        Language::Klartext => klartext::write(&file, &moves),
        Language::Opensbp => opensbp::write(&file, &moves),
    };
    if dialect.file.line_end == LineEnd::Crlf { text.replace('\n', "\r\n") } else { text }
}

/// It starts with two letters, and keeps the end of a long name, where the sheet's number is.
fn program_name(sheet: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' };
    let mut name: String = sheet.chars().map(plain).collect();
    name.drain(..name.len().saturating_sub(MAX_NAME_LENGTH));
    if name.get(..2).is_some_and(|start| start.chars().all(|c| c.is_ascii_alphabetic())) {
        return name;
    }
    format!("NC{}", &name[name.len().saturating_sub(MAX_NAME_LENGTH - 2)..])
}

fn notes(machine: &Machine, heading: &Heading, steps: &[Step], which_file: Option<String>) -> Vec<String> {
    let sizes = [heading.stock.width(), heading.stock.height(), heading.thickness].into_iter().filter(|&mm| mm > 0.0);
    let stock: Vec<String> = sizes.map(|mm| length(mm, heading.inch)).collect();
    let mut notes = vec![format!("freenest {}", heading.name), format!("stock {}", stock.join(" by "))];
    if let Some(material) = heading.material {
        notes.push(format!("material {material}"));
    }
    notes.extend(which_file);
    notes.extend_from_slice(&heading.flip_notes);
    // Words that look like axes or tools are kept out of comments, for the sake of simple senders.
    let zero = heading.zero.replace("X0 Y0", "origin").replace("Z0", "zero height").replace(" (", ", ");
    notes.extend(zero.split(", ").map(String::from));
    notes.extend(toolpath::loaded_tools(steps).map(|tool| tool_note(machine, tool, heading.inch)));
    if machine.process.compensation() == Compensation::Controller {
        let size = if machine.dialect.control.table_holds_radius { "radius" } else { "true size of the cutter" };
        notes.push(format!("the tool table must hold the {size}"));
    }
    notes
}

fn tool_note(machine: &Machine, tool: usize, inch: bool) -> String {
    let words = machine.tools[tool].describe(inch);
    match words.strip_prefix('T') {
        Some(from_the_number) => format!("tool {from_the_number}"),
        None => words,
    }
}

/// `text` in the characters that every controller takes in a comment.
fn comment(text: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || ".=_-".contains(c) { c.to_ascii_uppercase() } else { ' ' };
    let words: String = text.chars().map(plain).collect();
    words.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(MAX_COMMENT_LENGTH).collect()
}

impl ProgramFile<'_> {
    /// The profile's own lines for a place, with their blanks filled in.
    fn custom_lines(&self, place: Custom, tool: u32) -> Vec<String> {
        let filled = |line: &str| line.replace("{name}", &self.name).replace("{tool}", &tool.to_string());
        self.machine.program.custom.lines(place).map(filled).collect()
    }

    /// The comment that a step stands for, if it is one.
    fn remark(&self, step: &Step) -> Option<String> {
        match *step {
            Step::Part(part) => match self.heading.parts[part] {
                PartName::Part { number, name } => Some(format!("part {number} {name}")),
                PartName::RegisterHole => Some("register hole".into()),
            },
            // A piece is one copy, counted through the sheet.
            Step::Tabs { part, count } => Some(format!("tabs {count} on piece {}", part + 1)),
            _ => None,
        }
    }

    /// The Z of a retract in work coordinates.
    fn park_z(&self) -> i64 {
        self.grid.z(self.machine.program.park_z)
    }

    /// The seconds to wait for the spindle, if any.
    fn spin_up(&self) -> Option<f64> {
        self.machine.process.mill().map(|mill| mill.spin_up).filter(|&seconds| seconds > 0.0)
    }
}

/// A number with up to three decimals, and no point if it is whole.
fn plain_number(value: f64) -> String {
    format!("{value:.3}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
