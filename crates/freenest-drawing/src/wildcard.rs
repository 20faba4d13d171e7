//! Patterns with `*` and `?`.

/// Whether `name` fits `pattern`, ignoring case and padding. `*` and `?` are wildcards.
pub fn matches(pattern: &str, name: &str) -> bool {
    fits(&case_folded(pattern), &case_folded(name))
}

/// The characters of `text` as they are compared.
pub(crate) fn case_folded(text: &str) -> Vec<char> {
    text.trim().to_lowercase().chars().collect()
}

/// Takes time in proportion to the product of the two lengths.
pub(crate) fn fits(pattern: &[char], name: &[char]) -> bool {
    // Whether the pattern so far fits the first `k` characters, for each `k`.
    let mut fits: Vec<bool> = (0..=name.len()).map(|k| k == 0).collect();
    for &wanted in pattern {
        if wanted == '*' {
            for k in 1..fits.len() {
                fits[k] |= fits[k - 1];
            }
        } else {
            for k in (0..fits.len()).rev() {
                fits[k] = k > 0 && fits[k - 1] && [name[k - 1], '?'].contains(&wanted);
            }
        }
    }
    fits[name.len()]
}
