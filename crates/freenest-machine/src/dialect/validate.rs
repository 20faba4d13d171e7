//! Checks a post's values, and what its blocks name.

use super::keys::{Arcs, Dialect, Language, NamedBlock};
use super::template::{CONDITIONS, Line, Scope, TEXT_VALUES, Token, Values};
use super::{Code, harmless, is_program_stem};
use crate::ProfileError;
use freenest_toml::{closest, span_of};

pub struct PostError {
    key: String,
    /// The line of a block that is at fault.
    line: Option<String>,
    message: String,
}

impl PostError {
    pub fn placed_in(self, text: &str) -> ProfileError {
        let mut span = span_of(text, &self.key);
        if let (Some(block), Some(line)) = (span.clone(), &self.line)
            && let Some(offset) = text.get(block.clone()).and_then(|typed| typed.find(line))
        {
            span = Some(block.start + offset..block.start + offset + line.len());
        }
        ProfileError { message: format!("`{}` {}", self.key, self.message), span }
    }
}

fn require(holds: bool, key: &str, message: &str) -> Result<(), PostError> {
    if holds { Ok(()) } else { Err(PostError { key: key.into(), line: None, message: message.into() }) }
}

/// A sheet's number, for a file's name.
pub struct SheetNumber {
    pub sheet: usize,
    pub number: u32,
}

impl Values for SheetNumber {
    fn value(&self, name: &str) -> Option<String> {
        match name {
            "sheet" => Some(self.sheet.to_string()),
            "number" => Some(self.number.to_string()),
            _ => None,
        }
    }

    fn holds(&self, _: &str) -> bool {
        false
    }
}

pub fn dialect(dialect: &Dialect) -> Result<(), PostError> {
    let Dialect { file, words, control, blocks, .. } = dialect;
    let [first, second] =
        [1, 2].map(|sheet| file.name.fill(&SheetNumber { sheet, number: 1000 + sheet as u32 }).join(" "));
    let is_name = is_program_stem(&first) && first != second;
    require(is_name, "file.name", "must be up to 16 letters and then {sheet} or {number}, as in \"SHEET{sheet:2}\"")?;

    require((2..=6).contains(&words.decimals), "words.decimals", "must be from 2 to 6")?;
    require((3..=7).contains(&words.inch_decimals), "words.inch_decimals", "must be from 3 to 7")?;
    let is_comment = ["({text})", "; {text}", ";{text}", ""].contains(&words.comment.as_str());
    require(is_comment, "words.comment", "must be \"({text})\", \"; {text}\", or empty for no comments")?;
    require((1..=100).contains(&words.block_step), "words.block_step", "must be from 1 to 100")?;
    let can_omit = words.omit_repeated.iter().all(|letter| "GXY".contains(*letter));
    require(can_omit, "words.omit_repeated", "may hold \"G\", \"X\" and \"Y\"")?;
    for (key, plus) in [("words.t_plus", words.t_plus), ("words.h_plus", words.h_plus), ("words.d_plus", words.d_plus)]
    {
        require(plus <= 9000, key, "must be from 0 to 9000")?;
    }
    require(
        dialect.language == Language::Iso || words.arcs == Arcs::Incremental,
        "words.arcs",
        "is for ISO posts only",
    )?;

    require(!control.processes.is_empty(), "control.processes", "must list at least one")?;
    require((-1e4..=1e4).contains(&control.home_z), "control.home_z", "must be from -10000 to 10000")?;
    require((1..=9999).contains(&control.highest_tool), "control.highest_tool", "must be from 1 to 9999")?;
    require((0.001..=0.03).contains(&control.arc_tolerance), "control.arc_tolerance", "must be from 0.001 to 0.03")?;
    let is_tight = control.blending.is_none_or(|mm| (0.001..=0.1).contains(&mm));
    require(is_tight, "control.blending", "must be from 0.001 to 0.1")?;
    require("PXF".contains(control.dwell_word), "control.dwell_word", "must be \"P\", \"X\" or \"F\"")?;
    require(blocks.drill.is_empty() == blocks.peck.is_empty(), "blocks.drill", "and `blocks.peck` go together")?;

    check_codes(dialect)?;
    for block in blocks.all() {
        for line in &block.template.lines {
            check_line(dialect, &block, line)?;
        }
    }
    Ok(())
}

fn check_codes(dialect: &Dialect) -> Result<(), PostError> {
    let is_m = dialect.codes.means.keys().all(|code| matches!(code, Code::M(_)));
    require(is_m, "codes.means", "is for M codes only")?;
    for typed in &dialect.codes.harmless {
        if let Some(harm) = harmless::harm_of(dialect, typed) {
            let message = format!("cannot hold `{typed}`, {harm}; the verifier could not follow the program after it");
            return Err(PostError { key: "codes.harmless".into(), line: Some(typed.clone()), message });
        }
    }
    Ok(())
}

fn check_line(dialect: &Dialect, block: &NamedBlock, line: &Line) -> Result<(), PostError> {
    let problem = |message: String| {
        Err(PostError { key: format!("blocks.{}", block.name), line: Some(line.source.clone()), message })
    };
    let unknown = |what: &str, typed: &str, known: Vec<&str>| {
        let remedy = closest(typed, known.clone())
            .map_or(format!("use one of: {}", known.join(", ")), |meant| format!("did you mean `{meant}`?"));
        problem(format!("has no {what} `{typed}`; {remedy}"))
    };
    if let Some(condition) = line.conditions.iter().find(|condition| !CONDITIONS.contains(&condition.name.as_str())) {
        return unknown("condition", &condition.name, CONDITIONS.to_vec());
    }

    let mut in_brackets = false;
    let mut after_semicolon = false;
    for word in &line.words {
        let mut marks_a_comment = false;
        let mut may_be_absent = false;
        for token in word {
            match token {
                Token::Literal(text) => {
                    for mark in text.chars().filter(|mark| "();".contains(*mark)) {
                        marks_a_comment = true;
                        after_semicolon |= mark == ';' && !in_brackets && !dialect.comments_in_brackets();
                        in_brackets = dialect.comments_in_brackets() && (mark == '(' || (in_brackets && mark != ')'));
                    }
                }
                Token::Value { name, .. } if block.scope.values().all(|known| known != name) => {
                    return unknown("value", name, block.scope.values().collect());
                }
                Token::Value { name, .. }
                    if TEXT_VALUES.contains(&name.as_str()) && !in_brackets && !after_semicolon =>
                {
                    return problem(format!("has {{{name}}} outside a comment, where a job's words could become code"));
                }
                Token::Value { name, .. } => {
                    may_be_absent |= !TEXT_VALUES.contains(&name.as_str())
                        && (block.scope == Scope::Move || name == "blending" || block.scope == Scope::Beam)
                }
            }
        }
        // Were the word left out, its bracket would go with it.
        if marks_a_comment && may_be_absent {
            return problem(
                "has a value that may be absent next to a comment's bracket or semicolon; put a space between them"
                    .into(),
            );
        }
    }
    Ok(())
}
