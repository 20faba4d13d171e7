//! What one line of G and M words may hold, and what must be set before a program moves.

use super::iso_words::Words;
use freenest_machine::Machine;
use freenest_machine::dialect::keys::LengthOffset;
use freenest_machine::dialect::{Code, Dialect};

/// Of each of these, a line may have one. Controllers refuse two, or take the first, or the last. G codes are in tenths.
const G_GROUPS: [&[u32]; 9] = [
    &[0, 10, 20, 30, 310, 382, 810, 830],
    &[200, 210, 7000, 7100],
    &[400, 410, 420],
    &[430, 490],
    &[540, 550, 560, 570, 580, 590],
    &[600, 610, 640],
    &[900, 910],
    &[901, 911],
    &[980, 990],
];
const M_GROUPS: [&[u32]; 2] = [&[0, 1, 2, 30], &[3, 4, 5]];
/// The plane, the kind of arc centre, and the kind of feed.
const MODES: [u32; 4] = [170, 901, 911, 940];

/// `motion` is the code that was in force before the line.
pub fn check_line(dialect: &Dialect, words: &Words, motion: Option<u32>) -> Result<(), String> {
    one_of_each(&words.g, &G_GROUPS, Code::G)?;
    one_of_each(&words.m, &M_GROUPS, Code::M)?;
    let has = |code: u32| words.g.contains(&code);
    let mut axes = "XYZIJ".chars().filter(|&axis| words.get(axis).is_some());
    if has(40) {
        return match axes.find(|&axis| axis != dialect.control.dwell_word) {
            Some(axis) => Err(format!("a dwell has the word {axis}, which may move the machine")),
            None => Ok(()),
        };
    }
    if axes.next().is_none() {
        return Ok(());
    }

    // On a move, such words add turns to an arc, repeat a cycle or round a corner.
    let motion = words.g.iter().copied().find(|code| G_GROUPS[0].contains(code)).or(motion);
    let sets_an_output = words.m.iter().any(|code| (62..=68).contains(code));
    let is_used = |letter: char| match letter {
        'I' | 'J' => !matches!(motion, Some(810 | 830)),
        'R' => matches!(motion, Some(20 | 30 | 810 | 830)),
        'Q' => motion == Some(830) || has(640) || sets_an_output,
        'P' => (has(640) || sets_an_output) && !matches!(motion, Some(20 | 30)),
        'E' => sets_an_output,
        'H' => has(430),
        'D' => has(400) || has(410) || has(420) || dialect.control.length_offset == LengthOffset::Edge,
        _ => false,
    };
    match "IJRQPEHDL".chars().find(|&letter| words.get(letter).is_some() && !is_used(letter)) {
        Some(letter) => {
            Err(format!("the word {letter} would change this move in a way that the verifier cannot follow"))
        }
        None => Ok(()),
    }
}

fn one_of_each(codes: &[u32], groups: &[&[u32]], as_code: fn(u32) -> Code) -> Result<(), String> {
    for (index, &first) in codes.iter().enumerate() {
        for &second in &codes[index + 1..] {
            if first != second && groups.iter().any(|group| group.contains(&first) && group.contains(&second)) {
                return Err(format!("{} and {} may not stand on one line", as_code(first), as_code(second)));
            }
        }
    }
    Ok(())
}

/// The G codes, in tenths, that a program must give before it moves. The last program may have left any other in force.
pub fn starting_modes(machine: &Machine) -> Vec<u32> {
    let lines = machine.dialect.blocks.start.lines.iter().filter(|line| line.conditions.is_empty());
    let words: Vec<&str> = lines.flat_map(|line| line.source.split_whitespace()).collect();
    let is_written = |&code: &u32| words.iter().any(|word| word.parse() == Ok(Code::G(code)));
    let mut modes: Vec<u32> = MODES.into_iter().filter(is_written).collect();
    let offset = 10 * machine.program.work_offset.unwrap_or(54);
    if machine.program.work_offset.is_some() || words.contains(&"G{work_offset}") || is_written(&offset) {
        modes.insert(0, offset);
    }
    modes
}

pub fn mode_name(code: u32) -> &'static str {
    match code {
        170 => "the XY plane",
        901 | 911 => "how arc centres are given",
        940 => "feeds to be a minute",
        _ => "the work offset",
    }
}
