//! Numbers as controllers take them.

/// A plain decimal number. Controllers take no exponent, and Rust's own parser would.
pub fn number(text: &str) -> Result<f64, String> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte));
    let value =
        text.parse::<f64>().ok().filter(|value| is_plain && value.abs() <= freenest_machine::setup::MAX_COORDINATE);
    value.ok_or_else(|| format!("`{text}` is not a number that a controller takes"))
}
