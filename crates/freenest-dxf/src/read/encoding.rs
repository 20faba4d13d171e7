//! What kind of file this is, and how its strings are encoded.

use crate::ImportError;
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The first bytes of files that get renamed to `.dxf`.
const OTHER_FORMATS: [(&[u8], &str); 9] = [
    (b"AC10", "a DWG file"),
    (b"AC2.", "a DWG file"),
    (b"AC1.", "a DWG file"),
    (b"AutoCAD DXB", "a DXB file"),
    (b"%PDF", "a PDF file"),
    (b"PK\x03\x04", "a ZIP archive"),
    (b"<", "an SVG, HTML or XML file"),
    (b"ISO-10303", "a STEP file"),
    (b"solid", "an STL mesh"),
];

/// The file without its byte-order mark, and in UTF-8 if it was in UTF-16.
pub(super) fn without_bom(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ImportError> {
    let from = |encoding: &'static Encoding| Cow::Owned(encoding.decode(bytes).0.into_owned().into_bytes());
    let narrow = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => Cow::Borrowed(rest),
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => from(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => from(UTF_16BE),
        _ => Cow::Borrowed(bytes),
    };
    let start = narrow.trim_ascii_start();
    if start.is_empty() {
        return Err(ImportError::Empty);
    }
    match OTHER_FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
        Some((_, name)) => Err(ImportError::NotDxf(name)),
        None => Ok(narrow),
    }
}

/// The encoding that `$DWGCODEPAGE` names.
pub(super) fn code_page(name: &str) -> &'static Encoding {
    match name.trim_start_matches(|c: char| !c.is_ascii_digit()) {
        "932" => SHIFT_JIS,
        "936" => GBK,
        "949" => EUC_KR,
        "950" => BIG5,
        number => [format!("windows-{number}"), format!("cp{number}"), format!("iso-{number}")]
            .iter()
            .find_map(|label| Encoding::for_label(label.as_bytes()))
            .unwrap_or(WINDOWS_1252),
    }
}

/// A string value. Writers ignore the rule that ties the encoding to the version, so valid UTF-8 is taken as such.
pub(super) fn decoded<'a>(bytes: &'a [u8], code_page: &'static Encoding) -> Cow<'a, str> {
    let text = str::from_utf8(bytes).map_or_else(|_| code_page.decode_without_bom_handling(bytes).0, Cow::Borrowed);
    if text.contains('+') { Cow::Owned(unescaped(&text)) } else { text }
}

/// Resolves `\U+00E9`, and `\M+182A0`, which is two bytes of an East Asian code page. Some writers make the
/// backslash of a layer name an underscore.
fn unescaped(mut text: &str) -> String {
    let mut units: Vec<u16> = Vec::new();
    while let Some(first) = text.chars().next() {
        let hex = |from: usize| u16::from_str_radix(text.get(from..from + 4)?, 16).ok();
        let length = match (text.as_bytes(), hex(3), hex(4)) {
            ([b'\\' | b'_', b'U' | b'u', b'+', ..], Some(unit), _) => {
                units.push(unit);
                7
            }
            ([b'\\', b'M', b'+', page @ b'1'..=b'5', ..], _, Some(pair)) => {
                let encoding = [SHIFT_JIS, BIG5, EUC_KR, EUC_KR, GBK][usize::from(page - b'1')];
                units.extend(encoding.decode_without_bom_handling(&pair.to_be_bytes()).0.encode_utf16());
                8
            }
            _ => {
                units.extend(first.encode_utf16(&mut [0; 2]).iter());
                first.len_utf8()
            }
        };
        text = &text[length..];
    }
    String::from_utf16_lossy(&units)
}
