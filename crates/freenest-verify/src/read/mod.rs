//! Reads a program's text as its controller would, into the moves of the tool's centre.

mod compensation;
mod controller;
mod custom_lines;
mod iso;
mod iso_rules;
mod iso_words;
mod klartext;
mod number;
mod opensbp;
mod trace;

pub use trace::{Move, Trace};

use controller::Controller;
use freenest_machine::dialect::keys::Language;
use freenest_machine::{Machine, ProgramFault};

/// The longest program, in bytes.
const MAX_BYTES: usize = 256 << 20;

/// Reads the files of one sheet in turn. Their lines are counted on from one to the next.
pub fn read(machine: &Machine, texts: &[&str]) -> Result<Trace, ProgramFault> {
    let mut trace = Trace::default();
    let mut lines_before = 0;
    for text in texts {
        trace.tool_changes += usize::from(lines_before > 0);
        trace = read_file(machine, text, lines_before, trace)?;
        lines_before += line_count(text);
    }
    trace.moves = compensation::apply(trace.moves, machine.motion.mitres_corners)?;
    Ok(trace)
}

/// A fault whose line is counted through all of `texts`, with its line in its own.
pub fn in_its_file(texts: &[&str], mut fault: ProgramFault) -> ProgramFault {
    while fault.file + 1 < texts.len() && fault.line > line_count(texts[fault.file]) {
        fault.line -= line_count(texts[fault.file]);
        fault.file += 1;
    }
    fault
}

fn line_count(text: &str) -> usize {
    text.lines().count().max(1)
}

fn read_file(machine: &Machine, text: &str, lines_before: usize, earlier: Trace) -> Result<Trace, ProgramFault> {
    if text.len() > MAX_BYTES {
        return Err(ProgramFault::new(lines_before + 1, "the program is larger than the limit of 256 MiB", None));
    }
    let mut controller = Controller::new(machine, lines_before + 1, earlier);
    let mut iso = iso::Reader::new(machine);
    let mut opensbp = opensbp::Reader::default();
    let language = machine.dialect.language;
    let mut klartext = klartext::Reader::default();
    for (number, line) in (lines_before + 1..).zip(text.lines()) {
        controller.line = number;
        if let Some(StatedTabs { part, count }) = stated_tabs(line) {
            controller.trace.stated_tabs.insert(part, count);
        }
        let read = match language {
            _ if !line.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ' || byte == b'\t') => {
                Err("it holds a character that is not plain ASCII, which a controller may take for a command".into())
            }
            Language::Opensbp => opensbp.line(&mut controller, line.trim()),
            Language::Klartext => klartext.line(&mut controller, line.trim()),
            Language::Iso => iso.line(&mut controller, line.trim()),
        };
        read.map_err(|message| ProgramFault::new(number, message, None))?;
    }
    let is_closed = match language {
        Language::Iso => iso.is_closed(machine),
        Language::Klartext => klartext.is_closed,
        Language::Opensbp => opensbp.is_closed,
    };
    if controller.end_line.is_none() || !is_closed {
        return Err(ProgramFault::new(
            controller.line,
            "the program stops short of its end; has it been cut off?",
            None,
        ));
    }
    Ok(controller.finish())
}

struct StatedTabs {
    /// Counted from 0.
    part: usize,
    count: usize,
}

/// From a comment such as `TABS 4 ON PIECE 2`. Earlier releases wrote `PART`, for the same index on the sheet.
fn stated_tabs(line: &str) -> Option<StatedTabs> {
    let (_, comment) = line.split_once(['(', ';', '\''])?;
    let stated = comment.trim().strip_prefix("TABS ")?.trim_end_matches(')');
    let (count, part) = stated.split_once(" ON PIECE ").or_else(|| stated.split_once(" ON PART "))?;
    Some(StatedTabs { part: part.parse::<usize>().ok()?.checked_sub(1)?, count: count.parse().ok()? })
}
