//! What a layer is for, going by the options and by its name.

use crate::ImportOptions;

// A word that ends in `*` is a stem.
const MARK_WORDS: &[&str] = &[
    "engrav*",
    "etch*",
    "mark",
    "marks",
    "marking*",
    "scribe*",
    "score*",
    "scoring",
    "bend*",
    "fold",
    "folds",
    "foldline*",
    "crease*",
    "text",
    "texts",
    "texte*",
    "texto*",
    "label*",
    "lettering",
    "pocket*",
    "vcarve*",
    "raster",
    "gravur*",
    "gravier*",
    "gravir*",
    "graver*",
    "grabado*",
    "incisione",
    "beschrift*",
    "biege*",
    "pliage",
    "tasche*",
    "гравир*",
    "彫刻*",
    "雕刻*",
];
const NOTE_WORDS: &[&str] = &[
    "dim",
    "dims",
    "dimension*",
    "defpoints",
    "annotation*",
    "note",
    "notes",
    "centerline*",
    "centreline*",
    "centermark*",
    "centers",
    "construction",
    "tangent",
    "title",
    "titleblock",
    "donotcut",
    "nocut",
    "bemassung*",
    "bemaßung*",
    "masslinie*",
    "massgrenze*",
    "masstext*",
    "mittellinie*",
    "hilfslinie*",
    "schriftfeld",
    "cotation*",
];
const CUT_WORDS: &[&str] = &["cut", "cuts", "cutout*", "cutthrough", "through", "thru"];
const BORDER_WORDS: &[&str] = &["border*", "sheet", "sheets", "stock", "paper", "page", "format", "blatt*", "artboard"];

/// What the curves of a layer do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// They bound material, if they close.
    Cut,
    /// They travel with the part that holds them.
    Mark,
    /// They are for the reader of the drawing.
    Note,
}

/// The role that the options give to a layer.
pub(crate) fn given_role(layer: &str, options: &ImportOptions) -> Option<Role> {
    let listed = |patterns: &[String]| patterns.iter().any(|pattern| matches(pattern, layer));
    listed(&options.cut_layers).then_some(Role::Cut).or_else(|| listed(&options.mark_layers).then_some(Role::Mark))
}

/// The role that a layer's name suggests.
pub(crate) fn guessed_role(layer: &str) -> Role {
    let words = words(layer);
    let cut = has_any(&words, CUT_WORDS);
    match () {
        () if cut && has_any(&words, &["no", "not", "dont"]) => Role::Note,
        () if cut => Role::Cut,
        () if has_any(&words, NOTE_WORDS) => Role::Note,
        () if has_any(&words, MARK_WORDS) => Role::Mark,
        () => Role::Cut,
    }
}

/// The role of a numbered layer in an AAMA or ASTM pattern.
pub(crate) fn pattern_role(layer: &str) -> Role {
    match layer {
        // The boundary, and cut-outs.
        "1" | "11" => Role::Cut,
        // Copies of other curves, for checking the export.
        "84" | "85" | "86" | "87" => Role::Note,
        _ => Role::Mark,
    }
}

/// Whether the name is one that people give to the edge of the paper or of the stock.
pub(crate) fn names_a_border(layer: &str) -> bool {
    let words = words(layer);
    has_any(&words, BORDER_WORDS) && !has_any(&words, CUT_WORDS)
}

fn words(layer: &str) -> Vec<String> {
    layer.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase).collect()
}

fn has_any(words: &[String], known: &[&str]) -> bool {
    let is = |word: &String, known: &str| known.strip_suffix('*').map_or(word == known, |stem| word.starts_with(stem));
    words.iter().any(|word| known.iter().any(|known| is(word, known)))
}

/// Whether `name` fits a pattern with `*` and `?`, ignoring case and padding.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let name: Vec<char> = name.trim().to_lowercase().chars().collect();
    // Whether the pattern so far fits the first `k` characters, for each `k`.
    let mut fits: Vec<bool> = (0..=name.len()).map(|k| k == 0).collect();
    for wanted in pattern.trim().to_lowercase().chars() {
        if wanted == '*' {
            (1..fits.len()).for_each(|k| fits[k] |= fits[k - 1]);
        } else {
            (0..fits.len()).rev().for_each(|k| fits[k] = k > 0 && fits[k - 1] && [name[k - 1], '?'].contains(&wanted));
        }
    }
    fits[name.len()]
}
