//! What a post may not list as harmless.

use super::{Code, Dialect};

/// The starts of words that call other code or jump, and of those that shift, turn or scale coordinates.
const CALLS: [&str; 9] = ["CALL", "MCALL", "PCALL", "EXTCALL", "GOTO", "GOSUB", "CYCLE", "REPEAT", "WHILE"];
const FRAMES: [&str; 8] = ["TRANS", "ATRANS", "ROT", "AROT", "SCALE", "ASCALE", "MIRROR", "AMIRROR"];

/// A run of letters, and the number after it.
struct Word<'a> {
    letters: &'a str,
    number: &'a str,
}

/// Why a code or a whole line is not harmless, as the rest of a sentence.
pub fn harm_of(dialect: &Dialect, typed: &str) -> Option<String> {
    let code = without_comments(dialect, typed);
    if code.contains(['#', '=', '[']) {
        return Some("which sets or reads a variable, and so may shift the work".into());
    }
    let words = words(&code);
    for (index, &Word { letters, number }) in words.iter().enumerate() {
        if let Ok(code) = format!("{letters}{number}").parse::<Code>() {
            let is_a_switch = matches!(code, Code::M(7..=9 | 52..));
            if (code.is_simulated() && !is_a_switch)
                || code.moves_but_is_not_simulated()
                || dialect.codes.means.contains_key(&code)
            {
                return Some(format!("as {code} changes how the machine moves or cuts"));
            }
        }
        // LinuxCNC's flow control starts with an O word, and Sinumerik's subprograms with an L word.
        let is_numbered_call = index == 0 && (letters == "O" || (letters == "L" && !number.is_empty()));
        if is_numbered_call || CALLS.iter().any(|call| letters.starts_with(call)) {
            return Some("which calls other code".into());
        }
        if FRAMES.contains(&letters) {
            return Some("which shifts, turns or scales the work".into());
        }
        if !number.is_empty() && ["X", "Y", "Z", "A", "B", "C", "U", "V", "W"].contains(&letters) {
            return Some("which has a coordinate".into());
        }
    }
    None
}

/// In capitals, less comments and quoted text.
fn without_comments(dialect: &Dialect, line: &str) -> String {
    let mut code = String::new();
    let mut closer = None;
    for character in line.chars() {
        match (closer, character) {
            (Some(end), _) if character == end => closer = None,
            (Some(_), _) => {}
            (None, '"') => closer = Some('"'),
            (None, '(') if dialect.comments_in_brackets() => closer = Some(')'),
            (None, ';') => break,
            (None, _) => code.push(character.to_ascii_uppercase()),
        }
    }
    code
}

/// Controllers take spaces between a letter and its number.
fn words(mut code: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    while let Some(start) = code.find(|c: char| c.is_ascii_alphabetic()) {
        let rest = &code[start..];
        let (letters, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
        let rest = rest.trim_start();
        let (number, rest) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c)).unwrap_or(rest.len()));
        if letters != "N" {
            words.push(Word { letters, number });
        }
        code = rest;
    }
    words
}
