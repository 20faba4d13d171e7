//! Recognises the lines that a profile adds to a program. Those that cannot be read are taken on trust.

use freenest_machine::Machine;
use freenest_machine::settings::Custom;

pub fn is_custom(machine: &Machine, line: &str) -> bool {
    machine.program.custom.0.iter().any(|custom| fills(&custom.text, line))
}

/// Whether `line` is the last of the profile's lines for `place`.
pub fn ends_custom(machine: &Machine, place: Custom, line: &str) -> bool {
    machine.program.custom.lines(place).next_back().is_some_and(|template| fills(template, line))
}

/// Whether `line` is `template` with its blanks filled in.
fn fills(mut template: &str, mut line: &str) -> bool {
    loop {
        if let Some(rest) = template.strip_prefix("{tool}") {
            template = rest;
            line = line.trim_start_matches(|c: char| c.is_ascii_digit());
        } else if let Some(rest) = template.strip_prefix("{name}") {
            // What follows the name may be of a name's characters too.
            let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
            template = rest.trim_start_matches(is_name);
            line = line.trim_start_matches(is_name);
        } else if template.is_empty() || template.get(..1) != line.get(..1) {
            return template.is_empty() && line.is_empty();
        } else {
            template = &template[1..];
            line = &line[1..];
        }
    }
}
