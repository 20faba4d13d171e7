//! Numbers as people read them, and names that stay text wherever they are written.

/// Characters kept of a name that becomes a folder: at four bytes each, still under the usual limit of 255 bytes.
const MAX_FOLDER_NAME: usize = 60;
/// The most items that one line names.
const MAX_NAMED: usize = 6;

/// `value` to at most `decimals` places, without trailing zeros.
pub fn number(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".into() } else { text.into() }
}

/// A share from 0 to 1 as a percentage.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// A span of time in its two largest units.
pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        whole @ 3600.. => format!("{} h {:02} min", whole / 3600, whole / 60 % 60),
        whole @ 60.. => format!("{} min {:02} s", whole / 60, whole % 60),
        whole => format!("{whole} s"),
    }
}

/// `1 sheet`, `2 sheets`.
pub fn count(how_many: usize, noun: &str) -> String {
    format!("{how_many} {noun}{}", if how_many == 1 { "" } else { "s" })
}

/// `a, b, c and 12 more`.
pub(crate) fn first_few(items: &[String]) -> String {
    if items.len() > MAX_NAMED {
        format!("{} and {} more", items[..MAX_NAMED].join(", "), items.len() - MAX_NAMED)
    } else {
        items.join(", ")
    }
}

/// `(x, y)`.
pub(crate) fn place(at: [f64; 2]) -> String {
    format!("({}, {})", number(at[0], 2), number(at[1], 2))
}

/// A typed name on one line, with nothing in it that a terminal would obey.
pub(crate) fn sanitize(typed: &str) -> String {
    typed.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ").trim().to_owned()
}

/// Text for XML content or a quoted attribute.
pub(crate) fn xml(typed: &str) -> String {
    let escapes = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    let mut text = sanitize(typed);
    for (raw, escaped) in escapes {
        text = text.replace(raw, escaped);
    }
    text
}

/// A name that is one ordinary folder on every system.
pub(crate) fn folder_name(typed: &str) -> String {
    let safe = sanitize(typed).replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|'], "_");
    let short: String = safe.chars().take(MAX_FOLDER_NAME).collect();
    let name = short.trim_matches(['.', ' ']);
    let device = name.split('.').next().unwrap_or("").to_uppercase();
    let numbered = device.strip_prefix("COM").or(device.strip_prefix("LPT")).is_some_and(|n| n.parse::<u8>().is_ok());
    if numbered || ["", "CON", "PRN", "AUX", "NUL"].contains(&device.as_str()) {
        format!("_{name}")
    } else {
        name.into()
    }
}

/// A CSV file in which no cell is a formula.
pub(crate) fn csv<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> Vec<u8> {
    let inert = |cell: String| match sanitize(&cell) {
        formula if formula.starts_with(['=', '+', '-', '@']) => format!("'{formula}"),
        text => text,
    };
    let mut table = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(header.map(String::from)).chain(rows) {
        table.write_record(row.map(inert)).expect("memory takes any row");
    }
    let bytes = table.into_inner().expect("memory takes any row");
    // Excel reads UTF-8 only behind a byte-order mark, which trips scripts, so it is there only when it matters.
    if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() }
}
