//! The names of the files in an output folder.

pub(crate) const NEST: &str = "nest.json";
pub(crate) const GEOMETRY: &str = "geometry.json";
pub(crate) const PARTS: &str = "parts.csv";
pub(crate) const REPORT: &str = "report.html";

pub(crate) const LABELS: &str = "labels.html";

/// Whether freenest could have given a file this name. Nothing else is ever moved, whatever a stored list says.
pub(crate) fn is_output_name(name: &str) -> bool {
    let is_input_extension = |extension: &str| {
        ["toml", "dxf", "svg", "stl", "csv", "xlsx", "xls", "ods", "pdf"].contains(&extension.to_lowercase().as_str())
    };
    is_built_in_name(name) || numbered_extension(name).is_some_and(|extension| !is_input_extension(extension))
}

/// Whether it has one of the usual names, and not one that a user's post gives.
pub(crate) fn is_built_in_name(name: &str) -> bool {
    let has_our_start = ["sheet-", "SHEET_", "remnant-"]
        .iter()
        .any(|start| name.strip_prefix(start).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())));
    (has_our_start && numbered_extension(name).is_some()) || [NEST, GEOMETRY, PARTS, REPORT, LABELS].contains(&name)
}

/// The extension of a name such as `sheet-01-back-2-T3.nc`.
fn numbered_extension(name: &str) -> Option<&str> {
    let (stem, extension) = name.split_once('.')?;
    let digits = stem.find(|c: char| c.is_ascii_digit())?;
    let (head, tail) = stem.split_at(stem[digits..].find(['-', '_']).map_or(stem.len(), |at| digits + at));
    let is_suffix = |word: &str| word == "back" || word.trim_start_matches('T').parse::<u32>().is_ok();
    let is_plain = extension.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    (freenest_gcode::is_program_stem(head) && tail.split(['-', '_']).skip(1).all(is_suffix) && is_plain)
        .then_some(extension)
}
